//! A local form over both sides of its point at once.
//!
//! Only the part that is even in the distance contributes, and that is a series in its square. So the
//! moments grow with half the power of the degree that one-sided ones do, and keep more digits.

use super::closing::{Exponent, Weight};
use super::crossing::Bridge;
use super::endpoint::End;
use super::fit::Trial;
use super::sample::{Fit, Kernel, Map, Panel};
use super::survey::{Cell, Factor};
use super::{Outcome, Run};
use crate::number::Real;
use crate::program::Term;
use crate::range::halves;

/// A factor might have a kink too weak to stop the series, whose coefficients then fall slowly.
const DOUBT: f64 = 3.0;
/// A declared point is folded if a term's integral grows faster than the distance to this power.
const STRONG: f64 = -0.25;

impl<'a, R: Real> Run<'a, R> {
    /// Whether a divergence is declared at this end, and is strong enough to be worth folding.
    pub(super) fn is_strong(&mut self, end: &End<'a, R>) -> bool {
        let mut terms = end.terms.filter(|_| end.is_declared).into_iter().flatten();
        terms.any(|term| {
            self.enter(term.form, end.point, end.side, true);
            self.exponent().value + R::one() < R::of(STRONG)
        })
    }

    /// Tries one panel for each term, centred on the end's point.
    #[inline(never)]
    pub(super) fn fold(
        &mut self,
        end: &End<'a, R>,
        terms: &[Term<'a>],
        radius: R,
    ) -> Outcome<Bridge> {
        let saved = self.tally.sum;
        for term in terms {
            let outcome = self.fold_term(end, term, radius)?;
            if !matches!(outcome, Bridge::Done) {
                self.tally.restore(&saved);
                return Ok(outcome);
            }
        }
        Ok(Bridge::Done)
    }

    fn fold_term(&mut self, end: &End<'a, R>, term: &Term<'a>, radius: R) -> Outcome<Bridge> {
        let (mut hidden, mut sharpness) = (R::zero(), 1.0_f32);
        for side in end.sides() {
            self.enter(term.form, end.point, side, true);
            let factor = Factor { power: self.exponent().value, logs: term.logs };
            let survey = self.survey(Cell::Near(side * radius), factor, end.is_stubborn)?;
            if !survey.is_clear {
                return Ok(Bridge::Hidden);
            } else if halves(survey.range.power).is_none_or(|halves| halves < 0 || halves % 2 != 0)
            {
                return Ok(Bridge::Impossible);
            }
            (hidden, sharpness) =
                (hidden + survey.hidden, sharpness.max(2.0 * survey.range.sharpness));
        }
        let (exponent, m) = (self.exponent(), self.order_at_anchor());
        if self.problem.height.is_some() && m > 0 {
            return Ok(Bridge::Impossible);
        }
        for is_odd in [m % 2 == 1, m % 2 == 0] {
            let map = Map::Linear { from: -radius, width: radius + radius };
            let mut panel = Panel {
                kernel: Kernel::Folded { is_odd },
                ..Panel::new(map, self.size_for(sharpness.max(3.0)))
            };
            if self.fit(&mut panel, R::tiny(), true)? != Trial::Resolved {
                continue;
            }
            // The integrand is now d to this power, times a series in d².
            let exact = Exponent::of([exponent.value, R::zero()], exponent.error)
                .plus(-R::count(m + usize::from(is_odd)));
            let power = exact.value();
            let is_own_pole = term.logs == 0
                && halves(power).is_some_and(|halves| {
                    halves % 4 == 0
                        && -halves <= 2 * self.problem.spec.order as i32 + 2 * i32::from(is_odd)
                });
            // An odd term vanishes with d², having been multiplied by d.
            let converges = power + R::count(2 * usize::from(is_odd)) > -R::one();
            if !(end.is_declared || is_own_pole || converges) {
                return Ok(Bridge::Impossible);
            }
            let doubt = if exact.rest.is_zero() { R::zero() } else { exponent.error };
            let factor = Factor { power: exponent.value, logs: term.logs };
            let weight = Weight {
                root: R::of(0.5),
                power: exact.mapped(R::of(0.5), R::of(-0.5)),
                doubt,
                factor,
                scale: radius.ln(),
            };
            let unit = radius.pow(exponent.value) * radius.raised(1 - m as i32);
            self.add_even_part(&panel.fit, &weight, unit, radius)?;
            self.tally.skip(hidden);
            return Ok(Bridge::Done);
        }
        Ok(Bridge::Unresolved)
    }

    /// Adds the finite part of the series in the buffers, of which T₂ₖ(z) is Tₖ(2z² − 1).
    fn add_even_part(
        &mut self,
        fit: &Fit<R>,
        weight: &Weight<R>,
        unit: R,
        radius: R,
    ) -> Outcome<()> {
        let fit = Fit { n: fit.n / 2, ..*fit };
        for series in self.buffers.series.iter_mut().filter(|series| !series.is_empty()) {
            (0..fit.n).for_each(|k| series[k] = series[2 * k]);
        }
        let (value, error) = self.weighted_sum(&fit, weight)?;
        self.tally.add(
            value.map(|part| part * unit),
            error * unit.times(DOUBT),
            fit.sums.mass * unit,
            radius,
        );
        Ok(())
    }
}
