//! The macro's options, each checked on its own.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use proc_macro2::{Delimiter, Ident, Spacing, Span, TokenTree};
use pvtsi_expr::closest;
use pvtsi_runtime::__private::{MAX_NODES, MAX_POLE_ORDER};

use crate::hygiene::Identity;
use crate::source::{Place, Source, error, is_punct, unbracketed, unwrapped};

const NAMES: [&str; 13] = [
    "g",
    "f",
    "m",
    "psi",
    "n",
    "s",
    "rtol",
    "atol",
    "precision",
    "breaks",
    "poles",
    "hadamard",
    "compact",
];
const TRANSFORMATIONS: [(&str, PsiName); 7] = [
    ("korobov", PsiName::Korobov),
    ("sin_power", PsiName::SinPower),
    ("rational", PsiName::Rational),
    ("tan_power", PsiName::TanPower),
    ("sag_szekeres", PsiName::SagSzekeres),
    ("tanh_sinh", PsiName::TanhSinh),
    ("periodic", PsiName::Periodic),
];
const BITS: RangeInclusive<usize> = 24..=16_384;

#[derive(Clone, Copy, PartialEq)]
pub enum Precision {
    Single,
    Double,
    Bits(u32),
}

impl Precision {
    pub fn bits(self) -> u32 {
        match self {
            Self::Single => f32::MANTISSA_DIGITS,
            Self::Double => f64::MANTISSA_DIGITS,
            Self::Bits(bits) => bits,
        }
    }

    pub fn is_primitive(self) -> bool {
        !matches!(self, Self::Bits(_))
    }

    /// Rounds to this precision, or leaves the value as it is for rug.
    pub fn round(self, value: f64) -> f64 {
        if self == Self::Single { f64::from(value as f32) } else { value }
    }

    /// The smallest normal number that tables may hold.
    pub fn tiny(self) -> f64 {
        if self == Self::Single { f32::MIN_POSITIVE.into() } else { f64::MIN_POSITIVE }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum PsiName {
    Korobov,
    SinPower,
    Rational,
    TanPower,
    SagSzekeres,
    TanhSinh,
    Periodic,
}

impl PsiName {
    pub fn text(self) -> &'static str {
        TRANSFORMATIONS.iter().find(|(_, name)| *name == self).map_or("", |(text, _)| text)
    }
}

/// A value, and the tokens to blame if it clashes with another option.
pub struct Given<T> {
    pub value: T,
    pub tokens: Vec<TokenTree>,
}

impl<T> Given<T> {
    pub fn error(&self, message: impl std::fmt::Display) -> syn::Error {
        error(&self.tokens, message)
    }
}

pub struct Options {
    pub integrand: Source,
    /// The integrand was given as `f`.
    pub is_whole: bool,
    pub m: usize,
    pub variable: String,
    pub limits: Option<[Source; 2]>,
    pub psi: Option<Given<(PsiName, Option<Source>)>>,
    pub n: Option<Given<usize>>,
    pub s: Option<Given<usize>>,
    pub rtol: Option<Source>,
    pub atol: Option<Source>,
    pub precision: Precision,
    pub breaks: Vec<Source>,
    pub poles: Option<Vec<Source>>,
    pub hadamard: Vec<Source>,
    pub is_compact: bool,
    /// Which mentions of captures are the same, once that is known.
    pub identities: HashMap<Place, Identity>,
}

/// One `key = value`.
struct Entry {
    key: Ident,
    /// The value without brackets around it.
    value: Vec<TokenTree>,
    /// The value with them, since a comparison needs its own.
    written: Vec<TokenTree>,
}

impl Entry {
    fn error(&self, message: impl std::fmt::Display) -> syn::Error {
        syn::Error::new(self.key.span(), message)
    }

    /// Where the value's `..` is, which makes this entry the variable and its limits.
    fn dots(&self) -> Option<usize> {
        let is_dots = |pair: &[TokenTree]| {
            matches!(&pair[0], TokenTree::Punct(dot) if dot.as_char() == '.' && dot.spacing() == Spacing::Joint)
                && is_punct(&pair[1], '.')
        };
        self.value.windows(2).position(is_dots)
    }

    fn integer(&self, range: RangeInclusive<usize>, message: &str) -> syn::Result<Given<usize>> {
        let literal = syn::parse2::<syn::LitInt>(self.value.iter().cloned().collect());
        match literal.and_then(|literal| literal.base10_parse()) {
            Ok(value) if range.contains(&value) => Ok(Given { value, tokens: self.value.clone() }),
            _ => Err(error(&self.value, message)),
        }
    }

