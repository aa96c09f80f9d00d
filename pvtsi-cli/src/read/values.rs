//! The numbers of some columns, unless the table leaves them in doubt.

use super::number::{Cell, Decimal};
use super::separator::{MAX_CELLS, Separator};
use super::table::{Row, Table};
use crate::report::{Failure, quoted, warn};

/// A table with more columns than this for each row was probably saved on its side.
const SIDEWAYS: usize = 5;

fn refusal(row: &Row, reason: impl std::fmt::Display) -> Failure {
    Failure::refusal(format!("line {}: {reason}", row.line.number))
}

/// Refuses a table in which a cell could belong to more than one column.
pub fn check_shape(table: &Table, is_separator_given: bool) -> Result<(), Failure> {
    let (usual, first) = (table.indent + table.is_numeric.len(), &table.rows[0]);
    if first.cells >= MAX_CELLS
        || (table.rows.len() <= 3 && usual > SIDEWAYS * table.rows.len().max(2))
    {
        return Err(refusal(first, "the series seem to run along the lines; save them as columns"));
    }
    // Any other separator cannot be part of a number, nor stand for several.
    let cause = match table.separator {
        Separator::Space => "write NaN for an empty cell, and no spaces inside a number",
        Separator::Comma => "a comma inside a number needs quotes, or another separator",
        _ => return Ok(()),
    };
    let has_more_numbers = |row: &Row| {
        let cells = table.separator.cells(row.line.text);
        let is_shifted =
            |(text, &is_numeric): (&&str, &bool)| is_numeric && Cell::new(text) == Cell::Word;
        cells[usual..].iter().any(|text| Cell::new(text).is_number())
            || cells[table.indent..].iter().zip(&table.is_numeric).any(is_shifted)
    };
    let fewest = table.rows.iter().map(|row| row.cells).min().unwrap_or(0);
    let lacks_numbers =
        |row: &Row| table.is_numeric[row.cells.saturating_sub(table.indent)..].contains(&true);
    let is_odd = |row: &&Row| {
        (row.cells < usual && lacks_numbers(row))
            || (row.filled > usual.max(fewest) && has_more_numbers(row))
    };
    if let Some(row) = table.rows.iter().find(is_odd) {
        let (own, usual) = (row.filled, usual);
        return Err(refusal(
            row,
            format!("most rows have {usual} cells, but this has {own}; {cause}"),
        ));
    }
    if table.separator == Separator::Comma && !is_separator_given {
        check_commas(table, cause)?;
    }
    Ok(())
}

/// Looks for numbers that their own commas have cut in two, in every row alike.
fn check_commas(table: &Table, cause: &str) -> Result<(), Failure> {
    let is_whole = |text: &str| text.trim_start_matches('-').parse::<u64>().is_ok();
    let may_be_cut = |row: &Row| {
        table.cells(row).windows(2).any(|pair| {
            let is_rest = pair[1].find('.').is_none_or(|point| point == 3);
            is_whole(pair[0]) && is_rest && pair[1].starts_with(|sign: char| sign.is_ascii_digit())
        })
    };
    let (width, first) = (table.width(), &table.rows[0]);
    if width < 3 || !table.rows.iter().all(may_be_cut) {
        return Ok(());
    }
    let names = table.above.last().map_or(0, |line| table.separator.cells(line.text).len());
    if (2..width).contains(&names) {
        return Err(refusal(
            first,
            format!(
                "there are {width} cells under {names} names; {cause}. If they are {width} columns, say --separator comma"
            ),
        ));
    }
    if names < 2 && !table.rows.iter().any(|row| row.line.text.contains('.')) {
        warn(format!(
            "line {}: every comma is taken for a separator, and none for a decimal sign",
            first.line.number
        ));
    }
    Ok(())
}

/// The decimal sign that some cells show, if they show just one.
#[derive(Clone, Copy, Default)]
struct Evidence([bool; 2]);

impl Evidence {
    fn add(&mut self, cell: Cell) {
        cell.evidence().inspect(|&decimal| self.0[decimal as usize] = true);
    }

    fn verdict(self) -> Option<Decimal> {
        match self.0 {
            [true, false] => Some(Decimal::Point),
            [false, true] => Some(Decimal::Comma),
            _ => None,
        }
    }
}

/// The values of some columns, with NaN for an empty cell.
pub fn columns(
    table: &Table,
    indices: &[usize],
    given: Option<Decimal>,
) -> Result<Vec<Vec<f64>>, Failure> {
    let (mut overall, mut own) = (Evidence::default(), vec![Evidence::default(); table.width()]);
    for row in &table.rows {
        for (evidence, text) in own.iter_mut().zip(table.cells(row)) {
            let cell = Cell::new(text);
            evidence.add(cell);
            overall.add(cell);
        }
    }
    let mut columns = vec![Vec::with_capacity(table.rows.len()); indices.len()];
    for row in &table.rows {
        let cells = table.cells(row);
        for (column, &index) in columns.iter_mut().zip(indices) {
            let text = cells.get(index).copied().unwrap_or("");
            let own = own.get(index).copied().unwrap_or_default();
            // Another column can show that a sign is the decimal one, but not that it groups thousands.
            let sign = if text.contains(',') { Decimal::Comma } else { Decimal::Point };
            let is_usual =
                overall.0[sign as usize] || (sign == Decimal::Point && overall.0 == [false; 2]);
            let likely = own.verdict().or((is_usual && own.0 != [true; 2]).then_some(sign));
            let blame =
                |reason| refusal(row, format!("{} in column {} {reason}", quoted(text), index + 1));
            column.push(value(Cell::new(text), given, likely).map_err(blame)?);
        }
    }
    Ok(columns)
}

fn value(cell: Cell, given: Option<Decimal>, likely: Option<Decimal>) -> Result<f64, &'static str> {
    let value = match (cell, given) {
        (Cell::Empty | Cell::Absent, _) => return Ok(f64::NAN),
        (Cell::Word, _) => return Err("is not a number"),
        (Cell::Number(readings), Some(decimal)) => {
            readings[decimal as usize].ok_or("does not have the sign that --decimal gives")?
        }
        (Cell::Number([Some(point), Some(comma)]), None) if point != comma => {
            let doubt = "may have a decimal sign or one between thousands; say --decimal point or --decimal comma";
            [point, comma][likely.ok_or(doubt)? as usize]
        }
        (Cell::Number([point, comma]), None) => point.or(comma).unwrap_or(f64::NAN),
    };
    if value.is_finite() { Ok(value) } else { Err("is infinite") }
}
