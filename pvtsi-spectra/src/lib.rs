//! The Kramers–Kronig transform of a measured spectrum, for `pvtsi kk` and `pvtsi.kramers_kronig`.
//!
//! With y the linear interpolant of the samples, continued by a power of x on each side:
//!
//! ```text
//! given imag:  result(t) = offset + (2/π) PV ∫₀^∞ x y(x)/(x² − t²) dx
//! given real:  result(t) = −(2t/π) PV ∫₀^∞ (y(x) − offset)/(x² − t²) dx
//! ```
//!
//! Use the command or the Python module. Nothing here is a stable interface.

mod error;
mod kernels;
mod options;
mod rows;
mod tails;
mod transform;

pub use error::Error;
pub use options::{Given, Level, Options};
pub use rows::{Disorder, Rows, placeholder};
pub use tails::{TailShare, Tails};
pub use transform::{Transform, kramers_kronig};
