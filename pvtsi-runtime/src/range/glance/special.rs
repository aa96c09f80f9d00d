//! Short rules that say as much as the full range, and sooner. A microcontroller does without them.

use super::super::{larger, smaller};
use super::{Glance, MOST_NODES};
use crate::number::{Family, Function, Number, Real, special};

/// Correctness: tanh, and erf, are within a rounding of their limits this far out, in any precision
/// that has a first pass. So is erfc on its left.
const LEVEL: [f64; 2] = [19.0, 6.0];
/// Speed: the leading term of a higher order may leave the range.
const HIGHEST_ORDER: i32 = 16;
/// Speed: over a shorter sweep, samples bound J more tightly than its envelope does.
const LONG_SWEEP: f64 = 2.0;

/// Speed: an angle has a short rule if its cell is at most this many times as wide as it is far from the origin.
const WIDEST_TURN: f32 = 2.0;

impl<R: Real> Glance<R> {
    /// Whether it has no power, and stays away from zero and infinity.
    #[inline(always)]
    pub(super) fn is_plainly_positive(self) -> bool {
        self.halves == 0 && self.low > R::tiny() && self.high < R::infinity()
    }

    #[inline(never)]
    pub(super) fn short_ln(&self) -> Self {
        // An argument that rounded to one is not known to be one.
        let (x, slack) = (Self { is_counted: false, ..self.fieldwise() }, R::epsilon().times(2.0));
        x.branching([x.low.ln() - slack, x.high.ln() + slack])
    }

    #[inline(never)]
    pub(super) fn short_power(&self, exponent: Self) -> Self {
        let (x, power) = (self.fieldwise(), exponent.low.times(0.5) + exponent.high.times(0.5));
        let [a, b] = [x.low.pow(power), x.high.pow(power)];
        let x = Self { is_counted: x.is_counted && power.abs() < R::one(), ..x };
        x.branching([smaller(a, b), larger(a, b) + R::tiny()])
    }

    /// The result of a function that branches at zero, which takes fewer nodes than a pole there.
    #[inline(always)]
    fn branching(self, bounds: [R; 2]) -> Self {
        let result = self.mapped_singular(bounds, self.high / self.low);
        let nodes = smaller(14.0 + 13.0 * Number::sqrt(result.sharpness), MOST_NODES);
        Self { nodes: larger(self.nodes, nodes), ..result }
    }

    /// The angle of the point (`x`, `self`), if their cell is clear of the origin and of the cut.
    #[inline(always)]
    pub(super) fn short_angle(self, x: Self) -> Option<Self> {
        let (y, zero) = (self, R::zero());
        let room = larger(y.smallest(), larger(x.low, zero));
        let turn = (((y.high - y.low) + (x.high - x.low)) / larger(room, x.smallest())).to_f32();
        (y.halves == 0 && x.halves == 0 && room > zero && turn <= WIDEST_TURN).then_some(())?;
        // The greatest angle is at a corner, and the least is that of the mirror image.
        let greatest = |y: Self| {
            let run = if y.high > zero { x.low } else { x.high };
            if run > zero { y.high } else { y.low }.atan2(run)
        };
        let both = Self { is_counted: false, ..y.joined(x, zero, zero) };
        Some(both.mapped([-greatest(-y), greatest(y)], turn, 20.0 + 10.0 * turn))
    }

    /// tanh, erf or erfc of an argument with no power.
    #[inline(never)]
    pub(super) fn step(&self, function: Function) -> Self {
        let x = self.fieldwise();
        let (is_tanh, is_falling) = (function == Function::Tanh, function == Function::Erfc);
        let at = |u: R| match function {
            Function::Tanh => u.tanh(),
            Function::Erf => u.apply(Function::Erf),
            _ => u.apply(Function::Erfc),
        };
        let level = R::of(LEVEL[usize::from(!is_tanh)]);
        if x.low <= x.high && !x.is_opaque() && (x.high < -level || x.low > level && !is_falling) {
            let (limit, slack) = (at(x.low), R::epsilon());
            return Self { is_counted: true, ..Self::variable(limit - slack, limit + slack, 0) };
        }
        let bounds =
            if is_falling { [at(x.high), at(x.low) + R::tiny()] } else { [at(x.low), at(x.high)] };
        let sweep = (x.high - x.low).to_f32();
        let nodes = if is_tanh {
            14.0 + smaller(11.0 * sweep, 14.0 * Number::sqrt(sweep))
        } else {
            16.0 + 5.0 * sweep
        };
        let sharpening = if is_tanh { 0.5 * sweep } else { sweep };
        Self { is_counted: is_falling, ..x.mapped(bounds, sharpening, nodes) }
    }

    /// A family's member, which links no other family's rule if that is a constant.
    #[inline(always)]
    pub(super) fn short_member(self, family: Family, order: R) -> Option<Self> {
        use Family::*;
        match family {
            BesselJ | BesselI if self.halves >= 0 => self.regular_bessel(family == BesselJ, order),
            // A branch point on the end of the cell leaves no series.
            BesselY | BesselK | EllipK1 if self.halves > 0 => {
                Some(Self { sharpness: f32::INFINITY, ..Self::variable(R::nan(), R::nan(), 0) })
            }
            _ => None,
        }
    }

    /// J or I.
    #[inline(never)]
    fn regular_bessel(&self, is_j: bool, order: R) -> Option<Self> {
        let n = special::whole_order(order).filter(|n| (0..=HIGHEST_ORDER).contains(n))?;
        let (x, one) = (self.flattened(), R::one());
        let is_long = x.high - x.low >= R::of(LONG_SWEEP);
        if self.halves == 0 {
            return (is_j && is_long).then(|| x.wave(Function::Cos));
        }
        // Over its leading term, J is at least 1 − z²/4(n + 1) and −½, and I is at most cosh z.
        let (size, leading) =
            (x.largest(), (1..=n).fold(one, |term, k| term / R::of(f64::from(2 * k))));
        let rest = if is_j {
            let least = larger(one - size * size / R::of(f64::from(4 * n + 4)), R::of(-0.5));
            Self { low: least * leading, high: leading, ..x.wave(Function::Cos) }
        } else {
            x.exponential_between([leading, leading * size.exp()])
        };
        Some(if n == 0 { rest } else { self.powi(n as u32) * rest })
    }
}
