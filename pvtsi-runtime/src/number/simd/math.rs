//! The elementary functions on vector lanes.
//!
//! Each reduces its argument with fused multiply-adds and sums a short polynomial after the leading
//! term, so it keeps its range and its exact values. The errors are in `allowance`. `pow` is
//! exp(p ln x), so its error grows by |p ln x| ulp.
//!
//! Overflow and underflow stay on the lanes. A vector goes to the scalar function only if it holds a
//! huge angle, or a logarithm's argument that is not a positive normal number.

use core::f64::consts::{FRAC_2_PI, FRAC_PI_2, LN_2, LOG2_E, SQRT_2};

use super::bits::{Bits, by_lane};
use super::series::Divisor::{Factorial, Linear};
use super::series::Series;
use crate::number::{Number, Real};

/// What `LN_2` lacks of ln 2.
const LN_2_REST: f64 = 2.319_046_813_846_299_6e-17;
/// What `FRAC_PI_2` lacks of π/2, in two parts.
const FRAC_PI_2_REST: [f64; 2] = [6.123_233_995_736_766e-17, -1.497_384_904_859_169_8e-33];

/// (eʳ − 1 − r)/r².
const EXP: Series = Series::new(Factorial(2), 0.347, [5, 10]);
/// (atanh s − s)/s³.
const ATANH: Series = Series::even(Linear(3), 1.0, 0.172, [3, 7]);
/// (z − atan z)/z³.
const ATAN: Series = Series::even(Linear(3), -1.0, 0.415, [5, 11]);
/// (r − sin r)/r³.
const SIN: Series = Series::even(Factorial(3), -1.0, 0.79, [3, 6]);
/// (1 − cos r)/r².
const COS: Series = Series::even(Factorial(2), -1.0, 0.79, [4, 7]);

/// Picks a setting by precision.
#[inline(always)]
fn pick<V: Bits>(like: V, single: f64, double: f64) -> V {
    like.splat(if V::Real::BITS == f32::MANTISSA_DIGITS { single } else { double })
}

/// A constant as the nearest float of this precision, and what that lacks.
#[inline(always)]
fn split<V: Bits>(constant: f64, rest: f64) -> [f64; 2] {
    let head = V::Real::of(constant).to_f64();
    [head, constant - head + rest]
}

/// Adding this rounds to a whole number, and leaves that number in the lowest bits.
#[inline(always)]
fn rounder<V: Bits>() -> f64 {
    1.5 / V::Real::epsilon().to_f64()
}

/// Keeps the registers for the other branch.
#[cold]
#[inline(always)]
fn unlikely() {}

/// 2^`doublings` · eˣ − `offset`, for `doublings` of 0 or −1.
#[inline(always)]
fn exponential<V: Bits>(x: V, doublings: f64, offset: f64) -> V {
    let shift = pick(x, 127.0, 1023.0) + x.splat(rounder::<V>() + doublings);
    let biased = x.mul_add(x.splat(LOG2_E), shift);
    let (k, [head, rest]) = (biased - shift, split::<V>(-LN_2, -LN_2_REST));
    let r = k.mul_add(x.splat(rest), k.fused(x.splat(head), x));
    let excess = (r * r).mul_add(EXP.at(r), r);
    let scale = biased.into_exponent();
    let value = excess.mul_add(scale, scale - x.splat(offset));
    let ordinary = pick(x, 86.0, 707.0);
    if x.abs().all_below(ordinary) {
        return value;
    }
    unlikely();
    // Scaling in two steps overflows and underflows where the result does.
    let (zero, hopeless) = (x.splat(0.0), pick(x, 105.0, 746.0));
    let step = x.if_less(zero, x.splat(-64.0), x.splat(64.0));
    let scale = hopeless.if_less(x.abs(), x.splat(1.0), (biased - step).into_exponent());
    let last = (step + (shift - x.splat(doublings))).into_exponent();
    let far = (excess.mul_add(scale, scale) * last) - x.splat(offset);
    let limit = x.if_less(zero, zero - x.splat(offset), x.splat(f64::INFINITY));
    x.abs().if_less(ordinary, value, hopeless.if_less(x.abs(), limit, far))
}

#[inline(always)]
pub fn exp<V: Bits>(x: V) -> V {
    exponential(x, 0.0, 0.0)
}

#[inline(always)]
pub fn expm1<V: Bits>(x: V) -> V {
    exponential(x, 0.0, 1.0)
}

#[inline(always)]
pub fn cosh<V: Bits>(x: V) -> V {
    let half = exponential(x.abs(), -1.0, 0.0);
    half + x.splat(0.25) / capped(half, 1e30)
}

#[inline(always)]
pub fn sinh<V: Bits>(x: V) -> V {
    let (half, excess) = (x.splat(0.5), exponential(x.abs(), -1.0, 0.5));
    let finite = capped(excess, 1e30);
    (finite / (finite + half)).mul_add(half, excess).with_sign_of(x)
}

