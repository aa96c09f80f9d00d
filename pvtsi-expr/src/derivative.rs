//! The language's `diff`: one derivative as an expression, and the places where it could miss a delta.
//!
//! The result is integrated like any typed expression, so it is written as a person would write it, in
//! functions whose ends and tails the analysis knows.

use std::collections::{BTreeSet, HashMap};

use num_traits::Signed;
use pvtsi_runtime::__private::{Family, Function};

use crate::calculus::partials;
use crate::dag::{Callee, Expr, Op};

/// Why an expression may jump.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause<'d> {
    /// It changes from one piece to another where this is zero.
    Switch(Expr<'d>),
    /// It divides by this, as x/|x| and atan(1/x) do.
    Divisor(Expr<'d>),
    /// It has a derivative of a table that is itself broken at the knots.
    Knots,
}

/// A place where something that was differentiated may jump. Only its captures can tell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Jump<'d> {
    /// Where.
    pub cause: Cause<'d>,
    /// The real and the imaginary part of what was differentiated.
    pub parts: [Expr<'d>; 2],
}

impl<'d> Jump<'d> {
    /// The same with `value` in the place of `stand_in`.
    pub(crate) fn at(self, stand_in: Expr<'d>, value: Expr<'d>) -> Self {
        let moved = |expr| replaced(expr, stand_in, value);
        let cause = match self.cause {
            Cause::Switch(test) => Cause::Switch(moved(test)),
            Cause::Divisor(test) => Cause::Divisor(moved(test)),
            Cause::Knots => Cause::Knots,
        };
        Self { cause, parts: self.parts.map(moved) }
    }

    /// Whether it can lie at a point of the interval. If not, it is at single values of `t`.
    pub(crate) fn moves(&self) -> bool {
        match self.cause {
            Cause::Switch(test) | Cause::Divisor(test) => test.varies(),
            Cause::Knots => self.parts.iter().any(|part| part.varies()),
        }
    }
}

pub(crate) fn replaced<'d>(expr: Expr<'d>, old: Expr<'d>, new: Expr<'d>) -> Expr<'d> {
    Expr::substitute(&[expr], |node| (node == old).then_some(new))[0]
}

/// The index of the derivative of a table, and whether the table itself is continuous.
pub(crate) type Slopes<'a> = dyn FnMut(usize) -> (usize, bool) + 'a;

/// The derivative of two parts with respect to an input, and where they may jump.
pub(crate) fn derivative<'d>(
    parts: [Expr<'d>; 2],
    input: Expr<'d>,
    tables: &mut Slopes,
) -> Result<([Expr<'d>; 2], Vec<Jump<'d>>), &'static str> {
    let (zero, one) = (input.dag().int(0), input.dag().int(1));
    // Only the nodes that depend on the input have an entry.
    let (mut slopes, mut causes) = (HashMap::from([(input, one)]), BTreeSet::new());
    let mut moving = Vec::new();
    for y in Expr::closure(&parts) {
        let args = y.args();
        let moves = |index: usize| slopes.contains_key(&args[index]);
        if !(0..args.len()).any(moves) {
            continue;
        }
        let slope = |node: Expr<'d>| slopes.get(&node).copied().unwrap_or(zero);
        let (u, du) = (args[0], slope(args[0]));
        let result = match y.op() {
            Op::Call(Callee::Table(table)) => {
                let (table, is_continuous) = tables(table);
                causes.extend((!is_continuous).then_some(Cause::Knots));
                y.dag().call(Callee::Table(table), &[u]) * du
            }
            Op::Call(_) => {
                return Err(
                    "`diff` cannot see into a Rust function; pass its derivative as another",
                );
            }
            Op::Special(..) if moves(1) => {
                return Err("`diff` cannot vary the order of a function");
            }
            Op::Select => {
                let may_jump = (moves(0) || moves(1)) && !pieces_meet(y);
                causes.extend(may_jump.then(|| Cause::Switch(u - args[1])));
                u.select(args[1], slope(args[2]), slope(args[3]))
            }
            Op::Apply(Function::Sign) => {
                causes.insert(Cause::Switch(u));
                zero
            }
            Op::Atan2 => {
                // This vanishes on the cut.
                causes.insert(Cause::Switch(u.abs() + args[1].select(zero, zero, args[1])));
                (args[1] * du - u * slope(args[1])) / (u.powi(2) + args[1].powi(2))
            }
            _ => smooth(y, &slope).ok_or("`diff` has no rule for this function")?,
        };
        slopes.insert(y, result);
        moving.push(y);
    }
    let is_unknown = |cause: &Cause| matches!(cause, Cause::Switch(test) if is_opaque(*test));
    if causes.iter().any(is_unknown) {
        return Err(
            "`diff` cannot tell whether this jumps where a table or a Rust function decides; \
                    differentiate each piece inside `where`",
        );
    }
    causes.extend(doubtful_divisors(&moving).into_iter().map(Cause::Divisor));
    let jumps = causes.into_iter().map(|cause| Jump { cause, parts }).collect();
    Ok((parts.map(|part| slopes.get(&part).copied().unwrap_or(zero)), jumps))
}

