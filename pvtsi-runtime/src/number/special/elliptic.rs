//! The complete elliptic integrals K and E as functions of p = 1 − m, with their derivatives.
//!
//! Values come from the arithmetic-geometric mean, in a form that only adds positive numbers. Higher
//! derivatives follow from the differential equation, or near its singular point p = 1 from a series.

use super::{Ordered, Sum};
use crate::number::Family;

/// Enough for the widest exponent: each step halves the logarithm of the ratio of the means.
const MOST_STEPS: usize = 96;

/// ∫ (a cos² θ + b sin² θ)/√(cos² θ + p sin² θ) dθ over a right angle, by Gauss's transformation.
fn complete<S: Ordered>(p: S, [mut a, mut b]: [S; 2]) -> S {
    let half = S::exact(0.5);
    let (mut arithmetic, mut geometric) = (S::whole(1), p.sqrt());
    for _ in 0..MOST_STEPS {
        let total = arithmetic + geometric;
        let gap = (arithmetic - geometric) / total;
        (a, b) = (a * half + b * half, a * (geometric / total) + b * (arithmetic / total));
        (arithmetic, geometric) = (total * half, (arithmetic * geometric).sqrt());
        if gap * gap <= S::negligible() {
            break;
        }
    }
    (a + b) / arithmetic * (S::pi() * S::exact(0.25))
}

/// Gauss's series F(a, b; c; w) for 0 ≤ w ≤ ¾, given twice a, b and c.
fn hypergeometric<S: Ordered>([a, b, c]: [i32; 3], w: S) -> S {
    let (mut term, mut tail, mut k) = (S::whole(1), S::whole(0), 0);
    while term > S::negligible() * S::exact(0.25) {
        let ratio = S::whole(a + k) * S::whole(b + k) / (S::whole(c + k) * S::whole(2 + k));
        term = term * ratio * w;
        (tail, k) = (tail + term, k + 2);
    }
    tail + S::whole(1)
}

/// A derivative of K or E with respect to `p`.
#[inline(never)]
pub fn integral<S: Ordered>(p: S, family: Family, derivative: u32) -> Sum<S> {
    let (zero, one, half) = (S::whole(0), S::whole(1), S::exact(0.5));
    let (is_k, j, infinity) = (family == Family::EllipK1, derivative as i32, f64::INFINITY);
    if !(p > zero && p < S::exact(infinity)) {
        return Sum::of(S::exact(match (is_k, j) {
            (false, 0) if p == zero => 1.0,
            _ if p == zero && is_k == (j % 2 == 0) => infinity,
            _ if p == zero => -infinity,
            (false, 0) if p > zero => infinity,
            _ if p > zero => 0.0,
            _ => f64::NAN,
        }));
    }
    // Either function is π/2 F(a/2, ½; 1; 1 − p).
    let a = if is_k { 1 } else { -1 };
    let coefficient = |i: i32| S::whole((a + 2 * i) * (1 + 2 * i)) * S::exact(0.25);
    if j > 1 && p >= S::exact(0.25) && p <= S::whole(4) {
        let factor = (0..j).fold(S::pi() * half, |f, i| -f * coefficient(i) / S::whole(i + 1) / p);
        // The transformations of Euler and of Pfaff make every term positive.
        let series = match p < one {
            true => hypergeometric([2 - a, 1, 2 + 2 * j], one - p) * if is_k { one } else { p },
            false => hypergeometric([2 - a, 1 + 2 * j, 2 + 2 * j], (p - one) / p) / p.sqrt(),
        };
        return Sum::of(factor * series);
    }
    let value = || complete(p, [one, if is_k { one } else { p }]);
    let slope =
        || half * if is_k { -complete(p, [one, zero]) / p } else { complete(p, [zero, one]) };
    if j < 2 {
        return Sum::of(if j == 0 { value() } else { slope() });
    }
    let (mut before, mut current) = (Sum::of(value()), Sum::of(slope()));
    for i in 0..j - 1 {
        let shift = (a + 1) / 2 + i;
        let first = (S::whole(shift + 1 + i) - S::whole(shift) / p) / (one - p);
        let second = coefficient(i) / (one - p);
        let next = Sum {
            value: first * current.value + second * (before.value / p),
            size: first.abs() * current.size + second.abs() * (before.size / p),
        };
        (before, current) = (current, next);
        if current.size >= S::exact(infinity) {
            return Sum::of(S::exact(if is_k == (j % 2 == 0) { infinity } else { -infinity }));
        }
    }
    current
}
