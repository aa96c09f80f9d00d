//! Tapes on one value at a time: prologues, and the points.

use std::vec::Vec;

use super::Interpreter;
use crate::number::Scalar;
use crate::program::Given;
use crate::program::tape::{self, Form, Literal, Machine, Slot};

/// A prologue with more temporaries keeps them on the heap.
const FEW_TEMPS: usize = 8;

/// All that a form reads and that does not vary.
pub(super) struct Inputs<'a, S> {
    pub interpreter: &'a Interpreter<'a>,
    pub form: &'a Form<'a>,
    pub given: Given<'a, S>,
}

impl<S: Scalar<Real = f64>> Machine<S> for Inputs<'_, S> {
    #[inline(always)]
    fn input(&self, slot: Slot) -> S {
        match slot {
            Slot::Known(index) => self.given.known[usize::from(index)],
            Slot::Literal(index) => match self.form.literals[usize::from(index)] {
                Literal(value, 0.0, _) => S::exact(value),
                Literal(value, ..) => S::rounded(value),
            },
            Slot::Capture(index) => S::given(self.interpreter.captures[usize::from(index)]),
            Slot::Anchor => self.given.anchor,
            Slot::Side => self.given.side,
            Slot::T => self.given.t,
            Slot::Pi => S::pi(),
            // These vary, or else belong to prologues that the general rule runs itself.
            Slot::Offset | Slot::Temp(_) | Slot::Window(_) => S::exact(f64::NAN),
        }
    }
    #[inline(always)]
    fn call(&self, index: u16, x: f64) -> f64 {
        self.interpreter.call(index, x)
    }
    #[inline(always)]
    fn snap(&mut self, value: S, scale: S) -> S {
        self.given.snap(value, scale)
    }
}

impl<S: Scalar<Real = f64>> Inputs<'_, S> {
    #[inline(never)]
    pub fn run_prologue(&mut self, known: &mut [S]) {
        let steps = self.form.prologue.steps;
        tape::run(self, steps, known);
    }
}

impl Interpreter<'_> {
    /// Gives each part of a form that has no body and no anchor to `each`, with its index.
    #[inline(always)]
    pub(super) fn each_value<S: Scalar<Real = f64>>(
        &self,
        form: &Form,
        t: f64,
        each: impl FnMut(usize, S),
    ) {
        self.each_value_at(form, f64::NAN, t, each);
    }

    /// The same for a form that has an anchor.
    #[inline(always)]
    pub(super) fn each_value_at<S: Scalar<Real = f64>>(
        &self,
        form: &Form,
        anchor: f64,
        t: f64,
        mut each: impl FnMut(usize, S),
    ) {
        let (anchor, t) = (S::given(anchor), S::given(t));
        let given = Given { known: &[], anchor, side: S::exact(1.0), t, is_mark: true };
        let mut inputs = Inputs { interpreter: self, form, given };
        let (mut few, mut many) = ([t; FEW_TEMPS], Vec::new());
        if !form.prologue.steps.is_empty() {
            let known = few.get_mut(..form.prologue.temps.into()).unwrap_or_else(|| {
                many.resize(form.prologue.temps.into(), t);
                &mut many
            });
            inputs.run_prologue(known);
            inputs.given.known = known;
        }
        form.parts.iter().enumerate().for_each(|(index, &part)| each(index, inputs.input(part)));
    }
}
