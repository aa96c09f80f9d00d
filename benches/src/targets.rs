//! Four plain integrands on a finite interval at m = 1, against the faster of two peers.

use std::hint::black_box;

use pvtsi::{Integrand, Kernel, pvtsi};

use crate::Rows;
use crate::exact::{self, C, K};
use crate::gsl::{Gsl, TOLERANCE};
use crate::timing::{self, Ratio, batch, each, integrate};

/// Prints one row, and says whether pvtsi's three paths were accurate.
fn row<I: Integrand>(
    name: &str,
    targets: [f64; 3],
    rows: Rows,
    parameter: f64,
    (g, exact): (impl Fn(f64, f64) -> f64, fn(f64) -> f64),
    kernel: impl Fn(f64) -> Kernel<I>,
) -> bool {
    if !rows.has(name) {
        return true;
    }
    let (gsl, g, poles) = (Gsl::new(), &g, &timing::poles(256));
    let peer = || {
        let parameter = black_box(parameter);
        move |x| g(parameter, x)
    };
    let by_qawc = |t| gsl.qawc(peer(), 0.0..1.0, t, TOLERANCE);
    let by_bilby = |t| {
        bilby::pv_integrate(peer(), 0.0, 1.0, t, TOLERANCE).map_or(f64::NAN, |result| result.value)
    };
    let (qawc, bilby) = (each(poles, exact, by_qawc), each(poles, exact, by_bilby));
    let faster: &dyn Fn(f64) -> f64 =
        if qawc.nanoseconds < bilby.nanoseconds { &by_qawc } else { &by_bilby };
    let turns = timing::in_turns(poles, faster, || kernel(black_box(parameter)));
    let ours = [
        integrate(poles, exact, || kernel(black_box(parameter))).0,
        each(poles, exact, |t| kernel(black_box(parameter)).eval(t)),
        batch(poles, exact, |poles, values| {
            kernel(black_box(parameter)).eval_into(poles, values).expect("equal lengths")
        }),
    ];
    print!("| `{name}` | {qawc} | {bilby} |");
    let mut ratios = ours.map(|ours| qawc.nanoseconds.min(bilby.nanoseconds) / ours.nanoseconds);
    ratios[0] = turns[0] / turns[1];
    for ((measured, ratio), target) in ours.iter().zip(ratios.map(Ratio)).zip(targets) {
        print!(" {measured}: {ratio}, target {target} |");
    }
    println!();
    ours.iter().all(|measured| measured.is_within(TOLERANCE))
}

/// Prints the table, and says whether every path of pvtsi was within the tolerance.
#[rustfmt::skip::macros(pvtsi)]
pub fn print(rows: Rows) -> bool {
    println!("| g | GSL QAWC | bilby | `integrate` | `eval`, n = 48 | `eval_into`, n = 48 |");
    println!("| --- | --- | --- | --- | --- | --- |");
    let verdicts = [
        row(
            "sqrt(x*(1-x))*u4(2x-1)",
            [60.0, 150.0, 400.0],
            rows,
            0.0,
            (|_, x| exact::chebyshev_g(x), |t| exact::chebyshev(1, t)),
            |_| pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 1, n = 48),
        ),
        row(
            "sqrt(x*(1-x))/(x+c)",
            [50.0, 100.0, 400.0],
            rows,
            C,
            (|c, x| (x * (1.0 - x)).sqrt() / (x + c), exact::rational),
            |c| pvtsi!(g = sqrt(x*(1-x))/(x+c), m = 1, n = 48),
        ),
        row(
            "1+x-x^2",
            [1.0, 2.0, 5.0],
            rows,
            0.0,
            (|_, x| 1.0 + x - x * x, exact::polynomial),
            |_| pvtsi!(g = 1+x-x^2, m = 1, n = 48),
        ),
        row(
            "exp(k*x)",
            [1.0, 1.5, 6.0],
            rows,
            K,
            (|k, x| (k * x).exp(), |t| exact::exponential(K, t)),
            |k| pvtsi!(g = exp(k*x), m = 1, n = 48),
        ),
    ];
    verdicts == [true; 4]
}
