//! Finite parts of any order: at t, at a limit, inside, and at infinity.

use crate::big::*;
use crate::closed_forms::*;
use crate::family::Family;

/// ∫ |x − t|⁻ˢ w/(x² + w²) over the whole line.
fn riesz_potential(s: Big, w: Big, t: Big) -> Big {
    let pole = i() * w - t;
    constant_term(s, |s| im(power(-s, pole) - power(-s, -pole)))
}

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    family!("power at t", |m, r, t| { k = r.uniform(-4.0, 4.0), s = r.exponent(0, 4), t = r.inside(0.0, 1.0) }, [0, 1, 2],
        (g = exp(k*x)/abs(x-t)^s, hadamard = [t]), both_sides(k, -s, 0, m, t)),
    family!("power at t, f32", |m, r, t| { k = r.uniform(-2.0, 2.0) as f32, s = r.whole(1, 10) as f32 / 4.0, t = r.uniform(0.05, 0.95) as f32 }, [0],
        (g = exp(k*x)/abs(x-t)^s, hadamard = [t], precision = f32), both_sides(k, -s, 0, m, t)),
    family!("power and logarithm at t", |m, r, t| { k = r.uniform(-4.0, 4.0), s = r.exponent(0, 3), t = r.inside(0.0, 1.0) }, [0, 1],
        (g = exp(k*x)*ln(abs(x-t))/abs(x-t)^s, hadamard = [t]), both_sides(k, -s, 1, m, t)),
    family!("two powers, unequal sides", |m, r, t| { k = r.uniform(-4.0, 4.0), p = r.exponent(-3, 0), q = r.exponent(-3, 0), t = r.inside(0.0, 1.0) }, [0],
        (g = exp(k*x)*(abs(x-t)^p+abs(x-t)^q/(x-t)), hadamard = [t]), both_sides(k, p, 0, 0, t) + both_sides(k, q, 0, 1, t)),
    family!("scaled distance", |m, r, t| { a = r.decades(-2.0, 2.0), s = r.exponent(1, 3), t = r.inside(0.0, 1.0) }, [0],
        (g = exp(x)/abs(a*(x-t))^s, hadamard = [t]), both_sides(big(1), -s, 0, m, t) / pow(a, s)),
    family!("power of a sine", |m, r, t| { s = r.uniform(0.0, 3.9), t = r.uniform(0.1, 6.2) }, [0],
        (g = abs(sin((x-t)/2))^(-s), x = 0..2*pi, hadamard = [t]), 2.0 * beta((1.0 - s) / 2.0, big(0.5))),
    family!("lower limit", |m, r, t| { b = r.decades(-3.0, 3.0), k = r.uniform(-6.0, 6.0) / b, p = r.exponent(-4, 0), t = 0.0 }, [0],
        (g = cos(k*x)*x^p, x = 0..b, hadamard = [0]), re(one_side(i() * k, p, 0, b))),
    family!("upper limit, with logarithms", |m, r, t| { b = r.uniform(0.1, 3.0), k = r.uniform(-2.0, 2.0), p = r.exponent(-3, 0), t = 0.0 }, [0],
        (g = exp(k*x)*(b-x)^p*ln(b-x)^2, x = 0..b, hadamard = [b]), exp(k * b) * one_side(-k, p, 2, b)),
    family!("pole on a limit", |m, r, t| { k = r.uniform(-3.0, 3.0), t = r.uniform(-2.0, 0.9) }, [1, 3],
        (g = exp(k*x), x = t..1, hadamard = [t]), exp(k * t) * one_side(k, big(-m), 0, 1.0 - t)),
    family!("both limits", |m, r, t| { p = r.exponent(-3, 1), q = r.uniform(-3.0, 1.0), t = 0.0 }, [0],
        (g = x^p*(1-x)^q, hadamard = [0, 1]), constant_term(p, |p| beta(p + 1.0, q + 1.0))),
    family!("fractional derivative", |m, r, t| { a = r.exponent(0, 2), q = r.uniform(-0.5, 3.0), t = r.decades(-3.0, 3.0) }, [0],
        (g = x^q/(t-x)^(1+a), x = 0..t, hadamard = [t]), constant_term(a, |a| pow(t, q - a) * beta(q + 1.0, -a))),
    family!("fractional Laplacian", |m, r, t| { s = r.exponent(1, 3), w = r.decades(-2.0, 2.0), t = w * r.uniform(-5.0, 5.0) }, [0],
        (g = w/(x^2+w^2)/abs(x-t)^s, x = -inf..inf, hadamard = [t]), riesz_potential(s, w, t)),
    family!("interior point beside a pole", |m, r, t| { c = r.uniform(-2.0, 2.0), p = r.exponent(-3, -1), t = c + r.signed_decades(-3.0, 1.0) }, [1, 2],
        (g = abs(x-c)^p, x = -inf..inf, hadamard = [c]), raise(m, t, |t| constant_term(p, |p| re(power(p, t - c) - power(p, c - t))))),
    family!("zero and infinity", |m, r, t| { p = r.exponent(-3, 3), t = r.signed_decades(-2.0, 2.0) }, [1, 2],
        (g = x^p, x = 0..inf, hadamard = [0, inf]), raise(m, t, |t| constant_term(p, |p| re(power(p, t))))),
    family!("growing root", |m, r, t| { a = r.decades(-2.0, 2.0), t = 0.0 }, [0],
        (g = sqrt(x^2+a^2), x = -inf..inf, hadamard = [-inf, inf]), a * a * (0.5 + ln(2.0 / a))),
    family!("gamma function", |m, r, t| { k = r.decades(-2.0, 2.0), p = r.exponent(-4, 0), t = 0.0 }, [0],
        (g = x^p*exp(-k*x), x = 0..inf, hadamard = [0]), constant_term(p, |p| gamma(p + 1.0) / pow(k, p + 1.0))),
];
