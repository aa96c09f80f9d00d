//! A kernel behind a vtable, so that the rule is not compiled again for each. It is crossed once a panel.

use crate::number::{Ball, Real, Task, Vector};
use crate::program::table::Table;
use crate::program::{Batch, Given, Point, Program};

pub trait Source<R> {
    /// Runs a compiled body on vector lanes. Says whether the processor has any.
    fn sample(&self, body: u16, given: &Given<Ball<R>>, batch: Batch<R>) -> bool;
    fn point(&self, t: R, index: usize) -> Point<R>;
    fn call(&self, function: u16, x: R) -> R;
    fn table(&self, index: u16) -> Option<&dyn Table<R>>;
}

impl<P: Program> Source<P::Real> for P {
    fn sample(&self, body: u16, given: &Given<Ball<P::Real>>, batch: Batch<P::Real>) -> bool {
        P::Real::on_lanes(Sampling { program: self, body, given, batch }).is_some()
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

struct Sampling<'a, P: Program> {
    program: &'a P,
    body: u16,
    given: &'a Given<'a, Ball<P::Real>>,
    batch: Batch<'a, P::Real>,
}

impl<P: Program> Task<P::Real> for Sampling<'_, P> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector<Real = P::Real>>(self, zero: V) {
        self.program.body(self.body, self.given, self.batch, zero);
    }
}
