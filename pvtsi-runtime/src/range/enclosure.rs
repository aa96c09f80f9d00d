//! The type [`Range`], and what every operation on it shares.

use super::fact;
use crate::number::{Endpoint, Family, Function, Number, Real, routines};
use crate::stack::software;

/// The greatest sharpness at which some node still sees a fair part of every feature.
pub const FOLLOWED: f32 = 32.0;
/// A higher power of the distance is a spike at the far side of its cell, and too narrow to follow.
const SPIKE: f32 = FOLLOWED * super::arithmetic::FOLDS_PER_UNIT;
/// Where logarithms are not followed exactly, each is bounded by a multiple of s to minus this power.
pub const LOG_POWER: f32 = 1.0 / 64.0;
/// The greatest sharpness that the few samples of a search can follow.
const SAMPLED: f32 = 6.0;
/// How much steeper than its mean slope a function is taken to be, to carry hidden amplitudes.
const STEEPNESS: f64 = 64.0;

/// What is known about a subexpression over a cell.
#[derive(Clone, Copy)]
pub struct Range<E: Endpoint> {
    /// The least coefficient.
    pub low: E,
    /// The greatest coefficient.
    pub high: E,
    /// The amplitude of whatever might pass between the nodes, as a coefficient of s^`hidden_power`.
    pub hidden: E,
    /// The exponent p.
    pub power: E::Real,
    /// The exponent k.
    pub logs: f32,
    /// The exponent of the hidden part.
    pub hidden_power: f32,
    /// Roughly, how many times narrower than the cell the finest feature is.
    pub sharpness: f32,
    /// The ratio of the largest to the smallest magnitude that `sharpness` has not yet counted.
    /// Infinite if that is just the ratio of the bounds.
    pub(super) spread: f32,
    /// The bits of [`fact`].
    pub facts: u16,
    /// The first step of the tape whose argument may vanish, and so causes what is hidden.
    pub culprit: Option<core::num::NonZeroU16>,
}

#[inline(always)]
pub(super) fn number<E: Endpoint>(value: f64) -> E {
    E::given(Real::of(value))
}

/// A magnitude that is only compared with thresholds.
#[inline(always)]
pub(super) fn rough<E: Endpoint>(value: E) -> f32 {
    value.to_real().to_f32()
}

#[inline(always)]
pub(super) fn larger<E: PartialOrd>(a: E, b: E) -> E {
    software!(E, || if b > a { b } else { a })
}

#[inline(always)]
pub(super) fn smaller<E: PartialOrd>(a: E, b: E) -> E {
    software!(E, || if b < a { b } else { a })
}

/// A product in which zero beats infinity, since an infinite bound is never reached.
#[cfg_attr(not(feature = "std"), inline(never))]
pub(super) fn product<E: Endpoint>(a: E, b: E) -> E {
    let zero = number(0.0);
    if a == zero || b == zero { zero } else { a * b }
}

/// The greatest value of sᵖ ℓᵏ on (0, 1], for p > 0, or p = 0 and k ≤ 0.
#[inline(never)]
pub fn crest(power: f32, logs: f32) -> f32 {
    if logs <= power { 1.0 } else { Number::exp(logs * Number::ln(logs / power) + power - logs) }
}

/// How many halves an exponent is, if it is a whole number of them up to its rounding.
#[inline]
pub fn halves<R: Real>(power: R) -> Option<i32> {
    let twice = power + power;
    let nearest = (twice.to_f32() + if twice < R::zero() { -0.5 } else { 0.5 }) as i32;
    let miss = (twice - R::of(nearest.into())).abs();
    (miss <= (twice.abs() + R::one()) * R::epsilon().times(4.0)).then_some(nearest)
}

/// The facts that follow from adding a term in sᵖ ℓᵏ to a power series in s.
#[cfg_attr(not(feature = "std"), inline(never))]
fn grain<R: Real>(power: R, logs: f32) -> u16 {
    match halves(power) {
        Some(halves) if logs == 0.0 && halves % 2 == 0 => 0,
        Some(_) if logs == 0.0 => fact::HALVES,
        _ => fact::MIXED,
    }
}

