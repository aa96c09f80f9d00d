//! The run-time half of `pvtsi`: number types and quadrature rules.
//!
//! Depend on `pvtsi` instead. Apart from what it re-exports, nothing here is a stable interface.

#![no_std]

#[cfg(any(feature = "std", test))]
extern crate std;

mod adaptive;
mod bound;
mod capture;
mod error;
mod grid;
mod integral;
mod kernel;
mod marks;
mod number;
mod paper;
mod point;
mod precompiled;
mod program;
#[cfg(all(feature = "std", any(target_arch = "x86_64", target_arch = "aarch64")))]
mod simd;

pub use error::{Error, Estimate};
pub use kernel::{Integrand, Kernel};
pub use num_complex::Complex;
#[cfg(feature = "mp")]
pub use rug;

/// What expansions and the compiler use.
#[doc(hidden)]
pub mod __private {
    pub use crate::bound::Bound;
    pub use crate::capture::{Callable, Capture, function};
    pub use crate::grid::*;
    pub use crate::kernel::{kernel, program};
    pub use crate::number::special::{MAX_ORDER, beta_series, beta_step};
    pub use crate::number::*;
    pub use crate::paper::{MAX_NODES, paper_eval, single_lane_rule};
    pub use crate::precompiled::INSTANCES;
    pub use crate::program::*;
    pub use num_complex::Complex;
}
