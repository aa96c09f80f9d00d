//! `f64` for a processor that has no hardware for it, with the same values in far less code.
//!
//! A compiler keeps an `f64` in floating-point registers, and moves it out and back for each call of
//! the software that does its arithmetic. It also unrolls loops of such calls. Held as an integer, with
//! each operation a function, the general rule takes a third less flash and less stack.

use core::cmp::Ordering;
use core::ops::{Add, Div, Mul, Neg, Sub};

use super::basis::bases;
use super::plain::{plain_methods, single_lane};
use super::{Basis, Family, Function, Number, Real};

const SIGN: u64 = 1 << 63;

/// The bits of an `f64`.
#[derive(Clone, Copy, Debug)]
#[repr(transparent)]
pub struct Packed(u64);

impl Packed {
    #[inline(always)]
    const fn new(value: f64) -> Self {
        Self(value.to_bits())
    }

    #[inline(always)]
    const fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// Methods that are those of `f64`, each in a function of its own.
macro_rules! forward {
    ($($method:ident($($other:ident)?)),*) => {$(
        #[inline(never)]
        fn $method(self $(, $other: Self)?) -> Self {
            Self::new(self.get().$method($($other.get())?))
        }
    )*};
    ($($trait:ident::$method:ident($($other:ident)?)),*) => {$(
        #[inline(never)]
        fn $method(self $(, $other: Self)?) -> Self {
            Self::new($trait::$method(self.get() $(, $other.get())?))
        }
    )*};
}

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl $trait for Packed {
            type Output = Self;
            forward!($method(other));
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Packed {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0 ^ SIGN)
    }
}

macro_rules! comparisons {
    ($($method:ident $operator:tt),*) => {$(
        #[inline(always)]
        fn $method(&self, other: &Self) -> bool {
            #[inline(never)]
            fn by_value(a: Packed, b: Packed) -> bool {
                a.get() $operator b.get()
            }
            by_value(*self, *other)
        }
    )*};
}

impl PartialEq for Packed {
    comparisons!(eq ==);
}

impl PartialOrd for Packed {
    comparisons!(lt <, le <=, gt >, ge >=);

    #[inline(never)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.get().partial_cmp(&other.get())
    }
}

single_lane!([] Packed);

impl Number for Packed {
    plain_methods!();
    forward!(Number::sqrt(), Number::exp(), Number::ln(), Number::pow(other), Number::atan2(other));

    #[inline(always)]
    fn apply(self, function: Function) -> Self {
        Self::new(self.get().apply(function))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0 & !SIGN)
    }
}

/// Constants that are those of `f64`.
macro_rules! constants {
    ($($name:ident)*) => {$(
        #[inline(always)]
        fn $name() -> Self {
            Self::new(<f64 as Real>::$name())
        }
    )*};
}

impl Real for Packed {
    type Float = f64;
    type Wide = super::Wide<Self>;
    const BITS: u32 = f64::MANTISSA_DIGITS;

    constants!(epsilon roundoff tiny underflow half_turn euler_gamma);
    forward!(Real::floor(), Real::max(other), Real::min(other));

    #[inline(always)]
    fn of(value: f64) -> Self {
        Self::new(value)
    }
    #[inline(always)]
    fn to_f64(self) -> f64 {
        self.get()
    }
    #[inline(always)]
    fn import(value: &f64) -> Self {
        Self::new(*value)
    }
    #[inline(always)]
    fn export(self) -> f64 {
        self.get()
    }
    // In line, so that a constant times a constant folds.
    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        Self::new(self.get() * factor)
    }
    #[inline(always)]
    fn is_zero(self) -> bool {
        self.0 << 1 == 0
    }
    #[inline(never)]
    fn raised(self, exponent: i32) -> Self {
        let base = if exponent < 0 { Self::one() / self } else { self };
        if exponent == 0 { Self::one() } else { base.powi(exponent.unsigned_abs()) }
    }
    fn even_zeta(k: usize) -> Self {
        Self::new(f64::even_zeta(k))
    }
    fn bessel_j(self, order: i32) -> Self {
        Self::new(self.get().bessel_j(order))
    }
    fn bessel_y(self, order: i32) -> Self {
        Self::new(self.get().bessel_y(order))
    }
    #[inline(always)]
    fn static_bases() -> &'static [Basis<'static, Self>] {
        static BASES: &[Basis<Packed>] = bases!(Packed, |entry| Packed::new(entry), 24 32);
        BASES
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_operation_is_that_of_f64() {
        let values = [0.0, -0.0, 0.3, -7.5, 5e-324, f64::MAX, f64::INFINITY, f64::NAN];
        let is_same = |a: Packed, b: f64| a.0 == b.to_bits() || (a.is_nan() && b.is_nan());
        for (x, y) in values.into_iter().flat_map(|x| values.map(|y| (x, y))) {
            let (a, b) = (Packed::new(x), Packed::new(y));
            let pairs = [
                (a + b, x + y),
                (a - b, x - y),
                (a * b, x * y),
                (a / b, x / y),
                (-a, -x),
                (a.abs(), x.abs()),
            ];
            assert!(pairs.into_iter().all(|(a, b)| is_same(a, b)), "{x}, {y}");
            assert!(
                is_same(Real::max(a, b), Real::max(x, y)) && is_same(a.raised(-3), x.raised(-3))
            );
            assert_eq!(
                [a < b, a <= b, a > b, a >= b, a == b, a.is_zero()],
                [x < y, x <= y, x > y, x >= y, x == y, x == 0.0]
            );
        }
    }
}
