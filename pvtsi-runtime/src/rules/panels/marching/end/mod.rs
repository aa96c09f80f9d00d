//! Approaching a mark or infinity: each time the closing panel fails, a ring is peeled off and it is tried again.
//!
//! The *reach* is how far the closing panel extends from the mark, or where it starts if the end is at
//! infinity. A *ring* is what lies between two reaches, on one side of the mark or on both.
//!
//! | file | job |
//! | --- | --- |
//! | `endpoint` | describes an end |
//! | `closing`, `dropped` | the panel that reaches it, and whether the integral exists at a pole |
//! | `remainder` | graded panels and a power law, where no weight fits |
//! | `crossing`, `folded` | a pole on a mark or very near one, with both sides in one panel |
//! | `waves`, `taper` | an oscillating tail, and what fades it out |
//! | `amplitude` | whether a wave may fade whose amplitude calls a Rust function |

mod amplitude;
mod closing;
mod crossing;
mod dropped;
mod endpoint;
mod folded;
mod remainder;
mod taper;
mod waves;

pub use crossing::{NEAR_MARK, cross};
pub use endpoint::End;
use endpoint::Envelope;
pub use waves::Waves;

use super::march::{Course, clear_of_pole, march};
use super::tally::Sum;
use super::{Outcome, Run, Stop, Stopped};
use crate::number::Real;
use crate::program::error::Error;
use crate::program::{Place, Point};
use crate::rules::acceptance::Cancellation;
use crate::rules::panels::integrand::Position;
use crate::rules::panels::panel::BEYOND_POLE;
use crate::stack::apart;
use closing::{Closing, Unseen, close, is_flat};
use remainder::{Descent, descend, explain_overflow, extrapolate, is_past_floor, refuse};

/// Speed: a ring's outer radius over its inner one. One large panel resolves a power across this much.
const RING: f64 = 6.0;
/// Speed: the same while the remainder of a local series matters. Going further in would cost digits.
const SERIES_RING: f64 = 2.0;
/// Speed: how often the closing series may fail to converge before the end counts as irregular.
const ATTEMPTS: usize = 8;
/// Speed: the same for a Rust function, whose last attempt allows for a square root.
const OPAQUE_ATTEMPTS: usize = 3;
/// Speed: a search for zeros that do not change sign waits for this many rings.
const PATIENCE: usize = 3;
/// Speed: after this many that left the cell unclear, the next waits until the rings have doubled.
const SEARCHES: u8 = 2;
/// Speed: a tail that falls faster than this power is left to fall, even if it oscillates.
const FAST_DECAY: f64 = 12.0;
/// Speed: what is left of the interval may have this much work after a tail has used all of it up.
const LAST_WORK: usize = 200_000;
/// Speed: the ratio of a ring towards infinity, when nothing says how fast the tail falls.
const TAIL_RING: f64 = 4.0;
/// Speed: the same after a series at infinity has failed to converge, which a shorter step often cures.
const UNRESOLVED_TAIL_RING: f64 = 3.0;
/// Speed: the least ratio of a ring, so that each attempt at an exponential tail gains some ground.
const THINNEST_RING: f64 = 1.25;
/// Speed: a closing panel reaches this many times as far as a pole that is behind it, and as one ahead.
const POLE_REACH: [f64; 2] = [4.0, 0.5];
/// Correctness: a pole of order m + 1 diverges with the exponent −m, and the next weaker kind that ranges
/// tell apart with −m + ½. A measured one may miss by this much. Either is refused.
const ORDER_MARGIN: f64 = 0.1;

/// Speed: terms that cancel because they grow exponentially fall by at least this factor with each narrower
/// panel. Any others cancel as much at every scale.
const EXPONENTIAL_FALL: f64 = 8.0;

type Test<R> = for<'a> fn(&mut Run<'a, R>, &End<'a, R>) -> bool;

/// What the rule calls for an integrand with local forms.
pub struct Locals<R: Real> {
    fold: folded::Fold<R>,
    pub is_strong: Test<R>,
    is_flat: Test<R>,
}

impl<R: Real> Locals<R> {
    pub const ALL: Self = Self { fold: folded::fold, is_strong: folded::is_strong, is_flat };
}

/// The end at a point, or at infinity if the point is, with what the compiler knows of it.
#[inline(never)]
pub fn end_at<'a, R: Real>(run: &Run<'a, R>, point: Point<R>, side: R) -> End<'a, R> {
    let (problem, is_infinite) = (run.problem, !point.value.is_finite());
    let mut end = End {
        point: if is_infinite { Point::exact(R::zero()) } else { point },
        is_infinite,
        side,
        is_two_sided: false,
        is_declared: false,
        form: problem.layout.main,
        terms: None,
        series: const { &(&[] as &[_]) },
        outer: Position { point, offset: R::zero() },
        is_stubborn: false,
        may_have_root: false,
        cancelled_mass: R::infinity(),
        envelope: Envelope::unknown(),
    };
    for local in problem.layout.locals {
        let is_here = match local.place {
            Place::Point(index) => {
                !is_infinite && problem.source.point(problem.t, index).coincides(point)
            }
            place => is_infinite && (place == Place::Left) == (side < R::zero()),
        };
        if is_here {
            end.is_declared |= local.is_declared;
            end.terms = end.terms.or(Some(local.terms).filter(|terms| !terms.is_empty()));
            if end.series.is_empty() {
                end.series = &local.series;
            }
        }
    }
    end
}

