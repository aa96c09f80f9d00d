//! An expression as data, for the questions that are not worth compiling.
//!
//! The panels sample an integrand through compiled code. Its ranges, its zeros, and second attempts
//! at a wider precision all run this one interpreter, and so add nothing to a user's build.

use core::ops::Range;

use crate::number::routines::{Routines, Unary};
use crate::number::{Family, Function, Number, Scalar};
use crate::stack::operation;

/// The most temporaries of one tape.
pub const MAX_TEMPS: usize = 16_384;

/// Where a step finds an argument.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Slot {
    /// The result of an earlier step of the same list.
    Temp(u16),
    /// In a body: a result of the prologue.
    Known(u16),
    /// An entry of [`Form::literals`].
    Literal(u16),
    /// A captured value.
    Capture(u16),
    /// In a prologue: a value of the windows on the tables.
    Window(u16),
    /// The distance from the anchor, with its sign.
    Offset,
    /// The point that offsets are measured from.
    Anchor,
    /// The sign of the offset.
    Side,
    /// The pole.
    T,
    /// π.
    Pi,
}

/// One operation. Each is named after its method of [`Number`], and takes the same arguments.
#[derive(Clone, Copy, Debug)]
#[expect(missing_docs, reason = "the methods of `Number` say it all")]
pub enum Step {
    Copy(Slot),
    Neg(Slot),
    Add(Slot, Slot),
    Sub(Slot, Slot),
    Mul(Slot, Slot),
    Div(Slot, Slot),
    Powi(Slot, u32),
    Pow(Slot, Slot),
    Atan2(Slot, Slot),
    Apply(Slot, Function),
    Ratio(Slot, Function),
    Special(Slot, Family, Slot, u32),
    /// Calls the kernel's Rust function or table of this index.
    Call(Slot, u16),
    Snap(Slot, Slot),
    SmoothAs(Slot, Slot),
    Rebase(Slot, Slot, Slot),
    IfLess(Slot, Slot, Slot, Slot),
    Select(Slot, Slot, Slot, Slot),
}

/// A number that was typed: its nearest `f64`, what that lacks, and the exact fraction where the
/// precision needs it.
#[derive(Clone, Copy, Debug)]
pub struct Literal<'a>(pub f64, pub f64, pub &'a str);

/// Steps, each with the temporary that receives its result.
#[derive(Debug)]
pub struct Tape<'a> {
    /// The steps in order.
    pub steps: &'a [(u16, Step)],
    /// How many temporaries they use.
    pub temps: u16,
}

/// A real or complex expression, as a function of the offset from an anchor.
#[derive(Debug)]
pub struct Form<'a> {
    /// Which of the program's compiled bodies computes this, if any does.
    pub compiled: Option<u16>,
    /// The numbers that were typed.
    pub literals: &'a [Literal<'a>],
    /// What does not depend on the offset.
    pub prologue: Tape<'a>,
    /// The rest.
    pub body: Tape<'a>,
    /// The real part, then the imaginary part if there is one.
    pub parts: &'a [Slot],
    /// The exponent of the power of the distance that multiplies this form.
    pub power: Option<Slot>,
    /// Whether the anchor matters beyond rounding, since something may vanish there.
    pub is_anchored: bool,
    /// Whether it has a root, and so is likely to be singular at a limit.
    pub has_roots: bool,
    /// Whether this is a polynomial of low degree in the offset and in Rust functions, which can hide nothing.
    pub is_plain: bool,
    /// The same with its exponentials merged. That has tight ranges where this is ∞/∞ or ∞ · 0.
    pub balanced: Option<&'a Form<'a>>,
}

impl Form<'_> {
    /// Whether a step of the body is singular where its [critical](Self::critical) argument vanishes.
    pub(crate) fn is_singular_at_zero(&self, step: usize) -> bool {
        use Function::*;
        match self.body.steps[step].1 {
            Step::Apply(_, function) => matches!(function, Sqrt | Cbrt | Abs | Sign | Ln | Gamma),
            Step::Special(_, family, ..) => !family.is_polynomial(),
            _ => self.critical(step).is_some(),
        }
    }

    /// The argument at whose zeros a step of the body is singular, or changes from one piece to another.
    pub fn critical(&self, step: usize) -> Option<Slot> {
        match self.body.steps.get(step)?.1 {
            Step::Div(_, slot)
            | Step::Pow(slot, _)
            | Step::Atan2(slot, _)
            | Step::Apply(slot, _)
            | Step::Special(slot, ..)
            | Step::Select(slot, ..) => Some(slot),
            _ => None,
        }
    }
}

