//! A drawn number as a literal.

use crate::big::{Big, decimal};
use crate::case::{Drawn, as_right_angles};

/// The shortest decimal within a few roundings, such as a sum or a product of short decimals leaves.
fn digits(value: f64) -> String {
    let rounded: f64 = format!("{value:.13e}").parse().expect("a number that was just printed");
    let is_close = (rounded - value).abs() <= 2.0 * f64::EPSILON * value.abs();
    format!("{:?}", if is_close { rounded } else { value }).trim_end_matches(".0").to_owned()
}

/// Text that can stand wherever a name can.
pub fn text(value: f64) -> String {
    match as_right_angles(value) {
        Some(count) => format!("({count}*pi/2)"),
        None if value.is_sign_negative() => format!("({})", digits(value)),
        None => digits(value),
    }
}

/// The number that [`text`] means.
pub fn exact(value: f64) -> Big {
    match as_right_angles(value) {
        Some(_) => Drawn::Real(value).exact(),
        None => decimal(&digits(value)),
    }
}
