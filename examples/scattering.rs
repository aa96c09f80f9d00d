//! A plane sound wave exp(ik cos θ) scattered by a hard circle of unit radius.
//!
//! The total field u on the circle satisfies a hypersingular Helmholtz equation, whose kernel has a
//! logarithm on top of its double pole. Separation of variables gives the field to check against.

mod common;
#[path = "common/curve.rs"]
mod curve;

use std::f64::consts::PI;

use pvtsi::{Complex, equation};

/// The wavenumber. The equation has no unique solution where some J′ₙ(k) vanishes.
const K: f64 = 5.0;

/// Σ iⁿ⁺¹ 2 cos(nθ)/(πk H′ₙ(k)).
fn bessel_series(angle: f64) -> Complex<f64> {
    let hankel = |n| Complex::new(libm::jn(n, K), libm::yn(n, K));
    let term = |n: i32| {
        let slope = (hankel(n - 1) - hankel(n + 1)) / 2.0;
        Complex::i().powi(n + 1) * 2.0 * (f64::from(n) * angle).cos() / (PI * K * slope)
    };
    (-40..=40).map(term).sum()
}

#[rustfmt::skip::macros(equation)]
fn main() -> common::Outcome {
    let u = equation!(
        let r = 2*abs(sin((x-t)/2)),
        i*K/4*int(u(x)*(hankel1(1, K*r)/r - K*r^2*hankel1(0, K*r)/4)) = -i*K*cos(t)*exp(i*K*cos(t)),
        x = 0..2pi, psi = periodic
    )
    .solve()?;

    let field = |degrees: f64| u.at(PI - degrees.to_radians()).map(|found| found.value);
    println!(
        "|u| = {} facing the wave, and {} in the shadow",
        field(0.0)?.norm(),
        field(180.0)?.norm()
    );
    let errors =
        curve::sampled(0.0, PI, |angle| Ok((u.at(angle)?.value - bessel_series(angle)).norm()))?;
    common::check(
        "the field on the circle",
        errors.iter().map(|point| point.1).fold(0.0, f64::max),
        1e-11,
    )?;

    let curves = [
        ("amplitude", curve::sampled(0.0, 180.0, |degrees| Ok(field(degrees)?.norm()))?),
        ("real part", curve::sampled(0.0, 180.0, |degrees| Ok(field(degrees)?.re))?),
    ];
    common::plot(
        "scattering.svg",
        "Sound on a hard circle, ka = 5",
        ["degrees from the side that faces the wave", "total field"],
        &curves,
    )
}
