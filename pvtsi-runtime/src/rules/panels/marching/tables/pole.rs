//! The exact finite part of a chunk against (x − t)⁻ᵏ.
//!
//! Integration by parts leaves a derivative of the table against a simple pole, and terms at the knots
//! that cancel on paper wherever the table is continuous. So t may be on a knot, or however near one.
//! A piece is a polynomial in v from −1 to 1, and its moments against s/(1 + sv) come from the series of
//! atanh s, where s is its half-width over its distance from t. The few nearest take a logarithm.

use core::mem::replace;
use core::ops::Range;

use super::chunk::{Chunk, pair};
use crate::number::{Real, Vector};
use crate::program::table::Interpolation;

/// Correctness: from this |s| on, a piece takes the logarithm. Below it the logarithm cancels.
const NEAR: f64 = 1.0 / 3.0;
/// Correctness: the terms of the series that reach `f64`'s rounding there.
const NEAREST: usize = 15;
/// Correctness: the distances, in widths, from which 3 and 6 terms of the series reach `f64`'s
/// rounding.
const TIERS: [f64; 2] = [40.0, 6.0];
/// Correctness: a gap has to be this many times its own uncertainty for a first-order bound to hold.
const CLEAR_GAP: f64 = 4.0;

/// A sum, with the size of its terms and what the rounding of the knots may add.
#[derive(Clone, Copy)]
pub struct Total<R> {
    pub value: R,
    pub size: R,
    /// The part of `size` that comes from cutting the table off at the edges of the section.
    pub at_edges: R,
    pub slip: R,
}

/// A derivative of some pieces.
struct Polynomial<V> {
    /// Those of 1, v, v² and v³, doubled.
    coefficients: [V; 4],
    /// A bound on their terms.
    size: V,
    /// How much of that a change of the width by its own size would change.
    swing: V,
}

impl<R: Real> Chunk<R> {
    #[inline(always)]
    fn polynomial<V: Vector<Real = R>>(
        &self,
        j: usize,
        width: V,
        derivative: usize,
        is_cubic: bool,
    ) -> Polynomial<V> {
        let ([p, q], zero) = (pair(width, &self.ys, j), width.splat(0.0));
        let (mut coefficients, mut swing) = ([p + q, q - p, zero, zero], (q - p).abs());
        if is_cubic {
            let [left, right] = self.bends(j, width, q - p);
            let (even, odd) =
                ((right - left) * zero.splat(0.25), (right + left) * zero.splat(0.25));
            coefficients = [coefficients[0] - even, coefficients[1] - odd, even, odd];
            swing = swing + left.abs() + right.abs();
        }
        let size = coefficients[0].abs() + swing;
        let mut polynomial = Polynomial { coefficients, size, swing };
        for _ in 0..derivative {
            let [_, c1, c2, c3] = polynomial.coefficients;
            let scale = zero.if_less(width, zero.splat(2.0) / width, zero);
            let size = polynomial.swing * scale;
            let coefficients = [c1 * scale, (c2 + c2) * scale, c3 * zero.splat(3.0) * scale, zero];
            polynomial = Polynomial { coefficients, size, swing: size + size };
        }
        polynomial
    }

