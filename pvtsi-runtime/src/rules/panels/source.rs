//! A kernel behind a vtable, so that the rule is not compiled again for each. It is crossed once a panel.

use crate::number::{Ball, HAS_LANES, Quad, Real, Scalar, Task, Vector};
use crate::program::table::Table;
use crate::program::{Batch, Given, MAX_SINGULARITIES, Point, Program};
use crate::range::Glance;

/// The most temporaries that a prologue may have in the first pass.
pub const MAX_KNOWN: usize = 16;

/// The results of a compiled prologue.
pub type Known<R> = [Ball<R>; MAX_KNOWN];

pub trait Source<R> {
    /// Runs a compiled body on vector lanes. Says whether it could, which takes whole vectors of
    /// nodes and, in a build for lanes, a processor that has them.
    fn sample(&self, body: u16, given: &Given<Ball<R>>, batch: &mut Batch<R>) -> bool;
    /// Runs a compiled prologue into `known`, and replaces each cell with the body's glance at it.
    /// The cells are on one side of the anchor.
    fn glance(
        &self,
        body: u16,
        anchor_and_is_mark: (Ball<R>, bool),
        t: R,
        known: &mut Known<R>,
        cells: &mut [Glance<R>],
    );
    fn singularities(&self, t: R, points: &mut [[R; 2]; MAX_SINGULARITIES]);
    fn capture(&self, index: u16) -> R;
    fn point(&self, t: R, index: usize) -> Point<R>;
    fn call(&self, function: u16, x: R) -> R;
    fn table(&self, index: u16) -> Option<&dyn Table<R>>;
}

impl<P: Program> Source<P::Real> for P {
    fn sample(&self, body: u16, given: &Given<Ball<P::Real>>, batch: &mut Batch<P::Real>) -> bool {
        if const { HAS_LANES } {
            return P::Real::on_lanes(&mut Sampling { program: self, body, given, batch })
                .is_some();
        }
        if const { Quad::<P::Real>::IS_USED } {
            let is_whole = batch.real.len().is_multiple_of(Quad::<P::Real>::LANES);
            if is_whole {
                Quad::dispatch(&mut Sampling { program: self, body, given, batch });
            }
            return is_whole;
        }
        batch.map_singly(P::SPEC.parts, |offset| {
            crate::stack::outlined(|| self.body(body, given, offset))
        });
        true
    }
    fn glance(
        &self,
        body: u16,
        (anchor, is_mark): (Ball<P::Real>, bool),
        t: P::Real,
        known: &mut Known<P::Real>,
        cells: &mut [Glance<P::Real>],
    ) {
        if const { P::LAYOUT.is_express } {
            let is_left = cells.first().is_some_and(|cell| cell.low < P::Real::zero());
            let side = Ball::exact(if is_left { -1.0 } else { 1.0 });
            let given = &Given { known: &[], anchor, side, t: Ball::given(t), is_mark };
            self.prologue(body, given, known);
            for cell in cells {
                let [re, im] = self.body(body, &Given { known, ..*given }, cell.fieldwise());
                *cell = if P::SPEC.parts == 2 { re.beside(im) } else { re };
            }
        }
    }
    fn singularities(&self, t: P::Real, points: &mut [[P::Real; 2]; MAX_SINGULARITIES]) {
        Program::singularities(self, t, points);
    }
    fn capture(&self, index: u16) -> P::Real {
        self.captures()[usize::from(index)]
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
        if const { P::SPEC.opaque && P::LAYOUT.is_express } {
            self.batch.probe(
                P::SPEC.parts,
                #[inline(always)]
                |offset| program.body(body, given, offset),
            );
        }
    }
}
