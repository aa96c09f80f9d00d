//! From samples as they were measured to the other part.

use crate::kernels::Spectrum;
use crate::{Error, Given, Level, Options, Rows, Tails};

/// The other part of a spectrum.
#[derive(Clone, Debug)]
pub struct Transform {
    /// The samples, as the columns x and y.
    pub rows: Rows,
    /// The result in each row. At zero frequency it is infinite if an imaginary part does not vanish.
    pub values: Vec<f64>,
    spectrum: Spectrum,
    /// The frequency of each row, and then that of any anchor.
    poles: Vec<f64>,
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
    let [xs, ys] = Rows::new(&poles, &[&samples]).columns.try_into().unwrap_or_default();
    if xs.len() < 2 {
        let reason = "a spectrum needs samples at two places at least";
        return Err(Error::Samples { index: None, reason });
    }
    let spectrum = Spectrum { xs, ys, given: options.given, powers: options.powers() };
    poles.extend(anchor);
    let values = spectrum.whole(&poles)?;
    if anchor.is_some() && values.last().is_some_and(|value| value.is_infinite()) {
        let reason = "the real part is infinite at the anchor, since the imaginary part does not \
                      vanish at zero frequency";
        return Err(Error::Samples { index: None, reason });
    }
    let values = from_anchor(values, samples.len(), base);
    Ok(Transform { rows, values, spectrum, poles, base })
}

/// The first `rows` values, less any after them, plus `base`.
fn from_anchor(mut values: Vec<f64>, rows: usize, base: f64) -> Vec<f64> {
    let at_anchor = values.get(rows).copied().unwrap_or(0.0);
    values.truncate(rows);
    values.iter_mut().for_each(|value| *value = (*value - at_anchor) + base);
    values
}

impl Transform {
    /// Works out how much of the result comes from the tails.
    pub fn tails(&self) -> Tails {
        let parts = from_anchor(self.spectrum.tails(&self.poles), self.values.len(), 0.0);
        Tails::new(parts, self.values.iter().map(|value| value - self.base))
    }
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
