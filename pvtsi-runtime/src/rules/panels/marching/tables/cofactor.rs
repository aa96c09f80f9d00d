//! One panel on a table's cofactor, and whether its product with the table keeps its digits.

use super::chunk::{Chunk, Section};
use super::product::Weighing;
use super::weight::Weight;
use super::{Problem, Run};
use crate::number::{Ball, Real};
use crate::program::Point;
use crate::program::tape::{Form, Step};
use crate::rules::panels::integrand::Cell;
use crate::rules::panels::marching::attempt::{Request, Trial, attempt};
use crate::rules::panels::marching::bounds::Factor;
use crate::rules::panels::marching::span::Span;
use crate::rules::panels::marching::substitution::integrand_at;
use crate::rules::panels::marching::survey::Survey;
use crate::rules::panels::panel::{Fit, Part, Series};

/// Speed: a pole within this many radii of a panel's centre is divided out, and a farther one is
/// fitted.
const DIVIDED: f64 = 1.5;
/// Correctness: the same for the cofactor's own pole. Each division magnifies the series' error by the
/// distance.
const OUTER_DIVIDED: f64 = 16.0;
/// Correctness: a switch this many floats from a limit or a break is the one that made it. A computed
/// break is rounded no worse.
const SWITCH: f64 = 4.0;
/// Correctness: partial fractions may cancel by this factor. Each is a loss of under two digits, which
/// the estimate counts.
const CANCELLING: f64 = 64.0;
/// Correctness: the cofactor may be this many times larger on average than where the table has its
/// weight. More would cost digits.
const LOPSIDED: f64 = 16.0;
/// Correctness: the same beside the pole, where a cofactor often vanishes.
const LOPSIDED_AT_POLE: f64 = 128.0;
/// Correctness: the terms of a sum by parts may be this many times larger than ∫|f|. More would cost
/// digits.
const BY_PARTS: f64 = 256.0;
/// Speed: a cofactor that is sharper than the first of these starts with the nodes for the second.
const SMOOTH: (f32, f32) = (1.4, 8.0);

/// The poles that are divided out of a panel's series. Places run from −1 to 1 over the panel.
struct Division<R> {
    /// The place of t.
    pole: Option<R>,
    /// The cofactor's own pole, and its place.
    outer: Option<(Ball<R>, R)>,
    /// The farthest of those places.
    reach: R,
    /// About the least that they multiply the series by.
    least_gain: R,
    /// The most that the outer one does.
    outer_gain: R,
}

impl<R: Real> Division<R> {
    /// `None` if the poles lie badly for this panel.
    #[inline(always)]
    fn new(problem: &Problem<R>, outer: Option<Ball<R>>, [from, to]: [R; 2]) -> Option<Self> {
        let (width, t, order, one) = (to - from, problem.t, problem.order() as i32, R::one());
        let place = |x: R| ((x - from) + (x - to)) / width;
        let height = problem.height.map_or(R::zero(), |(height, _)| height.times(3.0) / width);
        let is_near = outer.is_some() || place(t).abs().max(height) < R::of(DIVIDED);
        let pole = (order > 0 && is_near).then(|| place(t));
        let reach = pole.map_or(one, |place| place.abs().max(one));
        let least_gain = pole.map_or(one, |_| (width * reach).raised(-order));
        let mut division = Self { pole, outer: None, reach, least_gain, outer_gain: one };
        if let Some(p) = outer {
            let distance = (from - p.value).max(p.value - to);
            let cancellation = (width.times(0.5) * reach / (t - p.value).abs()).raised(order);
            let is_clear = distance * R::epsilon().times(16.0) > p.error;
            if cancellation > R::of(CANCELLING)
                || place(p.value).abs() > R::of(OUTER_DIVIDED)
                || !is_clear
            {
                return None;
            }
            division = Self {
                pole,
                outer: Some((p, place(p.value))),
                reach: reach.max(place(p.value).abs()),
                least_gain: least_gain / (distance + width),
                outer_gain: one / distance,
            };
        }
        (pole.is_none() || problem.height.is_none()).then_some(division)
    }
}

/// Enters a form at `from`. Gives the sharpness of a panel up to `to`, and what could hide in it, if
/// that is little.
pub fn clear_sharpness<'a, R: Real>(
    run: &mut Run<'a, R>,
    form: &'a Form<'a>,
    from: R,
    to: R,
) -> Option<(f32, R)> {
    run.integrand.enter(form, Point::exact(from), R::one(), false);
    if form.is_plain {
        return Some((0.0, R::zero()));
    }
    // Up to its very edge, the range of a `where` that switches there would hold both pieces.
    let problem = run.problem;
    let has_switch = form.body.steps.iter().any(|(_, step)| matches!(step, Step::Select(..)));
    let breaks = || (0..problem.spec.breaks).map(|index| problem.source.point(problem.t, index));
    let [start, end] = [from, to].map(|edge| {
        let mark = problem.limits.into_iter().chain(breaks()).find(|mark| mark.value == edge);
        let blur = mark.map_or(R::zero(), |mark| {
            (edge.abs() + (to - from)) * R::epsilon().times(SWITCH) + mark.error
        });
        if has_switch { blur.min((to - from).times(0.25)) } else { R::zero() }
    });
    let cell = Cell::Between(start, (to - from) - end);
    let survey = Survey::of(run, cell, Factor::none(), false).ok()?;
    let is_bounded = survey.range.largest().is_finite() && survey.range.sharpness.is_finite();
    // Sampling again would cost more than some nodes too many.
    let sharpness = survey.range.sharpness;
    let sharpness = if sharpness > SMOOTH.0 { sharpness.max(SMOOTH.1) } else { sharpness };
    (survey.is_clear && is_bounded).then_some((sharpness, survey.hidden))
}

