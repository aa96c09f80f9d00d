//! What a tolerance saves, and what needs no second attempt.

use std::f64::consts::{LN_2, PI};

use crate::{assert_digits, bound};

#[test]
fn a_loose_tolerance_takes_fewer_samples() {
    for (text, exact) in [
        ("cos(30x), x = 0..1", 30_f64.sin() / 30.0),
        ("exp(-x^2), x = -inf..inf", PI.sqrt()),
        ("1/(5-4cos(x)), x = 0..2pi", 2.0 * PI / 3.0),
    ] {
        let samples = |option: &str, digits| {
            let kernel = bound(&format!("g = {text}, m = 0{option}"), &[]);
            assert_digits(&kernel, 0.0, exact, digits);
            kernel.integrate(0.0).unwrap().evaluations
        };
        assert!(samples(", rtol = 1e-4", 4) < samples("", 12), "{text}");
    }
}

#[test]
fn quotients_with_a_removable_zero_and_vanishing_tails_keep_to_the_first_pass() {
    for (text, exact) in [
        ("ln(1+x)/x", PI * PI / 12.0),
        ("ln(1+x^2)/x^2", PI / 2.0 - LN_2),
        ("(1-cos(x))/x^2", 0.486_385_376_235_322_74),
        ("(exp(-x)-exp(-3x))/x, x = 0..inf", 3_f64.ln()),
        ("1-tanh(x), x = 0..inf", LN_2),
        ("1-erf(x), x = 0..inf", 1.0 / PI.sqrt()),
        ("ln(1+exp(-x)), x = 0..inf", PI * PI / 12.0),
        ("exp(-1/(1-x^2)), x = -1..1", 0.443_993_816_168_079_4),
    ] {
        let kernel = bound(&format!("g = {text}, m = 0"), &[]);
        assert_digits(&kernel, 0.0, exact, 13);
        let reason = kernel.reason_for_full_rule(0.0);
        assert!(reason.is_none(), "{text}: {reason:?}");
    }
}

#[test]
fn a_lognormal_end_is_left_once_a_wider_bound_shows_it_negligible() {
    let kernel = bound("g = exp(-2ln(x)^2)/x, m = 0, x = 0..inf", &[]);
    assert_digits(&kernel, 0.0, (PI / 2.0).sqrt(), 13);
    assert!(kernel.integrate(0.0).unwrap().evaluations < 1000);
}
