//! Special functions, lines and edges. The values are closed forms, or from mpmath at 25 digits.

use std::f64::consts::PI;

use pvtsi::formula::{Formula, Value};

use crate::{assert_value, bound};

/// Checks a value, and that it took no more evaluations than well-placed panels do.
#[track_caller]
fn assert_brief(text: &str, t: f64, exact: f64, evaluations: usize) {
    let kernel = bound(text, &[]);
    assert_value(&kernel, t, exact);
    let taken = kernel.integrate(t).unwrap().evaluations;
    assert!(taken <= evaluations, "{text} took {taken}");
}

#[test]
fn kernels_with_a_logarithm_inside() {
    let kernel = |g: &str| format!("g = {g}, m = 0, x = -1..1");
    assert_brief(&kernel("besselk(0, 2*abs(x-t))*x^2"), 0.25, 0.230_602_918_791_170_7, 150);
    assert_brief(&kernel("bessely(0, 5*abs(x-t))*(1+x)"), 0.25, 0.166_360_695_394_323_85, 250);
    assert_brief(&kernel("bessely(1, 10*abs(x-t))*abs(x-t)"), 0.25, 0.008_508_598_020_634_28, 300);
    // Far out, the two terms of K₀ cancel.
    assert_brief(&kernel("besselk(0, 80*abs(x-t))"), 0.25, PI / 80.0, 900);
}

#[test]
fn branch_points_that_are_no_plain_kinks() {
    assert_brief("g = x*ln(abs((x+1)/(x-1))), m = 1, x = 0..4", 2.0, -0.230_889_698_352_611_7, 250);
    assert_brief("g = ellipkm1(x^2), m = 1, x = -1..1", 0.375, -5.123_517_701_077_818, 300);
}

#[test]
fn series_in_a_root() {
    assert_brief("g = exp(-sqrt(x)), m = 1, x = 0..2", 0.375, 0.125_331_335_990_548, 150);
    let phase = "g = atan2((1-1/x)^1.5, 3-x)/x, m = 1, x = 1..inf";
    assert_brief(phase, 2.0, 1.877_452_945_749_736, 300);
}

#[test]
fn lines_with_the_pole_before_on_and_beyond_them() {
    let lines = "g = exp(-(8*(x-2))^2) + exp(-(4*(x-4))^2)/1000, m = 1, x = 0..inf";
    assert_brief(lines, 1.0, 0.223_478_112_401_808_04, 400);
    assert_brief(lines, 2.25, -1.067_967_990_669_691_7, 400);
    assert_brief(lines, 7.0, -0.044_473_429_358_293_064, 400);
    assert_brief("g = erfc(4x - 1), m = 1, x = -2..2", 0.75, -3.574_551_752_237_498, 200);
}

#[test]
fn differences_of_two_steps_out_to_infinity() {
    let window = "g = 1/(exp(16*(x-1))+1) - 1/(1+exp(8*(x+1))), m = 1, x = -inf..inf";
    assert_brief(window, 0.25, -0.504_950_869_521_592_3, 900);
    // The second moment of a window is 2/3, plus twice the variance of its edges' slope.
    let moment = |g: &str| format!("g = x^2*({g})/2, m = 0, x = -inf..inf");
    assert_brief(&moment("erf(4*(x+1)) - erf(4*(x-1))"), 0.0, 2.0 / 3.0 + 1.0 / 16.0, 900);
    assert_brief(&moment("tanh(4*(x+1)) - tanh(4*(x-1))"), 0.0, 2.0 / 3.0 + PI * PI / 96.0, 900);
}

#[test]
fn a_rust_function_of_unknown_size_absorbs_nothing() {
    // The peak is too narrow for any node, and no hint shows where it is.
    let text = "g = {h}(x) + 1e-20*exp(-(1000*(x-0.3))^4), m = 0";
    let faint = [("h", Value::Function(&|_| 1e-23))];
    let estimate = Formula::parse(text).unwrap().bind(&faint).unwrap().integrate(0.0).unwrap();
    // Twice Γ(5/4) is 1.8128.
    let exact = 1e-23 * 2.812_804_954_110_954;
    assert!((estimate.value - exact).abs() <= estimate.error + 1e-14 * exact, "{estimate:?}");
}

#[test]
fn a_very_narrow_oscillator_keeps_its_digits() {
    let text = "f = x^2*k/((w^2-x^2)^2+k^2*x^2)/(x^2-t^2), m = 1, x = 0..inf";
    let (k, w, t) = (1e-6, 2.1_f64, 1.0);
    let exact = PI / 2.0 * (w * w - t * t) / ((w * w - t * t).powi(2) + k * k * t * t);
    let estimate = bound(text, &[("k", k), ("w", w)]).integrate(t).unwrap();
    assert!((estimate.value - exact).abs() < 1e-14 && estimate.evaluations < 1200, "{estimate:?}");
}

#[test]
fn special_functions_beyond_the_range_of_floats() {
    for (text, exact) in [
        ("gamma(x)*gamma(1-x), x = 200.25..200.5", 0.881_373_587_019_543),
        ("besselj(200, x)*bessely(200, x), x = 0.5..1", -7.957_805_182_007_929e-4),
        ("besselj(300, x)/besselj(299, x), x = 0..1", 8.333_344_868_997_776e-4),
        ("ln(besselj(300, x)), x = 1..2", -1_506.963_633_768_661_8),
        ("erfc(x)*exp(x^2), x = 30..31", 0.018_489_744_648_604_23),
        ("besselk(0, x)*besseli(0, x), x = 800..801", 6.246_098_220_580_948e-4),
        ("x*besselk(120, x)*besselj(120, x), x = 0..inf", 0.5),
        ("x*besseli(140, x)*besselk(140, x), x = 0..0.25", 1.116_070_538_802_141_2e-4),
    ] {
        assert_value(&bound(&format!("g = {text}, m = 0"), &[]), 0.0, exact);
    }
}

#[test]
fn the_poles_of_gamma_are_zeros_of_its_reciprocal() {
    assert_brief("g = 1/gamma(x), m = 0, x = -2.5..0.5", 0.0, -0.048_930_484_951_754_91, 100);
}
