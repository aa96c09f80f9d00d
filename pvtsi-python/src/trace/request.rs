//! From a Python function to a job: its trace if that can be trusted, and else a black box.

use std::sync::Arc;

use pvtsi::formula::Role;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyComplex, PyDict};

use super::operation::Kind;
use super::recipe::Recipe;
use super::recorder::{Operand, Recorder};
use super::tape::{Node, Tape, Traced};
use super::{Any, check};
use crate::callback::{Call, Callback, Reading};
use crate::errors::caught;
use crate::job::{Job, Plan};
use crate::text::required;
use crate::values::{Owned, Scalar};

/// One use of a recipe.
pub struct Request<'a, 'py> {
    pub py: Python<'py>,
    pub recipe: &'a Recipe,
    /// The function, with numbers for all its arguments but the first.
    pub call: Call,
    pub numbers: &'a [f64],
    /// A factor of the integrand that can always be traced.
    pub weight: Option<&'a Any<'py>>,
    /// The values of the parameters that the options mention.
    pub options: Option<&'a Bound<'py, PyDict>>,
    pub pole: f64,
    /// The keywords that are traced as symbols: `t` as the pole, and the rest by name.
    pub symbolic: &'a [String],
}

impl<'py> Request<'_, 'py> {
    /// Records what `integrand` makes of the variable.
    fn record(
        &self,
        integrand: impl FnOnce(&Arc<Recorder>, &Any<'py>) -> PyResult<Any<'py>>,
    ) -> PyResult<Traced<Tape>> {
        let span = self.recipe.has_span.then(|| (self.numbers[0], self.numbers[1]));
        let recorder = Recorder::new(Tape::new(self.numbers), span);
        let run = || {
            let x = recorder.symbol(self.py, |tape| Ok(tape.push(Node::Variable, Kind::Real)))?;
            let mut value = integrand(&recorder, &x)?;
            if let Some(weight) = self.weight {
                value = weight.call1((&x,))?.mul(value)?;
            }
            let operand = recorder.operand(&value)?;
            recorder.record(|tape| {
                let index = operand.ok_or("it returns no plain number")?.node(tape)?;
                Ok(tape.push(Node::Hole(index), tape.kind(index)))
            })
        };
        let outcome = run();
        let mut tape = recorder.close();
        Ok(match (caught(self.py, outcome)?, tape.obstacle.take()) {
            (_, Some(why)) => Err(why),
            (Err(exception), _) => Err(format!("on a symbol it raises {exception}")),
            // NumPy takes an array of objects for real.
            _ if tape.has_arrays && tape.has(Kind::is_complex) => {
                Err("it has both arrays and complex numbers".into())
            }
            _ => Ok(tape),
        })
    }

    fn trace(&self) -> PyResult<Traced<Tape>> {
        self.record(|recorder, x| {
            let Some(given) = self.call.keywords.as_ref().filter(|_| !self.symbolic.is_empty())
            else {
                return self.call.on(x);
            };
            let keywords = given.bind(self.py).copy()?;
            for name in self.symbolic {
                let value = required(&keywords, name)?.extract()?;
                let symbol = recorder.symbol(self.py, |tape| match name.as_str() {
                    "t" => Ok(tape.push(Node::Pole, Kind::Real)),
                    _ => Ok(tape.named(name.clone(), value)),
                });
                keywords.set_item(name, symbol?)?;
            }
            Call { keywords: Some(keywords.unbind()), ..self.call.clone_ref(self.py) }.on(x)
        })
    }

    fn job(&self, plan: Arc<Plan>, tape: Tape) -> PyResult<Job> {
        let is_complex = tape.entries.last().is_some_and(|root| root.kind.is_complex());
        let mut values = tape.values;
        for name in &self.recipe.parameters {
            let given = self.options.map(|options| required(options, name)).transpose()?;
            let Some(number @ Owned::Number(_)) =
                given.map(|given| Owned::read(name, &given, Role::Number)).transpose()?
            else {
                return Err(PyTypeError::new_err(format!("the parameter `{name}` must be real")));
            };
            values.push(number);
        }
        Ok(Job { plan, values, is_complex, untraced: None })
    }

    /// The first time that some code makes a formula, it is traced twice and compared at many
    /// points. From then on one point is compared.
    fn traced(&self) -> PyResult<Traced<Job>> {
        let found = self.trace()?.and_then(|tape| Ok((self.recipe.shape(self.py, &tape)?, tape)));
        let (shape, tape) = match found {
            Ok(found) => found,
            Err(why) => return Ok(Err(why)),
        };
        let function = self.call.function.bind(self.py);
        let code = function.getattr_opt(intern!(self.py, "__code__"))?;
        let code = code.unwrap_or_else(|| function.get_type().into_any());
        let is_new = !shape.knows(&code);
        if is_new {
            match self.trace()? {
                Ok(again) if check::is_repeated(self.py, &tape, &again)? => {}
                _ => return Ok(Err("it changes from one call to the next".into())),
            }
        }
        // NumPy would warn of pieces that are switched off, and of overflows that the rules avoid.
        let is_quiet = is_new || tape.has(|kind| kind == Kind::Test);
        let job = self.job(shape.plan.clone(), tape)?;
        let compare = || self.disagreement(&job, if is_new { usize::MAX } else { 1 });
        if let Some(x) = if is_quiet { quietly(self.py, compare) } else { compare() }? {
            return Ok(Err(format!("its trace and its value differ at x = {x:?}")));
        } else if is_new {
            shape.learn(code);
        }
        Ok(Ok(job))
    }

    /// One of the first `count` points where the job's integrand is not the function's value.
    fn disagreement(&self, job: &Job, count: usize) -> PyResult<Option<f64>> {
        job.watched(|kernel| {
            for x in check::points(kernel.limits(self.pole)).take(count) {
                let mut value = self.call.at(self.py, x)?.complex();
                if let Some(weight) = self.weight {
                    value *= weight.call1((x,))?.extract::<f64>()?;
                }
                if !check::agrees(value, kernel.sample(x, self.pole)) {
                    return Ok(Some(x));
                }
            }
            Ok(None)
        })?
    }

    fn black_box(&self, is_complex: bool) -> PyResult<Job> {
        let tape = self.record(|recorder, x| {
            let Some(Operand::Node(x)) = recorder.operand(x)? else { return Ok(x.clone()) };
            let part = |reading| {
                let callback = Callback { call: self.call.clone_ref(self.py), reading };
                recorder.symbol(self.py, |tape| Ok(tape.opaque(callback, x)))
            };
            if !is_complex {
                return part(Reading::Value);
            }
            let unit = PyComplex::from_doubles(self.py, 0.0, 1.0);
            part(Reading::RealPart)?.add(part(Reading::ImaginaryPart)?.mul(unit)?)
        })?;
        let tape = tape.map_err(PyValueError::new_err)?;
        let shape = self.recipe.shape(self.py, &tape).map_err(PyValueError::new_err)?;
        self.job(shape.plan.clone(), tape)
    }

    /// The function's trace, or else the function as a black box.
    pub fn finish(&self, is_complex: Option<bool>) -> PyResult<Job> {
        if self.numbers.len() + 1 != self.recipe.pieces.len() {
            return Err(PyValueError::new_err("the numbers do not fill the recipe"));
        }
        let why = match self.traced()? {
            Ok(job) => return Ok(job),
            Err(why) => why,
        };
        let mut job = self.black_box(is_complex == Some(true))?;
        if is_complex.is_none() {
            for x in check::points(job.watched(|kernel| kernel.limits(self.pole))?) {
                if let Scalar::Complex(_) = self.call.at(self.py, x)? {
                    job = self.black_box(true)?;
                    break;
                }
            }
        }
        Ok(Job { untraced: Some(why), ..job })
    }
}

/// Does `work` without NumPy's warnings about floats.
fn quietly<T>(py: Python<'_>, work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    let ignore = [("all", "ignore")].into_py_dict(py)?;
    let state = py.import(intern!(py, "numpy"))?.call_method("errstate", (), Some(&ignore))?;
    state.call_method0("__enter__")?;
    let result = work();
    state.call_method1("__exit__", (py.None(), py.None(), py.None()))?;
    result
}
