//! A local form for powers inside functions, such as exp(−dᵠ), which is a series in dᵠ.
//!
//! Each argument that is a leading part L plus a small irregular part S becomes L + λS. The Taylor
//! coefficients in λ are then polynomials in S, whose powers of d can be taken out. Lagrange's remainder
//! is the next coefficient somewhere between λ = 0 and 1. A range that reaches the point covers all of those.

use std::collections::HashMap;

use num_rational::BigRational;
use num_traits::{Signed, Zero};
use pvtsi_runtime::__private::{Family, Function, MAX_LOGS, Regularity};

use super::local::{Expansion, Place, Simple, Term, gathered};
use crate::dag::{Expr, Input, Op};
use crate::taylor::taylor;

/// The order of the remainder, for expressions of up to so many operations.
const ORDERS: [(usize, usize); 2] = [(12, 60), (6, 200)];
/// The highest power of a logarithm that is expanded if it is not a literal.
const MOST_LOGS: u32 = 3;

/// The terms of the series and of its remainder. Empty if it has no more to say than the plain local form.
pub fn local_series<'d>(parts: &[Expr<'d>], place: Place<'d>, bits: u32) -> Vec<Term<'d>> {
    let whole = with_whole_logarithms(parts);
    let (expansion, shifted) = Expansion::at(&whole, place, bits);
    let scaled = expansion.scaled(&shifted);
    let mut terms = Vec::new();
    if scaled != shifted {
        let size = Expr::closure(&shifted).len();
        let order = ORDERS.iter().find(|&&(_, most)| size <= most);
        let has_logs = Expr::closure(&scaled).contains(&expansion.distance.ln());
        let order = order.map(|&(order, _)| if has_logs { order.min(MAX_LOGS) } else { order });
        let Some(mut rows) = order.and_then(|order| coefficients(&scaled, order)) else {
            return terms;
        };
        let bounds = gathered(rows.pop().iter().map(|row| expansion.of(row)), &expansion);
        terms.extend(bounds.into_iter().map(|term| Term { regularity: Regularity::Bound, ..term }));
        terms.extend(gathered(rows.iter().map(|row| expansion.of(row)), &expansion));
    } else if whole != parts {
        terms = gathered([expansion.of(&shifted)], &expansion);
    }
    terms
}

/// Gives each power of a logarithm a piece for every small whole exponent that it may have at run time.
fn with_whole_logarithms<'d>(parts: &[Expr<'d>]) -> Vec<Expr<'d>> {
    let is_logarithm = |base: Expr| {
        let base = if base.op() == Op::Neg { base.arg(0) } else { base };
        base.op() == Op::Apply(Function::Ln) && base.varies()
    };
    Expr::substitute(parts, |node| {
        let [base, exponent] = node.args()[..] else { return None };
        (node.op() == Op::Pow && is_logarithm(base) && !exponent.is_static()).then(|| {
            (0..=MOST_LOGS).fold(node, |otherwise, n| {
                let (zero, miss) = (node.dag().int(0), (exponent - i64::from(n)).abs());
                zero.select(miss, otherwise, base.powi(n))
            })
        })
    })
}

/// The coefficients in [`Input::X`] below `order` at zero, and last that of `order` at one. Each has all parts.
fn coefficients<'d>(parts: &[Expr<'d>], order: usize) -> Option<Vec<Vec<Expr<'d>>>> {
    let dag = parts[0].dag();
    // What does not mention the variable is set aside, so that the offset in it passes for a constant.
    let (mut aside, mut image) = (Vec::new(), HashMap::new());
    for node in Expr::closure(parts) {
        if node.op() == Op::Input(Input::X) || node.args().iter().any(|arg| image.contains_key(arg))
        {
            let rebuilt = node.with_args(|arg| match image.get(&arg) {
                Some(&rebuilt) => rebuilt,
                None if !arg.varies() => arg,
                None => {
                    aside.push(arg);
                    dag.input(Input::Known(aside.len() - 1))
                }
            });
            image.insert(node, rebuilt);
        }
    }
    let restore = |node: Expr<'d>| match node.op() {
        Op::Input(Input::Known(index)) => Some(aside[index]),
        _ => None,
    };
    let mut rows = vec![Vec::new(); order + 1];
    for part in parts {
        let mut series = vec![dag.int(0); order + 1];
        series[0] = *part;
        if let Some(&root) = image.get(part) {
            let at =
                |point| Some(taylor(&[root], dag.int(point), order, &HashMap::new())?.remove(0));
            series = at(0)?;
            series[order] = at(1)?[order];
        }
        rows.iter_mut().zip(Expr::substitute(&series, restore)).for_each(|(row, it)| row.push(it));
    }
    Some(rows)
}

