//! Finding the tables among a file's titles, settings and footers.

use std::collections::BTreeMap;

use super::number::Cell;
use super::separator::{Separator, content};
use super::text::Line;

/// How many rows, evenly spread, tell a table's shape.
const SAMPLE: usize = 64;
/// How many lines above a table may name its columns.
const HEADER_LINES: usize = 4;

/// A line that may be a row.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    /// It has no comment.
    pub line: Line<'a>,
    /// Its place among the lines.
    index: usize,
    /// How many cells it has, and how many up to the last that is not empty.
    pub cells: usize,
    pub filled: usize,
    numbers: usize,
    first_number: f64,
}

/// Consecutive rows of numbers.
pub struct Table<'a> {
    pub separator: Separator,
    pub rows: Vec<Row<'a>>,
    /// The lines just above, nearest last.
    pub above: &'a [Line<'a>],
    /// The lines at its two ends that were not taken for rows, but are like them.
    pub doubtful: Vec<usize>,
    /// How many empty cells every row starts with.
    pub indent: usize,
    /// For each cell after those, whether it holds numbers.
    pub is_numeric: Vec<bool>,
}

impl<'a> Row<'a> {
    /// `None` if there is nothing like a number in it.
    fn new(line: Line<'a>, index: usize, separator: Separator) -> Option<Self> {
        let cells: Vec<_> = separator.cells(line.text).into_iter().map(Cell::new).collect();
        let mut numbers = cells.iter().filter_map(|cell| match cell {
            Cell::Number([point, comma]) => point.or(*comma),
            _ => None,
        });
        let first = numbers.next();
        let filled = cells.iter().rposition(|&cell| cell != Cell::Empty).map_or(0, |last| last + 1);
        let numbers = numbers.count() + usize::from(first.is_some());
        let first_number = first.unwrap_or(f64::NAN);
        (numbers > 0 || !cells.contains(&Cell::Word) || is_garbled(line.text)).then_some(Self {
            line,
            index,
            cells: cells.len(),
            filled,
            numbers,
            first_number,
        })
    }
}

/// Whether some text has digits, and nothing that a row of numbers could not have.
fn is_garbled(text: &str) -> bool {
    text.contains(|sign: char| sign.is_numeric())
        && text.trim_start().starts_with(|sign: char| !sign.is_alphabetic())
        && text.chars().all(|sign| sign.is_numeric() || "+-.,;|*eEdD \t".contains(sign))
}

/// The tables whose rows have `least` numbers.
pub fn tables<'a>(lines: &'a [Line<'a>], separator: Separator, least: usize) -> Vec<Table<'a>> {
    let (mut tables, mut run) = (Vec::new(), Vec::new());
    let mut close = |run: &mut Vec<Row<'a>>| {
        let parts = parts(run).into_iter();
        tables.extend(parts.filter_map(|rows| Table::new(lines, rows, separator, least)));
        run.clear();
    };
    for (index, line) in lines.iter().enumerate() {
        let Some(text) = content(line.text) else { continue };
        match Row::new(Line { text, ..*line }, index, separator) {
            Some(row) => run.extend((row.filled > 0).then_some(row)),
            // A header that comes again, as on a new page, only makes a gap.
            None if run.first().is_some_and(|first| {
                above(lines, first).iter().any(|old| old.text == line.text)
            }) => {}
            None => close(&mut run),
        }
    }
    close(&mut run);
    tables
}

fn above<'a>(lines: &'a [Line<'a>], row: &Row) -> &'a [Line<'a>] {
    &lines[row.index.saturating_sub(HEADER_LINES)..row.index]
}

/// Cuts a run at each empty line or comment after which the rows start afresh.
fn parts<'r, 'a>(run: &'r [Row<'a>]) -> Vec<&'r [Row<'a>]> {
    let (mut parts, mut start, mut steps) = (Vec::new(), 0, [0; 2]);
    for index in 1..run.len().saturating_sub(1) {
        let [first, last, row, next] = [start, index - 1, index, index + 1].map(|at| &run[at]);
        let is_apart = row.line.number > last.line.number + 1 && index - start >= 2;
        let is_reshaped = || {
            row.cells == next.cells && row.cells != last.cells && run[index - 2].cells == last.cells
        };
        let progress =
            (row.first_number - first.first_number) / (last.first_number - first.first_number);
        let is_steady = steps[0].min(steps[1]) * 10 <= index - start;
        let goes_on = (next.first_number > row.first_number) == (steps[1] > steps[0]);
        if is_apart && (is_reshaped() || (is_steady && goes_on && progress < 0.5)) {
            parts.push(&run[start..index]);
            (start, steps) = (index, [0; 2]);
        } else {
            steps[usize::from(row.first_number > last.first_number)] += 1;
        }
    }
    parts.push(&run[start..]);
    parts
}

