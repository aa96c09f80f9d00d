//! Closed forms, which share no code with pvtsi or with GSL's quadrature.

use std::f64::consts::PI;

#[link(name = "gsl")]
unsafe extern "C" {
    #[link_name = "gsl_sf_dawson"]
    safe fn dawson(x: f64) -> f64;
    #[link_name = "gsl_sf_expint_Ei"]
    safe fn ei(x: f64) -> f64;
    #[link_name = "gsl_sf_Si"]
    safe fn si(x: f64) -> f64;
    #[link_name = "gsl_sf_Ci"]
    safe fn ci(x: f64) -> f64;
    #[link_name = "gsl_sf_psi_1"]
    safe fn trigamma(x: f64) -> f64;
}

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

/// g = exp(kx) on 0..1.
pub fn exponential(k: f64, t: f64) -> f64 {
    (k * t).exp() * (ei(k * (1.0 - t)) - ei(-k * t))
}

/// g = exp(−kx²) on the whole line.
pub fn plasma(k: f64, t: f64) -> f64 {
    -2.0 * PI.sqrt() * dawson(k.sqrt() * t)
}

/// π/2 times the real part of 1/(4 − t² − ikt).
pub fn oscillator(k: f64, t: f64) -> f64 {
    PI / 2.0 * (4.0 - t * t) / ((4.0 - t * t).powi(2) + (k * t).powi(2))
}

/// g = √(x − k)/(x√(x − 0.64)) from 0.64 on, which u² = (x − 0.64)/(x − k) makes rational.
pub fn dispersion(k: f64, t: f64) -> f64 {
    let part = |t: f64| {
        let u = ((t - 0.64) / (t - k)).sqrt();
        ((0.64 - k) / (t - k) / (1.0 + u).powi(2)).abs().ln() / u
    };
    (part(t) - part(0.0)) / t
}

/// g = exp(−kx) on the half line, at m = 2.
pub fn half_line(k: f64, t: f64) -> f64 {
    k * (-k * t).exp() * ei(k * t) - 1.0 / t
}

/// g = exp(−k|x|) on the whole line.
pub fn cusp(k: f64, t: f64) -> f64 {
    (k * t).exp() * ei(-k * t) - (-k * t).exp() * ei(k * t)
}

/// One crack gives −π. Its images sum to trigammas, which Gauss–Chebyshev nodes integrate.
pub fn crack_row(k: f64, t: f64) -> f64 {
    const STEPS: u8 = 32;
    let step = PI / f64::from(STEPS);
    let images = (1..STEPS).map(|j| {
        let (sin, cos) = (step * f64::from(j)).sin_cos();
        sin * sin * (trigamma(1.0 - (cos - t) / k) + trigamma(1.0 + (cos - t) / k))
    });
    step * images.sum::<f64>() / (k * k) - PI
}

/// g = exp(x)|x + k| on −1..1.
pub fn kink(k: f64, t: f64) -> f64 {
    let primitive = |x: f64| x.exp() + (t + k) * t.exp() * ei(x - t);
    primitive(1.0) + primitive(-1.0) - 2.0 * primitive(-k)
}

/// The principal values of ∫ cos(kd)/d and ∫ sin(kd)/d, for d = x − t and x in −1..1.
fn waves(k: f64, t: f64) -> (f64, f64) {
    (ci(k * (1.0 - t)) - ci(k * (1.0 + t)), si(k * (1.0 - t)) + si(k * (1.0 + t)))
}

/// g = cos(kx) on −1..1.
pub fn cosine(k: f64, t: f64) -> f64 {
    let (even, odd) = waves(k, t);
    (k * t).cos() * even - (k * t).sin() * odd
}

/// g = sin(kx) on −1..1.
pub fn sine(k: f64, t: f64) -> f64 {
    let (even, odd) = waves(k, t);
    (k * t).sin() * even + (k * t).cos() * odd
}

/// ∫ cos(kx) ln|x − t| over −1..1, by parts.
pub fn log_kernel(k: f64, t: f64) -> f64 {
    (k.sin() * (1.0 - t * t).ln() - sine(k, t)) / k
}

/// ∫ exp(kx)/√|x − t| over −1..1, term by term.
pub fn root_kernel(k: f64, t: f64) -> f64 {
    let side = |d: f64| {
        let terms = (0..40).map(f64::from).scan(1.0, |power, n| {
            let term = *power / (n + 0.5);
            *power *= k * d / (n + 1.0);
            Some(term)
        });
        d.abs().sqrt() * terms.sum::<f64>()
    };
    (k * t).exp() * (side(1.0 - t) + side(-1.0 - t))
}

/// g = k/(x² + k²) on −1..1.
pub fn peak(k: f64, t: f64) -> f64 {
    (k * ((1.0 - t) / (1.0 + t)).ln() - 2.0 * t * k.recip().atan()) / (t * t + k * k)
}

/// The principal value of ∫ y(x)/(x − t) for the linear interpolant y, with t on no knot.
///
/// It takes one logarithm a knot: summing by parts leaves each knot its change of slope.
pub fn interpolant(xs: &[f64], ys: &[f64], t: f64) -> f64 {
    let last = xs.len() - 1;
    let (mut sum, mut before) = (ys[last] - ys[0], 0.0);
    for j in 0..=last {
        let after = if j < last { (ys[j + 1] - ys[j]) / (xs[j + 1] - xs[j]) } else { 0.0 };
        let step = if j == 0 {
            -ys[j]
        } else if j == last {
            ys[j]
        } else {
            0.0
        };
        sum += (step + (before - after) * (t - xs[j])) * (xs[j] - t).abs().ln();
        before = after;
    }
    sum
}

/// [`peak`] at m = 2, which is its derivative.
pub fn peak_slope(k: f64, t: f64) -> f64 {
    -2.0 * (k / (1.0 - t * t) + (1.0 / k).atan() + t * peak(k, t)) / (t * t + k * k)
}

/// ln x on 0..1, at m = 1: the real part of the dilogarithm of 1/t.
pub fn logarithm(t: f64) -> f64 {
    let dilogarithm: f64 = (1..2000).rev().map(|n| t.powi(n) / f64::from(n * n)).sum();
    PI * PI / 3.0 - 0.5 * t.ln().powi(2) - dilogarithm
}
