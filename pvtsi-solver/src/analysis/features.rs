//! Where the functions of t have detail that the usual points could miss.
//!
//! Ranges show it. The solver then imposes the equation there too, so that the detail enters the residual.

use pvtsi_runtime::__private::{Extended, Range, Scalar, fact};
use pvtsi_runtime::Error;

use crate::piece::{Piece, Site, inwards};
use crate::problem::Problem;
use crate::reader::{Long, Reader, rounded};
use crate::refusal;
use crate::statement::Role;
use pvtsi_fixed::Double;

/// What hides less than this share of a function's size hides nothing.
const NEGLIGIBLE: f64 = 1e-15;
/// A cell at an edge is cut at this share, since the data may well be singular there.
const TOWARDS_EDGE: f64 = 1.0 / 16.0;
/// The smallest such cell, as a share of the piece or of its distance from zero.
const LAST_CELL: f64 = 1e-13;
/// How many points see all that a cell does not hide.
const POINTS: usize = 16;
/// How many suffice for a cell that was only cut off an edge.
const POINTS_AT_EDGE: usize = 6;
/// A cell that is narrower than this share of its piece holds a peak.
const PEAK: f64 = 1.0 / 48.0;
/// Peaks become breaks while there are at most so many pieces.
const MAX_PEAKS: usize = 4;
/// The most cells of one equation.
const MAX_CELLS: usize = 200;

/// A cell that needs some points.
pub struct Feature {
    /// Its side that is nearer to the edge.
    pub start: Site,
    pub width: f64,
    pub points: usize,
}

impl<'a, S: Double> Problem<'a, S> {
    /// The features, or else a point that has to be a break, since the data have a kink or a peak there.
    pub fn features(&self, pieces: &[Piece<S>]) -> Result<Result<Vec<Feature>, Long>, Error> {
        let forms = self.data().chain(self.forms(Role::Own(0))).chain(self.forms(Role::Watched));
        let mut readers: Vec<_> = forms.map(|form| self.reader(form)).collect();
        let mut features = Vec::new();
        for (index, piece) in pieces.iter().enumerate() {
            let sizes: Vec<_> = readers.iter_mut().map(|reader| typical(reader, piece)).collect();
            let mut hides = |side: usize, near: f64, far: f64| {
                let at = rounded(piece.edges[side].at);
                let cell = Range::variable(at + inwards(side) * near, at + inwards(side) * far);
                readers.iter_mut().zip(&sizes).any(|(reader, size)| {
                    let range = reader.enclose(cell);
                    !(range.hidden <= NEGLIGIBLE * size) || range.facts & fact::CROSSING != 0
                })
            };
            if hides(0, 0.0, piece.length) {
                let scale = piece
                    .edges
                    .iter()
                    .map(|edge| rounded(edge.at).abs())
                    .fold(piece.length, f64::max);
                let mut pending = vec![
                    (1, 0.0, piece.length / 2.0, POINTS),
                    (0, 0.0, piece.length / 2.0, POINTS),
                ];
                while let Some((side, near, far, points)) = pending.pop() {
                    let (width, middle) = (far - near, (near + far) / 2.0);
                    if !hides(side, near, far) {
                        features.push(Feature {
                            start: Site { piece: index, side, distance: near },
                            width,
                            points,
                        });
                    } else if near == 0.0 {
                        let cut = TOWARDS_EDGE * far;
                        if cut > LAST_CELL * scale {
                            pending.push((side, 0.0, cut, POINTS_AT_EDGE));
                        }
                        pending.push((side, cut, far, POINTS_AT_EDGE));
                    } else if width > f64::EPSILON * scale {
                        pending.extend([(side, middle, far, POINTS), (side, near, middle, POINTS)]);
                    } else {
                        return Ok(Err(Long::exact(plainest(
                            rounded(piece.point(side, middle)),
                            scale,
                        ))));
                    }
                    if features.len() > MAX_CELLS {
                        return Err(refusal::TOO_DETAILED);
                    }
                }
            }
            for hint in self.points(Role::Hint) {
                let distances =
                    [rounded(hint - piece.edges[0].at), rounded(piece.edges[1].at - hint)];
                let side = usize::from(distances[1] < distances[0]);
                if distances[side] > LAST_CELL * piece.length {
                    let start = Site { piece: index, side, distance: distances[side] };
                    features.push(Feature { start, width: 0.0, points: 1 });
                }
            }
        }
        // The points crowd a break, which is the cheapest way to resolve a narrow peak.
        let is_peak = |feature: &&Feature| {
            feature.points == POINTS
                && feature.width
                    < PEAK * pieces[feature.start.piece].length.min(4.0 * feature.start.distance)
        };
        let narrowest = features.iter().filter(is_peak).min_by(|a, b| a.width.total_cmp(&b.width));
        Ok(match narrowest.filter(|_| pieces.len() <= MAX_PEAKS) {
            Some(feature) => Err(summit(&mut readers, &pieces[feature.start.piece], feature)),
            None => Ok(features),
        })
    }
}

/// Where the functions bend most, in and around a cell.
fn summit<S: Double>(readers: &mut [Reader<S>], piece: &Piece<S>, cell: &Feature) -> Long {
    const STEPS: i32 = 32;
    let at = |k: i32| {
        piece.point(
            cell.start.side,
            cell.start.distance + cell.width * f64::from(k) / f64::from(STEPS),
        )
    };
    let mut bend = |k: i32| {
        let own = readers.iter_mut().map(|reader| {
            let [before, here, after] =
                [k - 1, k, k + 1].map(|k| reader.quick(at(k).narrowed()).value);
            (before - here + after - here).size()
        });
        own.fold(0.0, f64::max)
    };
    let bends = (-3 * STEPS..=4 * STEPS).map(|k| (k, bend(k)));
    at(bends.max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |sharpest| sharpest.0))
}

/// The size of a function at a few points of a piece.
fn typical<S: Double>(reader: &mut Reader<S>, piece: &Piece<S>) -> f64 {
    let size =
        |share: f64| reader.quick(piece.point(0, share * piece.length).narrowed()).value.size();
    [0.11, 0.37, 0.59, 0.93]
        .map(size)
        .into_iter()
        .filter(|size| size.is_finite())
        .fold(0.0, f64::max)
}

/// The point with the fewest bits within the rounding of another, which finds 0 and ½ exactly.
#[inline]
fn plainest(point: f64, scale: f64) -> f64 {
    let grid = (scale / 1024.0).log2().floor().exp2();
    let plain = (point / grid).round() * grid;
    if (plain - point).abs() <= 16.0 * f64::EPSILON * scale { plain } else { point }
}
