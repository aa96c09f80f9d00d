//! Sums with tabulated weights, which need no series: a plain one, and a principal value.

use super::super::moments::{Complex, PoleIntegrals};
use super::panel::{Plan, Shape, Sizes, Sum, Work, vectors};
use crate::number::{Basis, Real, Vector};

/// The weights of a panel's nodes, for its weight function.
pub enum Weights<'a, R> {
    Table(&'a [R]),
    /// Those of ln v, plus the plain ones times the logarithm of the width.
    Logarithm(&'a Basis<'a, R>, R),
    /// Those of v^±½ (1 − v)^±½, which are Chebyshev's times a polynomial.
    TwoRoots(&'a Basis<'a, R>, [i32; 2]),
}

impl<'a, R: Real> Weights<'a, R> {
    /// The weights for a panel, if they are tabulated.
    #[inline(always)]
    pub fn of(basis: &'a Basis<'a, R>, plan: &Plan<R>) -> Option<Self> {
        let halves = match plan.shape {
            Shape::Roots { halves: [near, 0], .. } => near,
            Shape::Roots { halves, .. } => return Some(Self::TwoRoots(basis, halves)),
            Shape::Inverse { .. } => 0,
            Shape::Weighted { power, .. } if !power.error.is_zero() => return None,
            Shape::Weighted { power, logs: 1 } if power.value.is_zero() => {
                return Some(Self::Logarithm(basis, plan.width.abs().ln()));
            }
            Shape::Weighted { power, logs: 0 } => [-1, 0, 1]
                .into_iter()
                .find(|&halves| power.value == R::of(0.5 * f64::from(halves)))?,
            Shape::Weighted { .. } => return None,
        };
        Some(Self::Table(match halves {
            0 => basis.weights,
            ..0 => basis.singular_weights[0],
            _ => basis.singular_weights[1],
        }))
    }

    #[inline(always)]
    fn at<V: Vector<Real = R>>(&self, zero: V, j: usize) -> V {
        match *self {
            Self::Table(table) => zero.load(&table[j..]),
            Self::Logarithm(basis, scale) => zero
                .load(&basis.weights[j..])
                .mul_add(zero.lift(scale), zero.load(&basis.singular_weights[2][j..])),
            Self::TwoRoots(basis, halves) => {
                let weight = zero.lift(R::half_turn() / R::count(basis.nodes.len()));
                let weight =
                    if halves[0] > 0 { weight * zero.load(&basis.nodes[j..]) } else { weight };
                if halves[1] > 0 { weight * zero.load(&basis.complements[j..]) } else { weight }
            }
        }
    }
}

