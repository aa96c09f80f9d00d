//! The range of each function of one argument: near a zero of that argument, in between, and at infinity.

use super::arithmetic::FOLDS_PER_UNIT;
use super::{Range, fact, larger, number, rough, smaller};
use crate::number::routines::{self, Unary};
use crate::number::{Endpoint, Function, Number, Real};
use crate::stack::apart;

/// A wave that sweeps this many radians counts as one unit of sharpness.
pub const RADIANS_PER_UNIT: f32 = 1.7;
/// An exponential is bounded by a power of at most this order. A higher one would say nothing more.
const STEEPEST: f32 = 1e6;
/// An exponent that spreads no more than this decays without a bump or an edge.
const STEADY: f32 = 4.0;
/// A wave that sweeps this much, just over 2π, takes all of its values.
const FULL_TURN: f32 = 6.3;
/// Decay like exp(−|x|ᑫ) has no sharp edge up to this q, which is the Gaussian.
const STEADY_RATE: f32 = 2.0;
/// Just over 1/e, the greatest value of ln ℓ/ℓ.
const LOG_LOG: f64 = 0.37;
/// Just over 1/√π, which z · erfcx z rises to.
const ERFCX_LIMIT: f64 = 0.5642;
/// sin u/u falls steadily up to here. Its first minimum is at 4.49.
const SINC_FALLS: f64 = 4.0;
/// Just under the least value of sin u/u.
const SINC_LEAST: f64 = -0.22;
/// Below this, erf u/u equals its limit to double precision.
const ERF_LINEAR: f64 = 1e-9;
/// Below this, ln(1 + u) is bounded as a logarithm, which follows the zero of 1 + u.
const LOG1P_NEAR_POLE: f64 = -0.5;

impl<E: Endpoint> Range<E> {
    pub(super) fn point(value: f64) -> Self {
        Self::between(number(value), number(value))
    }

    pub(super) fn sweep(&self) -> f32 {
        rough(self.width())
    }

    /// The range of a function, which links no other if that is a constant.
    #[inline(always)]
    pub(super) fn image(self, function: Function) -> Self {
        use Function::*;
        let f = routines::unary::<E>(function);
        if function.has_ratio() && self.power > Real::zero() {
            return self.beside_origin([routines::unary(function), routines::ratio(function)]);
        }
        match function {
            Abs | Sign => self.size_or_sign(function),
            Sqrt => self.root(),
            Cbrt => self.fractional(self.ends(f), E::Real::one() / Real::of(3.0)),
            Exp => self.exponential(),
            Ln => self.logarithm(),
            Sin | Cos => self.wave(function, f),
            Expm1 | Sinh | Cosh => self.growing(function, f),
            Tanh => self.sigmoid(function, f, Self::rest_of_tanh),
            Erf | Erfc => self.sigmoid(function, f, Self::rest_of_erf),
            Log1p if self.grows() || self.flattened().low < number(LOG1P_NEAR_POLE) => {
                (self + Self::point(1.0)).logarithm()
            }
            Asinh if self.grows() && !self.straddles_zero() => self.asinh_at_infinity(),
            Atan if self.grows() && !self.straddles_zero() => self.atan_at_infinity(),
            Log1p | Atan | Asinh => self.slowly_rising(f),
            Erfcx => self.scaled_erfc(),
            Gamma => self.gamma(),
        }
    }

    /// A function that passes through the origin, where the argument vanishes at the end.
    #[inline(never)]
    fn beside_origin(self, [image, ratio]: [Unary<Self>; 2]) -> Self {
        let ratio = ratio(self);
        // Where the ratio is not followed, the plain bounds are the tighter ones.
        if ratio.hides() && !self.hides() { image(self.flattened()) } else { self * ratio }
    }

    #[inline(never)]
    fn size_or_sign(self, function: Function) -> Self {
        if self.straddles_zero() {
            return self.kink(function);
        } else if function == Function::Abs {
            return self.magnitude().with(self.kink_at_end());
        }
        let sign = (self.low + self.high).apply(Function::Sign);
        Self::between(sign, sign).with(self.kink_at_end() | self.facts & fact::UNREAL)
    }

    #[inline(never)]
    fn root(self) -> Self {
        let x = self.non_negative();
        x.fractional(x.ends(E::sqrt), Real::of(0.5))
    }

    /// expm1, sinh or cosh.
    #[inline(never)]
    fn growing(self, function: Function, f: Unary<E>) -> Self {
        let is_even = function == Function::Cosh;
        if self.grows() && function == Function::Expm1 {
            return self.exponential() - Self::point(1.0);
        } else if self.grows() {
            let falling = (-self).exponential();
            return (self.exponential() + if is_even { falling } else { -falling })
                * Self::point(0.5);
        }
        let x = self.flattened();
        let (sweep, x) = (x.sweep(), if is_even { x.magnitude() } else { x });
        let result = x.mapped_flat(x.ends(f), sweep / FOLDS_PER_UNIT);
        let is_clear = is_even || x.smallest() >= number(1.0);
        Self { spread: if is_clear { 2.0 } else { x.spread() * 2.0 }, ..result }
    }

