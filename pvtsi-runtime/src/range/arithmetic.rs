//! Sums, products and powers of ranges.

use core::ops::{Add, Div, Mul, Neg, Sub};

use super::{LOG_POWER, Range, crest, fact, halves, larger, number, product, rough, smaller};
use crate::number::{Endpoint, Number, Real};
use crate::stack::{IS_SMALL, apart, operation};

/// An exponential that sweeps this many factors of e counts as one unit of sharpness.
pub const FOLDS_PER_UNIT: f32 = 5.0;
/// A higher power than this can be sharp by itself.
pub const MILD_POWER: f32 = 8.0;

impl<E: Endpoint> Range<E> {
    /// A result with what it inherits from two arguments, and nothing hidden yet.
    #[inline(always)]
    fn joined(&self, other: &Self, low: E, high: E) -> Self {
        Self {
            low,
            high,
            hidden: number(0.0),
            sharpness: larger(self.sharpness, other.sharpness),
            spread: f32::INFINITY,
            facts: (self.facts | other.facts) & !fact::CRITICAL,
            culprit: self.culprit.or(other.culprit),
            ..*self
        }
    }

    /// Whether `sharpness` has counted part of either's spread.
    #[inline(always)]
    fn either_is_counted(&self, other: &Self) -> bool {
        smaller(self.spread, other.spread) < f32::INFINITY
    }

    /// Gives the two the same factor sᵖ ℓᵏ: that of the one which is larger near the end. That one comes first.
    #[inline(never)]
    fn align(&mut self, other: &mut Self) {
        if self.is_zero() || other.is_zero() {
            let (zero, rest) = if self.is_zero() { (self, other) } else { (other, self) };
            (zero.power, zero.logs) = (rest.power, rest.logs);
            return;
        }
        let excess = other.power - self.power;
        let excess = if apart!(|| halves(excess)) == Some(0) { Real::zero() } else { excess };
        if !(excess > Real::zero() || (excess.is_zero() && other.logs <= self.logs)) {
            apart!(|| core::mem::swap(self, other));
        }
        (other.power, other.logs) = (excess.abs(), other.logs - self.logs);
        if !other.is_flat() {
            other.absorb_factor();
        }
        (other.power, other.logs) = (self.power, self.logs);
        // Once an exponential has overtaken the other term for good, their sum has no edge ahead.
        if (self.hides() || other.hides()) && apart!(|| other.largest() <= self.smallest()) {
            other.spread = 1.0;
        } else {
            self.spread = f32::INFINITY;
        }
    }

    /// The range of a value that is one or the other.
    #[inline(never)]
    pub(super) fn hull(self, other: Self) -> Self {
        let [mut a, mut b] = [self, other];
        a.align(&mut b);
        let mut hull = a.joined(&b, smaller(a.low, b.low), larger(a.high, b.high));
        hull.hide(a.hidden, a.hidden_power);
        hull.hide(b.hidden, b.hidden_power);
        hull
    }

    /// Adds to `product` what this factor hides, times the other factor.
    #[inline(never)]
    fn carry_hidden(&self, other: &Self, result: &mut Self) {
        let (mut size, mut power) = (other.largest(), other.power.to_f32());
        if other.logs > 0.0 {
            size = size * number(crest(LOG_POWER * other.logs, other.logs).into());
            power -= LOG_POWER * other.logs;
        }
        if self.hides() && !other.is_zero() {
            result.hide(larger(self.hidden * size, E::least()), self.hidden_power + power);
        }
    }

    #[inline(never)]
    pub(super) fn reciprocal(self) -> Self {
        if self.has(fact::OPAQUE) {
            return self.placeholder();
        }
        if self.straddles_zero() {
            return self.unbounded().with(self.blame());
        }
        let bounds = self.magnitude().ends(|size| number::<E>(1.0) / size.abs());
        let mut size = self.mapped_singular(bounds, (-self.power, -self.logs));
        size.spread = self.spread;
        if self.hidden >= self.largest() {
            // All of the divisor was hidden, so all of this is.
            (size.hidden, size.hidden_power) = (size.high, size.power.to_f32());
        }
        if self.low < number(0.0) { -size } else { size }
    }

    /// How much a high power sharpens its base: as an exponential of its logarithm would.
    #[inline(never)]
    fn power_sharpening(&self, exponent: f32) -> f32 {
        if exponent <= MILD_POWER {
            1.0
        } else {
            exponent * smaller(1.0, rough(self.width() / self.smallest())) / FOLDS_PER_UNIT
        }
    }

    /// The base of a power, widened by its own rounding if the exponent magnifies that.
    #[inline(never)]
    fn as_base(self, exponent: f32) -> Self {
        if exponent <= MILD_POWER || !self.has(fact::VARIES) {
            return self;
        }
        let [low, high] = self.ends(|x| smaller(x.abs() * E::slack(), number(1.0)));
        Self { low: self.low - low, high: self.high + high, ..self }
    }

    #[inline(never)]
    pub(super) fn whole_power(self, exponent: u32) -> Self {
        let base = if exponent.is_multiple_of(2) { self.magnitude() } else { self };
        let n = exponent as f32;
        let bounds = base.as_base(n).ends(|x| x.powi(exponent));
        let factor = (self.power * Real::count(exponent as usize), self.logs * n);
        let result = self.mapped(bounds, factor, self.power_sharpening(n));
        let result = Self {
            spread: if n > MILD_POWER {
                self.spread()
            } else {
                Number::powi(self.spread, exponent)
            },
            ..result
        };
        if self.is_zero() { result } else { result.unflushed() }
    }

