//! How the pole enters a panel, and how many nodes to take.
//!
//! A series converges at a rate that the largest free ellipse sets, whose foci are the edges. Its
//! *span* here is the sum of the distances from the two edges, in units of the width.

use super::pole::Pole;
use super::{Complex, Map, Panel, Refusal, Weight};
use crate::number::{Basis, Number, Real, TAIL};
use crate::stack::IS_SMALL;

/// Speed: from this span on, the largest panels can interpolate a pole.
pub const APART: f64 = if IS_SMALL { 1.4 } else { 1.25 };
/// Speed: a panel at infinity can interpolate a pole if it starts this many times farther out.
pub const BEYOND_POLE: f64 = if IS_SMALL { 2.0 } else { 1.7 };
/// Speed: with nothing else to go by, the finite panels of an infinite stretch reach this far.
pub const UNIT_REACH: f64 = 6.5;
/// Speed: the coefficients have to fall by this many factors of e in `f64`.
const FOLDS: f32 = 34.5;
/// Speed: a series with its moments costs as much as this many nodes more.
const MOMENTS_COST: f32 = 16.0;
/// Speed: up to this many nodes, a pole is always worth interpolating.
const CHEAP_NODES: f32 = 32.0;
/// Speed: `f32` takes this share of the nodes of `f64`.
const SINGLE_SHARE: f32 = 0.66;

/// Speed: a series is accepted with a tail of about this many ε in any case.
const SETTLED_ROUNDINGS: f32 = 32.0;
/// Speed: the share of the nodes that goes with the digits. The rest are needed before a series starts to fall.
const SAVING: f32 = 0.8;
/// Correctness: the nodes for each unit of sharpness that no tolerance saves, so that some see every feature.
/// It is what the largest panel has at the greatest sharpness that is followed.
const NODES_PER_FEATURE: f32 = 2.0;

/// How the pole enters a panel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// There is none, or the samples are divided by it.
    Sampled,
    /// A simple pole, or a double one inside, modifies the weights of real samples.
    Weights,
    /// Any other modifies the moments.
    Moments,
}

impl Method {
    /// Whether `Weights` is used. It does what `Moments` does, and in software its divisions save little time.
    pub const fn may_weigh<R>() -> bool {
        !crate::stack::is_software::<R>()
    }
}

/// The choices for one attempt at a panel.
pub struct Plan<'a, R> {
    pub method: Method,
    pub basis: &'a Basis<'a, R>,
    /// The nodes of the largest basis.
    pub most_nodes: usize,
    pub pole: Pole<R>,
    /// What takes an integral over v to one over x.
    pub unit: Complex<R>,
}

/// The nodes that an ellipse of this span takes in `f64`.
#[inline(always)]
pub fn nodes_within<R: Real>(span: R) -> f32 {
    // The root is close to 1/acosh.
    TAIL as f32 + FOLDS * Number::sqrt(0.5 / (span - R::one()).to_f32() + 1.0 / 12.0)
}

/// The nodes that reach an error of this `share` of the integrand, if so many `nodes` reach its rounding.
#[inline(always)]
pub fn nodes_to_reach<R: Real>(share: R, nodes: f32, sharpness: f32) -> f32 {
    let roundings = (share / R::epsilon()).to_f32();
    if !(roundings > SETTLED_ROUNDINGS) {
        return nodes;
    }
    // The exponent of a float is its logarithm, nearly enough.
    let spare_bits = ((roundings / SETTLED_ROUNDINGS).to_bits() >> 23) as f32 - 127.0;
    let fewer = nodes * (1.0 - SAVING * spare_bits / R::BITS as f32);
    fewer.max(nodes.min(NODES_PER_FEATURE * sharpness))
}

/// Converts a number of nodes for `f64` to this precision.
#[inline(always)]
pub fn nodes_for<R: Real>(nodes: f32) -> f32 {
    nodes * SINGLE_SHARE.max(R::BITS as f32 / f64::MANTISSA_DIGITS as f32)
}

