//! The weights of the nodes for a weight function, and the plain sum with them.

use super::room::Row;
use super::{At, Fit, Room, Sum, Weight};
use crate::number::{Basis, Real, Vector};

/// The weights of the nodes, where they need no series.
#[derive(Clone, Copy)]
pub enum Weights<'a, R> {
    Fejer,
    /// For v to the power of this many halves.
    Root(i32, &'a Row<R>),
    /// Those of v^±½ (1 − v)^±½ are Chebyshev's, which is this number, times a polynomial.
    TwoRoots([i32; 2], R),
    /// For the first number, plus the second times ln v.
    Logarithm([R; 2], &'a Row<R>),
}

impl<'a, R: Real> Weights<'a, R> {
    /// Those of a panel, if the basis has them.
    #[inline(always)]
    pub fn of(weight: Weight<R>, basis: &Basis<'a, R>) -> Option<Self> {
        let table = |index: usize| {
            Some(basis.singular_weights[index].as_chunks().0).filter(|table| !table.is_empty())
        };
        let halves = match weight {
            Weight::Roots(halves) => halves,
            Weight::Power(power) => match (power.halves()?, power.logs) {
                (near @ -1..=1, 0) => [near, 0],
                (0, 1) => return Some(Self::Logarithm([power.scale, power.root], table(2)?)),
                _ => return None,
            },
        };
        match halves {
            [0, _] => Some(Self::Fejer),
            [near, 0] => Some(Self::Root(near, table(usize::from(near > 0))?)),
            _ => Some(Self::TwoRoots(halves, R::half_turn() / R::count(basis.size()))),
        }
    }

    /// The roots at the two edges.
    #[inline(always)]
    pub fn halves(&self) -> [i32; 2] {
        match *self {
            Self::Root(near, _) => [near, 0],
            Self::TwoRoots(halves, _) => halves,
            _ => [0; 2],
        }
    }

    #[inline(always)]
    pub fn at<V: Vector<Real = R>>(&self, zero: V, basis: &Basis<R>, at: At) -> V {
        crate::stack::apart!(|| match *self {
            Self::Fejer => at.of(zero, &basis.blocks[at.block].weights),
            Self::Root(_, table) => at.get(zero, table),
            Self::TwoRoots(halves, plain) => {
                let ([v, rest], plain) = (at.place(zero, basis), zero.lift(plain));
                let near = if halves[0] > 0 { plain * v } else { plain };
                if halves[1] > 0 { near * rest } else { near }
            }
            Self::Logarithm([scale, root], table) => {
                let plain = at.of(zero, &basis.blocks[at.block].weights);
                plain.mul_add(zero.lift(scale), at.get(zero, table) * zero.lift(root))
            }
        })
    }
}

impl<R: Real> Room<'_, R> {
    /// The sum of the samples with these weights.
    #[inline(always)]
    pub(super) fn weighted_sum<V: Vector<Real = R>, const PARTS: usize>(
        &self,
        zero: V,
        basis: &Basis<R>,
        weights: &Weights<R>,
        fit: &Fit<R>,
    ) -> Sum<R> {
        let (mut value, mut error) = ([zero; PARTS], zero);
        // What is left of the series is felt twice: it is missing, and it is aliased to the nodes.
        let common = zero.lift(fit.common_error() + fit.tail.times(0.75));
        for at in At::each::<V>(0..basis.blocks.len()) {
            let (weight, mut doubt) =
                (weights.at(zero, basis, at), at.get(zero, self.errors()) + common);
            for (sum, samples) in value.iter_mut().zip(&self.samples) {
                let sample = at.get(zero, samples);
                *sum = sample.mul_add(weight, *sum);
                doubt = sample.abs().mul_add(zero.lift(R::epsilon()), doubt);
            }
            error = doubt.mul_add(weight.abs(), error);
        }
        Sum {
            value: [value[0].sum(), if PARTS == 2 { value[PARTS - 1].sum() } else { R::zero() }],
            error: error.sum(),
        }
    }
}
