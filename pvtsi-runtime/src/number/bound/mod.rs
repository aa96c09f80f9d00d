//! Range arithmetic that finds what sampling cannot see.
//!
//! A feature narrower than the spacing of a rule's nodes needs a cause in the expression: an
//! exponential whose argument sweeps a wide range, or a denominator that dips. [`Bound`] follows
//! the range of every subexpression over a panel. Where a function meets such a range, its whole
//! swing counts as `hidden`, and that amplitude is carried to the result like an error.
//!
//! Rounding is not directed. This guards the rules' own estimates and is not a proof.

mod functions;

use core::ops::{Add, Div, Mul, Neg, Sub};

use crate::number::{Ball, Family, Function, Number, Real};

/// What is known about a subexpression over a range of the variable.
#[derive(Clone, Copy, Debug)]
pub struct Bound<R> {
    /// The least value.
    pub low: R,
    /// The greatest value.
    pub high: R,
    /// The ratio of largest to smallest magnitude, less any part that the nodes follow.
    pub spread: R,
    /// The amplitude of whatever might pass between the nodes.
    pub hidden: R,
    /// Some function's argument is outside its real domain over the whole range.
    pub unreal: bool,
    /// A constant that overflowed contributes, so the range may be wrong.
    pub overflowed: bool,
    /// The range comes from a term that overflows throughout, and so says little about the true size.
    pub saturated: bool,
    /// A Rust function contributes, so the range is a placeholder.
    pub opaque: bool,
}

impl<R: Real> Bound<R> {
    /// The range between two numbers, for nodes that are spread evenly over it.
    #[inline]
    pub fn between(a: R, b: R) -> Self {
        let (low, high) = if b < a { (b, a) } else { (a, b) };
        let spread = R::infinity();
        Self {
            low,
            high,
            spread,
            hidden: R::zero(),
            unreal: false,
            overflowed: false,
            saturated: false,
            opaque: false,
        }
        .settled()
    }

    /// A range on one side of zero, for nodes that are spread evenly over its logarithm.
    #[inline]
    pub fn graded(a: R, b: R) -> Self {
        Self { spread: R::one(), ..Self::between(a, b) }
    }

    /// The largest magnitude.
    #[inline]
    pub fn largest(self) -> R {
        self.high.max(-self.low)
    }

    /// The smallest magnitude.
    #[inline]
    pub fn smallest(self) -> R {
        self.low.max(-self.high).max(R::zero())
    }

    #[inline]
    fn width(self) -> R {
        if self.high > self.low { self.high - self.low } else { R::zero() }
    }

    #[inline]
    fn middle(self) -> R {
        self.low.times(0.5) + self.high.times(0.5)
    }

    #[inline]
    fn straddles_zero(self) -> bool {
        self.low < R::zero() && self.high > R::zero()
    }

    /// Replaces NaN by ignorance, and caps the spread by the plain ratio.
    #[inline]
    fn settled(mut self) -> Self {
        if self.low.partial_cmp(&self.high).is_none() {
            (self.low, self.high) = (-R::infinity(), R::infinity());
            (self.spread, self.hidden) = (R::infinity(), R::infinity());
        }
        // What overflowed is only known to be large, so its reciprocal is not quite zero.
        // A finite bound stays, since many bits come with a range far beyond `tiny`.
        if self.low == R::infinity() {
            (self.low, self.saturated) = (R::one() / R::tiny(), true);
        }
        if self.high == -R::infinity() {
            (self.high, self.saturated) = (-R::one() / R::tiny(), true);
        }
        // Once it is multiplied by something that may vanish, an overflow says nothing at all.
        self.saturated &= self.smallest() > R::zero() || self.largest().is_finite();
        if self.smallest() > R::zero() {
            self.spread = self.spread.min(self.largest() / self.smallest());
        }
        self
    }

    /// A result that takes its flags from two arguments.
    #[inline]
    fn joined(self, other: Self, [low, high]: [R; 2], spread: R, hidden: R) -> Self {
        let (unreal, opaque) = (self.unreal || other.unreal, self.opaque || other.opaque);
        Self {
            low,
            high,
            spread,
            hidden,
            unreal,
            opaque,
            overflowed: self.overflowed || other.overflowed,
            saturated: self.saturated || other.saturated,
        }
        .settled()
    }

    /// The placeholder for a value that a Rust function contributes to.
    fn placeholder(self) -> Self {
        let hidden = product(self.hidden, R::one() / self.largest()).min(R::infinity());
        Self { hidden, unreal: self.unreal, opaque: true, ..Self::graded(R::one(), R::one()) }
    }
}

/// A product in which zero beats infinity, since an infinite bound is never reached.
#[inline]
fn product<R: Real>(a: R, b: R) -> R {
    if a.is_zero() || b.is_zero() { R::zero() } else { a * b }
}

/// Keeps a range that underflowed from passing for an exact zero, which would cancel an infinity.
#[inline]
fn unflushed<R: Real>([low, high]: [R; 2], is_zero: bool) -> [R; 2] {
    let has_underflowed = low.is_zero() && high.is_zero() && !is_zero;
    [low, if has_underflowed { R::underflow() } else { high }]
}

