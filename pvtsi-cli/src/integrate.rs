//! `pvtsi integrate`: a formula at each of its poles and parameters.

use std::path::{Path, PathBuf};

use indicatif::ProgressBar;
use pvtsi::formula::{Bound, Role, Value};
use pvtsi::{Complex, Error, Formula};

use crate::bindings::{Assignments, Binding};
use crate::output;
use crate::plot::{self, Curve, MAX_CURVES, Panel};
use crate::read::Reading;
use crate::report::{Failure, note, warn, with_progress};
use crate::series::{MAX_ROWS, Series};

const EXAMPLES: &str = "\
The integral is the finite part of g(x)/(x - t)^m. A VALUE is one of
  2.5   pi/4   0.3+1e-9i      a number; a complex t is a pole off the axis
  1,2,5                       a list
  -4..4:200   0.1..10:50:log  a range, with its count
  data.csv:2   data.csv:loss  a column of a file, or of - for standard input
There is a row for each combination of values.

Examples:
  pvtsi integrate 'g = cos(k*x)*sqrt(1-x^2), m = 2, x = -1..1' k=2.5 t=0.3
  pvtsi integrate 'g = exp(-x^2), m = 1, x = -inf..inf' t=-4..4:200 --plot z.svg
  pvtsi integrate 'g = interp(x, xs, ys), m = 1, x = 1..5' xs=data.csv:1 ys=data.csv:loss t=2";

/// Integrate a formula, with a bound on the error
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Integrate {
    /// The integrand, the order of the pole and the limits, as in 'g = exp(x), m = 1, x = 0..1'
    formula: String,
    /// The pole t, and each parameter
    #[arg(value_name = "NAME=VALUE")]
    values: Vec<String>,
    /// Draw the value against t, or against the last parameter that varies
    #[arg(long, value_name = "FILE.svg", value_parser = plot::path)]
    plot: Option<PathBuf>,
    /// Leave out the bounds on the errors, so that many poles can share their work
    #[arg(long)]
    bare: bool,
    /// Say how the formula was read, and how it is integrated
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    reading: Reading,
}

/// Every combination of some names' values. The last name moves fastest, and is the pole.
struct Grid<'a> {
    axes: Vec<Binding<'a>>,
    rows: usize,
}

/// What the integrals gave, row by row. A failure is NaN.
#[derive(Default)]
struct Results {
    values: Vec<Complex<f64>>,
    errors: Vec<f64>,
    /// The first row that failed, and why.
    failure: Option<(usize, Error)>,
}

impl<'a> Grid<'a> {
    fn new(axes: Vec<Binding<'a>>) -> Result<Self, Failure> {
        let rows =
            axes.iter().fold(1, |rows: usize, axis| rows.saturating_mul(axis.series.re.len()));
        if rows > MAX_ROWS {
            return Err(Failure::misuse(format!(
                "the values make more than the limit of {MAX_ROWS} rows"
            )));
        }
        Ok(Self { axes, rows })
    }

    /// Which value of an axis a row has.
    fn index(&self, axis: usize, row: usize) -> usize {
        let stride: usize =
            self.axes[axis + 1..].iter().map(|later| later.series.re.len()).product();
        row / stride % self.axes[axis].series.re.len()
    }

    fn varying(&self) -> Vec<usize> {
        (0..self.axes.len()).filter(|&axis| self.axes[axis].series.re.len() > 1).collect()
    }

    /// The values of some axes in a row, in words.
    fn describe(&self, axes: &[usize], row: usize) -> String {
        let one = |&axis: &usize| {
            let Binding { name, series } = &self.axes[axis];
            format!("{name} = {}", series.show(self.index(axis, row)))
        };
        axes.iter().map(one).collect::<Vec<_>>().join(", ")
    }

    /// An axis as one or two columns.
    fn columns(&self, axis: usize) -> Vec<(String, Vec<f64>)> {
        let Binding { name, series } = &self.axes[axis];
        let spread =
            |values: &Vec<f64>| (0..self.rows).map(|row| values[self.index(axis, row)]).collect();
        match &series.im {
            Some(im) => vec![
                (format!("{name}_real"), spread(&series.re)),
                (format!("{name}_imag"), spread(im)),
            ],
            None => vec![((*name).into(), spread(&series.re))],
        }
    }
}

/// What a number of a series is to a formula.
fn value(series: &Series, index: usize) -> Value<'static> {
    if series.im.is_some() { series.at(index).into() } else { series.re[index].into() }
}

impl Integrate {
    pub fn run(self) -> Result<(), Failure> {
        let assignments = Assignments::parse(&self.values)?;
        let formula = Formula::parse_complex(&self.formula, &assignments.complex())
            .map_err(Failure::misuse)?;
        formula.warnings().iter().for_each(warn);
        if self.explain {
            note(formula.explain());
        }
        let named = |role| {
            formula
                .parameters()
                .iter()
                .filter(move |each| each.role() == role)
                .map(|each| each.name())
        };
        if let Some(name) = named(Role::Function).next() {
            return Err(Failure::misuse(format!(
                "`{name}` is a function, which only a program can supply; define it with `let`"
            )));
        }
        let columns: Vec<_> = named(Role::Column).collect();
        let bindings = assignments.read(&columns, &self.reading)?;
        let (tables, mut axes): (Vec<_>, Vec<_>) =
            bindings.into_iter().partition(|each| columns.contains(&each.name));
        let has_pole = axes.iter().any(|axis| axis.name == "t");
        let parameters = axes
            .iter()
            .filter(|axis| axis.name != "t")
            .map(|axis| (axis.name, value(&axis.series, 0)));
        let given = tables.iter().map(|table| match table.series.im {
            Some(_) => (table.name, value(&table.series, 0)),
            None => (table.name, Value::Column(&table.series.re)),
        });
        let kernel = formula
            .bind_complex(&parameters.chain(given).collect::<Vec<_>>())
            .map_err(Failure::misuse)?;
        if !has_pole && formula.needs_pole() {
            return Err(Failure::misuse("give the pole, as in t=0.3 or t=0..1:100"));
        }
        axes.extend(
            (!has_pole).then(|| Binding { name: "t", series: Series { re: vec![0.0], im: None } }),
        );
        axes.sort_by_key(|axis| axis.name == "t");
        let grid = Grid::new(axes)?;
        if self.plot.is_some() {
            curves(&grid)?;
        }
        let steps = (!self.bare).then_some(grid.rows);
        let results = with_progress("integrating", steps, |bar| self.compute(kernel, &grid, bar))?;
        let is_complex =
            formula.is_complex() || grid.axes.last().is_some_and(|pole| pole.series.im.is_some());
        self.deliver(&grid, &results, has_pole, is_complex)
    }

