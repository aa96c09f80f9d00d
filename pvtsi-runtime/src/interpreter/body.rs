//! A body whose slots are registers. Each step is decoded once, and then runs on every frame of them.

use std::collections::BTreeMap;
use std::vec::Vec;

use crate::number::{Function, Number};
use crate::program::tape::{Form, Slot, Step};

/// The register of the offset. The temporaries follow it, and then what does not vary.
pub(super) const OFFSET: usize = 0;

struct Instruction {
    step: Step,
    /// The registers of the step's slots, in their order.
    arguments: [u32; 4],
    into: u32,
}

/// The body of a form, ready to run on many values at once.
pub struct Body<'a> {
    pub(super) form: &'a Form<'a>,
    instructions: Vec<Instruction>,
    /// The slots that do not vary, in the order of their registers.
    constants: Vec<Slot>,
    /// The registers of the parts. The second repeats the first if the form is real.
    pub(super) parts: [usize; 2],
}

/// How values of type `N` are kept in registers.
pub(super) trait Registers<N> {
    type Register;

    fn load(&self, register: &Self::Register) -> N;
    fn store(&self, value: N, register: &mut Self::Register);
    /// Runs a call in every frame, from one register into another.
    fn call(&mut self, function: u16, frames: &mut [Self::Register], from_into: [usize; 2]);
}

fn slots(step: Step) -> [Slot; 4] {
    match step {
        Step::Copy(a) | Step::Neg(a) | Step::Powi(a, _) | Step::Call(a, _) => [a; 4],
        Step::Apply(a, _) | Step::Ratio(a, _) => [a; 4],
        Step::Add(a, b) | Step::Sub(a, b) | Step::Mul(a, b) | Step::Div(a, b) => [a, b, b, b],
        Step::Pow(a, b) | Step::Atan2(a, b) | Step::Snap(a, b) => [a, b, b, b],
        Step::Special(a, _, b, _) | Step::SmoothAs(a, b) => [a, b, b, b],
        Step::Rebase(a, b, c) => [a, b, c, c],
        Step::IfLess(a, b, c, d) | Step::Select(a, b, c, d) => [a, b, c, d],
    }
}

impl<'a> Body<'a> {
    /// Gives each slot of a form's body a register.
    pub fn new(form: &'a Form<'a>) -> Self {
        let (mut constants, mut registers) = (Vec::new(), BTreeMap::new());
        let mut register = |slot: Slot| {
            let key = match slot {
                Slot::Offset => return OFFSET as u32,
                Slot::Temp(index) => return 1 + u32::from(index),
                Slot::Known(index) => (0, index),
                Slot::Literal(index) => (1, index),
                Slot::Capture(index) => (2, index),
                Slot::Window(index) => (3, index),
                Slot::Anchor => (4, 0),
                Slot::Side => (5, 0),
                Slot::T => (6, 0),
                Slot::Pi => (7, 0),
            };
            *registers.entry(key).or_insert_with(|| {
                constants.push(slot);
                u32::from(form.body.temps) + constants.len() as u32
            })
        };
        let instructions = form.body.steps.iter().map(|&(into, step)| Instruction {
            step,
            arguments: slots(step).map(&mut register),
            into: register(Slot::Temp(into)),
        });
        let instructions = instructions.collect();
        let parts = [0, form.parts.len() - 1].map(|part| register(form.parts[part]) as usize);
        Self { form, instructions, constants, parts }
    }

    /// How many registers a frame has.
    #[inline(always)]
    pub(super) fn size(&self) -> usize {
        1 + usize::from(self.form.body.temps) + self.constants.len()
    }

    /// Runs on frames that hold their offsets. `constant` gives what does not vary.
    #[inline(always)]
    pub(super) fn run<N: Number, R: Registers<N>>(
        &self,
        registers: &mut R,
        frames: &mut [R::Register],
        constant: impl Fn(Slot) -> N,
    ) {
        let size = self.size();
        // `chunks_exact_mut` would divide, for each step.
        macro_rules! each_frame {
            (|$frame:ident| $work:expr) => {{
                let mut rest = &mut *frames;
                while let Some(($frame, later)) = rest.split_at_mut_checked(size) {
                    $work;
                    rest = later;
                }
            }};
        }
        for (register, &slot) in (size - self.constants.len()..).zip(&self.constants) {
            let value = constant(slot);
            each_frame!(|frame| registers.store(value, &mut frame[register]));
        }
        for &Instruction { step, ref arguments, into } in &self.instructions {
            macro_rules! each {
                ($($name:ident $index:literal),* => $result:expr) => {
                    each_frame!(|frame| {
                        $(let $name = registers.load(&frame[arguments[$index] as usize]);)*
                        registers.store($result, &mut frame[into as usize])
                    })
                };
            }
            match step {
                Step::Copy(_) | Step::Snap(..) => each!(a 0 => a),
                Step::Neg(_) => each!(a 0 => -a),
                Step::Add(..) => each!(a 0, b 1 => a + b),
                Step::Sub(..) => each!(a 0, b 1 => a - b),
                Step::Mul(..) => each!(a 0, b 1 => a * b),
                Step::Div(..) => each!(a 0, b 1 => a / b),
                Step::Powi(_, 2) => each!(a 0 => a.powi(2)),
                Step::Powi(_, n) => each!(a 0 => a.powi(n)),
                Step::Pow(..) => each!(a 0, b 1 => a.pow(b)),
                Step::Atan2(..) => each!(a 0, b 1 => a.atan2(b)),
                // Compiled code calls these methods, whose glances are tighter than those of `apply`.
                Step::Apply(_, Function::Sqrt) => each!(a 0 => a.sqrt()),
                Step::Apply(_, Function::Abs) => each!(a 0 => a.abs()),
                Step::Apply(_, Function::Exp) => each!(a 0 => a.exp()),
                Step::Apply(_, Function::Expm1) => each!(a 0 => a.expm1()),
                Step::Apply(_, Function::Ln) => each!(a 0 => a.ln()),
                Step::Apply(_, Function::Sin) => each!(a 0 => a.sin()),
                Step::Apply(_, Function::Cos) => each!(a 0 => a.cos()),
                Step::Apply(_, function) => each!(a 0 => a.apply(function)),
                Step::Ratio(_, function) => each!(a 0 => a.ratio(function)),
                Step::Special(_, family, _, derivative) => {
                    each!(a 0, order 1 => a.special(family, order, derivative));
                }
                Step::SmoothAs(..) => each!(a 0, b 1 => a.smooth_as(b)),
                Step::Rebase(..) => each!(a 0, b 1, c 2 => a.rebase(b, c)),
                Step::IfLess(..) => each!(a 0, b 1, c 2, d 3 => a.if_less(b, c, d)),
                Step::Select(..) => each!(a 0, b 1, c 2, d 3 => a.select(b, c, d)),
                Step::Call(_, function) => {
                    registers.call(function, frames, [arguments[0] as usize, into as usize]);
                }
            }
        }
    }
}
