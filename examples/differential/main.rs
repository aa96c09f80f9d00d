//! Runs a corpus of integrals through this build of pvtsi and through another, and lists what changed.
//!
//! `.ci/differential` builds this program against both, and calls `differential OLD_PROGRAM CORPUS`.
//! That starts each build as `differential run`.
//!
//! It fails if it lists anything but wrong values that were mended.

mod change;
mod corpus;
mod outcome;
mod process;
mod runner;

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;
use std::{env, fs, io};

use change::{Change, is_slower};
use corpus::Entry;
use outcome::Outcome;
use process::Process;

/// An integral that seems slower is run up to this many more times, and each build keeps its best.
const RETIMINGS: usize = 8;

/// The old build and the new.
struct Builds([Process; 2]);

impl Builds {
    fn run(&mut self, line: &str) -> io::Result<[Outcome; 2]> {
        let [old, new] = &mut self.0;
        old.send(line)?;
        new.send(line)?;
        Ok([old.receive()?, new.receive()?])
    }

    /// Whether a line stays slower when noise is taken out of its times.
    fn stays_slower(&mut self, line: &str, best: &mut [Outcome; 2]) -> io::Result<bool> {
        for _ in 0..RETIMINGS {
            if !is_slower(&best[0], &best[1]) {
                return Ok(false);
            }
            for (best, again) in best.iter_mut().zip(self.run(line)?) {
                best.seconds = best.seconds.min(again.seconds);
            }
        }
        Ok(is_slower(&best[0], &best[1]))
    }
}

/// Prints the changes, and says whether none is a regression.
fn compare(old_program: &Path, corpus: &str) -> Result<bool, Box<dyn Error>> {
    let mut builds = Builds([Process::start(old_program)?, Process::start(&env::current_exe()?)?]);
    let lines: Vec<_> = corpus.lines().skip(1).collect();
    if lines.is_empty() {
        return Err("the corpus has no integrals".into());
    }
    let mut changes = Vec::new();
    for &line in &lines {
        let entry = Entry::parse(line).ok_or_else(|| format!("not a line of a corpus: {line}"))?;
        let mut outcomes = builds.run(line)?;
        let change = match Change::of(&outcomes[0].answer, &outcomes[1].answer, entry.truth) {
            None => builds.stays_slower(line, &mut outcomes)?.then_some(Change::Slower),
            change => change,
        };
        changes.extend(change.map(|change| (change, line, outcomes)));
    }

    let of_kind = |kind: Change| changes.iter().filter(move |(change, ..)| *change == kind);
    for kind in Change::ALL {
        if kind != Change::BecameValue && of_kind(kind).next().is_some() {
            println!("== {}", kind.description());
            for (_, line, [old, new]) in of_kind(kind) {
                println!("{line}\n    old: {old}\n    new: {new}");
            }
        }
    }
    println!("== of {} integrals", lines.len());
    for kind in Change::ALL {
        println!("{:6} {}", of_kind(kind).count(), kind.description());
    }
    Ok(!changes.iter().any(|(change, ..)| change.is_regression()))
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let has_passed = match &env::args().skip(1).collect::<Vec<_>>()[..] {
        [word] if word == "run" => runner::serve().map(|()| true)?,
        [old_program, corpus] => compare(Path::new(old_program), &fs::read_to_string(corpus)?)?,
        _ => return Err("usage: differential OLD_PROGRAM CORPUS".into()),
    };
    Ok(if has_passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
