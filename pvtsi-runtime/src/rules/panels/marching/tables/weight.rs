//! What multiplies a table over a panel, as a polynomial and partial fractions.

use super::smooth::TERMS;
use crate::number::{Ball, Real, Task, Vector};
use crate::program::MAX_POLE_ORDER;
use crate::rules::panels::panel::Fit;

/// Correctness: the terms of a polynomial may be this many times larger than its values. More would
/// cost digits.
const STABLE: f64 = 48.0;

/// A polynomial in u, which runs from −1 to 1 over the panel, plus multiples of (x − t)⁻ᵏ and 1/(x − p).
pub struct Weight<R> {
    pub terms: [R; TERMS],
    pub count: usize,
    /// The error of the polynomial, anywhere.
    pub error: R,
    /// For k from 1 to `order`.
    pub residues: [Ball<R>; MAX_POLE_ORDER],
    pub order: usize,
    /// p and its residue.
    pub outer: Option<(R, Ball<R>)>,
}

impl<R: Real> Weight<R> {
    /// A series that will be evaluated as far out as u = `reach`. `None` if that would lose digits.
    #[inline(always)]
    pub fn new(series: &[R], fit: &Fit<R>, reach: R) -> Option<Self> {
        // The magnitudes of the terms of Tₖ(u) add up to |Tₖ(iu)|.
        let (zero, reach) = (R::zero(), reach.max(R::one()));
        let rate = reach + (reach * reach + R::one()).sqrt();
        let size = series.iter().rev().fold(zero, |sum, term| sum * rate + term.abs());
        let is_stable = size <= fit.mass.times(STABLE);
        if series.len() > TERMS || !is_stable {
            return None;
        }
        let mut weight = Self {
            terms: [zero; TERMS],
            count: series.len(),
            error: fit.noise + fit.doubt + fit.tail.times(2.0) + (fit.mass + size) * R::epsilon(),
            residues: [Ball { value: zero, error: zero }; MAX_POLE_ORDER],
            order: 0,
            outer: None,
        };
        R::dispatch(Expand { series, terms: &mut weight.terms });
        Some(weight)
    }

    /// Divides the polynomial by x less the point at u = `place`, and gives the remainder.
    #[inline(always)]
    fn divide(&mut self, place: R, radius: R) -> Ball<R> {
        let (mut remainder, scale, error) = (R::zero(), R::one() / radius, self.error);
        for term in self.terms[..self.count].iter_mut().rev() {
            (*term, remainder) = (remainder * scale, remainder * place + *term);
        }
        (self.count, self.error) = ((self.count - 1).max(1), (error + error) * scale);
        Ball { value: remainder, error }
    }

    /// Divides by (x − t)^`order`, where t is at u = `place`.
    #[inline(always)]
    pub fn divide_by_pole(&mut self, place: R, order: usize, radius: R) {
        // By Markov's and Bernstein's inequalities, each derivative of the error is this much larger.
        let n = R::count(self.count + 3);
        let steepness = (n * n).min(n / (R::one() - place * place).max(R::zero()).sqrt());
        for k in (0..order).rev() {
            self.residues[k] = self.divide(place, radius);
            if k > 0 {
                self.error = self.error * steepness / R::count(2 * (order - k));
            }
        }
        self.order = order;
    }

    /// Then divides by x − p, where p is at u = `place`.
    #[inline(always)]
    pub fn divide_by_outer(&mut self, p: Ball<R>, place: R, t: R, radius: R) {
        let none = Ball { value: R::zero(), error: R::zero() };
        let (apart, mut carried) = (Ball { value: t, ..none } - p, none);
        for residue in self.residues[..self.order].iter_mut().rev() {
            carried = (*residue - carried) / apart;
            *residue = carried;
        }
        let mut residue = self.divide(place, radius) - carried;
        let distance = (place.abs() - R::one()) * radius;
        residue.error = residue.error + residue.value.abs() * p.error / distance;
        self.outer = Some((p.value, residue));
    }
}

/// Writes a Chebyshev series in powers of u.
struct Expand<'a, R> {
    series: &'a [R],
    terms: &'a mut [R; TERMS],
}

/// Row k holds the coefficients of Tₖ.
static POWERS: [[f64; TERMS]; TERMS] = {
    let (mut rows, mut index) = ([[0.0; TERMS]; TERMS], 2 * TERMS);
    (rows[0][0], rows[1][1]) = (1.0, 1.0);
    while index < TERMS * TERMS {
        let (k, power) = (index / TERMS, index % TERMS);
        rows[k][power] =
            if power == 0 { 0.0 } else { 2.0 * rows[k - 1][power - 1] } - rows[k - 2][power];
        index += 1;
    }
    rows
};

impl<R: Real> Task<R> for Expand<'_, R> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) {
        for first in (0..self.series.len()).step_by(V::LANES) {
            let mut sum = zero;
            for (row, &coefficient) in POWERS.iter().zip(self.series).skip(first).rev() {
                let row = &row[first..first + V::LANES];
                sum = zero
                    .generate(
                        #[inline(always)]
                        |lane| R::of(row[lane]),
                    )
                    .mul_add(zero.lift(coefficient), sum);
            }
            sum.store(&mut self.terms[first..]);
        }
    }
}
