//! Judging trials, and adding them up.

use std::time::Duration;

use fastrand::Rng;
use pvtsi::Error;

use crate::big;
use crate::family::{Family, Kind};
use crate::trial::{Claim, TWO_DIGITS, Trial};

#[derive(Default)]
pub struct Score {
    pub cases: usize,
    pub refused: usize,
    /// Values outside their estimate or with under two digits, and integrals falsely called divergent.
    pub wrong: usize,
    /// How often a kernel said that it would need more than the option `compact` links.
    declined: usize,
    /// Estimated over true error, for each `Ok` that is not exact.
    overestimates: Vec<f64>,
    /// The time of the slowest `Err`, due or not, and its case.
    pub slowest_refusal: (Duration, String),
}

impl Score {
    pub fn print_header(first_column: &str) {
        println!(
            "| {first_column} | cases | refused | wrong | median estimate / error | worst error / estimate |"
        );
        println!("| --- | --- | --- | --- | --- | --- |");
    }

    /// Runs a family, and prints each fault with all that is needed to repeat it. There are no cases
    /// if `draw` gives none.
    pub fn of(
        family: &Family,
        cases: usize,
        mut seeds: Rng,
        draw: impl Fn(Rng) -> Option<Trial>,
    ) -> Self {
        let mut score = Self::default();
        for _ in 0..cases {
            big::scope(|| {
                let Some(trial) = draw(seeds.fork()) else { return };
                score.cases += 1;
                if trial.result.is_err() && trial.time > score.slowest_refusal.0 {
                    score.slowest_refusal =
                        (trial.time, format!("{}: {}", family.name, trial.inputs));
                }
                if let Some(fault) = score.judge(&trial) {
                    eprintln!("{}: {}: {fault}", family.name, trial.inputs);
                }
            });
        }
        // Two results that share roundings say nothing of how tight an estimate is.
        if family.kind == Kind::Crossed {
            score.overestimates.clear();
        }
        score
    }

    /// `compact` may decline, but a family for which it always did would check nothing.
    pub fn count_habitual_declines(&mut self, name: &str) {
        if 4 * self.declined > 3 * self.cases {
            eprintln!("{name}: {} of {} were too hard for `compact`", self.declined, self.cases);
            self.refused += self.declined;
        }
    }

    fn judge(&mut self, trial: &Trial) -> Option<String> {
        let reference_error = trial.reference.map_or(0.0, |reference| reference.error);
        match (trial.result, trial.reference.map(|reference| reference.value)) {
            (Err(_), None) => None,
            (Err(why), Some(_)) if why.to_string().contains("`compact`") => {
                self.declined += 1;
                None
            }
            (Err(why @ Error::Divergent { .. }), Some(exact)) => {
                self.wrong += 1;
                Some(format!("WRONG CAUSE: it is {exact}, but: {why}"))
            }
            (Err(why), Some(exact)) => {
                self.refused += 1;
                Some(format!("refused: it is {exact}, but: {why}"))
            }
            (Ok(Claim { value, .. }), None) => {
                self.wrong += 1;
                Some(format!("WRONG: {value:e} where there is no integral"))
            }
            (Ok(Claim { value, error: claimed }), Some(exact)) => {
                let error = (exact - value).size();
                if error > 0.0 {
                    self.overestimates.push((claimed + reference_error) / error);
                }
                // A NaN anywhere, or a claim that bounds nothing, is a fault.
                let is_bounded = error <= claimed + reference_error && claimed.is_finite();
                let keeps_digits = || {
                    claimed <= TWO_DIGITS * exact.size().max(value.norm())
                        || trial.allowance.as_ref().is_none_or(|allowance| claimed <= allowance())
                };
                let fault = match is_bounded {
                    true if keeps_digits() => return None,
                    true => "UNDER TWO DIGITS",
                    false => "WRONG",
                };
                self.wrong += 1;
                Some(format!(
                    "{fault}: {value:e} is {error:.1e} from {exact}, and claims {claimed:.1e}"
                ))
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
