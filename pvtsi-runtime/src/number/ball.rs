//! Running error analysis: a value with a first-order bound on its accumulated rounding.

use core::ops::{Add, Div, Mul, Neg, Sub};

use super::function::on_lanes;
use super::special::{self, Sum};
use super::{
    Ball, Family, Function, Number, Real, Scalar, Vector, allowance, on_vectors, routines,
};
use crate::stack::{apart, software};

impl<V: Vector> Ball<V> {
    /// `value` with the error `inherited` from its arguments and `roundings` of its own.
    #[inline(always)]
    pub fn after(value: V, inherited: V, roundings: f64) -> Self {
        let relative = value.lift(V::Real::roundoff().times(roundings));
        Self { value, error: value.abs().mul_add(relative, inherited) }
    }

    /// Applies a scalar routine lane by lane.
    #[inline(always)]
    fn each(self, other: Self, f: impl Fn(Ball<V::Real>, Ball<V::Real>) -> Ball<V::Real>) -> Self {
        let lane = |ball: Self, i| Ball { value: ball.value.lane(i), error: ball.error.lane(i) };
        if V::LANES == 1 {
            return self.lift(f(lane(self, 0), lane(other, 0)));
        }
        let mut errors = [V::Real::zero(); 8];
        let value = self.value.generate(|i| {
            let result = f(lane(self, i), lane(other, i));
            errors[i] = result.error;
            result.value
        });
        Self { value, error: value.load(&errors) }
    }

    /// Each step of a polynomial's recurrence rounds at the size of two neighbouring terms.
    #[inline(always)]
    fn polynomial(self, family: Family, order: i32, derivative: u32) -> Self {
        let z = self.value;
        let [value, before] = apart!(|| special::polynomial(z, family, order, derivative));
        let [slope, _] = apart!(|| special::polynomial(z, family, order, derivative + 1));
        let steps = z.lift(V::Real::roundoff().times(allowance::member(family, order, derivative)));
        let shift = z.abs().mul_add(z.lift(V::Real::roundoff()), self.error);
        let error = (value.abs() + (z * before).abs()).mul_add(steps, slope.abs() * shift);
        Self::after(value, error, 1.0)
    }

    /// The absolute error that underflow can add. Vectors allow the smallest normal number, since
    /// subnormal operands slow some processors down.
    #[inline(always)]
    fn underflow(self) -> V {
        self.value.lift(if V::LANES == 1 { V::Real::underflow() } else { V::Real::tiny() })
    }

    /// The result `value` of a function on vector lanes, with the error that it inherited.
    #[inline(always)]
    fn through(function: Function, value: V, inherited: V) -> Self {
        let underflow = Self { value, error: inherited }.underflow();
        Self::after(value, inherited + underflow, allowance::function(function, V::LANES))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $own:ident),*) => {$(
        impl<V: Vector> $trait for Ball<V> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                software!(V, || self.$own(other))
            }
        }
    )*};
}

operators!(Add add plus, Mul mul times, Div div over);

impl<V: Vector> Ball<V> {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        let value = self.value + other.value;
        let inherited = self.error + other.error;
        if V::LANES > 1 {
            return Self::after(value, inherited, 1.0);
        }
        // The exact rounding error, so that a difference such as 1 − x is known to be exact.
        let taken = value - self.value;
        let lost = (self.value - (value - taken)) + (other.value - taken);
        Self { value, error: inherited + lost.abs() }
    }

    #[inline(always)]
    fn times(self, other: Self) -> Self {
        let from_other = self.value.abs().mul_add(other.error, self.underflow());
        let inherited = (other.value.abs() + other.error).mul_add(self.error, from_other);
        Self::after(self.value * other.value, inherited, 1.0)
    }

    #[inline(always)]
    fn over(self, other: Self) -> Self {
        if V::LANES > 1 {
            // One division serves the value and the error.
            let inverse = other.value.splat(1.0) / other.value;
            let value = self.value * inverse;
            // A divisor that overflowed has an infinite error, which makes this one NaN.
            let spread = value.abs().mul_add(other.error, self.error);
            return Self::after(value, spread.mul_add(inverse.abs(), self.underflow()), 2.0);
        }
        let (value, size) = (self.value / other.value, other.value.abs());
        let inherited = value.abs().mul_add(other.error, self.error) / size;
        // Of a divisor that overflowed, all that is known is that it is at least that large.
        let at_most = self.value.abs() * size.lift(V::Real::tiny());
        let inherited = size.if_less(size.splat(f64::INFINITY), inherited, at_most);
        let none = size.splat(0.0);
        let inherited = inherited + none.if_less(self.value.abs(), self.underflow(), none);
        // Dividing by one is exact, which keeps the size of what a sum such as 1 + e⁻⁵⁰ absorbed.
        Self::after(value, inherited, if size.lane(0) == V::Real::one() { 0.0 } else { 1.0 })
    }
}

