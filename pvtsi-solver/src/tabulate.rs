//! What the compiler works out for the fixed solver: one weighted series of n terms on each interval, and
//! as many equations as unknowns.

use std::f64::consts::PI;

use pvtsi_fixed::Double;
use pvtsi_runtime::Error;

use crate::least_squares::Factors;
use crate::piece::{Piece, Site};
use crate::problem::Problem;
use crate::quadrature::{Parity, Quadrature, Row};
use crate::reader::rounded;
use crate::refusal;
use crate::statement::{Captured, Role, Statement};

/// The least exponent that places points. Lower ones would put them on the end.
const LEAST_EXPONENT: f64 = -0.9;
/// A matrix whose inverse is this many times larger is singular.
const SINGULAR: f64 = 1e12;
const NEWTON_STEPS: usize = 8;

/// The series of a fixed size, and the points where the equation is imposed.
pub struct Grid<S> {
    pieces: Vec<Piece<S>>,
    sites: Vec<Site>,
    terms: usize,
}

/// The zeros of Jacobi's polynomial, rising, as shares of the length. The weight has these `powers` at the ends.
#[inline]
fn jacobi(count: usize, powers: [f64; 2]) -> Vec<f64> {
    let ([b, a], n) = (powers.map(|power| power.max(LEAST_EXPONENT)), count as f64);
    let step = |z: f64| {
        let (mut now, mut before) = ((a - b + (a + b + 2.0) * z) / 2.0, 1.0);
        for k in (2..=count).map(|k| k as f64) {
            let s = 2.0 * k + a + b;
            let next = (s - 1.0) * (s * (s - 2.0) * z + a * a - b * b) * now
                - 2.0 * (k + a - 1.0) * (k + b - 1.0) * s * before;
            (now, before) = (next / (2.0 * k * (k + a + b) * (s - 2.0)), now);
        }
        let s = 2.0 * n + a + b;
        now * s * (1.0 - z * z) / (n * (a - b - s * z) * now + 2.0 * (n + a) * (n + b) * before)
    };
    let guess = |k: usize| -((k as f64 + b / 2.0 + 0.75) * PI / (n + (a + b + 1.0) / 2.0)).cos();
    (0..count).map(|k| (1.0 + (0..NEWTON_STEPS).fold(guess(k), |z, _| z - step(z))) / 2.0).collect()
}

/// The columns of the inverse of a square matrix that is stored by columns.
fn inverse<S: Double>(matrix: Vec<S>, size: usize) -> Vec<Vec<S>> {
    let factors = Factors::new(matrix, size);
    let unit = |k: usize| (0..size).map(|row| S::real(f64::from(row == k))).collect();
    (0..size).map(|k| factors.solved(&factors.rotated(unit(k)))).collect()
}

impl<S: Double> Grid<S> {
    /// Analyses an equation, and places the points for so many terms on each interval.
    pub fn new(statement: Statement, captured: Captured, terms: usize) -> Result<Self, Error> {
        let problem = Problem::<S>::new(statement, captured)?;
        let mut pieces = problem.pieces(&[])?;
        pieces[0].is_ring = statement.is_periodic;
        let analysis = problem.analyse_pieces(pieces)?;
        if problem.surplus(&analysis)? > 0 {
            return Err(refusal::SURPLUS);
        }
        let (mut pieces, mut sites) = (analysis.pieces, Vec::new());
        let indices = analysis
            .indices
            .unwrap_or(vec![statement.conditions as i32 - statement.unknowns.len() as i32]);
        for (index, piece) in pieces.iter_mut().enumerate() {
            piece.edges.iter_mut().for_each(|edge| edge.grade = 1);
            let count =
                terms.checked_add_signed(-(indices.get(index).copied().unwrap_or(0) as isize));
            let count = count.filter(|&count| count > 0).ok_or(refusal::TOO_FEW_TERMS)?;
            // The operator turns Jacobi's polynomials into others, whose zeros are the best points.
            let shares = if piece.is_ring {
                (0..count).map(|k| (k as f64 + 0.25) / count as f64).collect()
            } else {
                jacobi(count, piece.edges.map(|edge| analysis.order - edge.power.parts()[0]))
            };
            let site = |share: f64| Site {
                piece: index,
                side: usize::from(share > 0.5),
                distance: share.min(1.0 - share) * piece.length,
            };
            sites.extend(shares.into_iter().map(site));
        }
        Ok(Self { pieces, sites, terms })
    }

    /// The limits of each interval, and the exponents there. An exponent that is not the leading one is flagged.
    pub fn intervals(&self) -> Vec<[(f64, S, bool); 2]> {
        self.pieces
            .iter()
            .map(|piece| {
                piece
                    .edges
                    .map(|edge| (rounded(edge.at), edge.power, edge.is_leading && !piece.is_ring))
            })
            .collect()
    }

