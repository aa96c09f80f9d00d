//! The value that the macro returns.

use core::fmt;

use num_complex::Complex;

use crate::number::Real;
use crate::program::error::{Error, Estimate};
use crate::program::{Integral, Program};
use crate::rules::sweep::{self, same_length};
use crate::rules::{self, paper};

/// Names a compiled integrand in signatures, as in `-> Kernel<impl Integrand>`.
///
/// `T` is the type of the pole `t`, and `V` the type of the integral. A complex kernel is a
/// `Kernel<impl Integrand<f64, Complex<f64>>>`. Only the macro implements this trait.
pub trait Integrand<T = f64, V = T>: Program<Float = T, Value = V> {}

impl<P: Program> Integrand<P::Float, P::Value> for P {}

/// A compiled integral, ready to be evaluated at any pole `t`.
///
/// It holds only its captures, and borrows its tables. It is `Copy`, `Send` and `Sync` whenever the
/// Rust functions that it calls are, and at `f32` and `f64` no method allocates, except
/// [`eval_into`](Self::eval_into) on a long table with the feature `std`.
///
/// In the signatures below, `I::Float` is `f64`, `f32` or `rug::Float`, as `precision` says.
/// `I::Value` is the same, or the `Complex` of it if the integrand has `i` or a Hankel function.
#[derive(Clone, Copy)]
#[must_use = "a kernel does nothing until it is evaluated"]
pub struct Kernel<I>(I);

/// Wraps a compiled integrand.
#[inline(always)]
pub fn kernel<P: Program>(program: P) -> Kernel<P> {
    Kernel(program)
}

impl<I: Program> Kernel<I> {
    /// The integral with a bound on its error, refined until it meets `rtol` and `atol` or, with
    /// neither, until only rounding is left.
    ///
    /// A `t` outside the interval gives the ordinary integral, and so does a `t` on an end.
    ///
    /// # Errors
    ///
    /// If the integral does not exist, or cannot be computed to the tolerance. See [`Error`].
    #[inline]
    pub fn integrate(&self, t: I::Float) -> Result<Estimate<I::Value, I::Float>, Error> {
        let integral = rules::integrate(&self.0, I::Real::import(&t))?;
        let (value, error) = (I::value(integral.value), integral.error.export());
        Ok(Estimate { value, error, evaluations: integral.evaluations })
    }

    /// The bare value, or NaN on failure.
    ///
    /// With the option `n` this is a fixed rule with no error control. Without it, or with
    /// `hadamard` or a table but no `s`, it is the value of [`integrate`](Self::integrate).
    #[inline]
    #[must_use]
    pub fn eval(&self, t: I::Float) -> I::Value {
        I::value(self.0.eval(I::Real::import(&t)))
    }

    /// Writes [`eval`](Self::eval) of each pole to `values`, sharing work among them.
    ///
    /// Without the option `n`, a long sweep fits the integral as a function of `t`. Each value then
    /// has the accuracy of [`integrate`](Self::integrate), but its last digits may differ.
    ///
    /// With `std`, many poles on a table of 16 knots or more take time about linear in both, if
    /// the table is only multiplied by a function of x, one of `t`, and perhaps 1/(x + t). That takes
    /// about 100 bytes of heap a knot.
    ///
    /// # Errors
    ///
    /// If the lengths differ. `values` is then unchanged.
    #[inline]
    pub fn eval_into(&self, poles: &[I::Float], values: &mut [I::Value]) -> Result<(), Error> {
        same_length(poles.len(), values.len())?;
        sweep::eval(&self.0, poles, values);
        Ok(())
    }

    /// [`eval_into`](Self::eval_into) on rayon's threads, with the same values.
    ///
    /// # Errors
    ///
    /// If the lengths differ. `values` is then unchanged.
    #[cfg(feature = "rayon")]
    pub fn par_eval_into(&self, poles: &[I::Float], values: &mut [I::Value]) -> Result<(), Error>
    where
        I: Sync,
    {
        same_length(poles.len(), values.len())?;
        sweep::par_eval(&self.0, poles, values);
        Ok(())
    }

