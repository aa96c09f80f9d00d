//! A solved equation in double precision, and what can be read from it.

use pvtsi_runtime::__private::Scalar;
use pvtsi_runtime::Error;

use crate::fit::{Fit, Reading};
use crate::piece::{Piece, Site};
use crate::quadrature::Row;
use crate::reader::{Long, rounded};
use crate::refusal;
use crate::system::locate;
use pvtsi_fixed::Double;

/// Where in y the size of the series is read.
const STATIONS: [f64; 7] = [0.13, 0.27, 0.39, 0.52, 0.63, 0.76, 0.88];

#[derive(Clone)]
pub struct Series<S> {
    pub pieces: Vec<Piece<S>>,
    pub period: Option<Long>,
    pub terms: usize,
    pub fit: Fit<S>,
    /// The size of the series away from the edges.
    pub size: f64,
}

/// A quantity that depends on the solution.
#[derive(Clone, Copy)]
pub struct Quantity<S> {
    pub reading: Reading<S>,
    /// The size that it would have if nothing cancelled.
    pub scale: f64,
    /// What that is for series of size 1.
    pub unit: f64,
}

impl<S: Double> Quantity<S> {
    pub fn error(&self) -> f64 {
        self.reading.truncation + self.reading.rounding
    }
}

impl<S: Double> Series<S> {
    pub fn new(pieces: Vec<Piece<S>>, period: Option<Long>, terms: usize, fit: Fit<S>) -> Self {
        let (mut size, mut values) = (0.0_f64, vec![S::ZERO; terms]);
        for (index, piece) in pieces.iter().enumerate() {
            for y in STATIONS {
                values.fill(S::ZERO);
                piece.accumulate(&[(piece.argument(0, y), S::real(1.0))], &mut values);
                let own =
                    fit.solution[fit.column_sizes.len() + index..].iter().step_by(pieces.len());
                size = size.max(own.zip(&values).fold(S::ZERO, |sum, (&a, &b)| sum + a * b).size());
            }
        }
        Self { pieces, period, terms, fit, size }
    }

    /// A linear functional of u.
    pub fn read(&self, row: Row<S>) -> Quantity<S> {
        let row = row.entries(&self.pieces, self.terms);
        let mut functional = vec![S::ZERO; self.fit.column_sizes.len()];
        functional.extend(row.entries);
        let mut reading = self.fit.read(&functional);
        reading.rounding += 2.0
            * row.errors.iter().zip(&self.fit.sums).map(|(error, sum)| error * sum).sum::<f64>();
        Quantity { reading, scale: reading.value.size().max(row.size * self.size), unit: row.size }
    }

    /// A constant or a slack.
    pub fn extra(&self, index: usize) -> Quantity<S> {
        let mut functional = vec![S::ZERO; self.fit.solution.len()];
        functional[index] = S::real(1.0);
        let (reading, unit) =
            (self.fit.read(&functional), 1.0 / self.fit.column_sizes[index].max(f64::MIN_POSITIVE));
        Quantity { reading, scale: reading.value.size().max(unit * self.fit.given_size), unit }
    }

    /// u at a site.
    pub fn value(&self, site: Site) -> Quantity<S> {
        let mut row = Row::new(self.pieces.len());
        // The exponent is rounded too.
        let (piece, share) =
            (&self.pieces[site.piece], site.distance / self.pieces[site.piece].length);
        let is_exact = piece.edges[site.side].power == S::ZERO || share == 0.0;
        row.push_value(
            &self.pieces,
            site,
            S::real(1.0),
            if is_exact { 0.0 } else { -2.0 * f64::EPSILON * share.ln() },
        );
        self.read(row)
    }

    /// The coefficient of the leading power at an edge.
    pub fn coefficient(&self, piece: usize, side: usize) -> Quantity<S> {
        let (mut row, own) = (Row::new(self.pieces.len()), &self.pieces[piece]);
        let power = own.edges[side].power;
        let factor = (-power).power_of(own.length);
        row.push(
            piece,
            own.argument(side, 0.0),
            factor,
            f64::EPSILON * own.length.ln().abs() * factor.size(),
        );
        self.read(row)
    }

    /// u at a point.
    pub fn at(&self, x: f64) -> Result<Quantity<S>, Error> {
        let mut x = Long::exact(x);
        if let Some(period) = self.period {
            x = x - period
                * Long::exact(rounded((x - self.pieces[0].edges[0].at) / period).floor());
        }
        let site = locate(&self.pieces, x).ok_or(refusal::OUTSIDE)?;
        let (piece, count) = (&self.pieces[site.piece], self.pieces.len());
        let edge = &piece.edges[site.side];
        if site.distance > 0.0 || piece.is_ring {
            return Ok(self.value(site));
        } else if !(edge.power.parts()[0] > 0.0 || edge.power == S::ZERO) {
            return Err(refusal::INFINITE_THERE);
        }
        let own = self.value(site);
        if edge.is_break {
            let beyond = (site.piece + if site.side == 0 { count - 1 } else { 1 }) % count;
            let other = self.value(Site { piece: beyond, side: 1 - site.side, distance: 0.0 });
            if (own.reading.value - other.reading.value).size() > own.error() + other.error() {
                return Err(refusal::JUMPS_THERE);
            }
        }
        Ok(own)
    }

    /// The piece and the side of the end that is within a relative `slack` of x.
    pub fn end(&self, x: f64, slack: f64) -> Result<(usize, usize), Error> {
        let edges = (0..self.pieces.len()).flat_map(|piece| [(piece, 0), (piece, 1)]);
        let is_there = |&(piece, side): &(usize, usize)| {
            let (edge, length) = (&self.pieces[piece].edges[side], self.pieces[piece].length);
            !edge.is_break
                && (rounded(edge.at) - x).abs()
                    <= slack * x.abs().max(length).min(length / slack / 4.0)
        };
        let (piece, side) = edges.into_iter().find(is_there).ok_or(refusal::NO_END_THERE)?;
        if self.pieces[piece].edges[side].is_leading {
            Ok((piece, side))
        } else {
            Err(refusal::NO_POWER_THERE)
        }
    }
}
