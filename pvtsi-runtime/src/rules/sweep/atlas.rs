//! The accepted pieces, and their values at poles in any order.

use super::IS_ROOMY;
use super::chart::{Chart, Weight};
use super::series::{self, DEGREE, PADDING};
use crate::number::{Real, Task, Vector};
use crate::program::Parts;

/// Speed: how many poles are sorted into their pieces at a time.
pub const BLOCK: usize = if IS_ROOMY { 512 } else { 16 };
/// Speed: how many poles of one piece are evaluated at a time.
const RUN: usize = if IS_ROOMY { 64 } else { 16 };
const PIECES: usize = if IS_ROOMY { 32 } else { 4 };
const COEFFICIENTS: usize = if IS_ROOMY { 2048 } else { 2 * (DEGREE + 1) };

/// The real and the imaginary parts of the values at some poles. A real kernel leaves the second zero.
pub type Block<R> = Parts<[R; BLOCK]>;

/// How to read a series.
#[derive(Clone, Copy)]
pub struct Fitted<R> {
    pub chart: Chart<R>,
    pub weight: Weight,
    /// A smaller sum than this is not accurate enough.
    pub least: R,
}

#[derive(Clone, Copy)]
struct Piece<R> {
    fitted: Fitted<R>,
    /// Where its coefficients start, and how many each part has.
    first: usize,
    terms: usize,
}

/// Pieces in increasing order. A full atlas serves its part of the axis, and then starts afresh.
pub struct Atlas<R> {
    pieces: [Piece<R>; PIECES],
    count: usize,
    coefficients: [R; COEFFICIENTS],
    used: usize,
    parts: usize,
    /// The part of the axis that this is in charge of. The last atlas has no end.
    from: R,
    until: Option<R>,
}

impl<R: Real> Atlas<R> {
    #[inline(always)]
    pub fn new(parts: usize) -> Self {
        let chart = Chart::linear([R::zero(), R::one()]);
        let fitted = Fitted { chart, weight: Weight::default(), least: R::zero() };
        Self {
            pieces: [Piece { fitted, first: 0, terms: 0 }; PIECES],
            count: 0,
            coefficients: [R::zero(); COEFFICIENTS],
            used: 0,
            parts,
            from: -R::infinity(),
            until: None,
        }
    }

    /// Whether it falls to this atlas to write the value at t. The last one takes NaN.
    #[inline(always)]
    pub fn has_charge_of(&self, t: R) -> bool {
        match self.until {
            Some(until) => (self.from <= t) & (t < until),
            None => t >= self.from || t.is_nan(),
        }
    }

    #[cfg(feature = "rayon")]
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Adds a piece to the right of the others. If there is no room, `serve` sees those first.
    pub fn add(&mut self, fitted: Fitted<R>, series: Parts<&[R]>, serve: impl FnOnce(&Self)) {
        let (terms, start) = (series[0].len(), fitted.chart.span[0]);
        if self.count == PIECES || self.used + self.parts * terms > COEFFICIENTS {
            self.until = Some(start);
            serve(self);
            (self.from, self.until, self.count, self.used) = (start, None, 0, 0);
        }
        self.pieces[self.count] = Piece { fitted, first: self.used, terms };
        self.count += 1;
        for series in &series[..self.parts] {
            self.coefficients[self.used..][..terms].copy_from_slice(series);
            self.used += terms;
        }
    }

    /// The values at those of up to [`BLOCK`] poles that this is in charge of. The real part is NaN
    /// where no piece serves.
    #[inline(never)]
    pub(super) fn values(&self, ts: &[R], values: &mut Block<R>) {
        if self.until.is_none() && !self.from.is_finite() {
            self.all_values(ts, values);
        } else {
            self.own_values(ts, values);
        }
    }

    /// Picks out the poles of one atlas among several, so that the others cost next to nothing.
    #[inline(never)]
    fn own_values(&self, ts: &[R], values: &mut Block<R>) {
        let (mut own, mut places, mut count) = ([R::zero(); BLOCK], [0_u16; BLOCK], 0);
        for (index, &t) in ts.iter().enumerate() {
            (own[count % BLOCK], places[count % BLOCK]) = (t, index as u16);
            count += usize::from(self.has_charge_of(t));
        }
        self.all_values(&own[..count], values);
        for values in &mut values[..self.parts] {
            (0..count).rev().for_each(|k| values[usize::from(places[k])] = values[k]);
        }
    }

    #[inline(always)]
    fn all_values(&self, ts: &[R], values: &mut Block<R>) {
        match &self.pieces[..self.count] {
            [] => values[0].fill(R::nan()),
            [piece] => self.values_in(piece, ts, values),
            _ => self.sorted_values(ts, values),
        }
    }

