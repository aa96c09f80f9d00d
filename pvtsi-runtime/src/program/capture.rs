//! Reading the Rust values and functions that an integrand mentions.

use crate::number::Real;

/// A Rust number that a kernel of precision `R` can capture.
#[diagnostic::on_unimplemented(
    message = "an integrand cannot use `{Self}` as a number",
    label = "expected a float or an integer",
    note = "to call a Rust function or closure, put it in braces: `{{h}}(x)`",
    note = "an element of an array goes in braces too: `{{c[0]}}`"
)]
pub trait Capture<R> {
    /// Rounds the number to the kernel's precision.
    fn read(&self) -> R;
}

#[diagnostic::do_not_recommend]
impl<R, T: Capture<R> + ?Sized> Capture<R> for &T {
    #[inline(always)]
    fn read(&self) -> R {
        T::read(self)
    }
}

#[diagnostic::do_not_recommend]
impl<R, T: Capture<R> + ?Sized> Capture<R> for &mut T {
    #[inline(always)]
    fn read(&self) -> R {
        T::read(self)
    }
}

macro_rules! primitives {
    ($($number:ty)*) => {$(
        primitives!(@as $number, f32);
        primitives!(@as $number, f64);
        #[cfg(feature = "mp")]
        primitives!(@mp $number);
    )*};
    (@as $number:ty, $float:ty) => {
        #[diagnostic::do_not_recommend]
        impl Capture<$float> for $number {
            #[inline(always)]
            fn read(&self) -> $float {
                *self as $float
            }
        }
    };
    (@mp $number:ty) => {
        #[diagnostic::do_not_recommend]
        impl<const BITS: u32, const LIMBS: usize> Capture<crate::number::Mp<BITS, LIMBS>> for $number {
            fn read(&self) -> crate::number::Mp<BITS, LIMBS> {
                crate::number::Mp::new(self)
            }
        }
    };
}

primitives!(f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
#[cfg(feature = "mp")]
primitives!(@mp rug::Float);
#[cfg(feature = "mp")]
primitives!(@mp rug::Integer);
#[cfg(feature = "mp")]
primitives!(@mp rug::Rational);

/// A Rust function that a kernel of precision `R` can call.
pub trait Callable<R> {
    /// Calls it.
    fn at(&self, x: R) -> R;
}

impl<R: Real, F: Fn(R::Float) -> R::Float> Callable<R> for F {
    #[inline(always)]
    fn at(&self, x: R) -> R {
        R::import(&self(x.export()))
    }
}

/// Returns `f`. Its bound lets a closure leave out its types, and puts a mismatch on `f` itself.
#[inline(always)]
pub fn function<R: Real, F: Fn(R::Float) -> R::Float>(f: F) -> F {
    f
}
