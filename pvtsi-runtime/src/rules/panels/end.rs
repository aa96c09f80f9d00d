//! Approaching a mark or infinity: each time the closing panel fails, a ring is peeled off and it is tried again.
//!
//! The *reach* is how far the closing panel extends from the mark, or where it starts if the end is at
//! infinity. A *ring* is what lies between two reaches, on one side of the mark or on both.

use super::closing::{BEYOND_POLE, Closing, Unseen};
use super::endpoint::End;
use super::frame::Position;
use super::march::Course;
use super::remainder::Descent;
use super::{Outcome, Run, Stop, Stopped};
use crate::number::Real;
use crate::program::error::Error;
use crate::program::{Place, Point};
use crate::stack::apart;

/// A ring's outer radius over its inner one. One large panel resolves a power across this much.
const RING: f64 = 6.0;
/// How often the closing series may fail to converge before the end counts as irregular.
const ATTEMPTS: usize = 8;
/// The same for a Rust function, whose last attempt allows for a square root.
const OPAQUE_ATTEMPTS: usize = 3;
/// A search for zeros that do not change sign waits for this many rings.
const PATIENCE: usize = 3;
/// A tail that falls faster than this power is left to fall, even if it oscillates.
const FAST_DECAY: f64 = 12.0;
/// What is left of the interval may have this much work after a tail has used all of it up.
const LAST_WORK: usize = 200_000;
/// The ratio of a ring towards infinity, when nothing says how fast the tail falls.
const TAIL_RING: f64 = 4.0;
/// The same after a series at infinity has failed to converge, which a shorter step often cures.
const UNRESOLVED_TAIL_RING: f64 = 3.0;
/// The least ratio of a ring, so that each attempt at an exponential tail gains some ground.
const THINNEST_RING: f64 = 1.25;
/// A pole of order m + 1 diverges with the exponent −m. A measured one may miss that by this much.
const ORDER_MARGIN: f64 = 0.1;

