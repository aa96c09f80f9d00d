//! The real part of a Lorentz oscillator, χ = 1/(ω₀² − ω² − iγω), from its imaginary part:
//!
//! ```text
//! Re χ(t) = (2/π) ⨍ w Im χ(w)/(w² − t²) dw    over 0 < w < ∞.
//! ```

mod common;

use pvtsi::{Complex, pvtsi};

#[rustfmt::skip::macros(pvtsi)]
fn main() -> common::Outcome {
    let (w0, gamma) = (2.0, 0.3);
    let real_part =
        pvtsi!(f = 2/pi * w * gamma*w/((w0^2-w^2)^2 + (gamma*w)^2) / (w^2-t^2), m = 1, w = 0..inf);

    let frequencies: Vec<f64> = (1..=10_000).map(|step| f64::from(step) * 5e-4).collect();
    let mut values = vec![0.0; frequencies.len()];
    real_part.eval_into(&frequencies, &mut values)?;

    let chi = |w: f64| 1.0 / Complex::new(w0 * w0 - w * w, -gamma * w);
    let points = || frequencies.iter().copied().zip(values.iter().copied());
    let worst = points().map(|(w, value)| (value - chi(w).re).abs()).max_by(f64::total_cmp);
    common::check("the worst of 10,000 frequencies", worst.unwrap_or(f64::NAN), 1e-10)?;

    let curves = [
        ("real part, computed", points().step_by(10).collect()),
        ("imaginary part, given", points().step_by(10).map(|(w, _)| (w, chi(w).im)).collect()),
    ];
    common::plot(
        "kramers_kronig.svg",
        "A Lorentz oscillator",
        ["frequency", "susceptibility"],
        &curves,
    )
}
