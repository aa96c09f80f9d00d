//! Ways to read a table that hide its plain shape: a clamp, a wavelength, and a switch.

use pvtsi_expr::{Callee, Expr, Op};

use super::knots::{is_linear, line};

/// The most switches in one argument that are moved out of it.
const MAX_SWITCHES: usize = 3;

/// `parts` with each table at a clamped argument read piece by piece, so that it is a constant
/// beyond the clamp, and has the bare argument inside.
pub(super) fn unclamped<'d>(parts: &[Expr<'d>]) -> Vec<Expr<'d>> {
    Expr::substitute(parts, |node| {
        let Op::Call(table @ Callee::Table(_)) = node.op() else { return None };
        (1..=MAX_SWITCHES).contains(&switches(node.arg(0)).len()).then_some(())?;
        let mut moving = Vec::new();
        let pieces = by_piece(node.arg(0), &mut |z| {
            moving.extend(z.varies().then_some(z));
            z.dag().call(table, &[z])
        });
        (moving.len() == 1).then_some(pieces)
    })
}

/// The choices that depend on x, innermost first.
fn switches(z: Expr) -> Vec<Expr> {
    let is_switch =
        |node: &Expr| node.op() == Op::Select && (node.arg(0).varies() || node.arg(1).varies());
    Expr::closure(&[z]).into_iter().filter(is_switch).collect()
}

fn by_piece<'d>(z: Expr<'d>, read: &mut dyn FnMut(Expr<'d>) -> Expr<'d>) -> Expr<'d> {
    let Some(&switch) = switches(z).first() else { return read(z) };
    let [then, otherwise] = [2, 3].map(|branch| {
        let chosen = Expr::substitute(&[z], |node| (node == switch).then(|| switch.arg(branch)));
        by_piece(chosen[0], read)
    });
    switch.arg(0).select(switch.arg(1), then, otherwise)
}

/// 1/z, if that is linear in x.
pub(super) fn reciprocal(mut z: Expr) -> Option<Expr> {
    let mut scale = z.dag().int(1);
    loop {
        (z, scale) = match z.op() {
            _ if !z.varies() => return None,
            Op::Neg => (z.arg(0), -scale),
            Op::Mul if !z.arg(0).varies() => (z.arg(1), scale * z.arg(0)),
            Op::Mul if !z.arg(1).varies() => (z.arg(0), scale * z.arg(1)),
            Op::Div if !z.arg(1).varies() => (z.arg(0), scale / z.arg(1)),
            Op::Div if !z.arg(0).varies() && is_linear(z.arg(1)) => {
                return Some(z.arg(1) / (z.arg(0) * scale));
            }
            _ => return None,
        };
    }
}

/// The x at which each test of a wavelength against a constant changes.
pub(super) fn crossings<'d>(parts: &[Expr<'d>]) -> Vec<Expr<'d>> {
    let crossing = |node: Expr<'d>| {
        let side = [0, 1]
            .into_iter()
            .find(|&side| node.op() == Op::Select && !node.arg(1 - side).varies())?;
        let ([intercept, slope], bound) = (line(reciprocal(node.arg(side))?)?, node.arg(1 - side));
        (!bound.is_zero() && !slope.is_zero()).then(|| (1 / bound - intercept) / slope)
    };
    Expr::closure(parts).into_iter().filter_map(crossing).collect()
}

/// The numerators of `parts` that are switched off somewhere, which has moved their poles inside
/// their pieces. `divide` gives the numerator of one piece.
pub(super) fn switched_numerator<'d>(
    parts: &[Expr<'d>],
    divide: &dyn Fn(Expr<'d>) -> Option<Expr<'d>>,
) -> Option<Vec<Expr<'d>>> {
    fn each<'d>(
        part: Expr<'d>,
        depth: usize,
        divide: &dyn Fn(Expr<'d>) -> Option<Expr<'d>>,
    ) -> Option<Expr<'d>> {
        match part.op() {
            _ if part.is_zero() => Some(part),
            Op::Select if depth > 0 && !part.arg(0).uses_t() && !part.arg(1).uses_t() => {
                let [then, otherwise] =
                    [2, 3].map(|piece| each(part.arg(piece), depth - 1, divide));
                Some(part.arg(0).select(part.arg(1), then?, otherwise?))
            }
            _ => divide(part),
        }
    }
    parts.iter().map(|&part| each(part, 2 * MAX_SWITCHES, divide)).collect()
}
