//! Panels that span many knots, for an integrand that is linear in its tables.
//!
//! A panel is surveyed and fitted as usual, but on the table's cofactor, which knows of no knots. The
//! series is then integrated against the table exactly. Whatever these panels cannot reach, such as a
//! singular end, is left to those between two knots, and so is every refusal.

use super::super::fit::Trial;
use super::super::frame::Position;
use super::super::product::Span;
use super::super::sample::{Kernel, Map, Panel};
use super::super::survey::{Cell, Factor};
use super::chunk::{Chunk, Section};
use super::line::Line;
use super::product::Weighing;
use super::weight::Weight;
use super::{Leg, Problem, Run, SAME_PLACE, State};
use crate::number::{Ball, Real};
use crate::program::tape::Form;
use crate::program::{Argument, Cofactor, Point};

/// How much wider the next panel is after one that was accepted, and after one that was not.
const GROWTH: [f64; 2] = [4.0, 0.3];
/// A pole within this many radii of a panel's centre is divided out, and a farther one is fitted.
const DIVIDED: f64 = 1.5;
/// An edge keeps this share of the panel's width from the pole.
const CLEARANCE: f64 = 0.1;
/// Partial fractions may cancel by this factor.
const CANCELLING: f64 = 64.0;
/// The cofactor may be this many times larger on average than where the table has its weight.
const LOPSIDED: f64 = 32.0;
/// Each panel is sure of this much work.
const WORK: usize = 4096;