    #[inline(never)]
    fn values_in(&self, piece: &Piece<R>, ts: &[R], values: &mut Block<R>) {
        let series = &self.coefficients[piece.first..][..self.parts * piece.terms];
        R::dispatch(Reading { piece, series, ts, values });
    }

    /// Sorts the poles into their pieces, so that each vector has one series.
    #[inline(never)]
    fn sorted_values(&self, ts: &[R], values: &mut Block<R>) {
        // A pole's bin is the number of later pieces that start at or before it.
        let (mut bins, mut ends) = ([0_u8; BLOCK], [0_u16; PIECES]);
        for start in self.pieces[1..self.count].iter().map(|piece| piece.fitted.chart.span[0]) {
            for (bin, &t) in bins.iter_mut().zip(ts) {
                *bin += u8::from(start <= t);
            }
        }
        let bins = &bins[..ts.len()];
        for &bin in bins {
            ends[usize::from(bin) % PIECES] += 1;
        }
        let mut total = 0;
        for end in &mut ends {
            (*end, total) = (total, total + *end);
        }
        let (mut order, mut sorted) = ([0_u16; BLOCK], [R::zero(); BLOCK]);
        for (index, (&bin, &t)) in bins.iter().zip(ts).enumerate() {
            let end = &mut ends[usize::from(bin) % PIECES];
            let place = usize::from(*end) % BLOCK;
            (order[place], sorted[place], *end) = (index as u16, t, *end + 1);
        }
        let (mut found, mut start) = ([[R::zero(); BLOCK]; 2], 0);
        for (piece, end) in self.pieces[..self.count].iter().zip(ends.map(usize::from)) {
            if start < end {
                self.values_in(piece, &sorted[start..end], &mut found);
            }
            for (values, found) in values.iter_mut().zip(&found).take(self.parts) {
                for (&index, &value) in order[start..end].iter().zip(found) {
                    values[usize::from(index) % BLOCK] = value;
                }
            }
            start = end;
        }
    }
}

/// The values of one piece at some poles, or NaN where it does not serve.
struct Reading<'a, R> {
    piece: &'a Piece<R>,
    series: &'a [R],
    ts: &'a [R],
    values: &'a mut Block<R>,
}

impl<R: Real> Task<R> for Reading<'_, R> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) {
        let Self { piece, series, ts, values: [re, im] } = self;
        for (ts, (re, im)) in ts.chunks(RUN).zip(re.chunks_mut(RUN).zip(im.chunks_mut(RUN))) {
            piece.read(zero, series, ts, [re, im]);
        }
    }
}

impl<R: Real> Piece<R> {
    #[inline(always)]
    fn read<V: Vector<Real = R>>(
        &self,
        zero: V,
        series: &[R],
        ts: &[R],
        mut values: Parts<&mut [R]>,
    ) {
        let Fitted { chart, weight, least } = self.fitted;
        let (mut padded, mut zs) = ([chart.centre; RUN], [R::zero(); RUN]);
        padded[..ts.len()].copy_from_slice(ts);
        let count = ts.len().next_multiple_of(PADDING);
        let (ts, zs, nan) = (&padded[..count], &mut zs[..count], zero.lift(R::nan()));
        let (start, end) = (zero.lift(chart.span[0]), zero.lift(chart.span[1]));
        for (t, z) in ts.chunks_exact(V::LANES).zip(zs.chunks_exact_mut(V::LANES)) {
            let t = zero.load(t);
            chart.z(start.if_less(t, t.if_less(end, t, end), start)).store(z);
        }
        for (series, values) in series.chunks(self.terms).zip(&mut values) {
            series::evaluate(series, zs, values);
        }
        let ([re, im], is_complex) = (values, series.len() > self.terms);
        let parts = re.chunks_exact_mut(V::LANES).zip(im.chunks_exact_mut(V::LANES));
        for (t, (re, im)) in ts.chunks_exact(V::LANES).zip(parts) {
            let (t, real, imaginary) = (zero.load(t), zero.load(re), zero.load(im));
            let scale = zero.splat(1.0) / chart.weight(weight, t);
            let mut size = real.abs();
            if is_complex {
                size = size.if_less(imaginary.abs(), imaginary.abs(), size);
                (imaginary * scale).store(im);
            }
            // Multiplying by zero passes on a pole that is NaN.
            let value = size.if_less(zero.lift(least), nan, t.mul_add(zero, real * scale));
            t.if_less(start, nan, end.if_less(t, nan, value)).store(re);
        }
    }
}
