//! Functions of a glance.

use super::super::arithmetic::{FOLDS_PER_UNIT, MILD_POWER};
use super::super::elementary::RADIANS_PER_UNIT;
use super::super::{Range, fact, halves, larger, smaller};
use super::{Glance, MOST_NODES};
use crate::number::routines::{self, Member, Unary};
use crate::number::{Ball, Family, Function, Held, Number, Real, Scalar};
use crate::stack::{IS_SMALL, apart, is_software};

/// Runs a step that needs the full range on the rule's own numbers, so that firmware links that code once.
macro_rules! as_held {
    (|$($glance:ident),*| $step:expr) => {
        if const { is_software::<R>() } {
            $(let $glance = $glance.cast(|bound| Held::of(bound.to_f64()));)*
            $step.cast(|bound: Held| R::of(bound.to_f64()))
        } else {
            $step
        }
    };
}

/// An exponential is bounded by a power of at most this many halves.
const STEEPEST: f32 = 4000.0;
/// Correctness: below this, expm1 is within a rounding of −1 in any precision that has a first pass.
const LEVEL: f64 = -38.0;
/// Correctness: a higher power of the distance is not followed, so that sums of them fit an integer.
const HIGHEST_POWER: f64 = 32_768.0;
/// An exponential has died away after this many factors of e for each bit of precision.
const FOLDS_PER_BIT: f32 = 0.75;

impl<R: Real> Glance<R> {
    /// Only the bound of a range at infinity, whose exponentials were merged.
    pub fn bounding(range: Range<R>) -> Self {
        let order = range.power.to_f32();
        // A steep exponential is taken for a Gaussian, which errs on the far side.
        let share = FOLDS_PER_BIT * R::BITS as f32 / order;
        let fading = if order > 0.0 && range.hides() {
            larger(share, Number::sqrt(2.0 * share))
        } else {
            0.0
        };
        Self {
            sharpness: f32::INFINITY,
            fading,
            ..Self::variable(R::zero(), R::zero(), 0).through(range)
        }
    }

    #[inline(always)]
    pub(super) fn wave(self, function: Function) -> Self {
        if self.halves < 0 {
            return Self { sharpness: f32::INFINITY, ..Self::variable(-R::one(), R::one(), 0) };
        }
        let x = self.flattened();
        let (radius, one) = ((x.high - x.low).times(0.5), R::one());
        let centre = if radius < one { (x.low + radius).apply(function) } else { R::zero() };
        let sweep = 2.0 * radius.to_f32();
        let bounds = [larger(centre - radius, -one), smaller(centre + radius, one)];
        Self {
            is_counted: false,
            ..x.mapped(
                bounds,
                sweep / RADIANS_PER_UNIT,
                0.5 * sweep + 4.2 * Number::sqrt(sweep) + 12.0,
            )
        }
    }

    /// sin u/u for |u| < π, by Redheffer's inequality.
    #[inline(always)]
    fn sine_ratio(self) -> Self {
        let (x, square) = (self.flattened(), (self.largest() / R::half_turn()).powi(2));
        let least = (R::one() - square) / (R::one() + square);
        Self {
            is_counted: false,
            ..x.mapped([least, R::one()], (x.high - x.low).to_f32() / RADIANS_PER_UNIT, 22.0)
        }
    }

    #[inline(always)]
    fn exponential_at_infinity(self) -> Self {
        let (least, unknown, growth) = (self.smallest(), f32::INFINITY, -self.halves);
        let order = smaller(least.to_f32() * growth as f32, STEEPEST) as i32;
        let size = (-least).exp() + R::tiny();
        let (low, high, halves) = if self.high < R::zero() {
            (R::zero(), size, order)
        } else if self.low > R::zero() {
            (R::one() / size, R::infinity(), -order)
        } else {
            (R::nan(), R::nan(), 0)
        };
        let folds = FOLDS_PER_BIT * R::BITS as f32 / least.to_f32();
        let fading = match growth {
            _ if !(low <= high) => 0.0,
            2 => folds,
            4 => Number::sqrt(folds),
            _ => Number::exp(Number::ln(folds) * 2.0 / growth as f32),
        };
        Self {
            low,
            high,
            halves,
            sharpness: unknown,
            nodes: 0.0,
            fading,
            is_counted: false,
            ..self
        }
    }

