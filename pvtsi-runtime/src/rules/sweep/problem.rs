//! One sweep, as the rule sees it.

use super::atlas::Atlas;
use crate::number::Real;
use crate::program::{Integral, Point, Spec, Tolerance, Watch};

/// A kernel with its poles and their values.
pub(super) trait Batch<R: Real> {
    /// Fills `into` with the real parts of every `stride`-th pole from `first` on.
    fn read(&self, first: usize, stride: usize, into: &mut [R]);
    /// The limits, then the breaks, poles and landmarks.
    fn point(&self, t: R, index: usize) -> Point<R>;
    fn call(&self, function: u16, x: R) -> R;
    /// The integral at each t, up to the first that fails. `effort` is the likely evaluations of one.
    fn integrate(&self, ts: &[R], integrals: &mut [Option<Integral<R>>], effort: usize);
    /// Writes the value of each pole that the atlas is in charge of.
    fn serve(&mut self, atlas: &Atlas<R>);
}

/// What is known about one sweep.
pub(super) struct Problem<'a, R> {
    pub spec: &'a Spec,
    pub watch: &'a Watch<'a>,
    pub captures: &'a [R],
    pub tolerance: Option<Tolerance<R>>,
    /// How far the poles are from the axis.
    pub height: R,
    /// How many parts a value has.
    pub parts: usize,
    /// How many poles there are.
    pub count: usize,
}
