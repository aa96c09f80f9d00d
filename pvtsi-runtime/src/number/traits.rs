//! What a number has to offer, from the least that an integrand needs to all that a rule does.

use core::ops::{Add, Div, Mul, Neg, Sub};

use super::{Basis, Family, Function};

/// A type that an integrand can be evaluated on.
pub trait Number:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// The floating-point type underneath.
    type Real: Real;
    /// The type of the subexpressions that do not depend on the variable.
    type Scalar: Scalar<Real = Self::Real>;

    /// Converts a scalar. `self` only proves that the processor supports this type.
    fn lift(self, scalar: Self::Scalar) -> Self;
    /// Applies a function of one argument.
    fn apply(self, function: Function) -> Self;
    /// Applies the `derivative`-th derivative of the member `order` of a family.
    fn special(self, family: Family, order: Self, derivative: u32) -> Self;
    /// Raises to any real power.
    fn pow(self, exponent: Self) -> Self;
    /// The angle of the point (`x`, `self`), which is π on the negative real axis.
    fn atan2(self, x: Self) -> Self;
    /// Calls a function that the compiler cannot see into.
    fn call<const K: usize>(args: [Self; K], f: impl Fn([Self::Real; K]) -> Self::Real) -> Self;
    /// Chooses between `self` and `base + change`, which are equal on paper.
    fn rebase(self, base: Self, change: Self) -> Self;
    /// `then` where `self < bound`, and `otherwise` elsewhere.
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self;

    /// `then` where `self < bound`, and `otherwise` elsewhere, when the two differ on paper.
    ///
    /// A test with a NaN in it gives NaN, so that `max` cannot hide what is not a real number.
    #[inline(always)]
    fn select(self, bound: Self, then: Self, otherwise: Self) -> Self {
        let (chosen, size) = (self.if_less(bound, then, otherwise), self.abs() + bound.abs());
        self.lift(Scalar::exact(-1.0)).if_less(size, chosen, size)
    }

    /// `self`, whose singular terms cancel on paper and leave it as smooth as `model`.
    #[inline(always)]
    fn smooth_as(self, _model: Self) -> Self {
        self
    }

    /// f(`self`)/`self`, for a function that passes through the origin with slope one.
    #[inline(always)]
    fn ratio(self, function: Function) -> Self {
        let [tiny, one] =
            [Self::Real::tiny(), Self::Real::one()].map(|value| self.lift(Scalar::given(value)));
        self.abs().if_less(tiny, one, self.apply(function) / self)
    }

    /// Raises to a positive whole power.
    #[inline(always)]
    fn powi(self, exponent: u32) -> Self {
        let mut power = self;
        for bit in (0..(exponent | 1).ilog2()).rev() {
            power = power * power;
            if exponent >> bit & 1 == 1 {
                power = power * self;
            }
        }
        power
    }

    // The functions below have their own methods so that vector types can inline them alone.

    /// The square root.
    #[inline(always)]
    fn sqrt(self) -> Self {
        self.apply(Function::Sqrt)
    }
    /// The absolute value.
    #[inline(always)]
    fn abs(self) -> Self {
        self.apply(Function::Abs)
    }
    /// The exponential.
    #[inline(always)]
    fn exp(self) -> Self {
        self.apply(Function::Exp)
    }
    /// The exponential less one.
    #[inline(always)]
    fn expm1(self) -> Self {
        self.apply(Function::Expm1)
    }
    /// The natural logarithm.
    #[inline(always)]
    fn ln(self) -> Self {
        self.apply(Function::Ln)
    }
    /// The sine.
    #[inline(always)]
    fn sin(self) -> Self {
        self.apply(Function::Sin)
    }
    /// The cosine.
    #[inline(always)]
    fn cos(self) -> Self {
        self.apply(Function::Cos)
    }
    /// The logarithm of one more.
    #[inline(always)]
    fn log1p(self) -> Self {
        self.apply(Function::Log1p)
    }
    /// The inverse tangent.
    #[inline(always)]
    fn atan(self) -> Self {
        self.apply(Function::Atan)
    }
    /// The hyperbolic sine.
    #[inline(always)]
    fn sinh(self) -> Self {
        self.apply(Function::Sinh)
    }
    /// The hyperbolic cosine.
    #[inline(always)]
    fn cosh(self) -> Self {
        self.apply(Function::Cosh)
    }
    /// The hyperbolic tangent.
    #[inline(always)]
    fn tanh(self) -> Self {
        self.apply(Function::Tanh)
    }
}

