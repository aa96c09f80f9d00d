//! Where the integrand has poles, branch points and kinks in the complex plane, as far as its form shows.
//!
//! These are only hints for placing the first panels. No result depends on their being right.

use std::collections::{BTreeSet, HashMap};

use num_traits::Signed;
use pvtsi_runtime::__private::{Family, Function};

use super::breaks::{quadratic, tests, zeros};
use crate::dag::{Expr, Input, Op};
use crate::taylor::taylor;

type Point<'d> = [Expr<'d>; 2];

/// The real and the imaginary part of each, with one of every conjugate pair. Those off the axis come
/// first. Some evaluate to NaN, since a quadratic is listed with both kinds of roots.
pub fn singularities<'d>(roots: &[Expr<'d>]) -> Vec<Point<'d>> {
    let nodes = Expr::closure(roots);
    let mut found: Vec<_> = nodes.iter().filter_map(|&node| of_function(node)).collect();
    let argument = |node: &Expr<'d>| match node.op() {
        Op::Div => Some(node.args()[1]),
        Op::Pow | Op::Apply(Function::Sqrt | Function::Cbrt | Function::Ln) => Some(node.args()[0]),
        Op::Special(Family::BesselY | Family::BesselK | Family::EllipK1 | Family::EllipE1, _) => {
            Some(node.args()[0])
        }
        Op::Apply(Function::Log1p) => Some(1 + node.args()[0]),
        _ => None,
    };
    let arguments: Vec<_> = nodes.iter().filter_map(argument).collect();
    let (mut pending, mut seen) = (arguments.clone(), BTreeSet::new());
    while let Some(factor) = pending.pop() {
        if !factor.varies() || !seen.insert(factor) {
            continue;
        }
        match factor.op() {
            Op::Neg | Op::Mul | Op::Div | Op::Powi(_) => pending.extend(factor.args()),
            Op::Add | Op::Sub => {
                found.extend(dips(factor).chain(step(factor)).chain(binomial(factor)))
            }
            Op::Apply(Function::Cosh) => found.extend(beside_zero(factor, factor.dag().pi() / 2)),
            Op::Apply(Function::Sinh) => found.extend(beside_zero(factor, factor.dag().pi())),
            Op::Apply(Function::Expm1) => found.extend(beside_zero(factor, factor.dag().pi() * 2)),
            _ => {}
        }
    }
    // The plainest kinks are breaks already.
    let hidden = levels(arguments.iter().copied().chain(tests(roots)).collect());
    let real =
        zeros(arguments).into_iter().chain(hidden.into_iter().flat_map(|level| zeros(vec![level])));
    found.extend(real.map(|zero| [zero, zero.dag().int(0)]));
    let mut seen = BTreeSet::new();
    found.retain(|&point| seen.insert(point));
    found
}

/// The centre and the width of each Gaussian and error function. These have no singularity, but
/// change only within a few widths. One at zero is left out, since halving soon finds it.
pub fn bells<'d>(roots: &[Expr<'d>]) -> Vec<Point<'d>> {
    let bell = |node: Expr<'d>| match node.op() {
        Op::Apply(Function::Erf | Function::Erfc) => beside_zero(node, node.dag().int(1)),
        Op::Apply(Function::Exp) => {
            let [_, b, a] = quadratic(node.args()[0]).filter(|[.., a]| !a.is_zero())?;
            Some([-b / (2 * a), 1 / (-a).sqrt()])
        }
        _ => None,
    };
    let mut seen = BTreeSet::new();
    let found = Expr::closure(roots).into_iter().filter_map(bell);
    found.filter(|&bell| !bell[0].is_zero() && seen.insert(bell)).collect()
}

/// Where one of the `arguments` touches zero, since it has an even power of a linear factor.
pub fn touching_points<'d>(arguments: &[Expr<'d>]) -> Vec<Expr<'d>> {
    let (mut pending, mut seen, mut points) =
        (arguments.to_vec(), BTreeSet::new(), BTreeSet::new());
    while let Some(factor) = pending.pop() {
        match factor.op() {
            _ if !factor.varies() || !seen.insert(factor) => {}
            Op::Powi(n) if n % 2 == 0 => points.extend(linear(factor.arg(0)).map(|[c, b]| -c / b)),
            Op::Neg | Op::Mul | Op::Div => pending.extend(factor.args()),
            _ => {}
        }
    }
    points.into_iter().collect()
}

/// Whether some of the singularities are kinks, which unlike the other real ones are meant to be inside the interval.
pub fn hides_kinks(roots: &[Expr]) -> bool {
    !levels(tests(roots)).is_empty()
}

