//! The option `compact`: an ordinary integral is as good as ever, and any other says why it is refused.

use std::f64::consts::PI;

use pvtsi::pvtsi;

use crate::common::assert_integral;

#[test]
fn ordinary_integrals_keep_their_estimates() {
    let (k, t) = (0.7_f64, 0.3_f64);
    assert_integral(&pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 3, compact), t, -86.456_629_826_791_11, 1e-9);
    assert_integral(&pvtsi!(g = 1/(x^2+k^2), m = 1, x = -inf..inf, compact), t, -PI * t / (k * (k * k + t * t)), 1e-13);
    assert_integral(&pvtsi!(g = exp(-k*x), m = 0, x = 0..inf, compact), t, 1.0 / k, 1e-14);
}

#[test]
fn any_other_names_the_option() {
    let refusals = [
        pvtsi!(g = tan(x), m = 1, x = 0..3, compact).integrate(0.3),
        pvtsi!(g = exp(x)/x^1.5, m = 0, hadamard = [0], compact).integrate(0.3),
    ];
    for refusal in refusals {
        assert!(refusal.unwrap_err().to_string().contains("`compact`"));
    }
}

#[test]
fn bad_input_is_still_named() {
    let why = pvtsi!(g = exp(x), m = 1, compact).integrate(f64::NAN).unwrap_err();
    assert!(why.to_string().contains("NaN"), "{why}");
}
