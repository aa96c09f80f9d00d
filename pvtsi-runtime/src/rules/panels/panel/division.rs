//! The sums for a simple or a double pole and real samples, by the barycentric formula and with no series.
//!
//! The plain sum over v − σ errs by the interpolant at σ times its error for the pole alone.

use super::pole::Pole;
use super::pole_integrals::PoleIntegrals;
use super::room::Row;
use super::weights::Weights;
use super::{At, Fit, Panel, Plan, Room, Sum};
use crate::number::{Basis, Real, Vector};
use crate::stack::apart;

/// Speed: with n nodes and a pole more than this over n² outside, the plain sum may need no correction.
const CLEAR: f64 = 4.0;
/// Correctness: the roundings, in ε, of the weight's own finite part, with no root and with one. The
/// latter comes from a recurrence that divides by σ, which is at least a quarter.
const FINITE_PART_ROUNDINGS: [f64; 2] = [3.0, 12.0];

/// All of such a sum that the samples do not enter.
struct Division<'a, R> {
    basis: &'a Basis<'a, R>,
    weights: &'a Weights<'a, R>,
    pole: &'a Pole<R>,
    samples: &'a Row<R>,
    errors: &'a Row<R>,
    /// Each 1/(v − σ).
    reciprocals: &'a Row<R>,
    /// Their sums with the weights of the rule, and with those of the barycentric formula.
    sums: [R; 2],
    /// The node that is nearest to the pole.
    nearest: usize,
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

/// The sums of a [`Division`]. Taken before the samples, their long divisions overlap with those.
#[derive(Clone, Copy)]
pub struct Prepared<R> {
    exact: Option<[R; 2]>,
    sums: [R; 2],
}

/// Fills the room's spare row with the reciprocals.
#[inline(always)]
pub(super) fn prepare<V: Vector>(
    zero: V,
    (panel, plan): (&Panel<V::Real>, &Plan<V::Real>),
    weights: &Weights<V::Real>,
    room: &mut Room<V::Real>,
) -> Prepared<V::Real> {
    let (Plan { basis, pole, .. }, m) = (plan, panel.order);
    let ((edge, distance), n) = (pole.place(), basis.size() as u32);
    let is_clear = distance * Real::of(f64::from(n * n)) < Real::of(-CLEAR);
    // The logarithm comes first, while there are no vectors to spill.
    let exact = if is_clear { None } else { Some(integrals(pole, weights.halves(), m)) };
    let (sign, mut plain, mut bottom) =
        (zero.splat(if edge == 0 { 1.0 } else { -1.0 }), zero, zero);
    for at in At::each::<V>(0..basis.blocks.len()) {
        let block = &basis.blocks[at.block];
        let reciprocal = sign / (at.of(zero, &block.places[edge]) - zero.lift(distance));
        plain = weights.at(zero, basis, at).mul_add(reciprocal, plain);
        bottom = at.of(zero, &block.barycentric).mul_add(reciprocal, bottom);
        at.set(room.samples[1], reciprocal);
    }
    Prepared { exact, sums: [plain.sum(), bottom.sum()] }
}

/// The integral of the interpolant over (v − σ)ᵐ. A double pole must be inside the panel.
#[inline(always)]
pub(super) fn sum<V: Vector>(
    zero: V,
    (panel, plan): (&Panel<V::Real>, &Plan<V::Real>),
    (weights, Prepared { exact, sums }): (&Weights<V::Real>, Prepared<V::Real>),
    room: &Room<V::Real>,
    fit: &Fit<V::Real>,
) -> Option<Sum<V::Real>> {
    let (Plan { basis, pole, .. }, m, [samples, reciprocals]) = (plan, panel.order, &room.samples);
    let (nearest, (_, distance)) = (pole.nearest_node(basis.size()), pole.place());
    let errors = &*room.series[0];
    let division = Division { basis, weights, pole, samples, errors, reciprocals, sums, nearest };
    let mut fit = fit.with_known_decay(panel);
    if panel.black_box.is_some() && distance > Real::zero() {
        // If the function is singular at the pole, about a quarter of n further coefficients add up there.
        let visible = (fit.tail - fit.mass * V::Real::epsilon().times(2.0)).max(Real::zero());
        fit.tail = fit.tail + visible * Real::count(basis.size() / 4);
    }
    let correction = exact.map(
        #[inline(always)]
        |exact| division.correct(exact),
    );
    if m == 1 {
        Some(apart!(|| division.principal_value(zero, correction, &fit)))
    } else {
        let correction = correction?;
        Some(apart!(|| division.finite_part(zero, correction, &fit)))
    }
}

