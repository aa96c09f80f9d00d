//! Tapes as constants. `S` is the runtime's `Slot`, and `Op` its `Step`.

use pvtsi_plan::{Literal, Precision, Tape};
use pvtsi_runtime::__private::{Slot, Step};

use super::literal::float_text;
use super::tables::list;

pub fn tape(Tape { steps, temps }: &Tape) -> String {
    let steps = list(steps.iter().map(|(temp, own)| format!("({temp}, Op::{})", step(own))));
    format!("rt::Tape {{ steps: &{steps}, temps: {temps} }}")
}

pub fn literal(Literal { high, low, text }: &Literal) -> String {
    let [high, low] = [high, low].map(|&part| float_text(part, Precision::Double));
    format!("rt::Literal({high}, {low}, {text:?})")
}

pub fn slot(slot: &Slot) -> String {
    format!("S::{slot:?}")
}

fn step(step: &Step) -> String {
    match step {
        Step::Powi(a, n) => format!("Powi(S::{a:?}, {n})"),
        Step::Call(a, index) => format!("Call(S::{a:?}, {index})"),
        Step::Apply(a, function) => format!("Apply(S::{a:?}, rt::Function::{function:?})"),
        Step::Ratio(a, function) => format!("Ratio(S::{a:?}, rt::Function::{function:?})"),
        Step::Special(a, family, order, derivative) => {
            format!("Special(S::{a:?}, rt::Family::{family:?}, S::{order:?}, {derivative})")
        }
        // The other steps have only slots.
        _ => format!("{step:?}").replacen('(', "(S::", 1).replace(", ", ", S::"),
    }
}
