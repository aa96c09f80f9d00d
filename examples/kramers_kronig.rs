//! The real part of a Lorentz oscillator, χ = 1/(ω₀² − ω² − iγω), from its imaginary part:
//!
//! ```text
//! Re χ(t) = (2/π) ⨍ w Im χ(w)/(w² − t²) dw    over 0 < w < ∞.
//! ```
//!
//! Im χ is first a formula, and then noisy samples joined to a model of their tail.

mod common;

use pvtsi::{Complex, pvtsi};

const W0: f64 = 2.0;
const GAMMA: f64 = 0.3;

fn chi(w: f64) -> Complex<f64> {
    1.0 / Complex::new(W0 * W0 - w * w, -GAMMA * w)
}

/// Pairs each frequency with its value.
fn curve(frequencies: &[f64], values: &[f64]) -> Vec<(f64, f64)> {
    frequencies.iter().copied().zip(values.iter().copied()).collect()
}

fn worst_error(real_part: &[(f64, f64)]) -> f64 {
    let errors = real_part.iter().map(|&(w, value)| (value - chi(w).re).abs());
    errors.max_by(f64::total_cmp).unwrap_or(f64::NAN)
}

#[rustfmt::skip::macros(pvtsi)]
fn from_a_formula() -> common::Outcome {
    let real_part =
        pvtsi!(f = 2/pi * w * GAMMA*w/((W0^2-w^2)^2 + (GAMMA*w)^2) / (w^2-t^2), m = 1, w = 0..inf);

    let frequencies: Vec<f64> = (1..=10_000).map(|step| f64::from(step) * 5e-4).collect();
    let mut values = vec![0.0; frequencies.len()];
    real_part.eval_into(&frequencies, &mut values)?;
    let worst = worst_error(&curve(&frequencies, &values));
    common::check("from a formula, the worst of 10,000 frequencies", worst, 1e-10)
}

#[rustfmt::skip::macros(pvtsi)]
fn from_samples() -> common::Outcome {
    const NOISE: f64 = 0.02;
    const TOP: f64 = 6.0;
    let mut random = fastrand::Rng::with_seed(1);
    let ws: Vec<f64> = (0..=1000).map(|step| TOP * f64::from(step) / 1000.0).collect();
    let measure = |&w: &f64| chi(w).im + NOISE * (2.0 * random.f64() - 1.0);
    let samples: Vec<f64> = ws.iter().map(measure).collect();

    let measured = pvtsi!(f = 2/pi * w * interp(w, ws, samples) / (w^2-t^2), m = 1, w = 0..TOP);
    // Far above the resonance, Im χ falls as γ/w³.
    let tail = pvtsi!(f = 2/pi * w * GAMMA/w^3 / (w^2-t^2), m = 1, w = TOP..inf);

    // Every pole is on a knot. The last knots are left out, since the tail joins with a jump.
    let frequencies = &ws[1..900];
    let mut values = vec![0.0; frequencies.len()];
    measured.eval_into(frequencies, &mut values)?;
    for (&w, value) in frequencies.iter().zip(&mut values) {
        *value += tail.integrate(w)?.value;
    }
    let real_part = curve(frequencies, &values);
    // The transform keeps the power of the noise, but not its bound.
    common::check("from 1,001 noisy samples", worst_error(&real_part), 2.0 * NOISE)?;

    common::plot(
        "kramers_kronig.svg",
        "A Lorentz oscillator",
        ["frequency", "susceptibility"],
        &[("real part, computed", real_part), ("imaginary part, sampled", curve(&ws, &samples))],
    )
}

fn main() -> common::Outcome {
    from_a_formula()?;
    from_samples()
}
