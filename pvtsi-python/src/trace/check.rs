//! Comparing a trace with the function that made it.

use pvtsi::Complex;
use pyo3::prelude::*;

use super::tape::Tape;
use crate::values::Owned;

/// Where the interval is sampled. No symmetry relates the points, and none is a round number.
const FRACTIONS: [f64; 8] =
    [0.561_973, 0.027_319, 0.971_837, 0.153_781, 0.839_261, 0.291_457, 0.703_129, 0.427_883];
/// By how much of its size a function may differ from its formula: libraries differ in their
/// special functions, and Python does not avoid cancellation.
const RELATIVE_SLACK: f64 = 1e-11;
/// How many times the formula's own rounding is allowed on top.
const ROUNDING_SLACK: f64 = 64.0;

/// Points strictly between the limits, of moderate size on an infinite range.
pub fn points([a, b]: [f64; 2]) -> impl Iterator<Item = f64> {
    let (low, high) = if b < a { (b, a) } else { (a, b) };
    let place = move |&u: &f64| match (low.is_finite(), high.is_finite()) {
        (true, true) => low * (1.0 - u) + high * u,
        (true, false) => low + low.abs().max(1.0) * u / (1.0 - u),
        (false, true) => high - high.abs().max(1.0) * (1.0 - u) / u,
        (false, false) => u / (1.0 - u) - (1.0 - u) / u,
    };
    FRACTIONS.iter().map(place).filter(move |&x| low < x && x < high)
}

/// Whether a formula's value, with a bound on its rounding, can be the function's. Where the
/// function overflows or is NaN, the rules themselves decide.
pub fn agrees(function: Complex<f64>, (formula, rounding): (Complex<f64>, f64)) -> bool {
    let allowed = RELATIVE_SLACK * function.l1_norm() + ROUNDING_SLACK * rounding;
    !function.is_finite() || (function - formula).l1_norm() <= allowed.max(f64::MIN_POSITIVE)
}

/// Whether two traces hold the same steps and the same values.
pub fn is_repeated(py: Python<'_>, first: &Tape, second: &Tape) -> PyResult<bool> {
    if first.entries != second.entries {
        return Ok(false);
    }
    for pair in first.values.iter().zip(&second.values) {
        let is_same = match pair {
            (Owned::Number(a), Owned::Number(b)) => a.to_bits() == b.to_bits(),
            (Owned::Column(a), Owned::Column(b)) => a == b,
            (a, b) => a.export(py)?.eq(b.export(py)?)?,
        };
        if !is_same {
            return Ok(false);
        }
    }
    Ok(true)
}
