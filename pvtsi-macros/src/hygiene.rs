//! Telling apart names that are spelt alike but come from different `macro_rules!` expansions.
//!
//! A procedural macro cannot compare hygiene, but `macro_rules!` can: its metavariables are as
//! hygienic as local variables. So the macro defines a rule that binds a metavariable with the
//! span of one mention, and uses it with the span of each other mention. Where rustc substitutes
//! it, the two are the same. The rule then calls the macro again, with the outcome.
//!
//! Each round settles one hygiene for every spelling, so ordinary code takes one round.

use std::collections::HashMap;

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};

/// Equal only for mentions of the same value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Identity {
    /// The number of the spelling, in order of first mention.
    pub spelling: usize,
    /// The round that settled it. The first mention of a spelling has 0.
    pub round: usize,
}

/// For each mention, the number of its spelling and the spans of its names.
#[derive(Default)]
pub struct Census(Vec<(usize, Vec<Span>)>);

/// What earlier calls of the macro found out.
pub struct Reply {
    /// The tuple that holds the first mention of each spelling.
    pub read: Ident,
    /// For each mention, the round that settled it, if one has.
    rounds: Vec<Option<usize>>,
}

/// The metavariables to bind, and for each mention the tokens that will tell its round.
pub struct Question {
    bound: Vec<Ident>,
    probes: Vec<TokenStream>,
}

impl Reply {
    /// Splits what precedes the options into the path of `pvtsi` and the reply, if any follows it.
    pub fn split(head: Vec<TokenTree>) -> (TokenStream, Self) {
        let [facade @ .., TokenTree::Ident(read), TokenTree::Group(probes)] = &head[..] else {
            let read = Ident::new("read", Span::mixed_site());
            return (head.into_iter().collect(), Self { read, rounds: Vec::new() });
        };
        // A metavariable that was not bound comes back as it was written.
        let round = |probe: TokenTree| {
            let TokenTree::Group(probe) = probe else { return None };
            let mut tokens = probe.stream().into_iter();
            let round = tokens.next()?.to_string().parse().ok()?;
            tokens.all(|token| matches!(token, TokenTree::Literal(_))).then_some(round)
        };
        let rounds = probes.stream().into_iter().map(round).collect();
        (facade.iter().cloned().collect(), Self { read: read.clone(), rounds })
    }

    pub fn is_first(&self) -> bool {
        self.rounds.is_empty()
    }
}

impl Census {
    pub fn add(&mut self, spelling: usize, tokens: TokenStream) {
        let (mut spans, mut pending) = (Vec::new(), vec![tokens]);
        while let Some(tokens) = pending.pop() {
            for token in tokens {
                match token {
                    TokenTree::Ident(name) => spans.push(name.span()),
                    TokenTree::Group(group) => pending.push(group.stream()),
                    _ => {}
                }
            }
        }
        self.0.push((spelling, spans));
    }

    /// The identity of each mention, or the question that must be answered first.
    pub fn resolve(&self, reply: &Reply) -> Result<Vec<Identity>, Question> {
        let current = reply.rounds.iter().flatten().max().map_or(0, |last| last + 1);
        let (mut leaders, mut identities) = (HashMap::new(), Vec::new());
        let mut question = Question { bound: Vec::new(), probes: Vec::new() };
        for (index, (spelling, spans)) in self.0.iter().enumerate() {
            let settled = reply.rounds.get(index).copied().flatten();
            let names = spans.iter().enumerate();
            let mut names: Vec<_> =
                names.map(|(k, &span)| format_ident!("name{spelling}_{k}", span = span)).collect();
            if settled.is_some() {
                names.clear();
            } else if let Some(leader) = leaders.get_mut(spelling) {
                question.bound.append(leader);
            } else {
                leaders.insert(*spelling, std::mem::take(&mut names));
            }
            let round = settled.unwrap_or(current);
            let number = Literal::usize_unsuffixed(round);
            question.probes.push(quote!((#number #($#names)*)));
            identities.push(Identity { spelling: *spelling, round });
        }
        if question.bound.is_empty() { Ok(identities) } else { Err(question) }
    }
}

impl Question {
    /// An expression that calls the macro again. What must keep its hygiene goes as an argument.
    ///
    /// The options go as one bracket. Matched one by one, they would lose their invisible groups.
    pub fn ask(&self, facade: &TokenStream, reply: &Reply, options: &[TokenTree]) -> TokenStream {
        let (Self { bound, probes }, read) = (self, &reply.read);
        let fillers = bound.iter().map(|_| Literal::usize_unsuffixed(0));
        quote!({
            macro_rules! pvtsi_hygiene {
                ([$($facade:tt)*] $read:tt #($#bound:tt)* $options:tt) => {
                    $($facade)*::__private::compile!($($facade)* $read [#(#probes)*], $options)
                };
            }
            pvtsi_hygiene!([#facade] #read #(#fillers)* (#(#options)*))
        })
    }
}
