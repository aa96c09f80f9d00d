//! A formula with a value for each parameter, and its integral at one pole.

use std::sync::Arc;

use pvtsi::formula::{self, FormulaError, Role, Value};
use pvtsi::{Complex, Error, Estimate, Formula};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{mistake, refusal};
use crate::values::{Owned, lend};
use crate::watch::Watch;

/// A bound formula. If it is real and `V` is not, the imaginary parts are zero.
pub type Kernel<'a, V = Complex<f64>> = formula::Bound<'a, V>;

type Binding<'a, V> = Result<Kernel<'a, V>, FormulaError>;

/// The type of an integral.
pub trait Output: formula::Output + numpy::Element + Default + Into<Complex<f64>> {
    fn bind<'a>(formula: &Formula, values: &[(&str, Value<'a>)]) -> Binding<'a, Self>;
}

impl Output for f64 {
    fn bind<'a>(formula: &Formula, values: &[(&str, Value<'a>)]) -> Binding<'a, Self> {
        formula.bind(values)
    }
}

impl Output for Complex<f64> {
    fn bind<'a>(formula: &Formula, values: &[(&str, Value<'a>)]) -> Binding<'a, Self> {
        formula.bind_complex(values)
    }
}

/// A formula, and where a job keeps the value of each of its parameters.
pub struct Plan {
    pub formula: Formula,
    pub slots: Vec<usize>,
}

/// An integral that lacks only its pole.
#[pyclass(frozen, module = "pvtsi._native")]
pub struct Job {
    pub plan: Arc<Plan>,
    pub values: Vec<Owned>,
    /// Whether the integral is complex. A real one may still be made of complex parts.
    #[pyo3(get)]
    pub is_complex: bool,
    /// Why a Python function was not traced.
    #[pyo3(get)]
    pub untraced: Option<String>,
}

impl Job {
    pub fn calls_python(&self) -> bool {
        self.values.iter().any(Owned::is_function)
    }

    fn named_values(&self) -> impl Iterator<Item = (&str, &Owned)> + Clone {
        let parameters = self.plan.formula.parameters().iter().zip(&self.plan.slots);
        parameters.map(|(parameter, &slot)| (parameter.name(), &self.values[slot]))
    }

    /// Binds the formula for `work`.
    pub fn with<V: Output, R>(
        &self,
        watch: &Watch,
        work: impl FnOnce(Kernel<'_, V>) -> R,
    ) -> PyResult<R> {
        lend(self.named_values(), watch, |values| V::bind(&self.plan.formula, values).map(work))
            .map_err(|error| mistake(&error))
    }

    /// [`with`](Self::with), and then the exception of any callback.
    pub fn watched<R>(&self, work: impl FnOnce(Kernel<'_>) -> R) -> PyResult<R> {
        let watch = Watch::default();
        let result = self.with(&watch, work);
        watch.finish().and(result)
    }

    /// A number in the form that the parameter `name` takes.
    pub fn number(&self, name: &str, value: Complex<f64>) -> Value<'static> {
        let mut parameters = self.plan.formula.parameters().iter();
        if parameters.any(|known| known.name() == name && known.role() == Role::Complex) {
            Value::Complex(value)
        } else {
            Value::Number(value.re)
        }
    }

    /// One integral takes a bounded time, so only callbacks look for signals.
    fn estimate(
        &self,
        py: Python<'_>,
        rule: impl FnOnce(Kernel<'_>) -> Result<Estimate<Complex<f64>, f64>, Error> + Send,
    ) -> PyResult<Estimate<Complex<f64>, f64>> {
        let work = || self.watched(rule);
        if self.calls_python() { work() } else { py.detach(work) }?.map_err(refusal)
    }
}

#[pymethods]
impl Job {
    /// The value, its error and the count of evaluations.
    fn integrate(&self, py: Python<'_>, t: f64) -> PyResult<(Py<PyAny>, f64, usize)> {
        let Estimate { value, error, evaluations, .. } =
            self.estimate(py, |kernel| kernel.integrate(t))?;
        let value = if self.is_complex { value.into_py_any(py) } else { value.re.into_py_any(py) };
        Ok((value?, error, evaluations))
    }

    /// The same for a pole off the axis.
    fn cauchy(&self, py: Python<'_>, z: Complex<f64>) -> PyResult<(Complex<f64>, f64, usize)> {
        let estimate = self.estimate(py, |kernel| kernel.cauchy(z))?;
        Ok((estimate.value, estimate.error, estimate.evaluations))
    }

    fn explain(&self) -> &str {
        self.plan.formula.explain()
    }

    #[getter]
    fn text(&self) -> &str {
        self.plan.formula.text()
    }

    #[getter(values)]
    fn exported_values<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let values = PyDict::new(py);
        for (name, value) in self.named_values() {
            values.set_item(name, value.export(py)?)?;
        }
        Ok(values)
    }
}
