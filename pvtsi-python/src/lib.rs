//! `pvtsi._native`, the extension behind the Python module. It holds no mathematics.
//!
//! | file | job |
//! | --- | --- |
//! | `text`, `trace` | turn text, or a Python function, and the values of its parameters into a job |
//! | `job`, `batch` | run a job at one pole, or many jobs at arrays of poles |
//! | `equation` | an integral equation and its solution |
//! | `values`, `callback` | Python's numbers, arrays and functions, as a formula's parameters |
//! | `watch`, `threads` | exceptions, Ctrl-C and the pool of threads |
//! | `spectra` | the Kramers-Kronig transform |
//! | `errors` | Rust's errors as exceptions |

use pyo3::prelude::*;

mod batch;
mod callback;
mod equation;
mod errors;
mod job;
mod spectra;
mod text;
mod threads;
mod trace;
mod values;
mod watch;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<job::Job>()?;
    module.add_class::<text::Text>()?;
    module.add_function(wrap_pyfunction!(batch::integrate_grid, module)?)?;
    equation::register(module)?;
    spectra::register(module)?;
    trace::register(module)?;
    Ok(())
}
