//! What the adaptive solver returns.

use std::fmt;

use pvtsi_runtime::__private::Real;
use pvtsi_runtime::{Error, Estimate};

use crate::problem::Problem;
use crate::quadrature::{Quadrature, Row};
use crate::reader::rounded;
use crate::refine::{Solved, Tolerance};
use crate::refusal;
use crate::series::{Quantity, Series};
use crate::statement::{Captured, Statement};
use pvtsi_fixed::Field;

/// A value with a larger relative error is refused.
const TWO_DIGITS: f64 = 0.01;

/// The solution u of an integral equation. `V` is the type of its values.
///
/// Each value comes with a bound on its own error. With `rtol` or `atol`, a method is `Ok` only if that
/// is at most max(`atol`, `rtol`·size), where the size is the value's, or that of u nearby if u is larger.
#[derive(Clone)]
pub struct Solution<V: Field = f64> {
    series: Series<V::Double>,
    integral: Quantity<V::Double>,
    unknowns: Vec<String>,
    tolerance: Option<Tolerance>,
    evaluations: usize,
}

/// Solves an equation adaptively.
pub fn solve<V: Field>(statement: Statement, captured: Captured) -> Result<Solution<V>, Error> {
    let problem = Problem::new(statement, captured)?;
    let Solved { series, tolerance, evaluations } =
        problem.solve(8.0 * V::Part::epsilon().to_f64())?;
    let mut quadrature = Quadrature::new(&problem, &series.pieces, None, false, series.terms)?;
    let integral = series.read(quadrature.integrate(Row::new(series.pieces.len()), None)?);
    let unknowns = statement.unknowns.iter().map(|&name| name.into()).collect();
    Ok(Solution { series, integral, unknowns, tolerance, evaluations })
}

impl<V: Field> Solution<V> {
    fn estimate(&self, quantity: Quantity<V::Double>) -> Result<Estimate<V, V::Part>, Error> {
        let (value, epsilon) = (quantity.reading.value, V::Part::epsilon().to_f64());
        let error = (quantity.error() + epsilon * value.size()) * (1.0 + epsilon);
        match self.tolerance {
            Some(tolerance) if !(error <= tolerance.allowed(&quantity)) => {
                Err(tolerance.missed(&quantity, self.evaluations))
            }
            None if !(error <= TWO_DIGITS * quantity.scale) => Err(refusal::VAGUE),
            _ if !value.cast::<V>().size().is_finite() => Err(refusal::NOT_FINITE),
            _ => Ok(Estimate::from_parts(value.cast(), Real::of(error), self.evaluations)),
        }
    }

    fn edge(&self, x: V::Part) -> Result<(usize, usize), Error> {
        self.series.end(x.to_f64(), 8.0 * V::Part::epsilon().to_f64())
    }

    /// u(x).
    ///
    /// # Errors
    ///
    /// If x is outside the intervals, or u is infinite or jumps there.
    pub fn at(&self, x: V::Part) -> Result<Estimate<V, V::Part>, Error> {
        self.estimate(self.series.at(x.to_f64())?)
    }

    /// The integral of u over all intervals.
    ///
    /// # Errors
    ///
    /// If it misses the tolerance.
    pub fn integral(&self) -> Result<Estimate<V, V::Part>, Error> {
        self.estimate(self.integral)
    }

    /// One of the constants in `unknowns`.
    ///
    /// # Errors
    ///
    /// If none has this name.
    pub fn constant(&self, name: &str) -> Result<Estimate<V, V::Part>, Error> {
        let index = self.unknowns.iter().position(|known| known == name);
        self.estimate(self.series.extra(index.ok_or(refusal::NO_SUCH_CONSTANT)?))
    }

    /// The c of u ≈ c · distanceᵖ at the end x, such as a stress intensity.
    ///
    /// # Errors
    ///
    /// If x is no end of an interval, or a logarithm multiplies the power there.
    pub fn end(&self, x: V::Part) -> Result<Estimate<V, V::Part>, Error> {
        let (piece, side) = self.edge(x)?;
        self.estimate(self.series.coefficient(piece, side))
    }

    /// The p of [`end`](Self::end), or NaN where that is an error.
    pub fn exponent(&self, x: V::Part) -> V {
        let power =
            |(piece, side): (usize, usize)| self.series.pieces[piece].edges[side].power.cast();
        self.edge(x).map_or(V::real(Real::nan()), power)
    }

    /// The intervals, in rising order.
    pub fn intervals(&self) -> Vec<[V::Part; 2]> {
        let edges = self.series.pieces.iter().flat_map(|piece| &piece.edges).enumerate();
        let last = 2 * self.series.pieces.len() - 1;
        let ends = edges.filter(|&(index, edge)| !edge.is_break || index == 0 || index == last);
        let ends: Vec<_> = ends.map(|(_, edge)| Real::of(rounded(edge.at))).collect();
        ends.as_chunks().0.to_vec()
    }

    /// How many coefficients describe u.
    pub fn size(&self) -> usize {
        self.series.terms * self.series.pieces.len()
    }
}

impl<V: Field> fmt::Debug for Solution<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Solution");
        fields
            .field("intervals", &self.intervals())
            .field("size", &self.size())
            .finish_non_exhaustive()
    }
}