impl<'a> Table<'a> {
    fn new(
        lines: &'a [Line<'a>],
        run: &[Row<'a>],
        separator: Separator,
        least: usize,
    ) -> Option<Self> {
        let (width, is_numeric) = usual_shape(run, separator, least)?;
        let is_row = |row: &Row| {
            let cells = separator.cells(row.line.text);
            let mut words = (cells.iter().zip(&is_numeric))
                .filter(|&(text, &is_numeric)| is_numeric && Cell::new(text) == Cell::Word);
            match (words.next(), words.next()) {
                // A few numbers are counts, or what is left of a file that was cut short.
                (None, _) => {
                    let are_counts =
                        row.cells < width && cells.iter().all(|text| text.parse::<u32>().is_ok());
                    width == 1 || (row.cells > 1 && !are_counts)
                }
                // One spoilt number is an error to report, and not the end of the table.
                (Some((word, _)), None) => {
                    let is_mostly_digits =
                        2 * word.matches(|sign: char| sign.is_numeric() || sign == '.').count()
                            > word.chars().count();
                    let has_fraction =
                        word.contains(['.', ',']) && word.ends_with(char::is_numeric);
                    row.filled == width && width > 1 && (is_mostly_digits || has_fraction)
                }
                _ => false,
            }
        };
        let (start, end) = (run.iter().position(is_row)?, run.iter().rposition(is_row)? + 1);
        let is_doubtful = |row: &&Row| {
            row.filled == width || row.numbers == row.filled || is_garbled(row.line.text)
        };
        let outer = run[..start].iter().chain(&run[end..]);
        let doubtful = outer.filter(is_doubtful).map(|row| row.line.number).collect();
        let rows = run[start..end].to_vec();
        let indent_of = |row: &Row| {
            separator.cells(row.line.text).iter().take_while(|text| text.is_empty()).count()
        };
        let indent = if is_numeric[0] { 0 } else { rows.iter().map(indent_of).min()? };
        let above = above(lines, &rows[0]);
        let is_numeric = is_numeric.get(indent..)?.to_vec();
        Some(Self { separator, rows, above, doubtful, indent, is_numeric })
    }

    /// The cells of a row.
    pub fn cells(&self, row: &Row<'a>) -> Vec<&'a str> {
        let mut cells = self.separator.cells(row.line.text);
        cells.drain(..self.indent.min(cells.len()));
        cells
    }

    /// How many columns the widest row has.
    pub fn width(&self) -> usize {
        self.rows.iter().map(|row| row.filled - self.indent).max().unwrap_or(0)
    }

    /// How many rows have as many numbers as most do.
    pub fn full_rows(&self) -> usize {
        let usual = self.is_numeric.iter().filter(|&&is_numeric| is_numeric).count().min(2);
        self.rows.iter().filter(|row| row.numbers >= usual).count()
    }

    /// Where it is, in words.
    pub fn place(&self) -> String {
        match [0, self.rows.len() - 1].map(|end| self.rows[end].line.number) {
            [first, last] if first == last => format!("line {first}"),
            [first, last] => format!("lines {first} to {last}"),
        }
    }
}

/// How many cells most rows fill, and which of them hold numbers.
fn usual_shape(run: &[Row], separator: Separator, least: usize) -> Option<(usize, Vec<bool>)> {
    let rows: Vec<_> = run.iter().filter(|row| row.numbers >= least).collect();
    let mut votes = BTreeMap::new();
    rows.iter().for_each(|row| *votes.entry(row.filled).or_insert(0) += row.numbers);
    let (width, _) = votes.into_iter().max_by_key(|&(_, votes)| votes)?;
    let usual: Vec<_> = rows.into_iter().filter(|row| row.filled == width).collect();
    let mut leads = vec![0; width];
    for row in usual.iter().step_by(usual.len().div_ceil(SAMPLE)) {
        for (lead, text) in leads.iter_mut().zip(separator.cells(row.line.text)) {
            *lead += match Cell::new(text) {
                Cell::Number(_) => 2,
                Cell::Word => -1,
                _ => 0,
            };
        }
    }
    let is_numeric: Vec<_> = leads.into_iter().map(|lead| lead > 0).collect();
    (is_numeric.iter().filter(|&&is_numeric| is_numeric).count() >= least)
        .then_some((width, is_numeric))
}
