//! Complex expressions as pairs of real ones, so that everything downstream is real.
//!
//! Branches are the principal ones, and a cut along the negative real axis belongs to its upper side.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_traits::Signed;
use pvtsi_runtime::__private::Function;

use crate::dag::{Expr, MAX_DEGREE, Op};

/// An expression with a real and an imaginary part.
#[derive(Clone, Copy, Debug)]
pub struct Complex<'d> {
    /// The real part.
    pub re: Expr<'d>,
    /// The imaginary part.
    pub im: Expr<'d>,
    /// Whether a root or logarithm of a negative number is complex, rather than an error.
    pub is_complex: bool,
}

/// Whether an expression is non-negative by its very form.
fn is_non_negative(expr: Expr, depth: usize) -> bool {
    match expr.op() {
        Op::Constant(value) => !value.is_negative(),
        Op::Powi(n) => n.is_multiple_of(2),
        Op::Pi | Op::Apply(Function::Abs | Function::Exp | Function::Sqrt | Function::Cosh) => true,
        Op::Add | Op::Mul | Op::Div => {
            depth > 0 && expr.args().into_iter().all(|arg| is_non_negative(arg, depth - 1))
        }
        Op::Select => {
            depth > 0 && [2, 3].into_iter().all(|arg| is_non_negative(expr.arg(arg), depth - 1))
        }
        _ => false,
    }
}

impl<'d> Complex<'d> {
    /// A real expression in the same kernel.
    pub(crate) fn real(self, re: Expr<'d>) -> Self {
        self.parts(re, re.dag().int(0))
    }

    pub(crate) fn int(self, value: i64) -> Self {
        self.real(self.re.dag().int(value))
    }

    fn parts(self, re: Expr<'d>, im: Expr<'d>) -> Self {
        Self { re, im, ..self }
    }

    fn scaled(self, factor: Expr<'d>) -> Self {
        self.parts(self.re * factor, self.im * factor)
    }

    fn times_i(self) -> Self {
        self.parts(-self.im, self.re)
    }

    fn cis(self, angle: Expr<'d>) -> Self {
        self.parts(angle.cos(), angle.sin())
    }

    pub(crate) fn is_real(self) -> bool {
        self.im.is_zero()
    }

    /// Whether a root or logarithm of this is taken as a real one.
    fn stays_real(self) -> bool {
        self.is_real() && (!self.is_complex || is_non_negative(self.re, 8))
    }

