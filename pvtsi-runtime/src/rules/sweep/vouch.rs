//! Ranges vouch that the integral has no feature that could pass between the nodes of a piece.
//!
//! Such a feature needs a cause among the pieces of the integrand, which the compiler has sorted:
//!
//! | piece | what is asked of it |
//! | --- | --- |
//! | of t | the nodes follow it |
//! | of x | they follow it at x = t, where the pole meets it |
//! | of x − t | its only narrow feature is at zero, so that it acts as the pole does |
//! | of both | they follow it at x = t, and in t at every x that matters |
//!
//! Nothing happens at x = t unless a pole, a mark or a piece of x − t is there.

use super::Sweep;
use super::chart::Chart;
use super::series::DEGREE;
use super::survey::{Constants, Inputs, Survey};
use crate::number::Real;
use crate::program::Spec;
use crate::program::tape::Form;
use crate::range::Range;

/// Correctness: a piece is surveyed in this many cells, each with as many nodes. So some node sees
/// whatever a range has followed.
const CELLS: usize = 8;
/// Correctness: the lowest degree. Fewer coefficients cannot show convergence.
const LEAST: usize = 16;
/// Speed: one range costs as much as this many evaluations of an integral.
const COST: f32 = 24.0;
/// Speed: a piece is first surveyed as one cell, which may be this sharp.
const WHOLE_PIECE: f32 = 20.0;
/// Correctness: what is left unwatched is this share of the error of an integral, for each tail.
const UNWATCHED: f64 = 1.0 / 64.0;

