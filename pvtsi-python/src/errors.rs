//! Rust's errors as Python's exceptions.

use pvtsi::formula::FormulaError;
use pvtsi::{Error, Estimate};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pyo3::import_exception!(pvtsi._results, IntegralError);

/// An `IntegralError`, with the kind, the place and the best estimate.
pub fn refusal(error: Error) -> PyErr {
    let kind: String = format!("{error:?}").chars().take_while(char::is_ascii_alphabetic).collect();
    let best = error
        .best_estimate()
        .map(|Estimate { value, error, evaluations, .. }| (value, error, evaluations));
    IntegralError::new_err((reworded(&error.to_string()), kind, place(error), best))
}

/// A `ValueError` that shows the text, with the guilty part underlined.
pub fn mistake(error: &FormulaError) -> PyErr {
    PyValueError::new_err(described(error))
}

/// The message about some text, and then that text underlined.
pub fn described(error: &FormulaError) -> String {
    error.to_string().replacen(error.message(), &reworded(error.message()), 1)
}

/// Turns an ordinary exception into the text that names it.
/// `KeyboardInterrupt` and its like stay exceptions.
pub fn caught<T>(py: Python<'_>, result: PyResult<T>) -> PyResult<Result<T, String>> {
    match result {
        Err(error) if error.is_instance_of::<pyo3::exceptions::PyException>(py) => {
            Ok(Err(error.to_string()))
        }
        other => other.map(Ok),
    }
}

/// The messages are the macro's, which knows other functions and more precisions.
fn reworded(message: &str) -> String {
    message
        .replace("Rust function", "Python function")
        .replace("a Rust expression goes in braces", "an unusual name goes in braces")
        .replace(", or raise `precision`", "")
}

fn place(error: Error) -> Option<f64> {
    match error {
        Error::NotReal { at, .. }
        | Error::Overflow { at, .. }
        | Error::Divergent { at, .. }
        | Error::UndeclaredPole { at, .. }
        | Error::UndeclaredBreak { at, .. }
        | Error::PoleOrder { at, .. }
        | Error::KinkAtPole { at, .. }
        | Error::NotPeriodic { at, .. }
        | Error::NotConverged { at, .. }
        | Error::PrecisionLost { at, .. } => Some(at),
        _ => None,
    }
}
