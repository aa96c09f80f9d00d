//! The modified Bessel functions, the amplitudes of J and Y, and the derivatives of all of them.
//!
//! Far out, Hankel's expansion serves every kind. Nearer in, I₀ is a power series, K₀ and K₁ are a
//! series or a trapezoidal sum, and recurrences in their stable direction reach the other orders.
//! No step subtracts nearly equal numbers, except for the derivatives of the scaled functions.

use super::{Ordered, Sum};
use crate::number::Family;

/// Whether Hankel's expansion reaches full precision. Its smallest term is about e⁻²ᶻ.
pub fn is_far<S: Ordered>(z: S, order: i32, derivative: u32) -> bool {
    let least = S::PRECISION * 3 / 8 + 2 + 3 * derivative;
    z >= S::whole(least as i32) && z >= S::whole(order) * S::whole(order)
}

/// The even and the odd part of a derivative of Σ aₖ/z^(k + ½), with `turn` = ±1 to the power ⌊k/2⌋.
fn hankel<S: Ordered>(z: S, order: i32, derivative: u32, turn: i32) -> [S; 2] {
    let j = derivative as i32;
    let mut term = (0..j).fold(S::whole(1) / z.sqrt(), |t, i| t * S::whole(-2 * i - 1) / (z + z));
    let negligible = term.abs() * S::negligible();
    let mut parts = [term, S::whole(0)];
    for k in 1..2 * S::PRECISION as i32 {
        let odd = 2 * k - 1;
        let rise = S::whole(2 * order - odd) * S::whole(2 * order + odd) * S::whole(odd + 2 * j);
        term = term * (rise / S::whole(8 * k * odd)) / z;
        if k % 2 == 0 {
            term = term * S::whole(turn);
        }
        parts[k as usize % 2] = parts[k as usize % 2] + term;
        if term.abs() <= negligible {
            break;
        }
    }
    parts
}

/// I₀(z), 2I₁(z)/z, and the series Σ Hₖ (z/2)²ᵏ/k!² of K₀, where Hₖ is a harmonic number.
fn power_series<S: Ordered>(z: S) -> [S; 3] {
    let (one, quarter_square) = (S::whole(1), z * z * S::exact(0.25));
    let (mut term, mut harmonic, mut k) = (one, S::whole(0), one);
    let mut sums = [one, one, harmonic];
    while term > sums[0] * S::negligible() {
        term = term * quarter_square / (k * k);
        harmonic = harmonic + one / k;
        k = k + one;
        sums = [sums[0] + term, sums[1] + term / k, sums[2] + term * harmonic];
    }
    sums
}

/// eᶻK₀(z) and eᶻK₁(z).
fn first_two_k<S: Ordered>(z: S) -> [S; 2] {
    let one = S::whole(1);
    if z <= one {
        let [i0, i1, rest] = power_series(z);
        let k0 = rest - (z.ln() - S::whole(2).ln() + S::euler()) * i0;
        let k1 = (one / z - i1 * z * S::exact(0.5) * k0) / i0;
        return [k0 * z.exp(), k1 * z.exp()];
    }
    if is_far(z, 1, 0) {
        return [0, 1].map(|order| far_scaled(z, order, 0, true).value);
    }
    // These are the integrals of e^(−s²) (1 + s²/z)ⁿ/√(2z + s²) over the real line. With a strip of
    // half-width d free of singularities, the trapezoidal rule is off by exp(d² − 2πd/step).
    let folds = S::exact(0.7) * S::whole(S::PRECISION as i32 + 3);
    let strip = (z + z).if_less(folds, z + z, folds).sqrt();
    let longest = S::exact(6.25) * strip / (folds + strip * strip);
    // A step of few bits keeps every s² exact.
    let step = S::exact(f64::from((longest.rough() * 4096.0) as i32).max(1.0) / 4096.0);
    let mut sums = [S::whole(0); 2];
    for k in (0..=(folds.sqrt() / step).rough() as i32 + 1).rev() {
        let square = (S::whole(k) * step).powi(2);
        let term = (-square).exp() / (z + z + square).sqrt() * S::whole(if k == 0 { 1 } else { 2 });
        sums = [sums[0] + term, sums[1] + term * square];
    }
    [sums[0] * step, (sums[0] + sums[1] / z) * step]
}

/// A derivative of eᶻKₙ(z) or of e⁻ᶻIₙ(z), where [`is_far`] holds.
fn far_scaled<S: Ordered>(z: S, order: i32, derivative: u32, is_k: bool) -> Sum<S> {
    let [even, odd] = hankel(z, order, derivative, 1);
    let root = (S::pi() + S::pi()).sqrt();
    let (sum, factor) = match is_k {
        true => (Sum::of(even).plus(odd), root * S::exact(0.5)),
        false => (Sum::of(even).plus(-odd), S::whole(1) / root),
    };
    Sum { value: sum.value * factor, size: sum.size * factor }
}

