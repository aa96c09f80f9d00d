//! The second attempt, for when plain floats overflow, underflow or cancel.

mod arithmetic;
mod elementary;
mod functions;
mod kernels;
mod pair;
mod size;
mod special;

use arithmetic::Long;
pub use arithmetic::Wide;
use pair::{Pair, ROUNDOFF};
use size::Size;

use super::special::whole_order;
use super::{Ball, Endpoint, Extended, Family, Function, Number, Real, Scalar};

impl<R: Real> Wide<R> {
    #[inline(always)]
    fn long(self) -> Long {
        self.cast()
    }

    /// The high part, the low part and the error, each with its binary exponent.
    #[cfg(all(test, feature = "mp"))]
    pub(super) fn parts(self) -> [(f64, i64); 3] {
        let Self { mantissa, exponent, error, .. } = self;
        [(mantissa.high, exponent), (mantissa.low, exponent), (error.mantissa, error.exponent)]
    }
}

impl<R: Real> Number for Wide<R> {
    type Real = R;
    type Scalar = Self;

    #[inline(always)]
    fn lift(self, scalar: Self) -> Self {
        scalar
    }
    #[inline(always)]
    fn apply(self, function: Function) -> Self {
        match function {
            Function::Exp => self.exp(),
            Function::Abs => self.abs(),
            _ => self.long().function(function).cast(),
        }
    }
    #[inline(always)]
    fn special(self, family: Family, order: Self, derivative: u32) -> Self {
        match whole_order(order.long().as_pair().high) {
            Some(order) => self.long().member(family, order, derivative).cast(),
            None => Self::exact(f64::NAN),
        }
    }
    #[inline]
    fn pow(self, exponent: Self) -> Self {
        self.long().power(exponent.long()).cast()
    }
    #[inline]
    fn atan2(self, x: Self) -> Self {
        self.long().angle(x.long()).cast()
    }
    #[inline]
    fn call<const K: usize>(args: [Self; K], f: impl Fn([R; K]) -> R) -> Self {
        let result = Ball::call(args.map(Self::narrowed), f);
        Self::within(result.value, result.error)
    }
    #[inline(never)]
    fn rebase(self, base: Self, change: Self) -> Self {
        if base.is_exact_zero() {
            return change;
        }
        let shifted = base + change;
        let is_better = shifted.error < self.error || self.long().high().is_nan();
        if is_better && !shifted.long().high().is_nan() { shifted } else { self }
    }
    #[inline]
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
        if self < bound { then } else { otherwise }
    }
    #[inline(never)]
    fn exp(self) -> Self {
        let usual = if cfg!(feature = "std") { self.long().usual_exp() } else { None };
        usual.unwrap_or_else(|| self.long().function(Function::Exp)).cast()
    }
    #[inline]
    fn abs(self) -> Self {
        self.long().with_sign_of(self.long()).cast()
    }
}

impl<R: Real> Scalar for Wide<R> {
    #[inline(always)]
    fn given(value: R) -> Self {
        Self::exact(value.to_f64())
    }
    #[inline(never)]
    fn within(value: R, error: R) -> Self {
        Long::of(value.to_f64()).with_error(Size::of(error.to_f64())).cast()
    }
    #[inline]
    fn snap(self, _: Self) -> Self {
        self
    }
    #[inline(always)]
    fn exact(literal: f64) -> Self {
        Long::of(literal).cast()
    }
    #[inline]
    fn rounded(literal: f64) -> Self {
        Long::of(literal).blurred(ROUNDOFF).cast()
    }
    #[inline]
    fn pi() -> Self {
        let [high, low, rest] = kernels::RIGHT_ANGLE.map(|part| 2.0 * part);
        Long::new(Pair { high, low }, 0, Size::of(1.001 * rest)).cast()
    }
}

impl<R: Real> Endpoint for Wide<R> {
    #[inline]
    fn least() -> Self {
        let mut least = Long::ONE;
        least.exponent = -(1 << 58);
        least.cast()
    }
    #[inline]
    fn slack() -> Self {
        Self::exact(16.0 * ROUNDOFF * ROUNDOFF)
    }
    #[inline]
    fn to_real(self) -> R {
        R::of(self.long().as_pair().high)
    }
}

impl<R: Real> Extended for Wide<R> {
    #[inline]
    fn pair(high: f64, low: f64) -> Self {
        if low == 0.0 {
            return Self::exact(high);
        }
        let lost = Size::of(high).times(ROUNDOFF * ROUNDOFF) + Size::of(f64::underflow());
        Long::new(Pair::ordered_sum(high, low), 0, lost).cast()
    }
    #[inline(never)]
    fn narrowed(self) -> Ball<R> {
        let number = self.long();
        let value = R::of(number.as_pair().high);
        if !value.is_finite() {
            let is_exact = !number.is_ordinary() && number.error.is_zero();
            return Ball::within(value, if is_exact { R::zero() } else { R::infinity() });
        }
        let lost = number - Long::of(value.to_f64());
        let error = lost.with_error(lost.error + lost.size()).radius();
        if !error.is_ordinary() {
            return Ball::within(value, R::of(error.high()));
        }
        // The bound is rounded up.
        let error = R::of(error.as_pair().high);
        Ball::within(value, error + (error * R::epsilon()).max(R::underflow()))
    }
    #[inline]
    fn value(self) -> Self {
        self.long().centre().cast()
    }
    #[inline]
    fn error(self) -> Self {
        self.long().radius().cast()
    }
    #[inline]
    fn is_exact_zero(self) -> bool {
        self.long().high() == 0.0 && self.error.is_zero()
    }
}
