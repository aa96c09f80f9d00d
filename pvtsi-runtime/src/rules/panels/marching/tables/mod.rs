//! Integrands that read tables.
//!
//! Every knot is a mark. Between two marks a form sees each table as one polynomial, through a
//! *window*, so ranges, error bounds and local forms work as they do for any expression. An integrand
//! that is linear in its tables need not stop at each knot: a panel fits only what multiplies them.
//!
//! | file | job |
//! | --- | --- |
//! | `argument` | where a table is read |
//! | `line`, `curve` | the knots as values of x, for a linear argument and for any other |
//! | `stride`, `cofactor` | panels that span many knots |
//! | `weight`, `product` | their series as partial fractions, and those times a table |
//! | `chunk`, `smooth`, `pole` | some pieces of a table, and their exact integrals against a polynomial and a pole |

mod argument;
mod chunk;
mod cofactor;
mod curve;
mod line;
mod pole;
mod product;
mod smooth;
mod stride;
mod weight;

use core::cell::Cell;

use super::{Run, solve_with};
use crate::number::{Ball, Real, Scalar};
use crate::program::error::Error;
use crate::program::table::{Piece, Table};
use crate::program::{Argument, Integral, Lookup, Point, window};
use crate::rules::marks::Mark;
use crate::rules::panels::Problem;
use crate::rules::panels::integrand::{Frame, with_scratch};
#[cfg(feature = "std")]
pub use chunk::{Chunk, PIECES, Section};
pub use line::Line;

/// Correctness: a knot this many floats from a mark or the pole is moved onto it. No panel fits between
/// them.
const SAME_PLACE: f64 = 4.0;
/// Correctness: the error of a cubic's coefficients, in units of ε times its rise. It counts the
/// operations of `Table::piece`.
const CUBIC_ROUNDINGS: f64 = 16.0;

/// The part of the axis from one boundary to the next mark.
pub struct Leg<R> {
    pub from: Point<R>,
    /// How far a panel across a pole already reaches beyond `from`.
    pub covered: R,
    pub to: Mark<R>,
    /// The mark after that, if a panel may have to cross `to`.
    pub after: Option<Point<R>>,
}

/// The rule for tables behind a vtable, so that a program without tables does not link it.
pub(super) trait Knots<R: Real> {
    /// Integrates as far along `leg` as panels that span knots can, and says whether that is all
    /// of it. If not, shortens it to what is next between two knots, and opens the windows there.
    fn advance(&self, run: &mut Run<R>, leg: &mut Leg<R>) -> Result<bool, Error>;
}

struct State<'a, R> {
    windows: &'a [Cell<Ball<R>>],
    /// Whether the last attempt to span knots got stuck.
    has_stalled: Cell<bool>,
    /// How many more steps the search for knots may take.
    steps_left: Cell<usize>,
}

/// The integral of an expression that has lookups.
#[inline(never)]
pub fn solve<R: Real>(problem: &Problem<R>, _: u8) -> Result<Integral<R>, Error> {
    let Some(lookups) = problem.layout.lookups else { return super::solve(problem, 0) };
    let mut result = Err(Error::invalid_input("the integrand reads too many tables"));
    let (size, unset) = (lookups.items.len() * window::SIZE, Ball::given(R::nan()));
    with_scratch(size, unset, &mut |windows| {
        let Some(windows) = windows.get_mut(..size) else { return };
        let windows = Cell::from_mut(windows).as_slice_of_cells();
        let state = State { windows, has_stalled: Cell::new(false), steps_left: Cell::new(0) };
        let knots: usize = state.each(problem).map(|(_, table)| table.pieces()).sum();
        state.steps_left.set(curve::allowed_steps::<R>(knots));
        result = solve_with(&Problem { windows, ..*problem }, Some(&(&state as &dyn Knots<R>)), 0)
            .map_err(|why| state.explained(problem, why));
    });
    result
}

