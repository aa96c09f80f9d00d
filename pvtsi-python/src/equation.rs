//! An integral equation, and its solution.

use pvtsi::formula::{self, Role};
use pvtsi::{Complex, Error, Estimate};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{described, mistake, refusal};
use crate::values::{Owned, lend};
use crate::watch::Watch;

/// A value, its error and the count of evaluations.
type Reply = PyResult<(Complex<f64>, f64, usize)>;

fn reply(estimate: Result<Estimate<Complex<f64>, f64>, Error>) -> Reply {
    estimate.map(|found| (found.value, found.error, found.evaluations)).map_err(refusal)
}

/// A planned equation.
#[pyclass(frozen, module = "pvtsi._native")]
struct Equation(formula::Equation);

/// A real equation is solved in real arithmetic, which is quicker.
enum Either {
    Real(pvtsi::Solution<f64>),
    Complex(pvtsi::Solution<Complex<f64>>),
}

/// A solution, whose values Python makes real if its equation is.
#[pyclass(frozen, module = "pvtsi._native")]
struct Solved(Either);

/// Calls a method that gives an estimate.
macro_rules! estimate {
    ($solved:ident.$($call:tt)*) => {
        reply(match &$solved.0 {
            Either::Real(u) => u.$($call)*.map(|found| Estimate::from_parts(found.value.into(), found.error, found.evaluations)),
            Either::Complex(u) => u.$($call)*,
        })
    };
}

#[pymethods]
impl Equation {
    #[new]
    fn new(text: &str, complex: Vec<String>) -> PyResult<Self> {
        let complex: Vec<_> = complex.iter().map(String::as_str).collect();
        formula::Equation::parse(text, &complex).map(Self).map_err(|error| mistake(&error))
    }

    /// Each parameter's name, and whether it is a function.
    #[getter]
    fn parameters(&self) -> Vec<(&str, bool)> {
        self.0
            .parameters()
            .iter()
            .map(|each| (each.name(), each.role() == Role::Function))
            .collect()
    }

    #[getter]
    fn warnings(&self) -> Vec<String> {
        self.0.warnings.iter().map(described).collect()
    }

    #[getter]
    fn is_complex(&self) -> bool {
        self.0.is_complex
    }

    /// One solution takes a bounded time, so only callbacks look for signals.
    fn solve(&self, py: Python<'_>, values: &Bound<'_, PyDict>) -> PyResult<Solved> {
        let read = |each: &formula::Parameter| {
            Owned::read(each.name(), &values.as_any().get_item(each.name())?, each.role())
        };
        let owned = self.0.parameters().iter().map(read).collect::<PyResult<Vec<_>>>()?;
        let work = || {
            let (watch, names) =
                (Watch::default(), self.0.parameters().iter().map(formula::Parameter::name));
            let outcome = lend(names.zip(&owned), &watch, |values| match self.0.is_complex {
                true => self.0.solve(values).map(|solved| solved.map(Either::Complex)),
                false => self.0.solve(values).map(|solved| solved.map(Either::Real)),
            });
            watch.finish()?;
            outcome.map_err(|error| mistake(&error))?.map(Solved).map_err(refusal)
        };
        if owned.iter().any(Owned::is_function) { work() } else { py.detach(work) }
    }
}

#[pymethods]
impl Solved {
    fn at(&self, x: f64) -> Reply {
        estimate!(self.at(x))
    }

    fn end(&self, x: f64) -> Reply {
        estimate!(self.end(x))
    }

    fn integral(&self) -> Reply {
        estimate!(self.integral())
    }

    fn constant(&self, name: &str) -> Reply {
        estimate!(self.constant(name))
    }

    fn exponent(&self, x: f64) -> Complex<f64> {
        match &self.0 {
            Either::Real(u) => u.exponent(x).into(),
            Either::Complex(u) => u.exponent(x),
        }
    }

    /// The intervals, and the number of coefficients.
    fn shape(&self) -> (Vec<(f64, f64)>, usize) {
        let (intervals, size) = match &self.0 {
            Either::Real(u) => (u.intervals(), u.size()),
            Either::Complex(u) => (u.intervals(), u.size()),
        };
        (intervals.into_iter().map(Into::into).collect(), size)
    }
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Equation>()?;
    module.add_class::<Solved>()
}
