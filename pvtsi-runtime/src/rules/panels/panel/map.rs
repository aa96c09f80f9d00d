//! How the offset from the anchor follows from a panel's v in [0, 1].

use super::{Panel, Weight};
use crate::number::{Real, Vector};

/// Each of these keeps a pole a pole.
#[derive(Clone, Copy)]
pub enum Map<'a, R> {
    /// This offset, plus the width times v.
    Straight(R),
    /// The width times v, but the second half of the nodes are measured from the second edge.
    TwoEnded,
    Bent(&'a Bend<R>),
}

/// A Möbius map. Each pair is the two ends of a linear function of v, and the offset is top over bottom.
///
/// It keeps a rational function rational. So one panel reaches infinity, or spans many scales, and the
/// weights for a straight one still serve.
#[derive(Clone, Copy)]
pub struct Bend<R> {
    pub tops: [R; 2],
    pub bottoms: [R; 2],
}

/// The linear function with these `ends`, at v and 1 − v. It does not cancel if they have one sign.
#[inline(always)]
pub fn between<V: Vector>(ends: [V::Real; 2], [v, rest]: [V; 2]) -> V {
    v.mul_add(v.lift(ends[1]), rest * v.lift(ends[0]))
}

impl<R: Real> Panel<'_, R> {
    /// The offset at the first edge of a straight panel.
    #[inline(always)]
    pub fn start(&self) -> R {
        if let Map::Straight(from) = self.map { from } else { R::zero() }
    }

    /// The offset from one `end`.
    #[inline(always)]
    pub fn offset<V: Vector<Real = R>>(&self, end: usize, place @ [v, rest]: [V; 2]) -> V {
        match self.map {
            Map::Bent(bend) => between(bend.tops, place) / between(bend.bottoms, place),
            Map::Straight(from) => v.mul_add(v.lift(self.width), v.lift(from)),
            Map::TwoEnded if end == 0 => v * v.lift(self.width),
            Map::TwoEnded => rest * v.lift(-self.width),
        }
    }

    /// Whether [`factor`](Self::factor) is anything but one.
    #[inline(always)]
    pub(super) fn has_factor(&self) -> bool {
        let is_bent = matches!(self.map, Map::Bent(_)) && self.order != 2;
        matches!(self.weight, Weight::Roots([near, _]) if near != 0 || is_bent)
    }

    /// What takes the roots out of a sample, and puts in what a bend adds to the jacobian and the pole.
    /// A power takes the latter into its own exponent.
    #[inline(always)]
    pub(super) fn factor<V: Vector<Real = R>>(&self, [v, rest]: [V; 2]) -> V {
        let one = v.splat(1.0);
        let Weight::Roots([near, far]) = self.weight else { return one };
        let roots = if near == 0 {
            one
        } else {
            let [top, bottom] = if near < 0 { [v, one] } else { [one, v] };
            let top = if far < 0 { top * rest } else { top };
            let bottom = if far > 0 { bottom * rest } else { bottom };
            if near < 0 && far <= 0 { top } else { top / bottom }.sqrt()
        };
        let Map::Bent(bend) = self.map else { return roots };
        let bottom = between(bend.bottoms, [v, rest]);
        match self.order {
            m @ (0 | 1) => roots / if m == 0 { bottom * bottom } else { bottom },
            2 => roots,
            m => roots * bottom.powi(m as u32 - 2),
        }
    }
}
