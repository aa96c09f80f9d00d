//! One build of the runner, as a child process that survives an integral that crashes or never ends.

use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::outcome::Outcome;

/// The manual bounds the work of an integral to a small part of this.
const PATIENCE: Duration = Duration::from_secs(20);

pub struct Process {
    program: PathBuf,
    child: Child,
    replies: Receiver<String>,
}

impl Process {
    pub fn start(program: &Path) -> io::Result<Self> {
        let mut child = Command::new(program)
            .arg("run")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let output = BufReader::new(child.stdout.take().expect("it is piped"));
        let (sender, replies) = mpsc::channel();
        thread::spawn(move || {
            output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Ok(Self { program: program.to_owned(), child, replies })
    }

    /// Starts on one line of a corpus.
    pub fn send(&mut self, line: &str) -> io::Result<()> {
        self.child.stdin.as_mut().expect("it is piped").write_all(format!("{line}\n").as_bytes())
    }

    /// Waits for the outcome of the line that was sent.
    pub fn receive(&mut self) -> io::Result<Outcome> {
        let cause = match self.replies.recv_timeout(PATIENCE) {
            Ok(reply) => {
                return Outcome::from_line(&reply).ok_or(io::ErrorKind::InvalidData.into());
            }
            Err(RecvTimeoutError::Timeout) => "it did not end",
            Err(RecvTimeoutError::Disconnected) => "a crash",
        };
        *self = Self::start(&self.program)?;
        Ok(Outcome::failure(cause))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // These fail only if the child has already gone.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
