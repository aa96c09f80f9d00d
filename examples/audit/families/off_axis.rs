//! `cauchy`, from the axis itself to far away.

use pvtsi::Complex;

use crate::big::*;
use crate::closed_forms::*;
use crate::draw::Draw;
use crate::family::Family;

impl Draw {
    /// A point above or below `t`: one in four on the axis, and the rest up to `height` from it.
    fn off_axis(&mut self, t: f64, height: f64) -> Complex<f64> {
        let (near, far) = (self.signed_decades(-15.0, 0.0), self.signed_decades(-3.0, 0.0));
        Complex::new(t, height * self.one_of([0_f64.copysign(near), near, near, far]))
    }
}

/// ∫ F/(x − z)ᵐ for an F that is analytic and decays in the upper half plane.
fn residue(m: i32, z: Big, function: impl Fn(Big) -> Big) -> Big {
    if im(z).to_f64() > 0.0 { 2.0 * pi() * i() * raise(m, z, function) } else { big(0) }
}

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    family!(cauchy "semicircle", |m, r, z| { t = r.anywhere(-1.0, 1.0), z = r.off_axis(t, 100.0) }, [1, 2, 3, 4],
        (g = sqrt(1-x^2), x = -1..1), raise(m, z, semicircle)),
    family!(cauchy "semicircle, f32", |m, r, z| { z = Complex::new(r.uniform(-1.5, 1.5) as f32, r.signed_decades(-8.0, 1.0) as f32) }, [1],
        (g = sqrt(1-x^2), x = -1..1, precision = f32), semicircle(z)),
    family!(cauchy "exponential off the axis", |m, r, z| { k = r.signed_decades(-1.0, 1.0), t = r.anywhere(0.0, 1.0), z = r.off_axis(t, 3.0) }, [1, 2, 3],
        (g = exp(k*x)), exponential(k, unit(), m, z)),
    family!(cauchy "half line off the axis", |m, r, z| { a = r.decades(-4.0, 4.0), t = a * r.signed_decades(-3.0, 3.0), z = r.off_axis(t, 10.0 * t.abs()) }, [1, 2, 3],
        (g = sqrt(x)/(x+a), x = 0..inf), raise(m, z, |z| over(-a, z, |z| power(big(0.5), z)))),
    family!(cauchy "below a pole of g", |m, r, z| { w = r.decades(-0.5, 0.5), z = Complex::new(r.uniform(-0.3, 0.3), w * r.uniform(0.5, 0.98)) }, [2, 3, 4],
        (g = w/(x^2+w^2), x = -1..1), raise(m, z, |z| {
            let part = |pole| over(pole, z, |z| constant(big(-1), big(1), z));
            (part(i() * w) - part(-i() * w)) / (2.0 * i())
        })),
    family!(cauchy "above an end", |m, r, z| { p = r.uniform(-0.9, 0.9), z = Complex::new(r.one_of([0.0, 1.0]), r.signed_decades(-12.0, 1.0)) }, [1, 2],
        (g = x^p*(1-x)^(-p)), raise(m, z, |z| odds_power(p, z))),
    family!(cauchy "kink off the axis", |m, r, z| { k = r.uniform(-3.0, 3.0), c = r.uniform(-0.9, 0.9), t = c + r.signed_decades(-6.0, 0.0), z = r.off_axis(t, 3.0) }, [1, 2],
        (g = exp(k*x)*abs(x-c), x = -1..1), kink(k, c, m, z)),
    family!(cauchy "plasma dispersion", |m, r, z| { w = r.decades(-6.0, 6.0), t = w * r.signed_decades(-2.0, 2.0), z = r.off_axis(t, 100.0 * w) }, [1, 2, 3],
        (g = exp(-(x/w)^2), x = -inf..inf), raise(m, z, |z| gaussian(z / w))),
    family!(cauchy "Lorentz line off the axis", |m, r, z| { c = r.uniform(-5.0, 5.0), w = r.decades(-4.0, 1.0), t = c + w * r.signed_decades(-2.0, 3.0), z = r.off_axis(t, 100.0) }, [1, 4],
        (g = w^2/((x-c)^2+w^2), x = -inf..inf), raise(m, z, |z| lorentzian((z - c) / w))),
    family!(cauchy "power off the axis", |m, r, z| { p = r.uniform(-0.9, -0.1), t = r.signed_decades(-6.0, 6.0), z = r.off_axis(t, 1e3 * t.abs()) }, [1, 2],
        (g = x^p, x = 0..inf), raise(m, z, |z| power(p, z))),
    family!(cauchy "complex g", |m, r, z| { w = r.decades(-2.0, 1.0), t = r.uniform(-5.0, 5.0), z = r.off_axis(t, 10.0) }, [1, 2],
        (g = 1/(x+i*w), x = -inf..inf), residue(m, z, |x| 1.0 / (x + i() * w))),
    family!(cauchy "wave off the axis", |m, r, z| { k = r.decades(-1.0, 1.0), t = r.uniform(-5.0, 5.0), z = r.off_axis(t, 3.0) }, [1],
        (g = exp(i*k*x)/(x+i), x = -inf..inf), residue(m, z, |x| exp(i() * k * x) / (x + i()))),
    family!(cauchy "Rust function off the axis", |m, r, z| { t = r.anywhere(0.0, 1.0), z = r.off_axis(t, 3.0) }, [1, 2],
        (g = {f64::exp}(x)), exponential(big(1), unit(), m, z)),
];
