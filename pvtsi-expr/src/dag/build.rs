//! Constructors that simplify as they build.
//!
//! Sums are never reordered, because forms that are equal on paper round differently near a pole.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};
use pvtsi_runtime::__private::{Family, Function};

use super::{Callee, Dag, Expr, Input, MAX_DEGREE, NEGATIVE, ONE, Op, SCALED, ZERO};

/// Constants are folded only up to this size, so that no input can make the compiler hang.
const FOLD_BITS: u64 = 2200;

pub(super) fn bits(value: &BigRational) -> u64 {
    value.numer().bits() + value.denom().bits()
}

impl Dag {
    /// Builds any operation, simplified.
    pub(super) fn build<'d>(&'d self, op: Op, args: &[Expr<'d>]) -> Expr<'d> {
        match (&op, args) {
            (Op::Neg, &[a]) => -a,
            (Op::Add, &[a, b]) => a + b,
            (Op::Sub, &[a, b]) => a - b,
            (Op::Mul, &[a, b]) => a * b,
            (Op::Div, &[a, b]) => a / b,
            (&Op::Powi(n), &[a]) => a.powi(n),
            (Op::Pow, &[a, b]) => a.pow(b),
            (&Op::Apply(function), &[a]) => a.apply(function),
            (&Op::Ratio(function), &[a]) => a.ratio(function),
            (Op::Snap, &[a, b]) => a.snap(b),
            (Op::Rebase, &[a, b, c]) => a.rebase(b, c),
            (Op::IfLess, &[a, b, c, d]) => a.if_less(b, c, d),
            (Op::Select, &[a, b, c, d]) => a.select(b, c, d),
            _ => self.intern(op, args),
        }
    }

    /// An opaque call.
    pub fn call<'d>(&'d self, callee: Callee, args: &[Expr<'d>]) -> Expr<'d> {
        self.intern(Op::Call(callee), args)
    }
}

impl<'d> Expr<'d> {
    /// Whether this is the constant zero.
    pub fn is_zero(self) -> bool {
        self.traits() & ZERO != 0
    }

    pub(crate) fn is_one(self) -> bool {
        self.traits() & ONE != 0
    }

    /// The value, if this is a small whole constant.
    pub fn whole(self) -> Option<i64> {
        self.rational().filter(|value| value.is_integer())?.numer().to_i32().map(i64::from)
    }

    fn fold(self, other: Self, f: fn(&BigRational, &BigRational) -> BigRational) -> Option<Self> {
        let (a, b) = (self.rational()?, other.rational()?);
        (bits(&a) + bits(&b) <= FOLD_BITS).then(|| self.dag.constant(f(&a, &b)))
    }

    /// What this is the negative of, if it carries a minus sign.
    fn negated(self) -> Option<Self> {
        match self.op() {
            Op::Neg => Some(self.arg(0)),
            _ if self.traits() & NEGATIVE != 0 => Some(-self),
            _ => None,
        }
    }

    /// A constant factor and the rest, if this is such a product.
    fn scaled(self) -> Option<[Self; 2]> {
        let is_product = self.traits() & SCALED != 0 && self.op() == Op::Mul;
        (is_product && self.arg(0).rational().is_some()).then(|| [self.arg(0), self.arg(1)])
    }

    fn is_exponential(self) -> bool {
        self.varies() && self.op() == Op::Apply(Function::Exp)
    }

    /// The reciprocal, if this is a quotient or a power of one, whose divisor may vanish.
    fn inverted(self) -> Option<Self> {
        match self.op() {
            Op::Div if self.arg(1).varies() => Some(self.arg(1) / self.arg(0)),
            Op::Powi(n) if self.arg(0).op() == Op::Div => Some(self.arg(0).inverted()?.powi(n)),
            _ => None,
        }
    }

    /// n, if this is n right angles.
    fn right_angles(self) -> Option<i64> {
        match self.scaled() {
            _ if self.op() == Op::Pi => Some(2),
            Some([factor, rest]) if rest.op() == Op::Pi => (factor * 2).whole(),
            _ => None,
        }
    }

    /// A whole power.
    pub fn powi(self, n: u32) -> Self {
        match (n, self.rational(), self.negated()) {
            (0, ..) => self.dag.int(1),
            (1, ..) => self,
            (_, Some(value), _) if bits(&value) * u64::from(n) <= FOLD_BITS || value.is_zero() => {
                self.dag.constant(value.pow(n as i32))
            }
            (_, _, Some(size)) if n.is_multiple_of(2) => size.powi(n),
            (_, _, Some(size)) => -size.powi(n),
            _ => self.dag.intern(Op::Powi(n), &[self]),
        }
    }

    /// Any real power.
    pub fn pow(self, exponent: Self) -> Self {
        match (exponent * 2).whole().filter(|halves| halves.abs() <= 2 * MAX_DEGREE) {
            Some(..0) => 1 / self.pow(-exponent),
            Some(halves) if halves % 2 == 0 => self.powi(halves as u32 / 2),
            Some(halves) => self.powi(halves as u32 / 2) * self.sqrt(),
            None if exponent.varies() => (exponent * self.ln()).exp(),
            None if self.is_one() => self,
            None if self.is_zero() && exponent.rational().is_some_and(|p| p.is_positive()) => self,
            None => self.dag.intern(Op::Pow, &[self, exponent]),
        }
    }

    /// A primitive function.
    pub fn apply(self, function: Function) -> Self {
        use Function::*;
        let int = |value| self.dag.int(value);
        match (function, self.negated(), self.right_angles(), self.rational()) {
            (Sin | Sinh | Tanh | Atan | Asinh | Erf | Cbrt | Sign, Some(size), ..) => {
                -size.apply(function)
            }
            (Cos | Cosh | Abs, Some(size), ..) => size.apply(function),
            (Sin, _, Some(n), _) => int([0, 1, 0, -1][n.rem_euclid(4) as usize]),
            (Cos, _, Some(n), _) => int([1, 0, -1, 0][n.rem_euclid(4) as usize]),
            (Abs, .., Some(_)) => self,
            (Abs, ..) if self.op() == Op::Input(Input::Side) => int(1),
            (Sign, .., Some(value)) => int((!value.is_zero()).into()),
            (Exp | Cos | Cosh | Erfc | Erfcx, ..) if self.is_zero() => int(1),
            (Ln, ..) if self.is_one() => int(0),
            (Sqrt, None, _, Some(value))
                if BigRational::new(value.numer().sqrt(), value.denom().sqrt()).pow(2)
                    == *value =>
            {
                self.dag.constant(BigRational::new(value.numer().sqrt(), value.denom().sqrt()))
            }
            _ if self.is_zero() && !matches!(function, Ln | Gamma) => self,
            _ => self.dag.intern(Op::Apply(function), &[self]),
        }
    }

    /// See [`Op::Ratio`].
    pub fn ratio(self, function: Function) -> Self {
        if self.is_zero() { self.dag.int(1) } else { self.dag.intern(Op::Ratio(function), &[self]) }
    }

    /// The square root.
    pub fn sqrt(self) -> Self {
        self.apply(Function::Sqrt)
    }

    /// The absolute value.
    pub fn abs(self) -> Self {
        self.apply(Function::Abs)
    }

    /// The exponential.
    pub fn exp(self) -> Self {
        self.apply(Function::Exp)
    }

    /// The natural logarithm.
    pub fn ln(self) -> Self {
        self.apply(Function::Ln)
    }

    /// The sine.
    pub fn sin(self) -> Self {
        self.apply(Function::Sin)
    }

    /// The cosine.
    pub fn cos(self) -> Self {
        self.apply(Function::Cos)
    }

    /// The angle of the point (`x`, `self`).
    pub fn atan2(self, x: Self) -> Self {
        self.dag.intern(Op::Atan2, &[self, x])
    }

    /// A derivative of a family's member.
    pub fn special(self, family: Family, order: Self, derivative: u32) -> Self {
        self.dag.intern(Op::Special(family, derivative), &[self, order])
    }

    /// See [`Op::Snap`].
    pub fn snap(self, scale: Self) -> Self {
        if self.rational().is_some() { self } else { self.dag.intern(Op::Snap, &[self, scale]) }
    }

    /// The same value, with the error of one rounding.
    pub(crate) fn rounded(self) -> Self {
        self.dag.intern(Op::Mul, &[self.dag.int(1), self])
    }

    /// Whether it is never negative, by its last two steps.
    pub(crate) fn is_never_negative(self) -> bool {
        use Function::*;
        let by_last_step = |node: Self| match node.op() {
            Op::Constant(value) => value.is_positive(),
            Op::Powi(n) => n.is_multiple_of(2),
            op => matches!(op, Op::Apply(Exp | Cosh | Abs | Sqrt)),
        };
        match self.op() {
            Op::Mul | Op::Div => self.args().into_iter().all(by_last_step),
            _ => by_last_step(self),
        }
    }

    /// See [`Op::SmoothAs`].
    pub fn smooth_as(self, model: Self) -> Self {
        self.dag.intern(Op::SmoothAs, &[self, model])
    }

    /// See [`Op::Rebase`].
    pub fn rebase(self, base: Self, change: Self) -> Self {
        match base.rational() {
            Some(value) if value.is_zero() => change,
            Some(_) => self,
            None => self.dag.intern(Op::Rebase, &[self, base, change]),
        }
    }

    /// See [`Op::IfLess`].
    pub fn if_less(self, bound: Self, then: Self, otherwise: Self) -> Self {
        self.choice(Op::IfLess, bound, then, otherwise)
    }

    /// See [`Op::Select`].
    pub fn select(self, bound: Self, then: Self, otherwise: Self) -> Self {
        self.choice(Op::Select, bound, then, otherwise)
    }

    fn choice(self, op: Op, bound: Self, then: Self, otherwise: Self) -> Self {
        match (self.rational(), bound.rational()) {
            (Some(a), Some(b)) if a < b => then,
            (Some(_), Some(_)) => otherwise,
            _ if then == otherwise => then,
            _ => self.dag.intern(op, &[self, bound, then, otherwise]),
        }
    }
}

impl Neg for Expr<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        match self.op() {
            Op::Constant(value) => self.dag.constant(-&*value),
            Op::Neg => self.arg(0),
            _ => self.dag.intern(Op::Neg, &[self]),
        }
    }
}

