//! Vector lanes, and the run-time choice of instructions.
//!
//! Each kernel is compiled twice: for 256-bit vectors, and for one lane as the fallback. More
//! levels would add to every user's build time.

mod bits;
mod math;
mod series;
pub mod special;

use core::ops::{Add, Div, Mul, Neg, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{Level, f32x8, f64x8};

use crate::number::function::on_lanes;
use crate::number::{self, Ball, Family, Function, Number, Real, Task, Vector};
use bits::{Bits, by_lane};

#[cfg(target_arch = "x86_64")]
type Token = fearless_simd::Avx2;
#[cfg(target_arch = "aarch64")]
type Token = fearless_simd::Neon;

/// The lazy cell behind `Level::new` unwinds only if detection itself has panicked, which it
/// cannot. The C ABI tells the optimiser so, and keeps unwinding out of every kernel.
#[inline(always)]
#[expect(improper_ctypes_definitions, reason = "only Rust calls this")]
extern "C" fn detect() -> Option<Token> {
    #[cfg(target_arch = "x86_64")]
    return Level::new().as_avx2();
    #[cfg(target_arch = "aarch64")]
    return Level::new().as_neon();
}

/// A float that has a vector form.
pub trait Element: Real {
    /// The vector form.
    type Lanes: Vector<Real = Self>;
    /// Zero in every lane.
    fn zeros(token: Token) -> Self::Lanes;
}

/// Runs `task` on vectors if the processor has them.
#[inline(always)]
pub fn dispatch<R: Element, T: Task<R>>(task: T) -> T::Output {
    #[cold]
    #[inline(never)]
    fn fallback<R: Real, T: Task<R>>(task: T) -> T::Output {
        task.run(R::zero())
    }
    match detect() {
        Some(token) => token.vectorize(
            #[inline(always)]
            || task.run(R::zeros(token)),
        ),
        None => fallback(task),
    }
}

/// Runs `task` on vectors, or not at all.
#[inline(always)]
pub fn on_vectors<R: Element, T: Task<R>>(task: T) -> Option<T::Output> {
    let token = detect()?;
    Some(token.vectorize(
        #[inline(always)]
        || task.run(R::zeros(token)),
    ))
}

#[inline(always)]
fn exact<V: Vector>(value: V) -> Ball<V> {
    Ball { value, error: value.splat(0.0) }
}

macro_rules! lanes {
    ($name:ident, $float:ident, $inner:ident, $count:literal) => {
        /// A vector of floats.
        #[derive(Clone, Copy)]
        pub struct $name($inner<Token>);

        lanes!(@operators $name: Add add, Sub sub, Mul mul, Div div);

        impl Neg for $name {
            type Output = Self;
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn neg(self) -> Self {
                Self(-self.0)
            }
        }

        impl Element for $float {
            type Lanes = $name;
            #[inline(always)]
            fn zeros(token: Token) -> $name {
                $name($inner::splat(token, 0.0))
            }
        }

        impl Number for $name {
            type Real = $float;
            type Scalar = $float;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn lift(self, scalar: $float) -> Self {
                Self($inner::splat(self.0.token(), scalar))
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn apply(self, function: Function) -> Self {
                match function {
                    Function::Sign => math::sign(self),
                    _ => on_lanes!(self, function, match special::function(exact(self), function) {
                        Some(result) => result.value,
                        None => by_lane(self, self, |x, _| x.apply(function)),
                    }),
                }
            }
            #[inline(always)]
            fn special(self, family: Family, order: Self, derivative: u32) -> Self {
                number::special::evaluate(self, family, order, derivative)
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn atan2(self, x: Self) -> Self {
                match special::atan2(exact(self), exact(x)) {
                    Some(result) => result.value,
                    None => by_lane(self, x, Number::atan2),
                }
            }
            #[inline(always)]
            fn call<const K: usize>(args: [Self; K], f: impl Fn([$float; K]) -> $float) -> Self {
                args[0].generate(|i| f(args.map(|arg| arg.lane(i))))
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn rebase(self, base: Self, change: Self) -> Self {
                Self(base.0.simd_eq(0.0).select(change.0, self.0))
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
                Self(self.0.simd_lt(bound.0).select(then.0, otherwise.0))
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn sqrt(self) -> Self {
                Self(self.0.sqrt())
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn abs(self) -> Self {
                Self(self.0.abs())
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn pow(self, exponent: Self) -> Self {
                math::pow(self, exponent)
            }
            lanes!(@math exp, expm1, ln, log1p, atan, sinh, cosh, tanh);
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn sin(self) -> Self {
                math::sine(self, false)
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn cos(self) -> Self {
                math::sine(self, true)
            }
        }

        impl Vector for $name {
            const LANES: usize = $count;

            #[inline(always)]
            fn generate(self, lane: impl FnMut(usize) -> $float) -> Self {
                self.load(&core::array::from_fn::<_, $count, _>(lane))
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn lane(self, index: usize) -> $float {
                self.0.to_array()[index % $count]
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn load(self, values: &[$float]) -> Self {
                Self($inner::from_slice(self.0.token(), &values[..$count]))
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn store(self, values: &mut [$float]) {
                self.0.store_slice(&mut values[..$count]);
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn sum(self) -> $float {
                self.0.reduce_sum()
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn mul_add(self, factor: Self, addend: Self) -> Self {
                Self(self.0.mul_add(factor.0, addend.0))
            }
        }

        impl Bits for $name {
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn fused(self, factor: Self, addend: Self) -> Self {
                Self(self.0.mul_add_precise(factor.0, addend.0))
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn into_exponent(self) -> Self {
                Self($inner::from_bits(self.0.to_bits() << ($float::MANTISSA_DIGITS - 1)))
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn binade(self) -> [Self; 2] {
                let (whole, bias) = (1.0 / $float::EPSILON, ($float::MAX_EXP - 1) as $float);
                let field = self.0.to_bits() >> ($float::MANTISSA_DIGITS - 1);
                let exponent = $inner::from_bits(field | whole.to_bits()) - (whole + bias);
                let power = self.0.to_bits() & $float::INFINITY.to_bits();
                let inverse = self.lift(2.0 / $float::MIN_POSITIVE).0.to_bits() - power;
                [Self(exponent), Self($inner::from_bits(inverse))]
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn by_quadrant(self, sine: Self, cosine: Self) -> Self {
                let bits = self.0.to_bits();
                let size = (bits & 1).simd_eq(0).select(sine.0, cosine.0);
                let sign = (bits & 2) << (8 * size_of::<$float>() as u32 - 2);
                Self($inner::from_bits(size.to_bits() ^ sign))
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn with_sign_of(self, other: Self) -> Self {
                Self(self.0.copysign(other.0))
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn all_between(self, low: Self, high: Self) -> bool {
                (low.0.simd_lt(self.0) & self.0.simd_lt(high.0)).all_true()
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn all_below(self, bound: Self) -> bool {
                self.0.simd_lt(bound.0).all_true()
            }
        }
    };
    (@math $($method:ident),*) => {$(
        #[cfg_attr(not(debug_assertions), inline(always))]
        fn $method(self) -> Self {
            math::$method(self)
        }
    )*};
    (@operators $name:ident: $($trait:ident $method:ident),*) => {$(
        impl $trait for $name {
            type Output = Self;
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn $method(self, other: Self) -> Self {
                Self($trait::$method(self.0, other.0))
            }
        }
    )*};
}

lanes!(Singles, f32, f32x8, 8);
lanes!(Doubles, f64, f64x8, 8);
