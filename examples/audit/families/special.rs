//! Modified Bessel, Hankel and elliptic functions, `hypot` and `atan2`.

use crate::big::*;
use crate::closed_forms::*;
use crate::family::Family;

/// K and E of the parameter, by the arithmetic-geometric mean.
fn elliptic(parameter: Big) -> (Big, Big) {
    let (mut a, mut b, mut deficit) = (big(1), sqrt(1.0 - parameter), parameter / 2.0);
    for n in 0..14 {
        deficit = deficit + powi((a - b) / 2.0, 2) * 2_f64.powi(n);
        (a, b) = ((a + b) / 2.0, sqrt(a * b));
    }
    (pi() / (2.0 * a), pi() / (2.0 * a) * (1.0 - deficit))
}

/// ∫ xᵖ Kₙ(kx) over the half line, or its finite part.
fn moment_of_k(n: i32, p: Big, k: Big) -> Big {
    pow(2.0 / k, p) / (2.0 * k) * gamma((p + big(1 - n)) / 2.0) * gamma((p + big(1 + n)) / 2.0)
}

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    family!("moments of K", |m, r, t| { n = r.whole(0, 6), p = f64::from(n) + r.uniform(-0.8, 3.0), k = r.decades(-3.0, 3.0), t = 0.0 }, [0],
        (g = x^p*besselk(n, k*x), x = 0..inf), moment_of_k(n, p, k)),
    family!("whole moments of K", |m, r, t| { n = r.whole(0, 2), p = n + r.whole(0, 6), k = r.decades(-4.0, 6.0), t = 0.0 }, [0],
        (g = x^p*besselk(n, k*x), x = 0..inf), moment_of_k(n, big(p), k)),
    family!("moments of K, loosely", |m, r, t| { p = r.whole(0, 6), k = r.decades(-2.0, 4.0), tolerance = r.decades(-8.0, -2.0), t = 0.0 }, [0],
        (g = x^p*besselk(0, k*x), x = 0..inf, rtol = tolerance), moment_of_k(0, big(p), k)),
    family!("finite parts of K", |m, r, t| { n = r.whole(0, 1), p = r.uniform(-3.9, -1.1), k = r.decades(-2.0, 3.0), t = 0.0 }, [0],
        (g = x^p*besselk(n, k*x), x = 0..inf, hadamard = [0]), moment_of_k(n, p, k)),
    family!("Lommel, of high order", |m, r, t| { n = r.whole(20, 150), k = f64::from(n) * r.uniform(0.8, 2.0), t = 0.0 }, [0],
        (g = x*besselj(n, k*x)^2), (powi(jn(n, k), 2) - jn(n - 1, k) * jn(n + 1, k)) / 2.0),
    // This is the derivative of x K₁(kx)/(x − t).
    family!("K with a pole", |m, r, t| { k = r.decades(-2.0, 2.0), t = r.decades(-3.0, 1.5) / k }, [2],
        (g = -k*x*besselk(0, k*x)*(x-t)-x*besselk(1, k*x), x = 0..inf), 1.0 / (k * t)),
    family!("cosine transform of K, f32", |m, r, t| { k = r.decades(-1.0, 1.0) as f32, q = k * r.uniform(0.0, 4.0) as f32, t = 0_f32 }, [0],
        (g = cos(q*x)*besselk(0, k*abs(x)), x = -inf..inf, precision = f32), pi() / sqrt(k * k + q * q)),
    family!("Laplace transform of I", |m, r, t| { n = r.whole(0, 8), b = r.decades(-2.0, 2.0), a = b + b * r.decades(-3.0, 1.0), t = 0.0 }, [0],
        (g = exp(-a*x)*besseli(n, b*x), x = 0..inf), powi(b / (a + sqrt(a * a - b * b)), n) / sqrt(a * a - b * b)),
    family!("Hankel on an interval", |m, r, t| { a = r.decades(-6.0, 1.0), b = a + r.decades(-1.0, 1.7), t = 0.0 }, [0],
        (g = hankel2(1, x), x = a..b), between(a, b, |x| i() * y0(x) - j0(x))),
    family!("Hankel to infinity", |m, r, t| { k = r.decades(-2.0, 2.0), t = r.uniform(-3.0, 3.0) }, [0],
        (g = hankel1(0, k*abs(x-t)), x = -inf..inf), 2.0 / k),
    family!("hypersingular Hankel", |m, r, t| { k = r.decades(-1.0, 1.5), t = r.inside(0.0, 1.0) }, [2],
        (f = k*hankel1(0, k*abs(x-t))-hankel1(1, k*abs(x-t))/abs(x-t)), [t, 1.0 - t].map(|d| j1(k * d) + i() * y1(k * d)).into_iter().sum()),
    family!("elliptic K and E", |m, r, t| { a = r.uniform(-2.0, 2.0), b = 1.0 - r.decades(-14.0, 1.0), t = 0.0 }, [0],
        (g = ellipk(x)+a*ellipe(x), x = 0..b),
        { let (k, e) = elliptic(b); 2.0 * (e - (1.0 - b) * k) + 2.0 * a * ((1.0 + b) * e - (1.0 - b) * k) / 3.0 }),
    family!("logarithmic point of K", |m, r, t| { p = r.uniform(-0.9, 3.0), t = 0.0 }, [0],
        (g = x^p*ellipkm1(x)+(1-x)^p*ellipk(x)), pi() * powi(gamma(p + 1.0) / gamma(p + 1.5), 2)),
    family!("logarithm of hypot", |m, r, t| { d = r.decades(-12.0, 1.0), t = r.anywhere(0.0, 1.0) }, [0],
        (g = ln(hypot(x-t, d))), between(-t, 1.0 - t, |u| re((u + i() * d) * ln(u + i() * d)) - u)),
    family!("atan2 passing the origin", |m, r, t| { d = r.signed_decades(-9.0, 1.0), t = r.anywhere(0.0, 1.0) }, [0],
        (g = atan2(d, x-t)), between(-t, 1.0 - t, |u| im((u + i() * d) * ln(u + i() * d)))),
    family!("atan2 across its cut", |m, r, t| { d = r.signed_decades(-6.0, 1.0), c = r.uniform(0.0, 1.0), t = 0.0 }, [0],
        (g = atan2(x-c, d)), between(-c, 1.0 - c, |u| u * arg(d + i() * u) - d * ln(abs(d + i() * u)))),
];
