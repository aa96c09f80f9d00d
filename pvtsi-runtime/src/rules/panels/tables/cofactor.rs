//! One panel on a table's cofactor, and whether its product with the table keeps its digits.

use super::super::fit::Trial;
use super::super::sample::{Kernel, Map, Panel};
use super::super::survey::{Cell, Factor};
use super::chunk::{Chunk, Section};
use super::product::Weighing;
use super::weight::Weight;
use super::{Problem, Run};
use crate::number::{Ball, Real};
use crate::program::Point;
use crate::program::tape::Form;

/// A pole within this many radii of a panel's centre is divided out, and a farther one is fitted.
const DIVIDED: f64 = 1.5;
/// Partial fractions may cancel by this factor.
const CANCELLING: f64 = 64.0;
/// The cofactor may be this many times larger on average than where the table has its weight.
const LOPSIDED: f64 = 16.0;
/// The same beside the pole, where a cofactor often vanishes.
const LOPSIDED_AT_POLE: f64 = 128.0;
/// The terms of a sum by parts may be this many times larger than ∫|f|.
const BY_PARTS: f64 = 256.0;
/// A cofactor that is sharper than this starts on a larger panel.
const SMOOTH: f32 = 1.4;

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
            if cancellation > R::of(CANCELLING) || !is_clear {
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

impl<'a, R: Real> Run<'a, R> {
    /// Enters a form at `from`. Gives the basis for a panel up to `to`, and what could hide in it, if
    /// that is little.
    pub(super) fn clear_size(&mut self, form: &'a Form<'a>, from: R, to: R) -> Option<(usize, R)> {
        self.enter(form, Point::exact(from), R::one(), false);
        if form.is_plain {
            return Some((0, R::zero()));
        }
        let survey =
            self.survey(Cell::Between(R::zero(), to - from), Factor::none(), false).ok()?;
        let is_bounded = survey.range.largest().is_finite() && survey.range.sharpness.is_finite();
        // Sampling again would cost more than some nodes too many.
        let sharpness = survey.range.sharpness;
        let size = self.size_for(if sharpness > SMOOTH { sharpness.max(8.0) } else { sharpness });
        (survey.is_clear && is_bounded).then_some((size, survey.hidden))
    }

    /// Adds a table times its cofactor over a section, or gives `None` if the panel is too wide.
    /// With an `outer` pole p, the form is still to be divided by x − p.
    pub(super) fn add_product(
        &mut self,
        cofactor: &'a Form<'a>,
        outer: Option<Ball<R>>,
        section: &Section<R>,
        edges: [Point<R>; 2],
        chunk: &mut Chunk<R>,
    ) -> Option<()> {
        let ([from, to], problem, zero) = (section.edges, self.problem, R::zero());
        let (division, width) = (Division::new(problem, outer, section.edges)?, to - from);
        let (size, hidden) = self.clear_size(cofactor, from, to)?;
        let (kernel, unit) = match division.pole {
            Some(_) => (Kernel::Left, R::one()),
            None => (Kernel::Applied, R::one() / width),
        };
        let mut panel = Panel { kernel, ..Panel::new(Map::Linear { from: zero, width }, size) };
        (self.fit(&mut panel, zero, true).ok()? == Trial::Resolved).then_some(())?;
        let (fit, count) = (panel.fit, self.degree(&panel.fit));
        let (mut value, [mut error, mut mass, mut terms, mut area]) = ([zero; 2], [zero; 4]);
        let mut at_pole = zero;
        for (value, series) in value.iter_mut().zip(&self.buffers.series).take(problem.parts()) {
            let last = series[..count].iter().rposition(|term| !term.is_zero()).unwrap_or(0);
            let mut weight = Weight::new(&series[..=last], &fit, division.reach)?;
            if let Some(place) = division.pole {
                weight.divide_by_pole(place, problem.order(), width.times(0.5));
            }
            if let Some((p, place)) = division.outer {
                weight.divide_by_outer(p, place, problem.t, width.times(0.5));
            }
            let part = R::dispatch(Weighing { section, weight: &weight, t: problem.t, chunk });
            self.tally.spend(section.pieces[1] - section.pieces[0], 0);
            (*value, error, area) = (part.value * unit, error + part.error * unit, part.area);
            at_pole = part.at_pole * fit.sums.mass;
            (mass, terms) = (mass + part.mass * unit, terms + part.terms * unit);
        }
        let even = fit.sums.mass * unit * area * division.least_gain;
        let at_pole = outer
            .filter(|_| division.pole.is_some())
            .map_or(at_pole, |p| at_pole / (problem.t - p.value).abs());
        let is_lopsided = [(even, LOPSIDED), (at_pole, LOPSIDED_AT_POLE), (terms, BY_PARTS)]
            .into_iter()
            .any(|(size, most)| {
                size > mass.times(most) && size * R::epsilon() > self.tally.negligible()
            });
        // The survey took the table for one.
        let hidden =
            if hidden.is_zero() { zero } else { hidden * section.peak() * division.outer_gain };
        let may_hide = hidden > self.tally.negligible().max(mass * R::roundoff());
        if is_lopsided || may_hide || !(error + value[0] + value[1]).is_finite() {
            return None;
        }
        let slip = self.edge_error(section, edges) * division.outer_gain;
        self.tally.add(value, error + hidden + slip, mass, width);
        Some(())
    }

    /// What lies between a section's edges and the marks that they stand for.
    fn edge_error(&mut self, section: &Section<R>, edges: [Point<R>; 2]) -> R {
        let mut error = R::zero();
        for (edge, piece) in edges.into_iter().zip([section.pieces[0], section.pieces[1] - 1]) {
            let slip = edge.rest.abs() + edge.error;
            if slip > R::zero() {
                let [re, im] = self.integrand_at(edge.value - section.edges[0], slip);
                let [sample, ..] = section.line.sampled(piece, edge.value);
                error = error + (re.value.abs() + im.value.abs()) * sample.abs().times(2.0);
            }
        }
        error
    }
}