/// Kₙ(z) for z ≥ 0, times eᶻ if `is_scaled`.
fn second_kind<S: Ordered>(z: S, order: i32, is_scaled: bool) -> S {
    if z == S::whole(0) {
        return S::exact(f64::INFINITY);
    }
    let scale = if is_scaled { S::whole(1) } else { (-z).exp() };
    if is_far(z, order, 0) {
        return far_scaled(z, order, 0, true).value * scale;
    }
    let [mut below, mut current] = first_two_k(z).map(|k| k * scale);
    for k in 1..order {
        (below, current) = (current, below + current * (S::whole(2 * k) / z));
    }
    if order == 0 { below } else { current }
}

/// Iₙ(z) for z ≥ 0, times e⁻ᶻ if `is_scaled`.
fn first_kind<S: Ordered>(z: S, order: i32, is_scaled: bool) -> S {
    let far = |order| {
        let scaled = far_scaled(z, order, 0, false).value;
        let half = if is_scaled { S::whole(1) } else { (z * S::exact(0.5)).exp() };
        if half < S::exact(f64::INFINITY) { scaled * half * half } else { half }
    };
    if is_far(z, order, 0) {
        return far(order);
    }
    let mut value = match is_far(z, 0, 0) {
        true => far(0),
        false if is_scaled => power_series(z)[0] * (-z).exp(),
        false => power_series(z)[0],
    };
    if order == 0 {
        return value;
    }
    // Each step down multiplies the error of the ratio Iₖ/Iₖ₋₁ by that ratio squared.
    let (mut start, mut damping) = (order, S::whole(1));
    while damping > S::negligible() {
        start += 1;
        let k = S::whole(start - 1);
        damping = damping * (z / (k + (k * k + z * z).sqrt())).powi(2);
    }
    let mut ratio = S::whole(0);
    for k in (1..=start).rev() {
        ratio = z / (S::whole(2 * k) + z * ratio);
        if k <= order {
            value = value * ratio;
        }
    }
    value
}

/// Applies `derivative` times the rule C′ₙ = ½(`signs[0]` Cₙ₋₁ + `signs[1]` Cₙ₊₁).
pub fn differentiated<S: Ordered>(
    order: i32,
    derivative: u32,
    signs: [i32; 2],
    member: impl Fn(i32) -> S,
) -> Sum<S> {
    let j = derivative as i32;
    let first = (0..j).fold(S::whole(1), |weight, _| weight * S::whole(signs[0]) * S::exact(0.5));
    binomial(j, first, signs[0] * signs[1], |i| member(order - j + 2 * i))
}

/// Σ `weight` · `sign`ⁱ · C(`count`, i) · `term`(i).
fn binomial<S: Ordered>(count: i32, mut weight: S, sign: i32, term: impl Fn(i32) -> S) -> Sum<S> {
    let mut sum = Sum::of(weight * term(0));
    for i in 1..=count {
        weight = weight * S::whole(sign * (count + 1 - i)) / S::whole(i);
        sum = sum.plus(weight * term(i));
    }
    sum
}

/// A derivative of I or K, scaled or not.
#[inline(never)]
pub fn modified<S: Ordered>(z: S, family: Family, order: i32, derivative: u32) -> Sum<S> {
    let is_k = matches!(family, Family::BesselK | Family::ScaledBesselK);
    let is_scaled = matches!(family, Family::ScaledBesselI | Family::ScaledBesselK);
    let (zero, size, j) = (S::whole(0), z.abs(), derivative as i32);
    if z.partial_cmp(&zero).is_none() || is_k && z < zero {
        return Sum::of(S::exact(f64::NAN));
    }
    let member = |order: i32| match is_k {
        true => second_kind(size, order.abs(), is_scaled),
        false => first_kind(size, order.abs(), is_scaled),
    };
    let sign = if is_k { -1 } else { 1 };
    let sum = if !is_scaled || j == 0 {
        differentiated(order, derivative, [sign; 2], member)
    } else if is_far(size, order, derivative) {
        far_scaled(size, order, derivative, is_k)
    } else if is_k && size == zero {
        Sum::of(S::exact(if j % 2 == 0 { f64::INFINITY } else { f64::NEG_INFINITY }))
    } else {
        // The derivative of a scaled function is ± half its second difference in the order.
        let first = (S::whole(sign) * S::exact(0.5)).powi(derivative);
        binomial(2 * j, first, -1, |i| member(order - j + i))
    };
    if z < zero && (order + j) % 2 != 0 { Sum { value: -sum.value, ..sum } } else { sum }
}

/// P and Q, with Jₙ = P cos z + Q sin z and Yₙ = P sin z − Q cos z. `near` gives Jₙ and Yₙ.
pub fn amplitudes<S: Ordered>(z: S, order: i32, near: impl FnOnce() -> [S; 2]) -> [S; 2] {
    if !is_far(z, order, 0) {
        let ([j, y], sin, cos) = (near(), z.sin(), z.cos());
        return [j * cos + y * sin, j * sin - y * cos];
    }
    let [even, odd] = hankel(z, order, 0, -1).map(|part| part / S::pi().sqrt());
    // Each order turns the phase back by a right angle.
    let [p, q] = [even + odd, even - odd];
    match order.rem_euclid(4) {
        0 => [p, q],
        1 => [-q, p],
        2 => [-p, -q],
        _ => [q, -p],
    }
}