#[inline(always)]
pub fn tanh<V: Bits>(x: V) -> V {
    let excess = expm1(capped((x + x).abs(), 40.0));
    (excess / (excess + x.splat(2.0))).with_sign_of(x)
}

/// The smaller of the two, or NaN if `x` is.
#[inline(always)]
fn capped<V: Bits>(x: V, most: f64) -> V {
    x.splat(most).if_less(x, x.splat(most), x)
}

#[inline(always)]
fn is_ordinary<V: Bits>(x: V) -> bool {
    let tiny = V::Real::tiny();
    x.all_between(x.lift(tiny), x.lift(V::Real::of(0.5) / tiny))
}

/// ln(2^`exponent` · (1 + f)), for 1 + f between √½ and √2.
#[inline(always)]
fn logarithm<V: Bits>(exponent: V, f: V) -> V {
    // With s = f/(2 + f), ln(1 + f) = 2 atanh s = f − s(f − 2s²/3 − …).
    let s = f / (f + f.splat(2.0));
    let [head, rest] = split::<V>(LN_2, LN_2_REST);
    let small = s.mul_add(((s + s) * s).mul_add(ATANH.at(s * s), -f), exponent * f.splat(rest));
    exponent.mul_add(f.splat(head), f + small)
}

#[inline(always)]
pub fn ln<V: Bits>(x: V) -> V {
    if !is_ordinary(x) {
        return by_lane(x, x, |x, _| x.ln());
    }
    let [exponent, inverse] = (x * x.splat(SQRT_2)).binade();
    logarithm(exponent, x.mul_add(inverse, x.splat(-1.0)))
}

#[inline(always)]
pub fn log1p<V: Bits>(x: V) -> V {
    let one = x.splat(1.0);
    if !is_ordinary(x + one) {
        return by_lane(x, x, |x, _| x.log1p());
    }
    let [exponent, inverse] = ((x + one) * x.splat(SQRT_2)).binade();
    logarithm(exponent, x.mul_add(inverse, inverse - one))
}

#[inline(always)]
pub fn pow<V: Bits>(x: V, exponent: V) -> V {
    if is_ordinary(x) { exp(ln(x) * exponent) } else { by_lane(x, exponent, Number::pow) }
}

/// The sine, or with `is_cosine` the sine a quarter turn ahead.
#[inline(always)]
pub fn sine<V: Bits>(x: V, is_cosine: bool) -> V {
    if !x.abs().all_below(pick(x, 5e4, 1e12)) {
        return by_lane(x, x, |x, _| if is_cosine { x.cos() } else { x.sin() });
    }
    let shift = x.splat(rounder::<V>());
    let quarters = x.mul_add(x.splat(FRAC_2_PI), shift);
    let back = shift - quarters;
    let [head, rest] = split::<V>(FRAC_PI_2, FRAC_PI_2_REST[0]);
    let middle = V::Real::of(rest).to_f64();
    let last = FRAC_PI_2 - head - middle + FRAC_PI_2_REST[0] + FRAC_PI_2_REST[1];
    let r = back.fused(x.splat(middle), back.fused(x.splat(head), x));
    // The last part is far below a rounding of r, unless r is tiny. Only the sine sees it then.
    let (square, correction) = (r * r, back * x.splat(last));
    let sine = r + (-square * r).mul_add(SIN.at(square), correction);
    let cosine = (-square).mul_add(COS.at(square), x.splat(1.0));
    if is_cosine { quarters + x.splat(1.0) } else { quarters }.by_quadrant(sine, cosine)
}

#[inline(always)]
pub fn atan<V: Bits>(x: V) -> V {
    // The angle is measured from the nearest of 0, π/4 and π/2.
    let (size, zero, one) = (x.abs(), x.splat(0.0), x.splat(1.0));
    let (low, high) = (x.splat(SQRT_2 - 1.0), x.splat(SQRT_2 + 1.0));
    let rise = size.if_less(low, size, size.if_less(high, size - one, -one));
    let run = size.if_less(low, one, size.if_less(high, size + one, size));
    let quarters = size.if_less(low, zero, size.if_less(high, x.splat(0.5), one));
    let (z, [head, rest]) = (rise / run, split::<V>(FRAC_PI_2, FRAC_PI_2_REST[0]));
    let small = (-z * z * z).mul_add(ATAN.at(z * z), quarters * x.splat(rest));
    quarters.mul_add(x.splat(head), z + small).with_sign_of(x)
}

#[inline(always)]
pub fn sign<V: Bits>(x: V) -> V {
    let zero = x.splat(0.0);
    zero.if_less(x.abs(), x.splat(1.0).with_sign_of(x), x.abs())
}
