//! The integrands for the peers, and the closed forms on 0..1.

use std::f64::consts::PI;

/// The parameter of the rational factor.
pub const C: f64 = 0.7;
/// The rate of the exponential.
pub const K: f64 = 1.5;

pub fn u4(z: f64) -> f64 {
    (16.0 * z * z - 12.0) * z * z + 1.0
}

/// The paper's g of Examples 1 to 3.
pub fn chebyshev_g(x: f64) -> f64 {
    (x * (1.0 - x)).sqrt() * u4(2.0 * x - 1.0)
}

/// Its finite part for m from 1 to 3.
pub fn chebyshev(m: usize, t: f64) -> f64 {
    let z = 2.0 * t - 1.0;
    match m {
        1 => -PI / 2.0 * ((16.0 * z * z - 20.0) * z * z + 5.0) * z,
        2 => -5.0 * PI * u4(z),
        _ => -5.0 * PI * (64.0 * z * z - 24.0) * z,
    }
}

/// g = √(x(1 − x))/(x + C).
pub fn rational(t: f64) -> f64 {
    PI * ((C * (1.0 + C)).sqrt() / (t + C) - 1.0)
}

/// g = 1 + x − x².
pub fn polynomial(t: f64) -> f64 {
    0.5 - t + (1.0 + t - t * t) * ((1.0 - t) / t).ln()
}

/// g = exp(Kx), by the series of the exponential integral.
pub fn exponential(t: f64) -> f64 {
    let series = |z: f64| {
        (1..40)
            .scan(1.0, |power, n| {
                *power *= z / f64::from(n);
                Some(*power / f64::from(n))
            })
            .sum::<f64>()
    };
    (K * t).exp() * (((1.0 - t) / t).ln() + series(K * (1.0 - t)) - series(-K * t))
}