/// What vanishes where a function among the factors has its zero, or one of its first few.
fn levels(mut pending: Vec<Expr>) -> Vec<Expr> {
    use Function::*;
    let (mut seen, mut levels) = (BTreeSet::new(), Vec::new());
    while let Some(factor) = pending.pop() {
        if !factor.varies() || !seen.insert(factor) {
            continue;
        }
        let (args, pi) = (factor.args(), factor.dag().pi());
        match factor.op() {
            Op::Neg | Op::Mul | Op::Div | Op::Powi(_) | Op::Apply(Abs | Sqrt) => {
                pending.extend(args)
            }
            Op::Apply(Sinh | Tanh | Atan | Asinh | Erf | Expm1 | Log1p) => levels.push(args[0]),
            Op::Apply(Ln) => levels.push(args[0] - 1),
            Op::Apply(Sin) => levels.extend([args[0], args[0] - pi, args[0] + pi]),
            Op::Apply(Cos) => levels.extend([args[0] - pi / 2, args[0] + pi / 2]),
            _ => {}
        }
    }
    levels
}

/// The nearest singularity of a function that has none on the axis.
fn of_function(node: Expr) -> Option<Point> {
    match node.op() {
        Op::Apply(Function::Tanh) => beside_zero(node, node.dag().pi() / 2),
        Op::Apply(Function::Atan | Function::Asinh) => beside_zero(node, node.dag().int(1)),
        Op::Atan2 => {
            // The angle turns fastest where a linear side passes zero, over the length of the other.
            let (x, sides) = (node.dag().input(Input::X), node.args());
            let ([constant, slope], other) = [1, 0]
                .into_iter()
                .find_map(|side| Some((linear(sides[side])?, sides[1 - side])))?;
            let centre = -constant / slope;
            let height = Expr::substitute(&[other], |node| (node == x).then_some(centre))[0];
            Some([centre, (height / slope).abs()])
        }
        _ => None,
    }
}

/// Where a function's argument is i · `height`, if it is linear.
fn beside_zero<'d>(function: Expr<'d>, height: Expr<'d>) -> Option<Point<'d>> {
    let [constant, slope] = linear(function.args()[0])?;
    Some([-constant / slope, height / slope.abs()])
}

fn linear(expr: Expr) -> Option<[Expr; 2]> {
    let [constant, slope, square] = quadratic(expr)?;
    (square.is_zero() && !slope.is_zero()).then_some([constant, slope])
}

/// The nearest complex zero of c ± exp(u) for a linear u, as in a Fermi or a Bose factor.
fn step(sum: Expr) -> Option<Point> {
    let [a, b] = sum.args()[..] else { return None };
    let (level, exponential) = if a.varies() { (b, a) } else { (a, b) };
    if level.varies() || exponential.op() != Op::Apply(Function::Exp) {
        return None;
    }
    let [constant, slope] = linear(exponential.args()[0])?;
    let height = sum.dag().pi() * if sum.op() == Op::Add { 1 } else { 2 };
    Some([(level.abs().ln() - constant) / slope, height / slope.abs()])
}

/// The zeros of c + a·xⁿ that are nearest to the axis, for an even n above two.
fn binomial(sum: Expr) -> Vec<Point> {
    let dag = sum.dag();
    let x = dag.input(Input::X);
    let powers = Expr::closure(&[sum]).into_iter().filter_map(|node| match node.op() {
        Op::Powi(n @ 4..) if n % 2 == 0 => Some((node, n, linear(node.args()[0])?)),
        _ => None,
    });
    let Some((power, n, [constant, slope])) = powers.last() else { return Vec::new() };
    // The sum has to be linear in that power, and to have x nowhere else.
    let with = |value| Expr::substitute(&[sum], |node| (node == power).then_some(value))[0];
    let Some([c, a]) = linear(with(x)).filter(|_| !with(dag.int(1)).varies()) else {
        return Vec::new();
    };
    let (radius, angle) = ((c / a).pow(dag.ratio(1, n.into())), dag.pi() / i64::from(n));
    let (across, height) = (radius * angle.cos(), radius * angle.sin() / slope.abs());
    [across, -across].map(|across| [(across - constant) / slope, height]).into()
}

/// Where a sum comes near to zero without reaching it, and how far from there it has doubled.
fn dips(sum: Expr) -> impl Iterator<Item = Point> {
    centres(sum).into_iter().filter_map(move |centre| {
        let series = taylor(&[sum], centre, 2, &HashMap::new())?.remove(0);
        (!series[2].is_zero()).then(|| [centre, (series[0] / series[2]).sqrt()])
    })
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
