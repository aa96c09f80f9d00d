//! Cutting the interval at its marks, and choosing how to cover each stretch between two.

use super::attempt::Trial;
use super::bounds::Factor;
use super::end::{End, NEAR_MARK, abandon, approach, cross, end_at};
use super::march::{Course, allow_for_displacement, clear_of_pole, march};
use super::span::{Span, try_span};
use super::survey::Survey;
use super::tables::Leg;
use super::tally::Sum;
use super::zeros::Stretch;
use super::{AllMarks, Outcome, Run, Stop, Stopped};
use crate::number::{Real, Scalar};
use crate::program::Point;
use crate::range::{FOLLOWED, fact, halves};
use crate::rules::marks::Mark;
use crate::rules::panels::integrand::{Cell, Position};
use crate::rules::panels::panel::{Complex, UNIT_REACH};
use crate::stack::apart;

/// Speed: each declared mark is sure of this much work, so that a long table is never refused.
const WORK_PER_MARK: usize = 4096;
/// Speed: the scale of a wide integrand is searched for in this many steps of a factor of eight.
const SCALE_STEPS: usize = 48;
/// Speed: a numerator that falls below this share in one such step has shown its scale already.
const DECAYED: f64 = 1e-2;
/// Speed: the expression is still one power while its ratio over a step stays within these factors of the first.
const SAME_POWER: [f64; 2] = [0.8, 1.25];

/// One end of a stretch.
#[derive(Clone, Copy)]
struct Boundary<R> {
    point: Point<R>,
    /// How far a panel across a pole already reaches from it.
    covered: R,
    /// Whether the integrand may be singular there.
    may_be_singular: bool,
}

impl<R: Real> Boundary<R> {
    #[inline(always)]
    fn at(point: Point<R>) -> Self {
        Self { point, covered: R::zero(), may_be_singular: true }
    }
}

/// Integrates over the whole interval, from left to right.
#[inline(always)]
pub fn cover<R: Real>(run: &mut Run<R>, marks: &AllMarks<R>) -> Outcome<()> {
    let mut left = Boundary::at(marks.limits[0]);
    let mut next = apart!(|| {
        let first = marks.after_point(left.point)?;
        let is_whole_line = !(first.point.value.is_finite() || left.point.value.is_finite());
        Some(if is_whole_line { Mark { point: Point::exact(R::zero()), ..first } } else { first })
    });
    while let Some(mut mark) = next {
        apart!(|| next = marks.after_point(mark.point));
        let mut after = next.map(|next| next.point);
        if let Some(tables) = run.tables
            && apart!(|| {
                let mut leg = Leg { from: left.point, covered: left.covered, to: mark, after };
                if tables.advance(run, &mut leg).map_err(|why| run.tally.fail(why))? {
                    return Ok(true);
                }
                if leg.from.value != left.point.value {
                    left = Boundary::at(leg.from);
                }
                if leg.to.point.value != mark.point.value {
                    next = Some(mark);
                }
                (mark, after) = (leg.to, leg.after);
                Ok(false)
            })?
        {
            left = Boundary::at(mark.point);
            continue;
        }
        run.integrand.budget.grant(WORK_PER_MARK);
        // A mark that is found on the way is reached first, and then this one is tried again.
        let (mut right, mut is_wary) = (Boundary::at(mark.point), false);
        loop {
            let (saved, is_declared) = (run.tally.sum, right.point.value == mark.point.value);
            let beyond = if is_declared { after.as_ref() } else { Some(&mark.point) };
            let is_pole = is_declared && mark.is_pole;
            if reach(run, &left, &mut right, beyond, [is_pole, is_wary], &saved).is_ok() {
                (left, right, is_wary) = (right, Boundary::at(mark.point), false);
                if is_declared {
                    break;
                }
                continue;
            }
            run.tally.restore(&saved);
            match run.tally.stop {
                Stop::Found(ref point) => {
                    is_wary = apart!(|| run.stretch.is_an_end(*point));
                    right = Boundary::at(if is_wary { right.point } else { *point });
                }
                Stop::Exhausted(x) => {
                    let bound = bound_from(run, &left, &marks.limits[1]);
                    abandon(run, x, bound);
                    return Ok(());
                }
                Stop::Failed(_) => return Err(Stopped),
            }
        }
    }
    Ok(())
}

