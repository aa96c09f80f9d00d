//! An end with no usable local form: panels graded towards it, and a power law for what they leave.

use super::endpoint::End;
use super::fit::Trial;
use super::sample::{Map, Panel};
use super::{Outcome, Run};
use crate::number::{Ball, Number, Real, Scalar};
use crate::program::Parts;
use crate::program::error::Error;

/// The logarithm of the ratio across the first graded panel.
const FIRST_GROWTH: f64 = 4.0;
/// Below this logarithm of the ratio, grading gains nothing over a march.
const LEAST_GROWTH: f64 = 1.0;
/// A Rust function must stay negligible over this many factors of e before the rest is dropped.
const QUIET: f64 = 40.0;
/// A Rust function sees only the rounded x, and is followed to this many floats from a mark.
const LAST_FLOATS: f64 = 4096.0;
/// The integral diverges unless f · distance falls at least this fast for each factor of e.
const LEAST_DECAY: f64 = 1e-4;
/// The power law is added once, so its error may be this many times what one panel may add.
const SETTLED: f64 = 8.0;
/// A power law whose error is this many times √ε of ∫|f| has lost half the digits, and counts as given up.
const POOR_REMAINDER: f64 = 16.0;
/// A sample has to be this many times its error for the ratio of two to give an exponent.
const SIGNIFICANT: f64 = 4.0;
/// Rounding that rises by this factor between two samples may be covering a divergence.
const GROWING: f64 = 1.5;
/// The error of a power law is taken to be at most this many times its value.
const WORST_DOUBT: f64 = 8.0;

/// The progress of graded panels towards one end.
pub struct Descent<R> {
    start: R,
    /// The logarithm of the ratio across the next panel.
    growth: R,
    /// Over how many factors of e the integrand has been negligible.
    quiet: R,
}

impl<R: Real> Descent<R> {
    #[inline(always)]
    pub fn new(start: R) -> Self {
        Self { start, growth: R::of(FIRST_GROWTH), quiet: R::zero() }
    }

    /// Whether the last panel was negligible.
    pub fn has_faded(&self) -> bool {
        self.quiet > R::zero()
    }
}

/// What lies between an end and some reach, if it is a power law.
struct Remainder<R> {
    value: Parts<R>,
    /// Infinite if it does not converge.
    error: R,
    /// The exponent of the integral.
    order: R,
}

impl<'a, R: Real> Run<'a, R> {
    /// The least distance from an end that is worth sampling.
    fn floor(&self, end: &End<'a, R>, is_coarse: bool) -> R {
        let floats = if is_coarse || self.problem.spec.opaque {
            end.point.value.abs() * R::epsilon()
        } else {
            R::zero()
        };
        floats.times(LAST_FLOATS).max(R::tiny() / R::epsilon().sqrt())
    }

