//! The free names of a formula, and the values that they take.

use std::collections::BTreeMap;
use std::ops::Range;
use std::string::String;
use std::vec::Vec;
use std::{fmt, format};

use pvtsi_plan::{Captures, Checked, Mistake, Table};
use pvtsi_runtime::Complex;

/// What a formula does with a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// It is a real number.
    Number,
    /// It is a complex number, as [`Formula::parse_complex`](super::Formula::parse_complex) was told.
    Complex,
    /// It is the knots or the samples of a table.
    Column,
    /// It is called, as in `{h}(x)`.
    Function,
}

impl Role {
    pub(super) fn description(self) -> &'static str {
        match self {
            Self::Number => "a real number",
            Self::Complex => "a complex number",
            Self::Column => "a column of a table",
            Self::Function => "a function",
        }
    }
}

/// A free name of a formula.
#[derive(Clone, Debug)]
pub struct Parameter {
    name: String,
    role: Role,
    /// Its first mention.
    pub(super) range: Range<usize>,
    /// Its place among the numbers, the columns or the functions.
    pub(super) index: usize,
    /// That of the imaginary part, for a complex number.
    pub(super) imaginary: usize,
}

impl Parameter {
    /// The name, without any braces.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The kind of value that it takes.
    #[must_use]
    pub fn role(&self) -> Role {
        self.role
    }
}

/// The value of a parameter.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Value<'a> {
    /// A real number, which serves a complex parameter too.
    Number(f64),
    /// A complex number.
    Complex(Complex<f64>),
    /// The knots or the samples of a table.
    Column(&'a [f64]),
    /// A function of one number.
    Function(&'a (dyn Fn(f64) -> f64 + Sync)),
    /// A function that replaces each argument with its value. It is mostly given a whole panel.
    Vectorized(&'a (dyn Fn(&mut [f64]) + Sync)),
}

impl Value<'_> {
    pub(super) fn role(&self) -> Role {
        match self {
            Self::Number(_) => Role::Number,
            Self::Complex(_) => Role::Complex,
            Self::Column(_) => Role::Column,
            Self::Function(_) | Self::Vectorized(_) => Role::Function,
        }
    }
}

impl From<f64> for Value<'_> {
    fn from(number: f64) -> Self {
        Self::Number(number)
    }
}

impl From<Complex<f64>> for Value<'_> {
    fn from(number: Complex<f64>) -> Self {
        Self::Complex(number)
    }
}

impl<'a> From<&'a [f64]> for Value<'a> {
    fn from(column: &'a [f64]) -> Self {
        Self::Column(column)
    }
}

impl fmt::Debug for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => f.debug_tuple("Number").field(number).finish(),
            Self::Complex(number) => f.debug_tuple("Complex").field(number).finish(),
            Self::Column(column) => f.debug_tuple("Column").field(column).finish(),
            Self::Function(_) => f.debug_tuple("Function").finish_non_exhaustive(),
            Self::Vectorized(_) => f.debug_tuple("Vectorized").finish_non_exhaustive(),
        }
    }
}

/// The parameters, and how much room their values take.
pub(super) struct Parameters {
    pub list: Vec<Parameter>,
    pub numbers: usize,
    pub functions: usize,
    pub columns: usize,
    pub tables: Vec<Table>,
}

impl Parameters {
    pub fn new(captures: &Captures) -> Checked<Self> {
        let Captures { values, functions, columns, tables, .. } = captures;
        let mut named = BTreeMap::<&str, Parameter>::new();
        for (index, capture) in
            [values, functions, columns].into_iter().flat_map(|list| (0..).zip(list))
        {
            let (name, range) = (&capture.name, capture.range.clone());
            let role = match capture.role {
                pvtsi_plan::Role::Value => Role::Number,
                pvtsi_plan::Role::Imaginary => Role::Complex,
                pvtsi_plan::Role::Function => Role::Function,
                pvtsi_plan::Role::Column => Role::Column,
            };
            match named.get_mut(name.as_str()) {
                None => {
                    let parameter =
                        Parameter { name: name.clone(), role, range, index, imaginary: 0 };
                    named.insert(name, parameter);
                }
                Some(real) if role == Role::Complex => (real.role, real.imaginary) = (role, index),
                Some(other) => {
                    let [here, there] = [role, other.role].map(Role::description);
                    let message = format!("`{name}` is {here} here, and {there} elsewhere");
                    return Err(Mistake { range, message });
                }
            }
        }
        let mut list: Vec<_> = named.into_values().collect();
        list.sort_by_key(|parameter| parameter.range.start);
        let (numbers, functions, columns) = (values.len(), functions.len(), columns.len());
        Ok(Self { list, numbers, functions, columns, tables: tables.clone() })
    }

    pub fn find(&self, name: &str) -> Option<&Parameter> {
        self.list.iter().find(|parameter| parameter.name == name)
    }

    /// What to tell someone who gave a name that is not here.
    pub fn unknown(&self, name: &str) -> String {
        let names: Vec<_> = self.list.iter().map(Parameter::name).collect();
        if names.is_empty() {
            format!("the formula has no parameter `{name}`, nor any other")
        } else {
            format!("the formula has no parameter `{name}`; it has `{}`", names.join("`, `"))
        }
    }
}
