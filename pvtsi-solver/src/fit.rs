//! The least-squares solution of a system, and the error of any linear functional of it.
//!
//! A functional of the solution is zᴴb for a vector z, so whatever each equation is off by moves it by at
//! most Σ |z| |that|. Rounding is bounded so. For truncation, the same sum over the residual of the first
//! two thirds of the terms bounds what the last third changed. The sum over the final residual bounds
//! what the next terms would change, and their ratio how that series goes on.

use crate::least_squares::{Factors, norm};
use crate::system::System;
use pvtsi_fixed::Double;

/// The residual is seen only at the points, where least squares has made it smaller than it is between.
const SAFETY: f64 = 8.0;
/// The slowest convergence that is allowed for, as a ratio for each growth by a half.
const SLOWEST: f64 = 0.95;
/// A residual below this share of the bound on rounding is rounding.
const NOISE: f64 = 0.25;
/// More terms would not help below this share, or if the last third gained less than this factor.
const SETTLED: [f64; 2] = [0.03, 4.0];
/// A term's rounding grows by this share for each degree.
const PER_DEGREE: f64 = 0.25;

#[derive(Clone)]
pub struct Fit<S> {
    factors: Factors<S>,
    pub solution: Vec<S>,
    /// How many columns the coarser solution has.
    coarse: usize,
    /// The size of each row's residual: of the solution, and of the coarser one.
    pub residuals: [Vec<f64>; 2],
    /// The bound on each row's rounding: for the solution, and for series of size 1.
    roundings: [Vec<f64>; 2],
    /// For each piece, the sum of the sizes of the terms, with higher degrees counting for more.
    pub sums: Vec<f64>,
    /// For each constant and slack, the largest entry of its column.
    pub column_sizes: Vec<f64>,
    /// The largest right-hand side.
    pub given_size: f64,
}

/// A linear functional of the solution.
#[derive(Clone, Copy)]
pub struct Reading<S> {
    pub value: S,
    pub truncation: f64,
    pub rounding: f64,
    /// What the rounding would be for series of size 1, whatever the right-hand side.
    pub sensitivity: f64,
    /// How many times more sensitive the last third of the terms has made it.
    pub growth: f64,
    /// More terms would not help.
    pub is_settled: bool,
}

impl<S: Double> Fit<S> {
    /// Solves a system whose first `extras` unknowns are no terms, and the first `constants` no slacks.
    pub fn new(system: &System<S>, pieces: usize, constants: usize, extras: usize) -> Self {
        let factors = Factors::new(system.columns(), system.rows.len());
        let terms = (factors.columns() - extras) / pieces;
        let coarse = extras + pieces * (2 * terms / 3);
        let residual = |solution: &[S]| -> Vec<S> {
            let apply = |(row, &given): (&Vec<S>, &S)| {
                // The small terms first.
                given
                    - row
                        .iter()
                        .zip(solution)
                        .rev()
                        .fold(S::ZERO, |sum, (&entry, &value)| sum + entry * value)
            };
            system.rows.iter().zip(&system.given).map(apply).collect()
        };
        let mut rotated = factors.rotated(system.given.clone());
        let mut solution = factors.solved(&rotated);
        // One refinement makes the rows that count for little accurate by their own measure.
        let correction = factors.solved(&factors.rotated(residual(&solution)));
        solution.iter_mut().zip(correction).for_each(|(value, step)| *value = *value + step);
        rotated[..coarse].fill(S::ZERO);
        let residuals = [residual(&solution), factors.unrotated(rotated)];
        let sum = |piece: usize| {
            let own = solution[extras + piece..].iter().step_by(pieces).enumerate();
            own.map(|(k, value)| value.size() * (1.0 + PER_DEGREE * k as f64)).sum::<f64>()
        };
        let sums: Vec<_> = (0..pieces).map(sum).collect();
        let sizes = sums
            .iter()
            .copied()
            .chain(solution[..constants].iter().map(|value| value.size()))
            .chain([1.0]);
        let rounding = |errors: &Vec<f64>| {
            errors.iter().zip(sizes.clone()).map(|(error, size)| error * size).sum()
        };
        let column_size =
            |k: usize| system.rows.iter().map(|row| row[k].size()).fold(0.0, f64::max);
        Self {
            coarse,
            residuals: residuals.map(|residual| residual.into_iter().map(S::size).collect()),
            roundings: [
                system.errors.iter().map(rounding).collect(),
                system.errors.iter().map(|errors| errors[..pieces].iter().sum()).collect(),
            ],
            column_sizes: (0..extras).map(column_size).collect(),
            given_size: system.given.iter().map(|given| given.size()).fold(0.0, f64::max),
            factors,
            solution,
            sums,
        }
    }

    /// Σ functional · solution, with its errors.
    pub fn read(&self, functional: &[S]) -> Reading<S> {
        let value =
            functional.iter().zip(&self.solution).rev().fold(S::ZERO, |sum, (&a, &b)| sum + a * b);
        let dual = self.factors.dual(functional);
        let growth = (norm(&dual) / norm(&dual[..self.coarse])).max(1.0);
        let influence: Vec<_> = self.factors.unrotated(dual).into_iter().map(S::size).collect();
        let effect = |causes: &Vec<f64>| {
            influence.iter().zip(causes).map(|(z, cause)| z * cause).sum::<f64>()
        };
        let [next, last] = self.residuals.each_ref().map(effect);
        let [rounding, sensitivity] = self.roundings.each_ref().map(effect);
        let is_noise = next <= NOISE * rounding;
        let is_settled = is_noise && (next <= SETTLED[0] * rounding || last <= SETTLED[1] * next);
        let ratio = if is_noise { 0.0 } else { (growth * next / last).min(SLOWEST) };
        let truncation = SAFETY * growth * next / (1.0 - ratio);
        Reading { value, truncation, rounding, sensitivity, growth, is_settled }
    }

    /// The norms of the residual, of the coarser one, and of the bound on rounding.
    pub fn norms(&self) -> [f64; 3] {
        [&self.residuals[0], &self.residuals[1], &self.roundings[0]].map(|sizes| norm(sizes))
    }
}
