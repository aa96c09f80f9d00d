//! Derivatives of random expressions F, whose integrals are F(b) − F(a).
//!
//! The text of F is valid both in a kernel and in Rust. It is differentiated here and left
//! unsimplified, so nothing is shared with pvtsi's own calculus.

use fastrand::Rng;

/// A function of x and its derivative, each bracketed or a single call.
#[derive(Clone)]
struct Term {
    value: String,
    slope: String,
}

/// Functions that are smooth on the whole line, with their derivatives. `#` is the argument.
const FUNCTIONS: &[[&str; 2]] = &[
    ["sin(#)", "cos(#)"],
    ["cos(#)", "(-sin(#))"],
    ["atan(#)", "(1.0/(1.0+#*#))"],
    ["tanh(#)", "(1.0-tanh(#)*tanh(#))"],
    ["erf(#)", "(2.0/sqrt(pi)*exp(-#*#))"],
    ["exp(-#*#)", "(-2.0*#*exp(-#*#))"],
    ["exp(sin(#))", "(cos(#)*exp(sin(#)))"],
    ["sqrt(1.0+#*#)", "(#/sqrt(1.0+#*#))"],
    ["ln(w+#*#)", "(2.0*#/(w+#*#))"],
    ["(1.0/(w+#*#))", "(-2.0*#/(w+#*#)^2)"],
    ["(1.0/(1.0+exp(#)))", "(-exp(#)/(1.0+exp(#))^2)"],
    ["pow(1.0+#*#, q)", "(2.0*q*#*pow(1.0+#*#, q-1.0))"],
];

fn term([value, slope]: [&str; 2]) -> Term {
    Term { value: value.to_owned(), slope: slope.to_owned() }
}

/// An expression in `leaf` with this many functions.
fn expression(random: &mut Rng, leaf: &Term, functions: usize) -> Term {
    if functions == 0 {
        let [scale, shift] = [["k", "c"], ["c", "q"], ["q", "k"]][random.usize(..3)];
        let value = format!("({scale}*{}+{shift})", leaf.value);
        return Term { value, slope: format!("({scale}*{})", leaf.slope) };
    }
    if functions == 1 || random.bool() {
        let inner = expression(random, leaf, functions - 1);
        let [value, slope] =
            FUNCTIONS[random.usize(..FUNCTIONS.len())].map(|text| text.replace('#', &inner.value));
        return Term { value, slope: format!("({slope}*{})", inner.slope) };
    }
    let on_the_left = random.usize(1..functions);
    let Term { value: u, slope: du } = expression(random, leaf, on_the_left);
    let Term { value: v, slope: dv } = expression(random, leaf, functions - on_the_left);
    if random.bool() {
        Term { value: format!("({u}*{v})"), slope: format!("({du}*{v}+{u}*{dv})") }
    } else {
        Term { value: format!("({u}-{v})"), slope: format!("({du}-{dv})") }
    }
}

/// Where F is integrated, and against what.
struct Setting {
    name: &'static str,
    expressions: usize,
    leaf: [&'static str; 2],
    m: u8,
    /// With `F` for the expression and `D` for its derivative.
    options: &'static str,
    primitive: &'static str,
    /// Draws of `a`, `b` and `t`.
    draws: &'static str,
}

const FINITE: &str = "a = r.uniform(-3.0, 0.0), b = r.uniform(0.1, 3.0), t = r.anywhere(a, b)";
const FROM_ZERO: &str = "a = 0.0, b = r.decades(-3.0, 1.0), t = r.inside(a, b)";
/// The limits stand for infinities, to 60 digits.
const LINE: &str = "a = -1e70, b = 1e70, s = r.decades(-6.0, 6.0), t = s * r.uniform(-5.0, 5.0)";
const PLAIN: [&str; 2] = ["x", "1.0"];

#[rustfmt::skip]
const SETTINGS: &[Setting] = &[
    Setting { name: "no pole", expressions: 6, leaf: PLAIN, m: 0, options: "g = D, x = a..b", primitive: "F", draws: FINITE },
    Setting { name: "logarithm on a pole", expressions: 4, leaf: PLAIN, m: 1, options: "f = D*ln(abs(x-t))+F/(x-t), x = a..b", primitive: "F*ln(abs(x-t))", draws: FINITE },
    Setting { name: "double pole", expressions: 5, leaf: PLAIN, m: 2, options: "g = D*(x-t)-F, x = a..b", primitive: "F/(x-t)", draws: FINITE },
    Setting { name: "triple pole", expressions: 2, leaf: PLAIN, m: 3, options: "f = D/(x-t)^2-2*F/(x-t)^3, x = a..b", primitive: "F/((x-t)*(x-t))", draws: FINITE },
    Setting { name: "root end", expressions: 3, leaf: ["sqrt(x)", "(0.5/sqrt(x))"], m: 2, options: "g = D*(x-t)-F, x = 0..b", primitive: "F/(x-t)", draws: FROM_ZERO },
    Setting { name: "exponential tails", expressions: 3, leaf: ["tanh(x/s)", "(1.0/(s*cosh(x/s)^2))"], m: 0, options: "g = D, x = -inf..inf", primitive: "F", draws: LINE },
    Setting { name: "algebraic tails", expressions: 3, leaf: ["atan(x/s)", "(s/(x*x+s*s))"], m: 2, options: "g = D*(x-t)-F, x = -inf..inf", primitive: "F/(x-t)", draws: LINE },
    Setting { name: "cancelling tails", expressions: 2, leaf: ["(x/sqrt(x*x+s*s))", "(1.0/sqrt(x*x+s*s)-x*x/(x*x+s*s)^1.5)"], m: 0, options: "g = D, x = -inf..inf", primitive: "F", draws: LINE },
];

pub fn families(seed: u64) -> Vec<String> {
    let mut random = Rng::with_seed(seed);
    let mut families = Vec::new();
    for &Setting { name, expressions, leaf, m, options, primitive, draws } in SETTINGS {
        for number in 1..=expressions {
            let Term { value, slope } = expression(&mut random, &term(leaf), 2 + number % 3);
            let fill = |text: &str| text.replace('F', &value).replace('D', &slope);
            let (options, primitive) = (fill(options), fill(primitive));
            families.push(format!(
                "family!(\"{name} {number}\", |m, r, t| {{ k = r.signed_decades(-1.0, 1.0), \
                 c = r.uniform(-2.0, 2.0), q = r.uniform(-1.5, 1.5), w = r.decades(-4.0, 0.0), {draws} }}, \
                 [{m}], ({options}), between(a, b, |x| {primitive}))"
            ));
        }
    }
    families
}
