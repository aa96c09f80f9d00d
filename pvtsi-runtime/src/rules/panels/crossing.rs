//! A pole on a mark, or so near one that the finite parts on its two sides would cancel.

use super::endpoint::End;
use super::fit::Trial;
use super::product::Span;
use super::sample::{Kernel, Map, Panel};
use super::survey::{Cell, Factor};
use super::tally::Sum;
use super::{Outcome, Run, Stop, Stopped};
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

impl<'a, R: Real> Run<'a, R> {
    /// Integrates over at most `room` on each side of a mark, and says how far. `distance` is the pole's,
    /// and `saved` is the sum so far.
    #[inline(never)]
    pub(super) fn cross(
        &mut self,
        mark: &Point<R>,
        [mut room, distance]: [R; 2],
        saved: &Sum<R>,
    ) -> Outcome<R> {
        loop {
            let end = &mut self.end_at(*mark, R::one());
            let outcome = match self.span_mark(end, room, distance) {
                Ok(None) if distance.is_zero() => self.approach(end).map(|()| room),
                outcome => outcome.map(|radius| radius.unwrap_or(R::zero())),
            };
            // Another mark is left to the stretch that it lies in.
            let (Err(Stopped), Stop::Found(other)) = (&outcome, &self.tally.stop) else {
                return outcome;
            };
            room = apart!(|| other.beyond(*mark).value.abs().min(room).times(0.5));
            self.tally.restore(saved);
        }
    }

    /// Makes an end two-sided, and tries ever narrower panels across it. Gives the radius of the one that will do.
    #[inline(never)]
    fn span_mark(&mut self, end: &mut End<'a, R>, room: R, distance: R) -> Outcome<Option<R>> {
        let (mut radius, mut failures, mark) = (room, 0, end.point.value);
        (self.ends, self.crossed, self.is_wary) = ([mark - room, mark + room], mark, true);
        (end.is_two_sided, end.outer.offset) = (true, room);
        let attempts = if end.terms.is_some() { FOLDS } else { ATTEMPTS };
        while failures < attempts
            && distance <= radius.times(NEAR_MARK)
            && !self.is_past_floor(end, radius, false)
        {
            let outcome = match end.terms {
                None => self.bridge(end, radius)?,
                Some(terms) if distance.is_zero() && !self.problem.spec.opaque => {
                    self.fold(end, terms, radius)?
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
        Ok(None)
    }

    /// Tries one panel that is centred on the mark.
    fn bridge(&mut self, end: &End<'a, R>, radius: R) -> Outcome<Bridge> {
        self.enter(end.form, end.point, R::one(), true);
        self.tally.check_work(end.point.value)?;
        let (mut hidden, mut sharpness) = (R::zero(), 1.0_f32);
        for side in end.sides().filter(|_| !end.form.is_plain) {
            let cell = Cell::Near(side * radius);
            let survey = &self.survey(cell, Factor::none(), end.is_stubborn)?;
            if survey.range.has(fact::KINKED) || self.is_singular(&survey.range, cell) {
                return Ok(Bridge::Impossible);
            } else if !survey.is_clear {
                return Ok(Bridge::Hidden);
            }
            (hidden, sharpness) =
                (hidden + survey.hidden, sharpness.max(2.0 * survey.range.sharpness));
        }
        self.try_bridge(end, [radius, hidden], sharpness)
    }

    /// Whether the expression, with this range beside the mark, grows faster there than its pole accounts for.
    #[inline(never)]
    fn is_singular(&mut self, range: &Range<R>, cell: Cell<R>) -> bool {
        let order = if self.problem.layout.is_numerator { 0 } else { self.problem.spec.order };
        let least = -R::count(order) - R::of(POWER_MARGIN);
        range.power < least && {
            let range = self.leading_range(cell);
            range.power < least && range.smallest() > R::zero() && !range.has(fact::OPAQUE)
        }
    }

    /// Samples that panel, in which `hidden` is the most that could hide.
    #[inline(never)]
    fn try_bridge(
        &mut self,
        end: &End<'a, R>,
        [radius, mut hidden]: [R; 2],
        sharpness: f32,
    ) -> Outcome<Bridge> {
        let (spec, is_numerator) = (self.problem.spec, self.problem.layout.is_numerator);
        let span = Span::new(-radius, radius, self.size_for(sharpness));
        let mut panel =
            Panel::new(Map::Linear { from: -radius, width: radius + radius }, span.size);
        panel.kernel = if is_numerator { Kernel::Left } else { Kernel::Removed };
        if self.try_with_pole(&mut panel, &span)? != Some(Trial::Resolved) {
            return Ok(Bridge::Unresolved);
        }
        if !spec.exact_pole {
            // The true root is a few roundings from the float that stands for it.
            let shift = end.point.value.abs() * R::epsilon().times(2.0) + end.point.error;
            hidden =
                hidden + panel.fit.sums.mass * shift * R::count(spec.order << (spec.order + 1));
        }
        self.tally.skip(hidden);
        Ok(Bridge::Done)
    }
}
