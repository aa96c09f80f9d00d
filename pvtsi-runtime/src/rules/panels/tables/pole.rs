//! The exact finite part of a chunk against (x − t)⁻ᵏ.
//!
//! Integration by parts leaves a derivative of the table against a simple pole, and terms at the knots
//! that cancel on paper wherever the table is continuous. So t may be on a knot, or however near one.
//! A piece is a polynomial in v from −1 to 1, and its moments against s/(1 + sv) come from the series of
//! atanh s, where s is its half-width over its distance from t. The few nearest take a logarithm.

use super::chunk::{Chunk, pair};
use crate::number::{Real, Vector};
use crate::program::table::Interpolation;

/// From this |s| on, a piece takes the logarithm.
const NEAR: f64 = 1.0 / 3.0;
/// The distances, in widths, from which 3 and 6 terms of the series reach `f64`'s rounding.
const TIERS: [f64; 2] = [40.0, 6.0];

/// A sum, with the size of its terms and what the rounding of the knots may add.
#[derive(Clone, Copy)]
pub struct Total<R> {
    pub value: R,
    pub size: R,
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
        let mut total = match (order, kind) {
            (1, Interpolation::Linear) if self.slip.is_zero() => {
                self.simple::<V, true>(zero, t, 0, kind, widest)
            }
            _ if order <= kind.degree() + 1 => {
                self.simple::<V, false>(zero, t, order - 1, kind, widest)
            }
            _ => Total { value: R::zero(), size: R::zero(), slip: R::zero() },
        };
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
                total.size = total.size
                    + cut
                        * reach
                        * gap.min(width + width).max(gap - width).raised(1 - order as i32);
            }
        }
        total
    }

    /// The principal value of a derivative against 1/(x − t). `IS_PLAIN` promises the commonest case.
    #[inline(always)]
    fn simple<V: Vector<Real = R>, const IS_PLAIN: bool>(
        &self,
        zero: V,
        t: R,
        derivative: usize,
        kind: Interpolation,
        widest: R,
    ) -> Total<R> {
        let is_cubic = !IS_PLAIN && kind == Interpolation::Pchip;
        let mut near = Total { value: R::zero(), size: R::zero(), slip: R::zero() };
        let (mut sum, mut size, mut slip) = (zero, zero, zero);
        for j in (0..self.pieces).step_by(V::LANES) {
            let ([a, b], pole) = (pair(zero, &self.xs, j), zero.lift(t));
            let distance = (self.xs[j] - t).max(t - self.xs[j + V::LANES]);
            let (width, gaps) = (b - a, (a - pole) + (b - pole));
            let mut s = width / gaps;
            let series = if distance > widest.times(TIERS[0]) {
                series::<V, 3>(s * s)
            } else if distance > widest.times(TIERS[1]) {
                series::<V, 6>(s * s)
            } else {
                for lane in 0..V::LANES.min(self.pieces - j) {
                    if !(s.lane(lane).abs() < R::of(NEAR)) {
                        self.add_near(&mut near, j + lane, t, derivative, kind);
                    }
                }
                s = s.abs().if_less(zero.splat(NEAR), s, zero);
                self::series::<V, 15>(s * s)
            };
            let piece = self.polynomial(j, width, if IS_PLAIN { 0 } else { derivative }, is_cubic);
            let ([c0, c1, c2, c3], third) =
                (piece.coefficients, (s * s).mul_add(series, zero.splat(1.0 / 3.0)));
            let mut mean = (s * third).mul_add(c0.mul_add(s, -c1), c0);
            if is_cubic {
                mean = c2.mul_add(third, mean - c3 * s * series);
            }
            (sum, size) = (mean.mul_add(s, sum), piece.size.mul_add(s.abs(), size));
            if !IS_PLAIN && !self.slip.is_zero() {
                slip = slip + zero.if_less(s.abs(), piece.swing / gaps.abs(), zero);
            }
        }
        let slip = (slip.sum() + near.slip) * self.slip.times(4.0);
        Total { value: sum.sum() + near.value, size: size.sum() + near.size, slip }
    }

    /// Adds one piece that is too near the pole for the series.
    #[inline(never)]
    fn add_near(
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
                let moved = if is_continuous {
                    R::zero()
                } else {
                    piece.size * R::count(power) / gap.abs()
                };
                if !self.slip.is_zero() && !width.is_zero() {
                    total.slip = total.slip
                        + (piece.swing / width + moved) * weight.abs() * self.slip.times(4.0);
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
                slip: total.slip * share,
            };
        }
        if order > kind.smoothness() + 1 {
            let gap = self.xs[..=self.pieces]
                .iter()
                .fold(R::infinity(), |gap, &x| gap.min((x - t).abs()));
            let blur = if gap > self.slip.times(4.0) { self.slip / gap } else { R::nan() };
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