/// Whether ranges can say nothing of an expression.
fn is_opaque(expr: Expr) -> bool {
    let is_call = |node: &Expr| node.varies() && matches!(node.op(), Op::Call(_));
    expr.calls_rust() && Expr::closure(&[expr]).iter().any(is_call)
}

/// The derivative of a node that has no pieces, given those of the nodes before it.
fn smooth<'d>(y: Expr<'d>, slope: &dyn Fn(Expr<'d>) -> Expr<'d>) -> Option<Expr<'d>> {
    let (u, other) = (y.arg(0), || y.arg(1));
    let du = slope(u);
    // A logarithm or a power of |v| needs no sign, which would look like a jump to a second `diff`.
    let inner = if u.op() == Op::Apply(Function::Abs) { u.arg(0) } else { u };
    Some(match y.op() {
        Op::Neg => -du,
        Op::Add => du + slope(other()),
        Op::Sub => du - slope(other()),
        Op::Mul => du * other() + u * slope(other()),
        Op::Div => (du - y * slope(other())) / other(),
        Op::Apply(Function::Ln) => slope(inner) / inner,
        Op::Pow => {
            let base = match other() {
                p if inner != u => p * y * slope(inner) / inner,
                p if p.is_static() => p * u.pow(p - 1) * du,
                _ => partials(y)?[0] * du,
            };
            base + slope(other()) * y * u.ln()
        }
        // 1 − tanh² would cancel in both tails.
        Op::Apply(Function::Tanh) => du / u.apply(Function::Cosh).powi(2),
        Op::Special(family, 0) => bessel(y, family).or_else(|| partials(y)?.pop())? * du,
        _ => partials(y)?[0] * du,
    })
}

/// The derivative of a Bessel function, in its neighbours.
fn bessel<'d>(y: Expr<'d>, family: Family) -> Option<Expr<'d>> {
    let (z, order) = (y.arg(0), y.arg(1));
    let (lower, upper, own) = match family {
        Family::BesselJ | Family::BesselY => (1, -1, None),
        Family::BesselI => (1, 1, None),
        Family::BesselK => (-1, -1, None),
        Family::ScaledBesselI => (1, 1, Some(-z.apply(Function::Sign))),
        Family::ScaledBesselK => (-1, -1, Some(z.dag().int(1))),
        _ => return None,
    };
    let member = |shift: i64| z.special(family, order + shift, 0);
    let neighbours = if order.is_zero() {
        upper * member(1)
    } else {
        (lower * member(-1) + upper * member(1)) / 2
    };
    Some(own.map_or(neighbours, |factor| neighbours + factor * y))
}

/// Whether the two pieces of a choice are visibly equal where its two sides are, as those of `max` are.
fn pieces_meet(choice: Expr) -> bool {
    let [a, b] = [0, 1].map(|side| choice.arg(side));
    let (old, new) = if a.varies() && (a > b || !b.varies()) { (a, b) } else { (b, a) };
    let [then, otherwise] = [2, 3].map(|piece| replaced(choice.arg(piece), old, new));
    then == otherwise
}

/// The factors of the divisors among some nodes, unless their zeros can only be poles.
fn doubtful_divisors<'d>(nodes: &[Expr<'d>]) -> BTreeSet<Expr<'d>> {
    use Function::{Abs, Cbrt, Ln, Sqrt};
    let (mut pending, mut quotients, mut is_doubtful) = (Vec::new(), BTreeSet::new(), false);
    for &node in nodes {
        let mut is_quotient = node.args().iter().any(|arg| quotients.contains(arg));
        match node.op() {
            Op::Pow if node.arg(1).rational().is_some_and(|p| p.is_positive()) => {
                is_doubtful = true
            }
            Op::Div | Op::Pow => {
                let divisor = node.arg(usize::from(node.op() == Op::Div));
                let may_divide = nodes.binary_search(&divisor).is_ok() || divisor.varies();
                pending.extend(may_divide.then_some(divisor));
                is_quotient |= may_divide;
                is_doubtful |= node.op() == Op::Pow;
            }
            Op::Neg | Op::Add | Op::Sub | Op::Mul | Op::Powi(_) | Op::Apply(Ln) => {}
            Op::Apply(Abs | Sqrt | Cbrt) | Op::Select => is_doubtful = true,
            _ => is_doubtful |= is_quotient,
        }
        quotients.extend(is_quotient.then_some(node));
    }
    let (mut seen, mut factors) = (BTreeSet::new(), BTreeSet::new());
    while let Some(factor) = pending.pop().filter(|_| is_doubtful) {
        match factor.op() {
            _ if !seen.insert(factor) => {}
            Op::Mul => pending.extend(factor.args()),
            Op::Neg | Op::Div | Op::Powi(_) | Op::Pow | Op::Apply(Abs | Sqrt | Cbrt) => {
                pending.push(factor.arg(0));
            }
            Op::Apply(Function::Exp | Function::Cosh) => {}
            _ => factors.extend((!is_opaque(factor)).then_some(factor)),
        }
    }
    factors
}
