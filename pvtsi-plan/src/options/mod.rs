//! The options, each checked on its own.

pub(crate) mod clause;
mod entry;
pub(crate) mod equation;
mod precision;
mod source;
mod token;

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use pvtsi_expr::{Mistake, Parts};
use pvtsi_runtime::__private::{MAX_NODES, MAX_POLE_ORDER};

use crate::{Backend, Checked, Sameness};
use entry::{Entry, TRANSFORMATIONS, suggestion};
pub use precision::Precision;
pub(crate) use source::Source;
use source::{Reader, is_definition};
use token::{mistake, span};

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

/// A value, and the bytes to blame if it clashes with another option.
pub struct Given<T> {
    pub value: T,
    range: Range<usize>,
}

impl<T> Given<T> {
    pub fn error(&self, message: impl Into<String>) -> Mistake {
        Mistake { range: self.range.clone(), message: message.into() }
    }
}

/// What was asked for.
pub struct Options {
    pub(crate) backend: Backend,
    /// What `let` has named.
    pub(crate) parts: Parts,
    pub(crate) integrand: Source,
    /// The integrand was given as `f`.
    pub is_whole: bool,
    /// The order of the pole.
    pub m: usize,
    /// The name of the variable of integration.
    pub variable: String,
    pub(crate) limits: Option<[Source; 2]>,
    pub(crate) psi: Option<Given<(PsiName, Option<Source>)>>,
    pub(crate) n: Option<Given<usize>>,
    pub(crate) s: Option<Given<usize>>,
    pub(crate) rtol: Option<Source>,
    pub(crate) atol: Option<Source>,
    /// What the kernel computes in.
    pub precision: Precision,
    pub(crate) breaks: Vec<Source>,
    pub(crate) poles: Option<Vec<Source>>,
    pub(crate) hadamard: Vec<Source>,
    pub(crate) is_compact: bool,
    /// Where the value of each option stands.
    places: HashMap<String, Range<usize>>,
    /// Which mentions are one capture. The text cannot say, so a back end may set this.
    pub sameness: Sameness,
    /// The captures that are complex numbers, which a back end may set too.
    pub complex: Vec<String>,
}

impl Options {
    /// Reads `g = exp(x), m = 1` and the like.
    pub fn parse(text: &str, backend: Backend) -> Checked<Self> {
        let tokens = token::read(text)?;
        let (definitions, entries): (Vec<_>, Vec<_>) =
            entry::split(&tokens).partition(|clause| is_definition(clause));
        let entries = entries.into_iter().map(Entry::new).collect::<Checked<Vec<_>>>()?;
        // `s = 4..inf` is a variable called s, so ranges are told apart by their value.
        let is_range = |entry: &Entry| entry.dots().is_some();
        let (ranges, named): (Vec<_>, Vec<_>) = entries.into_iter().partition(is_range);
        if let Some(second) = ranges.get(1) {
            return Err(second.error("there can be only one variable with limits"));
        }
        for (index, entry) in named.iter().enumerate() {
            let key = entry.key;
            if key == "t" {
                return Err(
                    entry.error("`t` is not an option; pass it to the kernel, as in `.eval(0.3)`")
                );
            } else if key == "compact" && !entry.value.is_empty() {
                return Err(mistake(entry.value, "`compact` takes no value; write it alone"));
            } else if key == "x" {
                return Err(mistake(entry.value, "expected limits, as in `x = -1..1`"));
            } else if !NAMES.contains(&key) {
                return Err(
                    entry.error(format!("unknown option `{key}`; {}", suggestion(key, &NAMES)))
                );
            } else if named[..index].iter().any(|earlier| earlier.key == key) {
                return Err(entry.error(format!("`{key}` is given twice")));
            }
        }
        let range = ranges.first();
        let variable = range.map_or("x", |range| range.key);
        let reader = Reader::new(text, variable, &definitions, backend == Backend::Code)?;
        let get = |key: &str| named.iter().find(|entry| entry.key == key);
        let missing = |message| mistake(&[], message);
        let expression = |key| get(key).map(|entry| reader.source(entry.written)).transpose();
        let integrand = match (get("g"), get("f")) {
            (Some(entry), None) | (None, Some(entry)) => reader.source(entry.written)?,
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
        let list = |entry: &Entry| entry.list(&reader);
        Ok(Self {
            integrand,
            is_whole: get("f").is_some(),
            m,
            variable: variable.into(),
            limits: range
                .and_then(|range| Some(range.limits(&reader, range.dots()?)))
                .transpose()?,
            psi: get("psi").map(|psi| psi.psi(&reader)).transpose()?,
            n: n.transpose()?,
            s: s.transpose()?,
            rtol: expression("rtol")?,
            atol: expression("atol")?,
            precision: get("precision").map_or(Ok(Precision::Double), Entry::precision)?,
            breaks: get("breaks").map_or(Ok(Vec::new()), list)?,
            poles: get("poles").map(list).transpose()?,
            hadamard: get("hadamard").map_or(Ok(Vec::new()), list)?,
            is_compact: get("compact").is_some(),
            places: named.iter().map(|entry| (entry.key.into(), span(entry.value))).collect(),
            sameness: Sameness::ByName,
            complex: Vec::new(),
            backend,
            parts: reader.parts,
        })
    }

    /// Every expression, in the order in which captures are read.
    pub(crate) fn sources(&self) -> Vec<&Source> {
        let points =
            self.limits.iter().flatten().chain(&self.breaks).chain(self.poles.iter().flatten());
        let parameter = self.psi.iter().filter_map(|psi| psi.value.1.as_ref());
        let rest = self.hadamard.iter().chain(&self.rtol).chain(&self.atol).chain(parameter);
        [&self.integrand].into_iter().chain(points).chain(rest).collect()
    }

    /// A mistake in the value of an option, if that option was given.
    pub fn error(&self, key: &str, message: &str) -> Option<Mistake> {
        Some(Mistake { range: self.places.get(key)?.clone(), message: message.into() })
    }

    /// What may have been misread in `text`, which these options were parsed from.
    pub fn warnings(&self, text: &str) -> Checked<Vec<Mistake>> {
        let sources = self.sources().into_iter().map(|source| &source.syntax);
        let trees: Vec<_> = self.parts.bodies().chain(sources).collect();
        let names = trees.iter().flat_map(|syntax| pvtsi_expr::variables(text, syntax));
        let (names, mut warnings): (HashSet<_>, _) = (names.collect(), Vec::new());
        for syntax in trees {
            warnings.extend(pvtsi_expr::doubts(text, syntax, &self.variable, &names)?);
        }
        Ok(warnings)
    }
}
