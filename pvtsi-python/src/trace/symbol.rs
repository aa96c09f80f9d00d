//! The object that stands for a number while a function is traced.
//!
//! Operators and the commonest ufuncs are recorded here, because every call of `quad` pays for
//! them. All else is in the module `pvtsi._rules`, with the methods that end a trace.

use std::sync::Arc;

use pvtsi::formula::Role;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyComplex, PyDict, PyFloat, PyTuple, PyType};

use super::Any;
use super::operation::{Kind, Operation};
use super::recorder::{Recorder, rules};
use super::tape::{Index, Node};
use crate::callback::{Call, Callback, Reading};
use crate::values::Owned;

/// A symbol, or an array of them.
type Outcome = PyResult<Py<PyAny>>;

/// An operator or function of the language, to be called with at least one symbol.
#[pyclass(frozen, module = "pvtsi._native")]
pub struct Primitive(pub Operation);

#[pymethods]
impl Primitive {
    #[new]
    fn new(name: &str) -> PyResult<Self> {
        Operation::find(name).map(Self).ok_or_else(|| PyValueError::new_err(name.to_owned()))
    }

    #[pyo3(signature = (*operands))]
    fn __call__<'py>(&self, operands: &Bound<'py, PyTuple>) -> PyResult<Any<'py>> {
        let operands: Vec<_> = operands.iter().collect();
        match operands.iter().find_map(|operand| operand.cast_exact::<Symbol>().ok()) {
            Some(symbol) if self.0.takes(operands.len()) => {
                symbol.get().recorder.apply(self.0, &Vec::from_iter(&operands))
            }
            _ => Err(PyTypeError::new_err("these are not the operands of this operation")),
        }
    }
}

/// Stands for a number while a function is traced.
#[pyclass(frozen, freelist = 32, module = "pvtsi._native")]
pub struct Symbol {
    pub recorder: Arc<Recorder>,
    pub index: Index,
    pub kind: Kind,
}

fn apply(this: &Bound<'_, Symbol>, operation: Operation, operands: &[&Any<'_>]) -> Outcome {
    this.get().recorder.apply(operation, operands).map(Bound::unbind)
}

#[pymethods]
impl Symbol {
    fn __add__(this: &Bound<'_, Self>, other: &Any<'_>) -> Outcome {
        apply(this, Operation::Add, &[this, other])
    }

    fn __radd__(this: &Bound<'_, Self>, other: &Any<'_>) -> Outcome {
        apply(this, Operation::Add, &[other, this])
    }

    fn __sub__(this: &Bound<'_, Self>, other: &Any<'_>) -> Outcome {
        apply(this, Operation::Subtract, &[this, other])
    }

    fn __rsub__(this: &Bound<'_, Self>, other: &Any<'_>) -> Outcome {
        apply(this, Operation::Subtract, &[other, this])
    }

    fn __mul__(this: &Bound<'_, Self>, other: &Any<'_>) -> Outcome {
        apply(this, Operation::Multiply, &[this, other])
    }

    fn __rmul__(this: &Bound<'_, Self>, other: &Any<'_>) -> Outcome {
        apply(this, Operation::Multiply, &[other, this])
    }

    fn __truediv__(this: &Bound<'_, Self>, other: &Any<'_>) -> Outcome {
        apply(this, Operation::Divide, &[this, other])
    }

    fn __rtruediv__(this: &Bound<'_, Self>, other: &Any<'_>) -> Outcome {
        apply(this, Operation::Divide, &[other, this])
    }

    fn __and__(this: &Bound<'_, Self>, other: &Any<'_>) -> Outcome {
        apply(this, Operation::And, &[this, other])
    }

    fn __rand__(this: &Bound<'_, Self>, other: &Any<'_>) -> Outcome {
        apply(this, Operation::And, &[other, this])
    }

    fn __or__(this: &Bound<'_, Self>, other: &Any<'_>) -> Outcome {
        apply(this, Operation::Or, &[this, other])
    }

    fn __ror__(this: &Bound<'_, Self>, other: &Any<'_>) -> Outcome {
        apply(this, Operation::Or, &[other, this])
    }

    fn __lt__(this: &Bound<'_, Self>, other: &Any<'_>) -> Outcome {
        apply(this, Operation::Less, &[this, other])
    }

