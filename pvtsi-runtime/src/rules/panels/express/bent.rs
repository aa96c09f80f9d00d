//! Bent panels, for an algebraic integrand: from an edge to infinity, or from beside a singularity to far away.

use super::edges::Edge;
use super::hints::{Advice, RESOLVED, nodes_within};
use super::plan::{Bend, Map, Plan, Shape};
use super::room::{FEWEST, MOST};
use super::state::{Express, Next};
use crate::number::{LANES, Real};
use crate::range::{FOLLOWED, Glance};

/// With no singularity to go by, a half line is expected to leave an ellipse of this span free.
const UNKNOWN_ELLIPSE: f64 = 1.3;
/// Either half of a bent panel is squeezed by at most this factor, where the two meet.
const SQUEEZE: f32 = 4.0;
/// The nodes of the smallest panel, which follow a sharpness of [`FOLLOWED`]. More follow more.
const FEWEST_NODES: f32 = (LANES * FEWEST) as f32;
/// The nodes of the largest.
const MOST_NODES: f32 = (LANES * MOST) as f32;
/// A pole near the squeezed end may magnify the rounding by this much.
const MAGNIFICATION: f64 = 128.0;

impl<R: Real> Bend<R> {
    /// Whether a pole of order m is so near to the end `far` in v that its moments would be large.
    #[inline(always)]
    pub fn crowds_pole(&self, far: usize, m: usize) -> bool {
        let nearness = ((self.gaps[1] - self.gaps[0]) / self.gaps[far]).abs();
        m > 1 && !(nearness.powi(m as u32 - 1) <= R::of(MAGNIFICATION))
    }

    /// The same map of 1 − v.
    #[inline(always)]
    fn reversed(&self) -> Self {
        let swap = |[a, b]: [R; 2]| [b, a];
        Self { tops: swap(self.tops), bottoms: swap(self.bottoms), gaps: swap(self.gaps), ..*self }
    }
}

impl<R: Real, const PARTS: usize> Express<'_, R, PARTS> {
    /// Tries one panel whose nodes crowd towards `near`. `far` may be infinite. Says whether it was added.
    #[inline(never)]
    pub fn try_bent(&mut self, near: &Edge<R>, far: &Edge<R>) -> Option<bool> {
        let (problem, ends, length) =
            (self.problem, [near.point.value, far.point.value], near.to(far));
        let (m, one, is_finite) = (problem.spec.order, R::one(), length.is_finite());
        if !(near.may_bend(problem) && far.may_bend(problem)) {
            return Some(false);
        }
        // With nothing ahead, the integrand can be vouched for all the way to infinity.
        let is_open = !is_finite || !self.hints().any_ahead(ends);
        let advice = self.hints().bend(ends, !is_open);
        let Advice { scale, ellipse } = advice
            .unwrap_or(Advice { scale: ends[0].abs().max(one), ellipse: R::of(UNKNOWN_ELLIPSE) });
        let (slope, bottom) =
            (if length < R::zero() { -scale } else { scale }, scale / length.abs());
        let gap = |edge: &Edge<R>| (edge.point.value - problem.t) + edge.point.rest;
        let bend = Bend {
            tops: [R::zero(), if is_finite { length * bottom } else { slope }],
            bottoms: [one, bottom],
            gaps: [gap(near), if is_finite { gap(far) * bottom } else { slope }],
            slip: near.point.error / scale + far.point.error / length.abs(),
        };
        if !(ellipse >= R::of(RESOLVED) && bottom < one) || bend.crowds_pole(1, m) {
            return Some(false);
        }
        let middle = slope / (one + bottom);
        let (outer, squeeze) = if is_open {
            (Glance::variable(middle, middle, -2), SQUEEZE)
        } else {
            (Glance::variable(middle, length, 0), ((one + bottom) / bottom).to_f32())
        };
        let form = problem.layout.main;
        let [inner, outer] =
            self.glance(form, &near.point, [Glance::variable(middle, middle, 2), outer]);
        let sharpness = (SQUEEZE * inner.sharpness).max(squeeze * outer.sharpness);
        let nodes = nodes_within(ellipse).max(sharpness * (FEWEST_NODES / FOLLOWED));
        // The samples vanish at infinity like this many halves.
        let decay = if is_open { outer.halves + 2 * m as i32 - 4 } else { 0 };
        let is_regular = if is_finite { decay >= 0 && decay % 2 == 0 } else { decay >= -1 };
        if !(inner.is_smooth()
            && outer.is_smooth()
            && nodes <= MOST_NODES
            && inner.halves >= -1
            && is_regular)
        {
            return Some(false);
        }
        // The weights want a lone root at the start.
        let (halves, width) = ([inner.halves % 2, decay % 2], bend.tops[1]);
        let (bend, width, halves) = match halves {
            [0, last @ (-1 | 1)] => (bend.reversed(), -width, [last, 0]),
            _ => (bend, width, halves),
        };
        let edges = [&near.point, &far.point];
        let plan = Plan {
            form,
            edges,
            width,
            map: Map::Bent(&bend),
            shape: Shape::Roots(halves),
            order: m,
        };
        Some(matches!(self.try_panel(&plan, nodes)?, Next::Done))
    }
}
