//! The parts that `let` has named, which later expressions may use.

use std::collections::HashMap;
use std::ops::Range;

use super::{Kind, MAX_TOKENS, Mistake, Syntax, is_infinity, lexeme, parser};
use crate::library::Meaning;

/// The most parameters of one part.
const MAX_PARAMETERS: usize = 16;

/// One `let`.
pub(crate) struct Part {
    pub name: String,
    pub parameters: Vec<String>,
    pub body: Syntax,
}

/// What the names of a text mean, beyond the functions and constants of the language.
pub struct Parts {
    pub(crate) list: Vec<Part>,
    /// The index of each part, of those that are still to come too.
    pub(super) indices: HashMap<String, usize>,
    pub(super) variable: String,
    /// Whether the other names are Rust variables, which are never complex.
    pub(super) captures_rust: bool,
    tokens: usize,
}

/// A name, and the bytes that it stands at.
pub type Name<'t> = (&'t str, Range<usize>);

fn refuse<T>((name, range): &Name, why: &str) -> Result<T, Mistake> {
    Err(Mistake { range: range.clone(), message: format!("`{name}` {why}") })
}

fn check_spelling(name: &Name) -> Result<(), Mistake> {
    match name.0 {
        text if is_infinity(text) || matches!(text, "pi" | "Pi" | "PI" | "π") => {
            refuse(name, "is a constant; choose another name")
        }
        text if lexeme::name(text) != Ok(("", text)) => refuse(name, "cannot be a name"),
        _ => Ok(()),
    }
}

impl Parts {
    /// No parts yet. `variable` is that of integration.
    pub fn new(variable: &str, captures_rust: bool) -> Self {
        let (list, indices) = (Vec::new(), HashMap::new());
        Self { list, indices, variable: variable.into(), captures_rust, tokens: 0 }
    }

    /// Announces the next part. All are announced before any is defined.
    pub fn declare(&mut self, name: &Name) -> Result<(), Mistake> {
        check_spelling(name)?;
        match name.0 {
            "t" => refuse(name, "is the pole; choose another name"),
            text if text == self.variable => refuse(name, "is the variable; choose another name"),
            text if self.indices.contains_key(text) => refuse(name, "is defined twice"),
            text => {
                self.indices.insert(text.into(), self.indices.len());
                Ok(())
            }
        }
    }

    /// Parses the next part, whose body is the bytes `body` of `text`.
    pub fn define(
        &mut self,
        name: &Name,
        parameters: &[Name],
        text: &str,
        body: Range<usize>,
    ) -> Result<(), Mistake> {
        if parameters.len() > MAX_PARAMETERS {
            return refuse(name, &format!("exceeds the limit of {MAX_PARAMETERS} parameters"));
        }
        for (index, parameter) in parameters.iter().enumerate() {
            check_spelling(parameter)?;
            if parameters[..index].iter().any(|(earlier, _)| *earlier == parameter.0) {
                return refuse(parameter, "is a parameter twice");
            }
        }
        let parameters: Vec<String> = parameters.iter().map(|&(name, _)| name.into()).collect();
        let (body, tokens) = parser::parse_within(text, body, self, &parameters)?;
        self.tokens += tokens;
        if self.tokens > MAX_TOKENS {
            return refuse(name, "takes the parts beyond the limit of 20,000 tokens");
        }
        self.list.push(Part { name: name.0.into(), parameters, body });
        Ok(())
    }

    /// Parses the bytes `range` of `text`. The ranges of the result count from the start of `text`.
    pub fn parse(&self, text: &str, range: Range<usize>) -> Result<Syntax, Mistake> {
        Ok(parser::parse_within(text, range, self, &[])?.0)
    }

    /// The body of each part.
    pub fn bodies(&self) -> impl Iterator<Item = &Syntax> {
        self.list.iter().map(|part| &part.body)
    }

    /// Each part as it would be typed.
    pub fn definitions(&self) -> impl Iterator<Item = String> {
        self.list.iter().map(|Part { name, parameters, body }| match &parameters[..] {
            [] => format!("let {name} = {body}"),
            _ => format!("let {name}({}) = {body}", parameters.join(", ")),
        })
    }

    /// Whether the imaginary unit, a complex function or a complex capture would occur if the parts
    /// were written out, other than inside a function such as `real`.
    pub(crate) fn is_complex(&self, syntax: &Syntax, is_complex: &dyn Fn(&str) -> bool) -> bool {
        let mut of_parts = Vec::new();
        if syntax.any(&|kind| matches!(kind, Kind::Part(..))) {
            for part in &self.list {
                of_parts.push(self.complexity(&part.body, &of_parts, is_complex));
            }
        }
        self.complexity(syntax, &of_parts, is_complex) & 1 == 1
    }

    /// Bit 0 says that an expression is complex, and bit 1 + k that it is if parameter k is.
    fn complexity(
        &self,
        syntax: &Syntax,
        of_parts: &[u32],
        is_complex: &dyn Fn(&str) -> bool,
    ) -> u32 {
        let of = |child: &Syntax| self.complexity(child, of_parts, is_complex);
        match &syntax.kind {
            Kind::Imaginary => 1,
            Kind::Name(name) if *name == self.variable || name == "t" => 0,
            Kind::Name(name) => (name == "i" || is_complex(name)).into(),
            Kind::Embedded(text) => is_complex(text).into(),
            Kind::Argument(index, _) => 2 << index,
            Kind::Part(index, _, arguments) => {
                let passes = |&(k, _): &(usize, _)| of_parts[*index] & (2 << k) != 0;
                let arguments = arguments.iter().enumerate().filter(passes);
                arguments.fold(of_parts[*index] & 1, |bits, (_, argument)| bits | of(argument))
            }
            Kind::Call(definition, _) if matches!(definition.meaning, Meaning::Hankel(_)) => 1,
            Kind::Call(definition, _) if matches!(definition.meaning, Meaning::Projection(_)) => 0,
            other => other.children().into_iter().fold(0, |bits, child| bits | of(child)),
        }
    }
}
