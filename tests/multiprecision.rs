//! `precision = BITS`: the paper's tables, and each kind of integral to many digits.

#![cfg(feature = "mp")]

#[path = "../examples/paper/examples.rs"]
mod examples;

use pvtsi::pvtsi;
use pvtsi::rug::Float;
use pvtsi::rug::float::Constant;

#[test]
fn tables_1_to_6_are_reproduced() {
    let entries = examples::tables().unwrap();
    assert_eq!(entries.len(), 360);
    for entry in entries {
        let examples::Entry { example, p, s, n, printed, computed } = entry;
        assert!(
            entry.agrees(),
            "Table {example}, p = {p}, s = {s}, n = {n}: {computed:e}, not {printed:e}"
        );
    }
}

#[test]
fn the_six_examples_reach_100_digits_at_512_bits() {
    for example in 1..=6 {
        let errors = examples::errors_at_512_bits(example).unwrap();
        assert!(errors.iter().all(|&error| error < 1e-100), "Example {example}: {errors:?}");
    }
}

fn big(value: f64) -> Float {
    Float::with_val(200, value)
}

#[track_caller]
fn assert_digits(value: &Float, exact: &Float, digits: i32) {
    let error = (value.clone() - exact).abs().to_f64();
    assert!(error < 10_f64.powi(-digits), "{value} is {error:e} from {exact}");
}

#[test]
#[rustfmt::skip]
fn each_kind_of_integral() {
    let (pi, third) = (Float::with_val(200, Constant::Pi), big(1.0) / 3_u8);
    let tail = pvtsi!(g = third/(x^2+1), m = 1, x = -inf..inf, precision = 200).integrate(big(1.0)).unwrap();
    assert_digits(&tail.value, &(-pi.clone() * &third / 2), 55);
    assert!(tail.error < 1e-55);
    assert_digits(&pvtsi!(g = 0.3*x^(-0.9), m = 0, precision = 200).eval(big(0.0)), &big(3.0), 55);
    assert_digits(&pvtsi!(f = 1/(t^2-x^2), m = 1, x = -2..2, poles = [-t, t], precision = 200).eval(big(1.0)), &big(3.0).ln(), 55);
    assert_digits(&pvtsi!(g = {Float::exp}(-abs(x)), m = 0, x = -inf..inf, precision = 200).eval(big(0.0)), &big(2.0), 55);
    let wave = pvtsi!(f = exp(2i*x)*cot((x-t)/2), m = 1, x = 0..2*pi, psi = periodic, n = 8, precision = 200);
    let mut values = [wave.eval(big(1.0))];
    wave.eval_into(&[big(0.0)], &mut values).unwrap();
    assert_digits(&values[0].im, &(pi * 2), 55);
    assert_digits(&values[0].re, &big(0.0), 55);
}

#[test]
#[rustfmt::skip]
fn exponentials_that_grow_along_a_tail() {
    let decaying = pvtsi!(g = exp(x)/(1+exp(x))^2, m = 0, x = 0..inf, precision = 200);
    assert_digits(&decaying.eval(big(0.0)), &big(0.5), 55);
    let level = pvtsi!(g = (2+2*exp(x))/(1+exp(x)), m = 2, x = 0..inf, precision = 64);
    assert_digits(&level.eval(big(1.0)), &big(-2.0), 15);
    let growing = pvtsi!(g = exp(x), m = 2, x = 0..inf, precision = 200).integrate(big(1.0));
    assert!(matches!(growing, Err(pvtsi::Error::Divergent { .. })), "{growing:?}");
}

#[test]
#[rustfmt::skip]
fn a_slow_end_that_a_loose_tolerance_leaves_out_counts_as_error() {
    let (p, q) = (0.986_643_433_570_861_8, 0.074_836_894_869_804_38);
    let kernel = pvtsi!(g = x^(-p)/(1+x)^q, m = 1, x = 0..inf, atol = 1e-2, precision = 113);
    let estimate = kernel.integrate(big(2.175_042_152_404_785)).unwrap();
    // The reference has only the digits of an `f64`.
    let exact = -34.779_300_562_627_92_f64;
    assert!((estimate.value - exact).abs() <= estimate.error + exact.abs() * f64::EPSILON);
}

#[test]
#[rustfmt::skip]
fn every_s_at_the_highest_order() {
    let kernel = pvtsi!(g = gamma(x+1)*besselj(1, x), m = 12, psi = korobov(20.5), precision = 300);
    let exact = kernel.integrate(big(0.3)).unwrap().value;
    for s in 0..=7 {
        assert_digits(&kernel.rule(big(0.3), s, 96).unwrap(), &exact, 12);
    }
}

#[test]
#[rustfmt::skip]
fn tables_and_special_functions_keep_every_bit() {
    let float = |value: u32| Float::with_val(128, value);
    let (xs, ys) = ([float(0), float(1), float(3)], [0, 1, 3]);
    // A straight table, the Wronskian of I and K, and Legendre's relation at m = 1/2 are each 1.
    let kernel = pvtsi!(
        g = 3pchip(t/3, xs, ys)*(besseli(0, t)*besselk(1, t) + besseli(1, t)*besselk(0, t))
            *(2*ellipe(t/2) - ellipk(t/2))*ellipkm1(t/2)*2/pi*(t > 0),
        m = 0, precision = 128
    );
    let error = (kernel.eval(float(1)) - 1_u32).abs();
    assert!(error < 1e-35, "{error}");
}

#[test]
#[rustfmt::skip]
fn every_knot_of_a_table_is_a_break() {
    let (xs, ys) = ([0, 1, 3], [0, 2, 0]);
    // With t on the middle knot, the slopes' terms cancel and one logarithm is left.
    let on_knot = pvtsi!(g = interp(x, xs, ys), m = 1, x = 0..3, precision = 200);
    assert_digits(&on_knot.eval(big(1.0)), &(big(2.0).ln() * 2), 55);
    let curved = pvtsi!(g = interp(ln(x), xs, ys)^2/x, m = 0, x = 1..exp(3), precision = 200);
    assert_digits(&curved.eval(big(0.0)), &big(4.0), 55);
}

#[test]
#[rustfmt::skip]
fn any_power_and_a_pole_off_the_axis() {
    let fractional = pvtsi!(g = abs(x-t)^-1.5, m = 0, hadamard = [t], precision = 200);
    assert_digits(&fractional.eval(big(0.5)), &(big(2.0).sqrt() * -4), 55);
    // The integral of 1/(x − i) over 0..1 is ln(1 + i).
    let z = pvtsi::Complex { re: big(0.0), im: big(1.0) };
    let value = pvtsi!(g = 1, m = 1, precision = 200).cauchy(z).unwrap().value;
    assert_digits(&value.re, &(big(2.0).ln() / 2), 55);
    assert_digits(&value.im, &big(1.0).atan(), 55);
}
