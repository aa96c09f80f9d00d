//! Derivatives, by applying the Taylor-coefficient recurrences symbolically on the DAG.
//!
//! The result is straight-line code whose size is polynomial in the order.

use std::collections::{BTreeMap, HashMap};

use crate::calculus::partials;
use crate::dag::{Expr, Input, Op};
use crate::pieces;

/// The Taylor coefficients of each root in [`Input::X`] about `point`, up to `order`.
///
/// `accurate` may give a better form for the value of any node. `None` if a root is opaque.
pub fn taylor<'d>(
    roots: &[Expr<'d>],
    point: Expr<'d>,
    order: usize,
    accurate: &HashMap<Expr<'d>, Expr<'d>>,
) -> Option<Vec<Vec<Expr<'d>>>> {
    // A function needs its arguments to its own order, and its derivative to one less.
    let (mut needs, mut slopes) = (BTreeMap::new(), HashMap::new());
    let (mut pending, mut tests) = (roots.to_vec(), Vec::new());
    for need in (0..=order).rev() {
        let mut later = Vec::new();
        if need == 0 {
            pending.append(&mut tests);
        }
        while let Some(node) = pending.pop() {
            if !node.varies() || needs.contains_key(&node) {
                continue;
            }
            needs.insert(node, need);
            if need > 0 && node.op() == Op::Select {
                // The test only picks a piece, so its value is enough.
                tests.extend([node.arg(0), node.arg(1)]);
                pending.extend([node.arg(2), node.arg(3)]);
                continue;
            }
            pending.extend(node.args());
            if need > 0
                && !matches!(
                    node.op(),
                    Op::Input(_) | Op::Neg | Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Powi(2)
                )
            {
                let partials = partials(node)?;
                later.extend(&partials);
                slopes.insert(node, partials);
            }
        }
        pending = later;
    }
    let mut table = Table(HashMap::new());
    for k in 0..=order {
        for (&node, _) in needs.iter().filter(|&(_, &need)| need >= k) {
            let coefficient = match (k, node.op()) {
                (0, Op::Input(Input::X)) => point,
                (0, _) => accurate
                    .get(&node)
                    .copied()
                    .unwrap_or_else(|| node.with_args(|arg| table.get(arg, 0))),
                _ => table.next(node, k, slopes.get(&node)),
            };
            table.0.entry(node).or_default().push(coefficient);
        }
    }
    Some(roots.iter().map(|&root| (0..=order).map(|k| table.get(root, k)).collect()).collect())
}

/// The coefficients found so far.
struct Table<'d>(HashMap<Expr<'d>, Vec<Expr<'d>>>);

impl<'d> Table<'d> {
    fn get(&self, node: Expr<'d>, k: usize) -> Expr<'d> {
        match k {
            _ if node.varies() => self.0[&node][k],
            0 => node,
            _ => node.dag().int(0),
        }
    }

    /// Coefficient `k` ≥ 1 of a node, given all lower ones and those of its arguments.
    fn next(&self, node: Expr<'d>, k: usize, partials: Option<&Vec<Expr<'d>>>) -> Expr<'d> {
        let (dag, args) = (node.dag(), node.args());
        let convolve = |a, b, from: usize| {
            (from..=k).map(|j| self.get(a, j) * self.get(b, k - j)).fold(dag.int(0), Expr::gather)
        };
        match node.op() {
            Op::Input(_) => dag.int((k == 1).into()),
            Op::Neg => -self.get(args[0], k),
            Op::Add => self.get(args[0], k) + self.get(args[1], k),
            Op::Sub => self.get(args[0], k) - self.get(args[1], k),
            Op::Mul => convolve(args[0], args[1], 0),
            Op::Powi(2) => {
                let term = |j| self.get(args[0], j) * self.get(args[0], k - j);
                let pairs = 2 * (0..k.div_ceil(2)).map(term).fold(dag.int(0), Expr::gather);
                if k.is_multiple_of(2) { pairs + term(k / 2) } else { pairs }
            }
            Op::Div => {
                self.get(args[0], k).gather(-convolve(args[1], node, 1)) / self.get(args[1], 0)
            }
            Op::Select => {
                let [then, otherwise] = [2, 3].map(|piece| self.get(args[piece], k));
                self.get(args[0], 0).select(self.get(args[1], 0), then, otherwise)
            }
            // The chain rule, y′ = Σ ∂y/∂u · u′, term by term.
            _ => args.iter().zip(partials.into_iter().flatten()).fold(
                dag.int(0),
                |sum, (&arg, &partial)| {
                    (1..=k).fold(sum, |sum, j| {
                        let change = dag.ratio(j as i64, k as i64) * self.get(arg, j);
                        sum.gather(change * self.get(partial, k - j))
                    })
                },
            ),
        }
    }
}

