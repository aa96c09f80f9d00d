//! The options of an equation, each checked on its own.

use std::collections::HashSet;

use pvtsi_expr::Mistake;

use super::clause::{
    Clause, MAX_COUNT, clause, find_word, is_unknown_function, keyword, masked, unquoted,
};
use super::entry::{self, Entry, suggestion};
use super::source::{Reader, Source, is_definition};
use super::token::{self, Token, items, mistake, span, unbracketed};
use super::{Options, Precision, PsiName};
use crate::{Backend, Checked, Sameness};

const NAMES: [&str; 9] =
    ["bounded", "unknowns", "exponents", "n", "breaks", "psi", "rtol", "atol", "precision"];
/// The most terms of a fixed solution on one interval.
const MAX_TERMS: usize = 128;

/// What was asked of the solver.
pub struct Request {
    /// The options that a kernel has too. Its integrand is the equation's left side.
    pub common: Options,
    pub(crate) clauses: Vec<Clause>,
    pub(crate) intervals: Vec<[Source; 2]>,
    pub(crate) bounded: Vec<Source>,
    pub(crate) exponents: Vec<Source>,
    /// The names of the unknown constants.
    pub unknowns: Vec<String>,
    /// The text with each `u(…)` blanked, and with each `int(…)` blanked too.
    masked: [String; 2],
}

/// The ranges of `x = A..B` or `x = [A..B, C..D]`, each as an entry of its own.
fn ranges<'a>(entry: &Entry<'a>) -> Vec<Entry<'a>> {
    let all = match entry.value {
        [list] if list.opens_with('[') => items(&list.inside).map(unbracketed).collect(),
        value => vec![value],
    };
    let ranges: Vec<_> = all.into_iter().map(|value| entry.with_value(value)).collect();
    if ranges.iter().all(|range| range.dots().is_some()) { ranges } else { Vec::new() }
}

fn unknowns(entry: &Entry, variable: &str) -> Checked<Vec<String>> {
    let shape = "expected names in square brackets, as in `unknowns = [c]`";
    let ([list], true) = (entry.value, entry.value[0].opens_with('[')) else {
        return Err(mistake(entry.value, shape));
    };
    let mut names = Vec::new();
    for item in items(&list.inside) {
        match unbracketed(item) {
            [name]
                if ["t", "i", "e", "u", "int", "pi", variable].contains(&name.text)
                    || names.contains(&name.text.into()) =>
            {
                return Err(mistake(
                    item,
                    format!("`{}` is taken; give the constant another name", name.text),
                ));
            }
            [name] if name.is_name() => names.push(name.text.into()),
            _ => return Err(mistake(item, shape)),
        }
    }
    Ok(names)
}

impl Request {
    /// Reads `int(u(x)/(x-t)) = 1, x = -1..1, bounded = [1]` and the like.
    pub fn parse(text: &str, backend: Backend) -> Checked<Self> {
        let text = &unquoted(text)?;
        let tokens = token::read(text)?;
        let (definitions, rest): (Vec<_>, Vec<_>) =
            entry::split(&tokens).partition(|clause| is_definition(clause));
        let (relations, entries): (Vec<_>, Vec<_>) =
            rest.into_iter().partition(|clause| find_word(clause, &is_unknown_function).is_some());
        if relations.is_empty() {
            return Err(mistake(
                &[],
                "the equation is missing; write it in the unknown `u`, as in `int(u(x)/(x-t)) = 1`",
            ));
        }
        let entry = |clause| match Entry::new(clause) {
            entry if clause.get(1).is_some_and(|next| next.text == "=") => entry,
            _ => Err(mistake(
                clause,
                "expected an option, or a side condition in `u`; systems in several unknown functions are not supported",
            )),
        };
        let entries = entries.into_iter().map(entry).collect::<Checked<Vec<_>>>()?;
        let (limits, named): (Vec<_>, Vec<_>) =
            entries.into_iter().partition(|entry| !ranges(entry).is_empty());
        let limits = match &limits[..] {
            [] => return Err(mistake(&[], "the interval is missing; add it, as in `x = -1..1`")),
            [limits] => limits,
            [_, second, ..] => {
                return Err(second.error(
                    "there can be only one variable; several intervals are `x = [A..B, C..D]`",
                ));
            }
        };
        check_names(&named)?;
        let get = |key: &str| named.iter().find(|entry| entry.key == key);
        let unknowns =
            get("unknowns").map_or(Ok(Vec::new()), |entry| unknowns(entry, limits.key))?;
        let is_unknown = |token: &Token| {
            is_unknown_function(token) || unknowns.iter().any(|name| keyword(token, name).is_some())
        };
        if let Some(word) =
            definitions.iter().find_map(|definition| find_word(definition, &is_unknown))
        {
            return Err(mistake(
                std::slice::from_ref(word),
                "a `let` cannot mention an unknown; name only what multiplies it",
            ));
        }
        let masked = masked(text, &relations)?;
        let mut reader = Reader::new(text, limits.key, &definitions, backend == Backend::Code)?;
        let clauses = relations
            .iter()
            .map(|tokens| clause(tokens, &mut reader, &masked))
            .collect::<Checked<Vec<_>>>()?;
        let interval = |range: &Entry| range.limits(&reader, range.dots().unwrap_or_default());
        let intervals = ranges(limits).iter().map(interval).collect::<Checked<Vec<_>>>()?;
        if intervals.len().max(clauses.len() - 1).max(unknowns.len()) > MAX_COUNT {
            return Err(mistake(
                &[],
                format!("the intervals, conditions or unknowns exceed the limit of {MAX_COUNT}"),
            ));
        }
        let list = |key| get(key).map_or(Ok(Vec::new()), |entry| entry.list(&reader));
        let expression = |key| get(key).map(|entry| reader.source(entry.written)).transpose();
        let sizes = format!("`n` must be an integer literal from 2 up to the limit of {MAX_TERMS}");
        let places = named.iter().map(|entry| (entry.key.into(), span(entry.value)));
        let request = Self {
            bounded: list("bounded")?,
            exponents: list("exponents")?,
            common: Options {
                integrand: Source::whole(&clauses[0].sides[0], clauses[0].range.clone()),
                is_whole: true,
                m: 0,
                variable: limits.key.into(),
                limits: None,
                psi: get("psi").map(|psi| psi.psi(&reader)).transpose()?,
                n: get("n").map(|n| n.integer(2..=MAX_TERMS, &sizes)).transpose()?,
                s: None,
                rtol: expression("rtol")?,
                atol: expression("atol")?,
                precision: get("precision").map_or(Ok(Precision::Double), Entry::precision)?,
                breaks: list("breaks")?,
                poles: None,
                hadamard: Vec::new(),
                is_compact: false,
                places: places.collect(),
                sameness: Sameness::ByName,
                complex: Vec::new(),
                backend,
                parts: reader.parts,
            },
            clauses,
            intervals,
            unknowns,
            masked,
        };
        request.clash().map_or(Ok(request), Err)
    }

