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
#[cfg(any(test, pvtsi_small, all(target_os = "none", target_pointer_width = "32")))]
mod packed;
mod plain;
mod portable;
mod primitive;
mod quad;
pub(crate) mod routines;
#[cfg(all(feature = "std", any(target_arch = "x86_64", target_arch = "aarch64")))]
mod simd;
mod single;
pub mod special;
#[cfg(test)]
mod tests;
mod traits;
mod wide;

#[cfg(all(feature = "std", any(target_arch = "x86_64", target_arch = "aarch64")))]
use simd::special as on_vectors;

/// What stands in for the special functions on lanes in a build without them.
#[cfg(not(all(feature = "std", any(target_arch = "x86_64", target_arch = "aarch64"))))]
mod on_vectors {
    #[inline(always)]
    pub fn function<T>(_: T, _: super::Function) -> Option<T> {
        None
    }
    #[inline(always)]
    pub fn atan2<T>(_: T, _: T) -> Option<T> {
        None
    }
    #[inline(always)]
    pub fn member<T>(_: T, _: super::Family, _: i32, _: u32) -> Option<T> {
        None
    }
}

pub(crate) use basis::cosine;
pub use basis::{Basis, Block, FEWEST_NODES, HAS_LANES, LANES, MOST_NODES, TAIL};
pub use function::{Family, Function};
#[cfg(feature = "mp")]
pub use mp::{Mp, limbs};
#[cfg(any(pvtsi_small, all(target_os = "none", target_pointer_width = "32")))]
pub(crate) use packed::Packed;
/// How the rules hold a float whose arithmetic is done in software.
#[cfg(any(pvtsi_small, all(target_os = "none", target_pointer_width = "32")))]
pub(crate) type Held = Packed;
#[cfg(not(any(pvtsi_small, all(target_os = "none", target_pointer_width = "32"))))]
pub(crate) type Held = f64;
pub(crate) use quad::Quad;
pub use traits::{Ball, Endpoint, Extended, Number, Real, Scalar, Task, Vector};
pub use wide::Wide;
