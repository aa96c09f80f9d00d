//! The command `pvtsi`. It reads arguments and files, and writes tables and plots; the mathematics is
//! the library's.

mod bindings;
mod integrate;
mod kk;
mod output;
mod plot;
mod read;
mod report;
mod series;
mod solve;

use std::process::ExitCode;

use clap::Parser;

const EXAMPLES: &str = "\
Examples:
  pvtsi integrate 'g = sqrt(x*(1-x))*u4(2x-1), m = 3' t=0.3
  pvtsi integrate 'g = exp(-x^2), m = 1, x = -inf..inf' t=-4..4:200 --plot z.svg
  pvtsi kk data.csv --x 1 --y 3 --wavelength --offset 1
  pvtsi solve 'int(u(x)/(pi*(x-t)^2)) = -1, x = -1..1' --plot opening.svg

Results are CSV on standard output. Notes and errors go to standard error.
Exit codes: 0 done, 1 the integral or the file was refused, 2 a mistake in the command,
3 the results could not be written.";

/// Cauchy principal values, Hadamard finite parts, Kramers-Kronig transforms and integral equations
#[derive(Parser)]
#[command(name = "pvtsi", version, after_help = EXAMPLES)]
enum Command {
    Integrate(integrate::Integrate),
    Kk(kk::Kk),
    Solve(solve::Solve),
}

fn main() -> ExitCode {
    let outcome = match Command::parse() {
        Command::Integrate(command) => command.run(),
        Command::Kk(command) => command.run(),
        Command::Solve(command) => command.run(),
    };
    outcome.map_or_else(report::Failure::exit, |()| ExitCode::SUCCESS)
}
