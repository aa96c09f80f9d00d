//! The interpreter as a sweep sees it.

use core::marker::PhantomData;

use num_complex::Complex;

use super::Interpreter;
use crate::program::error::{Error, Estimate};
use crate::program::{Integral, Parts, Point, Spec, Tolerance, Watch};
use crate::rules::{self, sweep};

/// The type of a formula's value: `f64` or `Complex<f64>`.
pub trait Output: Copy + Send + Sync + sealed::Sealed {}

impl Output for f64 {}
impl Output for Complex<f64> {}

mod sealed {
    use super::{Complex, Parts};

    pub trait Sealed {
        fn from_parts(parts: Parts<f64>) -> Self;
    }

    impl Sealed for f64 {
        #[inline]
        fn from_parts([re, _]: Parts<f64>) -> Self {
            re
        }
    }

    impl Sealed for Complex<f64> {
        #[inline]
        fn from_parts([re, im]: Parts<f64>) -> Self {
            Self::new(re, im)
        }
    }
}

/// Converts a result for the user.
#[inline]
pub fn estimate<V: Output>(
    Integral { value, error, evaluations }: Integral<f64>,
) -> Estimate<V, f64> {
    Estimate { value: V::from_parts(value), error, evaluations }
}

/// An interpreter whose values are of type `V`.
pub struct Sweeper<'a, V>(Interpreter<'a>, PhantomData<V>);

impl<'a, V: Output> Sweeper<'a, V> {
    /// Wraps an interpreter.
    pub fn new(interpreter: Interpreter<'a>) -> Self {
        Self(interpreter, PhantomData)
    }

    /// The bare value, or NaN.
    #[inline]
    pub fn eval(&self, t: f64) -> V {
        V::from_parts(self.0.integrate(t).map_or([f64::NAN; 2], |integral| integral.value))
    }

    /// The bare value at each pole.
    pub fn eval_into(&self, poles: &[f64], values: &mut [V]) -> Result<(), Error> {
        sweep::same_length(poles.len(), values.len())?;
        sweep::eval(self, poles, values);
        Ok(())
    }

    /// The same on rayon's threads.
    #[cfg(feature = "rayon")]
    pub fn par_eval_into(&self, poles: &[f64], values: &mut [V]) -> Result<(), Error> {
        sweep::same_length(poles.len(), values.len())?;
        sweep::par_eval(self, poles, values);
        Ok(())
    }

    /// The bare value at each complex pole.
    pub fn cauchy_into(
        &self,
        poles: &[Complex<f64>],
        values: &mut [Complex<f64>],
    ) -> Result<(), Error> {
        sweep::same_length(poles.len(), values.len())?;
        rules::check_cauchy(&self.0.script.spec)?;
        sweep::cauchy(self, poles, values);
        Ok(())
    }
}

impl<V: Output> sweep::Subject for Sweeper<'_, V> {
    type Real = f64;
    type Float = f64;
    type Value = V;

    const MAY_FIT_EVAL: bool = true;
    const MAY_FIT_CAUCHY: bool = true;
    const MAY_SUM_TABLES: bool = true;

    fn spec(&self) -> &Spec {
        &self.0.script.spec
    }
    fn watch(&self) -> Option<&Watch<'_>> {
        self.0.script.layout.watch
    }
    fn value(parts: Parts<f64>) -> V {
        V::from_parts(parts)
    }
    fn captures(&self) -> &[f64] {
        self.0.captures
    }
    fn is_sound(&self) -> bool {
        self.0.check(0.0).is_ok()
    }
    fn tolerance(&self) -> Option<Tolerance<f64>> {
        self.0.tolerance(0.0)
    }
    fn point(&self, t: f64, index: usize) -> Point<f64> {
        if index < 2 { self.0.limits(t)[index] } else { self.0.point(t, index - 2) }
    }
    fn call(&self, function: u16, x: f64) -> f64 {
        self.0.call(function, x)
    }
    fn integrate(&self, t: f64) -> Option<Integral<f64>> {
        self.0.integrate(t).ok()
    }
    fn cauchy(&self, pole: Parts<f64>) -> Option<Integral<f64>> {
        self.0.cauchy(pole).ok()
    }
    fn problem(&self, t: f64) -> Option<rules::panels::Problem<'_, f64>> {
        self.0.check(t).ok().map(|()| self.0.problem(t, None))
    }
    fn eval_each(&self, poles: &[f64], values: &mut [V]) {
        poles.iter().zip(values).for_each(|(&t, value)| *value = self.eval(t));
    }
}
