//! The complete elliptic integrals, by the same transformation as on one lane.

use core::f64::consts::PI;

use super::{Bits, Doubles, is_between, smaller};
use crate::number::{Ball, Family, Number, Vector, allowance};

/// Means that agree to this share take one more step to agree to rounding.
const CLOSE: f64 = 1e-8;

#[inline(always)]
pub fn integral(Ball { value: p, error }: Ball<Doubles>, family: Family) -> Option<Ball<Doubles>> {
    is_between(p, 1e-300, 1e300).then_some(())?;
    let (one, half, is_first_kind) = (p.splat(1.0), p.splat(0.5), family == Family::EllipK1);
    let (mut arithmetic, mut geometric, mut a, mut b) = (one, p.sqrt(), one, p);
    loop {
        let total = arithmetic + geometric;
        if !is_first_kind {
            (a, b) = ((a + b) * half, a.mul_add(geometric / total, b * (arithmetic / total)));
        }
        if (arithmetic - geometric).abs().all_below(total * p.splat(CLOSE)) {
            break;
        }
        (arithmetic, geometric) = (total * half, (arithmetic * geometric).sqrt());
    }
    let first = p.splat(PI) / (arithmetic + geometric);
    // The slopes are ∓½ ∫ sin²θ/Δᵏ dθ with k = 3 and 1, where Δ² = cos²θ + p sin²θ.
    let (value, slope) = if is_first_kind {
        (first, smaller(first, one) / p)
    } else {
        let second = first * (a + b) * half;
        (second, smaller(first, second / p))
    };
    Some(Ball::after(value, slope * half * error, allowance::member(family, 0, 0)))
}
