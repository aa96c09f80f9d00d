//! Audits the error estimate of `integrate` on seeded random integrals.
//!
//! `cargo run --release --example audit --features mp -- [CASES [SEED [FAMILY]]]`
//!
//! It fails if an `Ok` is off by more than twice its estimate, if an integral that does not exist
//! is `Ok`, if under 99% of the others are `Ok`, or if the median overestimate is 100 or more.

mod closed_forms;
mod families;

use std::process::ExitCode;

use families::{Family, Outcome};

#[derive(Default)]
struct Score {
    cases: usize,
    refused: usize,
    wrong: usize,
    /// Estimated over true error, for each `Ok`.
    overestimates: Vec<f64>,
}

impl Score {
    fn quantile(&mut self, fraction: f64) -> f64 {
        self.overestimates.sort_by(f64::total_cmp);
        let index = (self.overestimates.len() as f64 * fraction) as usize;
        self.overestimates.get(index).copied().unwrap_or(f64::NAN)
    }

    fn print(&mut self, name: &str) {
        let (median, worst) = (self.quantile(0.5), 1.0 / self.quantile(0.0));
        println!(
            "| {name} | {} | {} | {} | {median:.0} | {worst:.2} |",
            self.cases, self.refused, self.wrong
        );
    }
}

fn score(family: &Family, cases: usize, seed: u64) -> Score {
    let mut score = Score { cases, ..Score::default() };
    for case in 0..cases {
        let (m, mut random) = (1 + case % 4, fastrand::Rng::with_seed(seed << 32 | case as u64));
        let Outcome { inputs, result, exact } = (family.run)(m, &mut random);
        let fault = match (result, exact) {
            (Err(_), None) => continue,
            (Ok(estimate), None) => format!("WRONG: {} where there is no integral", estimate.value),
            (Err(why), Some(_)) => format!("refused: {why}"),
            (Ok(estimate), Some(exact)) => {
                let error = exact.distance(estimate.value);
                score.overestimates.push(estimate.error / error);
                if error <= 2.0 * estimate.error {
                    continue;
                }
                format!(
                    "WRONG: {} is off by {error:.1e}, but claims {:.1e}",
                    estimate.value, estimate.error
                )
            }
        };
        *if fault.starts_with("WRONG") { &mut score.wrong } else { &mut score.refused } += 1;
        eprintln!("{}, m = {m}, {inputs}: {fault}", family.name);
    }
    score.overestimates.retain(|ratio| !ratio.is_nan());
    score
}

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let number = |index: usize, default| args.get(index).map_or(Ok(default), |text| text.parse());
    let is_wanted = |family: &&Family| args.get(2).is_none_or(|name| family.name.contains(name));
    let (integrals, non_integrals): (Vec<_>, Vec<_>) = (
        families::INTEGRALS.iter().filter(is_wanted).collect(),
        families::NON_INTEGRALS.iter().filter(is_wanted).collect(),
    );
    let (Ok(cases), Ok(seed), 1..) = (number(0, 10_000_usize), number(1, 1), integrals.len())
    else {
        eprintln!("usage: audit [CASES [SEED [PART OF A FAMILY'S NAME]]]");
        return ExitCode::FAILURE;
    };
    let each = cases.div_ceil(integrals.len()).next_multiple_of(4);
    println!(
        "| family | cases | refused | wrong | median estimate / error | worst error / estimate |"
    );
    println!("| --- | --- | --- | --- | --- | --- |");
    let mut total = Score::default();
    for family in integrals {
        let mut score = score(family, each, seed as u64);
        score.print(family.name);
        total.cases += score.cases;
        total.refused += score.refused;
        total.wrong += score.wrong;
        total.overestimates.extend(score.overestimates);
    }
    total.print("**all**");
    let accepted: usize =
        non_integrals.iter().map(|family| score(family, each, seed as u64).wrong).sum();
    println!(
        "\n{accepted} of {} integrals that do not exist were accepted.",
        each * non_integrals.len()
    );
    let passes = total.wrong + accepted == 0
        && total.refused * 100 <= total.cases
        && total.quantile(0.5) < 100.0;
    if passes { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
