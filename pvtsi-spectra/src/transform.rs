//! From samples as they were measured to the other part, and how far to trust it.

use std::fmt;

use crate::kernels::Spectrum;
use crate::{Error, Given, Level, Options, Rows};

/// A row leans on the tails if they give more than this share of it.
const LEANING: f64 = 0.1;

/// The other part of a spectrum.
#[derive(Clone, Debug)]
pub struct Transform {
    /// The samples, as the columns x and y. The rest has one entry for each of these rows.
    pub rows: Rows,
    /// The result. At zero frequency it is infinite if an imaginary part does not vanish there.
    pub values: Vec<f64>,
    /// How much of it comes from the tails. That is NaN where it is not finite, as on an end sample.
    pub tails: Vec<f64>,
    /// The offset, or the value at the anchor, if the result is a real part.
    base: f64,
}

/// Transforms the samples `y` at `x`, which may be in any order, and may repeat or be NaN.
///
/// # Errors
///
/// If the options or the samples cannot be used, or an integral is refused.
pub fn kramers_kronig(x: &[f64], y: &[f64], options: &Options) -> Result<Transform, Error> {
    options.check()?;
    check_samples(x, y, options)?;
    let rows = Rows::new(x, &[y]);
    let (offset, base, anchor) = match (options.given, options.level) {
        (Given::Real, Level::Offset(offset)) => (offset, 0.0, None),
        (_, Level::Offset(offset)) => (0.0, offset, None),
        (_, Level::Anchor { at, value }) => (0.0, value, Some(options.frequency(at))),
    };
    let mut poles: Vec<_> = rows.columns[0].iter().map(|&x| options.frequency(x)).collect();
    let samples: Vec<_> = rows.columns[1].iter().map(|y| y - offset).collect();
    // Neighbouring wavelengths may round to one frequency.
    let table = Rows::new(&poles, &[&samples]).columns;
    if table[0].len() < 2 {
        let reason = "a spectrum needs samples at two places at least";
        return Err(Error::Samples { index: None, reason });
    }
    let spectrum =
        Spectrum { xs: &table[0], ys: &table[1], given: options.given, powers: options.powers() };
    poles.extend(anchor);
    let (mut values, mut tails) = (spectrum.whole(&poles)?, spectrum.tails(&poles));
    let [at_anchor, tails_at_anchor] =
        [&mut values, &mut tails].map(|all| anchor.and_then(|_| all.pop()).unwrap_or(0.0));
    if !at_anchor.is_finite() {
        let reason = "the real part is infinite at the anchor, since the imaginary part does not \
                      vanish at zero frequency";
        return Err(Error::Samples { index: None, reason });
    }
    values.iter_mut().for_each(|value| *value = (*value - at_anchor) + base);
    tails.iter_mut().for_each(|part| *part -= tails_at_anchor);
    Ok(Transform { rows, values, tails, base })
}

fn check_samples(x: &[f64], y: &[f64], options: &Options) -> Result<(), Error> {
    if x.len() != y.len() {
        return Err(Error::Samples { index: None, reason: "x and y differ in length" });
    }
    for (index, (&x, &y)) in x.iter().zip(y).enumerate() {
        let reason = match options.is_wavelength {
            _ if x.is_nan() || y.is_nan() || (y.is_finite() && options.is_place(x)) => continue,
            _ if x.is_infinite() || y.is_infinite() => "a sample is infinite",
            true => "a wavelength must be positive",
            false => "a frequency must not be negative; the other half line follows by symmetry",
        };
        return Err(Error::Samples { index: Some(index), reason });
    }
    Ok(())
}

impl Transform {
    /// How much of the result comes from the tails, unless that is infinite in every row.
    pub fn tail_share(&self) -> Option<TailShare> {
        let share = |(&value, &tails): (&f64, &f64)| {
            let measured = (value - self.base - tails).abs();
            if tails == 0.0 { 0.0 } else { tails.abs() / (tails.abs() + measured) }
        };
        let mut shares: Vec<_> = self
            .values
            .iter()
            .zip(&self.tails)
            .map(share)
            .filter(|share| !share.is_nan())
            .collect();
        shares.sort_by(f64::total_cmp);
        Some(TailShare {
            median: *shares.get(shares.len() / 2)?,
            most: *shares.last()?,
            leaning: shares.iter().filter(|&&share| share > LEANING).count(),
            rows: shares.len(),
        })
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
