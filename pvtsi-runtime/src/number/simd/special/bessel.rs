//! Bessel functions: polynomials for orders 0 and 1, and recurrences in their stable direction for the rest.

use core::f64::consts::FRAC_2_PI;

use super::coefficients::{FAR_I, FAR_K, HANKEL_P, HANKEL_Q, NEAR_I, NEAR_J, NEAR_K, NEAR_Y};
use super::{Bits, Doubles, by_region, is_between, larger, largest_lane, polynomial, smaller};
use crate::number::{Ball, Family, Number, Real, Vector, allowance};

type Lanes = Ball<Doubles>;

/// Higher orders are left to the scalar functions.
const HIGHEST_ORDER: u32 = 100;
/// Where the polynomials for J and Y, for I and for K change.
const CYLINDER_BORDER: f64 = 5.0;
const FIRST_KIND_BORDER: f64 = 8.0;
const SECOND_KIND_BORDER: f64 = 1.0;
/// The usual arguments, whose squares are normal.
const USUAL: [f64; 2] = [1e-150, 1e150];
/// Up to here, eᶻ is a normal number with room to spare.
const LARGEST_EXPONENT: f64 = 690.0;

/// Orders 0 and 1.
#[inline(always)]
fn both(terms: [&[f64]; 2], x: Doubles) -> [Doubles; 2] {
    [polynomial(terms[0], x), polynomial(terms[1], x)]
}

/// Orders n − 1 and n from orders 0 and 1, for n ≥ 1, by Cₖ₊₁ = 2k Cₖ/z + `sign` Cₖ₋₁.
#[inline(always)]
fn upwards([mut below, mut current]: [Doubles; 2], z: Doubles, n: u32, sign: f64) -> [Doubles; 2] {
    for k in 1..n {
        (below, current) =
            (current, current.mul_add(z.splat(2.0 * f64::from(k)) / z, below * z.splat(sign)));
    }
    [below, current]
}

/// A common multiple of orders 0, 1, n − 1 and n of I, or of J for a `sign` of −1.
///
/// This is Miller's recurrence from the order `start`, on Cₖ k!/(z/2)ᵏ, which stays in range for small z.
#[inline(always)]
fn downwards(z: Doubles, n: u32, start: u32, sign: f64) -> [Doubles; 4] {
    let half = z * z.splat(0.5);
    let (square, mut above, mut current) =
        (half * half * z.splat(sign), z.splat(1.0), z.splat(1.0));
    let (mut last, mut power) = ([z; 2], z.splat(1.0));
    for k in (1..=start).rev() {
        let factor = square * z.splat(1.0 / f64::from(k * (k + 1)));
        (above, current) = (current, factor.mul_add(above, current));
        if k == n {
            last = [current, above * half * z.splat(1.0 / f64::from(k))];
        } else if k < n {
            power = power * (half * z.splat(1.0 / f64::from(k)));
        }
    }
    [current, above * half, last[0] * power, last[1] * power]
}

/// J₀ and J₁, or Y₀ and Y₁, up to the border.
#[inline(always)]
fn near_cylinder(z: Doubles, is_j: bool) -> [Doubles; 2] {
    let z = smaller(z, z.splat(CYLINDER_BORDER));
    let y = (z * z).mul_add(z.splat(2.0), z.splat(-25.0)) / z.splat(25.0);
    let [j0, j1] = both(NEAR_J, y);
    if is_j {
        return [j0, j1 * z];
    }
    let ([rest0, rest1], log) = (both(NEAR_Y, y), z.ln() * z.splat(FRAC_2_PI));
    [log.mul_add(j0, rest0), log.mul_add(j1, rest1).mul_add(z, z.splat(-FRAC_2_PI) / z)]
}

/// Orders 0 and 1 of J, Y or one of their amplitudes, from the border on.
#[inline(always)]
fn far_cylinder(z: Doubles, family: Family) -> [Doubles; 2] {
    let (zero, one) = (z.splat(0.0), z.splat(1.0));
    let inverse = one / larger(z, z.splat(CYLINDER_BORDER));
    let y = (inverse * inverse).mul_add(z.splat(50.0), -one);
    let ([p0, p1], [q0, q1]) = (both(HANKEL_P, y), both(HANKEL_Q, y));
    let [a, b] = match family {
        Family::BesselP => [one, zero],
        Family::BesselQ => [zero, one],
        _ => {
            let (cos, sin) = (z.cos(), z.sin());
            if family == Family::BesselJ { [cos, sin] } else { [sin, -cos] }
        }
    };
    let (sum, difference, root) = (a + b, a - b, inverse.sqrt());
    [
        p0.mul_add(sum, q0 * inverse * difference) * root,
        (q1 * inverse).mul_add(sum, -p1 * difference) * root,
    ]
}

/// A member from the one at |z| and |order|, given its slope and the size that its rounding is relative to.
#[inline(always)]
fn result(
    z: Lanes,
    family: Family,
    order: i32,
    [value, slope, size]: [Doubles; 3],
) -> Option<Lanes> {
    let own = size * size.splat(f64::roundoff() * allowance::member(family, order, 0));
    let error = slope.mul_add(z.error, own);
    let value =
        if order % 2 == 0 { value } else { z.value.if_less(size.splat(0.0), -value, value) };
    is_between(error, -1.0, f64::INFINITY).then_some(Ball { value, error })
}

