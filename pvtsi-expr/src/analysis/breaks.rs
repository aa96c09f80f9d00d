//! Finding the kinks that an expression shows.

use std::collections::{BTreeSet, HashMap};

use pvtsi_runtime::__private::Function;

use crate::dag::{Expr, Input, Op};

/// The zeros of the linear and quadratic factors inside each `abs` and each change of branch.
///
/// A zero that turns out not to be real evaluates to NaN.
pub fn kinks<'d>(roots: &[Expr<'d>]) -> Vec<Expr<'d>> {
    zeros(tests(roots))
}

/// What changes sign at each `abs` and each change of branch.
pub(super) fn tests<'d>(roots: &[Expr<'d>]) -> Vec<Expr<'d>> {
    let test = |node: Expr<'d>| match node.op() {
        Op::Apply(Function::Abs | Function::Sign) => Some(node.args()[0]),
        Op::Select => Some(node.args()[0] - node.args()[1]),
        _ => None,
    };
    Expr::closure(roots).into_iter().filter_map(test).collect()
}

/// The coefficients of 1, x and x² in each node of `roots` that has no others, where x is some `variable`.
pub(super) fn quadratics<'d>(
    roots: &[Expr<'d>],
    variable: Input,
) -> HashMap<Expr<'d>, [Expr<'d>; 3]> {
    let mut quadratics = HashMap::new();
    for node in Expr::closure(roots) {
        if let Some(quadratic) = as_quadratic(node, variable, &quadratics) {
            quadratics.insert(node, quadratic);
        }
    }
    quadratics
}

/// Those of one expression.
pub(super) fn quadratic(expr: Expr) -> Option<[Expr; 3]> {
    quadratics(&[expr], Input::X).remove(&expr)
}

/// The zeros of the linear and quadratic factors of some expressions.
pub(super) fn zeros(mut pending: Vec<Expr>) -> Vec<Expr> {
    let quadratics = quadratics(&pending, Input::X);
    let (mut seen, mut zeros) = (BTreeSet::new(), BTreeSet::new());
    while let Some(factor) = pending.pop() {
        if !factor.varies() || !seen.insert(factor) {
            continue;
        }
        match (factor.op(), quadratics.get(&factor)) {
            (
                Op::Neg
                | Op::Mul
                | Op::Div
                | Op::Powi(_)
                | Op::Apply(Function::Abs | Function::Sqrt),
                _,
            ) => pending.extend(factor.args()),
            (_, Some(&[c, b, a])) if a.is_zero() => zeros.extend((!b.is_zero()).then(|| -c / b)),
            (_, Some(&[c, b, a])) => {
                let centre = -b / (2 * a);
                let spread = (centre.powi(2) - c / a).sqrt();
                zeros.extend([centre - spread, centre + spread]);
            }
            _ => {}
        }
    }
    zeros.into_iter().collect()
}

/// The coefficients of 1, x and x², if there are no others.
fn as_quadratic<'d>(
    node: Expr<'d>,
    variable: Input,
    known: &HashMap<Expr<'d>, [Expr<'d>; 3]>,
) -> Option<[Expr<'d>; 3]> {
    let zero = node.dag().int(0);
    if !node.varies() {
        return Some([node, zero, zero]);
    }
    let args: Vec<_> =
        node.args().iter().map(|arg| known.get(arg).copied()).collect::<Option<_>>()?;
    let product = |p: [Expr<'d>; 3], q: [Expr<'d>; 3]| {
        let fits = [p[1] * q[2], p[2] * q[1], p[2] * q[2]].into_iter().all(Expr::is_zero);
        fits.then(|| {
            [p[0] * q[0], p[0] * q[1] + p[1] * q[0], p[0] * q[2] + p[1] * q[1] + p[2] * q[0]]
        })
    };
    match (node.op(), &args[..]) {
        (Op::Input(input), _) if input == variable => Some([zero, zero + 1, zero]),
        (Op::Rebase, &[p, ..]) => Some(p),
        (Op::Neg, &[p]) => Some(p.map(|c| -c)),
        (Op::Add, &[p, q]) => Some([0, 1, 2].map(|k| p[k] + q[k])),
        (Op::Sub, &[p, q]) => Some([0, 1, 2].map(|k| p[k] - q[k])),
        (Op::Mul, &[p, q]) => product(p, q),
        (Op::Powi(2), &[p]) => product(p, p),
        (Op::Div, &[p, q]) if !node.args()[1].varies() => Some(p.map(|c| c / q[0])),
        _ => None,
    }
}
