//! The integrand as seen from one anchor.

use super::Problem;
use crate::number::{Ball, Extended, Real, Scalar};
use crate::program::tape::{self, Form, Literal, Machine, Slot};
use crate::program::{Parts, Point};

/// A form with its anchor.
#[derive(Clone, Copy)]
pub struct Frame<'a, R> {
    pub form: &'a Form<'a>,
    pub anchor: Point<R>,
    /// The sign of the offsets, which only local forms read.
    pub side: R,
    /// The anchor less the real part of the pole.
    pub gap: Ball<R>,
    /// Whether what is zero at the anchor up to its rounding is taken to vanish there.
    pub is_mark: bool,
    /// Whether something does vanish there.
    pub has_zero: bool,
}

impl<'a, R: Real> Frame<'a, R> {
    #[inline(always)]
    pub fn unset(form: &'a Form<'a>) -> Self {
        let nan = R::nan();
        Self {
            form,
            anchor: Point::exact(nan),
            side: nan,
            gap: Ball::given(nan),
            is_mark: false,
            has_zero: false,
        }
    }

    #[inline(always)]
    pub fn x(&self, offset: R) -> R {
        self.anchor.value + offset
    }
}

/// A place on the axis, as an offset from a point. That can be far finer than one float.
#[derive(Clone, Copy)]
pub struct Position<R> {
    pub point: Point<R>,
    pub offset: R,
}

impl<R: Real> Position<R> {
    /// The offset from another point, rounded only once.
    #[inline(always)]
    pub fn from(&self, anchor: Point<R>) -> R {
        let (a, b) = (self.point.value, -anchor.value);
        let (sum, taken) = (a + b, (a + b) - a);
        let lost = (a - (sum - taken)) + (b - taken);
        (sum + self.offset) + (lost + (self.point.rest - anchor.rest))
    }
}

/// Calls `work` with at least `count` copies of `fill`, on the stack unless they are multiprecision.
#[inline(always)]
pub fn with_scratch<T: Copy, O>(count: usize, fill: T, work: &mut dyn FnMut(&mut [T]) -> O) -> O {
    with_copies(count, &fill, work)
}

/// [`with_scratch`] for a `fill` that has a place already.
#[inline(always)]
pub fn with_copies<T: Copy, O>(count: usize, fill: &T, work: &mut dyn FnMut(&mut [T]) -> O) -> O {
    #[inline(never)]
    fn sized<T: Copy, O, const N: usize>(fill: &T, work: &mut dyn FnMut(&mut [T]) -> O) -> O {
        work(&mut [*fill; N])
    }
    #[cfg(feature = "mp")]
    if const { size_of::<T>() > 192 } {
        return work(&mut std::vec![*fill; count]);
    }
    match count {
        0..=2 => sized::<T, O, 2>(fill, work),
        3..=4 => sized::<T, O, 4>(fill, work),
        5..=8 => sized::<T, O, 8>(fill, work),
        9..=16 => sized::<T, O, 16>(fill, work),
        17..=64 => sized::<T, O, 64>(fill, work),
        65..=128 => sized::<T, O, 128>(fill, work),
        129..=256 => sized::<T, O, 256>(fill, work),
        257..=2048 => sized::<T, O, 2048>(fill, work),
        _ => sized::<T, O, { tape::MAX_TEMPS }>(fill, work),
    }
}

#[inline(always)]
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
    pub known: &'a [S],
    pub offset: S,
    pub anchor: S,
    pub literal: fn(&Literal) -> S,
}

impl<S: Scalar> Machine<S> for Inputs<'_, S> {
    #[inline(always)]
    fn input(&self, slot: Slot) -> S {
        match slot {
            Slot::Known(index) => self.known[usize::from(index)],
            Slot::Literal(index) => (self.literal)(&self.frame.form.literals[usize::from(index)]),
            Slot::Capture(index) => S::given(self.problem.captures[usize::from(index)]),
            Slot::Window(index) => self.problem.window(index),
            Slot::Anchor => self.anchor,
            Slot::Side => S::given(self.frame.side),
            Slot::T => S::given(self.problem.t),
            Slot::Pi => S::pi(),
            Slot::Offset | Slot::Temp(_) => self.offset,
        }
    }
    #[inline(always)]
    fn call(&self, index: u16, x: S::Real) -> S::Real {
        self.problem.source.call(index, x)
    }
}

