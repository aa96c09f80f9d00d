//! A table whose argument z is linear in x, with its knots as values of x in rising order.
//!
//! If u = 1/z is linear instead, as for a wavelength, this is the table times uⁿ, where n is the degree
//! of its pieces. That product has pieces of the same degree in x, and is as smooth at the knots.

use super::Problem;
use crate::number::{Ball, Real};
use crate::program::table::{Piece, Table};
use crate::program::tape::Form;
use crate::program::{Argument, Lookup};

#[derive(Clone, Copy)]
pub struct Line<'a, R> {
    pub table: &'a dyn Table<R>,
    pub pieces: usize,
    slope: Ball<R>,
    inverse: R,
    intercept: Ball<R>,
    /// n if the line is u, and zero if it is z.
    power: i32,
}

impl<'a, R: Real> Line<'a, R> {
    /// `None` if the argument does not move.
    pub(super) fn new(
        problem: &Problem<R>,
        form: &'a Form<'a>,
        table: &'a dyn Table<R>,
    ) -> Option<Self> {
        let [slope, intercept] = problem.argument(form, R::zero());
        let inverse = R::one() / slope.value;
        let line = Self { table, pieces: table.pieces(), slope, inverse, intercept, power: 0 };
        (inverse + slope.value + intercept.value).is_finite().then_some(line)
    }

    /// The line of a lookup, if it has one.
    pub(crate) fn of(problem: &Problem<'a, R>, lookup: &Lookup<'a>) -> Option<Self> {
        let table = problem.source.table(lookup.table)?;
        if let Argument::Linear(form) = lookup.argument {
            return Self::new(problem, form, table);
        }
        let power = table.interpolation().degree() as i32;
        let ([first, last], least) =
            ([0, table.pieces()].map(|end| table.knot(end)), R::tiny().sqrt());
        let is_moderate = |z: R| z.abs().raised(power).min(z.abs().raised(-power)) > least;
        ((first > R::zero()) == (last > R::zero()) && is_moderate(first) && is_moderate(last))
            .then_some(())?;
        Some(Self { power, ..Self::new(problem, lookup.reciprocal?, table)? })
    }

    #[inline(always)]
    pub fn is_reciprocal(&self) -> bool {
        self.power > 0
    }

    #[inline(always)]
    fn is_reversed(&self) -> bool {
        (self.inverse < R::zero()) != self.is_reciprocal()
    }

    /// From z to what is linear in x, and back.
    #[inline(always)]
    fn straight(&self, z: R) -> R {
        if self.is_reciprocal() { R::one() / z } else { z }
    }

    #[inline(always)]
    fn x(&self, z: R) -> R {
        (self.straight(z) - self.intercept.value) * self.inverse
    }

    #[inline(always)]
    fn z(&self, x: R) -> R {
        self.straight(self.slope.value * x + self.intercept.value)
    }

    /// Our value and our slope in x, from the table's own at z.
    #[inline(always)]
    fn scaled(&self, z: R, value: R, slope: R) -> [R; 2] {
        if !self.is_reciprocal() {
            return [value, slope * self.slope.value];
        }
        let scale = z.raised(-self.power);
        [value * scale, (value.times(self.power.into()) - slope * z) * z * scale * self.slope.value]
    }

    #[inline(always)]
    pub fn knot(&self, index: usize) -> R {
        self.x(self.table.knot(if self.is_reversed() { self.pieces - index } else { index }))
    }

    /// How far a knot of this magnitude may be from its true place.
    #[inline(always)]
    pub fn slip(&self, size: R) -> R {
        let is_exact = self.slope.value.abs() == R::one() && self.intercept.value.is_zero();
        let mut own = if is_exact { R::zero() } else { size * R::epsilon().times(1.5) };
        if self.is_reciprocal() {
            own = own + (size + (self.intercept.value * self.inverse).abs()) * R::roundoff();
        }
        own + (size * self.slope.error + self.intercept.error) * self.inverse.abs()
    }

    /// How many knots are at most x.
    pub fn rank(&self, x: R) -> usize {
        // A reciprocal turns back beyond its own pole.
        if self.is_reciprocal() && !(self.knot(0) <= x && x < self.knot(self.pieces)) {
            return if x < self.knot(0) { 0 } else { self.pieces + 1 };
        }
        let rank = self.table.rank(self.z(x));
        let mut rank = if self.is_reversed() { self.pieces + 1 - rank } else { rank };
        // The two directions of the map round differently.
        while rank > 0 && self.knot(rank - 1) > x {
            rank -= 1;
        }
        while rank <= self.pieces && self.knot(rank) <= x {
            rank += 1;
        }
        rank
    }

    pub fn knot_after(&self, x: R) -> Option<R> {
        let rank = self.rank(x);
        (rank <= self.pieces).then(|| self.knot(rank))
    }

    /// Fills two slices with the knots and the samples from `first` on.
    #[inline(always)]
    pub fn copy(&self, first: usize, knots: &mut [R], samples: &mut [R]) {
        let first = if self.is_reversed() { self.pieces + 1 - first - knots.len() } else { first };
        self.table.copy(first, self.is_reversed(), [knots, samples]);
        if self.is_reciprocal() {
            let is_cubic = self.power > 1;
            for (knot, sample) in knots.iter_mut().zip(samples) {
                let u = R::one() / *knot;
                *sample = *sample * if is_cubic { u * u * u } else { u };
                *knot = (u - self.intercept.value) * self.inverse;
            }
        } else if self.inverse != R::one() || !self.intercept.value.is_zero() {
            knots.iter_mut().for_each(|knot| *knot = (*knot - self.intercept.value) * self.inverse);
        }
    }

    /// A cubic's slope at a knot.
    pub fn slope(&self, index: usize) -> R {
        let index = if self.is_reversed() { self.pieces - index } else { index };
        self.scaled(self.table.knot(index), self.table.sample(index), self.table.slope(index))[1]
    }

    /// The sample at a knot.
    pub fn sample(&self, index: usize) -> R {
        let index = if self.is_reversed() { self.pieces - index } else { index };
        self.scaled(self.table.knot(index), self.table.sample(index), R::zero())[0]
    }

    /// A piece's value and slope at x, and the size of the terms of that value.
    pub fn sampled(&self, index: usize, x: R) -> [R; 3] {
        let index = if self.is_reversed() { self.pieces - 1 - index } else { index };
        let (piece @ Piece { coefficients, .. }, z) = (self.table.piece(index), self.z(x));
        // The rounding of z moves the value, unless z is only x scaled.
        let reach = match self.is_reciprocal() {
            true => z.abs() * (R::one() + (self.intercept.value * z).abs()),
            false if self.intercept.value.is_zero() => R::zero(),
            false => z,
        };
        let size = coefficients
            .iter()
            .fold((piece.slope_at(z) * reach).abs(), |sum, term| sum + term.abs());
        let [value, slope] = self.scaled(z, piece.at(z), piece.slope_at(z));
        [value, slope, self.scaled(z, size, R::zero())[0].abs()]
    }
}
