//! Float literals that pass every lint in the user's crate.

use std::f64::consts::*;

use proc_macro2::TokenStream;
use pvtsi_plan::Precision;

/// What `clippy::approx_constant` looks for.
const FAMOUS: [f64; 21] = [
    E,
    FRAC_1_PI,
    FRAC_1_SQRT_2,
    FRAC_2_PI,
    FRAC_2_SQRT_PI,
    FRAC_PI_2,
    FRAC_PI_3,
    FRAC_PI_4,
    FRAC_PI_6,
    FRAC_PI_8,
    LN_2,
    LN_10,
    LOG2_10,
    LOG2_E,
    LOG10_2,
    LOG10_E,
    PI,
    SQRT_2,
    TAU,
    // Euler's constant and the golden ratio, which `consts` gained only in recent versions of Rust.
    228.0 / 395.0,
    987.0 / 610.0,
];

/// The shortest text that is `value` at this precision.
pub fn float_text(value: f64, precision: Precision) -> String {
    let is_plain =
        value.is_finite() && FAMOUS.iter().all(|famous| (value.abs() / famous - 1.0).abs() > 0.005);
    match precision {
        Precision::Single if is_plain && (value as f32).is_finite() => {
            format!("{:?}", value as f32)
        }
        Precision::Single => format!("f32::from_bits({:#x})", (value as f32).to_bits()),
        _ if is_plain => format!("{value:?}"),
        _ => format!("f64::from_bits({:#x})", value.to_bits()),
    }
}

/// [`float_text`] as tokens.
pub fn float(value: f64, precision: Precision) -> TokenStream {
    tokens(&float_text(value, precision))
}

/// Lexes text that this crate wrote. For a table that is far quicker than a token at a time.
pub fn tokens(text: &str) -> TokenStream {
    text.parse().expect("generated text is valid Rust")
}
