//! The tables that the compiler writes for a grid.

use super::pole::Pole;
use crate::number::{Number, Real};
use crate::program::{Parts, Program, Site};

/// How many nodes a table stores together: one vector of `f32`, or two of `f64`.
pub const BLOCK: usize = 8;

/// Neighbouring nodes on one side of the centre, ordered outwards. Padding has weight zero.
#[derive(Debug)]
pub struct Nodes<R, const COLUMNS: usize, const ERRORS: usize> {
    /// The distance from the nearer limit.
    pub offsets: [R; BLOCK],
    /// h ψ′.
    pub weights: [R; BLOCK],
    /// The subexpressions of g that were evaluated at compile time.
    pub columns: [[R; BLOCK]; COLUMNS],
    /// Their rounding errors, where a rule uses them.
    pub errors: [[R; BLOCK]; ERRORS],
}

/// The same nodes shifted by a quarter and by three quarters of a step.
#[derive(Debug)]
pub struct Grid<R: 'static, const COLUMNS: usize, const ERRORS: usize> {
    /// The nodes by block, then by shift, then by half of the interval.
    pub blocks: &'static [[[Nodes<R, COLUMNS, ERRORS>; 2]; 2]],
    /// The offsets halfway between the nodes of the two shifts, in increasing order.
    pub midpoints: &'static [R],
}

impl<R: Real, const COLUMNS: usize, const ERRORS: usize> Grid<R, COLUMNS, ERRORS> {
    /// The shift whose nodes keep farther from the pole.
    #[inline(always)]
    pub(super) fn shift_for(&self, pole: &Pole<R>) -> usize {
        let offset = pole.before.min(pole.after);
        let cell = self.midpoints.partition_point(|&midpoint| midpoint < offset);
        (cell + usize::from(pole.before <= pole.after)) & 1
    }
}

/// A [`Program`] whose capture-free subexpressions are tabulated.
pub trait Tabulated<const COLUMNS: usize>: Program {
    /// g from a site and the columns there.
    fn tabulated<N: Number<Real = Self::Real>>(
        &self,
        t: N::Scalar,
    ) -> impl Fn(Site<N>, [N; COLUMNS]) -> Parts<N>;
}
