//! What interval arithmetic says about a cell before it is sampled.

use super::bounds::{Factor, Measure};
use super::{Outcome, Run, Stop, zeros};
use crate::number::Real;
use crate::program::error::Error;
use crate::range::{Range, fact};
use crate::rules::panels::integrand::{Cell, Frame, Measured, balanced_range};
use crate::stack::apart;

/// Speed: how many arguments of one cell may have their ranges replaced by what samples show.
const MAX_MEASURED: usize = 3;

/// The range of an expression over a cell, and bounds on two integrals there.
#[derive(Clone, Copy)]
pub struct Survey<R: Real> {
    pub range: Range<R>,
    /// The integral of the integrand's magnitude.
    pub mass: R,
    /// The integral of what might pass between the nodes.
    pub hidden: R,
    /// Whether that does not matter.
    pub is_clear: bool,
}

impl<R: Real> Survey<R> {
    /// Surveys the frame's expression, times `factor` and the pole, over a cell.
    ///
    /// Stops if it is not real there, or if something that matters is caused by a zero. One that
    /// does not change sign is slow to find, and is sought only with `is_stubborn`.
    #[inline(always)]
    pub fn of(
        run: &mut Run<R>,
        cell: Cell<R>,
        factor: Factor<R>,
        is_stubborn: bool,
    ) -> Outcome<Self> {
        let mut survey = Self {
            range: Range::between(R::zero(), R::zero()),
            mass: R::zero(),
            hidden: R::zero(),
            is_clear: false,
        };
        survey.take(run, &cell, factor, is_stubborn)?;
        Ok(survey)
    }

    #[inline(never)]
    fn take(
        &mut self,
        run: &mut Run<R>,
        cell: &Cell<R>,
        factor: Factor<R>,
        is_stubborn: bool,
    ) -> Outcome<()> {
        run.integrand.bound(cell, &[], &mut self.range);
        let measure = &Measure::of(&run.integrand, cell, factor);
        self.weigh(run, measure);
        if self.range.has(fact::UNREAL) || !self.is_clear {
            self.look_closer(run, (cell, measure), is_stubborn)?;
        }
        Ok(())
    }

    /// Bounds the two integrals from the range.
    #[inline(never)]
    fn weigh(&mut self, run: &Run<R>, measure: &Measure<R>) {
        self.range.hide_spike();
        let range = &self.range;
        // A Rust function counts as one in a range, though it may be as large as any sample.
        let (size, gain) = if range.has(fact::OPAQUE) {
            let peak = run.tally.peak;
            (if measure.is_remainder { range.largest() * peak } else { R::infinity() }, peak)
        } else {
            (range.largest(), R::one())
        };
        // A long cell can make up for an underflow, which matters once there is something to compare with.
        let is_nothing = range.has(fact::VANISHING) || run.tally.mass().is_zero();
        let hidden_power = R::of(range.hidden_power.into());
        self.hidden = measure.integral(range.hidden * gain, (hidden_power, 0.0), is_nothing);
        self.mass = measure.integral(size, (range.power, range.logs), is_nothing);
        self.is_clear = self.hidden <= run.tally.negligible()
            || (self.mass.is_finite()
                && self.hidden
                    <= self.mass * (range.smallest() / size) * R::roundoff().times(0.25));
    }

    /// Whether a wide exponent, or twice the precision, may say more.
    #[inline(never)]
    fn needs_width(&self) -> bool {
        let range = &self.range;
        // An argument may be negative by the rounding of a prologue alone.
        range.has(fact::UNREAL)
            || range.has(fact::SATURATED)
                && (range.has(fact::FLUSHED) || !range.largest().is_finite())
    }

    #[inline(never)]
    fn widen(
        &mut self,
        run: &mut Run<R>,
        (cell, measure): (&Cell<R>, &Measure<R>),
        is_merged: bool,
        measured: &[Measured<R>],
    ) {
        self.range = run.integrand.wide_range(is_merged, cell, measured);
        self.weigh(run, measure);
    }

    /// Tries the sharper and slower ways to bound a cell: a wide exponent, merged exponentials, and samples.
    #[inline(always)]
    fn look_closer(
        &mut self,
        run: &mut Run<R>,
        place @ (cell, measure): (&Cell<R>, &Measure<R>),
        is_stubborn: bool,
    ) -> Outcome<()> {
        // No width bounds a quotient across a zero, so one that is in plain view is sought first.
        let (is_wide, obscure) = (self.needs_width(), fact::UNSEEN | fact::UNREAL | fact::FLUSHED);
        if let Some(step) = self
            .culprit()
            .filter(|_| is_wide && self.range.has(fact::CROSSING) && !self.range.has(obscure))
        {
            investigate(run, cell, step, false)?;
        }
        if is_wide {
            self.widen(run, place, false, &[]);
        }
        if self.range.has(fact::UNREAL) {
            let (Cell::Between(_, offset) | Cell::Near(offset) | Cell::Far(offset)) = *cell;
            return Err(run
                .tally
                .fail(Error::NotReal { at: run.integrand.frame.x(offset).to_f64() }));
        }
        if !self.is_clear {
            self.try_merged(run, place);
        }
        let mut measured =
            [Measured { step: 0, bounds: [R::zero(); 2], power: R::zero() }; MAX_MEASURED];
        for count in 0..MAX_MEASURED {
            let is_due = !self.is_clear && (is_stubborn || self.range.has(fact::CROSSING));
            let is_new =
                |step: &usize| measured[..count].iter().all(|earlier| earlier.step != *step);
            let Some(step) = self.culprit().filter(|_| is_due).filter(is_new) else { break };
            let found = investigate(run, cell, step, is_stubborn)?;
            let Some(found) = found.filter(|_| !self.range.has(fact::UNSEEN)) else { break };
            apart!(|| {
                let place = measured[..count].iter().filter(|earlier| earlier.step < step).count();
                measured.copy_within(place..count, place + 1);
                measured[place] = found;
            });
            if is_wide {
                self.widen(run, place, false, &measured[..=count]);
            } else {
                run.integrand.bound(cell, &measured[..=count], &mut self.range);
                self.weigh(run, measure);
            }
        }
        Ok(())
    }

    /// The step whose argument may vanish.
    #[inline(always)]
    fn culprit(&self) -> Option<usize> {
        self.range.culprit.map(|step| usize::from(step.get()) - 1)
    }

    #[inline(never)]
    fn try_merged(&mut self, run: &mut Run<R>, place @ (cell, measure): (&Cell<R>, &Measure<R>)) {
        let Some(form) = run.integrand.frame.form.balanced else { return };
        let mut other = Self {
            range: balanced_range(run.problem, &Frame { form, ..run.integrand.frame }, *cell),
            ..*self
        };
        other.weigh(run, measure);
        if !other.is_clear && other.needs_width() {
            other.widen(run, place, true, &[]);
        }
        // The merged form's own kinks and powers are not those of the integrand.
        let is_better =
            other.hidden < self.hidden || other.range.smallest() > self.range.smallest();
        if is_better && !other.range.has(fact::UNREAL) {
            other.range.culprit = self.range.culprit;
            *self = other;
        }
    }
}

/// Samples the critical argument of a step, and stops at a zero of it.
#[inline(always)]
fn investigate<R: Real>(
    run: &mut Run<R>,
    cell: &Cell<R>,
    step: usize,
    seeks_dips: bool,
) -> Outcome<Option<Measured<R>>> {
    zeros::investigate(&mut run.integrand, &run.stretch, (cell, step), seeks_dips)
        .map_err(|zero| run.tally.halt(Stop::Found(zero)))
}
