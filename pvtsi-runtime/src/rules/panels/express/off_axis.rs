//! The sum for a simple pole off the axis and real samples, by the formula of a principal value.

use super::super::moments::{Complex, PoleIntegrals};
use super::plan::Pole;
use super::room::{Room, Sizes, Sum};
use crate::number::{Block, LANES, Real, Vector};

impl<R: Real, const PARTS: usize, const VECTORS: usize> Room<R, PARTS, VECTORS> {
    /// The integral of the interpolant over v − σ.
    #[inline(always)]
    pub fn cauchy<V: Vector<Real = R>>(
        &mut self,
        zero: V,
        blocks: &[Block<R>],
        (weights, halves): (&[[R; LANES]], [i32; 2]),
        at: &Pole<R>,
        sizes: &Sizes<R>,
    ) -> Sum<R> {
        let (edge, gaps, n) = (at.place().0, at.gaps, LANES * blocks.len());
        let (sign, gap) = (R::of(if edge == 0 { 1.0 } else { -1.0 }), gaps[edge]);
        let depth = zero.lift(-gap.1);
        let nearest = self.sample(at.nearest_node(blocks.len()));
        let (own, truncation) =
            (zero.lift(R::epsilon().times(2.0)), zero.lift(sizes.common_error()));
        let mut sums = [[zero; 2]; 4];
        for (j, (block, weight)) in blocks.iter().zip(weights).enumerate() {
            let across = zero.load(&block.places[edge]).mul_add(zero.lift(sign), zero.lift(gap.0));
            let inverse = zero.splat(1.0) / across.mul_add(across, depth * depth);
            let (re, im) = (across * inverse, depth * inverse);
            let sample = zero.load(&self.samples[0][j]);
            let (rest, weight, factor) =
                (sample - zero.lift(nearest), zero.load(weight), zero.load(&block.barycentric));
            for (sum, term) in sums.iter_mut().zip([rest * weight, weight, rest * factor, factor]) {
                *sum = [term.mul_add(re, sum[0]), term.mul_add(im, sum[1])];
            }
            let errors = &mut self.series[0][j];
            ((sample.abs().mul_add(own, zero.load(errors)) + truncation) * (re.abs() + im.abs()))
                .store(errors);
        }
        let mut totals = [Complex::real(R::zero()); 4];
        for (total, [re, im]) in totals.iter_mut().zip(sums) {
            *total = Complex(re.sum(), im.sum());
        }
        let [plain, pole, top, bottom] = totals;
        let exact = PoleIntegrals::new(gaps, halves, false).next();
        let norm = |z: Complex<R>| z.0.abs() + z.1.abs();
        let doubt =
            ((norm(exact) + norm(pole)).times(8.0) + R::one()) * R::epsilon() / norm(bottom);
        // Far from the panel the quotient is all rounding, and the integral of the pole's size bounds it.
        let most = (norm(exact) + R::one()).times(2.0) / R::count(n);
        let (factor, doubt) = if doubt < most {
            ((exact - pole) / bottom, doubt)
        } else {
            (Complex::real(R::zero()), most)
        };
        let mut rounding = zero;
        for (j, (block, weight)) in blocks.iter().zip(weights).enumerate() {
            let share = zero.load(&block.barycentric);
            let weight = share.mul_add(zero.lift(factor.0), zero.load(weight)).abs()
                + (share * zero.lift(factor.1)).abs();
            rounding = weight.mul_add(zero.load(&self.series[0][j]), rounding);
        }
        let nearness = R::one() / gap.0.abs().max(gap.1.abs());
        let size = nearest.abs().max(sizes.mass) * norm(exact).max(R::one().min(nearness));
        let relative = R::epsilon().times(3.0) + sizes.slip.times(2.0) * R::one().max(nearness);
        let Complex(re, im) = at.unmirrored(exact.scaled(nearest) + (plain + top * factor));
        Sum { value: [re, im], error: norm(top) * doubt + rounding.sum() + size * relative }
    }
}
