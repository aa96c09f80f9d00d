//! The grammar. It never backtracks, so its time is linear in the text.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed | power }
//! signed  = ("+" | "-") signed | power
//! power   = postfix [ "^" signed ]
//! postfix = primary { superscript | "." name "(" arguments ")" }
//! ```
//!
//! Each argument, and whatever else stands in brackets, may be a test:
//!
//! ```text
//! any        = all { "|" all }
//! all        = comparison { "&" comparison }
//! comparison = sum { ("<" | "<=" | ">" | ">=") sum }
//! ```

mod comparisons;
mod names;
mod parts;

use std::ops::Range;

use nom::character::complete::{char, one_of};
use nom::sequence::preceded;
use nom::{Offset, Parser};

use super::{Kind, MAX_NESTING, MAX_TOKENS, Mistake, Parts, Syntax, lexeme};
use crate::library;

/// Parses an expression in x that uses no parts.
pub fn parse(text: &str) -> Result<Syntax, Mistake> {
    Parts::new("x", false).parse(text, 0..text.len())
}

/// Parses some bytes of a text, and counts their tokens. `parameters` are those of the `let`, in one.
pub(super) fn parse_within(
    text: &str,
    range: Range<usize>,
    parts: &Parts,
    parameters: &[String],
) -> Parsed<(Syntax, usize)> {
    let (text, rest) = (&text[..range.end], &text[range]);
    let mut reader = Reader { text, rest, parts, parameters, depth: 0, tokens: 0 };
    let syntax = reader.sum()?;
    if reader.peek().is_some() {
        Err(reader.unexpected("an operator"))
    } else {
        Ok((syntax, reader.tokens))
    }
}

type Parsed<T = Syntax> = Result<T, Mistake>;

struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
    parts: &'a Parts,
    parameters: &'a [String],
    depth: usize,
    tokens: usize,
}

impl<'a> Reader<'a> {
    /// Where the last token ended.
    fn end(&self) -> usize {
        self.text.offset(self.rest)
    }

    /// Where the next token starts.
    fn start(&self) -> usize {
        self.text.offset(self.rest.trim_start())
    }

    fn peek(&self) -> Option<char> {
        self.rest.trim_start().chars().next()
    }

    /// Takes the next token if `lexeme` matches it.
    fn take<T>(&mut self, mut lexeme: impl Parser<&'a str, Output = T, Error = ()>) -> Option<T> {
        let (rest, token) = lexeme.parse(self.rest.trim_start()).ok()?;
        self.tokens += usize::from(rest.len() < self.rest.trim_start().len());
        self.rest = rest;
        Some(token)
    }

    fn node(&self, start: usize, kind: Kind) -> Syntax {
        let height = kind.children().iter().map(|child| child.height + 1).max().unwrap_or(0);
        Syntax { kind, range: start..self.end(), height }
    }

    fn mistake(&self, start: usize, message: impl Into<String>) -> Mistake {
        Mistake { range: start..self.end().max(start), message: message.into() }
    }

    fn unexpected(&self, expected: &str) -> Mistake {
        let Some(found) = self.peek() else {
            let last =
                self.text.trim_end().char_indices().next_back().map_or(0, |(index, _)| index);
            return Mistake {
                range: last..self.text.len(),
                message: format!("the expression ends where {expected} is due"),
            };
        };
        let remedy = match found {
            '|' => "; write `abs(…)` for an absolute value",
            '!' => "; write `gamma(z + 1)` for a factorial",
            '<' | '>' | '≤' | '≥' => "; a comparison goes in brackets, as in `(x < 1)`",
            '=' if self.rest.trim_start().starts_with("==") => {
                "; only `<`, `<=`, `>` and `>=` compare"
            }
            '=' => "; is a comma missing before this option?",
            '0'..='9' => "; write `*` or `^` before a number",
            '&' if self.text[..self.end()].ends_with(')') => {
                "; `&` joins comparisons inside brackets, as in `((0 < x) & (x < 1))`"
            }
            '.' | ':' | '[' | '&' | '%' => {
                "; put a Rust expression in braces, as in `{self.radius}`"
            }
            _ => "",
        };
        let range = self.start()..self.start() + found.len_utf8();
        Mistake { range, message: format!("expected {expected}, found `{found}`{remedy}") }
    }