    #[inline(never)]
    fn asinh_at_infinity(self) -> Self {
        let size = self.magnitude();
        (size + (size.powi(2) + Self::point(1.0)).sqrt()).logarithm() * self.image(Function::Sign)
    }

    #[inline(never)]
    fn atan_at_infinity(self) -> Self {
        Self::between(E::pi(), E::pi()) * Self::point(0.5) * self.image(Function::Sign)
            - routines::unary(Function::Atan)(self.reciprocal())
    }

    /// log1p, atan or asinh, with the argument bounded.
    #[inline(never)]
    fn slowly_rising(self, f: Unary<E>) -> Self {
        let x = self.flattened();
        // The poles at ±i are as far away, in units of the sweep, as this says.
        let reach = rough(x.width() / (x.smallest() + number(1.0)));
        x.mapped_flat(x.ends(f), if x.straddles_zero() { reach / 2.0 } else { Number::sqrt(reach) })
    }

    fn kink_at_end(&self) -> u16 {
        let is_even = super::halves(self.power).is_some_and(|halves| halves % 4 == 0);
        if is_even { 0 } else { fact::KINKED }
    }

    /// The size or the sign of an argument that may change sign.
    #[inline(never)]
    fn kink(self, function: Function) -> Self {
        let result = if function == Function::Abs {
            self.mapped([number(0.0), self.largest()], (self.power, self.logs), f32::INFINITY)
        } else {
            self.mapped_flat([number(-1.0), number(1.0)], f32::INFINITY)
        };
        result.with(self.blame())
    }

    #[inline(never)]
    pub(super) fn exponential(self) -> Self {
        if !self.grows() || self.smallest() == number(0.0) {
            let x = self.flattened();
            let result = x.mapped_flat(x.ends(E::exp), x.sweep() / FOLDS_PER_UNIT);
            let mut result = Self { spread: 1.0, ..result }.unflushed();
            if result.has(fact::SATURATED) && x.sweep() > FOLDS_PER_UNIT * super::FOLLOWED {
                result.hidden = result.high;
            }
            return result;
        }
        self.exponential_at_end()
    }

    #[inline(never)]
    fn exponential_at_end(&self) -> Self {
        // With q > 0, exp(−c s⁻ᑫ) ≤ e⁻ᶜ sᶜᑫ, and exp(−c ℓ) is that with q = 1.
        let is_power = self.power.is_zero();
        let least = self.flattened().smallest();
        let rate = if is_power { smaller(self.logs, 1.0).floor() } else { -self.power.to_f32() };
        let order = smaller(rate * rough(least), STEEPEST);
        let (bounds, order) = if self.low < number(0.0) {
            ([number(0.0), (-least).exp()], order)
        } else {
            ([least.exp(), number(f64::INFINITY)], -order)
        };
        let mut result = self.mapped(bounds, (Real::of(order.into()), 0.0), 1.0).unflushed();
        (result.hidden, result.hidden_power, result.spread) = (result.high, order, 1.0);
        let is_steady = self.spread() <= STEADY && rate <= STEADY_RATE;
        result.facts =
            result.facts & !(fact::HALVES | fact::MIXED) | if is_steady { 0 } else { fact::ROUGH };
        result
    }

    #[inline(never)]
    pub(super) fn logarithm(self) -> Self {
        let x = self.non_negative();
        let [low, high] = x.ends(E::ln);
        if x.is_flat() {
            // An argument that rounded to one is not known to be one.
            return x.mapped_singular([low - E::slack(), high + E::slack()], (Real::zero(), 0.0));
        }
        // ln(c sᵖ ℓᵏ)/ℓ is a weighted mean of ln c and −p, plus k ln ℓ/ℓ.
        let (slope, loglog) = (E::given(-x.power), number::<E>(f64::from(x.logs) * LOG_LOG));
        let zero = number::<E>(0.0);
        let bounds = [
            smaller(low, slope) + smaller(loglog, zero),
            larger(high, slope) + larger(loglog, zero),
        ];
        x.mapped_singular(bounds, (Real::zero(), 1.0)).with(fact::MIXED | fact::KINKED)
    }

    #[inline(never)]
    fn wave(mut self, function: Function, f: Unary<E>) -> Self {
        self = self.flattened();
        let sweep = self.sweep();
        let [from, to] = [self.low, self.high].map(|x| x.to_real());
        let turn = E::Real::half_turn().times(2.0);
        let (mut low, mut high) = (number::<E>(-1.0), number::<E>(1.0));
        if sweep < FULL_TURN && to.abs() * Real::epsilon() < Real::one() {
            let crest = if function == Function::Sin { 0.25 } else { 0.0 };
            let passes = |phase: f64| {
                let turns = |x: E::Real| (x / turn - Real::of(phase)).floor();
                turns(from) != turns(to)
            };
            let [a, b] = self.ends(f);
            low = if passes(crest + 0.5) { low } else { smaller(a, b) };
            high = if passes(crest) { high } else { larger(a, b) };
        }
        let result = self.mapped_flat([low, high], sweep / RADIANS_PER_UNIT);
        // Nothing is claimed about the series of an endless wave, which is hidden whole.
        if sweep.is_finite() {
            result
        } else {
            Self { facts: result.facts & !(fact::HALVES | fact::MIXED), ..result }
        }
    }

