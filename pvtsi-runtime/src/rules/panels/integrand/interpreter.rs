//! Runs a frame's tapes on single numbers, at the working precision or wide.

use super::{Frame, with_scratch};
use crate::number::routines::Routines;
use crate::number::{Ball, Extended, Number, Real, Scalar};
use crate::program::tape::{self, Literal, Machine, Slot, Step};
use crate::program::{Parts, Point};
use crate::rules::panels::Problem;

#[inline(never)]
fn rounded<R: Real>(&Literal(high, low, text): &Literal) -> Ball<R> {
    if !text.is_empty() {
        return Ball::nearest(R::fraction(text));
    }
    let value = R::of(high);
    if low == 0.0 && (R::BITS >= 53 || value.to_f64() == high) {
        Ball::given(value)
    } else {
        Ball::nearest(value)
    }
}

/// The inputs of a tape, as scalars of one type.
pub struct Inputs<'a, S: Scalar> {
    pub problem: &'a Problem<'a, S::Real>,
    pub frame: &'a Frame<'a, S::Real>,
    known: &'a [S],
    pub offset: S,
    anchor: S,
    literal: fn(&Literal) -> S,
    routines: &'a Routines<S>,
}

/// Inputs, with the rule that decides what is only rounding.
struct Interpreter<'a, S: Scalar> {
    inputs: &'a Inputs<'a, S>,
    decide: &'a mut dyn FnMut(S, S) -> S,
}

impl<S: Scalar> Machine<S> for Interpreter<'_, S> {
    #[inline(always)]
    fn input(&self, slot: Slot) -> S {
        self.inputs.input(slot)
    }
    #[inline(always)]
    fn call(&self, index: u16, x: S::Real) -> S::Real {
        self.inputs.problem.source.call(index, x)
    }
    #[inline(always)]
    fn routines(&self) -> Option<&Routines<S>> {
        Some(self.inputs.routines)
    }
    #[inline(always)]
    fn snap(&mut self, value: S, scale: S) -> S {
        (self.decide)(value, scale)
    }
}

impl<S: Scalar> Inputs<'_, S> {
    /// The value of any slot but a temporary.
    #[inline(never)]
    pub fn input(&self, slot: Slot) -> S {
        S::given(match slot {
            Slot::Known(index) => return self.known[usize::from(index)],
            Slot::Literal(index) => {
                return (self.literal)(&self.frame.form.literals[usize::from(index)]);
            }
            Slot::Window(index) => return self.problem.window(index),
            Slot::Anchor => return self.anchor,
            Slot::Pi => return S::pi(),
            Slot::Offset | Slot::Temp(_) => return self.offset,
            Slot::Capture(index) => self.problem.source.capture(index),
            Slot::Side => self.frame.side,
            Slot::T => self.problem.t,
        })
    }

    #[inline(never)]
    fn run(&self, steps: &[(u16, Step)], temps: &mut [S], decide: &mut dyn FnMut(S, S) -> S) {
        tape::run(&mut Interpreter { inputs: self, decide }, steps, temps);
    }

    /// The value of any slot.
    #[inline(always)]
    fn read(&self, slot: Slot, temps: &[S]) -> S {
        if let Slot::Temp(index) = slot { temps[usize::from(index)] } else { self.input(slot) }
    }

    /// Some slots after the first `steps` of the body, at one offset.
    #[inline(never)]
    pub fn evaluate(
        &mut self,
        offset: S,
        steps: usize,
        slots: &[Slot],
        temps: &mut [S],
    ) -> Parts<S> {
        self.offset = offset;
        self.run(&self.frame.form.body.steps[..steps], temps, &mut |value, _| value);
        let mut parts = [S::exact(0.0); 2];
        for (part, &slot) in parts.iter_mut().zip(slots) {
            *part = self.read(slot, temps);
        }
        parts
    }
}

#[inline(always)]
pub fn plain_inputs<'a, R: Real>(
    problem: &'a Problem<R>,
    frame: &'a Frame<R>,
    known: &'a [Ball<R>],
) -> Inputs<'a, Ball<R>> {
    let (offset, anchor) = (Ball::exact(0.0), crate::stack::apart!(|| frame.anchor.ball()));
    Inputs {
        problem,
        frame,
        known,
        offset,
        anchor,
        literal: rounded,
        routines: &problem.linked.balls,
    }
}

