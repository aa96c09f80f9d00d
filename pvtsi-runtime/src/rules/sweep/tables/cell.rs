//! An interval with Chebyshev nodes, and what passes between values, series, moments and charges there.
//!
//! *Charges* at the nodes stand for a density: they have the same integrals against the polynomials
//! that the nodes resolve.

use core::array::from_fn;

use super::super::series;
use crate::number::{Real, Task, Vector, cosine};

/// Correctness: how many nodes a cell has. At one width from a pole, a series then falls below
/// rounding.
pub const NODES: usize = 24;

/// A number for each node, or for each degree.
pub type Row<R> = [R; NODES];

/// Row k holds Tₖ at the nodes, which are the zeros of the next polynomial.
static POLYNOMIALS: [Row<f64>; NODES] = {
    let (mut rows, mut index) = ([[0.0; NODES]; NODES], 0);
    while index < NODES * NODES {
        let (k, j) = (index / NODES, index % NODES);
        rows[k][j] = cosine(k * (2 * j + 1), NODES);
        index += 1;
    }
    rows
};

/// The nodes, from −1 to 1.
#[inline(always)]
pub fn nodes<R: Real>() -> Row<R> {
    POLYNOMIALS[1].map(R::of)
}

#[inline(always)]
fn norm<R: Real>(degree: usize) -> R {
    R::of(if degree == 0 { 1.0 } else { 2.0 } / NODES as f64)
}

/// The series through some values at the nodes.
#[inline(never)]
pub fn interpolate<R: Real>(values: &Row<R>) -> Row<R> {
    let mut sums = [R::zero(); NODES];
    for (j, &value) in values.iter().enumerate() {
        sums.iter_mut().zip(&POLYNOMIALS).for_each(|(sum, row)| *sum = *sum + value.times(row[j]));
    }
    from_fn(|k| sums[k] * norm(k))
}

/// The charges that have these integrals against the Chebyshev polynomials.
#[inline(never)]
pub fn charges<R: Real>(moments: &Row<R>) -> Row<R> {
    let mut sums = [R::zero(); NODES];
    for (k, row) in POLYNOMIALS.iter().enumerate().rev() {
        let moment = moments[k] * norm(k);
        sums.iter_mut().zip(row).for_each(|(sum, &entry)| *sum = *sum + moment.times(entry));
    }
    sums
}

/// A series at some places.
pub fn evaluate<R: Real>(series: &[R], places: &Row<R>) -> Row<R> {
    let mut values = [R::zero(); NODES];
    series::evaluate(series, places, &mut values);
    values
}

/// Divides a series by v − `place`, and gives the remainder. The quotient is one term shorter.
#[inline(always)]
pub fn divide<R: Real>(series: &mut [R], place: R) -> R {
    let (mut next, mut after) = (R::zero(), R::zero());
    let Some((first, rest)) = series.split_first_mut() else { return next };
    // The terms of Clenshaw's recurrence are the quotient's coefficients.
    for term in rest.iter_mut().rev() {
        let own = (*term - after) + (place + place) * next;
        (*term, next, after) = (next + next, own, next);
    }
    core::mem::replace(first, next) + (place * next - after)
}

/// An interval. Only differences of its ends enter, so a narrow one far from zero keeps its digits.
#[derive(Clone, Copy)]
pub struct Cell<R>(pub [R; 2]);

impl<R: Real> Cell<R> {
    #[inline(always)]
    pub fn width(self) -> R {
        self.0[1] - self.0[0]
    }

    #[inline(always)]
    pub fn radius(self) -> R {
        self.width().times(0.5)
    }

    /// Where x is, from −1 to 1.
    #[inline(always)]
    pub fn place(self, x: R) -> R {
        ((x - self.0[0]) + (x - self.0[1])) / self.width()
    }

    /// How far its centre is beyond another's.
    #[inline(always)]
    pub fn beyond(self, other: Self) -> R {
        ((self.0[0] - other.0[0]) + (self.0[1] - other.0[1])).times(0.5)
    }

    /// The room between the two, which is negative if they overlap.
    #[inline(always)]
    pub fn gap(self, other: Self) -> R {
        (self.0[0] - other.0[1]).max(other.0[0] - self.0[1])
    }

    pub fn contains(self, other: Self) -> bool {
        self.0[0] <= other.0[0] && other.0[1] <= self.0[1]
    }

    /// The nodes as values of x.
    #[inline(always)]
    pub fn points(self) -> Row<R> {
        nodes().map(|node: R| self.0[0] + (node + R::one()) * self.radius())
    }

    /// The nodes as places in another cell.
    #[inline(always)]
    pub fn within(self, other: Self) -> Row<R> {
        let (shift, scale) = (self.beyond(other) / other.radius(), self.width() / other.width());
        nodes().map(|node: R| shift + node * scale)
    }
}

/// Charges at some places, whose first few moments are wanted.
pub struct Cloud<'a, R> {
    pub groups: &'a [[Row<R>; 2]],
    pub count: usize,
}

impl<R: Real> Cloud<'_, R> {
    /// The sum of each charge times Tₖ at its place. A group has the places, then the charges.
    #[inline(never)]
    pub fn moments(self) -> Row<R> {
        R::dispatch(self)
    }
}

impl<R: Real> Task<R> for Cloud<'_, R> {
    type Output = Row<R>;

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) -> Row<R> {
        let (mut sums, mut moments) = ([zero; NODES], [R::zero(); NODES]);
        for [places, charges] in self.groups {
            for j in (0..NODES).step_by(V::LANES) {
                let (place, mut term) = (zero.load(&places[j..]), zero.load(&charges[j..]));
                let (twice, mut before) = (place + place, term * place);
                for sum in &mut sums[..self.count] {
                    (*sum, term, before) = (*sum + term, twice.mul_add(term, -before), term);
                }
            }
        }
        for (moment, sum) in moments.iter_mut().zip(&sums[..self.count]) {
            *moment = sum.sum();
        }
        moments
    }
}
