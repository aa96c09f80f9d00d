//! A bare-metal library in edition 2015, where Cargo's resolver 1 merges the macro's features in.

#![no_std]

#[macro_use]
extern crate pvtsi;

pub fn lift(c: f32, t: f32) -> f32 {
    pvtsi!(g = sqrt(c^2 - x^2), m = 1, x = -c..c, n = 16, precision = f32).eval(t)
}

#[cfg(feature = "mistake")]
pub fn mistake() -> f64 {
    pvtsi!(g = 1/2x, m = 1).eval(0.3)
}