    /// The same with its bounds multiplied by two positive numbers.
    #[inline(always)]
    fn scaled(self, low: R, high: R) -> Self {
        Self { low: self.low * low, high: self.high * high, ..self }
    }

    /// The same with the sign of `other`, if it is positive.
    #[inline(always)]
    fn signed(self, other: Self) -> Self {
        if other.low < R::zero() { -self } else { self }
    }

    #[inline(never)]
    fn short_cosh(&self) -> Self {
        if self.halves < 0 {
            return self.magnitude().exp().scaled(R::of(0.5), R::one());
        }
        let (x, cosh) = (self.flattened(), |x: R| (x.exp() + R::one() / x.exp()).times(0.5));
        x.exponential_between([cosh(x.smallest()), cosh(x.largest())])
    }

    #[inline(never)]
    fn short_expm1(&self) -> Self {
        let x = self.fieldwise();
        if x.halves < 0 {
            x.exp() - x.lift(Ball::exact(1.0))
        } else if !IS_SMALL
            && x.halves == 0
            && x.low <= x.high
            && x.high < R::of(LEVEL)
            && !x.is_opaque()
        {
            Self { is_counted: true, ..Self::variable(-R::one(), R::epsilon() - R::one(), 0) }
        } else if x.halves > 0 {
            // It is the argument times a mean of the exponential.
            let (flat, mean) =
                (x.flattened(), |x: R| if x.is_zero() { R::one() } else { x.expm1() / x });
            x * flat.exponential_between([mean(flat.low), mean(flat.high)])
        } else {
            // Away from its zero, it has no ratio but that of the exponential.
            let is_counted = x.smallest() > R::of(0.25);
            Self { is_counted, ..x.exponential_between([x.low.expm1(), x.high.expm1()]) }
        }
    }

    /// tanh or sinh at infinity, each of which is an exponential times a factor between two bounds.
    #[inline(never)]
    fn hyperbolic_at_infinity(&self, function: Function) -> Self {
        let size = self.magnitude();
        if function == Function::Sinh {
            return size.exp().scaled(R::of(0.4), R::of(0.5)).signed(*self);
        }
        (size.lift(Ball::exact(1.0)) - (-(size + size)).exp().scaled(R::one(), R::of(2.0)))
            .signed(*self)
    }

    /// A function that has no short rule, from the `image` of the full range.
    #[inline(never)]
    fn by_range(&self, image: Unary<Range<R>>) -> Self {
        self.fieldwise().through(image(self.range()))
    }

    #[inline(never)]
    fn by_power(self, exponent: Self) -> Self {
        let exponent = exponent.low.times(0.5) + exponent.high.times(0.5);
        self.through(self.range().pow(Range::between(exponent, exponent)))
    }

    #[inline(never)]
    fn by_family(
        self,
        family: Family,
        member: Member<Range<R>>,
        order: Self,
        derivative: u32,
    ) -> Self {
        let order = order.low.times(0.5) + order.high.times(0.5);
        let result = self.through(member(self.range(), Range::between(order, order), derivative));
        let nodes = if family.is_polynomial() {
            larger(self.nodes, order.to_f32() + 8.0)
        } else {
            result.nodes
        };
        Self { nodes, ..result }
    }

    /// The result of a function that varies like an exponential of this, which has no power.
    #[inline(always)]
    pub(super) fn exponential_between(self, bounds: [R; 2]) -> Self {
        let sweep = (self.high - self.low).to_f32();
        let nodes = self.exponential_nodes(sweep);
        Self { is_counted: true, ..self.mapped(bounds, sweep / FOLDS_PER_UNIT, nodes) }
    }

    /// The nodes for a function of this that varies by so many factors of e.
    #[inline(always)]
    fn exponential_nodes(self, sweep: f32) -> f32 {
        15.0 + if self.nodes > 0.0 { 6.3 } else { 5.2 } * Number::sqrt(sweep)
    }

    fn range(self) -> Range<R> {
        Range {
            power: R::of(0.5 * f64::from(self.halves)),
            sharpness: self.sharpness,
            ..Range::variable(self.low, self.high)
        }
    }

