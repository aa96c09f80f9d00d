//! Identities of the parser and the calculus, on seeded random expressions.

use std::collections::HashMap;

use fastrand::Rng;
use num_rational::BigRational;
use pvtsi_expr::{
    Dag, Evaluator, Expr, Input, MAX_NESTING, Scope, fitted, lower, near, parse, taylor,
};
use pvtsi_runtime::__private::{Ball, Range, Scalar};

/// Every name is the one capture.
struct Anything;

impl Scope for Anything {
    fn variable(&self) -> &str {
        "x"
    }
    fn value(&mut self, _: &str, _: bool, _: std::ops::Range<usize>) -> usize {
        0
    }
    fn function(&mut self, _: &str, _: std::ops::Range<usize>) -> usize {
        0
    }
    fn literal(&self, _: &BigRational) -> Result<(), String> {
        Ok(())
    }
}

fn build<'d>(dag: &'d Dag, text: &str) -> Expr<'d> {
    let syntax = parse(text).unwrap_or_else(|mistake| panic!("{text}: {mistake:?}"));
    lower(dag, &syntax, &mut Anything).unwrap_or_else(|mistake| panic!("{text}: {mistake:?}")).re
}

/// An expression that is analytic near [0, 1]. `@` stands for a smaller one.
fn random_text(random: &mut Rng, depth: usize) -> String {
    const LEAVES: [&str; 7] = ["x", "x", "k", "0.3", "2x", "pi", "1-x"];
    const SHAPES: [&str; 22] = [
        "@ + @",
        "@ - (@)",
        "(@)*(@)",
        "(@)(@)",
        "(@)/(3 + sin(@))",
        "-(@)^2",
        "(@)**3/9",
        "sqrt(2 + cos(@))",
        "exp(-(@)^2/4)",
        "ln(2 + tanh(@))",
        "atan(@)",
        "asinh(@)",
        "erf(@)",
        "(2 + sin(@))^0.7",
        "(2 + sin(@))^k",
        "2^cos(@)",
        "Gamma[2 + sin(@)]",
        "besselj(1, @)",
        "p3(sin(@))",
        "(@).sin()",
        "expm1(cos(@))",
        "cbrt(3 + cos(@))",
    ];
    if depth == 0 {
        return LEAVES[random.usize(..LEAVES.len())].into();
    }
    let mut pieces = SHAPES[random.usize(..SHAPES.len())].split('@');
    let first = pieces.next().unwrap_or_default().to_string();
    pieces.fold(first, |text, piece| text + &random_text(random, depth - 1) + piece)
}

fn texts(depth: usize) -> impl Iterator<Item = String> {
    let mut random = Rng::with_seed(depth as u64);
    (0..150).map(move |_| random_text(&mut random, depth))
}

fn evaluate(roots: &[Expr], x: f64) -> Vec<f64> {
    Evaluator::<f64>::new(roots, |_| 1.25)
        .at(0.0, |input| if input == Input::FromEnd { x - 1.0 } else { x })
}

#[test]
fn printing_then_parsing_gives_the_same_dag() {
    for text in texts(4).chain(
        [
            "2^3^x - -x/(k/x)*(1/2) + (-x)^-2^-x + {a.b}^2 {h}(x - (1 - k))",
            "(0 < x <= k | x > 2 & (x < 3 || k >= x)) where(x > 0, 1j, max(1-x)^2) x.signum()",
            "special.k0(x) np.sinc(x) Sinc[x] x.pchip(&xs, {a.b})",
        ]
        .map(String::from),
    ) {
        let dag = Dag::default();
        let printed = parse(&text).unwrap().to_string();
        assert_eq!(build(&dag, &printed), build(&dag, &text), "{text} printed as {printed}");
    }
}

#[test]
fn derivatives_agree_with_those_of_an_interpolant() {
    // Divided differences on Chebyshev nodes, expanded about the centre.
    const NODES: usize = 14;
    let (centre, radius) = (0.4, 0.04);
    for text in texts(2) {
        let dag = Dag::default();
        let g = build(&dag, &text);
        let series =
            evaluate(&taylor(&[g], dag.input(Input::X), 4, &HashMap::new()).unwrap()[0], centre);
        let nodes: Vec<_> = (0..NODES)
            .map(|j| radius * (std::f64::consts::PI * (j as f64 + 0.5) / NODES as f64).cos())
            .collect();
        let mut fit: Vec<_> = nodes.iter().map(|node| evaluate(&[g], centre + node)[0]).collect();
        for level in 1..NODES {
            (level..NODES)
                .rev()
                .for_each(|j| fit[j] = (fit[j] - fit[j - 1]) / (nodes[j] - nodes[j - level]));
        }
        for level in (0..NODES - 1).rev() {
            (level..NODES - 1).for_each(|j| fit[j] -= nodes[level] * fit[j + 1]);
        }
        let scale = series.iter().fold(1.0, |scale, coefficient| coefficient.abs().max(scale));
        for (k, (symbolic, fitted)) in series.iter().zip(fit).enumerate() {
            assert!(
                (symbolic - fitted).abs() <= 1e-13 * scale * 200_f64.powi(k as i32),
                "{text}, order {k}: {symbolic} and {fitted}"
            );
        }
    }
}

