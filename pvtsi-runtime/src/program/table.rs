//! Tables of samples that an integrand interpolates.
//!
//! The cubic is that of Fritsch and Carlson, with the slopes that SciPy's and MATLAB's `pchip` use.

use crate::number::{Real, Task, Vector};
use crate::program::capture::Capture;
use crate::program::error::Error;

/// How many roundings beyond an end still count as that end.
const END_ROUNDINGS: f64 = 8.0;

/// What joins the samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Interpolation {
    /// Straight lines.
    Linear,
    /// Cubics that keep the samples' monotony, with a continuous slope.
    Pchip,
}

impl Interpolation {
    /// The degree of a piece.
    pub const fn degree(self) -> usize {
        match self {
            Self::Linear => 1,
            Self::Pchip => 3,
        }
    }

    /// How many derivatives are continuous at a knot.
    pub(crate) const fn smoothness(self) -> usize {
        self.degree() / 2
    }
}

/// The interpolant between two neighbouring knots.
#[derive(Clone, Copy, Debug)]
pub struct Piece<R> {
    /// The lower knot.
    pub start: R,
    /// The upper knot.
    pub end: R,
    /// Those of 1, s, s² and s³, where s = (z − `start`)/(`end` − `start`).
    pub coefficients: [R; 4],
}

impl<R: Real> Piece<R> {
    /// The polynomial at any z.
    #[inline]
    pub fn at(&self, z: R) -> R {
        let ([c0, c1, c2, c3], s) = (self.coefficients, (z - self.start) / (self.end - self.start));
        c0 + s * (c1 + s * (c2 + s * c3))
    }

    /// Its derivative.
    #[inline]
    pub fn slope_at(&self, z: R) -> R {
        let ([_, c1, c2, c3], width) = (self.coefficients, self.end - self.start);
        let s = (z - self.start) / width;
        (c1 + s * (c2 + c2 + s * c3.times(3.0))) / width
    }
}

/// An interpolated table at precision `R`. Indices follow the rising knots, however they are stored.
///
/// Only `check` and `at` mean anything for a table that `check` refuses.
pub trait Table<R: Real> {
    /// Says what is wrong with the table, in constant time.
    fn check(&self) -> Result<(), Error>;
    /// What joins the samples.
    fn interpolation(&self) -> Interpolation;
    /// The number of pieces, which is one less than that of the knots.
    fn pieces(&self) -> usize;
    /// A knot, for an index up to `pieces`. Beyond that it is NaN.
    fn knot(&self, index: usize) -> R;
    /// The sample at that knot.
    fn sample(&self, index: usize) -> R;
    /// Fills two slices of one length with the knots and the samples from `first` on, which exist.
    fn copy(&self, first: usize, is_reversed: bool, columns: [&mut [R]; 2]);

    /// How many knots are at most z.
    fn rank(&self, z: R) -> usize {
        if z < self.knot(0) || z >= self.knot(self.pieces()) {
            return if z < self.knot(0) { 0 } else { self.pieces() + 1 };
        }
        let (mut low, mut count) = (0, self.pieces());
        while count > 1 {
            let half = count / 2;
            low = core::hint::select_unpredictable(z < self.knot(low + half), low, low + half);
            count -= half;
        }
        low + 1
    }

    /// The cubic's slope at a knot.
    fn slope(&self, index: usize) -> R {
        if self.pieces() > 1 {
            return slope(self, index);
        }
        (self.sample(1) - self.sample(0)) / (self.knot(1) - self.knot(0))
    }

    /// The piece that starts at a knot.
    #[inline]
    fn piece(&self, index: usize) -> Piece<R> {
        let (start, end, first) = (self.knot(index), self.knot(index + 1), self.sample(index));
        let rise = self.sample(index + 1) - first;
        let coefficients = if self.interpolation() == Interpolation::Linear || self.pieces() == 1 {
            [first, rise, R::zero(), R::zero()]
        } else {
            let [left, right] = [index, index + 1].map(|knot| slope(self, knot) * (end - start));
            let bend = (left - rise) + (right - rise);
            [first, left, rise - left - bend, bend]
        };
        Piece { start, end, coefficients }
    }

