//! What the fixed solver returns.

use core::fmt;

use pvtsi_runtime::__private::{Number, Real};
use pvtsi_runtime::{Error, Estimate};

use crate::field::Field;
use crate::refusal;

/// A point within so many roundings of an end is that end.
const SAME_POINT: f64 = 8.0;

/// An interval's ends and terms, the distances of a point from both ends, and its length.
type Seen<'a, V, R> = (&'a [End<V>; 2], &'a [V], [R; 2], R);

/// One end of an interval.
pub struct End<V: Field> {
    /// Where it is, before any shift and stretch.
    pub at: V::Part,
    /// The exponent of the weight.
    pub power: V,
    /// The weight is the solution's leading term there.
    pub is_leading: bool,
}

/// What the compiler knows of a solution.
pub struct Shape<V: Field> {
    /// In rising order.
    pub intervals: &'static [[End<V>; 2]],
    /// How many terms each has.
    pub terms: usize,
    /// The integral of each term.
    pub moments: &'static [V],
    /// The names of the constants, whose values follow the terms.
    pub unknowns: &'static [&'static str],
    /// The terms are Fourier's, not Chebyshev's.
    pub is_periodic: bool,
}

/// The solution u of an integral equation with the option `n`: `N` coefficients of the type `V`.
///
/// There is no error control, so the `error` of every estimate is infinite.
#[derive(Clone, Copy)]
pub struct FixedSolution<V: Field, const N: usize> {
    shape: &'static Shape<V>,
    /// The intervals are the shape's times `stretch`, plus `shift`.
    shift: V::Part,
    stretch: V::Part,
    coefficients: [V; N],
}

/// Checks the coefficients. `limits` are those of the one interval, if the shape's −1 and 1 only stand for them.
#[inline]
pub fn fixed_solution<V: Field, const N: usize>(
    shape: &'static Shape<V>,
    captures: &[V::Part],
    limits: Option<[V::Part; 2]>,
    coefficients: impl FnOnce() -> Result<[V; N], Error>,
) -> Result<FixedSolution<V, N>, Error> {
    let [start, end] = limits.unwrap_or([-V::Part::one(), Real::one()]);
    let (shift, stretch) = ((start + end).times(0.5), (end - start).times(0.5));
    if captures.iter().any(|capture| capture.is_nan()) {
        return Err(refusal::NAN);
    } else if !(stretch > Real::zero() && stretch.is_finite()) {
        return Err(refusal::DISORDER);
    }
    let coefficients = coefficients()?;
    let is_finite =
        coefficients.iter().all(|value| value.parts().iter().all(|part| part.is_finite()));
    if is_finite {
        Ok(FixedSolution { shape, shift, stretch, coefficients })
    } else {
        Err(refusal::NOT_FINITE)
    }
}

impl<V: Field, const N: usize> FixedSolution<V, N> {
    #[inline(always)]
    fn estimate(value: V) -> Estimate<V, V::Part> {
        Estimate::from_parts(value, Real::infinity(), N)
    }

