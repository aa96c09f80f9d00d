//! Covering a span that has no singular end, panel by panel, with step control.

use super::fit::Trial;
use super::frame::Position;
use super::product::Span;
use super::survey::{Cell, Factor};
use super::taper::Taper;
use super::{Outcome, Run, Stop, Stopped};
use crate::number::Real;
use crate::program::Point;
use crate::program::error::Error;
use crate::program::tape::Form;
use crate::stack::apart;

/// A panel this many times narrower than its offset gets an anchor of its own, to keep its nodes sharp.
const ADRIFT: f64 = 8.0;
/// How much wider the next panel is after one that was skipped, accepted at once, or accepted after a refusal.
const GROWTH: [f64; 3] = [4.0, 2.5, 1.3];
/// How much narrower the next is after each refusal in a row. The last repeats.
const SHRINKING: [f64; 4] = [0.5, 0.4, 0.25, 0.125];
/// A panel stops this share of the way to the pole, unless it can reach well beyond.
const SHORT_OF_POLE: f64 = 0.67;
/// Where only a Rust function or an unbounded range guides it, a panel spans at least this many floats.
const COARSEST_FLOATS: f64 = 64.0;
/// A search for zeros that do not change sign waits for this many refusals in a row.
const PATIENCE: usize = 3;
/// Within this share of a mark, an offset from any other anchor would lose three digits of what vanishes there.
const CLOSE_TO_ANCHOR: f64 = 1e-3;
/// A panel is widened by up to this factor if that reaches the end, to leave no sliver.
const LAST_STRETCH: f64 = 1.2;
/// A pole off the axis is avoided like a real one while its height is below this share of the step.
const LOW_POLE: f64 = 0.25;
/// A pole beyond this share of a step is too near the edge, where the moments are large.
const NEAR_EDGE: f64 = 0.8;
/// A panel that passes the surveyed part by only its rounding needs no new survey.
const WITH_ROUNDING: f64 = 1.0001;

/// How a march starts.
#[derive(Clone, Copy)]
pub struct Course<'a, 'b, R> {
    pub form: &'a Form<'a>,
    /// The widest panel to try.
    pub width: R,
    pub taper: Option<&'b Taper<R>>,
    /// The sharpness for each unit of width, if it is known that nothing on the way can hide.
    pub density: Option<R>,
}

impl<'a, R: Real> Course<'a, '_, R> {
    #[inline(always)]
    pub fn new(form: &'a Form<'a>) -> Self {
        Self { form, width: R::infinity(), taper: None, density: None }
    }
}

/// What became of one step.
enum Step {
    Skipped,
    Accepted,
    /// Says whether some range is unbounded.
    Refused(bool),
}

/// What a march remembers from one step to the next.
struct Memory<R> {
    /// How far ahead a survey has found nothing hidden, and its sharpness for each unit of width.
    clear: Option<(R, R)>,
    refusals: usize,
}

impl<'a, R: Real> Run<'a, R> {
    /// Integrates from a position that is measured from a mark, to another in either direction.
    #[inline(never)]
    pub(super) fn march(
        &mut self,
        course: &Course<'a, '_, R>,
        start: &Position<R>,
        goal: &Position<R>,
    ) -> Outcome<()> {
        let (mut from, mut end) = (start.offset, apart!(|| goal.from(start.point)));
        let direction = if end < from { -R::one() } else { R::one() };
        let mut width = (end - from).abs().min(course.width);
        let mut memory =
            Memory { clear: course.density.map(|density| (R::infinity(), density)), refusals: 0 };
        self.enter(course.form, start.point, direction, true);
        while (end - from) * direction > R::zero() {
            if width.times(ADRIFT) < from.abs() && self.may_leave_anchor(from, width) {
                apart!(|| {
                    let (here, anchor) = (
                        Position { point: self.frame.anchor, offset: from },
                        Point::exact(self.frame.x(from)),
                    );
                    (from, end) = (here.from(anchor), goal.from(anchor));
                    self.enter(course.form, anchor, direction, false);
                });
            }
            let to = self.next_edge(from, end, width.min(course.width));
            width = (to - from).abs();
            let growth =
                match self.step(course, [from, to], (to == end).then_some(goal), &mut memory)? {
                    Step::Skipped => GROWTH[0],
                    Step::Accepted => GROWTH[1 + usize::from(memory.refusals > 0)],
                    Step::Refused(is_unbounded) if width <= self.finest(from, is_unbounded) => {
                        self.step_over(from, to)?;
                        GROWTH[1]
                    }
                    Step::Refused(_) => {
                        width = width.times(SHRINKING[memory.refusals.min(SHRINKING.len() - 1)]);
                        memory.refusals += 1;
                        continue;
                    }
                };
            memory.clear = memory.clear.map(|(ahead, density)| (ahead - width, density));
            (from, width, memory.refusals) = (to, width.times(growth), 0);
        }
        Ok(())
    }

