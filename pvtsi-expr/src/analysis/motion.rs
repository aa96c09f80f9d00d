//! The subexpressions that can give an integral a narrow feature as a function of its pole.
//!
//! An integrand is a polynomial in pieces of four kinds, by how they depend on x and t. A polynomial
//! of low degree has no features of its own, so the pieces are all that a sweep has to watch.

use std::collections::{BTreeSet, HashMap};

use pvtsi_runtime::__private::Function;

use super::linear::Linear;
use crate::dag::{Expr, Input, Op};

/// A higher power than this counts as a function, not as a product.
const MILD_POWER: u32 = 4;

/// The pieces of an integrand.
#[derive(Default)]
pub struct Motion<'d> {
    /// Functions of x alone.
    pub fixed: BTreeSet<Expr<'d>>,
    /// Functions of t alone.
    pub uniform: BTreeSet<Expr<'d>>,
    /// Functions of x − t alone, which is written as [`Input::Offset`].
    pub carried: BTreeSet<Expr<'d>>,
    /// Any other functions of both.
    pub mixed: BTreeSet<Expr<'d>>,
}

/// Sorts the pieces of the real and imaginary `parts`.
pub fn motion<'d>(parts: &[Expr<'d>]) -> Motion<'d> {
    let dag = parts[0].dag();
    let (x, t, offset) = (dag.input(Input::X), dag.input(Input::T), dag.input(Input::Offset));
    let (mut plain, mut shifted) = (HashMap::new(), HashMap::from([(x, t + offset)]));
    let mut pending: Vec<_> = parts.iter().map(|&part| tidied(part, &mut plain)).collect();
    let (mut motion, mut seen) = (Motion::default(), BTreeSet::new());
    while let Some(node) = pending.pop() {
        match (seen.insert(node), node.varies(), node.uses_t()) {
            (false, ..) | (_, false, false) => {}
            (_, true, false) => motion.fixed.extend([node]),
            (_, false, true) => motion.uniform.extend([node]),
            (_, true, true) => match (tidied(node, &mut shifted), operands(node)) {
                (carried, _) if !carried.uses_t() => motion.carried.extend([carried]),
                (_, Some(operands)) => pending.extend(operands),
                (_, None) => motion.mixed.extend([node]),
            },
        }
    }
    motion
}

/// What a node is a polynomial in, if it is one.
fn operands(node: Expr) -> Option<Vec<Expr>> {
    let args = node.args();
    match node.op() {
        Op::Neg | Op::Add | Op::Sub | Op::Mul | Op::Powi(..=MILD_POWER) => Some(args),
        Op::Select => Some(vec![(args[0] - args[1]).apply(Function::Sign), args[2], args[3]]),
        Op::Div if args[0].whole() != Some(1) => Some(vec![args[0], 1 / args[1]]),
        Op::Div if matches!(args[1].op(), Op::Mul | Op::Powi(..=MILD_POWER)) => {
            Some(args[1].args().into_iter().map(|factor| 1 / factor).collect())
        }
        _ => None,
    }
}

/// `root` with like terms collected wherever x and t meet. `images` holds what is rebuilt already.
fn tidied<'d>(root: Expr<'d>, images: &mut HashMap<Expr<'d>, Expr<'d>>) -> Expr<'d> {
    for node in Expr::closure(&[root]) {
        if images.contains_key(&node) {
            continue;
        }
        let image = match node.op() {
            Op::Snap | Op::Rebase => images[&node.arg(0)],
            // So that a cotangent written as 1/tan has no pole where the cosine vanishes.
            Op::Div if images[&node.arg(1)].op() == Op::Div => {
                let [dividend, divisor] = [0, 1].map(|index| images[&node.arg(index)]);
                dividend * divisor.arg(1) / divisor.arg(0)
            }
            _ => node.with_args(|arg| images[&arg]),
        };
        let is_sum = matches!(image.op(), Op::Add | Op::Sub) && image.varies() && image.uses_t();
        images.insert(node, if is_sum { Linear::of(image).collected().expr(image) } else { image });
    }
    images[&root]
}
