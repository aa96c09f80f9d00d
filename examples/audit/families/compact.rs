//! The option `compact`: a value within its estimate, or an error that names the option.

use crate::big::*;
use crate::closed_forms::*;
use crate::family::Family;

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    family!("compact exponential", |m, r, t| { k = r.signed_decades(-2.0, 2.0), t = r.anywhere(0.0, 1.0) }, [1, 3],
        (g = exp(k*x), compact), exponential(k, unit(), m, t)),
    family!("compact root ends, f32", |m, r, t| { k = r.whole(0, 12), t = r.uniform(-0.99, 0.99) as f32 }, [1, 2],
        (g = sqrt(1-x^2)*chebyu(k, x), x = -1..1, precision = f32, compact), raise(m, t, |t| -pi() * cos(big(k + 1) * acos(t)))),
    family!("compact decay, f32", |m, r, t| { s = r.decades(-2.0, 2.0) as f32, t = s * r.signed_decades(-2.0, 1.0) as f32 }, [2],
        (g = exp(-x/s), x = 0..inf, precision = f32, compact), raise(m, t, |t| -exp(-t / s) * ei(t / s))),
    family!("compact wave", |m, r, t| { k = r.decades(0.0, 2.3), phase = r.uniform(0.0, 6.0), t = r.anywhere(0.0, 1.0) }, [2],
        (g = sin(k*x+phase), compact), im(exp(i() * phase) * exponential(i() * k, unit(), m, t))),
    family!("compact line", |m, r, t| { c = r.uniform(-5.0, 5.0), w = r.decades(-4.0, 1.0), t = r.uniform(-9.0, 9.0), tolerance = r.decades(-10.0, -2.0) }, [1, 2],
        (g = w^2/((x-c)^2+w^2), x = -inf..inf, rtol = tolerance, compact), raise(m, t, |t| re(lorentzian((t - c) / w)))),
    family!("compact kink", |m, r, t| { k = r.uniform(-3.0, 3.0), c = r.uniform(-0.9, 0.9), t = r.anywhere(-1.0, 1.0) }, [2],
        (g = exp(k*x)*abs(x-c), x = -1..1, compact), kink(k, c, m, t)),
    family!("compact root at a moved end", |m, r, t| { a = r.signed_decades(-3.0, 3.0), b = r.decades(-4.0, 2.0), t = a + b * r.decades(-3.0, 3.0) }, [2],
        (g = sqrt(x-a)/(x-a+b), x = a..inf, compact), raise(m, t - a, |t| re(over(-b, t, |z| power(big(0.5), z))))),
    family!("compact, a pole that is not declared", |m, r, t| { c = r.uniform(0.01, 0.99), a = r.decades(-10.0, 0.0), t = r.inside(0.0, 1.0) }, [1],
        (g = 1 + a/(x-c)^2, compact), no integral),
];
