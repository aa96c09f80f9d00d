//! The two dispersion integrals, of a table with its tails and of the tails alone.

use pvtsi::{Integrand, Kernel, pvtsi};

use crate::{Error, Given};

/// Samples at rising frequencies, at least two, less any offset.
#[derive(Clone, Debug)]
pub struct Spectrum {
    pub xs: Vec<f64>,
    pub ys: Vec<f64>,
    pub given: Given,
    pub powers: [f64; 2],
}

#[rustfmt::skip::macros(pvtsi)]
impl Spectrum {
    /// The lowest and the highest sample, each with the scale of its tail.
    fn ends(&self) -> [[f64; 3]; 2] {
        [0, self.xs.len() - 1].map(|end| {
            let x = self.xs[end];
            // A table that starts at zero has no tail there.
            [x, self.ys[end], if x > 0.0 { x } else { 1.0 }]
        })
    }

    /// The transform at each pole.
    pub fn whole(&self, poles: &[f64]) -> Result<Vec<f64>, Error> {
        let (xs, ys, [p, q]) = (&self.xs[..], &self.ys[..], self.powers);
        let [[a, first, scale], [b, last, _]] = self.ends();
        match self.given {
            Given::Imaginary => sweep(
                &pvtsi!(
                    f = 2/pi * x * where(x < a, first*(x/scale)^p, where(x < b, interp(x, xs, ys), last*(x/b)^q)) / (x^2 - t^2),
                    m = 1, x = 0..inf
                ),
                poles,
                |t| self.is_special(t).then(|| self.at_zero(first)),
            ),
            Given::Real => sweep(
                &pvtsi!(
                    f = -2/pi * t * where(x < a, first*(x/scale)^p, where(x < b, interp(x, xs, ys), last*(x/b)^q)) / (x^2 - t^2),
                    m = 1, x = 0..inf
                ),
                poles,
                |t| self.is_special(t).then(|| self.at_zero(first)),
            ),
        }
    }

    /// What the tails add to it. That is infinite on an end sample, where they begin with a jump.
    pub fn tails(&self, poles: &[f64]) -> Vec<f64> {
        let ([p, q], [[a, first, scale], [b, last, _]]) = (self.powers, self.ends());
        let mut values = vec![0.0; poles.len()];
        let swept = match self.given {
            Given::Imaginary => pvtsi!(
                g = 2/pi * x * where(x < a, first*(x/scale)^p, where(x < b, 0, last*(x/b)^q)) / (x + t),
                m = 1, x = 0..inf
            )
            .eval_into(poles, &mut values),
            Given::Real => pvtsi!(
                g = -2/pi * t * where(x < a, first*(x/scale)^p, where(x < b, 0, last*(x/b)^q)) / (x + t),
                m = 1, x = 0..inf
            )
            .eval_into(poles, &mut values),
        };
        debug_assert!(swept.is_ok(), "the lengths are equal");
        values
    }

    /// Whether the pole is at zero, and the integral there is not an ordinary one.
    fn is_special(&self, t: f64) -> bool {
        let is_flat = self.xs[0] == 0.0 || self.powers[0] <= 0.0;
        t == 0.0 && (self.given == Given::Real || (is_flat && self.ys[0] != 0.0))
    }

    /// The value there. An imaginary part is odd, and one that does not vanish gives a logarithm.
    fn at_zero(&self, first: f64) -> f64 {
        if self.given == Given::Real { 0.0 } else { f64::INFINITY.copysign(first) }
    }
}

/// The value at each pole, which is `special`'s if that has one.
fn sweep(
    kernel: &Kernel<impl Integrand>,
    poles: &[f64],
    special: impl Fn(f64) -> Option<f64>,
) -> Result<Vec<f64>, Error> {
    // What fails at one ordinary pole is likely to fail at all, and slowly.
    if let Some(&t) = poles.get(poles.len() / 2).filter(|&&t| special(t).is_none()) {
        kernel.integrate(t).map_err(Error::Integral)?;
    }
    let mut values = vec![0.0; poles.len()];
    kernel.eval_into(poles, &mut values).map_err(Error::Integral)?;
    for (&t, value) in poles.iter().zip(&mut values) {
        if let Some(special) = special(t) {
            *value = special;
        } else if value.is_nan() {
            *value = kernel.integrate(t).map_err(Error::Integral)?.value;
        }
    }
    Ok(values)
}
