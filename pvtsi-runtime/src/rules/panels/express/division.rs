//! The sums for a simple or a double pole and real samples, by the barycentric formula and with no series.

use super::super::moments::PoleIntegrals;
use super::plan::Pole;
use super::room::{Room, Row, Sizes, Sum};
use crate::number::{Block, LANES, Real, Vector};

/// With n nodes and a pole more than this over n² outside, a plain sum has the size of the pole's integral.
const CLEAR: f64 = 4.0;
/// A square root at an edge keeps a pole beside it from feeling more than this times the edge's uncertainty.
const SHELTERED: f64 = 16.0;

/// All of such a sum that the samples do not enter. Made before them, it keeps nothing waiting.
///
/// The plain sum over v − σ errs by the interpolant at σ times its error for the pole alone.
pub struct Division<'a, R, const VECTORS: usize> {
    blocks: &'a [Block<R>],
    weights: &'a [[R; LANES]],
    halves: [i32; 2],
    at: &'a Pole<R>,
    /// Each 1/(v − σ).
    reciprocals: &'a Row<R, VECTORS>,
    nearest_node: usize,
    /// Their sums with the weights of the rule, and with those of the barycentric formula.
    sums: [R; 2],
    /// Left out if the pole is so far outside that the plain sum may do.
    correction: Option<Correction<R>>,
}

#[derive(Clone, Copy)]
struct Correction<R> {
    /// The integrals of the weight over the first two powers of v − σ, as far as they are needed.
    exact: [R; 2],
    /// The share of the barycentric weights that is added to those of the rule.
    factor: R,
    /// The uncertainty of that.
    doubt: R,
}

