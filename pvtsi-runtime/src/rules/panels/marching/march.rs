//! Covering a span that has no singular end, panel by panel, with step control.

use super::attempt::Trial;
use super::bounds::Factor;
use super::span::{Span, try_span};
use super::substitution::{Change, integrand_at};
use super::survey::Survey;
use super::{Outcome, Run, Stop, Stopped};
use crate::number::Real;
use crate::program::Point;
use crate::program::error::Error;
use crate::program::tape::Form;
use crate::rules::panels::integrand::{Cell, Position, is_displaced};
use crate::stack::apart;

/// Speed: a panel this many times narrower than its offset gets an anchor of its own, to keep its nodes sharp.
const ADRIFT: f64 = 8.0;
/// Speed: how much wider the next panel is after one that was skipped, accepted at once, or accepted after a refusal.
const GROWTH: [f64; 3] = [4.0, 2.5, 1.3];
/// Speed: how much narrower the next is after each refusal in a row. The last repeats.
const SHRINKING: [f64; 4] = [0.5, 0.4, 0.25, 0.125];
/// Speed: a panel stops this share of the way to the pole, unless it can reach well beyond.
const SHORT_OF_POLE: f64 = 0.67;
/// Speed: where only a Rust function or an unbounded range guides it, a panel spans at least this many floats.
const COARSEST_FLOATS: f64 = 64.0;
/// Speed: a search for zeros that do not change sign waits for this many refusals in a row.
const PATIENCE: usize = 3;
/// Speed: or for this many that are not in a row, since a march can creep towards such a zero for ever.
const CREEPING: u8 = 6;
/// Speed: within this share of a mark, an offset from any other anchor would lose three digits of what vanishes there.
const CLOSE_TO_ANCHOR: f64 = 1e-3;
/// Speed: a panel is widened by up to this factor if that reaches the end, to leave no sliver.
const LAST_STRETCH: f64 = 1.2;
/// Speed: a pole off the axis is avoided like a real one while its height is below this share of the step.
const LOW_POLE: f64 = 0.25;
/// Speed: a pole beyond this share of a step is too near the edge, where the moments are large.
const NEAR_EDGE: f64 = 0.8;
/// Speed: a panel that passes the surveyed part by only its rounding needs no new survey.
const WITH_ROUNDING: f64 = 1.0001;

/// Speed: a panel that no survey has sized takes the nodes for this sharpness, once one has been refused.
const RETRIED_SHARPNESS: f32 = 8.0;
/// Speed: the growth towards a point is measured over two steps of at most this factor.
const GROWTH_STEP: f64 = 90.0;

/// How a march starts.
#[derive(Clone, Copy)]
pub struct Course<'a, 'b, R: Real> {
    pub form: &'a Form<'a>,
    /// The widest panel to try.
    pub width: R,
    pub taper: Option<&'b dyn Change<R>>,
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
    /// How many surveys have blamed a zero, in a row or not.
    blames: u8,
}

