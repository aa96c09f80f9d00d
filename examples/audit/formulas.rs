//! Parsing and binding the text that a family has put together.

use pvtsi::Complex;
use pvtsi::formula::{Bound, Formula, Value};

/// A formula with those of `values` that it mentions. A mistake in it is the audit's own.
pub fn bound<'a>(text: &str, values: &[(&str, Value<'a>)]) -> Bound<'a, Complex<f64>> {
    let formula = Formula::parse(text).unwrap_or_else(|mistake| panic!("{mistake}"));
    let is_used = |name| formula.parameters().iter().any(|known| known.name() == name);
    let used: Vec<_> = values.iter().copied().filter(|&(name, _)| is_used(name)).collect();
    formula.bind_complex(&used).unwrap_or_else(|mistake| panic!("{mistake}"))
}

pub fn numbers<'n>(values: &[(&'n str, f64)]) -> Vec<(&'n str, Value<'static>)> {
    values.iter().map(|&(name, value)| (name, Value::Number(value))).collect()
}
