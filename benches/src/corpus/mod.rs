//! The headline: `Formula` against GSL's best recipe, on integrals that were not chosen for their speed.

#[cfg(feature = "full")]
pub mod distribution;
mod recipes;
mod rows;

use std::collections::BTreeMap;
use std::hint::black_box;
use std::time::Instant;

use pvtsi::formula::{Formula, Value};

use crate::Rows;
use crate::gsl::{Gsl, TOLERANCE};
use crate::timing::{Nanoseconds, Ratio};
use recipes::Recipe;
use rows::Row;

/// The two parts. The engine was tuned with the first in view, and without the second.
pub const PARTS: [(&str, &[Row]); 2] = [("profiled", rows::PROFILED), ("held-out", rows::HELD_OUT)];

/// The error that disqualifies a recipe. GSL often misses its own tolerance, so this is lenient.
const PEER_ERROR: f64 = 1e-10;
/// How often the two take turns, and the nanoseconds that a turn should last.
const TURNS: usize = 15;
const TURN: f64 = 100_000.0;

/// How pvtsi did one row.
pub struct Comparison {
    recipe: Recipe,
    /// The nanoseconds of GSL, and of pvtsi.
    times: [f64; 2],
    evaluations: usize,
    path: String,
}

impl Comparison {
    pub fn ratio(&self) -> f64 {
        self.times[0] / self.times[1]
    }
}

/// Why a row has no ratio.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Unmatched {
    /// No recipe agrees with pvtsi.
    NoRecipe,
    /// pvtsi cannot promise the tolerance, though a recipe agrees with its best estimate.
    Refused,
    /// pvtsi's estimate does not cover the difference from its own value with no tolerance.
    Inconsistent,
}

/// The mean nanoseconds of so many calls.
fn time(calls: usize, work: impl Fn() -> f64) -> f64 {
    let start = Instant::now();
    (0..calls).for_each(|_| _ = black_box(work()));
    start.elapsed().as_secs_f64() * 1e9 / calls as f64
}

/// The time of one of many calls, at best.
fn fastest(work: impl Fn() -> f64) -> f64 {
    let calls = (TURN / time(1, &work)).ceil() as usize;
    (0..3).map(|_| time(calls, &work)).fold(f64::INFINITY, f64::min)
}

pub fn compare(gsl: &Gsl, row: &Row) -> Result<Comparison, Unmatched> {
    let values: Vec<_> =
        row.parameters.iter().map(|&(name, value)| (name, Value::Number(value))).collect();
    let bind = |text: &str| {
        Formula::parse(text).and_then(|formula| formula.bind(&values)).expect("a valid row")
    };
    let kernel = bind(&format!("{}, rtol = {TOLERANCE:e}, atol = {TOLERANCE:e}", row.text));
    let reference = bind(row.text).integrate(row.t).map_err(|_| Unmatched::Refused)?;

    let numbers: Vec<_> = row.parameters.iter().map(|&(_, value)| value).collect();
    let peer = |recipe: Recipe| {
        let t = black_box(row.t);
        (row.compiled)(black_box(&numbers), t, &|g, limits, breaks| match row.order {
            0 => recipe.integrate::<0>(gsl, g, limits, breaks, t),
            1 => recipe.integrate::<1>(gsl, g, limits, breaks, t),
            _ => recipe.integrate::<2>(gsl, g, limits, breaks, t),
        })
    };
    let has_breaks = (row.compiled)(&numbers, row.t, &|_, _, breaks| breaks.len() as f64) > 0.0;
    let agrees = |recipe: &Recipe| {
        (peer(*recipe) - reference.value).abs() <= PEER_ERROR * reference.value.abs().max(1.0)
    };
    let accurate = Recipe::all(row.order, row.uses_t, has_breaks).into_iter().filter(agrees);
    let timed = accurate.map(|recipe| (recipe, fastest(|| peer(recipe))));
    let (recipe, peer_time) =
        timed.min_by(|a, b| a.1.total_cmp(&b.1)).ok_or(Unmatched::NoRecipe)?;

    let estimate = kernel.integrate(row.t).map_err(|_| Unmatched::Refused)?;
    if (estimate.value - reference.value).abs() > estimate.error + reference.error {
        return Err(Unmatched::Inconsistent);
    }
    let own = || {
        kernel.integrate(black_box(row.t)).map_or(f64::NAN, |estimate| black_box(estimate).value)
    };
    let calls = [peer_time, fastest(own)].map(|each| (TURN / each).ceil() as usize);
    let mut turns: Vec<_> =
        (0..TURNS).map(|_| [time(calls[0], || peer(recipe)), time(calls[1], own)]).collect();
    turns.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
    let path = kernel
        .reason_for_full_rule(row.t)
        .map_or("first pass".into(), |reason| format!("full rule: {reason:?}"));
    Ok(Comparison { recipe, times: turns[TURNS / 2], evaluations: estimate.evaluations, path })
}

/// Prints a summary of each part. A word chooses a part or some rows, and lists them too.
pub fn print(rows: Rows) -> bool {
    let gsl = Gsl::new();
    let mut is_consistent = true;
    for (part, all) in PARTS {
        let mut ratios = BTreeMap::<String, Vec<f64>>::new();
        let mut unmatched = BTreeMap::<Unmatched, usize>::new();
        for row in all.iter().filter(|row| rows.has(part) || rows.has(row.name)) {
            let comparison = compare(&gsl, row);
            if rows.is_chosen() {
                list(row, &comparison);
            }
            match comparison {
                Ok(comparison) => {
                    let source = row.name.split([' ', ':']).next().unwrap_or_default();
                    for group in ["all".into(), format!("from {source}"), comparison.path.clone()] {
                        ratios.entry(group).or_default().push(comparison.ratio());
                    }
                }
                Err(why) => *unmatched.entry(why).or_default() += 1,
            }
        }
        if !ratios.is_empty() {
            summarize(part, ratios);
            println!("\nWith no ratio: {unmatched:?}\n");
        }
        is_consistent &= !unmatched.contains_key(&Unmatched::Inconsistent);
    }
    is_consistent
}

fn list(row: &Row, comparison: &Result<Comparison, Unmatched>) {
    match comparison {
        Ok(found) => println!(
            "| {} | `{}` | {} | {} | {} | {} | {} | {} |",
            row.name,
            row.text,
            found.recipe.name(),
            Nanoseconds(found.times[0]),
            Nanoseconds(found.times[1]),
            Ratio(found.ratio()),
            found.evaluations,
            found.path,
        ),
        Err(why) => println!("| {} | `{}` | {why:?} |", row.name, row.text),
    }
}

fn summarize(part: &str, groups: BTreeMap<String, Vec<f64>>) {
    println!(
        "\n| {part} | rows | geometric mean | fifth percentile | worst | under 0.5 | under 0.1 |"
    );
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for (group, mut ratios) in groups {
        ratios.sort_by(f64::total_cmp);
        let count = ratios.len();
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / count as f64).exp();
        let [mean, fifth, worst] = [mean, ratios[count / 20], ratios[0]].map(Ratio);
        let [half, tenth] = [0.5, 0.1].map(|bound| ratios.partition_point(|&ratio| ratio < bound));
        println!("| {group} | {count} | {mean} | {fifth} | {worst} | {half} | {tenth} |");
    }
}
