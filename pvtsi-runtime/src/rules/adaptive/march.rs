//! Covering a leg with panels of adaptive width.

use super::Run;
use super::attempt::Attempt;
use super::leg::{Leg, Span};
use crate::number::{Function, Real};
use crate::program::error::Error;

/// The most panels that one leg may try. This bounds the work.
const MAX_ATTEMPTS: usize = 30_000;
/// An open leg ends once nothing has mattered over this many factors of e in distance.
const QUIET: f64 = 100.0;

impl<R: Real> Run<'_, R> {
    /// Integrates along a leg between two distances. `to` may be zero or infinite: an open leg.
    pub(super) fn march(&mut self, leg: &Leg<R>, from: R, to: R) -> Result<(), Error> {
        let (is_outward, is_open) = (to > from, to.is_zero() || !to.is_finite());
        let floor = R::tiny() / R::epsilon().sqrt();
        let mut limit =
            if is_outward { to.min((R::one() / floor).max(from)) } else { floor.min(from) };
        let (mut at, mut step, mut quiet) = (from, R::of(1.5), R::zero());
        let (mut next_closing, mut was_refused) = (from, false);
        if !is_outward {
            // A sliver at the end may be too thin for any node to land in it.
            self.check_real(
                leg,
                leg.grain(R::zero()).times(16.0).max(from * R::epsilon()).min(from),
            )?;
        }
        for _ in 0..MAX_ATTEMPTS {
            // One panel finishes a leg whose end turns out to be regular.
            if !is_outward && at <= next_closing {
                let may_scan = at >= from.times(1e-3);
                if let Attempt::Added { .. } =
                    self.attempt(leg, &Span::linear(at, to), may_scan, None)?
                {
                    return Ok(());
                }
                next_closing = at.times(0.5);
            }
            let has_arrived = if is_outward { at >= limit } else { at <= limit };
            if has_arrived {
                let is_done =
                    !is_open || (quiet > R::of(4.0) && self.drops_rest(leg, at, is_outward));
                return if is_done { Ok(()) } else { self.extrapolate(leg, from, at, is_outward) };
            }
            let span = Span::towards(at, limit, step);
            step = (span.width() / span.from.min(span.to)).apply(Function::Log1p);
            match self.attempt(leg, &span, true, is_open.then_some(limit))? {
                Attempt::Added { growth, is_negligible } => {
                    quiet = if is_negligible && self.tally.mass > R::zero() {
                        quiet + step
                    } else {
                        R::zero()
                    };
                    if is_open
                        && quiet > R::of(QUIET)
                        && !self.expects_more(leg, span.to, limit, self.tally.negligible())
                        && self.drops_rest(leg, span.to, is_outward)
                    {
                        return Ok(());
                    }
                    // A Rust function sees only the rounded x, so it cannot follow to the very end.
                    if self.panel.is_noisy && !is_outward {
                        limit = limit.max(leg.grain(R::zero()).times(4096.0));
                    }
                    (at, step) =
                        (span.to, step.times(if was_refused { growth.min(1.2) } else { growth }));
                    was_refused = false;
                }
                Attempt::Refused { is_unbounded } => {
                    let roundings = if is_unbounded { 128.0 } else { 4.0 };
                    let finest = leg.resolution(self.problem, at).times(roundings);
                    if span.width() <= finest {
                        at = self.cross(leg, at, limit, finest)?;
                    } else {
                        (step, was_refused) = (step.times(0.5), true);
                    }
                }
                Attempt::Cut(distance) => limit = distance,
            }
        }
        let rest = leg.outlook(self.problem, &Span::linear(at, to.min(limit))).mass;
        let rest = if is_outward { rest.min(self.mass_beyond(leg, at, limit)) } else { rest };
        self.abandon(leg, at, rest);
        Ok(())
    }

    /// Gives up on the rest of a leg, which adds at most `rest`.
    pub(super) fn abandon(&mut self, leg: &Leg<R>, at: R, rest: R) {
        self.tally.error = self.tally.error + rest;
        self.tally.abandoned = Some(leg.x(at).to_f64());
    }
}
