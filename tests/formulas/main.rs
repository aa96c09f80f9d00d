//! Formulas at run time.

mod agreement;
mod binding;
mod derivatives;
mod ends;
mod meetings;
mod models;
mod naming;
mod orders;
mod parameters;
mod powers;
mod roundings;
mod spectra;
mod tolerances;
mod untrusted;
mod waves;

use pvtsi::formula::{Bound, Formula, Value};

/// A real formula with numbers for its parameters.
fn bound(text: &str, numbers: &[(&str, f64)]) -> Bound<'static> {
    let values: Vec<_> =
        numbers.iter().map(|&(name, value)| (name, Value::Number(value))).collect();
    let bound = Formula::parse(text).and_then(|formula| formula.bind(&values));
    bound.unwrap_or_else(|error| panic!("{error}"))
}

/// The guilty part of a text that is refused, and the message.
fn refusal(text: &str) -> (&str, String) {
    let error = Formula::parse(text).expect_err(text);
    (&text[error.range()], error.message().into())
}

/// Checks that an integral is within its own estimate of `exact`, and that the estimate is tight.
#[track_caller]
fn assert_value(kernel: &Bound, t: f64, exact: f64) {
    let estimate = kernel.integrate(t).unwrap_or_else(|error| panic!("{kernel:?}: {error}"));
    let (miss, rounding) = ((estimate.value - exact).abs(), 4.0 * f64::EPSILON * exact.abs());
    assert!(miss <= estimate.error + rounding, "{kernel:?}: {estimate:?}, not {exact}");
    assert!(estimate.error <= 1e-9 * exact.abs().max(1.0), "{kernel:?}: {estimate:?}");
}

/// The same where the estimate has to keep so many digits of the value.
#[track_caller]
fn assert_digits(kernel: &Bound, t: f64, exact: f64, digits: i32) {
    let estimate = kernel.integrate(t).unwrap_or_else(|error| panic!("{kernel:?}: {error}"));
    let miss = (estimate.value - exact).abs();
    let rounding = 8.0 * f64::EPSILON * exact.abs();
    assert!(miss <= estimate.error + rounding, "{kernel:?} at {t}: {estimate:?}, not {exact}");
    assert!(
        estimate.error <= exact.abs() * 0.1_f64.powi(digits),
        "{kernel:?} at {t}: {estimate:?}"
    );
}
