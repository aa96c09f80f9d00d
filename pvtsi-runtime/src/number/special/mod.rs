//! Special functions with their derivatives, at any precision.

pub(super) mod bessel;
pub(super) mod elliptic;
mod ordered;

use core::ops::{Add, Div, Mul, Neg};

use super::{Ball, Extended, Family, Function, Real, Scalar, Vector, Wide, on_vectors};
use crate::stack::is_software;
pub(super) use ordered::{Ordered, Sum};

/// The largest order that a run-time value may ask for. It bounds the work of one evaluation.
pub const MAX_ORDER: i32 = 10_000;

/// `order` as an integer, if it is one and is within [`MAX_ORDER`].
#[inline(always)]
pub fn whole_order<R: Real>(order: R) -> Option<i32> {
    let whole = order.to_f64() as i32;
    (R::of(whole.into()) == order && whole.unsigned_abs() <= MAX_ORDER as u32).then_some(whole)
}

/// A derivative of a family's member, or NaN for a bad order.
#[inline(always)]
pub fn evaluate<V: Vector>(z: V, family: Family, order: V, derivative: u32) -> V {
    match whole_order(order.lane(0)) {
        None => z.splat(f64::NAN),
        Some(order) if family.is_polynomial() => polynomial(z, family, order, derivative)[0],
        Some(order) => {
            if V::LANES > 1
                && derivative == 0
                && let Some(result) =
                    on_vectors::member(Ball { value: z, error: z.splat(0.0) }, family, order, 0)
            {
                return result.value;
            }
            let member = routine(family);
            z.generate(|i| member(z.lane(i), order, derivative).value)
        }
    }
}

/// A derivative of an orthogonal polynomial, and the term before it in the recurrence.
///
/// Each derivative is a multiple of a Gegenbauer polynomial C^λ, so one recurrence serves all.
/// Negative degrees follow T₋ₖ = Tₖ, U₋ₖ = −Uₖ₋₂ and P₋ₖ = Pₖ₋₁.
#[inline(always)]
pub(super) fn recurrence<
    N: Copy + Add<Output = N> + Mul<Output = N> + Div<Output = N> + Neg<Output = N>,
>(
    z: N,
    family: Family,
    degree: i32,
    derivative: u32,
    of: impl Fn(i32) -> N,
    mul_add: impl Fn(N, N, N) -> N,
) -> [N; 2] {
    let (degree, sign) = match family {
        _ if degree >= 0 => (degree, 1),
        Family::ChebyshevU => (-degree - 2, -1),
        Family::Legendre => (-degree - 1, 1),
        _ => (-degree, 1),
    };
    let j = derivative as i32;
    if j > degree {
        return [of(0); 2];
    }
    // `index` is 2λ before differentiating: 0 for T, 1 for P and 2 for U.
    let index = match family {
        Family::ChebyshevT => 0,
        Family::Legendre => 1,
        _ => 2,
    };
    let mut scale = of(sign);
    for i in 0..j {
        scale = scale * of(if index + i == 0 { degree } else { index + 2 * i });
    }
    let twice_lambda = index + 2 * j;
    let mut current = scale;
    let mut previous = if twice_lambda == 0 { z } else { of(0) };
    for n in 0..degree - j {
        let next = if twice_lambda == 0 || twice_lambda == 2 {
            mul_add(z + z, current, -previous)
        } else {
            let rising = z * of(2 * n + twice_lambda);
            let falling = previous * of(n + twice_lambda - 1);
            mul_add(rising, current, -falling) / of(n + 1)
        };
        (previous, current) = (current, next);
    }
    [current, previous]
}