    /// The finite part against (x − t)^−`order`. It is not finite if t is on a knot that is too rough.
    #[inline(always)]
    pub fn over_pole<V: Vector<Real = R>>(
        &self,
        zero: V,
        t: R,
        order: usize,
        kind: Interpolation,
        widest: R,
    ) -> Total<R> {
        let mut total =
            Total { value: R::zero(), size: R::zero(), at_edges: R::zero(), slip: R::zero() };
        let tier = |from: usize, to: usize| {
            let distance = (self.xs[from] - t).max(t - self.xs[to]);
            TIERS.iter().filter(|&&widths| distance <= widest.times(widths)).count()
        };
        let mut from = if order <= kind.degree() + 1 { 0 } else { self.pieces };
        while from < self.pieces {
            let own = tier(from, from + V::LANES);
            let mut to = if tier(from, self.pieces) == 0 { self.pieces } else { from + V::LANES };
            while to < self.pieces && tier(to, to + V::LANES) == own {
                to += V::LANES;
            }
            let (pieces, derivative) = (from..to.min(self.pieces), order - 1);
            if own == TIERS.len() {
                self.add_near(&mut total, pieces.clone(), t, derivative, kind);
            }
            let pole = zero.lift(t);
            match (own, order == 1 && self.slip.is_zero(), kind) {
                (0, true, Interpolation::Linear) => {
                    self.add_far::<V, 3, true>(&mut total, pieces, pole, 0, Interpolation::Linear)
                }
                (0, true, Interpolation::Pchip) => {
                    self.add_far::<V, 3, true>(&mut total, pieces, pole, 0, Interpolation::Pchip)
                }
                (0 | 1, ..) => {
                    self.add_far::<V, 6, false>(&mut total, pieces, pole, derivative, kind)
                }
                _ => self.add_far::<V, NEAREST, false>(&mut total, pieces, pole, derivative, kind),
            }
            from = to;
        }
        total.slip = total.slip * self.slip.times(CLEAR_GAP);
        if order > 1 {
            self.by_parts(&mut total, t, order, kind);
        }
        for (cut, [edge, inner]) in
            self.cut.into_iter().zip([[0, 1], [self.pieces, self.pieces - 1]])
        {
            if !cut.is_zero() {
                let (gap, width) =
                    ((self.xs[edge] - t).abs(), (self.xs[edge] - self.xs[inner]).abs());
                let reach = (width / gap).log1p().times(4.0);
                let size =
                    cut * reach * gap.min(width + width).max(gap - width).raised(1 - order as i32);
                total.size = total.size + size;
                total.at_edges = total.at_edges + size;
            }
        }
        total
    }

    /// Adds the principal value of a derivative against 1/(x − t), for those of `pieces` that the
    /// series serves. `IS_EXACT` promises that the knots have no rounding.
    #[inline(always)]
    fn add_far<V: Vector<Real = R>, const TERMS: usize, const IS_EXACT: bool>(
        &self,
        total: &mut Total<R>,
        pieces: Range<usize>,
        t: V,
        derivative: usize,
        kind: Interpolation,
    ) {
        let (zero, is_cubic) = (t.splat(0.0), kind == Interpolation::Pchip);
        let (mut sum, mut size, mut slip) = (zero, zero, zero);
        // Each division starts a round early, since all else waits for it.
        let mut next = self.placing(pieces.start, t);
        for j in pieces.step_by(V::LANES) {
            let [width, gaps, mut s] = replace(&mut next, self.placing(j + V::LANES, t));
            if TERMS == NEAREST {
                s = width.if_less(gaps.abs() * zero.splat(NEAR), s, zero);
            }
            let piece = self.polynomial(j, width, derivative, is_cubic);
            let ([c0, c1, c2, c3], square) = (piece.coefficients, s * s);
            let fifth = series::<V, TERMS>(square);
            let third = square.mul_add(fifth, zero.splat(1.0 / 3.0));
            let mut term = (square * c0.mul_add(s, -c1)).mul_add(third, c0 * s);
            if is_cubic {
                term = (c2 * s).mul_add(third, term) - c3 * square * fifth;
            }
            (sum, size) = (sum + term, piece.size.mul_add(s.abs(), size));
            if !IS_EXACT && !self.slip.is_zero() {
                slip = slip + zero.if_less(s.abs(), piece.swing / gaps.abs(), zero);
            }
        }
        *total = Total {
            value: total.value + sum.sum(),
            size: total.size + size.sum(),
            slip: total.slip + slip.sum(),
            ..*total
        };
    }

    /// For the pieces from j on: their widths, twice their distances from t, and s.
    #[inline(always)]
    fn placing<V: Vector<Real = R>>(&self, j: usize, t: V) -> [V; 3] {
        let [a, b] = pair(t, &self.xs, j);
        let (width, gaps) = (b - a, (a - t) + (b - t));
        [width, gaps, width / gaps]
    }

    /// Adds the same for those of `pieces` that are too near the pole for the series.
    #[inline(never)]
    fn add_near(
        &self,
        total: &mut Total<R>,
        pieces: Range<usize>,
        t: R,
        derivative: usize,
        kind: Interpolation,
    ) {
        for (j, ends) in pieces.clone().zip(self.xs[pieces.start..].windows(2)) {
            if ends[1] - ends[0] >= ((ends[0] - t) + (ends[1] - t)).abs().times(NEAR) {
                self.add_logarithm(total, j, t, derivative, kind);
            }
        }
    }

