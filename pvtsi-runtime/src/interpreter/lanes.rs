//! A body over a whole panel. Each step is decoded once, and then runs on every vector of nodes.

use core::cell::Cell;
use std::boxed::Box;
use std::vec::Vec;

use super::scalars::Inputs;
use crate::number::{Ball, LANES, Number, Real, Task, Vector};
use crate::program::Batch;
use crate::program::tape::{Machine, Slot, Step};

/// The most arguments of a step. Each has a block to be spread over, in case it does not vary.
const MAX_ARGUMENTS: usize = 4;

/// One vector of values, and their errors.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Block {
    values: [f64; LANES],
    errors: [f64; LANES],
}

#[derive(Default)]
struct Room {
    blocks: Vec<Block>,
    /// What a function is called on.
    arguments: Vec<f64>,
}

std::thread_local! {
    /// Kept between panels. It is taken out while in use, since a function may itself integrate.
    static ROOM: Cell<Option<Box<Room>>> = const { Cell::new(None) };
}

/// Runs a body on the nodes and the probes of a batch. Says whether the processor has lanes for it.
pub(super) fn sample(inputs: &Inputs<Ball<f64>>, batch: &mut Batch<f64>) -> bool {
    let mut room = ROOM.try_with(Cell::take).ok().flatten().unwrap_or_default();
    let has_lanes = f64::on_lanes(&mut Sampling { inputs, batch, room: &mut room }).is_some();
    // A thread that is ending has nowhere to keep it.
    let _ = ROOM.try_with(|kept| kept.set(Some(room)));
    has_lanes
}

struct Sampling<'a, 'b> {
    inputs: &'a Inputs<'a, Ball<f64>>,
    batch: &'a mut Batch<'b, f64>,
    room: &'a mut Room,
}

/// Where the vectors of one slot are among the blocks. The stride is zero if it does not vary.
#[derive(Clone, Copy)]
struct Row {
    start: usize,
    stride: usize,
}

/// The spare blocks, then a row for the offsets, then one for each temporary.
struct Rows<'a, V> {
    inputs: &'a Inputs<'a, Ball<f64>>,
    blocks: &'a mut [Block],
    /// How many vectors a row has.
    length: usize,
    zero: V,
}

impl<V: Vector<Real = f64>> Rows<'_, V> {
    #[inline(always)]
    fn temporary(&self, index: u16) -> usize {
        MAX_ARGUMENTS + (1 + usize::from(index)) * self.length
    }

    /// The row of a slot. If it has none, its value is spread over the block `spare`.
    #[inline(always)]
    fn row(&mut self, slot: Slot, spare: usize) -> Row {
        match slot {
            Slot::Temp(index) => Row { start: self.temporary(index), stride: 1 },
            Slot::Offset => Row { start: MAX_ARGUMENTS, stride: 1 },
            _ => {
                let Ball { value, error } = self.inputs.input(slot);
                self.set(
                    spare,
                    Ball { value: self.zero.lift(value), error: self.zero.lift(error) },
                );
                Row { start: spare, stride: 0 }
            }
        }
    }

    #[inline(always)]
    fn get(&self, row: Row, vector: usize) -> Ball<V> {
        let Block { values, errors } = &self.blocks[row.start + vector * row.stride];
        Ball { value: self.zero.load(values), error: self.zero.load(errors) }
    }

    #[inline(always)]
    fn set(&mut self, block: usize, ball: Ball<V>) {
        let Block { values, errors } = &mut self.blocks[block];
        ball.value.store(values);
        ball.error.store(errors);
    }

    /// Runs one step into the row that starts at `into`. A function sees the first `nodes` lanes.
    #[inline(always)]
    fn advance(&mut self, step: Step, into: usize, nodes: usize, arguments: &mut Vec<f64>) {
        // A closure would not be inlined into the code that has the vector instructions.
        macro_rules! each {
            ($($slot:ident $spare:literal),* => $result:expr) => {{
                $(let $slot = self.row($slot, $spare);)*
                for vector in 0..self.length {
                    $(let $slot = self.get($slot, vector);)*
                    self.set(into + vector, $result);
                }
            }};
        }
        match step {
            Step::Copy(a) | Step::Snap(a, _) => each!(a 0 => a),
            Step::Neg(a) => each!(a 0 => -a),
            Step::Add(a, b) => each!(a 0, b 1 => a + b),
            Step::Sub(a, b) => each!(a 0, b 1 => a - b),
            Step::Mul(a, b) => each!(a 0, b 1 => a * b),
            Step::Div(a, b) => each!(a 0, b 1 => a / b),
            Step::Powi(a, 2) => each!(a 0 => a * a),
            Step::Powi(a, n) => each!(a 0 => a.powi(n)),
            Step::Pow(a, b) => each!(a 0, b 1 => a.pow(b)),
            Step::Atan2(a, b) => each!(a 0, b 1 => a.atan2(b)),
            Step::Apply(a, function) => each!(a 0 => a.apply(function)),
            Step::Ratio(a, function) => each!(a 0 => a.ratio(function)),
            Step::Special(a, family, order, derivative) => {
                each!(a 0, order 1 => a.special(family, order, derivative));
            }
            Step::Rebase(a, b, c) => each!(a 0, b 1, c 2 => a.rebase(b, c)),
            Step::IfLess(a, b, c, d) => each!(a 0, b 1, c 2, d 3 => a.if_less(b, c, d)),
            Step::Select(a, b, c, d) => each!(a 0, b 1, c 2, d 3 => a.select(b, c, d)),
            Step::Call(a, function) => {
                let row = self.row(a, 0);
                arguments.resize(self.length * LANES, 0.0);
                for (vector, lanes) in arguments.chunks_exact_mut(LANES).enumerate() {
                    self.get(row, vector).value.store(lanes);
                }
                self.inputs.interpreter.call_on(function, &mut arguments[..nodes]);
                for (vector, lanes) in arguments.chunks_exact(LANES).enumerate() {
                    // Passing the values through a call gives them the error that one has.
                    let values = Ball { value: self.zero.load(lanes), error: self.zero };
                    self.set(into + vector, Ball::call([values], |[value]| value));
                }
            }
        }
    }
}

