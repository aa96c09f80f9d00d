//! The functions of the language: their names, and what each is in terms of the primitives.

use std::ops::RangeInclusive;

use pvtsi_runtime::__private::{Family, Function, Interpolation};

use crate::complex::Complex;
use crate::dag::Expr;
use crate::pieces;

/// How a function is built from its arguments.
#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    /// A formula in one argument, which may be complex.
    Formula(for<'d> fn(Complex<'d>) -> Complex<'d>),
    /// A real formula in one argument, inside which roots and logarithms take their principal branches.
    Projection(for<'d> fn(Complex<'d>) -> Expr<'d>),
    /// An expression, and what to differentiate it by.
    Derivative,
    /// A primitive of one real argument.
    Real(Function),
    /// A formula in real arguments.
    Reals(for<'d> fn(&[Expr<'d>]) -> Expr<'d>),
    /// A member of a family: an order, then a real argument.
    Indexed(Family),
    /// J + iY times this sign: an order, then a real argument.
    Hankel(i64),
    /// A base and an exponent.
    Power,
    /// A test, the value where it holds, and the value elsewhere.
    Where,
    /// A real argument, the knots and the samples.
    Table(Interpolation),
}

/// When a name before a bracket is this function, and not a variable in a product.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Claim {
    /// Always. A slip of the name is an error, and so, mostly, is the name without a bracket.
    Reserved,
    /// When the bracket follows at once and holds enough arguments. Otherwise the name is free.
    Called,
    /// Only behind a module's prefix or as a method, because the name is a likely variable.
    Prefixed,
}

/// A function of the language.
#[derive(Debug)]
pub struct Definition {
    /// The name in the manual, then other spellings. All are in lower case.
    pub names: &'static [&'static str],
    pub meaning: Meaning,
    pub claim: Claim,
    pub arity: RangeInclusive<usize>,
    /// What the arguments are, as in "`pow` takes …".
    pub takes: &'static str,
}

impl Definition {
    const fn new(names: &'static [&'static str], meaning: Meaning) -> Self {
        Self { names, meaning, claim: Claim::Reserved, arity: 1..=1, takes: "1 argument" }
    }

    const fn taking(self, arity: RangeInclusive<usize>, takes: &'static str) -> Self {
        Self { arity, takes, ..self }
    }

    const fn called(self) -> Self {
        Self { claim: Claim::Called, ..self }
    }

    const fn prefixed(self) -> Self {
        Self { claim: Claim::Prefixed, ..self }
    }
}

const ORDER_FIRST: &str = "2 arguments: the order, then the argument";
const TWO_OR_MORE: RangeInclusive<usize> = 2..=usize::MAX;

const fn formula(
    names: &'static [&'static str],
    build: for<'d> fn(Complex<'d>) -> Complex<'d>,
) -> Definition {
    Definition::new(names, Meaning::Formula(build))
}

const fn projection(
    names: &'static [&'static str],
    build: for<'d> fn(Complex<'d>) -> Expr<'d>,
) -> Definition {
    Definition::new(names, Meaning::Projection(build))
}

const fn real(names: &'static [&'static str], function: Function) -> Definition {
    Definition::new(names, Meaning::Real(function))
}

const fn reals(
    names: &'static [&'static str],
    build: for<'d> fn(&[Expr<'d>]) -> Expr<'d>,
) -> Definition {
    Definition::new(names, Meaning::Reals(build)).called()
}

const fn indexed(names: &'static [&'static str], family: Family) -> Definition {
    Definition::new(names, Meaning::Indexed(family)).taking(2..=2, ORDER_FIRST)
}

const fn hankel(names: &'static [&'static str], sign: i64) -> Definition {
    Definition::new(names, Meaning::Hankel(sign)).taking(2..=2, ORDER_FIRST).called()
}

const fn table(names: &'static [&'static str], interpolation: Interpolation) -> Definition {
    Definition::new(names, Meaning::Table(interpolation))
        .taking(3..=3, "3 arguments: the point, the knots, then the samples")
        .called()
}

fn member(family: Family, order: i64, z: Expr) -> Expr {
    z.special(family, z.dag().int(order), 0)
}

fn hypot<'d>(sides: &[Expr<'d>]) -> Expr<'d> {
    match *sides {
        [side, zero] | [zero, side] if zero.is_zero() => side.abs(),
        _ => (sides[0].powi(2) + sides[1].powi(2)).sqrt(),
    }
}

