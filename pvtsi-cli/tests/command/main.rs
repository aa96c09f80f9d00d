//! The command, run as a user would run it.

mod integrate;
mod kk;
mod reading;
mod solve;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// How a run ended.
#[derive(Debug)]
struct Run {
    code: i32,
    out: String,
    err: String,
}

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pvtsi"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    let mut child = command(arguments).spawn().unwrap();
    // A mistake in the arguments ends the run before it reads.
    child.stdin.take().unwrap().write_all(input.as_ref()).ok();
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run { code: output.status.code().unwrap(), out, err }
}

/// Runs `kk` on standard input.
fn kk(options: &str, input: impl AsRef<[u8]>) -> Run {
    run(&["kk", "-"].into_iter().chain(options.split_whitespace()).collect::<Vec<_>>(), input)
}

fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

impl Run {
    fn header(&self) -> &str {
        self.out.lines().next().unwrap()
    }

    /// The numbers of a run that succeeded.
    #[track_caller]
    fn rows(&self) -> Vec<Vec<f64>> {
        assert_eq!(self.code, 0, "{self:?}");
        let row = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
        self.out.lines().skip(1).map(row).collect()
    }

    #[track_caller]
    fn says(&self, code: i32, words: &[&str]) {
        assert!(self.code == code && words.iter().all(|word| self.err.contains(word)), "{self:?}");
    }
}