#[test]
fn rewrites_keep_the_value_and_remove_the_cancellation() {
    for text in texts(2) {
        let dag = Dag::default();
        let (g, x) = (build(&dag, &text), dag.input(Input::X));
        let vanishing = g - Expr::substitute(&[g], |node| (node == x).then(|| dag.int(1)))[0];
        let accurate =
            fitted(&[vanishing], [0, 1].map(|limit| Some(dag.int(limit))), 53)[&vanishing];
        for x in [0.1, 0.6, 0.99] {
            let values = evaluate(&[vanishing, accurate, g], x);
            assert!(
                (values[0] - values[1]).abs() <= 1e-13 * values[2].abs().max(10.0),
                "{text} at {x}: {values:?}"
            );
        }
        let slope = evaluate(&taylor(&[g], x, 1, &HashMap::new()).unwrap()[0], 1.0)[1];
        let inputs = |input| Ball::exact(if input == Input::Anchor { 1.0 } else { 1.25 });
        let offset = Ball::exact(-1e-30);
        let change =
            Evaluator::<Ball<f64>>::new(&near(&[vanishing], 53), inputs).at(offset, |_| offset)[0];
        assert!(
            (change.value / offset.value - slope).abs() <= 1e-12 * slope.abs().max(10.0),
            "{text}: {change:?}, slope {slope}"
        );
    }
}

#[test]
fn ranges_hold_the_values() {
    for text in texts(2) {
        let dag = Dag::default();
        let g = build(&dag, &text);
        let ranges = Evaluator::<Range<f64>>::new(&[g], |_| 1.25);
        // An interior cell, then one that reaches zero, where x is 0.9 s.
        for cell in [Range::variable(0.2, 0.9), Range::monomial(0.9, 1.0)] {
            let Range { low, high, power, logs, .. } = ranges.at(cell, |_| cell)[0];
            for x in (0..=20).map(|step| 0.2 + 0.035 * f64::from(step)) {
                let s: f64 = x / 0.9;
                let value =
                    evaluate(&[g], x)[0] / (s.powf(power) * (1.0 - s.ln()).powf(logs.into()));
                let slack = 1e-12 + 0.01 * (high - low);
                assert!(
                    low - slack <= value && value <= high + slack,
                    "{text}: {value} is outside {low}..{high}"
                );
            }
        }
    }
}

#[test]
fn a_power_of_eulers_number_is_the_exponential_however_it_is_spelt() {
    let dag = Dag::default();
    for text in ["np.e^k", "exp(1)^k", "pow(math.e, k)"] {
        assert_eq!(build(&dag, text), build(&dag, "exp(k)"));
    }
}

#[test]
fn literals_are_exact() {
    let dag = Dag::default();
    assert!(build(&dag, "0.1 + .2 - 3/10 + 2_5e-1 - 2.5_f64").is_zero());
}

#[test]
fn like_terms_are_collected_but_never_moved_past_another() {
    let dag = Dag::default();
    assert_eq!(build(&dag, "k*x - k*(x/2)"), build(&dag, "(k*x)/2"));
    assert_eq!(build(&dag, "0.1x + 0.2x"), build(&dag, "0.3x"));
    assert_eq!(build(&dag, "1 - x + x/1000").args(), [build(&dag, "1 - x"), build(&dag, "x/1000")]);
}

#[test]
fn many_pieces_make_a_small_dag() {
    for (term, join) in [
        ("(x < #)", "+"),
        ("(x < #)", "*"),
        ("heaviside(x - #)", "-"),
        ("x < #", "|"),
        ("(x < # | x > 2#)", "&"),
    ] {
        let terms: Vec<_> = (1..=1000).map(|k| term.replace('#', &k.to_string())).collect();
        let dag = Dag::default();
        let g = build(&dag, &format!("sqrt(x*({}))", terms.join(join)));
        assert!(Expr::closure(&[g]).len() < 10_000, "{term} {join}");
    }
}

#[test]
fn the_limits_refuse_at_once() {
    let wrapped = |open: &str, close: &str, depth: usize| {
        format!("{}x{}", open.repeat(depth), close.repeat(depth))
    };
    assert!(parse(&wrapped("sin(", ")", MAX_NESTING)).is_ok());
    let piled = wrapped("(", &format!("){}", "² ".repeat(60)), 60);
    assert!(parse(&piled).unwrap_err().message.contains("limit"));
    let excessive = [
        ("(", ")"),
        ("sin(", ")"),
        ("(1<2&1<", ")"),
        ("-", ""),
        ("2^", ""),
        ("", ".sin()"),
        ("√", ""),
        ("", "² "),
        ("x+", ""),
        ("x ", ""),
    ];
    for (open, close) in excessive {
        let message = parse(&wrapped(open, close, 1_000_000)).unwrap_err().message;
        assert!(message.contains("limit"), "{open}x{close}: {message}");
    }
}
