//! Identities that hold for any parameters, tried on seeded random ones.

use pvtsi::__private::{program, single_lane_grid_eval, single_lane_rule};
use pvtsi::pvtsi;

use crate::common::assert_close;

/// Draws of a pole in (0.05, 0.95) and two parameters in (−3, 3).
fn draws() -> impl Iterator<Item = (f64, f64, f64)> {
    let mut random = fastrand::Rng::with_seed(7);
    (0..24).map(move |_| (0.05 + 0.9 * random.f64(), 6.0 * random.f64() - 3.0, 6.0 * random.f64() - 3.0))
}

#[test]
fn the_vector_and_scalar_paths_agree() {
    for (t, a, b) in draws() {
        let kernel = pvtsi!(g = exp(a*x)*cos(b*x)*x^(a/8) + ln(x+4+b)*tanh(a*x), m = 2, n = 64);
        assert_close(kernel.eval(t), single_lane_grid_eval(program(&kernel), t)[0], 1e-10);
        assert_close(kernel.rule(t, 1, 37).unwrap(), single_lane_rule(program(&kernel), t, 1, 37).unwrap()[0], 1e-10);
        let single = pvtsi!(g = exp(a*x)*sin(b*x), m = 1, n = 24, precision = f32);
        assert_close(single.eval(t as f32), single_lane_grid_eval(program(&single), t as f32)[0], 1e-4);
    }
}

#[test]
fn a_batch_is_eval_of_each_pole() {
    let poles: Vec<f64> = draws().map(|(t, a, _)| if a > 2.0 { a } else { t }).collect();
    let (k, mut values) = (1.5, vec![0.0; poles.len()]);
    let shared = pvtsi!(g = exp(k*x)*sqrt(x), m = 3, n = 48);
    shared.eval_into(&poles, &mut values).unwrap();
    assert_eq!(values, poles.iter().map(|&t| shared.eval(t)).collect::<Vec<_>>());
    let moving = pvtsi!(g = exp(t*x), m = 1, n = 48);
    moving.eval_into(&poles, &mut values).unwrap();
    assert_eq!(values, poles.iter().map(|&t| moving.eval(t)).collect::<Vec<_>>());
}

#[test]
fn the_value_depends_on_neither_psi_nor_s() {
    macro_rules! assert_same {
        ($($psi:expr),*) => {$(
            for (t, a, _) in draws().take(6) {
                let kernel = pvtsi!(g = sqrt(x*(1-x))*cos(a*x), m = 3, psi = $psi);
                for s in 0..=2 {
                    assert_close(kernel.rule(t, s, 150).unwrap(), kernel.eval(t), 1e-8);
                }
            }
        )*};
    }
    assert_same!(korobov(7), sin_power(6.5), rational(8), tan_power(7.5), sag_szekeres(1), tanh_sinh);
}

#[test]
fn linearity() {
    for (t, a, b) in draws() {
        let whole = pvtsi!(g = a*exp(x) + b*ln(x), m = 2).eval(t);
        assert_close(whole, a * pvtsi!(g = exp(x), m = 2).eval(t) + b * pvtsi!(g = ln(x), m = 2).eval(t), 1e-10);
    }
}

#[test]
fn reflection_translation_and_splitting() {
    for (t, a, b) in draws() {
        let value = pvtsi!(g = exp(a*x)/sqrt(x), m = 3).eval(t);
        let allowed = 1e-10 * value.abs().max(100.0);
        assert_close(pvtsi!(g = exp(a*(1-x))/sqrt(1-x), m = 3).eval(1.0 - t), -value, allowed);
        assert_close(pvtsi!(g = exp(a*(x-b))/sqrt(x-b), m = 3, x = b..b+1).eval(t + b), value, allowed);
        let piece = |from: f64, to: f64| pvtsi!(g = exp(a*x)/sqrt(x), m = 3, x = from..to).eval(t);
        assert_close(piece(0.0, t / 2.0) + piece(t / 2.0, 1.0), value, allowed);
    }
}

#[test]
fn the_next_order_is_the_derivative_in_t() {
    for (t, a, _) in draws() {
        let orders: [&dyn Fn(f64) -> f64; 4] = [
            &|t| pvtsi!(g = cos(a*x)*x^0.3, m = 1).eval(t),
            &|t| pvtsi!(g = cos(a*x)*x^0.3, m = 2).eval(t),
            &|t| pvtsi!(g = cos(a*x)*x^0.3, m = 3).eval(t),
            &|t| pvtsi!(g = cos(a*x)*x^0.3, m = 4).eval(t),
        ];
        for (pair, m) in orders.windows(2).zip(1..) {
            let difference = |step: f64| (pair[0](t + step) - pair[0](t - step)) / (2.0 * step);
            let slope = (4.0 * difference(2e-4) - difference(4e-4)) / 3.0;
            assert_close(pair[1](t), slope / f64::from(m), 1e-6 * slope.abs().max(10.0));
        }
    }
}