/// A bound on the integral from a boundary to the last limit.
#[cold]
#[inline(never)]
fn bound_from<R: Real>(run: &mut Run<R>, left: &Boundary<R>, last: &Point<R>) -> R {
    let from = left.point.value + left.covered;
    let cell =
        if last.value.is_finite() { Cell::Between(from, last.value) } else { Cell::Far(from) };
    run.integrand.enter(run.problem.layout.main, Point::exact(R::zero()), R::one(), true);
    // A table is known only as far as its next knot.
    let is_valid =
        run.tables.is_none() && from.is_finite() && (last.value.is_finite() || from > R::zero());
    Survey::of(run, cell, Factor::none(), false)
        .ok()
        .filter(|_| is_valid)
        .map_or(R::infinity(), |survey| survey.mass)
}

/// Integrates from `left` to `right`, and across that too if the pole is there.
#[inline(always)]
fn reach<R: Real>(
    run: &mut Run<R>,
    left: &Boundary<R>,
    right: &mut Boundary<R>,
    beyond: Option<&Point<R>>,
    [is_pole, is_wary]: [bool; 2],
    saved: &Sum<R>,
) -> Outcome<()> {
    if let Some(beyond) = beyond {
        if let Some(crossing) = pole_crossing(run, left, &right.point, beyond, is_pole) {
            right.covered = cross(run, &right.point, crossing, saved)?;
        }
        if let Some(locals) = &run.problem.linked.extras.locals
            && run.problem.spec.hadamard
            && right.covered.is_zero()
            && run.problem.order() == 0
            && apart!(|| {
                let end = end_at(run, right.point, R::one());
                (locals.is_strong)(run, &end)
            })
        {
            let room = room_around(run, left, &right.point, beyond);
            right.covered = cross(run, &right.point, [room, R::zero()], saved)?;
        }
    }
    apart!(|| run.stretch = Stretch::between([left.point.value, right.point.value], is_wary));
    match (left.point.value.is_finite(), right.point.value.is_finite()) {
        (true, true) => finite_stretch(run, left, right),
        (true, false) => infinite_stretch(run, left, &right.point),
        (false, _) => infinite_stretch(run, right, &left.point),
    }
}

/// The room around a mark and the pole's distance from it, if that is near enough to cross them together.
#[inline(never)]
fn pole_crossing<R: Real>(
    run: &mut Run<R>,
    left: &Boundary<R>,
    mark: &Point<R>,
    beyond: &Point<R>,
    is_pole: bool,
) -> Option<[R; 2]> {
    (is_pole || run.problem.order() > 0).then_some(())?;
    let height = run.problem.height();
    let along = if is_pole { R::zero() } else { mark.beyond(Point::exact(run.problem.t)).value };
    let distance = Complex(along, height).size();
    // For m = 1 the two sides cancel only a logarithm.
    (distance.is_zero() || run.problem.order() > 1).then_some(())?;
    let room = room_around(run, left, mark, beyond);
    (distance <= room.times(NEAR_MARK)).then_some([room, distance])
}

/// How far a panel across a mark may reach: halfway to its neighbours.
#[inline(never)]
fn room_around<R: Real>(
    run: &mut Run<R>,
    left: &Boundary<R>,
    mark: &Point<R>,
    beyond: &Point<R>,
) -> R {
    let distance = |other: Point<R>| R::infinity().min(mark.beyond(other).value.abs());
    let room = distance(left.point)
        .min(distance(*beyond))
        .times(0.5)
        .min(distance(left.point) - left.covered);
    if room.is_finite() {
        room
    } else {
        scale(run, *mark, R::one()).min(scale(run, *mark, -R::one())).times(0.5)
    }
}

/// How far to go from a mark towards infinity before the tail begins.
///
/// A finite part loses digits if its panel is much narrower than the integrand's features. So
/// for m above one, this is where the expression stops being a plain power, if it does.
#[inline(never)]
fn scale<R: Real>(run: &mut Run<R>, mark: Point<R>, side: R) -> R {
    let mut unit = R::of(UNIT_REACH);
    if let Some(waves) = &run.problem.linked.extras.waves {
        unit = (waves.reach)(run, side, unit);
    }
    let least = (mark.value.abs().times(4.0) - mark.value * side).max(unit);
    if run.problem.spec.order < 2 { least } else { feature_scale(run, mark, side * least).abs() }
}

