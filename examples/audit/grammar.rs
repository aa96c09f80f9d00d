//! Random expressions of the language, drawn at run time, with their values in many bits.
//!
//! Their text is also Python, given mpmath's names.

use crate::big::*;
use crate::draw::Draw;
use Sort::{Positive, Real, Unit};

/// What is known of a value, so that every function is inside its domain.
#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Real,
    Positive,
    /// Between −1 and 1.
    Unit,
}

/// One way to make a value of a sort: its text with a `#` for each argument, their sorts, and its value.
struct Rule(Sort, &'static str, &'static [Sort], fn(&[Big]) -> Big);

fn least(a: Big, b: Big) -> Big {
    if (a - b).to_f64() < 0.0 { a } else { b }
}

fn ellipk(m: Big) -> Big {
    let means = (0..40).fold([big(1), sqrt(1.0 - m)], |[a, b], _| [(a + b) / 2.0, sqrt(a * b)]);
    pi() / (2.0 * means[0])
}

#[rustfmt::skip]
const SMOOTH: &[Rule] = &[
    Rule(Real, "(# + #)", &[Real, Real], |z| z[0] + z[1]),
    Rule(Real, "(# - #)", &[Real, Real], |z| z[0] - z[1]),
    Rule(Real, "(#*#)", &[Real, Real], |z| z[0] * z[1]),
    Rule(Real, "(#/#)", &[Real, Positive], |z| z[0] / z[1]),
    Rule(Real, "(#**3)", &[Unit], |z| powi(z[0], 3)),
    Rule(Real, "log(#)", &[Positive], |z| ln(z[0])),
    Rule(Real, "log1p(#)", &[Positive], |z| ln(1.0 + z[0])),
    Rule(Real, "expm1(#)", &[Unit], |z| exp(z[0]) - 1.0),
    Rule(Real, "tan(#)", &[Unit], |z| tan(z[0])),
    Rule(Real, "atan(#)", &[Real], |z| atan(z[0])),
    Rule(Real, "asin(#/2)", &[Unit], |z| pi() / 2.0 - acos(z[0] / 2.0)),
    Rule(Real, "asinh(#)", &[Real], |z| ln(z[0] + sqrt(1.0 + z[0] * z[0]))),
    Rule(Real, "sinh(3*#)", &[Unit], |z| (exp(3.0 * z[0]) - exp(-3.0 * z[0])) / 2.0),
    Rule(Real, "atan2(#, #)", &[Positive, Real], |z| arg(z[1] + i() * z[0])),
    Rule(Real, "bessely(1, 1 + #)", &[Positive], |z| y1(1.0 + z[0])),
    Rule(Real, "sqrt(# + 1j*#).imag", &[Real, Positive], |z| im(sqrt(z[0] + i() * z[1]))),
    Rule(Real, "(1/(# - 1j*#)).real", &[Real, Positive], |z| re(1.0 / (z[0] - i() * z[1]))),
    Rule(Positive, "(# + #)", &[Positive, Positive], |z| z[0] + z[1]),
    Rule(Positive, "(#/#)", &[Positive, Positive], |z| z[0] / z[1]),
    Rule(Positive, "(1/64 + #**2)", &[Real], |z| 1.0 / 64.0 + z[0] * z[0]),
    Rule(Positive, "hypot(#, #)", &[Real, Positive], |z| abs(z[0] + i() * z[1])),
    Rule(Positive, "sqrt(#)", &[Positive], |z| sqrt(z[0])),
    Rule(Positive, "cbrt(#)", &[Positive], |z| pow(z[0], big(1) / 3.0)),
    Rule(Positive, "(#**-0.375)", &[Positive], |z| pow(z[0], -0.375)),
    Rule(Positive, "(#**#)", &[Positive, Unit], |z| pow(z[0], z[1])),
    Rule(Positive, "exp(3*#)", &[Unit], |z| exp(3.0 * z[0])),
    Rule(Positive, "cosh(3*#)", &[Unit], |z| (exp(3.0 * z[0]) + exp(-3.0 * z[0])) / 2.0),
    Rule(Positive, "erfc(2*#)", &[Unit], |z| 1.0 - erf(2.0 * z[0])),
    Rule(Positive, "gamma(2 + #)", &[Unit], |z| gamma(2.0 + z[0])),
    Rule(Positive, "ellipk(0.875*#)", &[Unit], |z| ellipk(0.875 * z[0])),
    Rule(Unit, "(#*#)", &[Unit, Unit], |z| z[0] * z[1]),
    Rule(Unit, "sin(#)", &[Real], |z| sin(z[0])),
    Rule(Unit, "cos(#)", &[Real], |z| cos(z[0])),
    Rule(Unit, "tanh(#)", &[Real], |z| tanh(z[0])),
    Rule(Unit, "erf(#)", &[Real], |z| erf(z[0])),
    Rule(Unit, "exp(-#**2)", &[Real], |z| exp(-z[0] * z[0])),
    Rule(Unit, "(1/(1 + exp(#)))", &[Real], |z| (1.0 - tanh(z[0] / 2.0)) / 2.0),
    Rule(Unit, "(1/(1 + #))", &[Positive], |z| 1.0 / (1.0 + z[0])),
    Rule(Unit, "besselj(0, #)", &[Real], |z| j0(z[0])),
    Rule(Unit, "chebyt(3, #)", &[Unit], |z| 4.0 * powi(z[0], 3) - 3.0 * z[0]),
];