impl<'a, R: Real> Run<'a, R> {
    /// The end at a point, or at infinity if the point is, with what the compiler knows of it.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn end_at(&self, point: Point<R>, side: R) -> End<'a, R> {
        let (problem, is_infinite) = (self.problem, !point.value.is_finite());
        let mut end = End {
            point: if is_infinite { Point::exact(R::zero()) } else { point },
            is_infinite,
            side,
            is_two_sided: false,
            is_declared: false,
            form: problem.layout.main,
            terms: None,
            outer: Position { point, offset: R::zero() },
            is_stubborn: false,
            may_have_root: false,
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
            }
        }
        end
    }

    /// Integrates from an end out to its `outer` position, and to its mirror image if the end is two-sided.
    #[inline(never)]
    pub(super) fn approach(&mut self, end: &mut End<'a, R>) -> Outcome<()> {
        let is_opaque = self.problem.spec.opaque;
        let (mut reach, mut failures) = (apart!(|| end.outer.from(end.point).abs()), 0);
        let mut descent = Descent::new(reach);
        for ring in 0.. {
            end.is_stubborn = ring >= PATIENCE;
            end.may_have_root = is_opaque && failures + 1 == OPAQUE_ATTEMPTS;
            // Zeros from a Rust function prove nothing until it has shown itself somewhere.
            let is_blind = is_opaque && end.is_infinite && self.tally.sum.mass.is_zero();
            let may_sample =
                failures < if is_opaque { OPAQUE_ATTEMPTS } else { ATTEMPTS } && !is_blind;
            let (inner, bound) = match self.close(end, reach, may_sample)? {
                Closing::Done => break,
                Closing::Pole(distance) => {
                    (self.short_of_pole(end, reach, distance), R::infinity())
                }
                Closing::Unresolved => {
                    failures += 1;
                    let ratio = if end.is_infinite { UNRESOLVED_TAIL_RING } else { RING };
                    (end.nearer(reach, R::of(ratio)), R::infinity())
                }
                Closing::Hidden(survey) => {
                    if end.is_infinite
                        && survey.power < R::of(FAST_DECAY)
                        && self.sum_waves(end, reach)?
                    {
                        break;
                    }
                    let inner = end.nearer(reach, self.ring_for(end, &survey));
                    if self.is_past_floor(end, inner, !survey.hidden.is_finite()) {
                        return self.extrapolate(end, reach, &descent);
                    }
                    (inner, survey.mass)
                }
                Closing::Irregular(is_bounded) => {
                    match self.descend(end, reach, is_bounded, &mut descent)? {
                        None => break,
                        Some((inner, true)) => {
                            (reach, end.outer) =
                                (inner, Position { point: end.point, offset: end.side * inner });
                            continue;
                        }
                        Some((inner, false)) => (inner, R::infinity()),
                    }
                }
            };
            let inner = self.clear_ring(end, inner);
            if let Err(stopped) = self.peel(end, inner) {
                match self.tally.stop {
                    Stop::Exhausted(x) => self.abandon(x, bound),
                    Stop::Failed(Error::NotReal { .. } | Error::Overflow { .. })
                        if descent.has_faded() => {}
                    _ => return Err(stopped),
                }
                break;
            }
            (reach, end.outer) = (inner, Position { point: end.point, offset: end.side * inner });
        }
        Ok(())
    }

    /// The next reach, with the pole in the way at this distance from the end's point.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn short_of_pole(&self, end: &End<'a, R>, reach: R, distance: R) -> R {
        if end.is_infinite {
            return (distance * R::of(1.1 * BEYOND_POLE)).max(reach.times(1.5));
        }
        let is_ahead = end.is_two_sided || self.frame.gap.value * end.side < R::zero();
        distance.times(if is_ahead { 0.5 } else { 4.0 }).min(reach.times(0.5))
    }

    /// How much nearer to go. An exponential tail says by its order how soon it will be negligible.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn ring_for(&self, end: &End<'a, R>, survey: &Unseen<R>) -> R {
        let order = R::of(survey.hidden_power.into());
        if !(end.is_infinite && order >= R::one() && survey.hidden.is_finite()) {
            return R::of(if end.is_infinite { TAIL_RING } else { RING });
        }
        let folds = (survey.hidden / self.tally.negligible()).ln() + R::of(2.0);
        (R::one() + folds / order).max(R::of(THINNEST_RING)).min(R::of(RING))
    }

    /// The inner radius of a ring, moved towards the end if it is near the pole.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn clear_ring(&mut self, end: &End<'a, R>, inner: R) -> R {
        self.enter(end.form, end.point, end.side, true);
        let clear = self.clear_of_pole(R::zero(), end.side * inner).abs();
        if end.is_infinite && clear < inner { clear.times(3.0) } else { clear }
    }

    /// Integrates the ring from `inner` outwards, starting where the integrand is likely to be largest or sharpest.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn peel(&mut self, end: &End<'a, R>, inner: R) -> Outcome<()> {
        for side in end.sides() {
            let inner = Position { point: end.point, offset: side * inner };
            let outer = Position {
                offset: if side == end.side { end.outer.offset } else { -end.outer.offset },
                ..end.outer
            };
            let [from, to] = if end.is_infinite { [&outer, &inner] } else { [&inner, &outer] };
            self.march(&Course::new(end.form), from, to)?;
        }
        Ok(())
    }

    /// Gives up at x on a part of the integral that is at most `bound`.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn abandon(&mut self, x: R, bound: R) {
        self.tally.skip(bound);
        if self.tally.abandoned.replace(x.to_f64()).is_none() {
            self.tally.grant(LAST_WORK);
        }
    }

    /// Refuses an end whose integral grows like the distance to the power `order`.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn diverge(&mut self, end: &End<'a, R>, order: R) -> Stopped {
        let at = end.point.value.to_f64();
        self.tally.fail(if end.is_infinite {
            Error::Divergent { at: (end.side * R::infinity()).to_f64() }
        } else if self.problem.limits.iter().any(|limit| limit.coincides(end.point))
            && !end.is_two_sided
        {
            Error::Divergent { at }
        } else if !end.is_two_sided {
            Error::UndeclaredPole { at }
        } else if order < R::of(ORDER_MARGIN) - R::count(self.problem.spec.order) {
            Error::PoleOrder { at }
        } else {
            Error::KinkAtPole { at }
        })
    }
}
