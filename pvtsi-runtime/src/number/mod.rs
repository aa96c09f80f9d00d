//! The arithmetic that generated code is written against.
//!
//! An integrand is emitted once, generic over [`Number`]. The rules then run it on plain floats,
//! on vector lanes, on [`Ball`]s that carry a rounding error, and on ranges.

mod allowance;
mod ball;
pub(crate) mod basis;
mod function;
#[cfg(feature = "mp")]
mod mp;
mod plain;
mod portable;
mod primitive;
#[cfg(all(feature = "std", any(target_arch = "x86_64", target_arch = "aarch64")))]
mod simd;
mod single;
pub mod special;
#[cfg(test)]
mod tests;
mod traits;
mod wide;

pub(crate) use basis::cosine;
pub use basis::{Basis, Block, EDGE, HAS_LANES, LANES, TAIL};
pub use function::{Family, Function};
#[cfg(feature = "mp")]
pub use mp::{Mp, limbs};
pub use traits::{Ball, Endpoint, Extended, Number, Real, Scalar, Task, Vector};
pub use wide::Wide;
