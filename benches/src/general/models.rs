//! Integrands of real models: Green's functions, line shapes, band edges and an option's price.

use pvtsi::{Complex, pvtsi};

use super::functions::{elliptic, erfc, gsl_sf_bessel_K0, y0};
use super::{INFINITY, Table};
use crate::exact;

#[rustfmt::skip]
pub fn third(table: &mut Table) {
    table.numerical::<0, _>("Yukawa", (2.0, &[-1.0, 1.0], -0.95..0.95), &[],
        |k| pvtsi!(g = besselk(0, k*abs(x-t))*x^2, m = 0, x = -1..1),
        |k, t, x| gsl_sf_bessel_K0(k * (x - t).abs()) * x * x);
    table.numerical::<0, _>("Helmholtz", (5.0, &[-1.0, 1.0], -0.95..0.95), &[],
        |k| pvtsi!(g = bessely(0, k*abs(x-t))*(1+x), m = 0, x = -1..1),
        |k, t, x| y0(k * (x - t).abs()) * (1.0 + x));
    table.numerical::<1, _>("Lindhard", (1.0, &[0.0, 1.0, 4.0], 1.2..3.8), &[],
        |k| pvtsi!(g = x*ln(abs((x+k)/(x-k))), m = 1, x = 0..4),
        |k, _, x| x * ((x + k) / (x - k)).abs().ln());
    table.numerical::<1, _>("smooth step", (4.0, &[-2.0, 2.0], -1.9..1.9), &[],
        |k| pvtsi!(g = erfc(k*x), m = 1, x = -2..2),
        |k, _, x| erfc(k * x));
    table.numerical::<1, _>("Gaussian line", (0.2, &[0.0, INFINITY], 0.2..6.0), &[3.0],
        |k| pvtsi!(f = x*(exp(-((x-3)/k)^2) - exp(-((x+3)/k)^2))/(x^2-t^2), m = 1, x = 0..inf),
        |k, t, x| x * (bell(x - 3.0, k) - bell(x + 3.0, k)) / (x + t));
    table.numerical::<1, _>("square lattice", (1.0, &[-1.0, 0.0, 1.0], 0.05..0.95), &[],
        |k| pvtsi!(g = ellipkm1(k*x^2), m = 1, x = -1..1),
        |k, _, x| elliptic(k * x * x)[0]);
    table.numerical::<1, _>("phase shift", (0.6, &[0.08, INFINITY], 0.1..2.0), &[0.6],
        |k| pvtsi!(g = atan2(0.11*(1-0.08/x)^1.5, k-x)/x, m = 1, x = 0.08..inf),
        |k, _, x| { let y = 1.0 - 0.08 / x; (0.11 * y * y.sqrt()).atan2(k - x) / x });
    table.numerical::<1, _>("Tauc-Lorentz", (1.2, &[1.2, INFINITY], 1.3..6.0), &[3.5],
        |k| pvtsi!(f = 700*(x-k)^2/((x^2-3.5^2)^2+4*x^2)/(x^2-t^2), m = 1, x = k..inf),
        |k, t, x| 700.0 * (x - k).powi(2) / (((x * x - 12.25).powi(2) + 4.0 * x * x) * (x + t)));
    table.numerical::<1, _>("kappa", (3.3, &[-INFINITY, INFINITY], -4.0..4.0), &[0.0],
        |k| pvtsi!(g = (1+x^2/k)^(-k-1), m = 1, x = -inf..inf),
        |k, _, x| (1.0 + x * x / k).powf(-k - 1.0));
}

fn bell(x: f64, width: f64) -> f64 {
    (-(x / width).powi(2)).exp()
}

fn fermi(x: f64, width: f64) -> f64 {
    1.0 / ((x / width).exp() + 1.0)
}

