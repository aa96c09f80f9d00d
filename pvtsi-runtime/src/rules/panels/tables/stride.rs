//! Panels that span many knots, for an integrand that is linear in its tables.
//!
//! A panel is surveyed and fitted as usual, but on the table's cofactor, which knows of no knots. The
//! series is then integrated against the table exactly. Whatever these panels cannot reach, such as a
//! singular end, is left to those between two knots, and so is every refusal.

use super::super::fit::{Fit, Trial};
use super::super::product::Span;
use super::super::sample::{Kernel, Map, Panel};
use super::super::survey::{Cell, Factor};
use super::chunk::{Chunk, Section};
use super::line::Line;
use super::product::{Expand, Weighing, Weight};
use super::smooth::TERMS;
use super::{Leg, Problem, Run, SAME_PLACE, State};
use crate::number::Real;
use crate::program::tape::Form;
use crate::program::{Argument, MAX_POLE_ORDER, Point};

/// How much wider the next panel is after one that was accepted, and after one that was not.
const GROWTH: [f64; 2] = [4.0, 0.3];
/// A pole within this many radii of a panel's centre is divided out, and a farther one is fitted.
const DIVIDED: f64 = 1.5;
/// For m above one, an edge keeps this share of the panel's width from the pole.
const CLEARANCE: f64 = 0.1;
/// The terms of a polynomial may be this many times larger than its values.
const STABLE: f64 = 48.0;
/// The cofactor may be this many times larger on average than where the table has its weight.
const LOPSIDED: f64 = 32.0;
/// Each panel is sure of this much work.
const WORK: usize = 4096;

impl<R: Real> State<'_, R> {
    /// Each lookup's knots and cofactor.
    fn factors<'a>(
        &self,
        problem: &'a Problem<R>,
    ) -> impl Iterator<Item = (Option<Line<'a, R>>, &'static Form)> + use<'a, R> {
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
            let clearance =
                if order > 1 && !is_limit { (to.value - from).times(CLEARANCE) } else { R::zero() };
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
        run.tally.grant(WORK);
        (run.ends, run.crossed, run.is_wary) = ([from, to], R::nan(), false);
        let has_rest = self.lookups.rest.is_none_or(|rest| {
            run.clear_size(rest, from, to).is_some_and(|(size, hidden)| {
                run.tally.skip(hidden);
                let mass = run.tally.sum.mass;
                let trial = run.try_span(&Span::new(R::zero(), to - from, size));
                let slip = (to - from).abs() * R::roundoff()
                    + edges[0].ball().error
                    + edges[1].ball().error;
                run.tally.skip((run.tally.sum.mass - mass) * slip.times(4.0) / (to - from));
                matches!(trial, Ok(Trial::Resolved(_)))
            })
        });
        has_rest
            && self.factors(run.problem).all(|(line, cofactor)| {
                let covers = |line: &Line<R>| matches!(extent(line, to), [first, last] if first <= from && last == to);
                line.filter(covers)
                    .and_then(|line| run.add_product(cofactor, &Section::new(line, [from, to]), edges, chunk))
                    .is_some()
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
        (survey.is_clear && is_bounded)
            .then(|| (self.size_for(survey.range.sharpness), survey.hidden))
    }

    /// Adds a table times its cofactor over a section, or gives `None` if the panel is too wide.
    fn add_product(
        &mut self,
        cofactor: &'static Form,
        section: &Section<R>,
        edges: [Point<R>; 2],
        chunk: &mut Chunk<R>,
    ) -> Option<()> {
        let ([from, to], problem) = (section.edges, self.problem);
        let (size, hidden) = self.clear_size(cofactor, from, to)?;
        let (width, t) = (to - from, problem.t);
        let place = ((t - from) + (t - to)) / width;
        let height = problem.height.map_or(R::zero(), |(height, _)| height + height) / width;
        let is_near = problem.order() > 0 && place.abs().max(height.times(1.5)) < R::of(DIVIDED);
        if is_near && problem.height.is_some() {
            return None;
        }
        let kernel = if is_near { Kernel::Left } else { Kernel::Applied };
        let mut panel =
            Panel { kernel, ..Panel::new(Map::Linear { from: R::zero(), width }, size) };
        let Ok(Trial::Resolved(fit)) = self.fit(&mut panel, R::zero(), true) else { return None };
        let count = self.degree(&fit);
        let unit = if is_near { R::one() } else { R::one() / width };
        let (mut value, mut error, mut mass, mut area) =
            ([R::zero(); 2], R::zero(), R::zero(), R::zero());
        for (value, series) in value.iter_mut().zip(&self.buffers.series).take(problem.parts()) {
            let pole = is_near.then_some((place, problem.order()));
            let weight = weight(&series[..count], &fit, pole, width.times(0.5))?;
            let part = R::dispatch(Weighing { section, weight: &weight, t, chunk });
            self.tally.spend(section.pieces[1] - section.pieces[0], 0);
            (*value, error, mass, area) =
                (part.value * unit, error + part.error * unit, mass + part.mass * unit, part.area);
        }
        let even = fit.sums.mass
            * unit
            * area
            * if is_near { width.raised(-(problem.order() as i32)) } else { R::one() };
        if !(error + value[0] + value[1]).is_finite()
            || even > mass.times(LOPSIDED) && even * R::epsilon() > self.tally.negligible()
        {
            return None;
        }
        if !hidden.is_zero() {
            // The survey took the table for one.
            let hidden = hidden * section.peak();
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
                error = error + (re.value.abs() + im.value.abs()) * sample.abs().times(2.0);
            }
        }
        self.tally.add(value, error, mass, width);
        Some(())
    }
}