    fn list(&self) -> syn::Result<Vec<Source>> {
        match &self.value[..] {
            [TokenTree::Group(group)] if group.delimiter() == Delimiter::Bracket => {
                let tokens: Vec<_> = group.stream().into_iter().collect();
                tokens
                    .split(|token| is_punct(token, ','))
                    .filter(|item| !item.is_empty())
                    .map(Source::parse)
                    .collect()
            }
            value => Err(error(
                value,
                format!("expected a list in square brackets, as in `{} = [0, 1/2]`", self.key),
            )),
        }
    }

    fn limits(&self, dots: usize) -> syn::Result<[Source; 2]> {
        let (start, rest) = (&self.value[..dots], &self.value[dots + 2..]);
        let end =
            if rest.first().is_some_and(|token| is_punct(token, '=')) { &rest[1..] } else { rest };
        if self.key == "t" {
            return Err(self.error("`t` is the pole; give the variable another name"));
        }
        if start.is_empty() || end.is_empty() {
            return Err(error(
                &self.value,
                "both limits are needed; write `inf` or `-inf` for an infinite one",
            ));
        }
        // `0...5` could be 0 to 5, or 0 to 0.5.
        if is_punct(&end[0], '.') && end.len() == rest.len() {
            return Err(error(
                &self.value,
                "three dots are ambiguous; write the limits as in `0..5` or `0..0.5`",
            ));
        }
        Ok([Source::parse(start)?, Source::parse(end)?])
    }

    fn psi(&self) -> syn::Result<Given<(PsiName, Option<Source>)>> {
        let (head, rest) = self.value.split_at(1);
        let text = unbracketed(head.to_vec())[0].to_string();
        let Some(&(_, name)) = TRANSFORMATIONS.iter().find(|(known, _)| *known == text) else {
            let names = TRANSFORMATIONS.map(|(name, _)| name);
            return Err(error(
                head,
                format!("unknown transformation `{text}`; {}", suggestion(&text, &names)),
            ));
        };
        let parameter = match (name, rest) {
            (PsiName::TanhSinh | PsiName::Periodic, []) => None,
            (PsiName::TanhSinh | PsiName::Periodic, _) => {
                return Err(error(rest, format!("`{text}` takes no parameter")));
            }
            (_, [TokenTree::Group(group)]) if !group.stream().is_empty() => {
                Some(Source::parse(&group.stream().into_iter().collect::<Vec<_>>())?)
            }
            _ => {
                return Err(error(
                    &self.value,
                    format!("`{text}` takes one parameter, as in `{text}(5)`"),
                ));
            }
        };
        Ok(Given { value: (name, parameter), tokens: self.value.clone() })
    }

