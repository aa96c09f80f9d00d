//! Panels that span many knots, for an integrand that is linear in its tables.
//!
//! A panel is surveyed and fitted as usual, but on the table's cofactor, which knows of no knots. The
//! series is then integrated against the table exactly. Whatever these panels cannot reach, such as a
//! singular end, is left to those between two knots, and so is every refusal.

use super::chunk::{Chunk, Section};
use super::cofactor::{add_product, clear_sharpness};
use super::line::Line;
use super::{Leg, Problem, Run, SAME_PLACE, State};
use crate::number::Real;
use crate::program::{Cofactor, Lookup, Point};
use crate::rules::panels::integrand::Position;
use crate::rules::panels::marching::attempt::Trial;
use crate::rules::panels::marching::span::{Span, try_span};
use crate::rules::panels::marching::zeros::Stretch;

/// Speed: how much wider the next panel is after one that was accepted, and after one that was not.
const GROWTH: [f64; 2] = [4.0, 0.3];
/// Speed: an edge keeps this share of the panel's width from the pole.
const CLEARANCE: f64 = 0.1;
/// Speed: each panel is sure of this much work.
const WORK: usize = 4096;
/// Speed: a panel is widened by up to this factor if that reaches the end, to leave no sliver.
const LAST_STRETCH: f64 = 1.25;
/// Speed: an edge moves back to a knot only if the panel keeps this share of its width.
const SHORTEST_SHARE: f64 = 0.25;

impl<R: Real> State<'_, R> {
    /// Each lookup's knots and cofactor.
    fn factors<'a>(
        &self,
        problem: &'a Problem<'a, R>,
    ) -> impl Iterator<Item = (Option<Line<'a, R>>, Cofactor<'a>)> + use<'a, R> {
        let factor = move |(lookup, _): (&'a Lookup, _)| {
            lookup.cofactor.map(|cofactor| (Line::of(problem, lookup), cofactor))
        };
        self.each(problem).filter_map(factor)
    }

    /// Moves `leg.from` on, and says whether it has reached the mark.
    #[inline(always)]
    pub(super) fn stride(&self, run: &mut Run<R>, leg: &mut Leg<R>) -> bool {
        let Some((Some(line), _)) = self.factors(run.problem).next() else { return false };
        self.stride_along(run, leg, &line)
    }

    /// The same, with edges on the knots of `line`.
    #[inline(never)]
    fn stride_along(&self, run: &mut Run<R>, leg: &mut Leg<R>, line: &Line<R>) -> bool {
        let (problem, goal) = (run.problem, leg.to.point);
        let (t, order) = (problem.t, problem.order());
        // A mark's own rounding is ignored, which it cannot be beside the pole.
        let is_sharp = |point: Point<R>| {
            let slip = point.rest.abs() + point.error;
            order == 0 || (point.value - t).abs() * R::epsilon().times(16.0) > slip
        };
        let mut end = match extent(line, goal.value) {
            [first, last] if first <= leg.from.value && is_sharp(leg.from) => last,
            _ => return false,
        };
        if end == goal.value && (leg.to.is_pole || !is_sharp(goal)) {
            end = knot_before(line, end);
        }
        let mut width = match line.knot_after(leg.from.value) {
            Some(knot) if self.has_stalled.get() => (knot - leg.from.value).times(GROWTH[0]),
            _ => R::infinity(),
        };
        let mut chunk = Chunk::new();
        while leg.from.value < end {
            let from = leg.from.value;
            let to = if end - from <= width.times(LAST_STRETCH) {
                end
            } else {
                edge(line, from, from + width)
            };
            let to = if to == goal.value { goal } else { Point::exact(to) };
            let is_limit = to.value == goal.value && leg.after.is_none();
            // For m = 1 the two sides of a mark cancel only a logarithm.
            let is_free = is_limit || (order == 1 && to.value == goal.value);
            let clearance = if !is_free { (to.value - from).times(CLEARANCE) } else { R::zero() };
            let is_clear = order == 0 || (to.value - t).abs() > clearance;
            let saved = run.tally.sum;
            if is_clear && self.try_panel(run, [leg.from, to], &mut chunk) {
                (leg.from, width) = (to, (to.value - from).times(GROWTH[0]));
                self.has_stalled.set(false);
                continue;
            }
            run.tally.restore(&saved);
            width = (to.value - from).times(if is_clear { GROWTH[1] } else { 0.7 });
            if line.knot_after(from).is_none_or(|knot| knot >= to.value) {
                self.has_stalled.set(true);
                break;
            }
        }
        leg.from.value == goal.value
    }

    /// Adds the integral between two points, unless some part of it fails.
    fn try_panel(&self, run: &mut Run<R>, edges: [Point<R>; 2], chunk: &mut Chunk<R>) -> bool {
        let [from, to] = edges.map(|edge| edge.value);
        let problem = run.problem;
        run.integrand.budget.grant(WORK);
        run.stretch = Stretch::between([from, to], false);
        let has_rest = problem.layout.lookups.and_then(|lookups| lookups.rest).is_none_or(|rest| {
            clear_sharpness(run, rest, from, to).is_some_and(|(sharpness, hidden)| {
                run.tally.skip(hidden);
                let mass = run.tally.mass();
                let trial = try_span(
                    run,
                    &Span {
                        edge: Some(&Position { point: edges[1], offset: R::zero() }),
                        ..Span::new(R::zero(), to - from, sharpness)
                    },
                );
                let slip = (to - from).abs() * R::roundoff()
                    + edges[0].ball().error
                    + edges[1].ball().error;
                run.tally.skip((run.tally.mass() - mass) * slip.times(4.0) / (to - from));
                matches!(trial, Ok(Trial::Resolved))
            })
        });
        has_rest
            && self.factors(problem).all(|(line, cofactor)| {
                let covers = |line: &Line<R>| matches!(extent(line, to), [first, last] if first <= from && last == to);
                let Some(line) = line.filter(covers) else { return false };
                let section = Section::new(line, [from, to]);
                let mut add = |form, outer| add_product(run, form, outer, &section, edges, chunk).is_some();
                cofactor.fraction.is_some_and(|[top, p]| add(top, Some(problem.argument(p, from)[0])))
                    || add(cofactor.whole, None)
            })
    }
}

/// The first knot, and the last or `goal`. Rounding may reach beyond the table.
fn extent<R: Real>(line: &Line<R>, goal: R) -> [R; 2] {
    let [first, last] = [0, line.pieces].map(|index| line.knot(index));
    let slack = |x: R| x.abs() * R::epsilon().times(SAME_PLACE) + line.slip(x.abs());
    [first - slack(first), if goal <= last + slack(last) { goal } else { last }]
}

/// The last knot below x, or the first of all.
fn knot_before<R: Real>(line: &Line<R>, x: R) -> R {
    line.knot(line.rank(x - x.abs() * R::epsilon().times(SAME_PLACE) - R::tiny()).max(1) - 1)
}

/// Where a panel ends that should reach about as far as `to`: on a knot, if there is one nearby.
fn edge<R: Real>(line: &Line<R>, from: R, to: R) -> R {
    let knot = knot_before(line, to);
    if knot - from > (to - from).times(SHORTEST_SHARE) { knot } else { to }
}
