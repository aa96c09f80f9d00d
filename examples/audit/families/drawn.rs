//! Formulas with a new random expression F in each case, inside a derivative whose integral is known.

use std::io::Write;
use std::rc::Rc;

use crate::big::*;
use crate::case::{Case, Meaning, Parameter};
use crate::draw::Draw;
use crate::family::{Family, Kind, Source};
use crate::formulas::{self, bound};
use crate::grammar::{Expression, Numbers};
use crate::trial::Reference;

/// Stands for an infinite limit, to 60 digits.
const FAR: f64 = 1e70;
/// The error of a value of F, relative to that or to one.
const REFERENCE_ERROR: f64 = 1e-40;

/// Where F is integrated, and what its variable is.
#[derive(Clone, Copy)]
enum Domain {
    Finite,
    /// From zero, in the square root of x.
    Root,
    /// The whole line, in a function of x/s that levels out.
    Line(&'static str, fn(Big) -> Big),
}

/// `primitive` takes F, x and t. `options` may mention F, and its derivative D.
fn case(
    r: &mut Draw,
    domain: Domain,
    m: i32,
    options: &str,
    primitive: fn(Big, Big, Big) -> Big,
) -> Case {
    let expression = r.named("F", |r| {
        let may_kink = r.rng.bool();
        Rc::new(Expression::draw(r, may_kink))
    });
    let numbers = Numbers::draw(r);
    let s = r.named("s", |r| r.decades(-4.0, 4.0));
    let a = r.named("a", |r| match domain {
        Domain::Finite => r.uniform(-3.0, 0.0),
        Domain::Root => 0.0,
        Domain::Line(..) => -FAR,
    });
    let b = r.named("b", |r| match domain {
        Domain::Finite => r.uniform(0.1, 3.0),
        Domain::Root => r.decades(-3.0, 1.0),
        Domain::Line(..) => FAR,
    });
    let t = r.named("t", |r| match domain {
        Domain::Line(..) => s * r.uniform(-5.0, 5.0),
        _ => r.inside(a, b),
    });
    let (variable, limits) = match domain {
        Domain::Finite => ("x", "a..b"),
        Domain::Root => ("sqrt(x)", "0..b"),
        Domain::Line(variable, _) => (variable, "-inf..inf"),
    };
    let function = expression.text(variable, &numbers);
    let options = options.replace('D', "diff(F, x)").replace('F', &function);
    let values = [&numbers.0[..], &[("a", a), ("b", b), ("s", s), ("t", t)]].concat();
    let reference = move |exact: Meaning| {
        let at = |x: Big| {
            let variable = match domain {
                Domain::Finite => x,
                Domain::Root => sqrt(x),
                Domain::Line(_, level) => level(x / exact("s")),
            };
            let numbers = numbers.0.map(|(name, _)| exact(name));
            primitive(expression.value(variable, &numbers), x, exact("t"))
        };
        let [lower, upper] = ["a", "b"].map(exact).map(at);
        // Some functions have only 160 bits here, which matters where F hardly changes.
        let error = REFERENCE_ERROR * (1.0 + lower.size() + upper.size());
        Some(Reference { value: upper - lower, error })
    };
    Case {
        options: format!("{options}, x = {limits}"),
        m,
        draws: values.into_iter().map(|(name, value)| (name, value.drawn())).collect(),
        kernel: None,
        reference: Box::new(reference),
    }
}

macro_rules! drawn {
    ($name:literal, $domain:expr, $m:literal, $options:literal, $primitive:expr) => {
        Family {
            name: $name,
            kind: Kind::Exact,
            source: Source::Cases(|r| case(r, $domain, $m, $options, $primitive)),
        }
    };
}

const DECAYING: Domain = Domain::Line("tanh(x/s)", tanh);
const ALGEBRAIC: Domain = Domain::Line("atan(x/s)", atan);

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    drawn!("drawn, no pole", Domain::Finite, 0, "g = D", |f, _, _| f),
    drawn!("drawn, with a tolerance", Domain::Finite, 0, "g = D, rtol = 1e-6, atol = 1e-9", |f, _, _| f),
    drawn!("drawn, logarithm on a pole", Domain::Finite, 1, "f = diff(F*ln(abs(x-t)), x)", |f, x, t| f * ln(abs(x - t))),
    drawn!("drawn, double pole", Domain::Finite, 2, "g = D*(x-t) - F", |f, x, t| f / (x - t)),
    drawn!("drawn, root end", Domain::Root, 2, "g = D*(x-t) - F", |f, x, t| f / (x - t)),
    drawn!("drawn, exponential tails", DECAYING, 0, "g = D", |f, _, _| f),
    drawn!("drawn, algebraic tails", ALGEBRAIC, 2, "g = D*(x-t) - F", |f, x, t| f / (x - t)),
];

/// Prints smooth random integrals with their results, for another system to check. They are not
/// derivatives, and so have no answer here. A refusal is NaN.
pub fn print_sample(count: usize, seed: u64) -> std::io::Result<()> {
    let mut seeds = fastrand::Rng::with_seed(seed);
    let mut out = std::io::stdout().lock();
    writeln!(out, "g\tm\ta\tb\tt\tk\tc\tq\tw\tvalue\terror")?;
    for _ in 0..count {
        let r = &mut Draw::new(seeds.fork());
        let (numbers, m) = (Numbers::draw(r), r.whole(0, 2));
        let g = Expression::draw(r, false).text("x", &numbers);
        let (a, b) = (r.uniform(-3.0, 0.0), r.uniform(0.1, 3.0));
        let (t, [k, c, q, w]) = (r.uniform(a, b), numbers.0.map(|(_, value)| value));
        let values = [&numbers.0[..], &[("a", a), ("b", b)]].concat();
        let result =
            bound(&format!("g = {g}, m = {m}, x = a..b"), &formulas::numbers(&values)).integrate(t);
        let (value, error) = result.map_or((f64::NAN, f64::NAN), |ok| (ok.value.re, ok.error));
        let numbers = [a, b, t, k, c, q, w, value, error].map(|number| format!("{number:?}"));
        writeln!(out, "{g}\t{m}\t{}", numbers.join("\t"))?;
    }
    Ok(())
}
