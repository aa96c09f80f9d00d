//! Audits the error estimates on seeded random integrals whose values are known.
//!
//! `cargo run --release --example audit --features mp -- [CASES [SEED [NAME]]]`
//!
//! NAME is part of the name of a group or a family. Those that match share the cases, and each gets
//! its own row. A family draws the same sequence whatever else is run.
//!
//! `-p pvtsi-examples --no-default-features --features audit`, in place of `--features mp`, audits pvtsi
//! without `std`. That leaves out the families that need formulas, or pvtsi's own many bits.
//!
//! With `sample` for NAME, it prints CASES random integrals and their results, for mpmath to check.
//!
//! The audit fails if an `Ok` is outside its estimate, if an integral that does not exist is `Ok`, if
//! 0.5% of the others are refused, or if the median estimate is 100 times the error. Captures
//! and t count as exact.

#[macro_use]
mod family;

mod big;
mod closed_forms;
#[cfg(feature = "mp")]
mod crossing;
mod draw;
mod families;
#[cfg(feature = "mp")]
mod formulas;
#[cfg(feature = "mp")]
mod grammar;
mod score;

use std::process::ExitCode;

use family::{Family, Kind};
use score::Score;

const CASES: usize = 120_000;

/// A family's share of the cases. One that is crossed has the most to draw, and the last kinds
/// cost milliseconds a case.
fn weight(family: &Family) -> usize {
    match family.kind {
        Kind::Crossed => 10,
        Kind::Exact => 5,
        _ => 1,
    }
}

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let number = |index: usize, default| args.get(index).map_or(Ok(default), |text| text.parse());
    let word = args.get(2);
    #[cfg(feature = "mp")]
    if let (Ok(cases), Ok(seed), Some("sample")) =
        (number(0, CASES), number(1, 1), word.map(String::as_str))
    {
        let printed = families::drawn::print_sample(cases, seed as u64);
        return if printed.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE };
    }
    let chosen = |&(group, families): &(&'static str, &'static [Family])| {
        let matches = |family: &Family, word| group.contains(word) || family.name.contains(word);
        let is_chosen = |family: &&Family| {
            let has_reference = cfg!(feature = "mp") || family.kind != Kind::Itself;
            has_reference && word.is_none_or(|word| matches(family, word))
        };
        (group, families.iter().filter(is_chosen).collect::<Vec<_>>())
    };
    let groups: Vec<_> = families::GROUPS.iter().map(chosen).collect();
    let weights = groups.iter().flat_map(|(_, families)| families).copied().map(weight).sum();
    let (Ok(cases), Ok(seed), 1..) = (number(0, CASES), number(1, 1), weights) else {
        eprintln!("usage: audit [CASES [SEED [PART OF THE NAME OF A GROUP OR A FAMILY]]]");
        return ExitCode::FAILURE;
    };

    println!("{}", Score::HEADER);
    let (mut integrals, mut non_integrals, mut independent) = <(Score, Score, usize)>::default();
    for (group, families) in groups.iter().filter(|(_, families)| !families.is_empty()) {
        let mut subtotal = Score::default();
        for family in families {
            let share = cases.saturating_mul(weight(family)).div_ceil(weights).max(1);
            let mut score = Score::of(family, share, seed as u64);
            if word.is_some() {
                score.print(family.name);
            }
            subtotal.add(&score);
            if family.kind == Kind::Refusal { &mut non_integrals } else { &mut integrals }
                .add(&score);
            independent += if matches!(family.kind, Kind::Exact | Kind::Sweep) { share } else { 0 };
        }
        if word.is_none() {
            subtotal.print(group);
        }
    }
    integrals.print("**all integrals**");

    let percent = |count: usize| 100.0 * count as f64 / integrals.cases.max(1) as f64;
    let (independent, refused) = (percent(independent), percent(integrals.refused));
    println!("\n{independent:.1}% have independent answers, and {refused:.2}% were refused.");
    let Score { wrong: accepted, cases, .. } = non_integrals;
    println!("{accepted} of {cases} integrals that do not exist were accepted.");
    // Otherwise a huge estimate would always pass.
    let is_tight = integrals.overestimate().is_none_or(|(median, _)| median < 100.0);
    let (time, case) = integrals.slowest_refusal.max(non_integrals.slowest_refusal);
    if !case.is_empty() {
        println!("The slowest refusal took {time:.1?}: {case}.");
    }
    if integrals.wrong + accepted == 0 && refused < 0.5 && is_tight {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
