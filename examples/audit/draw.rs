//! How parameters and poles are drawn.

use std::any::Any;
use std::f64::consts::FRAC_PI_2;
use std::rc::Rc;

use fastrand::Rng;

/// The source of one case's numbers.
pub struct Draw {
    pub rng: Rng,
    /// Whether parameters are short decimals, as people type them.
    is_typed: bool,
    /// The sizes of those so far. None comes twice, since two equal parameters may be a resonance.
    typed: Vec<f64>,
    named: Vec<(&'static str, Rc<dyn Any>)>,
}

/// Whether a draw of this name is the pole, or its real part.
pub fn is_pole(name: &str) -> bool {
    matches!(name, "t" | "z")
}

/// A multiple of π/2, as a program computes it.
pub fn right_angles(count: i32) -> f64 {
    f64::from(count) * FRAC_PI_2
}

fn parsed(text: &str) -> f64 {
    text.parse().expect("a number that was just printed")
}

impl Draw {
    /// Draws numbers with every digit.
    pub fn new(rng: Rng) -> Self {
        Self { rng, is_typed: false, typed: Vec::new(), named: Vec::new() }
    }

    /// Draws parameters of one to five digits.
    #[cfg(feature = "formulas")]
    pub fn typed(rng: Rng) -> Self {
        Self { is_typed: true, ..Self::new(rng) }
    }

    /// Draws another case, which repeats those named draws of this one that are to be kept.
    #[cfg(feature = "formulas")]
    pub fn again(&mut self, is_kept: impl Fn(&str) -> bool) -> Self {
        let named = self.named.iter().filter(|(name, _)| is_kept(name)).cloned().collect();
        Self { rng: self.rng.fork(), is_typed: self.is_typed, typed: self.typed.clone(), named }
    }

    /// The value that was kept under this name, or else a new one.
    pub fn named<T: Clone + 'static>(
        &mut self,
        name: &'static str,
        draw: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if let Some((_, kept)) = self.named.iter().find(|(known, _)| *known == name) {
            return kept.downcast_ref::<T>().expect("a name has one type").clone();
        }
        // A short pole would often fall on a kink or a limit, where the closed form does not hold.
        let was_typed = self.is_typed;
        self.is_typed &= !is_pole(name);
        let value = draw(self);
        self.is_typed = was_typed;
        self.named.push((name, Rc::new(value.clone())));
        value
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.rng.f64()
    }

    /// The first candidate that is strictly inside the range and has not been typed before.
    fn first_new(
        &mut self,
        low: f64,
        high: f64,
        candidate: impl Fn(&mut Self) -> Option<f64>,
    ) -> f64 {
        loop {
            let is_inside = |value: &f64| low < *value && *value < high;
            if let Some(value) = candidate(self).filter(is_inside)
                && !self.typed.contains(&value.abs())
            {
                self.typed.push(value.abs());
                return value;
            }
        }
    }

    /// A typed one is never whole, since closed forms have poles at whole exponents.
    pub fn uniform(&mut self, low: f64, high: f64) -> f64 {
        if !self.is_typed {
            return self.between(low, high);
        }
        self.first_new(low, high, |r| {
            let places = (r.whole(1, 4) - (high - low).log10().floor() as i32).max(1) as usize;
            let value = parsed(&format!("{:.places$}", r.between(low, high)));
            (value.fract() != 0.0).then_some(value)
        })
    }

    pub fn whole(&mut self, low: i32, high: i32) -> i32 {
        self.rng.i32(low..=high)
    }

    pub fn one_of<T: Copy, const N: usize>(&mut self, choices: [T; N]) -> T {
        choices[self.rng.usize(..N)]
    }

    /// Ten to a uniform power. A typed one is never 1, which as a ratio would make two parameters equal.
    pub fn decades(&mut self, low: f64, high: f64) -> f64 {
        if !self.is_typed {
            return 10_f64.powf(self.between(low, high));
        }
        self.first_new(10_f64.powf(low), 10_f64.powf(high), |r| {
            let power = r.between(low, high);
            let value = parsed(&match r.rng.usize(..4) {
                3 => format!("1e{}", power.round()),
                places => format!("{:.places$e}", 10_f64.powf(power)),
            });
            (value != 1.0).then_some(value)
        })
    }

    pub fn signed_decades(&mut self, low: f64, high: f64) -> f64 {
        self.one_of([-1.0, 1.0]) * self.decades(low, high)
    }

    /// Half of the poles are uniform, and half crowd an end down to 1e-12 of the length.
    pub fn inside(&mut self, a: f64, b: f64) -> f64 {
        let (gap, uniform) = ((b - a) * self.decades(-12.0, -1.0), self.uniform(a, b));
        self.one_of([a + gap, b - gap, uniform, uniform])
    }

    /// As [`inside`](Self::inside), but one pole in eight is mirrored to the outside.
    pub fn anywhere(&mut self, a: f64, b: f64) -> f64 {
        let t = self.inside(a, b);
        match self.rng.u8(..16) {
            0 => 2.0 * a - t,
            1 => 2.0 * b - t,
            _ => t,
        }
    }

    /// An exponent that is whole, half of a whole number, nearly whole, or none of these.
    pub fn exponent(&mut self, low: i32, high: i32) -> f64 {
        let (whole, nudge) = (f64::from(self.whole(low, high)), self.signed_decades(-8.0, -2.0));
        let any = self.uniform(low.into(), high.into());
        self.one_of([whole, whole, whole, any.floor() + 0.5, whole + nudge, any, any, any])
    }
}
