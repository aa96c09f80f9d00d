//! The tabulated weights of a panel, and the plain sum with them.

use super::plan::{Plan, Shape};
use super::room::{self, Room, Row, Sizes, Sum};
use crate::number::{Basis, Block, LANES, Real, Vector};

impl<R: Real> Plan<'_, R> {
    /// The weights of the nodes for this panel's weight function, if they are tabulated or can be
    /// made from a table in `spare`.
    #[inline(always)]
    pub fn weights<'a, V: Vector<Real = R>, const VECTORS: usize>(
        &self,
        zero: V,
        basis: &Basis<'a, R>,
        spare: &'a mut Option<Row<R, VECTORS>>,
    ) -> Option<&'a [[R; LANES]]> {
        let (blocks, empty) = (room::blocks::<R, VECTORS>(basis), [[R::zero(); LANES]; VECTORS]);
        let halves = match self.shape {
            Shape::Roots([near, 0]) => near,
            // Those of v^±½ (1 − v)^±½ are Chebyshev's times a polynomial.
            Shape::Roots(halves) => {
                let (plain, spare) =
                    (zero.lift(R::half_turn() / R::count(basis.nodes.len())), spare.insert(empty));
                for (weights, Block { places: [v, rest], .. }) in spare.iter_mut().zip(blocks) {
                    let near = if halves[0] > 0 { plain * zero.load(v) } else { plain };
                    (if halves[1] > 0 { near * zero.load(rest) } else { near }).store(weights);
                }
                return Some(spare);
            }
            Shape::Weighted { power, .. } if !power.error.is_zero() => return None,
            // ln d is ln v plus the logarithm of the reach.
            Shape::Weighted { power, logs: 1, reach, .. } if power.value.is_zero() => {
                let (scale, spare) = (zero.lift(reach.ln()), spare.insert(empty));
                let logarithms = basis.singular_weights[2].as_chunks::<LANES>().0;
                for ((weights, block), logarithm) in spare.iter_mut().zip(blocks).zip(logarithms) {
                    zero.load(&block.weights).mul_add(scale, zero.load(logarithm)).store(weights);
                }
                return Some(spare);
            }
            Shape::Weighted { power, logs: 0, .. } => [-1, 0, 1]
                .into_iter()
                .find(|&halves| power.value == R::of(0.5 * f64::from(halves)))?,
            Shape::Weighted { .. } => return None,
        };
        let table = match halves {
            0 => basis.weights,
            ..0 => basis.singular_weights[0],
            _ => basis.singular_weights[1],
        };
        Some(table.as_chunks().0)
    }
}

impl<R: Real, const PARTS: usize, const VECTORS: usize> Room<R, PARTS, VECTORS> {
    /// The sum of the samples with these weights.
    #[inline(always)]
    pub fn weighted_sum<V: Vector<Real = R>>(
        &self,
        zero: V,
        weights: &[[R; LANES]],
        sizes: &Sizes<R>,
    ) -> Sum<R> {
        let (mut value, mut error) = ([zero; PARTS], zero);
        let own = zero.lift(R::epsilon() + sizes.slip.times(2.0));
        let common = zero.lift(sizes.common_error() + sizes.tail.times(0.75));
        for (j, weight) in weights.iter().enumerate() {
            let (weight, mut doubt) = (zero.load(weight), zero.load(&self.series[0][j]) + common);
            for (sum, samples) in value.iter_mut().zip(&self.samples) {
                let sample = zero.load(&samples[j]);
                (*sum, doubt) = (sample.mul_add(weight, *sum), sample.abs().mul_add(own, doubt));
            }
            error = doubt.mul_add(weight.abs(), error);
        }
        Sum {
            value: [value[0].sum(), if PARTS == 2 { value[PARTS - 1].sum() } else { R::zero() }],
            error: error.sum(),
        }
    }
}
