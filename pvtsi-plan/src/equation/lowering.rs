//! From a clause as it was written to the coefficients of its unknowns.

use std::ops::Range;

use num_rational::BigRational;
use pvtsi_expr::{Complex, Dag, Input, Mistake, Scope};
use pvtsi_runtime::__private::Interpolation;

use super::linear::{coefficient, rest, stand_in};
use super::{Relation, Request, is_zero, real};
use crate::captures::Recorder;
use crate::options::Source;
use crate::options::clause::{Clause, Integral};
use crate::{Captures, Checked};

/// A scope in which the unknown constants, and then the names at some bytes, are stand-ins.
struct Unknowns<'a> {
    recorder: Recorder<'a>,
    constants: &'a [String],
    places: &'a [usize],
}

impl Unknowns<'_> {
    fn index(&self, name: &str, byte: usize) -> Option<usize> {
        let placed = self.places.iter().position(|&place| place == byte);
        placed
            .map(|index| self.constants.len() + index)
            .or(self.constants.iter().position(|known| known == name))
    }
}

impl Scope for Unknowns<'_> {
    fn variable(&self) -> &str {
        self.recorder.variable()
    }
    fn t_is_variable(&self) -> bool {
        true
    }
    fn value(&mut self, text: &str, is_embedded: bool, range: Range<usize>) -> usize {
        match self.index(text, range.start).filter(|_| !is_embedded) {
            Some(index) => stand_in(index),
            None => self.recorder.value(text, is_embedded, range),
        }
    }
    fn is_complex(&self, text: &str) -> bool {
        let is_unknown =
            ["u", "int"].contains(&text) || self.constants.iter().any(|known| known == text);
        !is_unknown && self.recorder.is_complex(text)
    }
    fn imaginary_part(&mut self, text: &str, is_embedded: bool, range: Range<usize>) -> usize {
        self.recorder.imaginary_part(text, is_embedded, range)
    }
    fn function(&mut self, text: &str, range: Range<usize>) -> usize {
        self.recorder.function(text, range)
    }
    fn column(&mut self, text: &str, is_embedded: bool, range: Range<usize>) -> usize {
        self.recorder.column(text, is_embedded, range)
    }
    fn table(&mut self, interpolation: Interpolation, columns: [usize; 2]) -> usize {
        self.recorder.table(interpolation, columns)
    }
    fn literal(&self, value: &BigRational) -> Result<(), String> {
        self.recorder.literal(value)
    }
}

pub struct Lowering<'d> {
    dag: &'d Dag,
    request: &'d Request,
    pub captures: Captures,
    /// Some expression so far was complex.
    pub is_complex: bool,
}

impl<'d> Lowering<'d> {
    pub fn new(dag: &'d Dag, request: &'d Request) -> Self {
        Self { dag, request, captures: Captures::default(), is_complex: false }
    }

