//! A plane sound wave exp(ik cos θ) scattered by a hard circle of unit radius.
//!
//! The total field u on the circle satisfies the hypersingular Helmholtz equation
//!
//! ```text
//! (ik/4) ⨎ u(x) [H₁(kr)/r − k r² H₀(kr)/4] dx = −ik cos t exp(ik cos t)
//! ```
//!
//! over one turn, where r = 2|sin((x − t)/2)| is the chord from angle t to angle x. The kernel has a
//! logarithm on top of its double pole. u is expanded in cosines, and collocated at even steps.

mod common;

use std::f64::consts::PI;

use nalgebra::{DMatrix, DVector};
use pvtsi::{Complex, pvtsi};

const TERMS: usize = 24;

/// The wavenumber. The equation has no unique solution where some J′ₙ(k) vanishes.
const K: f64 = 5.0;

/// The field on the circle by separation of variables: Σ εₙ iⁿ⁺¹ 2 cos(nθ)/(πk H′ₙ(k)).
fn bessel_series(angle: f64) -> Complex<f64> {
    let hankel = |n| Complex::new(libm::jn(n, K), libm::yn(n, K));
    let term = |n: i32| {
        let slope = (hankel(n - 1) - hankel(n + 1)) / 2.0;
        Complex::i().powi(n + 1) * 2.0 * (f64::from(n) * angle).cos() / (PI * K * slope)
    };
    (-40..=40).map(term).sum()
}

#[rustfmt::skip::macros(pvtsi)]
fn main() -> common::Outcome {
    let angle = |point: usize| PI * (point as f64 + 0.5) / TERMS as f64;
    let mut influence = DMatrix::zeros(TERMS, TERMS);
    for n in 0..TERMS {
        // Any full turn will do, and this one keeps every t well inside.
        let mode = pvtsi!(
            f = i*K/4 * cos(n*x) * (hankel1(1, 2K*abs(sin((x-t)/2)))/(2*abs(sin((x-t)/2)))
                - K*sin((x-t)/2)^2*hankel1(0, 2K*abs(sin((x-t)/2)))),
            m = 2, x = -pi/2..3*pi/2
        );
        for point in 0..TERMS {
            influence[(point, n)] = mode.integrate(angle(point))?.value;
        }
    }
    let incident_flux = DVector::from_fn(TERMS, |point, _| {
        let phase = Complex::new(0.0, K * angle(point).cos());
        phase * phase.exp()
    });
    let c = influence.lu().solve(&-incident_flux).ok_or("singular matrix")?;
    let field =
        |angle: f64| (0..TERMS).map(|n| c[n] * (n as f64 * angle).cos()).sum::<Complex<f64>>();

    let angles = || (0..=360).map(|step| PI * f64::from(step) / 360.0);
    let errors = angles().map(|angle| (field(angle) - bessel_series(angle)).norm());
    println!("|u| = {} facing the wave, and {} in the shadow", field(PI).norm(), field(0.0).norm());
    let worst = errors.max_by(f64::total_cmp).unwrap_or(f64::NAN);
    common::check("the field on the circle", worst, 1e-9)?;

    let curve = |part: fn(Complex<f64>) -> f64| {
        angles().map(|angle| (180.0 - angle.to_degrees(), part(field(angle)))).collect()
    };
    common::plot(
        "scattering.svg",
        "Sound on a hard circle, ka = 5",
        ["degrees from the side that faces the wave", "total field"],
        &[("amplitude", curve(Complex::norm)), ("real part", curve(|u| u.re))],
    )
}
