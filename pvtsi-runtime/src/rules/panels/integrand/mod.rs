//! The integrand as the full rule sees it: its values and its ranges from one anchor, and what they cost.

mod budget;
mod frame;
mod interpreter;
mod ranges;
mod scratch;

pub use frame::{Frame, Position};
pub use interpreter::{is_displaced, plain_inputs, run_prologue, sharpen};
pub use ranges::{Cell, Measured, balanced_range};
pub use scratch::{with_copies, with_scratch};

use super::Problem;
use crate::number::{Ball, Extended, HAS_LANES, LANES, Real, Scalar};
use crate::program::tape::{Form, Slot, Step};
use crate::program::{Batch, Given, Parts, Point};
use crate::stack::apart;
use budget::{Budget, Cost};
use interpreter::{is_singular, with_wide_inputs};

/// Speed: a probe with more relative error than this is computed again at twice the precision. It
/// needs only a few digits, for a sign or an exponent.
const BLURRED: f64 = 1.0 / 4096.0;
/// Correctness: a merged form with a Γ is right to this share, since it has only the first term of Stirling's
/// formula. It stands in only where some exponent is beyond even the wide range.
const MERGED_ERROR: f64 = 0.25;

/// The expression, in one form and from one anchor at a time.
pub struct Integrand<'a, R: Real> {
    pub problem: &'a Problem<'a, R>,
    pub frame: Frame<'a, R>,
    /// The results of the frame's prologue.
    known: &'a mut [Ball<R>],
    pub budget: Budget,
}

impl<'a, R: Real> Integrand<'a, R> {
    #[inline(always)]
    pub fn new(problem: &'a Problem<'a, R>, known: &'a mut [Ball<R>]) -> Self {
        Self {
            problem,
            frame: Frame::unset(problem.layout.main),
            known,
            budget: Budget::new(problem.spec.opaque),
        }
    }

    /// Makes `form` at `anchor` the frame in use.
    #[inline(never)]
    pub fn enter(&mut self, form: &'a Form<'a>, anchor: Point<R>, side: R, is_mark: bool) {
        let (frame, is_same_form) = (&self.frame, core::ptr::eq(form, self.frame.form));
        let is_new_form = !is_same_form || frame.side.is_nan();
        if is_same_form
            && anchor.value == frame.anchor.value
            && is_mark == frame.is_mark
            && (side == frame.side || form.power.is_none())
        {
            return;
        }
        let gap = anchor.beyond(Point::exact(self.problem.t));
        self.frame = Frame { form, anchor, side, gap, is_mark, has_zero: anchor.value.is_zero() };
        if !form.prologue.steps.is_empty() {
            let mut zeros = run_prologue(self.problem, &self.frame, self.known);
            // At a regular point, taking a small term for zero would only change the integrand.
            let has_no_weight = form.power.is_none() && self.order_at_anchor() == 0;
            if zeros.are_rounded
                && has_no_weight
                && !is_singular(self.problem, &self.frame, self.known)
            {
                self.frame.is_mark = false;
                zeros = run_prologue(self.problem, &self.frame, self.known);
            }
            self.frame.has_zero |= zeros.bits != 0;
        }
        if is_new_form {
            let inputs = plain_inputs(self.problem, &self.frame, self.known);
            self.budget.price(form, |order| inputs.input(order).value.abs().to_f32() as usize);
        }
    }

    /// The exponent of the distance that multiplies the frame's form.
    #[inline(never)]
    pub fn exponent(&self) -> Ball<R> {
        let inputs = plain_inputs(self.problem, &self.frame, self.known);
        self.frame.form.power.map_or(Ball::exact(0.0), |slot| inputs.input(slot))
    }

    /// The order of the pole, if that is exactly on the anchor.
    #[inline(never)]
    pub fn order_at_anchor(&self) -> usize {
        if self.frame.gap.value.is_zero() && self.problem.height().is_zero() {
            self.problem.order()
        } else {
            0
        }
    }

    /// The frame's expression at an offset, at the working precision.
    #[inline(always)]
    pub fn value_at(&self, offset: Ball<R>) -> Parts<Ball<R>> {
        self.slots_at(offset, self.frame.form.body.steps.len(), self.frame.form.parts)
    }

    #[inline(never)]
    fn slots_at(&self, offset: Ball<R>, steps: usize, slots: &[Slot]) -> Parts<Ball<R>> {
        let mut parts = [offset; 2];
        with_copies(self.frame.form.body.temps.into(), &offset, &mut |temps| {
            parts = plain_inputs(self.problem, &self.frame, self.known)
                .evaluate(offset, steps, slots, temps);
        });
        parts
    }

    /// Some slots after the first `steps` of the body, with a second attempt if the first is blurred.
    #[inline(never)]
    pub fn probe(&mut self, offset: R, steps: usize, slots: &[Slot]) -> Parts<Ball<R>> {
        self.budget.spend(1, Cost::Interpreted);
        let mut parts = self.slots_at(Ball::given(offset), steps, slots);
        let (size, error) =
            (parts[0].value.abs() + parts[1].value.abs(), parts[0].error + parts[1].error);
        if !(error <= size.times(BLURRED) && size.is_finite()) {
            self.budget.spend(1, Cost::WideProbe);
            with_wide_values(self.problem, &self.frame, (steps, slots), &mut |at| {
                parts = at(offset)
            });
        }
        parts
    }

