//! Vector lanes, and the run-time choice of instructions.
//!
//! Each kernel is compiled twice: for 256-bit vectors, and for one lane as the fallback. More
//! levels would add to every user's build time.

mod math;

use core::ops::{Add, Div, Mul, Neg, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{Level, f32x8, f64x8};

use crate::number::{Family, Function, Number, Real, Task, Vector, special};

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

/// What the elementary functions need beyond arithmetic.
trait Bits: Vector {
    /// Rounds to the nearest whole number.
    fn round(self) -> Self;
    /// Two to the power of a whole number in the range of exponents.
    fn two_to_the(self) -> Self;
    /// The exponent field of a positive normal number, less its bias.
    fn exponent(self) -> Self;
    /// Whether every lane is below `bound`, and so none is NaN.
    fn all_below(self, bound: Self) -> bool;
}

/// Applies a scalar function to each lane. Out of line, as it is the slow path.
#[cold]
#[inline(never)]
fn by_lane<V: Vector>(x: V, y: V, f: impl Fn(V::Real, V::Real) -> V::Real) -> V {
    x.generate(|i| f(x.lane(i), y.lane(i)))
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
            #[inline]
            fn apply(self, function: Function) -> Self {
                by_lane(self, self, |x, _| x.apply(function))
            }
            #[inline(always)]
            fn special(self, family: Family, order: Self, derivative: u32) -> Self {
                special::evaluate(self, family, order, derivative)
            }
            #[inline]
            fn atan2(self, x: Self) -> Self {
                by_lane(self, x, Number::atan2)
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
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn exp(self) -> Self {
                math::exp(self)
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn expm1(self) -> Self {
                math::expm1(self)
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn ln(self) -> Self {
                math::ln(self)
            }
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
            fn round(self) -> Self {
                Self(self.0.round_ties_even())
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn two_to_the(self) -> Self {
                // Adding 1/ε leaves the biased exponent in the lowest bits.
                let biased = self.0 + (1.0 / $float::EPSILON + ($float::MAX_EXP - 1) as $float);
                Self($inner::from_bits(biased.to_bits() << ($float::MANTISSA_DIGITS - 1)))
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn exponent(self) -> Self {
                let field = self.0.to_bits() >> ($float::MANTISSA_DIGITS - 1);
                let shifted = $inner::from_bits(field | (1.0 / $float::EPSILON).to_bits());
                Self(shifted - (1.0 / $float::EPSILON + ($float::MAX_EXP - 1) as $float))
            }
            #[cfg_attr(not(debug_assertions), inline(always))]
            fn all_below(self, bound: Self) -> bool {
                self.0.simd_lt(bound.0).all_true()
            }
        }
    };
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
