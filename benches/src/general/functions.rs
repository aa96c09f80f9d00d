//! A row for each special function of the language.

use std::f64::consts::PI;
use std::ffi::c_int;

use pvtsi::pvtsi;

use super::{INFINITY, Table};

// The peer's functions come from the C library where it has them, since those are faster than GSL's.
unsafe extern "C" {
    safe fn erf(x: f64) -> f64;
    pub safe fn erfc(x: f64) -> f64;
    safe fn tgamma(x: f64) -> f64;
    safe fn j0(x: f64) -> f64;
    pub safe fn y0(x: f64) -> f64;
    safe fn y1(x: f64) -> f64;
    safe fn jn(order: c_int, x: f64) -> f64;
    safe fn gsl_sf_bessel_I0(x: f64) -> f64;
    safe fn gsl_sf_bessel_I1_scaled(x: f64) -> f64;
    pub safe fn gsl_sf_bessel_K0(x: f64) -> f64;
    safe fn gsl_sf_bessel_K1(x: f64) -> f64;
    safe fn gsl_sf_legendre_Pl(degree: c_int, x: f64) -> f64;
}

/// K and E of 1 − p, by the arithmetic-geometric mean. That too is faster than GSL's way.
#[inline(always)]
pub fn elliptic(p: f64) -> [f64; 2] {
    let (mut a, mut b, mut sum, mut weight) = (1.0, p.sqrt(), 0.5 * (1.0 + p), 0.25);
    while a - b > 1e-8 * a {
        sum -= weight * (a - b) * (a - b);
        (a, b, weight) = (0.5 * (a + b), (a * b).sqrt(), 2.0 * weight);
    }
    let first = PI / (a + b);
    [first, first * sum]
}

#[rustfmt::skip]
pub fn each(table: &mut Table) {
    let unit = |k| (k, &[-1.0, 1.0][..], -0.95..0.95);
    table.numerical::<1, _>("erf", unit(3.0), &[],
        |k| pvtsi!(g = erf(k*x), m = 1, x = -1..1),
        |k, _, x| erf(k * x));
    table.numerical::<1, _>("gamma", unit(2.5), &[],
        |k| pvtsi!(g = gamma(x+k), m = 1, x = -1..1),
        |k, _, x| tgamma(x + k));
    table.numerical::<1, _>("J0", unit(12.0), &[],
        |k| pvtsi!(g = besselj(0, k*x), m = 1, x = -1..1),
        |k, _, x| j0(k * x));
    table.numerical::<1, _>("J3", unit(8.0), &[],
        |k| pvtsi!(g = besselj(3, k*x), m = 1, x = -1..1),
        |k, _, x| jn(3, k * x));
    table.numerical::<0, _>("Y1 kernel", unit(10.0), &[],
        |k| pvtsi!(g = bessely(1, k*abs(x-t))*abs(x-t), m = 0, x = -1..1),
        |k, t, x| y1(k * (x - t).abs()) * (x - t).abs());
    table.numerical::<1, _>("I0", unit(3.0), &[],
        |k| pvtsi!(g = besseli(0, k*x), m = 1, x = -1..1),
        |k, _, x| gsl_sf_bessel_I0(k * x));
    table.numerical::<1, _>("scaled I1", (2.0, &[0.0, 10.0], 0.1..9.9), &[],
        |k| pvtsi!(g = special.i1e(k*x), m = 1, x = 0..10),
        |k, _, x| gsl_sf_bessel_I1_scaled(k * x));
    table.numerical::<1, _>("K1 tail", (1.5, &[0.0, INFINITY], 0.1..5.0), &[],
        |k| pvtsi!(g = x*besselk(1, k*x), m = 1, x = 0..inf),
        |k, _, x| x * gsl_sf_bessel_K1(k * x));
    table.numerical::<1, _>("elliptic E", unit(0.8), &[],
        |k| pvtsi!(g = ellipe(k*x^2), m = 1, x = -1..1),
        |k, _, x| elliptic(1.0 - k * x * x)[1]);
    table.numerical::<1, _>("Legendre", unit(0.9), &[],
        |k| pvtsi!(g = legendre(8, k*x), m = 1, x = -1..1),
        |k, _, x| gsl_sf_legendre_Pl(8, k * x));
    table.numerical::<1, _>("asinh and cbrt", unit(2.0), &[],
        |k| pvtsi!(g = asinh(k*x)*cbrt(x+k), m = 1, x = -1..1),
        |k, _, x| (k * x).asinh() * (x + k).cbrt());
}
