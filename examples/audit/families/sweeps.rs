//! `eval_into` without `n`, which has no estimate but promises the accuracy of `integrate`.

use pvtsi::{Integrand, Kernel, pvtsi};

use crate::big::*;
use crate::closed_forms::*;
use crate::draw::Draw;
use crate::family::{Claim, Family, Kind, Trial, timed};

/// How many poles of a sweep are compared with the closed form.
const CHECKED: usize = 12;

/// Sweeps over the poles, and returns the worst of the first few.
fn worst(
    inputs: String,
    kernel: Kernel<impl Integrand>,
    poles: &[f64],
    exact: impl Fn(Big) -> Big,
) -> Trial {
    let mut values = vec![0.0; poles.len()];
    kernel.eval_into(poles, &mut values).expect("equal lengths");
    let trial = |(&t, &value): (&f64, &f64)| {
        let (single, time) = timed(|| kernel.integrate(t));
        let result = single.map(|claim| Claim { value: value.into(), ..claim });
        let exact = exact(big(t));
        let severity = result.map_or(1.0, |claim| ((exact - value).size() / claim.error).abs());
        let inputs = format!("{inputs}, t = {t:?} of {} poles", poles.len());
        (severity, Trial { inputs, result, time, exact: Some(exact) })
    };
    let trials = poles.iter().zip(&values).take(CHECKED).map(trial);
    trials.max_by(|a, b| a.0.total_cmp(&b.0)).expect("some poles").1
}

/// A family from its name, its parameter, how each pole is drawn, its options and its closed form.
macro_rules! sweep {
    ($name:literal, |$r:ident, $t:ident| { $k:ident = $value:expr, $pole:expr }, ($($options:tt)*), $exact:expr) => {
        Family {
            name: $name,
            kind: Kind::Sweep,
            options: stringify!(($($options)*)),
            run: |$r: &mut Draw| {
                let ($k, count) = ($value, $r.decades(1.5, 3.5) as usize);
                let poles: Vec<f64> = (0..count).map(|_| $pole).collect();
                let (inputs, kernel) = (format!("{} = {:?}", stringify!($k), $k), pvtsi!($($options)*));
                let $k = big($k);
                worst(inputs, kernel, &poles, |$t| $exact)
            },
        }
    };
}

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    sweep!("swept exponential", |r, t| { k = r.signed_decades(-1.0, 1.3), r.anywhere(0.0, 1.0) },
        (g = exp(k*x), m = 2), exponential(k, unit(), 2, t)),
    sweep!("swept end powers", |r, t| { p = r.uniform(-0.9, 0.9), r.anywhere(0.0, 1.0) },
        (g = x^p*(1-x)^(-p), m = 1), re(odds_power(p, t))),
    sweep!("swept Gaussian", |r, t| { w = r.decades(-3.0, 1.0), r.uniform(-4.0, 4.0) },
        (g = exp(-(x/w)^2), m = 1, x = -inf..inf), re(gaussian(t / w))),
    sweep!("swept faint line", |r, t| { w = r.decades(-5.0, -1.0), r.uniform(0.0, 1.0) },
        (g = 1/(1+x^2)+w*exp(-((x-0.5)/w)^2), m = 1, x = -inf..inf), re(lorentzian(t) + w * gaussian((t - 0.5) / w))),
    sweep!("swept Kramers-Kronig", |r, t| { q = r.decades(-3.0, 0.0), r.uniform(0.01, 5.0) },
        (f = x^2*q/((4-x^2)^2+q^2*x^2)/(x^2-t^2), m = 1, x = 0..inf), pi() / 2.0 * re(1.0 / (4.0 - t * t - i() * q * t))),
    sweep!("swept decades", |r, t| { p = r.uniform(-0.9, -0.1), r.signed_decades(-6.0, 6.0) },
        (g = x^p, m = 2, x = 0..inf), raise(2, t, |t| re(power(p, t)))),
    sweep!("swept kink", |r, t| { c = r.uniform(-0.9, 0.9), r.uniform(-1.2, 1.2) },
        (g = exp(x)*abs(x-c), m = 1, x = -1..1), kink(big(1), c, 1, t)),
    sweep!("swept wave", |r, t| { k = r.decades(0.5, 1.8), r.uniform(-1.0, 1.0) },
        (g = cos(k*x), m = 1, x = -1..1), re(exponential(i() * k, centred(), 1, t))),
    sweep!("swept logarithm", |r, t| { k = r.uniform(-4.0, 4.0), r.inside(0.0, 1.0) },
        (g = exp(k*x)*ln(abs(x-t)), m = 0), both_sides(k, big(0), 1, 0, t)),
    sweep!("swept closure", |r, t| { k = r.uniform(-4.0, 4.0), r.anywhere(0.0, 1.0) },
        (g = {move |x: f64| (k * x).exp()}(x), m = 1), exponential(k, unit(), 1, t)),
];