    #[inline(never)]
    pub(super) fn real_power(self, exponent: E) -> Self {
        let p = exponent.to_real();
        match Some(p.to_f64() as i32).filter(|&whole| p == Real::of(whole.into())) {
            Some(0) => Self::between(number(1.0), number(1.0)),
            Some(whole @ 1..) => self.whole_power(whole.unsigned_abs()),
            Some(whole) => self.reciprocal().whole_power(whole.unsigned_abs()),
            None => {
                let base = self.non_negative();
                let size = p.to_f32().abs();
                let root = base.fractional(base.as_base(size).ends(|x| x.pow(exponent)), p);
                let sharpening = self.power_sharpening(size);
                let result =
                    root.mapped([root.low, root.high], (root.power, root.logs), sharpening);
                let spread =
                    if size > MILD_POWER { self.spread() } else { Number::pow(self.spread, size) };
                Self { spread, ..result.with(root.facts) }.unflushed()
            }
        }
    }

    /// A power that is not whole, given its bounds.
    #[inline(never)]
    pub(super) fn fractional(self, bounds: [E; 2], exponent: E::Real) -> Self {
        let result =
            self.mapped_singular(bounds, (self.power * exponent, self.logs * exponent.to_f32()));
        let spread = if exponent.abs() < Real::one() { self.spread } else { f32::INFINITY };
        Self { spread, ..result.with(if self.is_flat() { 0 } else { fact::KINKED }) }
    }

    /// The part that is not negative, for a function that has no other domain.
    #[inline(never)]
    pub(super) fn non_negative(self) -> Self {
        let zero = number::<E>(0.0);
        let facts = if self.high < zero { fact::UNREAL } else { self.blame() & fact::CROSSING };
        let spread = if self.low < zero { f32::INFINITY } else { self.spread };
        Self {
            low: larger(zero, self.low),
            high: larger(zero, self.high),
            spread,
            ..self.with(facts)
        }
    }
}

impl<E: Endpoint> Add for Range<E> {
    type Output = Self;
    #[inline(always)]
    fn add(mut self, mut other: Self) -> Self {
        if !(self.power == other.power && self.logs == other.logs) {
            self.align(&mut other);
        }
        operation!(|| Self::aligned_sum(&self, &other))
    }
}

impl<E: Endpoint> Range<E> {
    #[inline(always)]
    fn aligned_sum(a: &Self, b: &Self) -> Self {
        // Widened, so that a sum which has lost its digits does not pass for a narrow one.
        let rounding =
            if a.has(fact::VARIES) || b.has(fact::VARIES) { E::slack() } else { number(0.0) };
        let slack = |x: E, y: E| (x.abs() + y.abs()) * rounding;
        let (low, high) =
            (a.low + b.low - slack(a.low, b.low), a.high + b.high + slack(a.high, b.high));
        let mut sum = a.joined(b, low, high);
        if sum.has(fact::OPAQUE) {
            (sum.low, sum.high) = (number(1.0), number(1.0));
        } else if a.either_is_counted(b) {
            sum.spread = a.spread_of_sum(b);
        }
        if larger(a.hidden, b.hidden) > number(0.0) {
            sum.hide(a.hidden, a.hidden_power);
            sum.hide(b.hidden, b.hidden_power);
        }
        sum.settled()
    }

    #[inline(never)]
    fn spread_of_sum(&self, other: &Self) -> f32 {
        let zero = number::<E>(0.0);
        let (big, small) =
            if self.smallest() < other.smallest() { (other, self) } else { (self, other) };
        if big.smallest() > small.largest() * number(2.0) {
            big.spread() * 3.0
        } else if smaller(self.low, other.low) >= zero || larger(self.high, other.high) <= zero {
            larger(self.spread(), other.spread())
        } else {
            f32::INFINITY
        }
    }
}

impl<E: Endpoint> Sub for Range<E> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<E: Endpoint> Neg for Range<E> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low, ..self }
    }
}

impl<E: Endpoint> Mul for Range<E> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        operation!(|| self.times(&other),)
    }
}

impl<E: Endpoint> Range<E> {
    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let corners = |is_ordinary: bool| {
            let times = |a: E, b: E| if is_ordinary && !IS_SMALL { a * b } else { product(a, b) };
            let [a, b] = [times(self.low, other.low), times(self.low, other.high)];
            let [c, d] = [times(self.high, other.low), times(self.high, other.high)];
            (smaller(smaller(a, b), smaller(c, d)), larger(larger(a, b), larger(c, d)))
        };
        let size = self.largest() * other.largest();
        let is_ordinary = size >= E::least() && size < number(f64::INFINITY);
        if !is_ordinary && (self.is_zero() || other.is_zero()) {
            return Self::point(0.0).with((self.facts | other.facts) & fact::UNREAL);
        }
        let (low, high) = corners(is_ordinary);
        let mut result = self.joined(other, low, high);
        if !is_ordinary {
            result = result.settled().unflushed();
        }
        (result.power, result.logs) = (self.power + other.power, self.logs + other.logs);
        if self.either_is_counted(other) {
            result.spread = self.spread() * other.spread();
        }
        if larger(self.hidden, other.hidden) > number(0.0) {
            self.carry_hidden(other, &mut result);
            other.carry_hidden(self, &mut result);
        }
        result
    }
}

impl<E: Endpoint> Div for Range<E> {
    type Output = Self;
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let inverse = other.reciprocal();
        let critical = if inverse.has(fact::CRITICAL) { fact::CRITICAL } else { 0 };
        self.mul(inverse).with(critical)
    }
}
