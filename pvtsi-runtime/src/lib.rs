//! The run-time half of `pvtsi`: number types and quadrature rules.
//!
//! Depend on `pvtsi` instead. Apart from what it re-exports, nothing here is a stable interface.

#![no_std]
#![allow(
    clippy::neg_cmp_op_on_partial_ord,
    reason = "`!(a < b)` is written where NaN has to fail a test, and `a >= b` would let it pass"
)]

#[cfg(any(feature = "std", test))]
extern crate std;

#[cfg(feature = "formula")]
mod interpreter;
mod jumps;
mod kernel;
mod number;
mod program;
mod range;
mod rules;
mod slopes;
mod stack;

pub use kernel::{Integrand, Kernel};
pub use num_complex::Complex;
pub use program::error::{Error, Estimate};
#[cfg(feature = "mp")]
pub use rug;

/// What expansions and the compiler use.
#[doc(hidden)]
pub mod __private {
    #[cfg(feature = "formula")]
    pub use crate::interpreter::*;
    pub use crate::jumps::{Jump, Setting, check_jumps};
    pub use crate::kernel::{kernel, program};
    pub use crate::number::special::{MAX_ORDER, beta_series, beta_step};
    pub use crate::number::*;
    pub use crate::program::capture::{Callable, Capture, function};
    pub use crate::program::table::{Interpolation, Piece, Samples, Table, column, table};
    pub use crate::program::tape::{
        Form, Literal, MAX_TEMPS, Machine, Slot, Step, Tape, read, run,
    };
    pub use crate::program::*;
    pub use crate::range::{Range, fact};
    pub use crate::rules::adaptive_eval;
    pub use crate::rules::grid::*;
    pub use crate::rules::panels::MAX_KNOWN;
    #[cfg(feature = "std")]
    pub use crate::rules::panels::instantiate;
    pub use crate::rules::paper::{MAX_NODES, paper_eval, single_lane_rule};
    #[cfg(feature = "std")]
    pub use crate::rules::sweep::instantiate as instantiate_sweeps;
    pub use crate::slopes::Derivative;
    pub use num_complex::Complex;
}