    #[inline(always)]
    fn add_logarithm(
        &self,
        total: &mut Total<R>,
        j: usize,
        t: R,
        derivative: usize,
        kind: Interpolation,
    ) {
        let ([start, end], width) =
            ([self.xs[j] - t, self.xs[j + 1] - t], self.xs[j + 1] - self.xs[j]);
        if width.is_zero() {
            return;
        }
        let Polynomial { coefficients: [c0, c1, c2, c3], size, swing } =
            self.polynomial(j, width, derivative, kind == Interpolation::Pchip);
        // The logarithm of a zero gap cancels with that of the neighbouring piece, in any one unit.
        let length = |gap: R| if gap.is_zero() { t.abs().max(R::epsilon()) } else { gap.abs() };
        let logarithm = (length(end) / length(start)).ln();
        let place = -(start + end) / width;
        let linear = c3 * place + c2;
        let constant = linear * place + c1;
        let value = (constant * place + c0) * logarithm.times(0.5) + constant + c3.times(1.0 / 3.0);
        let weight = logarithm.abs() + R::one();
        let reach = ((c3.abs() * place.abs() + c2.abs()) * place.abs() + c1.abs()) * place.abs();
        total.value = total.value + value;
        total.size = total.size + (size + reach).times(0.5) * weight;
        total.slip = total.slip + swing / width * weight;
    }

    /// Turns the integral of derivative `order` − 1 against the simple pole into the finite part.
    #[inline(never)]
    fn by_parts(&self, total: &mut Total<R>, t: R, order: usize, kind: Interpolation) {
        for power in 1..order {
            let derivative = order - 1 - power;
            let is_continuous = derivative <= kind.smoothness();
            let mut add = |j: usize, side: usize| {
                let (width, gap) = (self.xs[j + 1] - self.xs[j], self.xs[j + side] - t);
                let piece = self.polynomial(j, width, derivative, kind == Interpolation::Pchip);
                let ([c0, c1, c2, c3], v) = (piece.coefficients, R::count(2 * side) - R::one());
                let weight = gap.raised(-(power as i32)).times(0.5);
                total.value = total.value - v * (c0 + c2 + v * (c1 + c3)) * weight;
                total.size = total.size + piece.size * weight.abs();
                if is_continuous {
                    total.at_edges = total.at_edges + piece.size * weight.abs();
                }
                let moved = if is_continuous {
                    R::zero()
                } else {
                    piece.size * R::count(power) / gap.abs()
                };
                if !self.slip.is_zero() && !width.is_zero() {
                    total.slip = total.slip
                        + (piece.swing / width + moved) * weight.abs() * self.slip.times(CLEAR_GAP);
                }
            };
            if is_continuous {
                let ends = [(0, 0), (self.pieces - 1, 1)];
                ends.into_iter()
                    .filter(|&(_, side)| self.is_edge[side])
                    .for_each(|(j, side)| add(j, side));
            } else if derivative <= kind.degree() {
                (0..self.pieces).for_each(|j| (0..2).for_each(|side| add(j, side)));
            }
            let share = R::one() / R::count(power);
            *total = Total {
                value: total.value * share,
                size: total.size * share,
                at_edges: total.at_edges * share,
                slip: total.slip * share,
            };
        }
        if order > kind.smoothness() + 1 {
            let gap = self.xs[..=self.pieces]
                .iter()
                .fold(R::infinity(), |gap, &x| gap.min((x - t).abs()));
            let blur = if gap > self.slip.times(CLEAR_GAP) { self.slip / gap } else { R::nan() };
            total.slip = total.slip + total.size * blur;
        }
    }
}

/// 1/5 + q/7 + q²/9 + …
#[inline(always)]
fn series<V: Vector, const TERMS: usize>(q: V) -> V {
    let mut sum = q.splat(1.0 / (2 * TERMS + 3) as f64);
    for k in (0..TERMS - 1).rev() {
        sum = sum.mul_add(q, q.splat(1.0 / (2 * k + 5) as f64));
    }
    sum
}