    fn __gt__(this: &Bound<'_, Self>, other: &Any<'_>) -> Outcome {
        apply(this, Operation::Less, &[other, this])
    }

    fn __le__(this: &Bound<'_, Self>, other: &Any<'_>) -> Outcome {
        apply(this, Operation::AtMost, &[this, other])
    }

    fn __ge__(this: &Bound<'_, Self>, other: &Any<'_>) -> Outcome {
        apply(this, Operation::AtMost, &[other, this])
    }

    fn __pow__(this: &Bound<'_, Self>, other: &Any<'_>, _modulus: &Any<'_>) -> Outcome {
        apply(this, Operation::Power, &[this, other])
    }

    fn __rpow__(this: &Bound<'_, Self>, other: &Any<'_>, _modulus: &Any<'_>) -> Outcome {
        apply(this, Operation::Power, &[other, this])
    }

    fn __neg__(this: &Bound<'_, Self>) -> Outcome {
        apply(this, Operation::Negative, &[this])
    }

    fn __abs__(this: &Bound<'_, Self>) -> Outcome {
        apply(this, Primitive::new("abs")?.0, &[this])
    }

    /// Makes `isinstance` answer as for the number, so that the function takes the same path.
    #[getter(__class__)]
    fn class<'py>(&self, py: Python<'py>) -> Bound<'py, PyType> {
        match self.kind {
            Kind::Test => py.get_type::<PyBool>(),
            Kind::Real | Kind::Open => py.get_type::<PyFloat>(),
            _ => py.get_type::<PyComplex>(),
        }
    }

    #[pyo3(signature = (ufunc, method, *inputs, **keywords))]
    fn __array_ufunc__(
        this: &Bound<'_, Self>,
        ufunc: &Any<'_>,
        method: &Any<'_>,
        inputs: &Bound<'_, PyTuple>,
        keywords: Option<&Bound<'_, PyDict>>,
    ) -> Outcome {
        static PRIMITIVES: PyOnceLock<Py<PyDict>> = PyOnceLock::new();
        let py = this.py();
        if keywords.is_some() || !method.eq(pyo3::intern!(py, "__call__"))? {
            return this.get().recorder.refuse("it gives a ufunc a keyword, or calls its methods");
        }
        let primitives = PRIMITIVES.import(py, "pvtsi._spellings", "PRIMITIVES")?;
        let Some(primitive) = primitives.get_item(ufunc)? else {
            return rules(py)?.call_method1("ufunc", (this, ufunc, inputs)).map(Bound::unbind);
        };
        let operation = primitive.cast_exact::<Primitive>()?.get().0;
        match inputs.len() {
            1 => apply(this, operation, &[this]),
            _ => apply(this, operation, &[&inputs.get_item(0)?, &inputs.get_item(1)?]),
        }
    }

    /// Ends the trace, for this reason.
    fn _refuse(&self, why: &str) -> PyResult<()> {
        self.recorder.refuse(why)
    }

    /// Notes that symbols are put into an array.
    fn _enter_array(&self) -> PyResult<()> {
        self.recorder.record(|tape| {
            tape.has_arrays = true;
            Ok(())
        })
    }

    /// Whether no value of any parameter makes this complex.
    #[getter]
    fn _is_real(&self) -> bool {
        matches!(self.kind, Kind::Real | Kind::Test)
    }

    /// The limits, if this is the variable itself and they are plain numbers.
    #[getter]
    fn _span(&self) -> PyResult<Option<(f64, f64)>> {
        let node = self.recorder.record(|tape| Ok(tape.entries[self.index as usize].node))?;
        Ok(self.recorder.span.filter(|_| node == Node::Variable))
    }

    /// A symbol for the knots or the samples of a table.
    fn _column<'py>(&self, values: &Any<'py>) -> PyResult<Any<'py>> {
        let column = Owned::read("table", values, Role::Column)?;
        self.recorder.symbol(values.py(), |tape| Ok(tape.value(column)))
    }

    /// A black box of this symbol. `function` maps an array of floats to another.
    fn _through<'py>(&self, function: &Any<'py>) -> PyResult<Any<'py>> {
        let callback = Callback { call: Call::plain(function), reading: Reading::Array };
        self.recorder.symbol(function.py(), |tape| Ok(tape.opaque(callback, self.index)))
    }
}
