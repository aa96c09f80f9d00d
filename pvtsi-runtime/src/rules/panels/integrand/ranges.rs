//! The range of the expression over a cell.

use core::num::NonZeroU16;

use super::budget::Cost;
use super::interpreter::{Inputs, plain_inputs, run_prologue, with_wide_inputs};
use super::scratch::{with_copies, with_scratch};
use super::{Frame, Integrand};
use crate::number::routines::Routines;
use crate::number::{Ball, Endpoint, Real, Scalar};
use crate::program::tape::{self, Machine, Slot};
use crate::range::{Range, fact};
use crate::rules::panels::Problem;
use crate::stack::apart;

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

type Conversion<S, E> = fn(S) -> Range<E>;

struct Surveyor<'a, S: Scalar, E: Endpoint> {
    inputs: &'a Inputs<'a, S>,
    offset: &'a Range<E>,
    convert: Conversion<S, E>,
    routines: &'a Routines<Range<E>>,
}

impl<S: Scalar, E: Endpoint<Real = S::Real>> Machine<Range<E>> for Surveyor<'_, S, E> {
    #[inline(never)]
    fn input(&self, slot: Slot) -> Range<E> {
        if slot == Slot::Offset { *self.offset } else { (self.convert)(self.inputs.input(slot)) }
    }
    fn call(&self, _: u16, x: S::Real) -> S::Real {
        x
    }
    #[inline(always)]
    fn routines(&self) -> Option<&Routines<Range<E>>> {
        Some(self.routines)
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
    (convert, routines): (Conversion<S, E>, &Routines<Range<E>>),
    cell: &Cell<S::Real>,
    measured: &[Measured<S::Real>],
    result: &mut Range<S::Real>,
) {
    let offset = &apart!(|| {
        let ([a, b], power) = match *cell {
            Cell::Between(a, b) => ([a, b], 0.0),
            Cell::Near(reach) => ([reach; 2], 1.0),
            Cell::Far(reach) => ([reach; 2], -1.0),
        };
        let mut range = Range::variable(E::given(a), E::given(b));
        range.power = Real::of(power);
        range
    });
    let form = inputs.frame.form;
    with_copies(form.body.temps.into(), offset, &mut |temps| {
        let (mut machine, mut done) = (Surveyor { inputs, offset, convert, routines }, 0);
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
    range_of(
        &plain_inputs(problem, frame, known),
        (convert, &problem.linked.ranges),
        cell,
        measured,
        result,
    );
}

/// The range of a frame whose prologue has not run.
#[inline(never)]
pub fn balanced_range<R: Real>(problem: &Problem<R>, frame: &Frame<R>, cell: Cell<R>) -> Range<R> {
    let mut range = Range::between(R::zero(), R::zero());
    with_scratch(frame.form.prologue.temps.into(), Ball::exact(0.0), &mut |known| {
        run_prologue(problem, frame, known);
        plain_range((problem, frame, known), &cell, &[], &mut range);
    });
    range
}

impl<R: Real> Integrand<'_, R> {
    /// Writes the range over a cell, with some arguments as `measured`.
    #[inline(always)]
    pub fn bound(&mut self, cell: &Cell<R>, measured: &[Measured<R>], range: &mut Range<R>) {
        self.budget.spend(1, Cost::Range);
        plain_range((self.problem, &self.frame, self.known), cell, measured, range);
    }

    #[inline(never)]
    pub fn range(&mut self, cell: Cell<R>) -> Range<R> {
        let mut range = Range::between(R::zero(), R::zero());
        self.bound(&cell, &[], &mut range);
        range
    }

    /// The range with a wide exponent, of the frame's form or of its merged one.
    #[inline(never)]
    pub fn wide_range(
        &mut self,
        is_merged: bool,
        cell: &Cell<R>,
        measured: &[Measured<R>],
    ) -> Range<R> {
        self.budget.spend(1, Cost::WideRange);
        let form = self.frame.form.balanced.filter(|_| is_merged).unwrap_or(self.frame.form);
        let (mut range, routines) =
            (Range::between(R::zero(), R::zero()), &self.problem.linked.wide_ranges);
        with_wide_inputs(self.problem, &Frame { form, ..self.frame }, &mut |inputs| {
            let convert = |value| Range::constant(value, R::Wide::exact(0.0));
            range_of(inputs, (convert, routines), cell, measured, &mut range);
        });
        range
    }

    /// The range very near an end, where it shows the true exponent unless the leading terms cancel.
    #[inline(never)]
    pub fn leading_range(&mut self, cell: Cell<R>) -> Range<R> {
        let shrink = R::epsilon().powi(3);
        let cell = match cell {
            Cell::Near(reach) => Cell::Near(reach * shrink),
            Cell::Far(reach) => Cell::Far(reach / shrink),
            between => between,
        };
        let range = self.range(cell);
        if range.has(fact::SATURATED) { self.wide_range(false, &cell, &[]) } else { range }
    }

    /// Whether a step's argument reaches zero as near to the end as floats go, and so by cancellation.
    #[inline(never)]
    pub fn cancels_at_end(&mut self, cell: Cell<R>, step: usize) -> bool {
        let nearest = |reach: R| if reach < R::zero() { -R::tiny() } else { R::tiny() };
        let cell = match cell {
            Cell::Near(reach) => Cell::Near(nearest(reach)),
            Cell::Far(reach) => Cell::Far(R::one() / nearest(reach)),
            between => between,
        };
        self.wide_range(false, &cell, &[])
            .culprit
            .is_some_and(|culprit| usize::from(culprit.get()) <= step + 1)
    }

    /// The exponent that the jacobian and the pole add to the expression's at an end. The integral
    /// converges there if the total is positive.
    #[inline(never)]
    pub fn added_order(&self, cell: Cell<R>) -> R {
        match cell {
            Cell::Far(_) => R::count(self.problem.order()) - R::one(),
            _ => R::one() - R::count(self.order_at_anchor()),
        }
    }
}