impl<V: Vector> Sub for Ball<V> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<V: Vector> Neg for Ball<V> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { value: -self.value, error: self.error }
    }
}

/// Methods that stay on vector lanes, each from the error that its result `y` inherits.
macro_rules! lane_functions {
    (|$x:ident, $error:ident, $y:ident| $($method:ident $function:ident: $inherited:expr;)*) => {$(
        #[inline(always)]
        fn $method(self) -> Self {
            if V::LANES == 1 {
                return self.each(self, #[inline(always)] |z, _| apply(z, Function::$function));
            }
            let ($x, $error) = (self.value, self.error);
            let $y = $x.$method();
            Self::through(Function::$function, $y, $inherited)
        }
    )*};
}

impl<V: Vector> Number for Ball<V> {
    type Real = V::Real;
    type Scalar = Ball<V::Real>;

    #[inline(always)]
    fn lift(self, scalar: Ball<V::Real>) -> Self {
        Self { value: self.value.lift(scalar.value), error: self.value.lift(scalar.error) }
    }
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(self, function: Function) -> Self {
        if V::LANES > 1 && function == Function::Sign {
            let (zero, jump) = (self.error.splat(0.0), self.error.apply(function));
            let error = self.error.if_less(self.value.abs(), zero, jump + jump);
            return Self { value: self.value.apply(function), error };
        }
        if V::LANES == 1 {
            return self.each(
                self,
                #[inline(always)]
                |z, _| apply(z, function),
            );
        }
        on_lanes!(
            self,
            function,
            match on_vectors::function(self, function) {
                Some(result) => result,
                None => self.each(self, |z, _| routines::unary(function)(z)),
            }
        )
    }
    #[inline(always)]
    fn special(self, family: Family, order: Self, derivative: u32) -> Self {
        match special::whole_order(order.value.lane(0)) {
            None => self.lift(Ball::exact(f64::NAN)),
            Some(order) if family.is_polynomial() => self.polynomial(family, order, derivative),
            Some(order) => {
                if V::LANES > 1
                    && let Some(result) = on_vectors::member(self, family, order, derivative)
                {
                    return result;
                }
                let member = special::routine(family);
                self.each(self, |z, _| family_member(z, (family, member), order, derivative))
            }
        }
    }
    #[inline(always)]
    fn pow(self, exponent: Self) -> Self {
        if V::LANES > 1 { (self.ln() * exponent).exp() } else { self.each(exponent, pow) }
    }
    #[inline(always)]
    fn atan2(self, x: Self) -> Self {
        if V::LANES > 1
            && let Some(result) = on_vectors::atan2(self, x)
        {
            return result;
        }
        self.each(x, atan2)
    }
    #[inline(always)]
    fn call<const K: usize>(args: [Self; K], f: impl Fn([V::Real; K]) -> V::Real) -> Self {
        // The slope is unknown here. The adaptive rule measures the noise instead.
        let value = V::call(args.map(|arg| arg.value), f);
        Self::after(value, value.splat(0.0), allowance::CALL)
    }
    #[inline(always)]
    fn rebase(self, base: Self, change: Self) -> Self {
        let shifted = base + change;
        let infinity = self.error.splat(f64::INFINITY);
        let rival = self.error.if_less(infinity, self.error, infinity);
        Self {
            value: shifted.error.if_less(rival, shifted.value, self.value),
            error: shifted.error.if_less(rival, shifted.error, self.error),
        }
    }
    #[inline(always)]
    fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
        Self {
            value: self.value.if_less(bound.value, then.value, otherwise.value),
            error: self.value.if_less(bound.value, then.error, otherwise.error),
        }
    }
    #[inline(always)]
    fn ratio(self, function: Function) -> Self {
        let (z, one, y) = (self.value, self.value.splat(1.0), self.apply(function));
        let inverse = one / z;
        let value = z.abs().if_less(z.lift(V::Real::tiny()), one, y.value * inverse);
        // Near zero, the errors of f(z) and of z cancel.
        let plain = value.abs().mul_add(self.error, y.error) * inverse.abs();
        let near =
            Self::after(value, self.error + self.error, allowance::function(function, V::LANES));
        Self::after(value, z.abs().if_less(z.splat(0.5), near.error, plain), 2.0)
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self { value: self.value.abs(), error: self.error }
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        if V::LANES == 1 {
            return self.each(self, |z, _| sqrt(z));
        }
        let value = self.value.sqrt();
        Self::after(value, self.error / (value + value), allowance::function(Function::Sqrt, 1))
    }
    #[inline(always)]
    fn exp(self) -> Self {
        if V::LANES == 1 {
            return self.each(
                self,
                #[inline(always)]
                |z, _| apply(z, Function::Exp),
            );
        }
        let value = self.value.exp();
        let own = V::Real::roundoff().times(allowance::function(Function::Exp, V::LANES));
        Self { value, error: value.mul_add(self.error + value.lift(own), self.underflow()) }
    }
    #[inline(always)]
    fn sin(self) -> Self {
        Self::after(self.value.sin(), self.error, allowance::function(Function::Sin, V::LANES))
    }
    #[inline(always)]
    fn cos(self) -> Self {
        Self::after(self.value.cos(), self.error, allowance::function(Function::Cos, V::LANES))
    }

    lane_functions! {
        |x, error, y|
        expm1 Expm1: y.mul_add(error, error);
        ln Ln: error / x.abs();
        log1p Log1p: error / (x + x.splat(1.0)).abs();
        sinh Sinh: y.abs().mul_add(error, error);
        cosh Cosh: y * error;
        tanh Tanh: (-y).mul_add(y, y.splat(1.0)) * error;
        atan Atan: error / x.mul_add(x, x.splat(1.0));
    }
}

