//! Evaluating an expression at compile time, in the same arithmetic that kernels use.

use std::collections::HashMap;

use num_rational::BigRational;
use num_traits::ToPrimitive;
use pvtsi_runtime::__private::{Number, Scalar, beta_series, beta_step};

use crate::dag::{Callee, Expr, Input, Op};

/// Some roots, ready to be evaluated at many values of the variable.
pub struct Evaluator<N: Number> {
    steps: Vec<Step<N::Scalar>>,
    roots: Vec<usize>,
}

enum Step<S> {
    Fixed(S),
    Varying(Op, Vec<usize>),
}

impl<N: Number<Real = f64>> Evaluator<N> {
    /// Evaluates all that does not vary. `fixed` gives its inputs, and Rust functions count as 1.
    pub fn new(roots: &[Expr], fixed: impl Fn(Input) -> N::Scalar) -> Self {
        let (mut steps, mut slots) = (Vec::new(), HashMap::new());
        for node in Expr::closure(roots) {
            let args: Vec<usize> = node.args().iter().map(|arg| slots[arg]).collect();
            let known: Vec<_> = args
                .iter()
                .filter_map(
                    |&arg| if let Step::Fixed(value) = steps[arg] { Some(value) } else { None },
                )
                .collect();
            slots.insert(node, steps.len());
            steps.push(match node.op() {
                op if node.varies() => Step::Varying(op, args),
                Op::Constant(value) => Step::Fixed(constant(&value)),
                Op::Pi => Step::Fixed(Scalar::pi()),
                Op::Input(input) => Step::Fixed(fixed(input)),
                Op::Snap => Step::Fixed(known[0].snap(known[1])),
                op => Step::Fixed(apply(&op, |index| known[index])),
            });
        }
        Self { steps, roots: roots.iter().map(|root| slots[root]).collect() }
    }

    /// The roots' values. `varying` gives the inputs, and `like` is any value of the type.
    pub fn at(&self, like: N, varying: impl Fn(Input) -> N) -> Vec<N> {
        let mut values: Vec<N> = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            values.push(match step {
                &Step::Fixed(value) => like.lift(value),
                &Step::Varying(Op::Input(input), _) => varying(input),
                Step::Varying(op, args) => apply(op, |index| values[args[index]]),
            });
        }
        self.roots.iter().map(|&root| values[root]).collect()
    }
}

fn constant<S: Scalar<Real = f64>>(value: &BigRational) -> S {
    let float = value.to_f64().unwrap_or(f64::NAN);
    if BigRational::from_float(float).as_ref() == Some(value) {
        S::exact(float)
    } else {
        S::rounded(float)
    }
}

fn apply<N: Number<Real = f64>>(op: &Op, arg: impl Fn(usize) -> N) -> N {
    let a = arg(0);
    match *op {
        Op::Neg => -a,
        Op::Add => a + arg(1),
        Op::Sub => a - arg(1),
        Op::Mul => a * arg(1),
        Op::Div => a / arg(1),
        Op::Powi(n) => a.powi(n),
        Op::Pow => a.pow(arg(1)),
        Op::Atan2 => a.atan2(arg(1)),
        Op::Apply(function) => a.apply(function),
        Op::Ratio(function) => a.ratio(function),
        Op::Special(family, derivative) => a.special(family, arg(1), derivative),
        Op::Call(Callee::Rust(_) | Callee::Table(_)) => N::call([a], |_| 1.0),
        Op::Call(Callee::BetaSeries) => N::call([a, arg(1)], beta_series),
        Op::Call(Callee::BetaStep) => N::call([a, arg(1), arg(2)], beta_step),
        Op::SmoothAs => a.smooth_as(arg(1)),
        Op::Rebase => a.rebase(arg(1), arg(2)),
        Op::IfLess => a.if_less(arg(1), arg(2), arg(3)),
        Op::Select => a.select(arg(1), arg(2), arg(3)),
        Op::Constant(_) | Op::Pi | Op::Input(_) | Op::Snap => unreachable!("`new` evaluates these"),
    }
}
