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
use crate::number::{Number, Real};
use crate::program::Spec;
use crate::program::tape::{self, Form, Literal, Machine, Slot};
use crate::range::{Range, fact};
use crate::rules::panels::with_scratch;

/// Correctness: a piece is surveyed in this many cells, each with as many nodes. So some node sees
/// whatever a range has followed.
const CELLS: usize = 8;
/// Correctness: the lowest degree. Fewer coefficients cannot show convergence.
const LEAST: usize = 16;
/// Speed: the most ranges for one search along x.
const SEARCH: u32 = 96;
/// Correctness: a function of x − t that is no sharper than this over an octave has no scale of its
/// own. Powers and logarithms are below it.
const SCALE_FREE: f32 = 4.0;
/// Speed: one range costs as much as this many evaluations of an integral.
const COST: f32 = 24.0;
/// Speed: a piece is first surveyed as one cell, which may be this sharp.
const WHOLE_PIECE: f32 = 20.0;
/// Speed: the start of a negligible tail is sought in this many steps of a factor of four, and then refined twice.
const TAIL_STEPS: usize = 10;
/// Correctness: what is left unwatched is this share of the error of an integral, for each tail.
const UNWATCHED: f64 = 1.0 / 64.0;

/// What a kernel gives its forms.
#[derive(Clone, Copy)]
pub struct Constants<'a, R> {
    pub capture: &'a dyn Fn(u16) -> R,
    pub call: &'a dyn Fn(u16, R) -> R,
}

pub struct Inputs<'a, N: Number> {
    constants: Constants<'a, N::Real>,
    form: &'a Form<'a>,
    known: &'a [N::Real],
    pub x: N,
    pub t: N,
    convert: fn(N::Real) -> N,
}

impl<N: Number> Machine<N> for Inputs<'_, N> {
    #[inline(always)]
    fn input(&self, slot: Slot) -> N {
        (self.convert)(match slot {
            Slot::Known(index) => self.known[usize::from(index)],
            Slot::Capture(index) => (self.constants.capture)(index),
            Slot::Literal(index) => {
                let Literal(value, ..) = self.form.literals[usize::from(index)];
                Real::of(value)
            }
            Slot::Pi => Real::half_turn(),
            Slot::T => return self.t,
            _ => return self.x,
        })
    }
    fn call(&self, index: u16, x: N::Real) -> N::Real {
        (self.constants.call)(index, x)
    }
}

#[inline(never)]
pub fn run<N: Number>(inputs: &mut Inputs<N>, steps: &[(u16, tape::Step)], temps: &mut [N]) {
    tape::run(inputs, steps, temps);
}

impl<R: Real> Constants<'_, R> {
    /// Calls `work` with the inputs of a form at single points.
    fn at_points(self, form: &Form, work: &mut dyn FnMut(Inputs<R>)) {
        let (x, t) = (R::nan(), R::nan());
        let inputs = || Inputs { constants: self, form, known: &[], x, t, convert: |value| value };
        with_scratch(form.prologue.temps.into(), x, &mut |known| {
            run(&mut inputs(), form.prologue.steps, known);
            work(Inputs { known, ..inputs() });
        });
    }

    /// Calls `work` with its inputs on ranges, and room for its body.
    pub fn on_ranges(self, form: &Form, work: &mut OnRanges<R>) {
        let (zero, convert) =
            (Range::between(R::zero(), R::zero()), |value| Range::constant(value, R::zero()));
        self.at_points(form, &mut |Inputs { known, .. }| {
            with_scratch(form.body.temps.into(), zero, &mut |temps| {
                work(Inputs { constants: self, form, known, x: zero, t: zero, convert }, temps);
            });
        });
    }
}

type OnRanges<'a, R> = dyn for<'b> FnMut(Inputs<'b, Range<R>>, &'b mut [Range<R>]) + 'a;

/// One form with its constants worked out, and what has been seen of it.
struct Survey<'a, R: Real> {
    inputs: Inputs<'a, Range<R>>,
    temps: &'a mut [Range<R>],
    /// The order of the pole.
    order: usize,
    /// An amplitude that does not matter.
    negligible: R,
    ranges: u32,
}

