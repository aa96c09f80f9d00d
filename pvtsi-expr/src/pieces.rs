//! Piecewise expressions, as trees of [`Op::Select`].
//!
//! Operations move inside a small tree with a constant piece. Then what is switched off is never
//! multiplied by zero, and no root is differentiated on a piece where its argument is zero.

use crate::complex::Complex;
use crate::dag::{Expr, Op};

/// A tree with more pieces is left as it is, so that nothing grows exponentially.
const MAX_PIECES: usize = 32;

/// The least of some values.
pub fn min<'d>(values: &[Expr<'d>]) -> Expr<'d> {
    values[1..].iter().fold(values[0], |least, &next| least.select(next, least, next))
}

/// The greatest of some values.
pub fn max<'d>(values: &[Expr<'d>]) -> Expr<'d> {
    values[1..].iter().fold(values[0], |greatest, &next| greatest.select(next, next, greatest))
}

/// The unit step of the first argument. At zero it is the second, or else a half.
pub fn heaviside<'d>(args: &[Expr<'d>]) -> Expr<'d> {
    let (z, dag) = (args[0], args[0].dag());
    let (zero, at_zero) = (dag.int(0), args.get(1).copied().unwrap_or(dag.ratio(1, 2)));
    let rest = zero.select(z, dag.int(1), at_zero);
    if at_zero.is_zero() { rest } else { z.select(zero, zero, rest) }
}

/// Rust's sign, which is 1 at 0.0 and −1 at −0.0.
pub fn signum<'d>(args: &[Expr<'d>]) -> Expr<'d> {
    let (z, [minus, zero, one]) = (args[0], [-1, 0, 1].map(|value| args[0].dag().int(value)));
    // The reciprocal tells the two zeros apart. Single points of the interval do not matter.
    let at_zero = if z.varies() || z.is_static() { one } else { (1 / z).select(zero, minus, one) };
    z.select(zero, minus, zero.select(z, one, at_zero))
}

/// `then` where a < b, and `otherwise` elsewhere.
pub fn select<'d>([a, b]: [Expr<'d>; 2], then: Complex<'d>, otherwise: Complex<'d>) -> Complex<'d> {
    Complex {
        re: a.select(b, then.re, otherwise.re),
        im: a.select(b, then.im, otherwise.im),
        ..then
    }
}

/// The pieces of a small tree. Any other expression is its own one piece.
pub fn of(tree: Expr) -> Vec<Expr> {
    let (mut pieces, mut pending) = (Vec::new(), vec![tree]);
    while let Some(node) = pending.pop() {
        match node.op() {
            _ if pieces.len() + pending.len() >= MAX_PIECES => return vec![tree],
            Op::Select => pending.extend([node.arg(2), node.arg(3)]),
            _ => pieces.push(node),
        }
    }
    pieces
}

/// How many pieces a value has, if it is real and some piece, or the whole, is constant.
fn count(value: Complex) -> Option<usize> {
    let pieces = of(value.re);
    (value.is_real() && pieces.iter().any(|piece| !piece.varies())).then_some(pieces.len())
}

/// Whether this is real, and zero on some piece but not on all.
pub fn is_switch(value: Complex) -> bool {
    value.is_real() && !value.re.is_zero() && of(value.re).into_iter().any(Expr::is_zero)
}

/// Whether this is real, and zero or one on every piece.
pub fn is_indicator(value: Complex) -> bool {
    value.is_real() && of(value.re).into_iter().all(|piece| matches!(piece.whole(), Some(0 | 1)))
}

/// `f` of a value, piece by piece if some piece is constant.
pub fn map<'d>(value: Complex<'d>, f: &dyn Fn(Complex<'d>) -> Complex<'d>) -> Complex<'d> {
    fn each<'d>(value: Complex<'d>, f: &dyn Fn(Complex<'d>) -> Complex<'d>) -> Complex<'d> {
        let tree = value.re;
        if tree.op() != Op::Select {
            return f(value);
        }
        let [then, otherwise] = [2, 3].map(|branch| each(value.real(tree.arg(branch)), f));
        select([tree.arg(0), tree.arg(1)], then, otherwise)
    }
    if count(value).is_some_and(|count| count > 1) { each(value, f) } else { f(value) }
}

/// `f` of two values, piece by piece if each has a constant piece.
pub fn combine<'d>(
    a: Complex<'d>,
    b: Complex<'d>,
    f: fn(Complex<'d>, Complex<'d>) -> Complex<'d>,
) -> Complex<'d> {
    match (count(a), count(b)) {
        (Some(first), Some(second)) if first * second <= MAX_PIECES => {
            map(a, &|a| map(b, &|b| f(a, b)))
        }
        _ => f(a, b),
    }
}