/// A series as a polynomial, less a pole of some order at some place if there is one. `None` if that
/// would lose digits.
fn weight<R: Real>(
    series: &[R],
    fit: &Fit<R>,
    pole: Option<(R, usize)>,
    radius: R,
) -> Option<Weight<R>> {
    let (zero, one) = (R::zero(), R::one());
    let mut weight = Weight {
        terms: [zero; TERMS],
        count: series.len(),
        residues: [[zero; 2]; MAX_POLE_ORDER],
        order: 0,
        error: zero,
    };
    R::dispatch(Expand {
        series: series.get(..series.len().min(TERMS))?,
        terms: &mut weight.terms,
    });
    let (place, order) = pole.unwrap_or((zero, 0));
    // The magnitudes of the terms of Tₖ(u) add up to |Tₖ(iu)|.
    let far = place.abs().max(one);
    let rate = far + (far * far + one).sqrt();
    let size = series.iter().rev().fold(zero, |sum, coefficient| sum * rate + coefficient.abs());
    if series.len() > TERMS || !(size <= fit.sums.mass.times(STABLE)) {
        return None;
    }
    let doubt = fit.sums.noise + fit.tail.times(2.0) + (fit.sums.mass + size) * R::epsilon();
    // By Markov's and Bernstein's inequalities, each derivative of the error is this much larger.
    let n = R::count(series.len());
    let steepness = (n * n).min(n / (one - place * place).max(zero).sqrt());
    let (mut scale, mut doubt) = (one, doubt);
    for k in (0..order).rev() {
        let mut remainder = zero;
        for term in weight.terms[..weight.count].iter_mut().rev() {
            (*term, remainder) = (remainder, remainder * place + *term);
        }
        weight.residues[k] = [remainder * scale, doubt * scale];
        weight.count = (weight.count - 1).max(1);
        scale = scale / radius;
        doubt = doubt * if k > 0 { steepness / R::count(order - k) } else { R::of(2.0) };
    }
    weight.terms[..weight.count].iter_mut().for_each(|term| *term = *term * scale);
    (weight.order, weight.error) = (order, doubt * scale);
    Some(weight)
}
