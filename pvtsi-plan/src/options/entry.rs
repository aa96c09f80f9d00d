//! One `key = value`, and the kinds of value that it may have.

use std::ops::{Range, RangeInclusive};

use pvtsi_expr::{Mistake, closest};

use super::source::{Reader, Source};
use super::token::{Token, items, mistake, span, unbracketed};
use super::{Given, Precision, PsiName};
use crate::Checked;

pub const TRANSFORMATIONS: [(&str, PsiName); 7] = [
    ("korobov", PsiName::Korobov),
    ("sin_power", PsiName::SinPower),
    ("rational", PsiName::Rational),
    ("tan_power", PsiName::TanPower),
    ("sag_szekeres", PsiName::SagSzekeres),
    ("tanh_sinh", PsiName::TanhSinh),
    ("periodic", PsiName::Periodic),
];
/// The most points in one list.
pub const MAX_POINTS: usize = 1000;
const BITS: RangeInclusive<usize> = 24..=16_384;

pub struct Entry<'a> {
    pub key: &'a str,
    key_range: Range<usize>,
    /// The value without brackets around it.
    pub value: &'a [Token<'a>],
    /// The value with them, since a comparison needs its own.
    pub written: &'a [Token<'a>],
}

/// The options, which may all stand in round or in angle brackets.
pub fn split<'a>(tokens: &'a [Token<'a>]) -> impl Iterator<Item = &'a [Token<'a>]> {
    let inner = match unbracketed(tokens) {
        [open, inner @ .., close] | [open, inner @ .., close, _]
            if open.text == "<" && close.text == ">" =>
        {
            inner
        }
        all => all,
    };
    items(inner).map(unbracketed)
}

pub fn suggestion(name: &str, known: &[&'static str]) -> String {
    match closest(name, known.iter().copied()) {
        Some(close) => format!("did you mean `{close}`?"),
        None => format!("expected one of `{}`", known.join("`, `")),
    }
}

/// The value of an integer as Rust writes it, with any base and type.
fn integer(literal: &str) -> Option<usize> {
    let literal = literal.replace('_', "");
    let (digits, suffix) = literal.split_at(literal.find(['u', 'i']).unwrap_or(literal.len()));
    if !matches!(suffix.get(1..), None | Some("8" | "16" | "32" | "64" | "128" | "size")) {
        return None;
    }
    match digits.split_at_checked(2) {
        Some(("0x", digits)) => usize::from_str_radix(digits, 16).ok(),
        Some(("0o", digits)) => usize::from_str_radix(digits, 8).ok(),
        Some(("0b", digits)) => usize::from_str_radix(digits, 2).ok(),
        _ => digits.parse().ok(),
    }
}

impl<'a> Entry<'a> {
    pub fn new(item: &'a [Token<'a>]) -> Checked<Self> {
        let (key, written) = match item {
            [flag] if flag.text == "compact" => (flag, &[][..]),
            [_, equals, value @ ..] if equals.text == "=" => match unbracketed(&item[..1]) {
                [key] if key.is_name() && value.is_empty() => {
                    return Err(mistake(item, format!("`{}` has no value", key.text)));
                }
                [key] if key.is_name() => (key, value),
                _ => return Err(mistake(&item[..1], "expected the name of an option")),
            },
            _ => return Err(mistake(item, "expected `option = value`, as in `g = exp(x), m = 1`")),
        };
        Ok(Self {
            key: key.text,
            key_range: key.range.clone(),
            value: unbracketed(written),
            written,
        })
    }

    /// The same key with a part of the value.
    pub fn with_value(&self, value: &'a [Token<'a>]) -> Self {
        Self { key: self.key, key_range: self.key_range.clone(), value, written: value }
    }

    /// A mistake in the key.
    pub fn error(&self, message: impl Into<String>) -> Mistake {
        Mistake { range: self.key_range.clone(), message: message.into() }
    }

    fn given<T>(&self, value: T) -> Given<T> {
        Given { value, range: span(self.value) }
    }

    /// Where the value's `..` is, which makes this entry the variable and its limits.
    pub fn dots(&self) -> Option<usize> {
        self.value.windows(2).position(|pair| are_dots(&pair[0], &pair[1]))
    }

    pub fn integer(&self, range: RangeInclusive<usize>, message: &str) -> Checked<Given<usize>> {
        let value = if let [literal] = self.value { integer(literal.text) } else { None };
        let value = value.filter(|value| range.contains(value));
        value.map(|value| self.given(value)).ok_or_else(|| mistake(self.value, message))
    }

    pub fn list(&self, reader: &Reader) -> Checked<Vec<Source>> {
        match self.value {
            [group] if items(&group.inside).count() > MAX_POINTS => {
                Err(self.error(format!("`{}` exceeds the limit of 1,000 points", self.key)))
            }
            [group] if group.opens_with('[') => {
                items(&group.inside).map(|item| reader.source(item)).collect()
            }
            value => Err(mistake(
                value,
                format!("expected a list in square brackets, as in `{} = [0, 1/2]`", self.key),
            )),
        }
    }

    pub fn limits(&self, reader: &Reader, dots: usize) -> Checked<[Source; 2]> {
        let (start, rest) = (&self.value[..dots], &self.value[dots + 2..]);
        let end =
            if rest.first().is_some_and(|token| token.text == "=") { &rest[1..] } else { rest };
        if self.key == "t" {
            return Err(self.error("`t` is the pole; give the variable another name"));
        }
        if start.is_empty() || end.is_empty() {
            let message = "both limits are needed; write `inf` or `-inf` for an infinite one";
            return Err(mistake(self.value, message));
        }
        // `0...5` could be 0 to 5, or 0 to 0.5.
        if are_dots(&self.value[dots + 1], &end[0]) {
            let message = "three dots are ambiguous; write the limits as in `0..5` or `0..0.5`";
            return Err(mistake(self.value, message));
        }
        Ok([reader.source(start)?, reader.source(end)?])
    }

    pub fn psi(&self, reader: &Reader) -> Checked<Given<(PsiName, Option<Source>)>> {
        let (head, rest) = self.value.split_at(1);
        let text = unbracketed(head)[0].text;
        let Some(&(_, name)) = TRANSFORMATIONS.iter().find(|(known, _)| *known == text) else {
            let remedy = suggestion(text, &TRANSFORMATIONS.map(|(name, _)| name));
            return Err(mistake(head, format!("unknown transformation `{text}`; {remedy}")));
        };
        let parameter = match (name, rest) {
            (PsiName::TanhSinh | PsiName::Periodic, []) => None,
            (PsiName::TanhSinh | PsiName::Periodic, _) => {
                return Err(mistake(rest, format!("`{text}` takes no parameter")));
            }
            (_, [group]) if !group.inside.is_empty() => Some(reader.source(&group.inside)?),
            _ => {
                let message = format!("`{text}` takes one parameter, as in `{text}(5)`");
                return Err(mistake(self.value, message));
            }
        };
        Ok(self.given((name, parameter)))
    }

    pub fn precision(&self) -> Checked<Precision> {
        let message = "`precision` must be `f32`, `f64`, or a count of bits from 24 up to the limit \
                       of 16,384";
        Ok(match self.value {
            [name] if name.text == "f32" => Precision::Single,
            [name] if name.text == "f64" => Precision::Double,
            _ => Precision::Bits(self.integer(BITS, message)?.value as u32),
        })
    }
}

/// Whether both tokens are dots, with no space between them.
fn are_dots(first: &Token, second: &Token) -> bool {
    first.text == "." && second.text == "." && first.range.end == second.range.start
}