/// Adds a table times its cofactor over a section, or gives `None` if the panel is too wide.
/// With an `outer` pole p, the form is still to be divided by x − p.
pub fn add_product<'a, R: Real>(
    run: &mut Run<'a, R>,
    cofactor: &'a Form<'a>,
    outer: Option<Ball<R>>,
    section: &Section<R>,
    edges: [Point<R>; 2],
    chunk: &mut Chunk<R>,
) -> Option<()> {
    let ([from, to], problem) = (section.edges, run.problem);
    let (division, width) = (Division::new(problem, outer, section.edges)?, to - from);
    let (sharpness, hidden) = clear_sharpness(run, cofactor, from, to)?;
    let request = &mut Request {
        may_divide: false,
        is_strict: true,
        ..Span::new(R::zero(), width, sharpness).request(run)
    };
    if division.pole.is_some() {
        request.panel.order = 0;
    }
    // A pole that is in the samples brings the width with it.
    let unit = if request.panel.order > 0 { R::one() / width } else { R::one() };
    let mut part = None;
    let trial = attempt(run, request, &mut |run, plan, room, fit| {
        let series = &Series::new(plan.basis, room, fit, problem.parts());
        part = weigh(run, (series, fit), &division, (section, chunk), [unit, hidden]);
        Some(Trial::Resolved)
    });
    let mut part = trial.ok().and(part)?;
    part.error = part.error + edge_error(run, section, edges) * division.outer_gain;
    run.tally.add(&part, width);
    Some(())
}

/// The series of a cofactor against a section of the table, unless that loses digits.
fn weigh<R: Real>(
    run: &mut Run<R>,
    (series, fit): (&Series<R>, &Fit<R>),
    division: &Division<R>,
    (section, chunk): (&Section<R>, &mut Chunk<R>),
    [unit, hidden]: [R; 2],
) -> Option<Part<R>> {
    let (problem, zero, width) = (run.problem, R::zero(), section.edges[1] - section.edges[0]);
    let (mut value, [mut error, mut mass, mut terms, mut area]) = ([zero; 2], [zero; 4]);
    let mut at_pole = zero;
    for (part, value) in value.iter_mut().enumerate().take(problem.parts()) {
        let series = series.part(part);
        let last = series.iter().rposition(|term| !term.is_zero()).unwrap_or(0);
        let mut weight = Weight::new(&series[..=last], fit, division.reach)?;
        if let Some(place) = division.pole {
            weight.divide_by_pole(place, problem.order(), width.times(0.5));
        }
        if let Some((p, place)) = division.outer {
            weight.divide_by_outer(p, place, problem.t, width.times(0.5));
        }
        let part = R::dispatch(Weighing { section, weight: &weight, t: problem.t, chunk });
        run.integrand.budget.evaluations += section.pieces[1] - section.pieces[0];
        (*value, error, area) = (part.value * unit, error + part.error * unit, part.area);
        at_pole = part.at_pole * fit.mass;
        (mass, terms) = (mass + part.mass * unit, terms + part.terms * unit);
    }
    let even = fit.mass * unit * area * division.least_gain;
    let at_pole = division
        .outer
        .filter(|_| division.pole.is_some())
        .map_or(at_pole, |(p, _)| at_pole / (problem.t - p.value).abs());
    let is_lopsided =
        [(even, LOPSIDED), (at_pole, LOPSIDED_AT_POLE), (terms, BY_PARTS)].into_iter().any(
            |(size, most)| size > mass.times(most) && size * R::epsilon() > run.tally.negligible(),
        );
    // The survey took the table for one.
    let hidden =
        if hidden.is_zero() { zero } else { hidden * section.peak() * division.outer_gain };
    let may_hide = hidden > run.tally.negligible().max(mass * R::roundoff());
    if is_lopsided || may_hide || !(error + value[0] + value[1]).is_finite() {
        return None;
    }
    Some(Part { value, error: error + hidden, mass })
}

/// What lies between a section's edges and the marks that they stand for.
fn edge_error<R: Real>(run: &mut Run<R>, section: &Section<R>, edges: [Point<R>; 2]) -> R {
    let mut error = R::zero();
    for (edge, piece) in edges.into_iter().zip([section.pieces[0], section.pieces[1] - 1]) {
        let slip = edge.rest.abs() + edge.error;
        if slip > R::zero() {
            let [re, im] = integrand_at(&mut run.integrand, edge.value - section.edges[0], slip);
            let [sample, ..] = section.line.sampled(piece, edge.value);
            error = error + (re.value.abs() + im.value.abs()) * sample.abs().times(2.0);
        }
    }
    error
}
