//! Python functions as black boxes.

use numpy::{PyArray1, PyReadonlyArray1};
use pvtsi::Complex;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyTuple};

use crate::values::Scalar;
use crate::watch::Watch;

/// A function, with the arguments that follow its first.
pub struct Call {
    pub function: Py<PyAny>,
    pub args: Option<Py<PyTuple>>,
    pub keywords: Option<Py<PyDict>>,
}

impl Call {
    pub fn plain(function: &Bound<'_, PyAny>) -> Self {
        Self { function: function.clone().unbind(), args: None, keywords: None }
    }

    pub fn clone_ref(&self, py: Python<'_>) -> Self {
        Self {
            function: self.function.clone_ref(py),
            args: self.args.as_ref().map(|args| args.clone_ref(py)),
            keywords: self.keywords.as_ref().map(|keywords| keywords.clone_ref(py)),
        }
    }

    pub fn on<'py>(&self, first: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let py = first.py();
        let (function, keywords) =
            (self.function.bind(py), self.keywords.as_ref().map(|keywords| keywords.bind(py)));
        match self.args.as_ref().map(|args| args.bind(py)) {
            Some(args) if args.len() == 1 => {
                function.call((first, args.get_borrowed_item(0)?), keywords)
            }
            Some(args) if !args.is_empty() => {
                let all: Vec<_> = std::iter::once(first.clone()).chain(args).collect();
                function.call(PyTuple::new(py, all)?, keywords)
            }
            _ => function.call((first,), keywords),
        }
    }

    pub fn at(&self, py: Python<'_>, x: f64) -> PyResult<Scalar> {
        let value = self.on(&PyFloat::new(py, x))?;
        Scalar::read(&value)?.ok_or_else(|| {
            PyTypeError::new_err(format!(
                "the function must return one number, but at x = {x:?} it returned {value:?}"
            ))
        })
    }
}

/// What is taken from a function.
#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    /// Its value at each point, which must be real.
    Value,
    RealPart,
    ImaginaryPart,
    /// Its real values on an array of points.
    Array,
}

/// A function that a formula calls.
pub struct Callback {
    pub call: Call,
    pub reading: Reading,
}

impl Callback {
    /// Replaces points by values. After an exception, which `watch` keeps, they are all NaN.
    pub fn apply(&self, points: &mut [f64], watch: &Watch) {
        if !watch.is_stopped()
            && let Err(error) = Python::attach(|py| self.try_apply(py, points))
        {
            watch.fail(error);
        }
        if watch.is_stopped() {
            points.fill(f64::NAN);
        }
    }

    fn try_apply(&self, py: Python<'_>, points: &mut [f64]) -> PyResult<()> {
        // A function written in C never looks for signals itself.
        py.check_signals()?;
        if self.reading == Reading::Array {
            let values = self.call.on(&PyArray1::from_slice(py, points))?;
            let values = values.extract::<PyReadonlyArray1<f64>>()?;
            if values.as_array().len() != points.len() {
                return Err(PyValueError::new_err("a ufunc must return one value for each point"));
            }
            points.iter_mut().zip(values.as_array()).for_each(|(point, value)| *point = *value);
            return Ok(());
        }
        for point in points {
            *point = self.at(py, *point)?;
        }
        Ok(())
    }

    fn at(&self, py: Python<'_>, x: f64) -> PyResult<f64> {
        match (self.reading, self.call.at(py, x)?) {
            (Reading::Value, Scalar::Complex(Complex { re, im })) => {
                Err(PyTypeError::new_err(format!(
                    "the function returned ({re:?}{im:+?}j) at x = {x:?}, where a real number is \
                     due; `quad` needs `complex_func=True`, and a kernel needs a function that \
                     is complex throughout and is its `g` or `f`"
                )))
            }
            (Reading::ImaginaryPart, value) => Ok(value.complex().im),
            (_, value) => Ok(value.complex().re),
        }
    }
}