    /// The index of the piece that holds z, or `None` beyond a few roundings outside the table.
    ///
    /// An inner knot belongs to the piece that it starts.
    fn locate(&self, z: R) -> Option<usize> {
        let last = self.pieces();
        let (start, end) = (self.knot(0), self.knot(last));
        // A z near the smaller end may have the rounding of the larger, but only while that is
        // nothing beside the piece there.
        let slack = |edge: R, neighbour: R| {
            let rounding = R::roundoff().times(END_ROUNDINGS);
            let inherited = start.abs().max(end.abs()) * rounding;
            (edge.abs() * rounding).max(inherited.min((edge - neighbour).abs() * rounding.sqrt()))
        };
        let is_inside = (start <= z || start - z <= slack(start, self.knot(1)))
            && (z <= end || z - end <= slack(end, self.knot(last.wrapping_sub(1))));
        is_inside.then(|| self.rank(z).min(last).saturating_sub(1))
    }

    /// The interpolant, or NaN outside the table or if `check` refuses it.
    fn at(&self, z: R) -> R {
        let Some(index) = self.check().ok().and_then(|()| self.locate(z)) else { return R::nan() };
        match self.piece(index) {
            piece if z >= piece.end => self.sample(index + 1),
            piece => piece.at(z.max(piece.start)),
        }
    }
}

/// The cubic's slope at a knot of a table with at least two pieces.
fn slope<R: Real>(table: &(impl Table<R> + ?Sized), knot: usize) -> R {
    let chord = |piece: usize| {
        let width = table.knot(piece + 1) - table.knot(piece);
        (width, (table.sample(piece + 1) - table.sample(piece)) / width)
    };
    let agree = |a: R, b: R| (a > R::zero() && b > R::zero()) || (a < R::zero() && b < R::zero());
    if knot == 0 || knot == table.pieces() {
        // The slope of the parabola through three samples, limited so that it cannot overshoot.
        let [(width, near), (next, far)] =
            if knot == 0 { [0, 1] } else { [knot - 1, knot - 2] }.map(chord);
        return match near + (near - far) * (width / (width + next)) {
            slope if !agree(slope, near) => R::zero(),
            slope if slope.abs() > near.abs().times(3.0) => near.times(3.0),
            slope => slope,
        };
    }
    // A weighted harmonic mean of the two chords, or zero at an extremum.
    let [(before, left), (after, right)] = [knot - 1, knot].map(chord);
    let weight = (R::one() + after / (before + after)) / R::of(3.0);
    if agree(left, right) {
        R::one() / (weight / left + (R::one() - weight) / right)
    } else {
        R::zero()
    }
}

/// Why a table cannot be used.
#[derive(Clone, Copy)]
enum Flaw {
    Lengths,
    Short,
    Knot,
    Sample,
    Repeat,
    Order,
}

/// The caller's knots and samples. They cannot change while borrowed, so they are checked once.
pub struct Samples<'a, X, Y> {
    xs: &'a [X],
    ys: &'a [Y],
    interpolation: Interpolation,
    is_falling: bool,
    flaw: Option<Flaw>,
    /// Where that is, or zero.
    row: u32,
}

impl<X, Y> Clone for Samples<'_, X, Y> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<X, Y> Copy for Samples<'_, X, Y> {}

/// Returns `elements`. Its bound puts a wrong type of element on the caller's own tokens.
#[inline(always)]
pub fn column<R, T: Capture<R>>(elements: &[T]) -> &[T] {
    elements
}

/// Borrows a table, and checks it as it reads at precision `R`.
pub fn table<'a, R: Real, X: Capture<R>, Y: Capture<R>>(
    interpolation: Interpolation,
    xs: &'a [X],
    ys: &'a [Y],
) -> Samples<'a, X, Y> {
    let is_falling = matches!(xs, [first, second, ..] if second.read() < first.read());
    let (flaw, row) = if xs.len() != ys.len() {
        (Some(Flaw::Lengths), 0)
    } else if xs.len() < 2 {
        (Some(Flaw::Short), 0)
    } else if R::dispatch(IsSound { xs, ys, is_falling }) {
        (None, 0)
    } else {
        first_flaw(xs, ys, is_falling)
    };
    Samples { xs, ys, interpolation, is_falling, flaw, row }
}