impl<R: Real> State<'_, R> {
    fn each<'a>(
        &self,
        problem: &Problem<'a, R>,
    ) -> impl Iterator<Item = (&'a Lookup<'a>, &'a dyn Table<R>)> + use<'a, R> {
        let source = problem.source;
        let items = problem.layout.lookups.map_or(&[][..], |lookups| lookups.items);
        items.iter().filter_map(move |item| Some((item, source.table(item.table)?)))
    }

    /// Blames a table's end for a divergence at the pole, or for a value that is not real, if it is the cause.
    #[cold]
    fn explained(&self, problem: &Problem<R>, why: Error) -> Error {
        if let Error::Divergent { at, .. } = why {
            let ends_there = |(lookup, table): (&Lookup, &dyn Table<R>)| {
                let z = problem.z(lookup, problem.t);
                let is_end =
                    |end| (z - table.knot(end)).abs() <= z.abs() * R::epsilon().times(SAME_PLACE);
                !matches!(lookup.argument, Argument::Unfollowed(_))
                    && (is_end(0) || is_end(table.pieces()))
            };
            let is_pole = problem.spec.order > 0 && at == problem.t.to_f64();
            return Error::Divergent {
                at,
                is_table_end: is_pole && self.each(problem).any(ends_there),
            };
        }
        let Error::NotReal { at } = why else { return why };
        let is_outside = |(index, (lookup, table)): (usize, (&Lookup, &dyn Table<R>))| {
            let z = problem.z(lookup, R::of(at));
            let is_shut = self.windows[index * window::SIZE].get().value.is_nan();
            match lookup.argument {
                Argument::Unfollowed(_) => !z.is_nan() && table.locate(z).is_none(),
                _ => !z.is_nan() && is_shut,
            }
        };
        if self.each(problem).enumerate().any(is_outside) {
            Error::invalid_input(
                "the integrand reads a table outside its knots; shorten the interval, or \
                         switch the table off there with `where`",
            )
        } else {
            why
        }
    }

    /// The first knot of any lookup after `from`, or else `goal`.
    fn next_knot(&self, problem: &Problem<R>, from: R, goal: Point<R>) -> Result<Point<R>, Error> {
        let mut next = goal;
        for (lookup, table) in self.each(problem) {
            let knot = match lookup.argument {
                Argument::Linear(form) => {
                    Line::new(problem, form, table).and_then(|line| line.knot_after(from))
                }
                Argument::Curved(forms) => {
                    curve::Curve { problem, forms, table, steps_left: &self.steps_left }
                        .knot_between(from, next.value)?
                }
                Argument::Unfollowed(_) => None,
            };
            // The interpolant is continuous, so a knot's own rounding does no harm.
            if let Some(knot) = knot.filter(|&knot| knot < next.value) {
                next = Point::exact(knot);
            }
        }
        Ok(next)
    }

    /// The next knot that can be told from the marks and the pole, or else `goal`.
    fn next_mark(
        &self,
        problem: &Problem<R>,
        from: Point<R>,
        goal: Point<R>,
    ) -> Result<Point<R>, Error> {
        let reach = |point: Point<R>| match point.value.abs() {
            size if size.is_finite() => size * R::epsilon().times(SAME_PLACE) + point.error,
            _ => R::zero(),
        };
        let is_at = |knot: R, point: Point<R>| (knot - point.value).abs() <= reach(point);
        let pole = Point::exact(problem.t);
        let has_pole = problem.order() > 0;
        let is_moved = (has_pole && from.value == pole.value) || !from.ball().error.is_zero();
        let start = from.value + if is_moved { reach(from) } else { R::zero() };
        let knot = self.next_knot(problem, start, goal)?;
        Ok(if is_at(knot.value, goal) {
            goal
        } else if has_pole && is_at(knot.value, pole) && pole.value > from.value {
            if pole.value < goal.value { pole } else { goal }
        } else {
            knot
        })
    }

    /// Opens each window on the piece before `leg.to`, and on the one after if it may be crossed.
    fn open(&self, problem: &Problem<R>, leg: &Leg<R>) {
        let split = leg.to.point;
        for ((lookup, table), cells) in self.each(problem).zip(self.windows.chunks(window::SIZE)) {
            if matches!(lookup.argument, Argument::Unfollowed(_)) {
                continue;
            }
            let piece = |from: R, to: R| {
                // A curved argument may touch a knot at one point without passing it.
                let [a, b] = inner_points(from, to).map(|x| problem.z(lookup, x));
                table.locate(a + (b - a).times(0.25))
            };
            let before = piece(leg.from.value, split.value);
            let after = leg.after.map_or(before, |after| piece(split.value, after.value));
            // A knot that was moved onto the pole is only as near to it as the argument's rounding.
            let slip = match (lookup.argument, before.zip(after)) {
                (Argument::Curved([form, _]), Some((a, b)))
                    if a.abs_diff(b) == 1 && split.value == problem.t =>
                {
                    let z = problem.argument(form, split.value)[0];
                    (z.value - table.knot(a.max(b))).abs() + z.error
                }
                _ => R::zero(),
            };
            let shown =
                |index: Option<usize>| window_on(index.map(|index| table.piece(index)), slip);
            let (first, gate) = (shown(before), R::count(usize::from(before != after)));
            let second = if before == after { first } else { shown(after) };
            for (start, values) in window::PIECES.into_iter().zip([first, second]) {
                cells[start..].iter().zip(values).for_each(|(cell, value)| cell.set(value));
            }
            cells[window::SPLIT].set(if before == after { Ball::exact(0.0) } else { split.ball() });
            cells[window::GATE].set(Ball::given(gate));
            cells[window::BIAS].set(Ball::given(R::one() - gate));
        }
    }
}

