//! Terms that cancel at infinity, at a 0/0, or beside a narrow peak.

use crate::big::*;
use crate::closed_forms::*;
use crate::family::Family;

/// ∫ (exp(kx) − 1 − kx)/(x²(x − t)) over −1..1, by partial fractions.
fn taylor_remainder(k: Big, t: Big) -> Big {
    let simple = |z| exponential(k, centred(), 1, z) - (1.0 + k * z) * constant(big(-1), big(1), z);
    let double = exponential(k, centred(), 2, big(0)) + 2.0;
    ((simple(t) - simple(big(0))) / t - double) / t
}

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    family!("root tail", |m, r, t| { a = r.decades(-9.0, 9.0), t = 0.0 }, [0],
        (g = 1-x/sqrt(x^2+a^2), x = 0..inf), a),
    family!("root tail, f32", |m, r, t| { a = r.decades(-4.0, 4.0) as f32, t = 0_f32 }, [0],
        (g = 1-x/sqrt(x^2+a^2), x = 0..inf, precision = f32), a),
    family!("logarithmic tail", |m, r, t| { a = r.decades(-9.0, 9.0), t = 0.0 }, [0],
        (g = ln(1+a^2/x^2), x = 0..inf), pi() * a),
    family!("difference of powers", |m, r, t| { a = r.decades(-6.0, 6.0), p = r.uniform(-0.9, -0.2), t = 0.0 }, [0],
        (g = x^p-(x+a)^p, x = 0..inf), pow(a, p + 1.0) / (p + 1.0)),
    family!("arctangent tail", |m, r, t| { a = r.decades(-6.0, 6.0), t = 0.0 }, [0],
        (g = pi/2-atan(x/a)-a*x/(x^2+a^2), x = 0..inf), a),
    family!("softplus", |m, r, t| { s = r.decades(-6.0, 6.0), t = 0.0 }, [0],
        (g = ln(1+exp(x/s))-x/s, x = 0..inf), s * pi() * pi() / 12.0),
    family!("a power times 1 - tanh", |m, r, t| { s = r.decades(-6.0, 6.0), p = r.uniform(0.1, 4.0), t = 0.0 }, [0],
        (g = x^p*(1-tanh(x/s)), x = 0..inf), 2.0 * pow(s / 2.0, p + 1.0) * gamma(p + 1.0) * (1.0 - pow(big(2), -p)) * zeta(p + 1.0)),
    family!("Lindhard", |m, r, t| { a = r.decades(-3.0, 3.0), t = 0.0 }, [0],
        (g = 1/2+(a^2-x^2)/(4a*x)*ln(abs((a+x)/(a-x))), x = 0..inf), a * pi() * pi() / 8.0),
    family!("Frullani", |m, r, t| { a = r.decades(-4.0, 4.0), b = a * r.decades(-4.0, 4.0), t = 0.0 }, [0],
        (g = (exp(-a*x)-exp(-b*x))/x, x = 0..inf), ln(b / a)),
    family!("Euler's constant", |m, r, t| { s = r.decades(-6.0, 6.0), t = 0.0 }, [0],
        (g = 1/(exp(x/s)-1)-s*exp(-x/s)/x, x = 0..inf), s * euler()),
    family!("x - sin x", |m, r, t| { k = r.decades(-3.0, 3.0), t = 0.0 }, [0],
        (g = (k*x-sin(k*x))/x^3, x = 0..inf), pi() * k * k / 4.0),
    family!("pole beside a 0/0", |m, r, t| { k = r.signed_decades(-2.0, 1.0), t = r.signed_decades(-6.0, -0.01) }, [1],
        (g = (exp(k*x)-1-k*x)/x^2, x = -1..1), taylor_remainder(k, t)),
    family!("needle", |m, r, t| { c = r.uniform(0.0, 1.0), w = r.decades(-12.0, -3.0), t = 0.0 }, [0],
        (g = w/((x-c)^2+w^2)), atan((1.0 - c) / w) + atan(c / w)),
    family!("peak multiplied out", |m, r, t| { c = r.uniform(0.0, 1.0), w = r.decades(-6.0, -1.0), t = 0.0 }, [0],
        (g = w/(x^2-2c*x+c^2+w^2)), atan((1.0 - c) / w) + atan(c / w)),
    family!("Poisson kernel", |m, r, t| { a = 1.0 - r.decades(-6.0, -0.5), t = 0.0 }, [0],
        (g = (1-a^2)/(1-2a*cos(x)+a^2), x = -pi..pi), 2.0 * pi()),
    family!("logarithm of a ratio of squares", |m, r, t| { a = r.decades(-3.0, 3.0), b = r.decades(-3.0, 3.0), t = 0.0 }, [0],
        (g = ln((x^2+a)/(x^2+b)), x = 0..inf), pi() * (sqrt(a) - sqrt(b))),
    family!("logarithm of a ratio, over a root", |m, r, t| { a = r.decades(-3.0, 3.0), b = r.decades(-3.0, 3.0), t = 0.0 }, [0],
        (g = ln((x+a)/(x+b))/sqrt(x), x = 0..inf), 2.0 * pi() * (sqrt(a) - sqrt(b))),
    family!("logarithm of a ratio, with a pole", |m, r, t| { a = r.decades(-2.0, 2.0), b = r.decades(-2.0, 2.0), t = r.decades(-2.0, 2.0) }, [1],
        (f = ln((x^2+a^2)/(x^2+b^2))/(x^2-t^2), x = 0..inf), pi() * (atan(b / t) - atan(a / t)) / t),
];
