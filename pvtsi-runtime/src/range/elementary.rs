//! The range of each function of one argument: near a zero of that argument, in between, and at infinity.

use super::arithmetic::FOLDS_PER_UNIT;
use super::{Range, fact, larger, number, rough, smaller};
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

/// One copy of [`Number::apply`], which is large when the function is not a constant.
#[cfg_attr(not(feature = "std"), inline(never))]
fn applied<E: Endpoint>(x: E, function: Function) -> E {
    x.apply(function)
}

impl<E: Endpoint> Range<E> {
    pub(super) fn point(value: f64) -> Self {
        Self::between(number(value), number(value))
    }

    pub(super) fn sweep(&self) -> f32 {
        rough(self.width())
    }

    pub(super) fn image(self, function: Function) -> Self {
        use Function::*;
        let f = |x: E| applied(x, function);
        let vanishes = self.power > Real::zero();
        match function {
            Abs | Sign if self.straddles_zero() => self.kink(function),
            Abs => apart!(|| self.magnitude().with(self.kink_at_end())),
            Sign => apart!(|| {
                Self::between(f(self.low + self.high), f(self.low + self.high))
                    .with(self.kink_at_end() | self.facts & fact::UNREAL)
            }),
            Sqrt => apart!(|| {
                self.non_negative().fractional(self.non_negative().ends(E::sqrt), Real::of(0.5))
            }),
            Cbrt => apart!(|| self.fractional(self.ends(f), E::Real::one() / Real::of(3.0))),
            Exp => self.exponential(),
            Ln => self.logarithm(),
            Sin | Sinh | Tanh | Atan | Asinh | Erf | Expm1 | Log1p if vanishes => apart!(|| {
                // Where the ratio is not followed, the plain bounds are the tighter ones.
                let ratio = self.ratio_image(function);
                if ratio.hides() && !self.hides() {
                    self.flattened().image(function)
                } else {
                    self * ratio
                }
            }),
            Sin | Cos => apart!(|| self.flattened().wave(function)),
            Expm1 | Sinh | Cosh if self.grows() => apart!(|| match function {
                Expm1 => self.exponential() - Self::point(1.0),
                Sinh => (self.exponential() - (-self).exponential()) * Self::point(0.5),
                _ => (self.exponential() + (-self).exponential()) * Self::point(0.5),
            }),
            Expm1 | Sinh | Cosh => apart!(|| {
                let x =
                    if function == Cosh { self.flattened().magnitude() } else { self.flattened() };
                let result = x.mapped_flat(x.ends(f), self.flattened().sweep() / FOLDS_PER_UNIT);
                let is_clear = function == Cosh || x.smallest() >= number(1.0);
                Self { spread: if is_clear { 2.0 } else { x.spread() * 2.0 }, ..result }
            }),
            Tanh | Erf | Erfc => self.sigmoid(function),
            Log1p if self.grows() || self.flattened().low < number(LOG1P_NEAR_POLE) => {
                apart!(|| (self + Self::point(1.0)).logarithm())
            }
            Asinh if self.grows() && !self.straddles_zero() => apart!(|| {
                let size = self.magnitude();
                (size + (size.powi(2) + Self::point(1.0)).sqrt()).logarithm() * self.image(Sign)
            }),
            Atan if self.grows() && !self.straddles_zero() => apart!(|| {
                Self::between(E::pi(), E::pi()) * Self::point(0.5) * self.image(Sign)
                    - self.reciprocal().image(Atan)
            }),
            Log1p | Atan | Asinh => apart!(|| {
                let x = self.flattened();
                // The poles at ±i are as far away, in units of the sweep, as this says.
                let reach = rough(x.width() / (x.smallest() + number(1.0)));
                x.mapped_flat(
                    x.ends(f),
                    if x.straddles_zero() { reach / 2.0 } else { Number::sqrt(reach) },
                )
            }),
            Erfcx => self.scaled_erfc(),
            Gamma => self.gamma(),
        }
    }

    fn kink_at_end(&self) -> u16 {
        let is_even = super::halves(self.power).is_some_and(|halves| halves % 4 == 0);
        if is_even { 0 } else { fact::KINKED }
    }

    /// The size or the sign of an argument that may change sign.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn kink(self, function: Function) -> Self {
        let result = if function == Function::Abs {
            self.mapped([number(0.0), self.largest()], (self.power, self.logs), f32::INFINITY)
        } else {
            self.mapped_flat([number(-1.0), number(1.0)], f32::INFINITY)
        };
        result.with(self.blame())
    }

    #[cfg_attr(not(feature = "std"), inline(never))]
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

    #[cfg_attr(not(feature = "std"), inline(never))]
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

    #[cfg_attr(not(feature = "std"), inline(never))]
    fn wave(self, function: Function) -> Self {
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
            let [a, b] = self.ends(|x| applied(x, function));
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
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn sigmoid(self, function: Function) -> Self {
        let x = self.flattened();
        // The poles of tanh are nearer than anything that an exponential has.
        let sharpening = x.sweep() / if function == Function::Tanh { 2.0 } else { 1.0 };
        if x.sharpness * sharpening <= super::FOLLOWED || x.smallest() < number(1.0) {
            let result = x.mapped_flat(x.ends(|x| applied(x, function)), sharpening);
            return if function == Function::Erfc {
                Self { spread: 1.0, ..result }.unflushed()
            } else {
                result
            };
        }
        let size = self.magnitude();
        let rest = match function {
            Function::Tanh => {
                (size * Self::point(-2.0)).exponential() * Self::between(number(1.0), number(2.0))
            }
            _ => (-size.powi(2)).exponential() * size.scaled_erfc(),
        };
        match (function, self.low > number(0.0)) {
            (Function::Erfc, true) => rest,
            (Function::Erfc, false) => Self::point(2.0) - rest,
            (_, true) => Self::point(1.0) - rest,
            (_, false) => rest - Self::point(1.0),
        }
    }

    #[cfg_attr(not(feature = "std"), inline(never))]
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
    pub(super) fn ratio_image(self, function: Function) -> Self {
        let x = self.flattened();
        let is_monotone = match function {
            Function::Sin => x.largest() <= number(SINC_FALLS),
            Function::Log1p => x.low > number(-1.0),
            _ => x.largest() < number(f64::INFINITY),
        };
        if !is_monotone && x.smallest() > number(0.0) {
            return apart!(|| self.image(function) / self);
        }
        let at = |u: E| match function {
            Function::Erf if u.abs() < number(ERF_LINEAR) => {
                number(core::f64::consts::FRAC_2_SQRT_PI)
            }
            _ => u.ratio(function),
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
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn angle(self, x: Self) -> Self {
        let (zero, half_turn) = (number::<E>(0.0), Self::between(E::pi(), E::pi()));
        let right_of_axis = || (self / x).image(Function::Atan);
        let off_axis = || {
            half_turn * Self::point(0.5) * self.image(Function::Sign)
                - (x / self).image(Function::Atan)
        };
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
