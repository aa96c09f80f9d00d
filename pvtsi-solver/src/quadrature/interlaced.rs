//! All rows at once, for a plain pole between square-root ends, as in most airfoils and cracks.
//!
//! With x − a = L sin²(θ/2) the integrand is periodic in θ. If t lies midway between two nodes, the
//! trapezoidal rule gives a principal value as it stands, and a finite part of order two after one
//! correction. That holds if the kernel times the pole's power is resolved, which each row checks.

use std::f64::consts::PI;

use pvtsi_fixed::Double;
use pvtsi_runtime::__private::{Ball, Range, Scalar};

use super::Entries;
use crate::lanes::vectorised;
use crate::least_squares::inner;
use crate::piece::{Piece, Site};
use crate::problem::Problem;
use crate::reader::{Long, Reader};
use crate::statement::Role;

/// With more nodes, panels are cheaper.
const MAX_NODES: usize = 320;
/// How many Chebyshev coefficients make the tail, and how small they must be.
const TAIL: usize = 3;
const RESOLVED: f64 = 1e-13;
/// The share of the tail that is taken for error. The rule is exact to a third more degrees.
const CHARGED: f64 = 0.05;
/// The greatest relative rounding of the kernel.
const PRECISE: f64 = 1e-13;
/// How far from t the strength of a double pole is read, as a share of the way to the next node.
const BESIDE: f64 = 1e-9;
/// A range is asked about a stretch that holds about so many nodes.
const NODES_IN_RANGE: usize = 24;

/// The integrals of the terms at each of some sites.
pub struct Interlaced<S> {
    pub sites: Vec<Site>,
    pub rows: Vec<Entries<S>>,
    pub terms: usize,
    pub evaluations: usize,
}

/// The rule of one size.
struct Grid<'p, S> {
    piece: &'p Piece<S>,
    nodes: usize,
    pole: i32,
    /// sin(kπ/4n), for k up to 4n.
    sines: Vec<f64>,
    /// The weight of u times dx, at each node.
    weights: Vec<f64>,
    /// The last of Chebyshev's polynomials at the nodes, as rows that give their coefficients.
    tails: [Vec<S>; TAIL],
}

/// The kernel at the nodes of one row.
struct Samples<S> {
    offsets: Vec<f64>,
    kernel: Vec<S>,
    /// The kernel times the square of the offset, at t itself. Only a double pole needs it.
    strength: S,
    /// The tail of the kernel times the pole's power, and its rounding, both relative to its largest value.
    tail: f64,
    rounding: f64,
    largest: f64,
}

impl<'p, S: Double> Grid<'p, S> {
    fn new(piece: &'p Piece<S>, nodes: usize, pole: i32) -> Self {
        let mut sines =
            Vec::from_iter((0..=2 * nodes).map(|k| (PI * k as f64 / (4 * nodes) as f64).sin()));
        (0..2 * nodes).rev().for_each(|k| sines.push(sines[k]));
        let [left, right] = piece.edges.map(|edge| (2.0 * edge.power.parts()[0] + 1.0) as i32);
        let weight =
            |j: usize| sines[2 * j + 1].powi(left) * sines[2 * (nodes - j) - 1].powi(right);
        let weights = (0..nodes).map(|j| weight(j) * piece.length * PI / nodes as f64).collect();
        let mut grid = Self { piece, nodes, pole, sines, weights, tails: Default::default() };
        let tail = |k: usize| {
            (0..nodes)
                .map(|j| S::real(2.0 * grid.term(nodes - 1 - k, 2 * j + 1) / nodes as f64))
                .collect()
        };
        grid.tails = std::array::from_fn(tail);
        grid
    }

    /// Chebyshev's polynomial of a degree, at the angle of so many half steps from the left end.
    fn term(&self, degree: usize, half_steps: usize) -> f64 {
        let turn =
            (degree * (half_steps + 2 * self.nodes) + self.nodes) as u32 % (4 * self.nodes) as u32;
        let index = 2 * turn as usize;
        if index <= 4 * self.nodes {
            self.sines[index]
        } else {
            -self.sines[index - 4 * self.nodes]
        }
    }

    /// The point after so many steps.
    fn site(&self, step: usize) -> Site {
        let side = usize::from(2 * step > self.nodes);
        Site {
            piece: 0,
            side,
            distance: self.piece.length * self.sines[2 * step.min(self.nodes - step)].powi(2),
        }
    }

    fn samples(&self, reader: &mut Reader<S>, step: usize) -> Samples<S> {
        let offset = |j: usize| {
            let across = if j < step {
                -self.sines[2 * (step - j) - 1]
            } else {
                self.sines[2 * (j - step) + 1]
            };
            self.piece.length * self.sines[2 * (j + step) + 1] * across
        };
        let offsets: Vec<_> = (0..self.nodes).map(offset).collect();
        let kernel = reader.many(&offsets);
        let power = |offset: f64| if self.pole == 1 { offset } else { offset * offset };
        let smooth: Vec<_> = kernel
            .iter()
            .zip(&offsets)
            .map(|(value, &offset)| value.scaled(power(offset)))
            .collect();
        let largest = smooth.iter().map(|value| value.size()).fold(0.0, f64::max);
        let tail = self.tails.iter().map(|row| inner(row, &smooth).size()).sum::<f64>() / largest;
        // Rounding that varies from node to node is in the tail already.
        let rounding = |j: usize| {
            reader.quick(Ball::nearest(offsets[j])).error * power(offsets[j]).abs() / largest
        };
        let rounding = [0, step, self.nodes - 1].map(rounding).into_iter().sum::<f64>() / 3.0;
        // Interpolation would be exact to half the degree that the rule is.
        let beside = [-BESIDE, BESIDE].map(|share| share * offsets[step]);
        let beside = beside.into_iter().filter(|_| self.pole == 2);
        let strength = beside.fold(S::ZERO, |sum, offset| {
            sum + reader.at(Long::exact(offset)).value.scaled(offset * offset / 2.0)
        });
        Samples { offsets, kernel, strength, tail, rounding, largest }
    }

