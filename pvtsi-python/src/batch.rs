//! Integrals on a grid: a row for each set of parameters, and a column for each pole.

use std::marker::PhantomData;
use std::sync::Mutex;

use numpy::{
    Element, PyArray1, PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods,
};
use pvtsi::{Complex, Error, Estimate};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::errors::{mistake, refusal};
use crate::job::{Job, Kernel, Output};
use crate::threads;
use crate::watch::{Watch, locked};

/// Fewer cells than this are never worth an integral to find out what they cost.
const FEWEST_CELLS: usize = 32;
/// Fewer evaluations than this, about 2 ms of work, do not repay waking the threads.
const FEWEST_EVALUATIONS: usize = 1 << 17;
/// A sweep is taken to cost this many integrals, and one more for each so many poles.
const SWEEP_COST: [usize; 2] = [200, 16];
/// How many single integrals are one task.
const SINGLES_IN_A_TASK: usize = 64;
/// How many complex poles are one sweep. It is fixed, so that values do not depend on the threads.
const COMPLEX_SWEEP: usize = 16_384;

/// A pole whose integral is a `V`.
trait Pole<V>: Element + Copy + Sync {
    const IS_COMPLEX: bool;
    /// The most poles in one task of bare values.
    const SWEEP: usize;
    fn single(self, kernel: &Kernel<'_, V>) -> Result<Estimate<V, f64>, Error>;
    fn sweep(
        kernel: &Kernel<'_, V>,
        poles: &[Self],
        values: &mut [V],
        is_threaded: bool,
    ) -> Result<(), Error>;
}

impl<V: Output> Pole<V> for f64 {
    const IS_COMPLEX: bool = false;
    const SWEEP: usize = usize::MAX;

    fn single(self, kernel: &Kernel<'_, V>) -> Result<Estimate<V, f64>, Error> {
        kernel.integrate(self)
    }

    fn sweep(
        kernel: &Kernel<'_, V>,
        poles: &[Self],
        values: &mut [V],
        is_threaded: bool,
    ) -> Result<(), Error> {
        if is_threaded && poles.len() > 1 {
            kernel.par_eval_into(poles, values)
        } else {
            kernel.eval_into(poles, values)
        }
    }
}

impl Pole<Self> for Complex<f64> {
    const IS_COMPLEX: bool = true;
    const SWEEP: usize = COMPLEX_SWEEP;

    fn single(self, kernel: &Kernel<'_>) -> Result<Estimate<Self, f64>, Error> {
        kernel.cauchy(self)
    }

    fn sweep(
        kernel: &Kernel<'_>,
        poles: &[Self],
        values: &mut [Self],
        _: bool,
    ) -> Result<(), Error> {
        kernel.cauchy_into(poles, values)
    }
}

/// The poles of a grid, as Python gives them.
#[derive(FromPyObject)]
pub enum Poles<'py> {
    Real(PyReadonlyArray2<'py, f64>),
    Complex(PyReadonlyArray2<'py, Complex<f64>>),
}

/// Parameters that take another value in each row.
type Scanned<'py> = Vec<(String, PyReadonlyArray1<'py, Complex<f64>>)>;

struct Grid<'a, P, V> {
    /// One for each row, or one for all.
    jobs: Vec<&'a Job>,
    scanned: Vec<(&'a str, &'a [Complex<f64>])>,
    poles: &'a [P],
    columns: usize,
    output: PhantomData<V>,
}

impl<'a, V: Output, P: Pole<V>> Grid<'a, P, V> {
    fn new(
        jobs: &'a [Py<Job>],
        scanned: &'a Scanned<'_>,
        poles: &'a PyReadonlyArray2<'_, P>,
    ) -> PyResult<Self> {
        let (rows, columns) = (poles.shape()[0], poles.shape()[1]);
        let is_whole = [1, rows].contains(&jobs.len()) && rows * columns > 0;
        if !is_whole || !poles.is_c_contiguous() || scanned.iter().any(|scan| scan.1.len() != rows)
        {
            return Err(PyValueError::new_err("the jobs, parameters and poles make no grid"));
        }
        let scanned = scanned.iter().map(|(name, values)| Ok((name.as_str(), values.as_slice()?)));
        Ok(Self {
            jobs: jobs.iter().map(Py::get).collect(),
            scanned: scanned.collect::<PyResult<_>>()?,
            poles: poles.as_slice()?,
            columns,
            output: PhantomData,
        })
    }

