//! Reading a table as a polynomial whose coefficients change at each knot, or as a plain factor.

use std::collections::HashMap;

use pvtsi_runtime::__private::{Interpolation, window};

use crate::dag::{Expr, Input, Op};

/// A derivative of the table of a lookup at `z`, in terms of the lookup's [`window`].
pub fn windowed(lookup: usize, z: Expr, interpolation: Interpolation, derivative: u8) -> Expr {
    let (dag, derivative) = (z.dag(), usize::from(derivative));
    let entry = |index: usize| dag.input(Input::Window(lookup * window::SIZE + index));
    let [before, after] = window::PIECES.map(|piece| {
        let scale = entry(piece + window::SCALE);
        let share = (z - entry(piece + window::START)) * scale;
        let term = |power: usize| {
            entry(piece + power) * (power + 1 - derivative..=power).product::<usize>() as i64
        };
        let powers = (derivative..=interpolation.degree()).rev();
        let sum = powers.fold(dag.int(0), |sum, power| sum * share + term(power));
        if derivative == 0 {
            return sum;
        }
        // A derivative may jump at a knot, whose place has the rounding of z. So has this factor of one.
        #[expect(clippy::eq_op, reason = "only the error of this quotient matters")]
        let rounding =
            if z.op() == Op::Input(Input::X) { dag.int(1) } else { (share + 8) / (share + 8) };
        // The scale is positive. The choice passes on the NaN that marks the outside of the table.
        entry(piece).select(dag.int(0), scale, scale.abs()).powi(derivative as u32) * sum * rounding
    });
    let test = (dag.input(Input::X) - entry(window::SPLIT)) * entry(window::GATE);
    test.select(entry(window::BIAS), before, after)
}

/// c and r for which `root` is c · `factor` + r, if neither need mention `factor`.
pub fn split<'d>(root: Expr<'d>, factor: Expr<'d>) -> Option<[Expr<'d>; 2]> {
    let (zero, one) = (root.dag().int(0), root.dag().int(1));
    let mut splits = HashMap::from([(factor, [one, zero])]);
    for node in Expr::closure(&[root]) {
        let args = node.args();
        let has = |index: usize| splits.contains_key(&args[index]);
        if !(0..args.len()).any(has) {
            continue;
        }
        let of = |index: usize| splits.get(&args[index]).copied().unwrap_or([zero, args[index]]);
        let both = |join: &dyn Fn(usize) -> Expr<'d>| [join(0), join(1)];
        let scaled = |index, scale: &dyn Fn(Expr<'d>) -> Expr<'d>| {
            of(index).map(|term| if term.is_zero() { zero } else { scale(term) })
        };
        let terms = match node.op() {
            Op::Neg => of(0).map(|term| -term),
            Op::Add => both(&|k| of(0)[k] + of(1)[k]),
            Op::Sub => both(&|k| of(0)[k] - of(1)[k]),
            Op::Mul if !has(1) => scaled(0, &|term| term * args[1]),
            Op::Mul if !has(0) => scaled(1, &|term| args[0] * term),
            Op::Div if !has(1) => scaled(0, &|term| term / args[1]),
            Op::Select if !has(0) && !has(1) => {
                both(&|k| args[0].select(args[1], of(2)[k], of(3)[k]))
            }
            _ => return None,
        };
        splits.insert(node, terms);
    }
    Some(splits.get(&root).copied().unwrap_or([zero, root]))
}
