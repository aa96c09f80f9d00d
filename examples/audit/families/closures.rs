//! Rust functions, which pvtsi can only sample.

use crate::big::*;
use crate::closed_forms::*;
use crate::family::Family;

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    family!("smooth closure", |m, r, t| { k = r.uniform(-20.0, 20.0), t = r.anywhere(-1.0, 1.0) }, [1, 2, 3, 4],
        (g = {|x: f64| (k * x).sin() + 2.0}(x), x = -1..1), im(exponential(i() * k, centred(), m, t)) + 2.0 * exponential(big(0), centred(), m, t)),
    family!("closure on the whole line", |m, r, t| { w = r.decades(-2.0, 2.0), t = w * r.uniform(-5.0, 5.0) }, [1, 2],
        (g = {|x: f64| w * w / (x * x + w * w)}(x), x = -inf..inf), raise(m, t, |t| re(lorentzian(t / w)))),
    family!("closure with a root end", |m, r, t| { p = r.uniform(-0.8, -0.2), t = r.decades(-3.0, 3.0) }, [1],
        (g = {|x: f64| x.powf(p)}(x), x = 0..inf), re(power(p, t))),
    family!("closure with square roots", |m, r, t| { k = 1.0 + r.decades(-1.0, 1.0), t = r.anywhere(-1.0, 1.0) }, [1],
        (g = {|x: f64| ((1.0 - x) * (1.0 + x)).sqrt() / (x + k)}(x), x = -1..1), raise(m, t, |t| re(over(-k, t, semicircle)))),
    family!("closure with an inverse root", |m, r, t| { t = r.uniform(0.001, 0.999) }, [1, 2],
        (g = {|x: f64| (x / (1.0 - x)).sqrt()}(x)), raise(m, t, |t| re(odds_power(big(0.5), t)))),
    family!("closure with a peak", |m, r, t| { c = r.uniform(-1.0, 1.0), w = r.decades(-2.0, 0.0), t = r.uniform(-0.99, 0.99) }, [1, 2, 3],
        (g = {|x: f64| w / ((x - c) * (x - c) + w * w)}(x), x = -1..1), raise(m, t, |t| im(over(c + i() * w, t, |z| constant(big(-1), big(1), z))))),
    family!("closure times a logarithm", |m, r, t| { k = r.uniform(-8.0, 8.0), t = r.inside(0.0, 1.0) }, [0],
        (g = {|x: f64| (k * x).exp()}(x)*ln(abs(x-t))), both_sides(k, big(0), 1, m, t)),
    family!("closure with a kink", |m, r, t| { k = r.uniform(-3.0, 3.0), c = r.uniform(-0.9, 0.9), t = r.inside(-1.0, 1.0) }, [1, 2],
        (g = {|x: f64| (k * x).exp() * (x - c).abs()}(x), x = -1..1), kink(k, c, m, t)),
    family!("closure with a kink, loosely", |m, r, t| { c = r.uniform(-0.9, 0.9), tolerance = r.decades(-9.0, -3.0), t = r.uniform(-1.0, 1.0) }, [1],
        (g = {|x: f64| x.exp() * (x - c).abs()}(x), x = -1..1, atol = tolerance), kink(big(1), c, m, t)),
    family!("closure with a logarithm at t", |m, r, t| { a = r.signed_decades(-3.0, 1.0), t = r.uniform(0.01, 0.99) }, [1, 2],
        (g = {|d: f64| if d == 0.0 { 1.0 } else { 1.0 + a * d * d * d.abs().ln() }}(x-t)),
        both_sides(big(0), big(0), 0, m, t) + a * both_sides(big(0), big(2), 1, m, t)),
    family!("closure with a power at t", |m, r, t| { p = r.uniform(2.0, 4.0), t = r.uniform(0.01, 0.99) }, [2],
        (g = {|d: f64| 1.0 + d.abs().powf(p)}(x-t)), both_sides(big(0), big(0), 0, m, t) + both_sides(big(0), p, 0, m, t)),
];
