//! Which table and which of its columns the user means.

use super::header::{Header, Label};
use super::table::Table;
use crate::report::{Failure, note, quoted};

/// A table with no more rows than this, beside one that is far longer, is taken for settings.
const STRAY_ROWS: usize = 3;
/// How many times longer that is.
const DOMINANCE: usize = 4;
/// The most tables that a message lists.
const LISTED: usize = 6;

/// A column as the user gave it: a name, or a number from 1. Without either, it is the next of just so many.
pub type Wanted<'a> = Option<&'a str>;

/// The index and the label of each wanted column.
type Found = Vec<(usize, Option<Label>)>;

/// The table of this number, or else the only one that has these columns.
pub fn choose<'t, 'a>(
    tables: &'t [Table<'a>],
    wanted: &[Wanted],
    number: Option<usize>,
) -> Result<(&'t Table<'a>, Found), Failure> {
    let longest = tables.iter().max_by_key(|table| table.full_rows());
    let longest = longest.ok_or_else(super::no_columns)?;
    let most = longest.full_rows();
    let is_stray = |table: &Table| {
        let rows = table.full_rows();
        rows <= STRAY_ROWS && (rows * DOMINANCE <= most || rows < most.min(2))
    };
    let (strays, tables): (Vec<_>, Vec<_>) = tables.iter().partition(|table| is_stray(table));
    let list = |numbers: &[usize]| {
        let entry = |&index: &usize| format!("{} ({})", index + 1, tables[index].place());
        let more = if numbers.len() > LISTED { ", and more" } else { "" };
        numbers.iter().take(LISTED).map(entry).collect::<Vec<_>>().join(", ") + more
    };
    let all: Vec<_> = (0..tables.len()).collect();
    let table = if let Some(number) = number {
        let missing = || Failure::misuse(format!("it has no table {number}, only {}", list(&all)));
        *tables.get(number.wrapping_sub(1)).ok_or_else(missing)?
    } else {
        let fits = |&index: &usize| find(tables[index], wanted).is_ok();
        match all.iter().copied().filter(fits).collect::<Vec<_>>()[..] {
            [] => longest,
            [only] => tables[only],
            ref several => {
                return Err(Failure::refusal(format!(
                    "several tables have these columns: {}; choose one with --table",
                    list(several)
                )));
            }
        }
    };
    let found = find(table, wanted)?;
    if tables.len() > 1 {
        note(format!("of {} tables, the one in {} is used", tables.len(), table.place()));
    }
    for stray in strays
        .iter()
        .filter(|stray| find(stray, wanted).is_ok() || stray.is_numeric == table.is_numeric)
        .take(LISTED)
    {
        note(format!(
            "the numbers in {} are apart from the table, and are left out",
            stray.place()
        ));
    }
    Ok((table, found))
}

fn find(table: &Table, wanted: &[Wanted]) -> Result<Found, Failure> {
    let (header, width) = (Header::new(table), table.width());
    let numeric: Vec<_> =
        (0..width).filter(|&index| table.is_numeric.get(index) != Some(&false)).collect();
    let has = || {
        let names =
            header.names().map_or(" with no names".into(), |names| format!(": {}", quoted(&names)));
        format!(
            "the table in {} has {width} column{}{names}",
            table.place(),
            if width == 1 { "" } else { "s" }
        )
    };
    let given = |text: &str| {
        let number = text.parse::<usize>().ok().filter(|number| (1..=width).contains(number));
        match (number, &header.find(text)[..]) {
            (Some(number), _) => Ok((number - 1, None)),
            (_, &[(row, column)]) => Ok((column, Some(row))),
            (_, []) => {
                Err(Failure::misuse(format!("there is no column {}; {}", quoted(text), has())))
            }
            _ => Err(Failure::misuse(format!(
                "several columns are called {}, so give a number; {}",
                quoted(text),
                has()
            ))),
        }
    };
    let chosen = wanted.iter().map(|text| text.map(given).transpose());
    let chosen = chosen.collect::<Result<Vec<_>, _>>()?;
    let is_free = |index: &usize| !chosen.iter().flatten().any(|(column, _)| column == index);
    let mut free =
        numeric.iter().copied().filter(is_free).filter(|_| numeric.len() == wanted.len());
    let mut found = Vec::new();
    for choice in &chosen {
        let unsaid = || Failure::misuse(format!("choose the columns with --x and --y; {}", has()));
        let (column, row) = choice.or_else(|| Some((free.next()?, None))).ok_or_else(unsaid)?;
        found.push((column, header.label(row, column)));
    }
    Ok(found)
}