/// Integrates from an end out to its `outer` position, and to its mirror image if the end is two-sided.
#[inline(never)]
pub fn approach<'a, R: Real>(run: &mut Run<'a, R>, end: &mut End<'a, R>) -> Outcome<()> {
    let is_opaque = run.problem.spec.opaque;
    let (mut reach, mut failures) = (apart!(|| end.outer.from(end.point).abs()), 0);
    let (mut descent, mut fruitless_searches) = (Descent::new(reach), 0_u8);
    if run.problem.linked.extras.locals.as_ref().is_some_and(|locals| (locals.is_flat)(run, end)) {
        end.terms = None;
    }
    for ring in 0_usize.. {
        if end.is_declared
            && !apart!(|| (run.tally.mass() + run.tally.error()).is_finite())
            && ring > 0
        {
            return Err(refuse(run, end, R::zero()));
        } else if reach.is_nan() {
            return Err(run.tally.fail(Error::Overflow { at: end.point.value.to_f64() }));
        }
        end.is_stubborn = ring >= PATIENCE && fruitless_searches < SEARCHES
            || ring.is_power_of_two() && ring > PATIENCE;
        end.may_have_root = is_opaque && failures + 1 == OPAQUE_ATTEMPTS;
        // Zeros from a Rust function prove nothing until it has shown itself somewhere.
        let is_blind = is_opaque && end.is_infinite && run.tally.mass().is_zero();
        let may_sample = failures < if is_opaque { OPAQUE_ATTEMPTS } else { ATTEMPTS } && !is_blind;
        let saved = run.tally.sum;
        let closing = close(run, end, reach, may_sample)?;
        if end.is_stubborn {
            let is_fruitless = matches!(closing, Closing::Hidden(_));
            fruitless_searches =
                if is_fruitless { fruitless_searches.saturating_add(1) } else { 0 };
        }
        let (inner, bound) = match closing {
            Closing::Done => match undo_cancellation(run, end, &saved) {
                Some(share) => (end.nearer(reach, R::one() / share), R::infinity()),
                None => break,
            },
            Closing::Pole(distance) => (short_of_pole(run, end, reach, distance), R::infinity()),
            Closing::Large => {
                let inner = end.nearer(reach, R::of(SERIES_RING));
                if is_past_floor(run, end, inner, false) {
                    return extrapolate(run, end, reach, &descent);
                }
                (inner, R::infinity())
            }
            Closing::Irregular(_) if may_sample && end.may_take_series() => {
                end.terms = Some(*end.series);
                continue;
            }
            Closing::DivergentTerm => {
                end.terms = None;
                continue;
            }
            Closing::Unresolved => {
                failures += 1;
                let ratio = if end.is_infinite { UNRESOLVED_TAIL_RING } else { RING };
                (end.nearer(reach, R::of(ratio)), R::infinity())
            }
            Closing::Hidden(survey) => {
                if skip_within_envelope(run, end, reach, &survey) {
                    break;
                }
                if end.is_infinite
                    && survey.power < R::of(FAST_DECAY)
                    && let Some(waves) = &run.problem.linked.extras.waves
                    && (waves.sum)(run, end, reach)?
                {
                    break;
                }
                descent.converges |= survey.decay > R::zero() && survey.mass.is_finite();
                let inner = end.nearer(reach, ring_for(run, end, &survey));
                if is_past_floor(run, end, inner, !survey.hidden.is_finite()) {
                    return extrapolate(run, end, reach, &descent);
                }
                (inner, survey.mass)
            }
            Closing::Irregular(is_bounded) => {
                descent.converges |= is_bounded;
                match descend(run, end, reach, is_bounded, &mut descent) {
                    Err(Stopped) => return Err(explain_overflow(run, end, reach, &descent)),
                    Ok(None) => break,
                    Ok(Some((inner, true))) => {
                        (reach, end.outer) =
                            (inner, Position { point: end.point, offset: end.side * inner });
                        continue;
                    }
                    Ok(Some((inner, false))) => (inner, R::infinity()),
                }
            }
        };
        let inner = clear_ring(run, end, inner);
        if peel(run, end, inner).is_err() {
            match run.tally.stop {
                Stop::Exhausted(x) => abandon(run, x, bound),
                Stop::Failed(Error::NotReal { .. } | Error::Overflow { .. })
                    if descent.has_faded() => {}
                // No panel is narrow enough for so small an x.
                Stop::Failed(Error::UndeclaredPole { .. } | Error::UndeclaredBreak { .. })
                    if end.distance(inner) * R::epsilon().powi(2) < R::tiny() =>
                {
                    abandon(run, end.point.value + end.side * reach, bound)
                }
                _ => return Err(explain_overflow(run, end, reach, &descent)),
            }
            break;
        }
        (reach, end.outer) = (inner, Position { point: end.point, offset: end.side * inner });
    }
    Ok(())
}

