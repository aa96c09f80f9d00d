//! Where a tail begins, and its integral.

use super::super::stretch::UNIT_REACH;
use super::edges::{self, Edge};
use super::room::{Plan, Shape};
use super::state::{Express, Next};
use crate::number::Real;
use crate::range::{FOLLOWED, Glance};

/// A panel at infinity starts this many times farther out than the pole.
const BEYOND_POLE: f64 = 1.4;

impl<R: Real, const PARTS: usize> Express<'_, R, PARTS> {
    /// Where the tail on one `side` begins: where its exponentials have died out, if it has any.
    /// The marks and dips reach to `last` on that side, and to `farthest` from zero.
    #[inline(always)]
    pub fn border(&mut self, side: R, last: R, farthest: R) -> Option<R> {
        let (problem, mut reach) = (self.problem, farthest.times(3.0).max(R::of(UNIT_REACH)));
        let glance = self.glance(
            0,
            problem.layout.main,
            &Edge::plain(R::zero()),
            Glance::variable(side * reach, side * reach, -2),
        );
        if glance.fading > 0.0 {
            reach = (reach * R::of(glance.fading.into())).max((last * side).times(1.5));
        } else if !(problem.layout.waves.is_empty() || glance.sharpness <= FOLLOWED) {
            return None;
        } else if problem.spec.order > 0
            && (problem.t * side).times(BEYOND_POLE) > reach
            && problem.t.abs() < reach.times(2.0)
        {
            reach = problem.t.abs().times(1.01 * BEYOND_POLE);
        }
        Some(edges::clear_of_pole(problem, side * reach, reach.times(0.5)))
            .filter(|border| *border * side > last * side)
    }

    /// Integrates from a point to infinity, away from zero.
    #[inline(never)]
    pub fn cover_tail(&mut self, mut border: R) -> Option<()> {
        let (problem, origin) = (self.problem, &Edge::plain(R::zero()));
        let (m, height) =
            (problem.spec.order, problem.height.map_or(R::zero(), |(height, _)| height));
        loop {
            self.spans_left = self.spans_left.checked_sub(4)?;
            let glance =
                self.glance(0, problem.layout.main, origin, Glance::variable(border, border, -2));
            let (order, ahead) = (
                glance.halves + 2 * m as i32 - 2,
                border.abs() - (problem.t * border / border.abs()).max(R::zero()),
            );
            let mut factor = R::of(4.0);
            if order > 0 && (ahead > R::zero() || m == 0) {
                let mass = (0..m).fold(
                    glance.largest() * border.abs().times(2.0) / R::count(order as usize),
                    |mass, _| mass / ahead,
                );
                if mass <= self.negligible() && !problem.spec.opaque {
                    self.error = self.error + mass;
                    return Some(());
                }
                let is_beyond_pole =
                    m == 0 || (problem.t.abs() + height).times(BEYOND_POLE) < border.abs();
                if glance.sharpness <= FOLLOWED
                    && glance.low <= glance.high
                    && is_beyond_pole
                    && self.mass > R::zero()
                {
                    let shape = Shape::Inverse { is_squared: order % 2 != 0 };
                    let plan = Plan {
                        form: problem.layout.main,
                        slot: 0,
                        edges: [origin; 2],
                        width: border,
                        shape,
                    };
                    if let Next::Done = self
                        .try_panel(&plan, glance.nodes * if order % 2 != 0 { 1.4 } else { 1.0 })?
                    {
                        return Some(());
                    }
                } else if glance.halves > 4 && mass.is_finite() {
                    // An exponential says by its order how soon it will be negligible.
                    let folds = (mass / self.negligible()).ln() + R::one();
                    factor = (R::one() + folds.times(2.0) / R::count(glance.halves as usize))
                        .max(R::of(1.2))
                        .min(R::of(8.0));
                }
            } else if order <= 0 && glance.sharpness <= FOLLOWED {
                return None;
            }
            let next = edges::clear_of_pole(
                problem,
                border * factor,
                (border * (factor - R::one())).abs(),
            );
            self.cover(&Edge::plain(border.min(next)), &Edge::plain(border.max(next)))?;
            border = next;
        }
    }
}
