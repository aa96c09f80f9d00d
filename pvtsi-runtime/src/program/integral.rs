//! A result and its tolerance, in the working precision.

use num_complex::Complex;

use crate::number::Real;
use crate::program::Parts;
use crate::program::error::Estimate;

/// The user's `rtol` and `atol`.
#[derive(Clone, Copy, Debug)]
pub struct Tolerance<R> {
    /// The error allowed relative to the value.
    pub relative: R,
    /// The error allowed in any case.
    pub absolute: R,
}

impl<R: Real> Tolerance<R> {
    /// Whether neither part is negative or NaN.
    #[inline(always)]
    pub fn is_valid(self) -> bool {
        self.relative >= R::zero() && self.absolute >= R::zero()
    }

    /// The error allowed for a value of this magnitude.
    #[inline(always)]
    pub fn at(self, magnitude: R) -> R {
        self.absolute.max(self.relative * magnitude)
    }
}

/// An [`Estimate`] in the working precision.
#[derive(Clone, Copy, Debug)]
pub struct Integral<R> {
    /// The value. The second part is zero for a real kernel.
    pub value: Parts<R>,
    /// The bound on its error.
    pub error: R,
    /// The number of evaluations.
    pub evaluations: usize,
}

impl<R: Real> Integral<R> {
    /// The modulus of the value.
    #[inline]
    pub fn magnitude(&self) -> R {
        let [re, im] = self.value.map(R::abs);
        let (large, small) = (re.max(im), re.min(im));
        if small.is_zero() { large } else { large * (R::one() + (small / large).powi(2)).sqrt() }
    }

    /// The estimate as an error keeps it.
    pub fn rounded(&self) -> Estimate<Complex<f64>, f64> {
        let [re, im] = self.value.map(R::to_f64);
        let lost = if R::BITS > 53 { (re.abs() + im.abs()) * f64::EPSILON } else { 0.0 };
        let error = self.error.to_f64() + lost;
        Estimate { value: Complex::new(re, im), error, evaluations: self.evaluations }
    }
}
