//! How u behaves at an end of an interval.

use pvtsi_runtime::__private::Scalar;
use pvtsi_runtime::{Complex, Error};

use super::growth::{DEPTHS, Growth, growth, simplest};
use super::symbol::SAME_ORDER;
use super::{GRADED, MAX_ORDER};
use crate::piece::{Piece, inwards};
use crate::problem::{Problem, is_same};
use crate::reader::Long;
use crate::refusal;
use crate::statement::Role;
use pvtsi_fixed::{Double, Field};

type C = Complex<f64>;

/// Exponents that are closer than this are equal.
const SAME_POWER: f64 = 1e-9;
/// How far a derived exponent is moved to a simple fraction.
const ROUNDING: f64 = 4e-15;
/// A share of the operator below this does not count at an end.
const FAINT: f64 = 1e-6;
/// Nor does one that shrinks by this much from one distance to the next.
const FADING: f64 = 0.9;
/// Where the far side of the kernel is read, as a share of the length.
const FAR: f64 = 0.618_034;

impl<S: Double> Problem<'_, S> {
    /// Checks that each point of `bounded` is an end.
    pub fn check_bounded(&self, pieces: &[Piece<S>]) -> Result<(), Error> {
        let is_end = |at: Long| {
            let has = |piece: &Piece<S>| {
                piece.edges.iter().any(|edge| !edge.is_break && is_same(edge.at, at, piece.length))
            };
            pieces.iter().any(has)
        };
        if self.points(Role::Bounded).into_iter().all(is_end) {
            Ok(())
        } else {
            Err(refusal::NOT_AN_END)
        }
    }

    /// Sets the exponent at an end, given ±ln(σ₊/σ₋)/(2πi) there. Returns by which whole number it exceeds
    /// order/2 and that, if theory holds at this end.
    pub fn shape_end(
        &self,
        piece: &mut Piece<S>,
        side: usize,
        order: f64,
        turn: Option<C>,
    ) -> Result<Option<i32>, Error> {
        let shift = if turn.is_some() { self.shift(piece, side)? } else { None };
        let root = turn.zip(shift).map(|(turn, shift)| turn + order / 2.0 - shift);
        let steps_to = |least: f64| root.map(|root| (least - root.re - SAME_POWER).ceil());
        if let Some(form) = self.forms(Role::Exponent).nth(side) {
            let power = self.at(Some(form), Long::exact(0.0))?.value;
            piece.edges[side].power = power;
            piece.edges[side].discount = root.map(|_| power.parts()[0] - order);
            let is_usable = power.parts()[0] > -1.0 && power.size() <= MAX_ORDER;
            let steps = steps_to(power.parts()[0]).map(|steps| steps as i32);
            return if is_usable { Ok(steps) } else { Err(refusal::EXPONENT) };
        }
        let (root, shift) = root.zip(shift).ok_or(refusal::UNKNOWN_END)?;
        // An operator that differentiates needs a finite energy. Otherwise u need only be integrable.
        let least = if order > SAME_ORDER { order / 2.0 - 0.5 } else { -1.0 + 2.0 * SAME_POWER };
        let is_bounded = |&at: &Long| is_same(at, piece.edges[side].at, piece.length);
        let is_bounded = self.points(Role::Bounded).iter().any(is_bounded);
        let least = (least - shift).max(if is_bounded { 0.0 } else { -1.0 + 2.0 * SAME_POWER });
        let steps = (least - root.re - SAME_POWER).ceil();
        let natural = root + steps;
        let mut power = C::new(simplest(natural.re, ROUNDING), simplest(natural.im, ROUNDING));
        let (forced, is_inflow) = self.forced(piece, side, order, shift)?;
        let edge = &mut piece.edges[side];
        if let Some(forced) =
            forced.filter(|forced| is_inflow || forced.power < power.re + SAME_POWER)
        {
            let floor = (power.re - 1.0).max(-1.0);
            if forced.power < floor + SAME_POWER {
                return Err(refusal::TOO_SINGULAR);
            }
            let resonates = !is_inflow && (forced.power - power).size() < SAME_POWER;
            edge.is_leading = forced.is_pure && !resonates;
            if is_bounded && (forced.power < 0.0 || (forced.power == 0.0 && !edge.is_leading)) {
                return Err(refusal::UNBOUNDED);
            }
            let below = (forced.power - 0.5).max((forced.power + floor) / 2.0);
            power = if edge.is_leading { forced.power } else { below }.into();
            edge.grade = if is_inflow && edge.is_leading { 1 } else { GRADED };
        }
        edge.power = power.cast();
        edge.discount = Some(power.re - order);
        Ok(Some(steps as i32))
    }

    /// The power of the distance that the kernel multiplies u by near an end. `None` if the leading part
    /// at x = t does not rule there, as when the kernel has a fixed singularity at that end.
    fn shift(&self, piece: &Piece<S>, side: usize) -> Result<Option<f64>, Error> {
        let far = piece.point(side, FAR * piece.length);
        let weight =
            growth(piece.length, |d| self.kernel(far, piece.point(side, d) - far).map(S::size))?;
        let weight = weight.filter(|weight| weight.is_pure && weight.power != 0.0);
        for shift in [0.0].into_iter().chain(weight.map(|weight| weight.power)) {
            let [far, near] =
                [1, 2].map(|k| self.rivalry(piece, side, DEPTHS[k] * piece.length, shift));
            let (far, near) = (far?, near?);
            if near < FAINT || near < FADING * far {
                return Ok(Some(shift));
            }
        }
        Ok(None)
    }

    /// The size of all else at a distance from an end, relative to the operator's leading part.
    fn rivalry(
        &self,
        piece: &Piece<S>,
        side: usize,
        distance: f64,
        shift: f64,
    ) -> Result<f64, Error> {
        let t = piece.point(side, distance);
        let sizes = self.symbol(t, distance, true)?.into_iter();
        let mut sizes = sizes.map(|part| part.size() * distance.powf(-part.order));
        let (principal, mut rest) = (sizes.next().unwrap_or(0.0), sizes.sum::<f64>());
        let terms = self.leading(t, distance)?;
        for ratio in [0.5_f64, 2.0] {
            let offset = inwards(side) * (ratio - 1.0) * distance;
            let (gap, sign) = (offset.abs(), usize::from(offset < 0.0));
            let local = terms.iter().map(|term| {
                term.coefficients[sign] * gap.powf(term.power) * gap.ln().powi(term.logs as i32)
            });
            let kernel: C = self.kernel(t, Long::exact(offset))?.cast();
            rest += (kernel - local.sum::<C>() * ratio.powf(shift)).size() * distance;
        }
        Ok(rest / principal)
    }

    /// The growth that singular data force on u, and whether nothing else does, as at the start of
    /// Volterra's equation.
    fn forced(
        &self,
        piece: &Piece<S>,
        side: usize,
        order: f64,
        shift: f64,
    ) -> Result<(Option<Growth>, bool), Error> {
        let (length, gain) = (piece.length, order - shift);
        let far = piece.point(side, FAR * length);
        let coefficient = |d| Ok(self.principal(piece, side, d)?.map_or(0.0, |part| part.size()));
        let coefficient = growth::<Error>(length, coefficient)?.ok_or(refusal::DEGENERATE)?;
        let from_afar =
            |d| self.kernel(piece.point(side, d), far - piece.point(side, d)).map(S::size);
        let mut sources = vec![growth(length, from_afar)?];
        let is_inflow = sources[0].is_none() && self.intervals.len() == 1 && order != 0.0;
        for form in self.data() {
            let size =
                |d| self.at(Some(form), piece.point(side, d)).map(|sample| sample.value.size());
            sources.push(growth(length, size)?);
        }
        let relative = sources.into_iter().flatten().map(|source| Growth {
            power: source.power - coefficient.power + shift,
            is_pure: source.is_pure && coefficient.is_pure,
        });
        // What is smooth at the end, the rest of the interval can supply.
        let is_smooth = |own: &Growth| own.is_pure && own.power >= 0.0 && own.power.fract() == 0.0;
        let rough =
            relative.filter(|own| !is_smooth(own) || (is_inflow && own.power + gain > -1.0));
        let strength = |own: &Growth| own.power - if own.is_pure { 0.0 } else { SAME_POWER };
        let strongest = rough.min_by(|a, b| strength(a).total_cmp(&strength(b)));
        let forced =
            strongest.map(|own| Growth { power: simplest(own.power + gain, ROUNDING), ..own });
        Ok((forced, is_inflow))
    }
}
