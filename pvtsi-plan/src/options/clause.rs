//! One clause of an equation: its two sides, its integrals and its mentions of u.
//!
//! `int(…)` and `u(…)` are not functions of the language. Their brackets are blanked out, so that the
//! parser reads each as a name, and what they held is parsed apart.

use std::ops::Range;

use super::entry;
use super::source::{Reader, Source};
use super::token::{self, Token, items, mistake, span};
use crate::Checked;

/// The most intervals, side conditions, unknown constants, or terms in u of one clause.
pub const MAX_COUNT: usize = 24;
const NESTED: &str = "an integral inside an integral is not supported";

/// One `u(…)`.
pub struct Mention {
    /// The first byte of its name.
    pub at: usize,
    pub argument: Source,
}

/// One `int(…)`.
pub struct Integral {
    pub at: usize,
    pub integrand: Source,
    pub mentions: Vec<Mention>,
}

/// The equation, or a side condition.
pub struct Clause {
    pub sides: [Source; 2],
    pub integrals: Vec<Integral>,
    pub mentions: Vec<Mention>,
    pub range: Range<usize>,
}

/// Where the name `int` or `u` starts, if this word is one of them, perhaps after a number as in `2u`.
pub fn keyword(word: &Token, name: &str) -> Option<usize> {
    let before = word.text.strip_suffix(name)?;
    before.bytes().all(|byte| byte.is_ascii_digit()).then_some(word.range.start + before.len())
}

/// Each call of `name` among the tokens, but not inside one of `name` or `skipped`: its first byte and its bracket.
fn calls<'a, 't>(
    tokens: &'a [Token<'t>],
    name: &str,
    skipped: &str,
) -> Checked<Vec<(usize, &'a Token<'t>)>> {
    let (mut found, mut tokens) = (Vec::new(), tokens.iter().peekable());
    while let Some(token) = tokens.next() {
        if keyword(token, name).or(keyword(token, skipped)).is_none() {
            found.extend(calls(&token.inside, name, skipped)?);
            continue;
        }
        let Some(bracket) = tokens.next_if(|next| items(&next.inside).count() == 1) else {
            let message = if keyword(token, "u").is_some() {
                "`u` is the unknown function, and takes one argument, as in `u(t)`; for your own variable write `{u}`"
            } else {
                "`int` takes the integrand alone, as in `int(u(x)/(x-t))`; the limits are the option `x = -1..1`"
            };
            return Err(mistake(std::slice::from_ref(token), message));
        };
        found.extend(keyword(token, name).map(|at| (at, bracket)));
    }
    Ok(found)
}

fn blank(text: &mut String, range: Range<usize>) {
    text.replace_range(range.clone(), &" ".repeat(range.len()));
}

/// The first of the tokens that is one of some words.
pub fn find_word<'a, 't>(
    tokens: &'a [Token<'t>],
    is_wanted: &dyn Fn(&Token) -> bool,
) -> Option<&'a Token<'t>> {
    tokens.iter().find_map(|token| {
        if is_wanted(token) { Some(token) } else { find_word(&token.inside, is_wanted) }
    })
}

pub fn is_unknown_function(token: &Token) -> bool {
    keyword(token, "u").or(keyword(token, "int")).is_some()
}

/// The text without the quotes around any whole clause.
pub fn unquoted(text: &str) -> Checked<String> {
    let mut bare = text.to_owned();
    for clause in entry::split(&token::read(text)?) {
        if let [string] = clause
            && string.opens_with('"')
        {
            blank(&mut bare, string.range.start..string.range.start + 1);
            blank(&mut bare, string.range.end - 1..string.range.end);
        }
    }
    Ok(bare)
}

/// Both sides of a clause's `=` or `==`.
fn sides<'a, 't>(clause: &'a [Token<'t>]) -> Checked<[&'a [Token<'t>]; 2]> {
    match clause
        .split(|token| token.text == "=")
        .filter(|side| !side.is_empty())
        .collect::<Vec<_>>()[..]
    {
        [left, right] => Ok([left, right]),
        _ => Err(mistake(
            clause,
            "expected two sides and one `=` between them, as in `int(u(x)/(x-t)) = 1`",
        )),
    }
}

/// Parses one clause, from the [`masked`] texts.
pub fn clause<'t>(
    tokens: &[Token],
    reader: &mut Reader<'t>,
    masked: &'t [String; 2],
) -> Checked<Clause> {
    let mentions = |tokens: &[Token], reader: &Reader| {
        let mention =
            |(at, bracket): (usize, &Token)| match find_word(&bracket.inside, &is_unknown_function)
            {
                Some(inner) => {
                    Err(mistake(std::slice::from_ref(inner), "the equation must be linear in `u`"))
                }
                None => Ok(Mention { at, argument: reader.source(&bracket.inside)? }),
            };
        calls(tokens, "u", "int")?.into_iter().map(mention).collect::<Checked<Vec<_>>>()
    };
    let (original, mut integrals) = (reader.text, Vec::new());
    for (at, bracket) in calls(tokens, "int", "u")? {
        if let Some(inner) = find_word(&bracket.inside, &|token| keyword(token, "int").is_some()) {
            return Err(mistake(std::slice::from_ref(inner), NESTED));
        }
        let mentions = mentions(&bracket.inside, reader)?;
        reader.text = &masked[0];
        integrals.push(Integral { at, integrand: reader.source(&bracket.inside)?, mentions });
        reader.text = original;
    }
    let mentions = mentions(tokens, reader)?;
    if integrals.iter().map(|integral| integral.mentions.len() + 1).sum::<usize>() + mentions.len()
        > 2 * MAX_COUNT
    {
        return Err(mistake(
            tokens,
            format!("a clause exceeds the limit of {MAX_COUNT} terms in `u`"),
        ));
    }
    reader.text = &masked[1];
    let [left, right] = sides(tokens)?.map(|side| reader.source(side));
    reader.text = original;
    Ok(Clause { sides: [left?, right?], integrals, mentions, range: span(tokens) })
}

/// The text with each `u(…)` under `int` blanked, and the text with each `int(…)` and each other `u(…)` blanked.
pub fn masked(text: &str, relations: &[&[Token]]) -> Checked<[String; 2]> {
    let mut masked = [text.to_owned(), text.to_owned()];
    for &relation in relations {
        let integrals = calls(relation, "int", "u")?;
        for (_, integral) in &integrals {
            calls(&integral.inside, "u", "int")?
                .iter()
                .for_each(|(_, bracket)| blank(&mut masked[0], bracket.range.clone()));
        }
        integrals
            .iter()
            .chain(&calls(relation, "u", "int")?)
            .for_each(|(_, bracket)| blank(&mut masked[1], bracket.range.clone()));
    }
    Ok(masked)
}
