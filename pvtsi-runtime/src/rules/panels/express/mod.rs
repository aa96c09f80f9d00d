//! The first pass of the general rule, for integrals that need nothing but plain panels.
//!
//! It uses the same panels and moments, but splits spans instead of marching, trusts only a compiled
//! glance in place of a survey, and runs only on vector lanes. At the first thing that is out of the
//! ordinary it gives up, and the full rule starts afresh. So it never has to explain a failure.

mod attempt;
mod bent;
mod division;
mod edges;
mod function;
mod hints;
mod local;
mod nodes;
mod off_axis;
mod panel;
mod plan;
mod room;
mod series;
mod span;
mod state;
mod tail;
mod weights;

use super::problem::Problem;
use crate::number::Real;
use crate::program::error::Error;
use crate::program::{Integral, Point};
use edges::{Edge, Edges};
use state::Express;

/// For each m, the rounding that is usual, in units of ε times the size of the result or of the pole's own part.
const USUAL: [f64; 5] = [2e3, 3e3, 6e4, 2e6, 6e7];
/// With a Rust function it is this many times more, in the full rule too.
const OPAQUE: f64 = 8.0;

/// The integral if it is an ordinary one. If not, `otherwise` is told how many panels around the pole failed.
#[inline(always)]
pub fn attempt<R: Real>(
    problem: &Problem<R>,
    otherwise: impl FnOnce(u8) -> Result<Integral<R>, Error>,
) -> Result<Integral<R>, Error> {
    #[inline(never)]
    fn with_two_parts<R: Real>(problem: &Problem<R>) -> Result<Integral<R>, u8> {
        let express = &mut Express::<R, 2>::new(problem);
        express.run().ok_or(express.pole_refusals)
    }
    // Each result is returned on its own, since a copy of one just written would stall.
    let pole_refusals = if !problem.layout.is_express || R::lane_bases().is_none() {
        0
    } else if problem.parts() == 2 {
        return with_two_parts(problem).or_else(otherwise);
    } else {
        let express = &mut Express::<R, 1>::new(problem);
        if let Some(integral) = express.run() {
            return Ok(integral);
        }
        express.pole_refusals
    };
    otherwise(pole_refusals)
}

impl<R: Real, const PARTS: usize> Express<'_, R, PARTS> {
    #[inline(always)]
    fn run(&mut self) -> Option<Integral<R>> {
        let problem = self.problem;
        let [a, b] = &problem.limits;
        let is_reversed = b.value < a.value;
        let limits = if is_reversed { [b, a] } else { [a, b] };
        let length = limits[1].value - limits[0].value;
        (length > a.error + b.error && problem.t.is_finite()).then_some(())?;
        let layout = problem.layout;
        match problem.spec.breaks + layout.locals.len() {
            0 if length.is_finite() && !layout.has_features => {
                self.cover(&Edge::limit(limits[0]), &Edge::limit(limits[1]))
            }
            marks if marks + usize::from(layout.singularities) <= 3 => self.cover_all::<5>(limits),
            _ => self.cover_all::<14>(limits),
        }?;
        let sign = R::of(if is_reversed { -1.0 } else { 1.0 });
        let part = |index: usize| {
            if index < PARTS { sign * self.value[index] + R::zero() } else { R::zero() }
        };
        let (value, size) = ([part(0), part(1)], self.size());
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
                let m = problem.spec.order;
                let scale = size.max(if m > 1 { self.pole_size } else { self.mass.times(0.25) });
                integral.error
                    <= scale
                        * R::epsilon()
                            .times(USUAL.get(m)? * if problem.spec.opaque { OPAQUE } else { 1.0 })
                            .min(R::of(1e-3))
            }
        };
        (is_good && size.is_finite()).then_some(integral)
    }

    /// Integrates over a partition of at most `EDGES` edges, and over the tails.
    #[inline(never)]
    fn cover_all<const EDGES: usize>(&mut self, limits: [&Point<R>; 2]) -> Option<()> {
        let (problem, mut edges) = (self.problem, Edges::<R, EDGES>::between(limits));
        edges.add_marks(problem)?;
        let is_finite = (limits[1].value - limits[0].value).is_finite();
        if problem.layout.has_features || (problem.layout.singularities > 0 && !is_finite) {
            edges.add_hints(problem, self.hints())?;
        }
        if is_finite {
            edges.list().windows(2).try_for_each(|pair| self.cover(&pair[0], &pair[1]))
        } else {
            self.cover_unbounded(&mut edges)
        }
    }
}