#[inline(always)]
pub fn cylinder(argument: Lanes, family: Family, order: i32) -> Option<Lanes> {
    let (is_j, n) = (family == Family::BesselJ, order.unsigned_abs());
    let (z, degree) = (if is_j { argument.value.abs() } else { argument.value }, f64::from(n));
    let is_amplitude = matches!(family, Family::BesselP | Family::BesselQ);
    let least = if is_amplitude { CYLINDER_BORDER + 2.0 * degree } else { USUAL[0] };
    (n <= HIGHEST_ORDER && is_between(z, least, USUAL[1])).then_some(())?;
    let first: [_; 2] =
        by_region!(z, CYLINDER_BORDER, near_cylinder(z, is_j), far_cylinder(z, family));
    let [below, value] = match n {
        0 => [-first[1], first[0]],
        2.. if is_j => by_region!(
            z,
            degree,
            {
                let z = smaller(z, z.splat(degree));
                let start = n + 12 + (4.0 * degree.sqrt()) as u32;
                let [j0, j1, below, value] = downwards(z, n, start, -1.0);
                let scale = first[0].mul_add(j0, first[1] * j1) / j0.mul_add(j0, j1 * j1);
                [below * scale, value * scale]
            },
            upwards(first, z, n, -1.0),
        ),
        _ => upwards(first, z, n, -1.0),
    };
    let (slope, size) = if is_amplitude {
        let size = z.splat(1.25) / z.sqrt();
        (size * z.splat(1.0 + 1.5 * degree) / z, size)
    } else {
        // Near a zero the error is relative to the envelope, which the slope measures.
        let slope = (below - value * z.splat(degree) / z).abs();
        (slope, slope.mul_add(smaller(z, z.splat(1.0)), value.abs()))
    };
    let value = if order < 0 && n % 2 == 1 { -value } else { value };
    result(argument, family, order, [value, slope, size])
}

/// I, scaled or not.
#[inline(always)]
pub fn first_kind(argument: Lanes, family: Family, order: i32) -> Option<Lanes> {
    let (z, n, is_scaled) = (argument.value.abs(), order.unsigned_abs(), family != Family::BesselI);
    let (one, most) = (z.splat(1.0), if is_scaled && n < 2 { USUAL[1] } else { LARGEST_EXPONENT });
    (n <= HIGHEST_ORDER && is_between(z, if n == 0 { -1.0 } else { USUAL[0] }, most))
        .then_some(())?;
    let (border, index) = (z.splat(FIRST_KIND_BORDER), usize::from(n == 1));
    let [mut value] = by_region!(
        z,
        FIRST_KIND_BORDER,
        {
            let z = smaller(z, border);
            let value = polynomial(NEAR_I[index], z * z) * if n == 1 { z } else { one };
            [if is_scaled { value * (-z).exp() } else { value }]
        },
        {
            let z = larger(z, border);
            let value = polynomial(FAR_I[index], (border + border) / z - one) / z.sqrt();
            [if is_scaled { value } else { value * z.exp() }]
        },
    );
    if n >= 2 {
        // The error of the start fades by exp((n² − start²)/z), or faster.
        let start = (f64::from(n * n) + 40.0 * largest_lane(z)).sqrt() as u32 + 8;
        let [lowest, .., wanted] = downwards(z, n, start, 1.0);
        // A ratio that underflows could still have mattered.
        is_between(wanted / lowest, f64::tiny(), f64::INFINITY).then_some(())?;
        value = value * (wanted / lowest);
    }
    // Iₙ′/Iₙ is n/z + Iₙ₊₁/Iₙ, and that ratio is between 1 − (n + 1)/z and 1.
    let share = if n == 0 { z.splat(0.0) } else { z.splat(n.into()) / z };
    let slope = share + if is_scaled { one / larger(z, one) } else { smaller(z, one) };
    result(argument, family, order, [value, slope * value, value])
}

/// K, scaled or not.
#[inline(always)]
pub fn second_kind(argument: Lanes, family: Family, order: i32) -> Option<Lanes> {
    let (z, n, is_scaled) = (argument.value, order.unsigned_abs(), family != Family::BesselK);
    let (one, most) = (z.splat(1.0), if is_scaled { USUAL[1] } else { LARGEST_EXPONENT });
    (n <= HIGHEST_ORDER && is_between(z, USUAL[0], most)).then_some(())?;
    let inverse = one / z;
    let first: [_; 2] = by_region!(
        z,
        SECOND_KIND_BORDER,
        {
            let z = smaller(z, one);
            let ([i0, i1], [rest0, rest1]) = (both(NEAR_I, z * z), both(NEAR_K, z * z));
            let (log, scale) = (z.ln(), if is_scaled { z.exp() } else { one });
            [(-log).mul_add(i0, rest0) * scale, log.mul_add(i1, rest1).mul_add(z, inverse) * scale]
        },
        {
            let root = smaller(inverse, one).sqrt();
            let [k0, k1] = both(FAR_K, root + root - one);
            let scale = if is_scaled { root } else { root * (-z).exp() };
            [k0 * scale, k1 * scale]
        },
    );
    let [below, value] = if n == 0 { [first[1], first[0]] } else { upwards(first, z, n, 1.0) };
    let share = value * inverse * z.splat(f64::from(n) + if is_scaled { 0.5 } else { 0.0 });
    result(argument, family, order, [value, if is_scaled { share } else { share + below }, value])
}