    /// [`probe`](Self::probe) of the whole expression.
    #[inline(always)]
    pub fn probe_value(&mut self, offset: R) -> Parts<Ball<R>> {
        self.probe(offset, self.frame.form.body.steps.len(), self.frame.form.parts)
    }

    /// Replaces offsets with the expression's values and errors, through compiled code where there is some.
    #[inline(never)]
    pub fn sample(&mut self, batch: &mut Batch<R>, is_wide: bool) {
        let (problem, frame, count) = (self.problem, &self.frame, batch.real.len());
        let probes = core::mem::take(&mut batch.probes);
        for probe in &mut *probes {
            apart!(|| {
                let [re, im] = self.value_at(Ball::nearest(probe[0]));
                *probe = [re.value, im.value, re.error + im.error];
            });
        }
        let body =
            frame.form.compiled.filter(|_| !is_wide && (!HAS_LANES || count.is_multiple_of(LANES)));
        let is_done = body.is_some_and(|body| {
            let (anchor, side, t) =
                (apart!(|| frame.anchor.ball()), Ball::given(frame.side), Ball::given(problem.t));
            problem.source.sample(
                body,
                &Given { known: self.known, anchor, side, t, is_mark: frame.is_mark },
                batch,
            )
        });
        if is_wide {
            sample_wide(problem, frame, batch);
        } else if !is_done {
            interpret(problem, frame, self.known, batch);
        }
        // The cost is the same however the build runs it, so that all builds give up at the same point.
        self.budget.spend(count, if is_wide { Cost::Wide } else { Cost::Compiled });
        self.budget.spend(probes.len(), Cost::Interpreted);
        batch.probes = probes;
    }
}

/// The expression as a function of the offset.
type Function<'a, R> = dyn FnMut(R) -> Parts<Ball<R>> + 'a;

/// Replaces each offset of a batch with the value there.
#[inline(never)]
fn fill<R: Real>(batch: &mut Batch<R>, at: &mut Function<R>) {
    for (j, (real, error)) in batch.real.iter_mut().zip(&mut *batch.errors).enumerate() {
        let [re, im] = at(*real);
        (*real, *error) = (re.value, re.error + im.error);
        if let Some(imaginary) = batch.imaginary.get_mut(j) {
            *imaginary = im.value;
        }
    }
}

/// Runs the tape node by node, given the prologue's results.
#[inline(never)]
pub fn interpret<R: Real>(
    problem: &Problem<R>,
    frame: &Frame<R>,
    known: &[Ball<R>],
    batch: &mut Batch<R>,
) {
    let (Form { body, parts, .. }, roundings) = (frame.form, batch.roundings);
    with_scratch(body.temps.into(), Ball::exact(0.0), &mut |temps| {
        let mut inputs = plain_inputs(problem, frame, known);
        let mut at = |offset| {
            inputs.evaluate(
                Ball::after(offset, R::zero(), roundings),
                body.steps.len(),
                parts,
                temps,
            )
        };
        fill(batch, &mut at);
        for probe in &mut *batch.probes {
            let [re, im] = at(probe[0]);
            *probe = [re.value, im.value, re.error + im.error];
        }
    });
}

/// Calls `work` with some slots after the first `steps`, as a wide function of an exact offset.
#[inline(never)]
fn with_wide_values<R: Real>(
    problem: &Problem<R>,
    frame: &Frame<R>,
    (steps, slots): (usize, &[Slot]),
    work: &mut dyn FnMut(&mut Function<R>),
) {
    with_wide_inputs(problem, frame, &mut |inputs| {
        with_scratch(frame.form.body.temps.into(), inputs.offset, &mut |temps| {
            work(&mut |offset| {
                inputs.evaluate(R::Wide::given(offset), steps, slots, temps).map(Extended::narrowed)
            });
        });
    });
}

/// Whether nothing is known of a value, as opposed to its being too large.
fn is_lost<R: Real>([re, im]: &Parts<Ball<R>>) -> bool {
    let value = re.value + im.value;
    value.is_nan() || (value.is_finite() && !(re.error + im.error).is_finite())
}

/// The second attempt at a batch. The nodes' own rounding would cancel with the terms that it enters,
/// so it is left to the caller.
#[inline(never)]
fn sample_wide<R: Real>(problem: &Problem<R>, frame: &Frame<R>, batch: &mut Batch<R>) {
    with_wide_values(problem, frame, (frame.form.body.steps.len(), frame.form.parts), &mut |at| {
        fill(batch, &mut |offset| {
            let mut parts = at(offset);
            if let Some(form) = frame.form.balanced.filter(|_| is_lost(&parts)) {
                let whole = (form.body.steps.len(), form.parts);
                with_wide_values(problem, &Frame { form, ..*frame }, whole, &mut |at| {
                    parts = at(offset)
                });
                let is_gamma = |(_, step): &(u16, Step)| {
                    matches!(step, Step::Apply(_, crate::number::Function::Gamma))
                };
                for part in parts.iter_mut().filter(|_| form.body.steps.iter().any(is_gamma)) {
                    part.error = part.error + part.value.abs().times(MERGED_ERROR);
                }
            }
            parts
        });
    });
}
