//! An infinite interval: where each tail begins, and its integral.

use super::bent::crowds_pole;
use super::edges::{self, Edge, Edges};
use super::reason::Reason;
use super::state::{Next, Pass};
use crate::number::Real;

use crate::range::Glance;
use crate::rules::panels::integrand::{Cell, Frame};
use crate::rules::panels::panel::{BEYOND_POLE, UNIT_REACH, Weight};
use crate::stack::apart;

/// Speed: a tail starts this many times farther out than the marks and the hints.
const BEYOND_MARKS: f64 = 3.0;
/// Speed: the same at least, where an exponential has died out sooner.
const LEAST_BEYOND: f64 = 1.5;
/// Speed: each further attempt at an exponential tail starts at least this many times farther out.
const LEAST_STEP: f64 = 1.2;
/// Speed: a tail that falls faster than this many halves of a power is taken for an exponential.
const STEEP: i32 = 4;
/// Speed: how much farther out a tail is tried next, when nothing says how fast it falls.
const STEP: f64 = 4.0;
/// Speed: how often a tail may be sampled in vain.
const ATTEMPTS: usize = 3;

/// A pointer to [`cover_unbounded`], which only a kernel that may have an infinite limit links.
pub type Tails<R> = fn(&mut Pass<R>, &mut Edges<R>) -> Option<()>;

/// Integrates over a partition whose first or last edge is infinite.
#[inline(never)]
pub fn cover_unbounded<R: Real>(pass: &mut Pass<R>, edges: &mut Edges<R>) -> Option<()> {
    // Any span on the way gives a reason of its own.
    pass.reason = Reason::Tail;
    pass.cover_unbounded(edges)
}

impl<R: Real> Pass<'_, R> {
    #[inline(always)]
    fn cover_unbounded(&mut self, edges: &mut Edges<R>) -> Option<()> {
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
            if let (None, Some(guide)) = (borders[side], &problem.linked.guide)
                && (guide.try_bent)(self, near, far)?
            {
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
        apart!(|| {
            let (problem, main) = (self.problem, self.problem.layout.main);
            let glance = self.glance(main, &Edge::plain(R::zero()), Glance::variable(x, x, -2));
            match (main.balanced, problem.linked.merged_range.filter(|_| !problem.spec.compact)) {
                (Some(form), Some(range)) if !glance.largest().is_finite() => {
                    Glance::bounding(range(problem, &Frame::at_origin(form), Cell::Far(x)))
                }
                _ => glance,
            }
        })
    }

    /// Where the tail towards a `limit` begins: where its exponentials have died out, if it has any.
    /// `extent` holds the finite edges and zero.
    #[inline(never)]
    fn border(&mut self, limit: &Edge<R>, extent: [R; 2]) -> Option<R> {
        let (problem, is_left) = (self.problem, limit.point.value < R::zero());
        let (side, last) = if is_left { (-R::one(), -extent[0]) } else { (R::one(), extent[1]) };
        let mut reach = extent[1].max(-extent[0]).times(BEYOND_MARKS).max(R::of(UNIT_REACH));
        if let Some(hints) = self.hints.as_ref().filter(|_| problem.layout.is_algebraic) {
            reach = reach.max(hints.radius().times(BEYOND_MARKS));
        }
        if limit.local.is_some() {
            if problem.spec.order > 0 {
                reach = reach.max((problem.t * side).times(1.2 * BEYOND_POLE));
            }
        } else {
            let glance = self.glance_beyond(side * reach);
            if glance.fading > 0.0 {
                reach = (reach * R::of(glance.fading.into())).max(last.times(LEAST_BEYOND));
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
        let (problem, step) = (self.problem, Some(R::of(STEP)));
        let (form, m, is_opaque) = (problem.layout.main, problem.spec.order, problem.spec.opaque);
        let mut outcome = |next| match next {
            Next::Done => Some(None),
            Next::Split(_) => {
                *attempts = attempts.checked_sub(1)?;
                Some(step)
            }
        };
        if limit.local.is_some() {
            return outcome((problem.linked.locals.as_ref()?.0.tail)(
                self,
                limit.terms(problem),
                border,
            )?);
        }
        let glance = self.glance_beyond(border);
        // The integral from x on falls like this many halves of a power of x.
        let order = glance.halves + 2 * m as i32 - 2;
        let ahead = border.abs() - (problem.t * border / border.abs()).max(R::zero());
        let mut mass = R::infinity();
        if order > 0 && (ahead > R::zero() || m == 0) && !is_opaque {
            let whole = glance.largest() * border.abs().times(2.0) / R::count(order as usize);
            mass = whole.over_power(ahead, m);
            if mass <= self.negligible() {
                self.total.skip(mass);
                return Some(None);
            }
        }
        if glance.is_smooth() {
            // How fast a Rust function falls is for its samples to show, and its zeros prove nothing alone.
            (if is_opaque { self.total.mass > R::zero() } else { order > 0 }).then_some(())?;
            if crowds_pole([border, border - problem.t], 0, m) || self.total.mass.is_zero() {
                return Some(step);
            }
            let root = if order % 2 == 0 {
                0
            } else if order > 2 {
                1
            } else {
                -1
            };
            outcome(self.try_beyond(form, border, Weight::Roots([root, 0]), &glance)?)
        } else if glance.halves > STEEP && mass.is_finite() {
            // An exponential says by its order how soon it will be negligible.
            let folds = (mass / self.negligible()).ln() + R::one();
            let factor = R::one() + folds.times(2.0) / R::count(glance.halves as usize);
            Some(Some(factor.max(R::of(LEAST_STEP)).min(R::of(2.0 * STEP))))
        } else if glance.fading > 0.0 {
            Some(step)
        } else {
            outcome(Next::Split(R::of(0.5)))
        }
    }
}
