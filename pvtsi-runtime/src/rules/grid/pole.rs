//! The interval and the pole as the grid sees them, and the correction at the pole.

use crate::number::{Ball, Number, Real, Scalar, Vector};
use crate::program::{Program, Series, Site};

/// The limits, and the signed length between them.
#[derive(Clone, Copy)]
pub struct Frame<S> {
    pub limits: [S; 2],
    pub length: S,
}

impl<S: Scalar> Frame<S> {
    #[inline(always)]
    pub fn new<P: Program<Real = S::Real>>(program: &P, t: S::Real) -> Self {
        let [start, end] = program.limits(t);
        let scalar = |Ball { value, error }| S::within(value, error);
        Self {
            limits: [scalar(start.ball()), scalar(end.ball())],
            length: scalar(end.beyond(start)),
        }
    }

    /// The site at `offset` from the limit on `side`.
    #[inline(always)]
    pub fn site<N: Number<Scalar = S>>(&self, side: usize, offset: N) -> Site<N> {
        let near = offset * offset.lift(self.length);
        let far = offset.lift(self.length) - near;
        if side == 0 {
            Site { x: offset.lift(self.limits[0]) + near, from_start: near, from_end: -far }
        } else {
            Site { x: offset.lift(self.limits[1]) - near, from_start: far, from_end: -near }
        }
    }
}

impl<R: Real> Frame<Ball<R>> {
    /// The site at an exact `offset`. Its errors are linear in that, which saves most of their cost.
    #[inline(always)]
    pub fn node<V: Vector<Real = R>>(&self, side: usize, offset: V) -> Site<Ball<V>> {
        let plain =
            Frame { limits: self.limits.map(|limit| limit.value), length: self.length.value };
        let Site { x, from_start, from_end } = plain.site(side, offset);
        let (limit, u) = (self.limits[side], R::roundoff());
        let slope = self.length.error + self.length.value.abs() * u;
        let (near, far) = (offset * offset.lift(slope), offset.lift(slope + slope));
        let [start, end] = if side == 0 { [near, far] } else { [far, near] };
        Site {
            x: Ball::after(x, offset.mul_add(offset.lift(slope), offset.lift(limit.error)), 1.0),
            from_start: Ball { value: from_start, error: start },
            from_end: Ball { value: from_end, error: end },
        }
    }
}

/// The pole, with the fractions of the interval before and after it.
#[derive(Clone, Copy)]
pub struct Pole<R> {
    pub site: Site<R>,
    pub before: R,
    pub after: R,
    pub length: R,
}

impl<R: Real> Pole<R> {
    #[inline(always)]
    pub fn new<P: Program<Real = R>>(program: &P, t: R) -> Self {
        let [start, end] = program.limits(t);
        let from = |limit: crate::program::Point<R>| {
            if limit.rest.is_zero() || t == limit.value {
                t - limit.value
            } else {
                t - limit.value - limit.rest
            }
        };
        let (site, length) =
            (Site { x: t, from_start: from(start), from_end: from(end) }, end.beyond(start).value);
        Self { site, before: site.from_start / length, after: -site.from_end / length, length }
    }

    #[inline(always)]
    pub fn is_inside(&self) -> bool {
        self.before > R::zero() && self.after > R::zero()
    }

    /// x − t at the nodes on `side`.
    #[inline(always)]
    pub fn gap<V: Number<Scalar = R>>(&self, side: usize, offset: V) -> V {
        if side == 0 { offset - offset.lift(self.before) } else { offset.lift(self.after) - offset }
    }

    /// after/before, or one for a pole that is not inside.
    #[inline(always)]
    pub fn odds(&self) -> R {
        if self.is_inside() { self.after / self.before } else { R::one() }
    }

    /// Visits the finite part of each (x − t)^(k − m), given the `logarithm` of the odds.
    #[inline(always)]
    pub fn for_each_moment(&self, m: usize, logarithm: R, mut term: impl FnMut(usize, R)) {
        if m == 0 {
            return;
        }
        term(m - 1, logarithm);
        let (left, right) = (-R::one() / self.before, R::one() / self.after);
        let (mut left_power, mut right_power) = (left, right);
        for j in 1..m {
            term(m - 1 - j, (left_power - right_power) / R::count(j));
            (left_power, right_power) = (left_power * left, right_power * right);
        }
    }

    /// Converts a sum in units of the interval back.
    #[inline(always)]
    pub fn rescaled(&self, m: usize, sum: R) -> R {
        if m == 0 { sum * self.length } else { (1..m).fold(sum, |sum, _| sum / self.length) }
    }
}

/// Converts the first `m` Taylor coefficients to units of the interval.
#[inline(always)]
pub fn in_units<S: Scalar>(mut series: Series<S>, m: usize, length: S) -> Series<S> {
    let mut scale = length;
    for coefficient in &mut series[1..m.max(1)] {
        *coefficient = [coefficient[0] * scale, coefficient[1] * scale];
        scale = scale * length;
    }
    series
}

/// 1/left and 1/right with one division.
#[inline(always)]
pub fn reciprocals<V: Vector>([left, right]: [V; 2]) -> [V; 2] {
    let both = left.splat(1.0) / (left * right);
    [both * right, both * left]
}
