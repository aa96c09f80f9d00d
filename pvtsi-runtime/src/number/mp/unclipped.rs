//! The second attempt at any number of bits: the same digits, over all of MPFR's range.

use core::cmp::Ordering;
use core::ops::{Add, Div, Mul, Neg, Sub};

use super::Mp;
use crate::number::{Ball, Extended, Family, Function, Number, Real, Scalar};

/// A [`Ball`] that neither overflows nor underflows before MPFR does. It stands in for `Mp` with the
/// same parameters, and comparisons ignore its error.
#[derive(Clone, Copy)]
pub struct Unclipped<const BITS: u32, const LIMBS: usize, const WIDE: bool>(
    Ball<Mp<BITS, LIMBS, true>>,
);

impl<const BITS: u32, const LIMBS: usize, const WIDE: bool> Unclipped<BITS, LIMBS, WIDE> {
    /// `ball`, unless an operand is infinite or an exact zero gives zero. There the `plain` result is
    /// the limit, and is exact if those operands are.
    fn settled(
        operands: [Self; 2],
        ball: Ball<Mp<BITS, LIMBS, true>>,
        plain: impl FnOnce() -> Mp<BITS, LIMBS, true>,
    ) -> Self {
        let is_limit = |x: &Self| !x.0.value.is_finite();
        let is_known = |x: &Self| x.0.error.is_zero() || !is_limit(x) && x.0.error.is_finite();
        let is_zero = ball.value.is_zero() && operands.iter().any(|x| x.is_exact_zero());
        if !operands.iter().any(is_limit) && !is_zero {
            return Self(ball);
        }
        let value = plain();
        Self(match operands.iter().all(is_known) {
            true if value.is_zero() || !value.is_finite() => Ball::given(value),
            true => Ball::nearest(value),
            false if ball.value == value => ball,
            false => Ball::within(value, Mp::infinity()),
        })
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $keeps_errors:literal),*) => {$(
        impl<const BITS: u32, const LIMBS: usize, const WIDE: bool> $trait for Unclipped<BITS, LIMBS, WIDE> {
            type Output = Self;
            #[inline(never)]
            fn $method(self, other: Self) -> Self {
                let ball = self.0.$method(other.0);
                if $keeps_errors && ball.value.is_finite() {
                    return Self(ball);
                }
                Self::settled([self, other], ball, || self.0.value.$method(other.0.value))
            }
        }
    )*};
}
operators!(Add add true, Sub sub true, Mul mul false, Div div false);

impl<const BITS: u32, const LIMBS: usize, const WIDE: bool> Neg for Unclipped<BITS, LIMBS, WIDE> {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<const BITS: u32, const LIMBS: usize, const WIDE: bool> PartialEq
    for Unclipped<BITS, LIMBS, WIDE>
{
    fn eq(&self, other: &Self) -> bool {
        self.0.value == other.0.value
    }
}

impl<const BITS: u32, const LIMBS: usize, const WIDE: bool> PartialOrd
    for Unclipped<BITS, LIMBS, WIDE>
{
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.0.value.partial_cmp(&other.0.value)
    }
}

impl<const BITS: u32, const LIMBS: usize, const WIDE: bool> Number
    for Unclipped<BITS, LIMBS, WIDE>
{
    type Real = Mp<BITS, LIMBS, WIDE>;
    type Scalar = Self;

    fn lift(self, scalar: Self) -> Self {
        scalar
    }
    #[inline(never)]
    fn apply(self, function: Function) -> Self {
        let ball = self.0.apply(function);
        let is_wave = matches!(function, Function::Sin | Function::Cos);
        if is_wave && ball.value.is_nan() && self.0.value.is_finite() {
            return Self(Ball::within(Mp::zero(), Mp::one()));
        }
        Self::settled([self; 2], ball, || self.0.value.apply(function))
    }
    fn special(self, family: Family, order: Self, derivative: u32) -> Self {
        let ball = self.0.special(family, order.0, derivative);
        Self::settled([self; 2], ball, || ball.value)
    }
    fn pow(self, exponent: Self) -> Self {
        Self::settled([self, exponent], self.0.pow(exponent.0), || {
            self.0.value.pow(exponent.0.value)
        })
    }
    fn atan2(self, x: Self) -> Self {
        Self::settled([self, x], self.0.atan2(x.0), || self.0.value.atan2(x.0.value))
    }
    fn call<const K: usize>(args: [Self; K], f: impl Fn([Self::Real; K]) -> Self::Real) -> Self {
        Self(Ball::call(args.map(|arg| arg.0), |args| f(args.map(Mp::cast)).cast()))
    }
    fn rebase(self, base: Self, change: Self) -> Self {
        if base.is_exact_zero() { change } else { Self(self.0.rebase(base.0, change.0)) }
    }
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
        if self < bound { then } else { otherwise }
    }
    fn abs(self) -> Self {
        Self(self.0.abs())
    }
}

impl<const BITS: u32, const LIMBS: usize, const WIDE: bool> Scalar
    for Unclipped<BITS, LIMBS, WIDE>
{
    fn given(value: Self::Real) -> Self {
        Self(Ball::given(value.cast()))
    }
    fn within(value: Self::Real, error: Self::Real) -> Self {
        Self(Ball::within(value.cast(), error.cast()))
    }
    fn snap(self, _: Self) -> Self {
        self
    }
}

impl<const BITS: u32, const LIMBS: usize, const WIDE: bool> crate::number::Endpoint
    for Unclipped<BITS, LIMBS, WIDE>
{
    fn least() -> Self {
        Self(Ball::given(Mp::power_of_two(-(1 << 29))))
    }
    fn slack() -> Self {
        Self(Ball::given(Mp::epsilon().times(2.0)))
    }
    fn to_real(self) -> Self::Real {
        self.0.value.cast()
    }
}

impl<const BITS: u32, const LIMBS: usize, const WIDE: bool> Extended
    for Unclipped<BITS, LIMBS, WIDE>
{
    fn pair(high: f64, low: f64) -> Self {
        let head = Mp::of(high);
        let value = head + Mp::of(low);
        if low == 0.0 && head.to_f64() == high {
            return Self(Ball::given(value));
        }
        let unknown = if low == 0.0 { 0.0 } else { f64::roundoff() * f64::roundoff() };
        Self(Ball::within(value, value.abs() * (Mp::epsilon() + Mp::of(unknown))))
    }
    fn narrowed(self) -> Ball<Self::Real> {
        Ball::within(self.0.value.cast(), self.0.error.cast())
    }
    fn is_exact_zero(self) -> bool {
        self.0.value.is_zero() && self.0.error.is_zero()
    }
}
