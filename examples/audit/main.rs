//! Audits the error estimates on seeded random integrals whose values are known.
//!
//! `cargo run --release --example audit --features mp -- [CASES [SEED [NAME]]]`
//!
//! The first table has CASES integrals as their families type them. The second has the same families
//! in each way that users write them, as text.
//!
//! NAME is part of the name of a group or a family. Those that match share the cases, and each gets
//! its own row. A family draws the same sequence whatever else is run.
//!
//! `--features formulas` compiles no kernel, so it builds quickly and audits only what is text.
//! `-p pvtsi-examples --no-default-features --features audit` audits pvtsi without `std`. That leaves
//! out all that needs formulas, or pvtsi's own many bits.
//!
//! With `sample` for NAME, it prints CASES random integrals and their results, for mpmath to check.
//! With `corpus`, it prints CASES integrals as text, for the differential check.
//!
//! The audit fails if an `Ok` or a swept value is outside its estimate, if an `Ok` has under two
//! digits, if an integral that does not exist is `Ok`, or if one that exists is `Divergent`. It also
//! fails if 0.5% of a table's integrals are refused, or if its median estimate is 100 times the
//! error. Captures, literals and t count as exact.

#[macro_use]
mod family;

mod big;
mod case;
mod closed_forms;
#[cfg(feature = "formulas")]
mod crossing;
mod draw;
mod families;
#[cfg(feature = "formulas")]
mod formulas;
#[cfg(feature = "formulas")]
mod grammar;
mod score;
mod sweep;
mod tally;
mod trial;
#[cfg(feature = "formulas")]
mod written;

use std::process::ExitCode;

use family::{Family, Kind};
use score::Score;
use tally::Tally;

const CASES: usize = 120_000;

/// A family that is to be run, and its share of the cases.
struct Chosen {
    group: &'static str,
    family: &'static Family,
    cases: usize,
}

/// A family's share of the cases. One that is crossed has the most to draw, and the last kinds
/// cost milliseconds a case.
fn weight(family: &Family) -> usize {
    match family.kind {
        Kind::Crossed => 10,
        Kind::Exact => 5,
        _ => 1,
    }
}

fn choose(cases: usize, word: Option<&str>) -> Vec<Chosen> {
    let mut chosen = Vec::new();
    for &(group, families) in families::GROUPS {
        let matches = |family: &&Family| {
            word.is_none_or(|word| group.contains(word) || family.name.contains(word))
        };
        chosen.extend(families.iter().filter(matches).map(|family| Chosen {
            group,
            family,
            cases,
        }));
    }
    let weights = chosen.iter().map(|it| weight(it.family)).sum();
    for it in &mut chosen {
        it.cases = cases.saturating_mul(weight(it.family)).div_ceil(weights).max(1);
    }
    chosen
}

/// Prints a row for each group, or for each family, and says whether they pass.
fn audit_as_typed(chosen: &[Chosen], seed: u64, by_family: bool) -> bool {
    Score::print_header("family");
    let mut tally = Tally::default();
    for row in chosen.chunk_by(|a, b| !by_family && a.group == b.group) {
        let mut subtotal = Score::default();
        for &Chosen { family, cases, .. } in row {
            let mut score =
                Score::of(family, cases, family.seeds(seed, ""), |rng| family.trial(rng));
            score.count_habitual_declines(family.name);
            subtotal.add(&score);
            tally.add(family.kind, &score);
        }
        if subtotal.cases > 0 {
            subtotal.print(if by_family { row[0].family.name } else { row[0].group });
        }
    }
    tally.conclude()
}

/// Prints a row for each way of writing, and says whether they pass.
#[cfg(feature = "formulas")]
fn audit_as_written(chosen: &[Chosen], seed: u64) -> bool {
    println!();
    Score::print_header("written as");
    let mut tally = Tally::default();
    for way in written::Way::ALL {
        let mut subtotal = Score::default();
        for &Chosen { family, cases, .. } in chosen {
            let seeds = family.seeds(seed, way.name());
            let score = Score::of(family, way.share(cases), seeds, |rng| way.trial(family, rng));
            subtotal.add(&score);
            tally.add(family.kind, &score);
        }
        subtotal.print(way.name());
    }
    tally.conclude()
}

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let usage = || {
        eprintln!("usage: audit [CASES [SEED [PART OF THE NAME OF A GROUP OR A FAMILY]]]");
        ExitCode::FAILURE
    };
    let Ok(cases) = args.first().map_or(Ok(CASES), |text| text.parse()) else { return usage() };
    let Ok(seed) = args.get(1).map_or(Ok(1), |text| text.parse()) else { return usage() };
    let has_passed = match args.get(2).map(String::as_str) {
        #[cfg(feature = "formulas")]
        Some("sample") => families::drawn::print_sample(cases, seed).is_ok(),
        #[cfg(feature = "formulas")]
        Some("corpus") => written::corpus::print(cases, seed).is_ok(),
        word => {
            let chosen = choose(cases, word);
            if chosen.is_empty() {
                return usage();
            }
            let has_passed = audit_as_typed(&chosen, seed, word.is_some());
            #[cfg(feature = "formulas")]
            let has_passed = audit_as_written(&chosen, seed) && has_passed;
            has_passed
        }
    };
    if has_passed { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
