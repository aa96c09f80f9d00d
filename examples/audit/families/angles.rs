//! Limits that are floats beside a multiple of π/2, where the integrand is singular or vanishes.
//!
//! Such a limit counts as the multiple itself, and that is what the closed forms see.

use crate::big::*;
use crate::closed_forms::*;
use crate::draw::right_angles;
use crate::family::Family;

/// ∫ sinᵖ x over 0..π, or its finite part.
fn arch(p: Big) -> Big {
    beta((p + 1.0) / 2.0, big(0.5))
}

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    family!("power of a tangent", |m, r, t| { p = r.uniform(-0.95, 0.95), b = right_angles(1), t = 0.0 }, [0],
        (g = tan(x)^p, x = 0..b), pi() / (2.0 * cos(pi() * p / 2.0))),
    family!("arch of a sine", |m, r, t| { p = r.uniform(-0.95, 2.0), b = right_angles(2), t = 0.0 }, [0],
        (g = sin(x)^p, x = 0..b), arch(p)),
    family!("arch of a cosine", |m, r, t| { p = r.uniform(-0.95, 2.0), n = r.one_of([-3, -1, 1, 3, 5]), a = right_angles(n), b = right_angles(n + 2), t = 0.0 }, [0],
        (g = abs(cos(x))^p, x = a..b), arch(p)),
    family!("whole turn", |m, r, t| { p = r.uniform(-0.45, 1.0), b = right_angles(4), t = 0.0 }, [0],
        (g = (1-cos(x))^p, x = 0..b), pow(big(2), p + 1.0) * arch(2.0 * p)),
    family!("logarithm of a sine", |m, r, t| { k = r.decades(-2.0, 2.0), b = right_angles(2), t = 0.0 }, [0],
        (g = ln(k*sin(x)), x = 0..b), pi() * ln(k / 2.0)),
    family!("airfoil in its angle", |m, r, t| { p = r.uniform(-1.9, 1.9), b = right_angles(2), t = r.uniform(0.01, 3.13) }, [1],
        (f = tan(x/2)^p*sin(x)/(cos(x)-cos(t)), x = 0..b), -re(odds_power(p / 2.0, powi(sin(t / 2.0), 2)))),
    family!("finite part at a right angle", |m, r, t| { p = r.uniform(-2.9, -1.1), b = right_angles(1), t = 0.0 }, [0],
        (g = cos(x)^p, x = 0..b, hadamard = [b]), arch(p) / 2.0),
    family!("secant up to a right angle", |m, r, t| { k = r.uniform(-2.0, 2.0), b = right_angles(1), t = r.uniform(0.1, 1.4) }, [0, 1],
        (g = exp(k*x)/cos(x), x = 0..b), no integral),
    family!("cosecant up to π", |m, r, t| { excess = r.uniform(0.0, 1.0), p = 1.0 + r.one_of([0.0, excess]), b = right_angles(2), t = 0.0 }, [0],
        (g = (x/sin(x))^p, x = 0..b), no integral),
];