    /// 1 where the real part is negative, and 0 where it is positive.
    fn is_negative(self) -> Expr<'d> {
        (1 - self.re.apply(Function::Sign)) / 2
    }

    fn norm(self) -> Expr<'d> {
        self.re.powi(2) + self.im.powi(2)
    }

    pub(crate) fn abs(self) -> Self {
        self.real(if self.is_real() { self.re.abs() } else { self.norm().sqrt() })
    }

    pub(crate) fn conj(self) -> Self {
        self.parts(self.re, -self.im)
    }

    /// The argument, which is π on the negative real axis and zero at zero.
    pub(crate) fn angle(self) -> Expr<'d> {
        let dag = self.re.dag();
        if self.is_real() {
            self.re.select(self.im, dag.pi(), self.im)
        } else {
            self.im.atan2(self.re)
        }
    }

    pub(crate) fn exp(self) -> Self {
        self.cis(self.im).scaled(self.re.exp())
    }

    pub(crate) fn expm1(self) -> Self {
        let re = self.re.apply(Function::Expm1) * self.im.cos() - 2 * (self.im / 2).sin().powi(2);
        self.parts(re, self.exp().im)
    }

    pub(crate) fn ln(self) -> Self {
        if self.stays_real() {
            self.real(self.re.ln())
        } else if self.is_real() {
            self.parts(self.re.abs().ln(), self.is_negative() * self.re.dag().pi())
        } else {
            self.parts(self.norm().ln() / 2, self.im.atan2(self.re))
        }
    }

    pub(crate) fn log1p(self) -> Self {
        if self.stays_real() {
            self.real(self.re.apply(Function::Log1p))
        } else {
            (self + self.int(1)).ln()
        }
    }

    pub(crate) fn sqrt(self) -> Self {
        self.pow(self.real(self.re.dag().ratio(1, 2)))
    }

    pub(crate) fn pow(self, exponent: Self) -> Self {
        let (p, whole) = (exponent.re, exponent.re.whole().filter(|n| n.abs() <= MAX_DEGREE));
        match whole {
            _ if !exponent.is_real() => (exponent * self.ln()).exp(),
            _ if self.stays_real() || (self.is_real() && whole.is_some()) => {
                self.real(self.re.pow(p))
            }
            Some(0) => self.int(1),
            Some(..0) => self.int(1) / self.pow(-exponent),
            Some(n) => {
                let half = self.pow(self.int(n / 2));
                if n % 2 == 0 { half * half } else { half * half * self }
            }
            None if self.is_real() => {
                let turned = self.cis(p * p.dag().pi()).scaled(self.is_negative());
                (turned + self.real(1 - self.is_negative())).scaled(self.re.abs().pow(p))
            }
            None => self.cis(p * self.im.atan2(self.re)).scaled(self.norm().pow(p / 2)),
        }
    }

    pub(crate) fn sin(self) -> Self {
        self.parts(
            self.re.sin() * self.im.apply(Function::Cosh),
            self.re.cos() * self.im.apply(Function::Sinh),
        )
    }

    pub(crate) fn cos(self) -> Self {
        self.parts(
            self.re.cos() * self.im.apply(Function::Cosh),
            -self.re.sin() * self.im.apply(Function::Sinh),
        )
    }

    pub(crate) fn sinh(self) -> Self {
        -self.times_i().sin().times_i()
    }

    pub(crate) fn cosh(self) -> Self {
        self.times_i().cos()
    }

    pub(crate) fn tanh(self) -> Self {
        if self.is_real() {
            return self.real(self.re.apply(Function::Tanh));
        }
        // The addition formula, which unlike sinh/cosh cannot overflow.
        let (tanh, cos, sin) = (self.re.apply(Function::Tanh), self.im.cos(), self.im.sin());
        self.parts(tanh * cos, sin) / self.parts(cos, tanh * sin)
    }

    pub(crate) fn atan(self) -> Self {
        if self.is_real() {
            self.real(self.re.apply(Function::Atan))
        } else {
            -self.times_i().atanh().times_i()
        }
    }

    pub(crate) fn asinh(self) -> Self {
        if self.is_real() {
            self.real(self.re.apply(Function::Asinh))
        } else {
            -self.times_i().asin().times_i()
        }
    }

    // The inverse functions below are written with the roots of 1 − z and 1 + z in view, so that
    // cancellation at a branch point is removed like any other.

    pub(crate) fn asin(self) -> Self {
        let one = self.int(1);
        if self.stays_real() && !self.is_complex {
            return (self / (one + ((one - self) * (one + self)).sqrt())).atan() * self.int(2);
        }
        self.real(self.re.dag().pi() / 2) - self.acos()
    }

    pub(crate) fn acos(self) -> Self {
        let (below, above) = ((self.int(1) - self).sqrt(), (self.int(1) + self).sqrt());
        (below / (self.int(2).sqrt() + above)).atan() * self.int(4)
    }

    pub(crate) fn acosh(self) -> Self {
        let excess = self - self.int(1);
        (excess + excess.sqrt() * (self + self.int(1)).sqrt()).log1p()
    }

    pub(crate) fn atanh(self) -> Self {
        (self.log1p() - (-self).log1p()) / self.int(2)
    }
}

impl Neg for Complex<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        self.parts(-self.re, -self.im)
    }
}

impl Add for Complex<'_> {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        self.parts(self.re + other.re, self.im + other.im)
    }
}

impl Sub for Complex<'_> {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self.parts(self.re - other.re, self.im - other.im)
    }
}

impl Mul for Complex<'_> {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        self.parts(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)
    }
}

impl Div for Complex<'_> {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let (top, bottom) = if other.is_real() {
            (self, other.re)
        } else if other.re.is_zero() {
            (-self.times_i(), other.im)
        } else {
            (self * other.conj(), other.norm())
        };
        self.parts(top.re / bottom, if top.is_real() { top.im } else { top.im / bottom })
    }
}
