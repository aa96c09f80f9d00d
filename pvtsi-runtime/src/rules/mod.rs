//! The ways to sum an integrand.

pub mod adaptive;
pub mod grid;
mod marks;
pub mod paper;
