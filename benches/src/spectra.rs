//! A table swept over its own knots, tails included, against a direct sum of one logarithm a knot.

use std::hint::black_box;

use pvtsi::{Integrand, Kernel, pvtsi};

use crate::timing::{self, Measured, Nanoseconds, each};
use crate::{Rows, exact};

/// The ends of every table.
const ENDS: [f64; 2] = [0.5, 6.0];
/// How many poles the peer and single integrals are timed on, and errors are measured at.
const CHECKED: usize = 64;

/// A noisy Lorentz line, at steps that grow and are jittered.
fn spectrum(knots: usize) -> (Vec<f64>, Vec<f64>) {
    let mut random = fastrand::Rng::with_seed(1);
    let sample = |j: usize| {
        let jitter = if j == 0 || j == knots - 1 { 0.0 } else { 0.9 * (random.f64() - 0.5) };
        let u = (j as f64 + jitter) / (knots - 1) as f64;
        let x = ENDS[0] + (ENDS[1] - ENDS[0]) * u * (1.0 + 3.0 * u) / 4.0;
        (x, 0.3 * x / ((4.0 - x * x).powi(2) + 0.09 * x * x) + 1e-3 * random.f64())
    };
    (0..knots).map(sample).unzip()
}

/// PV ∫ y(x)/(x − t) dx piece by piece, in a compensated sum, which keeps every digit.
fn by_pieces(xs: &[f64], ys: &[f64], t: f64) -> f64 {
    let piece = |j: usize| {
        let (width, rise) = (xs[j + 1] - xs[j], ys[j + 1] - ys[j]);
        let s = width / ((xs[j] - t) + (xs[j + 1] - t));
        if s.abs() < 0.1 {
            let excess: f64 = (1..10).map(|k| s.powi(2 * k) / f64::from(2 * k + 1)).sum();
            return (ys[j] + ys[j + 1]) * s * (1.0 + excess) - rise * excess;
        }
        // On a knot, the infinite logarithms of two pieces cancel.
        let gap = |x: f64| if x == t { 1.0 } else { (x - t).abs() };
        rise + (ys[j] + rise * (t - xs[j]) / width) * (gap(xs[j + 1]) / gap(xs[j])).ln()
    };
    let add = |(sum, lost): (f64, f64), term: f64| {
        let total = sum + term;
        (total, lost + ((sum - (total - (total - sum))) + (term - (total - sum))))
    };
    let (sum, lost) = (0..xs.len() - 1).map(piece).fold((0.0, 0.0), add);
    sum + lost
}

/// PV ∫ x y/(x² − t²) dx over the tails y = `first` x/a and y = `last` b/x.
fn tails([first, last]: [f64; 2], t: f64) -> f64 {
    let [a, b] = ENDS;
    first * (1.0 + t / (2.0 * a) * ((t - a) / (t + a)).ln())
        + last * b / (2.0 * t) * (2.0 * t / (b - t)).ln_1p()
}

/// The time a pole of a sweep over `poles`, and of single integrals.
fn measure<I: Integrand>(
    poles: &[f64],
    exact: impl Fn(f64) -> f64,
    kernel: impl Fn() -> Kernel<I>,
) -> [Measured; 2] {
    let mut values = vec![0.0; poles.len()];
    let seconds = timing::fastest(|| {
        kernel().eval_into(black_box(poles), black_box(&mut values)).expect("equal lengths");
    });
    let checked = || (1..poles.len() - 1).step_by(poles.len() / CHECKED);
    let error = |index: usize| {
        let exact = exact(poles[index]);
        ((values[index] - exact) / exact.abs().max(1.0)).abs()
    };
    let error = checked().map(error).max_by(f64::total_cmp).unwrap_or(f64::NAN);
    let (some, single) = (Vec::from_iter(checked().map(|index| poles[index])), kernel());
    [
        Measured { nanoseconds: seconds * 1e9 / poles.len() as f64, error },
        each(&some, exact, |t| single.eval(t)),
    ]
}

#[rustfmt::skip::macros(pvtsi)]
pub fn print(rows: Rows) -> bool {
    println!("| table | knots | one logarithm a knot | `eval` | `eval_into` | the whole sweep |");
    println!("| --- | --- | --- | --- | --- | --- |");
    let mut is_accurate = true;
    for knots in [200, 2000, 20_000, 200_000] {
        let ((xs, ys), [a, b]) = (spectrum(knots), black_box(ENDS));
        let (xs, ys, ends) = (&xs[..], &ys[..], [ys[0], ys[knots - 1]]);
        let between = timing::poles_in(0.6..5.9, CHECKED);
        let peer = each(&between, |t| by_pieces(xs, ys, t), |t| exact::interpolant(xs, ys, t));
        let mut row = |name: &str, measure: &dyn Fn() -> [Measured; 2]| {
            if rows.has(name) && (name == "two tails" || knots == 200 || knots == 20_000) {
                let [swept, single] = measure();
                let (ratio, whole) =
                    (swept.against(peer), Nanoseconds(swept.nanoseconds * knots as f64));
                println!("| {name} | {knots} | {peer} | {single} | {swept}: {ratio} | {whole} |");
                is_accurate &= swept.is_within(1e-13) && single.is_within(1e-13);
            }
        };
        let plain = |t: f64| (by_pieces(xs, ys, t) + by_pieces(xs, ys, -t)) / 2.0;
        row("no tails", &|| {
            measure(xs, plain, || pvtsi!(f = x*interp(x, xs, ys)/(x^2-t^2), m = 1, x = a..b))
        });
        let [first, last] = ends;
        row("two tails", &|| {
            measure(
                xs,
                |t| plain(t) + tails(ends, t),
                || {
                    pvtsi!(f = x*where(x < a, first*x/a, where(x < b, interp(x, xs, ys), last*b/x))/(x^2-t^2), m = 1, x = 0..inf)
                },
            )
        });
        let level =
            |t: f64| (first * ((t - a) / (t + a)).ln() + last * (2.0 * t / (b - t)).ln_1p()) / 2.0;
        let odd = |t: f64| (by_pieces(xs, ys, t) - by_pieces(xs, ys, -t)) / 2.0;
        row("clamped", &|| {
            measure(
                xs,
                |t| odd(t) + level(t),
                || pvtsi!(f = t*interp(clamp(x, a, b), xs, ys)/(x^2-t^2), m = 1, x = 0..inf),
            )
        });
        // In the wavelength w = 1/x, the integrand is y(w)/(w (1 − t²w²)), which has three simple poles.
        let frequencies: Vec<_> = xs.iter().map(|wavelength| 1.0 / wavelength).collect();
        let turned = |t: f64| by_pieces(xs, ys, 0.0) - plain(1.0 / t);
        row("wavelengths", &|| {
            measure(&frequencies, turned, || {
                pvtsi!(f = x*interp(1/x, xs, ys)/(x^2-t^2), m = 1, x = 1/b..1/a)
            })
        });
    }
    is_accurate
}
