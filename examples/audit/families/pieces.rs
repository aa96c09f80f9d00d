//! Piecewise integrands, whose switching points nobody declares.

use crate::big::*;
use crate::closed_forms::*;
use crate::family::Family;

/// A primitive of min(sin u, cos u), which is (sin u + cos u)/2 − |sin(u − π/4)|/√2.
fn lower_wave(u: Big) -> Big {
    let arches = floor(u / pi() - 0.25);
    let rectified = 2.0 * arches - cos(u - pi() * (arches + 0.25));
    (sin(u) - cos(u)) / 2.0 - rectified / sqrt(big(2))
}

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    family!("step", |m, r, t| { k = r.uniform(-4.0, 4.0), c = r.uniform(0.1, 0.9), t = c + r.signed_decades(-10.0, 0.0) }, [1, 2, 3],
        (g = exp(k*x)*heaviside(x-c)), exponential(k, [c, big(1)], m, t)),
    family!("sign, f32", |m, r, t| { k = r.uniform(-2.0, 2.0) as f32, c = r.uniform(0.1, 0.9) as f32, t = r.uniform(0.01, 0.99) as f32 }, [1],
        (g = exp(k*x)*sign(x-c), precision = f32), exponential(k, [c, big(1)], m, t) - exponential(k, [big(0), c], m, t)),
    family!("narrow window", |m, r, t| { a = r.uniform(-5.0, 5.0), b = a + r.decades(-9.0, 0.5), t = r.uniform(-5.0, 5.0) }, [1],
        (g = exp(x)*(x > a)*(x <= b), x = -inf..inf), exponential(big(1), [a, b], m, t)),
    family!("floor under an exponential", |m, r, t| { k = r.uniform(0.5, 4.0), c = (k * r.uniform(0.05, 0.95)).exp(), t = r.anywhere(0.0, 1.0) }, [1, 2],
        (g = max(exp(k*x), c)), c * exponential(big(0), [big(0), ln(c) / k], m, t) + exponential(k, [ln(c) / k, big(1)], m, t)),
    family!("compact support", |m, r, t| { a = r.decades(-6.0, 6.0), t = a * r.uniform(-2.0, 2.0) }, [1, 2],
        (g = sqrt(max(a^2-x^2, 0)), x = -inf..inf), raise(m, t, |t| a * re(semicircle(t / a)))),
    family!("unreal branch", |m, r, t| { c = r.uniform(-1.0, 1.0), t = r.uniform(-3.0, 3.0) }, [1],
        (g = where(abs(x-c) < 1, sqrt(1-(x-c)^2), 0), x = -3..3), re(semicircle(t - c))),
    family!("overflowing branch", |m, r, t| { c = r.signed_decades(-3.0, 3.0), w = c.abs() * r.decades(-5.0, 1.0), t = 0.0 }, [0],
        (g = where(x < c, exp((x-c)/w), 2*exp((c-x)/w)), x = -inf..inf), 3.0 * w),
    family!("crossing waves", |m, r, t| { k = r.decades(0.0, 1.7), t = 0.0 }, [0],
        (g = min(sin(k*x), cos(k*x))), between(big(0), k, lower_wave) / k),
    family!("level set of a bump", |m, r, t| { c = r.uniform(0.2, 0.8), w = r.decades(-6.0, -1.5), level = r.uniform(0.01, 0.999), t = 0.0 }, [0],
        (g = 1+(exp(-((x-c)/w)^2) > level)), 1.0 + 2.0 * w * sqrt(-ln(level))),
    family!("switch at t", |m, r, t| { k = r.uniform(-4.0, 4.0), t = r.inside(0.0, 1.0) }, [0],
        (g = exp(k*x)*min(x, t)), (t * exp(k) - (exp(k * t) - 1.0) / k) / k),
    family!("pole on a jump", |m, r, t| { a = r.signed_decades(-6.0, 0.0), t = r.uniform(0.1, 0.9) }, [1, 2],
        (g = 1+a*heaviside(x-t)), no integral),
];