    /// Another anchor would not know that something vanishes at this one, which matters close by.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn may_leave_anchor(&self, from: R, width: R) -> bool {
        let is_close = self.frame.has_zero
            && self.frame.is_mark
            && from.abs() < self.frame.anchor.value.abs().times(CLOSE_TO_ANCHOR);
        !is_close || width < from.abs() * R::epsilon().sqrt()
    }

    /// Where a panel of about `width` ends. That is never near the pole, whose finite parts on the two
    /// sides of an edge would cancel.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn next_edge(&self, from: R, end: R, width: R) -> R {
        let remaining = end - from;
        if remaining.abs() <= width.times(LAST_STRETCH) {
            return end;
        }
        // Two even panels are better than a wide one and a sliver.
        let width =
            if remaining.abs() < width.times(2.0) { remaining.abs().times(0.5) } else { width };
        from + self.clear_of_pole(from, if remaining < R::zero() { -width } else { width })
    }

    /// A step from an offset, shortened if it would end near the pole.
    #[inline(always)]
    pub(super) fn clear_of_pole(&self, from: R, step: R) -> R {
        let share = -(self.frame.gap.value + from) / step;
        let is_low =
            self.problem.height.is_none_or(|(height, _)| height < step.abs().times(LOW_POLE));
        let is_near = self.problem.order() > 0
            && is_low
            && share > R::of(NEAR_EDGE)
            && share < R::of(1.0 / SHORT_OF_POLE);
        if is_near { step * share.times(SHORT_OF_POLE) } else { step }
    }

    #[inline(always)]
    fn step(
        &mut self,
        course: &Course<'a, '_, R>,
        [from, to]: [R; 2],
        edge: Option<&Position<R>>,
        memory: &mut Memory<R>,
    ) -> Outcome<Step> {
        let (width, mut hidden) = ((to - from).abs(), R::zero());
        let sharpness = match memory.clear {
            _ if course.form.is_plain => {
                if memory.refusals > 0 {
                    8.0
                } else {
                    1.0
                }
            }
            Some((ahead, density)) if width <= ahead.times(WITH_ROUNDING) => {
                (density * width).to_f32().max(8.0)
            }
            _ => {
                self.tally.check_work(self.frame.x(from))?;
                let survey = self.survey(
                    Cell::Between(from, to),
                    Factor::none(),
                    memory.refusals >= PATIENCE,
                )?;
                if survey.mass <= self.tally.negligible() {
                    self.tally.skip(survey.mass);
                    return Ok(Step::Skipped);
                } else if !survey.is_clear {
                    if !survey.range.smallest().is_finite() {
                        return Err(self
                            .tally
                            .fail(Error::Overflow { at: self.frame.x(from).to_f64() }));
                    }
                    return Ok(Step::Refused(!survey.hidden.is_finite()));
                }
                hidden = survey.hidden;
                memory.clear =
                    hidden.is_zero().then(|| (width, R::of(survey.range.sharpness.into()) / width));
                survey.range.sharpness
            }
        };
        match self.try_span(&Span {
            edge,
            taper: course.taper,
            ..Span::new(from, to, self.size_for(sharpness))
        })? {
            Trial::Resolved => {
                self.tally.skip(hidden);
                Ok(Step::Accepted)
            }
            Trial::Broken
                if self.problem.spec.opaque
                    || memory.refusals >= PATIENCE
                    || matches!(self.tally.stop, Stop::Failed(Error::Overflow { .. })) =>
            {
                Err(Stopped)
            }
            _ => Ok(Step::Refused(false)),
        }
    }

    /// The narrowest panel worth trying. An expression can be followed between neighbouring floats.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn finest(&self, from: R, is_unbounded: bool) -> R {
        let floats = if is_unbounded || self.problem.spec.opaque {
            R::of(COARSEST_FLOATS)
        } else {
            R::epsilon().sqrt()
        };
        let of_offset = from.abs() * R::epsilon().times(COARSEST_FLOATS);
        (self.frame.x(from).abs() * R::epsilon() * floats)
            .max(of_offset)
            .max(R::tiny() / R::epsilon())
    }

    /// Steps over a point that no panel can pass, if it is harmless.
    ///
    /// A jump or a logarithm is. How fast the integrand grows towards it tells them from a pole.
    #[cold]
    #[inline(never)]
    fn step_over(&mut self, from: R, to: R) -> Outcome<()> {
        /// Growth like the distance to minus these powers is that of a pole, and too strong to step over.
        const EXPONENTS: [f64; 2] = [0.92, 0.15];
        let (width, at) = (to - from, self.frame.x(to).to_f64());
        let ratio = (R::one() / R::epsilon()).sqrt().sqrt().sqrt().min(R::of(90.0));
        let [low, high] = self.ends.map(|end| end - self.frame.anchor.value);
        let mut size = |offset: R| {
            let [re, im] = self.integrand_at(offset.max(low).min(high), width);
            re.value.abs() + im.value.abs()
        };
        let (here, there) = (size(from), size(to));
        let growth = [-width, width].map(|away| {
            (size(to + away * ratio) / size(to + away * ratio * ratio)).ln() / ratio.ln()
        });
        let exponent = R::zero().max(growth[0]).max(growth[1]);
        let pole = self.frame.gap.value + from;
        let why = if self.problem.order() > 0 && pole.abs() < width.abs() * ratio {
            Error::KinkAtPole { at: self.problem.t.to_f64() }
        } else if exponent > R::of(EXPONENTS[0]) && exponent.is_finite() {
            Error::UndeclaredPole { at }
        } else if (exponent > R::of(EXPONENTS[1]) && exponent.is_finite())
            || !(here + there).is_finite()
        {
            Error::UndeclaredBreak { at }
        } else {
            self.tally.skip((here + there).times(2.0));
            return Ok(());
        };
        Err(self.tally.fail(why))
    }
}
