//! What a panel is: its map from v in [0, 1], its weight, and where the pole lies in v.

use core::f32::consts::FRAC_2_PI;

use super::super::moments::Complex;
use super::super::problem::Problem;
use super::super::source::Known;
use crate::number::{Ball, LANES, Number, Real};
use crate::program::Point;
use crate::program::tape::Form;

/// What a panel leaves to its weight.
#[derive(Clone, Copy)]
pub enum Shape<R> {
    /// v and 1 − v to the power of this many halves. The second is zero if the first is.
    Roots([i32; 2]),
    /// v to a `power`, times a power of the logarithm of `reach` · v, and a constant `factor`.
    Weighted { power: Ball<R>, logs: u8, reach: R, factor: R },
}

/// How the offset follows from v.
#[derive(Clone, Copy)]
pub enum Map<'a, R> {
    /// It is the width times v.
    Straight,
    /// The same, where a Rust function is guessed to have the root that the weight has at the anchor.
    Guessed,
    /// It is straight, but half of the nodes are measured from the second edge, with the prologue's results there.
    TwoEnded(&'a Known<R>),
    Bent(&'a Bend<R>),
}

/// A Möbius map. Each pair is the two ends of a linear function of v, and the offset is top over bottom.
///
/// Such a map keeps a pole a pole, and a rational function rational. So one panel reaches infinity, or
/// spans many scales, and the weights for a straight one still serve.
#[derive(Clone, Copy)]
pub struct Bend<R> {
    pub tops: [R; 2],
    pub bottoms: [R; 2],
    /// x − t, times the bottom.
    pub gaps: [R; 2],
    /// The uncertainty of the edges in v.
    pub slip: R,
}

/// A panel.
#[derive(Clone, Copy)]
pub struct Plan<'a, R> {
    pub form: &'a Form<'a>,
    /// The anchor, and the other edge.
    pub edges: [&'a Point<R>; 2],
    /// The slope of the offset, times the square of the bottom.
    pub width: R,
    pub map: Map<'a, R>,
    pub shape: Shape<R>,
    /// The order of the pole.
    pub order: usize,
}

/// The pole in v. It is mirrored if need be, so that σ is on or above the axis.
#[derive(Clone, Copy)]
pub struct Pole<R> {
    /// −σ and 1 − σ. If it `is_far`, they are those over a common factor.
    pub gaps: [Complex<R>; 2],
    /// dx/(x − t)ᵐ over dv/(v − σ)ᵐ, apart from a power of the bottom.
    pub unit: Complex<R>,
    pub is_mirrored: bool,
    /// Whether it is many widths away, or even at infinity.
    pub is_far: bool,
    /// The uncertainty of the edges in v.
    pub slip: R,
}

/// A pole is far once it is this many widths away in v.
const FAR: f64 = 16.0;

impl<R: Real> Plan<'_, R> {
    /// The pole, unless it is on an edge. Only a panel with two `parts` can have one off the axis.
    #[inline(always)]
    pub fn pole(&self, problem: &Problem<R>, parts: usize) -> Option<Pole<R>> {
        let (m, width, one) = (self.order, self.width, R::one());
        let off_axis = problem.height.filter(|_| parts == 2);
        let height = off_axis.map_or(R::zero(), |(height, _)| height);
        let is_mirrored = off_axis.is_some_and(|(_, is_above)| is_above != (width > R::zero()));
        let is_harmless = m == 0 || !height.is_zero();
        let Map::Bent(bend) = self.map else {
            let (inverse, [a, b]) = (one / width, self.edges);
            (is_harmless || (a.value != problem.t && b.value != problem.t)).then_some(())?;
            let depth = if parts == 2 { -height * inverse.abs() } else { R::zero() };
            let gap =
                |edge: &Point<R>| Complex(((edge.value - problem.t) + edge.rest) * inverse, depth);
            let (mut gaps, slip) = ([gap(a), gap(b)], (a.error + b.error) * inverse.abs());
            // Powers of a distant pole's gaps could underflow, so the unit takes their size.
            let is_weights = m == 1 && parts == 1 && matches!(self.shape, Shape::Roots(_));
            let size = gaps[0].0.abs() + depth.abs();
            let (is_far, mut unit) = (m > 0 && !is_weights && size > R::of(FAR), width.abs());
            if is_far {
                let share = one / size;
                gaps = [gaps[0].scaled(share), gaps[1].scaled(share)];
                unit = (0..m).fold(unit, |unit, _| unit * (inverse * share));
            } else if m > 0 {
                unit = (1..m)
                    .fold(if width < R::zero() { -one } else { one }, |unit, _| unit * inverse);
            }
            return Some(Pole { gaps, unit: Complex::real(unit), is_mirrored, is_far, slip });
        };
        (is_harmless || !(bend.gaps[0].is_zero() || bend.gaps[1].is_zero())).then_some(())?;
        let depth = if width > R::zero() { -height } else { height };
        let end = |k: usize| {
            Complex(bend.gaps[k], if parts == 2 { depth * bend.bottoms[k] } else { R::zero() })
        };
        let (start, slope) = (end(0), end(1) - end(0));
        let is_far = slope.size().times(FAR) < start.size();
        let inverse = Complex::real(one) / if is_far { start } else { slope };
        let mut gaps = [start * inverse, end(1) * inverse];
        if !is_far {
            // The products would lose a small imaginary part.
            let depth = -(height * inverse.size()) * (width.abs() * inverse.size());
            (gaps[0].1, gaps[1].1) = (depth, depth);
        }
        let unit = (0..m).fold(Complex::real(width.abs()), |unit, _| unit * inverse);
        Some(Pole { gaps, unit, is_mirrored, is_far, slip: bend.slip })
    }
}

impl<R: Real> Pole<R> {
    /// The nearer edge, and how far the pole is from there towards the other. That keeps all its digits.
    #[inline(always)]
    pub fn place(&self) -> (usize, R) {
        if self.gaps[1].0 < -self.gaps[0].0 { (1, self.gaps[1].0) } else { (0, -self.gaps[0].0) }
    }

    /// The nearest of this many vectors of nodes, or its neighbour if the pole is about halfway between them.
    #[inline(always)]
    pub fn nearest_node(&self, vectors: usize) -> usize {
        // Node j is at sin²((j + ½)π/2n). This arcsine is right to a tenth of a step.
        let ((edge, distance), n) = (self.place(), LANES * vectors);
        let v = distance.max(R::zero()).to_f32();
        let angle = Number::sqrt(v) * (1.0 + v * (1.0 / 6.0 + v * (0.075 + v * 0.08)));
        let index = ((angle * FRAC_2_PI * n as i32 as f32) as i32 as usize).min(n / 2);
        if edge == 0 { index } else { n - 1 - index }
    }

    /// A number of the mirrored problem, as that of the true one.
    #[inline(always)]
    pub fn unmirrored(&self, value: Complex<R>) -> Complex<R> {
        Complex(value.0, if self.is_mirrored { -value.1 } else { value.1 })
    }
}

/// Converts a number of nodes for `f64` to this precision.
#[inline(always)]
pub fn nodes_for<R: Real>(nodes: f32) -> f32 {
    if R::BITS < 53 { 0.66 * nodes } else { nodes }
}
