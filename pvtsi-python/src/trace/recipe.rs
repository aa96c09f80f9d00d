//! The options around a function, and the plans of the traces that have been put into them.

use std::sync::{Arc, Mutex};

use pvtsi::Formula;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};
use rustc_hash::FxHashMap;

use super::request::Request;
use super::tape::{Entry, Tape, Traced};
use super::{Any, print};
use crate::callback::Call;
use crate::errors::mistake;
use crate::job::{Job, Plan};
use crate::watch::locked;

/// The cache starts afresh when it holds this many shapes.
const MAX_SHAPES: usize = 256;
/// How many functions of one shape are remembered.
const MAX_CODES: usize = 8;

/// What traces share that differ only in their values.
pub struct Shape {
    pub plan: Arc<Plan>,
    /// The code of functions that have passed the full check. It holds none of their data.
    codes: Mutex<Vec<Py<PyAny>>>,
}

impl Shape {
    pub fn knows(&self, code: &Any<'_>) -> bool {
        locked(&self.codes).iter().any(|known| known.is(code))
    }

    pub fn learn(&self, code: Any<'_>) {
        let mut codes = locked(&self.codes);
        let forgotten = (codes.len() >= MAX_CODES).then(|| codes.remove(0));
        codes.push(code.unbind());
        // Dropping an object may run Python, so the lock goes first.
        drop((codes, forgotten));
    }
}

/// The options of an integral whose integrand is a Python function.
#[pyclass(frozen, module = "pvtsi._native")]
pub struct Recipe {
    /// The text around the holes. Each hole is a number, but for the integrand after the last piece.
    pub pieces: Vec<String>,
    /// The first two holes are the limits.
    pub has_span: bool,
    variable: String,
    /// The parameters that the options mention.
    #[pyo3(get)]
    pub parameters: Vec<String>,
    /// Whether the options make the value depend on `t`.
    #[pyo3(get)]
    needs_pole: bool,
    shapes: Mutex<FxHashMap<Vec<Entry>, Traced<Arc<Shape>>>>,
}

impl Recipe {
    pub fn shape(&self, py: Python<'_>, tape: &Tape) -> Traced<Arc<Shape>> {
        // Names are no part of the key.
        if !tape.names.is_empty() {
            return self.parse(py, tape);
        } else if let Some(shape) = locked(&self.shapes).get(&tape.entries) {
            return shape.clone();
        }
        let shape = self.parse(py, tape);
        let mut shapes = locked(&self.shapes);
        let forgotten = (shapes.len() >= MAX_SHAPES).then(|| std::mem::take(&mut *shapes));
        let replaced = shapes.insert(tape.entries.clone(), shape.clone());
        // As in `learn`.
        drop((shapes, forgotten, replaced));
        shape
    }

    fn parse(&self, py: Python<'_>, tape: &Tape) -> Traced<Arc<Shape>> {
        let text = print::text(tape, &self.pieces, &self.variable)?;
        let formula = py
            .detach(|| Formula::parse(&text))
            .map_err(|error| format!("the formula is refused: {}", error.message()))?;
        let own = (0..tape.values.len() as u32).map(|slot| print::name(tape, slot));
        let slots: FxHashMap<_, _> = own.chain(self.parameters.iter().cloned()).zip(0..).collect();
        let slots = formula.parameters().iter().map(|wanted| slots.get(wanted.name()).copied());
        let slots = slots.collect::<Option<_>>().ok_or("its formula has an unknown name")?;
        Ok(Arc::new(Shape { plan: Arc::new(Plan { formula, slots }), codes: Mutex::default() }))
    }
}

#[pymethods]
impl Recipe {
    /// `example` is the whole text, with a constant for the integrand. Mistakes are shown in it.
    #[new]
    fn new(py: Python<'_>, pieces: Vec<String>, example: &str, has_span: bool) -> PyResult<Self> {
        let formula = py.detach(|| Formula::parse(example)).map_err(|error| mistake(&error))?;
        Ok(Self {
            has_span: has_span && pieces.len() > 2,
            pieces,
            variable: formula.variable().into(),
            parameters: formula.parameters().iter().map(|known| known.name().into()).collect(),
            needs_pole: formula.needs_pole(),
            shapes: Mutex::default(),
        })
    }

    /// The job of `function(x, *args) * weight(x)`, as `quad` has it.
    fn bind_arguments<'py>(
        &self,
        function: Any<'py>,
        args: Bound<'py, PyTuple>,
        numbers: Vec<f64>,
        weight: Option<&Any<'py>>,
        is_complex: bool,
    ) -> PyResult<Job> {
        let py = function.py();
        let call = Call { function: function.unbind(), args: Some(args.unbind()), keywords: None };
        let numbers = &numbers;
        Request { py, recipe: self, call, numbers, weight, options: None, pole: 0.0, symbolic: &[] }
            .finish(Some(is_complex))
    }

    /// The job of `function(x, **keywords)`, as a kernel has it. A trace serves every value of the
    /// keywords in `symbolic`, and a black box only those given.
    fn bind_keywords<'py>(
        &self,
        function: Any<'py>,
        keywords: Bound<'py, PyDict>,
        numbers: Vec<f64>,
        options: &Bound<'py, PyDict>,
        pole: f64,
        symbolic: Vec<String>,
    ) -> PyResult<Job> {
        let py = function.py();
        let keywords = Some(keywords.unbind());
        let call = Call { function: function.unbind(), args: None, keywords };
        let (numbers, options, symbolic) = (&numbers, Some(options), &symbolic);
        Request { py, recipe: self, call, numbers, weight: None, options, pole, symbolic }
            .finish(None)
    }
}
