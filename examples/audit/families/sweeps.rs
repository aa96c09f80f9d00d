//! `eval_into` without `n`, which has no estimate but promises the accuracy of `integrate`.

use pvtsi::{Integrand, Kernel, pvtsi};

use super::tables::{cubic, linear};
use crate::big::*;
use crate::closed_forms::*;
use crate::draw::Draw;
use crate::family::{Family, Kind, Source};
use crate::sweep;
use crate::trial::{Trial, timed};

/// Sweeps over the poles, and returns the worst.
fn worst(
    inputs: &str,
    kernel: Kernel<impl Integrand>,
    poles: &[f64],
    exact: impl Fn(Big) -> Big,
) -> Trial {
    let mut values = vec![0.0; poles.len()];
    kernel.eval_into(poles, &mut values).expect("equal lengths");
    let values: Vec<_> = values.into_iter().map(Into::into).collect();
    let singles: Vec<_> = poles.iter().map(|&t| timed(|| kernel.integrate(t))).collect();
    sweep::worst(&values, &singles, |index| {
        let t = poles[index];
        Trial::new(format!("{inputs}, t = {t:?}"), singles[index], Some(exact(big(t)).into()))
    })
}

/// A family from its name, its parameter, how each pole is drawn, its options and its closed form.
macro_rules! sweep {
    ($name:literal, |$r:ident, $t:ident| { $k:ident = $value:expr, $pole:expr }, ($($options:tt)*), $exact:expr) => {
        Family {
            name: $name,
            kind: Kind::Sweep,
            source: Source::Trials(|$r: &mut Draw| {
                let $k = $value;
                let count = $r.decades(1.5, 3.5) as usize;
                let poles: Vec<f64> = (0..count).map(|_| $pole).collect();
                let inputs = format!("{}; {} = {:?}", stringify!($($options)*), stringify!($k), $k);
                let kernel = pvtsi!($($options)*);
                let $k = big($k);
                worst(&inputs, kernel, &poles, |$t| $exact)
            }),
        }
    };
}

/// A table on an even grid over 0..1, long enough for the sweep that is linear in its knots.
struct LongTable {
    xs: Vec<f64>,
    ys: Vec<f64>,
    /// One between each two knots.
    poles: Vec<f64>,
    description: String,
}

impl LongTable {
    fn draw(r: &mut Draw) -> Self {
        let knots = r.decades(1.3, 3.1) as u32;
        let gap = 1.0 / f64::from(knots - 1);
        let xs: Vec<f64> = (0..knots).map(|j| f64::from(j) / f64::from(knots - 1)).collect();
        // A constant has no kinks, so the estimate of a single value is then at its tightest.
        let height = r.decades(-6.0, 0.0);
        let height = r.one_of([0.0, height]);
        let k = r.decades(0.0, 2.0);
        let share = r.uniform(0.01, 0.99);
        let share = r.one_of([0.5, share]);
        Self {
            ys: xs.iter().map(|x| 1.0 + height * (k * x).sin()).collect(),
            poles: xs[..xs.len() - 1].iter().map(|x| x + share * gap).collect(),
            xs,
            description: format!(
                "1 + {height:?}*sin({k:?}*x) at {knots} even knots, a pole {share:?} of a gap past each"
            ),
        }
    }
}

/// A family of long tables from its name, its order m, its integrand and its closed form.
macro_rules! table_sweep {
    ($name:literal, $m:literal, $interpolation:ident, $exact:ident) => {
        Family {
            name: $name,
            kind: Kind::Sweep,
            source: Source::Trials(|r| {
                let LongTable { xs, ys, poles, description } = LongTable::draw(r);
                let kernel = pvtsi!(g = $interpolation(x, xs, ys), m = $m);
                let [knots, samples] =
                    [&xs, &ys].map(|column| column.iter().copied().map(big).collect::<Vec<_>>());
                worst(&description, kernel, &poles, |t| $exact(&knots, &samples, $m, t))
            }),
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
    table_sweep!("swept interp, m = 1", 1, interp, linear),
    table_sweep!("swept interp, m = 3", 3, interp, linear),
    table_sweep!("swept pchip, m = 2", 2, pchip, cubic),
];
