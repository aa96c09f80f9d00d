//! The planner of `pvtsi`: text to checked options, and those to a plan.
//!
//! The macro prints a plan as Rust, and a formula holds it as data. Every mistake names bytes of the
//! text, and nothing here knows of a Rust token.
//!
//! Depend on `pvtsi` instead. Nothing here is a stable interface.

mod captures;
pub mod equation;
mod explain;
mod options;
mod plan;

pub use captures::{Capture, Captures, Role, Sameness, Table};
pub use explain::explain;
pub use options::{Options, Precision};
pub use plan::*;
pub use pvtsi_expr::{Dag, Mistake};

/// A value, or what is wrong with the text.
pub type Checked<T> = Result<T, Mistake>;
