//! Sums through the series and its moments, for the poles and weights that no table has.

use super::super::fit::transform_all;
use super::super::moments::{self, PoleIntegrals};
use super::super::problem::Problem;
use super::plan::{Plan, Pole, Shape};
use super::room::{MOST, Room, Sizes, Sum};
use crate::number::basis::{Table, moment};
use crate::number::{Basis, LANES, Real, Vector};
use crate::program::Parts;

/// The moments of v^(−½), 1 and v^½.
static MOMENTS: [[f64; LANES * MOST]; 3] = {
    let (mut table, mut j) = ([[0.0; LANES * MOST]; 3], 0);
    while j < LANES * MOST {
        table[0][j] = moment(&Table::InverseRootWeights, j);
        table[1][j] = moment(&Table::Weights, j);
        table[2][j] = moment(&Table::RootWeights, j);
        j += 1;
    }
    table
};

impl<R: Real> Sizes<R> {
    /// The error of a product, given its terms and its norm, where each term is right to `relative`.
    #[inline(always)]
    fn error_of(&self, [terms, norm]: [R; 2], relative: R) -> R {
        (self.noise() + self.mass * R::roundoff() + self.tail).times(1.5) * norm + terms * relative
    }
}

/// A panel whose room holds the n coefficients of its series.
pub struct Series<'a, R: Real, const PARTS: usize, const VECTORS: usize> {
    problem: &'a Problem<'a, R>,
    plan: &'a Plan<'a, R>,
    room: &'a mut Room<R, PARTS, VECTORS>,
    sizes: Sizes<R>,
    n: usize,
}

