//! Columns of numbers, from a file as somebody saved it.
//!
//! | file | job |
//! | --- | --- |
//! | `text` | bytes to lines |
//! | `separator`, `number` | a line to cells, and a cell to a number |
//! | `table`, `header` | the tables among the lines, and their names |
//! | `choice`, `values` | the columns that were asked for, and their numbers |

mod choice;
mod header;
mod number;
mod separator;
mod table;
mod text;
mod values;

use std::path::Path;

use pvtsi_spectra::{Disorder, placeholder};

use crate::report::{Failure, note, warn};
pub use header::Label;
use number::Decimal;
use separator::Separator;

/// The most lines that a note lists.
const LISTED: usize = 5;

/// What settles a file that can be read in two ways.
#[derive(clap::Args)]
#[command(next_help_heading = "If a file is ambiguous")]
pub struct Reading {
    /// Which of several tables, counted from 1
    #[arg(long, value_name = "N")]
    table: Option<usize>,
    /// What stands between the cells
    #[arg(long, value_name = "SIGN")]
    separator: Option<Separator>,
    /// What stands before a fraction
    #[arg(long, value_name = "SIGN")]
    decimal: Option<Decimal>,
}

/// Some columns of one table, in the order of its rows.
pub struct Columns {
    /// An empty cell is NaN.
    pub values: Vec<Vec<f64>>,
    pub labels: Vec<Option<Label>>,
    /// The place of each column in the table, from 0.
    pub indices: Vec<usize>,
    /// The line of each row.
    pub lines: Vec<usize>,
}

/// What a file is called in messages.
pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

fn no_columns() -> Failure {
    Failure::refusal("no line has columns of numbers")
}

impl Reading {
    /// Reads columns by name or number. Those that are not given must be all the others.
    pub fn read(&self, path: &Path, wanted: &[Option<&str>]) -> Result<Columns, Failure> {
        let columns =
            text::load(path).and_then(text::decode).and_then(|text| self.parse(&text, wanted));
        columns.map_err(|why| why.about(&name(path)))
    }

    fn parse(&self, text: &str, wanted: &[Option<&str>]) -> Result<Columns, Failure> {
        let lines = text::lines(text)?;
        text::check_format(&lines)?;
        let with = |least| {
            let separator = self.separator.or_else(|| Separator::of(&lines, least))?;
            Some(table::tables(&lines, separator, least)).filter(|tables| !tables.is_empty())
        };
        let tables =
            with(2).or_else(|| with(1).filter(|_| wanted.len() == 1)).ok_or_else(|| {
                let hint =
                    format!("line {} is {}", lines[0].number, crate::report::quoted(lines[0].text));
                Failure::refusal(format!("no line has columns of numbers; {hint}"))
            })?;
        let (table, found) = choice::choose(&tables, wanted, self.table)?;
        values::check_shape(table, self.separator.is_some())?;
        let (indices, labels): (Vec<_>, _) = found.into_iter().unzip();
        let values = values::columns(table, &indices, self.decimal)?;
        if !table.doubtful.is_empty() {
            note(format!("not taken for a row of the table: {}", list(&table.doubtful)));
        }
        let lines = table.rows.iter().map(|row| row.line.number).collect();
        let columns = Columns { values, labels, indices, lines };
        columns.check()?;
        Ok(columns)
    }
}

/// Some lines, in words.
fn list(lines: &[usize]) -> String {
    let shown: Vec<_> = lines.iter().take(LISTED).map(usize::to_string).collect();
    match lines.len() {
        1 => format!("line {}", shown[0]),
        ..=LISTED => format!("lines {}", shown.join(", ")),
        count => format!("lines {} and {} more", shown.join(", "), count - LISTED),
    }
}

impl Columns {
    fn check(&self) -> Result<(), Failure> {
        for (values, column) in self.values.iter().zip(self.indices.iter().map(|index| index + 1)) {
            if values.iter().all(|value| value.is_nan()) {
                return Err(Failure::refusal(format!("column {column} has no numbers")));
            }
            if let Some((row, count)) = placeholder(values) {
                let (line, value) = (self.lines[row], values[row]);
                let others = if count > 1 {
                    format!(", as do {} more rows", count - 1)
                } else {
                    String::new()
                };
                warn(format!(
                    "line {line} has {value:?} in column {column}{others}. That often marks a missing \
                     value, but it is used as it stands; empty the cell to leave its row out"
                ));
            }
        }
        Ok(())
    }

    /// Says what was done to the rows.
    pub fn report(&self, disorder: &Disorder) {
        if disorder.is_falling {
            note("the rows fall, and were sorted to rise");
        }
        for (rows, what) in [
            (&disorder.incomplete, "left out, for an empty cell"),
            (&disorder.misplaced, "out of order, and sorted"),
            (&disorder.repeated, "repeating an earlier row's place, and averaged with it"),
        ] {
            if !rows.is_empty() {
                let lines: Vec<_> = rows.iter().map(|&row| self.lines[row]).collect();
                note(format!("{what}: {}", list(&lines)));
            }
        }
    }
}
