//! Integral equations: a plate above a wall against collocation by hand, and one equation of each kind.

use std::f64::consts::PI;
use std::hint::black_box;

use pvtsi::formula::Equation;
use pvtsi::{Complex, Error, Estimate, equation};

use crate::Rows;
use crate::timing::{Nanoseconds, fastest};

const NODES: usize = 35;
/// The distance from the plate to its image, and the circulation there.
const GAP: f64 = 0.5;
const CIRCULATION: f64 = 6.932_015_368_087_248_5;
const ALLOWED: f64 = 1e-10;

/// The name of each equation, its text, a point, and the solution there. `equations.py` reads them too.
const KINDS: &str = include_str!("../equations.tsv");

/// Gauss and Chebyshev's rule of the fourth kind, collocated between its nodes. Gives the circulation.
fn by_hand(gap: f64) -> f64 {
    let step = PI / (2 * NODES + 1) as f64;
    let xs: [f64; NODES] = std::array::from_fn(|j| (step * (2 * j + 2) as f64).cos());
    let mut rows = [[-1.0; NODES + 1]; NODES];
    for (i, row) in rows.iter_mut().enumerate() {
        let t = (step * (2 * i + 1) as f64).cos();
        for (entry, x) in row.iter_mut().zip(xs) {
            *entry = 1.0 / (x - t) - (x - t) / ((x - t) * (x - t) + gap * gap);
        }
    }
    for k in 0..NODES {
        let best =
            (k..NODES).max_by(|&a, &b| rows[a][k].abs().total_cmp(&rows[b][k].abs())).unwrap_or(k);
        rows.swap(k, best);
        let (pivot, inverse) = (rows[k], 1.0 / rows[k][k]);
        for row in &mut rows[k + 1..] {
            let factor = row[k] * inverse;
            row[k..]
                .iter_mut()
                .zip(&pivot[k..])
                .for_each(|(entry, above)| *entry -= factor * above);
        }
    }
    // The unknowns are the strengths of the vortices, over π.
    let mut strengths = [0.0; NODES];
    for k in (0..NODES).rev() {
        let known: f64 = (k + 1..NODES).map(|j| rows[k][j] * strengths[j]).sum();
        strengths[k] = (rows[k][NODES] - known) / rows[k][k];
    }
    PI * strengths.iter().sum::<f64>()
}

fn value(found: Result<Estimate, Error>) -> f64 {
    found.map_or(f64::NAN, |found| found.value)
}

#[rustfmt::skip]
fn plate() -> bool {
    let fixed = |gap: f64| value(equation!(
        int((1/(x-t) - (x-t)/((x-t)^2 + gap^2))*u(x))/pi = -1, x = -1..1, bounded = [1], n = 35
    ).solve().and_then(|u| u.integral()));
    let adaptive = |gap: f64| value(equation!(
        int((1/(x-t) - (x-t)/((x-t)^2 + gap^2))*u(x))/pi = -1, x = -1..1, bounded = [1]
    ).solve().and_then(|u| u.integral()));
    let methods: [(&str, &dyn Fn(f64) -> f64); 3] = [("by hand, 35 nodes", &by_hand), ("`n = 35`", &fixed), ("adaptive", &adaptive)];
    println!("| a plate above a wall | time | over the first | error |");
    println!("| --- | --- | --- | --- |");
    let times = methods.map(|(_, method)| 1e9 * fastest(|| _ = black_box(method(black_box(GAP)))));
    let errors = methods.map(|(_, method)| (method(GAP) / CIRCULATION - 1.0).abs());
    for (((name, _), time), error) in methods.iter().zip(times).zip(errors) {
        println!("| {name} | {} | {:.1} | {error:.0e} |", Nanoseconds(time), time / times[0]);
    }
    errors.iter().all(|&error| error <= ALLOWED)
}

/// Prints one line of `KINDS`, and says whether its estimate holds.
fn kind(line: &str) -> Option<bool> {
    let [name, text, x, re, im] = line.split('\t').collect::<Vec<_>>()[..] else { return None };
    let (x, exact) = (x.parse().ok()?, Complex::new(re.parse().ok()?, im.parse().ok()?));
    let equation = Equation::parse(text, &[]).ok()?;
    let time = fastest(|| match equation.is_complex {
        true => _ = black_box(equation.solve::<Complex<f64>>(&[])),
        false => _ = black_box(equation.solve::<f64>(&[])),
    });
    let u = equation.solve::<Complex<f64>>(&[]).ok()?.ok()?;
    let found = u.at(x).ok()?;
    let [error, estimate] =
        [(found.value - exact).norm(), found.error].map(|size| size / exact.norm());
    println!(
        "| {name} | {} | {} | {error:.0e} | {estimate:.0e} |",
        Nanoseconds(1e9 * time),
        u.size()
    );
    Some(error <= ALLOWED)
}

pub fn print(rows: Rows) -> bool {
    let is_accurate = !rows.has("plate") || plate();
    println!("\n| equation | time | size | error | estimate |");
    println!("| --- | --- | --- | --- | --- |");
    let lines =
        KINDS.lines().filter(|line| line.split('\t').next().is_some_and(|name| rows.has(name)));
    lines.filter(|line| kind(line) != Some(true)).count() == 0 && is_accurate
}
