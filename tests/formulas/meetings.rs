//! Integrals where two features meet. The values are closed forms.

use std::f64::consts::PI;

use pvtsi::formula::{Formula, Value};
use pvtsi::{Complex, Error, pvtsi};

use crate::{assert_value, bound};

fn gamma(z: f64) -> f64 {
    pvtsi!(g = gamma(t), m = 0).eval(z)
}

/// Within its estimate, where a finite part or a tolerance leaves only `digits`.
#[track_caller]
fn assert_near(text: &str, numbers: &[(&str, f64)], t: f64, exact: f64, digits: i32) {
    let estimate = bound(text, numbers).integrate(t).unwrap_or_else(|why| panic!("{text}: {why}"));
    let (miss, size) = ((estimate.value - exact).abs(), exact.abs().max(1.0));
    assert!(miss <= estimate.error + 1e-14 * size, "{text}: {estimate:?}, not {exact}");
    assert!(estimate.error <= size * 0.1_f64.powi(digits), "{text}: {estimate:?}");
}

fn refused(text: &str, t: f64) -> Error {
    bound(text, &[]).integrate(t).expect_err(text)
}

#[test]
fn a_slow_wave_beside_a_fast_one() {
    for k in [1e-3, 1e-7, 1e-12] {
        let (text, exact) = ("g = (cos(x)+cos(k*x))/(1+x^2), m = 0, x = 0..inf", [1.0, k]);
        let exact = exact.map(|k: f64| PI / 2.0 * (-k).exp()).iter().sum();
        assert_value(&bound(text, &[("k", k)]), 0.0, exact);
        assert_near(&format!("{text}, rtol = 1e-3"), &[("k", k)], 0.0, exact, 3);
    }
}

#[test]
fn a_beat_of_two_fast_waves() {
    let kernel =
        bound("g = sin(a*x)*cos(b*x)/x, m = 0, x = 0..inf", &[("a", 3e7 + 2.0), ("b", 3e7)]);
    assert_value(&kernel, 0.0, PI / 2.0);
    assert!(kernel.integrate(0.0).unwrap().evaluations < 5000);
}

#[test]
fn a_power_inside_a_function_has_its_finite_part() {
    for (p, q) in [(3.0, 2.1), (2.3, 0.7), (1.5, 1.25), (3.7, 2.0), (2.2, 0.5)] {
        let (numbers, s) = (&[("p", p), ("q", q)], (1.0 - p) / q);
        let text = "g = exp(-x^q)/x^p, m = 0, x = 0..inf, hadamard = [0]";
        assert_near(text, numbers, 0.0, gamma(s) / q, 7);
        let text = "g = 1/(1+x^q)/x^p, m = 0, x = 0..inf, hadamard = [0]";
        assert_near(text, numbers, 0.0, PI / (q * (PI * s).sin()), 5);
        let text = "g = x^(p+q-2)/(1+x^q), m = 0, x = 0..inf, hadamard = [inf]";
        assert_near(text, numbers, 0.0, PI / (q * (PI * s).sin()), 5);
    }
    let exact = 2.0 * gamma(-1.0 / 3.1) / 3.1;
    assert_value(&bound("g = exp(-abs(x)^3.1), m = 2, x = -inf..inf", &[]), 0.0, exact);
}

#[test]
fn a_rust_function_beside_an_inner_power_or_around_one() {
    let decay = |x: f64| (-x).exp();
    let integral = |g: &str| {
        let formula = Formula::parse(&format!("g = {g}/x^2.3, m = 0, x = 0..2, hadamard = [0]"));
        formula.unwrap().bind(&[("h", Value::Function(&decay))]).unwrap().integrate(0.0)
    };
    let exact =
        bound("g = exp(-x)/(1+x^1.6)/x^2.3, m = 0, x = 0..2, hadamard = [0]", &[]).eval(0.0);
    let beside = integral("{h}(x)/(1+x^1.6)").unwrap();
    assert!((beside.value - exact).abs() <= beside.error && beside.error < 1e-7, "{beside:?}");
    assert!(matches!(integral("{h}(x^2.1)"), Err(Error::Unsupported { .. })));
}

