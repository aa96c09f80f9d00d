//! A kernel behind a vtable, so that the rule is not compiled again for each. It is crossed once a panel.

use crate::number::{Ball, HAS_LANES, Real, Task, Vector};
use crate::program::table::Table;
use crate::program::{Batch, Given, Point, Program};
use crate::range::Glance;

/// The most temporaries that a prologue may have in the first pass.
pub const MAX_KNOWN: usize = 16;

pub trait Source<R> {
    /// Runs a compiled body on vector lanes. Says whether the processor has any.
    fn sample(&self, body: u16, given: &Given<Ball<R>>, batch: Batch<R>) -> bool;
    /// The same one node at a time, for a kernel that calls a Rust function.
    fn sample_singly(&self, body: u16, given: &Given<Ball<R>>, batch: Batch<R>);
    /// Runs a compiled prologue into `known`, and its body on a cell.
    fn glance(
        &self,
        body: u16,
        given: &Given<Ball<R>>,
        known: &mut [Ball<R>; MAX_KNOWN],
        cell: Glance<R>,
    ) -> Glance<R>;
    fn dip(&self, t: R, index: usize) -> [R; 2];
    fn point(&self, t: R, index: usize) -> Point<R>;
    fn call(&self, function: u16, x: R) -> R;
    fn table(&self, index: u16) -> Option<&dyn Table<R>>;
}

impl<P: Program> Source<P::Real> for P {
    fn sample(&self, body: u16, given: &Given<Ball<P::Real>>, mut batch: Batch<P::Real>) -> bool {
        P::Real::on_lanes(&mut Sampling { program: self, body, given, batch: &mut batch }).is_some()
    }
    fn sample_singly(&self, body: u16, given: &Given<Ball<P::Real>>, mut batch: Batch<P::Real>) {
        if const { P::SPEC.opaque && P::LAYOUT.is_express && HAS_LANES } {
            (&mut Sampling { program: self, body, given, batch: &mut batch }).run(P::Real::zero());
        }
    }
    fn glance(
        &self,
        body: u16,
        given: &Given<Ball<P::Real>>,
        known: &mut [Ball<P::Real>; MAX_KNOWN],
        cell: Glance<P::Real>,
    ) -> Glance<P::Real> {
        if const { P::LAYOUT.is_express && HAS_LANES } {
            self.prologue(body, given, known);
            let [re, im] = self.body(body, &Given { known, ..*given }, cell);
            if P::SPEC.parts == 2 { re.beside(im) } else { re }
        } else {
            cell
        }
    }
    fn dip(&self, t: P::Real, index: usize) -> [P::Real; 2] {
        Program::dip(self, t, index)
    }
    fn point(&self, t: P::Real, index: usize) -> Point<P::Real> {
        Program::point(self, t, index)
    }
    fn call(&self, function: u16, x: P::Real) -> P::Real {
        Program::call(self, function, x)
    }
    fn table(&self, index: u16) -> Option<&dyn Table<P::Real>> {
        Program::table(self, index)
    }
}

struct Sampling<'a, 'b, P: Program> {
    program: &'a P,
    body: u16,
    given: &'a Given<'a, Ball<P::Real>>,
    batch: &'a mut Batch<'b, P::Real>,
}

impl<P: Program> Task<P::Real> for &mut Sampling<'_, '_, P> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector<Real = P::Real>>(self, zero: V) {
        let Sampling { program, body, given, .. } = *self;
        self.batch.map(
            zero,
            P::SPEC.parts,
            #[inline(always)]
            |offset| program.body(body, given, offset),
        );
    }
}