impl<R: Real> State<'_, R> {
    /// Each lookup's knots and cofactor.
    fn factors<'a>(
        &self,
        problem: &'a Problem<R>,
    ) -> impl Iterator<Item = (Option<Line<'a, R>>, Cofactor)> + use<'a, R> {
        self.each(problem).filter_map(move |(lookup, table)| match lookup.argument {
            Argument::Linear(form) => lookup.cofactor.map(|c| (Line::new(problem, form, table), c)),
            _ => None,
        })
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
            let to =
                if end - from <= width.times(1.25) { end } else { edge(line, from, from + width) };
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
            run.tally.restore(saved);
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
        run.tally.grant(WORK);
        (run.ends, run.crossed, run.is_wary) = ([from, to], R::nan(), false);
        let has_rest = self.lookups.rest.is_none_or(|rest| {
            run.clear_size(rest, from, to).is_some_and(|(size, hidden)| {
                run.tally.skip(hidden);
                let mass = run.tally.sum.mass;
                let trial = run.try_span(&Span {
                    edge: Some(Position { point: edges[1], offset: R::zero() }),
                    ..Span::new(R::zero(), to - from, size)
                });
                let slip = (to - from).abs() * R::roundoff()
                    + edges[0].ball().error
                    + edges[1].ball().error;
                run.tally.skip((run.tally.sum.mass - mass) * slip.times(4.0) / (to - from));
                matches!(trial, Ok(Trial::Resolved(_)))
            })
        });
        has_rest
            && self.factors(problem).all(|(line, cofactor)| {
                let covers = |line: &Line<R>| matches!(extent(line, to), [first, last] if first <= from && last == to);
                let Some(line) = line.filter(covers) else { return false };
                let section = Section::new(line, [from, to]);
                let mut add = |form, outer| run.add_product(form, outer, &section, edges, chunk).is_some();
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
    if knot - from > (to - from).times(0.25) { knot } else { to }
}

impl<R: Real> Run<'_, R> {
    /// Enters a form at `from`. Gives the basis for a panel up to `to` and what could hide in it, if that is little.
    fn clear_size(&mut self, form: &'static Form, from: R, to: R) -> Option<(usize, R)> {
        self.enter(form, Point::exact(from), R::one(), false);
        if form.is_plain {
            return Some((0, R::zero()));
        }
        let survey =
            self.survey(Cell::Between(R::zero(), to - from), Factor::none(), false).ok()?;
        let is_bounded = survey.range.largest().is_finite() && survey.range.sharpness.is_finite();
        // Sampling again would cost more than some nodes too many.
        let sharpness = survey.range.sharpness;
        let size = self.size_for(if sharpness > 1.4 { sharpness.max(8.0) } else { sharpness });
        (survey.is_clear && is_bounded).then_some((size, survey.hidden))
    }

    /// Adds a table times its cofactor over a section, or gives `None` if the panel is too wide.
    /// With an `outer` pole p, the form is still to be divided by x − p.
    fn add_product(
        &mut self,
        cofactor: &'static Form,
        outer: Option<Ball<R>>,
        section: &Section<R>,
        edges: [Point<R>; 2],
        chunk: &mut Chunk<R>,
    ) -> Option<()> {
        let ([from, to], problem) = (section.edges, self.problem);
        let (width, t, order) = (to - from, problem.t, problem.order());
        let (place_of, radius) = (|x: R| ((x - from) + (x - to)) / width, width.times(0.5));
        let place = if order > 0 { place_of(t) } else { R::zero() };
        let height = problem.height.map_or(R::zero(), |(height, _)| height / radius);
        let is_near =
            outer.is_some() || (order > 0 && place.abs().max(height.times(1.5)) < R::of(DIVIDED));
        let mut reach = if is_near { place.abs() } else { R::zero() };
        // How much the poles that are divided out multiply the form by, at least and at most.
        let mut gain = [if is_near { width.raised(-(order as i32)) } else { R::one() }, R::one()];
        if let Some(Ball { value: p, error }) = outer {
            let (distance, span) = ((from - p).max(p - to), radius * place.abs().max(R::one()));
            let cancels =
                order > 0 && (span / (t - p).abs()).raised(order as i32) > R::of(CANCELLING);
            if cancels || !(distance * R::epsilon().times(16.0) > error) {
                return None;
            }
            (reach, gain) =
                (reach.max(place_of(p).abs()), [gain[0] / (distance + width), R::one() / distance]);
        }
        if is_near && problem.height.is_some() {
            return None;
        }
        let (size, hidden) = self.clear_size(cofactor, from, to)?;
        let kernel = if is_near { Kernel::Left } else { Kernel::Applied };
        let mut panel =
            Panel { kernel, ..Panel::new(Map::Linear { from: R::zero(), width }, size) };
        let Ok(Trial::Resolved(fit)) = self.fit(&mut panel, R::zero(), true) else { return None };
        let count = self.degree(&fit);
        let unit = if is_near { R::one() } else { R::one() / width };
        let (mut value, [mut error, mut mass, mut terms, mut area]) =
            ([R::zero(); 2], [R::zero(); 4]);
        for (value, series) in value.iter_mut().zip(&self.buffers.series).take(problem.parts()) {
            let length = series[..count].iter().rposition(|term| !term.is_zero()).unwrap_or(0) + 1;
            let mut weight = Weight::new(&series[..length], &fit, reach)?;
            if is_near {
                weight.divide_by_pole(place, order, radius);
            }
            if let Some(p) = outer {
                weight.divide_by_outer(p, place_of(p.value), t, radius);
            }
            let part = R::dispatch(Weighing { section, weight: &weight, t, chunk });
            self.tally.spend(section.pieces[1] - section.pieces[0], 0);
            (*value, error, area) = (part.value * unit, error + part.error * unit, part.area);
            (mass, terms) = (mass + part.mass * unit, terms + part.terms * unit);
        }
        let even = fit.sums.mass * unit * area * gain[0] / reach.max(R::one()).raised(order as i32);
        let even = even.max(terms.times(1.0 / 8.0));
        if !(error + value[0] + value[1]).is_finite()
            || even > mass.times(LOPSIDED) && even * R::epsilon() > self.tally.negligible()
        {
            return None;
        }
        if !hidden.is_zero() {
            // The survey took the table for one.
            let hidden = hidden * section.peak() * gain[1];
            if hidden > self.tally.negligible().max(mass * R::roundoff()) {
                return None;
            }
            error = error + hidden;
        }
        for (edge, piece) in edges.into_iter().zip([section.pieces[0], section.pieces[1] - 1]) {
            let slip = edge.rest.abs() + edge.error;
            if slip > R::zero() {
                let [re, im] = self.integrand_at(edge.value - from, slip);
                let sample = section.line.sampled(piece, edge.value)[0];
                error =
                    error + (re.value.abs() + im.value.abs()) * sample.abs().times(2.0) * gain[1];
            }
        }
        self.tally.add(value, error, mass, width);
        Some(())
    }
}
