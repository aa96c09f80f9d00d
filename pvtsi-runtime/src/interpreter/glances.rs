//! A body on glances, with a frame for each cell.

use super::body::{Body, OFFSET, Registers};
use super::room::{first, with_room};
use super::scalars::Inputs;
use crate::number::{Ball, Number};
use crate::program::tape::Machine;
use crate::range::Glance;

/// Replaces each cell with the body's glance at it.
#[inline(always)]
pub(super) fn glance(body: &Body, inputs: &Inputs<Ball<f64>>, cells: &mut [Glance<f64>]) {
    let (size, like) = (body.size(), Glance::variable(0.0, 0.0, 0));
    with_room(|room| {
        let frames = first(&mut room.glances, size * cells.len(), || like);
        for (index, cell) in cells.iter().enumerate() {
            frames[index * size + OFFSET] = cell.fieldwise();
        }
        body.run(&mut Glances { inputs, size }, frames, |slot| like.lift(inputs.input(slot)));
        for (index, cell) in cells.iter_mut().enumerate() {
            let [re, im] = body.parts.map(|part| frames[index * size + part].fieldwise());
            *cell = if body.form.parts.len() == 2 { re.beside(im) } else { re };
        }
    });
}

struct Glances<'a> {
    inputs: &'a Inputs<'a, Ball<f64>>,
    size: usize,
}

impl Registers<Glance<f64>> for Glances<'_> {
    type Register = Glance<f64>;

    #[inline(always)]
    fn load(&self, register: &Glance<f64>) -> Glance<f64> {
        register.fieldwise()
    }
    #[inline(always)]
    fn store(&self, value: Glance<f64>, register: &mut Glance<f64>) {
        *register = value;
    }
    fn call(&mut self, function: u16, frames: &mut [Glance<f64>], [from, into]: [usize; 2]) {
        for frame in frames.chunks_mut(self.size) {
            frame[into] = Number::call([frame[from]], |[x]| self.inputs.call(function, x));
        }
    }
}