impl<R: Real> Plan<'_, R> {
    /// About the magnitude of the unit.
    #[inline(always)]
    pub fn scale(&self) -> R {
        self.unit.0.abs() + self.unit.1.abs()
    }

    /// Whether the pole is left out of the samples, and lies between the edges.
    #[inline(always)]
    pub fn holds_pole(&self) -> bool {
        self.method != Method::Sampled && self.pole.place().1 > R::zero()
    }
}

impl<R: Real> Panel<'_, R> {
    /// Plans for an integrand that takes about so many `nodes`. Unless `may_divide`, the pole is sampled.
    #[inline(always)]
    pub fn plan<'a>(
        &self,
        bases: &'a [Basis<'a, R>],
        nodes: f32,
        may_divide: bool,
    ) -> Result<Plan<'a, R>, Refusal> {
        let (m, largest) = (self.order, &bases[bases.len() - 1]);
        let pole = if m == 0 { Pole::none() } else { Pole::of(self).ok_or(Refusal::Broken)? };
        let has_weights = !largest.singular_weights[0].is_empty();
        let (method, nodes) = self.choose(&pole, nodes, [may_divide, has_weights])?;
        let wanted = nodes as i32 as usize;
        let basis = bases.iter().find(|basis| basis.size() >= wanted).unwrap_or(largest);
        let unit = match method {
            Method::Sampled if m > 0 => Complex::real(R::one()),
            _ if self.height.is_none() => {
                Complex::real(self.width.abs().times_power(pole.inverse.0, m))
            }
            _ => pole.unmirrored(
                (0..m).fold(Complex::real(self.width.abs()), |unit, _| unit * pole.inverse),
            ),
        };
        let unit =
            if let Weight::Power(power) = self.weight { unit.scaled(power.unit) } else { unit };
        Ok(Plan { method, basis, most_nodes: largest.size(), pole, unit })
    }

    /// [`plan`](Self::plan), out of line.
    #[inline(never)]
    pub fn planned<'a>(
        &self,
        bases: &'a [Basis<'a, R>],
        nodes: f32,
        may_divide: bool,
    ) -> Result<Plan<'a, R>, Refusal> {
        self.plan(bases, nodes, may_divide)
    }

    #[inline(always)]
    fn choose(
        &self,
        pole: &Pole<R>,
        nodes: f32,
        [may_divide, has_weights]: [bool; 2],
    ) -> Result<(Method, f32), Refusal> {
        let (m, may_divide) = (self.order, may_divide && matches!(self.weight, Weight::Roots(_)));
        let may_weigh = may_divide && has_weights && !self.is_complex && Method::may_weigh::<R>();
        let is_usual = may_weigh && self.height.is_none();
        // Weights cost no more however far a simple pole is, while its gaps are in range.
        let is_in_range = || {
            matches!(self.map, Map::Straight(_)) && pole.gaps[0].0.abs() * R::epsilon() < R::one()
        };
        if is_usual && m == 1 && (!pole.is_far || is_in_range()) {
            return Ok((Method::Weights, nodes));
        } else if pole.is_far {
            return Ok((Method::Sampled, nodes));
        } else if is_usual && m == 2 && pole.place().1 > R::zero() {
            return Ok((Method::Weights, nodes));
        }
        let [near, far] = pole.distances();
        let needed = nodes_for::<R>(nodes_within(near + far)) + m as f32;
        let is_cheap = needed <= nodes.max(nodes_for::<R>(CHEAP_NODES)) + MOMENTS_COST;
        if near + far >= R::of(APART) && (is_cheap || !may_divide) {
            Ok((Method::Sampled, nodes.max(needed)))
        } else if may_divide {
            Ok((if may_weigh && m == 1 { Method::Weights } else { Method::Moments }, nodes))
        } else {
            Err(Refusal::TooWide(u8::from(near >= far), 0.0))
        }
    }
}
