//! A stretch between two ends or breaks, on which u is a weight times a series.
//!
//! The series is in Chebyshev polynomials of a variable y on [0, 1]. At an edge of grade q the distance
//! is about y^q, which turns the logarithms and odd powers after the leading term into high powers of y.
//! The map is the regularised incomplete beta function, a polynomial, so it adds no singularity.

use std::f64::consts::{PI, TAU};

use pvtsi_runtime::__private::Scalar;

use crate::reader::{Long, rounded};
use pvtsi_fixed::Double;

const NEWTON_STEPS: usize = 40;

/// One end of a piece.
#[derive(Clone, Copy)]
pub struct Edge<S> {
    pub at: Long,
    /// The exponent of the weight.
    pub power: S,
    pub grade: u32,
    /// Another piece lies beyond.
    pub is_break: bool,
    /// The weight is the solution's leading term, and not just something stronger than that.
    pub is_leading: bool,
    /// The power of the distance in the operator's image of the weight, if it is safe to let the equation
    /// count for less near this edge. Where that is positive, it does so already.
    pub discount: Option<f64>,
}

/// A point, by its distance from an edge of a piece.
#[derive(Clone, Copy)]
pub struct Site {
    pub piece: usize,
    /// 0 for the left edge, 1 for the right.
    pub side: usize,
    pub distance: f64,
}

#[derive(Clone)]
pub struct Piece<S> {
    pub edges: [Edge<S>; 2],
    pub length: f64,
    /// The piece is a whole period with no break, and the series is Fourier's.
    pub is_ring: bool,
}

/// The sign of a step from an edge into its piece.
#[inline]
pub fn inwards(side: usize) -> f64 {
    if side == 0 { 1.0 } else { -1.0 }
}

impl<S: Double> Piece<S> {
    /// A piece with plain edges.
    pub fn new(limits: [Long; 2], breaks: [bool; 2]) -> Self {
        let edge = |side: usize| Edge {
            at: limits[side],
            power: S::ZERO,
            grade: 1,
            is_break: breaks[side],
            is_leading: true,
            discount: None,
        };
        Self { edges: [0, 1].map(edge), length: rounded(limits[1] - limits[0]), is_ring: false }
    }

    /// The point at a distance from an edge.
    pub fn point(&self, side: usize, distance: f64) -> Long {
        self.edges[side].at + Long::exact(inwards(side) * distance)
    }

    /// The share of the length between an edge and y, which is counted from that edge. `rest` is 1 − y.
    fn share(&self, side: usize, y: f64, rest: f64) -> f64 {
        let (own, other) = (self.edges[side].grade, self.edges[1 - side].grade);
        let nested = |sum: f64, j: u32| 1.0 + sum * rest * f64::from(own - 1 + j) / f64::from(j);
        (0..own).fold((1..other).rev().fold(1.0, nested), |product, _| product * y)
    }

    /// The derivative of the share.
    fn slope(&self, side: usize, y: f64, rest: f64) -> f64 {
        let (own, other) = (self.edges[side].grade, self.edges[1 - side].grade);
        let scale =
            (1..other).fold(own.into(), |c: f64, j| c * rest * f64::from(own + j) / f64::from(j));
        (1..own).fold(scale, |product, _| product * y)
    }

    /// The distance of y from the edge that it is counted from.
    pub fn distance(&self, side: usize, y: f64) -> f64 {
        self.length * self.share(side, y, 1.0 - y)
    }

    /// The inverse of [`distance`](Self::distance).
    pub fn variable(&self, side: usize, distance: f64) -> f64 {
        let (share, grade) = (distance / self.length, self.edges[side].grade);
        if share == 0.0 || self.edges.iter().all(|edge| edge.grade == 1) {
            return share;
        } else if share > 0.5 {
            return 1.0 - self.variable(1 - side, (self.length - distance).min(self.length / 2.0));
        }
        let mut y = (share / self.share(side, 1.0, 1.0)).powf(1.0 / f64::from(grade));
        for _ in 0..NEWTON_STEPS {
            let step = (self.share(side, y, 1.0 - y) - share) / self.slope(side, y, 1.0 - y);
            y = (y - step).min(0.5 + 0.5 * y);
            if step.abs() < 1e-9 * y {
                break;
            }
        }
        y
    }

    /// The weight at a distance from an edge.
    pub fn weight(&self, side: usize, distance: f64) -> S {
        let share = distance / self.length;
        self.edges[side].power.power_of(share) * self.edges[1 - side].power.power_of(1.0 - share)
    }

    /// The weight times dx/dy.
    pub fn density(&self, side: usize, y: f64) -> S {
        let rest = 1.0 - y;
        let own = self.edges[side].power.power_of(self.share(side, y, rest));
        let other = self.edges[1 - side].power.power_of(self.share(1 - side, rest, y));
        (own * other).scaled(self.length * self.slope(side, y, rest))
    }

    /// The argument of the series: in [−1, 1], or an angle on a ring.
    pub fn argument(&self, side: usize, y: f64) -> f64 {
        inwards(side) * if self.is_ring { TAU * y } else { 2.0 * y - 1.0 }
    }

    /// The angle through which the last of n terms turns between the edge and y, over n.
    pub fn angle(&self, y: f64) -> f64 {
        if self.is_ring { PI * y } else { 2.0 * y.sqrt().asin() }
    }

    /// The derivative of the distance by that angle.
    pub fn stride(&self, side: usize, y: f64) -> f64 {
        let by_angle = if self.is_ring { 1.0 / PI } else { (y * (1.0 - y)).sqrt() };
        self.length * self.slope(side, y, 1.0 - y) * by_angle
    }

    /// Adds Σ weight · term(argument) over the nodes to each of `sums`, one for each term.
    pub fn accumulate(&self, nodes: &[(f64, S)], sums: &mut [S]) {
        const LANES: usize = 8;
        let step = if self.is_ring { 2 } else { 1 };
        for chunk in nodes.chunks(LANES) {
            let (mut twice, mut first) = ([0.0; LANES], [S::ZERO; LANES]);
            for (lane, &(argument, weight)) in chunk.iter().enumerate() {
                twice[lane] = 2.0 * if self.is_ring { argument.cos() } else { argument };
                first[lane] = weight;
            }
            // Cosines and sines of multiples obey Chebyshev's recurrence too.
            let mut series = |start: usize, mut now: [S; LANES], mut before: [S; LANES]| {
                for sum in sums.iter_mut().skip(start).step_by(step) {
                    let half: [S; LANES / 2] = std::array::from_fn(|k| now[k] + now[k + LANES / 2]);
                    *sum = *sum + ((half[0] + half[2]) + (half[1] + half[3]));
                    (now, before) =
                        (std::array::from_fn(|k| now[k].scaled(twice[k]) - before[k]), now);
                }
            };
            series(0, first, std::array::from_fn(|k| first[k].scaled(0.5 * twice[k])));
            if self.is_ring {
                let sine =
                    |k: usize| chunk.get(k).map_or(S::ZERO, |node| node.1.scaled(node.0.sin()));
                series(1, std::array::from_fn(sine), [S::ZERO; LANES]);
            }
        }
    }
}
