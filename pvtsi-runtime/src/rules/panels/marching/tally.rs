//! The running sum, what is negligible beside it, and why the work stopped.

use crate::number::Real;
use crate::program::error::Error;
use crate::program::{Integral, Point, Tolerance};
use crate::rules::acceptance::{self, Cancellation, Total};
use crate::rules::panels::Problem;
use crate::rules::panels::panel::{Allowance, Part};

/// Speed: the first panel may use one part in this many of the user's tolerance. Later ones get less.
const SHARES: usize = 32;
/// Speed: with no tolerance, an error of this share of ε times ∫|f| does not matter. It is still counted.
const INVISIBLE: f64 = 1.0 / 8.0;
/// Speed: an error of this many of the smallest floats never matters, so that a zero integrand ends.
const UNDERFLOWS: f64 = 64.0;
/// Speed: an error of up to this many ε of the largest sample can be a zero integrand's own rounding.
const ZERO_ROUNDINGS: f64 = 1e3;

/// Speed: an error of up to this many ε of ∫|f| is not worth another round.
const WORTH_A_ROUND: f64 = 256.0;
/// Speed: nor is one of which less than this share could be cured.
const CURABLE_SHARE: f64 = 0.5;
/// Correctness: a part that is this many times its error has two digits, and so is no zero integrand's rounding.
const SIGNAL: f64 = 100.0;

/// Why a part of the work ended early.
#[derive(Clone, Copy)]
pub enum Stop<R> {
    /// The integral is refused.
    Failed(Error),
    /// The integrand is singular at this point, which has to become a mark.
    Found(Point<R>),
    /// The limit on work was reached at this x.
    Exhausted(R),
}

/// The tally has a [`Stop`]. Passed up in its place, that would take room in every frame on the way.
pub struct Stopped;

pub type Outcome<T> = Result<T, Stopped>;

/// What has been added up. It is copied to undo a stretch.
#[derive(Clone, Copy)]
pub struct Sum<R> {
    pub total: Total<R>,
    /// What ∫|f| would be without the peak at the pole: the size to expect of the result.
    natural: R,
    /// Whether some part has been far larger than its error.
    has_signal: bool,
    panels: usize,
}

impl<R: Real> Sum<R> {
    #[inline(always)]
    fn empty() -> Self {
        Self { total: Total::new(), natural: R::zero(), has_signal: false, panels: 0 }
    }
}

/// Which time the interval is being covered. Whether a panel's rounding matters is known only after the first.
#[derive(Clone, Copy, PartialEq)]
pub enum Round {
    /// Twice the precision is used only where the samples are useless without it.
    First,
    /// It is also used to add digits, while there is work to spare.
    Polishing,
    /// A tolerance was missed, so it is used wherever it helps.
    Strict,
}

pub struct Tally<R> {
    pub sum: Sum<R>,
    /// The error that one panel may add without mattering.
    negligible: R,
    length: R,
    order: usize,
    slack: Option<Tolerance<R>>,
    /// The largest value of the expression so far, and at least one.
    pub peak: R,
    /// Where part of the integral was given up, if any was.
    pub abandoned: Option<f64>,
    pub round: Round,
    /// The rounding that the first round has left, and a second attempt might have cured.
    pub curable: R,
    /// What an earlier round has found to be negligible.
    floor: R,
    /// Why the work last stopped.
    pub stop: Stop<R>,
}

impl<R: Real> Tally<R> {
    #[inline(always)]
    pub fn new(length: R, problem: &Problem<R>) -> Self {
        let mut tally = Self {
            sum: Sum::empty(),
            negligible: R::zero(),
            length,
            order: problem.spec.order,
            slack: problem.tolerance,
            peak: R::one(),
            abandoned: None,
            round: Round::First,
            curable: R::zero(),
            floor: R::zero(),
            stop: Stop::Exhausted(R::nan()),
        };
        tally.update();
        tally
    }

    /// Starts again with a tolerance that fits the value found, unless this pass had none.
    #[inline(never)]
    pub fn restart_strictly(&mut self) -> bool {
        let Some(slack) = self.slack else { return false };
        self.round = Round::Strict;
        let [re, im] = self.sum.total.value();
        let absolute = slack.at((re.abs().max(im.abs()) - self.error()).max(R::zero())).times(0.5);
        self.slack =
            (!slack.relative.is_zero()).then_some(Tolerance { relative: R::zero(), absolute });
        self.restore(&Sum::empty());
        true
    }