/// A single number, with or without a rounding error.
pub trait Scalar: Number<Scalar = Self> {
    /// A value that is exactly what was meant.
    fn given(value: Self::Real) -> Self;
    /// A value that is within `error` of what was meant.
    fn within(value: Self::Real, error: Self::Real) -> Self;
    /// Zero if `self` is only the rounding left by cancelling terms of size `scale`.
    fn snap(self, scale: Self) -> Self;

    /// A literal that the precision holds exactly.
    #[inline(always)]
    fn exact(literal: f64) -> Self {
        Self::given(Real::of(literal))
    }
    /// A value that was rounded once.
    #[inline(always)]
    fn nearest(value: Self::Real) -> Self {
        Self::within(value, value.abs() * Self::Real::roundoff())
    }
    /// A literal that the precision rounds.
    #[inline(always)]
    fn rounded(literal: f64) -> Self {
        Self::nearest(Real::of(literal))
    }
    /// The number π.
    #[inline(always)]
    fn pi() -> Self {
        Self::nearest(Self::Real::half_turn())
    }
}

/// A scalar that can bound a range. It is ordered by value.
pub trait Endpoint: Scalar + PartialOrd {
    /// The smallest magnitude that keeps its precision.
    fn least() -> Self;
    /// A few roundings, as a relative error.
    fn slack() -> Self;
    /// Rounds to the working precision.
    fn to_real(self) -> Self::Real;
}

/// A value that is within `error` of what exact arithmetic would give.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Ball<V> {
    /// The computed value.
    pub value: V,
    /// The bound on its absolute error.
    pub error: V,
}

/// A scalar with a far wider exponent than its `Real`, and an error.
pub trait Extended: Endpoint {
    /// A literal that is known to 106 bits. It is exact if `low` is zero.
    fn pair(high: f64, low: f64) -> Self;
    /// Rounds to the working precision. Overflow gives infinity, and underflow counts as error.
    fn narrowed(self) -> Ball<Self::Real>;
    /// The value alone, as an exact number.
    fn value(self) -> Self;
    /// The bound on the error, as an exact number.
    fn error(self) -> Self;
    /// Whether this is zero with no error.
    fn is_exact_zero(self) -> bool;
}

/// One or more plain floats that are processed together.
pub trait Vector: Number<Scalar = <Self as Number>::Real> {
    /// How many floats there are.
    const LANES: usize;
    /// Builds a vector lane by lane.
    fn generate(self, lane: impl FnMut(usize) -> Self::Real) -> Self;
    /// Reads one lane.
    fn lane(self, index: usize) -> Self::Real;
    /// Reads the first `LANES` values.
    fn load(self, values: &[Self::Real]) -> Self;
    /// Writes the first `LANES` values.
    fn store(self, values: &mut [Self::Real]);
    /// Adds up the lanes.
    fn sum(self) -> Self::Real;

    /// `self * factor + addend`, fused where that is fast.
    #[inline(always)]
    fn mul_add(self, factor: Self, addend: Self) -> Self {
        self * factor + addend
    }
    /// A constant in every lane.
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        self.lift(Real::of(value))
    }
}

/// Work that can run on any vector width.
pub trait Task<R: Real> {
    /// What the work returns.
    type Output;
    /// Does the work. `zero` selects the vector type.
    fn run<V: Vector<Real = R>>(self, zero: V) -> Self::Output;
}

