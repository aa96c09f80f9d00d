//! An infinite interval: where each tail begins, and its integral.

use super::super::frame::Frame;
use super::super::problem::Problem;
use super::super::stretch::UNIT_REACH;
use super::super::survey::{Cell, balanced_range};
use super::edges::{self, Edge, Edges};
use super::plan::{Bend, Map, Plan, Shape};
use super::state::{Express, Next};
use crate::number::Real;
use crate::program::Point;
use crate::program::tape::Form;
use crate::range::Glance;

/// A tail with a local form starts this many times farther out than the pole, which its weight cannot hold.
const BEYOND_POLE: f64 = 2.0;
/// How much farther out a tail is tried next, when nothing says how fast it falls.
const STEP: f64 = 4.0;
/// How often a tail may be sampled in vain.
const ATTEMPTS: usize = 3;

impl<R: Real, const PARTS: usize> Express<'_, R, PARTS> {
    /// Integrates over a partition whose first or last edge is infinite.
    #[inline(always)]
    pub fn cover_unbounded<const EDGES: usize>(
        &mut self,
        edges: &mut Edges<R, EDGES>,
    ) -> Option<()> {
        let (problem, extent, mut borders) = (self.problem, edges.extent(), [None; 2]);
        let limits = [*edges.list().first()?, *edges.list().last()?];
        let is_open = limits.map(|limit| !limit.point.value.is_finite());
        // Where an exponential dies out is also the scale of the whole.
        let mut room = R::one();
        for side in (0..2).filter(|&side| is_open[side] && !limits[side].may_bend(problem)) {
            let border = self.border(&limits[side], extent)?;
            (borders[side], room) = (Some(border), border.abs().times(0.25));
        }
        if edges.list().len() == 2 && is_open == [true; 2] {
            edges.insert(Edge::plain(edges::clear_of_pole(problem, R::zero(), room)))?;
        }
        for pair in edges.list().windows(2) {
            let Some(side) = pair.iter().position(|edge| !edge.point.value.is_finite()) else {
                self.cover(&pair[0], &pair[1])?;
                continue;
            };
            let (near, far) = (&pair[1 - side], &pair[side]);
            if borders[side].is_none() && self.try_bent(near, far)? {
                continue;
            }
            let border = Edge::plain(borders[side].or_else(|| self.border(far, extent))?);
            let [left, right] = if side == 0 { [&border, near] } else { [near, &border] };
            (left.point.value < right.point.value).then_some(())?;
            self.cover(left, right)?;
            borders[side] = Some(border.point.value);
        }
        // A tail can be seen to be negligible only once the rest is known.
        (0..2).try_for_each(|side| {
            borders[side].map_or(Some(()), |border| self.cover_tail(border, &limits[side]))
        })
    }

    /// A glance from x to infinity, away from zero.
    #[inline(always)]
    fn glance_beyond(&mut self, x: R) -> Glance<R> {
        #[inline(never)]
        fn merged<R: Real>(problem: &Problem<R>, form: &Form, x: R) -> Glance<R> {
            let frame = Frame { anchor: Point::exact(R::zero()), ..Frame::unset(form) };
            Glance::bounding(balanced_range(problem, &frame, Cell::Far(x)))
        }
        let main = self.problem.layout.main;
        let [glance] = self.glance(main, &Point::exact(R::zero()), [Glance::variable(x, x, -2)]);
        match main.balanced {
            Some(form) if !glance.largest().is_finite() => merged(self.problem, form, x),
            _ => glance,
        }
    }

    /// Where the tail towards a `limit` begins: where its exponentials have died out, if it has any.
    /// `extent` holds the finite edges and zero.
    #[inline(never)]
    fn border(&mut self, limit: &Edge<R>, extent: [R; 2]) -> Option<R> {
        let (problem, is_left) = (self.problem, limit.point.value < R::zero());
        let (side, last) = if is_left { (-R::one(), -extent[0]) } else { (R::one(), extent[1]) };
        let mut reach = extent[1].max(-extent[0]).times(3.0).max(R::of(UNIT_REACH));
        if let Some(hints) = self.hints.as_ref().filter(|_| problem.layout.is_algebraic) {
            reach = reach.max(hints.radius().times(3.0));
        }
        if limit.local.is_some() {
            if problem.spec.order > 0 {
                reach = reach.max((problem.t * side).times(BEYOND_POLE));
            }
        } else {
            let glance = self.glance_beyond(side * reach);
            if glance.fading > 0.0 {
                reach = (reach * R::of(glance.fading.into())).max(last.times(1.5));
            } else if !(problem.layout.waves.is_empty() || glance.is_smooth()) {
                return None;
            }
        }
        Some(edges::clear_of_pole(problem, side * reach, reach.times(0.5)))
            .filter(|border| *border * side > last)
    }

    /// Integrates from a point to an infinite `limit`, away from zero.
    #[inline(never)]
    fn cover_tail(&mut self, mut border: R, limit: &Edge<R>) -> Option<()> {
        let (problem, mut attempts) = (self.problem, ATTEMPTS);
        loop {
            self.spend(4)?;
            let Some(factor) = self.try_tail(border, limit, &mut attempts)? else {
                return Some(());
            };
            let room = (border * (factor - R::one())).abs();
            let next = edges::clear_of_pole(problem, border * factor, room);
            self.cover(&Edge::plain(border.min(next)), &Edge::plain(border.max(next)))?;
            border = next;
        }
    }

    /// Skips or samples a tail. If neither will do, says how many times farther out to try next.
    #[inline(always)]
    fn try_tail(&mut self, border: R, limit: &Edge<R>, attempts: &mut usize) -> Option<Option<R>> {
        let (problem, origin, step) = (self.problem, &Point::exact(R::zero()), Some(R::of(STEP)));
        let (form, m, is_opaque) = (problem.layout.main, problem.spec.order, problem.spec.opaque);
        let bend = Bend {
            tops: [border; 2],
            bottoms: [R::zero(), R::one()],
            gaps: [border, border - problem.t],
            slip: R::zero(),
        };
        let mut outcome = |next| match next {
            Next::Done => Some(None),
            Next::Split(_) => {
                *attempts = attempts.checked_sub(1)?;
                Some(step)
            }
        };
        if limit.local.is_some() {
            return outcome(self.try_local_tail(limit.terms(problem), &bend)?);
        }
        let glance = self.glance_beyond(border);
        // The integral from x on falls like this many halves of a power of x.
        let order = glance.halves + 2 * m as i32 - 2;
        let ahead = border.abs() - (problem.t * border / border.abs()).max(R::zero());
        let mut mass = R::infinity();
        if order > 0 && (ahead > R::zero() || m == 0) && !is_opaque {
            let whole = glance.largest() * border.abs().times(2.0) / R::count(order as usize);
            mass = (0..m).fold(whole, |mass, _| mass / ahead);
            if mass <= self.negligible() {
                self.error = self.error + mass;
                return Some(None);
            }
        }
        if glance.is_smooth() {
            // How fast a Rust function falls is for its samples to show, and its zeros prove nothing alone.
            (if is_opaque { self.mass > R::zero() } else { order > 0 }).then_some(())?;
            if bend.crowds_pole(0, m) || self.mass.is_zero() {
                return Some(step);
            }
            let shape = Shape::Roots([
                if order % 2 == 0 {
                    0
                } else if order > 2 {
                    1
                } else {
                    -1
                },
                0,
            ]);
            let edges = [origin, &Point::exact(border)];
            let plan = Plan { form, edges, width: -border, map: Map::Bent(&bend), shape, order: m };
            outcome(self.try_panel(&plan, glance.nodes)?)
        } else if glance.halves > 4 && mass.is_finite() {
            // An exponential says by its order how soon it will be negligible.
            let folds = (mass / self.negligible()).ln() + R::one();
            let factor = R::one() + folds.times(2.0) / R::count(glance.halves as usize);
            Some(Some(factor.max(R::of(1.2)).min(R::of(2.0 * STEP))))
        } else if glance.fading > 0.0 {
            Some(step)
        } else {
            outcome(Next::Split(R::of(0.5)))
        }
    }
}