    /// The result of a full range's step, with `self` as its argument.
    #[inline(never)]
    fn through(self, mut range: Range<R>) -> Self {
        range.hide_spike();
        let is_known = range.logs <= 0.0 && !range.has(fact::UNREAL) && self.low <= self.high;
        let (low, high) = if is_known { (range.low, range.high) } else { (R::nan(), R::nan()) };
        let is_series = !range.hides()
            && range.logs == 0.0
            && !range.has(fact::HALVES | fact::MIXED | fact::SATURATED);
        let sharpness =
            if is_series { larger(range.sharpness, self.sharpness) } else { f32::INFINITY };
        let nodes = larger(self.nodes, smaller(14.0 + 13.0 * Number::sqrt(sharpness), MOST_NODES));
        let glance = |halves| Self {
            low,
            high,
            halves,
            sharpness,
            nodes,
            fading: self.fading,
            is_counted: range.spread() <= 4.0,
            is_opaque: self.is_opaque,
        };
        match halves(range.power) {
            _ if range.power > R::of(HIGHEST_POWER) => {
                glance(2 * HIGHEST_POWER as i32 + 1).lowered(1)
            }
            _ if !(range.power >= R::of(-HIGHEST_POWER)) => {
                Self { sharpness: f32::INFINITY, ..Self::variable(R::nan(), R::nan(), 0) }
            }
            Some(halves) if range.logs == 0.0 => glance(halves),
            _ => glance((range.power + range.power).floor().to_f32() as i32 + 1).lowered(1),
        }
    }
}

impl<R: Real> Number for Glance<R> {
    type Real = R;
    type Scalar = Ball<R>;

