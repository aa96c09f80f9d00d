//! A formula against the macro on the same text, and the time to plan it.

use std::f64::consts::PI;
use std::hint::black_box;
use std::ops::Range;

use pvtsi::formula::{Formula, Value};
use pvtsi::{Integrand, Kernel, pvtsi};

use crate::timing::{self, Measured, Nanoseconds, batch, each, fastest};
use crate::{Rows, exact};

/// The poles of a sweep. The first [`SINGLES`] of them are also timed one by one.
const SWEEP: usize = 4096;
const SINGLES: usize = 128;
const ALLOWED_ERROR: f64 = 1e-11;

struct Table {
    rows: Rows,
    /// For each row, the formula's time over the macro's: for `integrate`, and for `eval_into`.
    ratios: Vec<[f64; 2]>,
    is_accurate: bool,
}

impl Table {
    /// The text may mention the number `k` and the function `h`, which is the exponential.
    fn row<I: Integrand>(
        &mut self,
        name: &str,
        (k, t): (f64, Range<f64>),
        (text, kernel): (&str, impl Fn(f64) -> Kernel<I>),
        exact: impl Fn(f64, f64) -> f64,
    ) {
        if !self.rows.has(name) {
            return;
        }
        let planning = fastest(|| _ = black_box(Formula::parse(black_box(text))));
        let formula = Formula::parse(text).expect("the macro took this text");
        let mut values = vec![("k", Value::Number(k)), ("h", Value::Function(&f64::exp))];
        values.retain(|(name, _)| formula.parameters().iter().any(|known| known.name() == *name));
        let bound = formula.bind(&values).expect("each parameter has a value");

        // The parameter is given anew for each pole, as it is to the macro.
        let (has_number, changing) = (text.contains('k'), std::cell::RefCell::new(bound.clone()));
        let single = |t: f64| {
            let mut bound = changing.borrow_mut();
            if has_number {
                bound.set("k", black_box(k)).expect("a parameter");
            }
            bound.integrate(t).map_or(f64::NAN, |estimate| black_box(estimate).value)
        };
        let (sweep, exact, anew) =
            (timing::poles_in(t, SWEEP), |t| exact(k, t), || kernel(black_box(k)));
        let singles = &sweep[..SINGLES];
        let (mut ours, (mut theirs, _)) =
            (each(singles, exact, single), timing::integrate(singles, exact, anew));
        [ours.nanoseconds, theirs.nanoseconds] = timing::in_turns(singles, single, anew);
        let swept = [
            batch(&sweep, exact, |poles, values| {
                bound.eval_into(poles, values).expect("equal lengths")
            }),
            batch(&sweep, exact, |poles, values| {
                anew().eval_into(poles, values).expect("equal lengths")
            }),
        ];

        let ratio = |[ours, theirs]: [Measured; 2]| ours.nanoseconds / theirs.nanoseconds;
        let (ratios, planning) = ([[ours, theirs], swept].map(ratio), Nanoseconds(1e9 * planning));
        println!(
            "| {name} | {planning} | {theirs} | {ours} | {:.2} | {:.2} |",
            ratios[0], ratios[1]
        );
        self.ratios.push(ratios);
        self.is_accurate &=
            [ours, theirs].iter().chain(&swept).all(|it| it.is_within(ALLOWED_ERROR));
    }

    fn summary(&self, name: &str, of: impl Fn(Vec<f64>) -> f64) {
        let [single, swept] =
            [0, 1].map(|column| of(self.ratios.iter().map(|row| row[column]).collect()));
        println!("| {name} | | | | {single:.2} | {swept:.2} |");
    }
}

/// The text of some options, and their kernel as a function of `k`.
macro_rules! both {
    (|$k:pat_param| $($options:tt)*) => {
        (stringify!($($options)*), |$k| pvtsi!($($options)*))
    };
}

#[rustfmt::skip]
pub fn print(rows: Rows) -> bool {
    println!("| row | planning | macro | formula | formula / macro | the same in a sweep |");
    println!("| --- | --- | --- | --- | --- | --- |");
    let (mut table, h) = (Table { rows, ratios: Vec::new(), is_accurate: true }, f64::exp);
    table.row("plasma", (1.0, -4.0..4.0), both!(|k| g = exp(-k*x^2), m = 1, x = -inf..inf), exact::plasma);
    table.row("Kramers-Kronig", (0.3, 0.05..5.0),
        both!(|k| f = x^2*k/((4-x^2)^2+k^2*x^2)/(x^2-t^2), m = 1, x = 0..inf), exact::oscillator);
    table.row("dispersion", (0.36, 0.7..5.0),
        both!(|k| g = sqrt(x-k)/(x*sqrt(x-0.64)), m = 1, x = 0.64..inf), exact::dispersion);
    table.row("half line", (1.0, 0.1..6.0), both!(|k| g = exp(-k*x), m = 2, x = 0..inf), exact::half_line);
    table.row("crack row", (3.0, -0.95..0.95),
        both!(|k| f = sqrt(1-x^2)*(pi/k)^2/sin(pi*(x-t)/k)^2, m = 2, x = -1..1), exact::crack_row);
    table.row("closure", (1.0, 0.02..0.98), both!(|_| g = {h}(x), m = 1), exact::exponential);
    table.row("kink", (0.4, -0.3..0.9), both!(|k| g = exp(x)*abs(x+k), m = 1, x = -1..1), exact::kink);
    table.row("log kernel", (2.0, -0.95..0.95),
        both!(|k| g = cos(k*x)*ln(abs(x-t)), m = 0, x = -1..1), exact::log_kernel);
    table.row("wave", (40.0, -0.95..0.95), both!(|k| g = cos(k*x), m = 1, x = -1..1), exact::cosine);
    table.row("peak", (0.01, -0.95..0.95), both!(|k| g = k/(x^2+k^2), m = 1, x = -1..1), exact::peak);
    table.row("power tail", (0.3, 0.1..6.0), both!(|k| g = x^k/(1+x), m = 1, x = 0..inf),
        |k, t| PI * (1.0 - t.powf(k) * (PI * k).cos()) / ((PI * k).sin() * (1.0 + t)));
    table.row("tabulated by the macro", (0.0, 0.02..0.98),
        both!(|_| g = sqrt(x*(1-x))*u4(2x-1), m = 1), |_, t| exact::chebyshev(1, t));
    table.summary("geometric mean", |all| (all.iter().map(|x| x.ln()).sum::<f64>() / all.len() as f64).exp());
    table.summary("worst row", |all| all.into_iter().fold(0.0, f64::max));
    table.is_accurate
}
