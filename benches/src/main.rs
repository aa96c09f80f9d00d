//! Prints the tables of docs/performance.md, or draws its plots.
//!
//! ```sh
//! cargo run --release --manifest-path benches/Cargo.toml -- [TABLE [PART OF A ROW'S NAME]]
//! cargo run --release --manifest-path benches/Cargo.toml -- plot|distribution FILE.svg
//! ```
//!
//! Beside each time is the worst error, relative to max(1, |I|). The run fails if one of pvtsi's is
//! too large. `--no-default-features` times pvtsi without its feature `std`. Adding `--features std`
//! builds sooner than the default, without `alternatives` and the plots.

#[cfg(feature = "full")]
mod alternatives;
#[cfg(feature = "std")]
mod corpus;
#[cfg(feature = "std")]
mod equations;
mod exact;
#[cfg(feature = "std")]
mod formulas;
mod general;
mod gsl;
mod off_axis;
#[cfg(feature = "full")]
mod plot;
mod recipes;
mod reference;
mod refusals;
#[cfg(feature = "std")]
mod scaling;
mod specialists;
mod spectra;
mod sweeps;
mod tables;
mod targets;
mod timing;
mod tolerance;

/// The rows to time: all, or those whose names contain a word.
#[derive(Clone, Copy)]
struct Rows(Option<&'static str>);

impl Rows {
    fn has(self, name: &str) -> bool {
        self.0.is_none_or(|word| name.contains(word))
    }

    fn is_chosen(self) -> bool {
        self.0.is_some()
    }
}

/// Prints a table, and says whether pvtsi was accurate in it.
type Print = fn(Rows) -> bool;

const TABLES: &[(&str, Print)] = &[
    #[cfg(feature = "std")]
    ("corpus", corpus::print),
    ("general", general::print),
    ("plain", targets::print),
    ("specialists", specialists::print),
    ("sweeps", sweeps::print),
    ("tolerance", tolerance::print),
    ("cauchy", off_axis::print),
    ("tables", tables::print),
    ("spectra", spectra::print),
    ("refusals", refusals::print),
    #[cfg(feature = "std")]
    ("equations", equations::print),
    #[cfg(feature = "std")]
    ("formulas", formulas::print),
    #[cfg(feature = "full")]
    ("alternatives", alternatives::print),
    #[cfg(feature = "std")]
    ("scaling", scaling::print),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut words = std::env::args().skip(1).map(|word| &*word.leak());
    let (table, row) = (words.next(), words.next());
    #[cfg(feature = "full")]
    match (table, row) {
        (Some("plot"), Some(path)) => return plot::draw(&timing::poles(256), path),
        (Some("distribution"), Some(path)) => return corpus::distribution::draw(path),
        _ => {}
    }
    let names: Vec<_> = TABLES.iter().map(|&(name, _)| name).collect();
    if let Some(unknown) = table.filter(|table| !names.contains(table)) {
        return Err(format!("no table `{unknown}`; there are {}", names.join(", ")).into());
    }
    let mut inaccurate = Vec::new();
    for &(name, print) in TABLES.iter().filter(|&&(name, _)| table.is_none_or(|one| one == name)) {
        println!("\n## {name}\n");
        if !print(Rows(row)) {
            inaccurate.push(name);
        }
    }
    if inaccurate.is_empty() {
        Ok(())
    } else {
        Err(format!("pvtsi is not accurate in: {}", inaccurate.join(", ")).into())
    }
}
