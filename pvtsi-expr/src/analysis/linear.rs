//! Linear combinations, in which like terms cancel exactly.

use std::collections::BTreeMap;

use crate::dag::{Expr, Op};

/// How deep into nested sums and products like terms are looked for.
const DEPTH: usize = 12;

/// Σ coefficient · atom. The constant term has the atom 1.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Linear<'d>(BTreeMap<Expr<'d>, Expr<'d>>);

impl<'d> Linear<'d> {
    /// Splits an expression into atoms for which `is_atom` holds, and coefficients for which it does not.
    fn split(expr: Expr<'d>, is_atom: fn(Expr) -> bool, depth: usize) -> Self {
        let (one, args) = (expr.dag().int(1), expr.args());
        let part = |index: usize| Self::split(args[index], is_atom, depth - 1);
        match expr.op() {
            _ if !is_atom(expr) => Self::default().plus(&Self(BTreeMap::from([(one, expr)])), one),
            _ if depth == 0 => Self(BTreeMap::from([(expr, one)])),
            Op::Neg => part(0).scaled(-one),
            Op::Add => part(0).plus(&part(1), one),
            Op::Sub => part(0).plus(&part(1), -one),
            Op::Mul if !is_atom(args[0]) => part(1).scaled(args[0]),
            Op::Mul if !is_atom(args[1]) => part(0).scaled(args[1]),
            Op::Div if !is_atom(args[1]) => part(0).scaled(1 / args[1]),
            _ => Self(BTreeMap::from([(expr, one)])),
        }
    }

    /// With atoms that vary, and coefficients that do not.
    pub fn of(expr: Expr<'d>) -> Self {
        Self::split(expr, |expr| expr.varies(), DEPTH)
    }

    /// With rational coefficients.
    pub fn rational(expr: Expr<'d>) -> Self {
        Self::split(expr, |expr| expr.rational().is_none(), DEPTH)
    }

    /// `self + factor · other`.
    pub fn plus(mut self, other: &Self, factor: Expr<'d>) -> Self {
        for (&atom, &coefficient) in &other.0 {
            let sum =
                self.0.get(&atom).map_or(factor * coefficient, |&own| own + factor * coefficient);
            if sum.is_zero() {
                self.0.remove(&atom);
            } else {
                self.0.insert(atom, sum);
            }
        }
        self
    }

    pub fn scaled(&self, factor: Expr<'d>) -> Self {
        Self::default().plus(self, factor)
    }

    /// The same with like terms collected inside each coefficient too.
    pub fn collected(&self) -> Self {
        let collect = |(&atom, &coefficient)| (atom, collected(coefficient));
        Self(self.0.iter().map(collect).filter(|(_, coefficient)| !coefficient.is_zero()).collect())
    }

    /// The constant term, and the rest.
    pub fn without_constant(mut self, like: Expr<'d>) -> (Expr<'d>, Self) {
        (self.0.remove(&like.dag().int(1)).unwrap_or(like.dag().int(0)), self)
    }

    /// Each atom, with its coefficient.
    pub fn terms(&self) -> impl Iterator<Item = (Expr<'d>, Expr<'d>)> {
        self.0.iter().map(|(&atom, &coefficient)| (atom, coefficient))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The sum. `like` is any expression of the same graph.
    pub fn expr(&self, like: Expr<'d>) -> Expr<'d> {
        self.0.iter().fold(like.dag().int(0), |sum, (&atom, &coefficient)| sum + coefficient * atom)
    }
}

/// A sum with its like terms collected.
pub fn collected(expr: Expr) -> Expr {
    Linear::rational(expr).expr(expr)
}