impl<R: Real> Ball<R> {
    /// Whether it is zero, with only the error that a few exact products or quotients allow for underflow.
    #[inline(always)]
    pub fn has_vanished(self) -> bool {
        self.value.is_zero() && self.error <= R::underflow().times(8.0)
    }
}

impl<R: Real> Scalar for Ball<R> {
    #[inline(always)]
    fn given(value: R) -> Self {
        Self { value, error: R::zero() }
    }
    #[inline(always)]
    fn within(value: R, error: R) -> Self {
        Self { value, error }
    }
    #[inline]
    fn snap(self, scale: Self) -> Self {
        // Only rounding is taken for zero. A small difference of exact terms is real.
        let rounding = self.error.max(scale.value.abs() * R::epsilon());
        // So is a term that a sum absorbed whole, which leaves far less error than a rounding.
        let is_absorbed = self.error < scale.value.abs() * R::epsilon().times(1.0 / 256.0);
        let is_rounding = self.error > R::zero() && !is_absorbed && self.value.abs() < rounding;
        if (is_rounding && rounding.is_finite()) || self.has_vanished() {
            Self::exact(0.0)
        } else {
            self
        }
    }
}

#[inline]
fn sqrt<R: Real>(z: Ball<R>) -> Ball<R> {
    if !z.value.is_finite() {
        return Ball::exact(f64::NAN);
    }
    if z.value.abs() <= z.error && z.error.is_finite() {
        return Ball::within(z.value.max(R::zero()).sqrt(), (z.error + z.error).sqrt());
    }
    let value = z.value.sqrt();
    Ball::after(value, z.error / (value + value), 1.0)
}

#[inline(always)]
fn apply<R: Real>(z: Ball<R>, function: Function) -> Ball<R> {
    let logarithmic_slope = match function {
        Function::Cbrt if z.value.abs() <= z.error && z.value.is_finite() => {
            return Ball::within(z.value.apply(function), z.error.apply(function).times(2.0));
        }
        Function::Sqrt => return apart!(|| sqrt(z)),
        Function::Gamma => special::transcendental(z.value, Family::Digamma, 0, 0).value,
        _ => R::zero(),
    };
    with_error(z, function, [z.value.apply(function), logarithmic_slope])
}

