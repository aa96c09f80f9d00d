//! Logarithms and mild powers at t, which need no option.

use crate::big::*;
use crate::closed_forms::*;
use crate::family::Family;

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    family!("logarithm", |m, r, t| { k = r.uniform(-5.0, 5.0), t = r.inside(0.0, 1.0) }, [0, 1],
        (g = exp(k*x)*ln(abs(x-t))), both_sides(k, big(0), 1, m, t)),
    family!("logarithm squared", |m, r, t| { k = r.uniform(-5.0, 5.0), t = r.inside(0.0, 1.0) }, [0, 1],
        (g = exp(k*x)*ln(abs(x-t))^2), both_sides(k, big(0), 2, m, t)),
    family!("logarithm under a pole", |m, r, t| { k = r.uniform(-5.0, 5.0), a = r.signed_decades(-8.0, 2.0), t = r.inside(0.0, 1.0) }, [2, 3],
        (g = exp(k*x)*(1+a*(x-t)^2*ln(abs(x-t)))), exponential(k, unit(), m, t) + a * both_sides(k, big(2), 1, m, t)),
    family!("integrable power", |m, r, t| { k = r.uniform(-5.0, 5.0), p = r.uniform(-0.95, 1.5), t = r.inside(0.0, 1.0) }, [0],
        (g = exp(k*x)*abs(x-t)^p), both_sides(k, p, 0, m, t)),
    family!("mild kink on a pole", |m, r, t| { p = r.uniform(1.1, 3.0), a = r.signed_decades(-6.0, 1.0), t = r.inside(0.0, 1.0) }, [2],
        (g = 1+a*abs(x-t)^p), both_sides(big(0), big(0), 0, m, t) + a * both_sides(big(0), p, 0, m, t)),
    // This is the derivative of Y₁(kd), which has no constant term at d = 0.
    family!("Helmholtz kernel", |m, r, t| { k = r.decades(-1.0, 1.5), t = r.inside(0.0, 1.0) }, [2],
        (f = k*bessely(0, k*abs(x-t))-bessely(1, k*abs(x-t))/abs(x-t)), y1(k * t) + y1(k * (1.0 - t))),
];
