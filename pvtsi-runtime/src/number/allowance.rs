//! How far each function may be from the truth, in roundings of its result.
//!
//! [`Ball`](super::Ball) adds these to the error that it carries. The tests measure every path
//! against MPFR: the platform's library, libm, and vector lanes, in `f32` and `f64`.

use super::{Family, Function};

/// For `pow` on one lane.
pub const POWER: f64 = 2.0;
/// For `atan2`.
pub const ANGLE: f64 = 3.0;
/// For `atan2` on vector lanes.
#[cfg(all(feature = "std", any(target_arch = "x86_64", target_arch = "aarch64")))]
pub const ANGLE_ON_LANES: f64 = 6.0;
/// For a Rust function, of which nothing is known.
pub const CALL: f64 = 3.0;

/// The allowance of a function on one lane, or on the lanes of a vector.
#[inline(always)]
pub const fn function(function: Function, lanes: usize) -> f64 {
    let [scalar, vector] = match function {
        Function::Abs | Function::Sign => [0.0, 0.0],
        Function::Sqrt => [1.0, 1.0],
        Function::Cbrt => [2.0, 2.0],
        Function::Exp => [1.5, 2.0],
        Function::Expm1 => [2.0, 4.0],
        Function::Ln => [2.0, 2.0],
        Function::Log1p => [2.0, 3.0],
        Function::Sin | Function::Cos => [2.0, 3.0],
        Function::Sinh => [3.5, 4.0],
        Function::Cosh => [3.0, 3.0],
        Function::Tanh => [4.0, 5.0],
        Function::Atan => [2.0, 4.0],
        Function::Asinh => [3.0, 5.0],
        Function::Erf => [2.0, 4.0],
        Function::Erfc => [6.0, 8.0],
        Function::Erfcx => [10.0, 10.0],
        Function::Gamma => [12.0, 16.0],
    };
    if lanes == 1 { scalar } else { vector }
}

/// The allowance of a family's member, in roundings of the terms that it is a sum of.
#[inline(always)]
pub const fn member(family: Family, order: i32, derivative: u32) -> f64 {
    let [base, per_order, per_derivative] = match family {
        Family::BesselJ | Family::BesselY => [8.0, 1.0, 1.0],
        Family::BesselP | Family::BesselQ => [6.0, 1.0, 0.0],
        Family::BesselI | Family::ScaledBesselI => [18.0, 1.0, 2.0],
        Family::BesselK | Family::ScaledBesselK => [10.0, 1.0, 2.0],
        Family::EllipK1 | Family::EllipE1 => [10.0, 0.0, 5.0],
        Family::Digamma => [4.0, 0.0, 2.0],
        Family::ChebyshevT | Family::ChebyshevU | Family::Legendre => [0.0, 0.5, 0.0],
    };
    base + per_order * order.unsigned_abs() as f64 + per_derivative * derivative as f64
}
