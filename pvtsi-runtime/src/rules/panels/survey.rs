//! What interval arithmetic says about a cell before it is sampled.

use core::num::NonZeroU16;

use super::frame::{
    Frame, Inputs, plain_inputs, run_prologue, with_copies, with_scratch, with_wide_inputs,
};
use super::{Outcome, Problem, Run};
use crate::number::{Ball, Endpoint, Real, Scalar};
use crate::program::error::Error;
use crate::program::tape::{self, Machine, Slot};
use crate::range::{Range, crest, fact};
use crate::stack::apart;

/// How many arguments of one cell may have their ranges replaced by what samples show.
const MAX_MEASURED: usize = 3;
/// A tail that holds the pole has its bound multiplied by this, for the part beyond the pole.
const POLE_IN_TAIL: f64 = 1e3;
/// An exponent within this many ε of zero is zero, where the integral diverges.
pub const ZERO_ORDER: f64 = 16.0;

/// A part of the axis, in offsets from the frame's anchor.
#[derive(Clone, Copy)]
pub enum Cell<R> {
    /// Between two offsets.
    Between(R, R),
    /// From the anchor to this offset.
    Near(R),
    /// From this offset to infinity.
    Far(R),
}

/// The range of the critical argument of one step, as samples showed it.
#[derive(Clone, Copy)]
pub struct Measured<R> {
    pub step: usize,
    pub bounds: [R; 2],
    pub power: R,
}

struct Surveyor<'a, S: Scalar, E: Endpoint> {
    inputs: &'a Inputs<'a, S>,
    offset: &'a Range<E>,
    convert: fn(S) -> Range<E>,
}

impl<S: Scalar, E: Endpoint<Real = S::Real>> Machine<Range<E>> for Surveyor<'_, S, E> {
    #[inline(always)]
    fn input(&self, slot: Slot) -> Range<E> {
        if slot == Slot::Offset { *self.offset } else { (self.convert)(self.inputs.input(slot)) }
    }
    fn call(&self, _: u16, x: S::Real) -> S::Real {
        x
    }
    #[inline(always)]
    fn observe(&mut self, index: usize, result: &mut Range<E>) {
        if result.has(fact::CRITICAL) {
            result.facts &= !fact::CRITICAL;
            result.culprit = u16::try_from(index + 1).ok().and_then(NonZeroU16::new);
        }
    }
}

/// The range of |real part| + |imaginary part|, or of the real part if that is all.
#[inline(always)]
fn range_of<S: Scalar, E: Endpoint<Real = S::Real>>(
    inputs: &Inputs<S>,
    convert: fn(S) -> Range<E>,
    cell: &Cell<S::Real>,
    measured: &[Measured<S::Real>],
    result: &mut Range<S::Real>,
) {
    let offset = &apart!(|| match *cell {
        Cell::Between(a, b) => Range::variable(E::given(a), E::given(b)),
        Cell::Near(reach) => Range::monomial(E::given(reach), 1.0),
        Cell::Far(reach) => Range::monomial(E::given(reach), -1.0),
    });
    let form = inputs.frame.form;
    with_copies(form.body.temps.into(), offset, &mut |temps| {
        let (mut machine, mut done) = (Surveyor { inputs, offset, convert }, 0);
        for index in 0..=measured.len() {
            let until = measured.get(index).map_or(form.body.steps.len(), |measured| measured.step);
            tape::run_part(&mut machine, form.body.steps, done..until, temps);
            if let (Some(measured), Some(Slot::Temp(slot))) =
                (measured.get(index), form.critical(until))
            {
                let temp = &mut temps[usize::from(slot)];
                apart!(|| *temp = temp.measured(measured.bounds.map(E::given), measured.power));
            }
            done = until;
        }
        apart!(|| {
            let mut range = tape::read(&machine, temps, form.parts[0]);
            if let Some(&slot) = form.parts.get(1) {
                range = range.beside(tape::read(&machine, temps, slot));
            }
            *result = range.narrowed();
        });
    });
}

#[inline(never)]
fn plain_range<R: Real>(
    (problem, frame, known): (&Problem<R>, &Frame<R>, &[Ball<R>]),
    cell: &Cell<R>,
    measured: &[Measured<R>],
    result: &mut Range<R>,
) {
    let convert = |ball: Ball<R>| Range::constant(ball.value, ball.error);
    range_of(&apart!(|| plain_inputs(problem, frame, known)), convert, cell, measured, result);
}

