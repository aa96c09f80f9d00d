//! The mathematics of `pvtsi`: text to syntax tree to expression DAG, then derivatives and rewrites.
//!
//! Depend on `pvtsi` instead. Nothing here is a stable interface.

mod analysis;
mod calculus;
mod complex;
mod dag;
mod derivative;
mod evaluate;
mod library;
mod listing;
mod lower;
mod pieces;
mod psi;
mod syntax;
mod taylor;

pub use analysis::*;
pub use complex::Complex;
pub use dag::{Callee, Dag, Expr, Input, MAX_DEGREE, Op};
pub use derivative::{Cause, Jump};
pub use evaluate::Evaluator;
pub use listing::Listing;
pub use lower::{Scope, lower, lower_with};
pub use psi::{Psi, Transformation};
pub use syntax::{
    MAX_NESTING, MAX_TOKENS, Mistake, Name, Parts, Syntax, closest, doubts, parse, variables,
};
pub use taylor::{numerator_series, taylor};
