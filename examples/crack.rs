//! A row of collinear cracks of half-length a and spacing W, opened by a pressure p.
//!
//! With lengths in units of a, the opening φ of one crack, in units of 4pa/E′, satisfies
//!
//! ```text
//! (1/π) ⨎ φ(x) (π/W)² / sin²(π(x − t)/W) dx = −1    for −1 < t < 1.
//! ```
//!
//! It is expanded as √(1 − x²) Σ cₖ Uₖ(x) over even k, and collocated at Chebyshev points.

mod common;

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};
use pvtsi::pvtsi;

const TERMS: usize = 10;

#[rustfmt::skip::macros(pvtsi)]
fn main() -> common::Outcome {
    let w = 3.0;
    let mut influence = DMatrix::zeros(TERMS, TERMS);
    for term in 0..TERMS {
        let k = 2 * term;
        let mode =
            pvtsi!(f = sqrt(1-x^2)*chebyu(k, x) * (pi/w)^2/sin(pi*(x-t)/w)^2, m = 2, x = -1..1);
        for point in 0..TERMS {
            let t = (PI * (point + 1) as f64 / (2 * TERMS + 1) as f64).cos();
            influence[(point, term)] = mode.integrate(t)?.value / PI;
        }
    }
    let c = influence.lu().solve(&DVector::repeat(TERMS, -1.0)).ok_or("singular matrix")?;

    // K/(p√(πa)) is the strength of the square root at the tip, where Uₖ(1) = k + 1.
    let intensity: f64 = (0..TERMS).map(|term| c[term] * (2 * term + 1) as f64).sum();
    let exact = ((PI / w).tan() / (PI / w)).sqrt();
    println!("K/(p√(πa)) = {intensity} at W = {w}a");
    common::check("the stress intensity", intensity - exact, 1e-8)?;

    // With x = cos θ, √(1 − x²) Uₖ(x) is sin((k + 1)θ).
    let angles = || (0..=200).map(|step| PI * f64::from(step) / 200.0);
    let opening =
        |angle: f64| (0..TERMS).map(|term| c[term] * ((2 * term + 1) as f64 * angle).sin()).sum();
    let curves = [
        ("in a row, W = 3a", angles().map(|angle| (angle.cos(), opening(angle))).collect()),
        ("alone", angles().map(|angle| (angle.cos(), angle.sin())).collect()),
    ];
    common::plot(
        "crack.svg",
        "Opening of a pressurized crack",
        ["x/a", "opening in units of 4pa/E'"],
        &curves,
    )
}
