//! The Kramers–Kronig transform, lined up with its samples.

use numpy::{PyArray1, PyReadonlyArray1};
use pvtsi_spectra::{Error, Given, Level, Options, placeholder};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::refusal;

type Array<'py> = Bound<'py, PyArray1<f64>>;

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(kramers_kronig, module)?)
}

/// The result, the tails' part of it, and the warnings. `level` is where the real part is known,
/// or `None` for infinity, and its value there.
#[pyfunction]
fn kramers_kronig<'py>(
    x: PyReadonlyArray1<'py, f64>,
    y: PyReadonlyArray1<'py, f64>,
    is_real: bool,
    tails: Option<[f64; 2]>,
    level: (Option<f64>, f64),
    is_wavelength: bool,
    wants_tails: bool,
) -> PyResult<(Array<'py>, Option<Array<'py>>, Vec<String>)> {
    let (py, (place, value)) = (x.py(), level);
    let level = place.map_or(Level::Offset(value), |at| Level::Anchor { at, value });
    let given = if is_real { Given::Real } else { Given::Imaginary };
    // Copies, since another thread may write to the arrays once the lock is released.
    let [x, y] = [x, y].map(|array| array.as_array().to_vec());
    let transformed = py.detach(|| {
        let options = Options { given, tails, level, is_wavelength };
        let transform = pvtsi_spectra::kramers_kronig(&x, &y, &options)?;
        Ok((wants_tails.then(|| transform.tails().parts), transform))
    });
    let (parts, transform) = transformed.map_err(|why| match why {
        Error::Integral(why) => refusal(why),
        _ => PyValueError::new_err(why.to_string()),
    })?;

    let mut warnings = Vec::new();
    if let left_out @ [first, ..] = &transform.rows.disorder.incomplete[..] {
        let count = left_out.len();
        warnings.push(format!("samples with a NaN are left out: {count}, from index {first}"));
    }
    for (name, values) in [("x", &x), ("y", &y)] {
        warnings.extend(placeholder(values).map(|(index, _)| {
            let value = values[index];
            format!("{name}[{index}] is {value}, which often marks a missing value; NaN would leave it out")
        }));
    }
    let lined_up = |values: &[f64]| {
        let places = transform.rows.places.iter();
        PyArray1::from_iter(py, places.map(|place| place.map_or(f64::NAN, |row| values[row])))
    };
    Ok((lined_up(&transform.values), parts.as_deref().map(lined_up), warnings))
}
