//! The Rust tokens of the values, functions and tables that the expressions mention.

use std::collections::{BTreeMap, HashMap};

use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use pvtsi_plan::{Capture, Captures, Checked, Mistake, Role, Sameness};

use crate::hygiene::{Census, Identity};
use crate::source::{Text, is_punct};

/// The caller's own tokens for one mention of a value, a function or a column.
pub struct Mention {
    pub role: Role,
    pub tokens: TokenStream,
    pub span: Span,
    /// Unknown until rustc has said which mentions are the same.
    pub identity: Option<Identity>,
}

/// Every mention of a capture.
#[derive(Default)]
pub struct Mentions {
    pub census: Census,
    /// The first byte of each mention of the census.
    places: Vec<usize>,
    /// That of the first mention of each spelling.
    firsts: Vec<usize>,
    by_place: BTreeMap<usize, Mention>,
}

impl Mentions {
    /// No two mentions among `all` may yet have been taken for the same.
    pub fn find(all: Captures, text: &Text) -> Checked<Self> {
        let (mut mentions, mut spellings) = (Self::default(), HashMap::new());
        for capture in [all.values, all.functions, all.columns].iter().flatten() {
            let tokens =
                if capture.is_embedded { embedded(capture, text) } else { name(capture, text) }
                    .map_err(|message| Mistake { range: capture.range.clone(), message })?;
            let (role, place, fresh) = (capture.role, capture.range.start, spellings.len());
            let number = *spellings.entry((role, spelling(tokens.clone()))).or_insert(fresh);
            mentions.census.add(number, tokens.clone());
            mentions.places.push(place);
            mentions.firsts.extend((number == fresh).then_some(place));
            let span = text.token(&capture.range).0.span();
            mentions.by_place.insert(place, Mention { role, tokens, span, identity: None });
        }
        Ok(mentions)
    }

    /// Takes the identity of each mention of the census, and tells the planner which are the same.
    pub fn settle(&mut self, identities: Vec<Identity>) -> Sameness {
        let (mut leaders, mut firsts) = (HashMap::new(), HashMap::new());
        for (&place, identity) in self.places.iter().zip(identities) {
            self.by_place.entry(place).and_modify(|mention| mention.identity = Some(identity));
            firsts.insert(place, *leaders.entry(identity).or_insert(place));
        }
        Sameness::ByPlace(firsts)
    }

    /// The first mention of each spelling.
    pub fn firsts(&self) -> impl Iterator<Item = &Mention> {
        self.firsts.iter().map(|place| &self.by_place[place])
    }

    pub fn of(&self, capture: &Capture) -> &Mention {
        &self.by_place[&capture.range.start]
    }
}

fn name(Capture { name, range, .. }: &Capture, text: &Text) -> Result<TokenStream, String> {
    let (token, is_whole) = text.token(range);
    // A name inside a string, or the `k` of `2k`, takes the hygiene of that literal.
    let written =
        if is_whole { syn::parse2::<Ident>(token.clone().into()) } else { syn::parse_str(name) };
    let mut ident = written.map_err(|_| {
        format!(
            "`{name}` cannot name a variable; put a Rust expression in braces, as in `{{n as f64}}`"
        )
    })?;
    ident.set_span(token.span());
    Ok(TokenTree::Ident(ident).into())
}

fn embedded(Capture { name, range, .. }: &Capture, text: &Text) -> Result<TokenStream, String> {
    let inside = match text.token(range).0 {
        TokenTree::Group(group) => group.stream(),
        string => {
            respanned(name.parse().map_err(|_| "this is not a Rust expression")?, string.span())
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