impl<'a, R: Real, const VECTORS: usize> Division<'a, R, VECTORS> {
    /// A double pole must be inside the panel.
    #[inline(always)]
    pub fn new<V: Vector<Real = R>>(
        zero: V,
        blocks: &'a [Block<R>],
        (weights, halves): (&'a [[R; LANES]], [i32; 2]),
        (at, order): (&'a Pole<R>, usize),
        reciprocals: &'a mut Row<R, VECTORS>,
    ) -> Self {
        let ((edge, distance), n) = (at.place(), (LANES * blocks.len()) as u32);
        let is_clear = distance * R::of(f64::from(n * n)) < R::of(-CLEAR);
        // The logarithm comes first, while there are no vectors to spill.
        let exact = if is_clear { None } else { Some(integrals(at, halves, order)) };
        let (sign, nearest_node) =
            (zero.splat(if edge == 0 { 1.0 } else { -1.0 }), at.nearest_node(blocks.len()));
        let (mut plain, mut bottom) = (zero, zero);
        for (j, (block, weight)) in blocks.iter().zip(weights).enumerate() {
            let reciprocal = sign / (zero.load(&block.places[edge]) - zero.lift(distance));
            plain = zero.load(weight).mul_add(reciprocal, plain);
            bottom = zero.load(&block.barycentric).mul_add(reciprocal, bottom);
            reciprocal.store(&mut reciprocals[j]);
        }
        let sums = [plain.sum(), bottom.sum()];
        let mut division =
            Self { blocks, weights, halves, at, reciprocals, nearest_node, sums, correction: None };
        if let Some(exact) = exact {
            division.correction = Some(division.correct(exact));
        }
        division
    }

    #[inline(always)]
    fn correct(&self, exact: [R; 2]) -> Correction<R> {
        let ([plain, bottom], one) = (self.sums, R::one());
        let doubt = ((exact[0].abs() + plain.abs()).times(4.0) + one) * R::epsilon() / bottom.abs();
        let factor = (exact[0] - plain) / bottom;
        if self.at.place().1 >= R::zero() {
            return Correction { exact, factor, doubt };
        }
        // Outside, the quotient soon is all rounding. This order also takes care of 0/0.
        let most = self.largest_factor(exact[0].abs().max(plain.abs()));
        Correction { exact, factor: (-most).max(factor).min(most), doubt: (most + most).min(doubt) }
    }

    /// A bound on the factor for a pole outside, whose integral has about this size.
    #[inline(always)]
    fn largest_factor(&self, integral: R) -> R {
        // It is the integral of Tₙ/(v − σ) over 2n. With no weight, two integrations by parts bound that.
        let step = R::one() / R::of(f64::from((LANES * self.blocks.len()) as u32));
        let (nearness, crude) = (step / self.at.place().1.abs(), integral.times(1.25));
        let bound =
            if self.halves[0] == 0 { crude.min(nearness * (step + nearness)) } else { crude };
        bound * step.times(0.5)
    }

    /// How many times its own uncertainty the nearer edge's counts. A pole feels it in proportion to its nearness.
    #[inline(always)]
    fn sensitivity(&self) -> R {
        let (edge, distance) = self.at.place();
        if self.halves[edge] != 0 && distance >= R::zero() {
            R::of(SHELTERED)
        } else {
            R::one().max(R::one() / distance.abs())
        }
    }

    /// The principal value of the interpolant over v − σ. The nearest sample is taken out, so that no term is large.
    #[inline(always)]
    pub fn principal_value<V: Vector<Real = R>, const PARTS: usize>(
        &self,
        zero: V,
        room: &Room<R, PARTS, VECTORS>,
        sizes: &Sizes<R>,
    ) -> Sum<R> {
        let nearest = room.sample(self.nearest_node);
        let (own, factor) = (
            zero.lift(R::epsilon()),
            zero.lift(self.correction.map_or(R::zero(), |known| known.factor)),
        );
        let (mut plain, mut top, mut rounding, mut norm) = (zero, zero, zero, zero);
        for (j, (block, weight)) in self.blocks.iter().zip(self.weights).enumerate() {
            let (sample, reciprocal) =
                (zero.load(&room.samples[0][j]), zero.load(&self.reciprocals[j]));
            let (weight, share) = (zero.load(weight), zero.load(&block.barycentric));
            let (rest, size) = (
                (sample - zero.lift(nearest)) * reciprocal,
                (share.mul_add(factor, weight) * reciprocal).abs(),
            );
            (plain, top) = (rest.mul_add(weight, plain), rest.mul_add(share, top));
            rounding =
                sample.abs().mul_add(own, zero.load(&room.series[0][j])).mul_add(size, rounding);
            norm = norm + size;
        }
        let (top, mut error) =
            (top.sum(), norm.mul_add(zero.lift(sizes.common_error()), rounding).sum());
        let Correction { exact: [exact, _], factor, doubt } = match self.correction {
            Some(correction) => correction,
            None => {
                let [pole, bottom] = self.sums;
                let miss = (top + nearest * bottom).abs() * self.largest_factor(pole.abs());
                if miss <= (sizes.mass * R::epsilon() + sizes.tail) * pole.abs() {
                    error = error + miss;
                    Correction { exact: [pole; 2], factor: R::zero(), doubt: R::zero() }
                } else {
                    // The correction changes no weight by more than a few times itself.
                    error = error.times(3.0);
                    self.correct(integrals(self.at, self.halves, 1))
                }
            }
        };
        let size = nearest.abs().max(sizes.mass)
            * exact.abs().max(R::one().min(R::one() / self.at.place().1.abs()));
        let relative = (R::epsilon() + sizes.slip * self.sensitivity()).times(2.0);
        let value = nearest * exact + (plain.sum() + top * factor);
        Sum { value: [value, R::zero()], error: error + (top.abs() * doubt + size * relative) }
    }

    /// The finite part of the interpolant p over (v − σ)².
    ///
    /// It is p(σ) times that of the weight, plus the principal value of q = (p − p(σ))/(v − σ). The
    /// barycentric formula gives p(σ) less the nearest sample to full precision, so no q cancels.
    #[inline(always)]
    pub fn finite_part<V: Vector<Real = R>, const PARTS: usize>(
        &self,
        zero: V,
        room: &Room<R, PARTS, VECTORS>,
        sizes: &Sizes<R>,
    ) -> Option<Sum<R>> {
        let (Correction { exact, factor, doubt }, node) = (self.correction?, self.nearest_node);
        let (nearest, inverse) = (room.sample(node), R::one() / self.sums[1]);
        let (mut top, mut square) = (zero, zero);
        for (j, (block, weight)) in self.blocks.iter().zip(self.weights).enumerate() {
            let (reciprocal, share) =
                (zero.load(&self.reciprocals[j]), zero.load(&block.barycentric));
            top = (zero.load(&room.samples[0][j]) - zero.lift(nearest))
                .mul_add(share * reciprocal, top);
            square = (share.mul_add(zero.lift(factor), zero.load(weight)) * reciprocal)
                .mul_add(reciprocal, square);
        }
        let (excess, rest) = (top.sum() * inverse, zero.lift((exact[1] - square.sum()) * inverse));
        let slope = -excess * self.reciprocals.as_flattened()[node.min(LANES * VECTORS - 1)];
        let (own, common) = (zero.lift(R::epsilon()), zero.lift(sizes.common_error()));
        let (mut plain, mut top, mut rounding) = (zero, zero, zero);
        for (j, (block, weight)) in self.blocks.iter().zip(self.weights).enumerate() {
            let (sample, reciprocal) =
                (zero.load(&room.samples[0][j]), zero.load(&self.reciprocals[j]));
            let (weight, share) = (zero.load(weight), zero.load(&block.barycentric));
            let quotient = ((sample - zero.lift(nearest)) - zero.lift(excess)) * reciprocal;
            let term = (quotient - zero.lift(slope)) * reciprocal;
            (plain, top) = (term.mul_add(weight, plain), term.mul_add(share, top));
            // Each sample's error counts with the weight that the whole formula gives it.
            let whole = share.mul_add(rest, share.mul_add(zero.lift(factor), weight) * reciprocal)
                * reciprocal;
            rounding = whole.abs().mul_add(
                sample.abs().mul_add(own, zero.load(&room.series[0][j])) + common,
                rounding,
            );
        }
        let (top, roundings) = (top.sum(), if self.halves[0] == 0 { 3.0 } else { 12.0 });
        let size = nearest.abs().max(sizes.mass) * exact[1].abs().max(R::of(4.0))
            + slope.abs() * exact[0].abs().max(R::one());
        let relative = R::epsilon().times(roundings) + sizes.slip.times(2.0) * self.sensitivity();
        let value =
            (nearest + excess) * exact[1] + (slope * exact[0] + (plain.sum() + top * factor));
        Some(Sum {
            value: [value, R::zero()],
            error: top.abs() * doubt + rounding.sum() + size * relative,
        })
    }
}

#[inline(always)]
fn integrals<R: Real>(at: &Pole<R>, halves: [i32; 2], order: usize) -> [R; 2] {
    let mut integrals = PoleIntegrals::new(at.gaps, halves, true);
    [integrals.next().0, if order == 2 { integrals.next().0 } else { R::zero() }]
}
