//! Special functions with their derivatives, at any precision.

use super::{Family, Real, Vector};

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
        Some(order) => z.generate(|i| transcendental(z.lane(i), family, order, derivative)),
    }
}

/// A derivative of an orthogonal polynomial, and the term before it in the recurrence.
///
/// Each derivative is a multiple of a Gegenbauer polynomial C^λ, so one recurrence serves all.
/// Negative degrees follow T₋ₖ = Tₖ, U₋ₖ = −Uₖ₋₂ and P₋ₖ = Pₖ₋₁.
#[inline(always)]
pub fn polynomial<V: Vector>(z: V, family: Family, degree: i32, derivative: u32) -> [V; 2] {
    let (degree, sign) = match family {
        _ if degree >= 0 => (degree, 1.0),
        Family::ChebyshevU => (-degree - 2, -1.0),
        Family::Legendre => (-degree - 1, 1.0),
        _ => (-degree, 1.0),
    };
    let j = derivative as i32;
    if j > degree {
        return [z.splat(0.0); 2];
    }
    let of = |value: i32| V::Real::of(value.into());
    // `index` is 2λ before differentiating: 0 for T, 1 for P and 2 for U.
    let index = match family {
        Family::ChebyshevT => 0,
        Family::Legendre => 1,
        _ => 2,
    };
    let mut scale = V::Real::of(sign);
    for i in 0..j {
        scale = scale * of(if index + i == 0 { degree } else { index + 2 * i });
    }
    let twice_lambda = index + 2 * j;
    let mut current = z.lift(scale);
    let mut previous = if twice_lambda == 0 { z } else { z.splat(0.0) };
    for n in 0..degree - j {
        let next = if twice_lambda == 0 || twice_lambda == 2 {
            (z + z).mul_add(current, -previous)
        } else {
            let rising = z * z.lift(of(2 * n + twice_lambda));
            let falling = previous * z.lift(of(n + twice_lambda - 1));
            rising.mul_add(current, -falling) / z.lift(of(n + 1))
        };
        (previous, current) = (current, next);
    }
    [current, previous]
}

/// A derivative of a Bessel function or of the digamma function.
#[inline(never)]
pub fn transcendental<R: Real>(z: R, family: Family, order: i32, derivative: u32) -> R {
    let bessel = match family {
        Family::BesselJ => R::bessel_j,
        Family::BesselY => R::bessel_y,
        _ => return polygamma(z, derivative),
    };
    // Repeating 2C′ₙ = Cₙ₋₁ − Cₙ₊₁ gives an alternating binomial sum.
    let j = derivative as i32;
    let mut weight = R::of(0.5).raised(j);
    let mut sum = R::zero();
    for i in 0..=j {
        sum = sum + weight * bessel(z, order - j + 2 * i);
        weight = -weight.times((j - i).into()) / R::of((i + 1).into());
    }
    sum
}

/// The n-th derivative of Γ′/Γ: stepped up until Stirling's series converges to full precision.
///
/// NaN below −10,000, where Γ itself has long underflowed.
fn polygamma<R: Real>(mut z: R, n: u32) -> R {
    if z < R::of(-1e4) {
        return R::nan();
    }
    let factorial = (1..=n).fold(R::one(), |product, k| product.times(k.into()));
    let mut sum = R::zero();
    while z < R::of((R::BITS / 2 + n).into()) {
        sum = sum + factorial / z.powi(n + 1);
        z = z + R::one();
    }
    let mut term = factorial / z.powi(n + 1);
    sum = sum + term.times(0.5) + if n == 0 { -z.ln() } else { term * z / R::of(n.into()) };
    let turn = R::half_turn().times(2.0);
    term = term.times(2.0 * f64::from(n + 1)) / (turn * turn * z);
    for k in 1..=R::BITS / 3 {
        sum = sum + term * R::even_zeta(k as usize);
        let growth = f64::from(2 * k + n) * f64::from(2 * k + n + 1);
        term = -term.times(growth) / (turn * z).powi(2);
    }
    if n.is_multiple_of(2) { -sum } else { sum }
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
