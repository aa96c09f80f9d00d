//! Differences of two smooth steps, rewritten so that their decay is in view.
//!
//! Where both have reached the same level, s(a) − s(b) is only rounding, which no bound can follow to
//! infinity. For a step from 0 to 1 with s(−u) = 1 − s(u), it equals s(a) s(−b) − s(b) s(−a), and each
//! of those products falls on both sides.

use std::collections::HashMap;

use pvtsi_runtime::__private::Function;

use super::linear::Linear;
use crate::dag::{Expr, Op};

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// 1/(eᵘ + 1).
    Fermi,
    /// ½ erfc u.
    Normal,
}

/// level + height · s(argument), with s of some shape.
#[derive(Clone, Copy)]
struct Step<'d> {
    shape: Shape,
    level: Expr<'d>,
    height: Expr<'d>,
    argument: Expr<'d>,
}

impl<'d> Step<'d> {
    /// `factor` times an expression, if that is a step.
    fn of(expr: Expr<'d>, factor: Expr<'d>) -> Option<Self> {
        let (args, zero) = (expr.args(), expr.dag().int(0));
        let (shape, level, height, argument) = match expr.op() {
            Op::Apply(Function::Tanh) => (Shape::Fermi, factor, -2 * factor, 2 * args[0]),
            Op::Apply(Function::Erf) => (Shape::Normal, factor, -2 * factor, args[0]),
            Op::Apply(Function::Erfc) => (Shape::Normal, zero, 2 * factor, args[0]),
            Op::Div if !args[0].varies() && args[1].op() == Op::Add => {
                let [a, b] = args[1].args()[..] else { return None };
                let (constant, power) = if a.varies() { (b, a) } else { (a, b) };
                (constant == zero + 1 && power.op() == Op::Apply(Function::Exp)).then_some(())?;
                (Shape::Fermi, zero, factor * args[0], power.arg(0))
            }
            _ => return None,
        };
        Some(Self { shape, level, height, argument })
    }

    fn at(self, u: Expr<'d>) -> Expr<'d> {
        match self.shape {
            Shape::Fermi => 1 / (u.exp() + 1),
            Shape::Normal => u.apply(Function::Erfc) / 2,
        }
    }
}

/// A sum with its first two opposite steps rewritten, if it has such.
fn paired(sum: Expr) -> Option<Expr> {
    let terms: Vec<_> = Linear::of(sum).terms().collect();
    let steps: Vec<_> =
        terms.iter().filter_map(|&(atom, factor)| Some((atom, Step::of(atom, factor)?))).collect();
    let mut pairs = steps.iter().flat_map(|&a| steps.iter().map(move |&b| (a, b)));
    let ((first, a), (second, b)) = pairs.find(|((_, a), (_, b))| {
        a.shape == b.shape && a.height == -b.height && a.level == -b.level && !a.height.is_zero()
    })?;
    let (u, v) = (a.argument, b.argument);
    let difference = a.height * (a.at(u) * a.at(-v) - a.at(v) * a.at(-u));
    let rest = terms.into_iter().filter(|&(atom, _)| atom != first && atom != second);
    Some(rest.fold(difference, |sum, (atom, factor)| sum + factor * atom))
}

/// A step less one of its two levels, as a step from zero.
fn levelled(sum: Expr) -> Option<Expr> {
    let (constants, varying): (Vec<_>, Vec<_>) =
        Linear::of(sum).terms().partition(|(atom, _)| !atom.varies());
    let [(atom, factor)] = varying[..] else { return None };
    let step = Step::of(atom, factor)?;
    let level =
        constants.into_iter().fold(step.level, |level, (atom, factor)| level + atom * factor);
    if level.is_zero() {
        Some(step.height * step.at(step.argument))
    } else {
        (level + step.height).is_zero().then(|| -step.height * step.at(-step.argument))
    }
}

/// ln(1 + u) as a function that keeps the digits of u, if that is positive and may die away.
fn small_logarithm(node: Expr) -> Option<Expr> {
    (node.op() == Op::Apply(Function::Ln) && node.varies() && node.arg(0).op() == Op::Add)
        .then_some(())?;
    let terms = node.arg(0).args();
    let small = terms[1 - terms.iter().position(|term| term.is_one())?];
    let may_decay = matches!(small.op(), Op::Div | Op::Mul | Op::Apply(Function::Exp));
    (may_decay && small.is_never_negative()).then(|| small.apply(Function::Log1p))
}

/// The same expressions, with each difference of two steps as products that decay, and logarithms that do.
pub fn decaying<'d>(roots: &[Expr<'d>]) -> Vec<Expr<'d>> {
    let nodes = Expr::closure(roots);
    let is_step = |&&node: &&Expr<'d>| node.varies() && Step::of(node, node.dag().int(1)).is_some();
    let has_steps = nodes.iter().any(|node| is_step(&node));
    if !has_steps && nodes.iter().all(|&node| small_logarithm(node).is_none()) {
        return roots.to_vec();
    }
    let mut known = HashMap::new();
    for node in nodes {
        let own = node.with_args(|arg| known[&arg]);
        let own = small_logarithm(own).unwrap_or(own);
        let is_sum = has_steps && own.varies() && matches!(own.op(), Op::Add | Op::Sub);
        known.insert(
            node,
            is_sum.then(|| paired(own).or_else(|| levelled(own))).flatten().unwrap_or(own),
        );
    }
    roots.iter().map(|root| known[root]).collect()
}
