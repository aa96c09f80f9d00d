//! Sums through the series and its moments, for the poles and weights that no table has.

use super::super::moments::{self, Complex, PoleIntegrals};
use super::panel::{CAPACITY, Shape, Sizes, Sum, Work};
use crate::number::Real;
use crate::number::basis::{Table, moment};
use crate::program::Parts;

/// The recurrence for a pole outside may magnify the rounding of the coefficients this much.
const STABLE: f64 = 32.0;

/// The moments of v^(−½), 1 and v^½.
static MOMENTS: [[f64; CAPACITY]; 3] = {
    let (mut table, mut j) = ([[0.0; CAPACITY]; 3], 0);
    while j < CAPACITY {
        table[0][j] = moment(&Table::InverseRootWeights, j);
        table[1][j] = moment(&Table::Weights, j);
        table[2][j] = moment(&Table::RootWeights, j);
        j += 1;
    }
    table
};

/// j² for each degree.
static SQUARES: [f64; CAPACITY] = {
    let (mut table, mut j) = ([0.0; CAPACITY], 0);
    while j < CAPACITY {
        table[j] = (j * j) as f64;
        j += 1;
    }
    table
};

impl<R: Real> Sizes<R> {
    /// The error of a product, given its terms and its norm, where each term is right to `relative`.
    #[inline(always)]
    fn error_of(&self, [terms, norm]: [R; 2], relative: R) -> R {
        (self.noise + self.mass * R::roundoff() + self.tail).times(1.5) * norm + terms * relative
    }
}