    /// ∫ g(x)/(x − z)ᵐ dx for a complex z, however near the axis, with a bound on its error.
    ///
    /// On the interval, an imaginary part of `0.0` gives the limit from above and `-0.0` that from
    /// below: the finite part ± iπ g⁽ᵐ⁻¹⁾(t)/(m − 1)!.
    ///
    /// # Errors
    ///
    /// As [`integrate`](Self::integrate). A kernel that mentions `t`, uses `f` or is periodic is
    /// [`Error::Unsupported`].
    #[inline]
    pub fn cauchy(
        &self,
        z: Complex<I::Float>,
    ) -> Result<Estimate<Complex<I::Float>, I::Float>, Error> {
        let Integral { value: [re, im], error, evaluations } =
            rules::cauchy(&self.0, [&z.re, &z.im].map(I::Real::import))?;
        Ok(Estimate {
            value: Complex::new(re.export(), im.export()),
            error: error.export(),
            evaluations,
        })
    }

    /// Writes the value of [`cauchy`](Self::cauchy) at each pole to `values`, or NaN where it fails.
    ///
    /// Consecutive poles with the same imaginary part share work, as in [`eval_into`](Self::eval_into).
    ///
    /// # Errors
    ///
    /// If the lengths differ, or the kernel has no `cauchy`. `values` is then unchanged.
    #[inline]
    pub fn cauchy_into(
        &self,
        poles: &[Complex<I::Float>],
        values: &mut [Complex<I::Float>],
    ) -> Result<(), Error> {
        same_length(poles.len(), values.len())?;
        rules::check_cauchy(&I::SPEC)?;
        sweep::cauchy(&self.0, poles, values);
        Ok(())
    }

    /// Sidi's rule T⁽ˢ⁾ with step 1/`n`, for this kernel's m and ψ. It has no error control.
    ///
    /// # Errors
    ///
    /// If `s` exceeds ⌊(m + 2)/2⌋, if `n` is not in 1 to 65,536, if the rule needs derivatives
    /// that the integrand does not have, if the kernel has `hadamard`, or if the sum is not finite.
    pub fn rule(&self, t: I::Float, s: usize, n: usize) -> Result<I::Value, Error> {
        paper::rule(&self.0, I::Real::import(&t), s, n).map(I::value)
    }

    /// The τ in [0, 1] that the transformation ψ takes to `t`.
    ///
    /// # Errors
    ///
    /// If `t` is outside the interval, or the interval is infinite.
    pub fn tau(&self, t: I::Float) -> Result<I::Float, Error> {
        paper::tau(&self.0, I::Real::import(&t)).map(Real::export)
    }

    /// The array G(τ), G′(τ), …, G⁽ᵐ⁾(τ), where G(ξ) is (ξ − τ)ᵐ times the transformed integrand.
    ///
    /// # Errors
    ///
    /// If `t` is not inside a finite interval, or the integrand has no derivatives there.
    pub fn derivatives(&self, t: I::Float) -> Result<I::Derivatives, Error> {
        use crate::program::Array;

        let series = paper::derivatives(&self.0, I::Real::import(&t))?;
        Ok(I::Derivatives::build(|i| I::value(series[i])))
    }

    /// The integrand as parsed, ψ, the rules, the closed forms of G⁽ⁱ⁾(τ), and operation counts.
    ///
    /// The text is for people, and its layout may change.
    #[must_use]
    pub fn explain(&self) -> &'static str {
        I::EXPLANATION
    }
}

impl<I: Program> fmt::Debug for Kernel<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Kernel({})", I::EXPLANATION.lines().next().unwrap_or_default())
    }
}

/// The compiled integrand of a kernel, for tests of the single-lane fallback.
pub fn program<P>(kernel: &Kernel<P>) -> &P {
    &kernel.0
}
