//! exp, expm1, ln, sin, cos and pow on vector lanes.
//!
//! Each reduces its argument with fused multiply-adds and sums a Taylor series, to within 2 ulp.
//! `pow` is exp(p ln x), so its error grows by |p ln x| ulp. A vector with any lane out of range
//! (NaN, infinite, subnormal, or a huge angle) goes to the scalar function instead.

use core::f64::consts::{FRAC_1_PI, LN_2, LOG2_E, PI, SQRT_2};

use super::{Bits, by_lane};
use crate::number::{Number, Real};

/// What `LN_2` lacks of ln 2.
const LN_2_REST: f64 = 2.319_046_813_846_299_6e-17;
/// What `PI` lacks of π, in two parts.
const PI_REST: [f64; 2] = [1.224_646_799_147_353_2e-16, -2.994_769_809_718_339_7e-33];

const INVERSE_FACTORIALS: [f64; 24] = {
    let mut table = [1.0; 24];
    let (mut k, mut factorial) = (1, 1.0);
    while k < table.len() {
        factorial *= k as f64;
        table[k] = 1.0 / factorial;
        k += 1;
    }
    table
};

/// Picks a setting by precision.
#[inline(always)]
fn pick<V: Bits, T>(single: T, double: T) -> T {
    if V::Real::BITS == f32::MANTISSA_DIGITS { single } else { double }
}

/// A constant as the nearest float of this precision, and what that lacks.
#[inline(always)]
fn split<V: Bits>(like: V, constant: f64, rest: f64) -> [V; 2] {
    let head = V::Real::of(constant).to_f64();
    [like.splat(head), like.splat(constant - head + rest)]
}

/// Σ coefficient(k) xᵏ for k below twice `pairs`, by Estrin's scheme, whose chains are short.
#[inline(always)]
fn series<V: Bits>(x: V, pairs: usize, coefficient: impl Fn(usize) -> f64) -> V {
    let (square, mut sum) = (x * x, x);
    for k in (0..pairs).step_by(2).rev() {
        let mut group = x.mul_add(x.splat(coefficient(2 * k + 1)), x.splat(coefficient(2 * k)));
        if k + 1 < pairs {
            let upper = x.mul_add(x.splat(coefficient(2 * k + 3)), x.splat(coefficient(2 * k + 2)));
            group = upper.mul_add(square, group);
        }
        sum = if k + 2 < pairs { sum.mul_add(square * square, group) } else { group };
    }
    sum
}

/// eˣ as scale · (1 + excess), or `None` out of range.
#[inline(always)]
fn exponential<V: Bits>(x: V) -> Option<[V; 2]> {
    if !x.abs().all_below(x.splat(pick::<V, _>(87.0, 708.0))) {
        return None;
    }
    let doublings = (x * x.splat(LOG2_E)).round();
    let [head, rest] = split(x, -LN_2, -LN_2_REST);
    let r = doublings.mul_add(rest, doublings.mul_add(head, x));
    let tail = series(r, pick::<V, _>(3, 6), |k| INVERSE_FACTORIALS[k + 2]);
    Some([doublings.two_to_the(), (r * r).mul_add(tail, r)])
}

#[inline(always)]
pub fn exp<V: Bits>(x: V) -> V {
    let Some([scale, excess]) = exponential(x) else { return by_lane(x, x, |x, _| x.exp()) };
    excess.mul_add(scale, scale)
}

#[inline(always)]
pub fn expm1<V: Bits>(x: V) -> V {
    let Some([scale, excess]) = exponential(x) else { return by_lane(x, x, |x, _| x.expm1()) };
    excess.mul_add(scale, scale - x.splat(1.0))
}

#[inline(always)]
fn is_ordinary<V: Bits>(x: V) -> bool {
    let tiny = V::Real::tiny();
    x.lift(tiny).all_below(x) && x.all_below(x.lift(V::Real::of(0.5) / tiny))
}

