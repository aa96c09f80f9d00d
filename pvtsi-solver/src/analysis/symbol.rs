//! The operator's symbol at a point: what it does to exp(iξx) for large |ξ|, which is σ± |ξ|^order.
//!
//! Wiener and Hopf's factorisation then gives the exponent at an end: order/2 ± ln(σ₊/σ₋)/(2πi), up to a
//! whole number. That one formula holds for poles, logarithms, fractional powers and Volterra's kernels.

use std::cell::Cell;
use std::f64::consts::{PI, TAU};

use pvtsi_runtime::__private::{Function, Number, Scalar};
use pvtsi_runtime::{Complex, Error};

use super::growth::DEPTHS;
use crate::piece::Piece;
use crate::problem::{Problem, finite};
use crate::reader::Long;
use crate::refusal;
use crate::statement::Role;
use pvtsi_fixed::{Double, Field};

type C = Complex<f64>;

/// The offsets at which a factor is read, as shares of the distance to the edge.
const OFFSETS: [f64; 2] = [1.0 / (1_u64 << 44) as f64, 1.0 / (1_u64 << 52) as f64];
/// A part of a coefficient that is smaller than this is only what those offsets leave.
const NEGLIGIBLE: f64 = 1e-9;
/// Orders that are closer than this are equal.
pub const SAME_ORDER: f64 = 1e-12;
/// At how many points of a piece the symbol is read, at least.
const STATIONS: usize = 12;
/// The most that the symbol may turn between two points, in radians.
const TURN: f64 = 0.8;
/// The most points of one piece at which it is read.
const MAX_READINGS: usize = 4000;
/// The symbol vanishes if it turns too fast after so many bisections.
const BISECTIONS: u32 = 40;

/// |δ|^power ln^logs |δ| times one coefficient for δ = x − t > 0 and another for δ < 0.
pub struct Leading {
    pub power: f64,
    pub logs: u32,
    pub coefficients: [C; 2],
}

/// The share of the symbol that has one order.
#[derive(Clone, Copy)]
pub struct Part {
    pub order: f64,
    /// σ₊ and σ₋.
    pub values: [C; 2],
    /// A logarithm of ξ multiplies it, as for the kernel 1/|x − t|.
    pub is_irregular: bool,
}

impl Part {
    #[inline]
    pub fn size(&self) -> f64 {
        self.values[0].size() + self.values[1].size()
    }
}

impl Leading {
    /// Its Fourier transform, unless it is smooth.
    #[inline]
    fn part(&self) -> Option<Part> {
        let Self { power, logs, coefficients: [right, left] } = *self;
        let (order, total) = (-power - 1.0, right.size() + left.size());
        let turned = |quarters: f64| [1.0, -1.0].map(|sign| C::cis(sign * quarters * PI / 2.0));
        let gamma = |z: f64| z.apply(Function::Gamma);
        let part = |factor: C, phases: [C; 2]| {
            let values = phases.map(|phase| factor * phase);
            Some(Part { order, values, is_irregular: false })
        };
        let irregular = Some(Part { order, values: [total.into(); 2], is_irregular: true });
        if total == 0.0 {
            return None;
        } else if (power - power.round()).abs() > SAME_ORDER {
            let [forth, back] = turned(-order);
            let phases = [right * forth + left * back, right * back + left * forth];
            return if logs == 0 { part(gamma(-order).into(), phases) } else { irregular };
        }
        // The multiples of δ^power, and of that times the sign of δ.
        let mirrored = if power.round() % 2.0 == 0.0 { left } else { -left };
        let (whole, signed) = ((right + mirrored) / 2.0, (right - mirrored) / 2.0);
        let is_signed = signed.size() > NEGLIGIBLE * total;
        match (power < -0.5, logs, is_signed) {
            (true, 0, false) => part(whole * PI / gamma(-power), turned(-power)),
            (false, 0, false) => None,
            (false, 0, true) => part(signed * 2.0 * gamma(-order), turned(-order)),
            (false, 1, false) => part(-whole * PI * gamma(-order), turned(power)),
            _ => irregular,
        }
    }
}

