//! The running sum, its error, and the final judgement of both.

use super::Problem;
use super::leg::Outlook;
use crate::number::Real;
use crate::program::error::Error;
use crate::program::{Integral, Parts, Tolerance};

/// One panel may use this share of the user's tolerance.
const PANEL_SHARE: f64 = 1.0 / 256.0;

pub struct Tally<R> {
    sum: Parts<R>,
    /// What rounding took from `sum`.
    lost: Parts<R>,
    pub error: R,
    /// ∫|f| so far.
    pub mass: R,
    /// What ∫|f| would be without the peak at the pole: the size to expect of the result.
    natural: R,
    length: R,
    slack: Option<Tolerance<R>>,
    pub evaluations: usize,
    /// Where a leg gave up, if one did.
    pub abandoned: Option<f64>,
    /// Whether some panel stood clear of its rounding.
    has_signal: bool,
    /// Whether a leg was lost in rounding from its start, and taken to have decayed already.
    pub has_blind_leg: bool,
}

impl<R: Real> Tally<R> {
    pub fn new(length: R, slack: Option<Tolerance<R>>) -> Self {
        let zero = R::zero();
        Self {
            sum: [zero; 2],
            lost: [zero; 2],
            error: zero,
            mass: zero,
            natural: zero,
            length,
            slack,
            evaluations: 0,
            abandoned: None,
            has_signal: false,
            has_blind_leg: false,
        }
    }

    /// Starts again with no slack, unless this pass had none.
    pub fn restart_strictly(&mut self) -> bool {
        let had_slack = self.slack.is_some();
        *self = Self { evaluations: self.evaluations, ..Self::new(self.length, None) };
        had_slack
    }

    /// The error that a panel may add without mattering.
    pub fn negligible(&self) -> R {
        let allowed = self.slack.map_or(R::zero(), |slack| slack.at(self.mass).times(PANEL_SHARE));
        // Beside an overflow the floats run out, and samples are no better than what was skipped.
        let floor = if self.is_empty() { self.error.min(R::tiny().sqrt()) } else { R::zero() };
        allowed.max(self.invisible()).max(floor.times(PANEL_SHARE))
    }

    /// Whether a span is next to nothing because a divisor has overflowed. Until something is
    /// found, nothing else says that it is small.
    pub fn dismisses(&self, outlook: &Outlook<R>) -> bool {
        outlook.is_saturated && outlook.mass <= R::tiny().sqrt() && self.is_empty()
    }

    /// Whether nothing has yet been found that stands clear of the error.
    fn is_empty(&self) -> bool {
        self.mass <= self.error
    }

    /// The same where the integral may not exist, which no tolerance or large pole excuses.
    pub fn invisible(&self) -> R {
        (self.mass.min(self.natural) * R::epsilon().times(1.0 / 16.0)).max(R::tiny())
    }

    pub fn add(&mut self, value: Parts<R>, error: R) {
        for ((sum, lost), term) in self.sum.iter_mut().zip(&mut self.lost).zip(value) {
            let total = *sum + term;
            let taken = total - *sum;
            *lost = *lost + ((*sum - (total - taken)) + (term - taken));
            *sum = total;
        }
        self.error = self.error + error;
    }

    /// Records the ∫|f| and the rounding of a panel that is `gap` from a pole of order `m`.
    pub fn weigh(&mut self, mass: R, noise: R, gap: R, m: usize) {
        // With no length to go by, the integrand's features are taken to be two panels away.
        let nearness = if self.length.is_finite() { (gap + gap) / self.length } else { R::of(0.5) };
        // Counting the noise lets an integrand that is zero up to rounding have the value zero.
        let size = mass + noise.times(1e3);
        self.natural = self.natural + size * nearness.min(R::one()).raised(m as i32);
        self.has_signal |= noise.times(1e3) < mass;
        self.mass = self.mass + mass;
    }

    #[inline(never)]
    pub fn verdict(&self, problem: &Problem<R>, is_reversed: bool) -> Result<Integral<R>, Error> {
        let sign = R::of(if is_reversed { -1.0 } else { 1.0 });
        let value = [0, 1].map(|part| sign * (self.sum[part] + self.lost[part]) + R::zero());
        let mut integral = Integral { value, error: self.error, evaluations: self.evaluations };
        let (magnitude, at) = (integral.magnitude(), problem.t.to_f64());
        if !value.iter().all(|part| part.is_finite()) {
            return Err(Error::Overflow { at });
        }
        let [start, end] = problem.limits;
        if self.length > R::zero() {
            integral.error = integral.error + self.mass * (start.error + end.error) / self.length;
        }
        integral.error = integral.error + magnitude * R::roundoff();
        // Only an integrand that showed itself somewhere else can have decayed.
        if self.has_blind_leg && self.is_empty() {
            integral.error = R::infinity();
        }
        let best = integral.rounded();
        let wanted = problem.tolerance.map(|tolerance| tolerance.at(magnitude));
        // An integrand that has underflowed everywhere is zero, within the bounds of what was skipped.
        let floor = if self.mass.is_zero() {
            R::tiny().sqrt().times(1e3)
        } else {
            R::tiny() / R::epsilon()
        };
        let scale = if self.has_signal { self.natural.min(self.mass) } else { self.natural };
        let keeps_digits = integral.error <= magnitude.max(scale).times(0.01) + floor;
        match (wanted, self.abandoned) {
            (Some(wanted), _) if integral.error <= wanted => Ok(integral),
            // What an oscillating tail leaves out may be worth an answer, though it is not rounding.
            (None, Some(_)) if integral.error <= magnitude * R::epsilon().sqrt().times(0.05) => {
                Ok(integral)
            }
            (_, Some(at)) => Err(Error::NotConverged { at, best }),
            (Some(wanted), None) => Err(Error::ToleranceNotMet { wanted: wanted.to_f64(), best }),
            (None, None) if keeps_digits => Ok(integral),
            (None, None) => Err(Error::PrecisionLost { at, best }),
        }
    }
}
