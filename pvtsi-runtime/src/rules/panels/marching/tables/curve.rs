//! Where an argument that is not linear in x passes the knots of its table.
//!
//! Ranges cut the axis into cells in which the argument is monotone, or meets no knot.

use core::cell::Cell;

use super::Problem;
use crate::number::Real;
use crate::program::error::Error;
use crate::program::table::Table;
use crate::program::tape::Form;
use crate::range::fact;
use crate::rules::panels::integrand::{self, Frame, balanced_range};

/// Speed: a cell of this many floats is not cut again.
const FINEST: f64 = 16.0;
/// Speed: where two ends differ by this factor, the cell is cut by scale.
const WIDE: f64 = 16.0;

/// How many cells one integral may try. That is enough to pass each knot dozens of times.
pub fn allowed_steps<R: Real>(knots: usize) -> usize {
    knots.saturating_add(R::BITS as usize * 4).saturating_mul(256)
}

pub(super) struct Curve<'a, R: Real> {
    pub problem: &'a Problem<'a, R>,
    /// The argument and its slope.
    pub forms: [&'a Form<'a>; 2],
    pub table: &'a dyn Table<R>,
    pub steps_left: &'a Cell<usize>,
}

/// What the argument does in a cell.
enum Course {
    /// It meets no knot.
    Clear,
    Monotone,
    Unknown,
}

impl<R: Real> Curve<'_, R> {
    /// The first x between two at which the argument passes a knot.
    pub fn knot_between(&self, from: R, goal: R) -> Result<Option<R>, Error> {
        // The argument may be singular at either end.
        let inside = |x: R, side: f64| match x {
            x if x.is_finite() => x + (x.abs() * R::epsilon().times(2.0) + R::tiny()).times(side),
            _ => -R::of(side) / R::tiny(),
        };
        let (mut from, goal) = (inside(from, 1.0), inside(goal, -1.0));
        let mut to = goal;
        while from < goal {
            let left = self.steps_left.get().checked_sub(1).ok_or(Error::Unsupported {
                reason: "the argument of a table turns too often for its knots to be found; \
                         shorten the interval, or list the turns in `breaks`",
            })?;
            self.steps_left.set(left);
            match self.course(from, to) {
                Course::Clear => {}
                Course::Monotone => {
                    if let Some(knot) = self.first_knot(from, to) {
                        return Ok(Some(knot));
                    }
                }
                Course::Unknown
                    if to - from <= from.abs() * R::epsilon().times(FINEST) + R::tiny() =>
                {
                    return Ok(Some(to));
                }
                Course::Unknown => {
                    to = middle(from, to);
                    continue;
                }
            }
            (from, to) = (to, goal.min(to + (to - from).times(2.0)));
        }
        Ok(None)
    }

    fn course(&self, from: R, to: R) -> Course {
        let cell = integrand::Cell::Between(from, to);
        let [value, slope] =
            self.forms.map(|form| balanced_range(self.problem, &Frame::at_origin(form), cell));
        let is_bounded = value.largest().is_finite() && !value.has(fact::CROSSING);
        let is_one_way = slope.low >= R::zero() || slope.high <= R::zero();
        let has_ends = || [from, to].iter().all(|&x| self.at(x)[0].is_finite());
        if value.has(fact::UNREAL) {
            Course::Clear
        } else if is_bounded && is_one_way && has_ends() {
            Course::Monotone
        } else {
            // An argument that only touches a knot, up to rounding, does not pass it.
            let shrunk = |z: R, side: f64| {
                if z.is_finite() { z + z.abs() * R::epsilon().times(side) } else { z }
            };
            let rank = self.table.rank(shrunk(value.low, 4.0));
            let meets =
                rank <= self.table.pieces() && self.table.knot(rank) < shrunk(value.high, -4.0);
            if meets { Course::Unknown } else { Course::Clear }
        }
    }

    /// The argument, its slope and its rounding error.
    fn at(&self, x: R) -> [R; 3] {
        let [value, slope] = self.forms.map(|form| self.problem.argument(form, x)[0]);
        [value.value, slope.value, value.error]
    }

    /// The first crossing in a cell where the argument is monotone.
    fn first_knot(&self, from: R, to: R) -> Option<R> {
        let (start, [end, ..]) = (self.at(from), self.at(to));
        let is_rising = end > start[0];
        let rank = self.table.rank(start[0]);
        let index = if is_rising { rank } else { rank.checked_sub(1)? };
        let knot = self.table.knot(index);
        let is_passed = |z: R| if is_rising { z >= knot } else { z < knot };
        if !is_passed(end) {
            return None;
        }
        // Newton's method within a bracket. The answer is past the knot, so the next search moves on.
        let (mut ends, mut x, mut here) = ([from, to], from, start);
        for round in 0..16 * R::BITS {
            let [z, slope, error] = here;
            let margin = (error / slope).abs().max(x.abs() * R::epsilon()) + R::tiny();
            let step = (knot - z) / slope;
            if is_passed(z) && step.abs() <= margin.times(2.0) && margin.is_finite() {
                break;
            }
            let guess = x + step + if step.abs() <= margin { margin } else { R::zero() };
            let is_usable = guess > ends[0] && guess < ends[1] && (round < 8 || round % 2 == 1);
            x = if is_usable { guess } else { middle(ends[0], ends[1]) };
            if x <= ends[0] || x >= ends[1] {
                break;
            }
            here = self.at(x);
            ends[usize::from(is_passed(here[0]))] = x;
        }
        Some(ends[1])
    }
}

/// A point that halves a cell, by scale if it spans many.
fn middle<R: Real>(from: R, to: R) -> R {
    let (near, far) = if to > R::zero() { (from, to) } else { (-to, -from) };
    let side = if to > R::zero() { R::one() } else { -R::one() };
    let near = if far > R::of(WIDE) { near.max(R::one()) } else { near };
    if near > R::zero() && far > near.times(WIDE) {
        side * near.sqrt() * far.sqrt()
    } else if from < -R::of(WIDE) && to > R::zero() {
        -R::one()
    } else {
        from.times(0.5) + to.times(0.5)
    }
}
