//! Room for the samples of a panel, and what is measured of them.

use super::super::fit::last_coefficients;
use crate::number::{Basis, Block, LANES, Real, TAIL, Vector};
use crate::program::Parts;

/// The vectors of nodes in the smallest panel of `f64`, and in the largest.
pub const FEWEST: usize = 3;
pub const MOST: usize = 8;

/// One value for each node, a vector at a time.
pub type Row<R, const VECTORS: usize> = [[R; LANES]; VECTORS];

/// For each part, the samples and their series.
#[repr(align(32))]
pub struct Room<R, const PARTS: usize, const VECTORS: usize> {
    pub samples: [Row<R, VECTORS>; PARTS],
    /// Until the transform, the first holds the samples' rounding errors.
    pub series: [Row<R, VECTORS>; PARTS],
}

/// An integral over v, and what is known of its accuracy.
pub struct Sum<R> {
    pub value: Parts<R>,
    pub error: R,
}

/// The size of a panel's samples and of their errors.
#[derive(Clone, Copy)]
pub struct Sizes<R> {
    /// The mean magnitude.
    pub mass: R,
    /// The mean square of the rounding errors.
    pub squares: R,
    /// The sum of the last coefficients.
    pub tail: R,
    /// An error of every sample, besides its own.
    pub doubt: R,
    /// The uncertainty of the edges, in units of the width.
    pub slip: R,
}

impl<R: Real> Sizes<R> {
    /// The root mean square of all the errors, or a little more.
    #[inline(always)]
    pub fn noise(&self) -> R {
        self.squares.sqrt() + self.doubt
    }

    /// What every sample counts as wrong by, besides its rounding.
    #[inline(always)]
    pub fn common_error(&self) -> R {
        self.tail.times(0.75) + self.doubt
    }
}

/// The blocks of a basis. The optimiser sees that they fit in a [`Row`], and drops the bounds checks.
#[inline(always)]
pub fn blocks<'a, R, const VECTORS: usize>(basis: &Basis<'a, R>) -> &'a [Block<R>] {
    &basis.blocks[..basis.blocks.len().min(VECTORS)]
}

impl<R: Real, const PARTS: usize, const VECTORS: usize> Room<R, PARTS, VECTORS> {
    #[inline(always)]
    pub fn new() -> Self {
        let rows = [[[R::zero(); LANES]; VECTORS]; PARTS];
        Self { samples: rows, series: rows }
    }

    /// The real part of one sample.
    #[inline(always)]
    pub fn sample(&self, node: usize) -> R {
        self.samples[0].as_flattened()[node.min(LANES * VECTORS - 1)]
    }

    /// Measures the samples, and gives the last coefficients of their real part.
    #[inline(always)]
    pub fn sizes<V: Vector<Real = R>>(
        &self,
        zero: V,
        blocks: &[Block<R>],
    ) -> (Sizes<R>, [R; TAIL]) {
        let (mut mass, mut squares, mut tail, mut last) =
            (zero, zero, R::zero(), [R::zero(); TAIL]);
        for (j, block) in blocks.iter().enumerate() {
            let (weight, error) = (zero.load(&block.weights), zero.load(&self.series[0][j]));
            for samples in &self.samples {
                mass = zero.load(&samples[j]).abs().mul_add(weight, mass);
            }
            squares = error.mul_add(error, squares);
        }
        for samples in self.samples.iter().rev() {
            last = last_coefficients(zero, blocks, samples);
            tail = tail
                + ((last[0].abs() + last[1].abs())
                    + (last[2].abs() + last[3].abs())
                    + last[4].abs());
        }
        let share = R::one() / R::of(f64::from((LANES * blocks.len()) as u32));
        let squares = squares.sum() * share;
        (Sizes { mass: mass.sum(), squares, tail, doubt: R::zero(), slip: R::zero() }, last)
    }
}
