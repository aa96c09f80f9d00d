//! A pole close to an end where g behaves like a square root or its inverse.
//!
//! There the finite part stays of ordinary size while the integrand around the pole is huge, so
//! panels on the scale of the pole cancel away their digits. One wide panel for g/dᵅ does not,
//! because its finite parts against dᵅ are known in closed form.

use super::chebyshev::Functional;
use super::leg::{Leg, Span};
use super::{Post, Run};
use crate::number::{Ball, Real, Scalar};
use crate::program::Point;
use crate::program::error::Error;

/// The pole must be within this fraction of the panel, for the series of its moments to be quick.
const CLOSE: f64 = 0.125;

impl<R: Real> Run<'_, R> {
    /// Integrates from `end` to well past the pole, at most halfway to the mark `beyond` it.
    /// Says how far, or `None` if the end is not of this kind.
    #[inline(never)]
    pub(super) fn root_end(&mut self, end: Point<R>, beyond: Point<R>) -> Result<Option<R>, Error> {
        let mut leg = Leg::new(self.problem, &Post::plain(end), beyond.value > end.value);
        let (gap, room) = (leg.gap.value.abs(), beyond.beyond(end).value.abs().times(0.5));
        let mut width = if room.is_finite() { room } else { end.value.abs().max(R::one()) };
        leg.power = 0;
        if gap > width.times(CLOSE) {
            return Ok(None);
        }
        let Some(is_inverse) = self.root_exponent(&leg, gap) else { return Ok(None) };
        leg.root = if is_inverse { 1 } else { -1 };
        loop {
            let span = Span::linear(width, R::zero());
            leg.unit = width;
            // The nodes follow the root itself, so it is searched as if they were graded.
            let hidden = leg.outlook(self.problem, &Span { growth: -R::one(), ..span }).hidden;
            self.sample(&leg, &span)?;
            if hidden.is_zero() && self.is_resolved(&leg, &span, hidden, R::tiny()) {
                break;
            }
            width = width.times(0.25);
            if gap > width.times(CLOSE) {
                return Ok(None);
            }
        }
        // A layer that is thinner than the nodes shows in a sample on the scale of the pole.
        let z = gap / width.times(0.5) - R::one();
        if !self.agrees(&leg, &Span::linear(width, R::zero()), z, R::zero()) {
            return Ok(None);
        }
        let m = self.problem.spec.order;
        let parts = self.finite_part(Functional::Root { is_inverse, pole: gap / width }, m);
        let scaled = |size: R| (1..m).fold(size.times(2.0), |size, _| size / width);
        let sign = leg.direction.raised(m as i32);
        self.tally.add(
            parts.map(|part| scaled(part.value) * sign),
            scaled(parts[0].error + parts[1].error),
        );
        self.tally.weigh(scaled(self.panel.mass), scaled(self.panel.rounding), width, m);
        Ok(Some(width))
    }

    /// Whether g is exactly like d^−½ at the end (`true`), like d^½ or d^(3/2) (`false`), or neither.
    fn root_exponent(&mut self, leg: &Leg<R>, gap: R) -> Option<bool> {
        let distance = (gap * R::epsilon().powi(2)).max(R::tiny().sqrt());
        let [near, far] =
            [distance, distance.times(16.0)].map(|distance| self.size_at(leg, distance, R::one()));
        let ratio = far / near;
        let matches = |expected: f64| {
            let miss = ratio - Ball::exact(expected);
            miss.value.abs() <= miss.error && miss.error <= R::epsilon().times(1e3 * expected)
        };
        if matches(0.25) { Some(true) } else { (matches(4.0) || matches(64.0)).then_some(false) }
    }
}
