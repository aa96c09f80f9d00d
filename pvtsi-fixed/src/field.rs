//! Real and complex numbers behind one interface.

use core::fmt::Debug;
use core::ops::{Add, Div, Mul, Neg, Sub};

use pvtsi_runtime::__private::{Number, Real};
use pvtsi_runtime::Complex;

/// The type of a solution's values: `f32`, `f64`, or a `Complex` of either.
pub trait Field:
    Copy
    + Debug
    + PartialEq
    + Send
    + Sync
    + 'static
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// The type of its parts.
    type Part: Real + Debug;
    /// The same in double precision.
    type Double: Double;
    /// 1 for a real number, 2 for a complex one.
    const PARTS: usize;
    /// Zero.
    const ZERO: Self;

    /// A number from its real and imaginary parts. A real number drops the second.
    fn from_parts(parts: [Self::Part; 2]) -> Self;
    /// The real and the imaginary part.
    fn parts(self) -> [Self::Part; 2];
    /// The product with a real number.
    fn scaled(self, factor: Self::Part) -> Self;
    /// The square of the modulus.
    fn square(self) -> Self::Part;
    /// The modulus.
    fn size(self) -> Self::Part;

    /// A real number.
    #[inline(always)]
    fn real(value: Self::Part) -> Self {
        Self::from_parts([value, Real::zero()])
    }
    /// The complex conjugate.
    #[inline(always)]
    fn conjugate(self) -> Self {
        let [re, im] = self.parts();
        Self::from_parts([re, -im])
    }
    /// The nearest number of another type.
    #[inline(always)]
    fn cast<F: Field>(self) -> F {
        F::from_parts(self.parts().map(|part| Real::of(part.to_f64())))
    }
    /// `base` to this power, for a base that is not negative.
    #[inline(always)]
    fn power_of(self, base: Self::Part) -> Self {
        let [re, im] = self.parts();
        let size = match re.to_f32() {
            _ if re.is_zero() => Real::one(),
            0.5 if re == Real::of(0.5) => base.sqrt(),
            -0.5 if re == Real::of(-0.5) => Self::Part::one() / base.sqrt(),
            _ => base.pow(re),
        };
        if im.is_zero() || size.is_zero() {
            return Self::real(size);
        }
        let angle = im * base.ln();
        Self::from_parts([angle.cos(), angle.sin()]).scaled(size)
    }
}

/// What the adaptive solver computes in.
pub trait Double: Field<Part = f64> {}

impl Double for f64 {}
impl Double for Complex<f64> {}

macro_rules! fields {
    ($($real:ty)*) => {$(
        impl Field for $real {
            type Part = Self;
            type Double = f64;
            const PARTS: usize = 1;
            const ZERO: Self = 0.0;

            #[inline(always)]
            fn from_parts([re, _]: [Self; 2]) -> Self {
                re
            }
            #[inline(always)]
            fn parts(self) -> [Self; 2] {
                [self, 0.0]
            }
            #[inline(always)]
            fn scaled(self, factor: Self) -> Self {
                self * factor
            }
            #[inline(always)]
            fn square(self) -> Self {
                self * self
            }
            #[inline(always)]
            fn size(self) -> Self {
                self.abs()
            }
        }

        impl Field for Complex<$real> {
            type Part = $real;
            type Double = Complex<f64>;
            const PARTS: usize = 2;
            const ZERO: Self = Self::new(0.0, 0.0);

            #[inline(always)]
            fn from_parts([re, im]: [$real; 2]) -> Self {
                Self { re, im }
            }
            #[inline(always)]
            fn parts(self) -> [$real; 2] {
                [self.re, self.im]
            }
            #[inline(always)]
            fn scaled(self, factor: $real) -> Self {
                self * factor
            }
            #[inline(always)]
            fn square(self) -> $real {
                self.norm_sqr()
            }
            #[inline]
            fn size(self) -> $real {
                let square = self.norm_sqr();
                if square.is_normal() { Number::sqrt(square) } else { self.norm() }
            }
        }
    )*};
}
fields!(f32 f64);
