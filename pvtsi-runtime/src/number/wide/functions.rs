//! Functions of a [`Long`] that has an error, or is zero, infinite or NaN.

use super::arithmetic::Long;
use super::size::Size;
use crate::number::{Function, Number, Scalar};

/// An error below this share of the distance over which a slope changes is carried by that slope.
const LINEAR: f64 = 1.0 / 4096.0;

impl Long {
    /// A function of the value alone.
    fn at_centre(self, function: Function) -> Self {
        let x = self.centre();
        if !x.is_ordinary() {
            // There `f64` has the limit, and has it exactly unless it is π/2.
            let limit = Self::plain(x.high().apply(function));
            let is_angle = function == Function::Atan && x.high().is_infinite();
            return if is_angle { Self::pi().doubled(-1).with_sign_of(x) } else { limit };
        }
        match function {
            Function::Sqrt => x.root(),
            Function::Cbrt => x.exact_cbrt(),
            Function::Abs => x.abs(),
            Function::Sign => Self::ONE.with_sign_of(x),
            Function::Exp => x.exact_exp(),
            Function::Expm1 => x.exact_expm1(),
            Function::Ln => x.exact_ln(),
            Function::Log1p => x.exact_log1p(),
            Function::Sin => x.exact_sine(0),
            Function::Cos => x.exact_sine(1),
            Function::Sinh => x.exact_sinh(),
            Function::Cosh => x.exact_cosh(),
            Function::Tanh => x.exact_tanh(),
            Function::Atan => x.exact_atan(),
            Function::Asinh => x.exact_asinh(),
            Function::Erf => x.exact_erf(),
            Function::Erfc => x.exact_erfc(),
            Function::Erfcx => x.exact_erfcx(),
            Function::Gamma => x.exact_gamma(),
        }
    }

    /// A bound on the slope where the function is `y`, and a distance over which it changes little.
    fn slope(self, function: Function, y: Self) -> [Size; 2] {
        let (x, one) = (self.size(), Size::ONE);
        let bell = || (-self.centre() * self.centre()).centre().exp().size().times(1.13);
        match function {
            Function::Sqrt => [(one / y.size()).times(0.5), x],
            Function::Cbrt => [(y.size() / x).times(1.0 / 3.0), x],
            Function::Sign => [Size::ZERO, x],
            Function::Exp => [y.size(), one],
            Function::Expm1 if self.high() < 0.0 && x > one => [self.centre().exp().size(), one],
            Function::Expm1 | Function::Sinh => [y.size() + one, one],
            Function::Ln => [one / x, x],
            Function::Log1p => {
                let distance = (Self::ONE + self).size();
                [one / distance, distance]
            }
            Function::Abs | Function::Sin => [one, Size::INFINITE],
            Function::Cos => [one.min(x + self.error), Size::INFINITE],
            Function::Cosh => [y.size() * one.min(x + self.error), one],
            Function::Tanh => [((Self::ONE - y.abs()).size() + y.error).times(2.0), one],
            Function::Atan => [one / (one + x * x), one.max(x)],
            Function::Asinh => [one / one.max(x), one.max(x)],
            Function::Erf | Function::Erfc => [bell(), one / (one + x)],
            Function::Erfcx if self.high() > 0.0 => [y.size() / x.max(Size::of(0.88)), one.max(x)],
            Function::Erfcx => [y.size() * (x + one).times(2.0), one / (one + x)],
            Function::Gamma => {
                let pole = if self.high() > 0.0 { x } else { (self - self.rounded_whole()).size() };
                let digamma = one / pole + Size::of(2.0 + 0.7 * self.binade().max(0) as f64);
                [y.size() * digamma, one / digamma]
            }
        }
    }

    /// The most that a function differs from `y` within the error, from its values at both ends.
    fn spread(self, function: Function, y: Self) -> Size {
        // Twice the radius allows for the rounding of the ends.
        let reach = self.radius().doubled(1) + self.abs().centre().doubled(-100);
        let [mut low, high] = [self - reach, self + reach];
        match function {
            Function::Sqrt if low.high() < 0.0 => low = Self::plain(0.0),
            Function::Gamma if low < Self::plain(2.0) => return Size::INFINITE,
            _ => {}
        }
        let change = |end: Self| match end.at_centre(function) {
            end if end == y && end.high().is_infinite() => Size::ZERO,
            end => (end - y.centre()).size() + end.error,
        };
        change(low).max(change(high))
    }