impl<R: Real, const PARTS: usize> Work<'_, R, PARTS> {
    /// How many coefficients stand clear of the noise, and a few more. Of those few, any that are
    /// no larger than the tail are dropped.
    #[inline(always)]
    fn degree(&mut self, n: usize, sizes: &Sizes<R>) -> usize {
        let (noise, tail) = ((sizes.noise + sizes.mass * R::epsilon()).times(0.25), sizes.tail);
        let is_clear =
            |j: &usize| self.room.series.iter().any(|series| series[j % CAPACITY].abs() > noise);
        let clear = (0..n).rfind(is_clear).unwrap_or(0) + 1;
        let count = (clear + 3).min(n);
        if self.problem.spec.order > 1 {
            for coefficient in
                self.room.series.iter_mut().flat_map(|series| &mut series[clear..count])
            {
                *coefficient = coefficient.abs().if_less(tail.times(0.6), R::zero(), *coefficient);
            }
        }
        count
    }

    /// How much the recurrence magnifies rounding, which is as the series does outside the panel.
    #[inline(always)]
    fn instability(&self, count: usize, reach: R, mass: R) -> Option<R> {
        if reach <= R::of(1.0001) {
            return Some(R::zero());
        }
        let rate = reach + (reach * reach - R::one()).sqrt();
        let (square, mut sum) = (rate * rate, R::zero());
        for series in &self.room.series {
            let pairs = series[..count.next_multiple_of(2).min(CAPACITY)].chunks_exact(2).rev();
            sum = sum
                + pairs.fold(R::zero(), |sum, pair| {
                    sum * square + (pair[0].abs() + rate * pair[1].abs())
                });
        }
        (sum <= mass.times(STABLE)).then(|| sum.times(4.0) / (mass + R::tiny()))
    }

    /// Sets the first samples to the moments of the roots.
    #[inline(always)]
    fn root_moments(&mut self, count: usize, halves: [i32; 2]) {
        let moments = &mut self.room.samples[0][..count];
        if halves[1] == 0 {
            moments
                .iter_mut()
                .zip(&MOMENTS[(halves[0] + 1) as usize % 3])
                .for_each(|(moment, &known)| *moment = R::of(known));
        } else {
            moments::of_two_roots(moments, halves);
        }
    }

    /// The series against the moments in one of the sample buffers: its value, then the sum of its
    /// terms' magnitudes weighted by their rounding, and the norm of the moments.
    #[inline(always)]
    fn product(&self, count: usize, buffer: usize) -> (Parts<R>, [R; 2]) {
        let (mut value, mut terms, mut squares) =
            ([[R::zero(); 2]; 2], [R::zero(); 2], [R::zero(); 2]);
        // Two sums run side by side, from the small terms to the large.
        for j in (0..count.min(CAPACITY).div_ceil(2)).rev().map(|pair| 2 * pair) {
            for parity in 0..2 {
                let k = (j + parity) % CAPACITY;
                let moment = if k < count { self.room.samples[buffer][k] } else { R::zero() };
                squares[parity] = squares[parity] + moment * moment;
                for (value, series) in value.iter_mut().zip(&self.room.series) {
                    let term = series[k] * moment;
                    value[parity] = value[parity] + term;
                    terms[parity] = terms[parity] + term.abs() * R::of(1.0 + SQUARES[k] / 16.0);
                }
            }
        }
        (
            value.map(|[even, odd]| even + odd),
            [terms[0] + terms[1], (squares[0] + squares[1]).sqrt()],
        )
    }

    /// The sum with the pole in the moments, unless it is too far outside for their recurrence.
    #[inline(always)]
    pub(super) fn with_pole(
        &mut self,
        n: usize,
        gaps: [Complex<R>; 2],
        sizes: &Sizes<R>,
    ) -> Option<Sum<R>> {
        let halves =
            if let Shape::Roots { halves, .. } = self.plan.shape { halves } else { [0; 2] };
        let (m, centre, distances) = (
            self.problem.spec.order,
            (gaps[0] + gaps[1]).scaled(-R::one()),
            gaps.map(Complex::size),
        );
        let (count, reach) = (self.degree(n, sizes), distances[0] + distances[1]);
        let growth = self.instability(count, reach, sizes.mass)?;
        self.root_moments(count, halves);
        let mut integrals =
            PoleIntegrals::new(gaps, halves, PARTS == 1 || self.problem.height.is_none());
        let (value, product) = if let (Some((_, is_above)), [real, imaginary]) =
            (self.problem.height, &mut self.room.samples[..])
        {
            imaginary[..count].fill(R::zero());
            for _ in 0..m {
                moments::divide_complex(
                    [&mut real[..count], &mut imaginary[..count]],
                    centre,
                    integrals.next(),
                );
            }
            let ((real, a), (imaginary, b)) =
                (self.product(count, 0), self.product(count, PARTS - 1));
            let [re, im] = imaginary
                .map(|part| if is_above == (self.plan.width > R::zero()) { part } else { -part });
            ([real[0] - im, real[1] + re], [a[0] + b[0], a[1] + b[1]])
        } else {
            for _ in 0..m {
                moments::divide(&mut self.room.samples[0][..count], centre.0, integrals.next().0);
            }
            self.product(count, 0)
        };
        let nearer = usize::from(distances[1] < distances[0]);
        let is_sheltered =
            halves[nearer] != 0 && reach <= R::of(1.0001) && self.problem.height.is_none();
        let slip = sizes.slip * R::count(m)
            / if is_sheltered { R::of(1.0 / 16.0) } else { distances[nearer] };
        let relative = (R::count(4 * m + 2) + growth) * integrals.growth(m) * R::roundoff() + slip;
        Some(Sum { value, error: sizes.error_of(product, relative) })
    }

    /// The sum against dᵖ lnᵏ d, less the width to the power p.
    #[inline(never)]
    pub(super) fn with_weight(&mut self, n: usize, sizes: &Sizes<R>) -> Sum<R> {
        let Shape::Weighted { power, logs } = self.plan.shape else {
            return Sum { value: [R::nan(); 2], error: R::nan() };
        };
        let (count, logs) = (self.degree(n, sizes), usize::from(logs));
        let scale =
            if logs > 0 || !power.error.is_zero() { self.plan.width.abs().ln() } else { R::zero() };
        let relative = R::epsilon().times(3.0)
            + sizes.slip.times(2.0)
            + (power.error + R::epsilon() * R::count(logs))
                * (R::count(10 * (logs + 1)) + scale.abs());
        let (mut sum, mut binomial) = (Sum { value: [R::zero(); 2], error: R::zero() }, R::one());
        // ln d is the scale + ln v, and its power is expanded.
        for k in 0..=logs {
            moments::of_weight(&mut self.room.samples[0][..count], power.value, k);
            let ((value, product), share) =
                (self.product(count, 0), binomial * scale.raised((logs - k) as i32));
            sum.value = [0, 1].map(|part| sum.value[part] + value[part] * share);
            sum.error = sum.error + sizes.error_of(product, relative) * share.abs();
            binomial = binomial * R::count(logs - k) / R::count(k + 1);
        }
        sum
    }
}
