//! Sweeps over a parameter of an integral that has no pole.

use std::f64::consts::PI;

use crate::bound;

/// Checks a sweep against the truth, within the bounds of single integrals. Gives the share of it that was fitted.
fn fitted_share(text: &str, [first, last]: [f64; 2], exact: impl Fn(f64) -> f64) -> f64 {
    let (kernel, count) = (bound(text, &[]), 4096);
    let ts: Vec<_> = (0..count).map(|k| first + (last - first) * k as f64 / count as f64).collect();
    let mut values = vec![0.0; count];
    kernel.eval_into(&ts, &mut values).unwrap();
    let mut differing = 0;
    for (&t, &value) in ts.iter().zip(&values).step_by(8) {
        let (single, exact) = (kernel.integrate(t).unwrap(), exact(t));
        let allowed = single.error + 8.0 * f64::EPSILON * exact.abs();
        assert!((value - exact).abs() <= allowed, "{text} at {t}: {value}, not {exact}");
        differing += usize::from(value != single.value);
    }
    8.0 * differing as f64 / count as f64
}

#[test]
fn an_integral_that_is_smooth_in_its_parameter_is_fitted() {
    let transform = |t: f64| PI.sqrt() / 2.0 * (-t * t / 4.0).exp();
    assert!(fitted_share("g = exp(-x^2)*cos(t*x), m = 0, x = 0..inf", [0.0, 4.0], transform) > 0.2);
    let quartic = |t: f64| 1.812_804_954_110_954 / t.powf(0.25);
    assert!(fitted_share("g = exp(-t*x^4), m = 0, x = -inf..inf", [0.5, 3.0], quartic) > 0.2);
    let bessel = |t: f64| PI.sqrt() * (-2.0 * t.sqrt()).exp();
    assert!(fitted_share("g = exp(-x-t/x)/sqrt(x), m = 0, x = 0..inf", [0.5, 3.0], bessel) > 0.2);
}

#[test]
fn a_narrow_feature_that_comes_from_far_out_is_not_missed() {
    let text = "g = exp(-x^2)*cos(t*x) + 1e-9*exp(-(x/2000)^2)*cos((t-1)*x), m = 0, x = 0..inf";
    let line = |t: f64, width: f64| width * PI.sqrt() / 2.0 * (-(t * width / 2.0).powi(2)).exp();
    let (kernel, count) = (bound(text, &[]), 1000);
    let ts: Vec<_> = (0..count).map(|k| 0.95 + 0.1 * f64::from(k) / f64::from(count)).collect();
    let mut values = vec![0.0; ts.len()];
    kernel.eval_into(&ts, &mut values).unwrap();
    for (t, value) in ts.into_iter().zip(values) {
        let exact = line(t, 1.0) + 1e-9 * line(t - 1.0, 2000.0);
        assert!((value - exact).abs() < 1e-13, "at {t}: {value}, not {exact}");
    }
}
