//! Ends whose local form is faint, cancels, or seems to diverge.

use std::f64::consts::PI;

use pvtsi::{Error, pvtsi};

use crate::{assert_digits, bound};

fn gamma(z: f64) -> f64 {
    pvtsi!(g = gamma(t), m = 0).eval(z)
}

#[test]
fn a_faint_singular_end_beside_the_pole() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..300 {
        let size = 10_f64.powf(-14.0 + 8.0 * random.f64());
        let p = -0.05 - 0.85 * random.f64();
        let t = 10_f64.powf(-5.0 + 3.0 * random.f64());
        // The principal value over the half line, less a series for what lies beyond 1.
        let beyond: f64 = (0..12).map(|k| t.powi(k) / (f64::from(k) - p)).sum();
        let exact = ((1.0 - t) / t).ln() + size * (-PI * t.powf(p) / (PI * p).tan() - beyond);
        for (tolerance, digits) in [("", 11), (", rtol = 1e-6", 6)] {
            let text = format!("g = 1 + c*x^p, m = 1{tolerance}");
            assert_digits(&bound(&text, &[("c", size), ("p", p)]), t, exact, digits);
        }
    }
}

#[test]
fn the_terms_of_a_bessel_k_cancel_far_out() {
    let moment = |p: f64, order: f64, k: f64| {
        let gammas = gamma((p + 1.0 + order) / 2.0) * gamma((p + 1.0 - order) / 2.0);
        2_f64.powf(p - 1.0) * gammas / k.powf(p + 1.0)
    };
    for k in [0.01, 1.0, 5.0, 30.0, 1000.0, 1e6] {
        for (p, order, options, digits) in [
            (4.0, 0.0, "", 12),
            (4.0, 0.0, ", rtol = 1e-3", 3),
            (2.5, 1.0, "", 12),
            (-2.5, 0.0, ", hadamard = [0]", 8),
            (-0.5, 2.0, ", hadamard = [0]", 8),
        ] {
            let text = format!("g = x^({p})*besselk({order}, k*x), m = 0, x = 0..inf{options}");
            assert_digits(&bound(&text, &[("k", k)]), 0.0, moment(p, order, k), digits);
        }
        let text = "g = abs(x)^(-2.5)*besselk(0, k*abs(x)), m = 0, x = -inf..inf, hadamard = [0]";
        assert_digits(&bound(text, &[("k", k)]), 0.0, 2.0 * moment(-2.5, 0.0, k), 8);
    }
}

#[test]
fn terms_that_diverge_alone_may_cancel() {
    for text in ["ln((x^2+a)/(x^2+1))", "ln(x^2+a) - ln(x^2+1)", "-ln((x^2+1)/(x^2+a))"] {
        for a in [0.25_f64, 4.0, 1e6] {
            let kernel = bound(&format!("g = {text}, m = 0, x = 0..inf"), &[("a", a)]);
            assert_digits(&kernel, 0.0, PI * (a.sqrt() - 1.0), 10);
        }
    }
    let powers = |q| bound("g = 1 + x^p - x^q, m = 0", &[("p", -1.2), ("q", q)]).integrate(0.0);
    assert!(!matches!(powers(-1.2), Err(Error::Divergent { .. })), "{:?}", powers(-1.2));
    assert!(matches!(powers(-0.7), Err(Error::Divergent { .. })), "{:?}", powers(-0.7));
}

#[test]
fn what_converges_too_slowly_is_not_called_divergent() {
    let power = |p: f64| pvtsi!(g = { |x: f64| x.powf(p) }(x), m = 0).integrate(0.0);
    assert!(matches!(power(-0.999_99), Err(Error::NotConverged { .. })), "{:?}", power(-0.999_99));
    assert!(matches!(power(-1.0), Err(Error::Divergent { .. })), "{:?}", power(-1.0));
}

#[test]
fn sums_that_overflow_at_very_different_scales() {
    let logistic = "let bump(u) = exp(u)/(1+exp(u))^2, m = 0, x = -inf..inf";
    let text =
        format!("g = 600bump((x-3.872e13)/1.8e10)/1.8e10 + bump((x+1e-7)/3e-12)/3e-12, {logistic}");
    assert_digits(&bound(&text, &[]), 0.0, 601.0, 11);
}

#[test]
fn a_finite_part_with_terms_of_both_parities() {
    let text = "g = exp(-3.892x)*(abs(x-t)^(-2)+abs(x-t)^(-3)/(x-t)), hadamard = [t], m = 0";
    assert_digits(&bound(text, &[]), 2.387_870_695_535_023_8e-4, 2.449_335_080_325_585e10, 7);
}

#[test]
fn a_fault_is_found_where_the_rest_is_negligible() {
    use pvtsi::Error::{NotReal, UndeclaredPole};
    let refusal = |text: &str| bound(&format!("g = {text}, m = 0"), &[]).integrate(0.0);
    for text in ["exp(-x)*sqrt(100-x), x = 0..inf", "exp(-x^2)*sqrt(7-x), x = -inf..inf"] {
        assert!(matches!(refusal(text), Err(NotReal { .. })), "{text}");
    }
    for text in ["exp(-x^2)/(x-30), x = -inf..inf", "exp(-1/x)/(x-0.0008)"] {
        assert!(matches!(refusal(text), Err(UndeclaredPole { .. })), "{text}");
    }
}