#[inline(never)]
fn wide_range<R: Real>(
    problem: &Problem<R>,
    frame: &Frame<R>,
    cell: Cell<R>,
    measured: &[Measured<R>],
) -> Range<R> {
    let mut range = Range::between(R::zero(), R::zero());
    with_wide_inputs(problem, frame, &mut |inputs| {
        let convert = |value| Range::constant(value, R::Wide::exact(0.0));
        range_of(inputs, convert, &cell, measured, &mut range);
    });
    range
}

#[inline(never)]
pub(super) fn balanced_range<R: Real>(
    problem: &Problem<R>,
    frame: &Frame<R>,
    cell: Cell<R>,
) -> Range<R> {
    let mut range = Range::between(R::zero(), R::zero());
    with_scratch(frame.form.prologue.temps.into(), Ball::exact(0.0), &mut |known| {
        run_prologue(problem, frame, known);
        plain_range((problem, frame, known), &cell, &[], &mut range);
    });
    range
}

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
    /// One that is still to be weighed.
    #[inline(always)]
    fn of(range: Range<R>) -> Self {
        Self { range, mass: R::infinity(), hidden: R::infinity(), is_clear: false }
    }
}

/// The factor dᵖ lnᵏ d of a local form.
#[derive(Clone, Copy)]
pub struct Factor<R> {
    pub power: R,
    pub logs: u8,
}

impl<R: Real> Factor<R> {
    #[inline(always)]
    pub fn none() -> Self {
        Self { power: R::zero(), logs: 0 }
    }
}

impl<'a, R: Real> Run<'a, R> {
    /// Surveys the frame's expression, times `factor` and the pole, over a cell.
    ///
    /// Stops if it is not real there, or if something that matters is caused by a zero. One that
    /// does not change sign is slow to find, and is sought only with `is_stubborn`.
    #[inline(always)]
    pub(super) fn survey(
        &mut self,
        cell: Cell<R>,
        factor: Factor<R>,
        is_stubborn: bool,
    ) -> Outcome<Survey<R>> {
        let mut survey = Survey::of(Range::between(R::zero(), R::zero()));
        plain_range((self.problem, &self.frame, self.known), &cell, &[], &mut survey.range);
        self.weigh(&mut survey, &cell, factor);
        self.tally.spend(0, 32);
        if survey.range.has(fact::UNREAL) || !survey.is_clear {
            self.look_closer(&mut survey, &cell, factor, is_stubborn)?;
        }
        Ok(survey)
    }

    #[inline(always)]
    pub(super) fn range(&self, cell: Cell<R>, measured: &[Measured<R>]) -> Range<R> {
        let mut range = Range::between(R::zero(), R::zero());
        plain_range((self.problem, &self.frame, self.known), &cell, measured, &mut range);
        range
    }

