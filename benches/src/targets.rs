//! The headline table: four integrands at m = 1, against the faster of two peers.

use std::hint::black_box;

use pvtsi::{Integrand, Kernel, pvtsi};

use crate::exact::{self, C, K};
use crate::gsl::Gsl;
use crate::timing::{batch, each};

const TOLERANCE: f64 = 1e-12;

/// Prints one row, and says whether pvtsi's three paths were accurate.
fn row<I: Integrand>(
    name: &str,
    targets: [f64; 3],
    poles: &[f64],
    parameter: f64,
    (g, exact): (impl Fn(f64, f64) -> f64, fn(f64) -> f64),
    kernel: impl Fn(f64) -> Kernel<I>,
) -> bool {
    let (gsl, g) = (Gsl::new(), &g);
    let peer = || {
        let parameter = black_box(parameter);
        move |x| g(parameter, x)
    };
    let qawc = each(poles, exact, |t| gsl.qawc(peer(), t, TOLERANCE));
    let bilby = each(poles, exact, |t| {
        bilby::pv_integrate(peer(), 0.0, 1.0, t, TOLERANCE).map_or(f64::NAN, |result| result.value)
    });
    let ours = [
        each(poles, exact, |t| {
            kernel(black_box(parameter))
                .integrate(t)
                .map_or(f64::NAN, |estimate| black_box(estimate).value)
        }),
        each(poles, exact, |t| kernel(black_box(parameter)).eval(t)),
        batch(poles, exact, |poles, values| {
            kernel(black_box(parameter)).eval_into(poles, values).expect("equal lengths")
        }),
    ];
    print!("| `{name}` | {qawc} | {bilby} |");
    for (measured, target) in ours.iter().zip(targets) {
        let ratio = qawc.nanoseconds.min(bilby.nanoseconds) / measured.nanoseconds;
        let digits = usize::from(ratio < 20.0);
        print!(" {measured}: **{ratio:.digits$}×**, target {target} |");
    }
    println!();
    ours.iter().all(|measured| measured.error <= TOLERANCE)
}

/// Prints the table, and says whether every path of pvtsi was within the tolerance.
#[rustfmt::skip::macros(pvtsi)]
pub fn print(poles: &[f64]) -> bool {
    println!("| g | GSL QAWC | bilby | `integrate` | `eval`, n = 48 | `eval_into`, n = 48 |");
    println!("| --- | --- | --- | --- | --- | --- |");
    let rows = [
        row(
            "sqrt(x*(1-x))*u4(2x-1)",
            [60.0, 150.0, 400.0],
            poles,
            0.0,
            (|_, x| exact::chebyshev_g(x), |t| exact::chebyshev(1, t)),
            |_| pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 1, n = 48),
        ),
        row(
            "sqrt(x*(1-x))/(x+c)",
            [50.0, 100.0, 400.0],
            poles,
            C,
            (|c, x| (x * (1.0 - x)).sqrt() / (x + c), exact::rational),
            |c| pvtsi!(g = sqrt(x*(1-x))/(x+c), m = 1, n = 48),
        ),
        row(
            "1+x-x^2",
            [1.0, 2.0, 5.0],
            poles,
            0.0,
            (|_, x| 1.0 + x - x * x, exact::polynomial),
            |_| pvtsi!(g = 1+x-x^2, m = 1, n = 48),
        ),
        row(
            "exp(k*x)",
            [1.0, 1.5, 6.0],
            poles,
            K,
            (|k, x| (k * x).exp(), exact::exponential),
            |k| pvtsi!(g = exp(k*x), m = 1, n = 48),
        ),
    ];
    rows == [true; 4]
}
