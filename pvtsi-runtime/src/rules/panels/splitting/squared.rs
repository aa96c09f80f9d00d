//! A panel in the square root of the distance from a mark, for an integrand that is a series in that root.

use super::attempt::Placed;
use super::edges::{Edge, short_of_pole};
use super::state::{Next, Pass};
use crate::number::{Ball, MOST_NODES, Real};
use crate::program::Batch;
use crate::range::{FOLLOWED, Glance};
use crate::rules::panels::panel::Weight;

/// Speed: the panel reaches this many times as far as a pole that is ahead, and as one behind.
const POLE_REACH: [f64; 2] = [0.55, 1.0];
/// Speed: about the nodes that the pole then takes.
const NODES: f32 = 40.0;
/// Correctness: a squared node has the roundings of two, and those of a product and a quotient.
const ROUNDINGS: f64 = 5.0;

/// The pole of a squared panel, which its samples hold.
#[derive(Clone, Copy)]
pub struct Squared<R> {
    order: usize,
    /// How far the mark is beyond the pole.
    gap: R,
}

impl<R: Real> Squared<R> {
    /// Samples the integrand times the slope of the map, where a straight panel would `sample` itself.
    #[inline(never)]
    pub fn sample(self, width: R, batch: &mut Batch<R>, sample: &mut dyn FnMut(&mut Batch<R>)) {
        let mut factors = [R::zero(); MOST_NODES];
        for (offset, factor) in batch.real.iter_mut().zip(&mut factors) {
            let share = *offset / width;
            *offset = *offset * share;
            *factor = (share + share).over_power(self.gap + *offset, self.order);
        }
        batch.roundings = ROUNDINGS;
        sample(batch);
        // An offset is at most a few times its distance from the pole.
        let roundings = ROUNDINGS * (1 + 3 * self.order) as f64;
        for (index, (real, error)) in batch.real.iter_mut().zip(&mut *batch.errors).enumerate() {
            let (factor, mut size) = (factors[index % MOST_NODES], real.abs());
            if let Some(imaginary) = batch.imaginary.get_mut(index) {
                size = size + imaginary.abs();
                *imaginary = *imaginary * factor;
            }
            *real = *real * factor;
            *error = Ball::after(size, *error, roundings).error * factor.abs();
        }
    }
}

impl<R: Real> Pass<'_, R> {
    /// What became of a span, or `None` if it is no series in the root at its `near` edge.
    #[inline(never)]
    pub fn try_squared(&mut self, near: &Edge<R>, far: &Edge<R>) -> Option<Option<Next<R>>> {
        let (problem, width) = (self.problem, near.to(far));
        let (form, order) = (problem.layout.main, problem.spec.order);
        let gap = (near.point.value - problem.t) + near.point.rest;
        let is_apart = order == 0 || gap.abs() > near.point.error;
        (is_apart && problem.height.is_none() && !problem.spec.opaque).then_some(())?;
        // In this glance the root is the variable.
        let glance = self.glance(form, near, Glance::variable(width, width, 4));
        let is_series = glance.halves >= -2 && glance.halves % 2 == 0 && glance.low <= glance.high;
        (is_series && glance.sharpness.is_finite()).then_some(())?;
        if let Some(share) = short_of_pole(problem, near, width, POLE_REACH) {
            return Some(Some(Next::Split(share)));
        } else if 2.0 * glance.sharpness > FOLLOWED {
            return Some(Some(Next::Split(R::of(0.25))));
        }
        let mut placed = Placed::straight(
            problem,
            form,
            [&near.point, &far.point],
            width,
            Weight::Roots([0; 2]),
        );
        (placed.panel.order, placed.squared) = (0, [Some(Squared { order, gap }); _]);
        Some(self.try_panel(
            &mut placed,
            (2.0 * glance.sharpness).max(NODES),
            2.0 * glance.sharpness,
        ))
    }
}