    /// Whether the interval is one period.
    pub fn is_periodic(&self) -> bool {
        self.common.psi.is_some()
    }

    /// The size of a fixed solution.
    pub fn terms(&self) -> Option<usize> {
        self.common.n.as_ref().map(|n| n.value)
    }

    /// The first option that cannot go with the others.
    fn clash(&self) -> Option<Mistake> {
        let (common, is_fixed) = (&self.common, self.terms().is_some());
        let no_ends = "a periodic equation has no ends; remove this option";
        let no_control = "with `n` there is no error control; remove one of the two";
        let rules = [
            (
                "psi",
                common.psi.as_ref().is_some_and(|psi| psi.value.0 != PsiName::Periodic),
                "an equation takes only `psi = periodic`; the solver picks its own variable",
            ),
            ("psi", self.intervals.len() > 1, "a periodic equation has one interval, its period"),
            ("bounded", self.is_periodic(), no_ends),
            ("exponents", self.is_periodic(), no_ends),
            (
                "exponents",
                self.exponents.len() != 2,
                "expected two exponents, for the left ends and the right ends",
            ),
            (
                "bounded",
                !self.exponents.is_empty(),
                "`exponents` already says how u behaves at the ends; remove one of the two",
            ),
            (
                "precision",
                !common.precision.is_primitive(),
                "an equation is solved in `f32` or `f64`",
            ),
            (
                "breaks",
                is_fixed,
                "with `n`, u is one series on each interval, and has no breaks; remove one of the two",
            ),
            ("rtol", is_fixed, no_control),
            ("atol", is_fixed, no_control),
        ];
        rules
            .into_iter()
            .filter(|rule| rule.1)
            .find_map(|(key, _, message)| common.error(key, message))
    }

    /// What may have been misread in `text`, which this was parsed from.
    pub fn warnings(&self, text: &str) -> Checked<Vec<Mistake>> {
        let (common, mut trees) = (&self.common, Vec::new());
        let numbers = self
            .intervals
            .iter()
            .flatten()
            .chain(&self.bounded)
            .chain(&self.exponents)
            .chain(&common.breaks);
        let numbers = numbers.chain(&common.rtol).chain(&common.atol).map(|source| &source.syntax);
        trees.extend(common.parts.bodies().chain(numbers).map(|syntax| (text, syntax)));
        for clause in &self.clauses {
            trees.extend(clause.sides.iter().map(|side| (&*self.masked[1], &side.syntax)));
            trees.extend(
                clause
                    .integrals
                    .iter()
                    .map(|integral| (&*self.masked[0], &integral.integrand.syntax)),
            );
        }
        let names: HashSet<_> =
            trees.iter().flat_map(|(text, syntax)| pvtsi_expr::variables(text, syntax)).collect();
        let doubts = trees
            .iter()
            .map(|(text, syntax)| pvtsi_expr::doubts(text, syntax, &common.variable, &names));
        Ok(doubts.collect::<Checked<Vec<_>>>()?.concat())
    }
}

fn check_names(named: &[Entry]) -> Checked<()> {
    for (index, entry) in named.iter().enumerate() {
        let message = match entry.key {
            "x" => "expected limits, as in `x = -1..1` or `x = [-1..0, 1..2]`".into(),
            "m" | "hadamard" | "poles" => {
                "an equation needs no such option: `int` is a finite part at `t`, of any order"
                    .into()
            }
            key if !NAMES.contains(&key) => {
                format!("unknown option `{key}`; {}", suggestion(key, &NAMES))
            }
            key if named[..index].iter().any(|earlier| earlier.key == key) => {
                format!("`{key}` is given twice")
            }
            _ => continue,
        };
        return Err(entry.error(message));
    }
    Ok(())
}
