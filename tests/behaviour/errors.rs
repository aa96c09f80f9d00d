//! Each way to fail has its own error, which names the place.

use std::f64::consts::FRAC_PI_2;

use pvtsi::pvtsi;

use crate::common::assert_close;

#[test]
fn divergence_at_an_end() {
    assert_error!(pvtsi!(g = 1/(1-x), m = 1).integrate(0.3), Divergent, 1.0);
    assert_error!(pvtsi!(g = x^(-1.5), m = 0).integrate(0.0), Divergent, 0.0);
    assert_error!(pvtsi!(g = exp(1/x), m = 1).integrate(0.3), Divergent, 0.0);
    assert_error!(pvtsi!(g = exp(x), m = 1).integrate(0.0), Divergent, 0.0);
    assert_error!(pvtsi!(g = sqrt(1-x), m = 2).integrate(1.0), Divergent, 1.0);
    assert_error!(pvtsi!(g = {f64::exp}(x), m = 2).integrate(1.0), Divergent, 1.0);
    assert!(pvtsi!(g = 1/(x*ln(x/2)), m = 0).integrate(0.0).is_err());
}

#[test]
fn divergence_at_infinity() {
    assert_error!(pvtsi!(g = 1, m = 1, x = 0..inf).integrate(1.0), Divergent, f64::INFINITY);
    assert_error!(pvtsi!(g = exp(-x), m = 2, x = -inf..inf).integrate(1.0), Divergent, f64::NEG_INFINITY);
    assert_error!(pvtsi!(g = sin(x), m = 0, x = 0..inf).integrate(0.0), Divergent, f64::INFINITY);
}

#[test]
fn a_huge_pole_term_or_a_loose_tolerance_excuses_nothing() {
    assert_error!(pvtsi!(g = exp(x)/(1-x), m = 4).integrate(2e-8), Divergent, 1.0);
    assert_error!(pvtsi!(g = 1 + 1e-5/(x-0.4), m = 4).integrate(1e-10), UndeclaredPole, 0.4);
    assert_error!(pvtsi!(g = 1 + 1e-5/(x-0.4), m = 1, rtol = 1e-2).integrate(0.8), UndeclaredPole, 0.4);
    assert_error!(pvtsi!(g = sqrt(0.999999-x), m = 2).integrate(5e-9), NotReal);
    assert_error!(pvtsi!(g = (1+x)^3, m = 4, x = 0..inf).integrate(1e-12), Divergent, f64::INFINITY);
}

#[test]
fn undeclared_singularities() {
    let c = 0.71;
    assert_error!(pvtsi!(g = 1/(x-c), m = 1).integrate(0.3), UndeclaredPole, c);
    assert_error!(pvtsi!(g = 1/(x-0.71), m = 1).integrate(0.3), UndeclaredPole, c);
    assert_error!(pvtsi!(g = 1/(x-c)^2, m = 2).integrate(0.9), UndeclaredPole, c);
    assert_error!(pvtsi!(g = tan(x), m = 1, x = 0..3).integrate(0.3), UndeclaredPole, FRAC_PI_2);
    assert_error!(pvtsi!(g = exp(x)/x, m = 1, x = -1..1).integrate(0.3), UndeclaredPole, 0.0);
    assert_error!(pvtsi!(g = gamma(x), m = 1, x = -1.5..-0.25).integrate(-0.5), UndeclaredPole, -1.0);
    assert_error!(pvtsi!(f = 1/(x^2-t^2), m = 1, x = -2..2).integrate(1.0), UndeclaredPole, -1.0);
    assert_error!(pvtsi!(g = 1/sqrt(abs({f64::cos}(x))), m = 1, x = 0..3).integrate(0.3), UndeclaredBreak, FRAC_PI_2);
}

#[test]
fn a_pole_of_higher_order_than_m() {
    assert_error!(pvtsi!(g = log(x)/(x^2-t^2), m = 1, x = 1..8).integrate(2.5), PoleOrder, 2.5);
    assert_error!(pvtsi!(f = exp(x)/(x-t)^2, m = 1).integrate(0.3), PoleOrder, 0.3);
    assert_error!(pvtsi!(f = 1/(t^2-x^2), m = 1, x = -2..2, poles = [-t, t]).integrate(0.0), PoleOrder, 0.0);
    assert_error!(pvtsi!(g = 1/x, m = 1, x = -1..1).integrate(0.0), PoleOrder, 0.0);
    assert_error!(pvtsi!(f = 1/({f64::sin}(x-t))^2, m = 1).integrate(0.3), PoleOrder, 0.3);
}

#[test]
fn a_root_that_is_not_a_root() {
    assert_error!(pvtsi!(f = 1/(exp(x)-3x), m = 1).integrate(0.619), UndeclaredPole, 0.619_061_286_7);
}