impl<S: Double> Problem<'_, S> {
    /// The start of each term of the kernel at t, which is `room` away from the nearest edge.
    pub fn leading(&self, t: Long, room: f64) -> Result<Vec<Leading>, Error> {
        let mut all = Vec::new();
        for (logs, form) in self.terms() {
            let (mut values, mut power) = ([[C::ZERO; 2]; 2], 0.0);
            for (index, side) in [1.0, -1.0].into_iter().enumerate() {
                let mut reader = self.reader_at(form, t, side);
                power = reader.power();
                for (depth, share) in OFFSETS.into_iter().enumerate() {
                    let sample = reader.at(Long::exact(side * share * room));
                    values[depth][index] = finite(sample, t)?.value.cast();
                }
            }
            // A factor that vanishes at x = t hides a higher power.
            let [far, near] = values.map(|[right, left]| right.size() + left.size());
            let hidden = ((far / near).ln() / (OFFSETS[0] / OFFSETS[1]).ln()).round();
            let hidden = if hidden.is_finite() { hidden.max(0.0) } else { 0.0 };
            let coefficients = values[1].map(|value| value / (OFFSETS[1] * room).powf(hidden));
            all.push(Leading { power: power + hidden, logs, coefficients });
        }
        Ok(all)
    }

    /// The symbol at t, with the highest order first. `own` is whether a(t) counts.
    pub fn symbol(&self, t: Long, room: f64, own: bool) -> Result<Vec<Part>, Error> {
        let a: C = self.at(self.form(Role::Own(0)).filter(|_| own), t)?.value.cast();
        let own =
            (a != C::ZERO).then_some(Part { order: 0.0, values: [a; 2], is_irregular: false });
        let mut parts: Vec<Part> = Vec::new();
        for part in self.leading(t, room)?.iter().filter_map(Leading::part).chain(own) {
            let place = parts.partition_point(|known| known.order > part.order + SAME_ORDER);
            match parts.get_mut(place).filter(|known| known.order > part.order - SAME_ORDER) {
                Some(known) => {
                    known.values = [0, 1].map(|k| known.values[k] + part.values[k]);
                    known.is_irregular |= part.is_irregular;
                }
                None => parts.insert(place, part),
            }
        }
        Ok(parts)
    }

    /// The part of the highest order at a distance from an edge, if there is any.
    pub fn principal(
        &self,
        piece: &Piece<S>,
        side: usize,
        distance: f64,
    ) -> Result<Option<Part>, Error> {
        Ok(self.symbol(piece.point(side, distance), distance, true)?.first().copied())
    }

    /// The operator's order.
    pub fn order(&self, piece: &Piece<S>) -> Result<f64, Error> {
        let part = self.principal(piece, 0, 0.381_966 * piece.length)?;
        part.map(|part| part.order).ok_or(refusal::ILL_POSED)
    }

    /// ln(σ₊/σ₋)/(2πi) at both ends of an interval, on a branch that is continuous between them.
    /// `None` if the symbol is not a plain power.
    pub fn turns(&self, interval: &[Piece<S>], order: f64) -> Result<Option<[C; 2]>, Error> {
        let mut turns: Option<[C; 2]> = None;
        let varies = self.form(Role::Own(0)).is_some() || self.terms().any(|(_, form)| form.uses_t);
        let stations = if varies { STATIONS } else { 1 };
        for piece in interval {
            let left = Cell::new(MAX_READINGS);
            let at = |share: f64, side: usize| {
                left.set(left.get().checked_sub(1).ok_or(refusal::TOO_DETAILED)?);
                let part = self.principal(piece, side, share * piece.length)?;
                let is_whole = |part: &Part| {
                    part.values.iter().all(|value| value.size() > f64::EPSILON * 64.0 * part.size())
                };
                let part =
                    part.filter(|part| (part.order - order).abs() < SAME_ORDER && is_whole(part));
                part.ok_or(refusal::DEGENERATE)
            };
            let ends = [at(DEPTHS[2], 0)?, at(DEPTHS[2], 1)?];
            if ends.iter().any(|part| part.is_irregular) {
                return Ok(None);
            }
            let [start, end] =
                ends.map(|part| (part.values[0] / part.values[1]).ln() / C::new(0.0, TAU));
            let (mut here, mut turned) = ((0.0, ends[0]), 0.0);
            for station in 1..=stations {
                let share = station as f64 / (stations as f64 + 0.1);
                let next =
                    if station == stations { (1.0, ends[1]) } else { (share, at(share, 0)?) };
                turned += turning(&at, here, next, BISECTIONS)?;
                here = next;
            }
            // Across a break the symbol jumps the short way round.
            let start = start + turns.map_or(0.0, |[_, before]| (before.re - start.re).round());
            let end = end + (start.re + turned / TAU - end.re).round();
            turns = Some([turns.map_or(start, |[first, _]| first), end]);
        }
        Ok(turns)
    }
}

/// The angle through which σ₊/σ₋ turns between two shares of a piece.
fn turning(
    at: &impl Fn(f64, usize) -> Result<Part, Error>,
    from: (f64, Part),
    to: (f64, Part),
    depth: u32,
) -> Result<f64, Error> {
    let [plus, minus] = [0, 1].map(|k| (to.1.values[k] / from.1.values[k]).arg());
    if plus.abs().max(minus.abs()) <= TURN {
        return Ok(plus - minus);
    }
    let (depth, share) = (depth.checked_sub(1).ok_or(refusal::DEGENERATE)?, (from.0 + to.0) / 2.0);
    let middle = (share, at(share, 0)?);
    Ok(turning(at, from, middle, depth)? + turning(at, middle, to, depth)?)
}