    fn precision(&self) -> syn::Result<Precision> {
        match &self.value[..] {
            [TokenTree::Ident(name)] if name == "f32" => return Ok(Precision::Single),
            [TokenTree::Ident(name)] if name == "f64" => return Ok(Precision::Double),
            _ => {}
        }
        let bits = self.integer(BITS, "`precision` must be `f32`, `f64`, or a count of bits from 24 up to the limit of 16,384")?;
        if cfg!(feature = "mp") {
            Ok(Precision::Bits(bits.value as u32))
        } else {
            Err(bits.error("a count of bits needs rug; enable the `mp` feature of pvtsi, or write `f32` or `f64`"))
        }
    }
}

fn suggestion(name: &str, known: &[&'static str]) -> String {
    match closest(name, known.iter().copied()) {
        Some(close) => format!("did you mean `{close}`?"),
        None => format!("expected one of `{}`", known.join("`, `")),
    }
}

fn entries(tokens: Vec<TokenTree>) -> syn::Result<Vec<Entry>> {
    let tokens = unwrapped(tokens);
    let inner = match &tokens[..] {
        [open, inner @ .., close] | [open, inner @ .., close, _]
            if is_punct(open, '<') && is_punct(close, '>') =>
        {
            inner
        }
        all => all,
    };
    let entry = |item: &[TokenTree]| match &unbracketed(item.to_vec())[..] {
        [TokenTree::Ident(key)] if key == "compact" => {
            Ok(Entry { key: key.clone(), value: Vec::new(), written: Vec::new() })
        }
        [key, equals, value @ ..] if is_punct(equals, '=') => {
            match &unbracketed(vec![key.clone()])[..] {
                [TokenTree::Ident(key)] if value.is_empty() => {
                    Err(error(item, format!("`{key}` has no value")))
                }
                [TokenTree::Ident(key)] => Ok(Entry {
                    key: key.clone(),
                    value: unbracketed(value.to_vec()),
                    written: value.to_vec(),
                }),
                _ => Err(error(&item[..1], "expected the name of an option")),
            }
        }
        _ => Err(error(item, "expected `option = value`, as in `g = exp(x), m = 1`")),
    };
    inner.split(|token| is_punct(token, ',')).filter(|item| !item.is_empty()).map(entry).collect()
}

impl Options {
    pub fn parse(tokens: Vec<TokenTree>) -> syn::Result<Self> {
        // `s = 4..inf` is a variable called s, so ranges are told apart by their value.
        let is_range = |entry: &Entry| entry.dots().is_some();
        let (ranges, named): (Vec<_>, Vec<_>) = entries(tokens)?.into_iter().partition(is_range);
        if let Some(second) = ranges.get(1) {
            return Err(second.error("there can be only one variable with limits"));
        }
        for (index, entry) in named.iter().enumerate() {
            let key = entry.key.to_string();
            if key == "t" {
                return Err(
                    entry.error("`t` is not an option; pass it to the kernel, as in `.eval(0.3)`")
                );
            } else if key == "compact" && !entry.value.is_empty() {
                return Err(error(&entry.value, "`compact` takes no value; write it alone"));
            } else if key == "x" {
                return Err(error(&entry.value, "expected limits, as in `x = -1..1`"));
            } else if !NAMES.contains(&key.as_str()) {
                return Err(
                    entry.error(format!("unknown option `{key}`; {}", suggestion(&key, &NAMES)))
                );
            } else if named[..index].iter().any(|earlier| earlier.key == key) {
                return Err(entry.error(format!("`{key}` is given twice")));
            }
        }
        let get = |key: &str| named.iter().find(|entry| entry.key == key);
        let missing = |message| syn::Error::new(Span::call_site(), message);
        let expression = |key| get(key).map(|entry| Source::parse(&entry.written)).transpose();
        let integrand = match (get("g"), get("f")) {
            (Some(entry), None) | (None, Some(entry)) => Source::parse(&entry.written)?,
            (Some(_), Some(f)) => {
                return Err(f.error("give the numerator `g` or the whole integrand `f`, not both"));
            }
            (None, None) => {
                return Err(missing(
                    "the integrand is missing; give its numerator, as in `g = exp(x)`",
                ));
            }
        };
        let m = get("m").ok_or_else(|| {
            missing("the order of the pole is missing; add `m = 1` for a principal value")
        })?;
        let m = m
            .integer(0..=MAX_POLE_ORDER, "`m` must be an integer literal in the range 0..=12")?
            .value;
        let highest = m / 2 + 1;
        let n = get("n").map(|n| {
            n.integer(
                1..=MAX_NODES,
                "`n` must be an integer literal from 1 up to the limit of 65,536",
            )
        });
        let s = get("s").map(|s| {
            s.integer(
                0..=highest,
                &format!(
                    "for `m = {m}`, `s` must be an integer literal in the range 0..={highest}"
                ),
            )
        });
        match (get("s"), get("n"), get("poles"), get("f")) {
            (Some(s), None, ..) => {
                return Err(s.error(
                    "`s` chooses a fixed rule, so it needs `n` too; or call `rule(t, s, n)`",
                ));
            }
            (.., Some(poles), None) => {
                return Err(poles.error(
                    "`poles` goes with the whole integrand `f`; the pole of `g` is always `t`",
                ));
            }
            (.., Some(poles), _) if m == 0 => {
                return Err(poles
                    .error("`m = 0` has no poles; raise `m`, or list these points in `breaks`"));
            }
            _ => {}
        }
        let range = ranges.first();
        Ok(Self {
            integrand,
            is_whole: get("f").is_some(),
            m,
            variable: range
                .map_or("x".into(), |range| range.key.to_string().trim_start_matches("r#").into()),
            limits: range.and_then(|range| Some(range.limits(range.dots()?))).transpose()?,
            psi: get("psi").map(Entry::psi).transpose()?,
            n: n.transpose()?,
            s: s.transpose()?,
            rtol: expression("rtol")?,
            atol: expression("atol")?,
            precision: get("precision").map_or(Ok(Precision::Double), Entry::precision)?,
            breaks: get("breaks").map_or(Ok(Vec::new()), Entry::list)?,
            poles: get("poles").map(Entry::list).transpose()?,
            hadamard: get("hadamard").map_or(Ok(Vec::new()), Entry::list)?,
            is_compact: get("compact").is_some(),
            identities: HashMap::new(),
        })
    }

    /// Every expression, in the order in which captures are read.
    pub fn sources(&self) -> Vec<&Source> {
        let points =
            self.limits.iter().flatten().chain(&self.breaks).chain(self.poles.iter().flatten());
        let parameter = self.psi.iter().filter_map(|psi| psi.value.1.as_ref());
        let rest = self.hadamard.iter().chain(&self.rtol).chain(&self.atol).chain(parameter);
        [&self.integrand].into_iter().chain(points).chain(rest).collect()
    }
}