#[inline(never)]
fn feature_scale<R: Real>(run: &mut Run<R>, mark: Point<R>, least: R) -> R {
    run.integrand.enter(run.problem.layout.main, mark, R::one(), true);
    let size = |run: &Run<R>, offset: R| {
        run.integrand
            .value_at(Scalar::given(offset))
            .iter()
            .fold(R::zero(), |sum, part| sum + part.value.abs())
    };
    let (mut offset, mut last) = (least, size(run, least));
    let first_ratio = last / size(run, least.times(0.125));
    let persists = first_ratio > R::of(DECAYED);
    if run.problem.layout.is_numerator && !persists {
        return least;
    }
    for _ in 0..SCALE_STEPS {
        let next = size(run, offset.times(8.0));
        let change = next / last / first_ratio;
        let range = run.integrand.range(Cell::Near(offset.times(8.0)));
        if !(change > R::of(SAME_POWER[0]) && change < R::of(SAME_POWER[1]))
            || range.hides()
            || range.sharpness > FOLLOWED / 4.0
        {
            return if next.is_finite() { offset } else { least };
        }
        (offset, last) = (offset.times(8.0), next);
    }
    least
}

#[inline(never)]
fn infinite_stretch<R: Real>(
    run: &mut Run<R>,
    start: &Boundary<R>,
    infinity: &Point<R>,
) -> Outcome<()> {
    let side = if infinity.value < R::zero() { -R::one() } else { R::one() };
    let border = apart!(|| {
        let mut length = scale(run, start.point, side).max(start.covered.times(2.0));
        run.integrand.enter(run.problem.layout.main, start.point, side, true);
        if clear_of_pole(run, R::zero(), side * length).abs() < length {
            length = run.integrand.frame.gap.value.abs().times(1.5);
        }
        Boundary {
            may_be_singular: false,
            ..Boundary::at(Point::exact(start.point.value + side * length))
        }
    });
    let is_wary = run.stretch.is_wary;
    finite_stretch(run, start, &border)?;
    run.stretch.is_wary = is_wary;
    let end = &mut end_at(run, *infinity, side);
    end.outer = Position { point: end.point, offset: border.point.value };
    approach(run, end)
}

/// The end at a boundary, if something vanishes there or is known to be singular.
#[inline(never)]
fn singular_end<'a, R: Real>(
    run: &mut Run<'a, R>,
    boundary: &Boundary<R>,
    side: R,
) -> Option<End<'a, R>> {
    if !boundary.may_be_singular || !boundary.covered.is_zero() {
        return None;
    }
    let end = end_at(run, boundary.point, side);
    let mut is_singular = run.stretch.is_wary || end.terms.is_some();
    if end.form.is_anchored {
        run.integrand.enter(end.form, end.point, side, true);
        is_singular |= run.integrand.frame.has_zero;
    }
    is_singular |= run.problem.order() > 0 && boundary.point.coincides(Point::exact(run.problem.t));
    is_singular.then_some(end)
}

/// Integrates between two finite boundaries, in either order.
#[inline(never)]
fn finite_stretch<R: Real>(run: &mut Run<R>, a: &Boundary<R>, b: &Boundary<R>) -> Outcome<()> {
    let length = apart!(|| b.point.beyond(a.point).value);
    let side = if length < R::zero() { -R::one() } else { R::one() };
    let [from, to] = [
        Position { point: a.point, offset: side * a.covered },
        Position { point: b.point, offset: -side * b.covered },
    ];
    let mass = run.tally.mass();
    let mut second = singular_end(run, b, -side);
    let mut first = singular_end(run, a, side);
    if run.problem.spec.opaque && !run.stretch.is_wary {
        // A Rust function may be singular at any mark, so it gets one chance to show that it is not.
        if first.is_none() && second.is_none() && try_regular(run, &from, &to)? {
            allow_for_marks(run, a, b, mass);
            return Ok(());
        }
        run.stretch.is_wary = true;
        apart!(|| (first, second) = (singular_end(run, a, side), singular_end(run, b, -side)));
    }
    match [&mut first, &mut second] {
        [None, None] => march(run, &Course::new(run.problem.layout.main), &from, &to)?,
        [Some(end), None] => approach(run, end.reaching(&to))?,
        [None, Some(end)] => approach(run, end.reaching(&from))?,
        [Some(first), Some(second)] if try_both_ends(run, [first, second], length)? => {}
        [Some(first), Some(second)] => {
            run.integrand.enter(first.form, first.point, side, true);
            let offset = apart!(|| clear_of_pole(run, R::zero(), length.times(0.5)));
            first.outer = Position { point: a.point, offset };
            second.outer = first.outer;
            for end in [first, second] {
                let middle = end.outer.from(end.point);
                approach(run, end)?;
                run.integrand.enter(end.form, end.point, end.side, true);
                allow_for_displacement(run, middle);
            }
        }
    }
    allow_for_marks(run, a, b, mass);
    Ok(())
}

