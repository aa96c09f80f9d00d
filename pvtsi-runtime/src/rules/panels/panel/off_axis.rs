//! The sum for a simple pole off the axis and real samples, by the formula of a principal value.

use super::pole_integrals::PoleIntegrals;
use super::weights::Weights;
use super::{At, Complex, Fit, Plan, Room, Sum};
use crate::number::{Real, Vector};

/// The integral of the interpolant over v − σ.
#[inline(always)]
pub(super) fn sum<R: Real, V: Vector<Real = R>>(
    zero: V,
    Plan { basis, pole, .. }: &Plan<R>,
    weights: &Weights<R>,
    room: &mut Room<R>,
    fit: &Fit<R>,
) -> Sum<R> {
    let (edge, n) = (pole.place().0, basis.size());
    let (sign, gap) = (R::of(if edge == 0 { 1.0 } else { -1.0 }), pole.gaps[edge]);
    let (depth, nearest) = (zero.lift(-gap.1), room.sample(pole.nearest_node(n)));
    let (own, truncation) = (zero.lift(R::epsilon().times(2.0)), zero.lift(fit.common_error()));
    let mut sums = [[zero; 2]; 4];
    for at in At::each::<V>(0..basis.blocks.len()) {
        let (block, sample) = (&basis.blocks[at.block], at.get(zero, room.samples[0]));
        let across = at.of(zero, &block.places[edge]).mul_add(zero.lift(sign), zero.lift(gap.0));
        let inverse = zero.splat(1.0) / across.mul_add(across, depth * depth);
        let (re, im, rest) = (across * inverse, depth * inverse, sample - zero.lift(nearest));
        let (weight, factor) = (weights.at(zero, basis, at), at.of(zero, &block.barycentric));
        for (sum, term) in sums.iter_mut().zip([rest * weight, weight, rest * factor, factor]) {
            *sum = [term.mul_add(re, sum[0]), term.mul_add(im, sum[1])];
        }
        let error = sample.abs().mul_add(own, at.get(zero, room.errors())) + truncation;
        at.set(room.series[0], error * (re.abs() + im.abs()));
    }
    let mut totals = [Complex::real(R::zero()); 4];
    for (total, [re, im]) in totals.iter_mut().zip(sums) {
        *total = Complex(re.sum(), im.sum());
    }
    let [plain, alone, top, bottom] = totals;
    let exact = PoleIntegrals::<R, Complex<R>>::new(pole.gaps, weights.halves()).next();
    let norm = |z: Complex<R>| z.0.abs() + z.1.abs();
    let doubt = ((norm(exact) + norm(alone)).times(8.0) + R::one()) * R::epsilon() / norm(bottom);
    // Far from the panel the quotient is all rounding, and the integral of the pole's size bounds it.
    let most = (norm(exact) + R::one()).times(2.0) / R::count(n);
    let (factor, doubt) = if doubt < most {
        ((exact - alone) / bottom, doubt)
    } else {
        (Complex::real(R::zero()), most)
    };
    let mut rounding = zero;
    for at in At::each::<V>(0..basis.blocks.len()) {
        let share = at.of(zero, &basis.blocks[at.block].barycentric);
        let weight = share.mul_add(zero.lift(factor.0), weights.at(zero, basis, at)).abs()
            + (share * zero.lift(factor.1)).abs();
        rounding = weight.mul_add(at.get(zero, room.errors()), rounding);
    }
    let nearness = R::one() / gap.0.abs().max(gap.1.abs());
    let size = nearest.abs().max(fit.mass) * norm(exact).max(R::one().min(nearness));
    let relative = R::epsilon().times(3.0) + pole.slip.times(2.0);
    let Complex(re, im) = pole.unmirrored(exact.scaled(nearest) + (plain + top * factor));
    Sum { value: [re, im], error: norm(top) * doubt + rounding.sum() + size * relative }
}
