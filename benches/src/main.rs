//! Prints the tables of docs/performance.md, and draws its plot if given a path.
//!
//! `cargo run --release --manifest-path benches/Cargo.toml -- [PLOT.svg]`

mod alternatives;
mod exact;
mod gsl;
mod plot;
mod scaling;
mod targets;
mod timing;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let poles = timing::poles(256);
    let is_accurate = targets::print(&poles);
    println!();
    alternatives::print(&poles);
    println!();
    scaling::print();
    if let Some(path) = std::env::args().nth(1) {
        plot::draw(&poles, &path)?;
    }
    if is_accurate { Ok(()) } else { Err("a timed path of pvtsi is off by more than 1e-12".into()) }
}
