//! The equation at some points, and its side conditions, as a matrix.

use std::f64::consts::{FRAC_PI_2, TAU};

use pvtsi_runtime::__private::Scalar;
use pvtsi_runtime::Error;

use crate::analysis::Feature;
use crate::piece::{Piece, Site};
use crate::problem::{Problem, finite, is_same};
use crate::quadrature::{Entries, Quadrature, Row};
use crate::reader::{Long, Reader, Sample, rounded};
use crate::refusal;
use crate::statement::{Clause, Role};
use pvtsi_fixed::Double;

/// How much an equation at a graded edge counts for at least, as a power of y. It keeps what the series
/// cannot follow there from spoiling the rest.
const DISCOUNT: f64 = 1.5;

/// The unknowns are the constants, the slacks, and then the terms, with the pieces side by side.
///
/// A slack is a made-up constant that takes up a surplus condition. It has to come out as zero.
pub struct System<S> {
    /// The equations, one after another.
    pub rows: Vec<Vec<S>>,
    pub given: Vec<S>,
    /// For each row, what each piece, each constant and the right-hand side add to its error, per unit.
    pub errors: Vec<Vec<f64>>,
    /// What each row was multiplied by.
    pub scales: Vec<f64>,
    pub evaluations: usize,
}

/// The piece in which a point lies, and its distance from the nearer edge, which is zero if only
/// rounding parts them.
pub fn locate<S: Double>(pieces: &[Piece<S>], x: Long) -> Option<Site> {
    pieces.iter().enumerate().find_map(|(index, piece)| {
        let distances = [rounded(x - piece.edges[0].at), rounded(piece.edges[1].at - x)];
        let side = usize::from(distances[1] < distances[0]);
        let is_edge = rounded(x) == rounded(piece.edges[side].at)
            || (distances[side] < 0.0 && is_same(x, piece.edges[side].at, piece.length));
        let distance = if is_edge { 0.0 } else { distances[side] };
        (distance >= 0.0).then_some(Site { piece: index, side, distance })
    })
}

/// `count` points on each piece, which crowd its edges as Chebyshev's do, and more where features need them.
pub fn sites<S: Double>(pieces: &[Piece<S>], features: &[Feature], count: usize) -> Vec<Site> {
    let mut sites = Vec::new();
    for (index, piece) in pieces.iter().enumerate() {
        sites.extend((0..count).map(|k| {
            let side = usize::from(2 * k >= count);
            let share = (k.min(count - 1 - k) as f64 + 0.5) / count as f64;
            let y = if piece.is_ring { share } else { (FRAC_PI_2 * share).sin().powi(2) };
            let distance = piece.distance(side, y);
            // Where the grades differ, the middle of y is not that of the piece.
            match piece.distance(1 - side, 1.0 - y) {
                other if other < distance => Site { piece: index, side: 1 - side, distance: other },
                _ => Site { piece: index, side, distance },
            }
        }));
    }
    let regular = sites.len();
    for &Feature { start, width, points } in features {
        let step = width / points as f64;
        for near in (0..points).map(|k| start.distance + step * k as f64) {
            let is_inside = |site: &Site| {
                (site.piece, site.side) == (start.piece, start.side)
                    && (near..near + step).contains(&site.distance)
            };
            if !sites[..regular].iter().any(is_inside) {
                sites.push(Site { distance: near + step / 2.0, ..start });
            }
        }
    }
    sites
}

impl<'a, S: Double> Problem<'a, S> {
    /// What multiplies a slack in the equation, at a share of the way from the first limit to the last.
    /// Any smooth functions without symmetry would do.
    pub fn slack(&self, index: usize, share: f64) -> f64 {
        let frequency = if self.statement.is_periodic { TAU } else { 1.3 };
        let turns = (index + 1) as f64;
        1.0 / turns + (frequency * turns * share + turns).cos()
    }