    #[inline(always)]
    fn lift(self, Ball { value, error }: Ball<R>) -> Self {
        Self {
            low: value - error,
            high: value + error,
            halves: 0,
            sharpness: 1.0,
            nodes: 0.0,
            fading: 0.0,
            is_counted: true,
            is_opaque: [false; _],
        }
    }
    #[inline(always)]
    fn apply(self, function: Function) -> Self {
        let (x, least) = (&self.fieldwise(), self.smallest());
        match function {
            Function::Sign if least > R::zero() && self.is_smooth() => {
                self.lift(Ball::given(self.low.apply(Function::Sign)))
            }
            Function::Ln if !IS_SMALL && self.is_plainly_positive() => x.short_ln(),
            Function::Cosh => x.short_cosh(),
            Function::Expm1 => x.short_expm1(),
            Function::Tanh if self.halves < 0 && least > R::zero() => {
                x.hyperbolic_at_infinity(function)
            }
            Function::Sinh if self.halves < 0 && least > R::one() => {
                x.hyperbolic_at_infinity(function)
            }
            Function::Erf | Function::Erfc | Function::Tanh if !IS_SMALL && self.halves == 0 => {
                x.step(function)
            }
            _ => as_held!(|x| x.by_range(routines::unary(function))),
        }
        .fieldwise()
    }
    #[inline(always)]
    fn ratio(self, function: Function) -> Self {
        if function == Function::Sin && self.halves >= 0 && self.largest() < R::half_turn() {
            return apart!(|| self.sine_ratio());
        }
        let x = self;
        as_held!(|x| x.by_range(routines::ratio(function))).fieldwise()
    }
    #[inline(always)]
    fn special(self, family: Family, order: Self, derivative: u32) -> Self {
        let x = self;
        if !IS_SMALL
            && derivative == 0
            && let Some(result) = x.short_member(family, order.low)
        {
            return result;
        }
        as_held!(|x, order| x.by_family(family, routines::member(family), order, derivative))
    }
    #[inline(always)]
    fn pow(self, exponent: Self) -> Self {
        let x = self;
        if !IS_SMALL && x.is_plainly_positive() && exponent.largest() <= R::of(MILD_POWER.into()) {
            return x.short_power(exponent).fieldwise();
        }
        as_held!(|x, exponent| x.by_power(exponent))
    }
    #[inline(never)]
    fn atan2(self, x: Self) -> Self {
        if !IS_SMALL && let Some(angle) = self.short_angle(x) {
            return angle;
        }
        self.joined(x, self.low + x.low, self.high + x.high).through(self.range().atan2(x.range()))
    }
    #[inline(always)]
    fn call<const K: usize>(args: [Self; K], _: impl Fn([R; K]) -> R) -> Self {
        // A Rust function counts as one, so the bounds say nothing of its size.
        Self {
            low: R::one(),
            high: R::one(),
            halves: 0,
            is_counted: true,
            is_opaque: [true; _],
            ..args[0]
        }
    }
    #[inline(always)]
    fn smooth_as(self, model: Self) -> Self {
        // Only the terms of a local form have a model, and their bounds are never relied on.
        let (model, size) = (model.flattened(), model.largest() + R::one());
        Self { low: -size, high: size, is_counted: false, ..model }
    }
    #[inline(always)]
    fn rebase(self, base: Self, change: Self) -> Self {
        // At infinity the plain form may show a decay that the change hides.
        if base.is_zero() && change.halves >= self.halves {
            return change;
        }
        // Both forms enclose the value, and either may be the tighter.
        let shifted = base + change;
        if shifted.halves != self.halves {
            return self;
        }
        Self { low: larger(self.low, shifted.low), high: smaller(self.high, shifted.high), ..self }
    }
    #[inline(always)]
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
        if self.low + self.high < bound.low + bound.high && self.halves >= 0 {
            then
        } else {
            otherwise
        }
    }
    #[inline(always)]
    fn select(self, bound: Self, then: Self, otherwise: Self) -> Self {
        let test = self - bound;
        if test.high < R::zero() {
            then
        } else if test.low > R::zero() {
            otherwise
        } else {
            Self { sharpness: f32::INFINITY, ..Self::variable(R::nan(), R::nan(), 0) }
        }
    }
    #[inline(always)]
    fn powi(self, exponent: u32) -> Self {
        apart!(|| {
            let (base, n) =
                (if exponent.is_multiple_of(2) { self.magnitude() } else { self }, exponent as f32);
            let mut bounds = [base.low.powi(exponent), base.high.powi(exponent) + R::tiny()];
            let (mut sharpening, mut nodes) = (1.0, n);
            if n > MILD_POWER {
                // It varies as an exponential of n times the logarithm, which is below this.
                let spread = ((self.high - self.low) / self.smallest()).to_f32();
                let sweep = if self.halves == 0 && spread < 1.0 { n * spread } else { n };
                sharpening = sweep / FOLDS_PER_UNIT;
                // It magnifies the rounding of its base too.
                let [low, high] = bounds.map(|bound| bound.abs() * R::epsilon().times(n.into()));
                bounds = [bounds[0] - low, bounds[1] + high];
                nodes = if sweep < n { smaller(n, self.exponential_nodes(sweep)) } else { n };
            }
            Self {
                halves: self.halves.saturating_mul(exponent as i32).clamp(-1 << 16, 1 << 16),
                ..self.mapped(bounds, sharpening, nodes)
            }
        })
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        apart!(|| {
            // A negative bound gives NaN.
            let root =
                self.mapped_singular([self.low.sqrt(), self.high.sqrt()], self.high / self.low);
            let root = Self { halves: (self.halves + 1).div_euclid(2), ..root };
            if self.halves % 2 == 0 { root } else { root.lowered(1) }
        })
    }
    #[inline(always)]
    fn abs(self) -> Self {
        let has_kink = self.low < R::zero() && self.high > R::zero();
        Self {
            sharpness: if has_kink { f32::INFINITY } else { self.sharpness },
            ..self.magnitude()
        }
    }
    #[inline(always)]
    fn exp(self) -> Self {
        if self.halves < 0 {
            return apart!(|| self.exponential_at_infinity());
        }
        apart!(|| {
            let x = self.flattened();
            x.exponential_between([x.low.exp(), x.high.exp() + R::tiny()])
        })
    }
    #[inline(always)]
    fn sin(self) -> Self {
        if self.halves > 0 && self.largest() < R::of(3.0) {
            self * apart!(|| self.sine_ratio())
        } else {
            apart!(|| self.wave(Function::Sin))
        }
    }
    #[inline(always)]
    fn cos(self) -> Self {
        apart!(|| self.wave(Function::Cos))
    }
}
