//! The functions of `f32` and `f64` where there is no standard library to ask.

use super::{Function, single};

/// A float whose functions need no operating system.
pub trait Portable: Sized {
    /// Applies a function of one argument. With a constant `function`, only that one is linked.
    fn portably(self, function: Function) -> Self;
}

macro_rules! portable {
    ($float:ident, $($own:ident = $path:path),*) => {
        impl Portable for $float {
            #[inline(always)]
            fn portably(self, function: Function) -> Self {
                type Libm = libm::Libm<$float>;
                match function {
                    $(Function::$own => $path(self),)*
                    Function::Abs => self.abs(),
                    Function::Sign if self == 0.0 => 0.0,
                    Function::Sign => self.signum(),
                    Function::Exp => Libm::exp(self),
                    Function::Expm1 => Libm::expm1(self),
                    Function::Ln => Libm::log(self),
                    Function::Log1p => Libm::log1p(self),
                    Function::Sinh => Libm::sinh(self),
                    Function::Cosh => Libm::cosh(self),
                    Function::Tanh => Libm::tanh(self),
                    Function::Atan => Libm::atan(self),
                    Function::Asinh => Libm::asinh(self),
                    Function::Erf => Libm::erf(self),
                    Function::Erfc => Libm::erfc(self),
                    Function::Erfcx => super::special::erfcx(self),
                    Function::Gamma => Libm::tgamma(self),
                }
            }
        }
    };
}

portable!(f32, Sqrt = single::sqrt, Cbrt = single::cbrt, Sin = single::sin, Cos = single::cos);
portable!(f64, Sqrt = libm::sqrt, Cbrt = libm::cbrt, Sin = libm::sin, Cos = libm::cos);
