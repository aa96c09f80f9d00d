//! Complex numbers at any precision, for a pole off the axis.

use core::ops::{Add, Div, Mul, Sub};

use crate::number::Real;

/// A complex number. Roots and logarithms are taken from below the real axis.
#[derive(Clone, Copy)]
pub struct Complex<R>(pub R, pub R);

impl<R: Real> Complex<R> {
    #[inline(always)]
    pub fn real(value: R) -> Self {
        Self(value, R::zero())
    }

    #[inline(always)]
    pub fn scaled(self, factor: R) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }

    #[inline(always)]
    pub fn size(self) -> R {
        if self.1.is_zero() { self.0.abs() } else { self.hypotenuse() }
    }

    /// Inlined, its division and its root would run for real numbers too.
    #[inline(never)]
    fn hypotenuse(self) -> R {
        let (large, small) = (self.0.abs().max(self.1.abs()), self.0.abs().min(self.1.abs()));
        large * (R::one() + (small / large).powi(2)).sqrt()
    }

    /// The angle below the positive real axis.
    #[inline(always)]
    pub(super) fn dip(self) -> R {
        match (self.1.is_zero(), self.0 < R::zero()) {
            (true, true) => R::half_turn(),
            (true, false) => R::zero(),
            _ => self.1.abs().atan2(self.0),
        }
    }

    pub(super) fn sqrt(self) -> Self {
        let large = (self.size() + self.0.abs()).times(0.5).sqrt();
        let small = self.1.abs() / (large + large);
        if self.0 < R::zero() { Self(small, -large) } else { Self(large, -small) }
    }
}

impl<R: Real> Add for Complex<R> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl<R: Real> Sub for Complex<R> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}

impl<R: Real> Mul for Complex<R> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(self.0 * other.0 - self.1 * other.1, self.0 * other.1 + self.1 * other.0)
    }
}

impl<R: Real> Div for Complex<R> {
    type Output = Self;
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        if other.1.is_zero() {
            return self.scaled(R::one() / other.0);
        }
        let inverse = R::one() / other.size();
        (self * Self(other.0, -other.1).scaled(inverse)).scaled(inverse)
    }
}