impl<R: Real> Survey<'_, R> {
    #[inline(always)]
    fn enclose(&mut self, x: Range<R>, t: [R; 2]) {
        (self.inputs.x, self.inputs.t) = (x, Range::variable(t[0], t[1]));
        self.ranges += 1;
        let steps = self.inputs.form.body.steps;
        run(&mut self.inputs, steps, self.temps);
    }

    /// Whether the integral of the form from `start` outwards is negligible.
    #[inline(never)]
    fn is_negligible_beyond(&mut self, start: R, t: [R; 2]) -> bool {
        self.enclose(Range::monomial(start, -1.0), t);
        self.inputs.form.parts.iter().all(|&slot| {
            let range = tape::read(&self.inputs, self.temps, slot);
            // Falling like 1/x² or faster, its integral is at most this.
            range.power >= R::of(2.0) + R::of(range.logs.max(0.0).into())
                && !range.has(fact::OPAQUE | fact::UNREAL)
                && range.largest() * start.abs() <= self.negligible
        })
    }

    /// About the nearest point beyond which the form is negligible, on the side of `far` and farther out than `near`.
    fn tail_start(&mut self, [near, far]: [R; 2], t: [R; 2]) -> Option<R> {
        let side = if far < R::zero() { -R::one() } else { R::one() };
        let least = if near.is_finite() { (near * side).max(R::zero()) } else { R::zero() };
        let mut start = least.times(2.0).max(R::one());
        let is_beyond = self.is_negligible_beyond(side * start, t);
        let step = R::of(if is_beyond { 0.25 } else { 4.0 });
        let mut is_inside =
            |start: R| start <= least || !self.is_negligible_beyond(side * start, t);
        (0..TAIL_STEPS).find(|_| {
            start = start * step;
            is_inside(start) == is_beyond
        })?;
        start = if is_beyond { start / step } else { start };
        for factor in [0.5, core::f64::consts::FRAC_1_SQRT_2] {
            start = if is_inside(start.times(factor)) { start } else { start.times(factor) };
        }
        Some(side * start)
    }

    /// The greatest sharpness of any part that matters. It is infinite if something may hide.
    #[inline(never)]
    fn sharpness(&mut self, x: Range<R>, t: [R; 2]) -> f32 {
        self.enclose(x, t);
        let form = self.inputs.form;
        let faint = R::roundoff().powi(self.order.max(1) as u32);
        let of_part = |&slot: &Slot| {
            let range = tape::read(&self.inputs, self.temps, slot);
            let negligible = if range.has(fact::OPAQUE) { R::zero() } else { self.negligible };
            let is_clear = if x.power.is_zero() {
                range.hidden <= negligible.max(range.smallest() * faint)
            } else {
                !range.has(fact::ROUGH)
            };
            match range.has(fact::UNREAL) || !is_clear {
                true => f32::INFINITY,
                false if x.power.is_zero() && range.largest() <= negligible => 1.0,
                false => range.sharpness,
            }
        };
        form.parts.iter().map(of_part).fold(1.0, f32::max)
    }

    /// The sharpness over a finite span of x, which may be cut into cells as short as `shortest`.
    fn search(
        &mut self,
        [a, b]: [R; 2],
        t: [R; 2],
        limit: f32,
        shortest: R,
        depth: u32,
    ) -> Option<f32> {
        let sharpness = self.sharpness(Range::variable(a, b), t);
        let mut sharpness = sharpness * (shortest / (b - a)).to_f32().max(1.0);
        if sharpness == f32::INFINITY && shortest.is_zero() && a.is_zero() != b.is_zero() {
            // The origin may be a singular end, which is seen as infinity is.
            sharpness = self.sharpness(Range::monomial(a + b, 1.0), t);
        }
        if sharpness <= limit {
            return Some(sharpness);
        }
        (b - a > shortest && depth < 12 && self.ranges < SEARCH).then_some(())?;
        let middle = a.times(0.5) + b.times(0.5);
        let left = self.search([a, middle], t, limit, shortest, depth + 1)?;
        Some(left.max(self.search([middle, b], t, limit, shortest, depth + 1)?))
    }

    /// The sharpness in t, at every x between the limits.
    fn across(&mut self, mut limits: [R; 2], t: [R; 2], limit: f32) -> Option<f32> {
        let sizes = limits.into_iter().chain(t).filter(|x| x.is_finite()).map(R::abs);
        let reach = sizes.fold(R::zero(), R::max).times(2.0);
        let mut most = 1.0_f32;
        for (end, sign) in limits.iter_mut().zip([-1.0, 1.0]).filter(|(end, _)| !end.is_finite()) {
            let starts = (0..6).map(|step| reach.times(sign * f64::from(1 << (2 * step))));
            let mut tails =
                starts.map(|start| (start, self.sharpness(Range::monomial(start, -1.0), t)));
            let (start, sharpness) = tails.find(|&(_, sharpness)| sharpness <= limit)?;
            (*end, most) = (start, most.max(sharpness));
        }
        Some(most.max(self.search(limits, t, limit, R::zero(), 0)?))
    }

    /// The sharpness in a cell of this `width`, at every offset from `near` to `far` on one side of zero.
    fn outwards(&mut self, [mut near, far]: [R; 2], width: R, limit: f32) -> Option<f32> {
        let (mut most, unused) = (1.0_f32, [R::zero(); 2]);
        while near.abs() < far.abs() {
            (self.ranges < SEARCH).then_some(())?;
            let is_distant = !far.is_finite() && near.abs() > width;
            if is_distant && self.sharpness(Range::monomial(near, -1.0), unused) <= SCALE_FREE {
                break;
            }
            let next = if near.abs().times(2.0) < far.abs() { near.times(2.0) } else { far };
            if self.sharpness(Range::variable(near, next), unused) > SCALE_FREE {
                most = most.max(self.search(
                    [near.min(next), near.max(next)],
                    unused,
                    limit,
                    width,
                    0,
                )?);
            }
            near = next;
        }
        Some(most)
    }
}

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
