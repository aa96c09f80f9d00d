//! For each primitive function, its derivative and its difference without cancellation.

use pvtsi_runtime::__private::{Family, Function};

use crate::dag::{Expr, Input, Op};

/// The partial derivatives of a function node, one for each argument that may vary.
///
/// `None` for arithmetic, which has rules of its own, and for opaque calls.
pub fn partials(y: Expr) -> Option<Vec<Expr>> {
    let (dag, args) = (y.dag(), y.args());
    let u = *args.first()?;
    Some(vec![match y.op() {
        Op::Powi(n) => u.powi(n - 1) * i64::from(n),
        Op::Pow if args[1].is_static() => args[1] * y / u,
        // A run-time exponent may be whole, and then the derivatives must exist at zero too.
        Op::Pow => args[1] * u.pow((args[1] - 1) * args[1].apply(Function::Sign).abs()),
        Op::Special(family @ (Family::BesselP | Family::BesselQ), _) => {
            let member = |family, shift: i64| u.special(family, args[1] + shift, 0);
            let turning = match family {
                Family::BesselP => -member(Family::BesselQ, 0),
                _ => member(Family::BesselP, 0),
            };
            (member(family, -1) - member(family, 1)) / 2 + turning
        }
        Op::Special(family, derivative) => u.special(family, args[1], derivative + 1),
        Op::Atan2 => {
            let norm = u.powi(2) + args[1].powi(2);
            return Some(vec![args[1] / norm, -u / norm]);
        }
        Op::Apply(function) => match function {
            Function::Sqrt => dag.ratio(1, 2) / y,
            Function::Cbrt => y / (3 * u),
            Function::Abs => u.apply(Function::Sign),
            Function::Sign => dag.int(0),
            Function::Exp | Function::Expm1 => u.exp(),
            Function::Ln => 1 / u,
            Function::Log1p => 1 / (1 + u),
            Function::Sin => u.cos(),
            Function::Cos => -u.sin(),
            Function::Sinh => u.apply(Function::Cosh),
            Function::Cosh => u.apply(Function::Sinh),
            Function::Tanh => 1 - y.powi(2),
            Function::Atan => 1 / (1 + u.powi(2)),
            Function::Asinh => 1 / (1 + u.powi(2)).sqrt(),
            Function::Erf => 2 / dag.pi().sqrt() * (-u.powi(2)).exp(),
            Function::Erfc => -2 / dag.pi().sqrt() * (-u.powi(2)).exp(),
            Function::Erfcx => 2 * (u * y - 1 / dag.pi().sqrt()),
            Function::Gamma => y * u.special(Family::Digamma, dag.int(0), 0),
        },
        _ => return None,
    }])
}

/// A quantity at an anchor and at a point near it, with the difference to full precision.
#[derive(Clone, Copy)]
pub struct Step<'d> {
    pub base: Expr<'d>,
    pub value: Expr<'d>,
    pub change: Expr<'d>,
}

/// f(u) − f(u₀) for the function of the node `y`, given the step of its argument.
///
/// A function with no addition formula uses Simpson's rule on f′ while the step is below `small`.
pub fn difference<'d>(y: Expr<'d>, u: Step<'d>, small: Expr<'d>) -> Option<Expr<'d>> {
    let (argument, du) = (y.args()[0], u.change);
    let moved = |point| y.with_args(|arg| if arg == argument { point } else { arg });
    let (y0, y1) = (moved(u.base), moved(u.value));
    // From a base of zero the plain difference is exact, and the formulas divide by zero.
    let unless_zero = |formula| y.dag().int(0).if_less(u.base.abs(), formula, y1 - y0);
    let haversine = |function| 2 * (du / 2).apply(function).powi(2);
    let (sin0, cos0) = (u.base.sin().snap(u.base), u.base.cos().snap(u.base));
    let (sinh0, cosh0) = (u.base.apply(Function::Sinh), u.base.apply(Function::Cosh));
    Some(match y.op() {
        Op::Pow => unless_zero(
            y0 * (y.args()[1] * (du / u.base).apply(Function::Log1p)).apply(Function::Expm1),
        ),
        Op::Apply(Function::Sqrt) => unless_zero(du / (y1 + y0)),
        Op::Apply(Function::Cbrt) => unless_zero(du / (y1.powi(2) + y1 * y0 + y0.powi(2))),
        Op::Apply(Function::Abs) => unless_zero(du * (u.value + u.base) / (y1 + y0)),
        Op::Apply(Function::Sign) => y1 - y0,
        Op::Apply(Function::Exp | Function::Expm1) => {
            let formula = u.base.exp() * du.apply(Function::Expm1);
            // From a base far below zero, the step alone can overflow where the function does not.
            if u.base.is_zero() { formula } else { du.if_less(y.dag().int(40), formula, y1 - y0) }
        }
        Op::Apply(Function::Ln) => (du / u.base).apply(Function::Log1p),
        Op::Apply(Function::Log1p) => (du / (1 + u.base)).apply(Function::Log1p),
        Op::Apply(Function::Sin) => cos0 * du.sin() - sin0 * haversine(Function::Sin),
        Op::Apply(Function::Cos) => -(sin0 * du.sin() + cos0 * haversine(Function::Sin)),
        Op::Apply(Function::Sinh) => {
            cosh0 * du.apply(Function::Sinh) + sinh0 * haversine(Function::Sinh)
        }
        Op::Apply(Function::Cosh) => {
            sinh0 * du.apply(Function::Sinh) + cosh0 * haversine(Function::Sinh)
        }
        Op::Apply(Function::Tanh) => du.apply(Function::Tanh) * (1 - y1 * y0),
        Op::Apply(Function::Atan) => du.atan2(1 + u.value * u.base),
        Op::Apply(_) | Op::Special(..) => {
            // On a stand-in argument the derivative is small, however large the real one is.
            let stand_in = y.dag().input(Input::Xi);
            let slope = partials(moved(stand_in))?;
            let at =
                |point| Expr::substitute(&slope, |node| (node == stand_in).then_some(point))[0];
            let simpson = du * (at(u.base) + 4 * at(u.base + du / 2) + at(u.value)) / 6;
            du.abs().if_less(small, simpson, y1 - y0)
        }
        _ => return None,
    })
}