/// sin(z)/z. Where z varies, the rules find the removable point themselves.
fn sinc(z: Expr) -> Expr {
    let dag = z.dag();
    if z.varies() { z.sin() / z } else { dag.int(0).select(z.abs(), z.sin() / z, dag.int(1)) }
}

fn inverse(z: Complex) -> Complex {
    z.int(1) / z
}

pub static FUNCTIONS: &[Definition] = &[
    formula(&["sqrt"], |z| z.sqrt()),
    real(&["cbrt", "cuberoot"], Function::Cbrt),
    formula(&["abs", "fabs", "absolute"], |z| z.abs()),
    Definition::new(&["pow", "power", "powi", "powf"], Meaning::Power)
        .taking(2..=2, "2 arguments: the base, then the exponent"),
    formula(&["recip"], inverse),
    formula(&["exp"], |z| z.exp()),
    formula(&["expm1", "exp_m1"], |z| z.expm1()),
    formula(&["ln", "log"], |z| z.ln()),
    formula(&["log1p", "ln_1p"], |z| z.log1p()),
    formula(&["log2"], |z| z.ln() / z.int(2).ln()),
    formula(&["log10"], |z| z.ln() / z.int(10).ln()),
    formula(&["sin"], |z| z.sin()),
    formula(&["cos"], |z| z.cos()),
    formula(&["tan"], |z| z.sin() / z.cos()),
    formula(&["cot"], |z| z.cos() / z.sin()),
    formula(&["sec"], |z| inverse(z.cos())),
    formula(&["csc"], |z| inverse(z.sin())),
    formula(&["sinh"], |z| z.sinh()),
    formula(&["cosh"], |z| z.cosh()),
    formula(&["tanh"], |z| z.tanh()),
    formula(&["coth"], |z| inverse(z.tanh())),
    formula(&["sech"], |z| inverse(z.cosh())),
    formula(&["csch"], |z| inverse(z.sinh())),
    formula(&["asin", "arcsin"], |z| z.asin()),
    formula(&["acos", "arccos"], |z| z.acos()),
    formula(&["atan", "arctan"], |z| z.atan()),
    formula(&["acot", "arccot"], |z| inverse(z).atan()),
    formula(&["asec", "arcsec"], |z| inverse(z).acos()),
    formula(&["acsc", "arccsc"], |z| inverse(z).asin()),
    formula(&["asinh", "arcsinh", "arsinh"], |z| z.asinh()),
    formula(&["acosh", "arccosh", "arcosh"], |z| z.acosh()),
    formula(&["atanh", "arctanh", "artanh"], |z| z.atanh()),
    formula(&["acoth", "arccoth", "arcoth"], |z| inverse(z).atanh()),
    formula(&["asech", "arcsech", "arsech"], |z| inverse(z).acosh()),
    formula(&["acsch", "arccsch", "arcsch"], |z| inverse(z).asinh()),
    real(&["erf"], Function::Erf),
    real(&["erfc"], Function::Erfc),
    real(&["gamma"], Function::Gamma),
    indexed(&["besselj", "jv", "jn"], Family::BesselJ),
    indexed(&["bessely", "yv", "yn"], Family::BesselY),
    indexed(&["chebyt", "chebyshevt", "eval_chebyt"], Family::ChebyshevT),
    indexed(&["chebyu", "chebyshevu", "eval_chebyu"], Family::ChebyshevU),
    indexed(&["legendre", "legendrep", "eval_legendre"], Family::Legendre),
    indexed(&["besseli", "iv"], Family::BesselI).called(),
    indexed(&["besselk", "kv", "kn"], Family::BesselK).called(),
    hankel(&["hankel1", "hankelh1"], 1),
    hankel(&["hankel2", "hankelh2"], -1),
    reals(&["ellipk"], |m| member(Family::EllipK1, 0, 1 - m[0])),
    reals(&["ellipe"], |m| member(Family::EllipE1, 0, 1 - m[0])),
    reals(&["ellipkm1"], |p| member(Family::EllipK1, 0, p[0])),
    reals(&["hypot"], hypot).taking(2..=2, "2 arguments"),
    reals(&["atan2", "arctan2"], |z| z[0].atan2(z[1])).taking(2..=2, "2 arguments: y, then x"),
    reals(&["min", "minimum", "fmin"], pieces::min).taking(TWO_OR_MORE, "2 or more arguments"),
    reals(&["max", "maximum", "fmax"], pieces::max).taking(TWO_OR_MORE, "2 or more arguments"),
    reals(&["clamp", "clip"], |z| pieces::min(&[pieces::max(&z[..2]), z[2]]))
        .taking(3..=3, "3 arguments: the value, the least, then the greatest"),
    real(&["sign"], Function::Sign).called(),
    reals(&["signum"], pieces::signum).prefixed(),
    reals(&["heaviside", "heavisidetheta"], pieces::heaviside)
        .taking(1..=2, "1 argument, and then perhaps its value at zero"),
    Definition::new(&["where", "ifelse"], Meaning::Where)
        .taking(3..=3, "3 arguments: a comparison, the value where it holds, the value elsewhere")
        .called(),
    table(&["interp"], Interpolation::Linear),
    table(&["pchip"], Interpolation::Pchip),
    Definition::new(&["diff"], Meaning::Derivative)
        .taking(2..=2, "2 arguments: the expression, then the variable")
        .called(),
    projection(&["real"], |z| z.re).called(),
    projection(&["imag"], |z| z.im).called(),
    formula(&["conj"], |z| z.conj()).called(),
    projection(&["re"], |z| z.re).prefixed(),
    projection(&["im"], |z| z.im).prefixed(),
    formula(&["conjugate"], |z| z.conj()).prefixed(),
    projection(&["angle", "arg", "phase"], |z| z.angle()).prefixed(),
    reals(&["j0"], |z| member(Family::BesselJ, 0, z[0])).prefixed(),
    reals(&["j1"], |z| member(Family::BesselJ, 1, z[0])).prefixed(),
    reals(&["y0"], |z| member(Family::BesselY, 0, z[0])).prefixed(),
    reals(&["y1"], |z| member(Family::BesselY, 1, z[0])).prefixed(),
    reals(&["i0"], |z| member(Family::BesselI, 0, z[0])).prefixed(),
    reals(&["i1"], |z| member(Family::BesselI, 1, z[0])).prefixed(),
    reals(&["k0"], |z| member(Family::BesselK, 0, z[0])).prefixed(),
    reals(&["k1"], |z| member(Family::BesselK, 1, z[0])).prefixed(),
    reals(&["i0e"], |z| member(Family::ScaledBesselI, 0, z[0])).prefixed(),
    reals(&["i1e"], |z| member(Family::ScaledBesselI, 1, z[0])).prefixed(),
    reals(&["k0e"], |z| member(Family::ScaledBesselK, 0, z[0])).prefixed(),
    reals(&["k1e"], |z| member(Family::ScaledBesselK, 1, z[0])).prefixed(),
];

