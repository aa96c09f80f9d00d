//! A weight times the table under it.
//!
//! The weight's polynomial is expanded again about each chunk, where a few terms suffice.

use super::chunk::{Chunk, PIECES, Section};
use super::smooth::TERMS;
use super::weight::Weight;
use crate::number::{Real, Task, Vector};
use crate::program::table::Interpolation;

/// Correctness: the roundings of one piece's integral, and those that each addition adds to a sum of
/// many.
const ROUNDINGS: [f64; 2] = [4.0, 0.3];
/// Speed: a term of this share of the polynomial's own error is not worth summing.
const NOISE: f64 = 1.0 / 16.0;
/// The most lanes of any vector.
const LANES: usize = if cfg!(feature = "std") { 8 } else { 1 };

/// The integral of a weight times a table.
#[derive(Clone, Copy)]
pub struct Weighed<R> {
    pub value: R,
    pub error: R,
    /// About ∫|f|, or less.
    pub mass: R,
    /// The size of the terms that the polynomial's part was summed from.
    pub terms: R,
    /// The size of the terms of the table alone against (x − t)⁻ᵐ, if that was divided out.
    pub at_pole: R,
    /// About the integral of the table's magnitude.
    pub area: R,
}

pub struct Weighing<'a, R> {
    pub section: &'a Section<'a, R>,
    pub weight: &'a Weight<R>,
    pub t: R,
    pub chunk: &'a mut Chunk<R>,
}

impl<R: Real> Task<R> for Weighing<'_, R> {
    type Output = Weighed<R>;

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) -> Weighed<R> {
        let Self { section, weight, t, chunk } = self;
        let ([from, to], kind) = (section.edges, section.line.table.interpolation());
        let (radius, is_cubic) = ((to - from).times(0.5), kind == Interpolation::Pchip);
        let (scale, none) = (R::one() / radius, R::zero());
        let (mut total, mut lost) = (
            Weighed {
                value: none,
                error: none,
                mass: none,
                terms: none,
                at_pole: none,
                area: none,
            },
            none,
        );
        let (mut rows, mut terms) = ([zero; TERMS], [none; TERMS]);
        for group in (section.pieces[0]..section.pieces[1]).step_by(PIECES * V::LANES) {
            let mut knots = [none; LANES + 1];
            for (lane, knot) in knots[..=V::LANES].iter_mut().enumerate() {
                *knot = section.knot(group + lane * PIECES);
            }
            let [starts, ends] = super::chunk::pair(zero, &knots, 0);
            let centres = (starts + ends) * zero.splat(0.5);
            let reaches =
                (ends - centres).if_less(centres - starts, centres - starts, ends - centres)
                    * zero.lift(scale);
            let places = (centres - zero.lift(from)).mul_add(zero.lift(scale), zero.splat(-1.0));
            let rows = &mut rows[..weight.count];
            shift(&weight.terms, places, rows);
            let [counts, swings, dropped] = truncate(rows, reaches, weight.error.times(NOISE));
            for (lane, first) in
                (group..section.pieces[1]).step_by(PIECES).take(V::LANES).enumerate()
            {
                chunk.load(zero, section, first);
                let extent = chunk.extent(zero, is_cubic);
                let (level, swing) = (rows[0].lane(lane), swings.lane(lane));
                let terms = &mut terms[..counts.lane(lane).to_f64() as usize];
                terms.iter_mut().zip(&rows[1..]).for_each(
                    #[inline(always)]
                    |(term, row)| *term = row.lane(lane),
                );
                let [varying, variation] = if terms.is_empty() && chunk.slip.is_zero() {
                    [none; 2]
                } else {
                    chunk.against(zero, terms, [centres.lane(lane), scale], is_cubic)
                };
                let mut value = level * extent.integral + radius * varying;
                let (size, outer) =
                    (level.abs() + swing, chunk.ys[0].abs() + chunk.ys[chunk.pieces].abs());
                let area = extent.area + (chunk.cut[0] + chunk.cut[1]) * extent.widest.min(radius);
                let by_parts = (variation + outer) * reaches.lane(lane) * radius * swing;
                let (summed, roundings) = (
                    size * area + by_parts,
                    ROUNDINGS[0] + ROUNDINGS[1] * (chunk.pieces / V::LANES) as f64,
                );
                let mut mass = value.abs().max((level.abs() - swing) * area);
                let mut error = (weight.error + dropped.lane(lane)) * area;
                error = error
                    + summed * R::roundoff().times(roundings)
                    + size * variation * chunk.slip.times(4.0);
                let mut at_pole = none;
                let residues = weight.residues[..weight.order].iter().zip(1..);
                let residues = residues.map(|(&residue, order)| (t, order, residue));
                for (pole, order, residue) in
                    residues.chain(weight.outer.map(|(p, residue)| (p, 1, residue)))
                {
                    let part = chunk.over_pole(zero, pole, order, kind, extent.widest);
                    if pole == t {
                        at_pole = part.size;
                    }
                    let size = part.size * residue.value.abs();
                    (value, mass) = (value + residue.value * part.value, mass + size);
                    error = error
                        + part.size * residue.error
                        + part.slip * residue.value.abs()
                        + size * R::roundoff().times(roundings + (order - 1) as f64);
                }
                let sum = total.value + value;
                let taken = sum - total.value;
                lost = lost + ((total.value - (sum - taken)) + (value - taken));
                total = Weighed {
                    value: sum,
                    error: total.error + error,
                    mass: total.mass + mass,
                    terms: total.terms + summed,
                    at_pole: total.at_pole + at_pole,
                    area: total.area + area,
                };
            }
        }
        Weighed { value: total.value + lost, ..total }
    }
}

/// Expands a polynomial about the place in each lane.
#[inline(always)]
fn shift<V: Vector>(terms: &[V::Real], places: V, rows: &mut [V]) {
    /// This many passes of synthetic division run together, each a step behind the last.
    const PASSES: usize = 4;
    rows.iter_mut().zip(terms).for_each(
        #[inline(always)]
        |(row, &term)| *row = places.lift(term),
    );
    for done in (0..rows.len()).step_by(PASSES) {
        let (rows, mut sums) = (&mut rows[done..], [places.splat(0.0); PASSES]);
        for k in (0..rows.len()).rev() {
            sums = [
                sums[0].mul_add(places, rows[k]),
                sums[1].mul_add(places, sums[0]),
                sums[2].mul_add(places, sums[1]),
                sums[3].mul_add(places, sums[2]),
            ];
            if let Some(row) = rows.get_mut(k + PASSES - 1) {
                *row = sums[PASSES - 1];
            }
        }
        rows.iter_mut().zip(sums).for_each(
            #[inline(always)]
            |(row, sum)| *row = sum,
        );
    }
}

/// For each lane within its reach: how many terms after the first matter, their size, and that of the rest.
#[inline(always)]
fn truncate<V: Vector>(rows: &[V], reaches: V, least: V::Real) -> [V; 3] {
    let zero = reaches.splat(0.0);
    let (mut power, mut swing, mut count, mut dropped) = (zero.splat(1.0), zero, zero, zero);
    let least = zero.lift(least);
    for (k, row) in rows.iter().enumerate().skip(1) {
        power = power * reaches;
        let size = row.abs() * power;
        swing = swing + size;
        count = least.if_less(size, zero.splat(k as f64), count);
        dropped = least.if_less(size, zero, dropped + size);
    }
    [count, swing, dropped]
}
