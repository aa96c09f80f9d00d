//! Trying one ordinary panel: skipping it, adding it, or refusing it.

use super::leg::{Leg, Span};
use super::{Run, chebyshev};
use crate::number::Real;
use crate::program::error::Error;

/// What became of a panel.
pub enum Attempt<R> {
    /// It was added. The next step may grow by this factor.
    Added { growth: f64, is_negligible: bool },
    /// It is too wide.
    Refused { is_unbounded: bool },
    /// The integrand cannot be evaluated beyond this distance.
    Cut(R),
}

impl<R: Real> Run<'_, R> {
    /// Tries to add one panel. `may_scan` allows a search for removable points. A leg that may
    /// end early gives the distance where it would end otherwise, as `open_end`.
    pub(super) fn attempt(
        &mut self,
        leg: &Leg<R>,
        span: &Span<R>,
        may_scan: bool,
        open_end: Option<R>,
    ) -> Result<Attempt<R>, Error> {
        let (outlook, allowed) = (leg.outlook(self.problem, span), self.tally.negligible());
        self.panel.is_noisy = false;
        if (outlook.mass <= allowed || self.tally.dismisses(&outlook)) && !outlook.is_unreal {
            self.tally.error = self.tally.error + outlook.mass;
            return Ok(Attempt::Added { growth: 2.0, is_negligible: true });
        }
        let is_unbounded = !outlook.hidden.is_finite();
        let allowed = if is_unbounded { self.tally.invisible() } else { allowed };
        let is_hopeless = if is_unbounded {
            span.is_graded() || !may_scan
        } else {
            outlook.hidden > allowed + outlook.mass * R::roundoff()
        };
        if is_hopeless && !outlook.is_unreal {
            // Past the overflow of a denominator, no panel is narrow enough.
            if let Some(end) = open_end
                && self.is_at_edge(leg, span, allowed)
                && self.must_stop(leg, span, end, allowed)
            {
                return Ok(Attempt::Cut(span.from));
            }
            return Ok(Attempt::Refused { is_unbounded });
        }
        self.sample(leg, span)?;
        let is_drowning = |&j: &usize| {
            j + 2 < self.panel.len() && (self.panel.rounding > allowed || leg.is_folded)
        };
        if let Some(end) = open_end
            && let Some(j) = self.panel.broken.or(self.panel.drowned.filter(is_drowning))
        {
            let last_good =
                j.checked_sub(1).map(|j| span.at(chebyshev::node(&self.cosines, j)).0.value);
            // Without a bound, a peak may lie between the last good node and the first bad one.
            let is_located = !is_unbounded || self.is_at_edge(leg, span, allowed);
            if is_located && self.must_stop(leg, span, end, R::zero()) {
                return Ok(Attempt::Cut(last_good.unwrap_or(span.from)));
            }
        }
        if !self.is_resolved(leg, span, outlook.hidden, allowed) {
            return Ok(Attempt::Refused { is_unbounded });
        }
        let value = [0, 1].map(|part| chebyshev::integrate(self.panel.series[part]));
        let unseen = if is_unbounded { R::zero() } else { outlook.hidden };
        let truncation = (self.panel.tail - self.panel.noise).max(R::zero()).times(2.0);
        self.tally.add(value, self.panel.rounding + truncation + unseen);
        let [a, b] =
            [span.from, span.to].map(|distance| (leg.gap.value + leg.direction * distance).abs());
        self.tally.weigh(self.panel.mass, self.panel.rounding, a.min(b), self.problem.spec.order);
        let is_easy = self.panel.level(0.8) <= self.panel.noise + allowed;
        Ok(Attempt::Added {
            growth: if is_easy { 2.2 } else { 1.3 },
            is_negligible: self.panel.mass <= allowed,
        })
    }
}
