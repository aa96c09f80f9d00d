//! The numbers that series are summed in.

use crate::number::{Real, Scalar};

/// A number that a series can be summed in: a plain float, or one with a wide exponent.
pub trait Ordered: Scalar + PartialOrd {
    /// The bits that a result should have.
    const PRECISION: u32;
    /// The relative size of a term that no longer counts.
    fn negligible() -> Self;
    /// Euler's constant γ.
    fn euler() -> Self;
    /// An integer.
    fn whole(value: i32) -> Self;
    /// The value, well enough to choose a method by.
    fn rough(self) -> f64;
    /// See [`Real::scaled_bessel_k`].
    fn own_bessel_k(self) -> Option<[Self; 2]> {
        None
    }
}

impl<R: Real> Ordered for R {
    const PRECISION: u32 = R::BITS;
    #[inline(always)]
    fn negligible() -> Self {
        R::roundoff().times(0.5)
    }
    #[inline(always)]
    fn euler() -> Self {
        R::euler_gamma()
    }
    #[inline(always)]
    fn whole(value: i32) -> Self {
        let size = R::count(value.unsigned_abs() as usize);
        if value < 0 { -size } else { size }
    }
    #[inline(always)]
    fn rough(self) -> f64 {
        self.to_f64()
    }
    #[inline(always)]
    fn own_bessel_k(self) -> Option<[Self; 2]> {
        self.scaled_bessel_k()
    }
}

/// A value, and the total size of the terms that it was added up from, which sets its rounding.
#[derive(Clone, Copy)]
pub struct Sum<S> {
    pub value: S,
    pub size: S,
}

impl<S: Ordered> Sum<S> {
    pub(super) fn of(value: S) -> Self {
        Self { value, size: value.abs() }
    }

    pub(super) fn plus(self, term: S) -> Self {
        Self { value: self.value + term, size: self.size + term.abs() }
    }
}