#[test]
fn a_logarithm_inside_a_function_too() {
    let exact =
        (2..20).map(|j| (-1.0_f64).powi(j) / f64::from(j - 1).powi(j + 1)).sum::<f64>() - 1.0;
    assert_near("g = x^x/x^2, m = 0, hadamard = [0]", &[], 0.0, exact, 8);
}

#[test]
fn a_range_takes_a_power_from_zero_as_the_samples_do() {
    let (text, s) =
        ("g = x^(s-1)*ln(1+x^2.19), m = 0, x = 0..inf, hadamard = [0], rtol = 1e-6", -4.2);
    assert_near(text, &[("s", s)], 0.0, PI / (s * (PI * s / 2.19).sin()), 5);
}

#[test]
fn a_slow_tail_matters_after_it_has_underflowed() {
    let (s, q) = (1.565, 0.797);
    let exact = 2.0 * PI / 3_f64.sqrt() * (PI * (1.0 - s / q) / 3.0).sin() / (PI * s / q).sin() / q;
    let text = "g = x^(s-1)/(1+x^q+x^(2q)), m = 0, x = 0..inf";
    assert_near(text, &[("s", s), ("q", q)], 0.0, exact, 9);
    let text = "g = 1e-200*(2+sin(x^-0.3))*(1+x)^-1.03, m = 0, x = 1..inf";
    let (small, large) = (bound(text, &[]), bound(&text.replace("1e-200*", ""), &[]));
    match small.integrate(0.0) {
        Ok(it) => assert!((it.value - 1e-200 * large.eval(0.0)).abs() <= 2.0 * it.error),
        Err(why) => assert!(matches!(why, Error::NotConverged { .. }), "{why}"),
    }
    let density = "g = x^p*exp(-x)/gamma(p+1), m = 0, x = 0..900";
    assert_near(density, &[("p", 407.25)], 0.0, 1.0, 9);
    let short = bound("g = 1e-290*exp(-x), m = 0, x = 0..1e300", &[]);
    assert!((short.eval(0.0) / 1e-290 - 1.0).abs() < 1e-14);
}

#[test]
fn a_loose_tolerance_allows_for_a_slow_series() {
    for w in [6e-3_f64, 2.5e-4, 1.2e-7] {
        let (c, root) = (-0.54, w.sqrt());
        let exact = (((1.0 - c) / root).atan() + ((1.0 + c) / root).atan()) / root;
        let text = "g = 1/(1+w/(x-c)^2), m = 2, x = -1..1, rtol = 1e-2";
        assert_near(text, &[("w", w), ("c", c)], c, exact, 2);
    }
}

#[test]
fn a_loose_tolerance_does_not_make_a_factor_smooth() {
    // The integral is the series of the exponential, term by term.
    let mut term = Complex::new(1.0, 0.0);
    let exact: Complex<f64> = (0..30)
        .map(|j| {
            let own = term / (0.02 + 0.06 * f64::from(j));
            term *= Complex::new(0.0, 0.27) / f64::from(j + 1);
            own
        })
        .sum();
    let formula = Formula::parse("g = x^(-0.98)*exp(0.27i*x^0.06), m = 0, rtol = 2e-2").unwrap();
    let estimate = formula.bind_complex(&[]).unwrap().integrate(0.0).unwrap();
    assert!((estimate.value - exact).norm() <= estimate.error);
}

