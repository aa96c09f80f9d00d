//! The four operations and the square root, with their error bounds.
//!
//! An infinity is exact, or it overflowed and its error is [`Size::LARGEST`]. Any value whose error
//! is infinite is unknown, and so is all that comes of it.

use core::cmp::Ordering;
use core::marker::PhantomData;
use core::ops::{Add, Div, Mul, Neg, Sub};

use super::pair::{Pair, UNDERFLOW};
use super::size::{LIMIT, STRIDE, Size, binade, excess, is_moderate, two_to_the};

/// A number of about 31 digits with a binary exponent up to ±2⁶¹, and a bound on its error.
///
/// `R` is the precision that it stands in for. Comparisons ignore the error.
#[derive(Clone, Copy, Debug)]
pub struct Wide<R> {
    /// Moderate in size; or else zero, infinite or NaN with no low part and no exponent.
    pub(super) mantissa: Pair,
    /// A multiple of [`STRIDE`].
    pub(super) exponent: i64,
    pub(super) error: Size,
    precision: PhantomData<R>,
}

/// The arithmetic is compiled once, for this type, and [`Wide`] of any precision lends it its fields.
pub type Long = Wide<f64>;

impl<R> Wide<R> {
    #[inline(always)]
    pub(super) const fn cast<T>(self) -> Wide<T> {
        let Self { mantissa, exponent, error, .. } = self;
        Wide { mantissa, exponent, error, precision: PhantomData }
    }
}

impl Long {
    pub(super) const ONE: Self = Self::plain(1.0);

    /// An exact number that is moderate, zero, infinite or NaN.
    pub(super) const fn plain(value: f64) -> Self {
        Self { mantissa: Pair::of(value), exponent: 0, error: Size::ZERO, precision: PhantomData }
    }