/// What an interpreter needs besides the steps.
pub trait Machine<N: Number> {
    /// The value of any slot but a temporary.
    fn input(&self, slot: Slot) -> N;
    /// Calls a Rust function or a table.
    fn call(&self, index: u16, x: N::Real) -> N::Real;
    /// The only functions that the tapes use, if the others are not to be linked.
    #[inline(always)]
    fn routines(&self) -> Option<&Routines<N>> {
        None
    }
    /// Decides whether `value` is only the rounding of terms of size `scale`.
    #[inline(always)]
    fn snap(&mut self, value: N, _scale: N) -> N {
        value
    }
    /// Sees the result of the step of this index.
    #[inline(always)]
    fn observe(&mut self, _index: usize, _result: &mut N) {}
}

/// The value of a slot.
#[inline(always)]
pub fn read<N: Number>(machine: &impl Machine<N>, temps: &[N], slot: Slot) -> N {
    if let Slot::Temp(index) = slot { temps[usize::from(index)] } else { machine.input(slot) }
}

/// Runs `steps`, leaving their results in `temps`.
#[inline(always)]
pub fn run<N: Number>(machine: &mut impl Machine<N>, steps: &[(u16, Step)], temps: &mut [N]) {
    run_part(machine, steps, 0..steps.len(), temps);
}

/// Runs some of `steps`.
#[inline(always)]
pub fn run_part<N: Number>(
    machine: &mut impl Machine<N>,
    steps: &[(u16, Step)],
    part: Range<usize>,
    temps: &mut [N],
) {
    for (index, &(into, step)) in part.clone().zip(&steps[part]) {
        let get = |slot| operation!(|| read(machine, temps, slot));
        // A routine that is missing gives NaN.
        let nan = || operation!(|| get(Slot::Pi).lift(Scalar::exact(f64::NAN)));
        let unary =
            |routine: Option<Unary<N>>, a| operation!(|| routine.map_or_else(nan, |f| f(get(a))));
        let binary = |routine: Option<fn(N, N) -> N>, a, b| {
            operation!(|| routine.map_or_else(nan, |f| f(get(a), get(b))))
        };
        let mut result = match (step, machine.routines()) {
            (Step::Pow(a, b), Some(only)) => binary(only.pow, a, b),
            (Step::Atan2(a, b), Some(only)) => binary(only.atan2, a, b),
            (Step::Apply(a, function), Some(only)) => unary(only.functions[function as usize], a),
            (Step::Ratio(a, function), Some(only)) => unary(only.ratios[function as usize], a),
            (Step::Special(a, family, order, derivative), Some(only)) => operation!(|| {
                only.families[family as usize]
                    .map_or_else(nan, |f| f(get(a), get(order), derivative))
            }),
            (Step::Select(a, b, c, d), Some(only)) => {
                operation!(|| only.select.map_or_else(nan, |f| f(get(a), get(b), get(c), get(d))))
            }
            // Only a glance heeds the model, and none comes this way.
            (Step::Copy(a) | Step::SmoothAs(a, _), _) => get(a),
            (Step::Neg(a), _) => operation!(|| -get(a)),
            (Step::Add(a, b), _) => operation!(|| get(a) + get(b)),
            (Step::Sub(a, b), _) => operation!(|| get(a) - get(b)),
            (Step::Mul(a, b), _) => operation!(|| get(a) * get(b)),
            (Step::Div(a, b), _) => operation!(|| get(a) / get(b)),
            (Step::Powi(a, n), _) => operation!(|| get(a).powi(n)),
            (Step::Pow(a, b), _) => operation!(|| get(a).pow(get(b))),
            (Step::Atan2(a, b), _) => operation!(|| get(a).atan2(get(b))),
            (Step::Apply(a, function), _) => operation!(|| get(a).apply(function)),
            (Step::Ratio(a, function), _) => operation!(|| get(a).ratio(function)),
            (Step::Special(a, family, order, derivative), _) => {
                operation!(|| get(a).special(family, get(order), derivative))
            }
            (Step::Call(a, function), _) => {
                operation!(|| N::call([get(a)], |[x]| machine.call(function, x)))
            }
            (Step::Rebase(a, base, change), _) => {
                operation!(|| get(a).rebase(get(base), get(change)))
            }
            (Step::IfLess(a, b, c, d), _) => operation!(|| get(a).if_less(get(b), get(c), get(d))),
            (Step::Select(a, b, c, d), _) => operation!(|| get(a).select(get(b), get(c), get(d))),
            (Step::Snap(a, scale), _) => operation!(|| {
                let (value, scale) = (read(machine, temps, a), read(machine, temps, scale));
                machine.snap(value, scale)
            }),
        };
        machine.observe(index, &mut result);
        temps[usize::from(into)] = result;
    }
}