    /// Each interval as it is seen from x.
    #[inline]
    fn intervals(&self, x: V::Part) -> impl Iterator<Item = Seen<'_, V, V::Part>> {
        let terms = self.coefficients.chunks(self.shape.terms.max(1));
        self.shape.intervals.iter().zip(terms).map(move |(ends, terms)| {
            let [start, end] = ends.each_ref().map(|end| self.shift + self.stretch * end.at);
            (ends, terms, [x - start, end - x], end - start)
        })
    }

    /// How far from an end rounding alone can put x.
    #[inline(always)]
    fn slack(x: V::Part, length: V::Part) -> V::Part {
        x.abs().max(length).min(V::Part::one() / V::Part::tiny())
            * V::Part::epsilon().times(SAME_POINT)
    }

    /// Σ term · Tₖ(z), by Clenshaw's recurrence.
    #[inline]
    fn chebyshev(terms: &[V], z: V::Part) -> V {
        let step = |(next, after): (V, V), &term: &V| (term + next.scaled(z + z) - after, next);
        let (first, second) = terms.iter().rev().fold((V::ZERO, V::ZERO), step);
        first - second.scaled(z)
    }

    /// The sum of the terms times 1, sin φ, cos φ, sin 2φ and so on.
    #[inline]
    fn fourier(terms: &[V], angle: V::Part) -> V {
        let (cos, sin, mut wave) = (angle.cos(), angle.sin(), [V::Part::one(), Real::zero()]);
        terms.iter().enumerate().fold(V::ZERO, |sum, (k, &term)| {
            if k % 2 == 1 {
                wave = [wave[0] * cos - wave[1] * sin, wave[1] * cos + wave[0] * sin];
            }
            sum + term.scaled(wave[k % 2])
        })
    }

    /// u(x).
    ///
    /// # Errors
    ///
    /// If x is outside the intervals, or u is infinite there.
    #[inline]
    pub fn at(&self, x: V::Part) -> Result<Estimate<V, V::Part>, Error> {
        let zero = V::Part::zero();
        for (ends, terms, distances, length) in self.intervals(x) {
            if self.shape.is_periodic && x.is_finite() {
                let angle = V::Part::half_turn().times(2.0) * distances[0] / length;
                return Ok(Self::estimate(Self::fourier(terms, angle)));
            } else if distances.iter().all(|&distance| distance >= -Self::slack(x, length)) {
                let [left, right] = distances.map(|distance| distance.max(zero) / length);
                let weight = ends[0].power.power_of(left) * ends[1].power.power_of(right);
                let is_finite = weight.parts().iter().all(|part| part.is_finite());
                let value = is_finite
                    .then(|| Self::estimate(weight * Self::chebyshev(terms, left - right)));
                return value.ok_or(refusal::INFINITE_THERE);
            }
        }
        Err(refusal::OUTSIDE)
    }

    /// The integral of u over all intervals.
    ///
    /// # Errors
    ///
    /// Never. It returns a `Result` as the adaptive solution does.
    #[inline]
    pub fn integral(&self) -> Result<Estimate<V, V::Part>, Error> {
        let terms = self.shape.moments.iter().zip(&self.coefficients);
        Ok(Self::estimate(terms.fold(V::ZERO, |sum, (&a, &b)| sum + a * b).scaled(self.stretch)))
    }

    /// One of the constants in `unknowns`.
    ///
    /// # Errors
    ///
    /// If none has this name.
    #[inline]
    pub fn constant(&self, name: &str) -> Result<Estimate<V, V::Part>, Error> {
        let mut constants =
            self.shape.unknowns.iter().zip(self.coefficients.iter().skip(self.shape.moments.len()));
        let found = constants.find(|(known, _)| **known == name);
        found.map(|(_, &value)| Self::estimate(value)).ok_or(refusal::NO_SUCH_CONSTANT)
    }

    /// The exponent at the end x, and its coefficient.
    #[inline]
    fn leading(&self, x: V::Part) -> Option<(V, V)> {
        self.intervals(x).find_map(|(ends, terms, distances, length)| {
            let side = usize::from(distances[1].abs() < distances[0].abs());
            let (power, z) = (ends[side].power, Real::of(if side == 0 { -1.0 } else { 1.0 }));
            let is_there = ends[side].is_leading && distances[side].abs() <= Self::slack(x, length);
            is_there.then(|| (power, (-power).power_of(length) * Self::chebyshev(terms, z)))
        })
    }

    /// The c of u ≈ c · distanceᵖ at the end x, such as a stress intensity.
    ///
    /// # Errors
    ///
    /// If x is no end of an interval, or a logarithm multiplies the power there.
    #[inline]
    pub fn end(&self, x: V::Part) -> Result<Estimate<V, V::Part>, Error> {
        self.leading(x)
            .map(|(_, coefficient)| Self::estimate(coefficient))
            .ok_or(refusal::NO_END_THERE)
    }

    /// The p of [`end`](Self::end), or NaN where that is an error.
    #[inline]
    pub fn exponent(&self, x: V::Part) -> V {
        self.leading(x).map_or(V::real(Real::nan()), |(power, _)| power)
    }
}

impl<V: Field, const N: usize> fmt::Debug for FixedSolution<V, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FixedSolution")
            .field("coefficients", &self.coefficients)
            .finish_non_exhaustive()
    }
}
