//! Writing Python's objects to a tape, during one call of a function.

use std::sync::{Arc, Mutex};

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBool, PyTuple};

use super::Any;
use super::operation::Operation;
use super::symbol::{Primitive, Symbol};
use super::tape::{Index, Tape, Traced};
use crate::values::Scalar;
use crate::watch::locked;

/// One call of a function on symbols.
pub struct Recorder {
    /// `None` once the call is over.
    tape: Mutex<Option<Tape>>,
    /// The limits of the variable, if they are plain numbers.
    pub span: Option<(f64, f64)>,
}

impl Recorder {
    pub fn new(tape: Tape, span: Option<(f64, f64)>) -> Arc<Self> {
        Arc::new(Self { tape: Mutex::new(Some(tape)), span })
    }

    pub fn close(&self) -> Tape {
        locked(&self.tape).take().unwrap_or_default()
    }

    /// Writes to the tape. A failure stays on it, so that the function cannot hide it by `except`.
    pub fn record<T>(&self, step: impl FnOnce(&mut Tape) -> Traced<T>) -> PyResult<T> {
        let outcome = match locked(&self.tape).as_mut() {
            Some(tape) => step(tape).inspect_err(|why| {
                tape.obstacle.get_or_insert_with(|| why.clone());
            }),
            None => Err("it kept a symbol from an earlier call".into()),
        };
        outcome
            .map_err(|why| PyTypeError::new_err(format!("pvtsi cannot trace this function: {why}")))
    }

    pub fn refuse<T>(&self, why: &str) -> PyResult<T> {
        self.record(|_| Err(why.into()))
    }

    /// A symbol for the node that `step` writes.
    pub fn symbol<'py>(
        self: &Arc<Self>,
        py: Python<'py>,
        step: impl FnOnce(&mut Tape) -> Traced,
    ) -> PyResult<Any<'py>> {
        let (index, kind) =
            self.record(|tape| step(tape).map(|index| (index, tape.kind(index))))?;
        Ok(Bound::new(py, Symbol { recorder: self.clone(), index, kind })?.into_any())
    }

    /// Reads a symbol of this trace, or one of Python's own numbers.
    pub fn operand(self: &Arc<Self>, object: &Any<'_>) -> PyResult<Option<Operand>> {
        if let Ok(symbol) = object.cast_exact::<Symbol>() {
            let symbol = symbol.get();
            if !Arc::ptr_eq(self, &symbol.recorder) {
                let why = "it mixes the variables of two integrals, or of two calls";
                return symbol.recorder.refuse(why).or_else(|_| self.refuse(why));
            }
            Ok(Some(Operand::Node(symbol.index)))
        } else if let Ok(truth) = object.cast_exact::<PyBool>() {
            Ok(Some(Operand::Truth(truth.is_true())))
        } else {
            Ok(Scalar::builtin(object)?.map(Operand::Number))
        }
    }

    /// Records an operation.
    pub fn apply<'py>(
        self: &Arc<Self>,
        operation: Operation,
        objects: &[&Any<'py>],
    ) -> PyResult<Any<'py>> {
        let py = objects[0].py();
        let mut operands = [Operand::Node(0); 3];
        for (operand, object) in operands.iter_mut().zip(objects) {
            let Some(known) = self.operand(object)? else {
                let objects = PyTuple::new(py, objects)?;
                return rules(py)?.call_method1("elementwise", (Primitive(operation), objects));
            };
            *operand = known;
        }
        self.symbol(py, |tape| match (operation, operands) {
            (Operation::Power, [base, Operand::Number(Scalar::Real(exponent)), _]) => {
                base.node(tape).and_then(|base| tape.power(base, exponent))
            }
            _ => {
                let mut nodes = [0; 3];
                for (node, operand) in nodes.iter_mut().zip(&operands[..objects.len()]) {
                    *node = operand.node(tape)?;
                }
                tape.apply(operation, &nodes[..objects.len()])
            }
        })
    }
}

#[derive(Clone, Copy)]
pub enum Operand {
    Node(Index),
    Number(Scalar),
    Truth(bool),
}

impl Operand {
    pub fn node(self, tape: &mut Tape) -> Traced {
        match self {
            Self::Node(index) => Ok(index),
            Self::Number(scalar) => tape.scalar(scalar),
            Self::Truth(holds) => Ok(tape.truth(holds)),
        }
    }
}

/// The module that knows all that is not recorded here.
pub fn rules(py: Python<'_>) -> PyResult<&Bound<'_, PyModule>> {
    static RULES: PyOnceLock<Py<PyModule>> = PyOnceLock::new();
    Ok(RULES.get_or_try_init(py, || py.import("pvtsi._rules").map(Bound::unbind))?.bind(py))
}