/// Lewis's integrand for a call in Heston's model, at a logarithm of the moneyness and a `term`.
fn heston(term: f64, moneyness: f64, u: f64) -> f64 {
    let (level, variance, speed, volatility, correlation) = (0.04, 0.05, 2.0, 0.4, -0.6);
    let (iz, square) = (Complex::new(0.5, u), volatility * volatility);
    let xi = speed - volatility * correlation * iz;
    // The functions of `Complex` would not use the platform's fast library.
    let inside = xi * xi + square * (u * u + 0.25);
    let real = (0.5 * (inside.norm_sqr().sqrt() + inside.re)).sqrt();
    let root = Complex::new(real, 0.5 * inside.im / real);
    let ((sin, cos), ratio) = ((root.im * term).sin_cos(), (xi - root) / (xi + root));
    let decay = Complex::new(cos, -sin) * (-root.re * term).exp();
    let ln = |z: Complex<f64>| Complex::new(0.5 * z.norm_sqr().ln(), z.im.atan2(z.re));
    let rest = 1.0 - ratio * decay;
    let exponent = speed * level / square * ((xi - root) * term - 2.0 * ln(rest / (1.0 - ratio)))
        + variance / square * (xi - root) * (1.0 - decay) / rest;
    exponent.re.exp() * (exponent.im + u * moneyness).cos() / (u * u + 0.25)
}

#[rustfmt::skip]
pub fn long(table: &mut Table) {
    // Here t is 1 more than the logarithm of the moneyness, so that it lies inside the range.
    table.numerical::<0, _>("option price", (0.25, &[0.0, INFINITY], 0.9..1.1), &[0.0, 10.0, 100.0, 500.0],
        |k| pvtsi!(
            let xi(z) = 2 + 0.24*i*z,
            let d(z) = sqrt(xi(z)^2 + 0.16*(z^2 + i*z)),
            let q(z) = (xi(z) - d(z))/(xi(z) + d(z)),
            let decay(z) = exp(-d(z)*k),
            let phi(z) = exp(0.5*((xi(z) - d(z))*k - 2*ln((1 - q(z)*decay(z))/(1 - q(z))))
                + 0.3125*(xi(z) - d(z))*(1 - decay(z))/(1 - q(z)*decay(z))),
            g = real(exp(i*u*(t - 1))*phi(u - i/2))/(u^2 + 1/4), m = 0, u = 0..inf),
        |k, t, u| heston(k, t - 1.0, u));
    table.numerical::<1, _>("Fermi window", (0.05, &[-INFINITY, INFINITY], -2.0..2.0), &[-1.0, 1.0],
        |k| pvtsi!(g = 1/(exp((x-1)/k)+1) - 1/(exp((x+1)/k)+1), m = 1, x = -inf..inf),
        |k, _, x| fermi(x - 1.0, k) - fermi(x + 1.0, k));
    table.row::<1, _>("narrow oscillator", (1e-6, &[0.0, INFINITY], 0.05..1.9),
        |k| pvtsi!(f = x^2*k/((4-x^2)^2+k^2*x^2)/(x^2-t^2), m = 1, x = 0..inf),
        |k, t, x| x * x * k / (((4.0 - x * x).powi(2) + k * k * x * x) * (x + t)), exact::oscillator);
    table.numerical::<1, _>("three Gaussian lines", (0.15, &[0.0, INFINITY], 0.2..6.0), &[1.5, 2.5, 4.0],
        |k| pvtsi!(f = x*(exp(-((x-1.5)/k)^2) + 2*exp(-((x-2.5)/0.3)^2) + exp(-((x-4)/k)^2))/(x^2-t^2), m = 1, x = 0..inf),
        |k, t, x| x * (bell(x - 1.5, k) + 2.0 * bell(x - 2.5, 0.3) + bell(x - 4.0, k)) / (x + t));
    table.numerical::<1, _>("three Lorentz lines", (0.05, &[-INFINITY, INFINITY], -3.0..3.0), &[-1.0, 0.5, 2.0],
        |k| pvtsi!(g = k/((x+1)^2+k^2) + 0.2/((x-0.5)^2+0.01) + k/((x-2)^2+k^2), m = 1, x = -inf..inf),
        |k, _, x| k / ((x + 1.0).powi(2) + k * k) + 0.2 / ((x - 0.5).powi(2) + 0.01) + k / ((x - 2.0).powi(2) + k * k));
    table.numerical::<1, _>("line and two edges", (0.1, &[0.0, 8.0], 0.2..7.8), &[2.0, 3.0, 5.0],
        |k| pvtsi!(g = exp(-((x-2)/k)^2) + tanh((x-3)/k) + atan((x-5)/k), m = 1, x = 0..8),
        |k, _, x| bell(x - 2.0, k) + ((x - 3.0) / k).tanh() + ((x - 5.0) / k).atan());
}