    /// Tries the sharper and slower ways to bound a cell: merged exponentials, a wide exponent, and samples.
    #[inline(never)]
    fn look_closer(
        &mut self,
        survey: &mut Survey<R>,
        &cell: &Cell<R>,
        factor: Factor<R>,
        is_stubborn: bool,
    ) -> Outcome<()> {
        let needs_width = |survey: &Survey<R>| {
            let range = &survey.range;
            range.has(fact::SATURATED)
                && (range.has(fact::UNREAL)
                    || !range.largest().is_finite()
                    || range.has(fact::FLUSHED))
        };
        // No width bounds a quotient across a zero, so one that is in plain view is sought first.
        let (range, obscure) = (&survey.range, fact::UNSEEN | fact::UNREAL | fact::FLUSHED);
        if needs_width(survey)
            && range.has(fact::CROSSING)
            && !range.has(obscure)
            && let Some(culprit) = range.culprit
        {
            self.investigate(&cell, usize::from(culprit.get()) - 1, false)?;
        }
        let mut is_wide = false;
        if needs_width(survey) {
            self.tally.spend(0, 256);
            apart!(|| {
                *survey =
                    self.weighed(wide_range(self.problem, &self.frame, cell, &[]), cell, factor)
            });
            is_wide = true;
        }
        if survey.range.has(fact::UNREAL) {
            let (Cell::Between(_, offset) | Cell::Near(offset) | Cell::Far(offset)) = cell;
            return Err(self.tally.fail(Error::NotReal { at: self.frame.x(offset).to_f64() }));
        }
        apart!(|| {
            if let Some(form) = self.frame.form.balanced.filter(|_| !survey.is_clear) {
                let frame = Frame { form, ..self.frame };
                let mut other =
                    self.weighed(balanced_range(self.problem, &frame, cell), cell, factor);
                if !other.is_clear && needs_width(&other) {
                    self.tally.spend(0, 256);
                    other = self.weighed(wide_range(self.problem, &frame, cell, &[]), cell, factor);
                }
                // The merged form's own kinks and powers are not those of the integrand.
                let is_better = other.hidden < survey.hidden
                    || other.range.smallest() > survey.range.smallest();
                if is_better && !other.range.has(fact::UNREAL) {
                    other.range.culprit = survey.range.culprit;
                    *survey = other;
                }
            }
        });
        let mut measured =
            [Measured { step: 0, bounds: [R::zero(); 2], power: R::zero() }; MAX_MEASURED];
        for count in 0..MAX_MEASURED {
            let culprit = survey
                .range
                .culprit
                .filter(|_| !survey.is_clear && (is_stubborn || survey.range.has(fact::CROSSING)));
            let Some(step) = culprit.map(|step| usize::from(step.get()) - 1) else { break };
            if measured[..count].iter().any(|earlier| earlier.step == step) {
                break;
            }
            let found = self.investigate(&cell, step, is_stubborn)?;
            let Some(found) = found.filter(|_| !survey.range.has(fact::UNSEEN)) else { break };
            measured[count] = found;
            measured[..=count].sort_unstable_by_key(|measured| measured.step);
            let measured = &measured[..=count];
            apart!(|| {
                let range = if is_wide {
                    wide_range(self.problem, &self.frame, cell, measured)
                } else {
                    self.range(cell, measured)
                };
                *survey = self.weighed(range, cell, factor);
            });
        }
        Ok(())
    }

    /// The range very near an end, where it shows the true exponent unless the leading terms cancel.
    #[inline(never)]
    pub(super) fn leading_range(&mut self, cell: Cell<R>) -> Range<R> {
        let shrink = R::epsilon().powi(3);
        let cell = match cell {
            Cell::Near(reach) => Cell::Near(reach * shrink),
            Cell::Far(reach) => Cell::Far(reach / shrink),
            between => between,
        };
        let mut range = self.range(cell, &[]);
        if range.has(fact::SATURATED) {
            range = wide_range(self.problem, &self.frame, cell, &[]);
        }
        range
    }

    /// Whether a step's argument reaches zero as near to the end as floats go, and so by cancellation.
    #[inline(never)]
    pub(super) fn cancels_at_end(&mut self, cell: Cell<R>, step: usize) -> bool {
        let nearest = |reach: R| if reach < R::zero() { -R::tiny() } else { R::tiny() };
        let cell = match cell {
            Cell::Near(reach) => Cell::Near(nearest(reach)),
            Cell::Far(reach) => Cell::Far(R::one() / nearest(reach)),
            between => between,
        };
        self.tally.spend(0, 256);
        wide_range(self.problem, &self.frame, cell, &[])
            .culprit
            .is_some_and(|culprit| usize::from(culprit.get()) <= step + 1)
    }

    /// The order of the pole, if that is exactly on the anchor.
    #[inline(always)]
    pub(super) fn order_at_anchor(&self) -> usize {
        let is_on_axis = self.problem.height.is_none_or(|(height, _)| height.is_zero());
        if self.frame.gap.value.is_zero() && is_on_axis { self.problem.order() } else { 0 }
    }

    /// The exponent that the jacobian and the pole add to the expression's at an end. The integral
    /// converges there if the total is positive.
    #[inline(always)]
    pub(super) fn added_order(&self, cell: Cell<R>) -> R {
        match cell {
            Cell::Far(_) => R::count(self.problem.order()) - R::one(),
            _ => R::one() - R::count(self.order_at_anchor()),
        }
    }

    #[inline(always)]
    fn weighed(&self, range: Range<R>, cell: Cell<R>, factor: Factor<R>) -> Survey<R> {
        let mut survey = Survey::of(range);
        self.weigh(&mut survey, &cell, factor);
        survey
    }

