//! Against what an expert gets from GSL: a substitution by hand, or the routine made for the kind.

use std::f64::consts::PI;
use std::hint::black_box;

use pvtsi::{Integrand, Kernel, pvtsi};

use crate::gsl::{EndWeight, Gsl, TOLERANCE, Wave};
use crate::timing::{self, each, integrate};
use crate::{Rows, exact};

/// Example 1 after x = u²(3 − 2u), which takes the square roots off both ends.
fn substituted(gsl: &Gsl, t: f64) -> f64 {
    let pole = 0.5 - ((1.0 - 2.0 * t).asin() / 3.0).sin();
    let g = |u: f64| {
        let quotient = 3.0 * (u + pole) - 2.0 * (u * u + u * pole + pole * pole);
        let smooth = ((3.0 - 2.0 * u) * (1.0 + 2.0 * u)).sqrt() / quotient;
        6.0 * (u * (1.0 - u)).powi(2) * smooth * exact::u4(2.0 * u * u * (3.0 - 2.0 * u) - 1.0)
    };
    gsl.qawc(g, 0.0..1.0, pole, TOLERANCE)
}

fn row<I: Integrand>(
    rows: Rows,
    [name, routine]: [&str; 2],
    poles: &[f64],
    kernel: impl Fn() -> Kernel<I>,
    peer: impl Fn(f64) -> f64,
    exact: impl Fn(f64) -> f64,
) -> bool {
    if !rows.has(name) && !rows.has(routine) {
        return true;
    }
    let times = timing::in_turns(poles, &peer, &kernel);
    let (mut peer, (mut ours, evaluations)) =
        (each(poles, &exact, peer), integrate(poles, &exact, kernel));
    [peer.nanoseconds, ours.nanoseconds] = times;
    let ratio = ours.against(peer);
    println!("| `{name}` | {routine} | {peer} | {ours}: {ratio} | {evaluations} |");
    ours.is_within(1e-11)
}

#[rustfmt::skip]
pub fn print(rows: Rows) -> bool {
    println!("| integrand | GSL's routine | GSL | `integrate` | evaluations |");
    println!("| --- | --- | --- | --- | --- |");
    let (gsl, k) = (Gsl::new(), || black_box(2.0));
    let (inside, positive) = (timing::poles_in(-0.95..0.95, 128), timing::poles_in(0.5..3.0, 32));
    let (logarithm, root) = (EndWeight::at_each_end(0.0, 1), EndWeight::at_each_end(-0.5, 0));
    let (cosine, sine) = (Wave::cosine(k()), Wave::sine(k()));
    [
        row(rows, ["sqrt(x*(1-x))*u4(2x-1)/(x-t)", "QAWC after x = u²(3 − 2u)"], &timing::poles(256),
            || pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 1),
            |t| substituted(&gsl, t),
            |t| exact::chebyshev(1, t)),
        row(rows, ["cos(k*x)*ln(abs(x-t))", "QAWS on each side"], &inside,
            || pvtsi!(g = cos({k()}*x)*ln(abs(x-t)), m = 0, x = -1..1),
            |t| {
                let k = k();
                let g = |x: f64| (k * x).cos();
                gsl.qaws(g, t..1.0, &logarithm[0]) + gsl.qaws(g, -1.0..t, &logarithm[1])
            },
            |t| exact::log_kernel(k(), t)),
        row(rows, ["exp(k*x)*abs(x-t)^-0.5", "QAWS on each side"], &inside,
            || pvtsi!(g = exp({k()}*x)*abs(x-t)^-0.5, m = 0, x = -1..1),
            |t| {
                let k = k();
                let g = |x: f64| (k * x).exp();
                gsl.qaws(g, t..1.0, &root[0]) + gsl.qaws(g, -1.0..t, &root[1])
            },
            |t| exact::root_kernel(k(), t)),
        row(rows, ["cos(k*x)/(x^2+t^2)", "QAWF"], &positive,
            || pvtsi!(g = cos({k()}*x)/(x^2+t^2), m = 0, x = 0..inf),
            |t| gsl.qawf(|x| 1.0 / (x * x + t * t), 0.0, &cosine),
            |t| PI / (2.0 * t) * (-k() * t).exp()),
        row(rows, ["x*sin(k*x)/(x^2-t^2)", "QAWC, then QAWF"], &positive,
            || pvtsi!(f = x*sin({k()}*x)/(x^2-t^2), m = 1, x = 0..inf),
            |t| {
                let k = k();
                gsl.qawc(|x| x * (k * x).sin() / (x + t), 0.0..2.0 * t, t, TOLERANCE)
                    + gsl.qawf(|x| x / (x * x - t * t), 2.0 * t, &sine)
            },
            |t| PI / 2.0 * (k() * t).cos()),
    ] == [true; 5]
}
