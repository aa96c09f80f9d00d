//! Every kind of kernel, under a renamed dependency without `std` and with the strictest lints.

#![forbid(unsafe_code, unused, non_local_definitions, unreachable_pub)]
#![deny(clippy::all, clippy::pedantic, rust_2018_idioms, missing_docs)]

use hadamard::pvtsi;

fn main() -> Result<(), hadamard::Error> {
    let (rate, order, wave) = (&2.5, 3_usize, |x: f64| x.cos());
    let (knots, samples) = (&[0.0, 1.0][..], vec![1_u8, 2]);
    let example = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 3).integrate(0.3)?;
    assert!((example.value + 86.456_629_826_791_11).abs() < 1e-10);
    let values = [
        pvtsi!(g = 3.14159*cos(rate*x)*chebyu(order, x) + 0.7071, m = 2, x = -1..pi, n = 48).eval(0.3),
        pvtsi!(g = {order + 1}*{wave}(x), m = 1, psi = korobov(3.5), n = 16, rtol = 1e-9).eval(0.3),
        pvtsi!(f = exp(i*x - abs(x))/(x^2-t^2), m = 1, x = -inf..inf, poles = [-t, t]).eval(0.3).re,
        pvtsi!(g = rate*pchip(x, knots, samples)*(t < rate) + 0.5772 + 1.618x, m = 1).eval(0.3),
        pvtsi!(g = 1, m = 0, n = 16, precision = f32).eval(0.3).into(),
    ];
    assert!(values.iter().all(|value| value.is_finite()));
    println!("{} and {values:?}", example.value);
    Ok(())
}
