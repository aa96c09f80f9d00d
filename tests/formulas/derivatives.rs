//! `diff`.

use std::f64::consts::PI;

use pvtsi::formula::{Bound, Formula, Value};
use pvtsi::pvtsi;

use crate::{assert_value, bound};

fn with_table(text: &str) -> Bound<'static> {
    let (xs, ys) = (Value::Column(&[0.0, 1.0, 2.0, 4.0]), Value::Column(&[1.0, 0.75, 0.25, 0.0]));
    Formula::parse(text).unwrap().bind(&[("xs", xs), ("ys", ys)]).unwrap()
}

#[track_caller]
fn assert_refused(kernel: &Bound, t: f64, cause: &str) {
    let outcome = kernel.integrate(t);
    assert!(outcome.is_err_and(|why| why.to_string().contains(cause)), "{kernel:?}: {outcome:?}");
}

#[test]
fn the_integral_of_a_derivative_is_the_change() {
    let functions = "x^3/(1 + x); sqrt(x)*cbrt(x); x^0.3; x^x; 2^x; expm1(x)*log1p(x); tan(x); asin(x); \
        acosh(1 + x); tanh(9x); asinh(x); erf(x) + 2erfc(x); gamma(x); besselj(0, x); bessely(2, x); \
        besseli(1, x); besselk(3, x); special.i0e(x); special.k1e(x); ellipk(x); ellipe(x); u4(x); \
        atan2(x, x - 1/2); abs(x - 1/3); abs(x - 1/3)^0.7; max(sin(30x), 0)^2; clamp(x, 0.3, 0.6); \
        (x - 1/3)*sign(x - 1/3); (x > 1/2)*sqrt(x - 1/2); where(x^2 < 1/4, 2x, 1); \
        imag(sqrt(x + i*sin(9x))*hankel1(0, x)); diff(sin(x)/x, x)";
    for function in functions.split(';') {
        let own = bound(&format!("g = {function}, m = 0"), &[]);
        let change = (own.sample(0.875, 0.0).0 - own.sample(0.125, 0.0).0).re;
        let text = format!("g = diff({function}, x), m = 0, x = 1/8..7/8");
        let estimate =
            bound(&text, &[]).integrate(0.0).unwrap_or_else(|why| panic!("{text}: {why}"));
        assert!(
            (estimate.value / change - 1.0).abs() < 1e-11,
            "{text}: {estimate:?}, not {change}"
        );
    }
}

#[test]
fn derivatives_keep_their_ends_poles_and_tails() {
    for (text, t, exact) in [
        (
            "let r(a) = 1 + 0.3cos(3a), g = hypot(r(x), diff(r(x), x)), m = 0, x = 0..2pi",
            0.0,
            7.426_639_914_630_696,
        ),
        ("g = diff(sqrt(1 - x^2), x), m = 1, x = -1..1", 0.3, -PI),
        ("f = sqrt(1 - x^2)*diff(1/(x - t), t), m = 2, x = -1..1", 0.3, -PI),
        ("f = sqrt(1 - x^2)*diff(diff(ln(abs(x - t)), x), t), m = 2, x = -1..1", 0.3, -PI),
        ("g = diff(1/(exp(x) + 1), x), m = 0, x = -inf..inf", 0.0, -1.0),
        ("g = diff(besselj(0, x), x), m = 0, x = 0..inf", 0.0, -1.0),
        ("g = diff(x/hypot(x, t), x), m = 0, x = -inf..inf", 1e-3, 2.0),
        ("g = D[x^t, t], m = 0", 1.0, -0.25),
        ("let slope(a) = diff(a^3, a), g = slope(2x) + slope(t), m = 0", 1.0, 7.0),
        ("let slope(a) = diff(a^3, x), g = slope(2x), m = 0", 0.0, 8.0),
        ("g = diff(heaviside(x), x) + 1, m = 0", 0.0, 1.0),
        ("g = diff(sign(cos(x))*(x > 0.1), x) + 1, m = 0, x = 0.1..pi/2", 0.0, PI / 2.0 - 0.1),
        ("g = diff(imag(1/sqrt(x + i)), x), m = 0, x = 0..inf", 0.0, 0.5_f64.sqrt()),
        ("g = diff(x/(exp(x) - 1) + x/(1 + sqrt(x)*exp(x)), x), m = 0, x = 0..inf", 0.0, -1.0),
        ("g = diff((abs(x) < 1)*exp(-1/(1 - x^2)), x), m = 0, x = 0..inf", 0.0, -(-1_f64).exp()),
    ] {
        assert_value(&bound(text, &[]), t, exact);
    }
}