#[test]
fn a_kink_at_the_pole() {
    assert_error!(pvtsi!(g = abs(x), m = 2, x = -1..1).integrate(0.0), KinkAtPole, 0.0);
    assert_error!(pvtsi!(g = 1 + abs(x-0.3), m = 3).integrate(0.3), KinkAtPole, 0.3);
    assert_error!(pvtsi!(g = abs(x)/x, m = 1, x = -1..2).integrate(0.0), KinkAtPole, 0.0);
    assert_error!(pvtsi!(g = 1 + sqrt(abs(x)), m = 2, x = -1..1).integrate(0.0), KinkAtPole, 0.0);
    assert_error!(pvtsi!(g = abs(sin(x)), m = 2, x = -1..1).integrate(0.0), KinkAtPole, 0.0);
}

#[test]
fn an_integrand_that_is_not_real() {
    let c = 0.8;
    assert_error!(pvtsi!(g = sqrt(c-x), m = 1).integrate(0.3), NotReal);
    assert_error!(pvtsi!(g = ln(x-0.1), m = 1).integrate(0.3), NotReal);
    assert_error!(pvtsi!(g = asin(2x), m = 0).integrate(0.3), NotReal);
    assert_error!(pvtsi!(g = x*sqrt(-c), m = 1).integrate(0.3), NotReal);
    assert_error!(pvtsi!(g = sqrt((x-0.5)^2-1e-10), m = 1).integrate(0.3), NotReal);
    assert_error!(pvtsi!(g = {|x| (c - x).sqrt()}(x), m = 1).integrate(0.3), NotReal);
}

#[test]
fn overflow() {
    assert_error!(pvtsi!(g = exp(1000x), m = 1).integrate(0.3), Overflow);
    assert_error!(pvtsi!(g = exp(1000x), m = 1).integrate(0.9), Overflow);
}

#[test]
fn bad_input() {
    let (nan, half, negative) = (f64::NAN, 0.5, -1.0);
    for t in [f64::NAN, f64::INFINITY] {
        assert_error!(pvtsi!(g = exp(x), m = 1).integrate(t), InvalidInput);
        assert!(pvtsi!(g = exp(x), m = 1, n = 32).eval(t).is_nan());
        assert!(pvtsi!(g = exp(x), m = 1, n = 32, s = 1).eval(t).is_nan());
    }
    assert_error!(pvtsi!(g = exp(nan*x), m = 1).integrate(0.3), InvalidInput);
    assert_error!(pvtsi!(g = x, m = 1, x = 0..nan).integrate(0.3), InvalidInput);
    assert_error!(pvtsi!(g = besselj(half, x), m = 1).integrate(0.3), InvalidInput);
    assert_error!(pvtsi!(g = chebyt({u64::MAX}, x), m = 1).integrate(0.3), InvalidInput);
    assert_error!(pvtsi!(g = x, m = 1, rtol = negative).integrate(0.3), InvalidInput);
}

#[test]
fn an_unreachable_tolerance_keeps_the_best_estimate() {
    let result = pvtsi!(g = exp(x), m = 1, rtol = 1e-30).integrate(0.3);
    assert_error!(result, ToleranceNotMet);
    let why = result.unwrap_err();
    assert_close(why.best_estimate().unwrap().value, "2.660009960995237098991", 1e-14);
    assert!(why.to_string().contains("loosen `rtol`"), "{why}");
}

#[test]
fn cancellation_that_leaves_no_digits() {
    let kernel = pvtsi!(g = abs(x)^5 + 1, m = 4, x = -1..1);
    assert_error!(kernel.integrate(1e-9), PrecisionLost, 1e-9);
    assert!(kernel.eval(1e-9).is_nan());
}

#[test]
fn a_false_period() {
    let kernel = pvtsi!(f = x*cot((x-t)/2), m = 1, x = 0..2*pi, psi = periodic, n = 16);
    assert_error!(kernel.integrate(0.7), NotPeriodic);
    assert!(kernel.eval(0.7).is_nan());
}

#[test]
fn methods_outside_their_domain() {
    let kernel = pvtsi!(g = exp(x), m = 2);
    assert_error!(kernel.eval_into(&[0.1, 0.2], &mut [0.0]), LengthMismatch);
    assert_error!(kernel.rule(0.3, 3, 8), InvalidInput);
    assert_error!(kernel.rule(0.3, 1, 0), InvalidInput);
    assert_error!(kernel.rule(0.3, usize::MAX, usize::MAX), InvalidInput);
    assert_error!(kernel.rule(1.0, 1, 8), Divergent, 1.0);
    assert_error!(kernel.tau(1.5), InvalidInput);
    assert!(kernel.derivatives(0.0).is_err());
    assert_error!(pvtsi!(g = exp(-x), m = 1, x = 0..inf).tau(1.0), Unsupported);
    assert_error!(pvtsi!(g = {f64::exp}(x), m = 2).rule(0.3, 1, 8), Unsupported);
    assert_error!(pvtsi!(g = {f64::exp}(x), m = 2).derivatives(0.3), Unsupported);
}