impl<'a, R: Real, const PARTS: usize, const VECTORS: usize> Series<'a, R, PARTS, VECTORS> {
    /// Transforms the samples in the room.
    #[inline(always)]
    pub fn new<V: Vector<Real = R>>(
        zero: V,
        problem: &'a Problem<'a, R>,
        plan: &'a Plan<'a, R>,
        (basis, room): (&Basis<R>, &'a mut Room<R, PARTS, VECTORS>),
        sizes: Sizes<R>,
    ) -> Self {
        let n = basis.nodes.len().min(LANES * VECTORS);
        for (samples, series) in room.samples.iter().zip(&mut room.series) {
            transform_all(
                zero,
                basis,
                &samples.as_flattened()[..n],
                &mut series.as_flattened_mut()[..n],
            );
        }
        Self { problem, plan, room, sizes, n }
    }

    /// How many coefficients stand clear of the noise, and a few more. Of those few, any that are
    /// no larger than the tail are dropped.
    #[inline(always)]
    fn degree(&mut self) -> usize {
        let Self { n, sizes, .. } = *self;
        let (noise, tail) = ((sizes.noise() + sizes.mass * R::epsilon()).times(0.25), sizes.tail);
        let is_clear = |j: &usize| {
            self.room
                .series
                .iter()
                .any(|series| series.as_flattened()[j % (LANES * VECTORS)].abs() > noise)
        };
        let clear = (0..n).rfind(is_clear).unwrap_or(0) + 1;
        let count = (clear + 3).min(n);
        if self.plan.order > 1 {
            for coefficient in self
                .room
                .series
                .iter_mut()
                .flat_map(|series| &mut series.as_flattened_mut()[clear..count])
            {
                *coefficient = coefficient.abs().if_less(tail.times(0.6), R::zero(), *coefficient);
            }
        }
        count
    }

    /// Sets the first samples to the moments of the roots.
    #[inline(always)]
    fn root_moments<V: Vector<Real = R>>(&mut self, zero: V, count: usize, halves: [i32; 2]) {
        if halves[1] == 0 {
            let known = MOMENTS[(halves[0] + 1) as usize % 3].as_chunks::<LANES>().0;
            for (moments, known) in
                self.room.samples[0].iter_mut().zip(known).take(count.div_ceil(LANES))
            {
                zero.generate(|lane| R::of(known[lane])).store(moments);
            }
        } else {
            moments::of_two_roots(&mut self.room.samples[0].as_flattened_mut()[..count], halves);
        }
    }

    /// The series against the moments in one of the sample buffers: its value, then the sum of its
    /// terms' magnitudes weighted by their rounding, and the norm of the moments.
    #[inline(always)]
    fn product<V: Vector<Real = R>>(
        &self,
        zero: V,
        count: usize,
        buffer: usize,
        [slope, knee]: [R; 2],
    ) -> (Parts<R>, [R; 2]) {
        let (mut value, mut terms, mut squares) = ([zero; 2], zero, zero);
        // The sums run from the small terms to the large.
        for j in (0..count.min(LANES * VECTORS).div_ceil(LANES)).rev() {
            let degrees = zero.generate(|lane| R::count(lane)) + zero.lift(R::count(LANES * j));
            let moment = degrees.if_less(
                zero.lift(R::count(count)),
                zero.load(&self.room.samples[buffer][j]),
                zero,
            );
            // The recurrence's rounding grows as the square of the degree up to the knee, and linearly beyond.
            let rate = degrees.if_less(zero.lift(knee), degrees, zero.lift(knee));
            let growth = (degrees * rate).mul_add(zero.lift(slope), zero.splat(1.0));
            squares = moment.mul_add(moment, squares);
            for (value, series) in value.iter_mut().zip(&self.room.series) {
                let term = zero.load(&series[j]) * moment;
                (*value, terms) = (*value + term, term.abs().mul_add(growth, terms));
            }
        }
        ([value[0].sum(), value[1].sum()], [terms.sum(), squares.sum().sqrt()])
    }

    /// The sum with the pole in the moments, unless it is too far outside for their recurrence.
    #[inline(always)]
    pub fn with_pole<V: Vector<Real = R>>(
        &mut self,
        zero: V,
        pole: &Pole<R>,
        halves: [i32; 2],
    ) -> Option<Sum<R>> {
        let (m, gaps) = (self.plan.order, pole.gaps);
        let (centre, distances) =
            ((gaps[0] + gaps[1]).scaled(-R::one()), [gaps[0].size(), gaps[1].size()]);
        let (count, reach) = (self.degree(), distances[0] + distances[1]);
        let part = |part: usize| {
            self.room.series.get(part).map_or(&[][..], |row| &row.as_flattened()[..count])
        };
        let growth = moments::instability([part(0), part(1)], self.sizes.mass, distances, m)?;
        // The knee is 1/sin θ, where the pole is at cos θ.
        let law = [R::of(0.25), R::of(0.5) / (distances[0] * distances[1]).sqrt()];
        self.root_moments(zero, count, halves);
        let mut integrals =
            PoleIntegrals::new(gaps, halves, PARTS == 1 || self.problem.height.is_none());
        let (value, product) = if let (Some(_), [real, imaginary]) =
            (self.problem.height, &mut self.room.samples[..])
        {
            let (real, imaginary) = (real.as_flattened_mut(), imaginary.as_flattened_mut());
            imaginary[..count].fill(R::zero());
            for _ in 0..m {
                moments::divide_complex(
                    [&mut real[..count], &mut imaginary[..count]],
                    centre,
                    integrals.next(),
                );
            }
            let ((real, a), (imaginary, b)) =
                (self.product(zero, count, 0, law), self.product(zero, count, PARTS - 1, law));
            let [re, im] =
                if pole.is_mirrored { [-imaginary[0], -imaginary[1]] } else { imaginary };
            ([real[0] - im, real[1] + re], [a[0] + b[0], a[1] + b[1]])
        } else {
            let moments = &mut self.room.samples[0].as_flattened_mut()[..count];
            for _ in 0..m / 2 {
                moments::divide_repeatedly(
                    moments,
                    centre.0,
                    [integrals.next().0, integrals.next().0],
                );
            }
            if m % 2 == 1 {
                moments::divide(moments, centre.0, integrals.next().0);
            }
            self.product(zero, count, 0, law)
        };
        let nearer = usize::from(distances[1] < distances[0]);
        let is_sheltered = halves[nearer] != 0
            && reach <= R::of(moments::ON_PANEL)
            && self.problem.height.is_none();
        let slip = self.sizes.slip * R::count(m)
            / if is_sheltered { R::of(1.0 / 16.0) } else { distances[nearer] };
        let relative = (R::count(4 * m + 2) + growth) * integrals.growth(m) * R::roundoff() + slip;
        Some(Sum { value, error: self.sizes.error_of(product, relative) })
    }

    /// The sum against dᵖ lnᵏ d, less the constant factor.
    #[inline(always)]
    pub fn with_weight<V: Vector<Real = R>>(&mut self, zero: V) -> Sum<R> {
        let Shape::Weighted { power, logs, reach, .. } = self.plan.shape else {
            return Sum { value: [R::nan(); 2], error: R::nan() };
        };
        let (count, logs) = (self.degree(), usize::from(logs));
        let scale = if logs > 0 || !power.error.is_zero() { reach.ln() } else { R::zero() };
        let relative = R::epsilon().times(3.0)
            + self.sizes.slip.times(2.0)
            + (power.error + R::epsilon() * R::count(logs))
                * (R::count(10 * (logs + 1)) + scale.abs());
        let (mut sum, mut binomial) = (Sum { value: [R::zero(); 2], error: R::zero() }, R::one());
        // ln d is the scale + ln v, and its power is expanded.
        for k in 0..=logs {
            moments::of_weight(
                &mut self.room.samples[0].as_flattened_mut()[..count],
                power.value,
                k,
            );
            let ((value, product), share) = (
                self.product(zero, count, 0, [R::of(1.0 / 16.0), R::infinity()]),
                binomial * scale.raised((logs - k) as i32),
            );
            sum.value = [0, 1].map(|part| sum.value[part] + value[part] * share);
            sum.error = sum.error + self.sizes.error_of(product, relative) * share.abs();
            binomial = binomial * R::count(logs - k) / R::count(k + 1);
        }
        sum
    }
}
