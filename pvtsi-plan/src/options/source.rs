//! One expression among the options.

use std::ops::Range;

use pvtsi_expr::{Mistake, Syntax};

use super::token::{Token, mistake, span, unbracketed};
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
}

impl Source {
    /// A mistake in the whole expression.
    pub fn error(&self, message: impl Into<String>) -> Mistake {
        Mistake { range: self.range.clone(), message: message.into() }
    }
}

impl Reader<'_> {
    /// Parses an expression, or a string that holds one.
    pub fn source(&self, tokens: &[Token]) -> Checked<Source> {
        let range = span(tokens);
        let inner = match unbracketed(tokens) {
            [string] if string.opens_with('"') => string.range.start + 1..string.range.end - 1,
            _ => {
                refuse_strings(tokens)?;
                range.clone()
            }
        };
        Ok(Source { syntax: pvtsi_expr::parse_within(self.text, inner)?, range })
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