#[inline(always)]
pub fn ln<V: Bits>(x: V) -> V {
    if !is_ordinary(x) {
        return by_lane(x, x, |x, _| x.ln());
    }
    // With x = 2ᵉ(1 + f) and s = f/(2 + f), ln(1 + f) = 2 atanh s = f − s(f − 2s²/3 − …).
    let exponent = (x * x.splat(SQRT_2)).exponent();
    let f = x.mul_add((-exponent).two_to_the(), x.splat(-1.0));
    let s = f / (f + x.splat(2.0));
    let tail = series(s * s, pick::<V, _>(2, 5), |k| 2.0 / (2 * k + 3) as f64);
    let [head, rest] = split(x, LN_2, LN_2_REST);
    let small = s.mul_add((s * s).mul_add(tail, -f), exponent * rest);
    exponent.mul_add(head, f + small)
}

#[inline(always)]
pub fn pow<V: Bits>(x: V, exponent: V) -> V {
    if is_ordinary(x) { exp(ln(x) * exponent) } else { by_lane(x, exponent, Number::pow) }
}

/// The sine, or with `is_cosine` the sine a quarter turn ahead.
#[inline(always)]
pub fn sine<V: Bits>(x: V, is_cosine: bool) -> V {
    if !x.abs().all_below(x.splat(pick::<V, _>(1e3, 1e9))) {
        return by_lane(x, x, |x, _| if is_cosine { x.cos() } else { x.sin() });
    }
    let lead = x.splat(if is_cosine { 0.5 } else { 0.0 });
    let half_turns = x.mul_add(x.splat(FRAC_1_PI), lead).round();
    let back = lead - half_turns;
    let [head, middle] = split(x, PI, PI_REST[0]);
    let taken = PI - head.lane(0).to_f64() - middle.lane(0).to_f64();
    let last = x.splat(taken + PI_REST[0] + PI_REST[1]);
    let r = back.mul_add(last, back.mul_add(middle, back.mul_add(head, x)));
    let tail = series(-r * r, pick::<V, _>(3, 5), |k| INVERSE_FACTORIALS[2 * k + 3]);
    let value = (-r * r * r).mul_add(tail, r);
    let halved = half_turns * x.splat(0.5);
    (halved - halved.round()).abs().if_less(x.splat(0.25), value, -value)
}

#[cfg(test)]
mod tests {
    use crate::number::{Function, Number, Real, Task, Vector};

    /// Maps [0, 1] onto the arguments to try.
    type Range = fn(f64) -> f64;

    /// The worst error of a vector function over a range, in units of ε times the value.
    struct WorstError(Function, Range);

    impl<R: Real> Task<R> for WorstError {
        type Output = f64;
        fn run<V: Vector<Real = R>>(self, zero: V) -> f64 {
            let mut random = fastrand::Rng::with_seed(1);
            let mut worst = 0.0_f64;
            for _ in 0..5_000 {
                let x = zero.generate(|_| R::of(self.1(random.f64())));
                let y = match self.0 {
                    Function::Exp => x.exp(),
                    Function::Expm1 => x.expm1(),
                    Function::Ln => x.ln(),
                    Function::Sin => x.sin(),
                    _ => x.cos(),
                };
                for i in 0..V::LANES {
                    let exact = x.lane(i).to_f64().apply(self.0);
                    worst = worst.max((y.lane(i).to_f64() / exact - 1.0).abs());
                    assert!(!y.lane(i).is_nan());
                }
            }
            worst / R::epsilon().to_f64()
        }
    }

    #[test]
    fn vector_functions_match_the_scalar_ones() {
        let ranges: [(Function, Range); 8] = [
            (Function::Expm1, |u| (4.0 * u - 2.0).powi(5)),
            (Function::Exp, |u| 160.0 * u - 80.0),
            (Function::Exp, |u| u - 0.5),
            (Function::Ln, |u| (160.0 * u - 80.0).exp()),
            (Function::Ln, |u| 0.5 + u),
            (Function::Sin, |u| 2100.0 * u - 1050.0),
            (Function::Cos, |u| 2100.0 * u - 1050.0),
            (Function::Cos, |u| 4.0 * u),
        ];
        for (function, range) in ranges {
            let errors = [
                f32::dispatch(WorstError(function, range)),
                f64::dispatch(WorstError(function, range)),
            ];
            assert!(errors.iter().all(|&error| error <= 2.0), "{function:?}: {errors:?}");
        }
    }
}
