//! How the cost of `eval_into` without `n` grows with the number of poles.

use std::hint::black_box;
use std::ops::Range;

use pvtsi::{Integrand, Kernel, pvtsi};

use crate::timing::{self, batch};
use crate::{Rows, exact};

fn row(
    rows: Rows,
    name: &str,
    t: Range<f64>,
    kernel: Kernel<impl Integrand>,
    exact: impl Fn(f64) -> f64,
) -> bool {
    if !rows.has(name) {
        return true;
    }
    let costs = [3, 4, 5, 6].map(|exponent| {
        batch(&timing::poles_in(t.clone(), 10_usize.pow(exponent)), &exact, |poles, values| {
            kernel.eval_into(poles, values).expect("equal lengths");
        })
    });
    println!("| {name} | {} |", costs.map(|cost| cost.to_string()).join(" | "));
    costs.iter().all(|cost| cost.is_within(1e-12))
}

#[rustfmt::skip]
pub fn print(rows: Rows) -> bool {
    println!("| time a pole, for a sweep of | 1e3 | 1e4 | 1e5 | 1e6 |");
    println!("| --- | --- | --- | --- | --- |");
    let k = black_box(0.3);
    let plasma = pvtsi!(g = exp(-k*x^2), m = 1, x = -inf..inf);
    let oscillator = pvtsi!(f = x^2*k/((4-x^2)^2+k^2*x^2)/(x^2-t^2), m = 1, x = 0..inf);
    row(rows, "plasma", -4.0..4.0, plasma, |t| exact::plasma(k, t))
        & row(rows, "Kramers-Kronig", 0.05..5.0, oscillator, |t| exact::oscillator(k, t))
}
