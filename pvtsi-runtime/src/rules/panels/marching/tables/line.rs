//! A table whose argument is linear in x, with its knots as values of x in rising order.

use super::Problem;
use crate::number::{Ball, Real};
use crate::program::table::{Piece, Table};
use crate::program::tape::Form;

#[derive(Clone, Copy)]
pub struct Line<'a, R> {
    pub table: &'a dyn Table<R>,
    pub pieces: usize,
    slope: Ball<R>,
    inverse: R,
    intercept: Ball<R>,
}

impl<'a, R: Real> Line<'a, R> {
    /// `None` if the argument does not move.
    pub(super) fn new(
        problem: &Problem<R>,
        form: &'a Form<'a>,
        table: &'a dyn Table<R>,
    ) -> Option<Self> {
        let [slope, intercept] = problem.argument(form, R::zero());
        let inverse = R::one() / slope.value;
        let line = Self { table, pieces: table.pieces(), slope, inverse, intercept };
        (inverse + slope.value + intercept.value).is_finite().then_some(line)
    }

    #[inline(always)]
    fn is_reversed(&self) -> bool {
        self.inverse < R::zero()
    }

    #[inline(always)]
    fn x(&self, z: R) -> R {
        (z - self.intercept.value) * self.inverse
    }

    #[inline(always)]
    fn z(&self, x: R) -> R {
        self.slope.value * x + self.intercept.value
    }

    #[inline(always)]
    pub fn knot(&self, index: usize) -> R {
        self.x(self.table.knot(if self.is_reversed() { self.pieces - index } else { index }))
    }

    /// How far a knot of this magnitude may be from its true place.
    #[inline(always)]
    pub fn slip(&self, size: R) -> R {
        let is_exact = self.slope.value.abs() == R::one() && self.intercept.value.is_zero();
        let own = if is_exact { R::zero() } else { size * R::epsilon().times(1.5) };
        own + (size * self.slope.error + self.intercept.error) * self.inverse.abs()
    }

    /// How many knots are at most x.
    pub fn rank(&self, x: R) -> usize {
        let rank = self.table.rank(self.z(x));
        let mut rank = if self.is_reversed() { self.pieces + 1 - rank } else { rank };
        // The two directions of the map round differently.
        while rank > 0 && self.knot(rank - 1) > x {
            rank -= 1;
        }
        while rank <= self.pieces && self.knot(rank) <= x {
            rank += 1;
        }
        rank
    }

    pub fn knot_after(&self, x: R) -> Option<R> {
        let rank = self.rank(x);
        (rank <= self.pieces).then(|| self.knot(rank))
    }

    /// Fills two slices with the knots and the samples from `first` on.
    #[inline(always)]
    pub fn copy(&self, first: usize, knots: &mut [R], samples: &mut [R]) {
        let first = if self.is_reversed() { self.pieces + 1 - first - knots.len() } else { first };
        self.table.copy(first, self.is_reversed(), [knots, samples]);
        if self.inverse != R::one() || !self.intercept.value.is_zero() {
            knots.iter_mut().for_each(|knot| *knot = self.x(*knot));
        }
    }

    /// A cubic's slope at a knot.
    pub fn slope(&self, index: usize) -> R {
        let index = if self.is_reversed() { self.pieces - index } else { index };
        self.table.slope(index) * self.slope.value
    }

    /// The sample at a knot.
    pub fn sample(&self, index: usize) -> R {
        self.table.sample(if self.is_reversed() { self.pieces - index } else { index })
    }

    /// A piece's value and slope at x, and the size of the terms of that value.
    pub fn sampled(&self, index: usize, x: R) -> [R; 3] {
        let index = if self.is_reversed() { self.pieces - 1 - index } else { index };
        let (piece @ Piece { coefficients, .. }, z) = (self.table.piece(index), self.z(x));
        let moved = piece.slope_at(z) * if self.intercept.value.is_zero() { R::zero() } else { z };
        let size = coefficients.iter().fold(moved.abs(), |sum, term| sum + term.abs());
        [piece.at(z), piece.slope_at(z) * self.slope.value, size]
    }
}
