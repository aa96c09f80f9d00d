//! Every function of the language: its value against Rust's, and its derivatives against its values.

use pvtsi::{Complex, pvtsi};

use crate::common::assert_close;

/// Over 0..1 with no pole, an integrand that depends only on t is its own integral.
macro_rules! value_at {
    ($t:expr, $($expression:tt)*) => { pvtsi!(g = $($expression)*, m = 0).eval($t) };
}

#[test]
fn real_values() {
    let (t, u) = (0.4_f64, 2.5_f64);
    let pairs = [
        (value_at!(t, cbrt(-t) + abs(-t) + pow(t, 0.3) + expm1(t)), (-t).cbrt() + t + t.powf(0.3) + t.exp_m1()),
        (value_at!(t, log1p(t) + 2log2(t) + 3log10(t) + t.log(3)), t.ln_1p() + 2.0 * t.log2() + 3.0 * t.log10() + t.log(3.0)),
        (value_at!(t, tan(t) + 2cot(t) + 3sec(t) + 4csc(t)), t.tan() + 2.0 / t.tan() + 3.0 / t.cos() + 4.0 / t.sin()),
        (value_at!(t, sinh(t) + 2coth(t) + 3sech(t) + 4csch(t)), t.sinh() + 2.0 / t.tanh() + 3.0 / t.cosh() + 4.0 / t.sinh()),
        (value_at!(t, asin(t) + 2acos(-t) + 3atan(t) + 4acot(t)), t.asin() + 2.0 * (-t).acos() + 3.0 * t.atan() + 4.0 * u.atan()),
        (value_at!(u, asec(t) + 2acsc(t) + 3acosh(t) + 4acoth(t)), t.acos() + 2.0 * t.asin() + 3.0 * u.acosh() + 4.0 * t.atanh()),
        (value_at!(t, asinh(t) + 2atanh(t) + 3asech(t) + 4acsch(t)), t.asinh() + 2.0 * t.atanh() + 3.0 * u.acosh() + 4.0 * u.asinh()),
        (value_at!(0.5, gamma(t)^2 + erf(t) + erfc(t)), std::f64::consts::PI + 1.0),
        (value_at!(t, besselj(1, t)*bessely(0, t) - besselj(0, t)*bessely(1, t)), 2.0 / (std::f64::consts::PI * t)),
        (value_at!(t, t5(cos(t)) + u4(cos(t))*sin(t) + p3(t)), (5.0 * t).cos() + (5.0 * t).sin() + 2.5 * t.powi(3) - 1.5 * t),
        (value_at!(t, chebyt(-2, t) + chebyu(-1, t) + chebyu(-3, t) + legendre(-2, t)), 2.0 * t * t - 1.0 - t),
    ];
    for (value, exact) in pairs {
        assert_close(value, exact, 2e-14);
    }
}

#[test]
fn complex_values_take_the_principal_branch() {
    for t in [-2.0, -0.5, 0.5, 2.0] {
        for y in [-0.7, 0.7] {
            let z = Complex::new(t, y);
            let pairs = [
                (value_at!(t, sqrt(t+i*y) + 2ln(t+i*y) + 3(t+i*y)^0.3 + (t+i*y)^-3), z.sqrt() + 2.0 * z.ln() + 3.0 * z.powf(0.3) + z.powi(-3)),
                (value_at!(t, tan(t+i*y) + 2tanh(t+i*y) + 3sinh(t+i*y) + 4cosh(t+i*y)), z.tan() + 2.0 * z.tanh() + 3.0 * z.sinh() + 4.0 * z.cosh()),
                (value_at!(t, asin(t+i*y) + 3acos(t+i*y) + 5atan(t+i*y)), z.asin() + 3.0 * z.acos() + 5.0 * z.atan()),
                (value_at!(t, asinh(t+i*y) + 3acosh(t+i*y) + 5atanh(t+i*y)), z.asinh() + 3.0 * z.acosh() + 5.0 * z.atanh()),
                (value_at!(t, expm1(t+i*y) + abs(t+i*y) + 2^(t+i*y)), z.exp() - 1.0 + z.norm() + z.expf(2.0)),
            ];
            for (value, exact) in pairs {
                assert_close(value, exact, 1e-13);
            }
        }
        // In a complex kernel, the negative axis belongs to the upper side of its cut.
        let z = Complex::new(t, 0.0);
        assert_close(value_at!(t, sqrt(t) + ln(t) + t^0.3 + 0i), z.sqrt() + z.ln() + z.powf(0.3), 1e-14);
    }
}

/// The fixed grid needs the closed-form derivatives. At m = 5, `integrate` uses none.
macro_rules! assert_derivatives {
    ($($expression:tt)*) => {{
        let kernel = pvtsi!(g = $($expression)*, m = 5, x = 0.1..0.7, n = 64);
        let exact = kernel.integrate(0.35).unwrap();
        assert_close(kernel.eval(0.35), exact.value, 1e-4);
        assert!(exact.error < 1e-4);
    }};
}

#[test]
fn derivatives_agree_with_a_rule_that_needs_none() {
    let (k, p) = (6, 1.7);
    assert_derivatives!(cbrt(x) + x^0.3 + x^p + 2^x + expm1(x) + log1p(x) + ln(x));
    assert_derivatives!(tan(x) + sinh(x)*cosh(2x) + tanh(x) + atan(2x) + asinh(3x) + asin(x));
    assert_derivatives!(erf(2x) + erfc(x)^2 + gamma(x) + besselj(2, 5x) + bessely(1, 1+x));
    assert_derivatives!(chebyt(k, x) + chebyu(7, x)/8 + legendre(k, x));
    assert_derivatives!(ln(x + 0.5i)*sqrt(1 + i*x));
}

#[test]
fn a_captured_whole_power_has_derivatives_at_zero() {
    let k = 1;
    assert_close(pvtsi!(g = x^k, m = 4, x = -1..2, n = 64).eval(0.0), 0.375, 1e-9);
}
