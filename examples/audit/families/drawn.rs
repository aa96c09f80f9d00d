//! Formulas with a new random expression F in each case, inside a derivative whose integral is known.

use std::io::Write;

use crate::big::*;
use crate::draw::Draw;
use crate::family::{Claim, Family, Kind, Trial, timed};
use crate::formulas::{self, bound};
use crate::grammar::{Expression, Numbers};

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
fn trial(
    r: &mut Draw,
    domain: Domain,
    options: &str,
    primitive: fn(Big, Big, Big) -> Big,
) -> Trial {
    let may_kink = r.0.bool();
    let (expression, numbers, s) =
        (Expression::draw(r, may_kink), Numbers::draw(r), r.decades(-4.0, 4.0));
    let (variable, limits, [a, b]) = match domain {
        Domain::Finite => ("x", "a..b", [r.uniform(-3.0, 0.0), r.uniform(0.1, 3.0)]),
        Domain::Root => ("sqrt(x)", "0..b", [0.0, r.decades(-3.0, 1.0)]),
        Domain::Line(variable, _) => (variable, "-inf..inf", [-FAR, FAR]),
    };
    let t = if let Domain::Line(..) = domain { s * r.uniform(-5.0, 5.0) } else { r.inside(a, b) };
    let at = |x: f64| {
        let variable = match domain {
            Domain::Finite => big(x),
            Domain::Root => sqrt(big(x)),
            Domain::Line(_, level) => level(big(x) / s),
        };
        primitive(expression.value(variable, &numbers), big(x), big(t))
    };
    let function = expression.text(variable, &numbers);
    let text = format!("let F = {function}, let D = diff(F, x), {options}, x = {limits}");
    let values = [&numbers.0[..], &[("a", a), ("b", b), ("s", s)]].concat();
    let kernel = bound(&text, &formulas::numbers(&values));
    let (result, time) = timed(|| kernel.integrate(t));
    // Some functions have only 160 bits here, which matters where F hardly changes.
    let blur = REFERENCE_ERROR * (1.0 + at(a).size() + at(b).size());
    let result = result.map(|claim| Claim { error: claim.error + blur, ..claim });
    let inputs = format!("{text}; {values:?}, t = {t:?}");
    Trial { inputs, result, time, exact: Some(at(b) - at(a)) }
}

macro_rules! drawn {
    ($name:literal, $domain:expr, $options:literal, $primitive:expr) => {
        Family {
            name: $name,
            kind: Kind::Exact,
            options: $options,
            run: |r| trial(r, $domain, $options, $primitive),
        }
    };
}

const DECAYING: Domain = Domain::Line("tanh(x/s)", tanh);
const ALGEBRAIC: Domain = Domain::Line("atan(x/s)", atan);

#[rustfmt::skip]
pub const FAMILIES: &[Family] = &[
    drawn!("drawn, no pole", Domain::Finite, "g = D, m = 0", |f, _, _| f),
    drawn!("drawn, with a tolerance", Domain::Finite, "g = D, m = 0, rtol = 1e-6, atol = 1e-9", |f, _, _| f),
    drawn!("drawn, logarithm on a pole", Domain::Finite, "f = diff(F*ln(abs(x-t)), x), m = 1", |f, x, t| f * ln(abs(x - t))),
    drawn!("drawn, double pole", Domain::Finite, "g = D*(x-t) - F, m = 2", |f, x, t| f / (x - t)),
    drawn!("drawn, root end", Domain::Root, "g = D*(x-t) - F, m = 2", |f, x, t| f / (x - t)),
    drawn!("drawn, exponential tails", DECAYING, "g = D, m = 0", |f, _, _| f),
    drawn!("drawn, algebraic tails", ALGEBRAIC, "g = D*(x-t) - F, m = 2", |f, x, t| f / (x - t)),
];

/// Prints smooth random integrals with their results, for another system to check. They are not
/// derivatives, and so have no answer here. A refusal is NaN.
pub fn print_sample(count: usize, seed: u64) -> std::io::Result<()> {
    let (r, mut out) = (&mut Draw(fastrand::Rng::with_seed(seed)), std::io::stdout().lock());
    writeln!(out, "g\tm\ta\tb\tt\tk\tc\tq\tw\tvalue\terror")?;
    for _ in 0..count {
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
