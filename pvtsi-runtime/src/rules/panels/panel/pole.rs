//! Where the pole lies in a panel's v.

use core::f32::consts::FRAC_2_PI;

use super::{Complex, Map, Panel};
use crate::number::{Number, Real};
use crate::stack::apart;

/// Speed: a pole this many widths away in v hardly slows a series down.
const FAR: f64 = 16.0;
/// Correctness: the finite part of √v/(v − σ)ᵐ is analytic in σ ≥ 0, so a pole inside does not feel a
/// root at the edge more than a pole in the middle does. There the sensitivity is 2. This allows for
/// the cofactor's own slope.
const SHELTERED: f64 = 16.0;

/// The pole at v = σ. It is mirrored if need be, so that σ is on or above the axis.
#[derive(Clone, Copy)]
pub struct Pole<R> {
    /// −σ and 1 − σ.
    pub gaps: [Complex<R>; 2],
    /// 1/(x − t) over 1/(v − σ), apart from a bent map's bottom.
    pub inverse: Complex<R>,
    pub is_mirrored: bool,
    /// Whether it is many widths away, or even at infinity. Its gaps may then be out of range.
    pub is_far: bool,
    /// The relative error that the edges' uncertainty brings, for each order of the pole.
    pub slip: R,
}

impl<R: Real> Pole<R> {
    /// The pole of a panel that has none.
    #[inline(always)]
    pub fn none() -> Self {
        let one = Complex::real(R::one());
        Self { gaps: [one; 2], inverse: one, is_mirrored: false, is_far: true, slip: R::zero() }
    }

    /// The pole of a panel, unless it is on an edge.
    #[inline(always)]
    pub fn of(panel: &Panel<R>) -> Option<Self> {
        let (width, [a, b]) = (panel.width, panel.gaps);
        let height = panel.height.map_or(R::zero(), |(height, _)| height);
        let is_mirrored = panel.height.is_some_and(|(_, is_above)| is_above != (width > R::zero()));
        (!height.is_zero() || !(a.is_zero() || b.is_zero())).then_some(())?;
        let (inverse, along, depth) = match panel.map {
            Map::Bent(bend) if panel.height.is_some() => apart!(|| {
                let depth = if width > R::zero() { -height } else { height };
                let [start, end] = [0, 1].map(|k| Complex(panel.gaps[k], depth * bend.bottoms[k]));
                let inverse = Complex::real(R::one()) / (end - start);
                // The products would lose a small imaginary part.
                let depth = -(height * inverse.size()) * (width.abs() * inverse.size());
                (inverse, [(start * inverse).0, (end * inverse).0], depth)
            }),
            map => {
                let inverse = R::one() / if let Map::Bent(_) = map { b - a } else { width };
                let depth =
                    if panel.height.is_some() { -height * inverse.abs() } else { R::zero() };
                (Complex::real(inverse), [a * inverse, b * inverse], depth)
            }
        };
        let gaps = [Complex(along[0], depth), Complex(along[1], depth)];
        let is_far = !(along[0].abs() + depth.abs() <= R::of(FAR));
        let mut pole = Self { gaps, inverse, is_mirrored, is_far, slip: R::zero() };
        if panel.slips[0] + panel.slips[1] > R::zero() {
            pole.slip = pole.sensitivity(panel);
        }
        Some(pole)
    }

    /// A pole feels the uncertainty of each edge in proportion to its nearness.
    #[inline(never)]
    fn sensitivity(&self, panel: &Panel<R>) -> R {
        let (slips, halves) = (panel.slips, panel.halves());
        // A root shelters a principal value, but not the residue of a pole at t ± i0.
        let is_inside = self.place().1 >= R::zero() && panel.height.is_none();
        let nearness = |edge: usize| match self.gaps[edge].size() {
            _ if is_inside && halves[edge] != 0 => R::of(SHELTERED),
            distance => R::zero().max(R::one() / distance),
        };
        slips[0] * nearness(0) + slips[1] * nearness(1)
    }

    /// The distances from the two edges.
    #[inline(always)]
    pub fn distances(&self) -> [R; 2] {
        [self.gaps[0].size(), self.gaps[1].size()]
    }

    /// The nearer edge, and how far the pole is from there towards the other. That keeps all its digits.
    #[inline(always)]
    pub fn place(&self) -> (usize, R) {
        if self.gaps[1].0 < -self.gaps[0].0 { (1, self.gaps[1].0) } else { (0, -self.gaps[0].0) }
    }

    /// The nearest of n nodes, or its neighbour if the pole is about halfway between them.
    #[inline(always)]
    pub fn nearest_node(&self, n: usize) -> usize {
        // Node j is at sin²((j + ½)π/2n). This arcsine is right to a tenth of a step for 64 nodes.
        let (edge, distance) = self.place();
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
