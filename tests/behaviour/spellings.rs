//! What pieces and special functions mean in each spelling, and which names stay variables.

use std::f64::consts::{E, PI};

use pvtsi::{Complex, pvtsi};

use crate::common::{assert_close, assert_integral};

/// Over 0..1 with no pole, an integrand that depends only on t is its own integral.
macro_rules! value_at {
    ($t:expr, $($expression:tt)*) => { pvtsi!(g = $($expression)*, m = 0).eval($t) };
}

#[test]
fn pieces_have_their_values_on_and_beside_their_switching_points() {
    for t in [-2.0_f64, -1.0, 0.0, 0.5, 1.0, 3.0] {
        let (is, sign) = (f64::from, f64::from(t > 0.0) - f64::from(t < 0.0));
        let pairs = [
            (value_at!(t, (t < 1) + 2(t <= 1) + 4(t > 0) + 8(t >= 0)), is(t < 1.0) + 2.0 * is(t <= 1.0) + 4.0 * is(t > 0.0) + 8.0 * is(t >= 0.0)),
            (value_at!(t, "(0 < t ≤ 1) + 2((t < -1) | (t ≥ 0) & (t < 1))"), is(0.0 < t && t <= 1.0) + 2.0 * is(t < -1.0 || (0.0..1.0).contains(&t))),
            (value_at!(t, np.where(t < 0 || t > 2 && t < 4, t^2, 7)), if (0.0..=2.0).contains(&t) { 7.0 } else { t * t }),
            (value_at!(t, min(t, 1, -t) + 2Max[t, 0] + 4t.clamp(-1, 1)), t.min(-t) + 2.0 * t.max(0.0) + 4.0 * t.clamp(-1.0, 1.0)),
            (value_at!(t, sign(t) + 2t.signum() + 4heaviside(t)), sign + 2.0 * t.signum() + 2.0 * (1.0 + sign)),
            (value_at!(t, np.heaviside(t, 0) + 2np.heaviside(t, 0.25)), 3.0 * is(t > 0.0) + 0.5 * is(t == 0.0)),
        ];
        for (value, exact) in pairs {
            assert_close(value, exact, 1e-13);
        }
    }
}

#[test]
fn a_branch_that_is_switched_off_may_be_unreal_or_overflow() {
    let values = [
        value_at!(-4.0, 1 + where(t > 0, sqrt(t), 0)),
        value_at!(-4.0, 1 + exp(-1000t)*(t > 0)/ln(t)),
        value_at!(-4.0, 1 + -(1 - (t < 0))*ln(t)),
        value_at!(-4.0, 1 + ln(t)*(heaviside(t) - heaviside(t - 1))),
        value_at!(-4.0, 1 + (ln(t)*(t < 2))*(t > 0)),
        value_at!(-4.0, 1 + max(ln(t), 0)*(t > 0)),
        value_at!(-4.0, 1 + (t > 0 & ln(t) < 1)),
        value_at!(-4.0, 1 + (exp(i*t)*exp(-1000t))*(t > 0)).re,
    ];
    for value in values {
        assert_close(value, 1.0, 1e-14);
    }
}

#[test]
fn a_test_that_is_unreal_is_an_error() {
    assert!(pvtsi!(g = max(sqrt(t), 1), m = 0).integrate(-1.0).is_err());
    assert!(pvtsi!(g = min(sqrt(x), 0.5), m = 0, x = -1..1).integrate(0.0).is_err());
    assert!(pvtsi!(g = (ln(x) < 0), m = 0, x = -1..1).integrate(0.0).is_err());
}

#[test]
fn the_derivatives_are_those_of_the_piece_at_the_pole() {
    let pieces = pvtsi!(g = sqrt(max(1 - 4x^2, 0)) + exp(x)*(x > 0.7), m = 3, psi = rational(2));
    let whole = pvtsi!(f = where(x < 0.5, sqrt(1 - 4x^2)/(x-t)^3, exp(x)*(x > 0.7)/(x-t)^3), m = 3, psi = rational(2));
    let cases = [
        (0.3, pvtsi!(g = sqrt(1 - 4x^2), m = 3, psi = rational(2)).derivatives(0.3).unwrap()),
        (0.6, [0.0; 4]),
        (0.8, pvtsi!(g = exp(x), m = 3, psi = rational(2)).derivatives(0.8).unwrap()),
    ];
    for (t, exact) in cases {
        for derivatives in [pieces.derivatives(t).unwrap(), whole.derivatives(t).unwrap()] {
            std::iter::zip(derivatives, exact).for_each(|(value, exact)| assert_close(value, exact, 1e-12 * exact.abs()));
        }
    }
}

