//! The sizes that all of a sweep is scaled to.

/// Speed: without `std`, the stack is taken to be small.
pub const IS_ROOMY: bool = cfg!(feature = "std");
/// Speed: fewer poles than this cannot repay a fit.
pub const FEWEST: usize = 48;
