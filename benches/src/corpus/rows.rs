//! The rows of the corpus, each with its integrand compiled for the peer.

use std::ffi::{c_int, c_uint};

/// What is done with an integrand, its limits and its breaks.
pub type Peer<'a> = dyn Fn(&dyn Fn(f64) -> f64, [f64; 2], &[f64]) -> f64 + 'a;

pub struct Row {
    pub name: &'static str,
    pub text: &'static str,
    pub parameters: &'static [(&'static str, f64)],
    pub t: f64,
    pub order: i32,
    /// Whether the integrand mentions t, and so may be singular there.
    pub uses_t: bool,
    /// Gives the integrand to a peer, for some parameters and t.
    pub compiled: fn(&[f64], f64, &Peer) -> f64,
}

#[allow(unused_variables, clippy::all, reason = "the code is generated")]
pub const PROFILED: &[Row] = include!(concat!(env!("OUT_DIR"), "/profiled.rs"));
#[allow(unused_variables, clippy::all, reason = "the code is generated")]
pub const HELD_OUT: &[Row] = include!(concat!(env!("OUT_DIR"), "/held-out.rs"));

unsafe extern "C" {
    safe fn erf(x: f64) -> f64;
    safe fn erfc(x: f64) -> f64;
    safe fn tgamma(x: f64) -> f64;
    #[link_name = "jn"]
    safe fn besselj(order: c_int, x: f64) -> f64;
    #[link_name = "yn"]
    safe fn bessely(order: c_int, x: f64) -> f64;
    #[link_name = "gsl_sf_bessel_In"]
    safe fn besseli(order: c_int, x: f64) -> f64;
    #[link_name = "gsl_sf_bessel_Kn"]
    safe fn besselk(order: c_int, x: f64) -> f64;

    safe fn gsl_sf_ellint_RF(x: f64, y: f64, z: f64, mode: c_uint) -> f64;
    safe fn gsl_sf_ellint_Ecomp(modulus: f64, mode: c_uint) -> f64;
}

fn tan(x: f64) -> f64 {
    x.tan()
}

fn half_asin(x: f64) -> f64 {
    x.asin() / 2.0
}

fn quarter_acos(x: f64) -> f64 {
    x.acos() / 4.0
}

fn complementary_k(complement: f64) -> f64 {
    gsl_sf_ellint_RF(0.0, complement, 1.0, 0)
}

fn complementary_e(complement: f64) -> f64 {
    gsl_sf_ellint_Ecomp((1.0 - complement).sqrt(), 0)
}

/// Chebyshev's recurrence, from the polynomials of degrees −1 and 0.
fn chebyshev(degree: i32, x: f64, before_first: f64) -> f64 {
    (0..degree).fold([before_first, 1.0], |[before, last], _| [last, 2.0 * x * last - before])[1]
}

fn chebyshevt(degree: i32, x: f64) -> f64 {
    chebyshev(degree, x, x)
}

fn chebyshevu(degree: i32, x: f64) -> f64 {
    chebyshev(degree, x, 0.0)
}
