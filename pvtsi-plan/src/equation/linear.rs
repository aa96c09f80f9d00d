//! The coefficients of an expression that is linear in some stand-ins.

use std::collections::HashMap;

use pvtsi_expr::{Complex, Dag, Expr, Input, Op};

use super::substituted;

/// Stand-ins are captures from this index on, which no real capture reaches.
const FIRST: usize = usize::MAX / 2;

/// The index of the capture that stands in for an unknown.
pub fn stand_in(unknown: usize) -> usize {
    FIRST + unknown
}

fn is_stand_in(node: Expr) -> bool {
    matches!(node.op(), Op::Input(Input::Capture(FIRST..)))
}

/// What is left when every unknown is zero.
pub fn rest(value: Complex) -> Complex {
    substituted(value, |node| is_stand_in(node).then(|| node.dag().int(0)))
}

/// What multiplies one unknown. The syntax has shown that only sums, products and choices hold it.
pub fn coefficient<'d>(dag: &'d Dag, value: Complex<'d>, unknown: usize) -> Complex<'d> {
    let (target, zero) = (dag.input(Input::Capture(stand_in(unknown))), dag.int(0));
    let mut known = HashMap::from([(target, dag.int(1))]);
    for node in Expr::closure(&[value.re, value.im]) {
        let args = node.args();
        if !args.iter().any(|arg| known.contains_key(arg)) {
            continue;
        }
        let of = |index: usize| known.get(&args[index]).copied().unwrap_or(zero);
        let own = match node.op() {
            Op::Mul if known.contains_key(&args[0]) => of(0) * args[1],
            Op::Mul => args[0] * of(1),
            Op::Div => of(0) / args[1],
            Op::Select => args[0].select(args[1], of(2), of(3)),
            _ => node.with_args(|arg| known.get(&arg).copied().unwrap_or(zero)),
        };
        known.insert(node, own);
    }
    let [re, im] = [value.re, value.im].map(|part| known.get(&part).copied().unwrap_or(zero));
    Complex { re, im, ..value }
}