/// Two points between two others, either of which may be infinite.
fn inner_points<R: Real>(from: R, to: R) -> [R; 2] {
    [0.4, 0.7].map(|share| match (from.is_finite(), to.is_finite()) {
        (true, true) => from + (to.times(share) - from.times(share)),
        (true, false) => from + (from.abs() + R::one()).times(share),
        (false, _) => to - (to.abs() + R::one()).times(share),
    })
}

/// A piece's part of a window. It is NaN outside the table, which `where` may yet switch off.
/// The piece may be out of place by `slip`.
fn window_on<R: Real>(piece: Option<Piece<R>>, slip: R) -> [Ball<R>; 6] {
    let Some(Piece { start, end, coefficients: [c0, c1, c2, c3] }) = piece else {
        return [f64::NAN, 0.0, 0.0, 0.0, 0.0, 0.0].map(Ball::exact);
    };
    let is_straight = c2.is_zero() && c3.is_zero();
    let roundings = if is_straight { 0.5 } else { CUBIC_ROUNDINGS };
    let error = (c1 + c2 + c3).abs() * R::epsilon().times(roundings);
    let (share, bend) = (slip / (end - start), c2.abs().times(2.0) + c3.abs().times(6.0));
    let c0 = if slip > R::zero() {
        Ball::within(c0, (c1.abs() + bend) * share)
    } else {
        Ball::given(c0)
    };
    let [c1, c2, c3] = [(c1, bend * share), (c2, R::zero()), (c3, R::zero())]
        .map(|(value, moved)| Ball::within(value, error + moved));
    let scale = Ball::exact(1.0) / (Ball::given(end) - Ball::given(start));
    [c0, c1, c2, c3, Ball::given(start), scale]
}

impl<R: Real> Knots<R> for State<'_, R> {
    fn advance(&self, run: &mut Run<R>, leg: &mut Leg<R>) -> Result<bool, Error> {
        let (problem, mark) = (run.problem, leg.to);
        if leg.covered.is_zero() && self.stride(run, leg) {
            return Ok(true);
        }
        let knot = self.next_mark(problem, leg.from, mark.point)?;
        let mut limit = leg.after;
        if knot.value != mark.point.value {
            leg.to = Mark { point: knot, is_pole: false, is_break: true };
            let is_on_pole = problem.order() > 0 && knot.value == problem.t;
            limit = is_on_pole.then_some(mark.point);
        }
        leg.after = limit.map(|limit| self.next_mark(problem, knot, limit)).transpose()?;
        self.open(problem, leg);
        run.integrand.frame = Frame::unset(problem.layout.main);
        Ok(false)
    }
}
