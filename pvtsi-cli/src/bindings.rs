//! The arguments `NAME=VALUE`, with their files read.

use std::path::Path;

use pvtsi_spectra::Rows;

use crate::read::{self, Reading};
use crate::report::{Failure, quoted};
use crate::series::{Origin, Series};

/// A name with its values.
pub struct Binding<'a> {
    pub name: &'a str,
    pub series: Series,
}

/// The arguments as they were typed.
pub struct Assignments<'a>(Vec<(&'a str, Origin<'a>)>);

impl<'a> Assignments<'a> {
    pub fn parse(arguments: &'a [String]) -> Result<Self, Failure> {
        let mut all: Vec<(&str, Origin)> = Vec::new();
        for argument in arguments {
            let Some((name, value)) = argument.split_once('=').filter(|(name, _)| !name.is_empty())
            else {
                let hint = "the formula needs quotes around it, and a value no spaces";
                return Err(Failure::misuse(format!(
                    "expected NAME=VALUE, not {}; {hint}",
                    quoted(argument)
                )));
            };
            let name = name.trim().trim_matches(['{', '}']);
            if all.iter().any(|&(earlier, _)| earlier == name) {
                return Err(Failure::misuse(format!("{} is given twice", quoted(name))));
            }
            all.push((name, Origin::parse(value).map_err(|why| why.about(name))?));
        }
        Ok(Self(all))
    }

    /// The names that have complex values.
    pub fn complex(&self) -> Vec<&'a str> {
        let is_complex =
            |origin: &Origin| matches!(origin, Origin::Typed(Series { im: Some(_), .. }));
        self.0.iter().filter(|(_, origin)| is_complex(origin)).map(|&(name, _)| name).collect()
    }

    /// Reads each file once. `columns` are the names of a formula's knots and samples, in its order.
    ///
    /// If one file has them all, its rows are sorted by the first, and repeats are averaged.
    pub fn read(self, columns: &[&str], reading: &Reading) -> Result<Vec<Binding<'a>>, Failure> {
        let mut series: Vec<_> = self.0.iter().map(|_| None).collect();
        for (index, (_, origin)) in self.0.iter().enumerate() {
            match *origin {
                Origin::Typed(ref typed) => series[index] = Some(typed.clone()),
                Origin::File(path, _) if series[index].is_none() => {
                    for (index, re) in self.read_file(path, columns, reading)? {
                        series[index] = Some(Series { re, im: None });
                    }
                }
                Origin::File(..) => {}
            }
        }
        let names = self.0.iter().map(|&(name, _)| name);
        Ok(names
            .zip(series.into_iter().flatten())
            .map(|(name, series)| Binding { name, series })
            .collect())
    }

    /// The values of each assignment that is from this file, with its index.
    fn read_file(
        &self,
        file: &Path,
        columns: &[&str],
        reading: &Reading,
    ) -> Result<Vec<(usize, Vec<f64>)>, Failure> {
        let own = self.0.iter().enumerate().filter_map(|(index, (name, origin))| match *origin {
            Origin::File(path, column) if path == file => Some((index, *name, column)),
            _ => None,
        });
        let mut own: Vec<_> = own.collect();
        own.sort_by_key(|(_, name, _)| columns.first() != Some(name));
        let wanted: Vec<_> = own.iter().map(|&(.., column)| Some(column)).collect();
        let mut read = reading.read(file, &wanted)?;
        let has = |column: &&str| own.iter().any(|(_, name, _)| name == column);
        if !columns.is_empty() && columns.iter().all(has) {
            let others: Vec<_> = read.values[1..].iter().map(Vec::as_slice).collect();
            let rows = Rows::new(&read.values[0], &others);
            read.report(&rows.disorder);
            read.values = rows.columns;
        } else if let Some(row) =
            read.values.iter().find_map(|values| values.iter().position(|x| x.is_nan()))
        {
            let reason =
                "a cell is empty, and only a table that is all in one file can do without a row";
            return Err(Failure::refusal(format!("line {}: {reason}", read.lines[row]))
                .about(&read::name(file)));
        }
        Ok(own.into_iter().map(|(index, ..)| index).zip(read.values).collect())
    }
}
