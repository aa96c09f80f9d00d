//! Judging trials, and adding them up.

use std::time::Duration;

use crate::big;
use crate::draw::Draw;
use crate::family::{Claim, Family, Kind, Trial};

#[derive(Default)]
pub struct Score {
    pub cases: usize,
    pub refused: usize,
    pub wrong: usize,
    /// How often a kernel said that it would need more than the option `compact` links.
    declined: usize,
    /// Estimated over true error, for each `Ok` that is not exact.
    overestimates: Vec<f64>,
    /// The time of the slowest `Err`, due or not, and its case.
    pub slowest_refusal: (Duration, String),
}

impl Score {
    pub const HEADER: &str = "| family | cases | refused | wrong | median estimate / error \
        | worst error / estimate |\n| --- | --- | --- | --- | --- | --- |";

    /// Runs a family, and prints each fault with all that is needed to repeat it.
    pub fn of(family: &Family, cases: usize, seed: u64) -> Self {
        let mut score = Self { cases, ..Self::default() };
        // Families that draw alike should still see different numbers.
        let seed =
            family.name.bytes().fold(seed, |hash, byte| hash.wrapping_mul(257) ^ u64::from(byte));
        let mut seeds = fastrand::Rng::with_seed(seed);
        let mut has_fault = false;
        for _ in 0..cases {
            big::scope(|| {
                let trial = (family.run)(&mut Draw(seeds.fork()));
                if trial.result.is_err() && trial.time > score.slowest_refusal.0 {
                    score.slowest_refusal =
                        (trial.time, format!("{}, {}", family.name, trial.inputs));
                }
                if let Some(fault) = score.judge(&trial) {
                    if !std::mem::replace(&mut has_fault, true) {
                        eprintln!("{} is pvtsi!{}", family.name, family.options.replace('\n', " "));
                    }
                    eprintln!("{}, {}: {fault}", family.name, trial.inputs);
                }
            });
        }
        // That is allowed, but a family that always declined would check nothing.
        if 4 * score.declined > 3 * cases {
            eprintln!("{}: {} of {cases} were too hard for `compact`", family.name, score.declined);
            score.refused += score.declined;
        }
        // Two results that share roundings say nothing of how tight an estimate is.
        if family.kind == Kind::Crossed {
            score.overestimates.clear();
        }
        score
    }

    fn judge(&mut self, trial: &Trial) -> Option<String> {
        match (trial.result, trial.exact) {
            (Err(_), None) => None,
            (Err(why), Some(_)) if why.to_string().contains("`compact`") => {
                self.declined += 1;
                None
            }
            (Err(why), Some(_)) => {
                self.refused += 1;
                Some(format!("refused: {why}"))
            }
            (Ok(Claim { value, .. }), None) => {
                self.wrong += 1;
                Some(format!("WRONG: {value:e} where there is no integral"))
            }
            (Ok(Claim { value, error: claimed }), Some(exact)) => {
                let error = (exact - value).size();
                if error > 0.0 {
                    self.overestimates.push(claimed / error);
                }
                // A NaN anywhere, or a claim that bounds nothing, is a fault.
                if error <= claimed && claimed.is_finite() {
                    return None;
                }
                self.wrong += 1;
                Some(format!("WRONG: {value:e} is off by {error:.1e}, but claims {claimed:.1e}"))
            }
        }
    }

    pub fn add(&mut self, other: &Self) {
        self.cases += other.cases;
        self.refused += other.refused;
        self.wrong += other.wrong;
        self.overestimates.extend(&other.overestimates);
        self.slowest_refusal = (&self.slowest_refusal).max(&other.slowest_refusal).clone();
    }

    /// The median and the least of estimated over true error.
    pub fn overestimate(&mut self) -> Option<(f64, f64)> {
        self.overestimates.sort_by(f64::total_cmp);
        Some((*self.overestimates.get(self.overestimates.len() / 2)?, self.overestimates[0]))
    }

    pub fn print(&mut self, name: &str) {
        let ratios = match self.overestimate() {
            None => " | ".to_owned(),
            Some((median, least @ 1e-3..)) => format!("{median:.0} | {:.2}", 1.0 / least),
            Some((median, least)) => format!("{median:.0} | {:.0e}", 1.0 / least),
        };
        println!("| {name} | {} | {} | {} | {ratios} |", self.cases, self.refused, self.wrong);
    }
}
