//! How long it takes to be told that an integral does not exist.

use std::hint::black_box;

use pvtsi::{Integrand, Kernel, pvtsi};

use crate::Rows;
use crate::timing::{Nanoseconds, fastest};

fn row(rows: Rows, name: &str, kernel: Kernel<impl Integrand>) -> bool {
    if !rows.has(name) {
        return true;
    }
    let attempt = || black_box(kernel.integrate(black_box(0.3)));
    let time = Nanoseconds(1e9 * fastest(|| _ = attempt()));
    let verdict = attempt().map_or_else(|why| format!("{why:?}"), |_| "ACCEPTED".to_owned());
    println!("| {name} | {time} | `{}` |", verdict.split(' ').next().unwrap_or_default());
    attempt().is_err()
}

#[rustfmt::skip]
pub fn print(rows: Rows) -> bool {
    println!("| no integral | time to refuse | error |");
    println!("| --- | --- | --- |");
    [
        row(rows, "a pole that is not declared", pvtsi!(g = 1/(x-0.71), m = 1)),
        row(rows, "a divergent end", pvtsi!(g = exp(x)/x, m = 1)),
        row(rows, "a divergent tail", pvtsi!(g = x/(1+x), m = 1, x = 0..inf)),
        row(rows, "a wave that does not decay", pvtsi!(g = x*cos(x), m = 1, x = 0..inf)),
        row(rows, "a wave with a divergent mean", pvtsi!(g = sin(x)^2/x, m = 0, x = 0..inf)),
        row(rows, "endless oscillation at an end", pvtsi!(g = sin(1/x)/x^2, m = 1)),
    ] == [true; 6]
}
