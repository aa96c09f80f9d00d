//! The primitive functions. The compiler writes every other function in terms of these.

/// A real function of one real argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    /// The square root.
    Sqrt,
    /// The real cube root.
    Cbrt,
    /// The absolute value.
    Abs,
    /// −1, 0 or 1.
    Sign,
    /// eˣ.
    Exp,
    /// eˣ − 1.
    Expm1,
    /// The natural logarithm.
    Ln,
    /// ln(1 + x).
    Log1p,
    /// The sine.
    Sin,
    /// The cosine.
    Cos,
    /// The hyperbolic sine.
    Sinh,
    /// The hyperbolic cosine.
    Cosh,
    /// The hyperbolic tangent.
    Tanh,
    /// The inverse tangent.
    Atan,
    /// The inverse hyperbolic sine.
    Asinh,
    /// The error function.
    Erf,
    /// 1 − erf x.
    Erfc,
    /// exp(x²) erfc x.
    Erfcx,
    /// Γ(x).
    Gamma,
}

impl Function {
    /// Each function, at the index of its discriminant.
    pub const ALL: [Self; 19] = {
        use Function::*;
        [
            Sqrt, Cbrt, Abs, Sign, Exp, Expm1, Ln, Log1p, Sin, Cos, Sinh, Cosh, Tanh, Atan, Asinh,
            Erf, Erfc, Erfcx, Gamma,
        ]
    };

    /// Whether it passes through the origin with a slope, so that f(x)/x is smooth.
    #[inline(always)]
    pub const fn has_ratio(self) -> bool {
        use Function::*;
        matches!(self, Expm1 | Log1p | Sin | Sinh | Tanh | Atan | Asinh | Erf)
    }
}

/// Functions that are indexed by a whole order, and whose derivatives are primitive too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    /// Bessel functions of the first kind.
    BesselJ,
    /// Bessel functions of the second kind.
    BesselY,
    /// Modified Bessel functions of the first kind.
    BesselI,
    /// Modified Bessel functions of the second kind.
    BesselK,
    /// exp(−|z|) Iₙ(z).
    ScaledBesselI,
    /// exp(z) Kₙ(z).
    ScaledBesselK,
    /// P in Jₙ = P cos z + Q sin z and Yₙ = P sin z − Q cos z, for z > 0. Its derivatives are NaN.
    BesselP,
    /// Q in the same formulas. Its derivatives are NaN too.
    BesselQ,
    /// The complete elliptic integral K as a function of 1 − m, which ignores its order.
    EllipK1,
    /// The complete elliptic integral E as a function of 1 − m, which ignores its order.
    EllipE1,
    /// Chebyshev polynomials of the first kind.
    ChebyshevT,
    /// Chebyshev polynomials of the second kind.
    ChebyshevU,
    /// Legendre polynomials.
    Legendre,
    /// Γ′/Γ, which ignores its order.
    Digamma,
}

impl Family {
    /// Each family, at the index of its discriminant.
    pub const ALL: [Self; 14] = {
        use Family::*;
        [
            BesselJ,
            BesselY,
            BesselI,
            BesselK,
            ScaledBesselI,
            ScaledBesselK,
            BesselP,
            BesselQ,
            EllipK1,
            EllipE1,
            ChebyshevT,
            ChebyshevU,
            Legendre,
            Digamma,
        ]
    };

    /// Whether the members are polynomials.
    #[inline(always)]
    pub fn is_polynomial(self) -> bool {
        matches!(self, Self::ChebyshevT | Self::ChebyshevU | Self::Legendre)
    }
}

/// Calls the method of a function that vectors have one for, and is `otherwise` for the rest.
macro_rules! on_lanes {
    ($x:expr, $function:expr, $otherwise:expr) => {
        match $function {
            Function::Sqrt => $x.sqrt(),
            Function::Abs => $x.abs(),
            Function::Exp => $x.exp(),
            Function::Expm1 => $x.expm1(),
            Function::Ln => $x.ln(),
            Function::Log1p => $x.log1p(),
            Function::Sin => $x.sin(),
            Function::Cos => $x.cos(),
            Function::Sinh => $x.sinh(),
            Function::Cosh => $x.cosh(),
            Function::Tanh => $x.tanh(),
            Function::Atan => $x.atan(),
            _ => $otherwise,
        }
    };
}

pub(super) use on_lanes;
