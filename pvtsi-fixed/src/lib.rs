//! The solver of integral equations of a fixed size behind `pvtsi`. It needs no heap, and cannot panic.
//!
//! Depend on `pvtsi` instead. Apart from what it re-exports, nothing here is a stable interface.

#![no_std]
#![allow(
    clippy::neg_cmp_op_on_partial_ord,
    reason = "`!(a < b)` is written where NaN has to fail a test, and `a >= b` would let it pass"
)]

mod equation;
mod field;
mod matrix;
pub mod refusal;
mod solution;

pub use equation::{Equation, Solvable, equation};
pub use field::{Double, Field};
pub use matrix::{Matrix, product};
pub use solution::{End, FixedSolution, Shape, fixed_solution};
