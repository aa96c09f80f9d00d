//! How parameters and poles are drawn.

use fastrand::Rng;

pub struct Draw(pub Rng);

impl Draw {
    pub fn uniform(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.0.f64()
    }

    pub fn whole(&mut self, low: i32, high: i32) -> i32 {
        self.0.i32(low..=high)
    }

    pub fn one_of<T: Copy, const N: usize>(&mut self, choices: [T; N]) -> T {
        choices[self.0.usize(..N)]
    }

    /// Ten to a uniform power.
    pub fn decades(&mut self, low: f64, high: f64) -> f64 {
        10_f64.powf(self.uniform(low, high))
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
        match self.0.u8(..16) {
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
