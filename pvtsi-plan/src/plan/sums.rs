//! An integrand as tables times factors in x and in t, which a sweep can sum for all its poles at once.

use std::collections::HashMap;

use pvtsi_expr::{Expr, Input, Op};
use pvtsi_runtime::__private::MAX_SUMMED_ORDER;

use super::knots::Lookups;
use super::{Form, Problem, Watch, any_vanishes_at};
use crate::options::Options;

/// The runtime's `Product`.
pub struct Product<'d> {
    /// Which lookup.
    pub lookup: usize,
    /// Which part of the integrand.
    pub part: usize,
    /// The factor in x.
    pub weight: Form<'d>,
    /// The factor in t, unless that is one.
    pub factor: Option<Form<'d>>,
    /// Whether it is divided by x + t too.
    pub is_mirrored: bool,
}

/// The runtime's `Sums`.
pub struct Sums<'d> {
    /// All that reads a table at x.
    pub products: Vec<Product<'d>>,
    /// What is watched in a sweep of the rest.
    pub watch: Option<Watch<'d>>,
}

/// A function of x, times one of t, times powers of x − t and x + t.
#[derive(Clone, Copy)]
struct Factors<'d> {
    of_x: Expr<'d>,
    of_t: Expr<'d>,
    powers: [i32; 2],
}

impl<'d> Sums<'d> {
    /// `None` unless only the factors and the pole move with t. `numerator` is what the panels integrate.
    pub(super) fn new(
        problem: &Problem<'d>,
        options: &Options,
        lookups: &Lookups<'d>,
        numerator: &[Expr<'d>],
    ) -> Option<Self> {
        let limits = problem.limits.iter().filter_map(|limit| limit.finite());
        let mut fixed = limits
            .chain(problem.breaks.iter().copied())
            .chain(problem.tolerance.into_iter().flatten());
        let mut varying =
            lookups.items.iter().enumerate().filter(|(_, lookup)| lookup.call.varies()).peekable();
        if !(1..=MAX_SUMMED_ORDER).contains(&options.m)
            || !problem.hadamard.is_empty()
            || fixed.any(Expr::uses_t)
        {
            return None;
        }
        varying.peek()?;
        let dag = numerator[0].dag();
        let in_offset = |value: Expr<'d>, input| {
            let variable =
                |node: Expr| (node.op() == Op::Input(input)).then(|| dag.input(Input::Offset));
            Form::bare(Expr::substitute(&[value], variable))
        };
        let (mut products, mut watched) = (Vec::new(), Vec::new());
        let (mut rest, mut written) = (numerator.to_vec(), problem.parts.clone());
        for (index, lookup) in varying {
            (lookup.cofactor.is_some() && !lookup.call.uses_t()).then_some(())?;
            for part in 0..rest.len() {
                let (divided, cofactor);
                [divided, rest[part]] = pvtsi_expr::split(rest[part], lookup.call)?;
                [cofactor, written[part]] = pvtsi_expr::split(written[part], lookup.call)?;
                watched.extend([divided, lookup.call.arg(0)]);
                if cofactor.is_zero() {
                    continue;
                }
                let Factors { of_x, of_t, powers: [pole, image] } = factors(cofactor)?;
                let own_order = if options.is_whole { options.m as i32 } else { 0 };
                (pole == -own_order && (image == 0 || (image == -1 && options.m == 1)))
                    .then_some(())?;
                products.push(Product {
                    lookup: index,
                    part,
                    weight: in_offset(of_x * lookup.scale, Input::X),
                    factor: (of_t.whole() != Some(1)).then(|| in_offset(of_t, Input::T)),
                    is_mirrored: image == -1,
                });
            }
        }
        Some(Self { products, watch: Watch::new(problem, options, &[watched, rest].concat()) })
    }
}

