//! An expression as a careful user of GSL would write it: shared terms once, constants outside the integrand,
//! and each function by one call to the C library or to GSL.

use std::collections::BTreeSet;

use num_traits::ToPrimitive;
use pvtsi_expr::{Expr, Input, Op};
use pvtsi_runtime::__private::{Family, Function};

/// The variable that holds a node.
pub fn name(node: Expr) -> String {
    let text = format!("{node:?}");
    format!("v{}", text.rsplit('@').next().unwrap_or_default())
}

/// The function and its argument, if a node is the planner's way of writing one that the C library has.
fn library_call(node: Expr) -> Option<(&'static str, Expr)> {
    let dag = node.dag();
    let [one, two] = [1, 2].map(|value| dag.int(value));
    Expr::closure(&[node]).into_iter().filter(|inner| inner.varies() && *inner != node).find_map(
        |u| {
            let forms = match node.op() {
                Op::Div => vec![("tan", u.sin() / u.cos())],
                Op::Apply(Function::Atan) => vec![
                    (
                        "half_asin",
                        (u / (one + ((one - u) * (one + u)).sqrt())).apply(Function::Atan),
                    ),
                    (
                        "quarter_acos",
                        ((one - u).sqrt() / (two.sqrt() + (one + u).sqrt())).apply(Function::Atan),
                    ),
                ],
                _ => Vec::new(),
            };
            forms.into_iter().find(|&(_, form)| form == node).map(|(function, _)| (function, u))
        },
    )
}

fn definition(node: Expr) -> Result<String, String> {
    if let Some((function, argument)) = library_call(node) {
        return Ok(format!("{function}({})", name(argument)));
    }
    let args: Vec<_> = node.args().into_iter().map(name).collect();
    Ok(match (node.op(), &args[..]) {
        (Op::Constant(value), _) => format!("{:?}_f64", value.to_f64().unwrap_or(f64::NAN)),
        (Op::Pi, _) => "std::f64::consts::PI".into(),
        (Op::Input(Input::X), _) => "x".into(),
        (Op::Input(Input::T), _) => "t".into(),
        (Op::Input(Input::Capture(index)), _) => format!("p[{index}]"),
        (Op::Neg, [a]) => format!("-{a}"),
        (Op::Add, [a, b]) => format!("{a} + {b}"),
        (Op::Sub, [a, b]) => format!("{a} - {b}"),
        (Op::Mul, [a, b]) => format!("{a} * {b}"),
        (Op::Div, [a, b]) => format!("{a} / {b}"),
        (Op::Powi(n), [a]) => format!("{a}.powi({n})"),
        (Op::Pow, [a, b]) => format!("{a}.powf({b})"),
        (Op::Atan2, [a, b]) => format!("{a}.atan2({b})"),
        (Op::Apply(Function::Expm1), [a]) => format!("{a}.exp_m1()"),
        (Op::Apply(Function::Log1p), [a]) => format!("{a}.ln_1p()"),
        (Op::Apply(Function::Sign), [a]) => format!("{a}.signum()"),
        (Op::Apply(Function::Gamma), [a]) => format!("tgamma({a})"),
        (Op::Apply(Function::Erf), [a]) => format!("erf({a})"),
        (Op::Apply(Function::Erfc), [a]) => format!("erfc({a})"),
        (Op::Apply(function), [a]) => format!("{a}.{}()", format!("{function:?}").to_lowercase()),
        (Op::Special(Family::EllipK1, 0), [a, _]) => format!("complementary_k({a})"),
        (Op::Special(Family::EllipE1, 0), [a, _]) => format!("complementary_e({a})"),
        (Op::Special(family, 0), [a, order]) => {
            format!("{}({order} as i32, {a})", format!("{family:?}").to_lowercase())
        }
        (Op::IfLess | Op::Select, [a, b, then, otherwise]) => {
            format!("if {a} < {b} {{ {then} }} else {{ {otherwise} }}")
        }
        (op, _) => return Err(format!("the peer has no {op:?}")),
    })
}

/// The statements for what does not vary, `points` included, and those for the rest of the `integrand`.
pub fn statements<'d>(integrand: Expr<'d>, points: &[Expr<'d>]) -> Result<[String; 2], String> {
    let mut needed = BTreeSet::new();
    let mut pending = [points, &[integrand]].concat();
    while let Some(node) = pending.pop() {
        if needed.insert(node) {
            pending.extend(library_call(node).map_or(node.args(), |(_, argument)| vec![argument]));
        }
    }
    let mut statements = [String::new(), String::new()];
    for node in needed {
        statements[usize::from(node.varies())] +=
            &format!("let {}: f64 = {};", name(node), definition(node)?);
    }
    Ok(statements)
}
