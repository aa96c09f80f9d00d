//! Many poles at once: a checked piecewise Chebyshev fit of the integral as a function of t.
//!
//! The limits and breaks cut the axis of t into stretches, on which the integral should be analytic.
//! The poles of a stretch are covered by *pieces*. Ranges first have to vouch that nothing in a piece
//! can pass between its nodes. It is then sampled by single integrals, and accepted if its series has
//! fallen below their errors. Otherwise it is halved, for as long as it has the poles to repay that.
//! A pole that no piece serves gets a single integral.
//!
//! | file | job |
//! | --- | --- |
//! | `subject` | the kernel, compiled or held as data |
//! | `batch` | reads the poles and writes the values. All the rest is compiled once, not for each kernel |
//! | `problem`, `state`, `limits` | the input, the state, and the sizes |
//! | `cover` | cuts the axis into pieces |
//! | `census` | where the poles are |
//! | `chart` | the variable of a piece, which is logarithmic towards a mark |
//! | `vouch`, `survey` | what the ranges have to show, and the ranges of one form |
//! | `profile` | the integrand's own values: its resonances, and what Rust functions do |
//! | `samples`, `series`, `fit` | the integrals of a piece, the series through them, and the verdict |
//! | `atlas` | the accepted pieces, and their values |
//! | `tables` | sums a long table for all the poles at once, and leaves the rest to be fitted |

mod atlas;
mod batch;
mod census;
mod chart;
mod cover;
mod fit;
mod limits;
mod problem;
mod profile;
mod samples;
mod series;
mod state;
mod subject;
mod survey;
#[cfg(feature = "std")]
mod tables;
mod vouch;

#[cfg(feature = "rayon")]
pub use batch::par_eval;
pub use batch::{cauchy, eval, same_length};
#[cfg(feature = "std")]
pub use cover::instantiate;
pub use subject::Subject;

use limits::{FEWEST, IS_ROOMY};
use problem::{Batch, Problem};
use state::Sweep;
