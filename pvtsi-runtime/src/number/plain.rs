//! What `f32`, `f64` and multiprecision floats implement alike.

/// Implements `Vector` and `Scalar` for a `Real` type, as one lane with no error.
macro_rules! single_lane {
    ([$($generics:tt)*] $real:ty) => {
        impl<$($generics)*> $crate::number::Vector for $real {
            const LANES: usize = 1;
            #[inline(always)]
            fn generate(self, mut lane: impl FnMut(usize) -> Self) -> Self {
                lane(0)
            }
            #[inline(always)]
            fn lane(self, _: usize) -> Self {
                self
            }
            #[inline(always)]
            fn load(self, values: &[Self]) -> Self {
                values[0]
            }
            #[inline(always)]
            fn store(self, values: &mut [Self]) {
                values[0] = self;
            }
            #[inline(always)]
            fn sum(self) -> Self {
                self
            }
        }

        impl<$($generics)*> $crate::number::Endpoint for $real {
            #[inline(always)]
            fn least() -> Self {
                Self::tiny()
            }
            #[inline(always)]
            fn slack() -> Self {
                Self::epsilon().times(2.0)
            }
            #[inline(always)]
            fn to_real(self) -> Self {
                self
            }
        }

        impl<$($generics)*> $crate::number::Scalar for $real {
            #[inline(always)]
            fn given(value: Self) -> Self {
                value
            }
            #[inline(always)]
            fn within(value: Self, _: Self) -> Self {
                value
            }
            #[inline(always)]
            fn snap(self, scale: Self) -> Self {
                let rounding = Number::abs(scale) * Self::epsilon();
                if Number::abs(self) < rounding { Self::zero() } else { self }
            }
        }
    };
}

/// The `Number` methods that are the same for every single plain float.
macro_rules! plain_methods {
    () => {
        type Real = Self;
        type Scalar = Self;
        #[inline(always)]
        fn lift(self, scalar: Self) -> Self {
            scalar
        }
        #[inline(always)]
        fn special(self, family: Family, order: Self, derivative: u32) -> Self {
            $crate::number::special::evaluate(self, family, order, derivative)
        }
        #[inline(always)]
        fn call<const K: usize>(args: [Self; K], f: impl Fn([Self; K]) -> Self) -> Self {
            f(args)
        }
        #[inline(always)]
        fn rebase(self, base: Self, change: Self) -> Self {
            if base.is_zero() { change } else { self }
        }
        #[inline(always)]
        fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
            if self < bound { then } else { otherwise }
        }
    };
}

pub(super) use {plain_methods, single_lane};
