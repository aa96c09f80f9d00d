//! The macro's tokens as text for the planner, with a way back from bytes to tokens.
//!
//! `TokenStream::to_string` would lose spans, hygiene, and the invisible groups of `macro_rules!`.

use std::fmt::Display;
use std::ops::Range;

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use pvtsi_expr::{MAX_NESTING, Mistake};

/// Deeper brackets are refused here, to save the stack. The planner holds the exact limit.
const DEEPEST: usize = 2 * MAX_NESTING;

/// A doubt about some tokens that does not stop the build.
pub struct Warning {
    pub span: Span,
    pub message: String,
}

/// Text, and the token behind each run of its bytes.
#[derive(Default)]
pub struct Text {
    string: String,
    tokens: Vec<(Range<usize>, TokenTree)>,
}

pub fn is_punct(token: &TokenTree, c: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == c)
}

/// An error that underlines all of `tokens`.
fn error(tokens: &[TokenTree], message: impl Display) -> syn::Error {
    let ends = [tokens.first(), tokens.last()];
    syn::Error::new_spanned(ends.into_iter().flatten().cloned().collect::<TokenStream>(), message)
}

/// The tokens inside any invisible groups or round brackets that wrap all of `tokens`.
pub fn unbracketed(mut tokens: Vec<TokenTree>) -> Vec<TokenTree> {
    while let [TokenTree::Group(group)] = &tokens[..]
        && matches!(group.delimiter(), Delimiter::None | Delimiter::Parenthesis)
        && !group.stream().is_empty()
    {
        tokens = group.stream().into_iter().collect();
    }
    tokens
}

impl Text {
    pub fn new(tokens: Vec<TokenTree>) -> syn::Result<Self> {
        let mut text = Self::default();
        text.write(tokens, 0)?;
        Ok(text)
    }

    pub fn as_str(&self) -> &str {
        &self.string
    }

    /// The token that holds a range, and whether the range is all of it.
    pub fn token(&self, range: &Range<usize>) -> (&TokenTree, bool) {
        let index = self.tokens.partition_point(|(own, _)| own.end <= range.start);
        let (own, token) = &self.tokens[index.min(self.tokens.len() - 1)];
        (token, own == range)
    }

    fn push(&mut self, text: &str, token: TokenTree) {
        let is_wordy = |c: char| c.is_alphanumeric() || c == '_';
        let after_literal = matches!(self.tokens.last(), Some((_, TokenTree::Literal(_))));
        // Tokens that were apart must not join, as `2 x` into `2x` `2 .5` into `2.5`, or `2. ..` into `2...`.
        let would_join = match self.string.strip_suffix('.') {
            Some(before)
                if !after_literal
                    && text.starts_with(|c: char| c.is_ascii_digit())
                    && before.ends_with(is_wordy) =>
            {
                true
            }
            Some(_) => after_literal && (text.starts_with(is_wordy) || text == "."),
            None => self.string.ends_with(is_wordy) && text.starts_with(is_wordy),
        };
        if would_join {
            self.string.push(' ');
        }
        let start = self.string.len();
        self.string.push_str(text);
        self.tokens.push((start..self.string.len(), token));
    }

    fn write(&mut self, tokens: Vec<TokenTree>, depth: usize) -> syn::Result<()> {
        for token in tokens {
            match &token {
                TokenTree::Group(_) if depth >= DEEPEST => {
                    return Err(error(
                        &[token],
                        format!("the expression exceeds the nesting limit of {MAX_NESTING}"),
                    ));
                }
                TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
                    // Only `explain` reads this text. The capture re-emits the tokens.
                    let inside = group.stream().to_string().replace('{', "(").replace('}', ")");
                    self.push(&format!("{{{inside}}}"), token);
                }
                TokenTree::Group(group) => {
                    let inside: Vec<_> = group.stream().into_iter().collect();
                    let bracket = |span: Span| TokenTree::Ident(proc_macro2::Ident::new("_", span));
                    let [open, close] = match group.delimiter() {
                        Delimiter::None if inside.len() == 1 => {
                            self.write(inside, depth + 1)?;
                            continue;
                        }
                        Delimiter::Bracket => ["[", "]"],
                        _ => ["(", ")"],
                    };
                    // The space keeps `k $e` from reading as a misspelt call.
                    self.string.push_str(if group.delimiter() == Delimiter::None {
                        " "
                    } else {
                        ""
                    });
                    self.push(open, bracket(group.span_open()));
                    self.write(inside, depth + 1)?;
                    self.push(close, bracket(group.span_close()));
                }
                TokenTree::Literal(literal) if literal.to_string().starts_with('-') => {
                    self.push(&format!("({literal})"), token)
                }
                TokenTree::Literal(literal)
                    if !literal.to_string().starts_with(|c: char| c.is_ascii_digit()) =>
                {
                    let message = "expected a number; a string must hold the whole expression";
                    let string = syn::parse2::<syn::LitStr>(token.clone().into())
                        .map_err(|_| error(std::slice::from_ref(&token), message))?;
                    self.push(&format!("\"{}\"", string.value()), token);
                }
                _ => self.push(token.to_string().trim_start_matches("r#"), token),
            }
        }
        Ok(())
    }

    /// The tokens that overlap a range, or the last one if none does.
    fn covering(&self, range: &Range<usize>) -> Vec<TokenTree> {
        let first = self
            .tokens
            .partition_point(|(own, _)| own.end <= range.start)
            .min(self.tokens.len().saturating_sub(1));
        let last = self
            .tokens
            .partition_point(|(own, _)| own.start < range.end)
            .saturating_sub(1)
            .max(first);
        [first, last]
            .into_iter()
            .filter_map(|index| self.tokens.get(index))
            .map(|(_, token)| token.clone())
            .collect()
    }

    /// An error on the tokens that a mistake names, or on the whole call if it names none.
    pub fn error(&self, Mistake { range, message }: &Mistake) -> syn::Error {
        if range.end == 0 {
            return syn::Error::new(Span::call_site(), message);
        }
        // A span cannot point inside a string, so the message does.
        let is_within = |own: &Range<usize>| own.start < range.start && range.end < own.end;
        let is_quoted = (self.tokens.iter())
            .any(|(own, _)| is_within(own) && self.string[own.clone()].starts_with('"'));
        let place: String =
            self.string.get(range.clone()).unwrap_or_default().chars().take(40).collect();
        let place =
            if is_quoted && !place.is_empty() { format!("at `{place}`: ") } else { String::new() };
        error(&self.covering(range), format!("{place}{message}"))
    }

    pub fn warning(&self, Mistake { range, message }: Mistake) -> Warning {
        Warning { span: self.token(&range).0.span(), message }
    }
}
