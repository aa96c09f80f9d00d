//! The smooth step that fades an oscillation out.
//!
//! Its slope is Kaiser's window I₀(β√(1 − z²)), which lets through about e^−β of any wave with more
//! than 2β radians across it. That window is a mixture of the powers (1 − z²)ᵏ, so the step is
//! ½ − ½ z Σ cₖ Qₖ (1 − z²)ᵏ. Here cₖ = (2k choose k)/4ᵏ, and Qₖ is the share of the terms of
//! sinh β from β²ᵏ⁺¹ on. No term is negative, so nothing cancels.

use crate::number::{Number, Real, Vector};
use crate::program::Parts;
use crate::rules::panels::marching::substitution::Pointwise;

/// Correctness: β for each bit of precision. The window lets through about e^−β, and this is a little over
/// ln 2. The test below fails with less.
const BETA: f64 = 0.755;
/// Correctness: the fade lasts this many radians for each bit. A fifth more than 2β allows for a changing
/// amplitude.
pub const LENGTH: f64 = 2.4 * BETA;
/// Correctness: the terms that matter for each bit. Those of sinh β peak at β/2, and are below its rounding
/// from 1.1 β on.
const TERMS: f64 = 0.83;

/// The coefficients cₖ Qₖ for this many bits, in fours.
const fn coefficients<const FOURS: usize>(bits: u32) -> [[f64; 4]; FOURS] {
    let (mut table, square) = ([[0.0; 4]; FOURS], BETA * BETA * (bits * bits) as f64);
    let (mut k, mut term, mut rest) = (4 * FOURS, 1.0, 0.0);
    while k > 0 {
        k -= 1;
        rest += term;
        (table[k / 4][k % 4], term) = (rest, term * (2 * k * (2 * k + 1)) as f64 / square);
    }
    let mut binomial = 1.0;
    while k < 4 * FOURS {
        table[k / 4][k % 4] = table[k / 4][k % 4] / rest * binomial;
        (binomial, k) = (binomial * (2 * k + 1) as f64 / (2 * k + 2) as f64, k + 1);
    }
    table
}

static SINGLE: [[f64; 4]; 6] = coefficients(f32::MANTISSA_DIGITS);
static DOUBLE: [[f64; 4]; 11] = coefficients(f64::MANTISSA_DIGITS);

/// Falls from one to zero as |x|^`power` goes from its value at `start` to `1 + span` times that.
#[derive(Clone, Copy)]
pub struct Taper<R> {
    /// The x where it starts.
    pub start: R,
    pub power: R,
    pub span: R,
}

impl<R: Real> Taper<R> {
    /// Its value, to within a few roundings of one.
    #[inline(always)]
    fn share<V: Vector<Real = R>>(&self, x: V) -> V {
        let (one, ratio) = (x.splat(1.0), x * x.lift(R::one() / self.start));
        let ratio = if self.power == R::one() { ratio } else { ratio.pow(x.lift(self.power)) };
        let z = (ratio - one).mul_add(x.lift(R::of(2.0) / self.span), -one);
        let arch = (one - z) * (one + z);
        let sum = match R::BITS {
            f32::MANTISSA_DIGITS => tabulated(arch, &SINGLE),
            f64::MANTISSA_DIGITS => tabulated(arch, &DOUBLE),
            _ => computed(arch),
        };
        (-z).mul_add(sum, one) * x.splat(0.5)
    }
}

impl<R: Real> Pointwise<R> for Taper<R> {
    #[inline(always)]
    fn at<V: Vector<Real = R>>(&self, offset: V) -> [V; 2] {
        [offset, offset.splat(1.0)]
    }

    #[inline(always)]
    fn weigh<V: Vector<Real = R>>(
        &self,
        anchor: R,
        offset: V,
        values: &mut Parts<V>,
        error: &mut V,
    ) {
        let share = self.share(offset + offset.lift(anchor));
        *error = (values[0].abs() + values[1].abs())
            .mul_add(offset.lift(R::epsilon()), *error * share.abs());
        *values = [values[0] * share, values[1] * share];
    }
}

/// The sum, as four chains that do not wait for each other.
#[inline(always)]
fn tabulated<V: Vector>(arch: V, table: &[[f64; 4]]) -> V {
    let (square, mut sums) = (arch * arch, [arch.splat(0.0); 4]);
    let fourth = square * square;
    for terms in table.iter().rev() {
        for (sum, &term) in sums.iter_mut().zip(terms) {
            *sum = sum.mul_add(fourth, arch.splat(term));
        }
    }
    sums[3].mul_add(arch, sums[2]).mul_add(square, sums[1].mul_add(arch, sums[0]))
}

/// The sum at any precision.
#[inline(always)]
fn computed<V: Vector>(arch: V) -> V {
    let (bits, count) = (f64::from(V::Real::BITS), V::Real::count);
    let square = V::Real::of(BETA * bits).powi(2);
    let (mut sum, mut term, mut rest) = (arch.splat(0.0), V::Real::one(), V::Real::zero());
    for k in (0..(TERMS * bits) as usize + 4).rev() {
        rest = rest + term;
        sum = sum.mul_add(arch * arch.lift(count(2 * k + 1) / count(2 * k + 2)), arch.lift(rest));
        term = term * count(2 * k * (2 * k + 1)) / square;
    }
    sum / arch.lift(rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_the_series() {
        for arch in [0.0, 0.3, 0.9, 1.0] {
            assert!(
                (tabulated(arch, &DOUBLE) / computed::<f64>(arch) - 1.0).abs() < 1e-10,
                "at {arch}"
            );
        }
    }

    #[test]
    fn its_slope_lets_no_wave_through() {
        // The slope is smooth and vanishes at both ends, so the sum of its steps is all but exact.
        let (taper, steps) = (Taper { start: 1.0, power: 1.0, span: 1.0 }, 256);
        let at = |j: i32| taper.share(1.0 + f64::from(j) / f64::from(steps));
        let passed = |radians: f64| {
            let phase = |j: i32| radians * ((f64::from(j) + 0.5) / f64::from(steps) - 0.5);
            (0..steps).map(|j| (at(j) - at(j + 1)) * phase(j).cos()).sum::<f64>()
        };
        assert!((passed(0.0) - 1.0).abs() < 1e-15);
        assert!(passed(0.5 * LENGTH * 53.0) > 1e-5);
        for share in [0.9, 1.0, 1.3, 2.0] {
            assert!(passed(share * LENGTH * 53.0).abs() < 5e-15, "at {share}");
        }
    }
}