    #[inline(never)]
    pub(super) fn function(self, function: Function) -> Self {
        let is_doubtful_root = function == Function::Sqrt && self.high() < 0.0;
        if is_doubtful_root && self.size() <= self.error && self.error.is_finite() {
            return Self::plain(0.0).with_error(self.error).function(function);
        }
        let y = self.at_centre(function);
        if y.high().is_nan() {
            return y.with_error(Size::INFINITE);
        }
        if self.error.is_zero() {
            return y;
        }
        let is_wave = matches!(function, Function::Sin | Function::Cos);
        if !self.error.is_finite() && !is_wave {
            return y.with_error(Size::INFINITE);
        }
        if self.high().is_infinite() {
            // A logarithm of what overflowed may be of any size.
            return y.widened(match function {
                Function::Ln | Function::Log1p | Function::Asinh => Size::INFINITE,
                Function::Sqrt | Function::Cbrt => Size::INFINITE,
                _ if y.high().is_infinite() => Size::LARGEST,
                _ => Size::SMALLEST,
            });
        }
        let [slope, reach] = self.slope(function, y);
        let inherited = if self.error <= reach.times(LINEAR) && y.high().is_finite() {
            (slope * self.error).times(1.0 + 8.0 * LINEAR)
        } else {
            self.spread(function, y)
        };
        y.widened(if is_wave { inherited.min(Size::of(2.0)) } else { inherited })
    }

    #[inline(never)]
    pub(super) fn power(self, exponent: Self) -> Self {
        let p = exponent.to_pair().high;
        let is_whole = exponent.high().is_finite() && exponent.rounded_whole() == exponent;
        if is_whole && exponent.error.is_zero() && p.abs() <= 1024.0 {
            let power = if p == 0.0 { Self::ONE } else { self.powi(p.abs() as u32) };
            return if p < 0.0 { Self::ONE / power } else { power };
        }
        if self == Self::ONE && self.error.is_zero()
            || exponent.high() == 0.0 && !self.is_ordinary()
        {
            return Self::ONE;
        }
        let half = exponent.doubled(-1);
        let sign = if is_whole && half.rounded_whole() != half { self } else { Self::ONE };
        if self.size() <= self.error && self.error.is_finite() && exponent.high() > 0.0 {
            let at = |base: Self| (base.ln() * exponent).exp();
            let (value, most) = (at(self.centre().abs()), at(self.radius().doubled(1)));
            return value.widened((most.size() + most.error).times(2.0)).with_sign_of(sign);
        }
        if self.high() < 0.0 && self.is_ordinary() && !is_whole && exponent.high().is_finite() {
            return Self::plain(f64::NAN).with_error(Size::INFINITE);
        }
        (self.abs().ln() * exponent).exp().with_sign_of(sign)
    }

    /// The angle of the point (`x`, `self`).
    #[inline(never)]
    pub(super) fn angle(self, x: Self) -> Self {
        // Adding zero turns −0 into +0, which picks the upper side of the cut.
        let y = self + Self::plain(0.0);
        if y.high() == 0.0 && x.high() == 0.0 {
            let angle = if x.high().is_sign_negative() { Self::pi() } else { y.centre() };
            return angle.widened(if (y.error + x.error).is_zero() {
                Size::ZERO
            } else {
                Size::of(7.0)
            });
        }
        if y.high().is_infinite() && x.high().is_infinite() {
            let corner = Self::ONE.with_sign_of(y).angle(Self::ONE.with_sign_of(x));
            return corner.widened((y.error + x.error).min(Size::ONE));
        }
        if y.abs() > x.abs() {
            return Self::pi().doubled(-1).with_sign_of(y) - (x / y).apply(Function::Atan);
        }
        let acute = (y / x).apply(Function::Atan);
        if x.high() < 0.0 { acute + Self::pi().with_sign_of(y) } else { acute }
    }
}
