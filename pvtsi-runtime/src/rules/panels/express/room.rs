//! What the parts of the first pass share: the plan of a panel, and room for its samples.

use core::slice::ChunksExact;

use super::edges::Edge;
use crate::number::{Ball, Real, Vector};
use crate::program::Parts;
use crate::program::tape::Form;

/// The most nodes.
pub const CAPACITY: usize = 64;

/// What a panel leaves to its weight.
#[derive(Clone, Copy)]
pub enum Shape<R> {
    /// The distance from each edge to the power of this many halves. With `is_two_ended`, half of the
    /// nodes are measured from the second.
    Roots { halves: [i32; 2], is_two_ended: bool },
    /// The samples are the factor of dᵖ lnᵏ d.
    Weighted { power: Ball<R>, logs: u8 },
    /// Nothing. The offset is the width over v, or over v².
    Inverse { is_squared: bool },
}

/// A panel.
pub struct Plan<'a, R> {
    pub form: &'static Form,
    /// Which of the prologue's results belong to the first edge.
    pub slot: usize,
    /// The anchor, and the other edge.
    pub edges: [&'a Edge<R>; 2],
    /// Signed.
    pub width: R,
    pub shape: Shape<R>,
}

/// For each part, the samples and their series.
#[repr(align(64))]
pub struct Room<R, const PARTS: usize> {
    pub samples: [[R; CAPACITY]; PARTS],
    /// Until the transform, the first holds the samples' rounding errors.
    pub series: [[R; CAPACITY]; PARTS],
}

impl<R: Real, const PARTS: usize> Room<R, PARTS> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { samples: [[R::zero(); CAPACITY]; PARTS], series: [[R::zero(); CAPACITY]; PARTS] }
    }
}

/// An integral over v, and what is known of its accuracy.
pub struct Sum<R> {
    pub value: Parts<R>,
    pub error: R,
}

/// The size of a panel's samples and of their errors.
#[derive(Clone, Copy)]
pub struct Sizes<R> {
    /// The mean magnitude.
    pub mass: R,
    /// The root mean square of the rounding errors.
    pub noise: R,
    /// The sum of the last coefficients.
    pub tail: R,
    /// The uncertainty of the edges, in units of the width.
    pub slip: R,
}

/// Where each vector starts among n nodes.
#[inline(always)]
pub fn starts<V: Vector>(n: usize) -> impl DoubleEndedIterator<Item = usize> {
    (0..n.min(CAPACITY) / V::LANES).map(|vector| vector * V::LANES)
}

/// A table, one vector at a time.
#[inline(always)]
pub fn vectors<V: Vector>(table: &[V::Real]) -> ChunksExact<'_, V::Real> {
    table.chunks_exact(V::LANES)
}

/// Converts a number of nodes for `f64` to this precision.
#[inline(always)]
pub fn nodes_for<R: Real>(nodes: f32) -> f32 {
    if R::BITS < 53 { 0.66 * nodes } else { nodes }
}
