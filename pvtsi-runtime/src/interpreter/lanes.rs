//! A body over a whole panel, with a frame for each vector of nodes.

use std::vec::Vec;

use super::Interpreter;
use super::body::{Body, OFFSET, Registers};
use super::room::{Block, Room, first, with_room};
use super::scalars::Inputs;
use crate::number::{Ball, LANES, Number, Real, Task, Vector};
use crate::program::Batch;
use crate::program::tape::Machine;

/// Runs a body on the nodes and the probes of a batch. Says whether the processor has lanes for it.
#[inline(always)]
pub(super) fn sample(body: &Body, inputs: &Inputs<Ball<f64>>, batch: &mut Batch<f64>) -> bool {
    with_room(|room| f64::on_lanes(&mut Sampling { body, inputs, batch, room }).is_some())
}

struct Sampling<'a, 'b> {
    body: &'a Body<'a>,
    inputs: &'a Inputs<'a, Ball<f64>>,
    batch: &'a mut Batch<'b, f64>,
    room: &'a mut Room,
}

struct Lanes<'a, V> {
    zero: V,
    interpreter: &'a Interpreter<'a>,
    arguments: &'a mut Vec<f64>,
    /// How many registers a frame has.
    size: usize,
    /// How many lanes are in use.
    nodes: usize,
}

impl<V: Vector<Real = f64>> Registers<Ball<V>> for Lanes<'_, V> {
    type Register = Block;

    #[inline(always)]
    fn load(&self, Block { values, errors }: &Block) -> Ball<V> {
        Ball { value: self.zero.load(values), error: self.zero.load(errors) }
    }
    #[inline(always)]
    fn store(&self, ball: Ball<V>, Block { values, errors }: &mut Block) {
        ball.value.store(values);
        ball.error.store(errors);
    }
    #[inline(always)]
    fn call(&mut self, function: u16, frames: &mut [Block], [from, into]: [usize; 2]) {
        let arguments = first(self.arguments, self.nodes.next_multiple_of(LANES), || 0.0);
        for (vector, lanes) in arguments.chunks_exact_mut(LANES).enumerate() {
            lanes.copy_from_slice(&frames[vector * self.size + from].values);
        }
        self.interpreter.call_on(function, &mut arguments[..self.nodes]);
        for vector in 0..self.nodes.div_ceil(LANES) {
            // Passing the values through a call gives them the error that one has.
            let value = self.zero.load(&self.arguments[vector * LANES..]);
            let result = Ball::call([Ball { value, error: self.zero }], |[value]| value);
            self.store(result, &mut frames[vector * self.size + into]);
        }
    }
}

impl Task<f64> for &mut Sampling<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector<Real = f64>>(self, zero: V) {
        let (body, inputs, Room { blocks, arguments, .. }) =
            (self.body, self.inputs, &mut *self.room);
        let Batch { real, imaginary, errors, roundings, probes } = &mut *self.batch;
        // The probes follow the nodes, so that a function is called once for both.
        let (interpreter, size, whole) = (inputs.interpreter, body.size(), real.len() / LANES);
        let probes = if interpreter.script.spec.opaque { &mut **probes } else { &mut [] };
        let nodes = real.len() + probes.len();
        let frames = first(blocks, size * nodes.div_ceil(LANES), Block::default);
        let lanes = &mut Lanes { zero, interpreter, arguments, size, nodes };

        for (vector, offsets) in real.chunks_exact(LANES).enumerate() {
            let offsets = Ball::after(zero.load(offsets), zero, *roundings);
            lanes.store(offsets, &mut frames[vector * size + OFFSET]);
        }
        for (vector, probes) in (whole..).zip(probes.chunks(LANES)) {
            let offsets = zero.generate(|lane| probes.get(lane).unwrap_or(&probes[0])[0]);
            lanes
                .store(Ball::after(offsets, zero, *roundings), &mut frames[vector * size + OFFSET]);
        }
        body.run(
            lanes,
            frames,
            #[inline(always)]
            |slot| Ball { value: zero, error: zero }.lift(inputs.input(slot)),
        );

        let (is_complex, [re, im]) = (body.form.parts.len() == 2, body.parts);
        for vector in 0..nodes.div_ceil(LANES) {
            let (start, frame) = (vector * LANES, vector * size);
            let (Ball { value, mut error }, mut other) = (lanes.load(&frames[frame + re]), zero);
            if is_complex {
                let im = lanes.load(&frames[frame + im]);
                (other, error) = (im.value, error + im.error);
            }
            if vector < whole {
                value.store(&mut real[start..]);
                error.store(&mut errors[start..]);
                if is_complex {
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
