//! The headline table: integrals of every kind, against the fastest accurate recipe for GSL.

use std::f64::consts::PI;
use std::hint::black_box;
use std::ops::Range;

use pvtsi::{Integrand, Kernel, pvtsi};

use crate::gsl::Gsl;
use crate::recipes::Recipe;
use crate::timing::{self, Measured, Ratio, batch, each, integrate};
use crate::{Rows, exact};

const INFINITY: f64 = f64::INFINITY;

/// The poles of a sweep. The first [`SINGLES`] of them are also timed one by one.
const SWEEP: usize = 4096;
const SINGLES: usize = 128;

/// The error that disqualifies a recipe. GSL often misses its own tolerance, so this is lenient.
const PEER_ERROR: f64 = 1e-10;

struct Table {
    rows: Rows,
    /// Each row's name, and how many times faster `integrate` and `eval_into` were.
    ratios: Vec<(&'static str, [f64; 2])>,
    is_accurate: bool,
}

impl Table {
    fn new(rows: Rows) -> Self {
        println!("| row | GSL's best recipe | GSL | `integrate` | evaluations | `eval_into` |");
        println!("| --- | --- | --- | --- | --- | --- |");
        Self { rows, ratios: Vec::new(), is_accurate: true }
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
                eprintln!("{name}, {}: {measured}", recipe.name(M));
            }
            (recipe, measured)
        };
        let cost = |peer: &Measured| (!peer.is_within(PEER_ERROR), peer.nanoseconds as u64);
        let recipes = Recipe::all(M, &x).into_iter().map(time);
        let (best, mut peer) = recipes.min_by_key(|(_, peer)| cost(peer)).expect("a recipe");

        let (recipe, anew) = (best.name(M), || kernel(black_box(k)));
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

    fn finish(self) -> bool {
        let column = |index: usize| self.ratios.iter().map(move |(name, row)| (*name, row[index]));
        let worst = |index| column(index).min_by(|a, b| a.1.total_cmp(&b.1));
        if let [Some(single), Some(swept)] = [0, 1].map(worst) {
            let means = [0, 1].map(|index| {
                let logarithms: f64 = column(index).map(|(_, ratio)| ratio.ln()).sum();
                Ratio((logarithms / self.ratios.len() as f64).exp())
            });
            println!("| geometric mean | | | {} | | {} |", means[0], means[1]);
            let [single, swept] =
                [single, swept].map(|(name, by)| format!("{name}: {}", Ratio(by)));
            println!("| worst row | | | {single} | | {swept} |");
        }
        self.is_accurate
    }
}

/// The row's kernel times d², which is 1 at d = 0.
fn crack_row(k: f64, d: f64) -> f64 {
    let angle = PI * d / k;
    if angle == 0.0 { 1.0 } else { (angle / angle.sin()).powi(2) }
}

#[rustfmt::skip]
pub fn print(rows: Rows) -> bool {
    let mut table = Table::new(rows);
    table.row::<1, _>("plasma", (1.0, &[-INFINITY, INFINITY], -4.0..4.0),
        |k| pvtsi!(g = exp(-k*x^2), m = 1, x = -inf..inf),
        |k, _, x| (-k * x * x).exp(), exact::plasma);
    table.row::<1, _>("Kramers-Kronig", (0.3, &[0.0, INFINITY], 0.05..5.0),
        |k| pvtsi!(f = x^2*k/((4-x^2)^2+k^2*x^2)/(x^2-t^2), m = 1, x = 0..inf),
        |k, t, x| x * x * k / (((4.0 - x * x).powi(2) + k * k * x * x) * (x + t)), exact::oscillator);
    table.row::<1, _>("dispersion", (0.36, &[0.64, INFINITY], 0.7..5.0),
        |k| pvtsi!(g = sqrt(x-k)/(x*sqrt(x-0.64)), m = 1, x = 0.64..inf),
        |k, _, x| (x - k).sqrt() / (x * (x - 0.64).sqrt()), exact::dispersion);
    table.row::<2, _>("half line", (1.0, &[0.0, INFINITY], 0.1..6.0),
        |k| pvtsi!(g = exp(-k*x), m = 2, x = 0..inf),
        |k, _, x| (-k * x).exp(), exact::half_line);
    table.row::<2, _>("crack row", (3.0, &[-1.0, 1.0], -0.95..0.95),
        |k| pvtsi!(f = sqrt(1-x^2)*(pi/k)^2/sin(pi*(x-t)/k)^2, m = 2, x = -1..1),
        |k, t, x| (1.0 - x * x).sqrt() * crack_row(k, x - t), exact::crack_row);
    table.row::<1, _>("closure", (1.0, &[0.0, 1.0], 0.02..0.98),
        |_| { let h = |x: f64| x.exp(); pvtsi!(g = {h}(x), m = 1) },
        |_, _, x| x.exp(), exact::exponential);
    table.row::<1, _>("kink", (0.4, &[-1.0, -0.4, 1.0], -0.3..0.9),
        |k| pvtsi!(g = exp(x)*abs(x+k), m = 1, x = -1..1),
        |k, _, x| x.exp() * (x + k).abs(), exact::kink);
    table.row::<0, _>("log kernel", (2.0, &[-1.0, 1.0], -0.95..0.95),
        |k| pvtsi!(g = cos(k*x)*ln(abs(x-t)), m = 0, x = -1..1),
        |k, t, x| (k * x).cos() * (x - t).abs().ln(), exact::log_kernel);
    table.row::<1, _>("wave", (40.0, &[-1.0, 1.0], -0.95..0.95),
        |k| pvtsi!(g = cos(k*x), m = 1, x = -1..1),
        |k, _, x| (k * x).cos(), exact::cosine);
    table.row::<1, _>("peak", (0.01, &[-1.0, 1.0], -0.95..0.95),
        |k| pvtsi!(g = k/(x^2+k^2), m = 1, x = -1..1),
        |k, _, x| k / (x * x + k * k), exact::peak);
    table.finish()
}

