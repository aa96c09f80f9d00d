//! Sums with tabulated weights, which need no series: a plain one, and a principal value.

use core::f32::consts::FRAC_2_PI;

use super::super::moments::{Complex, PoleIntegrals};
use super::room::{CAPACITY, Plan, Room, Shape, Sizes, Sum, starts, vectors};
use crate::number::{Basis, Number, Real, Vector};

impl<R: Real> Plan<'_, R> {
    /// The weights of the nodes for this panel's weight function, if they are tabulated or can be
    /// made from a table in `spare`.
    #[inline(always)]
    pub fn weights<'a, V: Vector<Real = R>>(
        &self,
        zero: V,
        basis: &Basis<'a, R>,
        spare: &'a mut Option<[R; CAPACITY]>,
    ) -> Option<&'a [R]> {
        let n = basis.nodes.len();
        let halves = match self.shape {
            Shape::Roots { halves: [near, 0], .. } => near,
            // Those of v^±½ (1 − v)^±½ are Chebyshev's times a polynomial.
            Shape::Roots { halves, .. } => {
                let (plain, spare) = (
                    zero.lift(R::half_turn() / R::count(n)),
                    &mut spare.insert([R::zero(); CAPACITY])[..n],
                );
                for j in starts::<V>(n) {
                    let near =
                        if halves[0] > 0 { plain * zero.load(&basis.nodes[j..]) } else { plain };
                    let weight = if halves[1] > 0 {
                        near * zero.load(&basis.complements[j..])
                    } else {
                        near
                    };
                    weight.store(&mut spare[j..]);
                }
                return Some(spare);
            }
            Shape::Inverse { .. } => 0,
            Shape::Weighted { power, .. } if !power.error.is_zero() => return None,
            // ln d is ln v plus the logarithm of the width.
            Shape::Weighted { power, logs: 1 } if power.value.is_zero() => {
                let scale = zero.lift(self.width.abs().ln());
                let spare = &mut spare.insert([R::zero(); CAPACITY])[..n];
                for j in starts::<V>(n) {
                    let log = zero.load(&basis.singular_weights[2][j..]);
                    zero.load(&basis.weights[j..]).mul_add(scale, log).store(&mut spare[j..]);
                }
                return Some(spare);
            }
            Shape::Weighted { power, logs: 0 } => [-1, 0, 1]
                .into_iter()
                .find(|&halves| power.value == R::of(0.5 * f64::from(halves)))?,
            Shape::Weighted { .. } => return None,
        };
        Some(match halves {
            0 => basis.weights,
            ..0 => basis.singular_weights[0],
            _ => basis.singular_weights[1],
        })
    }
}

/// The node that is nearest to v ≤ ½, or its neighbour if v is about halfway between them.
#[inline(always)]
pub fn node_near(v: f32, n: usize) -> usize {
    // Node j is at sin²((j + ½)π/2n). This arcsine is right to a tenth of a step.
    let v = if v > 0.0 { v } else { 0.0 };
    let angle = Number::sqrt(v) * (1.0 + v * (1.0 / 6.0 + v * (0.075 + v * 0.08)));
    ((angle * FRAC_2_PI * n as i32 as f32) as i32 as usize).min(n / 2)
}

impl<R: Real, const PARTS: usize> Room<R, PARTS> {
    /// The sum of the samples with these weights.
    #[inline(always)]
    pub fn weighted_sum<V: Vector<Real = R>>(
        &self,
        zero: V,
        weights: &[R],
        sizes: &Sizes<R>,
    ) -> Sum<R> {
        let (mut value, mut error) = ([zero; PARTS], zero);
        let (own, truncation) =
            (zero.lift(R::epsilon() + sizes.slip.times(2.0)), zero.lift(sizes.tail.times(1.5)));
        for (j, weight) in starts::<V>(CAPACITY).zip(vectors::<V>(weights)) {
            let (weight, mut doubt) =
                (zero.load(weight), zero.load(&self.series[0][j..]) + truncation);
            for (sum, samples) in value.iter_mut().zip(&self.samples) {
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
    pub fn principal_value<V: Vector<Real = R>>(
        &mut self,
        zero: V,
        basis: &Basis<R>,
        (weights, halves): (&[R], [i32; 2]),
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
        let (distance, n) = (-sign * gap, weights.len());
        let index = node_near(distance.to_f32(), n);
        let nearest = self.samples[0][if is_mirrored { n - 1 - index } else { index } % CAPACITY];
        let (mut plain, mut pole, mut top, mut bottom) = (zero, zero, zero, zero);
        let (own, truncation) = (zero.lift(R::epsilon()), zero.lift(sizes.tail.times(0.75)));
        // Equal lengths leave one bounds check in each loop.
        let (places, barycentric) = (&places[..n], &basis.barycentric[..n]);
        for j in starts::<V>(n) {
            let reciprocal =
                zero.splat(1.0) / zero.load(&places[j..]).mul_add(zero.lift(sign), zero.lift(gap));
            let sample = zero.load(&self.samples[0][j..]);
            let rest = (sample - zero.lift(nearest)) * reciprocal;
            let (weight, factor) = (zero.load(&weights[j..]), zero.load(&barycentric[j..]));
            (plain, pole) = (rest.mul_add(weight, plain), weight.mul_add(reciprocal, pole));
            (top, bottom) = (rest.mul_add(factor, top), factor.mul_add(reciprocal, bottom));
            let errors = &mut self.series[0][j..];
            ((sample.abs().mul_add(own, zero.load(errors)) + truncation) * reciprocal)
                .store(errors);
        }
        let [plain, pole, top, bottom] = [plain.sum(), pole.sum(), top.sum(), bottom.sum()];
        let (is_outside, scale) = (distance < R::zero(), R::count(2 * n));
        // Beyond a few of the nodes' gaps from the edge, the plain sum has the size of the pole's integral.
        let is_clear = distance * scale * scale < R::of(-16.0);
        let whole = top + nearest * bottom;
        // The plain sum errs by `whole` times a factor. For a pole outside, that is at most its integral over 2n.
        let (exact, factor, mut error) =
            if is_clear && whole.abs() <= (sizes.mass * R::epsilon() + sizes.tail) * scale {
                (pole, R::zero(), (whole * pole).abs() / scale)
            } else {
                let exact = PoleIntegrals::new(gaps.map(Complex::real), halves, true).next().0;
                let factor = (exact - pole) / bottom;
                let doubt = ((exact.abs() + pole.abs()).times(4.0) + R::one()) * R::epsilon()
                    / bottom.abs();
                let (factor, doubt) = if is_outside {
                    let most = exact.abs().max(pole.abs()).times(1.25) / scale;
                    // This order also takes care of 0/0.
                    ((-most).max(factor).min(most), (most + most).min(doubt))
                } else {
                    (factor, doubt)
                };
                (exact, factor, top.abs() * doubt)
            };
        let mut rounding = zero;
        for j in starts::<V>(n) {
            let weight =
                zero.load(&barycentric[j..]).mul_add(zero.lift(factor), zero.load(&weights[j..]));
            rounding = rounding + (weight * zero.load(&self.series[0][j..])).abs();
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