/// `recurrence` on plain floats.
#[inline(always)]
pub fn polynomial<V: Vector>(z: V, family: Family, degree: i32, derivative: u32) -> [V; 2] {
    #[inline(never)]
    fn called<V: Vector>(a: V, b: V, c: V) -> V {
        a.mul_add(b, c)
    }
    #[inline(never)]
    fn whole<R: Real>(n: i32) -> R {
        R::whole(n)
    }
    if const { is_software::<V>() } {
        recurrence(z, family, degree, derivative, |n| z.lift(whole(n)), called)
    } else {
        recurrence(
            z,
            family,
            degree,
            derivative,
            #[inline(always)]
            |n| z.lift(V::Real::whole(n)),
            V::mul_add,
        )
    }
}

/// A derivative of a member of a family other than the polynomials.
#[inline(always)]
pub(super) fn transcendental<R: Real>(z: R, family: Family, order: i32, derivative: u32) -> Sum<R> {
    match family {
        Family::BesselJ => cylinder(z, R::bessel_j, order, derivative),
        Family::BesselY => cylinder(z, R::bessel_y, order, derivative),
        Family::BesselP | Family::BesselQ if derivative > 0 => Sum::of(R::nan()),
        Family::BesselP | Family::BesselQ => {
            let [p, q] = bessel::amplitudes(z, order, || [z.bessel_j(order), z.bessel_y(order)]);
            Sum { value: if family == Family::BesselP { p } else { q }, size: p.abs() + q.abs() }
        }
        Family::EllipK1 | Family::EllipE1 => elliptic::integral(z, family, derivative),
        Family::Digamma => polygamma(z, derivative),
        _ => modified(z, family, order, derivative),
    }
}

/// [`transcendental`] for one family, which links no other if that is a constant.
#[inline(always)]
pub(super) fn routine<R: Real>(family: Family) -> fn(R, i32, u32) -> Sum<R> {
    macro_rules! each {
        ($($name:ident)*) => {
            match family {
                $(Family::$name => |z, order, derivative| transcendental(z, Family::$name, order, derivative),)*
                Family::ChebyshevT | Family::ChebyshevU | Family::Legendre => |_, _, _| Sum::of(R::nan()),
            }
        };
    }
    each!(BesselJ BesselY BesselI BesselK ScaledBesselI ScaledBesselK BesselP BesselQ EllipK1 EllipE1 Digamma)
}

/// Where e^|z| leaves the range, I and K of a high order may still be inside it.
fn modified<R: Real>(z: R, family: Family, order: i32, derivative: u32) -> Sum<R> {
    // Even for one number, the polynomials of the lanes are far faster than the series.
    if derivative == 0
        && let Some(result) = on_vectors::member(Ball::given(z), family, order, 0)
    {
        return Sum::of(result.value);
    }
    let is_scaled = matches!(family, Family::ScaledBesselI | Family::ScaledBesselK);
    let is_low = bessel::is_far(z.abs(), order.abs() + derivative as i32, 0);
    let is_in_range =
        || R::BITS > f64::MANTISSA_DIGITS || (-z.abs()).exp() * R::epsilon() > R::tiny();
    if is_scaled || is_low || is_in_range() {
        return bessel::modified(z, family, order, derivative);
    }
    let wide = Wide::<f64>::exact(z.to_f64()).modified(family, order, derivative);
    Sum::of(R::of(wide.narrowed().value))
}

#[inline(never)]
fn cylinder<R: Real>(z: R, member: fn(R, i32) -> R, order: i32, derivative: u32) -> Sum<R> {
    bessel::differentiated(order, derivative, [1, -1], |order| member(z, order))
}

