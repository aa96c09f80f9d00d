//! exp, ln, sin, cos and atan in double-double, on reduced arguments.
//!
//! A table entry takes the bulk of the argument and a short Taylor series the rest. Each inverse
//! function is one Newton step from its `f64` value.

use core::f64::consts::{FRAC_PI_2, LN_2};

use super::pair::{Pair, ROUNDOFF};
use crate::number::{Function, Number};

/// The relative error of the functions below.
pub const ACCURACY: f64 = 24.0 * ROUNDOFF * ROUNDOFF;
/// ln 2 to 159 bits.
pub const LOG_TWO: [f64; 3] = [LN_2, 2.319_046_813_846_299_6e-17, 5.707_708_438_416_212e-34];
/// π/2 to 159 bits.
pub const RIGHT_ANGLE: [f64; 3] =
    [FRAC_PI_2, 6.123_233_995_736_766e-17, -1.497_384_904_859_169_8e-33];

const INVERSE_FACTORIALS: [Pair; 16] = {
    let (mut table, mut k, mut factorial) = ([Pair::ONE; 16], 1, 1.0);
    while k < table.len() {
        factorial *= k as f64;
        table[k] = Pair::ratio(1.0, factorial);
        k += 1;
    }
    table
};

/// Σ ±x^k/k! over k = `first`, `first` + `stride`, … at x = (index − `origin`)/`density`.
///
/// With a stride of two the signs alternate.
const fn table<const N: usize>(origin: f64, density: f64, first: u32, stride: u32) -> [Pair; N] {
    let (mut table, mut index) = ([Pair::ONE; N], 0);
    while index < N {
        let x = (index as f64 - origin) / density;
        let (mut sum, mut k) = (Pair::ONE, first + 32);
        while k > first {
            let (rise, fall) = if stride == 1 { (x, k) } else { (-x * x, k * (k - 1)) };
            sum = Pair::ONE.plus(sum.times(Pair::ratio(rise, fall as f64)).0).0;
            k -= stride;
        }
        table[index] = sum.times(Pair::of(if first == 1 { x } else { x * x / 2.0 })).0;
        index += 1;
    }
    table
}

static COARSE_EXCESS: [Pair; 25] = table(12.0, 32.0, 1, 1);
static FINE_EXCESS: [Pair; 33] = table(16.0, 1024.0, 1, 1);
static SINES: [Pair; 27] = table(0.0, 32.0, 1, 2);
static VERSINES: [Pair; 27] = table(0.0, 32.0, 2, 2);

/// The nearest whole number.
#[cfg_attr(not(feature = "std"), inline(never))]
pub fn round(x: f64) -> f64 {
    let whole = 1.0 / f64::EPSILON;
    if x.abs() < whole { ((x.abs() + whole) - whole).copysign(x) } else { x }
}

/// Takes a whole number of periods out of `x`, leaving at most half of one.
///
/// Returns the count, which wraps, the remainder, and a bound on the remainder's error.
#[inline(never)]
pub fn reduce(mut x: Pair, period: [f64; 3]) -> (i64, Pair, f64) {
    let (mut count, mut error) = (0_i64, 0.0);
    // Each pass removes about fifty bits.
    for _ in 0..crate::stack::opaque(3) {
        if x.high.abs() <= 0.501 * period[0] {
            break;
        }
        let k = round(x.high * (1.0 / period[0]));
        let (head, middle) = (Pair::product(k, period[0]), Pair::product(k, period[1]));
        let (rest, lost) =
            Pair::sum(x.high - head.high, x.low).plus(Pair::sum(-head.low, -middle.high));
        let (rest, lost_too) = rest.plus(Pair::of(-middle.low - k * period[2]));
        // A count too large to convert is a multiple of four, which is all that an angle asks.
        count = count.wrapping_add(if k.abs() < 4e18 { k as i64 } else { 0 });
        (x, error) = (rest, error + lost + lost_too + k.abs() * 2e-48);
    }
    (count, x, error)
}