fn factors(root: Expr) -> Option<Factors> {
    let (mut known, one) = (HashMap::<Expr, Factors>::new(), root.dag().int(1));
    for node in Expr::closure(&[root]) {
        let of = |index: usize| known.get(&node.arg(index)).copied();
        // Two that differ only in their functions of x. Zero is like any.
        let alike = |first: usize| {
            let (a, b) = (of(first)?, of(first + 1)?);
            let shared = if a.of_x.is_zero() { b } else { a };
            (b.of_x.is_zero() || (b.of_t, b.powers) == (shared.of_t, shared.powers))
                .then_some((a.of_x, b.of_x, shared))
        };
        let found = || match node.op() {
            _ if !node.uses_t() => Some(Factors { of_x: node, of_t: one, powers: [0; 2] }),
            _ if !node.varies() => Some(Factors { of_x: one, of_t: node, powers: [0; 2] }),
            Op::Neg => of(0).map(|a| Factors { of_x: -a.of_x, ..a }),
            Op::Mul => Some(of(0)?.times(of(1)?, |a, b| a * b, 1)),
            Op::Div => Some(of(0)?.times(of(1)?, |a, b| a / b, -1)),
            Op::Powi(n) => {
                let Factors { of_x, of_t, powers } = of(0)?;
                Some(Factors {
                    of_x: of_x.powi(n),
                    of_t: of_t.powi(n),
                    powers: powers.map(|power| power.saturating_mul(n as i32)),
                })
            }
            Op::Add => alike(0)
                .map(|(a, b, shared)| Factors { of_x: a + b, ..shared })
                .or_else(|| pole(node)),
            Op::Sub => alike(0)
                .map(|(a, b, shared)| Factors { of_x: a - b, ..shared })
                .or_else(|| pole(node)),
            Op::Select if !node.arg(0).uses_t() && !node.arg(1).uses_t() => {
                alike(2).map(|(a, b, shared)| Factors {
                    of_x: node.arg(0).select(node.arg(1), a, b),
                    ..shared
                })
            }
            _ => None,
        };
        if let Some(found) = found() {
            known.insert(node, found);
        }
    }
    known.remove(&root)
}

impl<'d> Factors<'d> {
    fn times(self, other: Self, join: fn(Expr<'d>, Expr<'d>) -> Expr<'d>, sign: i32) -> Self {
        let powers = [0, 1].map(|index| {
            self.powers[index].saturating_add(other.powers[index].saturating_mul(sign))
        });
        Self { of_x: join(self.of_x, other.of_x), of_t: join(self.of_t, other.of_t), powers }
    }
}

/// A multiple of x − t, of x + t or of x² − t².
fn pole(sum: Expr) -> Option<Factors> {
    let dag = sum.dag();
    let mut degrees = HashMap::new();
    for node in Expr::closure(&[sum]) {
        let of = |index: usize| degrees[&node.arg(index)];
        let degree: u32 = match node.op() {
            _ if !node.varies() => 0,
            Op::Input(_) => 1,
            Op::Neg => of(0),
            Op::Add | Op::Sub => u32::max(of(0), of(1)),
            Op::Mul => of(0) + of(1),
            Op::Div if of(1) == 0 => of(0),
            Op::Powi(2) => 2 * of(0),
            _ => return None,
        };
        degrees.insert(node, Some(degree).filter(|&degree| degree <= 2)?);
    }
    let [_, slope, bend] = pvtsi_expr::taylor(&[sum], dag.int(0), 2, &HashMap::new())?[0][..]
    else {
        return None;
    };
    let t = dag.input(Input::T);
    let (of_t, powers) = match [t, -t].map(|root| any_vanishes_at(&[sum], root)) {
        [true, _] if slope.is_zero() => (bend, [1, 1]),
        [true, _] if bend.is_zero() => (slope, [1, 0]),
        [_, true] if bend.is_zero() => (slope, [0, 1]),
        _ => return None,
    };
    Some(Factors { of_x: dag.int(1), of_t, powers })
}
