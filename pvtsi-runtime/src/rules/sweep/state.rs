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
}
