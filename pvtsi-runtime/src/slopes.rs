//! A derivative of a table.

use crate::number::Real;
use crate::program::error::Error;
use crate::program::table::{Interpolation, Piece, Table};

/// A table whose value is a derivative of its interpolant. Its knots and pieces are the table's own,
/// since the compiler differentiates the polynomial that the panels see.
#[derive(Clone, Copy)]
pub struct Derivative<T> {
    /// The samples.
    pub table: T,
    /// Which derivative, up to the second.
    pub order: u8,
}

impl<T> Derivative<T> {
    fn on<R: Real>(&self, piece: Piece<R>, z: R) -> R {
        if self.order == 1 {
            return piece.slope_at(z);
        }
        let ([.., c2, c3], width) = (piece.coefficients, piece.end - piece.start);
        (c2.times(2.0) + c3.times(6.0) * (z - piece.start) / width) / width / width
    }
}

impl<R: Real, T: Table<R>> Table<R> for Derivative<T> {
    fn check(&self) -> Result<(), Error> {
        self.table.check()
    }
    fn interpolation(&self) -> Interpolation {
        self.table.interpolation()
    }
    fn pieces(&self) -> usize {
        self.table.pieces()
    }
    fn knot(&self, index: usize) -> R {
        self.table.knot(index)
    }
    fn sample(&self, index: usize) -> R {
        self.table.sample(index)
    }
    fn copy(&self, first: usize, is_reversed: bool, columns: [&mut [R]; 2]) {
        self.table.copy(first, is_reversed, columns);
    }

    /// On an inner knot this is the mean of the two sides, as the slope of `abs` is at zero.
    fn at(&self, z: R) -> R {
        if self.order == 0 {
            return self.table.at(z);
        }
        let Some(index) = self.check().ok().and_then(|()| self.locate(z)) else { return R::nan() };
        let value = self.on(self.piece(index), z);
        let is_inner_knot = index > 0 && z == self.knot(index);
        if is_inner_knot { (value + self.on(self.piece(index - 1), z)).times(0.5) } else { value }
    }
}