impl<E: Endpoint> Range<E> {
    /// The numbers between two.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub fn between(a: E, b: E) -> Self {
        let (low, high) = if b < a { (b, a) } else { (a, b) };
        Self {
            low,
            high,
            hidden: number(0.0),
            power: Real::zero(),
            logs: 0.0,
            hidden_power: 0.0,
            sharpness: 1.0,
            spread: f32::INFINITY,
            facts: 0,
            culprit: None,
        }
    }

    /// The variable, between two values.
    #[inline(always)]
    pub fn variable(a: E, b: E) -> Self {
        Self::between(a, b).with(fact::VARIES)
    }

    /// The variable, as `coefficient` · s^`power`.
    #[inline(always)]
    pub fn monomial(coefficient: E, power: f64) -> Self {
        Self { power: Real::of(power), ..Self::variable(coefficient, coefficient) }
    }

    /// A constant that is within `error` of `value`.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub fn constant(value: E, error: E) -> Self {
        let range = Self::between(value, value);
        let size = value.abs();
        if size >= E::least() && size < number(f64::INFINITY) {
            range
        } else {
            range.out_of_range(error)
        }
    }

    #[inline(never)]
    pub(super) fn out_of_range(self, error: E) -> Self {
        if self.is_zero() && error == number(0.0) {
            self
        } else if self.low.partial_cmp(&self.high).is_none() {
            self.with(fact::UNREAL | fact::SATURATED).settled()
        } else if self.is_zero() && error > E::least() {
            // Terms cancelled, and nothing underflowed.
            self
        } else {
            self.with(fact::SATURATED).settled().unflushed()
        }
    }

    /// Whether any of these facts holds.
    #[inline(always)]
    pub fn has(&self, facts: u16) -> bool {
        self.facts & facts != 0
    }

    #[inline(always)]
    pub(super) fn with(self, facts: u16) -> Self {
        Self { facts: self.facts | facts, ..self }
    }

    /// The largest magnitude of the coefficient.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub fn largest(&self) -> E {
        larger(self.high, -self.low)
    }

    /// The smallest magnitude of the coefficient.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub fn smallest(&self) -> E {
        larger(larger(self.low, -self.high), number(0.0))
    }

    /// Whether the subexpression is exactly zero.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub fn is_zero(&self) -> bool {
        self.largest() == number(0.0)
    }

    /// Whether anything might pass between the nodes.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub fn hides(&self) -> bool {
        self.hidden > number(0.0)
    }

    /// The ratio of the largest to the smallest magnitude, less what `sharpness` has counted.
    #[inline(never)]
    pub fn spread(&self) -> f32 {
        smaller(self.spread, rough(self.largest() / self.smallest()))
    }

    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn width(&self) -> E {
        if self.high > self.low { self.high - self.low } else { number(0.0) }
    }

    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn straddles_zero(&self) -> bool {
        self.low < number(0.0) && self.high > number(0.0)
    }

    /// Whether there is no factor sᵖ ℓᵏ.
    #[inline(always)]
    pub(super) fn is_flat(&self) -> bool {
        self.power.is_zero() && self.logs == 0.0
    }

    /// Whether the factor sᵖ ℓᵏ grows without bound.
    #[inline(always)]
    pub(super) fn grows(&self) -> bool {
        self.power < Real::zero() || (self.power.is_zero() && self.logs > 0.0)
    }

    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn magnitude(self) -> Self {
        Self { low: self.smallest(), high: self.largest(), ..self }
    }

    /// Replaces NaN by ignorance, and an overflow by what is known of it.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn settled(self) -> Self {
        let infinity = number::<E>(f64::INFINITY);
        if self.low > -infinity && self.high < infinity { self } else { self.saturated() }
    }

    #[inline(never)]
    pub(super) fn saturated(mut self) -> Self {
        let (infinity, most) = (number::<E>(f64::INFINITY), number::<E>(1.0) / E::least());
        if self.low.partial_cmp(&self.high).is_none() {
            (self.low, self.high, self.hidden) = (-infinity, infinity, infinity);
            self.hidden_power = self.power.to_f32();
            self.facts |= fact::ROUGH;
        }
        if self.low == infinity || self.high == -infinity {
            (self.low, self.high) = (smaller(self.low, most), larger(self.high, -most));
            self.facts |= fact::FLUSHED;
        }
        self.with(fact::SATURATED)
    }

    /// Keeps a range that underflowed from passing for an exact zero, which would cancel an infinity.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn unflushed(self) -> Self {
        if self.largest() >= E::least() {
            return self;
        }
        let low = if self.low < number(0.0) { -E::least() } else { number(0.0) };
        Self { low, high: E::least(), ..self }.with(fact::SATURATED | fact::FLUSHED)
    }

    /// The same values, with the factor sᵖ ℓᵏ taken into the bounds.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn flattened(mut self) -> Self {
        if !self.is_flat() {
            self.absorb_factor();
        }
        self
    }

    #[inline(never)]
    pub(super) fn absorb_factor(&mut self) {
        let (zero, infinity) = (number::<E>(0.0), number::<E>(f64::INFINITY));
        let (power, logs) = (self.power.to_f32(), self.logs);
        let [least, most] = if self.grows() {
            [number((1.0 / crest(-power, -logs)).into()), infinity]
        } else {
            [zero, number(crest(power, logs).into())]
        };
        self.hide_spike();
        self.facts |= self.grain_of_factor(self.power, logs);
        self.low = product(self.low, if self.low < zero { most } else { least });
        self.high = product(self.high, if self.high > zero { most } else { least });
        (self.power, self.logs, self.spread) = (Real::zero(), 0.0, f32::INFINITY);
    }

    /// Counts all of it as hidden, if its power is a spike.
    #[inline(always)]
    pub fn hide_spike(&mut self) {
        let power = self.power.to_f32();
        if power > SPIKE && self.hidden < self.largest() {
            // In a sum the power is counted from the leading term's, for which half of it leaves room.
            self.hide(self.largest(), 0.5 * power);
        }
    }

    /// As [`grain`], except that a term which is hidden whole is accounted for already.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn grain_of_factor(&self, power: E::Real, logs: f32) -> u16 {
        if self.hidden >= self.largest() { 0 } else { grain(power, logs) }
    }

    /// Adds `amplitude` · s^`power` to what is hidden.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn hide(&mut self, amplitude: E, power: f32) {
        if amplitude > number(0.0) {
            self.hidden_power =
                if self.hides() { smaller(self.hidden_power, power) } else { power };
            self.hidden = self.hidden + amplitude;
        }
    }

    /// The range [`a`, `b`] of a function of this argument, as a coefficient of s^`power` ℓ^`logs`.
    /// Its features are `sharpening` times narrower than the argument's.
    #[inline(never)]
    pub(super) fn mapped(
        self,
        [a, b]: [E; 2],
        (power, logs): (E::Real, f32),
        sharpening: f32,
    ) -> Self {
        let facts = self.facts & !fact::CRITICAL;
        let sharpness = self.sharpness * larger(sharpening, 1.0);
        let mut result =
            Self { power, logs, facts, sharpness, culprit: self.culprit, ..Self::between(a, b) }
                .settled();
        let own_power = power.to_f32() - if logs > 0.0 { LOG_POWER * logs } else { 0.0 };
        let swing = |result: &Self| {
            let swing = if result.is_flat() { result.high - result.low } else { result.largest() };
            if swing >= number(0.0) { swing } else { number(f64::INFINITY) }
        };
        if sharpness > FOLLOWED || sharpness.is_nan() {
            result.hide(swing(&result), own_power);
            result.sharpness = 1.0;
            result.facts |= fact::ROUGH;
        } else if self.hides() {
            let scale = if self.is_flat() { self.width() } else { self.largest() };
            let share = smaller(number(1.0), self.hidden * number(STEEPNESS) / scale);
            let excess = larger(self.hidden_power - self.power.to_f32(), 0.0);
            result.hide(product(share, swing(&result)), own_power + excess);
        }
        result
    }

    /// [`mapped`](Self::mapped) for an argument and a result with no factor sᵖ ℓᵏ.
    #[inline]
    pub(super) fn mapped_flat(self, bounds: [E; 2], sharpening: f32) -> Self {
        self.mapped(bounds, (Real::zero(), 0.0), sharpening)
    }

    /// The result of a step that is singular where this argument vanishes. The step's features are
    /// as narrow as the bottom of a parabola with the argument's spread.
    #[inline(never)]
    pub(super) fn mapped_singular(self, bounds: [E; 2], factor: (E::Real, f32)) -> Self {
        let sharpening = Number::sqrt(self.spread());
        self.mapped(bounds, factor, sharpening).with(if sharpening > FOLLOWED {
            self.blame()
        } else {
            0
        })
    }

    /// The facts of a step that is singular at the zeros of this argument, which it cannot follow.
    #[inline(never)]
    pub(super) fn blame(&self) -> u16 {
        let is_plain = !self.hides() && self.sharpness <= SAMPLED && self.smallest() == number(0.0);
        let unseen = if is_plain { 0 } else { fact::UNSEEN };
        match (self.hides() && self.culprit.is_some(), self.straddles_zero()) {
            (true, _) => 0,
            (false, true) => fact::CRITICAL | fact::CROSSING | unseen,
            (false, false) => fact::CRITICAL | unseen,
        }
    }

    #[inline(never)]
    pub(super) fn unbounded(self) -> Self {
        let infinity = number::<E>(f64::INFINITY);
        let result = self.mapped_flat([-infinity, infinity], f32::INFINITY);
        Self { facts: self.facts & !fact::CRITICAL | fact::ROUGH, ..result }
    }

    #[inline(always)]
    pub(super) fn ends(&self, f: impl Fn(E) -> E) -> [E; 2] {
        [f(self.low), f(self.high)]
    }

    /// The placeholder for a value that a Rust function contributes to. It counts as one.
    #[inline(never)]
    pub(super) fn placeholder(self) -> Self {
        // A function of a fractional power is no series in the distance, whatever the function is.
        let kept = self.facts & (fact::UNREAL | fact::HALVES | fact::MIXED);
        let facts = kept | self.grain_of_factor(self.power, self.logs) | fact::OPAQUE;
        let mut result = Self::between(number(1.0), number(1.0)).with(facts);
        if self.hides() {
            let share = self.hidden / larger(self.largest(), number(1.0));
            result.hide(smaller(number(f64::INFINITY), share), larger(self.hidden_power, 0.0));
            result.facts |= self.facts & fact::ROUGH;
        }
        Self { sharpness: self.sharpness, culprit: self.culprit, ..result }
    }

    /// Replaces the enclosure by one that samples showed.
    pub fn measured(self, [low, high]: [E; 2], power: E::Real) -> Self {
        let facts = self.facts | if halves(power - self.power).is_some() { 0 } else { fact::MIXED };
        Self { low, high, power, logs: 0.0, spread: f32::INFINITY, facts, ..self }
    }

    /// The range of the sum of the two magnitudes.
    #[inline(never)]
    pub fn beside(self, other: Self) -> Self {
        self.magnitude() + other.magnitude()
    }

    /// The same at the working precision.
    #[inline(always)]
    pub fn narrowed(self) -> Range<E::Real> {
        let Self {
            low,
            high,
            hidden,
            power,
            logs,
            hidden_power,
            sharpness,
            spread,
            facts,
            culprit,
        } = self;
        // An upper bound must not round to zero.
        let above = |bound: E| {
            if bound > number(0.0) {
                bound.to_real().max(Real::underflow())
            } else {
                bound.to_real()
            }
        };
        let least = E::given(Real::underflow());
        let is_wide = const { size_of::<E>() > size_of::<E::Real>() };
        let is_vanishing = is_wide && self.largest() < least * least;
        let facts = facts | if is_vanishing { fact::VANISHING } else { 0 };
        // Nor may a bound on the other side, which would hide that a pole is one.
        let away = |bound: E| if bound < number(0.0) { -above(-bound) } else { above(bound) };
        let (low, high, hidden) = (away(low), away(high), above(hidden));
        Range { low, high, hidden, power, logs, hidden_power, sharpness, spread, facts, culprit }
    }

    #[inline(never)]
    pub(super) fn middle(self) -> E {
        let Self { low, high, .. } = self.flattened();
        // A zero that only might have underflowed must choose as a zero does.
        let is_zero = self.has(fact::FLUSHED) && self.largest() <= E::least();
        if is_zero { number(0.0) } else { (low + high) * number(0.5) }
    }
}

