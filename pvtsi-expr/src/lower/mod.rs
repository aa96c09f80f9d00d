//! From the syntax tree to the DAG: resolving names and expanding functions.

mod parts;

use std::collections::HashMap;
use std::ops::{Add, Range, Sub};

use num_rational::BigRational;
use num_traits::Signed;
use pvtsi_runtime::__private::{Family, Interpolation};

use crate::complex::Complex;
use crate::dag::{Callee, Dag, Expr, Input, MAX_DEGREE};
use crate::derivative::Jump;
use crate::library::{Definition, Meaning};
use crate::pieces;
use crate::syntax::{Kind, Mistake, Parts, Relation, Syntax, is_infinity};
use parts::Frame;

/// The most tokens of all the expressions on one graph, with their parts written out.
const MAX_WRITTEN_OUT: usize = 500_000;
/// The most distinct operations that they may come to.
const MAX_NODES: usize = 50_000;

/// What an expression's surroundings supply. A capture is a name, or else is embedded in braces.
pub trait Scope {
    /// The name of the variable of integration.
    fn variable(&self) -> &str;
    /// Whether `t` runs over the interval too, as in an equation, so that a jump in it matters.
    fn t_is_variable(&self) -> bool {
        false
    }
    /// The index of a captured value, or of its real part.
    fn value(&mut self, text: &str, is_embedded: bool, range: Range<usize>) -> usize;
    /// Whether a captured value is complex.
    fn is_complex(&self, _text: &str) -> bool {
        false
    }
    /// The index of the imaginary part of such a value.
    fn imaginary_part(&mut self, text: &str, is_embedded: bool, range: Range<usize>) -> usize {
        self.value(text, is_embedded, range)
    }
    /// The index of a captured function.
    fn function(&mut self, text: &str, range: Range<usize>) -> usize;
    /// The index of captured knots or samples.
    fn column(&mut self, text: &str, is_embedded: bool, range: Range<usize>) -> usize {
        self.value(text, is_embedded, range)
    }
    /// The index of the table with these knots and samples.
    fn table(&mut self, _: Interpolation, [knots, _]: [usize; 2]) -> usize {
        knots
    }
    /// The index of a table's derivative, and whether the table itself is continuous.
    fn table_slope(&mut self, table: usize) -> (usize, bool) {
        (table + 1, true)
    }
    /// Checks that the precision can hold a literal.
    fn literal(&self, value: &BigRational) -> Result<(), String>;
}

/// Builds an expression that uses no parts. It is complex if it mentions `i` or a Hankel function.
pub fn lower<'d>(
    dag: &'d Dag,
    syntax: &Syntax,
    scope: &mut dyn Scope,
) -> Result<Complex<'d>, Mistake> {
    Ok(lower_with(dag, syntax, &Parts::new(scope.variable(), false), scope)?.0)
}

/// Builds any expression, and says where a `diff` in it may have missed a delta.
pub fn lower_with<'d>(
    dag: &'d Dag,
    syntax: &Syntax,
    parts: &Parts,
    scope: &mut dyn Scope,
) -> Result<(Complex<'d>, Vec<Jump<'d>>), Mistake> {
    let is_complex = parts.is_complex(syntax, &|text| scope.is_complex(text));
    let mut lowering = Lowering {
        dag,
        scope,
        parts,
        whole: syntax,
        plain_parts: HashMap::new(),
        unfinished: None,
        frames: vec![Frame::default()],
        frame: 0,
        depth: 0,
        jumps: Vec::new(),
    };
    let value = lowering.root(syntax, is_complex)?;
    let (t_is_variable, mut jumps) = (lowering.scope.t_is_variable(), lowering.jumps);
    jumps.retain(|jump| jump.moves() || t_is_variable);
    jumps.sort();
    jumps.dedup();
    Ok((value, jumps))
}

struct Lowering<'d, 's> {
    dag: &'d Dag,
    scope: &'s mut dyn Scope,
    parts: &'s Parts,
    /// What to blame for the size of the result.
    whole: &'s Syntax,
    /// The parts without parameters, by index and by whether they stood in a complex expression.
    plain_parts: HashMap<(usize, bool), Complex<'d>>,
    /// The innermost of those that failed, which may only have been too deep.
    unfinished: Option<(usize, bool)>,
    frames: Vec<Frame<'d, 's>>,
    /// The one that parameters refer to.
    frame: usize,
    depth: usize,
    jumps: Vec<Jump<'d>>,
}

