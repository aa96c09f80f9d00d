//! A row of collinear cracks of half-length a and spacing W, opened by a pressure p.
//!
//! Lengths are in units of a, and the opening u of one crack in units of 4pa/E′. Westergaard's solution,
//! by complex potentials, gives the stress intensity to check against.

mod common;
#[path = "common/curve.rs"]
mod curve;

use std::f64::consts::PI;

use pvtsi::equation;

#[rustfmt::skip::macros(equation)]
fn main() -> common::Outcome {
    let w = 3.0;
    let u = equation!(int(u(x)*(pi/w)^2/sin(pi*(x-t)/w)^2)/pi = -1, x = -1..1).solve()?;

    // Near a tip, u is √2 K/(p√(πa)) times the square root of the distance.
    let intensity = u.end(1.0)?.value / 2_f64.sqrt();
    println!("K/(p√(πa)) = {intensity} at W = {w}a");
    common::check("the stress intensity", intensity - ((PI / w).tan() / (PI / w)).sqrt(), 1e-11)?;

    let curves = [
        ("in a row, W = 3a", curve::sampled(-1.0, 1.0, |x| Ok(u.at(x)?.value))?),
        ("alone", curve::sampled(-1.0, 1.0, |x| Ok((1.0 - x * x).sqrt()))?),
    ];
    common::plot(
        "crack.svg",
        "Opening of a pressurized crack",
        ["x/a", "opening in units of 4pa/E'"],
        &curves,
    )
}
