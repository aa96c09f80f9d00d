//! One integral, as the rule sees it.

use core::cell::Cell;

use super::Linked;
use super::panel::Steps;
use super::source::Source;
use crate::number::{Ball, Real, Scalar};
use crate::program::{Layout, Point, Spec, Tolerance};

/// One integral to be done.
pub struct Problem<'a, R: Real> {
    pub spec: &'a Spec,
    pub layout: &'a Layout<'a>,
    pub source: &'a dyn Source<R>,
    pub linked: &'a Linked<R>,
    pub t: R,
    /// The imaginary part of the pole, and whether that is above the axis, if it has one.
    pub height: Option<(R, bool)>,
    pub limits: [Point<R>; 2],
    pub tolerance: Option<Tolerance<R>>,
    /// The pieces of the tables between the knots in hand. Empty if the integrand reads none.
    pub windows: &'a [Cell<Ball<R>>],
}

impl<'a, R: Real> Problem<'a, R> {
    /// The order of the pole that the expression is divided by.
    #[inline(always)]
    pub fn order(&self) -> usize {
        if self.layout.is_numerator { self.spec.order } else { 0 }
    }

    /// How many parts the integral has.
    #[inline(always)]
    pub fn parts(&self) -> usize {
        if self.height.is_some() { 2 } else { self.spec.parts }
    }

    /// The pole's distance from the axis.
    #[inline(always)]
    pub fn height(&self) -> R {
        self.height.map_or(R::zero(), |(height, _)| height)
    }

    /// The steps of a panel with that many parts.
    #[inline(always)]
    pub(super) fn steps(&self) -> &'a Steps<R> {
        &self.linked.steps[self.parts() - 1]
    }

    /// A value of the windows.
    #[inline(always)]
    pub fn window<S: Scalar<Real = R>>(&self, index: u16) -> S {
        let ball = self.windows.get(usize::from(index)).map_or(Ball::given(R::nan()), Cell::get);
        S::within(ball.value, ball.error)
    }
}