impl<R: Real> Sweep<'_, R> {
    /// Calls `work` with the inputs of a form at single points.
    pub(super) fn with_constants(&self, form: &Form, work: &mut dyn FnMut(Inputs<R>)) {
        let (capture, call) = (&|index| self.problem.captures[usize::from(index)], &|index, x| {
            self.batch.call(index, x)
        });
        Constants { capture, call }.at_points(form, work);
    }

    /// The sharpness that `work` finds in a form, or one if there is no such form.
    fn survey(
        &mut self,
        form: Option<&Form>,
        negligible: R,
        work: &mut dyn FnMut(&mut Survey<R>) -> Option<f32>,
    ) -> Option<f32> {
        let Some(form) = form else { return Some(1.0) };
        let (order, mut found, mut ranges) = (self.problem.spec.order, None, 0);
        let (capture, call) = (&|index| self.problem.captures[usize::from(index)], &|index, x| {
            self.batch.call(index, x)
        });
        Constants { capture, call }.on_ranges(form, &mut |inputs, temps| {
            let mut survey = Survey { inputs, temps, order, negligible, ranges: 0 };
            (found, ranges) = (work(&mut survey), survey.ranges);
        });
        self.spent += ranges as f32 * COST / COST.max(self.effort as f32);
        found
    }

    /// The values that x takes while t is in a span, and those that x − t takes.
    fn reach(&self, span: [R; 2]) -> [[R; 2]; 2] {
        let [first, last] = span.map(|t| {
            let [a, b] = [0, 1].map(|index| self.batch.point(t, index).value);
            let half = (b - a).abs().times(0.5);
            if self.problem.spec.periodic { [t - half, t + half] } else { [a.min(b), a.max(b)] }
        });
        let hull = |[from, to]: [R; 2]| {
            [(first[0] - from).min(last[0] - to), (first[1] - from).max(last[1] - to)]
        };
        [hull([R::zero(); 2]), hull(span)]
    }

    /// Whether x meets t while that is in a span.
    pub(super) fn is_inside(&self, span: [R; 2]) -> bool {
        let [_, [low, high]] = self.reach(span);
        low <= R::zero() && R::zero() <= high
    }

    /// Whether anything moves along x with t: a pole, a mark, or a function of x − t.
    fn has_diagonal(&self) -> bool {
        let Spec { order, breaks, poles, landmarks, .. } = *self.problem.spec;
        let moves = |index| self.batch.point(R::nan(), index).value.is_nan();
        order > 0
            || self.problem.watch.carried.is_some()
            || (0..2 + breaks + poles + landmarks).any(moves)
    }

    /// The `limits`, less any tail that is too small to give the integral a feature.
    #[inline(never)]
    fn watched(&mut self, mut limits: [R; 2], chart: &Chart<R>) -> [R; 2] {
        let form = self.problem.watch.whole.filter(|_| !(limits[1] - limits[0]).is_finite());
        self.unwatched = R::zero();
        let Some(error) = form.and_then(|_| self.least_error(chart)) else { return limits };
        self.unwatched = error.times(UNWATCHED);
        self.survey(form, self.unwatched, &mut |survey| {
            for (far, near) in [(0, limits[1]), (1, limits[0])] {
                if !limits[far].is_finite() {
                    limits[far] =
                        survey.tail_start([near, limits[far]], chart.span).unwrap_or(limits[far]);
                }
            }
            None
        });
        limits
    }

    /// The lesser error of the integrals at the ends of a piece.
    fn least_error(&mut self, chart: &Chart<R>) -> Option<R> {
        let mut integrals = [None; 2];
        self.spent += 2.0;
        self.batch.integrate(&chart.span, &mut integrals, 0);
        Some(integrals[0]?.error.min(integrals[1]?.error))
    }

    /// The least degree, up to `most`, whose nodes see every feature of the integral.
    #[inline(never)]
    pub(super) fn vouch(&mut self, chart: &Chart<R>, most: usize) -> Option<usize> {
        let (watch, span, limit) = (self.problem.watch, chart.span, (most / CELLS) as f32);
        let edges: [R; CELLS + 1] = core::array::from_fn(|index| chart.node(index, CELLS));
        edges.is_sorted_by(|a, b| a < b).then_some(())?;
        let [limits, [low, high]] = self.reach(span);
        // What is carried closer to t than this counts as being at t.
        let nearest =
            (chart.node(1, DEGREE) - span[0]).min(span[1] - chart.node(DEGREE - 1, DEGREE));
        let (slack, height) = (watch.carried.map_or(R::zero(), |_| nearest), self.problem.height);
        let mut diagonal = |survey: &mut Survey<R>| {
            // Off the axis, the integral has no feature narrower than the height.
            let mut cells = edges.windows(2).filter(|cell| cell[1] - cell[0] > height);
            cells.try_fold(1.0, |most: f32, cell| {
                let x = Range::variable(cell[0] - slack, cell[1] + slack);
                Some(most.max(survey.sharpness(x, [cell[0], cell[1]])))
                    .filter(|&most| most <= limit)
            })
        };
        let underflow = R::tiny().times(64.0);
        let mut sharpness = self.survey(watch.uniform, underflow, &mut diagonal)?;
        if self.is_inside(span) && self.has_diagonal() {
            let fixed = self.survey(watch.fixed, underflow, &mut diagonal).or_else(|| {
                let negligible = self.negligible(chart)?;
                self.survey(watch.fixed, negligible, &mut diagonal)
            });
            sharpness =
                sharpness.max(fixed?).max(self.survey(watch.mixed, underflow, &mut diagonal)?);
        }
        let widest = edges.windows(2).fold(R::zero(), |widest, cell| widest.max(cell[1] - cell[0]));
        let limits = self.watched(limits, chart);
        let share = (widest / (span[1] - span[0])).to_f32();
        let mut whole =
            |survey: &mut Survey<R>| survey.across(limits, span, WHOLE_PIECE.min(limit / share));
        match self.survey(watch.mixed, underflow, &mut whole) {
            Some(whole) => sharpness = sharpness.max(whole * share),
            None => {
                for cell in edges.windows(2) {
                    (self.spent < most as f32).then_some(())?;
                    let mut across =
                        |survey: &mut Survey<R>| survey.across(limits, [cell[0], cell[1]], limit);
                    sharpness = sharpness.max(self.survey(watch.mixed, underflow, &mut across)?);
                }
            }
        }
        for side in
            [[low.max(nearest), high.max(R::zero())], [high.min(-nearest), low.min(R::zero())]]
        {
            let mut outwards = |survey: &mut Survey<R>| survey.outwards(side, widest, limit);
            sharpness = sharpness.max(self.survey(watch.carried, underflow, &mut outwards)?);
        }
        Some(((sharpness * CELLS as f32) as usize).next_power_of_two().max(LEAST).min(most))
    }

    /// An amplitude of the expression that cannot show in the integral, however narrow it is.
    fn negligible(&mut self, chart: &Chart<R>) -> Option<R> {
        /// ∫ dx/|x − t| over all the scales that floats have is below this.
        const LOGARITHM: f64 = 1500.0;
        (!self.problem.spec.uses_t && !self.problem.spec.whole).then_some(())?;
        let [low, high] = chart.span;
        let error = self.least_error(chart)? / R::of(8.0 * LOGARITHM);
        let finest = (high - low) * R::epsilon();
        Some((1..self.problem.spec.order).fold(error, |amplitude, _| amplitude * finest))
    }
}
