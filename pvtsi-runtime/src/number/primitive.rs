//! `f32` and `f64` as kernel precisions.

use core::f64::consts::PI;

use super::plain::{plain_methods, single_lane};
use super::portable::Portable;
use super::{Family, Function, Number, Real};
use crate::program::Integral;
use crate::program::error::Error;
use crate::rules::adaptive::{self, Problem};

/// ζ(2k) at index k, from ζ(2) = π²/6 and (k + ½) ζ(2k) = Σ ζ(2i) ζ(2k − 2i).
const EVEN_ZETA: [f64; 18] = {
    let mut zeta = [-0.5; 18];
    zeta[1] = PI * PI / 6.0;
    let mut k = 2;
    while k < zeta.len() {
        let (mut sum, mut i) = (0.0, 1);
        while i < k {
            sum += zeta[i] * zeta[k - i];
            i += 1;
        }
        zeta[k] = sum / (k as f64 + 0.5);
        k += 1;
    }
    zeta
};

/// The cosine of `steps` steps when `quarter` of them make a right angle, by its Taylor series.
const fn cosine(steps: usize, quarter: usize) -> f64 {
    if steps > 2 * quarter {
        return cosine(4 * quarter - steps, quarter);
    }
    if steps > quarter {
        return -cosine(2 * quarter - steps, quarter);
    }
    // Past 45° the sine of the complement is the more accurate.
    let is_sine = 2 * steps > quarter;
    let angle = (if is_sine { quarter - steps } else { steps }) as f64 * PI / (2 * quarter) as f64;
    let (mut sum, mut power) = (1.0, 20 + is_sine as usize);
    while power > 1 {
        sum = 1.0 - sum * angle * angle / (power * (power - 1)) as f64;
        power -= 2;
    }
    if is_sine { sum * angle } else { sum }
}

/// The platform's function where there is one, since it is usually faster than libm's.
macro_rules! platform {
    ($float:ident::$method:ident or $portable:ident, $($argument:expr),+) => {{
        #[cfg(feature = "std")]
        let value = $float::$method($($argument),+);
        #[cfg(not(feature = "std"))]
        let value = libm::Libm::<$float>::$portable($($argument),+);
        value
    }};
    ($float:ident: $($method:ident = $function:ident or $std:ident),+) => {
        #[inline(always)]
        fn apply(self, function: Function) -> Self {
            match function {
                $(Function::$function => Number::$method(self),)+
                _ => self.portably(function),
            }
        }
        $(
            #[inline(always)]
            fn $method(self) -> Self {
                #[cfg(feature = "std")]
                let value = $float::$std(self);
                #[cfg(not(feature = "std"))]
                let value = self.portably(Function::$function);
                value
            }
        )+
    };
}

macro_rules! primitive {
    ($float:ident, $panel:literal nodes) => {
        single_lane!([] $float);

        impl Number for $float {
            plain_methods!();

            platform!($float:
                sqrt = Sqrt or sqrt, abs = Abs or abs, exp = Exp or exp, expm1 = Expm1 or exp_m1,
                ln = Ln or ln, log1p = Log1p or ln_1p, sin = Sin or sin, cos = Cos or cos,
                sinh = Sinh or sinh, cosh = Cosh or cosh, tanh = Tanh or tanh, atan = Atan or atan
            );

            #[inline]
            fn pow(self, exponent: Self) -> Self {
                platform!($float::powf or pow, self, exponent)
            }
            #[inline]
            fn atan2(self, x: Self) -> Self {
                // Adding zero turns −0 into +0, which picks the upper side of the cut.
                platform!($float::atan2 or atan2, self + 0.0, x)
            }
        }

        impl Real for $float {
            type Float = Self;
            type Wide = super::Wide<Self>;
            type Samples = [Self; $panel];
            type Cosines = &'static [Self];
            const BITS: u32 = $float::MANTISSA_DIGITS;

            #[inline(always)]
            fn of(value: f64) -> Self {
                value as $float
            }
            #[inline(always)]
            fn to_f64(self) -> f64 {
                self.into()
            }
            #[inline(always)]
            fn import(value: &Self) -> Self {
                *value
            }
            #[inline(always)]
            fn export(self) -> Self {
                self
            }
            #[inline(always)]
            fn epsilon() -> Self {
                $float::EPSILON
            }
            #[inline(always)]
            fn tiny() -> Self {
                $float::MIN_POSITIVE
            }
            #[inline(always)]
            fn half_turn() -> Self {
                core::$float::consts::PI
            }
            #[inline(always)]
            fn euler_gamma() -> Self {
                Self::of(0.577_215_664_901_532_9)
            }
            #[inline(always)]
            fn count(n: usize) -> Self {
                n as $float
            }
            #[inline]
            fn even_zeta(k: usize) -> Self {
                EVEN_ZETA.get(k).map_or(1.0, |&zeta| Self::of(zeta))
            }
            #[inline]
            fn floor(self) -> Self {
                platform!($float::floor or floor, self)
            }
            fn bessel_j(self, order: i32) -> Self {
                Self::of(libm::jn(order, self.into()))
            }
            fn bessel_y(self, order: i32) -> Self {
                Self::of(libm::yn(order, self.into()))
            }
            fn cosines() -> &'static [Self] {
                static TABLE: [$float; 4 * $panel] = {
                    let (mut table, mut k) = ([0.0; 4 * $panel], 0);
                    while k < table.len() {
                        table[k] = cosine(k, $panel) as $float;
                        k += 1;
                    }
                    table
                };
                &TABLE
            }
            #[inline]
            fn samples() -> Self::Samples {
                [0.0; $panel]
            }
            #[inline(never)]
            fn refine(problem: &Problem<Self>) -> Result<Integral<Self>, Error> {
                adaptive::integrate(problem)
            }
            #[cfg(all(feature = "std", any(target_arch = "x86_64", target_arch = "aarch64")))]
            #[inline(always)]
            fn dispatch<T: super::Task<Self>>(task: T) -> T::Output {
                crate::number::simd::dispatch(task)
            }
        }
    };
}

primitive!(f32, 20 nodes);
primitive!(f64, 32 nodes);
