//! A cheap look at a cell, for the usual case in which nothing is wrong with it.
//!
//! [`Glance`] is a [`Range`](super::Range) with nothing hidden and no logarithms, small enough for registers and for
//! inlining into each kernel. It cannot say what matters, only that all is well. Any function without
//! a short rule here goes through the full range.

mod functions;
mod special;

use core::f32::consts::SQRT_2 as ROOT_OF_TWO;
use core::ops::{Add, Div, Mul, Neg, Sub};

use super::{FOLLOWED, larger, smaller};
use crate::number::{Number, Real};
use crate::stack::{IS_SMALL, apart};

/// No panel has more nodes than this, so a larger estimate from a dip only asks for the largest.
const MOST_NODES: f32 = crate::number::MOST_NODES as f32;
/// Speed: a term that is no sharper than this takes few nodes, whether it is absorbed or not.
const PLAIN: f32 = 2.0;

/// Encloses a subexpression as s^(`halves`/2) · [`low`, `high`]. NaN bounds say nothing.
#[derive(Clone, Copy)]
pub struct Glance<R> {
    /// The least coefficient.
    pub low: R,
    /// The greatest.
    pub high: R,
    /// Twice the exponent.
    pub halves: i32,
    /// As in a range, but infinite if the subexpression is not that power times a series.
    pub sharpness: f32,
    /// About how many nodes resolve it in `f64`.
    pub nodes: f32,
    /// At infinity, how many times farther out its exponentials have died away, or zero if it has none.
    pub fading: f32,
    /// Whether `sharpness` has counted the ratio of the bounds.
    is_counted: bool,
    /// Whether a Rust function contributes, so that the bounds are no true ones. A microcontroller never asks.
    is_opaque: [bool; !IS_SMALL as usize],
}

impl<R: Real> Glance<R> {
    /// The variable, as s^(`halves`/2) times a number between two.
    #[inline(always)]
    pub fn variable(a: R, b: R, halves: i32) -> Self {
        Self {
            low: smaller(a, b),
            high: larger(a, b),
            halves,
            sharpness: 1.0,
            nodes: 0.0,
            fading: 0.0,
            is_counted: a == b,
            is_opaque: [false; _],
        }
    }

    /// A copy, read as it was written. A wider load would stall on the stores of a call that just returned.
    #[inline(always)]
    pub fn fieldwise(&self) -> Self {
        let Self { low, high, halves, sharpness, nodes, fading, is_counted, is_opaque } = *self;
        Self { low, high, halves, sharpness, nodes, fading, is_counted, is_opaque }
    }

    /// The same in another type.
    #[inline(always)]
    pub fn cast<T>(&self, convert: impl Fn(R) -> T) -> Glance<T> {
        let Self { low, high, halves, sharpness, nodes, fading, is_counted, is_opaque } = *self;
        Glance {
            low: convert(low),
            high: convert(high),
            halves,
            sharpness,
            nodes,
            fading,
            is_counted,
            is_opaque,
        }
    }

    /// Whether it is bounded, and its power times a series that nodes can follow.
    #[inline(always)]
    pub fn is_smooth(&self) -> bool {
        self.sharpness <= FOLLOWED && self.low <= self.high
    }

    /// The largest magnitude of the coefficient.
    #[inline(always)]
    pub fn largest(self) -> R {
        if self.low <= self.high { larger(self.high, -self.low) } else { R::nan() }
    }

    #[inline(always)]
    fn smallest(self) -> R {
        larger(larger(self.low, -self.high), R::zero())
    }

    #[inline(always)]
    fn is_opaque(self) -> bool {
        self.is_opaque.first() == Some(&true)
    }

    /// Whether it is lost in the rounding of a sum with `other`.
    #[inline(always)]
    fn is_absorbed_by(self, other: Self) -> bool {
        self.largest() <= other.smallest() * R::roundoff().times(0.5)
            && !(self.is_opaque() || other.is_opaque())
    }

    #[inline(always)]
    fn is_zero(self) -> bool {
        self.low.is_zero() && self.high.is_zero()
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        Self { low: self.smallest(), high: self.largest(), ..self }
    }

    /// The sum of the two magnitudes.
    #[inline(always)]
    pub fn beside(self, other: Self) -> Self {
        self.magnitude() + other.magnitude()
    }

    #[inline(always)]
    fn joined(self, other: Self, low: R, high: R) -> Self {
        Self {
            low,
            high,
            halves: self.halves,
            sharpness: larger(self.sharpness, other.sharpness),
            nodes: larger(self.nodes, other.nodes),
            fading: larger(self.fading, other.fading),
            is_counted: self.is_counted && other.is_counted,
            is_opaque: [self.is_opaque() || other.is_opaque(); _],
        }
    }