/// The n-th derivative of Γ′/Γ: stepped up until Stirling's series converges to full precision.
///
/// NaN below −10,000, where Γ itself has long underflowed.
#[inline(never)]
fn polygamma<R: Real>(start: R, n: u32) -> Sum<R> {
    if start < R::of(-1e4) {
        return Sum::of(R::nan());
    }
    let factorial = (1..=n).fold(R::one(), |product, k| product.times(k.into()));
    let steps = (R::count((R::BITS / 2 + n) as usize) - start).to_f64() as usize;
    let z = start + R::count(steps);
    let turn = R::half_turn().times(2.0);
    let last = factorial / z.powi(n + 1);
    let (mut term, mut series) =
        (last.times(2.0 * f64::from(n + 1)) / (turn * turn * z), R::zero());
    for k in 1..=R::BITS / 3 {
        series = series + term * R::even_zeta(k as usize);
        term = -term * R::count(((2 * k + n) * (2 * k + n + 1)) as usize) / (turn * z).powi(2);
    }
    let lead =
        if n == 0 { -z.ln() } else { (R::one() / z).powi(n) * factorial / R::count(n as usize) };
    let (mut sum, mut lost) = (Sum::of(lead), series + last.times(0.5));
    // The steps may be thousands, so what each addition rounds away is kept.
    for k in 0..steps {
        let (before, term) = (sum.value, factorial / (start + R::count(k)).powi(n + 1));
        sum = sum.plus(term);
        let taken = sum.value - before;
        lost = lost + (before - (sum.value - taken)) + (term - taken);
    }
    if sum.value.is_finite() {
        sum = sum.plus(lost);
    }
    if n.is_multiple_of(2) { Sum { value: -sum.value, ..sum } } else { sum }
}

/// exp(x²) erfc x by its asymptotic series, or `None` where that cannot reach full precision.
pub(super) fn far_erfcx<S: Ordered>(x: S) -> Option<S> {
    (x > S::whole(0) && x * x > S::whole(S::PRECISION as i32 * 3 / 4 + 2)).then(|| {
        let ratio = S::exact(-0.5) / x / x;
        let (mut term, mut tail, mut odd) = (S::whole(1), S::whole(0), 1);
        while term.abs() > S::negligible() {
            term = term * ratio * S::whole(odd);
            (tail, odd) = (tail + term, odd + 2);
        }
        (tail + S::whole(1)) / S::pi().sqrt() / x
    })
}

/// exp(x²) erfc x.
#[inline(never)]
pub(super) fn erfcx<R: Real>(x: R) -> R {
    far_erfcx(x).unwrap_or_else(|| {
        // A head of few bits has an exact square, whose rounding the exponential would magnify.
        let head = (x.abs().times(64.0).floor().times(1.0 / 64.0)).min(R::of(1e15));
        let rest = (x.abs() - head) * (x.abs() + head);
        x.apply(Function::Erfc) * rest.exp() * (head * head).exp()
    })
}

/// Σ (2q)ₖ/(q + 1)ₖ yᵏ for y ≤ ½: the incomplete beta function B(y; q, q) over (y(1 − y))^q / q.
pub fn beta_series<R: Real>([q, y]: [R; 2]) -> R {
    let (mut sum, mut term) = (R::one(), R::one());
    let (mut above, mut below) = (q + q, q + R::one());
    while term > sum * R::roundoff() && y < R::of(0.51) {
        term = term * y * above / below;
        sum = sum + term;
        (above, below) = (above + R::one(), below + R::one());
    }
    if y < R::of(0.51) { sum } else { R::nan() }
}

/// ∫₀^step w(y + s)/w(y) ds for w(y) = (y(1 − y))^(q − 1), by the Taylor series of w.
///
/// NaN when the step exceeds half of y(1 − y), where the series is slow.
pub fn beta_step<R: Real>([q, y, step]: [R; 3]) -> R {
    let ratio = step / (y * (R::one() - y));
    if ratio.abs() > R::of(0.5) {
        return R::nan();
    }
    let slope = R::one() - y - y;
    let (mut previous, mut current, mut sum) = (R::zero(), R::one(), R::one());
    let mut k = R::zero();
    while previous.abs() + current.abs() > R::roundoff() {
        let rising = (q - R::one() - k) * slope * current;
        let falling = (q + q - R::one() - k) * step * previous;
        k = k + R::one();
        (previous, current) = (current, (rising - falling) * ratio / k);
        sum = sum + current / (k + R::one());
    }
    sum * step
}
