//! The functions of the language: their names, and what each is in terms of the primitives.

use pvtsi_runtime::__private::{Family, Function};

use crate::complex::Complex;

/// How a function is built from its arguments.
#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    /// A formula in one argument, which may be complex.
    Formula(for<'d> fn(Complex<'d>) -> Complex<'d>),
    /// A primitive of one real argument.
    Real(Function),
    /// A member of a family: an order, then a real argument.
    Indexed(Family),
    /// A base and an exponent.
    Power,
}

/// A function of the language.
#[derive(Debug)]
pub struct Definition {
    /// The name in the manual, then other spellings. All are in lower case.
    pub names: &'static [&'static str],
    pub meaning: Meaning,
}

impl Definition {
    pub fn arity(&self) -> usize {
        if matches!(self.meaning, Meaning::Indexed(_) | Meaning::Power) { 2 } else { 1 }
    }
}

const fn formula(
    names: &'static [&'static str],
    build: for<'d> fn(Complex<'d>) -> Complex<'d>,
) -> Definition {
    Definition { names, meaning: Meaning::Formula(build) }
}

const fn real(names: &'static [&'static str], function: Function) -> Definition {
    Definition { names, meaning: Meaning::Real(function) }
}

const fn indexed(names: &'static [&'static str], family: Family) -> Definition {
    Definition { names, meaning: Meaning::Indexed(family) }
}

fn inverse(z: Complex) -> Complex {
    z.int(1) / z
}

pub static FUNCTIONS: &[Definition] = &[
    formula(&["sqrt"], |z| z.sqrt()),
    real(&["cbrt", "cuberoot"], Function::Cbrt),
    formula(&["abs", "fabs", "absolute"], |z| z.abs()),
    Definition { names: &["pow", "power", "powi", "powf"], meaning: Meaning::Power },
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
];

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
