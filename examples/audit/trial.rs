//! What pvtsi said of one integral, beside what it should have said.

use std::time::{Duration, Instant};

use pvtsi::{Complex, Error, Estimate};

use crate::big::Big;

/// The manual promises an error of at most this share of the result, or of ∫|f| away from the pole.
pub const TWO_DIGITS: f64 = 0.01;

/// An `Estimate` of any primitive type.
#[derive(Clone, Copy)]
pub struct Claim {
    pub value: Complex<f64>,
    pub error: f64,
}

/// The true value of an integral.
#[derive(Clone, Copy)]
pub struct Reference {
    pub value: Big,
    /// Its own error, where that may not be negligible.
    pub error: f64,
}

impl From<Big> for Reference {
    fn from(value: Big) -> Self {
        Self { value, error: 0.0 }
    }
}

/// A result, and the time that it took.
pub type Timed = (Result<Claim, Error>, Duration);

pub struct Trial {
    /// All that is needed to repeat it, with every digit.
    pub inputs: String,
    pub result: Result<Claim, Error>,
    pub time: Duration,
    /// `None` if the integral does not exist.
    pub reference: Option<Reference>,
    /// The largest estimate that is allowed however small the result is. It is slow to find, and
    /// seldom needed. `None` if it is not known.
    pub allowance: Option<Box<dyn Fn() -> f64>>,
}

impl Trial {
    pub fn new(inputs: String, (result, time): Timed, reference: Option<Reference>) -> Self {
        Self { inputs, result, time, reference, allowance: None }
    }
}

pub trait Widen {
    fn widen(self) -> Complex<f64>;
}

impl Widen for f32 {
    fn widen(self) -> Complex<f64> {
        f64::from(self).into()
    }
}

impl Widen for f64 {
    fn widen(self) -> Complex<f64> {
        self.into()
    }
}

impl<T: Into<f64>> Widen for Complex<T> {
    fn widen(self) -> Complex<f64> {
        Complex::new(self.re.into(), self.im.into())
    }
}

pub fn timed<V: Widen, E: Into<f64>>(
    call: impl FnOnce() -> Result<Estimate<V, E>, Error>,
) -> Timed {
    let start = Instant::now();
    let result = call().map(|ok| Claim { value: ok.value.widen(), error: ok.error.into() });
    (result, start.elapsed())
}
