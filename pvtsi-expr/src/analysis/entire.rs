//! Division by Γ, rewritten so that its poles are the plain zeros that they are.

use std::collections::HashMap;

use pvtsi_runtime::__private::Function;

use crate::dag::{Expr, Op};

/// How deep in a divisor's product Γ is looked for.
const DEPTH: usize = 4;

/// What is left of a product without its varying factors Γ, and the reciprocal of those.
fn without_gamma(product: Expr, depth: usize) -> [Expr; 2] {
    let (dag, args) = (product.dag(), product.args());
    let one = dag.int(1);
    match product.op() {
        _ if !product.varies() || depth == 0 => [product, one],
        Op::Apply(Function::Gamma) => {
            let reflected =
                (1 - args[0]).apply(Function::Gamma) * (dag.pi() * args[0]).sin() / dag.pi();
            [one, args[0].if_less(dag.ratio(1, 2), reflected, 1 / product)]
        }
        Op::Mul => {
            let [a, b] = [0, 1].map(|side| without_gamma(args[side], depth - 1));
            [a[0] * b[0], a[1] * b[1]]
        }
        Op::Powi(n) => without_gamma(args[0], depth - 1).map(|part| part.powi(n)),
        _ => [product, one],
    }
}

/// The same expressions, with 1/Γ taken from the reflection formula on the side of its zeros.
pub fn entire<'d>(roots: &[Expr<'d>]) -> Vec<Expr<'d>> {
    let nodes = Expr::closure(roots);
    if !nodes.iter().any(|node| node.op() == Op::Apply(Function::Gamma)) {
        return roots.to_vec();
    }
    let mut known = HashMap::new();
    for node in nodes {
        let own = node.with_args(|arg| known[&arg]);
        let split = (own.op() == Op::Div).then(|| without_gamma(own.arg(1), DEPTH));
        let split = split.filter(|[_, inverse]| inverse.varies());
        known.insert(node, split.map_or(own, |[rest, inverse]| own.arg(0) * inverse / rest));
    }
    roots.iter().map(|root| known[root]).collect()
}
