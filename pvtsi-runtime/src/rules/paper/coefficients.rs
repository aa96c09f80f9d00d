//! The coefficients of T⁽ˢ⁾, derived by Richardson extrapolation.
//!
//! T⁽⁰⁾ is the trapezoidal sum without the pole, less 2ζ(2k) h^(1−2k) G⁽ᵐ⁻²ᵏ⁾(τ)/(m − 2k)! for each
//! k from 0 to m/2. T⁽¹⁾ is the midpoint sum, in which term k gains the factor 4ᵏ − 1. Each further
//! step combines the rules for n and 2n so as to remove one more k.

use crate::number::Real;
use crate::program::{MAX_POLE_ORDER, Parts, Series};

/// How much the term k grows when n doubles.
#[inline(always)]
fn growth<R: Real>(k: usize) -> R {
    R::count(1 << (2 * k - 1))
}

/// Each level of T⁽ˢ⁾ with its weight. Level j is the sum over 2ʲ n nodes.
#[inline(always)]
pub fn levels<R: Real>(s: usize) -> impl Iterator<Item = (usize, R)> {
    let mut weights = [R::zero(); MAX_POLE_ORDER / 2 + 1];
    weights[0] = R::one();
    for step in 1..s {
        let (growth, mut coarser) = (growth::<R>(step), R::zero());
        for weight in &mut weights {
            (*weight, coarser) = ((growth * *weight - coarser) / (growth - R::one()), *weight);
        }
    }
    weights.into_iter().enumerate().take(s.max(1))
}

/// What T⁽ˢ⁾ subtracts from its sums, given G⁽ⁱ⁾(τ)/i!.
#[inline(always)]
pub fn correction<R: Real>(m: usize, s: usize, n: usize, series: &Series<R>) -> Parts<R> {
    let mut sum = [R::zero(); 2];
    for k in s..=m / 2 {
        let mut factor = if k == 0 { -R::one() } else { R::even_zeta(k).times(2.0) };
        if s > 0 {
            factor = factor * (growth::<R>(k).times(2.0) - R::one());
        }
        for step in 1..s {
            factor = factor * (growth::<R>(step) - growth(k)) / (growth::<R>(step) - R::one());
        }
        let factor = factor * R::count(n).raised(2 * k as i32 - 1);
        sum = [0, 1].map(|part| sum[part] + factor * series[m - 2 * k][part]);
    }
    sum
}

#[cfg(test)]
mod tests {
    #[test]
    fn weights_are_those_of_the_papers_section_2() {
        let weights =
            |s| super::levels::<f64>(s).map(|(_, weight)| weight).collect::<std::vec::Vec<_>>();
        assert_eq!(weights(1), [1.0]);
        assert_eq!(weights(2), [2.0, -1.0]);
        assert_eq!(weights(3), [16.0 / 7.0, -10.0 / 7.0, 1.0 / 7.0]);
    }
}