#[test]
fn pieces_integrate() {
    assert_integral(&pvtsi!(g = exp(x)*(x < 0.5), m = 1, breaks = [0.5]), 0.3, "0.1132748377816963119117", 1e-13);
    assert_integral(&pvtsi!(g = exp(x)*sign(x-0.5), m = 1), 0.3, "2.433460285431844475167", 1e-13);
    assert_integral(&pvtsi!(g = min(sin(x), cos(x)), m = 0, x = 0..pi/2, breaks = [pi/4]), 0.0, 2.0 - 2_f64.sqrt(), 1e-13);
}

/// The references are mpmath's, at 3/4.
#[test]
fn special_functions_have_their_values() {
    let (t, j0, j1, y0, y1) = (0.75_f64, 0.8642422751666486, 0.34924360217486217, -0.1371727693857724, -1.0375945507692854);
    let (i0, i1, k0, k1) = (1.1456467780440014, 0.4019924615809222, 0.6105824221164641, 0.9495804669621403);
    let pairs = [
        (value_at!(t, besseli(2, t) + 2BesselK[2, t]), 0.07366688049487545 + 2.0 * 3.1427970006821715),
        (value_at!(t, ellipk(t) + 2*ellipe(t) + 4*ellipkm1(t)), 2.1565156474996434 + 2.0 * 1.2110560275684594 + 4.0 * 1.685750354812596),
        (value_at!(t, special.j0(t) + 2special.j1(t) + 4special.y0(t) + 8libm::y1(t)), j0 + 2.0 * j1 + 4.0 * y0 + 8.0 * y1),
        (value_at!(t, np.i0(t) + 2special.i1(t) + 4special.k0(t) + 8scipy.special.k1(t)), i0 + 2.0 * i1 + 4.0 * k0 + 8.0 * k1),
        (value_at!(t, special.i0e(t) + 2special.i1e(-t) + 4special.k0e(t) + 8special.k1e(t)), (i0 - 2.0 * i1) / t.exp() + (4.0 * k0 + 8.0 * k1) * t.exp()),
        (value_at!(t, hypot(t, 1) + 2hypot(0, -t) + 4atan2(t, -1)), 1.25 + 2.0 * t + 4.0 * t.atan2(-1.0)),
        (value_at!(t, np.sinc(t) + 2sympy.sinc(t) + 4Sinc[t - 0.75]), (PI * t).sin() / (PI * t) + 2.0 * t.sin() / t + 4.0),
    ];
    for (value, exact) in pairs {
        assert_close(value, exact, 1e-13);
    }
    assert_close(value_at!(t, hankel1(0, t) + 2hankel2(1, t)), Complex::new(j0 + 2.0 * j1, y0 - 2.0 * y1), 1e-13);
}

#[test]
fn one_j_is_the_imaginary_unit() {
    assert_close(pvtsi!(g = np.exp(1j*x) + sympy.I - mpmath.j, m = 0).eval(0.0), Complex::new(1_f64.sin(), 1.0 - 1_f64.cos()), 1e-14);
    assert_close(pvtsi!(g = 1j*i, i = 0..2, m = 0).eval(0.0), Complex::new(0.0, 2.0), 1e-14);
}

#[test]
fn names_of_functions_stay_free_for_variables() {
    let [k0, beta, floor, max, hypot, interp, clamp, sign, min] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0];
    assert_close(pvtsi!(g = k0(1-x) + beta(1-x) + floor(1-x) + hypot(1-x) + interp(1-x) + clamp(1-x), m = 0).eval(0.0), 12.0, 1e-13);
    assert_close(pvtsi!(g = max(1-x)^2 + sign*min*x + max(max, min), m = 0).eval(0.0), 4.0 / 3.0 + 36.0 + 9.0, 1e-13);
    // These are one slip away from `max`, `where` and `hypot`.
    let (mix, here, hypo) = (1.0, 2.0, 3.0);
    assert_close(pvtsi!(g = mix(1-x) + here(1-x) + hypo(1-x), m = 0).eval(0.0), 3.0, 1e-13);
}

#[test]
#[expect(deprecated, reason = "each of these is warned about")]
fn a_warning_changes_no_value() {
    let (j, d, d0) = (2.0, 5.0, 4.0);
    assert_close(pvtsi!(g = 2j*x + 1.5d0 + 1d-3 + u0(1-x^2) + p1(1-x) + E^x, m = 0).eval(0.0), 11.5 + E - 1.0, 1e-13);
}