    /// Binds the row that holds the cell `index`, for `work`. Any exception goes to `watch`.
    fn with_row(&self, index: usize, watch: &Watch, work: impl FnOnce(Kernel<'_, V>)) {
        let row = index / self.columns;
        let job = self.jobs[row % self.jobs.len()];
        let outcome = job.with(watch, |mut kernel| {
            for (name, values) in &self.scanned {
                kernel.set(name, job.number(name, values[row])).map_err(|error| mistake(&error))?;
            }
            work(kernel);
            Ok(())
        });
        outcome.flatten().unwrap_or_else(|error| watch.fail(error));
    }

    /// Whether threads are worth their start, by what the middle cell costs.
    fn is_long(&self, watch: &Watch, width: usize) -> bool {
        let (cells, mut evaluations) = (self.poles.len(), None);
        if cells < FEWEST_CELLS {
            return false;
        }
        self.with_row(cells / 2, watch, |kernel| {
            evaluations = self.poles[cells / 2].single(&kernel).ok().map(|found| found.evaluations);
        });
        let integrals = cells / width * width.min(SWEEP_COST[0] + width / SWEEP_COST[1]);
        evaluations.is_none_or(|each| each.saturating_mul(integrals) >= FEWEST_EVALUATIONS)
    }

    /// Fills the cells in tasks of at most `width` poles of one row. `task` is given the index of
    /// its first cell, and whether it runs in the pool.
    fn fill<Cell: Send>(
        &self,
        py: Python<'_>,
        cells: &mut [Cell],
        width: usize,
        task: impl Fn(&Kernel<'_, V>, usize, &mut [Cell], bool) -> Result<(), Error> + Sync,
    ) -> PyResult<()> {
        let (watch, columns) = (Watch::default(), self.columns);
        let width = width.min(columns);
        let run = |row: usize, (part, cells): (usize, &mut [Cell]), is_threaded: bool| {
            let stop = || if is_threaded { watch.is_stopped() } else { watch.should_stop() };
            let first = row * columns + part * width;
            if !stop() {
                self.with_row(first, &watch, |kernel| {
                    let mut kernel = kernel;
                    kernel.stop_when(&stop);
                    task(&kernel, first, cells, is_threaded)
                        .unwrap_or_else(|error| watch.fail(refusal(error)));
                });
            }
        };
        let alone = |cells: &mut [Cell]| {
            for (row, cells) in cells.chunks_mut(columns).enumerate() {
                cells.chunks_mut(width).enumerate().for_each(|part| run(row, part, false));
            }
        };
        let together = |cells: &mut [Cell]| {
            cells.par_chunks_mut(columns).enumerate().for_each(|(row, cells)| {
                cells.par_chunks_mut(width).enumerate().for_each(|part| run(row, part, true));
            });
        };
        if self.jobs.iter().any(|job| job.calls_python()) {
            alone(cells);
        } else if py.detach(|| self.is_long(&watch, width))
            && let Some(pool) = threads::pool(py)
        {
            py.detach(|| threads::supervise(&pool, &watch, || together(cells)));
        } else {
            py.detach(|| alone(cells));
        }
        watch.finish()
    }

    /// A real integral of complex parts is given as real.
    fn export<'py>(&self, values: Bound<'py, PyArray1<V>>) -> PyResult<Bound<'py, PyAny>> {
        let is_complex = P::IS_COMPLEX || self.jobs.iter().any(|job| job.is_complex);
        if is_complex { Ok(values.into_any()) } else { values.getattr("real") }
    }

    fn values(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        let array = PyArray1::<V>::zeros(py, self.poles.len(), false);
        let mut guard = array.try_readwrite()?;
        let values = guard.as_slice_mut()?;
        self.fill(py, values, P::SWEEP, |kernel, first, values, is_threaded| {
            P::sweep(kernel, &self.poles[first..][..values.len()], values, is_threaded)
        })?;
        let (watch, mut cause) = (Watch::default(), None);
        if let Some(index) = values.iter().position(|&value| value.into().is_nan()) {
            self.with_row(index, &watch, |kernel| cause = self.poles[index].single(&kernel).err());
        }
        drop(guard);
        watch.finish()?;
        (self.export(array)?, cause.map(refusal)).into_py_any(py)
    }

    fn estimates(&self, py: Python<'_>) -> PyResult<Py<PyAny>> {
        let mut cells = vec![(V::default(), 0.0, 0_i64); self.poles.len()];
        // Cells before a failure are still done, so that the one raised is always the first.
        let failure = Mutex::new(None::<(usize, Error)>);
        self.fill(py, &mut cells, SINGLES_IN_A_TASK, |kernel, first, cells, _| {
            if locked(&failure).is_some_and(|(index, _)| index < first) {
                return Ok(());
            }
            for (index, cell) in (first..).zip(cells) {
                match self.poles[index].single(kernel) {
                    Ok(found) => *cell = (found.value, found.error, found.evaluations as i64),
                    Err(error) => {
                        let mut failure = locked(&failure);
                        *failure = failure.filter(|known| known.0 < index).or(Some((index, error)));
                        break;
                    }
                }
            }
            Ok(())
        })?;
        if let Some((_, error)) = *locked(&failure) {
            return Err(refusal(error));
        }
        let values = self.export(PyArray1::from_iter(py, cells.iter().map(|cell| cell.0)))?;
        let errors = PyArray1::from_iter(py, cells.iter().map(|cell| cell.1));
        (values, errors, PyArray1::from_iter(py, cells.iter().map(|cell| cell.2))).into_py_any(py)
    }

    fn run(&self, py: Python<'_>, is_bare: bool) -> PyResult<Py<PyAny>> {
        if is_bare { self.values(py) } else { self.estimates(py) }
    }
}

/// Gives flat arrays, row after row. If `is_bare`, they are the values, followed by the cause of
/// the first NaN. Otherwise they are the fields of the estimates, and the first refusal is raised.
#[pyfunction]
pub fn integrate_grid(
    py: Python<'_>,
    jobs: Vec<Py<Job>>,
    scanned: Scanned<'_>,
    poles: Poles<'_>,
    is_bare: bool,
) -> PyResult<Py<PyAny>> {
    let is_real = jobs.iter().all(|job| !job.get().plan.formula.is_complex());
    match &poles {
        Poles::Real(poles) if is_real => {
            Grid::<_, f64>::new(&jobs, &scanned, poles)?.run(py, is_bare)
        }
        Poles::Real(poles) => {
            Grid::<_, Complex<f64>>::new(&jobs, &scanned, poles)?.run(py, is_bare)
        }
        Poles::Complex(poles) => Grid::new(&jobs, &scanned, poles)?.run(py, is_bare),
    }
}