#[test]
fn logarithms_at_infinity_and_to_captured_powers() {
    for (q, s) in [(1.0, 0.5), (2.0, 0.5), (1.3, 0.6)] {
        let text = "g = ln(1+x^q)*x^(s-1), m = 0, x = 0..inf, hadamard = [inf]";
        assert_value(&bound(text, &[("q", q), ("s", s)]), 0.0, PI / (s * (PI * s / q).sin()));
    }
    let exact = -gamma(0.75) * gamma(-0.25) / PI.sqrt();
    assert_value(
        &bound("g = asinh(x)/sqrt(x), m = 0, x = 0..inf, hadamard = [inf]", &[]),
        0.0,
        exact,
    );
    for (n, exact) in [(0.0, -1.0), (1.0, -1.0), (2.0, -2.0), (3.0, -6.0)] {
        assert_value(&bound("g = ln(x)^n/x^2, m = 0, hadamard = [0]", &[("n", n)]), 0.0, exact);
    }
}

#[test]
fn an_argument_that_only_touches_its_branch_point() {
    let plain = bound("g = ellipkm1(((x-t)/(x+t))^2)*exp(-x), m = 0, x = 0..3", &[]);
    for modulus in ["4x*t/(x+t)^2", "(2*sqrt(x*t)/(x+t))^2"] {
        let ring = bound(&format!("g = ellipk({modulus})*exp(-x), m = 0, x = 0..3"), &[]);
        assert_near(
            &format!("g = ellipk({modulus})*exp(-x), m = 0, x = 0..3"),
            &[],
            0.7,
            plain.eval(0.7),
            12,
        );
        assert!(ring.integrate(0.7).unwrap().evaluations < 1000);
    }
    let exact = 2.0 * (0.7 * 0.7_f64.ln() + 0.3 * 0.3_f64.ln() - 1.0);
    assert_value(&bound("g = ln(x^2-2x*t+t^2), m = 0", &[]), 0.7, exact);
}

#[test]
fn the_poles_of_a_divisor_are_zeros() {
    // Γ(x) Γ(1 − x) is π/sin πx.
    let exact = ((PI * 2.25).cos() - (PI * 3.5).cos()) / (PI * PI);
    assert_value(&bound("g = 1/(gamma(x)*gamma(1-x)), m = 0, x = -2.25..3.5", &[]), 0.0, exact);
    assert_value(&bound("g = 1/(1+1/x^2), m = 2, x = -1..1", &[]), 0.0, PI / 2.0);
    assert_value(&bound("f = 1/((x-t)*x*x), m = 3, x = -1..2", &[]), 0.0, 0.375);
}

#[test]
fn a_small_argument_keeps_its_exponent_under_a_root() {
    // The integrand is the derivative of −5 sin(e⁻ˣ)^0.2.
    let text = "g = exp(-x)*cos(exp(-x))/sin(exp(-x))^0.8, m = 0, x = 0..inf";
    assert_value(&bound(text, &[]), 0.0, 5.0 * 1_f64.sin().powf(0.2));
}

#[test]
fn a_slab_beside_a_logistic_line() {
    let text = "g = (erf(x/v+1)-erf(x/v-1))/v + exp(x/w)/(1+exp(x/w))^2/w, m = 0, x = -inf..inf";
    assert_value(&bound(text, &[("v", 3.7e-5), ("w", 3.6e-9)]), 0.0, 5.0);
}

#[test]
fn only_what_is_too_large_is_an_overflow() {
    for text in ["g = besselk(2, x), m = 0", "g = bessely(3, x), m = 1"] {
        assert!(matches!(refused(text, 0.5), Error::Divergent { at: 0.0, .. }), "{text}");
    }
    for g in ["(2+sin(ln(x)))/x^3", "exp(-x^0.1)/x^3.55", "ln(x)^8/x^2"] {
        let why = refused(&format!("g = {g}, m = 0, hadamard = [0]"), 0.0);
        assert!(why.to_string().contains("powers and logarithms"), "{g}: {why}");
    }
    assert!(matches!(refused("g = exp(800x)*sqrt(1-x), m = 0", 0.0), Error::Overflow { .. }));
}
