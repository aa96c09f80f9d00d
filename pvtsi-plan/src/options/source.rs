//! One expression among the options.

use std::ops::Range;

use pvtsi_expr::{Mistake, Name, Parts, Syntax};

use super::token::{Token, items, mistake, span, unbracketed};
use crate::Checked;

/// A parsed expression, and where it stands.
pub struct Source {
    pub syntax: Syntax,
    /// All that was written, with any brackets or quotes around it.
    range: Range<usize>,
}

/// Parses the expressions of one text.
pub struct Reader<'t> {
    pub text: &'t str,
    pub parts: Parts,
}

impl Source {
    /// The same expression, with mistakes in it blamed on other bytes.
    pub fn whole(&self, range: Range<usize>) -> Self {
        Self { syntax: self.syntax.clone(), range }
    }

    /// A mistake in the whole expression.
    pub fn error(&self, message: impl Into<String>) -> Mistake {
        Mistake { range: self.range.clone(), message: message.into() }
    }
}

/// Whether a clause is a `let`.
pub fn is_definition(clause: &[Token]) -> bool {
    clause.first().is_some_and(|token| token.text == "let")
}

impl<'t> Reader<'t> {
    /// Reads the `let` clauses of a text. `captures_rust` says that its other names are Rust's.
    pub fn new(
        text: &'t str,
        variable: &str,
        definitions: &[&[Token]],
        captures_rust: bool,
    ) -> Checked<Self> {
        let mut parts = Parts::new(variable, captures_rust);
        let definitions = definitions.iter().map(|&clause| definition(clause));
        let definitions = definitions.collect::<Checked<Vec<_>>>()?;
        definitions.iter().try_for_each(|(name, ..)| parts.declare(name))?;
        for (name, parameters, body) in definitions {
            parts.define(&name, &parameters, text, body)?;
        }
        Ok(Self { text, parts })
    }

    /// Parses an expression, or a string that holds one.
    pub fn source(&self, tokens: &[Token]) -> Checked<Source> {
        Ok(Source { syntax: self.parts.parse(self.text, unquoted(tokens)?)?, range: span(tokens) })
    }
}

/// The name, the parameters and the bytes of the body of `let name(a, b) = body`.
fn definition<'t>(clause: &[Token<'t>]) -> Checked<(Name<'t>, Vec<Name<'t>>, Range<usize>)> {
    let name = |tokens: &[Token<'t>]| match unbracketed(tokens) {
        [word] if word.is_name() => Ok((word.text, word.range.clone())),
        _ => Err(mistake(tokens, "expected a name, as in `let r = x - t` or `let r(a) = 1 + a`")),
    };
    let shape = "expected `let name = …` or `let name(a, b) = …`";
    let equals = clause.iter().position(|token| token.text == "=");
    let (head, rest) = clause.split_at(equals.ok_or_else(|| mistake(clause, shape))?);
    let parameters = match head {
        [_, _] => Vec::new(),
        [_, _, list] if !list.inside.is_empty() => {
            items(&list.inside).map(name).collect::<Checked<_>>()?
        }
        _ => return Err(mistake(head, shape)),
    };
    let (name, body) = (name(&head[1..2])?, &rest[1..]);
    if let Some(semicolon) = body.iter().position(|token| token.text == ";") {
        return Err(mistake(&body[semicolon..=semicolon], "a `let` ends with a comma here"));
    } else if body.is_empty() {
        return Err(mistake(clause, format!("`{}` has no value", name.0)));
    }
    Ok((name, parameters, unquoted(body)?))
}

/// The bytes of an expression, which may be those inside a string.
fn unquoted(tokens: &[Token]) -> Checked<Range<usize>> {
    match unbracketed(tokens) {
        [string] if string.opens_with('"') => Ok(string.range.start + 1..string.range.end - 1),
        _ => refuse_strings(tokens).map(|()| span(tokens)),
    }
}

fn refuse_strings(tokens: &[Token]) -> Checked<()> {
    tokens.iter().try_for_each(|token| {
        if token.opens_with('"') {
            let message = "expected a number; a string must hold the whole expression";
            return Err(mistake(std::slice::from_ref(token), message));
        }
        refuse_strings(&token.inside)
    })
}
