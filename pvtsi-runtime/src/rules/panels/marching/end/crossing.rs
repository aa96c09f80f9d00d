//! A pole on a mark, or so near one that the finite parts on its two sides would cancel.

use super::remainder::is_past_floor;
use super::{End, approach, end_at, undo_cancellation};
use crate::number::Real;
use crate::program::Point;
use crate::range::{Range, fact};
use crate::rules::panels::integrand::Cell;
use crate::rules::panels::marching::attempt::{Request, Trial};
use crate::rules::panels::marching::bounds::Factor;
use crate::rules::panels::marching::span::{Span, try_request, try_span};
use crate::rules::panels::marching::substitution::{Curve, Kernel, Substitution};
use crate::rules::panels::marching::survey::Survey;
use crate::rules::panels::marching::tally::Sum;
use crate::rules::panels::marching::zeros::Stretch;
use crate::rules::panels::marching::{Outcome, Run, Stop, Stopped};
use crate::rules::panels::panel::Weight;
use crate::stack::apart;

/// Speed: a panel across a mark is worth having if the pole is within this share of its radius.
pub const NEAR_MARK: f64 = 0.5;
/// Speed: how often its series may fail to converge.
const ATTEMPTS: usize = 24;
/// Speed: the radius falls by this factor each time.
const NARROWING: f64 = 3.0;
/// Speed: the same for a local form, whose two sides may well differ.
const FOLDS: usize = 5;
/// Speed: zeros that do not change sign are slow to find, and are sought once the radius is this share of the room.
const STUBBORN_RADIUS: f64 = 0.1;
/// Correctness: an exponent has to be this far below the least that is allowed to count as a singularity,
/// which is far more than its rounding. A weaker one keeps the panel's series from converging.
const POWER_MARGIN: f64 = 0.01;

/// What came of trying one panel across a mark.
pub enum Bridge {
    Done,
    /// Something could hide in it.
    Hidden,
    Unresolved,
    /// The numerator is not analytic across the mark.
    Impossible,
}

/// Integrates over at most `room` on each side of a mark, and says how far. `distance` is the pole's,
/// and `saved` is the sum so far.
#[inline(never)]
pub fn cross<R: Real>(
    run: &mut Run<R>,
    mark: &Point<R>,
    [mut room, distance]: [R; 2],
    saved: &Sum<R>,
) -> Outcome<R> {
    loop {
        let end = &mut end_at(run, *mark, R::one());
        let outcome = match span_mark(run, end, room, distance) {
            Ok(None) if distance.is_zero() => approach(run, end).map(|()| room),
            outcome => outcome.map(|radius| radius.unwrap_or(R::zero())),
        };
        // Another mark is left to the stretch that it lies in.
        let (Err(Stopped), Stop::Found(other)) = (&outcome, &run.tally.stop) else {
            return outcome;
        };
        room = apart!(|| other.beyond(*mark).value.abs().min(room).times(0.5));
        run.tally.restore(saved);
    }
}

/// Makes an end two-sided, and tries ever narrower panels across it. Gives the radius of the one that will do.
#[inline(never)]
fn span_mark<'a, R: Real>(
    run: &mut Run<'a, R>,
    end: &mut End<'a, R>,
    room: R,
    distance: R,
) -> Outcome<Option<R>> {
    let (mut radius, mut failures, mark) = (room, 0, end.point.value);
    run.stretch = Stretch { ends: [mark - room, mark + room], crossed: mark, is_wary: true };
    (end.is_two_sided, end.outer.offset) = (true, room);
    let attempts = if end.terms.is_some() { FOLDS } else { ATTEMPTS };
    while failures < attempts
        && distance <= radius.times(NEAR_MARK)
        && !is_past_floor(run, end, radius, false)
    {
        let saved = run.tally.sum;
        let outcome = match (end.terms, &run.problem.linked.extras.locals) {
            (None, _) => bridge(run, end, radius)?,
            (Some(terms), Some(locals)) if distance.is_zero() && !run.problem.spec.opaque => {
                (locals.fold)(run, end, terms, radius)?
            }
            _ => break,
        };
        match outcome {
            Bridge::Done => match undo_cancellation(run, end, &saved) {
                Some(share) => radius = radius * share.times(NARROWING).min(R::one()),
                None => return Ok(Some(radius)),
            },
            Bridge::Hidden => end.is_stubborn = radius < room.times(STUBBORN_RADIUS),
            Bridge::Unresolved => failures += 1,
            Bridge::Impossible => break,
        }
        radius = radius / R::of(NARROWING);
    }
    Ok(None)
}

/// Tries one panel that is centred on the mark.
#[inline(never)]
fn bridge<'a, R: Real>(run: &mut Run<'a, R>, end: &End<'a, R>, radius: R) -> Outcome<Bridge> {
    run.integrand.enter(end.form, end.point, R::one(), true);
    run.check_work(R::zero())?;
    let (mut hidden, mut sharpness) = (R::zero(), 1.0_f32);
    for side in end.sides().filter(|_| !end.form.is_plain) {
        let cell = Cell::Near(side * radius);
        let survey = &Survey::of(run, cell, Factor::none(), end.is_stubborn)?;
        if survey.range.has(fact::KINKED) || is_singular(run, &survey.range, cell) {
            return Ok(Bridge::Impossible);
        } else if !survey.is_clear {
            return Ok(Bridge::Hidden);
        }
        (hidden, sharpness) = (hidden + survey.hidden, sharpness.max(2.0 * survey.range.sharpness));
    }
    try_bridge(run, end, [radius, hidden], sharpness)
}

/// Whether the expression, with this range beside the mark, grows faster there than its pole accounts for.
#[inline(never)]
fn is_singular<R: Real>(run: &mut Run<R>, range: &Range<R>, cell: Cell<R>) -> bool {
    let order = if run.problem.layout.is_numerator { 0 } else { run.problem.spec.order };
    let least = -R::count(order) - R::of(POWER_MARGIN);
    range.power < least && {
        let range = run.integrand.leading_range(cell);
        range.power < least && range.smallest() > R::zero() && !range.has(fact::OPAQUE)
    }
}

/// Samples that panel, in which `hidden` is the most that could hide.
#[inline(never)]
fn try_bridge<'a, R: Real>(
    run: &mut Run<'a, R>,
    end: &End<'a, R>,
    [radius, mut hidden]: [R; 2],
    sharpness: f32,
) -> Outcome<Bridge> {
    let (spec, mass) = (run.problem.spec, run.tally.mass());
    let trial = if run.problem.layout.is_numerator {
        try_span(run, &Span::new(-radius, radius, sharpness))?
    } else {
        apart!(|| {
            // Times the power of its pole, `f` is a numerator with that pole in the middle.
            let curve = Curve::Linear { from: -radius, width: radius + radius };
            let removal = &Substitution::new(&run.integrand, curve, Kernel::Removed(spec.order));
            let request = &mut Request::substituted(run, removal, Weight::Roots([0; 2]), sharpness);
            (request.panel.order, request.panel.gaps) = (spec.order, [R::of(-0.5), R::of(0.5)]);
            try_request(run, request, radius + radius)
        })?
    };
    if trial != Trial::Resolved {
        return Ok(Bridge::Unresolved);
    }
    if !spec.exact_pole {
        // The true root is a few roundings from the float that stands for it.
        let shift = end.point.value.abs() * R::epsilon().times(2.0) + end.point.error;
        hidden = hidden
            + (run.tally.mass() - mass) / (radius + radius)
                * shift
                * R::count(spec.order << (spec.order + 1));
    }
    run.tally.skip(hidden);
    Ok(Bridge::Done)
}