    /// An expression in which the names at some `places` are unknowns too.
    fn lower(&mut self, source: &Source, places: &[usize]) -> Checked<Complex<'d>> {
        let options = &self.request.common;
        let recorder = Recorder { captures: &mut self.captures, options };
        let mut scope = Unknowns { recorder, constants: &self.request.unknowns, places };
        if let Some(range) =
            source.syntax.nonlinear_part(&|name, byte| scope.index(name, byte).is_some())
        {
            let message = "the equation must be linear in `u` and its unknown constants; nonlinear equations, \
                           and derivatives or conjugates of `u`, are not supported";
            return Err(Mistake { range, message: message.into() });
        }
        let (value, jumps) =
            pvtsi_expr::lower_with(self.dag, &source.syntax, &options.parts, &mut scope)?;
        if !jumps.is_empty() {
            return Err(source.error("an equation takes no `diff` of what may jump; differentiate each piece inside `where`"));
        } else if let Some(column) = self.captures.columns.first() {
            let message = "an equation takes no table; read it through a function, as in `{h}(t)`, and list its kinks in `breaks`";
            return Err(Mistake { range: column.range.clone(), message: message.into() });
        }
        self.is_complex |= value.is_complex;
        Ok(value)
    }

    /// An expression that mentions no unknown constant.
    fn known(&mut self, source: &Source, what: &str) -> Checked<Complex<'d>> {
        match self.request.unknowns.iter().find(|name| source.syntax.mentions(name)) {
            Some(name) => {
                Err(source.error(format!("{what} cannot depend on the unknown `{name}`")))
            }
            None => self.lower(source, &[]),
        }
    }

    /// An expression that mentions no variable either.
    pub fn number(&mut self, source: &Source, what: &str) -> Checked<Complex<'d>> {
        let value = self.known(source, what)?;
        if [value.re, value.im].iter().any(|part| part.varies() || part.uses_t()) {
            return Err(source.error(format!(
                "{what} cannot depend on `{}` or `t`",
                self.request.common.variable
            )));
        }
        Ok(value)
    }

    /// Such a number that is real.
    pub fn real(&mut self, source: &Source, what: &str) -> Checked<Complex<'d>> {
        let value = self.number(source, what)?;
        if value.is_complex { Err(source.error(format!("{what} must be real"))) } else { Ok(value) }
    }

    /// What multiplies u(x) in one integral.
    fn kernel(&mut self, integral: &Integral) -> Checked<Complex<'d>> {
        let (constants, variable) = (self.request.unknowns.len(), &self.request.common.variable);
        for mention in &integral.mentions {
            if self.known(&mention.argument, "the argument of `u`")?.re != self.dag.input(Input::X)
            {
                return Err(mention.argument.error(format!("under `int` the unknown is `u({variable})`; move any `u(t)` out of the integral")));
            }
        }
        let places: Vec<_> = integral.mentions.iter().map(|mention| mention.at).collect();
        let value = self.lower(&integral.integrand, &places)?;
        if !is_zero(rest(value))
            || (0..constants).any(|index| !is_zero(coefficient(self.dag, value, index)))
        {
            return Err(integral.integrand.error(format!("each term under `int` must have the factor `u({variable})`; systems in several unknown functions are not supported")));
        }
        let terms = (0..places.len()).map(|index| coefficient(self.dag, value, constants + index));
        Ok(terms.fold(real(self.dag.int(0)), |sum, term| sum + term))
    }

    /// The equation if `is_first`, and otherwise a side condition.
    pub fn relation(&mut self, clause: &Clause, is_first: bool) -> Checked<Relation<'d>> {
        let (dag, count) = (self.dag, self.request.unknowns.len());
        let refuse =
            |message: &str| Err(Mistake { range: clause.range.clone(), message: message.into() });
        let places = clause.integrals.iter().map(|integral| integral.at);
        let places: Vec<_> =
            places.chain(clause.mentions.iter().map(|mention| mention.at)).collect();
        let value =
            self.lower(&clause.sides[0], &places)? - self.lower(&clause.sides[1], &places)?;
        if value.re.varies() || value.im.varies() {
            let variable = &self.request.common.variable;
            return refuse(&format!(
                "`{variable}` is the variable of integration, and stands only under `int`; outside it, write `t`"
            ));
        }
        let mut factors = (count..).map(|index| coefficient(dag, value, index));
        let (mut kernel, mut own) = (real(dag.int(0)), Vec::new());
        for (integral, factor) in clause.integrals.iter().zip(&mut factors) {
            kernel = kernel + factor * self.kernel(integral)?;
        }
        for (mention, factor) in clause.mentions.iter().zip(factors) {
            let place = self.known(&mention.argument, "the argument of `u`")?;
            if place.is_complex
                || place.re.varies()
                || (is_first && place.re != dag.input(Input::T))
            {
                let message = if is_first {
                    "outside `int` the equation reads the unknown only as `u(t)`; for its value at a point, name a constant in `unknowns` and add a side condition"
                } else {
                    "expected a real number"
                };
                return Err(mention.argument.error(message));
            }
            match own.iter_mut().find(|(_, known)| *known == place.re) {
                Some((sum, _)) => *sum = *sum + factor,
                None => own.push((factor, place.re)),
            }
        }
        own.retain(|&(factor, _)| !is_zero(factor));
        let constants: Vec<_> = (0..count).map(|index| coefficient(dag, value, index)).collect();
        let uses_t = [value.re, value.im, kernel.re, kernel.im]
            .iter()
            .chain(own.iter().map(|(_, place)| place))
            .any(|part| part.uses_t());
        if own.is_empty() && is_zero(kernel) {
            return refuse("the terms in `u` cancel");
        } else if uses_t && !is_first {
            return refuse(
                "a side condition cannot mention `t`; systems of equations are not supported",
            );
        } else if is_first && !uses_t {
            return refuse("the equation comes first and mentions `t`; side conditions follow it");
        }
        Ok(Relation { kernel, own, constants, given: -rest(value) })
    }
}
