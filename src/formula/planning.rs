//! Running the planner on untrusted text.

use std::{panic, thread};

use pvtsi_plan::{Backend, Checked, Dag, Options, Plan, Precision};

/// A text of fewer bytes cannot nest deeply enough to need much stack.
const SHALLOW: usize = 100;
/// Several times the stack that the deepest text takes in an unoptimised build.
const STACK: usize = 32 << 20;

/// Plans a text, and lets `keep` take what it needs before the expressions go.
///
/// The parser recurses, and the caller's stack may be small, so a long text gets a thread of its own.
pub(super) fn with_plan<T: Send>(
    text: &str,
    complex: &[&str],
    keep: impl Fn(&Plan) -> Checked<T> + Sync,
) -> Checked<T> {
    let work = || keep(&Plan::new(&Dag::default(), &options(text, complex)?)?);
    if text.len() < SHALLOW {
        return work();
    }
    thread::scope(|scope| {
        match thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work) {
            Ok(planner) => planner.join().unwrap_or_else(|payload| panic::resume_unwind(payload)),
            // Some targets have no threads.
            Err(_) => work(),
        }
    })
}

fn options(text: &str, complex: &[&str]) -> Checked<Options> {
    let mut options = Options::parse(text, Backend::Data)?;
    let fixed = "a formula has no fixed rules; remove this option, or use the macro";
    let precision = options.error("precision", "a formula computes in `f64`; use the macro");
    let refusal = precision.filter(|_| options.precision != Precision::Double);
    refusal.or_else(|| options.error("n", fixed)).map_or(Ok(()), Err)?;
    options.complex = complex.iter().map(|&name| name.into()).collect();
    Ok(options)
}
