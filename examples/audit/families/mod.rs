//! The families, in groups.
//!
//! Each order m in a family is one more kernel to compile, so all four appear only where they differ.

mod algebraic;
mod analytic;
mod angles;
mod cancellation;
mod closures;
mod compact;
mod composed;
#[cfg(feature = "formulas")]
mod crossed;
#[cfg(feature = "formulas")]
pub mod drawn;
mod finite;
mod hadamard;
mod infinite;
mod logarithms;
mod non_integrals;
mod off_axis;
mod pieces;
mod range;
mod special;
#[cfg(feature = "audit")]
mod sweeps;
mod tables;
mod waves;

use crate::family::Family;

pub const GROUPS: &[(&str, &[Family])] = &[
    ("finite intervals", finite::FAMILIES),
    ("infinite ranges", infinite::FAMILIES),
    ("limits at multiples of π", angles::FAMILIES),
    ("algebraic, at many scales", algebraic::FAMILIES),
    ("random derivatives", composed::DERIVATIVES),
    #[cfg(feature = "formulas")]
    ("drawn at run time", drawn::FAMILIES),
    ("analytic above the axis", analytic::FAMILIES),
    ("sums at two scales", composed::SUMS),
    ("overflow and underflow", range::FAMILIES),
    ("cancellation", cancellation::FAMILIES),
    ("oscillating tails", waves::FAMILIES),
    ("logarithms and powers at t", logarithms::FAMILIES),
    ("hadamard", hadamard::FAMILIES),
    ("cauchy", off_axis::FAMILIES),
    ("pieces", pieces::FAMILIES),
    ("tables", tables::FAMILIES),
    ("special functions", special::FAMILIES),
    ("Rust functions", closures::FAMILIES),
    #[cfg(feature = "audit")]
    ("sweeps", sweeps::FAMILIES),
    ("compact", compact::FAMILIES),
    #[cfg(feature = "formulas")]
    ("crossed features", crossed::FAMILIES),
    ("no integral", non_integrals::FAMILIES),
];
