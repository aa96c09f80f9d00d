//! All that goes to standard error: notes, progress, and why a run failed.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::{LazyLock, mpsc};
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressStyle};

/// Work shows its progress once it has taken this long.
const PATIENCE: Duration = Duration::from_millis(300);
/// How often the bar is drawn again.
const TICK: Duration = Duration::from_millis(100);
/// The most characters of a file's text that a message quotes.
const QUOTED: usize = 120;

/// The bar on the terminal, if there is one. Messages go above it.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Why a run ends early.
#[derive(Debug)]
pub enum Failure {
    /// The question was understood, and has no answer that can be trusted.
    Refusal(String),
    /// The command line is wrong.
    Misuse(String),
    /// The results could not be written.
    Output(String),
    /// Whoever reads the results has seen enough.
    ClosedPipe,
}

impl Failure {
    pub fn refusal(reason: impl Display) -> Self {
        Self::Refusal(reason.to_string())
    }

    pub fn misuse(reason: impl Display) -> Self {
        Self::Misuse(reason.to_string())
    }

    /// The same, with what it concerns in front.
    pub fn about(mut self, subject: &str) -> Self {
        if let Self::Refusal(reason) | Self::Misuse(reason) | Self::Output(reason) = &mut self {
            *reason = format!("{subject}: {reason}");
        }
        self
    }

    /// Says why, and gives the exit code.
    pub fn exit(self) -> ExitCode {
        let (reason, code) = match self {
            Self::ClosedPipe => return ExitCode::SUCCESS,
            Self::Refusal(reason) => (reason, 1),
            Self::Misuse(reason) => (reason, 2),
            Self::Output(reason) => (reason, 3),
        };
        say("error", reason);
        ExitCode::from(code)
    }
}

impl From<io::Error> for Failure {
    fn from(why: io::Error) -> Self {
        match why.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Output(format!("cannot write the results: {why}")),
        }
    }
}

fn say(kind: &str, message: impl Display) {
    // If standard error is closed, there is nobody to tell.
    BARS.suspend(|| writeln!(io::stderr(), "{kind}: {message}").ok());
}

pub fn note(message: impl Display) {
    say("note", message);
}

pub fn warn(message: impl Display) {
    say("warning", message);
}

/// A file's text on one line, without what a terminal would obey or XML forbids.
pub fn printable(text: &str) -> String {
    text.replace(|sign: char| sign.is_control() || matches!(sign, '\u{fffe}' | '\u{ffff}'), " ")
}

/// The same, cut to some length.
pub fn shortened(text: &str, length: usize) -> String {
    match text.char_indices().nth(length) {
        Some((end, _)) => printable(&text[..end]) + "…",
        None => printable(text),
    }
}

/// A file's text, for a message.
pub fn quoted(text: &str) -> String {
    format!("`{}`", shortened(text, QUOTED))
}

/// Runs `work`, which may count its `steps` on the bar. That shows if it is slow, on a terminal.
pub fn with_progress<T>(
    what: &str,
    steps: Option<usize>,
    work: impl FnOnce(&ProgressBar) -> T,
) -> T {
    let bar = ProgressBar::hidden().with_message(what.to_owned());
    if !io::stderr().is_terminal() {
        return work(&bar);
    }
    let template = steps.map_or("{spinner} {msg}, {elapsed}", |steps| {
        bar.set_length(steps as u64);
        "{msg} {wide_bar} {pos}/{len}, {eta} left"
    });
    bar.set_style(ProgressStyle::with_template(template).unwrap_or_else(|_| bar.style()));
    let (working, waiting) = mpsc::channel::<()>();
    let result = std::thread::scope(|scope| {
        let bar = &bar;
        scope.spawn(move || {
            if waiting.recv_timeout(PATIENCE) == Err(mpsc::RecvTimeoutError::Timeout) {
                BARS.add(bar.clone()).enable_steady_tick(TICK);
            }
        });
        let _working = working;
        work(bar)
    });
    bar.finish_and_clear();
    result
}
