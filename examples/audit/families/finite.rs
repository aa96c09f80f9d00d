//! Poles on a finite interval.

use crate::big::*;
use crate::closed_forms::*;
use crate::family::Family;

/// ∫ sin(kx)/(x − t)ᵐ over a..b.
fn sine(k: Big, limits: [Big; 2], m: i32, t: Big) -> Big {
    im(exponential(i() * k, limits, m, t))
}

/// ∫ exp(kx)/(t² − x²)ᵐ over −2..2 for m up to 2, by partial fractions.
fn two_poles(k: Big, m: i32, t: Big) -> Big {
    let at = |m, pole| exponential(k, [big(-2), big(2)], m, pole);
    let first = (at(1, -t) - at(1, t)) / (2.0 * t);
    if m == 1 { first } else { (at(2, t) + at(2, -t) + 2.0 * first) / (4.0 * t * t) }
}

/// ∫ cot((x − t)/2)/(a + cos x) over a period.
fn conjugate(a: Big, t: Big) -> Big {
    2.0 * pi() * sin(t) / (sqrt(a * a - 1.0) * (a + cos(t)))
}

/// ∫ (1 + a xᵖ)/(x − t)ᵐ over 0..1, for t up to 0.1. The power's is that on the half line, less a series for x > 1.
fn faint_end(a: Big, p: Big, m: i32, t: Big) -> Big {
    let beyond = |t: Big| (0..50).rfold(big(0), |sum, n| sum * t + 1.0 / (big(n) - p));
    raise(m, t, |t| constant(big(0), big(1), t) + a * (re(power(p, t)) - beyond(t)))
}

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    family!("Chebyshev U, root ends", |m, r, t| { k = r.whole(0, 29), t = r.inside(-1.0, 1.0) }, [1, 2, 3, 4],
        (g = sqrt(1-x^2)*chebyu(k, x), x = -1..1), raise(m, t, |t| -pi() * cos(big(k + 1) * acos(t)))),
    family!("Chebyshev T, inverse root ends", |m, r, t| { k = r.whole(1, 29), t = r.inside(-1.0, 1.0) }, [1, 2, 3, 4],
        (g = chebyt(k, x)/sqrt(1-x^2), x = -1..1), raise(m, t, |t| pi() * sin(big(k) * acos(t)) / sqrt(1.0 - t * t))),
    family!("pole of g just outside", |m, r, t| { c = r.decades(-10.0, 1.0), t = r.anywhere(0.0, 1.0) }, [1, 2, 3, 4],
        (g = 1/(x+c)), raise(m, t, |t| (constant(big(0), big(1), t) - ln(1.0 + 1.0 / c)) / (t + c))),
    family!("exponential", |m, r, t| { k = r.signed_decades(-2.0, 2.0), t = r.anywhere(0.0, 1.0) }, [1, 2, 3, 4],
        (g = exp(k*x)), exponential(k, unit(), m, t)),
    family!("exponential, f32", |m, r, t| { k = r.uniform(-4.0, 4.0) as f32, t = r.uniform(-0.99, 0.99) as f32 }, [1, 2, 4],
        (g = exp(k*x), x = -1..1, precision = f32), exponential(k, centred(), m, t)),
    family!("complex exponential", |m, r, t| { a = r.uniform(-3.0, 3.0), k = r.decades(-1.0, 1.5), t = r.anywhere(-1.0, 1.0) }, [1, 3],
        (g = exp((a+i*k)*x), x = -1..1), exponential(a + i() * k, centred(), m, t)),
    family!("end powers", |m, r, t| { p = r.uniform(-0.95, 0.95), t = r.anywhere(0.0, 1.0) }, [1, 2, 3, 4],
        (g = x^p*(1-x)^(-p)), raise(m, t, |t| re(odds_power(p, t)))),
    family!("faint end", |m, r, t| { a = r.decades(-14.0, -4.0), p = r.uniform(-0.9, 0.9), t = r.decades(-7.0, -1.0) }, [1, 2],
        (g = 1+a*x^p), faint_end(a, p, m, t)),
    family!("faint end, loosely", |m, r, t| { a = r.decades(-14.0, -4.0), p = r.uniform(-0.9, 0.9), tolerance = r.decades(-9.0, -3.0), t = r.decades(-7.0, -1.0) }, [1],
        (g = 1+a*x^p, rtol = tolerance), faint_end(a, p, m, t)),
    family!("end logarithms", |m, r, t| { p = r.uniform(-0.8, 0.8), t = r.anywhere(0.0, 1.0) }, [1, 2],
        (g = (x/(1-x))^p*(ln(x)-ln(1-x))), raise(m, t, |t| raise(2, p, |p| re(odds_power(p, t))))),
    family!("run-time limits", |m, r, t| { c = r.decades(-9.0, 9.0), b = c + c * r.decades(-3.0, 1.0), t = r.inside(-c, c) }, [1, 2],
        (g = 1/((x+b)*sqrt(c^2-x^2)), x = -c..c), raise(m, t, |t| -pi() / ((t + b) * sqrt(b * b - c * c)))),
    family!("oscillation", |m, r, t| { k = r.decades(0.0, 2.3), phase = r.uniform(0.0, 6.0), t = r.anywhere(0.0, 1.0) }, [1, 2, 4],
        (g = sin(k*x+phase)), im(exp(i() * phase) * exponential(i() * k, unit(), m, t))),
    family!("narrow peak", |m, r, t| { c = r.uniform(-1.0, 1.0), w = r.decades(-6.0, 0.0), t = r.anywhere(-1.0, 1.0) }, [1, 2, 4],
        (g = w*sqrt(1-x^2)/((x-c)^2+w^2), x = -1..1),
        { let peak = semicircle(c + i() * w); raise(m, t, |t| im((re(semicircle(t)) - peak) / (t - c - i() * w))) }),
    family!("hidden bump", |m, r, t| { c = r.uniform(0.2, 0.8), w = r.decades(-6.0, -1.8), a = r.decades(-8.0, 1.0), t = r.inside(0.0, 1.0) }, [1, 3],
        (g = x+a*exp(-((x-c)/w)^2)), raise(m, t, |t| 1.0 + t * constant(big(0), big(1), t) + a * re(gaussian((t - c) / w)))),
    family!("loose tolerance", |m, r, t| { k = r.decades(0.0, 2.0), p = r.uniform(-0.6, 0.6), tolerance = r.decades(-8.0, -2.0), t = r.uniform(0.001, 0.999) }, [1, 2],
        (g = sin(k*x)+(x/(1-x))^p, rtol = tolerance, atol = tolerance), sine(k, unit(), m, t) + raise(m, t, |t| re(odds_power(p, t)))),
    family!("two poles", |m, r, t| { k = r.uniform(-2.0, 2.0), t = r.inside(0.01, 2.0) }, [1, 2],
        (f = exp(k*x)/(t^2-x^2)^m, x = -2..2, poles = [-t, t]), two_poles(k, m, t)),
    family!("periodic, simple pole", |m, r, t| { a = r.uniform(1.01, 3.0), t = r.anywhere(0.0, std::f64::consts::TAU) }, [1],
        (f = cot((x-t)/2)/(a+cos(x)), x = 0..2*pi, psi = periodic), conjugate(a, t)),
    family!("periodic, double pole", |m, r, t| { a = r.uniform(1.01, 3.0), t = r.anywhere(0.0, std::f64::consts::TAU) }, [2],
        (f = 1/(2*sin((x-t)/2)^2*(a+cos(x))), x = 0..2*pi, psi = periodic), raise(m, t, |t| conjugate(a, t))),
    family!("kink", |m, r, t| { k = r.uniform(-3.0, 3.0), c = r.uniform(-0.9, 0.9), t = r.anywhere(-1.0, 1.0) }, [1, 2, 3],
        (g = exp(k*x)*abs(x-c), x = -1..1), kink(k, c, m, t)),
    family!("undeclared kink", |m, r, t| { k = r.uniform(3.3, 6.2), t = r.inside(0.0, 1.0) }, [1, 2],
        (g = abs(sin(k*x))), sine(k, [big(0), pi() / k], m, t) - sine(k, [pi() / k, big(1)], m, t)),
    family!("unequal end powers", |m, r, t| { p = r.uniform(-0.95, 2.0), q = r.uniform(-0.95, 2.0), t = r.anywhere(-1.0, 1.0) }, [2],
        (g = (1-x)^p*(1+x)^q*exp(x), x = -1..1), itself),
    family!("Bessel, erf and gamma", |m, r, t| { k = r.whole(0, 3), a = r.uniform(0.5, 8.0), t = r.inside(0.0, 1.0) }, [3],
        (g = besselj(k, a*x)*erf(x)+gamma(x+a)*atan(a*x)), itself),
];
