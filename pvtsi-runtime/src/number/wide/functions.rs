//! Functions of a [`Long`] that has an error, or is zero, infinite or NaN.

use super::arithmetic::Long;
use super::size::Size;
use crate::number::{Function, Number, Scalar};

/// An error below this share of the distance over which a slope changes is carried by that slope.
const LINEAR: f64 = 1.0 / 4096.0;

/// What sets one function apart.
struct Rule {
    function: Function,
    /// Its value at an exact, ordinary number.
    exact: fn(Long) -> Long,
    /// Given the argument and the value: a bound on the slope, and a distance over which that changes little.
    slope: fn(&Long, &Long) -> [Size; 2],
    /// Its limits at −∞, 0 and +∞. Where that at 0 is zero, it has the sign of the argument.
    limits: [f64; 3],
}

/// Stands for π/2 among the limits.
const RIGHT_ANGLE: f64 = core::f64::consts::FRAC_PI_2;

/// The rule of a function, which links no other if that is a constant.
#[inline(always)]
fn rule(function: Function) -> &'static Rule {
    const ONE: Size = Size::ONE;
    const INFINITY: f64 = f64::INFINITY;
    const NAN: f64 = f64::NAN;
    macro_rules! rules {
        ($($name:ident: $exact:expr, $limits:expr, $slope:expr;)*) => {
            match function {
                $(Function::$name => &Rule { function: Function::$name, exact: $exact, slope: $slope, limits: $limits },)*
            }
        };
    }
    rules! {
        Sqrt: Long::root, [NAN, 0.0, INFINITY], |x, y| [(ONE / y.size()).times(0.5), x.size()];
        Cbrt: Long::exact_cbrt, [-INFINITY, 0.0, INFINITY],
            |x, y| [(y.size() / x.size()).times(1.0 / 3.0), x.size()];
        Abs: Long::abs, [INFINITY, 0.0, INFINITY], |_, _| [ONE, Size::INFINITE];
        Sign: |x| Long::ONE.with_sign_of(x), [-1.0, 0.0, 1.0], |x, _| [Size::ZERO, x.size()];
        Exp: Long::exact_exp, [0.0, 1.0, INFINITY], |_, y| [y.size(), ONE];
        Expm1: Long::exact_expm1, [-1.0, 0.0, INFINITY], |x, y| {
            let has_levelled = x.high() < 0.0 && x.size() > ONE;
            [if has_levelled { x.centre().exp().size() } else { y.size() + ONE }, ONE]
        };
        Ln: Long::exact_ln, [NAN, -INFINITY, INFINITY], |x, _| [ONE / x.size(), x.size()];
        Log1p: Long::exact_log1p, [NAN, 0.0, INFINITY], |x, _| {
            let distance = (Long::ONE + *x).size();
            [ONE / distance, distance]
        };
        Sin: |x| x.exact_sine(0), [NAN, 0.0, NAN], |_, _| [ONE, Size::INFINITE];
        Cos: |x| x.exact_sine(1), [NAN, 1.0, NAN],
            |x, _| [ONE.min(x.size() + x.error), Size::INFINITE];
        Sinh: Long::exact_sinh, [-INFINITY, 0.0, INFINITY], |_, y| [y.size() + ONE, ONE];
        Cosh: Long::exact_cosh, [INFINITY, 1.0, INFINITY],
            |x, y| [y.size() * ONE.min(x.size() + x.error), ONE];
        Tanh: Long::exact_tanh, [-1.0, 0.0, 1.0],
            |_, y| [((Long::ONE - y.abs()).size() + y.error).times(2.0), ONE];
        Atan: Long::exact_atan, [-RIGHT_ANGLE, 0.0, RIGHT_ANGLE],
            |x, _| [ONE / (ONE + x.size() * x.size()), ONE.max(x.size())];
        Asinh: Long::exact_asinh, [-INFINITY, 0.0, INFINITY],
            |x, _| [ONE / ONE.max(x.size()), ONE.max(x.size())];
        Erf: Long::exact_erf, [-1.0, 0.0, 1.0], |x, _| x.bell_slope();
        Erfc: Long::exact_erfc, [2.0, 1.0, 0.0], |x, _| x.bell_slope();
        Erfcx: Long::exact_erfcx, [INFINITY, 1.0, 0.0], |x, y| match (x.high() > 0.0, x.size()) {
            (true, x) => [y.size() / x.max(Size::of(0.88)), ONE.max(x)],
            (false, x) => [y.size() * (x + ONE).times(2.0), ONE / (ONE + x)],
        };
        Gamma: Long::exact_gamma, [NAN, INFINITY, INFINITY], |x, y| {
            let pole = if x.high() > 0.0 { *x } else { *x - x.rounded_whole() };
            let digamma = ONE / pole.size() + Size::of(2.0 + 0.7 * x.binade().max(0) as f64);
            [y.size() * digamma, ONE / digamma]
        };
    }
}

impl Long {
    /// A function of the value alone.
    #[inline(never)]
    fn at_centre(&self, rule: &Rule) -> Self {
        let x = self.high();
        if self.is_ordinary() {
            return (rule.exact)(self.centre());
        }
        let limit = rule.limits[usize::from(x >= 0.0) + usize::from(x > 0.0)];
        let is_odd = x == 0.0 && (limit == 0.0 || rule.function == Function::Gamma);
        match limit {
            _ if x.is_nan() => Self::plain(x),
            _ if limit.abs() == RIGHT_ANGLE => Self::pi().doubled(-1).with_sign_of(*self),
            _ => Self::plain(if is_odd { limit.copysign(x) } else { limit }),
        }
    }

    /// The slope of erf, as a rule gives it.
    fn bell_slope(&self) -> [Size; 2] {
        let bell = (-self.centre() * self.centre()).centre().exp();
        [bell.size().times(1.13), Size::ONE / (Size::ONE + self.size())]
    }

    /// The most that a function differs from `y` within the error, from its values at both ends.
    #[inline(never)]
    fn spread(self, rule: &Rule, y: Self) -> Size {
        // Twice the radius allows for the rounding of the ends.
        let reach = self.radius().doubled(1) + self.abs().centre().doubled(-100);
        let [mut low, high] = [self - reach, self + reach];
        match rule.function {
            Function::Sqrt if low.high() < 0.0 => low = Self::plain(0.0),
            Function::Gamma if low < Self::plain(2.0) => return Size::INFINITE,
            _ => {}
        }
        let change = |end: Self| match end.at_centre(rule) {
            end if end == y && end.high().is_infinite() => Size::ZERO,
            end => (end - y.centre()).size() + end.error,
        };
        change(low).max(change(high))
    }

    #[inline(always)]
    pub(super) fn function(self, function: Function) -> Self {
        self.by_rule(rule(function))
    }

    #[inline(never)]
    fn by_rule(self, rule: &Rule) -> Self {
        let function = rule.function;
        let is_doubtful_root = function == Function::Sqrt && self.high() < 0.0;
        if is_doubtful_root && self.size() <= self.error && self.error.is_finite() {
            return Self::plain(0.0).with_error(self.error).by_rule(rule);
        }
        let y = self.at_centre(rule);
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
        let [slope, reach] = (rule.slope)(&self, &y);
        let inherited = if self.error <= reach.times(LINEAR) && y.high().is_finite() {
            (slope * self.error).times(1.0 + 8.0 * LINEAR)
        } else {
            self.spread(rule, y)
        };
        y.widened(if is_wave { inherited.min(Size::of(2.0)) } else { inherited })
    }

    #[inline(never)]
    pub(super) fn power(self, exponent: Self) -> Self {
        let p = exponent.as_pair().high;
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