    /// The same as a coefficient of a power that is lower by `halves`.
    #[inline(always)]
    fn lowered(self, halves: i32) -> Self {
        Self {
            low: smaller(self.low, R::zero()),
            high: larger(self.high, R::zero()),
            halves: self.halves - halves,
            sharpness: if halves % 2 == 0 { self.sharpness } else { f32::INFINITY },
            is_counted: false,
            ..self
        }
    }

    /// [`lowered`](Self::lowered) to be added to `leading`. What that absorbs whole cannot hide anything.
    #[inline(always)]
    fn lowered_beside(self, halves: i32, leading: Self) -> Self {
        let is_absorbed = self.is_absorbed_by(leading);
        let lowered = self.lowered(halves);
        Self { sharpness: if is_absorbed { 1.0 } else { lowered.sharpness }, ..lowered }
    }

    /// The same as a term of a sum, with no features if the `other` term absorbs it whole.
    #[inline(always)]
    fn seen_beside(self, other: Self) -> Self {
        if self.is_absorbed_by(other) { Self { sharpness: 1.0, nodes: 0.0, ..self } } else { self }
    }

    /// The same with no power, which must not be negative.
    #[inline(always)]
    fn flattened(self) -> Self {
        if self.halves == 0 { self } else { self.lowered(self.halves) }
    }

    /// A function's result, whose features are `sharpening` times narrower and take about `nodes`.
    #[inline(always)]
    fn mapped(self, [low, high]: [R; 2], sharpening: f32, nodes: f32) -> Self {
        Self {
            low,
            high,
            sharpness: self.sharpness * larger(1.0, sharpening),
            nodes: larger(self.nodes, nodes),
            ..self
        }
    }

    /// The result of a step that is singular where this magnitude vanishes, given its largest over its least.
    #[inline(always)]
    fn mapped_singular(self, bounds: [R; 2], ratio: R) -> Self {
        if self.is_counted && self.low > R::zero() {
            return self.mapped(bounds, 1.0, 1.6 * self.nodes);
        }
        let root = if self.low > R::zero() { Number::sqrt(ratio.to_f32()) } else { f32::INFINITY };
        // Only for a linear argument does the ratio tell how near the singularity is.
        let most = if self.nodes > 0.0 { MOST_NODES } else { f32::INFINITY };
        // The bottom of a parabola is narrower than the cell by the root of one less than that ratio.
        let sharpening = if !IS_SMALL && root < ROOT_OF_TWO { 1.0 } else { root };
        self.mapped(bounds, sharpening, smaller(18.0 * root + 2.0, most))
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        let (a, b) = match self.halves - other.halves {
            0 if !IS_SMALL && larger(self.sharpness, other.sharpness) > PLAIN => {
                (self.seen_beside(other), other.seen_beside(self))
            }
            0 => (self, other),
            _ if self.is_zero() => return other,
            _ if other.is_zero() => return self,
            excess @ 1.. => (self.lowered_beside(excess, other), other),
            excess => (self, other.lowered_beside(-excess, self)),
        };
        let (low, high, slack) = (a.low + b.low, a.high + b.high, R::epsilon());
        let sum = a.joined(
            b,
            low - (a.low.abs() + b.low.abs()) * slack,
            high + (a.high.abs() + b.high.abs()) * slack,
        );
        Self { is_counted: sum.is_counted && a.low >= R::zero() && b.low >= R::zero(), ..sum }
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        let [a, b, c, d] = [
            self.low * other.low,
            self.low * other.high,
            self.high * other.low,
            self.high * other.high,
        ];
        // This keeps an underflow from passing for zero.
        let least = if self.is_zero() | other.is_zero() { R::zero() } else { R::tiny() };
        let (low, high) = (
            smaller(smaller(a, b), smaller(c, d)) - least,
            larger(larger(a, b), larger(c, d)) + least,
        );
        // Zero times infinity says nothing, and a comparison would drop it.
        let [low, high] = if ((a + b) + (c + d)).is_nan() { [R::nan(); 2] } else { [low, high] };
        Self { halves: self.halves + other.halves, ..self.joined(other, low, high) }
    }

    #[inline(always)]
    fn over(self, other: Self) -> Self {
        let size = other.magnitude();
        let high = R::one() / size.low;
        let inverse = Self {
            halves: -size.halves,
            ..size.mapped_singular([R::one() / size.high, high], size.high * high)
        };
        self.mul(if other.low < R::zero() { -inverse } else { inverse })
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $own:ident),*) => {$(
        impl<R: Real> $trait for Glance<R> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                apart!(|| self.$own(other))
            }
        }
    )*};
}

operators!(Add add plus, Mul mul times, Div div over);

impl<R: Real> Sub for Glance<R> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<R: Real> Neg for Glance<R> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low, ..self }
    }
}
