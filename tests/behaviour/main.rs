//! What kernels do beyond the reference values.

#[macro_use]
#[path = "../common/mod.rs"]
mod common;

// rustfmt would space out an integrand as if `^` were Rust's exclusive or.
#[rustfmt::skip]
mod combinations;
#[rustfmt::skip]
mod compact;
#[rustfmt::skip]
mod errors;
#[rustfmt::skip]
mod first_pass;
#[rustfmt::skip]
mod functions;
#[rustfmt::skip]
mod horizons;
#[rustfmt::skip]
mod interface;
#[rustfmt::skip]
mod knots;
#[rustfmt::skip]
mod properties;
#[rustfmt::skip]
mod spellings;
#[rustfmt::skip]
mod sweeps;
#[rustfmt::skip]
mod tables;
#[rustfmt::skip]
mod traps;
