//! Stopping a computation for a callback's exception, or for Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

/// How long a signal may wait.
pub const PATIENCE: Duration = Duration::from_millis(25);

/// Keeps the first exception of one computation.
#[derive(Default)]
pub struct Watch {
    is_stopped: AtomicBool,
    failure: Mutex<Option<PyErr>>,
    last_poll: Mutex<Option<Instant>>,
}

impl Watch {
    pub fn is_stopped(&self) -> bool {
        self.is_stopped.load(Ordering::Relaxed)
    }

    pub fn fail(&self, error: PyErr) {
        if !self.is_stopped.swap(true, Ordering::Relaxed) {
            *locked(&self.failure) = Some(error);
        }
    }

    /// Runs the handlers of pending signals. Only the main thread has any.
    pub fn poll(&self) {
        if !self.is_stopped()
            && let Err(error) = Python::attach(|py| py.check_signals())
        {
            self.fail(error);
        }
    }

    /// Polls if that is due, and says whether to stop.
    pub fn should_stop(&self) -> bool {
        let now = Instant::now();
        if now - *locked(&self.last_poll).get_or_insert(now) > PATIENCE {
            self.poll();
            *locked(&self.last_poll) = Some(Instant::now());
        }
        self.is_stopped()
    }

    /// Raises the exception, if there was one.
    pub fn finish(self) -> PyResult<()> {
        self.failure.into_inner().unwrap_or_else(PoisonError::into_inner).map_or(Ok(()), Err)
    }
}

/// Locks data that a panic cannot leave half changed.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
