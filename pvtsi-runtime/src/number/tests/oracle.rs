//! Seeded arguments, and a record of how much of each claimed error was used.

use std::collections::BTreeMap;
use std::string::String;
use std::{format, println};

use fastrand::Rng;

use crate::number::{Family, Function, Mp, Number, Real, limbs};

/// MPFR, with far more digits than any type under test and all of its range.
pub type Exact = Mp<192, { limbs(192) }, true>;

/// `usual`, times the variable `PVTSI_SAMPLES` for a longer search.
pub fn samples(usual: usize) -> usize {
    usual * std::env::var("PVTSI_SAMPLES").map_or(1, |factor| factor.parse().unwrap())
}

fn signed(random: &mut Rng, size: f64) -> f64 {
    size * (2.0 * random.f64() - 1.0)
}

/// An argument of any size, or one near a place where functions are hard.
pub fn argument(random: &mut Rng, function: Function) -> f64 {
    let near = signed(random, 1.0) * (-30.0 * random.f64()).exp();
    let x = match random.u32(..10) {
        0 => near,
        1 => near + f64::from(random.i32(-4..=4)),
        2 => near + f64::from(random.i32(-3000..3000)) * core::f64::consts::FRAC_PI_2,
        3 => signed(random, 740.0).exp().copysign(near),
        4 => signed(random, 40.0).exp().copysign(near),
        5 => signed(random, 760.0),
        6 => signed(random, 110.0),
        7 => signed(random, 10.0),
        _ => signed(random, 2.0),
    };
    if matches!(function, Function::Sqrt | Function::Ln) { x.abs() } else { x }
}

/// An argument, an order and a derivative, often near the turning point of a Bessel function.
pub fn member(random: &mut Rng, family: Family) -> (f64, i32, u32) {
    let order = [random.i32(0..2), random.i32(-6..7), random.i32(0..120)][random.usize(..3)];
    let is_amplitude = matches!(family, Family::BesselP | Family::BesselQ);
    let derivative = if is_amplitude || random.bool() { 0 } else { random.u32(1..5) };
    let z = match random.u32(..6) {
        0 if family.is_polynomial() => 1.0 - (-20.0 * random.f64()).exp(),
        _ if family.is_polynomial() => 1.1 * random.f64(),
        0 => signed(random, 40.0).exp(),
        1 => signed(random, 7.0).exp(),
        2 => (f64::from(order) + signed(random, 4.0)).abs(),
        3 => 60.0 * random.f64(),
        4 => 1.0 + signed(random, 1.0).powi(5),
        _ => 5.0 * random.f64(),
    };
    let is_two_sided = family.is_polynomial()
        || matches!(family, Family::BesselJ | Family::BesselI | Family::ScaledBesselI)
        || family == Family::Digamma && z < 100.0;
    (if is_two_sided && random.bool() { -z } else { z }, order, derivative)
}

/// For each name, the largest ratio seen and where.
#[derive(Default)]
pub struct Worst(BTreeMap<String, (f64, String)>);

impl Worst {
    /// Records |`difference`|/`allowed`. NaN is the worst of all.
    pub fn see(
        &mut self,
        name: String,
        difference: Exact,
        allowed: Exact,
        place: impl FnOnce() -> String,
    ) {
        let ratio = if difference.is_zero() { 0.0 } else { (difference.abs() / allowed).to_f64() };
        let ratio = if ratio.is_nan() { f64::INFINITY } else { ratio };
        let worst = self.0.entry(name).or_default();
        if ratio > worst.0 {
            *worst = (ratio, place());
        }
    }

    /// Fails if a ratio is above one, beyond the rounding of the bound itself.
    pub fn check(self) {
        assert!(!self.0.is_empty());
        let mut failures = String::new();
        for (name, (ratio, place)) in self.0 {
            println!("{name}: {ratio:.2}");
            if ratio > 1.0 + 1e-6 {
                failures += &format!("\n{name}: {ratio:.3e} times the allowance at {place}");
            }
        }
        assert!(failures.is_empty(), "{failures}");
    }
}
