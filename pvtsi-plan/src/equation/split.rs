//! A term of the kernel as a singular function, whose weights are tabulated, times a smooth factor.

use num_rational::BigRational;
use pvtsi_expr::{Complex, Expr, Input, Op, Term};
use pvtsi_runtime::__private::Function;
use pvtsi_solver::Parity;

use super::{is_zero, real};

/// The reciprocal of an offset that shows on which side of t a test falls.
const BESIDE: i64 = 1 << 60;

/// A term as a sum of products, each of a singular function of x − t and a factor that is smooth across x = t.
pub fn split<'d>(term: &Term<'d>, parity: Parity) -> Vec<(Expr<'d>, Complex<'d>)> {
    let dag = term.power.dag();
    let [x, t, offset, side] =
        [Input::X, Input::T, Input::Offset, Input::Side].map(|input| dag.input(input));
    let (zero, distance) = (dag.int(0), (x - t).abs());
    let singular = distance.pow(term.power) * distance.ln().powi(term.logs);
    let factor = Complex {
        re: term.factor[0],
        im: term.factor.get(1).copied().unwrap_or(zero),
        is_complex: true,
    };
    let sign = dag.input(Input::Column(0));
    // A sign is its own reciprocal, and its own square is 1.
    let signed = |factor| {
        rebuilt(factor, |node, new| match new.op() {
            _ if node == side => sign,
            Op::Div if new.arg(1) == sign => new.arg(0) * sign,
            Op::Powi(n) if new.arg(0) == sign => sign.powi(n % 2),
            _ => new,
        })
    };
    // Each side's factor is continued to the other, by holding the tests that switch at t.
    let continued = |direction: i64| {
        let near = dag.constant(BigRational::new(direction.into(), BESIDE.into()));
        let at = |node, value| Expr::substitute(&[node], |own| (own == offset).then_some(value))[0];
        let switches = |node: Expr<'d>| node.varies() && at(node, zero).is_zero();
        rebuilt(factor, |node, new| match new.op() {
            _ if node == side => dag.int(direction),
            Op::Select if switches(new.arg(0) - new.arg(1)) => {
                at(new.arg(0) - new.arg(1), near).select(zero, new.arg(2), new.arg(3))
            }
            Op::Apply(Function::Sign) if switches(new.arg(0)) => at(new, near),
            Op::Apply(Function::Abs) if switches(new.arg(0)) => {
                new.arg(0) * at(new.arg(0), near).apply(Function::Sign)
            }
            _ => new,
        })
    };
    let products = match parity {
        Parity::Even => vec![(singular, signed(factor))],
        Parity::Odd => {
            vec![(singular * (x - t).apply(Function::Sign), signed(factor) * real(sign))]
        }
        Parity::OneSided => vec![
            (t.select(x, singular, zero), continued(1)),
            (x.select(t, singular, zero), continued(-1)),
        ],
    };
    products.into_iter().filter(|product| !is_zero(product.1)).collect()
}

/// Rebuilds a value from its leaves up. `change` is given each node, and the same on its new arguments.
fn rebuilt<'d>(value: Complex<'d>, change: impl Fn(Expr<'d>, Expr<'d>) -> Expr<'d>) -> Complex<'d> {
    let mut known = std::collections::HashMap::new();
    for node in Expr::closure(&[value.re, value.im]) {
        known.insert(node, change(node, node.with_args(|arg| known[&arg])));
    }
    Complex { re: known[&value.re], im: known[&value.im], ..value }
}
