//! The accepted pieces, and their values at poles in any order.

use super::IS_ROOMY;
use super::chart::Chart;
use super::series::{self, DEGREE, PADDING};
use crate::number::Real;
use crate::program::Parts;

/// How many poles are sorted into their pieces at a time.
pub const BLOCK: usize = if IS_ROOMY { 512 } else { 16 };
const PIECES: usize = if IS_ROOMY { 31 } else { 3 };
const COEFFICIENTS: usize = if IS_ROOMY { 2048 } else { 2 * (DEGREE + 1) };

#[derive(Clone, Copy)]
struct Piece<R> {
    chart: Chart<R>,
    /// A smaller value than this is not accurate enough.
    least: R,
    /// Where its coefficients start, and how many each part has.
    first: usize,
    terms: usize,
}

/// Pieces in increasing order. A full atlas serves its part of the axis, and then starts afresh.
pub struct Atlas<R> {
    /// Where each piece starts, then infinity.
    starts: [R; PIECES],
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
        Self {
            starts: [R::infinity(); PIECES],
            pieces: [Piece { chart, least: R::zero(), first: 0, terms: 0 }; PIECES],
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
            Some(until) => self.from <= t && t < until,
            None => t >= self.from || t.is_nan(),
        }
    }

    #[cfg(feature = "rayon")]
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Adds a piece to the right of the others. If there is no room, `serve` sees those first.
    pub fn add(
        &mut self,
        chart: Chart<R>,
        least: R,
        series: Parts<&[R]>,
        serve: impl FnOnce(&Self),
    ) {
        let terms = series[0].len();
        if self.count == PIECES || self.used + self.parts * terms > COEFFICIENTS {
            self.until = Some(chart.span[0]);
            serve(self);
            (self.from, self.until, self.count, self.used) = (chart.span[0], None, 0, 0);
            self.starts.fill(R::infinity());
        }
        self.starts[self.count] = chart.span[0];
        self.pieces[self.count] = Piece { chart, least, first: self.used, terms };
        self.count += 1;
        for series in &series[..self.parts] {
            self.coefficients[self.used..][..terms].copy_from_slice(series);
            self.used += terms;
        }
    }

    /// The values at up to [`BLOCK`] poles. The real part is NaN where no piece serves.
    #[inline(never)]
    pub(super) fn values(&self, ts: &[R], values: &mut [Parts<R>]) {
        // A pole's bin is the number of pieces that start at or before it.
        let (mut bins, mut ends) = ([0_u8; BLOCK], [0_u16; PIECES + 1]);
        for &start in &self.starts[..self.count] {
            for (bin, &t) in bins.iter_mut().zip(ts) {
                *bin += u8::from(start <= t);
            }
        }
        let bins = &bins[..ts.len()];
        for &bin in bins {
            ends[usize::from(bin) % (PIECES + 1)] += 1;
        }
        let mut total = 0;
        for end in &mut ends {
            (*end, total) = (total, total + *end);
        }
        let mut order = [0_u16; BLOCK];
        for (index, &bin) in bins.iter().enumerate() {
            let end = &mut ends[usize::from(bin) % (PIECES + 1)];
            order[usize::from(*end) % BLOCK] = index as u16;
            *end += 1;
        }
        for &index in &order[..ends[0].into()] {
            values[usize::from(index)] = [R::nan(); 2];
        }
        let (mut zs, mut sums) = ([R::zero(); BLOCK], [[R::zero(); BLOCK]; 2]);
        for (piece, ends) in self.pieces[..self.count].iter().zip(ends.windows(2)) {
            let members = &order[ends[0].into()..ends[1].into()];
            let (zs, end) =
                (&mut zs[..members.len().next_multiple_of(PADDING)], piece.chart.span[1]);
            for (z, &index) in zs.iter_mut().zip(members) {
                *z = ts[usize::from(index)].min(end);
            }
            zs[members.len()..].fill(end);
            series::to_chart(&piece.chart, zs);
            let series = self.coefficients[piece.first..].chunks(piece.terms).take(self.parts);
            for (series, sums) in series.zip(&mut sums) {
                series::evaluate(series, zs, sums);
            }
            for ((&index, &re), &im) in members.iter().zip(&sums[0]).zip(&sums[1]) {
                let index = usize::from(index);
                let is_served = ts[index] <= end && re.abs().max(im.abs()) >= piece.least;
                values[index] = [if is_served { re } else { R::nan() }, im];
            }
        }
    }
}
