//! A magnitude with a wide exponent, which is what an error bound is.

use core::cmp::Ordering;
use core::ops::{Add, Div, Mul};

/// The largest binary exponent. Two of them add up without overflow.
pub const LIMIT: i64 = 1 << 61;
/// Exponents are multiples of this, so that most operands have the same one.
pub const STRIDE: i64 = 256;

/// Two to the power of a number from −1022 to 1023.
#[inline(always)]
pub const fn two_to_the(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// ⌊log₂ |x|⌋ for a normal number.
#[inline(always)]
pub const fn binade(x: f64) -> i64 {
    (x.to_bits() >> 52 & 0x7ff) as i64 - 1023
}

/// Whether a mantissa can stay as it is: products of such, and their roundings, are normal.
#[inline(always)]
pub const fn is_moderate(mantissa: f64) -> bool {
    binade(mantissa).unsigned_abs() <= 140
}

/// The multiple of [`STRIDE`] to take out of a mantissa, and a factor that does so if used twice.
#[inline(always)]
pub const fn excess(mantissa: f64) -> (i64, f64) {
    let shift = (binade(mantissa) + STRIDE / 2) & -STRIDE;
    (shift, two_to_the(-shift / 2))
}

/// `mantissa` · 2^`exponent`, which is not negative and never underflows to zero.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub mantissa: f64,
    pub exponent: i64,
}

impl Size {
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: -2 * LIMIT + STRIDE };
    pub const SMALLEST: Self = Self { mantissa: two_to_the(140), exponent: -LIMIT };
    pub const ONE: Self = Self { mantissa: 1.0, exponent: 0 };
    pub const LARGEST: Self = Self { mantissa: 1.0, exponent: LIMIT };
    pub const INFINITE: Self = Self { mantissa: f64::INFINITY, exponent: 2 * LIMIT - STRIDE };

    /// |`mantissa`| · 2^`exponent`. NaN counts as infinite.
    #[cfg_attr(feature = "std", inline)]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub fn new(mantissa: f64, exponent: i64) -> Self {
        if is_moderate(mantissa) && exponent.unsigned_abs() <= LIMIT as u64 {
            Self { mantissa: mantissa.abs(), exponent }
        } else if mantissa == 0.0 {
            Self::ZERO
        } else {
            Self::rescaled(mantissa, exponent)
        }
    }

    #[inline(never)]
    fn rescaled(mantissa: f64, exponent: i64) -> Self {
        let (shift, factor) = excess(mantissa);
        match exponent.saturating_add(shift) {
            exponent if exponent > LIMIT || !mantissa.is_finite() => Self::INFINITE,
            exponent if exponent < -LIMIT => Self::SMALLEST,
            exponent => Self { mantissa: mantissa.abs() * factor * factor, exponent },
        }
    }

    #[inline(always)]
    pub fn of(value: f64) -> Self {
        Self::new(value, 0)
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    #[inline(always)]
    pub fn is_finite(self) -> bool {
        self.mantissa.is_finite()
    }

    #[inline(always)]
    pub fn times(self, factor: f64) -> Self {
        Self::new(self.mantissa * factor, self.exponent)
    }

    pub fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    pub fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    /// The mantissa for an exponent that is no smaller, or zero if it would be negligible.
    #[inline(always)]
    fn aligned(self, exponent: i64) -> f64 {
        let gap = exponent - self.exponent;
        self.mantissa * if gap > 2 * STRIDE { 0.0 } else { two_to_the(-gap) }
    }
}

impl Add for Size {
    type Output = Self;
    #[cfg_attr(feature = "std", inline)]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn add(self, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        Self::new(self.aligned(exponent) + other.aligned(exponent), exponent)
    }
}

impl Mul for Size {
    type Output = Self;
    /// An exact zero wins over infinity.
    #[cfg_attr(feature = "std", inline)]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn mul(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl Div for Size {
    type Output = Self;
    #[cfg_attr(feature = "std", inline)]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn div(self, other: Self) -> Self {
        if self.is_zero() {
            return self;
        }
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

impl PartialEq for Size {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Size {
    #[cfg_attr(feature = "std", inline)]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let exponent = self.exponent.max(other.exponent);
        self.aligned(exponent).partial_cmp(&other.aligned(exponent))
    }
}
