//! Double-double arithmetic on numbers of moderate size.
//!
//! Each operation can also say what it lost. That is measured from the terms it rounded, so it is
//! zero for an exact result and far below 2⁻¹⁰⁶ for one such as 1/(1 + 10⁻⁵⁰).

use core::ops::{Add, Div, Mul, Neg, Sub};

use crate::number::Number;

/// The largest relative error of one rounding of an `f64`.
pub const ROUNDOFF: f64 = f64::EPSILON / 2.0;
/// More than the underflow of a low part can lose.
pub const UNDERFLOW: f64 = 1e-300;

/// The sum of two floats, of which `high` is the nearest to it.
#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub high: f64,
    pub low: f64,
}

impl Pair {
    pub const ONE: Self = Self::of(1.0);

    pub const fn of(high: f64) -> Self {
        Self { high, low: 0.0 }
    }

    pub const fn ratio(numerator: f64, denominator: f64) -> Self {
        Self::of(numerator).over(Self::of(denominator)).0
    }

    /// The exact sum (Knuth).
    #[cfg_attr(feature = "std", inline)]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub const fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let taken = high - a;
        Self { high, low: (a - (high - taken)) + (b - taken) }
    }

    /// The exact sum, where `a` is the larger or is zero.
    #[inline(always)]
    pub const fn ordered_sum(a: f64, b: f64) -> Self {
        let high = a + b;
        Self { high, low: b - (high - a) }
    }

    /// The exact product (Dekker), which needs no fused multiply-add.
    #[cfg_attr(feature = "std", inline)]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub const fn product(a: f64, b: f64) -> Self {
        const fn halves(x: f64) -> [f64; 2] {
            let spread = x * ((1 << 27) + 1) as f64;
            let head = spread - (spread - x);
            [head, x - head]
        }
        let (high, [a1, a2], [b1, b2]) = (a * b, halves(a), halves(b));
        Self { high, low: ((a1 * b1 - high) + a1 * b2 + a2 * b1) + a2 * b2 }
    }

    /// Multiplies by a power of two.
    #[inline(always)]
    pub const fn scaled(self, factor: f64) -> Self {
        Self { high: self.high * factor, low: self.low * factor }
    }

    /// The sum and what it lost.
    #[cfg_attr(feature = "std", inline)]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub const fn plus(self, other: Self) -> (Self, f64) {
        let (highs, lows) = (Self::sum(self.high, other.high), Self::sum(self.low, other.low));
        let middle = Self::sum(highs.low, lows.high);
        let (top, dust) = (Self::sum(highs.high, middle.high), middle.low + lows.low);
        let rest = Self::sum(top.low, dust);
        (Self::ordered_sum(top.high, rest.high), rest.low.abs() + ROUNDOFF * dust.abs())
    }

    /// The sum, to 2⁻¹⁰⁴ of the larger term.
    #[cfg_attr(feature = "std", inline)]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub const fn plus_roughly(self, other: Self) -> Self {
        let highs = Self::sum(self.high, other.high);
        Self::ordered_sum(highs.high, highs.low + (self.low + other.low))
    }

    /// The product and what it lost.
    #[cfg_attr(feature = "std", inline)]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub const fn times(self, other: Self) -> (Self, f64) {
        let top = Self::product(self.high, other.high);
        let (left, right) = (self.high * other.low, self.low * other.high);
        let rest = top.low + (left + right);
        let lost = ROUNDOFF * (3.0 * (left.abs() + right.abs()) + rest.abs()) + UNDERFLOW;
        let is_exact = self.low == 0.0 && other.low == 0.0;
        (Self::ordered_sum(top.high, rest), if is_exact { 0.0 } else { lost })
    }

    /// The quotient and what it lost.
    #[cfg_attr(feature = "std", inline)]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub const fn over(self, other: Self) -> (Self, f64) {
        let (first, inverse) = (self.high / other.high, 1.0 / other.high);
        let back = Self::product(first, other.high);
        let (left, right) = (((self.high - back.high) - back.low) + self.low, first * other.low);
        let rest = left - right;
        let lost = ROUNDOFF * (left.abs() + right.abs() + 4.0 * rest.abs()) * inverse.abs();
        let is_exact = left == 0.0 && other.low == 0.0;
        (Self::ordered_sum(first, rest * inverse), if is_exact { 0.0 } else { lost + UNDERFLOW })
    }

    /// The square root of a positive number and what it lost.
    pub fn root(self) -> (Self, f64) {
        let first = Number::sqrt(self.high);
        let back = Self::product(first, first);
        let rest = ((self.high - back.high) - back.low) + self.low;
        let step = rest / (first + first);
        let lost = if rest == 0.0 { 0.0 } else { 3.0 * ROUNDOFF * step.abs() + UNDERFLOW };
        (Self::ordered_sum(first, step), lost)
    }
}

impl Neg for Pair {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident: |$a:ident, $b:ident| $body:expr;)*) => {$(
        impl $trait for Pair {
            type Output = Self;
            #[inline(always)]
            fn $method(self, $b: Self) -> Self {
                let $a = self;
                $body.0
            }
        }
    )*};
}

operators! {
    Add add: |a, b| a.plus(b);
    Sub sub: |a, b| a.plus(-b);
    Mul mul: |a, b| a.times(b);
    Div div: |a, b| a.over(b);
}