    /// Starts again with second attempts, if the rounding that they might cure has turned out to matter.
    #[inline(never)]
    pub fn restart_for_digits(&mut self) -> bool {
        let is_due = self.round == Round::First
            && self.abandoned.is_none()
            && self.error() > self.mass().min(self.sum.natural) * R::epsilon().times(WORTH_A_ROUND)
            && self.curable > self.error().times(CURABLE_SHARE);
        if is_due {
            (self.round, self.floor) = (Round::Polishing, self.negligible);
            self.restore(&Sum::empty());
        }
        is_due
    }

    /// [`Total::settle_terms`] for the terms that were added since an earlier sum.
    #[inline(never)]
    pub fn settle_terms(&mut self, before: &Sum<R>) -> Option<Cancellation<R>> {
        let mass = self.mass() - before.total.mass;
        let kept = self.sum.total.change_since(&before.total);
        let cancellation = self.sum.total.settle_terms(&before.total, self.slack);
        if kept <= (self.error() - before.total.error).times(SIGNAL) {
            self.sum.has_signal = before.has_signal;
        }
        if kept < mass {
            self.sum.natural = before.natural + (self.sum.natural - before.natural) * (kept / mass);
            self.update();
        }
        cancellation
    }

    #[inline(never)]
    pub fn restore(&mut self, sum: &Sum<R>) {
        self.sum = *sum;
        self.update();
    }

    #[inline(never)]
    fn update(&mut self) {
        let size = self.mass().min(self.sum.natural);
        self.negligible =
            (size * R::epsilon().times(INVISIBLE)).max(R::tiny().times(UNDERFLOWS)).max(self.floor);
        if let Some(slack) = self.slack {
            let left = slack.at(size) - self.error();
            self.negligible = self.negligible.max(left / R::count(SHARES + self.sum.panels / 2));
        }
    }

    /// ∫|f| so far.
    #[inline(always)]
    pub fn mass(&self) -> R {
        self.sum.total.mass
    }

    #[inline(always)]
    pub fn error(&self) -> R {
        self.sum.total.error
    }

    /// The error that a panel may add without mattering.
    #[inline(always)]
    pub fn negligible(&self) -> R {
        self.negligible
    }

    /// The same, with what the tolerance allows a panel for its own ∫|f|.
    #[inline(always)]
    pub fn allowance(&self) -> Allowance<R> {
        let relative = self.slack.map_or(R::zero(), |slack| slack.relative / R::count(SHARES));
        Allowance { absolute: self.negligible, relative }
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
        self.sum.total.skip(bound);
    }

    /// Adds a part of the integral that is about `gap` from the pole.
    #[inline(never)]
    pub fn add(&mut self, &Part { value, error, mass }: &Part<R>, gap: R) {
        self.sum.total.add(value, error, mass);
        // With no length to go by, the integrand's features are taken to be two panels away.
        let nearness = if self.length.is_finite() {
            ((gap + gap) / self.length).min(R::one())
        } else {
            R::of(0.5)
        };
        self.sum.natural =
            self.sum.natural + mass.times_power(nearness, self.order.saturating_sub(1));
        self.sum.has_signal |= mass > error.times(SIGNAL);
        self.sum.panels += 1;
        self.update();
    }

    #[inline(never)]
    pub fn verdict(
        &self,
        problem: &Problem<R>,
        is_reversed: bool,
        evaluations: usize,
    ) -> Result<Integral<R>, Error> {
        let integral = self.sum.total.integral(is_reversed, evaluations);
        // An integrand that is zero up to its own rounding has the value zero.
        let is_all_rounding = !self.sum.has_signal
            && self.mass() <= self.error()
            && self.error() <= self.peak * R::epsilon().times(ZERO_ROUNDINGS);
        let keeps_digits = is_all_rounding || acceptance::keeps_digits(&integral, self.sum.natural);
        acceptance::verdict(&integral, (problem.t, problem.tolerance), keeps_digits, self.abandoned)
    }
}