/// The two conventions for `sinc`, named with a module that has each.
static SINCS: [Definition; 2] =
    [reals(&["np.sinc"], |z| sinc(z[0].dag().pi() * z[0])), reals(&["sympy.sinc"], |z| sinc(z[0]))];

/// The `sinc` of the module that `prefix` ends in, if its convention is known.
pub fn find_sinc(prefix: &str) -> Option<&'static Definition> {
    match prefix.trim_end_matches('.').rsplit('.').next()? {
        "np" | "numpy" | "special" | "jnp" | "torch" => Some(&SINCS[0]),
        "sympy" | "mp" | "mpmath" | "System`" => Some(&SINCS[1]),
        _ => None,
    }
}

/// Whether a function is of use only on complex values, as `real` and `conj` are.
pub fn takes_complex_apart(definition: &Definition) -> bool {
    matches!(definition.meaning, Meaning::Projection(_)) || definition.names[0].starts_with("conj")
}

/// Finds a function by name, in any letter case.
pub fn find(name: &str) -> Option<&'static Definition> {
    FUNCTIONS
        .iter()
        .find(|definition| definition.names.iter().any(|known| known.eq_ignore_ascii_case(name)))
}

/// Reads a short name such as `u4` as a polynomial and the digits of its degree.
pub fn find_short(name: &str) -> Option<(&'static Definition, &str)> {
    let (letter, digits) = name.split_at_checked(1)?;
    let full = match letter {
        "t" | "T" => "chebyt",
        "u" | "U" => "chebyu",
        "p" | "P" => "legendre",
        _ => return None,
    };
    let is_degree = !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
    find(full).filter(|_| is_degree).map(|definition| (definition, digits))
}
