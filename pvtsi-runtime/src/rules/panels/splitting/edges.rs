//! The first partition of the interval, at its marks and its dips.

use super::hints::Hints;
use crate::number::Real;
use crate::program::{Place, Point, Term};
use crate::rules::panels::problem::Problem;
use crate::stack::apart;

/// Speed: a dip gets an edge if the interval reaches this many of its half-widths from it.
const NARROW: f64 = 3.0;

/// Speed: a span that is nearly as short as it should be is tried whole.
const WORTH_SPLITTING: f64 = 0.8;

/// Speed: a bell has died away this many widths from its centre, and one panel follows each half.
const BELL_REACH: f64 = 7.0;

/// Speed: an edge keeps this share of its room from a simple pole, whose two sides cancel only a logarithm, and from any other.
const CLEARANCE: [f64; 2] = [1.0 / 4096.0, 0.25];

/// Correctness: moving a feature by a rounding changes the integral by less than its own rounding does, unless
/// something else is this many times nearer to it than zero is.
pub const NEAR_FOR_A_ROUNDING: f64 = 8.0;

/// How likely the integrand is to be singular at an edge.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Rank {
    Plain,
    Limit,
    Break,
}

/// One end of a span.
#[derive(Clone, Copy)]
pub struct Edge<R> {
    pub point: Point<R>,
    pub rank: Rank,
    /// The index of its local form, if it has one.
    pub local: Option<u8>,
}

impl<R: Real> Edge<R> {
    #[inline(always)]
    pub fn plain(x: R) -> Self {
        Self { point: Point::exact(x), rank: Rank::Plain, local: None }
    }

    #[inline(always)]
    pub fn limit(point: &Point<R>) -> Self {
        // A wider copy would stall on the stores that made the point.
        let Point { value, rest, error } = *point;
        Self { point: Point { value, rest, error }, rank: Rank::Limit, local: None }
    }

    #[inline(always)]
    pub fn mark(point: Point<R>) -> Self {
        Self { point, rank: Rank::Break, local: None }
    }

    #[inline(always)]
    pub fn terms<'a>(&self, problem: &Problem<'a, R>) -> &'a [Term<'a>] {
        let local = self.local.and_then(|index| problem.layout.locals.get(usize::from(index)));
        local.map_or(&[], |local| local.terms)
    }

    /// Whether what is zero here up to its rounding is taken to vanish, as at a limit, a break or the origin.
    ///
    /// A compact kernel has no other way to keep the digits of a narrow line with a decimal centre. So it may
    /// move such a line by a rounding, if that is far from the limits and the pole.
    #[inline(always)]
    pub fn is_mark(&self, problem: &Problem<R>) -> bool {
        let x = self.point.value;
        let is_far = |other: R| (other - x).abs().times(NEAR_FOR_A_ROUNDING) > x.abs();
        self.rank != Rank::Plain
            || x.is_zero()
            || problem.spec.compact
                && apart!(|| problem.limits.iter().all(|limit| is_far(limit.value))
                    && (problem.spec.order == 0 || is_far(problem.t)))
    }

    /// Whether a bent panel may end here.
    #[inline(always)]
    pub fn may_bend(&self, problem: &Problem<R>) -> bool {
        problem.layout.is_algebraic && self.local.is_none()
    }

    /// The signed distance to another.
    #[inline(always)]
    pub fn to(&self, other: &Self) -> R {
        apart!(|| (other.point.value - self.point.value) + other.point.rest - self.point.rest)
    }
}

/// Edges in increasing order.
pub struct Edges<'e, R> {
    list: &'e mut [Edge<R>],
    count: usize,
}

/// A place for an edge, moved away from the pole if that is within a small share of `room`.
#[inline(always)]
pub fn clear_of_pole<R: Real>(problem: &Problem<R>, x: R, room: R) -> R {
    apart!(
        || match (problem.spec.order, room.times(CLEARANCE[usize::from(problem.spec.order > 1)])) {
            (1.., margin) if (x - problem.t).abs() < margin =>
                problem.t + if x < problem.t { -margin } else { margin },
            _ => x,
        }
    )
}

