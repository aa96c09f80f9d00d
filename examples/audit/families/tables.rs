//! `interp` and `pchip` on uneven grids, rising or falling, with t on a knot or between two.

use crate::big::*;
use crate::closed_forms::*;
use crate::draw::Draw;
use crate::family::Family;

/// Knots from 0 to 1 or from 1 to 0, whose gaps differ up to a thousandfold.
fn knots(r: &mut Draw) -> Vec<f64> {
    let mut xs = vec![0.0];
    for j in 0..r.whole(1, 20) as usize {
        xs.push(xs[j] + r.decades(-3.0, 0.0));
    }
    let length = xs[xs.len() - 1];
    xs.iter_mut().for_each(|x| *x /= length);
    if r.rng.bool() {
        xs.reverse();
    }
    xs
}

/// Noise on a slope, with some flat stretches.
fn samples(r: &mut Draw, xs: &[f64]) -> Vec<f64> {
    let noise = r.decades(-4.0, 1.0);
    let sample = |x: &f64| if r.whole(0, 4) == 0 { 0.5 } else { x + noise * r.uniform(-1.0, 1.0) };
    xs.iter().map(sample).collect()
}

/// One pole in three is on an inner knot, if there is one.
fn pole(r: &mut Draw, xs: &[f64]) -> f64 {
    if xs.len() > 2 && r.whole(0, 2) == 0 {
        xs[r.rng.usize(1..xs.len() - 1)]
    } else {
        r.anywhere(0.0, 1.0)
    }
}

fn secants(xs: &[Big], ys: &[Big]) -> Vec<Big> {
    (1..xs.len()).map(|j| (ys[j] - ys[j - 1]) / (xs[j] - xs[j - 1])).collect()
}

/// The slopes of Fritsch and Butland, with the three-point ends of SciPy and MATLAB.
fn monotone_slopes(xs: &[Big], secants: &[Big]) -> Vec<Big> {
    let last = secants.len() - 1;
    if last == 0 {
        return vec![secants[0]; 2];
    }
    let gap = |j: usize| xs[j + 1] - xs[j];
    let agree = |a: Big, b: Big| (a * b).to_f64() > 0.0;
    let end = |near: usize, far: usize| {
        let (first, second) = (secants[near], secants[far]);
        let slope = first + gap(near) * (first - second) / (gap(near) + gap(far));
        match (agree(slope, first), slope.size() > 3.0 * first.size()) {
            (false, _) => big(0),
            (true, true) => 3.0 * first,
            (true, false) => slope,
        }
    };
    let inner = |j: usize| {
        let (before, after) = (2.0 * gap(j) + gap(j - 1), gap(j) + 2.0 * gap(j - 1));
        if agree(secants[j - 1], secants[j]) {
            (before + after) / (before / secants[j - 1] + after / secants[j])
        } else {
            big(0)
        }
    };
    [end(0, 1)].into_iter().chain((1..=last).map(inner)).chain([end(last, last - 1)]).collect()
}

/// ∫ y/(x − t)ᵐ over 0..1, where `piece(j)` holds the coefficients of y in x − xs[j] up to the next knot.
fn piecewise(xs: &[Big], piece: impl Fn(usize) -> Vec<Big>, m: i32, t: Big) -> Big {
    // With t on a knot, what diverges there cancels between the two sides.
    let primitive = |power: i32, d: Big| match power {
        _ if d.size() == 0.0 => big(0),
        -1 => ln(abs(d)),
        _ => powi(d, power + 1) / big(power + 1),
    };
    let integral = |j: usize| {
        let mut about_t = piece(j);
        for done in 0..about_t.len() {
            for k in (done + 1..about_t.len()).rev() {
                about_t[k - 1] = about_t[k - 1] + (t - xs[j]) * about_t[k];
            }
        }
        let moment = |power| between(xs[j] - t, xs[j + 1] - t, |d| primitive(power, d));
        about_t.into_iter().zip(-m..).map(|(c, power)| c * moment(power)).sum::<Big>()
    };
    (0..xs.len() - 1).map(integral).sum::<Big>() * (xs[xs.len() - 1] - xs[0])
}

pub fn linear(xs: &[Big], ys: &[Big], m: i32, t: Big) -> Big {
    let secants = secants(xs, ys);
    piecewise(xs, |j| vec![ys[j], secants[j]], m, t)
}

pub fn cubic(xs: &[Big], ys: &[Big], m: i32, t: Big) -> Big {
    let secants = secants(xs, ys);
    let slopes = monotone_slopes(xs, &secants);
    let piece = |j: usize| {
        let (gap, bend) = (xs[j + 1] - xs[j], slopes[j] + slopes[j + 1] - 2.0 * secants[j]);
        vec![ys[j], slopes[j], (secants[j] - slopes[j] - bend) / gap, bend / (gap * gap)]
    };
    piecewise(xs, piece, m, t)
}

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    family!("interp", |m, r, t| { xs = knots(r), ys = samples(r, &xs), t = pole(r, &xs) }, [0, 1],
        (g = interp(x, xs, ys)), linear(&xs, &ys, m, t)),
    family!("interp between knots", |m, r, t| { xs = knots(r), ys = samples(r, &xs), t = r.anywhere(0.0, 1.0) }, [2],
        (g = interp(x, xs, ys)), linear(&xs, &ys, m, t)),
    family!("pchip", |m, r, t| { xs = knots(r), ys = samples(r, &xs), t = pole(r, &xs) }, [0, 1, 2],
        (g = pchip(x, xs, ys)), cubic(&xs, &ys, m, t)),
    family!("sampled spectrum", |m, r, t| { xs = knots(r), ys = samples(r, &xs), t = pole(r, &xs).abs() }, [1],
        (f = x*interp(x, xs, ys)/(x^2-t^2)), (linear(&xs, &ys, m, t) + linear(&xs, &ys, m, -t)) / 2.0),
    family!("table of a square", |m, r, t| { xs = knots(r), ys = samples(r, &xs), t = 0.0 }, [0],
        (g = 2x*pchip(x^2, xs, ys)), cubic(&xs, &ys, m, t)),
    family!("past the table", |m, r, t| { xs = knots(r), ys = samples(r, &xs), b = 1.0 + r.decades(-9.0, 0.0), t = r.inside(0.0, 1.0) }, [1],
        (g = interp(x, xs, ys), x = 0..b), no integral),
];
