//! Bounds on the integral over a cell, from the range of the expression there.

use crate::number::Real;
use crate::range::crest;
use crate::rules::panels::integrand::{Cell, Integrand};

/// Correctness: an exponent within this many ε of zero is zero, where the integral diverges. It is a
/// sum of a few rounded exponents of order one.
pub const ZERO_ORDER: f64 = 16.0;
/// Correctness: ∫ dx/|x − t| over all the scales that floats have is below this, which is ln 2²¹⁰⁰.
const LOGARITHM: f64 = 1500.0;
/// Speed: a tail that holds the pole has its bound multiplied by this, for the part beyond the pole.
/// Its profile is then finite only if the numerator itself decays.
const POLE_IN_TAIL: f64 = 1e3;

/// The factor dᵖ lnᵏ d of a local form.
#[derive(Clone, Copy)]
pub struct Factor<R> {
    pub power: R,
    pub logs: u8,
    /// Whether it goes with the remainder of a series, in which a Rust function is no larger than its samples.
    pub is_remainder: bool,
}

impl<R: Real> Factor<R> {
    #[inline(always)]
    pub fn none() -> Self {
        Self { power: R::zero(), logs: 0, is_remainder: false }
    }
}

/// What takes the size of the expression over a cell to that of the integral.
pub struct Measure<R> {
    /// A bound on the integral of |factor · pole|, as a multiple of that of s^(order − 1).
    size: R,
    /// That order, if the cell reaches an end.
    order: Option<R>,
    logs: u8,
    pub is_remainder: bool,
    /// Whether the factor is so large that it could make up for any underflow.
    is_boundless: bool,
}

impl<R: Real> Measure<R> {
    #[inline(never)]
    pub fn of(integrand: &Integrand<R>, &cell: &Cell<R>, factor: Factor<R>) -> Self {
        let (m, gap) = (integrand.problem.order(), integrand.frame.gap.value);
        let (size, scale) = match cell {
            Cell::Near(reach) if integrand.order_at_anchor() > 0 => {
                (reach.abs().over_power(reach.abs(), m), reach.abs())
            }
            Cell::Near(reach) => (of_pole(integrand, [gap, gap + reach], reach.abs()), reach.abs()),
            Cell::Between(a, b) => {
                (of_pole(integrand, [gap + a, gap + b], (b - a).abs()), R::one())
            }
            Cell::Far(reach) => {
                let ahead =
                    reach.abs() - if gap * reach < R::zero() { gap.abs() } else { R::zero() };
                let size = if m > 0 && ahead <= R::zero() {
                    of_pole(integrand, [gap + reach, -gap], gap.abs()) * R::of(POLE_IN_TAIL)
                } else {
                    reach.abs().over_power(ahead, m)
                };
                (size, R::one() / reach.abs())
            }
        };
        // It stays a bound if it underflows, since the expression may be large enough to make up for that.
        let mut size = size + R::underflow();
        if !factor.power.is_zero() || factor.logs > 0 {
            size = size
                * scale.pow(factor.power)
                * (scale.ln().abs() + R::one()).raised(factor.logs.into());
        }
        let is_boundless = !factor.power.is_zero() && size > R::one() / R::tiny().sqrt();
        let order = (!matches!(cell, Cell::Between(..)))
            .then(|| integrand.added_order(cell) + factor.power);
        Self { size, order, logs: factor.logs, is_remainder: factor.is_remainder, is_boundless }
    }

    /// A bound on the integral where the expression is at most `size` · s^`power` ℓ^`logs`. With
    /// `is_nothing`, a size that is below the floats counts as zero, unless it goes on growing.
    #[inline(never)]
    pub fn integral(&self, size: R, (power, logs): (R, f32), is_nothing: bool) -> R {
        if size.is_zero() {
            return size;
        }
        let profile = self
            .order
            .map_or(R::one(), |order| profile(order + power, logs + f32::from(self.logs)));
        if is_nothing && !self.is_boundless && size <= R::underflow() && profile.is_finite() {
            R::zero()
        } else {
            R::infinity().min(size * self.size * profile)
        }
    }
}

/// The most that a numerator of size one can add, between two gaps from the pole.
#[inline(never)]
fn of_pole<R: Real>(integrand: &Integrand<R>, [a, b]: [R; 2], length: R) -> R {
    let (problem, m) = (integrand.problem, integrand.problem.order());
    if m == 0 {
        return length;
    }
    let nearest = if (a < R::zero()) == (b < R::zero()) { a.abs().min(b.abs()) } else { R::zero() };
    // Nothing is narrower than the floats around the pole can show.
    let finest = || match problem.t.abs() * R::epsilon() {
        finest if finest > R::zero() => finest,
        _ => R::tiny().pow(R::one() / R::count(m)),
    };
    let nearest = problem.height().max(if nearest.is_zero() { finest() } else { nearest });
    (length / nearest).min(R::of(LOGARITHM)).over_power(nearest, m - 1)
}

/// A bound on ∫ s^(order − 1) ℓ^logs ds over (0, 1].
#[inline(always)]
fn profile<R: Real>(order: R, logs: f32) -> R {
    if order <= R::epsilon().times(ZERO_ORDER) {
        R::infinity()
    } else if logs <= 0.0 {
        R::one() / order
    } else {
        R::of((2.0 * crest(0.5 * order.to_f32(), logs)).into()) / order
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_profile_bounds_its_integral() {
        // ∫ s^(q − 1) (1 − ln s)² ds is 1/q + 2/q² + 2/q³.
        for q in [0.01, 0.3, 1.0, 7.0] {
            assert!(profile(q, 2.0) >= 1.0 / q + 2.0 / (q * q) + 2.0 / (q * q * q));
        }
        assert_eq!(profile(0.1 + 0.2 - 0.3, 0.0), f64::INFINITY);
    }
}
