//! If F is analytic and decays in the upper half plane, the principal value of ∫ F/(x − t) is iπF(t).

use crate::big::*;
use crate::closed_forms::*;
use crate::family::Family;

fn hilbert(m: i32, t: Big, function: impl Fn(Big) -> Big) -> Big {
    i() * pi() * raise(m, t, function)
}

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    family!("two poles below", |m, r, t| { a = r.signed_decades(-3.0, 3.0), v = r.decades(-3.0, 3.0), w = r.decades(-3.0, 3.0), t = r.signed_decades(-3.0, 3.0) }, [1, 2, 3, 4],
        (g = 1/((x-a+i*v)*(x+i*w)), x = -inf..inf), hilbert(m, t, |x| 1.0 / ((x - a + i() * v) * (x + i() * w)))),
    family!("branch point below", |m, r, t| { c = r.uniform(-5.0, 5.0), w = r.decades(-4.0, 1.0), p = r.uniform(0.1, 4.0), t = r.signed_decades(-2.0, 2.0) }, [1, 2],
        (g = (x-c+i*w)^(-p), x = -inf..inf), hilbert(m, t, |x| pow(x - c + i() * w, -p))),
    family!("difference of logarithms", |m, r, t| { c = r.uniform(-5.0, 5.0), v = r.decades(-3.0, 2.0), w = r.decades(-3.0, 2.0), t = r.signed_decades(-2.0, 2.0) }, [1, 2],
        (g = ln(x+i*v)-ln(x-c+i*w), x = -inf..inf), hilbert(m, t, |x| ln(x + i() * v) - ln(x - c + i() * w))),
    family!("essential singularity below", |m, r, t| { w = r.decades(-3.0, 3.0), a = w * r.signed_decades(-2.0, 1.0), t = w * r.signed_decades(-2.0, 2.0) }, [1],
        (g = exp(a/(x+i*w))-1, x = -inf..inf), hilbert(m, t, |x| exp(a / (x + i() * w)) - 1.0)),
    family!("plane wave", |m, r, t| { k = r.decades(-4.0, 4.0), t = r.signed_decades(-3.0, 2.0) / k }, [1, 2, 3],
        (g = exp(i*k*x), x = -inf..inf), hilbert(m, t, |x| exp(i() * k * x))),
    family!("wave over a pole", |m, r, t| { k = r.decades(-2.0, 1.3), c = r.uniform(-5.0, 5.0), w = r.decades(-3.0, 1.0), t = r.uniform(-9.0, 9.0) }, [1, 2, 4],
        (g = exp(i*k*x)/(x-c+i*w), x = -inf..inf), hilbert(m, t, |x| exp(i() * k * x) / (x - c + i() * w))),
    family!("two waves over a root", |m, r, t| { k = r.decades(-1.0, 1.0), q = r.decades(-1.0, 1.0), w = r.decades(-2.0, 1.0), t = r.uniform(-9.0, 9.0) }, [1],
        (g = (exp(i*k*x)+2*exp(i*q*x))/sqrt(x+i*w), x = -inf..inf), hilbert(m, t, |x| (exp(i() * k * x) + 2.0 * exp(i() * q * x)) / sqrt(x + i() * w))),
];