/// The inputs of a prologue, with the rule that decides its snaps.
struct Prologue<'a, S: Scalar, F> {
    inputs: Inputs<'a, S>,
    decide: F,
}

impl<S: Scalar, F: FnMut(S, S) -> S> Machine<S> for Prologue<'_, S, F> {
    #[inline(always)]
    fn input(&self, slot: Slot) -> S {
        self.inputs.input(slot)
    }
    #[inline(always)]
    fn call(&self, index: u16, x: S::Real) -> S::Real {
        self.inputs.call(index, x)
    }
    #[inline(always)]
    fn snap(&mut self, value: S, scale: S) -> S {
        (self.decide)(value, scale)
    }
}

#[inline(always)]
pub fn plain_inputs<'a, R: Real>(
    problem: &'a Problem<R>,
    frame: &'a Frame<'a, R>,
    known: &'a [Ball<R>],
) -> Inputs<'a, Ball<R>> {
    Inputs {
        problem,
        frame,
        known,
        offset: Ball::exact(0.0),
        anchor: frame.anchor.ball(),
        literal: rounded,
    }
}

/// Runs the frame's prologue. Gives the snaps that were zero, as bits in their order.
#[inline(never)]
pub fn run_prologue<R: Real>(
    problem: &Problem<R>,
    frame: &Frame<R>,
    known: &mut [Ball<R>],
) -> u128 {
    let (mut zeros, mut count) = (0_u128, 0);
    let decide = |value: Ball<R>, scale| {
        let value = if frame.is_mark { value.snap(scale) } else { value };
        zeros |= u128::from(value.value.is_zero() && value.error <= R::underflow().times(8.0))
            .unbounded_shl(count);
        count += 1;
        value
    };
    let mut machine = Prologue { inputs: plain_inputs(problem, frame, &[]), decide };
    tape::run(&mut machine, frame.form.prologue.steps, known);
    zeros
}

/// Calls `work` with the frame's inputs at twice the precision, and with a wide exponent.
#[inline(never)]
pub fn with_wide_inputs<R: Real>(
    problem: &Problem<R>,
    frame: &Frame<R>,
    work: &mut dyn FnMut(&mut Inputs<R::Wide>),
) {
    let (temps, zero) = (frame.form.prologue.temps.into(), R::Wide::exact(0.0));
    // What vanishes is decided at the working precision, so that both attempts see one function.
    let mut zeros = 0;
    with_scratch(temps, Ball::exact(0.0), &mut |known| zeros = run_prologue(problem, frame, known));
    let literal = |literal: &Literal| match *literal {
        Literal(high, low, "") => R::Wide::pair(high, low),
        _ => R::Wide::nearest(rounded::<R>(literal).value),
    };
    let Point { value, rest, error } = frame.anchor;
    let anchor = R::Wide::within(value, error) + R::Wide::nearest(rest);
    let inputs = |known| Inputs { problem, frame, known, offset: zero, anchor, literal };
    with_scratch(temps, zero, &mut |known| {
        let mut left = zeros;
        let decide = |value, _| {
            let is_zero = left & 1 == 1 && frame.is_mark;
            left >>= 1;
            if is_zero { zero } else { value }
        };
        tape::run(&mut Prologue { inputs: inputs(&[]), decide }, frame.form.prologue.steps, known);
        work(&mut Inputs { known, ..inputs(&[]) });
    });
}

impl<S: Scalar> Inputs<'_, S> {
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
        tape::run(self, &self.frame.form.body.steps[..steps], temps);
        [0, 1].map(|part| {
            slots.get(part).map_or(S::exact(0.0), |&slot| tape::read(self, temps, slot))
        })
    }
}
