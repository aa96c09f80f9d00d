//! Named parts, which mean what they would if written out, and `diff`, which may vary their arguments.

use std::collections::HashMap;
use std::ops::Range;

use super::Lowering;
use crate::complex::Complex;
use crate::dag::{Expr, Input};
use crate::derivative::{self, replaced};
use crate::syntax::{Kind, MAX_NESTING, Mistake, Syntax};

/// No part is entered below this many nodes, so that the stack stays within a fixed size.
const DEEPEST: usize = 2 * MAX_NESTING;

/// One use of a part that has parameters.
#[derive(Clone, Default)]
pub(super) struct Frame<'d, 's> {
    arguments: &'s [Syntax],
    /// The frame that they were written in.
    caller: usize,
    /// Their values so far, by index and by whether they stood in a complex expression.
    values: HashMap<(usize, bool), Complex<'d>>,
}

impl<'d, 's> Lowering<'d, 's> {
    /// Builds a whole expression. A long chain of plain parts is built from its far end, in stages.
    pub(super) fn root(
        &mut self,
        syntax: &'s Syntax,
        is_complex: bool,
    ) -> Result<Complex<'d>, Mistake> {
        let mut stages = Vec::new();
        loop {
            let stage = stages.last().copied();
            let result = match stage {
                Some((index, is_complex)) => self.plain_part(index, is_complex),
                None => self.lower(syntax, is_complex),
            };
            match (result, self.unfinished.take()) {
                (Err(_), Some(part)) if Some(part) != stage => stages.push(part),
                (Ok(_), _) if stages.pop().is_some() => {}
                (result, _) => return result,
            }
        }
    }

    fn within(
        &mut self,
        frame: usize,
        syntax: &'s Syntax,
        is_complex: bool,
    ) -> Result<Complex<'d>, Mistake> {
        if self.depth > DEEPEST {
            let message = format!("written out, this exceeds the nesting limit of {MAX_NESTING}");
            return Err(syntax.mistake(message));
        }
        let outer = std::mem::replace(&mut self.frame, frame);
        let value = self.lower(syntax, is_complex);
        self.frame = outer;
        value
    }

    fn plain_part(&mut self, index: usize, is_complex: bool) -> Result<Complex<'d>, Mistake> {
        if let Some(&value) = self.plain_parts.get(&(index, is_complex)) {
            return Ok(value);
        }
        let value = self.within(0, &self.parts.list[index].body, is_complex).inspect_err(|_| {
            self.unfinished.get_or_insert((index, is_complex));
        })?;
        self.plain_parts.insert((index, is_complex), value);
        Ok(value)
    }

    pub(super) fn part(
        &mut self,
        index: usize,
        arguments: &'s [Syntax],
        is_complex: bool,
    ) -> Result<Complex<'d>, Mistake> {
        if arguments.is_empty() {
            return self.plain_part(index, is_complex);
        }
        let frame = Frame { arguments, caller: self.frame, values: HashMap::new() };
        self.in_new(frame, &self.parts.list[index].body, is_complex)
    }

    fn in_new(
        &mut self,
        frame: Frame<'d, 's>,
        syntax: &'s Syntax,
        is_complex: bool,
    ) -> Result<Complex<'d>, Mistake> {
        self.frames.push(frame);
        let value = self.within(self.frames.len() - 1, syntax, is_complex);
        self.frames.pop();
        value
    }

    pub(super) fn argument(
        &mut self,
        index: usize,
        is_complex: bool,
    ) -> Result<Complex<'d>, Mistake> {
        let Frame { arguments, caller, ref values } = self.frames[self.frame];
        if let Some(&value) = values.get(&(index, is_complex)) {
            return Ok(value);
        }
        let value = self.within(caller, &arguments[index], is_complex)?;
        self.frames[self.frame].values.insert((index, is_complex), value);
        Ok(value)
    }

    /// `diff(body, variable)`.
    pub(super) fn diff(
        &mut self,
        body: &'s Syntax,
        variable: &'s Syntax,
        is_complex: bool,
    ) -> Result<Complex<'d>, Mistake> {
        let input = match &variable.kind {
            Kind::Name(name) if name == self.scope.variable() => Input::X,
            Kind::Name(name) if name == "t" => Input::T,
            &Kind::Argument(index, _) => return self.partial(body, variable, index, is_complex),
            _ => {
                return Err(variable.mistake(format!(
                    "`diff` varies `{}`, `t`, or a parameter of the `let` that it is in",
                    self.scope.variable()
                )));
            }
        };
        let value = self.lower(body, is_complex)?;
        self.derivative(value, self.dag.input(input), &body.range)
    }

    /// The derivative with respect to a part's parameter, at the argument that it was given.
    fn partial(
        &mut self,
        body: &'s Syntax,
        parameter: &'s Syntax,
        index: usize,
        is_complex: bool,
    ) -> Result<Complex<'d>, Mistake> {
        let point = self.real_argument(parameter, "the variable of `diff`")?;
        // No expression has columns yet, and no two frames that are open have one number.
        let stand_in = self.dag.input(Input::Column(self.frames.len()));
        let (mut frame, earlier) = (self.frames[self.frame].clone(), self.jumps.len());
        for is_complex in [false, true] {
            let value = Complex { re: stand_in, im: self.dag.int(0), is_complex };
            frame.values.insert((index, is_complex), value);
        }
        let slope = (self.in_new(frame, body, is_complex))
            .and_then(|value| self.derivative(value, stand_in, &body.range));
        for jump in &mut self.jumps[earlier..] {
            *jump = jump.at(stand_in, point);
        }
        let [re, im] =
            slope.map(|slope| [slope.re, slope.im])?.map(|part| replaced(part, stand_in, point));
        Ok(Complex { re, im, is_complex })
    }

    fn derivative(
        &mut self,
        value: Complex<'d>,
        input: Expr<'d>,
        range: &Range<usize>,
    ) -> Result<Complex<'d>, Mistake> {
        let tables = &mut |table| self.scope.table_slope(table);
        let ([re, im], jumps) = derivative::derivative([value.re, value.im], input, tables)
            .map_err(|message| Mistake { range: range.clone(), message: message.into() })?;
        self.jumps.extend(jumps);
        Ok(Complex { re, im, ..value })
    }
}
