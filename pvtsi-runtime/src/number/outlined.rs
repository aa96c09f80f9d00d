//! Arithmetic that is never inlined, for very long integrands.
//!
//! The optimiser's time grows faster than a function's size. As calls, thousands of operations
//! compile in seconds instead of minutes.

use core::ops::{Add, Div, Mul, Neg, Sub};

use super::{Family, Function, Number, Scalar};

/// A number whose every operation is a call.
#[derive(Clone, Copy)]
pub struct Outlined<N>(pub N);

macro_rules! forward {
    ($(fn $method:ident(self $(, $number:ident)* $(; $($name:ident: $kind:ty),*)?);)*) => {$(
        #[inline(never)]
        fn $method(self $(, $number: Self)* $($(, $name: $kind)*)?) -> Self {
            Self(self.0.$method($($number.0,)* $($($name),*)?))
        }
    )*};
    ($($trait:ident::$method:ident($($other:ident)?)),*) => {$(
        impl<N: Number> $trait for Outlined<N> {
            type Output = Self;
            forward!(fn $method(self $(, $other)?););
        }
    )*};
}

forward!(Add::add(other), Sub::sub(other), Mul::mul(other), Div::div(other), Neg::neg());

impl<N: Number> Number for Outlined<N> {
    type Real = N::Real;
    type Scalar = Outlined<N::Scalar>;

    forward! {
        fn apply(self; function: Function);
        fn powi(self; exponent: u32);
        fn pow(self, exponent);
        fn atan2(self, x);
        fn rebase(self, base, change);
        fn if_less(self, bound, then, otherwise);
    }

    #[inline(never)]
    fn lift(self, scalar: Self::Scalar) -> Self {
        Self(self.0.lift(scalar.0))
    }
    #[inline(never)]
    fn special(self, family: Family, order: Self, derivative: u32) -> Self {
        Self(self.0.special(family, order.0, derivative))
    }
    #[inline(never)]
    fn call<const K: usize>(args: [Self; K], f: impl Fn([N::Real; K]) -> N::Real) -> Self {
        Self(N::call(args.map(|arg| arg.0), f))
    }
}

impl<S: Scalar> Scalar for Outlined<S> {
    forward!(fn snap(self, scale););

    #[inline(never)]
    fn given(value: S::Real) -> Self {
        Self(S::given(value))
    }
    #[inline(never)]
    fn within(value: S::Real, error: S::Real) -> Self {
        Self(S::within(value, error))
    }
}
