//! The paper's Theorems 3.2 and 3.3: what x = ψ(ξ) does to the finite part of ∫ g(x)/|x − t|ˢ dx.
//!
//! Here g = exp, and ψ(ξ) = ξ(1 + aξ)/(1 + a) takes 0..1 onto itself and is typed by hand.

use pvtsi::pvtsi;

/// Values of a and of τ.
const SUBSTITUTIONS: [(f64, f64); 3] = [(1.0, 0.25), (3.0, 0.625), (-0.375, 0.75)];

fn psi(a: f64, xi: f64) -> f64 {
    xi * (1.0 + a * xi) / (1.0 + a)
}

/// The finite part in x, from the series of exp about t.
fn in_x(s: f64, t: f64) -> f64 {
    let moment = |q: f64, length: f64| if q == 0.0 { length.ln() } else { length.powf(q) / q };
    let (mut sum, mut coefficient) = (0.0, t.exp());
    for n in 0..25 {
        let q = f64::from(n + 1) - s;
        sum += coefficient * (moment(q, 1.0 - t) + (-1_f64).powi(n) * moment(q, t));
        coefficient /= f64::from(n + 1);
    }
    sum
}

/// The finite part in ξ is that in x, plus `correction`.
#[track_caller]
fn assert_substitution(s: f64, (a, tau): (f64, f64), correction: f64) {
    let kernel = pvtsi!(
        g = exp(xi*(1+a*xi)/(1+a)) * (1+2a*xi)/(1+a) / abs((xi*(1+a*xi) - t*(1+a*t))/(1+a))^s,
        m = 0, xi = 0..1, hadamard = [t]
    );
    let (value, exact) = (kernel.integrate(tau).unwrap().value, in_x(s, psi(a, tau)) + correction);
    assert!((value - exact).abs() <= 1e-10 * exact.abs().max(1.0), "s = {s}, a = {a}: {value}, not {exact}");
}

#[test]
fn the_series_is_the_finite_part_in_x() {
    for (s, exact) in [(1.0, -1.343_380_547_442_28), (1.5, -7.000_412_623_074_951), (2.0, -4.556_583_127_279_589)] {
        assert!((in_x(s, 0.3) - exact).abs() < 1e-13, "s = {s}");
    }
}

#[test]
fn an_exponent_that_is_not_odd_is_invariant() {
    for s in [0.5, 1.25, 1.5, 2.0, 2.75] {
        for substitution in SUBSTITUTIONS {
            assert_substitution(s, substitution, 0.0);
        }
    }
}

#[test]
fn the_first_power_gains_a_logarithm() {
    for (a, tau) in SUBSTITUTIONS {
        let slope = (1.0 + 2.0 * a * tau) / (1.0 + a);
        // A substitution with ψ′(τ) = 1 would show nothing.
        assert!(slope.ln().abs() > 0.1);
        assert_substitution(1.0, (a, tau), -2.0 * psi(a, tau).exp() * slope.ln());
    }
}
