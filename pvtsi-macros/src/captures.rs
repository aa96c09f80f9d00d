//! The Rust values, functions and tables that the expressions mention.

use std::collections::HashMap;
use std::ops::Range;

use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use pvtsi_expr::{Complex, Dag, Scope};
use pvtsi_runtime::__private::Interpolation;

use crate::hygiene::{Census, Identity};
use crate::options::{Options, Precision};
use crate::source::{Place, Source, is_punct};

/// What an expression does with a capture.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    Value,
    Function,
    /// The knots or the samples of a table.
    Column,
}

/// The caller's own tokens for one value, function or column.
pub struct Capture {
    pub role: Role,
    pub tokens: TokenStream,
    pub span: Span,
    /// What `explain` calls it.
    pub label: String,
    place: Place,
    /// Unknown while the mentions are still being found.
    pub identity: Option<Identity>,
}

/// Captures in order of first mention. Each is read once, however often it is mentioned.
#[derive(Default)]
pub struct List {
    pub items: Vec<Capture>,
    index: HashMap<Identity, usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Table {
    pub interpolation: Interpolation,
    /// The indices of its knots and its samples among the columns.
    pub columns: [usize; 2],
}

#[derive(Default)]
pub struct Captures {
    pub values: List,
    pub functions: List,
    pub columns: List,
    pub tables: Vec<Table>,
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

    /// What `explain` calls a table.
    pub fn table_label(&self, index: usize) -> String {
        let Table { interpolation, columns } = self.tables[index];
        let [xs, ys] = columns.map(|column| &self.columns.items[column].label);
        let name = if interpolation == Interpolation::Linear { "interp" } else { "pchip" };
        format!("{name}[{xs}, {ys}]")
    }
}

/// Every mention of a capture, before it is known which are the same.
#[derive(Default)]
pub struct Mentions {
    pub census: Census,
    /// Where each mention of the census stands.
    pub places: Vec<Place>,
    /// The first mention of each spelling.
    pub firsts: Vec<Capture>,
}

impl Mentions {
    pub fn find(options: &Options) -> syn::Result<Self> {
        let (dag, mut all) = (Dag::default(), Captures::default());
        for source in options.sources() {
            if source.syntax.infinite_sign().is_none() {
                all.lower(&dag, source, options)?;
            }
        }
        let (mut mentions, mut spellings) = (Self::default(), HashMap::new());
        for capture in
            [all.values, all.functions, all.columns].into_iter().flat_map(|list| list.items)
        {
            let (text, fresh) = (spelling(capture.tokens.clone()), spellings.len());
            let number = *spellings.entry((capture.role, text)).or_insert(fresh);
            mentions.census.add(number, capture.tokens.clone());
            mentions.places.push(capture.place);
            if number == fresh {
                mentions.firsts.push(capture);
            }
        }
        Ok(mentions)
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
        self.capture(Role::Value, text, is_embedded, &range)
    }

    fn function(&mut self, text: &str, range: Range<usize>) -> Result<usize, String> {
        self.capture(Role::Function, text, true, &range)
    }

    fn column(
        &mut self,
        text: &str,
        is_embedded: bool,
        range: Range<usize>,
    ) -> Result<usize, String> {
        self.capture(Role::Column, text, is_embedded, &range)
    }

    fn table(&mut self, interpolation: Interpolation, columns: [usize; 2]) -> usize {
        let (table, tables) = (Table { interpolation, columns }, &mut self.captures.tables);
        tables.iter().position(|&known| known == table).unwrap_or_else(|| {
            tables.push(table);
            tables.len() - 1
        })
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
    fn capture(
        &mut self,
        role: Role,
        text: &str,
        is_embedded: bool,
        range: &Range<usize>,
    ) -> Result<usize, String> {
        let (tokens, label) = if is_embedded {
            (self.embedded(text, range)?, format!("{{{text}}}"))
        } else {
            (self.name(text, range)?, text.into())
        };
        let (span, place) = (self.source.token(range).0.span(), self.source.place(range));
        let identity = self.options.identities.get(&place).copied();
        let list = match role {
            Role::Value => &mut self.captures.values,
            Role::Function => &mut self.captures.functions,
            Role::Column => &mut self.captures.columns,
        };
        Ok(list.add(Capture { role, tokens, span, label, place, identity }))
    }

    fn name(&self, name: &str, range: &Range<usize>) -> Result<TokenStream, String> {
        let (token, is_whole) = self.source.token(range);
        // A name inside a string, or the `k` of `2k`, takes the hygiene of that literal.
        let written = if is_whole {
            syn::parse2::<Ident>(token.clone().into())
        } else {
            syn::parse_str(name)
        };
        let mut ident = written.map_err(|_| format!("`{name}` cannot name a variable; put a Rust expression in braces, as in `{{n as f64}}`"))?;
        ident.set_span(token.span());
        Ok(TokenTree::Ident(ident).into())
    }

    fn embedded(&self, text: &str, range: &Range<usize>) -> Result<TokenStream, String> {
        let (token, _) = self.source.token(range);
        let inside = match &token {
            TokenTree::Group(group) => group.stream(),
            _ => {
                respanned(text.parse().map_err(|_| "this is not a Rust expression")?, token.span())
            }
        };
        // Braces would move a value, so they are kept only around statements.
        let has_statements = inside.clone().into_iter().any(|token| is_punct(&token, ';'));
        Ok(if has_statements {
            TokenTree::from(Group::new(Delimiter::Brace, inside)).into()
        } else {
            inside
        })
    }
}

impl List {
    fn add(&mut self, capture: Capture) -> usize {
        let fresh = self.items.len();
        let index =
            capture.identity.map_or(fresh, |identity| *self.index.entry(identity).or_insert(fresh));
        if index == fresh {
            self.items.push(capture);
        }
        index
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

/// Text that is equal only for tokens that mean the same, hygiene aside.
fn spelling(tokens: TokenStream) -> String {
    let text = |token: TokenTree| match token {
        TokenTree::Group(group) => {
            format!("{}({}) ", group.delimiter() as u8, spelling(group.stream()))
        }
        other => format!("{other} "),
    };
    tokens.into_iter().map(text).collect()
}