/// The value `y` of a function with its error. Only Γ needs its `logarithmic_slope`.
#[inline(never)]
fn with_error<R: Real>(z: Ball<R>, function: Function, [y, logarithmic_slope]: [R; 2]) -> Ball<R> {
    let (x, y, one) = (z.value, y.within_range(), R::one());
    // A root or logarithm of a number that overflowed may be of any size, and so is not infinite.
    if !x.is_finite()
        && matches!(function, Function::Cbrt | Function::Ln | Function::Log1p | Function::Asinh)
    {
        return Ball::exact(f64::NAN);
    }
    let near_zero = x.abs() <= z.error;
    let slope = match function {
        Function::Sign if near_zero => {
            return Ball::within(y, z.error.apply(Function::Sign).times(2.0));
        }
        Function::Sign => R::zero(),
        Function::Abs => one,
        Function::Sqrt => y / x.times(2.0),
        Function::Cbrt => y / x.times(3.0),
        Function::Exp => y,
        Function::Expm1 => y + one,
        Function::Ln => one / x,
        Function::Log1p => one / (one + x),
        Function::Sin | Function::Cos => one,
        Function::Sinh => y.abs() + one,
        Function::Cosh => y,
        Function::Tanh => one - y * y,
        Function::Atan => one / (one + x * x),
        Function::Asinh => one / x.abs().max(one),
        Function::Erfc if x > R::zero() => y * (x + x + R::of(1.2)),
        Function::Erf | Function::Erfc => R::of(1.2) / (one + x * x * (one + (x * x).times(0.5))),
        Function::Erfcx if x > R::zero() => y / x.max(R::of(0.88)),
        Function::Erfcx => y * (R::of(1.2) - x - x),
        Function::Gamma => y * logarithmic_slope,
    };
    // A function that has levelled out forgets the error of an argument that overflowed.
    let inherited =
        if x.is_finite() && !z.error.is_zero() { slope.abs() * z.error } else { R::zero() };
    Ball::after(y, inherited + z.underflow(), allowance::function(function, 1))
}

#[inline(never)]
fn family_member<R: Real>(
    z: Ball<R>,
    (family, routine): (Family, Routine<R>),
    order: i32,
    derivative: u32,
) -> Ball<R> {
    let member = |derivative| routine(z.value, order, derivative);
    let (sum, degree) = (member(derivative), f64::from(order.abs()) + f64::from(derivative));
    let slope = match family {
        Family::BesselP | Family::BesselQ => sum.size.times(1.0 + 1.5 * degree) / z.value,
        // Where they oscillate, an envelope bounds the slope at a third of the cost.
        Family::BesselJ | Family::BesselY if z.value.abs() >= R::of(2.0 * degree + 3.0) => {
            R::of(0.9) / z.value.abs().sqrt()
        }
        _ => member(derivative + 1).value.abs(),
    };
    let size = match family {
        // Near a zero the error is relative to the envelope, which the slope measures.
        Family::BesselJ | Family::BesselY => sum.size + slope * z.value.abs().min(R::one()),
        _ => sum.size,
    };
    let inherited = if z.error.is_zero() { R::zero() } else { slope * z.error };
    let own =
        (size * R::roundoff() + z.underflow()).times(allowance::member(family, order, derivative));
    Ball::within(sum.value, inherited + own)
}

#[inline(never)]
fn pow<R: Real>(base: Ball<R>, exponent: Ball<R>) -> Ball<R> {
    let (size, p) = (base.value.abs(), exponent.value);
    if !size.is_finite() && p.abs() < R::one() {
        return Ball::exact(f64::NAN);
    }
    if size <= base.error && base.error.is_finite() && p >= R::zero() {
        let spread = if p.is_zero() { R::zero() } else { (base.error + base.error).pow(p) };
        return Ball::within(size.pow(p), spread);
    }
    let value = base.value.pow(p).within_range();
    let mut relative = p.abs() * base.error / size;
    if !exponent.error.is_zero() {
        relative = relative + size.ln().abs() * exponent.error;
    }
    let inherited = if value.is_zero() { R::zero() } else { value.abs() * relative };
    Ball::after(value, inherited + base.underflow(), allowance::POWER)
}

#[inline(never)]
fn atan2<R: Real>(y: Ball<R>, x: Ball<R>) -> Ball<R> {
    let size = x.value.abs().max(y.value.abs());
    let turn = ((y.value / size).abs() * x.error + y.error) / size;
    Ball::after(
        y.value.atan2(x.value),
        if size.is_zero() { size } else { turn + y.underflow() },
        allowance::ANGLE,
    )
}

/// A family's member of some order and derivative, with the size of its terms.
type Routine<R> = fn(R, i32, u32) -> Sum<R>;
