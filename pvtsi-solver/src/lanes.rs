//! Work on many numbers at once, in loops that the compiler puts on vector lanes.

use std::array::from_fn;
use std::ops::{Add, Div, Mul, Neg, Sub};

use pvtsi_runtime::__private::{Family, Function, Number, Real, Task, Vector};

/// How many offsets an expression is evaluated at in one pass.
pub const WIDTH: usize = 32;

/// Runs `work`, which must be inlined, with the widest vector instructions of this processor.
#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    struct Work<F>(F);
    impl<T, F: FnOnce() -> T> Task<f64> for Work<F> {
        type Output = T;
        #[inline(always)]
        fn run<V: Vector<Real = f64>>(self, _: V) -> T {
            self.0()
        }
    }
    f64::dispatch(Work(work))
}

/// Plain values, with no bound on their rounding.
#[derive(Clone, Copy)]
pub struct Lanes(pub [f64; WIDTH]);

impl Lanes {
    #[inline(always)]
    fn each(lane: impl FnMut(usize) -> f64) -> Self {
        Self(from_fn(lane))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl $trait for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::each(|k| self.0[k].$method(other.0[k]))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Lanes {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self::each(|k| -self.0[k])
    }
}

impl Number for Lanes {
    type Real = f64;
    type Scalar = f64;

    #[inline(always)]
    fn lift(self, scalar: f64) -> Self {
        Self([scalar; WIDTH])
    }
    #[inline]
    fn apply(self, function: Function) -> Self {
        Self::each(|k| self.0[k].apply(function))
    }
    #[inline]
    fn special(self, family: Family, order: Self, derivative: u32) -> Self {
        Self::each(|k| self.0[k].special(family, order.0[k], derivative))
    }
    #[inline]
    fn pow(self, exponent: Self) -> Self {
        Self::each(|k| self.0[k].powf(exponent.0[k]))
    }
    #[inline]
    fn atan2(self, x: Self) -> Self {
        Self::each(|k| self.0[k].atan2(x.0[k]))
    }
    #[inline]
    fn call<const K: usize>(args: [Self; K], f: impl Fn([f64; K]) -> f64) -> Self {
        Self::each(|k| f(args.map(|arg| arg.0[k])))
    }
    #[inline]
    fn rebase(self, base: Self, change: Self) -> Self {
        Self::each(|k| self.0[k].rebase(base.0[k], change.0[k]))
    }
    #[inline]
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
        Self::each(|k| self.0[k].if_less(bound.0[k], then.0[k], otherwise.0[k]))
    }
}