impl Add for Expr<'_> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        if self.is_zero() {
            return other;
        } else if other.is_zero() {
            return self;
        }
        self.fold(other, |a, b| a + b).unwrap_or_else(|| match (self.negated(), other.negated()) {
            (_, Some(size)) => self - size,
            (Some(size), None) => other - size,
            _ if self == other => self * 2,
            _ => self
                .collected(other, |a, b| a + b)
                .unwrap_or_else(|| self.dag.intern(Op::Add, &[self.min(other), self.max(other)])),
        })
    }
}

impl Sub for Expr<'_> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        if other.is_zero() {
            return self;
        }
        self.fold(other, |a, b| a - b).unwrap_or_else(|| match (self.negated(), other.negated()) {
            _ if self.is_zero() => -other,
            _ if self == other => self.dag.int(0),
            (_, Some(size)) => self + size,
            (Some(size), None) => -(size + other),
            _ if other.is_one() && self.is_exponential() => self.arg(0).apply(Function::Expm1),
            _ if self.is_one() && other.is_exponential() => -other.arg(0).apply(Function::Expm1),
            _ => self
                .collected(other, |a, b| a - b)
                .unwrap_or_else(|| self.dag.intern(Op::Sub, &[self, other])),
        })
    }
}

impl Mul for Expr<'_> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        if self.is_zero() || other.is_one() {
            return self;
        } else if self.is_one() || other.is_zero() {
            return other;
        }
        // A constant goes first, where the next constant can find it.
        let rank = |factor: Self| (factor.rational().is_none(), factor);
        let (a, b) = if rank(other) < rank(self) { (other, self) } else { (self, other) };
        let merged = || {
            let [factor, rest] = b.scaled()?;
            Some(a.fold(factor, |a, b| a * b)? * rest)
        };
        a.fold(b, |a, b| a * b).unwrap_or_else(|| match (a.negated(), b.negated()) {
            (Some(size), _) => -(size * b),
            (_, Some(size)) => -(a * size),
            _ if a == b => a.powi(2),
            _ => merged().unwrap_or_else(|| self.dag.intern(Op::Mul, &[a, b])),
        })
    }
}

impl Div for Expr<'_> {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        match (other.rational(), self.negated(), other.negated()) {
            (Some(value), ..) if value.is_zero() => self.dag.intern(Op::Div, &[self, other]),
            (Some(value), ..) => self.mul(self.dag.constant(value.recip())),
            _ if self.is_zero() => self,
            (_, Some(size), _) => -(size / other),
            (_, _, Some(size)) => -(self / size),
            // The zeros of a divisor's divisor, as in 1/tan, are no singularities.
            _ => match other.inverted() {
                Some(inverse) => self.mul(inverse),
                None => self.dag.intern(Op::Div, &[self, other]),
            },
        }
    }
}

macro_rules! with_integers {
    ($($trait:ident $method:ident),*) => {$(
        impl $trait<i64> for Expr<'_> {
            type Output = Self;
            fn $method(self, other: i64) -> Self {
                $trait::$method(self, self.dag.int(other))
            }
        }

        impl<'d> $trait<Expr<'d>> for i64 {
            type Output = Expr<'d>;
            fn $method(self, other: Expr<'d>) -> Expr<'d> {
                $trait::$method(other.dag.int(self), other)
            }
        }
    )*};
}
with_integers!(Add add, Sub sub, Mul mul, Div div);
