//! References that share no code with the kernels. Higher m follow from Iₘ₊₁ = (1/m) dIₘ/dt.

use pvtsi::rug::Float;
use pvtsi::rug::float::Constant;
use pvtsi::rug::ops::Pow;

/// Far more than any of these formulas loses to cancellation.
const BITS: u32 = 400;

fn big(value: f64) -> Float {
    Float::with_val(BITS, value)
}

fn pi() -> Float {
    Float::with_val(BITS, Constant::Pi)
}

/// Coefficient `m − 1` of the Chebyshev polynomial about t. `kind` is 1 for Tₖ and 2 for Uₖ.
fn chebyshev(kind: u32, degree: usize, m: usize, t: f64) -> Float {
    let mut previous = vec![big(0.0); m + 1];
    let mut current = previous.clone();
    current[0] = big(1.0);
    for k in 0..degree {
        let factor = if k == 0 { kind } else { 2 };
        let lower = |j: usize| j.checked_sub(1).map_or(big(0.0), |j| current[j].clone());
        let next =
            (0..=m).map(|j| (current[j].clone() * t + lower(j)) * factor - &previous[j]).collect();
        previous = std::mem::replace(&mut current, next);
    }
    current.swap_remove(m - 1)
}

/// g = √(1 − x²) Uₖ(x) on −1..1, where I₁ = −π Tₖ₊₁(t).
pub fn root_weight(k: usize, m: usize, t: f64) -> Float {
    -pi() * chebyshev(1, k + 1, m, t)
}

/// g = Tₖ(x)/√(1 − x²) on −1..1 for k ≥ 1, where I₁ = π Uₖ₋₁(t).
pub fn inverse_root_weight(k: usize, m: usize, t: f64) -> Float {
    pi() * chebyshev(2, k - 1, m, t)
}

/// g = 1/(x + c) on 0..1, by partial fractions.
pub fn reciprocal(c: f64, m: usize, t: f64) -> Float {
    let (before, after) = (-big(t), 1 - big(t));
    (1..=m as i32).fold((1_i32 / big(c)).ln_1p(), |lower, j| {
        let moment: Float = match j {
            1 => Float::abs(Float::clone(&after) / &before).ln(),
            _ => (before.clone().pow(1 - j) - after.clone().pow(1 - j)) / (j - 1),
        };
        (moment - lower) / (big(t) + c)
    })
}

/// g = w/((x − c)² + w²) on the whole line, where I₁ = π Re 1/(c + iw − t).
pub fn lorentzian(c: f64, w: f64, m: usize, t: f64) -> Float {
    let along = big(c) - t;
    let angle = big(w).atan2(&along) * m as u32;
    pi() * angle.cos() / along.hypot(&big(w)).pow(m as u32)
}

/// g = x^p on 0..inf for −1 < p < 0, where I₁ = −π cot(πp) t^p.
pub fn power(p: f64, m: usize, t: f64) -> Float {
    (1..m).fold(-pi() * (pi() * p).cot() * big(t).pow(big(p)), |lower, j| {
        lower * (big(p) + 1 - j as u32) / t / j as u32
    })
}
