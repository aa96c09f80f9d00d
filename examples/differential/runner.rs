//! Answers each line of a corpus on the standard input with a line on the standard output.
//!
//! This is also built against earlier commits, so it uses only the released interface of `Formula`.

use std::io::{self, BufRead, Write};
use std::panic;
use std::time::Instant;

use pvtsi::formula::{Formula, Value};

use crate::corpus::{Entry, Method, Parameter};
use crate::outcome::{Answer, Outcome};

/// An integral is run so many times, since the first runs of a quick one mostly time the caches.
const RUNS: usize = 4;
/// One that takes this many seconds is run once, since the caches then count for little.
const LONG: f64 = 2e-3;

fn run(entry: &Entry) -> Outcome {
    let kernel = Formula::parse(entry.formula).and_then(|formula| {
        // A name in a part that nothing uses is not a parameter.
        let is_used = |name: &str| formula.parameters().iter().any(|known| known.name() == name);
        let used = entry.parameters.iter().filter(|(name, _)| is_used(name));
        let values = used.map(|(name, parameter)| match parameter {
            Parameter::Number(number) => (*name, Value::Number(*number)),
            Parameter::Column(column) => (*name, Value::Column(column)),
        });
        formula.bind_complex(&values.collect::<Vec<_>>())
    });
    let kernel = match kernel {
        Ok(kernel) => kernel,
        Err(mistake) => {
            let answer = Answer::Refusal(mistake.message().to_owned());
            return Outcome { answer, seconds: 0.0 };
        }
    };
    let once = || {
        let start = Instant::now();
        let result = match entry.method {
            Method::Integrate => kernel.integrate(entry.pole.re),
            Method::Cauchy => kernel.cauchy(entry.pole),
        };
        (result, start.elapsed().as_secs_f64())
    };
    let (result, first_time) = once();
    let runs = if first_time < LONG { RUNS } else { 1 };
    let seconds = (1..runs).map(|_| once().1).fold(first_time, f64::min);
    let answer = match result {
        Ok(estimate) => Answer::Value { value: estimate.value, error: estimate.error },
        Err(why) => Answer::Refusal(why.to_string()),
    };
    Outcome { answer, seconds }
}

pub fn serve() -> io::Result<()> {
    let mut out = io::stdout().lock();
    for line in io::stdin().lock().lines() {
        let line = line?;
        let entry = Entry::parse(&line).ok_or(io::ErrorKind::InvalidData)?;
        let outcome = panic::catch_unwind(|| run(&entry));
        writeln!(out, "{}", outcome.unwrap_or_else(|_| Outcome::failure("a panic")).to_line())?;
    }
    Ok(())
}