    /// Bounds the two integrals of a survey from its range.
    #[inline(never)]
    fn weigh(&self, survey: &mut Survey<R>, &cell: &Cell<R>, factor: Factor<R>) {
        let (range, (measure, order)) = (&survey.range, self.measure(cell, factor));
        let integral = |size: R, power: R, logs: f32| {
            if size.is_zero() {
                return size;
            }
            let profile = match cell {
                Cell::Between(..) => R::one(),
                _ => profile(order + power, logs + f32::from(factor.logs)),
            };
            // What is below the floats is nothing, unless it goes on growing.
            if size <= R::underflow() && profile.is_finite() {
                R::zero()
            } else {
                R::infinity().min(size * measure * profile)
            }
        };
        // A Rust function counts as one in a range, though it may be as large as any sample.
        let (size, gain) = if range.has(fact::OPAQUE) {
            (R::infinity(), self.tally.peak)
        } else {
            (range.largest(), R::one())
        };
        let hidden = integral(range.hidden * gain, R::of(range.hidden_power.into()), 0.0);
        let mass = integral(size, range.power, range.logs);
        let is_clear = hidden <= self.tally.negligible()
            || (mass.is_finite()
                && hidden <= mass * (range.smallest() / size) * R::roundoff().times(0.25));
        (survey.mass, survey.hidden, survey.is_clear) = (mass, hidden, is_clear);
    }

    /// A bound on the integral of |factor · pole| over a cell, as a multiple of that of s^(order − 1),
    /// and that order.
    #[inline(always)]
    fn measure(&self, cell: Cell<R>, factor: Factor<R>) -> (R, R) {
        let (m, gap) = (self.problem.order(), self.frame.gap.value);
        let height = self.problem.height.map_or(R::zero(), |(height, _)| height);
        let over_pole = |length: R, distance: R| (0..m).fold(length, |size, _| size / distance);
        let (measure, scale) = match cell {
            Cell::Near(reach) if self.order_at_anchor() > 0 => {
                (over_pole(reach.abs(), reach.abs()), reach.abs())
            }
            Cell::Near(reach) => {
                (self.pole_measure(gap, gap + reach, reach.abs(), height), reach.abs())
            }
            Cell::Between(a, b) => {
                (self.pole_measure(gap + a, gap + b, (b - a).abs(), height), R::one())
            }
            Cell::Far(reach) => {
                let ahead = if gap * reach < R::zero() {
                    (reach.abs() - gap.abs()).max(R::zero())
                } else {
                    reach.abs()
                };
                let measure = if m > 0 && ahead.is_zero() {
                    // The pole is in the cell. It is bounded as in a finite one, with the decay ignored.
                    self.pole_measure(gap + reach, -gap, gap.abs(), height) * R::of(POLE_IN_TAIL)
                } else {
                    over_pole(reach.abs(), ahead)
                };
                (measure, R::one() / reach.abs())
            }
        };
        // It stays a bound if it underflows, since the expression may be large enough to make up for that.
        let measure = measure + R::underflow();
        if factor.power.is_zero() && factor.logs == 0 {
            return (measure, self.added_order(cell));
        }
        let logs = (scale.ln().abs() + R::one()).raised(factor.logs.into());
        (measure * scale.pow(factor.power) * logs, self.added_order(cell) + factor.power)
    }

    /// The most that a numerator of size one can add, between two offsets from the pole.
    #[inline(always)]
    fn pole_measure(&self, a: R, b: R, length: R, height: R) -> R {
        /// ∫ dx/|x − t| over all the scales that floats have is below this.
        const LOGARITHM: f64 = 1500.0;
        let m = self.problem.order();
        if m == 0 {
            return length;
        }
        let nearest =
            if (a < R::zero()) == (b < R::zero()) { a.abs().min(b.abs()) } else { R::zero() };
        // Nothing is narrower than the floats around the pole can show.
        let finest = || match self.problem.t.abs() * R::epsilon() {
            finest if finest > R::zero() => finest,
            _ => R::tiny().pow(R::one() / R::count(m)),
        };
        let nearest = if nearest.is_zero() { height.max(finest()) } else { nearest.max(height) };
        (1..m).fold((length / nearest).min(R::of(LOGARITHM)), |size, _| size / nearest)
    }
}

/// A bound on ∫ s^(order − 1) ℓ^logs ds over (0, 1].
#[inline(always)]
fn profile<R: Real>(order: R, logs: f32) -> R {
    if order <= R::epsilon().times(ZERO_ORDER) {
        R::infinity()
    } else if logs <= 0.0 {
        R::one() / order
    } else {
        R::of((2.0 * crest(0.5 * order.to_f32(), logs)).into()) / order
    }
}
