//! A formula that was typed.

use std::sync::{Arc, Mutex};

use pvtsi::Formula;
use pvtsi::formula::Role;
use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use rustc_hash::FxHashMap;

use crate::errors::{described, mistake};
use crate::job::{Job, Plan};
use crate::values::Owned;
use crate::watch::locked;

/// Parsed text. It is planned again for each set of parameters that turn out to be complex.
#[pyclass(frozen, module = "pvtsi._native")]
pub struct Text {
    real: Arc<Plan>,
    complex: Mutex<FxHashMap<Vec<usize>, Arc<Plan>>>,
    /// Whether the integral is complex even with real parameters.
    is_complex: bool,
}

impl Text {
    /// The plan for these complex parameters.
    fn plan(&self, py: Python<'_>, slots: Vec<usize>) -> PyResult<Arc<Plan>> {
        if slots.is_empty() {
            return Ok(self.real.clone());
        } else if let Some(plan) = locked(&self.complex).get(&slots) {
            return Ok(plan.clone());
        }
        let formula = &self.real.formula;
        let names: Vec<_> = slots.iter().map(|&slot| formula.parameters()[slot].name()).collect();
        let plan = parse(py, formula.text(), &names)?;
        locked(&self.complex).insert(slots, plan.clone());
        Ok(plan)
    }
}

fn parse(py: Python<'_>, text: &str, complex: &[&str]) -> PyResult<Arc<Plan>> {
    let formula =
        py.detach(|| Formula::parse_complex(text, complex)).map_err(|error| mistake(&error))?;
    Ok(Arc::new(Plan { slots: (0..formula.parameters().len()).collect(), formula }))
}

/// The value of a parameter that the caller has to give.
pub fn required<'py>(values: &Bound<'py, PyDict>, name: &str) -> PyResult<Bound<'py, PyAny>> {
    values.get_item(name)?.ok_or_else(|| PyKeyError::new_err(name.to_owned()))
}

#[pymethods]
impl Text {
    /// `is_real` says that the integral is real for real parameters, though the text may mention i.
    #[new]
    #[pyo3(signature = (text, is_real = false))]
    fn new(py: Python<'_>, text: &str, is_real: bool) -> PyResult<Self> {
        let real = parse(py, text, &[])?;
        let is_complex = real.formula.is_complex() && !is_real;
        Ok(Self { real, complex: Mutex::default(), is_complex })
    }

    /// The name of each parameter, and whether it is a number.
    #[getter]
    fn parameters(&self) -> Vec<(&str, bool)> {
        let parameters = self.real.formula.parameters().iter();
        parameters.map(|parameter| (parameter.name(), parameter.role() == Role::Number)).collect()
    }

    #[getter]
    fn variable(&self) -> &str {
        self.real.formula.variable()
    }

    #[getter]
    fn needs_pole(&self) -> bool {
        self.real.formula.needs_pole()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.real.formula.warnings().iter().map(described).collect()
    }

    fn explain(&self) -> &str {
        self.real.formula.explain()
    }

    fn bind(&self, given: &Bound<'_, PyDict>) -> PyResult<Job> {
        let values = (self.real.formula.parameters().iter())
            .map(|wanted| {
                Owned::read(wanted.name(), &required(given, wanted.name())?, wanted.role())
            })
            .collect::<PyResult<Vec<_>>>()?;
        let complex: Vec<_> =
            (0..values.len()).filter(|&slot| matches!(values[slot], Owned::Complex(_))).collect();
        let has_complex = !complex.is_empty();
        let plan = self.plan(given.py(), complex)?;
        let is_complex = if has_complex { plan.formula.is_complex() } else { self.is_complex };
        Ok(Job { plan, values, is_complex, untraced: None })
    }
}
