//! What a loose tolerance buys on a rough integrand: a linear interpolant hidden in a closure.

use pvtsi::pvtsi;

use crate::timing::{self, integrate};
use crate::{Rows, exact};

const KNOTS: usize = 1000;

#[rustfmt::skip::macros(pvtsi)]
pub fn print(_: Rows) -> bool {
    let steps = (KNOTS - 1) as f64;
    let xs: Vec<_> = (0..KNOTS).map(|j| j as f64 / steps).collect();
    let ys: Vec<_> = xs.iter().map(|x| 1.0 / (1.0 + 25.0 * (x - 0.4).powi(2))).collect();
    let h = |x: f64| {
        let j = ((x * steps) as usize).min(KNOTS - 2);
        ys[j] + (ys[j + 1] - ys[j]) * (x - xs[j]) * steps
    };
    let (poles, exact) = (timing::poles(4), |t| exact::interpolant(&xs, &ys, t));
    let tight = integrate(&poles, exact, || pvtsi!(g = {h}(x), m = 1));
    let loose = integrate(&poles, exact, || pvtsi!(g = {h}(x), m = 1, rtol = 1e-6));
    println!("| 1,000 points in a closure | `integrate` | evaluations |");
    println!("| --- | --- | --- |");
    println!("| no tolerance | {} | {} |", tight.0, tight.1);
    println!("| `rtol = 1e-6` | {} | {} |", loose.0, loose.1);
    tight.0.is_within(1e-10) && loose.0.is_within(1e-6)
}