    /// Where the equation is imposed.
    pub fn points(&self) -> Vec<f64> {
        self.sites
            .iter()
            .map(|site| rounded(self.pieces[site.piece].point(site.side, site.distance)))
            .collect()
    }

    fn shares(&self, piece: &Piece<S>) -> Vec<f64> {
        jacobi(self.terms, piece.edges.map(|edge| edge.power.parts()[0]))
    }

    /// Gauss's nodes for the weight of each interval in turn.
    pub fn nodes(&self) -> Vec<f64> {
        let nodes = |piece: &Piece<S>| {
            Vec::from_iter(
                self.shares(piece)
                    .iter()
                    .map(|share| rounded(piece.point(0, share * piece.length))),
            )
        };
        self.pieces.iter().flat_map(nodes).collect()
    }

    /// For each node, the terms of the series of its interval that is 1 there and 0 at the others.
    pub fn cardinals(&self) -> Vec<Vec<S>> {
        let of_piece = |piece: &Piece<S>| {
            let mut matrix = vec![S::ZERO; self.terms * self.terms];
            for (node, share) in self.shares(piece).into_iter().enumerate() {
                let mut values = vec![S::ZERO; self.terms];
                piece.accumulate(&[(piece.argument(0, share), S::real(1.0))], &mut values);
                values
                    .into_iter()
                    .enumerate()
                    .for_each(|(k, value)| matrix[k * self.terms + node] = value);
            }
            inverse(matrix, self.terms)
        };
        self.pieces.iter().flat_map(of_piece).collect()
    }

    /// The terms of each interval in turn, from those with the intervals side by side.
    fn by_interval(&self, entries: &[S]) -> Vec<S> {
        let count = self.pieces.len();
        (0..count).flat_map(|piece| entries[piece..].iter().step_by(count).copied()).collect()
    }

    /// The integral of each term.
    pub fn moments(&self, statement: Statement, captured: Captured) -> Result<Vec<S>, Error> {
        let problem = Problem::new(statement, captured)?;
        let mut quadrature = Quadrature::new(&problem, &self.pieces, None, false, self.terms)?;
        let row = quadrature.integrate(Row::new(self.pieces.len()), None)?;
        Ok(self.by_interval(&row.entries(&self.pieces, self.terms).entries))
    }

    /// For each point and then each side condition, the terms and constants that a right-hand side of 1 there gives.
    pub fn inverse(&self, statement: Statement, captured: Captured) -> Result<Vec<Vec<S>>, Error> {
        let system = Problem::new(statement, captured)?.system(
            &self.pieces,
            &self.sites,
            self.terms,
            0,
            None,
        )?;
        let (columns, constants) =
            (inverse(system.columns(), system.rows.len()), statement.unknowns.len());
        if !columns.iter().flatten().all(|entry| entry.size() < SINGULAR) {
            return Err(refusal::HOMOGENEOUS);
        }
        let reordered = |(column, &scale): (Vec<S>, &f64)| {
            let entries = self
                .by_interval(&column[constants..])
                .into_iter()
                .chain(column[..constants].iter().copied());
            entries.map(|entry| entry.scaled(scale)).collect()
        };
        Ok(columns.into_iter().zip(&system.scales).map(reordered).collect())
    }

    /// The weight of each node in each row of a statement that has no constants, and either an equation or
    /// one side condition.
    pub fn weights(&self, statement: Statement, captured: Captured) -> Result<Vec<Vec<S>>, Error> {
        let sites = if statement.conditions == 0 { &self.sites[..] } else { &[] };
        let system =
            Problem::new(statement, captured)?.system(&self.pieces, sites, self.terms, 0, None)?;
        let cardinals = self.cardinals();
        let nodal = |(row, &scale): (&Vec<S>, &f64)| {
            let row = self.by_interval(row);
            let weight = |(node, cardinal): (usize, &Vec<S>)| {
                let own = &row[node / self.terms * self.terms..];
                own.iter()
                    .zip(cardinal)
                    .fold(S::ZERO, |sum, (&a, &b)| sum + a * b)
                    .scaled(1.0 / scale)
            };
            cardinals.iter().enumerate().map(weight).collect()
        };
        Ok(system.rows.iter().zip(&system.scales).map(nodal).collect())
    }

    /// How each term of the kernel goes on across x = t.
    pub fn parities(&self, statement: Statement, captured: Captured) -> Result<Vec<Parity>, Error> {
        let problem = Problem::new(statement, captured)?;
        let mut quadrature =
            Quadrature::new(&problem, &self.pieces, problem.form(Role::Kernel(0)), true, 1)?;
        for &site in self.sites.iter().step_by(self.sites.len().div_ceil(3)) {
            quadrature.integrate(Row::new(self.pieces.len()), Some(site))?;
        }
        Ok((0..problem.terms().count()).map(|term| quadrature.parity(term)).collect())
    }
}
