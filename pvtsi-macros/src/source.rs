//! An expression's tokens as text for the parser, with a way back from bytes to tokens.
//!
//! `TokenStream::to_string` would lose spans, hygiene, and the invisible groups of `macro_rules!`.

use std::collections::HashSet;
use std::fmt::Display;
use std::ops::Range;

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use pvtsi_expr::{MAX_NESTING, MAX_TOKENS, Mistake, Syntax};

/// A parsed expression and the tokens that it came from.
pub struct Source {
    pub syntax: Syntax,
    text: Text,
}

/// Where a name stands among all the expressions of one call.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    /// The address of the expression's text, which does not move.
    text: *const u8,
    byte: usize,
}

/// A doubt about some tokens that does not stop the build.
pub struct Warning {
    pub span: Span,
    pub message: String,
}

/// Text, and the token behind each run of its bytes.
#[derive(Default)]
struct Text {
    string: String,
    tokens: Vec<(Range<usize>, TokenTree)>,
    is_quoted: bool,
}

pub fn is_punct(token: &TokenTree, c: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == c)
}

/// An error that underlines all of `tokens`.
pub fn error(tokens: &[TokenTree], message: impl Display) -> syn::Error {
    let ends = [tokens.first(), tokens.last()];
    syn::Error::new_spanned(ends.into_iter().flatten().cloned().collect::<TokenStream>(), message)
}

/// The tokens inside any invisible groups that wrap all of `tokens`.
pub fn unwrapped(tokens: Vec<TokenTree>) -> Vec<TokenTree> {
    inside(tokens, &[Delimiter::None])
}

/// The same for round brackets too, in which rust-analyzer forwards a `$value:expr`.
pub fn unbracketed(tokens: Vec<TokenTree>) -> Vec<TokenTree> {
    inside(tokens, &[Delimiter::None, Delimiter::Parenthesis])
}

fn inside(mut tokens: Vec<TokenTree>, delimiters: &[Delimiter]) -> Vec<TokenTree> {
    while let [TokenTree::Group(group)] = &tokens[..]
        && delimiters.contains(&group.delimiter())
        && !group.stream().is_empty()
    {
        tokens = group.stream().into_iter().collect();
    }
    tokens
}

/// What may have been misread in the expressions of one call.
pub fn warnings(sources: &[&Source], variable: &str) -> syn::Result<Vec<Warning>> {
    let names = sources
        .iter()
        .flat_map(|source| pvtsi_expr::variables(&source.text.string, &source.syntax));
    let (names, mut warnings): (HashSet<_>, _) = (names.collect(), Vec::new());
    for Source { syntax, text } in sources {
        let doubts = pvtsi_expr::doubts(&text.string, syntax, variable, &names);
        for Mistake { range, message } in doubts.map_err(|mistake| text.error(&mistake))? {
            warnings.push(Warning { span: text.covering(&range)[0].span(), message });
        }
    }
    Ok(warnings)
}

impl Source {
    /// Parses an expression, or a string that holds one. `tokens` must not be empty.
    pub fn parse(tokens: &[TokenTree]) -> syn::Result<Self> {
        let mut text = Text::default();
        if let [token @ TokenTree::Literal(_)] = &unbracketed(tokens.to_vec())[..]
            && let Ok(quoted) = syn::parse2::<syn::LitStr>(token.clone().into())
        {
            text.push(&quoted.value(), token.clone());
            text.is_quoted = true;
        } else {
            text.write(unwrapped(tokens.to_vec()), 0)?;
        }
        match pvtsi_expr::parse(&text.string) {
            Ok(syntax) => Ok(Self { syntax, text }),
            Err(mistake) => Err(text.error(&mistake)),
        }
    }

    /// An error on the tokens that a mistake names.
    pub fn mistake(&self, mistake: &Mistake) -> syn::Error {
        self.text.error(mistake)
    }

    /// An error on the whole expression.
    pub fn error(&self, message: impl Display) -> syn::Error {
        error(&self.text.covering(&(0..self.text.string.len())), message)
    }

    pub fn place(&self, range: &Range<usize>) -> Place {
        Place { text: self.text.string.as_ptr(), byte: range.start }
    }

    /// The token that holds a range, and whether the range is all of it.
    pub fn token(&self, range: &Range<usize>) -> (TokenTree, bool) {
        let index = self.text.tokens.partition_point(|(own, _)| own.end <= range.start);
        let (own, token) = &self.text.tokens[index.min(self.text.tokens.len() - 1)];
        (token.clone(), own == range && !self.text.is_quoted)
    }
}

impl Text {
    fn push(&mut self, text: &str, token: TokenTree) {
        let is_wordy = |c: char| c.is_alphanumeric() || c == '_';
        let after_literal = matches!(self.tokens.last(), Some((_, TokenTree::Literal(_))));
        // Tokens that were apart must not join, as `2 x` into `2x` or `2 .5` into `2.5`.
        let would_join = match self.string.strip_suffix('.') {
            Some(before)
                if !after_literal
                    && text.starts_with(|c: char| c.is_ascii_digit())
                    && before.ends_with(is_wordy) =>
            {
                true
            }
            Some(_) => after_literal && text.starts_with(is_wordy),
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
            if self.tokens.len() >= MAX_TOKENS {
                return Err(error(&[token], "the expression exceeds the limit of 20,000 tokens"));
            }
            match &token {
                TokenTree::Group(_) if depth >= MAX_NESTING => {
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
                    return Err(error(
                        &[token],
                        "expected a number; a string must hold the whole expression",
                    ));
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

    fn error(&self, Mistake { range, message }: &Mistake) -> syn::Error {
        // A span cannot point inside a string, so the message does.
        let place: String =
            self.string.get(range.clone()).unwrap_or_default().chars().take(40).collect();
        let place = if self.is_quoted && !place.is_empty() {
            format!("at `{place}`: ")
        } else {
            String::new()
        };
        error(&self.covering(range), format!("{place}{message}"))
    }
}