/// A floating-point type that kernels compute in.
pub trait Real: Vector<Real = Self> + Endpoint + Send + Sync + 'static {
    /// The type that users see.
    type Float: Clone + Send + Sync;
    /// The type of the second attempt, when this one overflows, underflows or cancels.
    type Wide: Extended<Real = Self>;
    /// Bits in the significand.
    const BITS: u32;

    /// Rounds an `f64`.
    fn of(value: f64) -> Self;
    /// Rounds to `f64`.
    fn to_f64(self) -> f64;
    /// Converts from the users' type.
    fn import(value: &Self::Float) -> Self;
    /// Converts to the users' type.
    fn export(self) -> Self::Float;
    /// The gap between one and the next number.
    fn epsilon() -> Self;
    /// The smallest magnitude that still has full precision and is worth reaching.
    fn tiny() -> Self;
    /// The number π.
    fn half_turn() -> Self;
    /// Euler's constant γ.
    fn euler_gamma() -> Self;
    /// ζ(2k), for k from 1 up to a third of `BITS`.
    fn even_zeta(k: usize) -> Self;
    /// Rounds down to a whole number.
    fn floor(self) -> Self;
    /// The Bessel function J of whole order.
    fn bessel_j(self, order: i32) -> Self;
    /// The Bessel function Y of whole order.
    fn bessel_y(self, order: i32) -> Self;

    /// Rounds a fraction written as `3/10`, at a precision that a pair of `f64` cannot serve.
    fn fraction(_text: &str) -> Self {
        Self::nan()
    }
    /// Rounds to `f32`.
    #[inline(always)]
    fn to_f32(self) -> f32 {
        self.to_f64() as f32
    }
    /// The tables of each size of panel in increasing order, if they are constants.
    #[inline(always)]
    fn static_bases() -> &'static [Basis<'static, Self>] {
        &[]
    }
    /// Calls `work` with those tables, which may have to be computed.
    #[inline(always)]
    fn with_bases<T>(work: impl FnOnce(&[Basis<Self>]) -> T) -> T {
        work(Self::static_bases())
    }
    /// Runs `task` on vectors, if this processor has any.
    #[inline(always)]
    fn on_lanes<T: Task<Self>>(_task: T) -> Option<T::Output> {
        None
    }
    /// Runs `task` on the widest vectors that this processor has.
    #[inline(never)]
    fn dispatch<T: Task<Self>>(task: T) -> T::Output {
        task.run(Self::zero())
    }
    /// Overflows where [`tiny`](Self::tiny) suggests, which `f32` and `f64` do by themselves.
    ///
    /// Overflow is what ends the march along a growing exponential. MPFR's own comes far too late.
    #[inline(always)]
    fn within_range(self) -> Self {
        self
    }
    /// eᶻK₀(z) and eᶻK₁(z) for moderate z > 1, if this type has a faster way than the general one.
    #[inline(always)]
    fn scaled_bessel_k(self) -> Option<[Self; 2]> {
        None
    }
    /// The most that one underflow can lose.
    #[inline(always)]
    fn underflow() -> Self {
        Self::tiny() * Self::epsilon()
    }
    /// The largest relative error of one rounding.
    #[inline(always)]
    fn roundoff() -> Self {
        Self::epsilon() * Self::of(0.5)
    }
    /// Zero.
    #[inline(always)]
    fn zero() -> Self {
        Self::of(0.0)
    }
    /// One.
    #[inline(always)]
    fn one() -> Self {
        Self::of(1.0)
    }
    /// Positive infinity.
    #[inline(always)]
    fn infinity() -> Self {
        Self::of(f64::INFINITY)
    }
    /// Not a number.
    #[inline(always)]
    fn nan() -> Self {
        Self::of(f64::NAN)
    }
    /// Converts a count.
    #[inline(always)]
    fn count(n: usize) -> Self {
        Self::of(n as f64)
    }
    /// Multiplies by a constant.
    #[inline(always)]
    fn times(self, factor: f64) -> Self {
        self * Self::of(factor)
    }
    /// Whether this is neither infinite nor NaN.
    #[inline(always)]
    fn is_finite(self) -> bool {
        self.abs() < Self::infinity()
    }
    /// Whether this is NaN.
    #[inline(always)]
    fn is_nan(self) -> bool {
        self.partial_cmp(&self).is_none()
    }
    /// Whether this is zero.
    #[inline(always)]
    fn is_zero(self) -> bool {
        self == Self::zero()
    }
    /// The larger of the two, or `self` if either is NaN.
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }
    /// The smaller of the two, or `self` if either is NaN.
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }
    /// Multiplies by a power one factor at a time, since the power alone may leave the range.
    #[inline(always)]
    fn times_power(self, base: Self, exponent: usize) -> Self {
        (0..exponent).fold(self, |product, _| product * base)
    }
    /// Divides likewise.
    #[inline(always)]
    fn over_power(self, base: Self, exponent: usize) -> Self {
        (0..exponent).fold(self, |quotient, _| quotient / base)
    }
    /// Raises to a whole power of either sign.
    #[inline(always)]
    fn raised(self, exponent: i32) -> Self {
        match exponent {
            0 => Self::one(),
            1.. => self.powi(exponent.unsigned_abs()),
            _ => (Self::one() / self).powi(exponent.unsigned_abs()),
        }
    }
}
