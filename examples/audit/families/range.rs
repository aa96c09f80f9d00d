//! Integrands that fit the floats although their parts do not.

use crate::big::*;
use crate::closed_forms::*;
use crate::family::Family;

/// ∫ xᵖ/(eˣ + 1) over the half line.
fn fermi(p: Big) -> Big {
    gamma(p + 1.0) * (1.0 - pow(big(2), -p)) * zeta(p + 1.0)
}

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    family!("Poisson weight", |m, r, t| { p = r.decades(0.0, 2.7), t = 0.0 }, [0],
        (g = x^p*exp(-x)/gamma(p+1), x = 0..inf), big(1)),
    family!("Poisson weight, f32", |m, r, t| { p = r.uniform(1.0, 80.0) as f32, t = 0_f32 }, [0],
        (g = x^p*exp(-x)/gamma(p+1), x = 0..inf, precision = f32), big(1)),
    family!("a factor that underflows", |m, r, t| { p = r.uniform(60.0, 130.0), a = r.uniform(700.0, 900.0), b = a + r.decades(-1.0, 2.5), t = 0.0 }, [0],
        (g = x^p*(p/x-1)*exp(-x), x = a..b), between(a, b, |x| pow(x, p) * exp(-x))),
    family!("slow quotient", |m, r, t| { gap = r.decades(-3.0, -0.3), p = r.one_of([gap, 1.0 - gap]), t = 0.0 }, [0],
        (g = exp(p*x)/(1+exp(x)), x = -inf..inf), pi() / sin(pi() * p)),
    family!("sinh quotient", |m, r, t| { b = r.decades(-6.0, 6.0), a = b - b * r.decades(-3.0, -0.1), t = 0.0 }, [0],
        (g = sinh(a*x)/sinh(b*x), x = 0..inf), pi() / (2.0 * b) * tan(pi() * a / (2.0 * b))),
    family!("cosh quotient, f32", |m, r, t| { b = r.decades(-3.0, 3.0) as f32, a = b * r.uniform(0.0, 0.98) as f32, t = 0_f32 }, [0],
        (g = cosh(a*x)/cosh(b*x), x = -inf..inf, precision = f32), pi() / b / cos(pi() * a / (2.0 * b))),
    family!("Debye", |m, r, t| { s = r.decades(-9.0, 11.0), p = r.uniform(1.2, 8.0), t = 0.0 }, [0],
        (g = (x/s)^p*exp(x/s)/(exp(x/s)-1)^2, x = 0..inf), s * gamma(p + 1.0) * zeta(p)),
    family!("two Fermi factors", |m, r, t| { s = r.decades(-6.0, 6.0), p = r.uniform(-0.9, 4.0), t = 0.0 }, [0],
        (g = x^p*exp(-x)/(exp(-x)+1)+(x/s)^p/(exp(x/s)+1)/s, x = 0..inf), 2.0 * fermi(p)),
    family!("Fermi factor, f32", |m, r, t| { s = r.decades(-6.0, 6.0) as f32, p = r.uniform(-0.5, 4.0) as f32, t = 0_f32 }, [0],
        (g = x^p/(exp(x/s)+1), x = 0..inf, precision = f32), pow(s, p + 1.0) * fermi(p)),
    family!("pole where the quotient overflows", |m, r, t| { t = r.signed_decades(2.0, 6.0) }, [1, 2],
        (g = exp(x)/(1+exp(x))^2, x = -inf..inf), raise(m, t, |t| re(logistic(t)))),
    family!("scaled erfc", |m, r, t| { p = r.uniform(0.1, 0.9), t = 0.0 }, [0],
        (g = exp(x^2)*erfc(x)*x^(p-1), x = 0..inf), gamma(p / 2.0) / (2.0 * cos(pi() * p / 2.0))),
    family!("root of an overflow", |m, r, t| { k = r.decades(-9.0, 9.0), p = r.uniform(0.02, 0.9), t = 0.0 }, [0],
        (g = (exp(k*x)-1)^(-p), x = 0..inf), pi() / (k * sin(pi() * p))),
    family!("extreme scale", |m, r, t| { s = r.decades(-140.0, 140.0), t = 0.0 }, [0],
        (g = s^3/(x^2+s^2)^2, x = 0..inf), pi() / 4.0),
    family!("Student's t", |m, r, t| { n = r.decades(0.0, 3.0), t = 0.0 }, [0],
        (g = gamma((n+1)/2)/gamma(n/2)*n^(n/2)/(n+x^2)^((n+1)/2), x = -inf..inf), sqrt(pi())),
    family!("growing ratio of gammas", |m, r, t| { a = r.uniform(0.1, 5.0), k = r.decades(-1.0, 1.0), t = 0.0 }, [0],
        (g = gamma(x+a+1)/gamma(x+a)*exp(-k*x), x = 0..inf), (a + 1.0 / k) / k),
    family!("decaying ratio of gammas", |m, r, t| { a = r.decades(-1.0, 1.5), t = 0.0 }, [0],
        (g = gamma(x+a)/gamma(x+a+2), x = 0..inf), ln(1.0 + 1.0 / a)),
    family!("Rice's density", |m, r, t| { a = r.decades(0.0, 2.5), t = 0.0 }, [0],
        (g = x*exp(-(x^2+a^2)/2)*besseli(0, a*x), x = 0..inf), big(1)),
];
