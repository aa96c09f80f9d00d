//! Just enough structure to tell one option from the next: words, signs, strings and brackets.

use std::ops::Range;

use pvtsi_expr::{MAX_NESTING, Mistake};

use crate::Checked;

/// The brackets that an option may put around an expression, which has its own limit.
const OUTER_NESTING: usize = 8;

pub struct Token<'t> {
    pub text: &'t str,
    pub range: Range<usize>,
    /// What round or square brackets hold. Braces and strings are not looked into.
    pub inside: Vec<Self>,
}

impl Token<'_> {
    pub fn is_word(&self) -> bool {
        self.text.starts_with(is_wordy)
    }

    pub fn is_name(&self) -> bool {
        self.is_word() && !self.text.starts_with(|c: char| c.is_ascii_digit())
    }

    pub fn opens_with(&self, c: char) -> bool {
        self.text.starts_with(c)
    }
}

fn is_wordy(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The bytes from the first token to the last.
pub fn span(tokens: &[Token]) -> Range<usize> {
    tokens
        .first()
        .zip(tokens.last())
        .map_or(0..0, |(first, last)| first.range.start..last.range.end)
}

pub fn mistake(tokens: &[Token], message: impl Into<String>) -> Mistake {
    Mistake { range: span(tokens), message: message.into() }
}

/// The tokens inside any round brackets that wrap them all, as those of `macro_rules!` do.
pub fn unbracketed<'a, 't>(mut tokens: &'a [Token<'t>]) -> &'a [Token<'t>] {
    while let [group] = tokens
        && group.opens_with('(')
        && !group.inside.is_empty()
    {
        tokens = &group.inside;
    }
    tokens
}

/// What stands between the commas.
pub fn items<'a, 't>(tokens: &'a [Token<'t>]) -> impl Iterator<Item = &'a [Token<'t>]> {
    tokens.split(|token| token.text == ",").filter(|item| !item.is_empty())
}

/// The length of the braces or the string that `text` starts with, if they end.
fn opaque_length(text: &str) -> Option<usize> {
    let (is_string, mut depth) = (text.starts_with('"'), 0_usize);
    let last = text.bytes().enumerate().position(|(index, byte)| {
        depth = (depth + usize::from(byte == b'{')).saturating_sub(usize::from(byte == b'}'));
        depth == 0 && index > 0 && (byte == b'"' || !is_string)
    });
    last.map(|last| last + 1)
}

pub fn read(text: &str) -> Checked<Vec<Token<'_>>> {
    // For each open bracket, where it is and the tokens before it.
    let (mut open, mut tokens) = (Vec::<(usize, Vec<Token>)>::new(), Vec::new());
    let refuse = |at: usize, message: &str| Mistake { range: at..at + 1, message: message.into() };
    let mut end = 0;
    while let Some(first) = text[end..].trim_start().chars().next() {
        let rest = text[end..].trim_start();
        let (mut start, mut inside) = (text.len() - rest.len(), Vec::new());
        end = start + first.len_utf8();
        match first {
            '(' | '[' if open.len() >= MAX_NESTING + OUTER_NESTING => {
                let message = format!("the expression exceeds the nesting limit of {MAX_NESTING}");
                return Err(refuse(start, &message));
            }
            '(' | '[' => {
                open.push((start, std::mem::take(&mut tokens)));
                continue;
            }
            ')' | ']' => {
                let opener = if first == ')' { '(' } else { '[' };
                let pair = open.pop().filter(|(at, _)| text[*at..].starts_with(opener));
                let unmatched = || refuse(start, &format!("this closes no `{opener}`"));
                let (at, before) = pair.ok_or_else(unmatched)?;
                (start, inside) = (at, std::mem::replace(&mut tokens, before));
            }
            '{' | '"' => {
                let unclosed = || refuse(start, &format!("this `{first}` is never closed"));
                end = start + opaque_length(rest).ok_or_else(unclosed)?;
            }
            _ if is_wordy(first) => end = start + rest.find(|c| !is_wordy(c)).unwrap_or(rest.len()),
            _ => {}
        }
        tokens.push(Token { text: &text[start..end], range: start..end, inside });
    }
    open.pop().map_or(Ok(tokens), |(at, _)| Err(refuse(at, "this bracket is never closed")))
}
