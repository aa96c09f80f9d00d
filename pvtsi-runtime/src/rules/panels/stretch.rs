//! Cutting the interval at its marks, and choosing how to cover each stretch between two.

use super::crossing::NEAR_MARK;
use super::endpoint::End;
use super::fit::Trial;
use super::frame::Position;
use super::march::Course;
use super::moments::Complex;
use super::product::Span;
use super::run::Leg;
use super::survey::{Cell, Factor};
use super::tally::Sum;
use super::{Outcome, Run, Stop, Stopped};
use crate::number::{Real, Scalar};
use crate::program::Point;
use crate::range::{FOLLOWED, fact, halves};
use crate::rules::marks::{Mark, Marks};
use crate::stack::apart;

/// With nothing else to go by, the finite part of an infinite stretch reaches this far.
pub const UNIT_REACH: f64 = 6.5;
/// Each declared mark is sure of this much work, so that a long table is never refused.
const WORK_PER_MARK: usize = 4096;
/// The scale of a wide integrand is searched for in this many steps of a factor of eight.
const SCALE_STEPS: usize = 48;
/// A numerator that falls below this share in one such step has shown its scale already.
const DECAYED: f64 = 1e-2;
/// The expression is still one power while its ratio over a step stays within these factors of the first.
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

impl<'a, R: Real> Run<'a, R> {
    /// Integrates over the whole interval, from left to right.
    #[inline(always)]
    pub(super) fn cover(&mut self, marks: &Marks<R, impl Fn(usize) -> Point<R>>) -> Outcome<()> {
        let mut left = Boundary::at(marks.limits[0]);
        let mut next = apart!(|| marks.after_point(left.point));
        if let Some(last) =
            next.filter(|next| !next.point.value.is_finite() && !left.point.value.is_finite())
        {
            next = Some(Mark { point: Point::exact(R::zero()), ..last });
        }
        while let Some(mut mark) = next {
            next = apart!(|| marks.after_point(mark.point));
            let mut after = next.map(|next| next.point);
            if let Some(tables) = self.tables
                && apart!(|| {
                    let mut leg = Leg { from: left.point, covered: left.covered, to: mark, after };
                    if tables.advance(self, &mut leg).map_err(|why| self.tally.fail(why))? {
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
            self.tally.grant(WORK_PER_MARK);
            // A mark that is found on the way is reached first, and then this one is tried again.
            let (mut right, mut is_wary) = (Boundary::at(mark.point), false);
            loop {
                let (saved, is_declared) = (self.tally.sum, right.point.value == mark.point.value);
                let beyond = if is_declared { after.as_ref() } else { Some(&mark.point) };
                let is_pole = is_declared && mark.is_pole;
                if self.reach(&left, &mut right, beyond, [is_pole, is_wary], &saved).is_ok() {
                    (left, right, is_wary) = (right, Boundary::at(mark.point), false);
                    if is_declared {
                        break;
                    }
                    continue;
                }
                self.tally.restore(&saved);
                match self.tally.stop {
                    Stop::Found(ref point) => {
                        is_wary = apart!(|| self.is_an_end(*point));
                        right = Boundary::at(if is_wary { right.point } else { *point });
                    }
                    Stop::Exhausted(x) => {
                        let bound = self.bound_from(&left, &marks.limits[1]);
                        self.abandon(x, bound);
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
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn bound_from(&mut self, left: &Boundary<R>, last: &Point<R>) -> R {
        let from = left.point.value + left.covered;
        let cell =
            if last.value.is_finite() { Cell::Between(from, last.value) } else { Cell::Far(from) };
        self.enter(self.problem.layout.main, Point::exact(R::zero()), R::one(), true);
        // A table is known only as far as its next knot.
        let is_valid = self.tables.is_none()
            && from.is_finite()
            && (last.value.is_finite() || from > R::zero());
        self.survey(cell, Factor::none(), false)
            .ok()
            .filter(|_| is_valid)
            .map_or(R::infinity(), |survey| survey.mass)
    }

    /// Integrates from `left` to `right`, and across that too if the pole is there.
    #[inline(always)]
    fn reach(
        &mut self,
        left: &Boundary<R>,
        right: &mut Boundary<R>,
        beyond: Option<&Point<R>>,
        [is_pole, is_wary]: [bool; 2],
        saved: &Sum<R>,
    ) -> Outcome<()> {
        if let Some(beyond) = beyond {
            if let Some(crossing) = self.pole_crossing(left, &right.point, beyond, is_pole) {
                right.covered = self.cross(&right.point, crossing, saved)?;
            }
            if self.problem.spec.hadamard
                && right.covered.is_zero()
                && self.problem.order() == 0
                && apart!(|| self.is_strong(&self.end_at(right.point, R::one())))
            {
                let room = self.room(left, &right.point, beyond);
                right.covered = self.cross(&right.point, [room, R::zero()], saved)?;
            }
        }
        (self.ends, self.is_wary, self.crossed) =
            ([left.point.value, right.point.value], is_wary, R::nan());
        match (left.point.value.is_finite(), right.point.value.is_finite()) {
            (true, true) => self.finite_stretch(left, right),
            (true, false) => self.infinite_stretch(left, &right.point),
            (false, _) => self.infinite_stretch(right, &left.point),
        }
    }

    /// The room around a mark and the pole's distance from it, if that is near enough to cross them together.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn pole_crossing(
        &mut self,
        left: &Boundary<R>,
        mark: &Point<R>,
        beyond: &Point<R>,
        is_pole: bool,
    ) -> Option<[R; 2]> {
        (is_pole || self.problem.order() > 0).then_some(())?;
        let height = self.problem.height.map_or(R::zero(), |(height, _)| height);
        let along =
            if is_pole { R::zero() } else { mark.beyond(Point::exact(self.problem.t)).value };
        let distance = Complex(along, height).size();
        // For m = 1 the two sides cancel only a logarithm.
        (distance.is_zero() || self.problem.order() > 1).then_some(())?;
        let room = self.room(left, mark, beyond);
        (distance <= room.times(NEAR_MARK)).then_some([room, distance])
    }

    /// How far a panel across a mark may reach: halfway to its neighbours.
    #[inline(never)]
    fn room(&mut self, left: &Boundary<R>, mark: &Point<R>, beyond: &Point<R>) -> R {
        let distance = |other: Point<R>| R::infinity().min(mark.beyond(other).value.abs());
        let room = distance(left.point)
            .min(distance(*beyond))
            .times(0.5)
            .min(distance(left.point) - left.covered);
        if room.is_finite() {
            room
        } else {
            self.scale(*mark, R::one()).min(self.scale(*mark, -R::one())).times(0.5)
        }
    }

    /// How far to go from a mark towards infinity before the tail begins.
    ///
    /// A finite part loses digits if its panel is much narrower than the integrand's features. So
    /// for m above one, this is where the expression stops being a plain power, if it does.
    #[inline(always)]
    fn scale(&mut self, mark: Point<R>, side: R) -> R {
        let mut unit = R::of(UNIT_REACH);
        if !self.problem.layout.waves.is_empty() {
            unit = self.reach_of_waves(side, unit);
        }
        let least = (mark.value.abs().times(4.0) - mark.value * side).max(unit);
        if self.problem.spec.order < 2 {
            least
        } else {
            self.feature_scale(mark, side * least).abs()
        }
    }

    #[inline(never)]
    fn feature_scale(&mut self, mark: Point<R>, least: R) -> R {
        self.enter(self.problem.layout.main, mark, R::one(), true);
        let size = |offset: R| {
            self.value_at(Scalar::given(offset))
                .iter()
                .fold(R::zero(), |sum, part| sum + part.value.abs())
        };
        let (mut offset, mut last) = (least, size(least));
        let first_ratio = last / size(least.times(0.125));
        let persists = first_ratio > R::of(DECAYED);
        if self.problem.layout.is_numerator && !persists {
            return least;
        }
        for _ in 0..SCALE_STEPS {
            let next = size(offset.times(8.0));
            let change = next / last / first_ratio;
            let range = self.range(Cell::Near(offset.times(8.0)), &[]);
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
    fn infinite_stretch(&mut self, start: &Boundary<R>, infinity: &Point<R>) -> Outcome<()> {
        let side = if infinity.value < R::zero() { -R::one() } else { R::one() };
        let border = apart!(|| {
            let mut length = self.scale(start.point, side).max(start.covered.times(2.0));
            self.enter(self.problem.layout.main, start.point, side, true);
            if self.clear_of_pole(R::zero(), side * length).abs() < length {
                length = self.frame.gap.value.abs().times(1.5);
            }
            Boundary {
                may_be_singular: false,
                ..Boundary::at(Point::exact(start.point.value + side * length))
            }
        });
        let is_wary = self.is_wary;
        self.finite_stretch(start, &border)?;
        self.is_wary = is_wary;
        let end = &mut self.end_at(*infinity, side);
        end.outer = Position { point: end.point, offset: border.point.value };
        self.approach(end)
    }

    /// The end at a boundary, if something vanishes there or is known to be singular.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn singular_end(&mut self, boundary: &Boundary<R>, side: R) -> Option<End<'a, R>> {
        if !boundary.may_be_singular || !boundary.covered.is_zero() {
            return None;
        }
        let end = self.end_at(boundary.point, side);
        let mut is_singular = self.is_wary || end.terms.is_some();
        if end.form.is_anchored {
            self.enter(end.form, end.point, side, true);
            is_singular |= self.frame.has_zero;
        }
        is_singular |=
            self.problem.order() > 0 && boundary.point.coincides(Point::exact(self.problem.t));
        is_singular.then_some(end)
    }

    /// Integrates between two finite boundaries, in either order.
    #[inline(never)]
    fn finite_stretch(&mut self, a: &Boundary<R>, b: &Boundary<R>) -> Outcome<()> {
        let length = apart!(|| b.point.beyond(a.point).value);
        let side = if length < R::zero() { -R::one() } else { R::one() };
        let [from, to] = [
            Position { point: a.point, offset: side * a.covered },
            Position { point: b.point, offset: -side * b.covered },
        ];
        let mass = self.tally.sum.mass;
        let mut second = self.singular_end(b, -side);
        let mut first = self.singular_end(a, side);
        if self.problem.spec.opaque && !self.is_wary {
            // A Rust function may be singular at any mark, so it gets one chance to show that it is not.
            if first.is_none() && second.is_none() && self.try_regular(&from, &to)? {
                self.allow_for_marks(a, b, mass);
                return Ok(());
            }
            self.is_wary = true;
            apart!(|| (first, second) = (self.singular_end(a, side), self.singular_end(b, -side)));
        }
        match [&mut first, &mut second] {
            [None, None] => self.march(&Course::new(self.problem.layout.main), &from, &to)?,
            [Some(end), None] => self.approach(end.reaching(&to))?,
            [None, Some(end)] => self.approach(end.reaching(&from))?,
            [Some(first), Some(second)] if self.try_both_ends([first, second], length)? => {}
            [Some(first), Some(second)] => {
                self.enter(first.form, first.point, side, true);
                let offset = apart!(|| self.clear_of_pole(R::zero(), length.times(0.5)));
                first.outer = Position { point: a.point, offset };
                second.outer = first.outer;
                self.approach(first)?;
                self.approach(second)?;
            }
        }
        self.allow_for_marks(a, b, mass);
        Ok(())
    }

    /// Allows for the rounding of marks that were computed, given ∫|f| before their stretch.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn allow_for_marks(&mut self, a: &Boundary<R>, b: &Boundary<R>, mass: R) {
        let slip = a.point.error + b.point.error;
        if slip > R::zero() {
            self.tally.skip(
                (self.tally.sum.mass - mass) * (slip + slip)
                    / (b.point.value - a.point.value).abs(),
            );
        }
    }

    /// Tries one panel between two positions.
    #[cfg_attr(feature = "std", inline(always))]
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn try_regular(&mut self, from: &Position<R>, to: &Position<R>) -> Outcome<bool> {
        let (form, edge, to) = (self.problem.layout.main, Some(to), to.from(from.point));
        self.enter(form, from.point, R::one(), true);
        let (mut hidden, mut sharpness) = (R::zero(), 1.0);
        if !form.is_plain {
            let survey = self.survey(Cell::Between(from.offset, to), Factor::none(), false)?;
            if !survey.is_clear {
                return Ok(false);
            }
            (hidden, sharpness) = (survey.hidden, survey.range.sharpness);
        }
        self.add_if_resolved(
            &Span { edge, ..Span::new(from.offset, to, self.size_for(sharpness)) },
            hidden,
        )
    }

    #[inline(always)]
    fn add_if_resolved(&mut self, span: &Span<R>, hidden: R) -> Outcome<bool> {
        let is_resolved = self.try_span(span)? == Trial::Resolved;
        if is_resolved {
            self.tally.skip(hidden);
        }
        Ok(is_resolved)
    }

    /// Tries one panel between two marks, each of which is regular or like a square root.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn try_both_ends(&mut self, ends: [&End<'a, R>; 2], length: R) -> Outcome<bool> {
        if self.problem.spec.opaque {
            return Ok(false);
        }
        let (mut powers, mut hidden, mut sharpness) = ([0; 2], R::zero(), 1.0_f32);
        for (end, power) in ends.into_iter().zip(&mut powers) {
            self.enter(end.form, end.point, end.side, true);
            if end.terms.is_some() || self.order_at_anchor() > 0 {
                return Ok(false);
            }
            let survey =
                self.survey(Cell::Near(end.side * length.abs().times(0.5)), Factor::none(), false)?;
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
        self.enter(near.form, near.point, near.side, true);
        let span = Span::new(R::zero(), near.side * length.abs(), self.size_for(sharpness));
        self.add_if_resolved(
            &Span {
                halves: [powers[first], powers[1 - first]],
                edge: Some(&far.outer),
                is_measured_from_edge: true,
                ..span
            },
            hidden,
        )
    }
}
