//! The pool of threads for long arrays.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};

use pyo3::Python;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::watch::{PATIENCE, Watch, locked};

/// The pool, and the process that it belongs to. Rayon's global pool would hang after a fork.
static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);

/// This process's pool, unless it would have one thread or none. The token keeps a fork out.
pub fn pool(_: Python<'_>) -> Option<Arc<ThreadPool>> {
    let (mut known, process) = (locked(&POOL), std::process::id());
    if known.as_ref().is_none_or(|(owner, _)| *owner != process) {
        // The parent's threads do not exist here, so nothing may wait for them.
        std::mem::forget(known.take());
        let pool = ThreadPoolBuilder::new().thread_name(|index| format!("pvtsi-{index}")).build();
        *known = Some((process, Arc::new(pool.ok()?)));
    }
    known.as_ref().map(|(_, pool)| pool.clone()).filter(|pool| pool.current_num_threads() > 1)
}

/// Does `work` in the pool, while this thread listens for signals.
pub fn supervise(pool: &ThreadPool, watch: &Watch, work: impl FnOnce() + Send) {
    let (running, finished) = channel::<()>();
    pool.in_place_scope(|scope| {
        scope.spawn(move |_| {
            let _running = running;
            work();
        });
        while finished.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
            watch.poll();
        }
    });
}
