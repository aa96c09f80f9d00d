//! Bent panels, for an algebraic integrand: from an edge to infinity, or from beside a singularity to far away.

use super::attempt::Placed;
use super::edges::Edge;
use super::hints::{Advice, RESOLVED};
use super::state::{Next, Pass};
use crate::number::{FEWEST_NODES, MOST_NODES, Real};
use crate::program::Point;
use crate::program::tape::Form;
use crate::range::{FOLLOWED, Glance};
use crate::rules::panels::panel::{Bend, Map, Panel, Weight, nodes_within};

/// Speed: with no singularity to go by, a half line is expected to leave an ellipse of this span free.
const UNKNOWN_ELLIPSE: f64 = 1.3;
/// Correctness: either half of a bent panel is squeezed by at most this factor. The slope of the map is
/// that of its start over the bottom squared, and where the halves meet the bottom is a half.
const SQUEEZE: f32 = 4.0;
/// Speed: a pole near the squeezed end may magnify the rounding by this much.
const MAGNIFICATION: f64 = 128.0;

/// Whether a pole of order m, with these gaps, is so near to the end `far` in v that its moments would be large.
#[inline(never)]
pub fn crowds_pole<R: Real>(gaps: [R; 2], far: usize, m: usize) -> bool {
    m > 1 && !(((gaps[1] - gaps[0]) / gaps[far]).abs().powi(m as u32 - 1) <= R::of(MAGNIFICATION))
}

impl<R: Real> Pass<'_, R> {
    /// Tries one panel from a `border` to infinity, away from zero, on which x is the border over v.
    #[inline(never)]
    pub fn try_beyond(
        &mut self,
        form: &Form,
        border: R,
        weight: Weight<R>,
        glance: &Glance<R>,
    ) -> Option<Next<R>> {
        let (bend, edges) = (
            &Bend { tops: [border; 2], bottoms: [R::zero(), R::one()] },
            [&Point::exact(R::zero()), &Point::exact(border)],
        );
        let mut placed = Placed::straight(self.problem, form, edges, border, weight);
        placed.panel = Panel {
            map: Map::Bent(bend),
            width: -border,
            gaps: [border, border - self.problem.t],
            ..placed.panel
        };
        self.try_panel(&mut placed, glance.nodes, glance.sharpness)
    }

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
        let advice = crate::stack::apart!(|| self.hints().bend(ends, !is_open));
        let Advice { scale, ellipse } = advice
            .unwrap_or(Advice { scale: ends[0].abs().max(one), ellipse: R::of(UNKNOWN_ELLIPSE) });
        let (slope, bottom) =
            (if length < R::zero() { -scale } else { scale }, scale / length.abs());
        let gap = |edge: &Edge<R>| (edge.point.value - problem.t) + edge.point.rest;
        let tops = [R::zero(), if is_finite { length * bottom } else { slope }];
        let gaps = [gap(near), if is_finite { gap(far) * bottom } else { slope }];
        if !(ellipse >= R::of(RESOLVED) && bottom < one) || crowds_pole(gaps, 1, m) {
            return Some(false);
        }
        let middle = slope / (one + bottom);
        let (outer, squeeze) = if is_open {
            (Glance::variable(middle, middle, -2), SQUEEZE)
        } else {
            (Glance::variable(middle, length, 0), ((one + bottom) / bottom).to_f32())
        };
        let form = problem.layout.main;
        let cells = &mut [Glance::variable(middle, middle, 2), outer];
        self.glance_at(form, near, cells);
        let [inner, outer] = [cells[0].fieldwise(), cells[1].fieldwise()];
        let sharpness = (SQUEEZE * inner.sharpness).max(squeeze * outer.sharpness);
        let nodes = nodes_within(ellipse).max(sharpness * (FEWEST_NODES as f32 / FOLLOWED));
        // The samples vanish at infinity like this many halves.
        let decay = if is_open { outer.halves + 2 * m as i32 - 4 } else { 0 };
        let is_regular = if is_finite { decay >= 0 && decay % 2 == 0 } else { decay >= -1 };
        if !(inner.is_smooth()
            && outer.is_smooth()
            && nodes <= MOST_NODES as f32
            && inner.halves >= -1
            && is_regular)
        {
            return Some(false);
        }
        // The weights want a lone root at the start.
        let halves = [inner.halves % 2, decay % 2];
        let is_reversed = halves[0] == 0 && halves[1] != 0;
        let turned = |[a, b]: [R; 2]| if is_reversed { [b, a] } else { [a, b] };
        let bend = &Bend { tops: turned(tops), bottoms: turned([one, bottom]) };
        let weight = Weight::Roots(if is_reversed { [halves[1], 0] } else { halves });
        let mut placed = Placed::straight(problem, form, [&near.point, &far.point], slope, weight);
        placed.panel = Panel {
            map: Map::Bent(bend),
            width: if is_reversed { -tops[1] } else { tops[1] },
            gaps: turned(gaps),
            slips: turned([near.point.error / scale, far.point.error / length.abs()]),
            ..placed.panel
        };

        Some(matches!(self.try_panel(&mut placed, nodes, sharpness)?, Next::Done))
    }
}
