//! What a panel has to check if the integrand calls a Rust function, which no glance sees into.

use super::super::fit::MISS;
use super::nodes::{Sampler, between};
use super::plan::Map;
use super::room::Sizes;
use crate::number::{EDGE, LANES, Real, Vector};

/// The factor of a guessed root must be this share of its mean at the edge.
const VISIBLE: f64 = 1e-3;

/// v and 1 − v just inside one edge, where nothing but a further sample vouches for a function.
#[inline(always)]
pub fn inside<R: Real>(edge: usize) -> [R; 2] {
    let near = R::of(EDGE).max(R::epsilon().times(2.0));
    if edge == 0 { [near, R::one() - near] } else { [R::one() - near, near] }
}

impl<R: Real, const PARTS: usize, const VECTORS: usize> Sampler<'_, R, PARTS, VECTORS> {
    /// Allows for what the rounding of x does to a root at the anchor, inside the function.
    #[inline(always)]
    pub fn allow_for_root<V: Vector<Real = R>>(&mut self, zero: V) {
        let slip = self.plan.edges[0].value.abs() / self.plan.width.abs() * R::roundoff();
        for (j, block) in self.blocks.iter().enumerate() {
            let relative = zero.lift(slip) / zero.load(&block.places[0]);
            self.scale(j, zero.splat(1.0), relative);
        }
        let [re, im, error] = self.probes[0];
        self.probes[0][2] = error + (re.abs() + im.abs()) * slip / inside::<R>(0)[0];
    }

    /// Allows for the function's seeing x rounded, and adds what the series misses inside the edges to its tail.
    #[inline(always)]
    pub fn check_function<V: Vector<Real = R>>(&self, zero: V, sizes: &mut Sizes<R>) {
        let (plan, mut miss, mut variation) = (self.plan, R::zero(), R::zero());
        for (part, samples) in self.room.samples.iter().enumerate() {
            let middle = zero.lift(samples.as_flattened()[LANES / 2 * self.blocks.len()]);
            let (mut series, mut spread) = ([zero; 2], zero);
            for (sample, block) in samples.iter().zip(self.blocks) {
                let sample = zero.load(sample);
                for (sum, weights) in series.iter_mut().zip(&block.edges) {
                    *sum = sample.mul_add(zero.load(weights), *sum);
                }
                spread = spread + (sample - middle).abs();
            }
            variation = variation + spread.sum();
            for (edge, probe) in self.probes.iter().enumerate() {
                let mut factor = plan.factor(inside::<R>(edge));
                if let Some([start, end]) = self.gaps {
                    factor = factor
                        * between([start.0, end.0], inside::<R>(edge)).raised(-(plan.order as i32));
                }
                let excess = (probe[part] * factor - series[edge].sum()).abs()
                    - probe[2] * factor.abs().times(4.0);
                // A function that is not finite so near an edge says nothing either way.
                miss = miss + R::zero().max(excess);
            }
        }
        // A higher power is too small at the probe to show that it goes on to the edge.
        let first =
            (self.probes[0][0].abs() + self.probes[0][1].abs()) * plan.factor(inside::<R>(0));
        if matches!(plan.map, Map::Guessed) && first < sizes.mass.times(VISIBLE) {
            miss = miss + sizes.mass;
        }
        // A series that these nodes resolve varies by no more than about this much.
        let largest = plan.edges[0].value.abs().max(plan.edges[1].value.abs());
        sizes.doubt = variation * (largest / plan.width.abs() * R::roundoff());
        sizes.tail = sizes.tail + miss.times(1.0 / MISS);
    }
}