/// Leaves out all that is within `reach`, if the bound of some wider cell shows it to be negligible.
#[inline(never)]
fn skip_within_envelope<R: Real>(
    run: &mut Run<R>,
    end: &mut End<R>,
    reach: R,
    survey: &Unseen<R>,
) -> bool {
    let distance = end.distance(reach);
    let inherited = end.envelope.within(distance);
    if inherited <= run.tally.negligible() {
        run.tally.skip(inherited);
        return true;
    }
    if survey.decay > R::zero() && survey.mass < inherited {
        end.envelope = Envelope { mass: survey.mass, distance, decay: survey.decay };
    }
    false
}

/// Takes back the terms of a local form that were added since `saved`, if they have cancelled and a narrower
/// panel is likely to help. Gives the share of the width to try then.
#[inline(never)]
fn undo_cancellation<R: Real>(run: &mut Run<R>, end: &mut End<R>, saved: &Sum<R>) -> Option<R> {
    end.terms.filter(|terms| terms.len() > 1)?;
    let Cancellation { share, mass } = run.tally.settle_terms(saved)?;
    (mass.times(EXPONENTIAL_FALL) < end.cancelled_mass).then_some(())?;
    end.cancelled_mass = mass;
    run.tally.restore(saved);
    Some(share)
}

/// The next reach, with the pole in the way at this distance from the end's point.
#[inline(never)]
fn short_of_pole<'a, R: Real>(run: &Run<'a, R>, end: &End<'a, R>, reach: R, distance: R) -> R {
    if end.is_infinite {
        return (distance * R::of(1.1 * BEYOND_POLE)).max(reach.times(THINNEST_RING));
    }
    let is_ahead = end.is_two_sided || run.integrand.frame.gap.value * end.side < R::zero();
    distance.times(POLE_REACH[usize::from(is_ahead)]).min(reach.times(0.5))
}

/// How much nearer to go. An exponential tail says by its order how soon it will be negligible.
#[inline(never)]
fn ring_for<'a, R: Real>(run: &Run<'a, R>, end: &End<'a, R>, survey: &Unseen<R>) -> R {
    let order = R::of(survey.hidden_power.into());
    if !(end.is_infinite && order >= R::one() && survey.hidden.is_finite()) {
        return R::of(if end.is_infinite { TAIL_RING } else { RING });
    }
    let folds = (survey.hidden / run.tally.negligible()).ln() + R::of(2.0);
    (R::one() + folds / order).max(R::of(THINNEST_RING)).min(R::of(RING))
}

/// The inner radius of a ring, moved towards the end if it is near the pole.
#[inline(never)]
fn clear_ring<'a, R: Real>(run: &mut Run<'a, R>, end: &End<'a, R>, inner: R) -> R {
    run.integrand.enter(end.form, end.point, end.side, true);
    let clear = clear_of_pole(run, R::zero(), end.side * inner).abs();
    if end.is_infinite && clear < inner { clear.times(UNRESOLVED_TAIL_RING) } else { clear }
}

/// Integrates the ring from `inner` outwards, starting where the integrand is likely to be largest or sharpest.
#[inline(never)]
fn peel<'a, R: Real>(run: &mut Run<'a, R>, end: &End<'a, R>, inner: R) -> Outcome<()> {
    for side in end.sides() {
        let inner = Position { point: end.point, offset: side * inner };
        let outer = Position {
            offset: if side == end.side { end.outer.offset } else { -end.outer.offset },
            ..end.outer
        };
        let [from, to] = if end.is_infinite { [&outer, &inner] } else { [&inner, &outer] };
        march(run, &Course::new(end.form), from, to)?;
    }
    Ok(())
}

/// Gives up at x on a part of the integral that is at most `bound`.
#[inline(never)]
pub fn abandon<R: Real>(run: &mut Run<R>, x: R, bound: R) {
    run.tally.skip(bound);
    if run.tally.abandoned.replace(x.to_f64()).is_none() {
        run.integrand.budget.grant(LAST_WORK);
    }
}

/// Refuses an end whose integral grows like the distance to the power `order`.
#[inline(never)]
pub fn diverge<R: Real>(run: &mut Run<R>, end: &End<R>, order: R) -> Stopped {
    let at = end.point.value.to_f64();
    run.tally.fail(if end.is_infinite {
        Error::Divergent { at: (end.side * R::infinity()).to_f64(), is_table_end: false }
    } else if run.problem.limits.iter().any(|limit| limit.coincides(end.point)) && !end.is_two_sided
    {
        Error::Divergent { at, is_table_end: false }
    } else if !end.is_two_sided {
        Error::UndeclaredPole { at }
    } else if order < R::of(ORDER_MARGIN) - R::count(run.problem.spec.order) {
        Error::PoleOrder { at }
    } else {
        Error::KinkAtPole { at }
    })
}