    /// Goes one level deeper. The caller restores `depth`.
    fn descend(&mut self, start: usize) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING { Err(self.too_deep(start)) } else { Ok(()) }
    }

    fn too_deep(&self, start: usize) -> Mistake {
        self.mistake(start, format!("the expression exceeds the nesting limit of {MAX_NESTING}"))
    }

    fn nested<T>(&mut self, start: usize, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.descend(start)?;
        let parsed = inner(self);
        self.depth -= 1;
        parsed
    }

    fn chain(
        &self,
        start: usize,
        mut items: Vec<(bool, Syntax)>,
        kind: fn(Vec<(bool, Syntax)>) -> Kind,
    ) -> Syntax {
        if items.len() == 1 { items.remove(0).1 } else { self.node(start, kind(items)) }
    }

    fn sum(&mut self) -> Parsed {
        let start = self.start();
        let mut terms = vec![(false, self.product()?)];
        while let Some(is_minus) = self.take(lexeme::sign) {
            terms.push((is_minus, self.product()?));
        }
        Ok(self.chain(start, terms, Kind::Sum))
    }

    /// Whether a factor follows with no sign before it.
    fn is_juxtaposed(&self) -> bool {
        self.peek().is_some_and(|c| lexeme::starts_name(c) || "({√∛".contains(c))
    }

    fn product(&mut self) -> Parsed {
        let start = self.start();
        let mut factors = vec![(false, self.signed()?)];
        loop {
            if let Some(divides) = self.take(lexeme::scaling) {
                factors.push((divides, self.signed()?));
            } else if !self.is_juxtaposed() {
                return Ok(self.chain(start, factors, Kind::Product));
            } else if let [.., (_, top), (true, bottom)] = &factors[..] {
                let next = self.power()?;
                let (a, b, c) = (top.operand(), bottom.operand(), next.operand());
                return Err(self.ambiguous(
                    top.range.start,
                    format!("({a}/{b})*{c}"),
                    format!("{a}/({b}*{c})"),
                ));
            } else {
                factors.push((false, self.power()?));
            }
        }
    }

    fn ambiguous(&self, start: usize, first: String, second: String) -> Mistake {
        self.mistake(start, format!("this is ambiguous; write `{first}` or `{second}`"))
    }

    fn signed(&mut self) -> Parsed {
        let start = self.start();
        let Some(is_minus) = self.take(lexeme::sign) else { return self.power() };
        let operand = self.nested(start, Self::signed)?;
        Ok(if is_minus { self.node(start, Kind::Neg(operand.into())) } else { operand })
    }

    fn power(&mut self) -> Parsed {
        let start = self.start();
        let base = self.postfix()?;
        match self.take(lexeme::power) {
            Some(operator) => self.raised(start, base, operator),
            None => Ok(base),
        }
    }

    /// Apart from `power`, which keeps small the stack that each level of brackets takes.
    fn raised(&mut self, start: usize, base: Syntax, operator: &str) -> Parsed {
        let exponent_start = self.start();
        let exponent = self.nested(start, Self::signed)?;
        let written = &self.text[exponent_start..self.end()];
        let a = || base.operand();
        if written.ends_with(|c: char| c.is_ascii_digit())
            && self.rest.starts_with(lexeme::starts_name)
        {
            let (b, c) = (exponent.operand(), self.nested(start, Self::power)?.operand());
            return Err(self.ambiguous(
                start,
                format!("{}^({b}*{c})", a()),
                format!("({}^{b})*{c}", a()),
            ));
        }
        // MATLAB's power groups to the left, and everyone else's to the right.
        if let Kind::Power(pair) = &exponent.kind
            && operator == ".^"
            && exponent.range.start == exponent_start
            && self.text[pair[0].range.end..pair[1].range.start].contains(".^")
        {
            let (b, c) = (pair[0].operand(), pair[1].operand());
            return Err(self.ambiguous(
                start,
                format!("({}^{b})^{c}", a()),
                format!("{}^({b}^{c})", a()),
            ));
        }
        Ok(self.node(start, Kind::Power([base, exponent].into())))
    }

    fn postfix(&mut self) -> Parsed {
        let (start, depth) = (self.start(), self.depth);
        let mut operand = self.primary()?;
        loop {
            let suffix_start = self.start();
            if let Some((is_negative, digits)) = self.take(lexeme::superscript) {
                let number = self.number(suffix_start, &digits)?;
                let exponent = if is_negative {
                    self.node(suffix_start, Kind::Neg(number.into()))
                } else {
                    number
                };
                operand = self.node(start, Kind::Power([operand, exponent].into()));
            } else if let Some(name) = self.take(preceded(char('.'), lexeme::name)) {
                operand = self.method(start, operand, name)?;
            } else {
                self.depth = depth;
                return Ok(operand);
            }
            self.descend(start)?;
            // Suffixes pile up on what brackets have already nested, a sum and a product a level.
            if operand.height > 3 * MAX_NESTING {
                return Err(self.too_deep(start));
            }
        }
    }

    fn primary(&mut self) -> Parsed {
        let start = self.start();
        let primary = if self.take(lexeme::imaginary_unit).is_some() {
            Ok(self.node(start, Kind::Imaginary))
        } else if let Some(digits) = self.take(lexeme::number) {
            if digits == "0" && self.rest.starts_with(['x', 'b', 'o']) {
                return Err(self.mistake(start, "numbers must be decimal"));
            }
            self.number(start, digits)
        } else if let Some(text) = self.take(lexeme::braced) {
            self.embedded(start, text)
        } else if let Some(root) = self.take(one_of("√∛")) {
            self.nested(start, |reader| {
                reader.radical(start, if root == '√' { "sqrt" } else { "cbrt" })
            })
        } else if matches!(self.peek(), Some('(' | '[')) {
            match <[_; 1]>::try_from(self.arguments()?) {
                Ok([inner]) => Ok(inner),
                Err(_) => Err(self.mistake(start, "expected one expression in these brackets")),
            }
        } else if let Some((prefix, name)) = self.take((lexeme::modules, lexeme::name)) {
            self.named(start, prefix, name)
        } else {
            Err(self.unexpected("a number, a name or a bracket"))
        };
        if self.tokens > MAX_TOKENS {
            return Err(self.mistake(start, "the expression exceeds the limit of 20,000 tokens"));
        }
        primary
    }

    fn number(&self, start: usize, digits: &str) -> Parsed {
        let value = lexeme::value(digits)
            .ok_or_else(|| self.mistake(start, "this number exceeds the limit of 5,000 digits"))?;
        Ok(self.node(start, Kind::Number(digits.trim_end_matches('_').into(), value.into())))
    }

    fn embedded(&mut self, start: usize, text: &str) -> Parsed {
        if text.is_empty() {
            return Err(self.mistake(start, "expected a Rust expression in these braces"));
        }
        let embedded = self.node(start, Kind::Embedded(text.into()));
        if self.peek() != Some('(') {
            return Ok(embedded);
        }
        match <[_; 1]>::try_from(self.arguments()?) {
            Ok([argument]) => Ok(self.node(start, Kind::EmbeddedCall([embedded, argument].into()))),
            Err(_) => Err(self.mistake(
                start,
                "a Rust function takes one argument here; let a closure capture the others",
            )),
        }
    }

    fn radical(&mut self, start: usize, name: &str) -> Parsed {
        let is_bracketed = matches!(self.peek(), Some('(' | '['));
        let operand = self.primary()?;
        let is_continued = self.is_juxtaposed()
            || lexeme::superscript(self.rest).is_ok()
            || lexeme::power(self.rest).is_ok();
        match library::find(name) {
            Some(definition) if is_bracketed || !is_continued => {
                self.call(start, definition, vec![operand])
            }
            _ => Err(self.mistake(
                start,
                format!("it is ambiguous how far this root reaches; write `{name}(…)`"),
            )),
        }
    }

    fn arguments(&mut self) -> Parsed<Vec<Syntax>> {
        self.arguments_with_columns(usize::MAX)
    }

    /// A bracket of arguments, of which those from `first_column` on belong to a table.
    fn arguments_with_columns(&mut self, first_column: usize) -> Parsed<Vec<Syntax>> {
        let start = self.start();
        let close = if self.take(one_of("([")) == Some('(') { ')' } else { ']' };
        let mut args = Vec::new();
        while self.take(char(close)).is_none() {
            let argument = if args.len() < first_column { Self::test } else { Self::column };
            args.push(self.nested(start, argument)?);
            if self.take(char(',')).is_none() && self.peek() != Some(close) {
                return Err(self.unexpected(&format!("an operator or `{close}`")));
            }
        }
        Ok(args)
    }

    /// The knots or the samples of a table. They are borrowed, whether or not `&` says so.
    fn column(&mut self) -> Parsed {
        let outer = self.start();
        self.take(char('&'));
        let start = self.start();
        let column = if self.take(char('(')).is_some() {
            Some(self.nested(start, Self::column)?).filter(|_| self.take(char(')')).is_some())
        } else {
            let embedded = self.take(lexeme::braced).map(|text| (text, true));
            let written = embedded.or_else(|| Some((self.take(lexeme::name)?, false)));
            written.filter(|(text, _)| !text.is_empty()).map(|(text, is_embedded)| {
                self.node(start, Kind::Column { text: text.into(), is_embedded })
            })
        };
        column.filter(|_| matches!(self.peek(), Some(',' | ')' | ']'))).ok_or_else(|| {
            let message = "expected the name of an array, a slice or a vector; put any other \
                           Rust expression in braces, as in `{self.xs}` or `{[0.0, 1.0]}`";
            let end = self.start() + self.peek().map_or(0, char::len_utf8);
            Mistake { range: outer..end, message: message.into() }
        })
    }
}
