//! Chebyshev series on [−1, 1]: fitting one, evaluating it, and its finite parts.

use crate::number::{Ball, Real, Scalar};
use crate::program::MAX_POLE_ORDER;

/// Node `j`, counted from z = 1. The nodes are the zeros of Tₙ, so none is an end or the centre.
pub fn node<R: Real>(cosines: &[R], j: usize) -> R {
    cosines[2 * j + 1]
}

/// Replaces the values at the nodes by the coefficients of the series through them.
#[inline(never)]
pub fn fit<R: Real>(cosines: &[R], values: &mut [R]) {
    let n = values.len();
    // With the mean taken out, the sums round at the size of the variation alone.
    let mean = values.iter().fold(R::zero(), |sum, &value| sum + value / R::count(n));
    let mut folded = R::samples();
    let (even, odd) = folded.as_mut().split_at_mut(n / 2);
    for j in 0..n / 2 {
        even[j] = (values[j] - mean) + (values[n - 1 - j] - mean);
        odd[j] = values[j] - values[n - 1 - j];
    }
    for (k, pair) in values.chunks_exact_mut(2).enumerate() {
        let (mut sums, mut angles) = ([R::zero(); 2], [2 * k, 2 * k + 1]);
        for terms in even.iter().zip(&*odd) {
            for (parity, &term) in [terms.0, terms.1].into_iter().enumerate() {
                sums[parity] = sums[parity] + term * cosines[angles[parity]];
                let next = angles[parity] + 4 * k + 2 * parity;
                angles[parity] = if next < cosines.len() { next } else { next - cosines.len() };
            }
        }
        pair.copy_from_slice(&sums.map(|sum| sum / R::count(n / 2)));
    }
    values[0] = mean + values[0].times(0.5);
}

/// The series at `z`, by Clenshaw's recurrence.
pub fn evaluate<R: Real>(series: &[R], z: R) -> R {
    let step =
        |(next, after): (R, R), &coefficient: &R| (coefficient + (z + z) * next - after, next);
    let (first, second) = series.iter().rev().fold((R::zero(), R::zero()), step);
    first - z * second
}

/// ∫ Tⱼ over [−1, 1].
fn moment<R: Real>(j: usize) -> R {
    if j.is_multiple_of(2) { R::of(2.0) / (R::one() - R::count(j * j)) } else { R::zero() }
}

/// The integral of the series over [−1, 1].
pub fn integrate<R: Real>(series: &[R]) -> R {
    let terms = series.iter().enumerate().step_by(2).rev();
    terms.fold(R::zero(), |sum, (j, &coefficient)| sum + coefficient * moment(j))
}

/// A linear functional of a series p, for an order k. Here s = (z + 1)/2.
#[derive(Clone, Copy)]
pub enum Functional<R> {
    /// The finite part of ∫ p/zᵏ dz over [−1, 1].
    Central,
    /// The finite part of ∫ p/sᵏ ds over [0, 1].
    OneSided,
    /// The coefficient of s^(k − 1) in p.
    Taylor,
    /// The finite part of ∫ s^(±½) p/(s − pole)ᵏ ds over [0, 1], for a small pole.
    Root { is_inverse: bool, pole: R },
}

impl<R: Real> Functional<R> {
    /// Applies the functional to a series whose samples each carry about `noise`.
    ///
    /// The functional grows quickly with the degree, so terms that are only noise are dropped.
    #[inline(never)]
    pub fn apply(self, order: usize, series: &[R], noise: R) -> Ball<R> {
        let degree = series.iter().rposition(|c| c.abs() > noise.times(0.25)).unwrap_or(0);
        // Entry k holds the functional of order k on Tⱼ. It follows from Tⱼ₊₁ = 2z Tⱼ − Tⱼ₋₁.
        let mut previous = [R::zero(); MAX_POLE_ORDER + 1];
        let mut current: [R; MAX_POLE_ORDER + 1] =
            core::array::from_fn(|k| if k <= order { self.of_one(k) } else { R::zero() });
        let (mut value, mut terms, mut squares) = (R::zero(), R::zero(), R::zero());
        for (j, &coefficient) in series.iter().enumerate().take(degree + 4) {
            value = value + coefficient * current[order];
            terms = terms + (coefficient * current[order]).abs();
            squares = squares + current[order] * current[order];
            for k in (1..=order).rev() {
                let times_z = match self {
                    Self::Central => current[k - 1],
                    Self::Root { pole, .. } => {
                        (current[k - 1] + pole * current[k]).times(2.0) - current[k]
                    }
                    _ => current[k - 1].times(2.0) - current[k],
                };
                let next = if j == 0 { times_z } else { times_z.times(2.0) - previous[k] };
                (previous[k], current[k]) = (current[k], next);
            }
            current[0] = self.order_zero(j + 1);
        }
        Ball::within(value, noise * squares.sqrt() + terms * R::epsilon())
    }

    fn order_zero(self, j: usize) -> R {
        match self {
            Self::Central => moment(j),
            Self::OneSided => moment::<R>(j).times(0.5),
            Self::Taylor => R::zero(),
            // With s = u², Tⱼ(z) is T₂ⱼ(u).
            Self::Root { is_inverse: true, .. } => moment(2 * j),
            Self::Root { .. } => {
                (moment::<R>(2 * j).times(2.0) + moment(2 * j + 2) + moment((2 * j).abs_diff(2)))
                    .times(0.25)
            }
        }
    }

    fn of_one(self, k: usize) -> R {
        match self {
            Self::Taylor => R::count(usize::from(k == 1)),
            // Expanded in powers of the pole. The term in cot(πα) vanishes for half-integer α.
            Self::Root { is_inverse, pole } => {
                let (mut sum, mut term, mut n) = (R::zero(), R::one(), 0);
                while term > R::roundoff() {
                    sum =
                        sum + term / (R::of(if is_inverse { 0.5 } else { 1.5 }) - R::count(k + n));
                    n += 1;
                    term = term * pole * R::count(k + n - 1) / R::count(n);
                }
                sum
            }
            Self::Central if k.is_multiple_of(2) => R::of(2.0) / (R::one() - R::count(k)),
            Self::OneSided if k != 1 => R::one() / (R::one() - R::count(k)),
            _ => R::zero(),
        }
    }
}
