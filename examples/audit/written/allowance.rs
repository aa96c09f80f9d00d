//! The largest estimate that the manual allows an `Ok` whose value is small.
//!
//! That is the `atol`, or a hundredth of ∫|f| away from the pole. This integral is found by sampling
//! the integrand, so it owes nothing to the rules. Where "away" is in doubt it errs on the large
//! side, which can spare a fault but not invent one.

use std::rc::Rc;

use pvtsi::Complex;

use super::options::Options;
use super::statement::Statement;
use crate::case::{Case, Drawn};
use crate::trial::TWO_DIGITS;

/// Samples are spaced geometrically about each place, with this many to a factor of ten.
const PER_DECADE: f64 = 16.0;
/// "Away" begins at the shortest length in the case over this, and a tail ends at the longest times its square.
const MARGIN: f64 = 16.0;
/// Samples come this much nearer to a place than the shortest length, for the mass of a singularity.
const DEPTH: f64 = 1e-12;

/// ∫|f| away from the pole and from the points of `hadamard`.
fn mass(case: &Rc<Case>) -> f64 {
    let options = Options::parse(&case.options);
    let statement = Statement::new(std::slice::from_ref(case), |_| false);
    let kernel = statement.bind();
    let pole = match *case.pole() {
        Drawn::Complex(z) => z,
        ref t => Complex::from(t.exact().to_f64()),
    };
    let [from, to] = kernel.limits(pole.re);

    // Any number of the case may be the place of a feature, its width or its wavenumber.
    let mut places = vec![0.0, 1.0, from, to, pole.re, -pole.re];
    for (_, drawn) in &case.draws {
        match drawn {
            Drawn::Real(number) => places.push(*number),
            Drawn::Column(column) => places.extend(column),
            Drawn::Complex(_) => {}
        }
    }
    places.retain(|place| place.is_finite());
    let lengths = places.iter().flat_map(|place| [*place, place.recip(), place - pole.re]);
    let lengths: Vec<_> = lengths.map(f64::abs).filter(|length| length.is_normal()).collect();
    let near = lengths.iter().copied().fold(1.0, f64::min) / MARGIN;
    let far = lengths.iter().copied().fold(1.0, f64::max) * MARGIN * MARGIN;

    let steps = ((far.log10() - (near * DEPTH).log10()) * PER_DECADE) as i32;
    let distances = (0..=steps).map(|step| far * 10_f64.powf(-f64::from(step) / PER_DECADE));
    let about = |distance: f64| places.iter().flat_map(move |at| [at - distance, at + distance]);
    let mut edges: Vec<_> = distances.flat_map(about).collect();
    edges.retain(|x| from.min(to) <= *x && *x <= from.max(to));
    edges.sort_by(f64::total_cmp);
    edges.dedup();

    let singular = match options.get("hadamard") {
        Some(_) => places.clone(),
        None if case.m > 0 => vec![pole.re, -pole.re],
        None => Vec::new(),
    };
    let order = if options.get("g").is_some() { case.m } else { 0 };
    let piece = |ends: &[f64]| {
        let x = ends[0].midpoint(ends[1]);
        let (value, rounding) = kernel.sample(x, pole.re);
        let size = (value.norm() + rounding) / (x - pole).norm().powi(order);
        let is_away = singular.iter().all(|point| (x - point).abs() >= near);
        if is_away && size.is_finite() { size * (ends[1] - ends[0]) } else { 0.0 }
    };
    edges.windows(2).map(piece).sum()
}

/// The allowance of a case whose integral is multiplied by `factor`, under the same `atol`.
pub fn scaled(case: &Rc<Case>, factor: f64) -> f64 {
    // Below this, a float's rounding is itself subnormal.
    let underflow = match case.is_single_precision() {
        true => f64::from(f32::MIN_POSITIVE / f32::EPSILON),
        false => f64::MIN_POSITIVE / f64::EPSILON,
    };
    (TWO_DIGITS * factor * mass(case)).max(case.tolerance().at(0.0)) + underflow
}
