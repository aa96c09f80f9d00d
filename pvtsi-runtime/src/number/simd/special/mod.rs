//! Special functions on vector lanes.
//!
//! Each is a routine of its own in `f64`, which kernels of either precision call, so that none compiles
//! it again. It takes the error of its argument, and gives that of its result. It declines a vector with
//! any lane outside its usual range, which the scalar function then gets.

mod bessel;
mod coefficients;
mod elliptic;
mod functions;

use super::bits::Bits;
use super::{Doubles, Element, detect};
use crate::number::{Ball, Family, Function, LANES, Number, Real, Scalar, Vector};
use fearless_simd::Simd;

/// Lanes on their way to or from a routine.
type Row = Ball<[f64; LANES]>;

/// Runs `work` on rows, if the processor has lanes, and leaves its result in the first.
#[inline(always)]
fn vectorized<const K: usize>(
    rows: &mut [Row; K],
    work: impl FnOnce([Ball<Doubles>; K]) -> Option<Ball<Doubles>>,
) -> Option<()> {
    let token = detect()?;
    token.vectorize(
        #[inline(always)]
        || {
            let zero = f64::zeros(token);
            let mut balls = [Ball { value: zero, error: zero }; K];
            for (ball, row) in balls.iter_mut().zip(&*rows) {
                *ball = Ball { value: zero.load(&row.value), error: zero.load(&row.error) };
            }
            let Ball { value, error } = work(balls)?;
            value.store(&mut rows[0].value);
            error.store(&mut rows[0].error);
            Some(())
        },
    )
}

/// Passes vectors of any width through a routine.
#[inline(always)]
fn through<V: Vector, const K: usize>(
    arguments: [Ball<V>; K],
    routine: impl FnOnce(&mut [Row; K]) -> Option<()>,
) -> Option<Ball<V>> {
    if V::Real::BITS > f64::MANTISSA_DIGITS {
        return None;
    }
    let mut rows = [Ball { value: [0.0; LANES], error: [0.0; LANES] }; K];
    for (row, Ball { value, error }) in rows.iter_mut().zip(arguments) {
        for i in 0..LANES {
            (row.value[i], row.error[i]) = (value.lane(i).to_f64(), error.lane(i).to_f64());
        }
    }
    routine(&mut rows)?;
    let (like, Ball { value, error }) = (arguments[0].value, &rows[0]);
    let (value, error) =
        (like.generate(|i| Real::of(value[i])), like.generate(|i| Real::of(error[i])));
    let narrowing = f64::from(u8::from(V::Real::BITS < f64::MANTISSA_DIGITS));
    Some(Ball::after(value, error + like.lift(V::Real::tiny()), narrowing))
}

/// A routine that is compiled once.
macro_rules! routine {
    (|$($ball:ident),*; $($name:ident: $type:ty),*| $work:expr) => {{
        #[inline(never)]
        fn routine(rows: &mut [Row; [$(stringify!($ball)),*].len()], $($name: $type),*) -> Option<()> {
            vectorized(rows, #[inline(always)] |[$($ball),*]| $work)
        }
        through([$($ball),*], |rows| routine(rows, $($name),*))
    }};
}

/// A function that vectors have no method for.
#[inline(always)]
pub fn function<V: Vector>(x: Ball<V>, function: Function) -> Option<Ball<V>> {
    match function {
        Function::Cbrt => routine!(|x;| functions::cbrt(x)),
        Function::Asinh => routine!(|x;| functions::asinh(x)),
        Function::Gamma => routine!(|x;| functions::gamma(x)),
        Function::Erf | Function::Erfc | Function::Erfcx => {
            routine!(|x; function: Function| functions::error_function(x, function))
        }
        _ => None,
    }
}

/// The angle of the point (`x`, `y`).
#[inline(always)]
pub fn atan2<V: Vector>(y: Ball<V>, x: Ball<V>) -> Option<Ball<V>> {
    routine!(|y, x;| functions::atan2(y, x))
}

/// A family's member, or its first derivative.
#[inline(always)]
pub fn member<V: Vector>(
    z: Ball<V>,
    family: Family,
    order: i32,
    derivative: u32,
) -> Option<Ball<V>> {
    use Family::*;
    match (derivative, family) {
        (0, _) => plain_member(z, family, order),
        (1, EllipK1 | EllipE1) => routine!(|z; family: Family| elliptic::slope(z, family)),
        (1, BesselJ | BesselY | BesselI | BesselK) if order >= 0 => {
            let above = plain_member(z, family, order + 1)?;
            let above = if family == BesselI { above } else { -above };
            if order == 0 {
                return Some(above);
            }
            let below = plain_member(z, family, order - 1)?;
            let below = if family == BesselK { -below } else { below };
            Some((below + above) * z.lift(Ball::exact(0.5)))
        }
        _ => None,
    }
}

#[inline(always)]
fn plain_member<V: Vector>(z: Ball<V>, family: Family, order: i32) -> Option<Ball<V>> {
    use Family::*;
    match family {
        BesselJ | BesselY | BesselP | BesselQ => {
            routine!(|z; family: Family, order: i32| bessel::cylinder(z, family, order))
        }
        BesselI | ScaledBesselI => {
            routine!(|z; family: Family, order: i32| bessel::first_kind(z, family, order))
        }
        BesselK | ScaledBesselK => {
            routine!(|z; family: Family, order: i32| bessel::second_kind(z, family, order))
        }
        EllipK1 | EllipE1 => routine!(|z; family: Family| elliptic::integral(z, family)),
        ChebyshevT | ChebyshevU | Legendre | Digamma => None,
    }
}

/// A polynomial by Horner's rule, with the even and the odd powers side by side.
#[inline(always)]
fn polynomial(terms: &[f64], x: Doubles) -> Doubles {
    let (square, (pairs, rest)) = (x * x, terms.as_chunks::<2>());
    let (mut even, mut odd) = (x.splat(rest.first().copied().unwrap_or(0.0)), x.splat(0.0));
    for pair in pairs.iter().rev() {
        even = even.mul_add(square, x.splat(pair[0]));
        odd = odd.mul_add(square, x.splat(pair[1]));
    }
    odd.mul_add(x, even)
}

/// `near` where x is below the `border`, and `far` elsewhere. Each runs only if some lane needs it.
macro_rules! by_region {
    ($x:expr, $border:expr, $near:expr, $far:expr $(,)?) => {{
        let (x, border) = ($x, $x.splat($border));
        let [is_near, is_far] = [x.all_below(border), border.all_below(x)];
        let mut values = if is_far { [x; _] } else { $near };
        if !is_near {
            for (value, far) in values.iter_mut().zip($far) {
                *value = x.if_less(border, *value, far);
            }
        }
        values
    }};
}

use by_region;

/// Whether every lane is strictly between two numbers.
#[inline(always)]
fn is_between(x: Doubles, low: f64, high: f64) -> bool {
    x.all_between(x.splat(low), x.splat(high))
}

#[inline(always)]
fn smaller(a: Doubles, b: Doubles) -> Doubles {
    a.if_less(b, a, b)
}

#[inline(always)]
fn larger(a: Doubles, b: Doubles) -> Doubles {
    a.if_less(b, b, a)
}

#[inline(always)]
fn largest_lane(x: Doubles) -> f64 {
    let mut lanes = [0.0; LANES];
    x.store(&mut lanes);
    lanes.into_iter().fold(0.0, Real::max)
}
