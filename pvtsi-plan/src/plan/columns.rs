//! Splitting g into columns that can be tabulated, and the rest that must wait for run time.

use pvtsi_expr::{Expr, Input, Op};

/// More columns than this cost more to load than to compute.
const MAX_COLUMNS: usize = 8;
/// The most factors that a product is regrouped from.
const MAX_FACTORS: usize = 32;

/// The columns, and `roots` in terms of them.
pub fn split<'d>(roots: &[Expr<'d>]) -> (Vec<Expr<'d>>, Vec<Expr<'d>>) {
    let regrouped: Vec<_> = roots.iter().map(|&root| regrouped(root)).collect();
    let dynamic = Expr::closure(&regrouped).into_iter().filter(|node| !node.is_static());
    let mut columns: Vec<_> = dynamic
        .flat_map(Expr::args)
        .chain(regrouped.iter().copied())
        .filter(|&node| is_worth_a_column(node))
        .collect();
    columns.sort();
    columns.dedup();
    if columns.len() > MAX_COLUMNS {
        return (Vec::new(), roots.to_vec());
    }
    let column = |node: Expr<'d>| {
        columns.binary_search(&node).ok().map(|index| node.dag().input(Input::Column(index)))
    };
    let rest = Expr::substitute(&regrouped, column);
    (columns, rest)
}

fn is_worth_a_column(node: Expr) -> bool {
    let is_one_step = matches!(node.op(), Op::Input(_) | Op::Neg | Op::Add | Op::Sub | Op::Mul)
        && node.args().iter().all(|arg| arg.args().is_empty());
    node.is_static() && node.varies() && !is_one_step
}

/// A product with its capture-free factors gathered into one.
fn regrouped(root: Expr) -> Expr {
    let (mut pending, mut factors) = (vec![(root, false)], Vec::new());
    while let Some((node, divides)) = pending.pop() {
        let args = node.args();
        match node.op() {
            _ if node.is_static()
                || !node.varies()
                || factors.len() + pending.len() > MAX_FACTORS =>
            {
                factors.push((node, divides))
            }
            Op::Neg => pending.extend([(node.dag().int(-1), false), (args[0], divides)]),
            Op::Mul | Op::Div => {
                pending.extend([(args[1], divides != (node.op() == Op::Div)), (args[0], divides)])
            }
            _ => factors.push((node, divides)),
        }
    }
    factors.sort_by_key(|(factor, _)| !factor.is_static());
    factors.into_iter().fold(root.dag().int(1), |product, (factor, divides)| {
        if divides { product / factor } else { product * factor }
    })
}

/// Whether `roots` are polynomials of low degree in what varies, which can hide nothing.
pub fn is_transparent(roots: &[Expr]) -> bool {
    Expr::closure(roots).into_iter().filter(|node| node.varies()).all(is_mild)
}

/// Whether `roots` are such polynomials in the columns and in functions of x alone, which a glance can bound.
pub fn is_separable(roots: &[Expr]) -> bool {
    let other = |node: &Expr| node.varies() && !is_mild(*node);
    let arguments = Expr::closure(roots)
        .into_iter()
        .filter(other)
        .flat_map(|node| node.args().into_iter().skip(usize::from(node.op() == Op::Div)));
    let is_column = |node: Expr| matches!(node.op(), Op::Input(Input::Column(_)));
    !Expr::closure(&arguments.collect::<Vec<_>>()).into_iter().any(is_column)
}

/// Whether a step keeps a polynomial a polynomial of low degree.
pub fn is_mild(node: Expr) -> bool {
    match node.op() {
        Op::Input(_) | Op::Neg | Op::Add | Op::Sub | Op::Mul | Op::Powi(..=16) => true,
        Op::Div => !node.args()[1].varies(),
        Op::Special(family, _) => family.is_polynomial(),
        _ => false,
    }
}