impl<R: Real> Division<'_, R> {
    #[inline(always)]
    fn correct(&self, exact: [R; 2]) -> Correction<R> {
        apart!(|| {
            let [plain, bottom] = self.sums;
            let doubt = ((exact[0].abs() + plain.abs()).times(4.0) + R::one()) * R::epsilon()
                / bottom.abs();
            let factor = (exact[0] - plain) / bottom;
            if self.pole.place().1 >= R::zero() {
                return Correction { exact, factor, doubt };
            }
            // Outside, the quotient soon is all rounding. This order also takes care of 0/0.
            let most = self.largest_factor(exact[0].abs().max(plain.abs()));
            Correction {
                exact,
                factor: (-most).max(factor).min(most),
                doubt: (most + most).min(doubt),
            }
        })
    }

    /// A bound on the factor for a pole outside, whose integral has about this size.
    #[inline(always)]
    fn largest_factor(&self, integral: R) -> R {
        // It is the integral of Tₙ/(v − σ) over 2n. With no weight, two integrations by parts bound that.
        apart!(|| {
            let step = R::one() / R::of(f64::from(self.basis.size() as u32));
            let (nearness, crude) = (step / self.pole.place().1.abs(), integral.times(1.25));
            let is_plain = matches!(self.weights, Weights::Fejer);
            (if is_plain { crude.min(nearness * (step + nearness)) } else { crude })
                * step.times(0.5)
        })
    }

    /// The sample, the reciprocal, the rule's weight and the barycentric one.
    #[inline(always)]
    fn node<V: Vector<Real = R>>(&self, zero: V, at: At) -> [V; 4] {
        apart!(|| [
            at.get(zero, self.samples),
            at.get(zero, self.reciprocals),
            self.weights.at(zero, self.basis, at),
            at.of(zero, &self.basis.blocks[at.block].barycentric),
        ])
    }

    /// The principal value of the interpolant over v − σ. The nearest sample is taken out, so that no term is large.
    #[inline(always)]
    fn principal_value<V: Vector<Real = R>>(
        &self,
        zero: V,
        correction: Option<Correction<R>>,
        fit: &Fit<R>,
    ) -> Sum<R> {
        let nearest = self.samples.as_flattened()[self.nearest];
        let own = zero.lift(R::epsilon());
        let factor = zero.lift(correction.map_or(R::zero(), |known| known.factor));
        let (mut plain, mut top, mut rounding, mut norm) = (zero, zero, zero, zero);
        for at in At::each::<V>(0..self.basis.blocks.len()) {
            let [sample, reciprocal, weight, share] = self.node(zero, at);
            let rest = (sample - zero.lift(nearest)) * reciprocal;
            let size = (share.mul_add(factor, weight) * reciprocal).abs();
            (plain, top) = (rest.mul_add(weight, plain), rest.mul_add(share, top));
            rounding = sample.abs().mul_add(own, at.get(zero, self.errors)).mul_add(size, rounding);
            norm = norm + size;
        }
        let (top, mut error) =
            (top.sum(), norm.mul_add(zero.lift(fit.common_error()), rounding).sum());
        let Correction { exact: [exact, _], factor, doubt } = match correction {
            Some(correction) => correction,
            None => {
                let [pole, bottom] = self.sums;
                let miss = (top + nearest * bottom).abs() * self.largest_factor(pole.abs());
                if miss <= (fit.mass * R::epsilon() + fit.tail) * pole.abs() {
                    error = error + miss;
                    Correction { exact: [pole; 2], factor: R::zero(), doubt: R::zero() }
                } else {
                    // The correction changes no weight by more than a few times itself.
                    error = error.times(3.0);
                    self.correct(integrals(self.pole, self.weights.halves(), 1))
                }
            }
        };
        let size = nearest.abs().max(fit.mass)
            * exact.abs().max(R::one().min(R::one() / self.pole.place().1.abs()));
        let relative = (R::epsilon() + self.pole.slip).times(2.0);
        let value = nearest * exact + (plain.sum() + top * factor);
        Sum { value: [value, R::zero()], error: error + (top.abs() * doubt + size * relative) }
    }

    /// The finite part of the interpolant p over (v − σ)².
    ///
    /// It is p(σ) times that of the weight, plus the principal value of q = (p − p(σ))/(v − σ). The
    /// barycentric formula gives p(σ) less the nearest sample to full precision, so no q cancels.
    #[inline(always)]
    fn finite_part<V: Vector<Real = R>>(
        &self,
        zero: V,
        Correction { exact, factor, doubt }: Correction<R>,
        fit: &Fit<R>,
    ) -> Sum<R> {
        let (nearest, inverse) =
            (self.samples.as_flattened()[self.nearest], R::one() / self.sums[1]);
        let (mut top, mut square) = (zero, zero);
        for at in At::each::<V>(0..self.basis.blocks.len()) {
            let [sample, reciprocal, weight, share] = self.node(zero, at);
            top = (sample - zero.lift(nearest)).mul_add(share * reciprocal, top);
            square =
                (share.mul_add(zero.lift(factor), weight) * reciprocal).mul_add(reciprocal, square);
        }
        let (excess, rest) = (top.sum() * inverse, zero.lift((exact[1] - square.sum()) * inverse));
        let slope = -excess * self.reciprocals.as_flattened()[self.nearest];
        let (own, common) = (zero.lift(R::epsilon()), zero.lift(fit.common_error()));
        let (mut plain, mut top, mut rounding) = (zero, zero, zero);
        for at in At::each::<V>(0..self.basis.blocks.len()) {
            let [sample, reciprocal, weight, share] = self.node(zero, at);
            let quotient = ((sample - zero.lift(nearest)) - zero.lift(excess)) * reciprocal;
            let term = (quotient - zero.lift(slope)) * reciprocal;
            (plain, top) = (term.mul_add(weight, plain), term.mul_add(share, top));
            // Each sample's error counts with the weight that the whole formula gives it.
            let whole = share.mul_add(rest, share.mul_add(zero.lift(factor), weight) * reciprocal)
                * reciprocal;
            let error = sample.abs().mul_add(own, at.get(zero, self.errors)) + common;
            rounding = whole.abs().mul_add(error, rounding);
        }
        let (top, has_root) = (top.sum(), !matches!(self.weights, Weights::Fejer));
        // A pole in the middle of a plain panel has the finite part −4.
        let size = nearest.abs().max(fit.mass) * exact[1].abs().max(R::of(4.0))
            + slope.abs() * exact[0].abs().max(R::one());
        let relative = R::epsilon().times(FINITE_PART_ROUNDINGS[usize::from(has_root)])
            + self.pole.slip.times(2.0);
        let value =
            (nearest + excess) * exact[1] + (slope * exact[0] + (plain.sum() + top * factor));
        Sum {
            value: [value, R::zero()],
            error: top.abs() * doubt + rounding.sum() + size * relative,
        }
    }
}

#[inline(always)]
fn integrals<R: Real>(pole: &Pole<R>, halves: [i32; 2], order: usize) -> [R; 2] {
    apart!(|| {
        let mut integrals = PoleIntegrals::<R, R>::new(pole.gaps, halves);
        [integrals.next(), if order == 2 { integrals.next() } else { R::zero() }]
    })
}
