//! A pole on a mark, or so near one that the finite parts on its two sides would cancel.

use super::endpoint::End;
use super::fit::Trial;
use super::frame::Position;
use super::moments::Complex;
use super::product::Span;
use super::sample::{Kernel, Map, Panel};
use super::survey::{Cell, Factor};
use super::{Outcome, Run, Stop};
use crate::number::Real;
use crate::program::Point;
use crate::range::{Range, fact};
use crate::stack::apart;

/// A panel across a mark is worth having if the pole is within this share of its radius.
pub const NEAR_MARK: f64 = 0.5;
/// How often its series may fail to converge. The radius falls to a third each time.
const ATTEMPTS: usize = 24;
/// The same for a local form, whose two sides may well differ.
const FOLDS: usize = 5;
/// After this many, a Rust function may not be analytic at the pole.
const DOUBTFUL: usize = 4;
/// Zeros that do not change sign are slow to find, and are sought once the radius is this share of the room.
const STUBBORN_RADIUS: f64 = 0.1;
/// An exponent has to be this far below the least that is allowed, so that its rounding is no singularity.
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

impl<R: Real> Run<'_, R> {
    /// Integrates over at most `room` on each side of a mark, and says how far. `distance` is the pole's.
    #[inline(never)]
    pub(super) fn cross(&mut self, mark: &Point<R>, mut room: R, distance: R) -> Outcome<R, R> {
        let saved = self.tally.sum;
        loop {
            self.ends = [mark.value - room, mark.value + room];
            self.crossed = mark.value;
            self.is_wary = true;
            match self.cross_within(*mark, room, distance) {
                // Another mark is left to the stretch that it lies in.
                Err(Stop::Found(other)) => {
                    self.tally.restore(saved);
                    let gap = apart!(|| other.beyond(*mark).value.abs());
                    room = gap.min(room).times(0.5);
                }
                outcome => return outcome,
            }
        }
    }

    fn cross_within(&mut self, mark: Point<R>, room: R, distance: R) -> Outcome<R, R> {
        let mut end = self.end_at(mark, R::one());
        end.is_two_sided = true;
        let covered = apart!(|| {
            let (mut radius, mut failures) = (room, 0);
            let attempts = if end.terms.is_some() { FOLDS } else { ATTEMPTS };
            while failures < attempts
                && distance <= radius.times(NEAR_MARK)
                && !self.is_past_floor(&end, radius, false)
            {
                let outcome = match end.terms {
                    None => self.bridge(&end, radius, failures >= DOUBTFUL)?,
                    Some(terms) if distance.is_zero() && !self.problem.spec.opaque => {
                        self.fold(&end, terms, radius)?
                    }
                    Some(_) => break,
                };
                match outcome {
                    Bridge::Done => return Ok(Some(radius)),
                    Bridge::Hidden => end.is_stubborn = radius < room.times(STUBBORN_RADIUS),
                    Bridge::Unresolved => failures += 1,
                    Bridge::Impossible => break,
                }
                radius = radius / R::of(3.0);
            }
            Ok::<_, Stop<R>>(None)
        })?;
        if covered.is_some() || !distance.is_zero() {
            return Ok(covered.unwrap_or(R::zero()));
        }
        self.approach(&mut end, &Position { point: mark, offset: room }).map(|()| room)
    }

    /// Tries one panel that is centred on the mark.
    fn bridge(&mut self, end: &End<R>, radius: R, is_doubtful: bool) -> Outcome<Bridge, R> {
        let (spec, is_numerator) = (self.problem.spec, self.problem.layout.is_numerator);
        self.enter(end.form, end.point, R::one(), true);
        self.tally.check_work(end.point.value)?;
        let (mut hidden, mut sharpness) = (R::zero(), 1.0_f32);
        for side in end.sides().filter(|_| !end.form.is_plain) {
            let cell = Cell::Near(side * radius);
            let survey = self.survey(cell, Factor::none(), end.is_stubborn)?;
            let least =
                if is_numerator { R::zero() } else { -R::count(spec.order) } - R::of(POWER_MARGIN);
            let is_singular = |range: &Range<R>| {
                range.power < least && range.smallest() > R::zero() && !range.has(fact::OPAQUE)
            };
            if survey.range.has(fact::KINKED)
                || (survey.range.power < least && is_singular(&self.leading_range(cell)))
            {
                return Ok(Bridge::Impossible);
            } else if !survey.is_clear {
                return Ok(Bridge::Hidden);
            }
            (hidden, sharpness) =
                (hidden + survey.hidden, sharpness.max(2.0 * survey.range.sharpness));
        }
        let span = Span {
            is_doubtful: is_doubtful && spec.opaque,
            ..Span::new(-radius, radius, self.size_for(sharpness))
        };
        let mut panel =
            Panel::new(Map::Linear { from: -radius, width: radius + radius }, span.size);
        let gaps = if is_numerator {
            self.pole_gaps(&span)
        } else {
            [-0.5, 0.5].map(|gap| Complex::real(R::of(gap)))
        };
        panel.kernel = if is_numerator { Kernel::Left } else { Kernel::Removed };
        let Some(Trial::Resolved(fit)) = self.try_with_pole(&mut panel, &span, &gaps)? else {
            return Ok(Bridge::Unresolved);
        };
        if !spec.exact_pole {
            // The true root is a few roundings from the float that stands for it.
            let shift = end.point.value.abs() * R::epsilon().times(2.0) + end.point.error;
            hidden = hidden + fit.sums.mass * shift * R::count(spec.order << (spec.order + 1));
        }
        self.tally.skip(hidden);
        Ok(Bridge::Done)
    }
}
