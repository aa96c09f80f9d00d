//! Rational functions and roots whose singularities lie at very different distances, for the bent panels.

use crate::big::*;
use crate::closed_forms::*;
use crate::family::Family;

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    family!("pole beside an end", |m, r, t| { k = r.decades(-14.0, 1.0), t = r.anywhere(0.0, 1.0) }, [1, 2, 3],
        (g = 1/(x+k)), raise(m, t, |t| over(-k, t, |z| constant(big(0), big(1), z)))),
    family!("narrow line", |m, r, t| { c = r.uniform(-1.1, 1.1), w = r.decades(-10.0, 0.0), t = c + r.signed_decades(-11.0, 0.0) }, [1, 2, 4],
        (g = w/((x-c)^2+w^2), x = -1..1), raise(m, t, |t| im(over(c + i() * w, t, |z| constant(big(-1), big(1), z))))),
    family!("narrow line, f32", |m, r, t| { c = r.uniform(-0.9, 0.9) as f32, w = r.decades(-4.0, 0.0) as f32, t = r.uniform(-0.99, 0.99) as f32 }, [1],
        (g = w/((x-c)^2+w^2), x = -1..1, precision = f32), im(over(c + i() * w, t, |z| constant(big(-1), big(1), z)))),
    family!("two scales on a half line", |m, r, t| { a = r.decades(-8.0, 8.0), b = a * r.decades(-3.0, 3.0), t = a * r.signed_decades(-6.0, 6.0) }, [1, 2, 3],
        (g = 1/((x+a)*(x+b)), x = 0..inf), raise(m, t, |t| over(-a, t, |z| over(-b, z, half_line)))),
    family!("roots at both ends of a half line", |m, r, t| { a = r.decades(-8.0, 8.0), t = a * r.signed_decades(-6.0, 6.0) }, [1, 2, 4],
        (g = sqrt(x)/(x+a), x = 0..inf), raise(m, t, |t| re(over(-a, t, |z| power(big(0.5), z))))),
    family!("root at a moved end", |m, r, t| { a = r.signed_decades(-6.0, 6.0), b = r.decades(-6.0, 6.0), t = a + b * r.decades(-3.0, 6.0) }, [2],
        (g = sqrt(x-a)/(x-a+b), x = a..inf), raise(m, t - a, |t| re(over(-b, t, |z| power(big(0.5), z))))),
    family!("root at infinity alone", |m, r, t| { a = r.decades(-8.0, 8.0), t = -a * r.decades(-6.0, 6.0) }, [1, 2],
        (g = 1/sqrt(a-x), x = -inf..0), raise(m, t, |t| ln((sqrt(a - t) - sqrt(a)) / (sqrt(a - t) + sqrt(a))) / sqrt(a - t))),
    family!("power tail", |m, r, t| { p = r.uniform(-0.85, 0.95), a = r.decades(-3.0, 3.0), t = a * r.signed_decades(-3.0, 3.0) }, [1, 2],
        (g = x^p/(x+a), x = 0..inf), raise(m, t, |t| re(over(-a, t, |z| power(p, z))))),
    family!("logarithmic tail", |m, r, t| { a = r.decades(-3.0, 3.0), t = a * r.decades(-3.0, 3.0) }, [1, 2],
        (g = ln(x)/(x+a), x = 0..inf), raise(m, t, |t| (powi(ln(a), 2) - powi(ln(t), 2) + pi() * pi()) / (2.0 * (t + a)))),
    family!("quartic line", |m, r, t| { s = r.decades(-4.0, 4.0), t = s * r.signed_decades(-3.0, 3.0) }, [1, 2],
        (g = s^4/(x^4+s^4), x = -inf..inf), raise(m, t, |t| -pi() * (t / s) * (1.0 + powi(t / s, 2)) / (sqrt(big(2)) * (1.0 + powi(t / s, 4))))),
];
