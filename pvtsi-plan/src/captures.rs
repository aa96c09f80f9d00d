//! The values, functions and tables that the expressions mention but do not define.

use std::collections::HashMap;
use std::ops::Range;

use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use pvtsi_expr::{Complex, Dag, Jump, Scope};
use pvtsi_runtime::__private::Interpolation;

use crate::Checked;
use crate::options::{Options, Precision, Source};

/// What an expression does with a capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
    /// A real number, or the real part of a complex one.
    Value,
    /// The imaginary part of a complex number.
    Imaginary,
    /// A function of one number.
    Function,
    /// The knots or the samples of a table.
    Column,
}

/// When two mentions are one capture.
pub enum Sameness {
    /// When they are spelt alike, in braces or not.
    ByName,
    /// When this maps the first bytes of both to one byte. A byte that it lacks maps to itself.
    ByPlace(HashMap<usize, usize>),
}

#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Name(String),
    Place(usize),
}

/// One value, function or column.
pub struct Capture {
    /// What is done with it.
    pub role: Role,
    /// Its name, or the text between its braces.
    pub name: String,
    /// Whether it has braces.
    pub is_embedded: bool,
    /// Its first mention in the text.
    pub range: Range<usize>,
}

impl Capture {
    /// What `explain` calls it.
    pub(crate) fn label(&self) -> String {
        let name = if self.is_embedded { format!("{{{}}}", self.name) } else { self.name.clone() };
        if self.role == Role::Imaginary { format!("imag({name})") } else { name }
    }
}

/// Two columns, and what joins their samples.
#[derive(Clone, Copy, PartialEq)]
pub struct Table {
    /// What joins the samples.
    pub interpolation: Interpolation,
    /// The indices of its knots and its samples among the columns.
    pub columns: [usize; 2],
    /// Which derivative of the interpolant is read.
    pub derivative: u8,
}

/// Captures in order of first mention. Each is read once, however often it is mentioned.
#[derive(Default)]
pub struct Captures {
    /// The numbers.
    pub values: Vec<Capture>,
    /// The functions.
    pub functions: Vec<Capture>,
    /// The columns.
    pub columns: Vec<Capture>,
    /// The tables that are made of those.
    pub tables: Vec<Table>,
    indices: HashMap<(Role, Identity), usize>,
}

impl Captures {
    /// What all the expressions capture, before anything is planned.
    pub fn find(options: &Options) -> Checked<Self> {
        let (dag, mut all) = (Dag::default(), Self::default());
        for source in options.sources() {
            if source.syntax.infinite_sign().is_none() {
                all.lower(&dag, source, options)?;
            }
        }
        Ok(all)
    }

    /// Builds an expression, recording what it captures. Says where a `diff` in it may miss a delta.
    pub(crate) fn lower<'d>(
        &mut self,
        dag: &'d Dag,
        source: &Source,
        options: &Options,
    ) -> Checked<(Complex<'d>, Vec<Jump<'d>>)> {
        let scope = &mut Recorder { captures: self, options };
        pvtsi_expr::lower_with(dag, &source.syntax, &options.parts, scope)
    }

    /// What `explain` calls a table.
    pub(crate) fn table_label(&self, index: usize) -> String {
        let Table { interpolation, columns, derivative } = self.tables[index];
        let [xs, ys] = columns.map(|column| self.columns[column].label());
        let name = if interpolation == Interpolation::Linear { "interp" } else { "pchip" };
        format!("{name}[{xs}, {ys}]{}", "'".repeat(derivative.into()))
    }
}

pub(crate) struct Recorder<'a> {
    pub captures: &'a mut Captures,
    pub options: &'a Options,
}

impl Recorder<'_> {
    fn index_of(&mut self, table: Table) -> usize {
        let tables = &mut self.captures.tables;
        tables.iter().position(|&known| known == table).unwrap_or_else(|| {
            tables.push(table);
            tables.len() - 1
        })
    }

    fn capture(&mut self, role: Role, name: &str, is_embedded: bool, range: Range<usize>) -> usize {
        let identity = match &self.options.sameness {
            Sameness::ByName => Identity::Name(name.into()),
            Sameness::ByPlace(firsts) => {
                Identity::Place(firsts.get(&range.start).copied().unwrap_or(range.start))
            }
        };
        let Captures { values, functions, columns, indices, .. } = &mut *self.captures;
        let list = match role {
            Role::Value | Role::Imaginary => values,
            Role::Function => functions,
            Role::Column => columns,
        };
        let index = *indices.entry((role, identity)).or_insert_with(|| {
            list.push(Capture { role, name: name.into(), is_embedded, range: range.clone() });
            list.len() - 1
        });
        if range.start < list[index].range.start {
            list[index].range = range;
        }
        index
    }
}

impl Scope for Recorder<'_> {
    fn variable(&self) -> &str {
        &self.options.variable
    }

    fn value(&mut self, text: &str, is_embedded: bool, range: Range<usize>) -> usize {
        self.capture(Role::Value, text, is_embedded, range)
    }

    fn is_complex(&self, text: &str) -> bool {
        self.options.complex.iter().any(|name| name == text)
    }

    fn imaginary_part(&mut self, text: &str, is_embedded: bool, range: Range<usize>) -> usize {
        self.capture(Role::Imaginary, text, is_embedded, range)
    }

    fn function(&mut self, text: &str, range: Range<usize>) -> usize {
        self.capture(Role::Function, text, true, range)
    }

    fn column(&mut self, text: &str, is_embedded: bool, range: Range<usize>) -> usize {
        self.capture(Role::Column, text, is_embedded, range)
    }

    fn table(&mut self, interpolation: Interpolation, columns: [usize; 2]) -> usize {
        self.index_of(Table { interpolation, columns, derivative: 0 })
    }

    fn table_slope(&mut self, table: usize) -> (usize, bool) {
        let table = self.captures.tables[table];
        // The slope of a line jumps at a knot, and so does the curvature of the cubic.
        let is_continuous = usize::from(table.derivative) <= table.interpolation.degree() / 2;
        let derivative = table.derivative + u8::from(is_continuous);
        (self.index_of(Table { derivative, ..table }), is_continuous)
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
