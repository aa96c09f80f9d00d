//! Printing drawn integrals as text, in the format that `differential/corpus.rs` describes.

use std::io::{self, Write};

use fastrand::Rng;
use pvtsi::formula::Value;

use super::Way;
use super::options::mentions;
use super::statement::Statement;
use crate::big::{self, im};
use crate::case::{Case, Drawn, Parameter};
use crate::crossing::Crossing;
use crate::draw::Draw;
use crate::families::GROUPS;
use crate::family::Family;
use crate::grammar::{Expression, Numbers};

/// The ways that give one integral.
const WAYS: [Way; 5] = [Way::Captures, Way::Literals, Way::Mixed, Way::Sum, Way::Scaled];
/// One line in this many is a composition of functions, and as many are crossed features.
const LINES_PER_COMPOSITION: usize = 8;

fn line(name: &str, text: &str, parameters: &str, pole: &Drawn, truth: &str) -> String {
    let method = if let Drawn::Complex(_) = pole { "cauchy" } else { "integrate" };
    format!("{name}\t{text}\t{parameters}\t{method}\t{pole}\t{truth}")
}

fn stated(name: &str, statement: &Statement, truth: &str) -> String {
    line(name, &statement.text(), &statement.parameters(), &statement.pole(), truth)
}

/// A line with its true value, if the family can be written in this way.
fn known(family: &Family, way: Way, rng: Rng) -> Option<String> {
    way.first(family, rng, |statement, _| {
        let truth = match statement.reference(&statement.pole()) {
            None => "none".to_owned(),
            Some(it) if !it.value.size().is_finite() => return None,
            // The format has no room for an error beyond the rounding to `f64`.
            Some(it) if it.error > it.value.size() * f64::EPSILON => String::new(),
            Some(it) => format!("{:?},{:?}", it.value.to_f64(), im(it.value).to_f64()),
        };
        Some(stated(&format!("{}, as {}", family.name, way.name()), &statement, &truth))
    })
}

/// A random composition of functions, on an interval or under a factor that decays.
fn composition(r: &mut Draw) -> Case {
    let m = r.named("m", |r| r.whole(0, 3));
    let numbers = Numbers::draw(r);
    let a = r.named("a", |r| r.uniform(-3.0, 0.0));
    let b = r.named("b", |r| r.uniform(0.1, 3.0));
    let t = r.named("t", |r| r.anywhere(a, b));
    let (variable, rest) = r.named("range", |r| {
        r.one_of([
            ("x", ", x = a..b"),
            ("x", "*sqrt((x-a)*(b-x)), x = a..b"),
            ("atan(x)", "*exp(-x), x = a..inf"),
            ("tanh(x)", "/(1+x^2), x = -inf..inf"),
        ])
    });
    let may_kink = r.rng.bool();
    let draws = [&numbers.0[..], &[("a", a), ("b", b), ("t", t)]].concat();
    Case {
        options: format!("g = {}{rest}", Expression::draw(r, may_kink).text(variable, &numbers)),
        m,
        draws: draws.into_iter().map(|(name, value)| (name, value.drawn())).collect(),
        kernel: None,
        reference: Box::new(|_| unreachable!("its value is not known")),
    }
}

/// A line of crossed features, unless they call a Rust function.
fn crossed(rng: Rng) -> Option<String> {
    let crossing = Crossing::draw(&mut Draw::typed(rng));
    let text = crossing.text();
    let mut parameters = Vec::new();
    for (name, value) in crossing.values().into_iter().filter(|(name, _)| mentions(&text, name)) {
        let value = match value {
            Value::Number(number) => Drawn::Real(number),
            Value::Column(column) => Drawn::Column(column.to_vec()),
            _ => return None,
        };
        parameters.push(format!("{name}={value}"));
    }
    Some(line("crossed features", &text, &parameters.join(" "), &Drawn::Real(crossing.t), ""))
}

/// Prints so many lines, taking the families and the ways in turn.
pub fn print(count: usize, seed: u64) -> io::Result<()> {
    let mut rng = Rng::with_seed(seed);
    let families = GROUPS.iter().flat_map(|(_, families)| *families);
    let mut turns = WAYS.iter().flat_map(|&way| families.clone().map(move |it| (it, way))).cycle();
    let mut out = io::BufWriter::new(io::stdout().lock());
    writeln!(out, "family\tformula\tparameters\tmethod\tt\ttrue value")?;
    for index in 0..count {
        let mut attempt = || match index % LINES_PER_COMPOSITION {
            0 => {
                let way = WAYS[rng.usize(..WAYS.len())];
                Some(stated("composition", &way.state(composition, &mut rng).0, ""))
            }
            1 => crossed(rng.fork()),
            _ => turns.next().and_then(|(family, way)| known(family, way, rng.fork())),
        };
        let line = loop {
            if let Some(line) = big::scope(&mut attempt) {
                break line;
            }
        };
        writeln!(out, "{line}")?;
    }
    out.flush()
}
