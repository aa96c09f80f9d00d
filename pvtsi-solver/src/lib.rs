//! The adaptive solver of integral equations behind `pvtsi`.
//!
//! Depend on `pvtsi` instead. Apart from what it re-exports, nothing here is a stable interface.
//!
//! `analysis` cuts the intervals into pieces and finds a weight for each. `system` imposes the equation at
//! half as many points again as there are terms, with one `quadrature` for each. `fit` solves that by least
//! squares and bounds the error, and `refine` adds terms until the bound is small. `tabulate` lends the
//! same parts to the compiler, for the fixed solver's tables.
//!
//! The code is generic over the type of the solution's values, so a build that solves no equation
//! compiles almost none of it.

#![allow(
    clippy::neg_cmp_op_on_partial_ord,
    reason = "`!(a < b)` is written where NaN has to fail a test, and `a >= b` would let it pass"
)]

mod analysis;
mod fit;
mod lanes;
mod least_squares;
mod piece;
mod problem;
mod quadrature;
mod reader;
mod refine;
mod refusal;
mod series;
mod solution;
mod statement;
mod system;
mod tabulate;

pub use quadrature::Parity;
pub use solution::{Solution, solve};
pub use statement::{Captured, Form, Role, Statement};
pub use tabulate::Grid;
