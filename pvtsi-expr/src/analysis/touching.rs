//! Arguments that only touch zero, which rounding would take below it.

use std::collections::HashMap;

use pvtsi_runtime::__private::Function;

use crate::dag::{Expr, Input, Op};
use crate::taylor::taylor;

/// The highest degree of a numerator that is factored.
const MOST_DEGREE: u32 = 8;
/// The most operations of an argument that is.
const MOST_NODES: usize = 48;

/// Takes the factor (x − `point`)ᵏ out of each rational argument that only touches zero there.
///
/// So 1 − 4xt/(x + t)² becomes (x − t)²/(x + t)², which no rounding makes negative.
pub fn factored_at<'d>(parts: &[Expr<'d>], point: Expr<'d>) -> Vec<Expr<'d>> {
    let argument = |node: Expr<'d>| match node.op() {
        Op::Div => Some(node.arg(1)),
        Op::Special(family, _) if family.is_polynomial() => None,
        Op::Special(..) | Op::Pow | Op::Apply(Function::Sqrt | Function::Cbrt | Function::Ln) => {
            Some(node.arg(0))
        }
        _ => None,
    };
    let sums = Expr::closure(parts).into_iter().filter_map(argument);
    let factored: HashMap<_, _> = sums
        .filter(|sum| sum.varies() && matches!(sum.op(), Op::Add | Op::Sub))
        .filter_map(|sum| Some((sum, factored(sum, point)?)))
        .collect();
    Expr::substitute(parts, |node| factored.get(&node).copied())
}

fn factored<'d>(sum: Expr<'d>, point: Expr<'d>) -> Option<Expr<'d>> {
    let mut work = MOST_NODES;
    let Fraction { top, bottom, degrees: [degree, _] } = fraction(sum, 1, &mut work)?;
    let series = (2..=MOST_DEGREE)
        .contains(&degree)
        .then(|| taylor(&[top], point, degree as usize, &HashMap::new()))??
        .remove(0);
    let order = series.iter().position(|&term| !vanishes(term)).filter(|&order| order >= 2)?;
    let gap = sum.dag().input(Input::X) - point;
    let rest = series[order..].iter().rev().fold(sum.dag().int(0), |rest, &term| rest * gap + term);
    Some(gap.powi(order as u32) * rest / bottom)
}

/// Whether a polynomial in the parameters is zero. Each is given two unrelated values in turn, and the
/// arithmetic is exact.
fn vanishes(constant: Expr) -> bool {
    let is_arithmetic = |node: &Expr| {
        matches!(
            node.op(),
            Op::Constant(_) | Op::Neg | Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Powi(_)
        )
    };
    let atoms: Vec<_> =
        Expr::closure(&[constant]).into_iter().filter(|node| !is_arithmetic(node)).collect();
    [(7919, 104_729), (15_485_863, 611_953)].into_iter().all(|(seed, bottom)| {
        let value =
            |index: usize| (0..=index).fold(seed, |state: i64, _| state * 48_271 % 2_147_483_647);
        let at = |node| {
            Some(constant.dag().ratio(value(atoms.iter().position(|&it| it == node)?), bottom))
        };
        Expr::substitute(&[constant], at)[0].is_zero()
    })
}

/// A quotient of two polynomials in x, with bounds on their degrees.
#[derive(Clone, Copy)]
struct Fraction<'d> {
    top: Expr<'d>,
    bottom: Expr<'d>,
    degrees: [u32; 2],
}

/// A node to a `power`, if that is rational in x.
fn fraction<'d>(node: Expr<'d>, power: u32, work: &mut usize) -> Option<Fraction<'d>> {
    *work = work.checked_sub(1).filter(|_| power <= MOST_DEGREE)?;
    let mut of = |index, power| fraction(node.arg(index), power, work);
    let plain = |degree| Fraction { top: node, bottom: node.dag().int(1), degrees: [degree, 0] };
    let Fraction { top, bottom, degrees } = match node.op() {
        _ if !node.varies() => plain(0),
        Op::Input(Input::X) => plain(1),
        Op::Powi(n) => return of(0, power.checked_mul(n)?),
        Op::Apply(Function::Sqrt) if power.is_multiple_of(2) => return of(0, power / 2),
        op @ (Op::Mul | Op::Div) => {
            let (a, mut b) = (of(0, power)?, of(1, power)?);
            if op == Op::Div {
                b = Fraction {
                    top: b.bottom,
                    bottom: b.top,
                    degrees: [b.degrees[1], b.degrees[0]],
                };
            }
            let degrees = [0, 1].map(|side| a.degrees[side] + b.degrees[side]);
            return Some(Fraction { top: a.top * b.top, bottom: a.bottom * b.bottom, degrees });
        }
        Op::Neg => of(0, 1).map(|a| Fraction { top: -a.top, ..a })?,
        op @ (Op::Add | Op::Sub) => {
            let (a, b) = (of(0, 1)?, of(1, 1)?);
            let (left, right) = (a.top * b.bottom, b.top * a.bottom);
            let degree = (a.degrees[0] + b.degrees[1]).max(b.degrees[0] + a.degrees[1]);
            Fraction {
                top: if op == Op::Add { left + right } else { left - right },
                bottom: a.bottom * b.bottom,
                degrees: [degree, a.degrees[1] + b.degrees[1]],
            }
        }
        _ => return None,
    };
    let degrees = degrees.map(|degree| degree * power);
    (degrees[0].max(degrees[1]) <= MOST_DEGREE).then(|| Fraction {
        top: top.powi(power),
        bottom: bottom.powi(power),
        degrees,
    })
}
