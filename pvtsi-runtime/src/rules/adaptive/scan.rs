//! Probing a panel between its nodes, where range arithmetic cannot vouch for it.

use super::leg::{Leg, Span};
use super::{Run, chebyshev};
use crate::number::{Ball, Real, Scalar};

/// The most cells that one scan looks at on each side of a panel's centre.
const SCAN_CELLS: usize = 400;

impl<R: Real> Run<'_, R> {
    /// Whether one more sample, at `z`, lies on the series.
    pub(super) fn agrees(&mut self, leg: &Leg<R>, span: &Span<R>, z: R, allowed: R) -> bool {
        self.agrees_at(leg, span, [z, span.at(z).0.value], allowed)
    }

    /// The same at a `distance` that `z` may be too coarse to give.
    fn agrees_at(
        &mut self,
        leg: &Leg<R>,
        span: &Span<R>,
        [z, distance]: [R; 2],
        allowed: R,
    ) -> bool {
        self.tally.evaluations += 1;
        let slack = (self.panel.noise + self.panel.tail + allowed).times(32.0);
        let differs = |(part, series): (&Ball<R>, &&mut [R])| {
            (part.value - chebyshev::evaluate(series, z)).abs() > slack + part.error.times(4.0)
        };
        let parts = leg.probe(self.problem, Ball::nearest(distance), span.at(z).1);
        !parts[..self.problem.spec.parts].iter().zip(&self.panel.series).any(differs)
    }

    /// Whether there is a feature between the post and the signed distance `reach`.
    ///
    /// Ranges show one that is narrow on a logarithmic scale, and probes one that is not.
    #[inline(never)]
    fn hides_at_post(&mut self, leg: &Leg<R>, span: &Span<R>, reach: R, allowed: R) -> bool {
        let nearest = (leg.centre.value.abs() * R::epsilon())
            .max(self.problem.deepest().max(R::tiny().sqrt()));
        if reach.abs() <= nearest {
            return false;
        }
        let mut distance = reach;
        while distance.abs() > nearest {
            let z = (distance + distance - span.from - span.to) / (span.from - span.to);
            if !self.agrees_at(leg, span, [z, distance], allowed) {
                return true;
            }
            distance = distance.times(1.0 / 1024.0);
        }
        let leg = if reach < R::zero() { leg.reversed() } else { *leg };
        self.expects_more(&leg, reach.abs(), nearest, allowed)
    }

    /// Whether the half of the panel on `side` hides nothing, though its range is unbounded.
    pub(super) fn hides_nothing(
        &mut self,
        leg: &Leg<R>,
        span: &Span<R>,
        side: R,
        allowed: R,
    ) -> bool {
        // A feature at the post itself can be far narrower than any cell.
        self.scan(leg, span, side, allowed)
            .is_some_and(|reach| !self.hides_at_post(leg, span, reach, allowed))
    }

    /// Walks from the centre to one edge in cells that can hide nothing, and probes each that is
    /// less than the whole way.
    ///
    /// A cell that stays unbounded however small it gets holds a zero of some denominator. That
    /// zero is harmless if the probes that close in on it all lie on the series. If all are, this
    /// gives the signed width of such a cell at the post, or zero.
    #[inline(never)]
    fn scan(&mut self, leg: &Leg<R>, span: &Span<R>, side: R, allowed: R) -> Option<R> {
        let distance = |z: R| span.at(side * z).0.value;
        let finest = R::epsilon()
            .sqrt()
            .max(leg.resolution(self.problem, span.from).times(32.0) / span.width());
        let (mut z, mut step, mut floor, mut reach) = (R::zero(), R::one(), finest, R::zero());
        for _ in 0..SCAN_CELLS {
            let next = (z + step).min(R::one());
            let cell = Span::linear(distance(z), distance(next));
            let hidden = leg.outlook(self.problem, &cell).hidden;
            let is_clear = hidden <= allowed * step;
            // Beside a zero of high order, a cell must also be narrow for its distance from that.
            let is_wide =
                step > floor || (hidden.is_finite() && z > R::zero() && step > z.times(0.125));
            if !is_clear && is_wide {
                step = step.times(if z.is_zero() { 1.0 / 64.0 } else { 0.125 });
                continue;
            }
            if !is_clear && hidden.is_finite() {
                return None;
            }
            if !is_clear && (cell.from.is_zero() || cell.to.is_zero()) {
                reach = cell.from + cell.to;
            }
            let needs_probe = step < R::one() || !is_clear;
            if needs_probe && !self.agrees(leg, span, side * (z + next).times(0.5), allowed) {
                return None;
            }
            if next >= R::one() {
                return Some(reach);
            }
            // Where the ranges stay useless, ever larger cells are left to the probes alone.
            floor = if is_clear { finest } else { (floor + floor).min(R::of(0.05)) };
            (z, step) = (next, step.times(4.0));
        }
        None
    }
}
