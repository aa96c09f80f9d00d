//! The names and units above a table.

use super::number::Cell;
use super::separator::{Separator, content};
use super::table::Table;

/// The lines above a table that have a cell for each column, from the top down.
pub struct Header {
    rows: Vec<Vec<String>>,
}

/// What a column is called.
#[derive(Clone, Debug)]
pub struct Label {
    pub name: String,
    pub unit: Option<String>,
}

impl Label {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), unit: None }
    }

    /// The name with its unit.
    pub fn title(&self) -> String {
        self.unit.as_ref().map_or(self.name.clone(), |unit| format!("{} ({unit})", self.name))
    }
}

impl Header {
    pub fn new(table: &Table) -> Self {
        let (mut rows, width) = (Vec::new(), table.width());
        for line in table.above.iter().rev() {
            let bare = line.text.trim_start().trim_start_matches(['#', '%', '!', '/']);
            let spellings =
                if content(line.text).is_some() { &[line.text][..] } else { &[bare, line.text] };
            // A name may be a number, such as a temperature. Farther up, that is a setting's value.
            let is_next = line.number + rows.len() + 1 == table.rows[0].line.number;
            let is_header = |names: &Vec<String>| {
                is_next || !names.iter().any(|name| Cell::new(name).is_number())
            };
            match spellings.iter().find_map(|text| names(table, text, width)).filter(is_header) {
                Some(names) => rows.insert(0, names),
                None if rows.is_empty() => {}
                None => break,
            }
        }
        Self { rows }
    }

    /// The row and the column of each cell that is this name, at the closest spelling that any is.
    pub fn find(&self, name: &str) -> Vec<(usize, usize)> {
        let spellings: [fn(&str) -> String; 3] = [
            |name| name.trim().into(),
            |name| name.trim().to_lowercase(),
            |name| name.split(['(', '[', '/']).next().unwrap_or(name).trim().to_lowercase(),
        ];
        for (closeness, spell) in spellings.into_iter().enumerate() {
            // A unit may be left out, but one that is given must be right.
            let wanted = spellings[closeness.min(1)](name);
            for (row, names) in self.rows.iter().enumerate() {
                let found: Vec<_> =
                    (0..names.len()).filter(|&column| spell(&names[column]) == wanted).collect();
                if !found.is_empty() && !wanted.is_empty() {
                    return found.into_iter().map(|column| (row, column)).collect();
                }
            }
        }
        Vec::new()
    }

    /// The first row that tells all its columns apart, or else the last.
    fn main_row(&self) -> Option<usize> {
        let is_telling = |names: &Vec<String>| {
            let mut sorted: Vec<_> = names.iter().collect();
            sorted.sort();
            sorted.windows(2).all(|pair| pair[0] != pair[1])
                && names.last().is_some_and(|last| !last.is_empty())
        };
        self.rows.iter().position(is_telling).or(self.rows.len().checked_sub(1))
    }

    /// A column's label, with the name that it has in some row or else in the main one.
    pub fn label(&self, row: Option<usize>, column: usize) -> Option<Label> {
        let row = row.or(self.main_row())?;
        let cell = |row: usize| self.rows.get(row)?.get(column).filter(|text| !text.is_empty());
        let unit = cell(row + 1).map(|unit| unit.trim_matches(['(', ')', '[', ']']).to_owned());
        Some(Label {
            name: cell(row)?.clone(),
            unit: unit.filter(|unit| Cell::new(unit) == Cell::Word),
        })
    }

    /// The names of the main row, for a message.
    pub fn names(&self) -> Option<String> {
        self.main_row().map(|row| self.rows[row].join(", "))
    }
}

/// The cells of a line, if there is one for each column. A header may have a separator of its own.
fn names(table: &Table, text: &str, width: usize) -> Option<Vec<String>> {
    let owned = |cells: &[&str]| {
        Vec::from_iter(cells.iter().map(|cell| cell.trim_end_matches(',').replace("\"\"", "\"")))
    };
    let split = |separator: Separator| {
        let cells = separator.cells(text);
        let filled = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        // Empty columns at either side may still have names.
        let is_whole =
            separator == table.separator && separator != Separator::Space && filled > width;
        let skipped = if is_whole {
            table.indent
        } else {
            cells.iter().take(table.indent).take_while(|cell| cell.is_empty()).count()
        };
        let fits = filled <= skipped + width || (is_whole && filled <= table.rows[0].cells);
        cells.get(skipped..skipped + width).filter(|_| fits).map(owned)
    };
    let aligned =
        || owned(&Vec::from_iter(text.split("  ").map(str::trim).filter(|cell| !cell.is_empty())));
    let worded = || with_units(owned(&Separator::Space.cells(text)));
    // R gives no name to its column of quoted row names.
    let has_row_names = table.rows[0].line.text.starts_with('"') && text.starts_with('"');
    let shifted = has_row_names.then(|| owned(&[&[""], &table.separator.cells(text)[..]].concat()));
    let candidates =
        [table.separator, Separator::Tab, Separator::Comma].into_iter().filter_map(split);
    let names = candidates
        .chain([aligned(), worded()])
        .chain(shifted)
        .find(|names| names.len() == width)?;
    let is_setting = names.iter().any(|name| name.ends_with([':', '=']));
    let has_word = names
        .iter()
        .any(|name| Cell::new(name) == Cell::Word && name.contains(char::is_alphabetic));
    (has_word && !is_setting).then_some(names)
}

/// Joins each word in brackets to the one before.
fn with_units(words: Vec<String>) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    let is_open = |name: &str| name.matches(['(', '[']).count() > name.matches([')', ']']).count();
    for word in words {
        match names.last_mut() {
            Some(name) if word.starts_with(['(', '[']) || is_open(name) => {
                *name += &format!(" {word}")
            }
            _ => names.push(word),
        }
    }
    names
}
