//! The first pass of the general rule, for integrals that need nothing but plain panels.
//!
//! It uses the same panels and moments, but bisects instead of marching, trusts only a compiled
//! glance in place of a survey, and runs only on vector lanes. At the first thing that is out of the
//! ordinary it gives up, and the full rule starts afresh. So it never has to explain a failure.

mod edges;
mod nodes;
mod off_axis;
mod panel;
mod room;
mod series;
mod span;
mod state;
mod tail;
mod weights;

use super::problem::Problem;
use super::source::MAX_KNOWN;
use crate::number::{Ball, Real, Scalar};
use crate::program::{Integral, Point};
use edges::{Edge, Edges};
use room::Room;
use state::{Express, MAX_SPANS};

/// A span in which something may vanish is split this often in all, in case that is only the slack of the bounds.
const MAX_BLIND_SPLITS: usize = 8;
/// For each m, the rounding that is usual, in units of ε times the size of the result or of the pole's own part.
const USUAL: [f64; 5] = [2e3, 3e3, 6e4, 2e6, 6e7];

/// The integral, if it is an ordinary one.
#[inline(always)]
pub fn attempt<R: Real>(problem: &Problem<R>) -> Option<Integral<R>> {
    #[inline(never)]
    fn with_parts<R: Real, const PARTS: usize>(problem: &Problem<R>) -> Option<Integral<R>> {
        let zero = R::zero();
        let mut express = Express::<R, PARTS> {
            problem,
            bases: R::lane_bases()?,
            room: Room::new(),
            known: [[Ball::exact(0.0); MAX_KNOWN]; 2],
            value: [zero; 2],
            error: zero,
            mass: zero,
            floor: zero,
            pole_size: zero,
            evaluations: 0,
            spans_left: MAX_SPANS,
            blind_splits_left: MAX_BLIND_SPLITS,
        };
        express.run()
    }
    match (problem.layout.is_express && R::lane_bases().is_some(), problem.parts()) {
        (false, _) => None,
        (true, 1) => with_parts::<R, 1>(problem),
        (true, _) => with_parts::<R, 2>(problem),
    }
}

impl<R: Real, const PARTS: usize> Express<'_, R, PARTS> {
    #[inline(always)]
    fn run(&mut self) -> Option<Integral<R>> {
        let problem = self.problem;
        let [a, b] = problem.limits;
        let is_reversed = b.value < a.value;
        let limits = if is_reversed { [b, a] } else { [a, b] };
        (limits[0].value < limits[1].value && problem.t.is_finite() && !a.coincides(b))
            .then_some(())?;
        let (layout, is_finite) =
            (problem.layout, limits[0].value.is_finite() && limits[1].value.is_finite());
        match problem.spec.breaks + layout.locals.len() {
            0 if is_finite && layout.dips == 0 => {
                self.cover(&Edge::limit(limits[0]), &Edge::limit(limits[1]))
            }
            0..=2 if layout.dips == 0 => self.cover_all::<5>(limits),
            _ => self.cover_all::<14>(limits),
        }?;
        let value = self.value.map(|part| if is_reversed { -part } else { part } + R::zero());
        let size = value[0].abs() + value[1].abs();
        let integral = Integral {
            value,
            error: self.error + size * R::epsilon(),
            evaluations: self.evaluations,
        };
        let is_good = match problem.tolerance {
            Some(tolerance) => {
                tolerance.is_valid() && integral.error <= tolerance.at(integral.magnitude())
            }
            None => {
                let scale = size.max(if problem.spec.order > 1 {
                    self.pole_size
                } else {
                    self.mass.times(0.25)
                });
                integral.error
                    <= scale
                        * R::epsilon()
                            .times(USUAL[problem.spec.order].min(1e-3 / R::epsilon().to_f64()))
            }
        };
        (is_good && size.is_finite()).then_some(integral)
    }

    /// Integrates over a partition of at most `EDGES` edges, and over the tails.
    #[inline(never)]
    fn cover_all<const EDGES: usize>(&mut self, limits: [Point<R>; 2]) -> Option<()> {
        let mut edges = Edges::<R, EDGES>::between(limits);
        edges.add_marks(self.problem)?;
        let mut borders = [None; 2];
        if self.problem.layout.dips > 0
            || !(limits[0].value.is_finite() && limits[1].value.is_finite())
        {
            let dips = edges.dips(self.problem);
            let (extent, farthest) = edges.extent(&dips);
            for (side, border) in
                borders.iter_mut().enumerate().filter(|&(side, _)| !limits[side].value.is_finite())
            {
                *border = Some(self.border(R::of([-1.0, 1.0][side]), extent[side], farthest)?);
            }
            edges.add_plain(self.problem, borders, &dips)?;
        }
        for pair in edges.list().windows(2) {
            self.cover(&pair[0], &pair[1])?;
        }
        borders.into_iter().flatten().try_for_each(|border| self.cover_tail(border))
    }
}