impl<E: Endpoint> Number for Range<E> {
    type Real = E::Real;
    type Scalar = E;

    #[inline(always)]
    fn lift(self, scalar: E) -> Self {
        Self::constant(scalar, number(0.0))
    }
    #[inline(always)]
    fn apply(self, function: Function) -> Self {
        if self.has(fact::OPAQUE) { self.placeholder() } else { self.image(function) }
    }
    #[inline(always)]
    fn ratio(self, function: Function) -> Self {
        if self.has(fact::OPAQUE) {
            return self.placeholder();
        }
        self.ratio_image(function, routines::unary(function), routines::ratio(function))
    }
    #[inline(always)]
    fn special(self, family: Family, order: Self, derivative: u32) -> Self {
        if self.has(fact::OPAQUE) {
            self.placeholder()
        } else {
            self.special_image(family, order.low, derivative)
        }
    }
    #[inline(always)]
    fn powi(self, exponent: u32) -> Self {
        self.whole_power(exponent)
    }
    #[inline(never)]
    fn pow(self, exponent: Self) -> Self {
        if self.has(fact::OPAQUE) { self.placeholder() } else { self.real_power(exponent.low) }
    }
    #[inline(never)]
    fn atan2(self, x: Self) -> Self {
        if (self + x).has(fact::OPAQUE) { (self + x).placeholder() } else { self.angle(x) }
    }
    fn call<const K: usize>(args: [Self; K], _: impl Fn([E::Real; K]) -> E::Real) -> Self {
        // Not called: an overestimated range could lie outside the function's domain.
        args[1..].iter().fold(args[0], |sum, &arg| sum + arg).placeholder()
    }
    #[inline(never)]
    fn rebase(self, base: Self, change: Self) -> Self {
        if base.is_zero() && !change.has(fact::SATURATED) {
            // At infinity the plain form may show a decay that the change hides.
            return if self.power > change.power { self } else { change };
        }
        let shifted = base + change;
        let merit =
            |range: &Self| (range.has(fact::UNREAL), range.hidden, range.spread(), range.width());
        if merit(&shifted) < merit(&self) { shifted } else { self }
    }
    #[inline(never)]
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
        if self.middle() < bound.middle() { then } else { otherwise }
    }
    #[inline(never)]
    fn select(self, bound: Self, then: Self, otherwise: Self) -> Self {
        let test = self - bound;
        let (zero, is_known) = (number::<E>(0.0), !test.has(fact::OPAQUE));
        let inherited = test.facts & fact::UNREAL | if test.is_flat() { 0 } else { fact::KINKED };
        if is_known && test.high <= zero && !test.is_zero() {
            return then.with(inherited);
        } else if is_known && test.low >= zero {
            return otherwise.with(inherited);
        }
        let mut either = then.hull(otherwise);
        either.facts = either.facts & !fact::UNREAL | inherited | fact::ROUGH;
        if is_known {
            either.hide(either.largest() + either.largest(), either.power.to_f32());
            either.culprit = test.culprit;
            either.with(test.blame())
        } else {
            either.with(fact::OPAQUE)
        }
    }
}