impl<'d, 's> Lowering<'d, 's> {
    fn lower(&mut self, syntax: &'s Syntax, is_complex: bool) -> Result<Complex<'d>, Mistake> {
        self.depth += 1;
        let value = self.node(syntax, is_complex);
        self.depth -= 1;
        let limit = match self.dag.count_lowered() {
            [tokens, _] if tokens > MAX_WRITTEN_OUT => "500,000 tokens",
            [_, nodes] if nodes > MAX_NODES => "50,000 operations",
            _ => return value,
        };
        self.unfinished = None;
        Err(self.whole.mistake(format!("written out, the expression exceeds the limit of {limit}")))
    }

    fn node(&mut self, syntax: &'s Syntax, is_complex: bool) -> Result<Complex<'d>, Mistake> {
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
            Kind::Imaginary => Complex { re: zero, im: dag.int(1), is_complex },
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
                let mut value = real(dag.input(Input::Capture(index)));
                if self.scope.is_complex(text) {
                    let index = self.scope.imaginary_part(text, is_embedded, syntax.range.clone());
                    value.im = dag.input(Input::Capture(index));
                }
                value
            }
            Kind::Column { .. } => return Err(syntax.mistake("this is a table, not a number")),
            Kind::Part(index, _, arguments) => self.part(*index, arguments, is_complex)?,
            Kind::Argument(index, _) => self.argument(*index, is_complex)?,
            Kind::Neg(inner) => pieces::map(self.lower(inner, is_complex)?, &|value| -value),
            Kind::Sum(terms) => terms.iter().try_fold(real(zero), |sum, (is_minus, term)| {
                let term = self.lower(term, is_complex)?;
                Ok(pieces::combine(sum, term, if *is_minus { Sub::sub } else { Add::add }))
            })?,
            Kind::Product(factors) => self.product(factors, real(dag.int(1)))?,
            Kind::Comparison(..) | Kind::All(_) | Kind::Any(_) => {
                self.choice(syntax, real(dag.int(1)), real(zero))?
            }
            Kind::Power(pair) => self.power(&pair[0], &pair[1], is_complex)?,
            Kind::Call(definition, args) => self.call(definition, args, is_complex)?,
            Kind::EmbeddedCall(pair) => {
                let [function, argument] = &**pair;
                let text = function.to_string();
                let index = self.scope.function(&text[1..text.len() - 1], function.range.clone());
                let callee = Callee::Rust(index);
                real(dag.call(callee, &[self.real_argument(argument, "a Rust function")?]))
            }
        })
    }

    /// Factors that switch the product off come last, so that the rest may be unreal there.
    fn product(
        &mut self,
        factors: &'s [(bool, Syntax)],
        one: Complex<'d>,
    ) -> Result<Complex<'d>, Mistake> {
        let (mut product, mut switches) = (one, Vec::new());
        for (divides, syntax) in factors {
            match self.lower(syntax, one.is_complex)? {
                factor if !divides && pieces::is_switch(factor) => switches.push(factor),
                factor if !divides => product = product * factor,
                factor if factor.re.is_zero() && factor.is_real() => {
                    return Err(syntax.mistake("this divides by zero"));
                }
                factor => product = product / factor,
            }
        }
        // A plain indicator goes outermost, where it guards the tests of the others too.
        switches.sort_by_key(|switch| {
            pieces::of(switch.re).iter().any(|piece| piece.rational().is_none())
        });
        let switched = |rest, switch| pieces::map(switch, &|piece| piece * rest);
        Ok(switches.into_iter().rev().fold(product, switched))
    }

    /// `then` where a test holds, and `otherwise` elsewhere. Its parts are tried from the left.
    fn choice(
        &mut self,
        test: &'s Syntax,
        then: Complex<'d>,
        otherwise: Complex<'d>,
    ) -> Result<Complex<'d>, Mistake> {
        match &test.kind {
            Kind::All(tests) => {
                tests.iter().try_rfold(then, |then, test| self.choice(test, then, otherwise))
            }
            Kind::Any(tests) => tests
                .iter()
                .try_rfold(otherwise, |otherwise, test| self.choice(test, then, otherwise)),
            Kind::Comparison(sides, relations) => {
                let sides = self.real_arguments(sides, "a comparison")?;
                Ok(sides.windows(2).zip(relations).rfold(then, |then, (pair, relation)| {
                    let (forwards, backwards) = ([pair[0], pair[1]], [pair[1], pair[0]]);
                    match relation {
                        Relation::Less => pieces::select(forwards, then, otherwise),
                        Relation::Greater => pieces::select(backwards, then, otherwise),
                        Relation::AtMost => pieces::select(backwards, otherwise, then),
                        Relation::AtLeast => pieces::select(forwards, otherwise, then),
                    }
                }))
            }
            // A test that has a name arrives as its value.
            Kind::Part(..) | Kind::Argument(..) => match self.lower(test, false)? {
                value if pieces::is_indicator(value) => Ok(pieces::map(value, &|piece| {
                    if piece.re.is_zero() { otherwise } else { then }
                })),
                _ => Err(test.mistake("expected a comparison, and this part is none")),
            },
            _ => Err(test.mistake("expected a comparison, as in `where(x < 1, a, b)`")),
        }
    }

    fn power(
        &mut self,
        base: &'s Syntax,
        exponent: &'s Syntax,
        is_complex: bool,
    ) -> Result<Complex<'d>, Mistake> {
        let variable = self.scope.variable();
        let is_e = matches!(&base.kind, Kind::Name(name) if name == "e" && variable != "e");
        if is_e {
            let is_plain = exponent.mentions(variable) || exponent.mentions("t");
            let power = self.lower(exponent, is_complex)?;
            // A part may mention them too.
            let moves = [power.re, power.im].iter().any(|part| part.varies() || part.uses_t());
            if is_plain || moves || exponent.mentions_parameter() {
                return Ok(power.exp());
            }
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
        Ok(pieces::map(base, &|base| base.pow(power)))
    }

    fn call(
        &mut self,
        definition: &Definition,
        args: &'s [Syntax],
        is_complex: bool,
    ) -> Result<Complex<'d>, Mistake> {
        let name = format!("`{}`", definition.names[0]);
        let real = |re: Expr<'d>| Complex { re, im: re.dag().int(0), is_complex };
        Ok(match definition.meaning {
            Meaning::Formula(build) => pieces::map(self.lower(&args[0], is_complex)?, &build),
            Meaning::Projection(build) => real(build(self.lower(&args[0], true)?)),
            Meaning::Derivative => self.diff(&args[0], &args[1], is_complex)?,
            Meaning::Power => self.power(&args[0], &args[1], is_complex)?,
            Meaning::Real(function) => {
                let z = real(self.real_argument(&args[0], &name)?);
                pieces::map(z, &|z| real(z.re.apply(function)))
            }
            Meaning::Reals(build) => real(build(&self.real_arguments(args, &name)?)),
            Meaning::Indexed(family) => {
                let order = self.order(&args[0], &name)?;
                real(self.real_argument(&args[1], &name)?.special(family, order, 0))
            }
            Meaning::Hankel(sign) => {
                let (order, z) =
                    (self.order(&args[0], &name)?, self.real_argument(&args[1], &name)?);
                let [re, im] =
                    [Family::BesselJ, Family::BesselY].map(|kind| z.special(kind, order, 0));
                Complex { re, im: im * sign, is_complex }
            }
            Meaning::Where => {
                let (then, otherwise) =
                    (self.lower(&args[1], is_complex)?, self.lower(&args[2], is_complex)?);
                self.choice(&args[0], then, otherwise)?
            }
            Meaning::Table(interpolation) => {
                let z = self.real_argument(&args[0], &name)?;
                let columns = [self.column(&args[1])?, self.column(&args[2])?];
                real(self.dag.call(Callee::Table(self.scope.table(interpolation, columns)), &[z]))
            }
        })
    }

    fn order(&mut self, syntax: &'s Syntax, function: &str) -> Result<Expr<'d>, Mistake> {
        let order = self.real_argument(syntax, function)?;
        if order.varies()
            || (order.is_static() && !order.rational().is_some_and(|order| order.is_integer()))
        {
            return Err(syntax.mistake(format!(
                "the order of {function} comes first, and must be a whole number"
            )));
        }
        if order.is_static() && order.whole().is_none_or(|order| order.abs() > MAX_DEGREE) {
            return Err(syntax.mistake("this order exceeds the limit of 1,000 on a literal degree"));
        }
        Ok(order)
    }

    fn column(&mut self, syntax: &'s Syntax) -> Result<usize, Mistake> {
        let Kind::Column { text, is_embedded } = &syntax.kind else {
            return Err(syntax.mistake("expected an array, a slice or a vector"));
        };
        Ok(self.scope.column(text, *is_embedded, syntax.range.clone()))
    }

    fn real_arguments(
        &mut self,
        args: &'s [Syntax],
        function: &str,
    ) -> Result<Vec<Expr<'d>>, Mistake> {
        args.iter().map(|arg| self.real_argument(arg, function)).collect()
    }

    fn real_argument(&mut self, syntax: &'s Syntax, function: &str) -> Result<Expr<'d>, Mistake> {
        match self.lower(syntax, false)? {
            value if value.is_real() => Ok(value.re),
            _ => Err(syntax.mistake(format!("{function} takes only real arguments"))),
        }
    }
}
