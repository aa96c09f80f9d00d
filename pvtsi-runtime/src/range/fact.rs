//! Facts about a range, as bits. A result inherits those of its arguments.

/// Some function's argument is outside its real domain over the whole cell.
pub const UNREAL: u16 = 1;
/// A Rust function contributes, so the enclosure is a placeholder.
pub const OPAQUE: u16 = 2;
/// Something left the range of the floats, so a wider exponent may say more.
pub const SATURATED: u16 = 4;
/// What is hidden is more than the smooth decay of an exponential.
pub const ROUGH: u16 = 8;
/// The expression does not continue analytically across the end of the cell.
pub const KINKED: u16 = 16;
/// Beside sᵖ times a power series in s, there are terms in √s.
pub const HALVES: u16 = 32;
/// There are other powers too, or logarithms.
pub const MIXED: u16 = 64;
/// This very step met an argument that may vanish. Not inherited.
pub const CRITICAL: u16 = 128;
/// Some such argument may even change sign.
pub const CROSSING: u16 = 256;
/// Something overflowed or underflowed throughout the cell, so the bounds may be far too large.
pub const FLUSHED: u16 = 512;
/// The variable contributes. Other ranges are single numbers, whose sums are taken as exact.
pub const VARIES: u16 = 1024;
/// Some critical argument is too sharp for a few samples to show its range.
pub const UNSEEN: u16 = 2048;
/// It is so far below the floats that no length of cell could make up for that.
pub const VANISHING: u16 = 4096;
