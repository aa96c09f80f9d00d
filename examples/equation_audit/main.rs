//! Solves equations with known solutions and random parameters, and fails if an error exceeds its estimate.
//! It also fails if too many equations, or too many values of their solutions, are refused.
//!
//! `cargo run --release --features equations --example equation_audit -- [DRAWS] [SEED] [FAMILY]`

mod families;

use std::process::ExitCode;
use std::time::Instant;

use families::{FAMILIES, Family, Truth};
use fastrand::Rng;
use pvtsi::formula::{Equation, Value};
use pvtsi::{Complex, Error, Solution};

/// At how many points each solution is read. Half of them lie very near a limit.
const POINTS: usize = 12;
/// The relative rounding of a true value.
const KNOWN_TO: f64 = 4e-15;

/// The share of equations that may be refused, and of the values that are read from solutions.
const MOST_REFUSED: f64 = 0.02;
/// The share of equations beside an eigenvalue. They are drawn so near it that rounding hides about
/// a third of their solutions.
const MOST_REFUSED_BY_EIGENVALUE: f64 = 0.75;

/// How many of some requests were refused.
#[derive(Default)]
struct Refusals {
    refused: usize,
    asked: usize,
}

impl Refusals {
    fn add(&mut self, refused: usize, asked: usize) {
        self.refused += refused;
        self.asked += asked;
    }

    /// Prints the counts, and says whether their ratio is at most `share`.
    fn report(&self, requests: &str, share: f64) -> bool {
        let Self { refused, asked } = *self;
        let allowed = (share * asked as f64) as usize;
        println!("{refused} of {asked} {requests} were refused, and {allowed} may be");
        refused <= allowed
    }
}

fn is_by_eigenvalue(family: &Family) -> bool {
    family.name.contains("eigenvalue")
}

#[derive(Default)]
struct Score {
    values: usize,
    outside: usize,
    refused: usize,
    /// Values that a solution would not give.
    withheld: usize,
    /// The largest error over its estimate.
    worst: f64,
    /// The estimates at the points inside, relative to the largest true value there.
    estimates: Vec<f64>,
}

impl Score {
    fn read(&mut self, u: &Solution<Complex<f64>>, truth: &Truth, rng: &mut Rng, case: &str) {
        let intervals = u.intervals();
        let point = |k: usize| {
            let [start, end] = intervals[rng.usize(..intervals.len())];
            let share =
                if k < POINTS / 2 { rng.f64() } else { 10_f64.powf(-1.0 - 9.0 * rng.f64()) };
            let x = if rng.bool() {
                start + share * (end - start)
            } else {
                end - share * (end - start)
            };
            (format!("at({x:?})"), u.at(x), (truth.u)(x))
        };
        let mut readings: Vec<_> = (0..POINTS).map(point).collect();
        let size =
            readings[..POINTS / 2].iter().map(|reading| reading.2.norm()).fold(0.0, f64::max);
        self.estimates.extend(
            readings[..POINTS / 2]
                .iter()
                .flat_map(|reading| reading.1)
                .map(|found| found.error / size),
        );
        readings.extend(truth.ends.iter().map(|&(x, c)| (format!("end({x:?})"), u.end(x), c)));
        readings.extend(
            truth.integral.map(|integral| ("integral()".into(), u.integral(), integral.into())),
        );
        for (call, found, expected) in readings {
            let Ok(found) = found else {
                self.withheld += 1;
                continue;
            };
            let error = (found.value - expected).norm();
            let ratio = error / (found.error + KNOWN_TO * expected.norm().max(size));
            (self.values, self.worst) = (self.values + 1, self.worst.max(ratio));
            if ratio > 1.0 || ratio.is_nan() {
                self.outside += 1;
                println!("{case}: {call} is off by {error:.1e}, but claims {:.1e}", found.error);
            }
        }
    }
}

fn audit(
    family: &Family,
    draws: usize,
    rng: &mut Rng,
) -> Result<Score, Box<dyn std::error::Error>> {
    let plain = Equation::parse(family.text, &[])?;
    let loose = Equation::parse(&format!("{}, rtol = tolerance", family.text), &[])?;
    let mut score = Score::default();
    for draw in 0..draws {
        let (mut numbers, truth) = (family.draw)(rng);
        let equation = if draw % 3 == 2 { &loose } else { &plain };
        numbers.extend((draw % 3 == 2).then(|| ("tolerance", 10_f64.powf(-2.0 - 6.0 * rng.f64()))));
        let values: Vec<_> =
            numbers.iter().map(|&(name, number)| (name, Value::Number(number))).collect();
        let case = format!("{} {numbers:?}", family.name);
        match equation.solve(&values)? {
            Ok(u) => score.read(&u, &truth, rng, &case),
            // Each equation has just one solution, though rounding may hide that beside an eigenvalue.
            Err(error @ (Error::NoSolution { .. } | Error::NotUnique { .. }))
                if !is_by_eigenvalue(family) =>
            {
                score.outside += 1;
                println!("{case}: {error}");
            }
            Err(error) => {
                score.refused += 1;
                if draws < 10 {
                    println!("{case} is refused: {error}");
                }
            }
        }
    }
    Ok(score)
}

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let argument = |index| std::env::args().nth(index);
    let draws = argument(1).map_or(Ok(12), |draws| draws.parse())?;
    let seed = argument(2).map_or(Ok(1), |seed| seed.parse())?;
    let mut total = Score::default();
    let mut ordinary = Refusals::default();
    let mut by_eigenvalue = Refusals::default();
    let mut readings = Refusals::default();
    println!(
        "{:<34} values outside refused  error/estimate  median estimate  ms a solve",
        "family"
    );
    for family in
        FAMILIES.iter().filter(|family| argument(3).is_none_or(|name| family.name.contains(&name)))
    {
        let start = Instant::now();
        let Score { values, outside, refused, withheld, worst, mut estimates } =
            audit(family, draws, &mut Rng::with_seed(seed))?;
        estimates.sort_by(f64::total_cmp);
        let median = estimates.get(estimates.len() / 2).copied().unwrap_or(f64::NAN);
        let time = start.elapsed().as_secs_f64() * 1e3 / draws as f64;
        println!(
            "{:<34} {values:6} {outside:7} {refused:7} {worst:15.3} {median:16.1e} {time:11.1}",
            family.name
        );
        total.values += values;
        total.outside += outside;
        if is_by_eigenvalue(family) { &mut by_eigenvalue } else { &mut ordinary }
            .add(refused, draws);
        readings.add(withheld, values + withheld);
    }
    println!("{} values, {} outside their estimates", total.values, total.outside);
    let verdicts = [
        total.outside == 0 && total.values > 0,
        ordinary.report("ordinary equations", MOST_REFUSED),
        by_eigenvalue.report("equations beside an eigenvalue", MOST_REFUSED_BY_EIGENVALUE),
        readings.report("values of solutions", MOST_REFUSED),
    ];
    Ok(if verdicts.contains(&false) { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}
