//! The complete elliptic integrals, by the same transformation as on one lane.

use core::f64::consts::PI;

use super::{Bits, Doubles, is_between, smaller};
use crate::number::{Ball, Family, Number, Vector, allowance};

/// Means that agree to this share take one more step to agree to rounding.
const CLOSE: f64 = 1e-8;

/// K, and the mean of a cos²θ + b sin²θ with K's weight 1/Δ, where Δ² = cos²θ + p sin²θ.
#[inline(always)]
fn weighted(p: Doubles, mut coefficients: Option<[Doubles; 2]>) -> Option<[Doubles; 2]> {
    is_between(p, 1e-300, 1e300).then_some(())?;
    let (one, half) = (p.splat(1.0), p.splat(0.5));
    let (mut arithmetic, mut geometric) = (one, p.sqrt());
    loop {
        let total = arithmetic + geometric;
        if let Some([a, b]) = &mut coefficients {
            (*a, *b) = ((*a + *b) * half, a.mul_add(geometric / total, *b * (arithmetic / total)));
        }
        if (arithmetic - geometric).abs().all_below(total * p.splat(CLOSE)) {
            let [a, b] = coefficients.unwrap_or([one; 2]);
            return Some([p.splat(PI) / total, (a + b) * half]);
        }
        (arithmetic, geometric) = (total * half, (arithmetic * geometric).sqrt());
    }
}

#[inline(always)]
pub fn integral(Ball { value: p, error }: Ball<Doubles>, family: Family) -> Option<Ball<Doubles>> {
    let (one, is_first_kind) = (p.splat(1.0), family == Family::EllipK1);
    let [first, mean] = weighted(p, (!is_first_kind).then_some([one, p]))?;
    let value = first * mean;
    // The slopes are ∓½ ∫ sin²θ/Δᵏ dθ with k = 3 and 1.
    let slope = if is_first_kind { smaller(first, one) / p } else { smaller(first, value / p) };
    Some(Ball::after(value, slope * p.splat(0.5) * error, allowance::member(family, 0, 0)))
}

/// The derivative, which is −½ ∫ cos²θ/(pΔ) dθ for K, and ½ ∫ sin²θ/Δ dθ for E.
#[inline(always)]
pub fn slope(Ball { value: p, error }: Ball<Doubles>, family: Family) -> Option<Ball<Doubles>> {
    is_between(p, 1e-100, 1e100).then_some(())?;
    let (zero, half) = (p.splat(0.0), p.splat(0.5));
    let coefficients = if family == Family::EllipK1 { [-half / p, zero] } else { [zero, half] };
    let [first, mean] = weighted(p, Some(coefficients))?;
    let value = first * mean;
    let curvature = value.abs() * p.splat(1.5) / p;
    Some(Ball::after(value, curvature * error, allowance::member(family, 0, 1)))
}