/// The least and greatest of some values, or NaN if any is.
#[inline]
fn extremes<R: Real, const K: usize>(values: [R; K]) -> [R; 2] {
    if values.iter().any(|value| value.is_nan()) {
        return [R::nan(); 2];
    }
    let widen = |[low, high]: [R; 2], &value| [low.min(value), high.max(value)];
    values.iter().fold([values[0]; 2], widen)
}

impl<R: Real> Add for Bound<R> {
    type Output = Self;
    #[inline(never)]
    fn add(self, other: Self) -> Self {
        let hidden = self.hidden + other.hidden;
        if self.opaque || other.opaque {
            return self.joined(other, [R::one(); 2], R::one(), hidden);
        }
        // Widened, so that a sum which has lost its digits does not pass for a narrow one.
        let end = |a: R, b: R, outward: f64| {
            let slack = (a.abs() + b.abs()) * R::epsilon().times(outward);
            if slack.is_finite() { a + b + slack } else { a + b }
        };
        let range = [end(self.low, other.low, -1.0), end(self.high, other.high, 1.0)];
        let (big, small) =
            if self.smallest() < other.smallest() { (other, self) } else { (self, other) };
        let spread =
            if self.low.min(other.low) >= R::zero() || self.high.max(other.high) <= R::zero() {
                self.spread.max(other.spread)
            } else if big.smallest() > small.largest().times(2.0) {
                big.spread * (big.smallest() + small.largest()) / (big.smallest() - small.largest())
            } else {
                R::infinity()
            };
        let saturated = if self.largest() < other.largest() { other } else { self }.saturated;
        Self { saturated, ..self.joined(other, range, spread, hidden) }
    }
}

impl<R: Real> Sub for Bound<R> {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<R: Real> Neg for Bound<R> {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low, ..self }
    }
}

impl<R: Real> Mul for Bound<R> {
    type Output = Self;
    #[inline(never)]
    fn mul(self, other: Self) -> Self {
        let range = extremes([
            product(self.low, other.low),
            product(self.low, other.high),
            product(self.high, other.low),
            product(self.high, other.high),
        ]);
        let hidden = product(self.hidden, other.largest()) + product(other.hidden, self.largest());
        let is_zero = self.largest().is_zero() || other.largest().is_zero();
        self.joined(other, unflushed(range, is_zero), self.spread * other.spread, hidden)
    }
}

impl<R: Real> Div for Bound<R> {
    type Output = Self;
    #[inline]
    fn div(self, other: Self) -> Self {
        self.mul(other.reciprocal())
    }
}

impl<R: Real> Number for Bound<R> {
    type Real = R;
    type Scalar = Ball<R>;

    #[inline]
    fn lift(self, scalar: Ball<R>) -> Self {
        let (value, unreal) = (scalar.value, scalar.value.is_nan());
        // A zero that comes from underflow must not cancel an infinity, as an exact one does.
        let high = if value.is_zero() { scalar.error.min(R::underflow()) } else { value };
        Self {
            low: value,
            high,
            spread: R::one(),
            hidden: R::zero(),
            unreal,
            opaque: false,
            overflowed: !value.is_finite(),
            saturated: false,
        }
    }
    #[inline(never)]
    fn apply(self, function: Function) -> Self {
        if self.opaque { self.placeholder() } else { self.image(function) }
    }
    #[inline(never)]
    fn special(self, family: Family, order: Self, derivative: u32) -> Self {
        if self.opaque {
            self.placeholder()
        } else {
            self.special_image(family, order.low, derivative)
        }
    }
    #[inline(never)]
    fn powi(self, exponent: u32) -> Self {
        if self.opaque { self.placeholder() } else { self.whole_power(exponent) }
    }
    #[inline(never)]
    fn pow(self, exponent: Self) -> Self {
        if self.opaque || exponent.opaque {
            (self + exponent).placeholder()
        } else {
            self.real_power(exponent)
        }
    }
    #[inline(never)]
    fn atan2(self, x: Self) -> Self {
        if self.opaque || x.opaque { (self + x).placeholder() } else { self.angle(x) }
    }
    fn call<const K: usize>(args: [Self; K], _: impl Fn([R; K]) -> R) -> Self {
        // Not called: an overestimated range could lie outside the function's domain.
        args[1..].iter().fold(args[0], |sum, &arg| sum + arg).placeholder()
    }
    #[inline(never)]
    fn rebase(self, base: Self, change: Self) -> Self {
        let shifted = base + change;
        let merit = |bound: Self| (bound.unreal, bound.hidden, bound.spread, bound.width());
        let is_sound =
            !shifted.overflowed && (shifted.largest().is_finite() || !self.largest().is_finite());
        // A base that was taken for zero leaves `self` a floor that the samples do not have.
        let dips = base.largest().is_zero()
            && !shifted.straddles_zero()
            && shifted.smallest().times(2.0) < self.smallest();
        if is_sound && (dips || merit(shifted) < merit(self)) { shifted } else { self }
    }
    #[inline]
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
        if self.middle() < bound.middle() { then } else { otherwise }
    }
}