impl Task<f64> for &mut Sampling<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector<Real = f64>>(self, zero: V) {
        let (inputs, Room { blocks, arguments }) = (self.inputs, &mut *self.room);
        let Batch { real, imaginary, errors, roundings, probes } = &mut *self.batch;
        // The probes follow the nodes, so that a function is called once for both.
        let probes = if inputs.interpreter.script.spec.opaque { &mut **probes } else { &mut [] };
        let (form, whole) = (inputs.form, real.len() / LANES);
        let length = whole + probes.len().div_ceil(LANES);
        let size = MAX_ARGUMENTS + (1 + usize::from(form.body.temps)) * length;
        if blocks.len() < size {
            blocks.resize(size, Block::default());
        }
        let mut rows = Rows { inputs, blocks, length, zero };

        for (vector, offsets) in real.chunks_exact(LANES).enumerate() {
            rows.set(MAX_ARGUMENTS + vector, Ball::after(zero.load(offsets), zero, *roundings));
        }
        for (vector, probes) in (whole..).zip(probes.chunks(LANES)) {
            let offsets = zero.generate(|lane| probes.get(lane).unwrap_or(&probes[0])[0]);
            rows.set(MAX_ARGUMENTS + vector, Ball::after(offsets, zero, *roundings));
        }
        for &(into, step) in form.body.steps {
            rows.advance(step, rows.temporary(into), real.len() + probes.len(), arguments);
        }

        let re = rows.row(form.parts[0], 0);
        let im = if let [_, im] = *form.parts { Some(rows.row(im, 1)) } else { None };
        for vector in 0..length {
            let Ball { value, mut error } = rows.get(re, vector);
            let (start, mut other) = (vector * LANES, zero);
            if let Some(im) = im {
                let im = rows.get(im, vector);
                (other, error) = (im.value, error + im.error);
            }
            if vector < whole {
                value.store(&mut real[start..]);
                error.store(&mut errors[start..]);
                if im.is_some() {
                    other.store(&mut imaginary[start..]);
                }
            } else {
                for (lane, probe) in (0..LANES).zip(&mut probes[start - real.len()..]) {
                    *probe = [value.lane(lane), other.lane(lane), error.lane(lane)];
                }
            }
        }
    }
}