    #[cfg_attr(feature = "std", inline)]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn new(mantissa: Pair, exponent: i64, error: Size) -> Self {
        let number = Self { mantissa, exponent, error, precision: PhantomData };
        let is_normal = is_moderate(mantissa.high) && exponent.unsigned_abs() <= LIMIT as u64;
        if is_normal { number } else { number.rescaled() }
    }

    #[inline(never)]
    fn rescaled(self) -> Self {
        let Pair { high, low } = self.mantissa;
        if !self.is_ordinary() {
            return Self::plain(high).with_error(self.error);
        }
        let (shift, factor) = excess(high);
        let exponent = self.exponent.saturating_add(shift);
        if exponent.unsigned_abs() > LIMIT as u64 {
            let is_known = self.error.is_finite() || exponent > LIMIT;
            let saturated = Self::saturated(high, exponent > 0);
            return if is_known && exponent > 0 {
                saturated
            } else {
                saturated.widened(self.error)
            };
        }
        let mantissa = self.mantissa.scaled(factor).scaled(factor);
        let is_lossy = low != 0.0 && mantissa.low.abs() < UNDERFLOW;
        let lost = Size::new(if is_lossy { UNDERFLOW } else { 0.0 }, exponent);
        Self { mantissa, exponent, error: self.error + lost, ..self }
    }

    /// What is left of a number too large or too small even for this type.
    pub(super) fn saturated(sign: f64, is_large: bool) -> Self {
        let (size, error) =
            if is_large { (f64::INFINITY, Size::LARGEST) } else { (0.0, Size::SMALLEST) };
        Self::plain(size.copysign(sign)).with_error(error)
    }

    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn of(value: f64) -> Self {
        // For a literal, this test is all that is left.
        if value == 0.0 || value.is_infinite() || is_moderate(value) {
            return Self::plain(value);
        }
        Self::new(Pair::of(value), 0, Size::ZERO)
    }

    /// A pair that is within `relative` times its size of what was meant.
    #[inline(always)]
    pub(super) fn near(value: Pair, relative: f64) -> Self {
        Self::new(value, 0, Size::of(value.high * relative))
    }

    #[inline(always)]
    pub(super) fn high(self) -> f64 {
        self.mantissa.high
    }

    /// Whether this is neither zero, infinite nor NaN.
    #[inline(always)]
    pub(super) fn is_ordinary(self) -> bool {
        self.high() != 0.0 && self.high().is_finite()
    }

    #[inline(always)]
    pub(super) fn size(self) -> Size {
        Size::new(self.high(), self.exponent)
    }

    /// ⌊log₂ |`self`|⌋ of an ordinary number.
    pub(super) fn binade(self) -> i64 {
        self.exponent + binade(self.high())
    }

    #[inline(always)]
    pub(super) fn with_error(self, error: Size) -> Self {
        Self { error, ..self }
    }

    #[inline(always)]
    pub(super) fn widened(self, error: Size) -> Self {
        self.with_error(self.error + error)
    }

    /// Adds an error of `relative` times the size to a finite number.
    #[inline(never)]
    pub(super) fn blurred(self, relative: f64) -> Self {
        if self.is_ordinary() { self.widened(self.size().times(relative)) } else { self }
    }

    /// The value alone.
    #[inline(always)]
    pub(super) fn centre(self) -> Self {
        self.with_error(Size::ZERO)
    }

    /// The error, as an exact number.
    #[inline(never)]
    pub(super) fn radius(self) -> Self {
        Self::new(Pair::of(self.error.mantissa), self.error.exponent, Size::ZERO)
    }

    /// Multiplies by 2^`doublings`.
    #[inline(never)]
    pub(super) fn doubled(self, doublings: i64) -> Self {
        let strides = (doublings + STRIDE / 2) & -STRIDE;
        let factor = two_to_the(doublings - strides);
        let scaled = self.mantissa.scaled(factor);
        let usual = Self::usual(scaled, self.exponent + strides, self.plain_error() * factor);
        if let Some(usual) =
            usual.filter(|_| self.mantissa.low == 0.0 || scaled.low.abs() > UNDERFLOW)
        {
            return usual;
        }
        let error = self.error * Size::new(factor, strides);
        let is_lossy = self.mantissa.low != 0.0 && scaled.low.abs() < UNDERFLOW;
        let lost = Size::new(if is_lossy { UNDERFLOW } else { 0.0 }, self.exponent + strides);
        Self::new(scaled, self.exponent + strides, error + lost)
    }

    /// The value as two floats, which may overflow or underflow.
    #[inline(never)]
    pub(super) fn as_pair(&self) -> Pair {
        if self.exponent == 0 {
            return self.mantissa;
        }
        let factor = two_to_the(self.exponent.clamp(-6 * STRIDE, 6 * STRIDE) / 2);
        self.mantissa.scaled(factor).scaled(factor)
    }

    /// The result `value` of an operation that met an infinity or NaN, or divided by zero.
    #[inline(never)]
    fn limit(value: f64, [a, b]: [Self; 2], is_sure: bool) -> Self {
        let is_exact = |x: Self| x.error.is_zero() || x.is_ordinary();
        let error = if !(is_sure && a.error.is_finite() && b.error.is_finite()) || value.is_nan() {
            Size::INFINITE
        } else if is_exact(a) && is_exact(b) {
            Size::ZERO
        } else if value == 0.0 {
            Size::SMALLEST * (a.size() + a.error)
        } else {
            Size::LARGEST
        };
        Self::plain(value).with_error(error)
    }

    /// Whether a product or a quotient of this and something that overflowed is still huge.
    #[inline(never)]
    fn is_harmless(&self) -> bool {
        self.high().is_infinite() || self.error < self.size() && self.exponent.abs() < LIMIT / 1024
    }

    /// The square root of the value alone.
    pub(super) fn root(self) -> Self {
        if !self.is_ordinary() || self.high() < 0.0 {
            return Self::plain(crate::number::Number::sqrt(self.high()));
        }
        let (root, lost) = self.mantissa.root();
        Self::new(root, 0, Size::of(lost)).doubled(self.exponent / 2)
    }

    /// The error in the units of the mantissa, or NaN if it is far from them. In these units the
    /// usual operation needs only plain floats.
    #[cfg_attr(feature = "std", inline)]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn plain_error(&self) -> f64 {
        match self.error.exponent.wrapping_sub(self.exponent) {
            0 => self.error.mantissa,
            gap if gap.unsigned_abs() == STRIDE as u64 => self.error.mantissa * two_to_the(gap),
            _ if self.error.is_zero() => 0.0,
            _ => f64::NAN,
        }
    }

    /// A result from plain floats, unless it needs rescaling or its error is NaN.
    #[cfg_attr(feature = "std", inline)]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn usual(mantissa: Pair, exponent: i64, error: f64) -> Option<Self> {
        let is_usual = is_moderate(mantissa.high) && exponent.abs() <= LIMIT && !error.is_nan();
        is_usual.then(|| Self {
            mantissa,
            exponent,
            error: Size::new(error, exponent),
            precision: PhantomData,
        })
    }

    #[inline(never)]
    fn plus(&self, other: &Self) -> Self {
        let (sum, lost) = self.mantissa.plus(other.mantissa);
        Self::usual(sum, self.exponent, self.plain_error() + other.plain_error() + lost)
            .filter(|_| self.exponent == other.exponent)
            .unwrap_or_else(|| self.unusual_sum(*other))
    }

    #[inline(never)]
    fn times(&self, other: &Self) -> Self {
        let (product, lost) = self.mantissa.times(other.mantissa);
        let [a, b] = [self.plain_error(), other.plain_error()];
        let error = self.high().abs() * b + (other.high().abs() + b) * a + lost;
        Self::usual(product, self.exponent + other.exponent, error)
            .unwrap_or_else(|| self.unusual_product(*other))
    }

    #[inline(never)]
    fn over(&self, other: &Self) -> Self {
        let (quotient, lost) = self.mantissa.over(other.mantissa);
        let [a, b] = [self.plain_error(), other.plain_error()];
        let least = other.high().abs() - b;
        let error = (a + quotient.high.abs() * b) / least + lost;
        Self::usual(quotient, self.exponent - other.exponent, error)
            .filter(|_| least > 0.0)
            .unwrap_or_else(|| self.unusual_quotient(*other))
    }

    #[inline(never)]
    fn unusual_sum(self, other: Self) -> Self {
        let inherited = self.error + other.error;
        if !(self.is_ordinary() && other.is_ordinary()) {
            let sum = self.high() + other.high();
            return match sum.is_finite() {
                true if self.is_ordinary() => self.with_error(inherited),
                true if other.is_ordinary() => other.with_error(inherited),
                true => Self::plain(sum).with_error(inherited),
                false => Self::limit(sum, [self, other], true),
            };
        }
        let (large, small) =
            if self.exponent < other.exponent { (other, self) } else { (self, other) };
        let (gap, mut addend, mut lost) = (large.exponent - small.exponent, small.mantissa, 0.0);
        if gap > 3 * STRIDE {
            return large.with_error(inherited + small.size());
        } else if gap > 0 {
            addend = addend.scaled(two_to_the(-gap));
            lost = if small.mantissa.low != 0.0 && addend.low.abs() < UNDERFLOW {
                UNDERFLOW
            } else {
                0.0
            };
        }
        let (sum, rounding) = large.mantissa.plus(addend);
        Self::new(sum, large.exponent, inherited + Size::new(rounding + lost, large.exponent))
    }

    #[inline(never)]
    fn unusual_product(self, other: Self) -> Self {
        let product = self.high() * other.high();
        if !product.is_finite() {
            return Self::limit(product, [self, other], self.is_harmless() && other.is_harmless());
        }
        let inherited = self.size() * other.error + (other.size() + other.error) * self.error;
        if product == 0.0 {
            return Self::plain(product).with_error(inherited);
        }
        let ((product, lost), exponent) =
            (self.mantissa.times(other.mantissa), self.exponent + other.exponent);
        Self::new(product, exponent, inherited + Size::new(lost, exponent))
    }

    #[inline(never)]
    fn unusual_quotient(self, other: Self) -> Self {
        if !(self.high().is_finite() && other.is_ordinary()) {
            let is_vanishing = other.high() == 0.0 && other.error.exponent < -LIMIT + LIMIT / 1024;
            let is_sure = other.high().is_infinite()
                || self.is_harmless() && (other.is_harmless() || is_vanishing);
            return Self::limit(self.high() / other.high(), [self, other], is_sure);
        }
        let (quotient, lost) = match self.high() {
            0.0 => (Pair::of(self.high() / other.high()), 0.0),
            _ => self.mantissa.over(other.mantissa),
        };
        let (exponent, doubt) = (self.exponent - other.exponent, other.error / other.size());
        let mut inherited = self.error / other.size() + Size::new(quotient.high, exponent) * doubt;
        if doubt.exponent >= 0 && doubt.mantissa > 1e-12 || doubt.exponent > 0 {
            let left = 1.0 - Self::ONE.with_error(doubt).radius().as_pair().high;
            inherited = if left > 0.0 { inherited.times(1.0 / left) } else { Size::INFINITE };
        }
        Self::new(quotient, exponent, inherited + Size::new(lost, exponent))
    }

    #[inline(never)]
    fn compare(&self, other: &Self) -> Option<Ordering> {
        let parts = |pair: Pair| (pair.high, pair.low);
        if self.exponent == other.exponent || !(self.is_ordinary() && other.is_ordinary()) {
            return parts(self.mantissa).partial_cmp(&parts(other.mantissa));
        }
        // Past two strides the gap decides alone.
        let gap = (self.exponent - other.exponent).clamp(-2 * STRIDE, 2 * STRIDE);
        let factor = two_to_the(gap.abs());
        let [a, b] = if gap > 0 { [factor, 1.0] } else { [1.0, factor] };
        parts(self.mantissa.scaled(a)).partial_cmp(&parts(other.mantissa.scaled(b)))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident: |$a:ident, $b:ident| $body:expr;)*) => {$(
        impl<R> $trait for Wide<R> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let ($a, $b): (Long, Long) = (self.cast(), other.cast());
                $body.cast()
            }
        }
    )*};
}

operators! {
    Add add: |a, b| a.plus(&b);
    Sub sub: |a, b| a.plus(&-b);
    Mul mul: |a, b| a.times(&b);
    Div div: |a, b| a.over(&b);
}

impl<R> Neg for Wide<R> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}

impl<R: Copy> PartialEq for Wide<R> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl<R: Copy> PartialOrd for Wide<R> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Long::compare(&self.cast(), &other.cast())
    }
}
