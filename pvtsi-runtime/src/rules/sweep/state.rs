//! The state of one sweep. Other files add their own methods.

use super::atlas::Atlas;
use super::census::Census;
use super::{Batch, Problem};
use crate::number::Real;

pub(super) struct Sweep<'a, R: Real> {
    pub problem: &'a Problem<'a, R>,
    pub batch: &'a mut dyn Batch<R>,
    pub census: Census<R>,
    pub atlas: Atlas<R>,
    /// What the attempt in hand has cost, in integrals.
    pub spent: f32,
    /// How many integrals may still be lost, before the sweep is much slower than single ones.
    pub purse: f32,
    /// Whether the attempt in hand has seen its series fall far.
    pub is_promising: bool,
    /// The evaluations of a typical integral, or zero until one is known.
    pub effort: usize,
    /// A bound on each tail that the attempt in hand has not watched.
    pub unwatched: R,
}