/// Allows for the rounding of marks that were computed, given ∫|f| before their stretch.
#[inline(never)]
fn allow_for_marks<R: Real>(run: &mut Run<R>, a: &Boundary<R>, b: &Boundary<R>, mass: R) {
    let slip = a.point.error + b.point.error;
    if slip > R::zero() {
        run.tally.skip(
            (run.tally.mass() - mass) * (slip + slip) / (b.point.value - a.point.value).abs(),
        );
        allow_for_limit(run, a);
        allow_for_limit(run, b);
    }
}

/// Allows for the rounding of a limit beside which the expression may be far above its mean. Panels do
/// that only for the pole that they divide by.
#[inline(never)]
fn allow_for_limit<R: Real>(run: &mut Run<R>, &Boundary { point, .. }: &Boundary<R>) {
    let problem = run.problem;
    let is_limit = problem.limits.iter().any(|limit| limit.value == point.value);
    if !(is_limit && point.error > R::zero() && problem.order() == 0) {
        return;
    }
    run.integrand.enter(problem.layout.main, point, R::one(), true);
    let [re, im] = run.integrand.value_at(Scalar::given(R::zero()));
    let sliver = (re.value.abs() + im.value.abs()) * point.error;
    // A singular end has its place from the expression itself.
    if sliver.is_finite() && !run.integrand.frame.has_zero {
        run.tally.skip(sliver);
    }
}

/// Tries one panel between two positions.
#[inline(never)]
fn try_regular<R: Real>(run: &mut Run<R>, from: &Position<R>, to: &Position<R>) -> Outcome<bool> {
    let (form, edge, to) = (run.problem.layout.main, Some(to), to.from(from.point));
    run.integrand.enter(form, from.point, R::one(), true);
    let (mut hidden, mut sharpness) = (R::zero(), 1.0);
    if !form.is_plain {
        let survey = Survey::of(run, Cell::Between(from.offset, to), Factor::none(), false)?;
        if !survey.is_clear {
            return Ok(false);
        }
        (hidden, sharpness) = (survey.hidden, survey.range.sharpness);
    }
    add_if_resolved(run, &Span { edge, ..Span::new(from.offset, to, sharpness) }, hidden)
}

#[inline(always)]
fn add_if_resolved<R: Real>(run: &mut Run<R>, span: &Span<R>, hidden: R) -> Outcome<bool> {
    let is_resolved = try_span(run, span)? == Trial::Resolved;
    if is_resolved {
        run.tally.skip(hidden);
    }
    Ok(is_resolved)
}

/// Tries one panel between two marks, each of which is regular or like a square root.
#[inline(never)]
fn try_both_ends<'a, R: Real>(
    run: &mut Run<'a, R>,
    ends: [&End<'a, R>; 2],
    length: R,
) -> Outcome<bool> {
    if run.problem.spec.opaque {
        return Ok(false);
    }
    let (mut powers, mut hidden, mut sharpness) = ([0; 2], R::zero(), 1.0_f32);
    for (end, power) in ends.into_iter().zip(&mut powers) {
        run.integrand.enter(end.form, end.point, end.side, true);
        if end.terms.is_some() || run.integrand.order_at_anchor() > 0 {
            return Ok(false);
        }
        let survey =
            Survey::of(run, Cell::Near(end.side * length.abs().times(0.5)), Factor::none(), false)?;
        let is_pure = survey.is_clear
            && !survey.range.has(fact::HALVES | fact::MIXED)
            && survey.range.logs == 0.0;
        let Some(halves @ -1..) = halves(survey.range.power).filter(|_| is_pure) else {
            return Ok(false);
        };
        (*power, hidden, sharpness) =
            (halves % 2, hidden + survey.hidden, sharpness.max(2.0 * survey.range.sharpness));
    }
    if sharpness > FOLLOWED {
        return Ok(false);
    }
    // The moments want a lone root at the start.
    let first = usize::from(powers[0] == 0 && powers[1] != 0);
    let (near, far) = (ends[first], ends[1 - first]);
    run.integrand.enter(near.form, near.point, near.side, true);
    let span = Span::new(R::zero(), near.side * length.abs(), sharpness);
    add_if_resolved(
        run,
        &Span {
            halves: [powers[first], powers[1 - first]],
            edge: Some(&far.outer),
            is_measured_from_edge: true,
            ..span
        },
        hidden,
    )
}