/// The share of a span to split off at an edge, if the pole is too near for a panel there to sample
/// it. Such a panel may `reach` so many times as far as a pole that is ahead, and as one behind.
#[inline(always)]
pub fn short_of_pole<R: Real>(
    problem: &Problem<R>,
    edge: &Edge<R>,
    width: R,
    reach: [f64; 2],
) -> Option<R> {
    let pole = (problem.t - edge.point.value) / width;
    let share = pole.abs().times(reach[usize::from(pole < R::zero())]);
    (problem.spec.order > 0 && share > R::zero() && share < R::of(WORTH_SPLITTING)).then_some(share)
}

impl<'e, R: Real> Edges<'e, R> {
    /// Just the limits, of which the last fills the `list`.
    #[inline(always)]
    pub fn new(list: &'e mut [Edge<R>], first: Edge<R>) -> Self {
        list[0] = first;
        Self { list, count: 2 }
    }

    #[inline(always)]
    pub fn limits(&self) -> [R; 2] {
        [self.list[0].point.value, self.list[self.count - 1].point.value]
    }

    #[inline(always)]
    pub fn list(&self) -> &[Edge<R>] {
        &self.list[..self.count]
    }

    /// Adds the breaks, and the points with a local form.
    #[inline(always)]
    pub fn add_marks(&mut self, problem: &Problem<R>) -> Option<()> {
        for index in 0..problem.spec.breaks {
            self.insert(Edge::mark(problem.source.point(problem.t, index)))?;
        }
        for (index, local) in problem.layout.locals.iter().enumerate() {
            let point = match local.place {
                Place::Point(index) => problem.source.point(problem.t, index),
                Place::Left => Point::exact(-R::infinity()),
                Place::Right => Point::exact(R::infinity()),
            };
            let local = Some(u8::try_from(index).ok()?).filter(|_| !local.terms.is_empty());
            self.insert(Edge { local, ..Edge::mark(point) })?;
        }
        Some(())
    }

    /// Adds the singularities on the axis, and an edge at each narrow dip that has none nearby.
    #[inline(always)]
    pub fn add_hints(&mut self, problem: &Problem<R>, hints: &Hints<R>) -> Option<()> {
        let [first, last] = self.limits();
        let mut index = 1;
        while index < self.count {
            match hints.between([self.list[index - 1].point.value, self.list[index].point.value]) {
                Some(point) if !self.list().iter().any(|edge| edge.point.coincides(point)) => {
                    self.insert(Edge::mark(point))?
                }
                _ => index += 1,
            }
        }
        for &[centre, width] in hints.list() {
            let is_narrow =
                width > R::zero() && width.times(NARROW) < (last - centre).max(centre - first);
            let is_near = |edge: &Edge<R>| (edge.point.value - centre).abs() < width;
            if is_narrow && first < centre && centre < last && !self.list().iter().any(is_near) {
                self.insert(Edge::plain(clear_of_pole(problem, centre, width.times(2.0))))?;
            }
        }
        for &[centre, width] in hints.bells(problem) {
            let reach = width.times(BELL_REACH);
            // An outer edge may be farther out than asked for, but no nearer.
            for (x, [before, after]) in
                [(centre, [2.0; 2]), (centre - reach, [2.0, 0.0]), (centre + reach, [0.0, 2.0])]
            {
                let near = x - width.times(before)..=x + width.times(after);
                if reach < last - first
                    && !self.list().iter().any(|edge| near.contains(&edge.point.value))
                {
                    self.insert(Edge::plain(clear_of_pole(problem, x, width)))?;
                }
            }
        }
        Some(())
    }

    /// The first and the last of the finite edges and zero.
    #[inline(always)]
    pub fn extent(&self) -> [R; 2] {
        let marks = self.list().iter().map(|edge| edge.point.value).filter(|x| x.is_finite());
        marks.fold([R::zero(); 2], |[first, last], x| [first.min(x), last.max(x)])
    }

    /// Adds an edge unless it is outside. One that is there already only gains its local form.
    #[inline(always)]
    pub fn insert(&mut self, edge: Edge<R>) -> Option<()> {
        apart!(|| self.merge(edge))
    }

    #[inline(always)]
    fn merge(&mut self, edge: Edge<R>) -> Option<()> {
        let mut index = 0;
        for own in &mut self.list[..self.count] {
            if own.point.coincides(edge.point) {
                own.local = own.local.or(edge.local);
                return Some(());
            }
            index += usize::from(own.point.value < edge.point.value);
        }
        if 0 < index && index < self.count {
            let mut moved = edge;
            for own in self.list.get_mut(index..=self.count)? {
                core::mem::swap(own, &mut moved);
            }
            self.count += 1;
        }
        Some(())
    }
}
