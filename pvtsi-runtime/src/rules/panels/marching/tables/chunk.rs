//! Consecutive pieces of a table, copied out for vector lanes.

use super::line::Line;
use crate::number::{Real, Vector};
use crate::program::table::Interpolation;

/// Speed: the loops take at most this many pieces at a time.
const STEP: usize = 8;
/// Speed: the most pieces in a chunk. Without lanes, a long one would only cost stack.
pub const PIECES: usize = if cfg!(feature = "std") { 128 } else { 32 };
const ROOM: usize = PIECES + 2 * STEP;

/// The pieces of a table that a panel meets.
#[derive(Clone, Copy)]
pub struct Section<'a, R> {
    pub line: Line<'a, R>,
    /// The index of the first, and one more than that of the last.
    pub pieces: [usize; 2],
    /// The panel's edges, which cut the outer pieces short.
    pub edges: [R; 2],
}

impl<'a, R: Real> Section<'a, R> {
    pub fn new(line: Line<'a, R>, edges: [R; 2]) -> Self {
        let first = line.rank(edges[0]).clamp(1, line.pieces) - 1;
        let rank = line.rank(edges[1]).max(1);
        let end = rank - usize::from(line.knot(rank - 1) >= edges[1]);
        Self { line, pieces: [first, end.clamp(first + 1, line.pieces)], edges }
    }

    /// The least share of its piece that an edge leaves.
    #[cfg(feature = "std")]
    pub fn least_cut(&self) -> R {
        let share = |piece: usize| {
            (self.knot(piece + 1) - self.knot(piece))
                / (self.line.knot(piece + 1) - self.line.knot(piece))
        };
        share(self.pieces[0]).min(share(self.pieces[1] - 1))
    }

    /// The table's largest magnitude.
    pub fn peak(&self) -> R {
        let samples = (self.pieces[0]..=self.pieces[1]).map(|index| self.line.sample(index).abs());
        samples.fold(R::zero(), R::max)
    }

    /// A knot, or the edge that stands for it.
    #[inline(always)]
    pub fn knot(&self, index: usize) -> R {
        match index {
            _ if index <= self.pieces[0] => self.edges[0],
            _ if index >= self.pieces[1] => self.edges[1],
            _ => self.line.knot(index),
        }
    }
}

/// Knots, samples and slopes. The last knot is repeated to fill a [`STEP`], with pieces of no width.
#[repr(C, align(32))]
pub struct Chunk<R> {
    pub xs: [R; ROOM],
    pub ys: [R; ROOM],
    /// Only for cubics.
    pub slopes: [R; ROOM],
    pub pieces: usize,
    /// Whether each end is an edge of the panel.
    pub is_edge: [bool; 2],
    /// At each end that cuts a piece short, the size of the terms that its sample was summed from.
    pub cut: [R; 2],
    /// How far a knot may be from its true place.
    pub slip: R,
}

impl<R: Real> Chunk<R> {
    #[inline(always)]
    pub fn new() -> Self {
        let (zero, room) = (R::zero(), [R::zero(); ROOM]);
        Self {
            xs: room,
            ys: room,
            slopes: room,
            pieces: 0,
            is_edge: [false; 2],
            cut: [zero; 2],
            slip: zero,
        }
    }

    /// Copies the pieces of a section from `first` on.
    #[inline(always)]
    pub fn load<V: Vector<Real = R>>(&mut self, zero: V, section: &Section<R>, first: usize) {
        let (line, end) = (&section.line, section.pieces[1].min(first + PIECES));
        let (count, is_cubic) = (end - first, line.table.interpolation() == Interpolation::Pchip);
        line.copy(first, &mut self.xs[..=count], &mut self.ys[..=count]);
        self.pieces = count;
        self.is_edge = [first == section.pieces[0], end == section.pieces[1]];
        if is_cubic && line.is_reciprocal() {
            (1..count).for_each(|j| self.slopes[j] = line.slope(first + j));
        } else if is_cubic {
            self.inner_slopes(zero);
        }
        for (side, (at, piece)) in [(0, first), (count, end - 1)].into_iter().enumerate() {
            let is_cut = self.is_edge[side] && self.xs[at] != section.edges[side];
            self.cut[side] = R::zero();
            if is_cut {
                self.xs[at] = section.edges[side];
                [self.ys[at], self.slopes[at], self.cut[side]] = line.sampled(piece, self.xs[at]);
            } else if is_cubic {
                self.slopes[at] = line.slope(first + at);
            }
        }
        self.slip = line.slip(self.xs[0].abs().max(self.xs[count].abs()));
        for column in [&mut self.xs, &mut self.ys, &mut self.slopes] {
            let last = column[count];
            column[count..count + STEP].fill(last);
        }
    }

    /// The weighted harmonic means of neighbouring chords, as in `Table::piece`.
    #[inline(always)]
    fn inner_slopes<V: Vector<Real = R>>(&mut self, zero: V) {
        let unit = R::one() / (self.xs[self.pieces] - self.xs[0]);
        for j in (0..self.pieces - 1).step_by(V::LANES) {
            let ([a, b], [_, c]) = (pair(zero, &self.xs, j), pair(zero, &self.xs, j + 1));
            let ([p, q], [_, r]) = (pair(zero, &self.ys, j), pair(zero, &self.ys, j + 1));
            let (before, after) = ((b - a) * zero.lift(unit), (c - b) * zero.lift(unit));
            let (left, right, both) = (q - p, r - q, before + after);
            let sum = (both + after).mul_add(before / left, (both + before) * (after / right));
            let agreement = right.if_less(zero, -left, zero.if_less(right, left, zero));
            let slope = both * zero.lift(unit.times(3.0)) / sum;
            zero.if_less(agreement, slope, zero).store(&mut self.slopes[j + 1..]);
        }
    }

    /// How far the slopes at the two ends of the pieces from j on exceed their chords, times their widths.
    #[inline(always)]
    pub fn bends<V: Vector<Real = R>>(&self, j: usize, width: V, rise: V) -> [V; 2] {
        let [left, right] = pair(width, &self.slopes, j);
        [left.mul_add(width, -rise), right.mul_add(width, -rise)]
    }
}

/// A column at the starts and the ends of the pieces from j on.
#[inline(always)]
pub fn pair<V: Vector>(like: V, column: &[V::Real], j: usize) -> [V; 2] {
    let column = &column[j..=j + V::LANES];
    [like.load(column), like.load(&column[1..])]
}

/// The greatest lane.
#[inline(always)]
pub fn greatest<V: Vector>(values: V) -> V::Real {
    (1..V::LANES).fold(values.lane(0), |most, lane| most.max(values.lane(lane)))
}
