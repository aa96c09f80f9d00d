//! The first partition of the interval: its marks, rings around its dips, and where its tails begin.

use super::super::problem::Problem;
use crate::number::Real;
use crate::program::{Place, Point, Term};

/// The first ring around a dip reaches this many of its widths, and each further one this many times as far.
const RINGS: [f64; 2] = [5.0, 9.0];

/// How likely the integrand is to be singular at an edge.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Rank {
    Plain,
    Limit,
    Break,
}

/// The centre and the half-width of each dip in the interval. Unused entries are NaN.
pub type Dips<R> = [[R; 2]; 4];

/// One end of a span.
#[derive(Clone, Copy)]
pub struct Edge<R> {
    pub point: Point<R>,
    pub rank: Rank,
    /// Its local form there, if it has one.
    pub terms: &'static [Term],
}

impl<R: Real> Edge<R> {
    #[inline(always)]
    pub fn plain(x: R) -> Self {
        Self { point: Point::exact(x), rank: Rank::Plain, terms: &[] }
    }

    #[inline(always)]
    pub fn limit(point: Point<R>) -> Self {
        Self { point, rank: Rank::Limit, terms: &[] }
    }
}

/// Edges in increasing order.
pub struct Edges<R, const CAPACITY: usize> {
    list: [Edge<R>; CAPACITY],
    count: usize,
}

/// A place for an edge, moved away from the pole if that is within a small share of `room`.
/// For m = 1 the two sides cancel only a logarithm, and it may stay close.
#[inline(always)]
pub fn clear_of_pole<R: Real>(problem: &Problem<R>, x: R, room: R) -> R {
    let margin = room.times(match problem.spec.order {
        0 => return x,
        1 => 1.0 / 4096.0,
        _ => 0.25,
    });
    if (x - problem.t).abs() >= margin {
        x
    } else if x < problem.t {
        problem.t - margin
    } else {
        problem.t + margin
    }
}

impl<R: Real, const CAPACITY: usize> Edges<R, CAPACITY> {
    /// Just the limits, in increasing order.
    #[inline(always)]
    pub fn between(limits: [Point<R>; 2]) -> Self {
        let mut list = [Edge::limit(limits[1]); CAPACITY];
        list[0] = Edge::limit(limits[0]);
        Self { list, count: 2 }
    }

    #[inline(always)]
    pub fn list(&self) -> &[Edge<R>] {
        &self.list[..self.count]
    }

    /// Adds the breaks, and the points with a local form.
    #[inline(always)]
    pub fn add_marks(&mut self, problem: &Problem<R>) -> Option<()> {
        let mark = |index, terms| Edge {
            point: problem.source.point(problem.t, index),
            rank: Rank::Break,
            terms,
        };
        for index in 0..problem.spec.breaks {
            self.insert(mark(index, &[]))?;
        }
        for local in problem.layout.locals {
            let Place::Point(index) = local.place else { return None };
            self.insert(mark(index, local.terms))?;
        }
        Some(())
    }

    #[inline(always)]
    pub fn dips(&self, problem: &Problem<R>) -> Dips<R> {
        let (mut dips, limits) =
            ([[R::nan(); 2]; 4], [self.list[0].point.value, self.list[self.count - 1].point.value]);
        for (index, dip) in dips.iter_mut().enumerate().take(problem.layout.dips.into()) {
            let found = problem.source.dip(problem.t, index);
            if limits[0] <= found[0] && found[0] <= limits[1] {
                *dip = found;
            }
        }
        dips
    }

    /// The first and the last of the finite edges, the dips and zero, and how far from zero they reach.
    #[inline(always)]
    pub fn extent(&self, dips: &Dips<R>) -> ([R; 2], R) {
        let marks = self.list().iter().map(|edge| edge.point.value).filter(|x| x.is_finite());
        let [first, last] = marks
            .chain(dips.iter().map(|dip| dip[0]))
            .fold([R::zero(); 2], |[first, last], x| [first.min(x), last.max(x)]);
        ([first, last], last.max(-first))
    }

    /// Puts the borders of the tails in place of infinite limits, and adds the rings around the dips.
    #[inline(always)]
    pub fn add_plain(
        &mut self,
        problem: &Problem<R>,
        borders: [Option<R>; 2],
        dips: &Dips<R>,
    ) -> Option<()> {
        for (index, border) in [0, self.count - 1].into_iter().zip(borders) {
            self.list[index] = border.map_or(self.list[index], Edge::plain);
        }
        for &[centre, width] in dips.iter().filter(|dip| !dip[0].is_nan()) {
            self.surround(problem, centre, width)?;
        }
        if let (2, [Some(left), Some(right)]) = (self.count, borders) {
            self.insert(Edge::plain(clear_of_pole(
                problem,
                R::zero(),
                right.min(-left).times(0.25),
            )))?;
        }
        Some(())
    }

    /// Adds an edge at a dip, and rings out to about halfway to the ends.
    fn surround(&mut self, problem: &Problem<R>, centre: R, width: R) -> Option<()> {
        let ends = [self.list[0], self.list[self.count - 1]].map(|edge| edge.point.value - centre);
        if !(width.times(3.0) < ends[1].max(-ends[0]) && width > R::zero()) {
            return Some(());
        }
        self.insert(Edge::plain(clear_of_pole(problem, centre, width.times(4.0))))?;
        for end in ends {
            let mut radius = width.times(RINGS[0]);
            while radius.times(1.4) < end.abs() {
                let x = if end < R::zero() { centre - radius } else { centre + radius };
                self.insert(Edge::plain(clear_of_pole(problem, x, radius)))?;
                radius = radius.times(RINGS[1]);
            }
        }
        Some(())
    }

    /// Adds an edge unless it is outside. One that is there already only gains its local form.
    #[inline(always)]
    fn insert(&mut self, edge: Edge<R>) -> Option<()> {
        let mut index = 0;
        for own in &mut self.list[..self.count] {
            if own.point.coincides(edge.point) {
                own.terms = if own.terms.is_empty() { edge.terms } else { own.terms };
                return Some(());
            }
            index += usize::from(own.point.value < edge.point.value);
        }
        if 0 < index && index < self.count {
            (self.count < CAPACITY).then_some(())?;
            for moved in (index..self.count).rev() {
                self.list[moved + 1] = self.list[moved];
            }
            (self.list[index], self.count) = (edge, self.count + 1);
        }
        Some(())
    }
}
