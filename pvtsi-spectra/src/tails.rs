//! How much of a result is owed to the tails, which are a guess.

use std::fmt;

/// A row leans on the tails if they give more than this share of it.
const LEANING: f64 = 0.1;

/// What the tails give.
#[derive(Clone, Debug)]
pub struct Tails {
    /// Their part of each row. It is NaN on an end sample, where it is unbounded.
    pub parts: Vec<f64>,
    /// Their share, unless every row is such a one.
    pub share: Option<TailShare>,
}

impl Tails {
    pub(crate) fn new(parts: Vec<f64>, integrals: impl Iterator<Item = f64>) -> Self {
        let share = |(whole, &part): (f64, &f64)| {
            if part == 0.0 { 0.0 } else { part.abs() / (part.abs() + (whole - part).abs()) }
        };
        let mut shares: Vec<_> =
            integrals.zip(&parts).map(share).filter(|share| !share.is_nan()).collect();
        shares.sort_by(f64::total_cmp);
        let share = shares.last().map(|&most| TailShare {
            median: shares[shares.len() / 2],
            most,
            leaning: shares.iter().filter(|&&share| share > LEANING).count(),
            rows: shares.len(),
        });
        Self { parts, share }
    }
}

/// The tails' share of a result: |tails|/(|tails| + |samples' part|), over the rows where it is finite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TailShare {
    /// Its median.
    pub median: f64,
    /// Its greatest.
    pub most: f64,
    /// In how many rows it is above a tenth.
    pub leaning: usize,
    /// How many rows there are.
    pub rows: usize,
}

impl fmt::Display for TailShare {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let percent = |share: f64| match 100.0 * share {
            0.0 => "0%".into(),
            ..0.01 => "under 0.01%".into(),
            small @ ..1.0 => format!("{small:.2}%"),
            large => format!("{large:.1}%"),
        };
        let (median, most) = (percent(self.median), percent(self.most));
        write!(f, "they give {median} of the integral in the median row, {most} at most")?;
        let (leaning, rows, limit) = (self.leaning, self.rows, 100.0 * LEANING);
        write!(f, ", and over {limit}% in {leaning} of {rows} inner rows")
    }
}
