//! Prandtl's lifting line for an untwisted wing of chord c(y), at unit speed and unit semi-span.
//!
//! With a section lift slope of 2π, the circulation Γ at an angle of attack α satisfies
//!
//! ```text
//! Γ(t)/(π c(t)) − (1/4π) ⨎ Γ(y)/(y − t)² dy = α    for −1 < t < 1.
//! ```
//!
//! It is expanded as √(1 − y²) Σ aₖ Uₖ(y) over even k, and collocated at Chebyshev points.

mod common;

use std::error::Error;
use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};
use pvtsi::pvtsi;

const TERMS: usize = 16;
const ALPHA: f64 = 0.1;
const ASPECT_RATIO: f64 = 8.0;
const AREA: f64 = 4.0 / ASPECT_RATIO;

fn elliptic(y: f64) -> f64 {
    2.0 * AREA / PI * (1.0 - y * y).sqrt()
}

/// The tip's chord is 0.4 of the root's.
fn tapered(y: f64) -> f64 {
    AREA / 1.4 * (1.0 - 0.6 * y.abs())
}

/// The angle θ of a collocation point y = cos θ.
fn station(point: usize) -> f64 {
    PI * (point + 1) as f64 / (2 * TERMS) as f64
}

/// Γ(cos θ), since √(1 − y²) Uₖ(y) is sin((k + 1)θ).
fn circulation(a: &DVector<f64>, angle: f64) -> f64 {
    (0..TERMS).map(|term| a[term] * ((2 * term + 1) as f64 * angle).sin()).sum()
}

/// The coefficients aₖ and the lift coefficient.
#[rustfmt::skip::macros(pvtsi)]
fn solve(chord: fn(f64) -> f64) -> Result<(DVector<f64>, f64), Box<dyn Error>> {
    let (mut matrix, mut lifts) = (DMatrix::zeros(TERMS, TERMS), DVector::zeros(TERMS));
    for term in 0..TERMS {
        let k = 2 * term;
        let downwash = pvtsi!(g = -sqrt(1-y^2)*chebyu(k, y)/(4*pi), m = 2, y = -1..1);
        for point in 0..TERMS {
            let (t, mode) = (station(point).cos(), ((k + 1) as f64 * station(point)).sin());
            matrix[(point, term)] = mode / (PI * chord(t)) + downwash.integrate(t)?.value;
        }
        let lift = pvtsi!(g = 2*sqrt(1-y^2)*chebyu(k, y)/AREA, m = 0, y = -1..1);
        lifts[term] = lift.integrate(0.0)?.value;
    }
    let a = matrix.lu().solve(&DVector::repeat(TERMS, ALPHA)).ok_or("singular matrix")?;
    let lift = a.dot(&lifts);
    Ok((a, lift))
}

/// The lift coefficient from Glauert's series, Σ Aₙ sin nθ (nμ + sin θ) = μ α sin θ.
fn glauert(chord: fn(f64) -> f64) -> Option<f64> {
    let mu = |point| PI * chord(station(point).cos()) / 4.0;
    let matrix = DMatrix::from_fn(TERMS, TERMS, |point, term| {
        let n = (2 * term + 1) as f64;
        (n * station(point)).sin() * (n * mu(point) + station(point).sin())
    });
    let angles = DVector::from_fn(TERMS, |point, _| mu(point) * ALPHA * station(point).sin());
    Some(PI * ASPECT_RATIO * matrix.lu().solve(&angles)?[0])
}

fn main() -> common::Outcome {
    let (elliptic_modes, elliptic_lift) = solve(elliptic)?;
    let (tapered_modes, tapered_lift) = solve(tapered)?;
    println!("C_L = {elliptic_lift} elliptic, {tapered_lift} tapered");
    common::check(
        "the elliptic wing",
        elliptic_lift - 2.0 * PI * ALPHA / (1.0 + 2.0 / ASPECT_RATIO),
        1e-10,
    )?;
    common::check(
        "the tapered wing",
        tapered_lift - glauert(tapered).ok_or("singular matrix")?,
        1e-10,
    )?;

    let angles = || (0..=200).map(|step| PI * f64::from(step) / 200.0);
    let curve = |modes| angles().map(|angle| (angle.cos(), circulation(modes, angle))).collect();
    let curves = [("elliptic", curve(&elliptic_modes)), ("tapered", curve(&tapered_modes))];
    common::plot(
        "wing.svg",
        "Circulation along the span",
        ["y over the semi-span", "circulation"],
        &curves,
    )
}
