//! Finding the worst value of a sweep without a closed form at every pole.

use pvtsi::Complex;

use crate::trial::{Claim, Timed, Trial};

/// How many poles of a sweep are compared with the closed form.
const CHECKED: usize = 3;

/// A distance in estimates, where NaN is the worst of all.
fn severity(distance: f64, estimate: f64) -> f64 {
    match distance / estimate {
        _ if distance == 0.0 => 0.0,
        ratio if ratio.is_nan() => f64::INFINITY,
        ratio => ratio,
    }
}

/// The trial of the worst swept value, which claims the estimate of the single value at its pole.
///
/// A single value is mostly far inside its estimate, so the swept values that are furthest from
/// theirs are the suspects. `single_trial` gives the trial of the single value with an index.
pub fn worst(
    swept: &[Complex<f64>],
    singles: &[Timed],
    single_trial: impl Fn(usize) -> Trial,
) -> Trial {
    let suspicion = |&index: &usize| {
        singles[index].0.map_or(0.0, |it| severity((it.value - swept[index]).norm(), it.error))
    };
    let mut suspects: Vec<_> = (0..swept.len()).collect();
    suspects.sort_by(|a, b| suspicion(b).total_cmp(&suspicion(a)));
    let trial = |index: usize| {
        let single = single_trial(index);
        Trial {
            inputs: format!("{}, swept among {} poles", single.inputs, swept.len()),
            result: single.result.map(|claim| Claim { value: swept[index], ..claim }),
            ..single
        }
    };
    let guilt = |trial: &Trial| match (trial.result, trial.reference) {
        (Ok(claim), Some(exact)) => severity((exact.value - claim.value).size(), claim.error),
        _ => 1.0,
    };
    let trials = suspects.into_iter().take(CHECKED).map(trial);
    trials.max_by(|a, b| guilt(a).total_cmp(&guilt(b))).expect("some poles")
}
