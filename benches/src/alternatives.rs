//! Other ways to the paper's Examples 1 to 3: our slower rules, and methods derived by hand.

use std::f64::consts::PI;

use pvtsi::pvtsi;
use pvtsi::rug::Float;

use crate::Rows;
use crate::exact::{chebyshev, chebyshev_g, u4};
use crate::gsl::Gsl;
use crate::timing::{self, Measured, batch, each};

/// Taylor subtraction by hand, with QAGS on each side of the pole.
fn subtracted(gsl: &Gsl, m: usize, t: f64) -> f64 {
    let (root, z) = ((t * (1.0 - t)).sqrt(), 2.0 * t - 1.0);
    let weight = [root, -z / (2.0 * root), -0.125 / root.powi(3)];
    let factor = [u4(z), (128.0 * z * z - 48.0) * z, 384.0 * z * z - 48.0];
    let taylor = [0, 1, 2].map(|k| (0..=k).map(|j| weight[j] * factor[k - j]).sum::<f64>());
    let rest = |x: f64| {
        taylor[..m].iter().fold(chebyshev_g(x), |rest, coefficient| (rest - coefficient) / (x - t))
    };
    let moments =
        [((1.0 - t) / t).ln(), -1.0 / t - 1.0 / (1.0 - t), 0.5 / (t * t) - 0.5 / (1.0 - t).powi(2)];
    let exact_part: f64 = (0..m).map(|k| taylor[k] * moments[m - 1 - k]).sum();
    gsl.qags(rest, 0.0..t) + gsl.qags(rest, t..1.0) + exact_part
}

/// Gauss–Chebyshev of the second kind on (U₄(x) − U₄(z))/(x − z), which two nodes make exact.
fn gauss_chebyshev(t: f64) -> f64 {
    let z = 2.0 * t - 1.0;
    let sum: f64 = [-0.5, 0.5].into_iter().map(|x| (u4(x) - u4(z)) / (x - z)).sum();
    (PI / 4.0 * sum - PI * z * u4(z)) / 2.0
}

/// The measurements of one method for m = 1, 2 and 3.
macro_rules! orders {
    ($timer:ident, $poles:expr, |$kernel:ident| $method:expr, $($options:tt)*) => {
        [
            orders!(@1, $timer, $poles, |$kernel| $method, $($options)*),
            orders!(@2, $timer, $poles, |$kernel| $method, $($options)*),
            orders!(@3, $timer, $poles, |$kernel| $method, $($options)*),
        ]
    };
    (@$m:literal, $timer:ident, $poles:expr, |$kernel:ident| $method:expr, $($options:tt)*) => {{
        let $kernel = pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = $m, $($options)*);
        $timer($poles, |t| chebyshev($m, t), $method)
    }};
}

fn row(name: &str, [first, second, third]: [Measured; 3]) {
    println!(
        "| {name} | {first} | {second} | {third} | {:.2} |",
        third.nanoseconds / first.nanoseconds
    );
}

#[rustfmt::skip]
pub fn print(_: Rows) -> bool {
    let poles = &timing::poles(256);
    let (gsl, singles): (_, Vec<_>) = (Gsl::new(), poles.iter().map(|&t| t as f32).collect());
    println!("| method | m = 1 | m = 2 | m = 3 | m = 3 over m = 1 |");
    println!("| --- | --- | --- | --- | --- |");
    row("`integrate`", orders!(each, poles, |k| |t| k.eval(t),));
    row("`eval`, n = 48", orders!(each, poles, |k| |t| k.eval(t), n = 48));
    row("`eval_into`, n = 48", orders!(batch, poles, |k| |ts, out| k.eval_into(ts, out).expect("equal lengths"), n = 48));
    row("`integrate`, f32", orders!(each, &singles, |k| |t| k.eval(t), precision = f32));
    row("`eval`, n = 48, f32", orders!(each, &singles, |k| |t| k.eval(t), n = 48, precision = f32));
    row("`eval_into`, n = 48, f32", orders!(batch, &singles, |k| |ts, out| k.eval_into(ts, out).expect("equal lengths"), n = 48, precision = f32));
    row("the paper's T^(1), `rational(10)`, n = 128", orders!(each, poles, |k| |t| k.eval(t), psi = rational(10), s = 1, n = 128));
    row("the paper's T^(1), `tanh_sinh`, n = 48", orders!(each, poles, |k| |t| k.eval(t), s = 1, n = 48));
    row("`integrate` on adaptive panels, forced by a break", orders!(each, poles, |k| |t| k.eval(t), breaks = [0.99]));
    row("the paper's T^(1), n = 128, 113 bits", orders!(each, poles, |k| |t| k.eval(Float::with_val(113, t)).to_f64(), n = 128, precision = 113));
    row("`integrate`, 113 bits", orders!(each, &poles[..16], |k| |t| k.eval(Float::with_val(113, t)).to_f64(), precision = 113));
    row("Taylor subtraction by hand, GSL QAGS", [1, 2, 3].map(|m| each(poles, |t| chebyshev(m, t), |t| subtracted(&gsl, m, t))));
    println!("| Gauss–Chebyshev by hand, 2 nodes | {} | | | |", each(poles, |t| chebyshev(1, t), gauss_chebyshev));
    true
}
