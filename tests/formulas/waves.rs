//! Oscillating tails whose amplitude calls a Rust function.

use std::f64::consts::{E, FRAC_PI_2, PI};
use std::sync::atomic::{AtomicUsize, Ordering};

use pvtsi::formula::{Formula, Value};
use pvtsi::{Complex, Error, Estimate};

type Outcome = Result<Estimate<Complex<f64>, f64>, Error>;

fn integrate(text: &str, h: impl Fn(f64) -> f64 + Sync) -> Outcome {
    let formula = Formula::parse(text).unwrap();
    formula.bind_complex(&[("h", Value::Function(&h))]).unwrap().integrate(0.5)
}

#[track_caller]
fn assert_holds(text: &str, h: fn(f64) -> f64, exact: impl Into<Complex<f64>>) {
    let exact = exact.into();
    for (tolerance, largest) in [("", 1e-8), (", rtol = 1e-5", 1e-5 * exact.norm())] {
        let text = format!("{text}{tolerance}");
        let estimate = integrate(&text, h).unwrap_or_else(|error| panic!("{text}: {error}"));
        let miss = (estimate.value - exact).norm();
        assert!(miss <= estimate.error + 4.0 * f64::EPSILON, "{text}: {estimate:?}, not {exact}");
        assert!(estimate.error <= largest, "{text}: {estimate:?}");
    }
}

const COSINE: &str = "g = {h}(x)*cos(x), m = 0, x = 0..inf";

fn lorentzian(x: f64) -> f64 {
    1.0 / (1.0 + x * x)
}

#[test]
fn smooth_amplitudes_are_summed() {
    assert_holds(COSINE, lorentzian, FRAC_PI_2 / E);
    assert_holds(COSINE, |x| (-x).exp(), 0.5);
    assert_holds(COSINE, |x| 1.0 / x.sqrt(), FRAC_PI_2.sqrt());
    assert_holds(
        "g = {h}(x)*sin(x), m = 0, x = -inf..0",
        |x| (x / 1e6).exp(),
        -1.0 / (1.0 + 1e-12),
    );
    assert_holds("g = {h}(x)*exp(2i*x), m = 0, x = -inf..inf", lorentzian, PI / E / E);
    assert_holds(
        "g = {h}(x)*cos(x)^2, m = 0, x = 0..inf",
        lorentzian,
        PI / 4.0 * (1.0 + 1.0 / E / E),
    );
    assert_holds("g = {h}(x)*sin(x), m = 1, x = -inf..inf", |_| 1.0, PI * 0.5_f64.cos());
    assert_holds("g = {h}(x)*besselj(0, x), m = 0, x = 0..inf", |_| 1.0, 1.0);
}

#[test]
fn a_distant_feature_is_not_faded_out() {
    const FAR: f64 = 5000.0;
    assert_holds(COSINE, |x| f64::from(x < FAR), FAR.sin());
    assert_holds(COSINE, |x| (1.0 - x / FAR).max(0.0), (1.0 - FAR.cos()) / FAR);
    let flipped = |x: f64| (-x / FAR).exp() * (FAR - x).signum();
    let beyond = (FAR.cos() / FAR - FAR.sin()) / E;
    assert_holds(COSINE, flipped, (1.0 / FAR - 2.0 * beyond) / (1.0 + 1.0 / FAR / FAR));
    let peak = |x: f64| lorentzian(x - FAR) + lorentzian(x + FAR);
    assert_holds(COSINE, peak, PI / E * FAR.cos());
}

#[test]
fn what_has_no_limit_is_not_summed() {
    // A sum takes a few thousand calls, and a refusal millions. So a NaN ends the work in between.
    const CALLS: usize = 50_000;
    let amplitudes: [fn(f64) -> f64; 3] =
        [|_| 1.0, |x| 1e-3 + lorentzian(x), |x| x.cos() / (1.0 + x)];
    for h in amplitudes {
        let calls = AtomicUsize::new(0);
        let has_calls = || calls.fetch_add(1, Ordering::Relaxed) < CALLS;
        let outcome = integrate(COSINE, |x| if has_calls() { h(x) } else { f64::NAN });
        assert!(outcome.is_err(), "{outcome:?}");
    }
}
