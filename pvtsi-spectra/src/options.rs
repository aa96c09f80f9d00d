//! What the samples are, and what is assumed beyond them.

use crate::Error;

/// Which part was measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Given {
    /// The imaginary part, so the result is the real one.
    #[default]
    Imaginary,
    /// The real part, so the result is the imaginary one.
    Real,
}

/// What fixes the constant in the real part.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    /// Its value at infinity.
    Offset(f64),
    /// Its value at one place.
    Anchor {
        /// That place, in the unit of the samples.
        at: f64,
        /// The real part there.
        value: f64,
    },
}

impl Default for Level {
    fn default() -> Self {
        Self::Offset(0.0)
    }
}

/// The options of a transform.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Options {
    /// Which part the samples are.
    pub given: Given,
    /// The powers of the frequency below and above the samples, unless they are the usual ones.
    pub tails: Option<[f64; 2]>,
    /// The constant in the real part.
    pub level: Level,
    /// Whether the samples are at wavelengths, whose reciprocals are the frequencies.
    pub is_wavelength: bool,
}

impl Options {
    /// The powers of the two tails. The usual ones are those of a damped oscillator.
    pub fn powers(&self) -> [f64; 2] {
        self.tails.unwrap_or(match self.given {
            Given::Imaginary => [1.0, -3.0],
            Given::Real => [0.0, -2.0],
        })
    }

    /// Checks all that can be checked without the samples.
    ///
    /// # Errors
    ///
    /// If a tail diverges, or the level cannot be used.
    pub fn check(&self) -> Result<(), Error> {
        let [below, above] = self.powers();
        let (least, most) = if self.given == Given::Real { (-1.0, 1.0) } else { (-2.0, 0.0) };
        let converges = below > least && above < most && (below - above).is_finite();
        let reason = match self.level {
            _ if !converges => format!(
                "the tails x^{below} and x^{above} have no transform; the first power must be \
                 above {least}, the second below {most}, and both finite"
            ),
            Level::Offset(offset) if !offset.is_finite() => "the offset must be finite".into(),
            Level::Anchor { .. } if self.given == Given::Real => {
                "an anchor fixes the real part, which is given here; use an offset for its value \
                 at infinity"
                    .into()
            }
            Level::Anchor { at, value } if !(self.is_place(at) && value.is_finite()) => {
                "an anchor needs a finite value, at a frequency that is not negative or a positive \
                 wavelength"
                    .into()
            }
            _ => return Ok(()),
        };
        Err(Error::Options(reason))
    }

    pub(crate) fn frequency(&self, x: f64) -> f64 {
        if self.is_wavelength { x.recip() } else { x }
    }

    pub(crate) fn is_place(&self, x: f64) -> bool {
        x.is_finite() && x >= 0.0 && self.frequency(x).is_finite()
    }
}
