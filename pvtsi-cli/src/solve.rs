//! `pvtsi solve`: an integral equation, and its solution at some points.

use std::f64::consts::PI;
use std::path::PathBuf;

use pvtsi::formula::{Equation, Role, Value};
use pvtsi::{Complex, Error, Estimate, Solution};

use crate::bindings::Assignments;
use crate::output;
use crate::plot::{self, Curve, Panel};
use crate::read::Reading;
use crate::report::{Failure, note, warn, with_progress};

const EXAMPLES: &str = "\
The equation is linear in u, and int is a finite part at t. Side conditions and options follow it.
Give the variable values, as in x=-0.9..0.9:19, to choose where u is printed. The integral of u, its
behaviour at each end and the unknown constants are notes on standard error.

Examples:
  pvtsi solve 'int(u(x)/(pi*(x-t)^2)) = -1, x = -1..1' --plot opening.svg
  pvtsi solve 'int(u(x)/(pi*(x-t))) = -a, x = -1..1, bounded = [1]' a=0.1 x=-0.5,0,0.5
  pvtsi solve 'u(t)/2 + int(u(x)/(pi*(x-t))) = 1/(2-t), x = -1..1, int(u(x)) = 1'";

/// At how many points of each interval u is given, unless the user chooses them.
const POINTS: usize = 101;

type Reply = Result<Estimate<Complex<f64>, f64>, Error>;

/// Solve an integral equation, with a bound on the error
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Solve {
    /// The equation, its interval and any side conditions, as in 'int(u(x)/(x-t)^2) = -1, x = -1..1'
    equation: String,
    /// Each parameter, and perhaps the points at which to give u
    #[arg(value_name = "NAME=VALUE")]
    values: Vec<String>,
    /// Draw u
    #[arg(long, value_name = "FILE.svg", value_parser = plot::path)]
    plot: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

/// Points that crowd the ends without touching them, since u may be infinite there. An odd count makes
/// the middle one of them.
fn points(u: &Solution<Complex<f64>>) -> Vec<f64> {
    let sine = |k: usize| (PI * (k as f64 - (POINTS / 2) as f64) / POINTS as f64).sin();
    let on = |[start, end]: [f64; 2]| {
        (0..POINTS).map(move |k| (start + end + (end - start) * sine(k)) / 2.0)
    };
    u.intervals().into_iter().flat_map(on).collect()
}

fn summarise(equation: &Equation, u: &Solution<Complex<f64>>) {
    let number =
        |z: Complex<f64>| if equation.is_complex { format!("({z})") } else { z.re.to_string() };
    let shown = |reply: Reply| match reply {
        Ok(found) => format!("{} ± {:.0e}", number(found.value), found.error),
        Err(why) => format!("unknown: {why}"),
    };
    note(format!("the integral of u is {}", shown(u.integral())));
    for end in u.intervals().into_iter().flatten().filter(|&end| !u.exponent(end).is_nan()) {
        let (variable, power) = (&equation.variable, number(u.exponent(end)));
        note(format!("at {variable} = {end}, u is distance^{power} times {}", shown(u.end(end))));
    }
    for name in equation.unknowns() {
        note(format!("{name} = {}", shown(u.constant(name))));
    }
}

impl Solve {
    pub fn run(self) -> Result<(), Failure> {
        let assignments = Assignments::parse(&self.values)?;
        let equation =
            Equation::parse(&self.equation, &assignments.complex()).map_err(Failure::misuse)?;
        equation.warnings.iter().for_each(warn);
        if let Some(function) =
            equation.parameters().iter().find(|each| each.role() == Role::Function)
        {
            let name = function.name();
            return Err(Failure::misuse(format!(
                "`{name}` is a function, which only a program can supply; define it with `let`"
            )));
        }
        let (mut values, mut chosen) = (Vec::new(), None);
        for binding in assignments.read(&[], &self.reading)? {
            let (name, series) = (binding.name, binding.series);
            match (&series.re[..], &series.im) {
                (_, None) if name == equation.variable || name == "t" => chosen = Some(series.re),
                (&[number], None) => values.push((name, Value::Number(number))),
                ([_], Some(_)) => values.push((name, Value::Complex(series.at(0)))),
                _ => {
                    return Err(Failure::misuse(format!(
                        "`{name}` takes one value; only the variable takes several real ones"
                    )));
                }
            }
        }
        let outcome = with_progress("solving", None, |_| equation.solve::<Complex<f64>>(&values));
        let u = outcome.map_err(Failure::misuse)?.map_err(Failure::refusal)?;
        summarise(&equation, &u);
        let xs = chosen.clone().unwrap_or_else(|| points(&u));
        let replies: Vec<_> =
            with_progress("evaluating", None, |_| xs.iter().map(|&x| u.at(x)).collect());
        self.deliver(&equation, &u, &xs, &replies)?;
        match xs.iter().zip(&replies).find_map(|(x, reply)| Some((x, reply.err()?))) {
            Some((x, why)) if chosen.is_some() => {
                Err(Failure::refusal(format!("at {} = {x}: {why}", equation.variable)))
            }
            Some((x, why)) => {
                warn(format!("at {} = {x}: {why}", equation.variable));
                Ok(())
            }
            None => Ok(()),
        }
    }

    fn deliver(
        &self,
        equation: &Equation,
        u: &Solution<Complex<f64>>,
        xs: &[f64],
        replies: &[Reply],
    ) -> Result<(), Failure> {
        let column = |part: fn(&Estimate<Complex<f64>, f64>) -> f64| -> Vec<f64> {
            replies.iter().map(|reply| reply.as_ref().map_or(f64::NAN, part)).collect()
        };
        let (re, im, errors) = (
            column(|found| found.value.re),
            column(|found| found.value.im),
            column(|found| found.error),
        );
        let parts: &[(&str, &[f64])] =
            if equation.is_complex { &[("real", &re), ("imag", &im)] } else { &[("u", &re)] };
        if let Some(path) = &self.plot {
            // A curve is broken at NaN, and so between the intervals.
            let starts: Vec<_> = u.intervals()[1..]
                .iter()
                .map(|&[start, _]| xs.partition_point(|&x| x < start))
                .collect();
            let broken = |values: &[f64], filler: &dyn Fn(usize) -> f64| {
                let gap = |k: usize| starts.contains(&k).then(|| filler(k));
                Vec::from_iter(
                    values
                        .iter()
                        .enumerate()
                        .flat_map(|(k, &value)| gap(k).into_iter().chain([value])),
                )
            };
            let curves: Vec<_> =
                parts.iter().map(|(_, values)| broken(values, &|_| f64::NAN)).collect();
            let curves =
                parts.iter().zip(&curves).map(|((name, _), ys)| Curve::new(name, ys)).collect();
            plot::save(
                path,
                (&equation.variable, &broken(xs, &|k| xs[k])),
                &[Panel { label: "u".into(), curves }],
            )?;
        }
        output::print(&[&[(equation.variable.as_str(), xs)], parts, &[("error", &errors)]].concat())
    }
}