/// Other integrals of the same kinds, to show whether the kinds are fast or only the rows.
#[rustfmt::skip]
pub fn print_second_sample(rows: Rows) -> bool {
    let mut table = Table::new(rows);
    table.row::<1, _>("Maxwellian moment", (0.5, &[-INFINITY, INFINITY], -5.0..5.0),
        |k| pvtsi!(g = x^2*exp(-k*x^2), m = 1, x = -inf..inf),
        |k, _, x| x * x * (-k * x * x).exp(), |k, t| t * (PI / k).sqrt() + t * t * exact::plasma(k, t));
    table.row::<1, _>("Drude", (0.2, &[0.0, INFINITY], 0.05..5.0),
        |k| pvtsi!(f = k/(x^2+k^2)/(x^2-t^2), m = 1, x = 0..inf),
        |k, t, x| k / ((x * x + k * k) * (x + t)), |k, t| -PI / (2.0 * (t * t + k * k)));
    table.row::<1, _>("threshold", (1.5, &[0.0, INFINITY], 0.1..8.0),
        |k| pvtsi!(g = 1/((x+k)*sqrt(x)), m = 1, x = 0..inf),
        |k, _, x| 1.0 / ((x + k) * x.sqrt()), |k, t| -PI / (k.sqrt() * (t + k)));
    table.row::<2, _>("Lorentz line", (0.7, &[-INFINITY, INFINITY], -3.0..3.0),
        |k| pvtsi!(g = k/(x^2+k^2), m = 2, x = -inf..inf),
        |k, _, x| k / (x * x + k * k), |k, t| PI * (t * t - k * k) / (t * t + k * k).powi(2));
    table.row::<1, _>("weighted closure", (2.0, &[-1.0, 1.0], -0.95..0.95),
        |k| { let h = move |x: f64| 1.0 / (x + k); pvtsi!(g = {h}(x)*sqrt(1-x^2), m = 1, x = -1..1) },
        |k, _, x| (1.0 - x * x).sqrt() / (x + k), |k, t| PI * ((k * k - 1.0).sqrt() / (t + k) - 1.0));
    table.row::<1, _>("cusp", (1.3, &[-INFINITY, 0.0, INFINITY], 0.1..4.0),
        |k| pvtsi!(g = exp(-k*abs(x)), m = 1, x = -inf..inf),
        |k, _, x| (-k * x.abs()).exp(), exact::cusp);
    table.row::<0, _>("root kernel", (1.5, &[-1.0, 1.0], -0.95..0.95),
        |k| pvtsi!(g = exp(k*x)/sqrt(abs(x-t)), m = 0, x = -1..1),
        |k, t, x| (k * x).exp() / (x - t).abs().sqrt(), exact::root_kernel);
    table.row::<1, _>("growing wave", (25.0, &[-1.0, 1.0], -0.95..0.95),
        |k| pvtsi!(g = x*sin(k*x), m = 1, x = -1..1),
        |k, _, x| x * (k * x).sin(), |k, t| t * exact::sine(k, t));
    table.row::<1, _>("power tail", (0.3, &[0.0, INFINITY], 0.1..6.0),
        |k| pvtsi!(g = x^k/(1+x), m = 1, x = 0..inf),
        |k, _, x| x.powf(k) / (1.0 + x), |k, t| PI * (1.0 - t.powf(k) * (PI * k).cos()) / ((PI * k).sin() * (1.0 + t)));
    table.row::<1, _>("closure with a root", (1.0, &[0.0, 1.0], 0.02..0.98),
        |_| pvtsi!(g = {f64::sqrt}(x), m = 1),
        |_, _, x| x.sqrt(), |_, t| 2.0 - 2.0 * t.sqrt() * t.sqrt().atanh());
    table.row::<2, _>("closure with a peak", (0.2, &[-1.0, 1.0], -0.95..0.95),
        |k| { let h = move |x: f64| k / (x * x + k * k); pvtsi!(g = {h}(x), m = 2, x = -1..1) },
        |k, _, x| k / (x * x + k * k), exact::peak_slope);
    table.row::<1, _>("closure with a logarithm", (1.0, &[0.0, 1.0], 0.02..0.98),
        |_| pvtsi!(g = {f64::ln}(x), m = 1),
        |_, _, x| x.ln(), |_, t| exact::logarithm(t));
    table.finish()
}
