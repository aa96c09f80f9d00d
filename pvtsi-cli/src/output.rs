//! The results, as CSV on standard output.

use std::io::{self, BufWriter, Write};

use crate::report::{Failure, printable};

/// What a spreadsheet takes for the start of a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

/// A name as a cell that stays text, whatever opens it.
fn heading(name: &str) -> String {
    let name = printable(name).trim().to_owned();
    let is_live = name.starts_with(FORMULA_STARTS) || name.parse::<f64>().is_ok();
    let name = if is_live { format!("'{name}") } else { name };
    if name.contains([',', ';', '"']) { format!("\"{}\"", name.replace('"', "\"\"")) } else { name }
}

/// Prints named columns of one length, with every digit that tells a number from its neighbours.
pub fn print(columns: &[(&str, &[f64])]) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    let names: Vec<_> = columns.iter().map(|(name, _)| heading(name)).collect();
    writeln!(out, "{}", names.join(","))?;
    for row in 0..columns.first().map_or(0, |(_, values)| values.len()) {
        for (index, (_, values)) in columns.iter().enumerate() {
            write!(out, "{}{:?}", if index == 0 { "" } else { "," }, values[row])?;
        }
        writeln!(out)?;
    }
    Ok(out.flush()?)
}
