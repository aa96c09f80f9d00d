//! Where a denominator comes near to zero without reaching it, as at a resonance.
//!
//! These are only hints for placing the first panels. No result depends on their being right.

use std::collections::{BTreeSet, HashMap};

use num_traits::Signed;
use pvtsi_runtime::__private::Function;

use super::breaks::{quadratic, zeros};
use crate::dag::{Expr, Op};
use crate::taylor::taylor;

/// The centre and the half-width of each dip that a sum under a division or a root shows.
pub fn dips<'d>(roots: &[Expr<'d>]) -> Vec<[Expr<'d>; 2]> {
    let argument = |node: Expr<'d>| match node.op() {
        Op::Div => Some(node.args()[1]),
        Op::Pow | Op::Apply(Function::Sqrt | Function::Ln) => Some(node.args()[0]),
        _ => None,
    };
    let mut pending: Vec<_> = Expr::closure(roots).into_iter().filter_map(argument).collect();
    let (mut seen, mut found) = (BTreeSet::new(), Vec::new());
    while let Some(factor) = pending.pop() {
        if !factor.varies() || !seen.insert(factor) {
            continue;
        }
        match factor.op() {
            Op::Neg | Op::Mul | Op::Powi(_) => pending.extend(factor.args()),
            Op::Add | Op::Sub => found.extend(
                centres(factor)
                    .into_iter()
                    .filter_map(|centre| Some([centre, half_width(factor, centre)?])),
            ),
            _ => {}
        }
    }
    found
}

/// The vertex of a quadratic, or else the zeros of the squares in a sum.
fn centres(sum: Expr) -> Vec<Expr> {
    match quadratic(sum) {
        Some([_, _, a]) if a.is_zero() => Vec::new(),
        Some([c, _, a]) if (c * a).rational().is_some_and(|product| !product.is_positive()) => {
            Vec::new()
        }
        Some([_, b, a]) => vec![-b / (2 * a)],
        None => {
            let is_square_of_sum = |term: &Expr| {
                term.op() == Op::Powi(2) && matches!(term.args()[0].op(), Op::Add | Op::Sub)
            };
            zeros(sum.args().into_iter().filter(is_square_of_sum).collect())
        }
    }
}

/// How far from the centre the sum has doubled, to second order.
fn half_width<'d>(sum: Expr<'d>, centre: Expr<'d>) -> Option<Expr<'d>> {
    let series = taylor(&[sum], centre, 2, &HashMap::new())?.remove(0);
    (!series[2].is_zero()).then(|| (series[0] / series[2]).sqrt())
}