/// Σ xⁱ/(`first` + `stride` · i)! with `PRECISE` terms in double-double and `ROUGH` more in `f64`.
#[inline(always)]
fn series<const PRECISE: usize, const ROUGH: usize>(x: Pair, first: usize, stride: usize) -> Pair {
    let coefficient = |i: usize| INVERSE_FACTORIALS[first + stride * i];
    let tail = (PRECISE..PRECISE + ROUGH).rfold(0.0, |sum, i| (sum + coefficient(i).high) * x.high);
    let last = coefficient(PRECISE - 1).plus_roughly(Pair::of(tail));
    (0..PRECISE - 1).rfold(last, |sum, i| coefficient(i).plus_roughly(sum * x))
}

#[inline(never)]
fn entry(table: &[Pair], index: f64) -> Pair {
    table.get(index as usize).copied().unwrap_or(Pair::of(f64::NAN))
}

/// eˣ − 1 for |x| < 0.39.
pub fn expm1(x: Pair) -> Pair {
    let joined = |a: Pair, b: Pair| a.plus_roughly(b).plus_roughly(a * b);
    let (steps, coarse) = (round(x.high * 1024.0), round(x.high * 32.0));
    let bulk = joined(
        entry(&COARSE_EXCESS, coarse + 12.0),
        entry(&FINE_EXCESS, steps - 32.0 * coarse + 16.0),
    );
    let rest = Pair::sum(x.high - steps / 1024.0, x.low);
    // Two short chains finish sooner than one long one.
    let square = rest * rest;
    let (low, high) = (series::<2, 0>(rest, 2, 1), series::<2, 4>(rest, 4, 1));
    joined(bulk, rest.plus_roughly(square * low).plus_roughly(square * square * high))
}

/// eˣ as a count of doublings and a factor near one, for |x| < 2³⁰.
#[inline]
pub fn exp(x: Pair) -> (i64, Pair) {
    let k = round(x.high * (1.0 / LOG_TWO[0]));
    let (head, middle) = (Pair::product(k, LOG_TWO[0]), Pair::product(k, LOG_TWO[1]));
    let mut dust = Pair::sum(head.low, middle.high);
    dust.low += middle.low + k * LOG_TWO[2];
    let rest = Pair::sum(x.high - head.high, x.low).plus_roughly(-dust);
    (k as i64, Pair::ONE.plus_roughly(expm1(rest)))
}

/// ln(1 + x) for x from −0.3 to 0.42.
pub fn log1p(x: Pair) -> Pair {
    let guess = x.high.apply(Function::Log1p);
    let back = expm1(Pair::of(guess));
    let step = (x - back).high / (1.0 + back.high);
    Pair::ordered_sum(guess, step - 0.5 * step * step)
}

/// sin x and 1 − cos x for |x| < 0.82.
pub fn sine_and_versine(x: Pair) -> [Pair; 2] {
    let sign = 1.0_f64.copysign(x.high);
    let steps = round(x.high.abs() * 32.0);
    let rest = Pair::sum(x.high.abs() - steps / 32.0, x.low * sign);
    let square = rest * rest;
    let sine = rest * series::<4, 3>(-square, 1, 2);
    let versine = square * series::<4, 3>(-square, 2, 2);
    let (bulk_sine, bulk_versine) = (entry(&SINES, steps), entry(&VERSINES, steps));
    let bulk_cosine = Pair::ONE.plus_roughly(-bulk_versine);
    [
        bulk_sine
            .plus_roughly((bulk_cosine * sine).plus_roughly(-bulk_sine * versine))
            .scaled(sign),
        bulk_versine.plus_roughly((bulk_sine * sine).plus_roughly(bulk_cosine * versine)),
    ]
}

/// atan x for |x| ≤ 1.
pub fn atan(x: Pair) -> Pair {
    let guess = x.high.apply(Function::Atan);
    let [sine, versine] = sine_and_versine(Pair::of(guess));
    let step = ((x - sine) - x * versine).high / (1.0 - versine.high + x.high * sine.high);
    Pair::ordered_sum(guess, step)
}
