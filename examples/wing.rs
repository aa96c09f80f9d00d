//! Prandtl's lifting line for two untwisted wings, at unit speed and unit semi-span.
//!
//! u is the circulation, and each section has a lift slope of 2π. The elliptic wing's lift has a closed
//! form. The tapered one's, whose chord has a kink at the root, was computed separately, and checked by putting its circulation back
//! into the equation with a quadrature of 100 digits.

mod common;
#[path = "common/curve.rs"]
mod curve;

use std::f64::consts::PI;

use pvtsi::equation;

const ALPHA: f64 = 0.1;
const ASPECT_RATIO: f64 = 8.0;
const AREA: f64 = 4.0 / ASPECT_RATIO;
const TAPERED_LIFT: f64 = 0.497_922_667_963;

#[rustfmt::skip::macros(equation)]
fn main() -> common::Outcome {
    let elliptic = equation!(
        let chord = 2*AREA/pi*sqrt(1-t^2),
        u(t)/(pi*chord) - int(u(y)/(y-t)^2)/(4pi) = ALPHA, y = -1..1
    )
    .solve()?;
    let tapered = equation!(
        let chord = AREA/1.4*(1 - 0.6*abs(t)),
        u(t)/(pi*chord) - int(u(y)/(y-t)^2)/(4pi) = ALPHA, y = -1..1
    )
    .solve()?;

    let lifts = [elliptic.integral()?, tapered.integral()?].map(|sum| 2.0 * sum.value / AREA);
    println!("C_L = {} elliptic, {} tapered", lifts[0], lifts[1]);
    common::check(
        "the elliptic wing",
        lifts[0] - 2.0 * PI * ALPHA / (1.0 + 2.0 / ASPECT_RATIO),
        1e-12,
    )?;
    common::check("the tapered wing", lifts[1] - TAPERED_LIFT, 1e-11)?;

    let curve = |u: &pvtsi::Solution| curve::sampled(-1.0, 1.0, |y| Ok(u.at(y)?.value));
    let curves = [("elliptic", curve(&elliptic)?), ("tapered", curve(&tapered)?)];
    common::plot(
        "wing.svg",
        "Circulation along the span",
        ["y over the semi-span", "circulation"],
        &curves,
    )
}
