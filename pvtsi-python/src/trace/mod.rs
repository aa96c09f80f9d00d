//! Tracing: a Python function is called on a symbol, and what it does to that becomes a formula.
//!
//! Every use traces the function afresh, so a changed global or array is never missed. The numbers
//! in a trace become parameters, and what is left of it finds the plan in a cache.
//!
//! | file | job |
//! | --- | --- |
//! | `operation` | what a trace may hold, and the type of each result |
//! | `tape`, `recorder` | the record, and how Python's objects enter it |
//! | `symbol` | the object that the function is given |
//! | `print` | the record as text |
//! | `recipe` | the options around a function, and the cache of plans |
//! | `request` | traces, plans and checks, or falls back on a black box |
//! | `check` | compares a trace with its function |

use pyo3::prelude::*;

mod check;
mod operation;
mod print;
mod recipe;
mod recorder;
mod request;
mod symbol;
mod tape;

type Any<'py> = Bound<'py, PyAny>;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("MAX_NODES", tape::MAX_NODES)?;
    module.add_class::<recipe::Recipe>()?;
    module.add_class::<symbol::Primitive>()?;
    module.add_class::<symbol::Symbol>()
}