    /// tanh, erf or erfc. Each levels out as fast as an exponential falls.
    #[inline(never)]
    fn sigmoid(self, function: Function, f: Unary<E>, rest: Unary<Self>) -> Self {
        let x = self.flattened();
        // The poles of tanh are nearer than anything that an exponential has.
        let sharpening = x.sweep() / if function == Function::Tanh { 2.0 } else { 1.0 };
        if x.sharpness * sharpening <= super::FOLLOWED || x.smallest() < number(1.0) {
            let result = x.mapped_flat(x.ends(f), sharpening);
            return if function == Function::Erfc {
                Self { spread: 1.0, ..result }.unflushed()
            } else {
                result
            };
        }
        let rest = rest(self.magnitude());
        match (function, self.low > number(0.0)) {
            (Function::Erfc, true) => rest,
            (Function::Erfc, false) => Self::point(2.0) - rest,
            (_, true) => Self::point(1.0) - rest,
            (_, false) => rest - Self::point(1.0),
        }
    }

    /// 1 − tanh of a positive argument.
    fn rest_of_tanh(self) -> Self {
        (self * Self::point(-2.0)).exponential() * Self::between(number(1.0), number(2.0))
    }

    /// 1 − erf of a positive argument.
    fn rest_of_erf(self) -> Self {
        (-self.powi(2)).exponential() * self.scaled_erfc()
    }

    #[inline(never)]
    fn scaled_erfc(self) -> Self {
        let x = self.flattened();
        if self.grows() && x.low > number(0.0) {
            let least = x.low * x.low.apply(Function::Erfcx);
            return self.reciprocal() * Self::between(least, number(ERFCX_LIMIT));
        }
        let reach = rough(x.width() / (x.smallest() + number(1.0)));
        let sharpening =
            if x.low < number(0.0) { rough(x.low * x.low) + reach } else { Number::sqrt(reach) };
        x.mapped_flat(x.ends(|x| x.apply(Function::Erfcx)), sharpening)
    }

    /// f(u)/u, for a function that passes through the origin.
    #[inline(never)]
    pub(super) fn ratio_image(self, function: Function, image: Unary<Self>, f: Unary<E>) -> Self {
        let x = self.flattened();
        let is_monotone = match function {
            Function::Sin => x.largest() <= number(SINC_FALLS),
            Function::Log1p => x.low > number(-1.0),
            _ => x.largest() < number(f64::INFINITY),
        };
        if !is_monotone && x.smallest() > number(0.0) {
            return apart!(|| image(self) / self);
        }
        let at = |u: E| match function {
            Function::Erf if u.abs() < number(ERF_LINEAR) => {
                number(core::f64::consts::FRAC_2_SQRT_PI)
            }
            _ => f(u),
        };
        let is_even = !matches!(function, Function::Expm1 | Function::Log1p);
        let bounds = match function {
            _ if is_monotone => apart!(|| if is_even { x.magnitude() } else { x }.ends(at)),
            Function::Sin => [number(SINC_LEAST), number(1.0)],
            _ => return x.unbounded(),
        };
        let sharpening = apart!(|| match function {
            Function::Sin => x.sweep() / RADIANS_PER_UNIT,
            Function::Expm1 | Function::Sinh => x.sweep() / FOLDS_PER_UNIT,
            Function::Log1p => Number::sqrt((x + Self::point(1.0)).spread()),
            _ if x.straddles_zero() || matches!(function, Function::Tanh | Function::Erf) => {
                x.sweep() / 2.0
            }
            _ => Number::sqrt(rough(x.width() / (x.smallest() + number(1.0)))),
        });
        let result = x.mapped_flat(bounds, sharpening);
        let is_counted = matches!(function, Function::Expm1 | Function::Sinh);
        Self { spread: if is_counted { 1.0 } else { f32::INFINITY }, ..result }
    }

    /// The angle of the point (`x`, `self`).
    #[inline(never)]
    pub(super) fn angle(self, x: Self) -> Self {
        let (zero, half_turn) = (number::<E>(0.0), Self::between(E::pi(), E::pi()));
        let atan = routines::unary::<Self>(Function::Atan);
        let right_of_axis = || atan(self / x);
        let off_axis =
            || half_turn * Self::point(0.5) * self.image(Function::Sign) - atan(x / self);
        if x.low > zero && (self.smallest() == zero || x.spread() <= self.spread()) {
            right_of_axis()
        } else if self.smallest() > zero {
            off_axis()
        } else if x.high < zero && !self.straddles_zero() {
            right_of_axis() + if self.low < zero { -half_turn } else { half_turn }
        } else {
            let both = Self { culprit: self.culprit, ..self.hull(x).flattened() };
            let jump = both.mapped_flat([-E::pi(), E::pi()], f32::INFINITY);
            jump.with(self.blame())
        }
    }
}
