//! Poles on a half line or the whole line, at any scale.

use crate::big::*;
use crate::closed_forms::*;
use crate::family::Family;

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    family!("Lorentz line", |m, r, t| { s = r.decades(-9.0, 11.0), c = s * r.uniform(-5.0, 5.0), w = s * r.decades(-2.0, 0.0), t = s * r.uniform(-9.0, 9.0) }, [1, 2, 3, 4],
        (g = w^2/((x-c)^2+w^2), x = -inf..inf), raise(m, t, |t| re(lorentzian((t - c) / w)))),
    family!("tiny line at the pole", |m, r, t| { w = r.decades(-30.0, -10.0), t = w * r.signed_decades(-1.0, 2.0) }, [3, 5],
        (g = 1/(x^2+w^2), x = -inf..inf), raise(m, t, |t| re(lorentzian(t / w)) / (w * w))),
    family!("Gaussian", |m, r, t| { w = r.decades(-3.0, 3.0), c = w * r.signed_decades(-2.0, 2.0), t = c + w * r.signed_decades(-2.0, 2.0) }, [1, 2, 4],
        (g = exp(-((x-c)/w)^2), x = -inf..inf), raise(m, t, |t| re(gaussian((t - c) / w)))),
    family!("tiny peak at the pole", |m, r, t| { w = r.decades(-20.0, 0.0), t = w * r.uniform(-4.0, 4.0) }, [1, 3],
        (f = exp(-(x/w)^2)/(x-t)^m, x = -inf..inf), raise(m, t, |t| re(gaussian(t / w)))),
    family!("peak behind an overflow", |m, r, t| { a = r.decades(-9.0, 11.0), w = a * r.decades(-5.0, -1.0), t = a * r.uniform(-2.0, 2.0) }, [1, 4],
        (g = 1/cosh((x-a)/w)^2, x = -inf..inf), raise(m, t, |t| 4.0 * re(logistic(2.0 * (t - a) / w)))),
    family!("pure power", |m, r, t| { p = r.uniform(-0.95, -0.05), t = r.decades(-9.0, 11.0) }, [1, 2, 3, 4],
        (g = x^p, x = 0..inf), raise(m, t, |t| re(power(p, t)))),
    family!("singular break", |m, r, t| { p = r.uniform(-0.9, -0.1), c = r.uniform(-2.0, 2.0), t = c + r.signed_decades(-6.0, 2.0) }, [1, 2],
        (g = abs(x-c)^p, x = -inf..inf), raise(m, t, |t| re(power(p, t - c) - power(p, c - t)))),
    family!("decay", |m, r, t| { s = r.decades(-9.0, 11.0), t = s * r.signed_decades(-6.0, 1.7) }, [1, 2, 3],
        (g = exp(-x/s), x = 0..inf), raise(m, t, |t| -exp(-t / s) * ei(t / s))),
    family!("threshold", |m, r, t| { a = r.decades(-3.0, 3.0), t = a + a * r.decades(-12.0, 2.0) }, [1, 3],
        (g = 1/(x*sqrt(x-a)), x = a..inf), raise(m, t, |t| -pi() / (t * sqrt(a)))),
    family!("Kramers-Kronig", |m, r, t| { q = r.decades(-3.0, 0.5), t = r.decades(-2.0, 1.5) }, [1, 2],
        (f = x^2*q/((4-x^2)^2+q^2*x^2)/(x^2-t^2)^m, x = 0..inf),
        raise(m, t * t, |square| pi() / 2.0 * re(1.0 / (4.0 - square - i() * q * sqrt(square))))),
];
