//! A formula with a value for each of its parameters.

use std::marker::PhantomData;
use std::vec::Vec;
use std::{fmt, format, vec};

use pvtsi_plan::Table;
use pvtsi_runtime::__private::{
    Callback, Derivative, Interpreter, Samples, Sweeper, estimate, table,
};
use pvtsi_runtime::{Complex, Error, Estimate};

use super::{Formula, FormulaError, Output, Role, Value};

/// A [`Formula`] with a value for each parameter, ready to be evaluated at any pole `t`.
///
/// Its methods are those of [`Kernel`](crate::Kernel), with the same guarantees. `V` is the type of
/// the integral. It borrows its tables and functions, and is `Send` and `Sync`.
#[derive(Clone)]
#[must_use = "a formula does nothing until it is evaluated"]
pub struct Bound<'a, V = f64> {
    formula: Formula,
    numbers: Vec<f64>,
    functions: Vec<Callback<'a>>,
    columns: Vec<&'a [f64]>,
    tables: Vec<Derivative<Samples<'a, f64, f64>>>,
    stop: Option<&'a (dyn Fn() -> bool + Sync)>,
    output: PhantomData<V>,
}

impl<'a, V: Output> Bound<'a, V> {
    pub(super) fn new(
        formula: &Formula,
        values: &[(&str, Value<'a>)],
    ) -> Result<Self, FormulaError> {
        let (text, parameters) = (&formula.0.text, &formula.0.parameters);
        let mut bound = Self {
            formula: formula.clone(),
            numbers: vec![f64::NAN; parameters.numbers],
            functions: vec![Callback::Single(&|_| f64::NAN); parameters.functions],
            columns: vec![&[]; parameters.columns],
            tables: Vec::new(),
            stop: None,
            output: PhantomData,
        };
        for &(name, value) in values {
            bound.assign(name, value)?;
        }
        for parameter in &parameters.list {
            let (name, role) = (parameter.name(), parameter.role().description());
            let message = match values.iter().filter(|(given, _)| *given == name).count() {
                0 => format!("`{name}` has no value; give it {role}"),
                1 => continue,
                _ => format!("`{name}` is given twice"),
            };
            return Err(FormulaError::new(text, parameter.range.clone(), message));
        }
        bound.read_tables();
        Ok(bound)
    }

    fn assign(&mut self, name: &str, value: Value<'a>) -> Result<(), FormulaError> {
        let (text, parameters) = (&self.formula.0.text, &self.formula.0.parameters);
        let unknown = || FormulaError::new(text, 0..0, parameters.unknown(name));
        let parameter = parameters.find(name).ok_or_else(unknown)?;
        let (index, imaginary) = (parameter.index, parameter.imaginary);
        match (parameter.role(), value) {
            (Role::Number, Value::Number(number)) => self.numbers[index] = number,
            (Role::Complex, Value::Number(re)) => {
                (self.numbers[index], self.numbers[imaginary]) = (re, 0.0);
            }
            (Role::Complex, Value::Complex(Complex { re, im })) => {
                (self.numbers[index], self.numbers[imaginary]) = (re, im);
            }
            (Role::Column, Value::Column(column)) => self.columns[index] = column,
            (Role::Function, Value::Function(f)) => self.functions[index] = Callback::Single(f),
            (Role::Function, Value::Vectorized(f)) => {
                self.functions[index] = Callback::Vectorized(f);
            }
            (role, _) => {
                let remedy = match (role, value.role()) {
                    (Role::Number, Role::Function) => {
                        format!("; to call it, write `{{{name}}}(…)`")
                    }
                    (Role::Number, Role::Complex) => "; name it to `Formula::parse_complex`".into(),
                    _ => "".into(),
                };
                let [wanted, given] = [role, value.role()].map(Role::description);
                let message = format!("`{name}` is {wanted} here, but was given {given}{remedy}");
                return Err(FormulaError::new(text, parameter.range.clone(), message));
            }
        }
        Ok(())
    }

    fn read_tables(&mut self) {
        let read = |&Table { interpolation, columns: [xs, ys], derivative }: &Table| Derivative {
            table: table::<f64, _, _>(interpolation, self.columns[xs], self.columns[ys]),
            order: derivative,
        };
        self.tables = self.formula.0.parameters.tables.iter().map(read).collect();
    }

    #[inline]
    fn interpreter(&self) -> Interpreter<'_> {
        Interpreter {
            script: self.formula.0.script.borrow_dependent(),
            captures: &self.numbers,
            functions: &self.functions,
            tables: &self.tables,
            stop: self.stop,
        }
    }

    /// Changes one parameter. That of a number allocates nothing.
    ///
    /// # Errors
    ///
    /// If the formula has no such parameter, or the value does not suit its [`Role`].
    #[inline]
    pub fn set(&mut self, name: &str, value: impl Into<Value<'a>>) -> Result<(), FormulaError> {
        let value = value.into();
        self.assign(name, value)?;
        if let Value::Column(_) = value {
            self.read_tables();
        }
        Ok(())
    }

    /// Has `stop` asked before each integral, in a sweep too, so that long work can be cut short.
    ///
    /// While it says true, an integral fails at once with [`Error::Unsupported`], or is NaN.
    pub fn stop_when(&mut self, stop: &'a (dyn Fn() -> bool + Sync)) {
        self.stop = Some(stop);
    }

    /// The integral with a bound on its error, as [`Kernel::integrate`](crate::Kernel::integrate).
    ///
    /// # Errors
    ///
    /// If the integral does not exist, or cannot be computed to the tolerance. See [`Error`].
    #[inline]
    pub fn integrate(&self, t: f64) -> Result<Estimate<V, f64>, Error> {
        self.interpreter().integrate(t).map(estimate)
    }

    /// The value of [`integrate`](Self::integrate), or NaN on failure.
    #[inline]
    #[must_use]
    pub fn eval(&self, t: f64) -> V {
        Sweeper::new(self.interpreter()).eval(t)
    }

    /// [`eval`](Self::eval) over a slice, sharing work as [`Kernel::eval_into`](crate::Kernel::eval_into) does.
    ///
    /// # Errors
    ///
    /// If the lengths differ. `values` is then unchanged.
    pub fn eval_into(&self, poles: &[f64], values: &mut [V]) -> Result<(), Error> {
        Sweeper::new(self.interpreter()).eval_into(poles, values)
    }

    /// [`eval_into`](Self::eval_into) on rayon's threads, with the same values.
    ///
    /// # Errors
    ///
    /// If the lengths differ. `values` is then unchanged.
    #[cfg(feature = "rayon")]
    pub fn par_eval_into(&self, poles: &[f64], values: &mut [V]) -> Result<(), Error> {
        Sweeper::new(self.interpreter()).par_eval_into(poles, values)
    }

    /// The integral with a complex pole, as [`Kernel::cauchy`](crate::Kernel::cauchy).
    ///
    /// # Errors
    ///
    /// As [`integrate`](Self::integrate). A formula that mentions `t`, uses `f` or is periodic is
    /// [`Error::Unsupported`].
    #[inline]
    pub fn cauchy(&self, z: Complex<f64>) -> Result<Estimate<Complex<f64>, f64>, Error> {
        self.interpreter().cauchy([z.re, z.im]).map(estimate)
    }

    /// Writes the value of [`cauchy`](Self::cauchy) at each pole to `values`, or NaN where it fails.
    ///
    /// # Errors
    ///
    /// If the lengths differ, or the formula has no `cauchy`. `values` is then unchanged.
    pub fn cauchy_into(
        &self,
        poles: &[Complex<f64>],
        values: &mut [Complex<f64>],
    ) -> Result<(), Error> {
        Sweeper::<f64>::new(self.interpreter()).cauchy_into(poles, values)
    }

    /// `g` or `f` at one point, and a bound on its rounding. Not a stable interface.
    #[doc(hidden)]
    #[must_use]
    pub fn sample(&self, x: f64, t: f64) -> (Complex<f64>, f64) {
        let ([re, im], error) = self.interpreter().written(x, t);
        (Complex::new(re, im), error)
    }

    /// The limits, in the order written. Not a stable interface.
    #[doc(hidden)]
    #[must_use]
    pub fn limits(&self, t: f64) -> [f64; 2] {
        self.interpreter().limits(t).map(|limit| limit.value)
    }

    /// The text of [`Formula::explain`].
    #[must_use]
    pub fn explain(&self) -> &str {
        self.formula.explain()
    }
}

impl<V> fmt::Debug for Bound<'_, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Bound").field(&self.formula.text()).finish_non_exhaustive()
    }
}
