//! A formula with a value for each of its parameters.

use std::fmt;
use std::marker::PhantomData;
use std::vec::Vec;

use pvtsi_plan::Table;
use pvtsi_runtime::__private::{Derivative, Interpreter, Samples, Sweeper, estimate, table};
use pvtsi_runtime::{Complex, Error, Estimate};

use super::{Formula, FormulaError, Output, Value, Values};

/// A [`Formula`] with a value for each parameter, ready to be evaluated at any pole `t`.
///
/// Its methods are those of [`Kernel`](crate::Kernel), with the same guarantees. `V` is the type of
/// the integral. It borrows its tables and functions, and is `Send` and `Sync`.
#[derive(Clone)]
#[must_use = "a formula does nothing until it is evaluated"]
pub struct Bound<'a, V = f64> {
    formula: Formula,
    values: Values<'a>,
    tables: Vec<Derivative<Samples<'a, f64, f64>>>,
    stop: Option<&'a (dyn Fn() -> bool + Sync)>,
    output: PhantomData<V>,
}

impl<'a, V: Output> Bound<'a, V> {
    pub(super) fn new(
        formula: &Formula,
        values: &[(&str, Value<'a>)],
    ) -> Result<Self, FormulaError> {
        let values = Values::new(&formula.0.text, &formula.0.parameters, values)?;
        let mut bound = Self {
            formula: formula.clone(),
            values,
            tables: Vec::new(),
            stop: None,
            output: PhantomData,
        };
        bound.read_tables();
        Ok(bound)
    }

    fn read_tables(&mut self) {
        let read = |&Table { interpolation, columns: [xs, ys], derivative }: &Table| Derivative {
            table: table::<f64, _, _>(
                interpolation,
                self.values.columns[xs],
                self.values.columns[ys],
            ),
            order: derivative,
        };
        self.tables = self.formula.0.parameters.tables.iter().map(read).collect();
    }

    #[inline]
    fn interpreter(&self) -> Interpreter<'_> {
        Interpreter {
            script: self.formula.0.script.borrow_dependent(),
            captures: &self.values.numbers,
            functions: &self.values.functions,
            tables: &self.tables,
            stop: self.stop,
        }
    }

    /// Changes one parameter. That of a number allocates nothing.
    ///
    /// # Errors
    ///
    /// If the formula has no such parameter, or the value does not suit its [`Role`](super::Role).
    #[inline]
    pub fn set(&mut self, name: &str, value: impl Into<Value<'a>>) -> Result<(), FormulaError> {
        let value = value.into();
        self.values.assign(&self.formula.0.text, &self.formula.0.parameters, name, value)?;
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

    /// Why the quick first pass leaves the integral at `t` to the full rule, if it does. Not a stable interface.
    #[doc(hidden)]
    #[must_use]
    pub fn reason_for_full_rule(&self, t: f64) -> Option<impl fmt::Debug + use<V>> {
        self.interpreter().reason_for_full_rule(t)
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