#[test]
fn a_jump_inside_the_interval_is_refused() {
    let jumping = "heaviside(x - k); sign(x - k)*exp(x); where(x < k, x, 1); (sin(x) < k)*1e-9 + x; \
        atan(1/(x - k)); (x - k)/abs(x - k); (x - k)/sqrt((x - k)^2); atan2(x - k, -1); \
        imag(ln(-1 + i*(x - k))); diff(abs(x - k), x); sign(x - k)*ln(abs(x - k)); (x > k)*(2x > 2k)";
    for function in jumping.split(';') {
        let mut kernel =
            bound(&format!("g = diff({function}, x), m = 0, x = 1..-1"), &[("k", 0.3)]);
        for k in [0.3, 0.0] {
            kernel.set("k", k).unwrap();
            assert_refused(&kernel, 0.0, "delta");
        }
        kernel.set("k", 1.5).unwrap();
        assert!(kernel.integrate(0.0).is_ok(), "{kernel:?}");
    }
    assert_refused(&bound("g = diff((x < t), t), m = 0, x = 0..inf", &[]), 1e20, "delta");
    assert_refused(&bound("g = diff((x < t), x), m = 0", &[]), 1.0 - 4e-15, "delta");
    assert_refused(
        &bound("g = diff(sign(sin(x) + 1), x), m = 0, x = 0..inf", &[]),
        0.0,
        "too many",
    );
    assert_refused(&bound("let h(a) = diff(sign(a), a), g = h(x - t), m = 0", &[]), 0.5, "delta");

    // These pieces meet for one value of k.
    let mut joined = bound("g = diff(where(x < 0.1, 3x, k), x), m = 0", &[("k", 0.3)]);
    assert_value(&joined, 0.0, 0.3);
    joined.set("k", 0.300_001).unwrap();
    assert_refused(&joined, 0.0, "delta");
}

#[test]
fn a_table_has_derivatives() {
    let abel = "g = -diff(interp(x, xs, ys), x)/(pi*sqrt(x^2 - t^2)), m = 0, x = t..4";
    assert_value(&with_table(abel), 0.5, 0.251_665_934_033_618);
    for (integrand, t, exact) in [
        ("diff(pchip(x, xs, ys), x), x = 0..4", 0.0, -1.0),
        ("diff(interp(x^2, xs, ys), x), x = 0..2", 0.0, -1.0),
        ("diff(interp(4 - 0.3x, xs, ys), x), x = 0..10", 0.0, 0.75),
        ("diff(diff(pchip(x, xs, ys), x), x), x = 0..1", 0.0, -1.0 / 3.0 + 0.125),
        ("diff(interp(t, xs, ys), t)", 1.5, -0.5),
        ("diff(interp(t, xs, ys), t)", 1.0, -0.375),
    ] {
        assert_value(&with_table(&format!("m = 0, g = {integrand}")), t, exact);
    }
    let hilbert = with_table("g = diff(interp(x, xs, ys), x), m = 1, x = 0..2");
    assert_value(&hilbert, 0.5, -0.5 * 3_f64.ln());
    assert_refused(&hilbert, 1.0, "jump");
    assert_refused(&with_table("g = diff(interp(x, xs, ys), x), m = 0, x = 0..5"), 0.0, "outside");
    assert_refused(&with_table("g = diff(diff(interp(x, xs, ys), x), x), m = 0"), 0.0, "each knot");
}

#[test]
#[rustfmt::skip]
fn the_macro_differentiates_and_refuses_alike() {
    let (xs, ys) = ([0.0, 1.0, 2.0, 4.0], [1.0, 0.75, 0.25, 0.0]);
    let slope = pvtsi!(g = diff(interp(x*t, xs, ys), x) + diff(interp(t, xs, ys), t), m = 0);
    assert!((slope.eval(1.5) + 1.0).abs() < 1e-13);
    let step = pvtsi!(g = diff(where(x < t, x, 2), x), m = 0, n = 16, precision = f32);
    assert!((step.eval(3.0) - 1.0).abs() < 1e-5 && step.eval(0.5).is_nan());
}
