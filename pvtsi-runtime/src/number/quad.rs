//! Four floats side by side, for a host whose build has no vector lanes.
//!
//! The optimiser gives their arithmetic whatever vector instructions the target always has. Their errors
//! follow the rules for lanes, which have no branches. Functions are applied to one float at a time.

use core::array::from_fn;
use core::ops::{Add, Div, Mul, Neg, Sub};

use super::{Family, Function, HAS_LANES, Number, Real, Task, Vector, special};
use crate::stack::{IS_SMALL, outlined};

const COUNT: usize = 4;

/// Four floats.
#[derive(Clone, Copy)]
pub struct Quad<R>([R; COUNT]);

impl<R: Real> Quad<R> {
    /// Whether panels of this precision are sampled and summed on these.
    pub const IS_USED: bool = !HAS_LANES && !IS_SMALL && size_of::<R>() <= size_of::<f64>();

    #[inline(always)]
    fn zeros() -> Self {
        Self([R::zero(); COUNT])
    }

    /// Runs `task` on these if they are used, and otherwise on lanes if there are any.
    #[inline(always)]
    pub fn or_lanes<T: Task<R>>(task: T) -> Option<T::Output> {
        if const { Self::IS_USED } {
            Some(outlined(|| task.run(Self::zeros())))
        } else {
            R::on_lanes(task)
        }
    }

    /// Runs `task` on these if they are used, and otherwise on the widest vectors there are.
    #[inline(always)]
    pub fn dispatch<T: Task<R>>(task: T) -> T::Output {
        if const { Self::IS_USED } { task.run(Self::zeros()) } else { R::dispatch(task) }
    }
}

/// The four values of an expression in the index of a lane.
macro_rules! each {
    (|$i:ident| $value:expr) => {
        each!($i, $value, 0 1 2 3)
    };
    ($i:ident, $value:expr, $($index:literal)*) => {
        Quad([$({ let $i: usize = $index; $value }),*])
    };
}

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl<R: Real> $trait for Quad<R> {
            type Output = Self;
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn $method(self, other: Self) -> Self {
                each!(|i| self.0[i].$method(other.0[i]))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl<R: Real> Neg for Quad<R> {
    type Output = Self;
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn neg(self) -> Self {
        each!(|i| -self.0[i])
    }
}

impl<R: Real> Number for Quad<R> {
    type Real = R;
    type Scalar = R;

    #[inline(always)]
    fn lift(self, scalar: R) -> Self {
        Self([scalar; COUNT])
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(self, function: Function) -> Self {
        each!(|i| self.0[i].apply(function))
    }
    #[inline(always)]
    fn special(self, family: Family, order: Self, derivative: u32) -> Self {
        special::evaluate(self, family, order, derivative)
    }
    #[inline]
    fn pow(self, exponent: Self) -> Self {
        each!(|i| self.0[i].pow(exponent.0[i]))
    }
    #[inline]
    fn atan2(self, x: Self) -> Self {
        each!(|i| self.0[i].atan2(x.0[i]))
    }
    #[inline(always)]
    fn call<const K: usize>(args: [Self; K], f: impl Fn([R; K]) -> R) -> Self {
        Self(from_fn(|i| f(args.map(|arg| arg.0[i]))))
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn rebase(self, base: Self, change: Self) -> Self {
        each!(|i| self.0[i].rebase(base.0[i], change.0[i]))
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
        each!(|i| self.0[i].if_less(bound.0[i], then.0[i], otherwise.0[i]))
    }
}

impl<R: Real> Vector for Quad<R> {
    const LANES: usize = COUNT;

    #[inline(always)]
    fn generate(self, lane: impl FnMut(usize) -> R) -> Self {
        Self(from_fn(lane))
    }
    #[inline(always)]
    fn lane(self, index: usize) -> R {
        self.0[index % COUNT]
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn load(self, values: &[R]) -> Self {
        let values = &values[..COUNT];
        each!(|i| values[i])
    }
    #[inline(always)]
    fn store(self, values: &mut [R]) {
        values[..COUNT].copy_from_slice(&self.0);
    }
    #[inline(always)]
    fn sum(self) -> R {
        (self.0[0] + self.0[2]) + (self.0[1] + self.0[3])
    }
}