#[rustfmt::skip]
const KINKED: &[Rule] = &[
    Rule(Real, "abs(#)", &[Real], |z| abs(z[0])),
    Rule(Real, "min(#, #)", &[Real, Real], |z| least(z[0], z[1])),
    Rule(Positive, "max(#, #)", &[Real, Positive], |z| -least(-z[0], -z[1])),
];

/// The numbers that an expression may mention. Only `w` is sure to be positive.
pub struct Numbers(pub [(&'static str, f64); 4]);

impl Numbers {
    pub fn draw(r: &mut Draw) -> Self {
        Self([
            ("k", r.named("k", |r| r.signed_decades(-1.0, 1.0))),
            ("c", r.named("c", |r| r.uniform(-2.0, 2.0))),
            ("q", r.named("q", |r| r.uniform(-1.5, 1.5))),
            ("w", r.named("w", |r| r.decades(-3.0, 0.0))),
        ])
    }
}

/// An expression in one variable.
pub struct Expression(Node);

enum Node {
    /// The variable times one of the numbers, plus another.
    Line([usize; 2]),
    /// `w` plus the square of such a line.
    Bowl([usize; 2]),
    Applied(&'static Rule, Vec<Node>),
}

impl Node {
    fn draw(r: &mut Draw, sort: Sort, functions: usize, may_kink: bool) -> Self {
        let line = r.one_of([[0, 1], [1, 2], [2, 0]]);
        let is_leaf = functions == 0;
        match sort {
            Real if is_leaf => return Self::Line(line),
            Positive if is_leaf => return Self::Bowl(line),
            _ => {}
        }
        let suits =
            |rule: &&Rule| (sort == Real || rule.0 == sort) && !(is_leaf && rule.2.contains(&Unit));
        let rules = SMOOTH.iter().chain(KINKED.iter().filter(|_| may_kink));
        let rules: Vec<_> = rules.filter(suits).collect();
        let rule = rules[r.rng.usize(..rules.len())];
        let rest = functions.saturating_sub(1);
        let first = if rule.2.len() == 1 { rest } else { r.rng.usize(..=rest) };
        let arguments = rule.2.iter().zip([first, rest - first]);
        Self::Applied(
            rule,
            arguments.map(|(&sort, share)| Self::draw(r, sort, share, may_kink)).collect(),
        )
    }

    fn text(&self, variable: &str, numbers: &Numbers) -> String {
        let line =
            |[a, b]: [usize; 2]| format!("({}*{variable} + {})", numbers.0[a].0, numbers.0[b].0);
        match self {
            &Self::Line(pair) => line(pair),
            &Self::Bowl(pair) => format!("(w + {}**2)", line(pair)),
            Self::Applied(rule, arguments) => {
                arguments.iter().fold(rule.1.into(), |text: String, argument| {
                    text.replacen('#', &argument.text(variable, numbers), 1)
                })
            }
        }
    }

    fn value(&self, variable: Big, numbers: &[Big; 4]) -> Big {
        let line = |[a, b]: [usize; 2]| numbers[a] * variable + numbers[b];
        match self {
            &Self::Line(pair) => line(pair),
            &Self::Bowl(pair) => numbers[3] + powi(line(pair), 2),
            Self::Applied(rule, arguments) => rule.3(
                &arguments.iter().map(|node| node.value(variable, numbers)).collect::<Vec<_>>(),
            ),
        }
    }
}

impl Expression {
    /// One of about two to five functions, which is finite and continuous on the whole line.
    pub fn draw(r: &mut Draw, may_kink: bool) -> Self {
        let functions = r.rng.usize(2..=5);
        Self(Node::draw(r, Real, functions, may_kink))
    }

    pub fn text(&self, variable: &str, numbers: &Numbers) -> String {
        self.0.text(variable, numbers)
    }

    /// `numbers` are in the order of [`Numbers`].
    pub fn value(&self, variable: Big, numbers: &[Big; 4]) -> Big {
        self.0.value(variable, numbers)
    }
}