impl<R: Real, const PARTS: usize> Work<'_, R, PARTS> {
    #[inline(always)]
    pub(super) fn weighted_sum<V: Vector<Real = R>>(
        &self,
        zero: V,
        n: usize,
        weights: &Weights<R>,
        sizes: &Sizes<R>,
    ) -> Sum<R> {
        let (mut value, mut error) = ([zero; PARTS], zero);
        let (own, truncation) =
            (zero.lift(R::epsilon() + sizes.slip.times(2.0)), zero.lift(sizes.tail.times(1.5)));
        for j in vectors::<V>(n) {
            let (weight, mut doubt) =
                (weights.at(zero, j), zero.load(&self.room.series[0][j..]) + truncation);
            for (sum, samples) in value.iter_mut().zip(&self.room.samples) {
                let sample = zero.load(&samples[j..]);
                (*sum, doubt) = (sample.mul_add(weight, *sum), sample.abs().mul_add(own, doubt));
            }
            error = doubt.mul_add(weight.abs(), error);
        }
        Sum {
            value: [value[0].sum(), if PARTS == 2 { value[PARTS - 1].sum() } else { R::zero() }],
            error: error.sum(),
        }
    }

    /// The principal value of the interpolant over v − σ, where `gaps` are −σ and 1 − σ.
    ///
    /// The plain sum errs by the interpolant at σ times its error for the pole alone. The barycentric
    /// formula gives that value, and the nearest sample is taken out so that no term is large.
    #[inline(always)]
    pub(super) fn principal_value<V: Vector<Real = R>>(
        &mut self,
        zero: V,
        basis: &Basis<R>,
        n: usize,
        weights: &Weights<R>,
        gaps: [R; 2],
        sizes: &Sizes<R>,
    ) -> Sum<R> {
        // Each distance is measured from the edge that is nearer to the pole.
        let is_mirrored = gaps[1] < -gaps[0];
        let (places, sign, gap) = if is_mirrored {
            (basis.complements, -R::one(), gaps[1])
        } else {
            (basis.nodes, R::one(), gaps[0])
        };
        let (distance, half) = (-sign * gap, &basis.nodes[..n / 2]);
        let index = half.partition_point(|&v| v < distance).min(half.len() - 1).max(1);
        let index = index - usize::from(distance + distance < half[index - 1] + half[index]);
        let nearest = self.room.samples[0]
            [if is_mirrored { n - 1 - index } else { index } % self.room.samples[0].len()];
        let reciprocal = |j: usize| {
            zero.splat(1.0) / zero.load(&places[j..]).mul_add(zero.lift(sign), zero.lift(gap))
        };
        let (mut plain, mut pole, mut top, mut bottom) = (zero, zero, zero, zero);
        let mut reciprocals = [zero; 8];
        for (j, kept) in vectors::<V>(n).zip(&mut reciprocals) {
            *kept = reciprocal(j);
            let rest = zero.load(&self.room.samples[0][j..]) - zero.lift(nearest);
            let (weight, factor) =
                (weights.at(zero, j) * *kept, zero.load(&basis.barycentric[j..]) * *kept);
            (plain, pole, top, bottom) = (
                rest.mul_add(weight, plain),
                pole + weight,
                rest.mul_add(factor, top),
                bottom + factor,
            );
        }
        let [plain, pole, top, bottom] = [plain.sum(), pole.sum(), top.sum(), bottom.sum()];
        let (is_outside, scale) = (distance < R::zero(), R::count(2 * n));
        // Beyond a few of the nodes' gaps from the edge, the plain sum has the size of the pole's integral.
        let is_clear = distance * scale * scale < R::of(-16.0);
        let halves =
            if let Shape::Roots { halves, .. } = self.plan.shape { halves } else { [0; 2] };
        // The plain sum errs by `top` times a factor. For a pole outside, that is at most its integral over 2n.
        let (exact, factor, mut error) =
            if is_clear && top.abs() <= (sizes.mass * R::epsilon() + sizes.tail) * scale {
                (pole, R::zero(), (top * pole).abs() / scale)
            } else {
                let exact = PoleIntegrals::new(gaps.map(Complex::real), halves, true).next().0;
                let factor = (exact - pole) / bottom;
                let doubt = ((exact.abs() + pole.abs()).times(4.0) + R::one()) * R::epsilon()
                    / bottom.abs();
                let (factor, doubt) = if is_outside {
                    let most = exact.abs().max(pole.abs()).times(1.25) / scale;
                    (factor.max(-most).min(most), (most + most).min(doubt))
                } else {
                    (factor, doubt)
                };
                (exact, factor, top.abs() * doubt)
            };
        let (mut rounding, own) = (zero, zero.lift(R::epsilon()));
        for (j, &reciprocal) in vectors::<V>(n).zip(&reciprocals) {
            let weight =
                zero.load(&basis.barycentric[j..]).mul_add(zero.lift(factor), weights.at(zero, j))
                    * reciprocal;
            let doubt = zero
                .load(&self.room.samples[0][j..])
                .abs()
                .mul_add(own, zero.load(&self.room.series[0][j..]));
            rounding = weight.abs().mul_add(doubt + zero.lift(sizes.tail.times(0.75)), rounding);
        }
        // A pole feels an uncertain edge in proportion to its nearness, unless a square root shelters it.
        let is_sheltered = halves[usize::from(is_mirrored)] != 0 && !is_outside;
        let sensitivity =
            if is_sheltered { R::of(16.0) } else { R::one().max(R::one() / gap.abs()) };
        let size =
            nearest.abs().max(sizes.mass) * exact.abs().max(R::one().min(R::one() / gap.abs()));
        error = error
            + rounding.sum()
            + size * (R::epsilon().times(2.0) + sizes.slip.times(2.0) * sensitivity);
        Sum { value: [nearest * exact + (plain + top * factor), R::zero()], error }
    }
}
