//! `f32` and `f64` as kernel precisions.

use core::f64::consts::PI;

use super::Basis;
use super::basis::bases;
use super::plain::{plain_methods, single_lane};
use super::portable::Portable;
use super::{Family, Function, Number, Real};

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

/// libm's `jn` recurs upwards from |x| > n − 1 on, which loses digits until J oscillates. There, one
/// step down from the next two orders is the more accurate.
fn bessel_j(order: i32, x: f64) -> f64 {
    let (degree, step) = (f64::from(order.abs()), order.signum());
    if degree < 2.0 || x.abs() <= degree - 1.0 || x.abs() >= degree {
        return libm::jn(order, x);
    }
    2.0 * f64::from(order + step) / x * libm::jn(order + step, x) - libm::jn(order + 2 * step, x)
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
    ($float:ident, panels of [$($few:literal)*], and [$($more:literal)*] on a host) => {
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
                Self::of(bessel_j(order, self.into()))
            }
            fn bessel_y(self, order: i32) -> Self {
                Self::of(libm::yn(order, self.into()))
            }
            #[inline(always)]
            fn static_bases() -> &'static [Basis<'static, Self>] {
                #[cfg(any(feature = "std", all(target_pointer_width = "64", not(pvtsi_small))))]
                static BASES: &[Basis<$float>] = bases!($float, |entry| entry as $float, $($few)* $($more)*);
                #[cfg(not(any(feature = "std", all(target_pointer_width = "64", not(pvtsi_small)))))]
                static BASES: &[Basis<$float>] = bases!($float, |entry| entry as $float, $($few)*);
                BASES
            }
            #[inline(always)]
            fn to_f32(self) -> f32 {
                self as f32
            }
            #[cfg(all(feature = "std", any(target_arch = "x86_64", target_arch = "aarch64")))]
            #[inline(always)]
            fn on_lanes<T: super::Task<Self>>(task: T) -> Option<T::Output> {
                super::simd::on_vectors(task)
            }
            #[cfg(all(feature = "std", any(target_arch = "x86_64", target_arch = "aarch64")))]
            #[inline(always)]
            fn dispatch<T: super::Task<Self>>(task: T) -> T::Output {
                crate::number::simd::dispatch(task)
            }
        }
    };
}

primitive!(f32, panels of [16 24 32], and [48] on a host);
primitive!(f64, panels of [24 32], and [40 48 56 64] on a host);