    /// The system for so many terms on each piece. The `integrals` at the sites may be known already.
    pub fn system(
        &self,
        pieces: &[Piece<S>],
        sites: &[Site],
        terms: usize,
        slacks: usize,
        integrals: Option<Vec<Entries<S>>>,
    ) -> Result<System<S>, Error> {
        let mut system = System {
            rows: Vec::new(),
            given: Vec::new(),
            errors: Vec::new(),
            scales: Vec::new(),
            evaluations: 0,
        };
        let kernel = self.form(Role::Kernel(0)).filter(|_| integrals.is_none());
        let mut quadrature =
            kernel.map(|_| Quadrature::new(self, pieces, kernel, true, terms)).transpose()?;
        let (mut integrals, mut readers) = (integrals.into_iter().flatten(), self.readers(0));
        let mut own = self.form(Role::Own(0)).map(|form| self.reader(form));
        let (first, last) = (pieces[0].edges[0].at, pieces[pieces.len() - 1].edges[1].at);
        for &site in sites {
            let piece = &pieces[site.piece];
            let (t, mut row) = (piece.point(site.side, site.distance), Row::new(pieces.len()));
            if let Some(own) = &mut own {
                let own = finite(own.at(t), t)?;
                row.push_value(pieces, site, own.value, own.error);
            }
            if let Some(quadrature) = &mut quadrature {
                row = quadrature.integrate(row, Some(site))?;
            }
            let mut row = row.entries(pieces, terms);
            if let Some(integral) = integrals.next() {
                row.entries
                    .iter_mut()
                    .zip(integral.entries)
                    .for_each(|(own, entry)| *own = *own + entry);
                (row.errors[0], row.size) =
                    (row.errors[0] + integral.errors[0], row.size + integral.size);
            }
            let slacks = (0..slacks)
                .map(|index| S::real(self.slack(index, rounded((t - first) / (last - first)))));
            system.push(importance(piece, site) / row.size, row, &mut readers, t, slacks)?;
        }
        system.evaluations = quadrature.map_or(0, |quadrature| quadrature.evaluations);
        let typical = system.scales.iter().fold(0.0_f64, |most, &scale| most.max(scale));
        for clause in 1..=self.statement.conditions {
            let row = self.condition(pieces, clause, terms)?.entries(pieces, terms);
            let scale = if row.size > 0.0 { 1.0 / row.size } else { 1.0 };
            let slack = |index| S::real(self.slack(index, 0.377 * clause as f64) * typical / scale);
            system.push(
                scale,
                row,
                &mut self.readers(clause),
                Long::exact(0.0),
                (0..slacks).map(slack),
            )?;
        }
        if system.scales.iter().all(|scale| scale.is_normal()) {
            Ok(system)
        } else {
            Err(refusal::DEGENERATE)
        }
    }

    /// What multiplies each constant in a clause, and then its right-hand side.
    fn readers(&self, clause: Clause) -> Vec<Option<Reader<'a, S>>> {
        let roles = (0..self.statement.unknowns.len()).map(|index| Role::Constant(clause, index));
        roles
            .chain([Role::Given(clause)])
            .map(|role| self.form(role).map(|form| self.reader(form)))
            .collect()
    }

    /// The part of a side condition that reads u.
    fn condition(
        &self,
        pieces: &[Piece<S>],
        clause: Clause,
        terms: usize,
    ) -> Result<Row<S>, Error> {
        let mut row = Row::new(pieces.len());
        for (form, place) in self.forms(Role::Own(clause)).zip(self.points(Role::Place(clause))) {
            let (site, own) =
                (locate(pieces, place).ok_or(refusal::OUTSIDE)?, self.at(Some(form), place)?);
            row.push_value(pieces, site, own.value, own.error);
        }
        if !row.size.is_finite() {
            return Err(refusal::INFINITE_THERE);
        }
        match self.form(Role::Kernel(clause)) {
            None => Ok(row),
            form => Quadrature::new(self, pieces, form, false, terms)?.integrate(row, None),
        }
    }
}

/// How much the equation at a site counts for.
fn importance<S: Double>(piece: &Piece<S>, site: Site) -> f64 {
    let y = piece.variable(site.side, site.distance);
    let discount = |side: usize, y: f64| {
        let edge = &piece.edges[side];
        let power = edge
            .discount
            .filter(|_| edge.grade > 1)
            .map(|own| DISCOUNT - f64::from(edge.grade) * own.max(0.0));
        power.map_or(1.0, |power| (2.0 * y).min(1.0).powf(power.max(0.0)))
    };
    discount(site.side, y) * discount(1 - site.side, 1.0 - y)
}

impl<S: Double> System<S> {
    /// Adds `scale` times a row, with the constants' coefficients and the right-hand side read at t.
    fn push(
        &mut self,
        scale: f64,
        terms: Entries<S>,
        readers: &mut [Option<Reader<S>>],
        t: Long,
        slacks: impl Iterator<Item = S>,
    ) -> Result<(), Error> {
        let (mut entries, mut errors) =
            (Vec::with_capacity(terms.entries.len() + readers.len()), terms.errors);
        for reader in readers {
            let sample =
                reader.as_mut().map_or(Ok(Sample { value: S::ZERO, error: 0.0 }), |reader| {
                    finite(reader.at(t), t)
                })?;
            errors.push(sample.error + f64::EPSILON * sample.value.size());
            entries.push(sample.value);
        }
        self.given.extend(entries.pop().map(|given| given.scaled(scale)));
        entries.extend(slacks.chain(terms.entries));
        entries.iter_mut().for_each(|entry| *entry = entry.scaled(scale));
        errors.iter_mut().for_each(|error| *error *= scale);
        self.rows.push(entries);
        self.errors.push(errors);
        self.scales.push(scale);
        Ok(())
    }

    /// The matrix by columns.
    pub fn columns(&self) -> Vec<S> {
        let count = self.rows[0].len();
        let mut columns = Vec::with_capacity(count * self.rows.len());
        (0..count).for_each(|k| columns.extend(self.rows.iter().map(|row| row[k])));
        columns
    }
}
