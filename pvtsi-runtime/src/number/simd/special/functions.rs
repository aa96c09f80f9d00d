//! The error functions, Γ, and the rarer elementary functions.

use core::f64::consts::{FRAC_2_SQRT_PI, FRAC_PI_2, PI};

use super::coefficients::{ERF, ERFCX, GAMMA};
use super::{Bits, Doubles, by_region, is_between, larger, largest_lane, polynomial, smaller};
use crate::number::{Ball, Function, LANES, Number, Vector, allowance};

type Lanes = Ball<Doubles>;

/// Squares and quotients of numbers up to this size, and down to its inverse, are normal.
const MODERATE: f64 = 1e150;
/// From here on exp(−x²) is zero, and up to the second exp(x²) is finite.
const BELL_ENDS: [f64; 2] = [28.0, 26.0];
/// Γ takes a product of up to this many factors.
const MOST_FACTORS: f64 = 40.0;

#[inline(always)]
fn result(function: Function, value: Doubles, inherited: Doubles) -> Option<Lanes> {
    Some(Ball::after(value, inherited, allowance::function(function, LANES)))
}

/// exp(`sign` · x²), with the rounding of the square made up for.
#[inline(always)]
fn bell(x: Doubles, sign: f64) -> Doubles {
    let (x, sign) = (smaller(x, x.splat(BELL_ENDS[0])), x.splat(sign));
    let (square, value) = (x * x, (x * x * sign).exp());
    (x.fused(x, -square) * sign).mul_add(value, value)
}

/// erfcx x for x ≥ 0.
#[inline(always)]
fn scaled_erfc(x: Doubles) -> Doubles {
    let (one, rise) = (x.splat(1.0), (x + x) / (x + x.splat(4.0)));
    rise.mul_add(polynomial(ERFCX, rise - one), one) / (x + x + one)
}

#[inline(always)]
pub fn error_function(Ball { value: x, error }: Lanes, function: Function) -> Option<Lanes> {
    let (size, zero, one, two) = (x.abs(), x.splat(0.0), x.splat(1.0), x.splat(2.0));
    let least = if function == Function::Erfcx { -BELL_ENDS[1] } else { -MODERATE };
    is_between(x, least, MODERATE).then_some(())?;
    let (value, slope) = if function == Function::Erfcx {
        let mut value = scaled_erfc(size);
        if !zero.all_below(x) {
            value = x.if_less(zero, two * bell(size, 1.0) - value, value);
        }
        (value, value * x.if_less(zero, x.splat(1.2) - x - x, one / larger(x, x.splat(0.88))))
    } else if function == Function::Erfc {
        let bell = bell(size, -1.0);
        let rest = scaled_erfc(size) * bell;
        (x.if_less(zero, two - rest, rest), bell * x.splat(FRAC_2_SQRT_PI))
    } else {
        let bell = bell(size, -1.0);
        let [value] = by_region!(
            size,
            1.0,
            [size * polynomial(ERF, x * x)],
            [one - scaled_erfc(size) * bell]
        );
        (value.with_sign_of(x), bell * x.splat(FRAC_2_SQRT_PI))
    };
    result(function, value, slope * error)
}

/// Γ(1 + r) for the r that is left by rounding x, times or over the exact factors between the two.
#[inline(always)]
pub fn gamma(Ball { value: x, error }: Lanes) -> Option<Lanes> {
    let (one, half, rounder) = (x.splat(1.0), x.splat(0.5), x.splat(1.5 / f64::EPSILON));
    let whole = (x + rounder) - rounder;
    let (rest, is_rising) = (x - whole, half.all_below(whole));
    let room = whole.if_less(half, rest.abs(), x);
    is_between(room, 1.0 / MODERATE, MOST_FACTORS).then_some(())?;
    is_between(x, -MOST_FACTORS, MOST_FACTORS).then_some(())?;
    let (mut above, mut below) = (one, rest.mul_add(polynomial(GAMMA, rest), one));
    let mut step = x.splat(0.0);
    for _ in 0..=largest_lane(whole.abs()) as usize {
        if !is_rising {
            below = below * (-step).if_less(whole, one, rest - step);
        }
        step = step + one;
        above = above * step.if_less(whole, rest + step, one);
    }
    let (value, digamma) = (above / below, one / room + (x.abs() + x.splat(2.0)).ln());
    result(Function::Gamma, value, value.abs() * digamma * error)
}

#[inline(always)]
pub fn asinh(Ball { value: x, error }: Lanes) -> Option<Lanes> {
    is_between(x, -MODERATE, MODERATE).then_some(())?;
    let (one, size) = (x.splat(1.0), x.abs());
    let root = x.mul_add(x, one).sqrt();
    let value = size.mul_add(size / (one + root), size).log1p();
    result(Function::Asinh, value.with_sign_of(x), error / root)
}

/// A power, and then one step of Newton's method.
#[inline(always)]
pub fn cbrt(Ball { value: x, error }: Lanes) -> Option<Lanes> {
    let (size, third) = (x.abs(), x.splat(1.0 / 3.0));
    (is_between(size, 1.0 / MODERATE, MODERATE) && error.all_below(size)).then_some(())?;
    let (guess, inverse) = ((size.ln() * third).exp(), third / size);
    let value = ((-guess * guess).fused(guess, size) * inverse).mul_add(guess, guess);
    result(Function::Cbrt, value.with_sign_of(x), value * inverse * error)
}

#[inline(always)]
pub fn atan2(y: Lanes, x: Lanes) -> Option<Lanes> {
    let (rise, run, zero) = (y.value.abs(), x.value.abs(), x.value.splat(0.0));
    is_between(rise + run, 1.0 / MODERATE, MODERATE).then_some(())?;
    let size = larger(rise, run);
    let acute = (smaller(rise, run) / size).atan();
    let angle = run.if_less(rise, zero.splat(FRAC_PI_2) - acute, acute);
    let angle = x.value.if_less(zero, zero.splat(PI) - angle, angle);
    let turn = rise.mul_add(x.error, run * y.error) / (size * size);
    Some(Ball::after(y.value.if_less(zero, -angle, angle), turn, allowance::ANGLE_ON_LANES))
}
