//! A place on the axis, known to better than one float.

use crate::number::{Ball, Real, Scalar};

/// A limit, break or pole: `value + rest`, give or take `error`.
#[derive(Clone, Copy, Debug)]
pub struct Point<R> {
    /// The nearest float.
    pub value: R,
    /// What rounding took from a constant.
    pub rest: R,
    /// The rounding error of a point computed at run time.
    pub error: R,
}

impl<R: Real> Point<R> {
    /// A point that is exactly this float.
    #[inline(always)]
    pub fn exact(value: R) -> Self {
        Self { value, rest: R::zero(), error: R::zero() }
    }

    /// A constant, as a float and its remainder.
    #[inline(always)]
    pub fn constant(value: f64, rest: f64) -> Self {
        Self { rest: R::of(rest), ..Self::exact(R::of(value)) }
    }

    /// A point computed at run time.
    #[inline(always)]
    pub fn computed(ball: Ball<R>) -> Self {
        Self {
            error: if ball.value.is_finite() { ball.error } else { R::zero() },
            ..Self::exact(ball.value)
        }
    }

    /// The point as an argument of the integrand.
    #[inline(always)]
    pub fn ball(self) -> Ball<R> {
        // A point that is not exact gets a whole rounding, so that what vanishes there is seen to.
        let error = self.rest.abs() + self.error;
        let least = if error.is_zero() { error } else { self.value.abs() * R::roundoff() };
        Ball::within(self.value, error.max(least))
    }

    /// Whether the two cannot be told apart.
    #[inline(always)]
    pub fn coincides(self, other: Self) -> bool {
        self.value == other.value || (self.value - other.value).abs() <= self.error + other.error
    }

    /// The signed distance from `other`, which is exactly zero if they coincide.
    #[inline(always)]
    pub fn beyond(self, other: Self) -> Ball<R> {
        if self.coincides(other) {
            return Ball::exact(0.0);
        }
        let distance =
            Ball::within(self.value, self.error) - Ball::within(other.value, other.error);
        distance + Ball::given(self.rest - other.rest)
    }
}
