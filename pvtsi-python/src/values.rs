//! Python's numbers, arrays and functions, as the values of a formula's parameters.

use numpy::{
    AllowTypeChange, PyArrayLikeDyn, PyArrayMethods, PyUntypedArray, PyUntypedArrayMethods,
};
use pvtsi::Complex;
use pvtsi::formula::{Role, Value};
use pyo3::exceptions::PyTypeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyComplex, PyFloat, PyInt};

use crate::callback::{Call, Callback, Reading};
use crate::watch::Watch;

/// A number, which is complex if its type is.
#[derive(Clone, Copy)]
pub enum Scalar {
    Real(f64),
    Complex(Complex<f64>),
}

impl Scalar {
    /// Reads a `float`, an `int` or a `complex`.
    pub fn builtin(object: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        Ok(if let Ok(float) = object.cast::<PyFloat>() {
            Some(Self::Real(float.value()))
        } else if object.is_instance_of::<PyInt>() {
            Some(Self::Real(object.extract()?))
        } else if object.is_instance_of::<PyComplex>() {
            Some(Self::Complex(object.extract()?))
        } else {
            None
        })
    }

    /// Reads anything that is one number, and never drops an imaginary part.
    pub fn read(object: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        let py = object.py();
        if let Some(scalar) = Self::builtin(object)? {
            return Ok(Some(scalar));
        }
        if object.cast::<PyUntypedArray>().is_ok_and(|array| array.len() != 1) {
            return Ok(None);
        }
        if let Some(item) = object.getattr_opt(intern!(py, "item"))?
            && let Some(scalar) = Self::builtin(&item.call0()?)?
        {
            return Ok(Some(scalar));
        }
        match object.extract::<Complex<f64>>() {
            Ok(value) if value.im == 0.0 => Ok(Some(Self::Real(value.re))),
            Ok(value) => Ok(Some(Self::Complex(value))),
            Err(error) if error.is_instance_of::<PyTypeError>(py) => Ok(None),
            Err(error) => Err(error),
        }
    }

    pub fn complex(self) -> Complex<f64> {
        match self {
            Self::Real(value) => value.into(),
            Self::Complex(value) => value,
        }
    }
}

/// A parameter's value. A table is copied, since other threads run while it is read.
pub enum Owned {
    Number(f64),
    Complex(Complex<f64>),
    Column(Vec<f64>),
    Function(Callback),
}

impl Owned {
    /// Reads the value of the parameter `name`.
    pub fn read(name: &str, object: &Bound<'_, PyAny>, role: Role) -> PyResult<Self> {
        let (value, due) = match role {
            Role::Column => (column(object)?.map(Self::Column), "a 1-D array of real numbers"),
            Role::Function => {
                let callback = Callback { call: Call::plain(object), reading: Reading::Value };
                (object.is_callable().then_some(Self::Function(callback)), "a function")
            }
            _ => (Scalar::read(object)?.map(Self::from), "a number"),
        };
        value.ok_or_else(|| {
            let mut message = format!("the parameter `{name}` must be {due}, not {object:?}");
            if role == Role::Number && object.is_callable() {
                message += &format!("; to call it from text, write `{{{name}}}(…)`");
            }
            PyTypeError::new_err(message)
        })
    }

    pub fn is_function(&self) -> bool {
        matches!(self, Self::Function(_))
    }

    /// The value as Python has it.
    pub fn export<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        use pyo3::IntoPyObjectExt;
        match self {
            Self::Number(value) => value.into_bound_py_any(py),
            Self::Complex(value) => value.into_bound_py_any(py),
            Self::Column(values) => numpy::PyArray1::from_slice(py, values).into_bound_py_any(py),
            Self::Function(callback) => Ok(callback.call.function.bind(py).clone()),
        }
    }
}

impl From<Scalar> for Owned {
    fn from(scalar: Scalar) -> Self {
        match scalar {
            Scalar::Real(value) => Self::Number(value),
            Scalar::Complex(value) => Self::Complex(value),
        }
    }
}

fn column(object: &Bound<'_, PyAny>) -> PyResult<Option<Vec<f64>>> {
    let numpy = object.py().import("numpy")?;
    let is_masked = numpy.getattr("ma")?.call_method1("is_masked", (object,))?.is_truthy()?;
    if is_masked || numpy.call_method1("iscomplexobj", (object,))?.is_truthy()? {
        return Ok(None);
    }
    let array = object.extract::<PyArrayLikeDyn<f64, AllowTypeChange>>().ok();
    let copy = |array: PyArrayLikeDyn<f64, _>| {
        array.to_vec().unwrap_or_else(|_| array.as_array().iter().copied().collect())
    };
    Ok(array.filter(|array| array.ndim() == 1).map(copy))
}

/// Lends named values to `borrower`, in the form that a formula binds.
/// The exceptions of functions go to `watch`.
pub fn lend<'v, R>(
    values: impl Iterator<Item = (&'v str, &'v Owned)> + Clone,
    watch: &Watch,
    borrower: impl FnOnce(&[(&str, Value<'_>)]) -> R,
) -> R {
    let functions: Vec<_> = values
        .clone()
        .filter_map(|(name, value)| match value {
            Owned::Function(callback) => {
                Some((name, move |points: &mut [f64]| callback.apply(points, watch)))
            }
            _ => None,
        })
        .collect();
    let mut lent = Vec::with_capacity(values.size_hint().0);
    lent.extend(values.filter_map(|(name, value)| match value {
        Owned::Number(value) => Some((name, Value::Number(*value))),
        Owned::Complex(value) => Some((name, Value::Complex(*value))),
        Owned::Column(values) => Some((name, Value::Column(values))),
        Owned::Function(_) => None,
    }));
    lent.extend(functions.iter().map(|(name, function)| (*name, Value::Vectorized(function))));
    borrower(&lent)
}