/// What is wrong with two columns of one length, and in which row first.
#[cold]
fn first_flaw<R: Real>(
    xs: &[impl Capture<R>],
    ys: &[impl Capture<R>],
    is_falling: bool,
) -> (Option<Flaw>, u32) {
    let mut before = R::nan();
    for ((x, y), row) in xs.iter().zip(ys).zip(0..=u32::MAX) {
        let flaw = match x.read() {
            x if !x.is_finite() => Flaw::Knot,
            _ if !y.read().is_finite() => Flaw::Sample,
            x if x == before => Flaw::Repeat,
            x if row > 0 && (x < before) != is_falling => Flaw::Order,
            x => {
                before = x;
                continue;
            }
        };
        return (Some(flaw), row);
    }
    (Some(Flaw::Order), u32::MAX)
}

/// Checks two columns of one length, at least two. It has no early exit, so that it is vectorized.
struct IsSound<'a, X, Y> {
    xs: &'a [X],
    ys: &'a [Y],
    is_falling: bool,
}

impl<R: Real, X: Capture<R>, Y: Capture<R>> Task<R> for IsSound<'_, X, Y> {
    type Output = bool;

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, _: V) -> bool {
        let Self { xs, ys, is_falling } = self;
        let (lower, upper) = if is_falling { (&xs[1..], xs) } else { (xs, &xs[1..]) };
        let mut sound = 0;
        for ((lower, upper), y) in lower.iter().zip(upper).zip(&ys[1..]) {
            sound += usize::from((lower.read() < upper.read()) & y.read().is_finite());
        }
        // Knots in order are finite if the outer two are.
        let outer = [xs[0].read(), xs[xs.len() - 1].read(), ys[0].read()];
        sound + 1 == xs.len() && outer.into_iter().all(R::is_finite)
    }
}

/// Reads as much of a column as fills `into`.
#[inline(always)]
fn copy<R>(column: &[impl Capture<R>], into: &mut [R], is_backwards: bool) {
    let pairs = column.iter().take(into.len());
    if is_backwards {
        pairs.zip(into.iter_mut().rev()).for_each(|(from, into)| *into = from.read());
    } else {
        pairs.zip(into).for_each(|(from, into)| *into = from.read());
    }
}

impl<X, Y> Samples<'_, X, Y> {
    #[inline(always)]
    fn read<R: Real>(&self, column: &[impl Capture<R>], index: usize) -> R {
        let index = if self.is_falling { (self.xs.len() - 1).wrapping_sub(index) } else { index };
        column.get(index).map_or_else(R::nan, Capture::read)
    }
}

impl<R: Real, X: Capture<R>, Y: Capture<R>> Table<R> for Samples<'_, X, Y> {
    #[inline]
    fn check(&self) -> Result<(), Error> {
        let reason = match self.flaw {
            None => return Ok(()),
            Some(Flaw::Lengths) => "the knots and the samples of a table differ in length",
            Some(Flaw::Short) => "a table needs at least two knots",
            Some(Flaw::Knot) => "a knot of a table is NaN or infinite",
            Some(Flaw::Sample) => "a sample of a table is NaN or infinite",
            Some(Flaw::Repeat) => {
                "a knot of a table repeats the one before, at the kernel's precision; average their samples"
            }
            Some(Flaw::Order) => "the knots of a table are out of order; they must rise or fall",
        };
        let has_row = !matches!(self.flaw, Some(Flaw::Lengths | Flaw::Short));
        Err(Error::InvalidInput { reason, row: has_row.then_some(self.row as usize) })
    }

    #[inline(always)]
    fn interpolation(&self) -> Interpolation {
        self.interpolation
    }

    #[inline(always)]
    fn pieces(&self) -> usize {
        self.xs.len().saturating_sub(1)
    }

    #[inline(always)]
    fn knot(&self, index: usize) -> R {
        self.read(self.xs, index)
    }

    #[inline(always)]
    fn sample(&self, index: usize) -> R {
        self.read(self.ys, index)
    }

    fn copy(&self, first: usize, is_reversed: bool, [knots, samples]: [&mut [R]; 2]) {
        let first = if self.is_falling { self.xs.len() - first - knots.len() } else { first };
        copy(&self.xs[first..], knots, is_reversed != self.is_falling);
        copy(&self.ys[first..], samples, is_reversed != self.is_falling);
    }
}
