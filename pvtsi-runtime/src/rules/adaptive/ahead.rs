//! Looking ahead along an open leg, to decide whether the rest of it may be left out.

use super::leg::{Leg, Span};
use super::panel::DROWNED;
use super::{Run, chebyshev};
use crate::number::{Ball, Real};

/// The logarithmic width of the first window that is looked through.
const FIRST_WINDOW: f64 = 0.1;

/// How far towards `end` a look from `from` can reach.
///
/// Farther out, the least bound on what has underflowed times the distance is not small.
fn horizon<R: Real>(from: R, end: R) -> R {
    end.min(from.max(R::one() / R::tiny().sqrt()))
}

/// Whether a sample has overflowed, or has drowned in an error of at least `least`.
fn is_unusable<R: Real>(size: Ball<R>, least: R) -> bool {
    !(size.value + size.error).is_finite()
        || size.error >= size.value.times(DROWNED / 4.0).max(least)
}

impl<R: Real> Run<'_, R> {
    /// Whether a spoiled panel starts where the trouble does, so that it holds nothing before that.
    #[inline(never)]
    pub(super) fn is_at_edge(&mut self, leg: &Leg<R>, span: &Span<R>, least: R) -> bool {
        span.width() <= leg.resolution(self.problem, span.from).times(1024.0)
            || is_unusable(self.size_at(leg, span.from, span.from), least)
    }

    /// Whether a leg stops at a spoiled panel, short of `end`. An error below `least` does not count.
    ///
    /// The cause must last far beyond the panel, unlike a pole or a 0/0 on the way, and there must
    /// be nothing more to come.
    #[inline(never)]
    pub(super) fn must_stop(&mut self, leg: &Leg<R>, span: &Span<R>, end: R, least: R) -> bool {
        let onward = R::of(if span.to > span.from { 16.0 } else { 1.0 / 16.0 });
        let mut errors = [R::zero(); 4];
        let stays_unusable = errors.iter_mut().zip(0..).all(|(error, steps)| {
            let distance = span.to * onward.raised(steps);
            let size = self.size_at(leg, distance, distance);
            *error = size.error;
            is_unusable(size, least)
        });
        // Rounding that dies out along the leg does no harm.
        let dies_out = errors[0].is_finite() && errors[3] < errors[0].times(1.0 / 128.0);
        stays_unusable && !dies_out && self.is_barren(leg, span.from, end)
    }

    /// Whether nothing rises out of the rounding between two distances, at the nodes of ever wider
    /// panels or between them.
    #[inline(never)]
    fn is_barren(&mut self, leg: &Leg<R>, mut from: R, end: R) -> bool {
        let (end, least) = (horizon(from, end), self.tally.negligible());
        let (mut step, mut lowest) = (R::of(FIRST_WINDOW), R::infinity());
        while from != end {
            let (span, mut noise) = (Span::towards(from, end, step), R::zero());
            for j in 0..self.panel.len() {
                let distance = span.at(chebyshev::node(&self.cosines, j)).0.value;
                let Ball { value, error } = self.size_at(leg, distance, distance);
                if (value + error).is_finite() {
                    if value > error.max(lowest).times(4.0).max(least) {
                        return false;
                    }
                    (lowest, noise) = (lowest.min(value + error), noise.max(error));
                }
            }
            // An infinite bound is usually an overflow, but a pole's two sides may cancel any size.
            let hidden = self.hidden(leg, &span);
            if hidden > least + noise && (hidden.is_finite() || leg.is_folded) {
                return false;
            }
            (from, step) = (span.to, step + step);
        }
        true
    }

    /// A bound on the integral of the features that could lie between the nodes of a span.
    #[inline(always)]
    fn hidden(&self, leg: &Leg<R>, span: &Span<R>) -> R {
        let outlook = leg.outlook(self.problem, span);
        if outlook.is_saturated { R::zero() } else { outlook.hidden }
    }

    /// Whether the expression shows a feature of more than `least` between two distances.
    ///
    /// If the whole range is unbounded, it looks through ever wider parts, so that an overflow in
    /// one masks nothing in another.
    #[inline(never)]
    pub(super) fn expects_more(&self, leg: &Leg<R>, mut from: R, end: R, least: R) -> bool {
        let end = horizon(from, end);
        let whole = self.hidden(leg, &Span { from, to: end, growth: end.ln() - from.ln() });
        if whole.is_finite() {
            return whole > least;
        }
        let mut step = R::of(FIRST_WINDOW);
        loop {
            let span = Span::towards(from, end, step);
            match self.hidden(leg, &span) {
                hidden if !hidden.is_finite() => from = span.to,
                hidden if hidden > least => return true,
                _ => {}
            }
            if span.to == end || step > -R::tiny().ln() {
                return false;
            }
            step = step.times(3.0);
        }
    }
}
