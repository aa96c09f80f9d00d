//! The exact integral of a chunk against a polynomial.
//!
//! With Kₙ the n-th primitive of the polynomial, a straight piece from a to b gives [y K₁] less its
//! rise times the divided difference K₂[a, b], and the bends of a cubic give K₄[a, a, a, b, b] and
//! K₄[a, a, b, b, b]. Horner's rule finds divided differences without subtracting, so narrow pieces
//! lose nothing.

use super::chunk::{Chunk, pair};
use crate::number::{Real, Vector};

/// Speed: the most coefficients of a polynomial.
pub const TERMS: usize = 48;

/// 1/n.
const INVERSES: [f64; TERMS + 5] = {
    let (mut inverses, mut n) = ([0.0; TERMS + 5], 1);
    while n < inverses.len() {
        inverses[n] = 1.0 / n as f64;
        n += 1;
    }
    inverses
};

/// Integrals of the table alone over a chunk.
#[derive(Clone, Copy)]
pub struct Extent<R> {
    pub integral: R,
    /// About that of its magnitude, or more.
    pub area: R,
    /// The widest piece.
    pub widest: R,
}

impl<R: Real> Chunk<R> {
    #[inline(always)]
    pub fn extent<V: Vector<Real = R>>(&self, zero: V, is_cubic: bool) -> Extent<R> {
        let (mut integral, mut area, mut widest) = (zero, zero, zero);
        for j in (0..self.pieces).step_by(V::LANES) {
            let ([a, b], [p, q]) = (pair(zero, &self.xs, j), pair(zero, &self.ys, j));
            let (width, mut sum) = (b - a, p + q);
            area = (p.abs() + q.abs()).mul_add(width, area);
            if is_cubic {
                let [left, right] = pair(zero, &self.slopes, j);
                sum = ((left - right) * width).mul_add(zero.splat(1.0 / 6.0), sum);
            }
            integral = sum.mul_add(width, integral);
            widest = widest.if_less(width, width, widest);
        }
        Extent {
            integral: integral.sum().times(0.5),
            area: area.sum().times(0.5),
            widest: super::chunk::greatest(widest),
        }
    }

    /// ∫ y Σ `terms`[k] uᵏ⁺¹ du, where u = (x − `centre`) · `scale`, and the sum of the rises' magnitudes.
    #[inline(always)]
    pub fn against<V: Vector<Real = R>>(
        &self,
        zero: V,
        terms: &mut [R],
        [centre, scale]: [R; 2],
        is_cubic: bool,
    ) -> [R; 2] {
        let ends = [0, self.pieces].map(|j| (self.xs[j] - centre) * scale);
        let mut primitives = [R::zero(); 2];
        for (k, term) in terms.iter_mut().enumerate().rev() {
            *term = term.times(INVERSES[k + 2]);
            primitives = [primitives[0] * ends[0] + *term, primitives[1] * ends[1] + *term];
            *term = term.times(INVERSES[k + 3]);
        }
        let outer = self.ys[self.pieces] * primitives[1] * ends[1] * ends[1]
            - self.ys[0] * primitives[0] * ends[0] * ends[0];
        let (centre, scale) = (zero.lift(centre), zero.lift(scale));
        let (mut sum, mut variation) = (zero, zero);
        // The even and the odd terms make two short chains, which keeps the multipliers busy.
        let (pairs, top) = terms.as_chunks::<2>();
        let top = zero.lift(top.first().copied().unwrap_or(R::zero()));
        for j in (0..self.pieces).step_by(V::LANES) {
            let [a, b] = self.placed(j, centre, scale);
            let (squares, mut even, mut odd) = ([a * a, b * b], [top, zero], [zero; 2]);
            for &[low, high] in pairs.iter().rev() {
                even = [
                    even[0].mul_add(squares[0], zero.lift(low)),
                    even[1].mul_add(squares[1], even[0]),
                ];
                odd = [
                    odd[0].mul_add(squares[0], zero.lift(high)),
                    odd[1].mul_add(squares[1], odd[0]),
                ];
            }
            // K₂ is u³ times the polynomial of `terms`.
            let value = odd[0].mul_add(a, even[0]);
            let difference = odd[1].mul_add(b, even[1]).mul_add(a + b, odd[0]);
            let mean = (a + b).mul_add(a, squares[1]).mul_add(value, squares[1] * b * difference);
            let [p, q] = pair(zero, &self.ys, j);
            (sum, variation) = ((p - q).mul_add(mean, sum), variation + (p - q).abs());
        }
        if is_cubic {
            for (k, term) in terms.iter_mut().enumerate() {
                *term = term.times(INVERSES[k + 4] * INVERSES[k + 5]);
            }
            for j in (0..self.pieces).step_by(V::LANES) {
                sum = sum + self.bent(j, terms, self.placed(j, centre, scale), scale);
            }
        }
        [outer + sum.sum(), variation.sum()]
    }

    /// u at the two ends of the pieces from j on.
    #[inline(always)]
    fn placed<V: Vector<Real = R>>(&self, j: usize, centre: V, scale: V) -> [V; 2] {
        let [a, b] = pair(centre, &self.xs, j);
        [(a - centre) * scale, (b - centre) * scale]
    }

    /// What the cubics add to their chords, where K₄ is u⁵ times the polynomial of `terms`.
    #[inline(always)]
    fn bent<V: Vector<Real = R>>(&self, j: usize, terms: &[R], [a, b]: [V; 2], scale: V) -> V {
        let zero = a.splat(0.0);
        let mut chain = [zero; 6];
        for &term in terms.iter().rev() {
            chain = horner(chain, [a, b], zero.lift(term));
        }
        for _ in 0..5 {
            chain = horner(chain, [a, b], zero);
        }
        let ([start, end], [p, q]) = (pair(zero, &self.xs, j), pair(zero, &self.ys, j));
        let [left, right] = self.bends(j, end - start, q - p);
        (left * chain[4] - right * chain[5]) * (end - start) * (scale + scale)
    }
}

/// One step for the divided differences on a, aa, aab, aabb, aaabb and aabbb.
#[inline(always)]
fn horner<V: Vector>(chain: [V; 6], [a, b]: [V; 2], term: V) -> [V; 6] {
    [
        chain[0].mul_add(a, term),
        chain[1].mul_add(a, chain[0]),
        chain[2].mul_add(b, chain[1]),
        chain[3].mul_add(b, chain[2]),
        chain[4].mul_add(a, chain[3]),
        chain[5].mul_add(b, chain[3]),
    ]
}