    /// Whether nothing can hide between the nodes, out to these offsets.
    fn is_clear(&self, reader: &mut Reader<S>, reaches: [f64; 2]) -> bool {
        reaches.into_iter().all(|reach| {
            let cells = (reach.abs() / self.piece.length
                * (self.nodes / NODES_IN_RANGE).max(1) as f64)
                .ceil();
            (0..cells as usize).all(|cell| {
                let [from, to] = [cell, cell + 1].map(|edge| reach * edge as f64 / cells);
                let range = reader.enclose(if cell == 0 {
                    Range::monomial(to, 1.0)
                } else {
                    Range::variable(from, to)
                });
                range.hidden <= f64::EPSILON * range.largest.min(f64::MAX)
            })
        })
    }

    /// The row of one point. `table` holds the terms at each node in turn.
    fn row(&self, samples: &Samples<S>, step: usize, table: &[f64], terms: usize) -> Entries<S> {
        let (mut entries, mut size, mut reach) = (vec![S::ZERO; terms], 0.0, 0.0);
        vectorised(
            #[inline(always)]
            || {
                for (j, values) in table.chunks_exact(terms).enumerate() {
                    let (weight, offset) =
                        (samples.kernel[j].scaled(self.weights[j]), samples.offsets[j].abs());
                    entries
                        .iter_mut()
                        .zip(values)
                        .for_each(|(entry, &value)| *entry = *entry + weight.scaled(value));
                    size += weight.size();
                    reach +=
                        self.weights[j] / if self.pole == 1 { offset } else { offset * offset };
                }
            },
        );
        if self.pole == 2 {
            let (site, slope) = (self.site(step), self.piece.length * self.sines[4 * step] / 2.0);
            let scale = PI * self.nodes as f64 / slope;
            let excess =
                (samples.strength * self.piece.weight(site.side, site.distance)).scaled(scale);
            entries
                .iter_mut()
                .enumerate()
                .for_each(|(k, entry)| *entry = *entry - excess.scaled(self.term(k, 2 * step)));
            (size, reach) = (size + excess.size(), 2.0 * reach);
        }
        let error = 4.0 * f64::EPSILON * size
            + (CHARGED * samples.tail + samples.rounding) * samples.largest * reach;
        Entries { entries, errors: vec![error], size }
    }
}

impl<S: Double> Problem<'_, S> {
    /// The rows for at least so many terms and points, if this rule suits the equation.
    pub fn interlaced(
        &self,
        piece: &Piece<S>,
        order: f64,
        terms: usize,
        points: usize,
    ) -> Option<Interlaced<S>> {
        let is_root = |side: usize| {
            let ([re, im], grade) = (piece.edges[side].power.parts(), piece.edges[side].grade);
            grade == 1 && im == 0.0 && re.abs() == 0.5
        };
        let form = self
            .form(Role::Kernel(0))
            .filter(|_| is_root(0) && is_root(1) && (order == 0.0 || order == 1.0))?;
        let reader_at =
            |site: Site| self.reader_at(form, piece.point(site.side, site.distance), 1.0);
        let (mut nodes, mut evaluations) = (points + 1, 0);
        'sizes: while nodes <= MAX_NODES {
            let (grid, terms) =
                (Grid::new(piece, nodes, order as i32 + 1), terms + (nodes - 1 - points) * 2 / 3);
            let mut reader = self.reader_at(form, Long::exact(0.0), 1.0);
            let is_convolution = !form.uses_t;
            if is_convolution && !grid.is_clear(&mut reader, [-piece.length, piece.length]) {
                nodes += NODES_IN_RANGE;
                continue;
            }
            // The middle row and the outer ones are the likeliest to fail.
            let mut all = Vec::with_capacity(nodes);
            for step in [nodes / 2, 1, nodes - 1]
                .into_iter()
                .chain((2..nodes - 1).filter(|&step| step != nodes / 2))
            {
                if !is_convolution {
                    reader = reader_at(grid.site(step));
                }
                let samples = grid.samples(&mut reader, step);
                evaluations += nodes;
                if !(samples.rounding <= PRECISE && samples.tail.is_finite()) {
                    return None;
                }
                let from_left = piece.length * grid.sines[2 * step].powi(2);
                if !(samples.tail <= RESOLVED
                    && (is_convolution
                        || grid.is_clear(&mut reader, [-from_left, piece.length - from_left])))
                {
                    // As many as would do if the coefficients fell geometrically.
                    let growth = (RESOLVED / 4.0).ln() / samples.tail.min(0.1).ln();
                    nodes = (nodes as f64 * growth.clamp(1.2, 3.0)) as usize;
                    continue 'sizes;
                }
                all.push((step, samples));
            }
            all.sort_by_key(|row| row.0);
            let table: Vec<_> = (0..nodes)
                .flat_map(|j| (0..terms).map(move |k| (j, k)))
                .map(|(j, k)| grid.term(k, 2 * j + 1))
                .collect();
            let rows =
                all.iter().map(|(step, samples)| grid.row(samples, *step, &table, terms)).collect();
            return Some(Interlaced {
                sites: (1..nodes).map(|step| grid.site(step)).collect(),
                rows,
                terms,
                evaluations,
            });
        }
        None
    }
}
