//! The trapezoidal sum over half of a piece.
//!
//! Every ψ is symmetric, so each half is summed with ξ measured from its own end. The distance
//! from that end then keeps all its digits.

use super::pieces::Piece;
use super::tau::unwarp;
use crate::number::{Number, Real, Task, Vector};
use crate::program::error::Error;
use crate::program::{Parts, Point, Program};

/// How the offset from the anchor follows from y = ψ(ξ), in units of the scale.
#[derive(Clone, Copy, PartialEq)]
enum Mapping {
    /// y.
    Linear,
    /// y/(1 − y): the near half of an infinite piece.
    NearTail,
    /// (1 − y)/y: its far half.
    FarTail,
}

/// The nodes ξ = τ + (first + j) h, for j below `count`.
pub struct Half<'a, P: Program> {
    program: &'a P,
    t: P::Real,
    anchor: Point<P::Real>,
    /// The length of the piece, signed to point into it from the anchor.
    pub scale: P::Real,
    mapping: Mapping,
    pole: Option<Point<P::Real>>,
    /// Where the pole is as seen from this end. With no pole, the first end counts as one.
    pub tau: P::Real,
    /// ψ(τ).
    level: P::Real,
    first: P::Real,
    count: usize,
    step: P::Real,
}

impl<P: Program> Clone for Half<'_, P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P: Program> Copy for Half<'_, P> {}

impl<'a, P: Program> Half<'a, P> {
    /// The half nearer to the pole, and the other one. They have no nodes yet.
    #[inline(always)]
    pub fn of_piece(
        program: &'a P,
        t: P::Real,
        piece: &Piece<P::Real>,
    ) -> Result<[Self; 2], Error> {
        let (zero, one, Piece { ends: [a, b], pole }) = (P::Real::zero(), P::Real::one(), *piece);
        let is_b_nearer = pole.is_some_and(|pole| b.value - pole.value < pole.value - a.value);
        let (near, far) = if is_b_nearer || !a.value.is_finite() { (b, a) } else { (a, b) };
        let (mapping, scale) = (Mapping::Linear, far.beyond(near).value);
        let half = Self {
            program,
            t,
            anchor: near,
            scale,
            mapping,
            pole,
            tau: zero,
            level: zero,
            first: zero,
            count: 0,
            step: zero,
        };
        if !far.value.is_finite() {
            let reach = if near.value == t { one } else { (near.value - t).abs() };
            let half = Self { scale: if far.value > zero { reach } else { -reach }, ..half };
            return Ok([
                Self { mapping: Mapping::NearTail, ..half },
                Self { mapping: Mapping::FarTail, tau: one, ..half },
            ]);
        }
        let level = pole.map_or(zero, |pole| pole.beyond(near).value / scale);
        let tau = if pole.is_some() { unwarp::<P>(level)? } else { zero };
        Ok([
            Self { tau, level, ..half },
            Self { anchor: far, scale: -scale, tau: one - tau, level: one - level, ..half },
        ])
    }

    /// Shares `n` nodes between the halves. Midpoints are half a step from the pole.
    #[inline(always)]
    pub fn with_nodes([near, far]: [Self; 2], n: usize, is_midpoint: bool) -> [Self; 2] {
        let (nodes, phase) = (P::Real::count(n), P::Real::of(if is_midpoint { 0.5 } else { 0.0 }));
        let first = phase - (near.tau * nodes + phase).floor();
        let last = ((P::Real::of(0.5) - near.tau) * nodes - phase).floor() + phase;
        let count = (((last - first).to_f64() + 1.0) as usize).min(n);
        let step = P::Real::one() / nodes;
        [
            Self { first, count, step, ..near },
            Self { first: P::Real::one() - first - nodes, count: n - count, step, ..far },
        ]
    }
}

impl<P: Program> Task<P::Real> for Half<'_, P> {
    type Output = Parts<P::Real>;

    #[inline(always)]
    fn run<V: Vector<Real = P::Real>>(self, zero: V) -> Self::Output {
        let Self { program, t, anchor, pole, .. } = self;
        let warp = if pole.is_some() {
            P::warp::<V>(self.tau, self.level)
        } else {
            P::warp::<V>(P::Real::of(0.5), P::Real::of(0.5))
        };
        let from_end = program.near::<V>(anchor.value, t);
        let from_pole = program.near::<V>(pole.unwrap_or(anchor).value, t);
        let (scale, one) = (zero.lift(self.scale), zero.splat(1.0));
        let lead = zero.lift(anchor.beyond(Point::exact(t)).value);
        let lanes = zero.generate(P::Real::count);
        let mut sums = [zero; 2];
        for vector in 0..self.count.div_ceil(V::LANES) {
            let index = lanes + zero.lift(P::Real::count(vector * V::LANES));
            // Lanes past the end repeat the last node, so that a Rust function sees no stray x.
            let last = zero.lift(P::Real::count(self.count - 1));
            let steps = index.if_less(last, index, last) + zero.lift(self.first);
            let delta = steps * zero.lift(self.step);
            let xi = (zero.lift(self.tau) + delta).abs();
            let node = warp(xi, if pole.is_some() { delta } else { xi - zero.splat(0.5) });
            let (y, slope) = (node.value, node.slope);
            let (offset, weight) = match self.mapping {
                Mapping::Linear => (y, slope),
                Mapping::NearTail => (y / (one - y), slope / (one - y).powi(2)),
                Mapping::FarTail => ((one - y) / y, slope / y / y),
            };
            let gap = if pole.is_some() { node.gap * scale } else { offset.mul_add(scale, lead) };
            let mut values = from_end(offset * scale);
            if P::SPEC.whole && pole.is_some() {
                let closer = from_pole(gap);
                values = [
                    node.gap.abs().if_less(y, closer[0], values[0]),
                    node.gap.abs().if_less(y, closer[1], values[1]),
                ];
            }
            for (sum, value) in sums.iter_mut().zip(values).take(P::SPEC.parts) {
                let mut term = value * weight * scale.abs();
                if !P::SPEC.whole && P::SPEC.order == 1 {
                    term = term / gap;
                } else if !P::SPEC.whole {
                    // One factor at a time, since a power of the gap alone can overflow.
                    let inverse = one / gap;
                    for _ in 0..P::SPEC.order {
                        term = term * inverse;
                    }
                }
                if !P::SPEC.periodic {
                    // Overflow in a far tail, or underflow at an end, belongs to a vanishing term.
                    let fringe = if self.mapping == Mapping::FarTail {
                        P::Real::of(0.05)
                    } else {
                        P::Real::epsilon()
                    };
                    let excused = y.if_less(zero.lift(fringe), zero, term);
                    term = term.abs().if_less(zero.splat(f64::INFINITY), term, excused);
                    term = zero.if_less(xi, term, zero);
                }
                if pole.is_some() {
                    term = steps.abs().if_less(zero.splat(0.25), zero, term);
                }
                *sum = *sum + last.if_less(index, zero, term);
            }
        }
        [sums[0].sum() * self.step, sums[1].sum() * self.step]
    }
}