    /// Whether a reach is nearer to the end than that. `is_coarse` says that the expression sees only the rounded x.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn is_past_floor(&self, end: &End<'a, R>, reach: R, is_coarse: bool) -> bool {
        end.distance(reach) < self.floor(end, is_coarse)
    }

    /// Takes one graded step from `reach`, or finishes the end and gives `None`. Otherwise gives the
    /// next reach, and whether the ring up to there is done.
    ///
    /// With `is_bounded`, ranges will tell when the rest is negligible.
    #[inline(never)]
    pub(super) fn descend(
        &mut self,
        end: &End<'a, R>,
        reach: R,
        is_bounded: bool,
        descent: &mut Descent<R>,
    ) -> Outcome<Option<(R, bool)>> {
        if end.is_two_sided && self.problem.height.is_some() {
            return Err(self.tally.fail(Error::KinkAtPole { at: end.point.value.to_f64() }));
        }
        let room = (end.distance(reach) / self.floor(end, false)).ln();
        let rest = (!is_bounded).then(|| self.remainder(end, reach, descent));
        let is_quiet = !self.problem.spec.opaque || descent.quiet >= R::of(QUIET);
        let is_settled = is_quiet
            && rest
                .as_ref()
                .is_some_and(|rest| rest.error <= self.tally.negligible().times(SETTLED));
        if is_settled || room < R::of(LEAST_GROWTH) {
            return self.extrapolate(end, reach, descent).map(|()| None);
        }
        let (saved, mut has_failed) = (self.tally.sum, false);
        while descent.growth >= R::of(LEAST_GROWTH) {
            let growth = descent.growth.min(room);
            if !self.try_graded(end, reach, growth)? {
                self.tally.restore(&saved);
                (descent.growth, has_failed) = (growth.times(0.4), true);
                continue;
            }
            let added = self.tally.sum.error - saved.error;
            if let Some(rest) = rest.as_ref().filter(|rest| added > rest.error && is_quiet) {
                // Rounding has caught up with the integrand, so the power law is the better guess.
                self.tally.restore(&saved);
                self.tally.add(rest.value, rest.error, R::zero(), reach);
                return Ok(None);
            }
            let is_negligible = self.tally.sum.mass - saved.mass <= self.tally.negligible() + added
                && saved.mass > R::zero();
            descent.quiet = if is_negligible { descent.quiet + growth } else { R::zero() };
            let is_searching = has_failed || self.tally.sum.mass.is_zero();
            descent.growth = growth.times(if is_searching { 1.25 } else { 2.5 });
            return Ok(Some((end.nearer(reach, growth.exp()), true)));
        }
        descent.growth = R::of(LEAST_GROWTH);
        Ok(Some((end.nearer(reach, R::of(LEAST_GROWTH).exp()), false)))
    }

    fn try_graded(&mut self, end: &End<'a, R>, reach: R, growth: R) -> Outcome<bool> {
        for side in end.sides() {
            self.enter(end.form, end.point, side, true);
            let map = Map::Graded {
                from: side * reach,
                growth: if end.is_infinite { growth } else { -growth },
            };
            let panel = &mut Panel::new(map, self.bases.len() - 1);
            if self.fit(panel, self.tally.negligible().times(0.25), false)? != Trial::Resolved {
                return Ok(false);
            }
            let fit = &panel.fit;
            let gap =
                if end.is_infinite { R::infinity() } else { self.frame.gap.value.abs().max(reach) };
            // The exponent of each node is rounded too.
            self.tally.add(
                fit.sums.value,
                fit.error() + fit.sums.mass * R::epsilon().times(2.0),
                fit.sums.mass,
                gap,
            );
        }
        Ok(true)
    }

    /// Adds the power law from `reach` to the end, or fails if that diverges.
    #[inline(never)]
    pub(super) fn extrapolate(
        &mut self,
        end: &End<'a, R>,
        reach: R,
        descent: &Descent<R>,
    ) -> Outcome<()> {
        let rest = self.remainder(end, reach, descent);
        if rest.error.is_finite() {
            self.tally.add(rest.value, rest.error, R::zero(), reach);
            if rest.error > self.tally.sum.mass * R::epsilon().sqrt().times(POOR_REMAINDER) {
                self.abandon(end.point.value + end.side * reach, R::zero());
            }
            Ok(())
        } else if end.is_declared {
            let reason = "near a point of `hadamard` the integrand must be a sum of powers and logarithms, each times a smooth function";
            Err(self.tally.fail(Error::Unsupported { reason }))
        } else {
            Err(self.diverge(end, rest.order))
        }
    }

    /// The integrand times the offset, summed over the sides.
    fn weight_at(&mut self, end: &End<'a, R>, reach: R) -> Parts<Ball<R>> {
        end.sides().fold([Ball::exact(0.0); 2], |sum, side| {
            self.enter(end.form, end.point, side, true);
            let parts = self.integrand_at(side * reach, reach);
            [sum[0] + parts[0], sum[1] + parts[1]]
        })
    }

    fn remainder(&mut self, end: &End<'a, R>, reach: R, descent: &Descent<R>) -> Remainder<R> {
        let travelled = (reach.ln() - descent.start.ln()).abs();
        // At the start there is no room behind, where the integrand may not even be defined.
        if travelled < R::one() {
            return Remainder::unknown();
        }
        let stride = travelled.times(0.125).max(R::of(0.5));
        let [last, before, earlier] = [0.0, -1.0, -2.0]
            .map(|steps| self.weight_at(end, end.nearer(reach, stride.times(steps).exp())));
        let [size, size_before, size_earlier] =
            [last, before, earlier].map(|[re, im]| re.abs() + im.abs());
        if size.value <= size.error.times(SIGNIFICANT) {
            // It has sunk into its rounding, which hides nothing much unless that is growing too.
            let is_growing = size.error > size_before.error.times(GROWING)
                && size.error > self.tally.sum.mass * R::epsilon().sqrt();
            let error =
                if is_growing { R::infinity() } else { (size.value + size.error).times(8.0) };
            return Remainder { error, ..Remainder::unknown() };
        }
        let [order, older_order] =
            [size_before.value / size.value, size_earlier.value / size_before.value]
                .map(|ratio| ratio.ln() / stride);
        if !(order >= R::of(LEAST_DECAY)) {
            return Remainder { order, ..Remainder::unknown() };
        }
        let slip = if self.problem.spec.opaque {
            end.point.value.abs() * R::epsilon() / reach
        } else {
            R::zero()
        };
        let rounding =
            (size.error / size.value + slip) * (R::of(2.0) + R::of(4.0) / (stride * order));
        let drift = (order - older_order).abs().times(4.0)
            * (R::one() + R::one() / (stride * order))
            / order;
        // A phase that keeps turning, as in x^i, makes the power law wrong in sign or angle.
        let turning = (0..2).fold(R::zero(), |sum, part| {
            sum + (before[part].value / size_before.value - last[part].value / size.value).abs()
        });
        let doubt = R::of(WORST_DOUBT).min(drift + turning.times(4.0) + rounding);
        Remainder {
            value: last.map(|part| part.value / order),
            // An exponent that is still moving may belong to a fast term with a slow one beneath it.
            error: size.value / order.min(R::one()) * doubt,
            order,
        }
    }
}

impl<R: Real> Remainder<R> {
    fn unknown() -> Self {
        Self { value: [R::zero(); 2], error: R::infinity(), order: R::zero() }
    }
}
