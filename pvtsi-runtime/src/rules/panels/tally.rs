//! The running sum, its error, the work spent, and the final judgement.

use super::{Outcome, Problem, Stop, Stopped};
use crate::number::Real;
use crate::program::error::Error;
use crate::program::{Integral, Parts, Tolerance};

/// The most work for one integral, in evaluations on vector lanes. It takes 10 to 15 ms in `f64`.
const WORK: usize = 2_400_000;
/// A Rust function gets this many times more, since each of its kinks has to be found by bisection.
const OPAQUE_WORK: usize = 4;
/// The first panel may use one part in this many of the user's tolerance. Later ones get less.
const SHARES: usize = 32;
/// With no tolerance, an error of this share of ε times ∫|f| does not matter.
const INVISIBLE: f64 = 1.0 / 8.0;
/// An error of this many of the smallest floats never matters, so that a zero integrand ends.
const UNDERFLOWS: f64 = 64.0;
/// An error of up to this many ε of the largest sample can be a zero integrand's own rounding.
const ZERO_ROUNDINGS: f64 = 1e3;
/// With no tolerance, an answer is refused unless it keeps two digits.
const WORST_ERROR: f64 = 0.01;
/// If a part was given up, the relative error has to be this share of √ε: more than half the digits.
const WORST_ABANDONED: f64 = 0.05;

/// What has been added up. It is copied to undo a stretch.
#[derive(Clone, Copy)]
pub struct Sum<R> {
    value: Parts<R>,
    /// What rounding took from `value`.
    lost: Parts<R>,
    pub error: R,
    /// ∫|f| so far.
    pub mass: R,
    /// What ∫|f| would be without the peak at the pole: the size to expect of the result.
    natural: R,
    panels: usize,
}

impl<R: Real> Sum<R> {
    #[inline(always)]
    pub fn new() -> Self {
        let zero = R::zero();
        Self {
            value: [zero; 2],
            lost: [zero; 2],
            error: zero,
            mass: zero,
            natural: zero,
            panels: 0,
        }
    }

    #[inline(always)]
    pub fn value(&self) -> Parts<R> {
        [self.value[0] + self.lost[0], self.value[1] + self.lost[1]]
    }
}

pub(super) struct Tally<R> {
    pub sum: Sum<R>,
    /// The error that one panel may add without mattering.
    negligible: R,
    length: R,
    order: usize,
    slack: Option<Tolerance<R>>,
    /// The largest value of the expression so far, and at least one.
    pub peak: R,
    evaluations: usize,
    work_left: usize,
    /// Where part of the integral was given up, if any was.
    pub abandoned: Option<f64>,
    /// Why the work last stopped.
    pub stop: Stop<R>,
}

impl<R: Real> Tally<R> {
    #[inline(always)]
    pub fn new(length: R, problem: &Problem<R>) -> Self {
        let mut tally = Self {
            sum: Sum::new(),
            negligible: R::zero(),
            length,
            order: problem.spec.order,
            slack: problem.tolerance,
            peak: R::one(),
            evaluations: 0,
            work_left: if problem.spec.opaque { OPAQUE_WORK * WORK } else { WORK },
            abandoned: None,
            stop: Stop::Exhausted(R::nan()),
        };
        tally.update();
        tally
    }

    /// Starts again with a tolerance that fits the value found, unless this pass had none.
    #[inline(never)]
    pub fn restart_strictly(&mut self) -> bool {
        let Some(slack) = self.slack else { return false };
        let [re, im] = self.sum.value();
        let absolute =
            slack.at((re.abs().max(im.abs()) - self.sum.error).max(R::zero())).times(0.5);
        self.slack =
            (!slack.relative.is_zero()).then_some(Tolerance { relative: R::zero(), absolute });
        self.restore(&Sum::new());
        self.grant(WORK);
        true
    }

    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub fn restore(&mut self, sum: &Sum<R>) {
        self.sum = *sum;
        self.update();
    }

    #[inline(always)]
    fn update(&mut self) {
        let invisible = self.sum.mass.min(self.sum.natural) * R::epsilon().times(INVISIBLE);
        self.negligible = invisible.max(R::tiny().times(UNDERFLOWS));
        if let Some(slack) = self.slack {
            let left = slack.at(self.sum.mass.min(self.sum.natural)) - self.sum.error;
            self.negligible = self.negligible.max(left / R::count(SHARES + self.sum.panels / 2));
        }
    }