/// The Taylor coefficients about t, up to `m`, of f · (x − t)^`pole`.
///
/// `None` unless the denominator of f visibly vanishes at t, by exactly `pole` orders more than
/// its numerator.
pub fn numerator_series(f: Expr, pole: usize, m: usize) -> Option<Vec<Expr>> {
    let dag = f.dag();
    if f.is_zero() {
        return Some(vec![f; m + 1]);
    }
    if pieces::of(f).len() > 1 {
        let test = taylor(&f.args()[..2], dag.input(Input::T), 0, &HashMap::new())?;
        let (then, otherwise) =
            (numerator_series(f.arg(2), pole, m)?, numerator_series(f.arg(3), pole, m)?);
        let pick = |(then, otherwise)| test[0][0].select(test[1][0], then, otherwise);
        return Some(then.into_iter().zip(otherwise).map(pick).collect());
    }
    // The numerator may vanish too, as sin(x − t)/(x − t)² does, but only so far.
    let spare = if pole == 0 { m.max(2) } else { 2 };
    let series = taylor(&as_fraction(f), dag.input(Input::T), m + pole + spare, &HashMap::new())?;
    let leading = |series: &[Expr]| series.iter().position(|coefficient| !coefficient.is_zero());
    let (shared, vanishing) = (leading(&series[0])?, leading(&series[1])?);
    if vanishing != shared + pole || shared > spare {
        return None;
    }
    let (top, bottom) = (&series[0][shared..], &series[1][vanishing..]);
    let mut quotient: Vec<Expr> = Vec::new();
    for k in 0..=m {
        quotient
            .push((1..=k).fold(top[k], |rest, j| rest - bottom[j] * quotient[k - j]) / bottom[0]);
    }
    // A pole under some other function would have been folded away as 0 · ∞.
    let divides_by_zero = |node: &Expr| node.op() == Op::Div && node.args()[1].is_zero();
    (!Expr::closure(&quotient).iter().any(divides_by_zero)).then_some(quotient)
}

/// A numerator and a denominator with no division outside of a function's argument.
fn as_fraction(f: Expr) -> [Expr; 2] {
    let mut fractions: HashMap<Expr, [Expr; 2]> = HashMap::new();
    for node in Expr::closure(&[f]) {
        let args: Vec<_> = node.args().iter().map(|arg| fractions[arg]).collect();
        let fraction = match (node.op(), &args[..]) {
            _ if !node.varies() => [node, node.dag().int(1)],
            (Op::Neg, &[[a, b]]) => [-a, b],
            (Op::Add, &[[a, b], [c, d]]) => [a * d + c * b, b * d],
            (Op::Sub, &[[a, b], [c, d]]) => [a * d - c * b, b * d],
            (Op::Mul, &[[a, b], [c, d]]) => [a * c, b * d],
            (Op::Div, &[[a, b], [c, d]]) => [a * d, b * c],
            (Op::Powi(n), &[[a, b]]) => [a.powi(n), b.powi(n)],
            _ => [node, node.dag().int(1)],
        };
        fractions.insert(node, fraction);
    }
    fractions[&f]
}
