//! The Rust values and functions that the expressions mention.

use std::collections::HashMap;
use std::ops::Range;

use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use pvtsi_expr::{Complex, Dag, Scope};

use crate::options::{Options, Precision};
use crate::source::{Source, is_punct};

/// The caller's own tokens for one value or function.
pub struct Capture {
    pub tokens: TokenStream,
    pub span: Span,
    /// What `explain` calls it.
    pub label: String,
}

/// Captures in order of first mention. Each is read once, however often it is mentioned.
#[derive(Default)]
pub struct List {
    pub items: Vec<Capture>,
    index: HashMap<String, usize>,
}

#[derive(Default)]
pub struct Captures {
    pub values: List,
    pub functions: List,
}

impl Captures {
    /// Builds an expression, recording what it captures.
    pub fn lower<'d>(
        &mut self,
        dag: &'d Dag,
        source: &Source,
        options: &Options,
    ) -> syn::Result<Complex<'d>> {
        let mut scope = Reader { captures: self, source, options };
        pvtsi_expr::lower(dag, &source.syntax, &mut scope)
            .map_err(|mistake| source.mistake(&mistake))
    }
}

struct Reader<'a> {
    captures: &'a mut Captures,
    source: &'a Source,
    options: &'a Options,
}

impl Scope for Reader<'_> {
    fn variable(&self) -> &str {
        &self.options.variable
    }

    fn value(
        &mut self,
        text: &str,
        is_embedded: bool,
        range: Range<usize>,
    ) -> Result<usize, String> {
        let capture =
            if is_embedded { self.embedded(text, &range)? } else { self.name(text, &range)? };
        Ok(self.captures.values.add(capture))
    }

    fn function(&mut self, text: &str, range: Range<usize>) -> Result<usize, String> {
        let capture = self.embedded(text, &range)?;
        Ok(self.captures.functions.add(capture))
    }

    fn literal(&self, value: &BigRational) -> Result<(), String> {
        let precision = self.options.precision;
        let rounded = precision.round(value.to_f64().unwrap_or(f64::NAN));
        if !precision.is_primitive()
            || value.is_zero()
            || (rounded.is_finite() && rounded >= precision.tiny())
        {
            return Ok(());
        }
        let name = if precision == Precision::Single { "f32" } else { "f64" };
        Err(format!(
            "this number is outside the range of `{name}`; rescale the problem, or raise `precision`"
        ))
    }
}

impl Reader<'_> {
    fn name(&self, name: &str, range: &Range<usize>) -> Result<Capture, String> {
        let (token, is_whole) = self.source.token(range);
        // A name inside a string, or the `k` of `2k`, takes the hygiene of that literal.
        let written = if is_whole {
            syn::parse2::<Ident>(token.clone().into())
        } else {
            syn::parse_str(name)
        };
        let mut ident = written.map_err(|_| format!("`{name}` cannot name a variable; put a Rust expression in braces, as in `{{n as f64}}`"))?;
        ident.set_span(token.span());
        Ok(Capture {
            tokens: TokenTree::Ident(ident).into(),
            span: token.span(),
            label: name.into(),
        })
    }

    fn embedded(&self, text: &str, range: &Range<usize>) -> Result<Capture, String> {
        let (token, _) = self.source.token(range);
        let inside = match &token {
            TokenTree::Group(group) => group.stream(),
            _ => {
                respanned(text.parse().map_err(|_| "this is not a Rust expression")?, token.span())
            }
        };
        // Braces would move a value, so they are kept only around statements.
        let has_statements = inside.clone().into_iter().any(|token| is_punct(&token, ';'));
        let tokens = if has_statements {
            TokenTree::from(Group::new(Delimiter::Brace, inside)).into()
        } else {
            inside
        };
        Ok(Capture { tokens, span: token.span(), label: format!("{{{text}}}") })
    }
}

impl List {
    fn add(&mut self, capture: Capture) -> usize {
        *self.index.entry(identity(capture.tokens.clone())).or_insert_with(|| {
            self.items.push(capture);
            self.items.len() - 1
        })
    }
}

fn respanned(tokens: TokenStream, span: Span) -> TokenStream {
    let respan = |mut token| {
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), respanned(group.stream(), span)).into();
        }
        token.set_span(span);
        token
    };
    tokens.into_iter().map(respan).collect()
}

/// Text that is equal only for tokens that mean the same.
///
/// Two names spelt alike may come from different `macro_rules!` expansions. Stable Rust shows a
/// name's hygiene only in the `Debug` form of its span, as a leading `#number`.
fn identity(tokens: TokenStream) -> String {
    let text = |token: TokenTree| match token {
        TokenTree::Group(group) => {
            format!("{:?}({}) ", group.delimiter(), identity(group.stream()))
        }
        TokenTree::Ident(name) => {
            let span = format!("{:?}", name.span());
            format!(
                "{name}{} ",
                span.split(' ').next().filter(|word| word.starts_with('#')).unwrap_or_default()
            )
        }
        other => format!("{other} "),
    };
    tokens.into_iter().map(text).collect()
}
