//! Kramers–Kronig analysis of a sampled spectrum, against the exact sum written by hand.

use std::hint::black_box;

use pvtsi::pvtsi;

use crate::timing::{self, batch, each, in_turns, integrate};
use crate::{Rows, exact};

/// A noisy Lorentz line on an uneven grid from 0 to 6.
fn spectrum(knots: usize) -> (Vec<f64>, Vec<f64>) {
    let mut random = fastrand::Rng::with_seed(1);
    let step = 1.0 / (knots - 1) as f64;
    let sample = |j: usize| {
        let u = j as f64 * step;
        let x = 3.0 * u * (1.0 + u);
        (x, 0.3 * x / ((4.0 - x * x).powi(2) + 0.09 * x * x) + step * (random.f64() - 0.5))
    };
    (0..knots).map(sample).unzip()
}

/// The exact sum as one would tune it by hand, with what does not depend on t worked out once.
struct ByHand<'a> {
    xs: &'a [f64],
    /// The interpolant before each knot less that after it, as a line: its value at 0, and its slope.
    changes: Vec<(f64, f64)>,
    rise: f64,
}

impl<'a> ByHand<'a> {
    fn new(xs: &'a [f64], ys: &[f64]) -> Self {
        let line = |j: usize| {
            if j == 0 || j == xs.len() {
                return (0.0, 0.0);
            }
            let slope = (ys[j] - ys[j - 1]) / (xs[j] - xs[j - 1]);
            (ys[j] - slope * xs[j], slope)
        };
        let change = |j| (line(j).0 - line(j + 1).0, line(j).1 - line(j + 1).1);
        Self { xs, changes: (0..xs.len()).map(change).collect(), rise: ys[ys.len() - 1] - ys[0] }
    }

    /// x/(x² − t²) is the mean of two simple poles, so a knot needs the logarithms of |x − t| and x + t.
    fn both_poles(&self, t: f64) -> f64 {
        self.one_pole(t) / 2.0 + self.one_pole(-t) / 2.0
    }

    /// One scalar logarithm a knot.
    fn one_pole(&self, t: f64) -> f64 {
        let knots = self.xs.iter().zip(&self.changes);
        self.rise + knots.map(|(x, (a, b))| (a + b * t) * (x - t).abs().ln()).sum::<f64>()
    }
}

#[rustfmt::skip::macros(pvtsi)]
pub fn print(rows: Rows) -> bool {
    println!(
        "| knots | poles | exact sum by hand | one logarithm a knot | `integrate` | `eval_into` |"
    );
    println!("| --- | --- | --- | --- | --- | --- |");
    let mut is_accurate = true;
    for (name, knots, count) in [("1e3", 1000, 1000), ("1e5", 100_000, 16)] {
        if !rows.has(name) {
            continue;
        }
        let ((xs, ys), poles) = (spectrum(knots), timing::poles_in(0.05..5.0, count));
        let one_pole = |t| exact::interpolant(&xs, &ys, t);
        let exact = |t: f64| (one_pole(t) + one_pole(-t)) / 2.0;
        let by_hand = ByHand::new(&xs, &ys);
        let whole = each(&poles, exact, |t| by_hand.both_poles(t));
        // Half of the work, and the stricter peer: the ratios are against this.
        let mut peer = each(&poles, one_pole, |t| by_hand.one_pole(t));
        let kernel = || {
            let (xs, ys) = black_box((&xs[..], &ys[..]));
            pvtsi!(f = x*interp(x, xs, ys)/(x^2-t^2), m = 1, x = 0..6)
        };
        let (mut single, _) = integrate(&poles, exact, kernel);
        let swept = batch(&poles, exact, |poles, values| {
            kernel().eval_into(poles, values).expect("equal lengths");
        });
        let of_sweep = swept.against(peer);
        [peer.nanoseconds, single.nanoseconds] = in_turns(&poles, |t| by_hand.one_pole(t), kernel);
        let ratio = single.against(peer);
        println!(
            "| {name} | {count} | {whole} | {peer} | {single}: {ratio} | {swept}: {of_sweep} |"
        );
        // The sums by hand lose digits in proportion to the knots.
        is_accurate &= [single, swept].iter().all(|ours| ours.is_within(1e-14 * knots as f64));
    }
    is_accurate
}
