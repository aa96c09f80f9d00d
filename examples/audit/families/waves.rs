//! Tails that oscillate and decay slowly.

use crate::big::*;
use crate::closed_forms::*;
use crate::family::Family;

/// `value` if a > b, and otherwise 0: the discontinuous integrals of Dirichlet and Weber.
fn if_above(a: Big, b: Big, value: Big) -> Big {
    if a.to_f64() > b.to_f64() { value } else { big(0) }
}

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    family!("Fourier transform", |m, r, t| { a = r.decades(-4.0, 4.0), k = r.decades(-3.0, 1.5) / a, t = 0.0 }, [0],
        (g = cos(k*x)/(x^2+a^2), x = 0..inf), pi() * exp(-k * a) / (2.0 * a)),
    family!("Fourier transform, f32", |m, r, t| { a = r.decades(-1.0, 1.0) as f32, k = r.decades(-1.0, 0.5) as f32 / a, t = 0_f32 }, [0],
        (g = x*sin(k*x)/(x^2+a^2), x = 0..inf, precision = f32), pi() * exp(-k * a) / 2.0),
    family!("sine over a power", |m, r, t| { k = r.decades(-4.0, 4.0), p = r.uniform(0.1, 1.9), t = 0.0 }, [0],
        (g = sin(k*x)/x^p, x = 0..inf), pow(k, p - 1.0) * gamma(1.0 - p) * cos(pi() * p / 2.0)),
    family!("product of sines", |m, r, t| { a = r.decades(-1.0, 1.0), b = r.decades(-1.0, 1.0), t = 0.0 }, [0],
        (g = sin(a*x)*sin(b*x)/x^2, x = 0..inf), pi() / 2.0 * (a + if_above(a, b, b - a))),
    family!("beats", |m, r, t| { a = r.decades(-1.0, 1.0), b = a + a * r.signed_decades(-2.5, -0.1), t = 0.0 }, [0],
        (g = sin(a*x)*cos(b*x)/x, x = 0..inf), if_above(a, b, pi() / 2.0)),
    family!("cube of sinc", |m, r, t| { k = r.decades(-4.0, 4.0), t = 0.0 }, [0],
        (g = (sin(k*x)/x)^3, x = -inf..inf), 0.75 * pi() * k * k),
    family!("two frequencies", |m, r, t| { a = r.decades(-1.5, 1.5), b = r.decades(-1.5, 1.5), t = 0.0 }, [0],
        (g = (cos(a*x)-cos(b*x))/x, x = 0..inf), ln(b / a)),
    family!("Bessel times a power", |m, r, t| { n = r.whole(0, 12), k = r.decades(-3.0, 3.0), p = r.uniform(-0.9, 0.3), t = 0.0 }, [0],
        (g = x^p*besselj(n, k*x), x = 0..inf), pow(2.0 / k, p) / k * gamma((big(n + 1) + p) / 2.0) / gamma((big(n + 1) - p) / 2.0)),
    family!("Bessel times a sine", |m, r, t| { a = r.decades(-1.0, 1.0), b = r.decades(-1.0, 1.0), t = 0.0 }, [0],
        (g = besselj(0, a*x)*sin(b*x), x = 0..inf), if_above(b, a, 1.0 / sqrt(b * b - a * a))),
    family!("two Bessel functions", |m, r, t| { a = r.decades(-1.0, 1.0), b = r.decades(-1.0, 1.0), t = 0.0 }, [0],
        (g = besselj(1, a*x)*besselj(0, b*x), x = 0..inf), if_above(a, b, 1.0 / a)),
    family!("Bessel squared", |m, r, t| { n = r.whole(1, 6), k = r.decades(-2.0, 2.0), t = 0.0 }, [0],
        (g = besselj(n, k*x)^2/x, x = 0..inf), 0.5 / big(n)),
    family!("quadratic phase", |m, r, t| { a = r.decades(-3.0, 3.0), b = a.sqrt() * r.uniform(-15.0, 15.0), t = 0.0 }, [0],
        (g = cos(a*x^2+b*x), x = -inf..inf), sqrt(pi() / a) * cos(b * b / (4.0 * a) - pi() / 4.0)),
    family!("cubic phase", |m, r, t| { a = r.decades(-3.0, 3.0), p = r.uniform(-0.5, 1.5), t = 0.0 }, [0],
        (g = x^p*exp(i*a*x^3), x = 0..inf), gamma((p + 1.0) / 3.0) * pow(i() / a, (p + 1.0) / 3.0) / 3.0),
    family!("weak damping", |m, r, t| { k = r.decades(-2.0, 2.0), a = k * r.decades(-5.0, 0.0), t = 0.0 }, [0],
        (g = exp(-a*x)*sin(k*x), x = 0..inf), k / (a * a + k * k)),
    family!("a bump far out on a wave", |m, r, t| { c = r.decades(1.0, 5.0), w = c * r.decades(-4.0, -1.1), a = r.decades(-6.0, 0.0), t = 0.0 }, [0],
        (g = sin(x)/x+a*exp(-((x-c)/w)^2)/w, x = 0..inf), pi() / 2.0 + a * sqrt(pi())),
    family!("a wave packet far out", |m, r, t| { c = r.decades(0.0, 3.0), w = r.decades(-1.0, 1.0), k = r.decades(-1.0, 0.5), t = 0.0 }, [0],
        (g = cos(k*x)*w/((x-c)^2+w^2), x = -inf..inf), pi() * exp(-k * w) * cos(k * c)),
    family!("standing wave", |m, r, t| { k = r.decades(-2.0, 2.0), t = r.decades(-2.0, 2.0) / k }, [1, 2],
        (f = x*sin(k*x)/(x^2-t^2)^m, x = 0..inf), raise(m, t * t, |square| pi() / 2.0 * cos(k * sqrt(square)))),
    family!("sinc with a pole", |m, r, t| { k = r.decades(-2.0, 2.0), t = r.signed_decades(-2.0, 2.0) / k }, [1, 2, 3],
        (g = sin(k*x)/x, x = -inf..inf), raise(m, t, |t| pi() * (cos(k * t) - 1.0) / t)),
];
