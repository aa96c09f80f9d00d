//! Writes each integrand of the corpus as plain Rust, for GSL to call.

mod code;

use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use pvtsi_plan::{Backend, Dag, Limit, Options, Plan};

/// A `Row` for one line of the corpus.
fn row(line: &str) -> Result<String, Box<dyn Error>> {
    let [name, text, parameters, t] = line.split('\t').collect::<Vec<_>>()[..] else {
        return Err("a row has four columns".into());
    };
    let options = Options::parse(text, Backend::Data).map_err(|mistake| mistake.message)?;
    let dag = Dag::default();
    let problem = Plan::new(&dag, &options).map_err(|mistake| mistake.message)?.problem;
    let [integrand] = problem.parts[..] else { return Err("the integrand is complex".into()) };

    let mut values = String::new();
    for capture in &problem.captures.values {
        let mut given = parameters.split_whitespace().filter_map(|pair| pair.split_once('='));
        let (name, value) =
            given.find(|(name, _)| *name == capture.name).ok_or("a parameter has no value")?;
        write!(values, "({name:?}, {:?}),", value.parse::<f64>()?)?;
    }
    let mut points: Vec<_> = problem.limits.iter().filter_map(|limit| limit.finite()).collect();
    points.extend(&problem.breaks);
    let limit = |limit: Limit| match limit {
        Limit::Finite(limit) => code::name(limit),
        Limit::Infinite(sign) => format!("{sign:?} * f64::INFINITY"),
    };
    let [start, end] = problem.limits.map(limit);
    let breaks: Vec<_> = problem.breaks.iter().map(|&point| code::name(point)).collect();
    let [constants, body] = code::statements(integrand, &points)?;
    Ok(format!(
        "Row {{ name: {name:?}, text: {text:?}, parameters: &[{values}], t: {t:?}, order: {order}, uses_t: {uses_t}, compiled: |p, t, peer| {{
            {constants}
            peer(&|x| {{ {body} {value} }}, [{start}, {end}], &[{breaks}])
        }} }},",
        t = t.parse::<f64>()?,
        order = options.m,
        uses_t = integrand.uses_t(),
        value = code::name(integrand),
        breaks = breaks.join(", "),
    ))
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=corpus");
    for part in ["profiled", "held-out"] {
        let mut rows = String::new();
        for line in fs::read_to_string(format!("corpus/{part}.tsv"))?.lines().skip(1) {
            rows += &row(line).map_err(|why| format!("{why}: {line}"))?;
        }
        fs::write(
            Path::new(&env::var("OUT_DIR")?).join(format!("{part}.rs")),
            format!("&[{rows}]"),
        )?;
    }
    Ok(())
}
