//! The single integrals at the nodes of a piece.

use super::chart::{Chart, Weight};
use super::series::{DEGREE, ROOM};
use super::{Batch, IS_ROOMY};
use crate::number::Real;
use crate::program::{Integral, Parts};

/// Speed: how many integrals are asked for at a time.
const GROUP: usize = if IS_ROOMY { 64 } else { 4 };
/// Speed: a series is seldom accepted unless every error is this many ε of its largest value.
const ROUNDING: f64 = 16.0;

pub struct Samples<R> {
    pub degree: usize,
    pub ts: [R; ROOM],
    pub values: Parts<[R; DEGREE + 1]>,
    errors: [R; DEGREE + 1],
    /// The evaluations of the latest integral.
    pub effort: usize,
}

/// The magnitude of an integral, and its error.
#[derive(Clone, Copy)]
pub struct Measure<R> {
    pub size: R,
    pub error: R,
}

/// The extremes of some samples.
#[derive(Clone, Copy)]
pub struct Extremes<R> {
    /// The integral with the least error.
    pub best: Measure<R>,
    pub largest: Measure<R>,
    /// The greatest error.
    pub worst: R,
}

impl<R: Real> Samples<R> {
    #[inline(always)]
    pub fn new(chart: &Chart<R>) -> Self {
        let zeros = [R::zero(); DEGREE + 1];
        Self { degree: 0, ts: [chart.centre; ROOM], values: [zeros; 2], errors: zeros, effort: 0 }
    }

    /// Fills in the nodes of the first degree, or of twice the last. Counts the integrals in `spent`.
    #[inline(never)]
    pub fn fill(
        &mut self,
        batch: &dyn Batch<R>,
        chart: &Chart<R>,
        degree: usize,
        spent: &mut f32,
    ) -> Option<()> {
        let Self { ts, values: [re, im], errors, .. } = self;
        for known in [&mut ts[..], re, im, errors] {
            (1..=self.degree).rev().for_each(|index| known[2 * index] = known[index]);
        }
        let (mut next, step) = if self.degree == 0 { (0, 1) } else { (1, 2) };
        self.degree = degree;
        while next <= degree {
            // The first integral goes alone, to show what the others will cost.
            let count = ((degree - next) / step + 1).min(if next == 0 { 1 } else { GROUP });
            let (mut ts, mut integrals) = ([R::zero(); GROUP], [None; GROUP]);
            for (k, t) in ts[..count].iter_mut().enumerate() {
                *t = chart.node(next + k * step, degree);
            }
            *spent += count as f32;
            batch.integrate(&ts[..count], &mut integrals[..count], self.effort);
            for (&t, &integral) in ts.iter().zip(&integrals[..count]) {
                let Integral { value: [re, im], error, evaluations } = integral?;
                (self.ts[next], self.values[0][next], self.values[1][next]) = (t, re, im);
                (self.errors[next], self.effort, next) = (error, evaluations, next + step);
            }
        }
        Some(())
    }

    /// The extremes of the samples times a weight.
    #[inline(never)]
    pub fn extremes(&self, chart: &Chart<R>, weight: Weight) -> Extremes<R> {
        let none = Measure { size: R::zero(), error: R::infinity() };
        let mut found = Extremes { best: none, largest: none, worst: R::zero() };
        for index in 0..=self.degree {
            let factor = chart.weight(weight, self.ts[index]);
            let size = self.values[0][index].abs().max(self.values[1][index].abs()) * factor;
            let measure = Measure { size, error: self.errors[index] * factor };
            found = Extremes {
                best: if measure.error < found.best.error { measure } else { found.best },
                largest: if size > found.largest.size { measure } else { found.largest },
                worst: found.worst.max(measure.error),
            };
        }
        found
    }

    /// The weight, with powers up to `highest`, that keeps the rounding of the largest values from
    /// swamping the most accurate ones. Each power is raised for as long as that helps.
    pub fn levelling_weight(&self, chart: &Chart<R>, highest: u8) -> Weight {
        let rounding = |weight| {
            let Extremes { best, largest, .. } = self.extremes(chart, weight);
            largest.size * R::epsilon().times(ROUNDING) / best.error
        };
        let (mut weight, mut least) = (Weight::default(), rounding(Weight::default()));
        while least > R::one() {
            let [left, right] = weight;
            let raised = [[left + 1, right], [left, right + 1], [left + 1, right + 1]];
            let candidates =
                raised.into_iter().filter(|raised| raised[0].max(raised[1]) <= highest);
            let before = weight;
            for (candidate, rounding) in candidates.map(|weight| (weight, rounding(weight))) {
                if rounding < least.times(0.75) {
                    (weight, least) = (candidate, rounding);
                }
            }
            if weight == before {
                break;
            }
        }
        weight
    }
}