/// What a prologue has found to vanish.
#[derive(Default)]
pub struct Zeros {
    /// The snaps that were zero, as bits in their order.
    pub bits: u128,
    /// Whether some of them were zero only up to their rounding.
    pub are_rounded: bool,
}

/// Runs the frame's prologue.
#[inline(never)]
pub fn run_prologue<R: Real>(
    problem: &Problem<R>,
    frame: &Frame<R>,
    known: &mut [Ball<R>],
) -> Zeros {
    let (mut zeros, mut count) = (Zeros::default(), 0);
    plain_inputs(problem, frame, &[]).run(frame.form.prologue.steps, known, &mut |value, scale| {
        let was_zero = value.has_vanished();
        let value = if frame.is_mark { value.snap(scale) } else { value };
        zeros.bits |= u128::from(value.has_vanished()).unbounded_shl(count);
        zeros.are_rounded |= value.has_vanished() && !was_zero;
        count += 1;
        value
    });
    zeros
}

/// Whether some step of the frame's body is singular at the anchor itself, given the prologue's results.
#[inline(never)]
pub fn is_singular<R: Real>(problem: &Problem<R>, frame: &Frame<R>, known: &[Ball<R>]) -> bool {
    let (form, inputs) = (frame.form, plain_inputs(problem, frame, known));
    with_scratch(form.body.temps.into(), Ball::exact(0.0), &mut |temps| {
        (0..form.body.steps.len()).any(|step| {
            let argument = form.critical(step).filter(|_| form.is_singular_at_zero(step));
            let vanishes = argument.is_some_and(|slot| inputs.read(slot, temps).value.is_zero());
            inputs.run(&form.body.steps[step..=step], temps, &mut |value, _| value);
            vanishes
        })
    })
}

/// Replaces the results of a prologue with those of a run at twice the precision. Says whether the frame
/// [`is_displaced`].
#[inline(never)]
pub fn sharpen<R: Real>(problem: &Problem<R>, frame: &Frame<R>, known: &mut [Ball<R>]) -> bool {
    with_wide_inputs(problem, frame, &mut |inputs| {
        for (plain, wide) in known.iter_mut().zip(inputs.known) {
            *plain = if wide.is_exact_zero() { Ball::exact(0.0) } else { wide.narrowed() };
        }
    })
}

/// Whether the frame takes something to vanish that, at twice the precision, does not quite. That moves a
/// feature of the integrand by about a rounding of the anchor.
#[inline(never)]
pub fn is_displaced<R: Real>(problem: &Problem<R>, frame: &Frame<R>) -> bool {
    sharpen(problem, frame, &mut [])
}

/// Calls `work` with the frame's inputs at twice the precision, and with a wide exponent. Says whether the
/// frame [`is_displaced`].
#[inline(never)]
pub fn with_wide_inputs<R: Real>(
    problem: &Problem<R>,
    frame: &Frame<R>,
    work: &mut dyn FnMut(&mut Inputs<R::Wide>),
) -> bool {
    let (temps, zero) = (frame.form.prologue.temps.into(), R::Wide::exact(0.0));
    // What vanishes is decided at the working precision, so that both attempts see one function.
    let mut zeros = 0;
    with_scratch(temps, Ball::exact(0.0), &mut |known| {
        zeros = run_prologue(problem, frame, known).bits
    });
    let literal = |literal: &Literal| match *literal {
        Literal(high, low, "") => R::Wide::pair(high, low),
        _ => R::Wide::nearest(rounded::<R>(literal).value),
    };
    let Point { value, rest, error } = frame.anchor;
    let (anchor, routines) =
        (R::Wide::within(value, error) + R::Wide::nearest(rest), &problem.linked.wide);
    let mut is_displaced = false;
    with_scratch(temps, zero, &mut |known| {
        let (mut left, inputs) =
            (zeros, Inputs { problem, frame, known: &[], offset: zero, anchor, literal, routines });
        inputs.run(frame.form.prologue.steps, known, &mut |value, _| {
            let is_zero = left & 1 == 1 && frame.is_mark;
            left >>= 1;
            is_displaced |= is_zero && value.value().abs() > value.error();
            if is_zero { zero } else { value }
        });
        // The anchor then stands for a point nearby, and what was not taken to vanish must not seem sure of it.
        let anchor = if is_displaced {
            anchor + R::Wide::within(R::zero(), value.abs() * R::roundoff())
        } else {
            anchor
        };
        work(&mut Inputs { known, anchor, ..inputs });
    });
    is_displaced
}