/// Integrates from a position that is measured from a mark, to another in either direction.
#[inline(never)]
pub fn march<'a, R: Real>(
    run: &mut Run<'a, R>,
    course: &Course<'a, '_, R>,
    start: &Position<R>,
    goal: &Position<R>,
) -> Outcome<()> {
    let (mut from, mut end) = (start.offset, apart!(|| goal.from(start.point)));
    let direction = if end < from { -R::one() } else { R::one() };
    let mut width = (end - from).abs().min(course.width);
    let mut memory = Memory {
        clear: course.density.map(|density| (R::infinity(), density)),
        refusals: 0,
        blames: 0,
    };
    run.integrand.enter(course.form, start.point, direction, true);
    while (end - from) * direction > R::zero() {
        if width.times(ADRIFT) < from.abs() && may_leave_anchor(run, from, width) {
            allow_for_displacement(run, from);
            if goal.point.value == start.point.value {
                // What lies beyond the goal is seen from this anchor too.
                allow_for_displacement(run, end);
            }
            apart!(|| {
                let (here, anchor) = (
                    Position { point: run.integrand.frame.anchor, offset: from },
                    Point::exact(run.integrand.frame.x(from)),
                );
                (from, end) = (here.from(anchor), goal.from(anchor));
                run.integrand.enter(course.form, anchor, direction, false);
            });
        }
        let to = next_edge(run, from, end, width.min(course.width));
        width = (to - from).abs();
        let growth = match step(run, course, [from, to], (to == end).then_some(goal), &mut memory)?
        {
            Step::Skipped => GROWTH[0],
            Step::Accepted => GROWTH[1 + usize::from(memory.refusals > 0)],
            Step::Refused(is_unbounded) if width <= finest(run, from, is_unbounded) => {
                step_over(run, from, to)?;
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
#[inline(never)]
fn may_leave_anchor<R: Real>(run: &Run<R>, from: R, width: R) -> bool {
    let is_close = run.integrand.frame.has_zero
        && run.integrand.frame.is_mark
        && from.abs() < run.integrand.frame.anchor.value.abs().times(CLOSE_TO_ANCHOR);
    !is_close || width < from.abs() * R::epsilon().sqrt()
}

/// Allows for a border, at this offset, between the frame and one with another anchor. If the frame has moved
/// a feature by a rounding, the two sides overlap by that much, or leave as much out.
#[inline(never)]
pub fn allow_for_displacement<R: Real>(run: &mut Run<R>, offset: R) {
    let frame = run.integrand.frame;
    if !(frame.is_mark && frame.has_zero) || frame.anchor.value.is_zero() {
        return;
    }
    let [re, im] =
        integrand_at(&mut run.integrand, offset, frame.anchor.value.abs() * R::epsilon());
    let sliver = re.value.abs() + im.value.abs();
    if sliver > run.tally.negligible()
        && sliver.is_finite()
        && (frame.anchor.error > R::zero() || is_displaced(run.problem, &frame))
    {
        run.tally.skip(sliver);
    }
}

/// Where a panel of about `width` ends. That is never near the pole, whose finite parts on the two
/// sides of an edge would cancel.
#[inline(never)]
fn next_edge<R: Real>(run: &Run<R>, from: R, end: R, width: R) -> R {
    let remaining = end - from;
    if remaining.abs() <= width.times(LAST_STRETCH) {
        return end;
    }
    // Two even panels are better than a wide one and a sliver.
    let width = if remaining.abs() < width.times(2.0) { remaining.abs().times(0.5) } else { width };
    from + clear_of_pole(run, from, if remaining < R::zero() { -width } else { width })
}

/// A step from an offset, shortened if it would end near the pole.
#[inline(never)]
pub fn clear_of_pole<R: Real>(run: &Run<R>, from: R, step: R) -> R {
    let share = -(run.integrand.frame.gap.value + from) / step;
    let is_low = run.problem.height.is_none_or(|(height, _)| height < step.abs().times(LOW_POLE));
    let is_near = run.problem.order() > 0
        && is_low
        && share > R::of(NEAR_EDGE)
        && share < R::of(1.0 / SHORT_OF_POLE);
    if is_near { step * share.times(SHORT_OF_POLE) } else { step }
}

#[inline(always)]
fn step<'a, R: Real>(
    run: &mut Run<'a, R>,
    course: &Course<'a, '_, R>,
    [from, to]: [R; 2],
    edge: Option<&Position<R>>,
    memory: &mut Memory<R>,
) -> Outcome<Step> {
    let (width, mut hidden) = ((to - from).abs(), R::zero());
    let sharpness = match memory.clear {
        _ if course.form.is_plain => {
            if memory.refusals > 0 {
                RETRIED_SHARPNESS
            } else {
                1.0
            }
        }
        Some((ahead, density)) if width <= ahead.times(WITH_ROUNDING) => {
            (density * width).to_f32().max(RETRIED_SHARPNESS)
        }
        _ => {
            run.check_work(from)?;
            let survey = Survey::of(
                run,
                Cell::Between(from, to),
                Factor::none(),
                memory.refusals >= PATIENCE || memory.blames >= CREEPING,
            )?;
            if survey.mass <= run.tally.negligible() {
                run.tally.skip(survey.mass);
                return Ok(Step::Skipped);
            } else if !survey.is_clear {
                if !survey.range.smallest().is_finite() {
                    return Err(run
                        .tally
                        .fail(Error::Overflow { at: run.integrand.frame.x(from).to_f64() }));
                }
                memory.blames = memory.blames % CREEPING + u8::from(survey.range.culprit.is_some());
                return Ok(Step::Refused(!survey.hidden.is_finite()));
            }
            hidden = survey.hidden;
            memory.clear =
                hidden.is_zero().then(|| (width, R::of(survey.range.sharpness.into()) / width));
            survey.range.sharpness
        }
    };
    match try_span(run, &Span { edge, taper: course.taper, ..Span::new(from, to, sharpness) })? {
        Trial::Resolved => {
            run.tally.skip(hidden);
            Ok(Step::Accepted)
        }
        Trial::Broken
            if run.problem.spec.opaque
                || memory.refusals >= PATIENCE
                || matches!(run.tally.stop, Stop::Failed(Error::Overflow { .. })) =>
        {
            Err(Stopped)
        }
        _ => Ok(Step::Refused(false)),
    }
}

/// The narrowest panel worth trying. An expression can be followed between neighbouring floats.
#[inline(never)]
fn finest<R: Real>(run: &Run<R>, from: R, is_unbounded: bool) -> R {
    let floats = if is_unbounded || run.problem.spec.opaque {
        R::of(COARSEST_FLOATS)
    } else {
        R::epsilon().sqrt()
    };
    let of_offset = from.abs() * R::epsilon().times(COARSEST_FLOATS);
    (run.integrand.frame.x(from).abs() * R::epsilon() * floats)
        .max(of_offset)
        .max(R::tiny() / R::epsilon())
}

/// Steps over a point that no panel can pass, if it is harmless.
///
/// A jump or a logarithm is. How fast the integrand grows towards it tells them from a pole.
#[cold]
#[inline(never)]
fn step_over<R: Real>(run: &mut Run<R>, from: R, to: R) -> Outcome<()> {
    /// Correctness: growth like the distance to minus these powers is that of a pole, and too strong to step
    /// over. Below the second, the integral over the step is within 1/(1 − 0.15) of its width times the values
    /// at its ends, and twice that is allowed.
    const EXPONENTS: [f64; 2] = [0.92, 0.15];
    let (width, at) = (to - from, run.integrand.frame.x(to).to_f64());
    let ratio = (R::one() / R::epsilon()).sqrt().sqrt().sqrt().min(R::of(GROWTH_STEP));
    let anchor = run.integrand.frame.anchor.value;
    let [low, high] = run.stretch.ends.map(|end| end - anchor);
    let mut size = |offset: R| {
        apart!(|| {
            let [re, im] = integrand_at(&mut run.integrand, offset.max(low).min(high), width);
            re.value.abs() + im.value.abs()
        })
    };
    let (here, there) = (size(from), size(to));
    let growth = [-width, width]
        .map(|away| (size(to + away * ratio) / size(to + away * ratio * ratio)).ln() / ratio.ln());
    let exponent = R::zero().max(growth[0]).max(growth[1]);
    let pole = run.integrand.frame.gap.value + from;
    let why = if run.problem.order() > 0 && pole.abs() < width.abs() * ratio {
        Error::KinkAtPole { at: run.problem.t.to_f64() }
    } else if exponent > R::of(EXPONENTS[0]) && exponent.is_finite() {
        Error::UndeclaredPole { at }
    } else if (exponent > R::of(EXPONENTS[1]) && exponent.is_finite())
        || !(here + there).is_finite()
    {
        Error::UndeclaredBreak { at }
    } else {
        run.tally.skip((here + there).times(2.0));
        return Ok(());
    };
    Err(run.tally.fail(why))
}
