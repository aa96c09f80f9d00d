//! Bounding what an open leg leaves out, where there is no power law to extrapolate.

use super::Run;
use super::leg::{Leg, Span};
use crate::number::{Ball, Real};

/// A value this many times its error stands well clear of the rounding.
const CLEAR: f64 = 1e4;
/// The most steps of a search that moves by a constant factor.
const RUNGS: usize = 40;
/// How many doublings of the distance are bounded after a leg has run out of work.
const OCTAVES: usize = 160;

impl<R: Real> Run<'_, R> {
    /// Whether the integrand has sunk out of sight at `at`, where its size is `last`. If so, what
    /// lies beyond is counted as error. `is_short` says that the leg got hardly past `from`.
    #[inline]
    pub(super) fn has_faded(
        &mut self,
        leg: &Leg<R>,
        [from, at]: [R; 2],
        last: Ball<R>,
        is_outward: bool,
        is_short: bool,
    ) -> bool {
        let size = last.value + last.error;
        if !is_outward && size.is_finite() {
            let excess = self.concealed(leg, at, size, is_short) - size;
            self.tally.error = self.tally.error + excess.times(4.0);
        }
        let is_noise =
            last.value <= last.error.times(if is_short || leg.is_folded { CLEAR } else { 4.0 });
        if is_noise
            && is_outward
            && size > self.tally.invisible()
            && self.was_rising(leg, [from, at], size)
        {
            self.abandon(leg, at, R::infinity());
            return true;
        }
        let is_invisible = last.value <= self.tally.invisible();
        if is_noise || (is_invisible && (is_short || self.drops_rest(leg, at, is_outward))) {
            self.tally.error = self.tally.error + size.times(4.0);
            if is_short && !leg.is_folded {
                // Rounding that goes on growing could conceal anything.
                let onward = at.times(if is_outward { 1e4 } else { 1e-4 });
                let Ball { value, error } = self.size_at(leg, onward, onward);
                self.tally.has_blind_leg |= R::infinity().min(value + error) > size;
            }
            return true;
        }
        if last.value <= last.error.times(CLEAR) {
            // A power law would be fitted to whatever lies behind so steep a fall.
            let back = at.times(if is_outward { 0.98 } else { 1.02 });
            if self.size_at(leg, back, back).value > size.times(1.5) {
                self.tally.error = self.tally.error + size;
                return true;
            }
        }
        false
    }

    /// A bound on ∫|f| from `at` out to `limit`, octave by octave, or infinity if it falls too slowly.
    #[inline(never)]
    pub(super) fn mass_beyond(&self, leg: &Leg<R>, mut at: R, limit: R) -> R {
        let (mut total, mut last) = (R::zero(), R::zero());
        for _ in 0..OCTAVES {
            let next = (at + at).min(limit);
            last = leg.outlook(self.problem, &Span::linear(at, next)).mass;
            (total, at) = (total + last, next);
            if at >= limit {
                return total;
            }
        }
        if last <= total * R::of(1e-9) { total } else { R::infinity() }
    }

    /// Whether f · distance is still falling at `at`, or has sunk into rounding. If so, what lies
    /// beyond is counted as error.
    pub(super) fn drops_rest(&mut self, leg: &Leg<R>, at: R, is_outward: bool) -> bool {
        let ratio = R::of(1e3);
        let back = if is_outward { at / ratio } else { at * ratio };
        let (last, before) = (self.size_at(leg, at, at), self.size_at(leg, back, back));
        let is_clear = last.value > last.error.times(CLEAR);
        if is_clear && last.value >= before.value.times(0.99) {
            return false;
        }
        if is_clear && before.value.is_finite() {
            let decay = (before.value / last.value).ln() / ratio.ln();
            self.tally.error = self.tally.error + last.value.times(2.0) / decay;
        }
        true
    }

    /// Whether the integrand was still growing when the rounding rose past it, to `noise` at `at`.
    #[inline(never)]
    fn was_rising(&mut self, leg: &Leg<R>, [from, mut at]: [R; 2], noise: R) -> bool {
        let mut outer = None;
        for _ in 0..RUNGS {
            at = at.times(0.8);
            if at < from {
                break;
            }
            let Ball { value, error } = self.size_at(leg, at, at);
            if value > error.times(16.0) {
                if let Some(outer) = outer {
                    return outer > value && outer < noise.times(64.0);
                }
                outer = Some(value);
            }
        }
        false
    }

    /// The most that an inward leg reaches inside `at`, where its terms have cancelled to rounding.
    ///
    /// On the flank of a peak the rounding rises and levels out, and may hide as much as it reaches.
    /// At a singularity it rises for ever, and only a value that stands clear of it counts.
    /// `is_blind` says that the leg has seen nothing but rounding.
    #[inline(never)]
    fn concealed(&mut self, leg: &Leg<R>, mut at: R, mut previous: R, is_blind: bool) -> R {
        let (mut clear, mut risen, mut is_rising) = (previous, previous, false);
        for _ in 0..RUNGS {
            at = at.times(1.0 / 16.0);
            if at < R::tiny() {
                break;
            }
            let Ball { value, error } = self.size_at(leg, at, at);
            if !(value + error).is_finite() {
                return if is_blind && is_rising { R::infinity() } else { clear };
            }
            is_rising = value + error > previous.times(2.0);
            previous = value + error;
            if is_rising {
                risen = risen.max(previous);
            }
            if value > error {
                clear = clear.max(previous);
            }
        }
        if is_rising { clear } else { clear.max(risen) }
    }
}