    fn compute(
        &self,
        mut kernel: Bound<Complex<f64>>,
        grid: &Grid,
        bar: &ProgressBar,
    ) -> Result<Results, Failure> {
        let (mut results, last) = (Results::default(), grid.axes.len() - 1);
        let (poles, nan) = (&grid.axes[last].series, Complex::new(f64::NAN, f64::NAN));
        let count = poles.re.len();
        for first in (0..grid.rows).step_by(count) {
            for (axis, Binding { name, series }) in grid.axes[..last].iter().enumerate() {
                kernel
                    .set(name, value(series, grid.index(axis, first)))
                    .map_err(Failure::misuse)?;
            }
            let single = |index: usize| match poles.im {
                Some(_) => kernel.cauchy(poles.at(index)),
                None => kernel.integrate(poles.re[index]),
            };
            results.values.resize(first + count, nan);
            let values = &mut results.values[first..];
            if self.bare {
                let swept = match poles.im {
                    Some(_) => kernel
                        .cauchy_into(&Vec::from_iter((0..count).map(|at| poles.at(at))), values),
                    None => kernel.eval_into(&poles.re, values),
                };
                swept.map_err(Failure::refusal)?;
            } else {
                for (index, value) in values.iter_mut().enumerate() {
                    let (found, error) =
                        single(index).map_or((nan, f64::NAN), |found| (found.value, found.error));
                    *value = found;
                    results.errors.push(error);
                    bar.inc(1);
                }
            }
            results.failure = results.failure.or_else(|| {
                let index = values.iter().position(|value| value.is_nan())?;
                Some((first + index, single(index).err()?))
            });
        }
        Ok(results)
    }

    fn deliver(
        &self,
        grid: &Grid,
        results: &Results,
        has_pole: bool,
        is_complex: bool,
    ) -> Result<(), Failure> {
        let failed = results.values.iter().filter(|value| value.is_nan()).count();
        let refusal = results.failure.map(|(row, why)| match grid.rows {
            1 => Failure::refusal(why),
            rows => {
                let place = grid.describe(&grid.varying(), row);
                Failure::refusal(format!(
                    "{failed} of {rows} integrals were refused, the first at {place}: {why}"
                ))
            }
        });
        if failed < grid.rows {
            let part = |part: fn(&Complex<f64>) -> f64| results.values.iter().map(part).collect();
            let parts: Vec<(String, Vec<f64>)> = match is_complex {
                true => vec![("real".into(), part(|z| z.re)), ("imag".into(), part(|z| z.im))],
                false => vec![("value".into(), part(|z| z.re))],
            };
            if let Some(path) = &self.plot {
                draw(path, grid, &parts)?;
            }
            let mut shown = grid.varying();
            shown.extend(has_pole.then_some(grid.axes.len() - 1));
            shown.dedup();
            let places: Vec<_> = shown.into_iter().flat_map(|axis| grid.columns(axis)).collect();
            let columns =
                places.iter().chain(&parts).map(|(name, values)| (name.as_str(), &values[..]));
            let errors = (!self.bare).then_some(("error", &results.errors[..]));
            output::print(&columns.chain(errors).collect::<Vec<_>>())?;
        }
        refusal.map_or(Ok(()), Err)
    }
}

/// The axis that a plot runs along, and those that tell its curves apart.
fn curves(grid: &Grid) -> Result<(usize, Vec<usize>), Failure> {
    let mut others = grid.varying();
    let along =
        others.pop().ok_or(Failure::misuse("a plot needs something to vary, as in t=0..1:200"))?;
    match grid.rows / grid.axes[along].series.re.len() {
        ..=MAX_CURVES => Ok((along, others)),
        count => Err(Failure::misuse(format!(
            "a plot holds {MAX_CURVES} curves, and these values make {count}"
        ))),
    }
}

fn draw(path: &Path, grid: &Grid, parts: &[(String, Vec<f64>)]) -> Result<(), Failure> {
    let (along, others) = curves(grid)?;
    let Binding { name, series } = &grid.axes[along];
    let (label, xs) = match &series.im {
        Some(im) if series.re.iter().all(|&re| re == series.re[0]) => (format!("Im {name}"), im),
        Some(_) => (format!("Re {name}"), &series.re),
        None => ((*name).into(), &series.re),
    };
    let labels =
        if parts.len() == 1 { &["integral"][..] } else { &["real part", "imaginary part"] };
    let mut panels = Vec::new();
    for ((_, values), &label) in parts.iter().zip(labels) {
        let curves = values.chunks(xs.len()).enumerate();
        let curves =
            curves.map(|(curve, ys)| Curve::new(&grid.describe(&others, curve * xs.len()), ys));
        panels.push(Panel { label: label.into(), curves: curves.collect() });
    }
    plot::save(path, (&label, xs), &panels)
}
