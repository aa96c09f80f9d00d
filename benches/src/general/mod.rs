//! The headline tables: integrals of every kind, against the fastest accurate recipe for GSL.

mod functions;
mod models;
mod usual;

use std::hint::black_box;
use std::ops::Range;

use pvtsi::{Integrand, Kernel};

use crate::gsl::Gsl;
use crate::recipes::Recipe;
use crate::timing::{self, Measured, Ratio, batch, each, integrate};
use crate::{Rows, reference};

const INFINITY: f64 = f64::INFINITY;

/// The poles of a sweep. The first [`SINGLES`] of them are also timed one by one.
const SWEEP: usize = 4096;
const SINGLES: usize = 128;

/// The error that disqualifies a recipe. GSL often misses its own tolerance, so this is lenient.
const PEER_ERROR: f64 = 1e-10;

/// Adds some rows to a table.
type Sample = fn(&mut Table);

const SAMPLES: [(&str, Sample); 5] = [
    ("first", usual::first),
    ("second", usual::second),
    ("third", models::third),
    ("long", models::long),
    ("functions", functions::each),
];

/// A row's name, and how many times faster `integrate` and `eval_into` were.
type Ratios = (&'static str, [f64; 2]);

struct Table {
    rows: Rows,
    ratios: Vec<Ratios>,
    is_accurate: bool,
}

/// A word may choose a sample, or the rows of any.
pub fn print(rows: Rows) -> bool {
    let mut table = Table { rows, ratios: Vec::new(), is_accurate: true };
    println!("| row | GSL's best recipe | GSL | `integrate` | evaluations | `eval_into` |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for (name, sample) in SAMPLES {
        let (before, is_whole) = (table.ratios.len(), rows.has(name));
        table.rows = if is_whole { Rows(None) } else { rows };
        sample(&mut table);
        if is_whole {
            summarize(name, &table.ratios[before..]);
        }
    }
    if !rows.is_chosen() {
        summarize("all", &table.ratios);
    }
    table.is_accurate
}

fn summarize(sample: &str, ratios: &[Ratios]) {
    let column = |index: usize| ratios.iter().map(move |(name, row)| (*name, row[index]));
    let worst = |index| column(index).min_by(|a, b| a.1.total_cmp(&b.1));
    if let [Some(single), Some(swept)] = [0, 1].map(worst) {
        let means = [0, 1].map(|index| {
            let logarithms: f64 = column(index).map(|(_, ratio)| ratio.ln()).sum();
            Ratio((logarithms / ratios.len() as f64).exp())
        });
        println!("| {sample}: geometric mean | | | {} | | {} |", means[0], means[1]);
        let [single, swept] = [single, swept].map(|(name, by)| format!("{name}: {}", Ratio(by)));
        println!("| {sample}: worst row | | | {single} | | {swept} |");
    }
}

impl Table {
    /// A [`row`](Self::row) with no closed form. Its reference is also cut at the `features`.
    fn numerical<const M: i32, I: Integrand>(
        &mut self,
        name: &'static str,
        (k, points, t): (f64, &[f64], Range<f64>),
        features: &[f64],
        kernel: impl Fn(f64) -> Kernel<I>,
        g: impl Fn(f64, f64, f64) -> f64 + Copy,
    ) {
        let cuts = [points, features].concat();
        let exact = |k, t| reference::integral::<M>(&|x| g(k, t, x), &cuts, t);
        self.row::<M, I>(name, (k, points, t), kernel, g, exact);
    }

    /// `points` are the limits, with any kink between them, and the poles lie in the last piece.
    /// `g` takes k, t and x, and `exact` takes k and t.
    fn row<const M: i32, I: Integrand>(
        &mut self,
        name: &'static str,
        (k, points, t): (f64, &[f64], Range<f64>),
        kernel: impl Fn(f64) -> Kernel<I>,
        g: impl Fn(f64, f64, f64) -> f64 + Copy,
        exact: impl Fn(f64, f64) -> f64,
    ) {
        if !self.rows.has(name) {
            return;
        }
        let (gsl, sweep, exact) = (Gsl::new(), timing::poles_in(t, SWEEP), |t| exact(k, t));
        let (a, x) = (points[0], points[points.len() - 2]..points[points.len() - 1]);
        let singles = &sweep[..SINGLES];
        let by = |recipe: Recipe, t: f64| {
            let k = black_box(k);
            let g = move |x| g(k, t, x);
            gsl.qags(|x| g(x) / (x - t).powi(M), a..x.start)
                + recipe.integrate::<M>(&gsl, g, x.clone(), t)
        };
        let time = |recipe: Recipe| {
            let measured = each(singles, exact, |t| by(recipe, t));
            if self.rows.is_chosen() {
                eprintln!("{name}, {}: {measured}", recipe.name(M, &x));
            }
            (recipe, measured)
        };
        let cost = |peer: &Measured| (!peer.is_within(PEER_ERROR), peer.nanoseconds as u64);
        let recipes = Recipe::all(M, &x).into_iter().map(time);
        let (best, mut peer) = recipes.min_by_key(|(_, peer)| cost(peer)).expect("a recipe");

        let (recipe, anew) = (best.name(M, &x), || kernel(black_box(k)));
        let (mut single, evaluations) = integrate(singles, exact, anew);
        let fastest = peer.nanoseconds;
        [peer.nanoseconds, single.nanoseconds] = timing::in_turns(singles, |t| by(best, t), anew);
        let swept = batch(&sweep, exact, |poles, values| {
            kernel(black_box(k)).eval_into(poles, values).expect("equal lengths");
        });
        let ratios = [peer.nanoseconds / single.nanoseconds, fastest / swept.nanoseconds];
        let [first, second] = ratios.map(Ratio);
        println!(
            "| {name} | {recipe} | {peer} | {single}: {first} | {evaluations} | {swept}: {second} |"
        );
        self.ratios.push((name, ratios));
        // Rounding grows with the order of the pole.
        let allowed = if M == 2 { 1e-11 } else { 1e-12 };
        self.is_accurate &= single.is_within(allowed) && swept.is_within(allowed);
    }
}