impl<'d> Expansion<'d> {
    /// The roots with λ, as [`Input::X`], in each argument that has a small irregular part.
    fn scaled(&self, roots: &[Expr<'d>]) -> Vec<Expr<'d>> {
        let (mut image, mut known) = (HashMap::<Expr, Expr>::new(), HashMap::new());
        for node in Expr::closure(roots) {
            let mut rebuilt = node.with_args(|arg| image[&arg]);
            let mut sum_of = |node: Expr<'d>| self.extend(&mut known, &[node]).remove(0);
            if rebuilt.op() == Op::Apply(Function::Log1p)
                && sum_of(rebuilt.arg(0)).iter().any(Simple::grows)
            {
                rebuilt = (1 + rebuilt.arg(0)).ln();
            }
            if rebuilt.op() == Op::Rebase {
                rebuilt = rebuilt.arg(0);
            } else if rebuilt.op() == Op::IfLess && node.arg(3).op() == Op::Apply(Function::Log1p) {
                rebuilt = rebuilt.arg(3);
            } else if let Some((index, is_homogeneous)) = expandable(rebuilt)
                && let Some(split) = self.split(&sum_of(rebuilt.arg(index)), is_homogeneous)
            {
                let mut position = 0..;
                rebuilt = rebuilt
                    .with_args(|arg| if position.next() == Some(index) { split } else { arg });
            }
            image.insert(node, rebuilt);
        }
        let is_scaled = Expr::closure(&Vec::from_iter(roots.iter().map(|root| image[root])))
            .iter()
            .any(|node| node.op() == Op::Input(Input::X));
        roots.iter().map(|root| if is_scaled { image[root] } else { *root }).collect()
    }

    /// A sum as L + λS. A homogeneous function leads with the lowest power, and any other with the whole ones.
    fn split(&self, sum: &[Simple<'d>], is_homogeneous: bool) -> Option<Expr<'d>> {
        let powers: Vec<_> = sum.iter().map(Simple::likely_power).collect::<Option<_>>()?;
        let least = if is_homogeneous { powers.iter().min()?.clone() } else { BigRational::zero() };
        let (mut leading, mut small) = (self.dag.int(0), self.dag.int(0));
        for (term, power) in sum.iter().zip(powers) {
            if if is_homogeneous { power == least } else { term.is_whole() } {
                leading = leading + self.value(term);
            } else if (power - &least).is_positive() {
                small = small + self.value(term);
            } else {
                return None;
            }
        }
        (sum.iter().any(is_irregular) && !small.is_zero())
            .then(|| leading + self.dag.input(Input::X) * small)
    }
}

/// Whether a term is beyond a series in the square root of d, which a panel takes as it is.
fn is_irregular(term: &Simple) -> bool {
    term.logs > 0 || (term.power * 2).whole().is_none()
}

/// The argument in which a node has a series, and whether a power of d can be taken out of that first.
fn expandable(node: Expr) -> Option<(usize, bool)> {
    use Function::*;
    match node.op() {
        Op::Div => Some((1, true)),
        Op::Pow | Op::Apply(Sqrt | Cbrt | Ln | Abs) => Some((0, true)),
        Op::Apply(Sign) => None,
        Op::Apply(_) | Op::Special(Family::BesselJ | Family::BesselI, _) => Some((0, false)),
        Op::Special(family, _) if family.is_polynomial() => Some((0, false)),
        _ => None,
    }
}