    /// The error that a panel may add without mattering.
    #[inline(always)]
    pub fn negligible(&self) -> R {
        self.negligible
    }

    /// The error that the tolerance allows a panel for its own ∫|f|.
    #[inline(always)]
    pub fn share_of(&self, mass: R) -> R {
        self.slack.map_or(R::zero(), |slack| slack.relative * mass / R::count(SHARES))
    }

    /// Counts evaluations, and the work that they and other steps took.
    #[inline(always)]
    pub fn spend(&mut self, evaluations: usize, work: usize) {
        self.evaluations += evaluations;
        self.work_left = self.work_left.saturating_sub(work);
    }

    /// Allows at least this much more work.
    #[inline(always)]
    pub fn grant(&mut self, work: usize) {
        self.work_left = self.work_left.max(work);
    }

    #[inline(always)]
    pub fn check_work(&mut self, x: R) -> Outcome<()> {
        if self.work_left == 0 { Err(self.halt(Stop::Exhausted(x))) } else { Ok(()) }
    }

    #[inline(always)]
    pub fn halt(&mut self, stop: Stop<R>) -> Stopped {
        self.stop = stop;
        Stopped
    }

    /// Refuses the integral.
    #[inline(always)]
    pub fn fail(&mut self, why: Error) -> Stopped {
        self.halt(Stop::Failed(why))
    }

    /// Leaves out a part of the integral that is at most `bound`.
    #[inline(always)]
    pub fn skip(&mut self, bound: R) {
        self.sum.error = self.sum.error + bound;
    }

    /// Adds a part of the integral, whose ∫|f| is `mass`, and which is about `gap` from the pole.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub fn add(&mut self, value: Parts<R>, error: R, mass: R, gap: R) {
        let total = &mut self.sum;
        for ((sum, lost), term) in total.value.iter_mut().zip(&mut total.lost).zip(value) {
            let next = *sum + term;
            let taken = next - *sum;
            *lost = *lost + ((*sum - (next - taken)) + (term - taken));
            *sum = next;
        }
        // With no length to go by, the integrand's features are taken to be two panels away.
        let nearness = if self.length.is_finite() {
            ((gap + gap) / self.length).min(R::one())
        } else {
            R::of(0.5)
        };
        total.natural = total.natural + (1..self.order).fold(mass, |mass, _| mass * nearness);
        (total.error, total.mass, total.panels) =
            (total.error + error, total.mass + mass, total.panels + 1);
        self.update();
    }

    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub fn verdict(&self, problem: &Problem<R>, is_reversed: bool) -> Result<Integral<R>, Error> {
        let sign = R::of(if is_reversed { -1.0 } else { 1.0 });
        let value = self.sum.value().map(|part| sign * part + R::zero());
        let mut integral = Integral { value, error: self.sum.error, evaluations: self.evaluations };
        let (magnitude, at) = (integral.magnitude(), problem.t.to_f64());
        if !(value[0].is_finite() && value[1].is_finite()) {
            return Err(Error::Overflow { at });
        }
        integral.error = integral.error + magnitude * R::epsilon();
        // An integrand that is zero up to its own rounding has the value zero.
        let is_all_rounding = self.sum.mass <= self.sum.error
            && self.sum.error <= self.peak * R::epsilon().times(ZERO_ROUNDINGS);
        let scale = magnitude.max(self.sum.natural);
        let keeps_digits = integral.error <= scale.times(WORST_ERROR) + R::tiny() / R::epsilon()
            || is_all_rounding;
        match (problem.tolerance.map(|tolerance| tolerance.at(magnitude)), self.abandoned) {
            (Some(wanted), _) if integral.error <= wanted => Ok(integral),
            (None, None) if keeps_digits => Ok(integral),
            // What was given up may be small enough to leave an answer, though it is not rounding.
            (None, Some(_))
                if integral.error <= magnitude * R::epsilon().sqrt().times(WORST_ABANDONED) =>
            {
                Ok(integral)
            }
            (_, Some(at)) => Err(Error::NotConverged { at, best: integral.rounded() }),
            (Some(wanted), None) => {
                Err(Error::ToleranceNotMet { wanted: wanted.to_f64(), best: integral.rounded() })
            }
            (None, None) => Err(Error::PrecisionLost { at, best: integral.rounded() }),
        }
    }
}
