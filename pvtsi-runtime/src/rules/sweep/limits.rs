//! The sizes that all of a sweep is scaled to.

/// Without `std`, the stack is taken to be small.
pub const IS_ROOMY: bool = cfg!(feature = "std");
/// Fewer poles than this cannot repay a fit.
pub const FEWEST: usize = 48;
