//! From the syntax tree to the DAG: resolving names and expanding functions.

use std::ops::Range;

use num_rational::BigRational;
use num_traits::Signed;

use crate::complex::Complex;
use crate::dag::{Callee, Dag, Expr, Input};
use crate::library::{Definition, Meaning};
use crate::syntax::{Kind, Mistake, Syntax, is_infinity};

/// The highest literal order of a function, and the highest literal power of the variable.
pub const MAX_DEGREE: i64 = 1000;

/// What an expression's surroundings supply. Each method may refuse with a message.
pub trait Scope {
    /// The name of the variable of integration.
    fn variable(&self) -> &str;
    /// The index of the captured value that a name or an embedded expression stands for.
    fn value(
        &mut self,
        text: &str,
        is_embedded: bool,
        range: Range<usize>,
    ) -> Result<usize, String>;
    /// The index of the captured function that an embedded expression stands for.
    fn function(&mut self, text: &str, range: Range<usize>) -> Result<usize, String>;
    /// Checks that the precision can hold a literal.
    fn literal(&self, value: &BigRational) -> Result<(), String>;
}

/// Builds the expression. It is complex if it mentions `i`.
pub fn lower<'d>(
    dag: &'d Dag,
    syntax: &Syntax,
    scope: &mut dyn Scope,
) -> Result<Complex<'d>, Mistake> {
    let is_complex = scope.variable() != "i" && syntax.mentions("i");
    Lowering { dag, scope }.lower(syntax, is_complex)
}

struct Lowering<'d, 's> {
    dag: &'d Dag,
    scope: &'s mut dyn Scope,
}

impl<'d> Lowering<'d, '_> {
    fn lower(&mut self, syntax: &Syntax, is_complex: bool) -> Result<Complex<'d>, Mistake> {
        let (dag, zero) = (self.dag, self.dag.int(0));
        let real = |re| Complex { re, im: zero, is_complex };
        let refuse = |message: String| syntax.mistake(message);
        Ok(match &syntax.kind {
            Kind::Number(_, value) => {
                self.scope.literal(value).map_err(refuse)?;
                real(dag.constant(BigRational::clone(value)))
            }
            Kind::Pi => real(dag.pi()),
            Kind::Euler => real(dag.int(1).exp()),
            Kind::Name(name) if name == self.scope.variable() => real(dag.input(Input::X)),
            Kind::Name(name) if name == "t" => real(dag.input(Input::T)),
            Kind::Name(name) if name == "i" => Complex { re: zero, im: dag.int(1), is_complex },
            Kind::Name(name) if name == "e" => {
                return Err(syntax.mistake("a bare `e` is ambiguous; write `exp(1)` for Euler's number, or `{e}` for your own variable"));
            }
            Kind::Name(name) if is_infinity(name) => {
                return Err(syntax.mistake("`inf` can only be a whole limit, as in `x = 0..inf`"));
            }
            Kind::Name(text) | Kind::Embedded(text) => {
                let is_embedded = matches!(syntax.kind, Kind::Embedded(_));
                let index = self.scope.value(text, is_embedded, syntax.range.clone());
                real(dag.input(Input::Capture(index.map_err(refuse)?)))
            }
            Kind::Neg(inner) => -self.lower(inner, is_complex)?,
            Kind::Sum(terms) => terms.iter().try_fold(real(zero), |sum, (is_minus, term)| {
                self.lower(term, is_complex)
                    .map(|term| if *is_minus { sum - term } else { sum + term })
            })?,
            Kind::Product(factors) => factors.iter().try_fold(
                real(dag.int(1)),
                |product, (divides, syntax)| match self.lower(syntax, is_complex)? {
                    factor if !divides => Ok(product * factor),
                    factor if factor.re.is_zero() && factor.is_real() => {
                        Err(syntax.mistake("this divides by zero"))
                    }
                    factor => Ok(product / factor),
                },
            )?,
            Kind::Power(pair) => self.power(&pair[0], &pair[1], is_complex)?,
            Kind::Call(definition, args) => self.call(definition, args, is_complex)?,
            Kind::EmbeddedCall(pair) => {
                let [function, argument] = &**pair;
                let text = function.to_string();
                let index = self.scope.function(&text[1..text.len() - 1], function.range.clone());
                let callee = Callee::Rust(index.map_err(|message| function.mistake(message))?);
                real(dag.call(callee, &[self.real_argument(argument, "a Rust function")?]))
            }
        })
    }

    fn power(
        &mut self,
        base: &Syntax,
        exponent: &Syntax,
        is_complex: bool,
    ) -> Result<Complex<'d>, Mistake> {
        let variable = self.scope.variable();
        let is_e = matches!(&base.kind, Kind::Name(name) if name == "e" && variable != "e");
        if is_e && (exponent.mentions(variable) || exponent.mentions("t")) {
            return Ok(self.lower(exponent, is_complex)?.exp());
        }
        let (base, power) = (self.lower(base, is_complex)?, self.lower(exponent, is_complex)?);
        if base.re == self.dag.int(1).exp() && base.is_real() {
            return Ok(power.exp());
        }
        let is_huge = |p: &BigRational| {
            p.is_integer() && p.abs() > BigRational::from_integer(MAX_DEGREE.into())
        };
        if (base.re.varies() || base.im.varies())
            && power.re.rational().is_some_and(|p| is_huge(&p))
        {
            return Err(
                exponent.mistake("this power exceeds the limit of 1,000 on a literal degree")
            );
        }
        Ok(base.pow(power))
    }

    fn call(
        &mut self,
        definition: &Definition,
        args: &[Syntax],
        is_complex: bool,
    ) -> Result<Complex<'d>, Mistake> {
        let name = format!("`{}`", definition.names[0]);
        let re = match definition.meaning {
            Meaning::Formula(build) => return self.lower(&args[0], is_complex).map(build),
            Meaning::Power => return self.power(&args[0], &args[1], is_complex),
            Meaning::Real(function) => self.real_argument(&args[0], &name)?.apply(function),
            Meaning::Indexed(family) => {
                let order = self.real_argument(&args[0], &name)?;
                if order.varies()
                    || (order.is_static()
                        && !order.rational().is_some_and(|order| order.is_integer()))
                {
                    return Err(args[0].mistake(format!(
                        "the order of {name} comes first, and must be a whole number"
                    )));
                }
                if order.is_static() && order.whole().is_none_or(|order| order.abs() > MAX_DEGREE) {
                    return Err(args[0]
                        .mistake("this order exceeds the limit of 1,000 on a literal degree"));
                }
                self.real_argument(&args[1], &name)?.special(family, order, 0)
            }
        };
        Ok(Complex { re, im: self.dag.int(0), is_complex })
    }

    fn real_argument(&mut self, syntax: &Syntax, function: &str) -> Result<Expr<'d>, Mistake> {
        match self.lower(syntax, false)? {
            value if value.is_real() => Ok(value.re),
            _ => Err(syntax.mistake(format!("{function} takes only real arguments"))),
        }
    }
}
