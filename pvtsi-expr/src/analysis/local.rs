//! The local form at a point: a sum of terms dᵖ lnᵏ d · factor, where d is the distance.
//!
//! The sum is an identity whatever the factors are. The pass takes out every power and logarithm
//! that it can see, so that they are usually smooth, and the rules check at run time that they are.

use std::collections::HashMap;

use num_traits::Signed;
use pvtsi_runtime::__private::{Family, Function, MAX_LOGS};

use super::linear::collected;
use super::shift::{around, vanishing_at};
use crate::dag::{Dag, Expr, Input, Op};

/// A subexpression with more terms than this is left whole.
const MAX_TERMS: usize = 12;

/// A point of the extended axis.
#[derive(Clone, Copy, PartialEq)]
pub enum Place<'d> {
    /// d is the distance from this point.
    At(Expr<'d>),
    /// d is 1/|x|.
    Infinity,
}

/// d^`power` · ln(d)^`logs` · factor.
#[derive(Clone, Debug)]
pub struct Term<'d, Factor = Vec<Expr<'d>>> {
    /// The exponent, which does not vary.
    pub power: Expr<'d>,
    /// The number of logarithms.
    pub logs: u32,
    /// A function of [`Input::Offset`] and of its sign [`Input::Side`], for each part.
    pub factor: Factor,
}

type Simple<'d> = Term<'d, Expr<'d>>;

/// The local form of the real and imaginary `parts`. Offsets are from the place, or from zero at infinity.
pub fn local_form<'d>(parts: &[Expr<'d>], place: Place<'d>, bits: u32) -> Vec<Term<'d>> {
    let dag = parts[0].dag();
    let (offset, side) = (dag.input(Input::Offset), dag.input(Input::Side));
    let (shifted, distance, power) = match place {
        Place::At(point) => (around(parts, point, bits), side * offset, 1),
        Place::Infinity => (around(parts, dag.int(0), bits), side / offset, -1),
    };
    let expansion =
        Expansion { dag, distance, offset: term(dag.int(power), side), is_signed: false };
    let mut terms: Vec<Term> = Vec::new();
    for (part, sum) in expansion.of(&shifted).into_iter().enumerate() {
        for Term { power, logs, factor } in sum {
            let index = terms
                .iter()
                .position(|term| (term.power, term.logs) == (power, logs))
                .unwrap_or_else(|| {
                    terms.push(Term { power, logs, factor: vec![dag.int(0); parts.len()] });
                    terms.len() - 1
                });
            terms[index].factor[part] = factor;
        }
    }
    terms
}

/// f · (x − t)ᵐ for each part f, with the pole divided out exactly. `None` if it is not in view.
pub fn numerator<'d>(
    parts: &[Expr<'d>],
    t: Expr<'d>,
    m: usize,
    bits: u32,
) -> Option<Vec<Expr<'d>>> {
    let dag = parts[0].dag();
    let (x, offset) = (dag.input(Input::X), dag.input(Input::Offset));
    let expansion =
        Expansion { dag, distance: offset, offset: term(dag.int(1), dag.int(1)), is_signed: true };
    let sums = expansion.of(&vanishing_at(parts, t, bits));
    let has_pole =
        sums.iter().flatten().any(|term| term.power.whole().is_some_and(|power| power < 0));
    let numerator = |sum: &Vec<Simple<'d>>| {
        let raised = |term: &Simple<'d>| {
            Some(term.factor * offset.powi(u32::try_from(term.power.whole()? + m as i64).ok()?))
        };
        sum.iter().try_fold(dag.int(0), |total, term| Some(total + raised(term)?))
    };
    let numerators: Vec<_> =
        sums.iter().map(numerator).collect::<Option<_>>().filter(|_| has_pole)?;
    Some(Expr::substitute(&numerators, |node| (node == offset).then(|| x - t)))
}

fn term<'d>(power: Expr<'d>, factor: Expr<'d>) -> Simple<'d> {
    Term { power, logs: 0, factor }
}

struct Expansion<'d> {
    dag: &'d Dag,
    /// d in terms of the offset.
    distance: Expr<'d>,
    /// The offset in terms of d.
    offset: Simple<'d>,
    /// d has a sign, so only whole powers of it may be taken out.
    is_signed: bool,
}

impl<'d> Expansion<'d> {
    fn of(&self, roots: &[Expr<'d>]) -> Vec<Vec<Simple<'d>>> {
        let mut known = HashMap::<Expr, Vec<Simple>>::new();
        for node in Expr::closure(roots) {
            let args: Vec<_> = node.args().iter().map(|arg| &known[arg][..]).collect();
            let is_regular =
                |sum: &&[Simple]| sum.iter().all(|term| term.power.is_zero() && term.logs == 0);
            let sum = match node.op() {
                Op::Input(Input::Offset) => Some(vec![self.offset.clone()]),
                _ if args.iter().all(is_regular) => None,
                _ => self.expand(node, &args),
            };
            let fits = |sum: &Vec<Simple>| {
                sum.len() <= MAX_TERMS && sum.iter().all(|term| term.logs as usize <= MAX_LOGS)
            };
            let whole = || Vec::from_iter((!node.is_zero()).then(|| term(self.dag.int(0), node)));
            known.insert(node, sum.filter(fits).unwrap_or_else(whole));
        }
        roots.iter().map(|root| known[root].clone()).collect()
    }

    /// Adds up terms, merging those whose powers differ by a whole number.
    fn merged(&self, terms: impl IntoIterator<Item = Simple<'d>>) -> Vec<Simple<'d>> {
        let mut sum: Vec<Simple> = Vec::new();
        for term in terms {
            let excess = |own: &Simple<'d>| {
                collected(term.power - own.power).whole().filter(|_| own.logs == term.logs)
            };
            match sum.iter_mut().find_map(|own| Some((excess(own)?, own))) {
                Some((n @ 0.., own)) => {
                    own.factor = own.factor + term.factor * self.distance.powi(n as u32)
                }
                Some((n, own)) => {
                    *own = Term {
                        factor: own.factor * self.distance.powi(-n as u32) + term.factor,
                        ..term
                    }
                }
                None => sum.push(term),
            }
        }
        sum.retain(|term| !term.factor.is_zero());
        sum
    }

    fn product(&self, left: &[Simple<'d>], right: &[Simple<'d>]) -> Vec<Simple<'d>> {
        let times = |a: &Simple<'d>, b: &Simple<'d>| Term {
            power: collected(a.power + b.power),
            logs: a.logs + b.logs,
            factor: a.factor * b.factor,
        };
        self.merged(left.iter().flat_map(|a| right.iter().map(move |b| times(a, b))))
    }

    fn expand(&self, node: Expr<'d>, args: &[&[Simple<'d>]]) -> Option<Vec<Simple<'d>>> {
        let (a, b, own) = (args[0], args[args.len() - 1], node.args());
        let negated = |term: &Simple<'d>| Term { factor: -term.factor, ..*term };
        Some(match (node.op(), a, b) {
            (Op::Neg, ..) => a.iter().map(negated).collect(),
            (Op::Add, ..) => self.merged(a.iter().chain(b).cloned()),
            (Op::Sub, ..) => self.merged(a.iter().cloned().chain(b.iter().map(negated))),
            (Op::Mul, ..) => self.product(a, b),
            (Op::Div, _, &[Term { power, logs: 0, factor }]) => {
                let divided = |top: &Simple<'d>| Term {
                    power: collected(top.power - power),
                    factor: top.factor / factor,
                    ..*top
                };
                a.iter().map(divided).collect()
            }
            (Op::Powi(n), &[Term { power, logs, factor }], _) => {
                vec![Term {
                    power: collected(power * i64::from(n)),
                    logs: logs.saturating_mul(n),
                    factor: factor.powi(n),
                }]
            }
            (Op::Powi(n), ..) if n as usize <= MAX_LOGS => {
                (1..n).fold(a.to_vec(), |power, _| self.product(&power, a))
            }
            // The difference rules put the form for small steps first.
            (Op::IfLess, ..) => match args[2] {
                &[Term { power, logs: 0, factor }] => {
                    let otherwise = own[3] / self.distance.pow(power);
                    vec![term(power, own[0].if_less(own[1], factor, otherwise))]
                }
                _ => return None,
            },
            (Op::Select, ..) if !self.is_signed => {
                let zero = self.dag.int(0);
                let then = args[2]
                    .iter()
                    .map(|term| Term { factor: own[0].select(own[1], term.factor, zero), ..*term });
                self.merged(then.chain(b.iter().map(|term| Term {
                    factor: own[0].select(own[1], zero, term.factor),
                    ..*term
                })))
            }
            (_, [argument @ Term { logs: 0, .. }], _) => self.function(node, argument)?,
            _ => return None,
        })
    }

    /// A function of a single term.
    fn function(
        &self,
        node: Expr<'d>,
        &Term { power, factor, .. }: &Simple<'d>,
    ) -> Option<Vec<Simple<'d>>> {
        use Function::*;
        let (dag, args) = (self.dag, node.args());
        let (u, zero) = (args[0], dag.int(0));
        let vanishes = power.rational().is_some_and(|power| power.is_positive());
        // The function is coefficient · ln u, plus d to the power −order times a regular part.
        let logarithmic = |coefficient: Expr<'d>, leading: Expr<'d>, order: Expr<'d>| {
            let regular = (node - power * coefficient * self.distance.ln())
                * self.distance.pow(order * power);
            // What is left is a series in u, less the coefficient times the logarithm of u's factor.
            let regular = regular.smooth_as(coefficient + factor.ln());
            let coefficient = power * coefficient / self.distance.pow(leading * power);
            vec![
                term(collected(-(order * power)), regular),
                Term { logs: 1, ..term(collected(leading * power), coefficient) },
            ]
        };
        Some(match node.op() {
            Op::Apply(function @ (Sin | Sinh | Tanh | Atan | Asinh | Expm1 | Log1p))
                if vanishes =>
            {
                vec![term(power, factor * u.ratio(function))]
            }
            _ if self.is_signed => return None,
            Op::Pow => vec![term(collected(power * args[1]), factor.pow(args[1]))],
            Op::Apply(Sqrt) => vec![term(collected(power / 2), factor.sqrt())],
            Op::Apply(Cbrt) => vec![term(collected(power / 3), factor.apply(Cbrt))],
            Op::Apply(Abs) => vec![term(power, factor.abs())],
            Op::Apply(Sign) => vec![term(zero, factor.apply(Sign))],
            Op::Apply(Ln) => {
                self.merged([term(zero, factor.ln()), Term { logs: 1, ..term(zero, power) }])
            }
            Op::Special(family, 0) if vanishes => {
                let (order, partner) = (args[1].abs(), |family| u.special(family, args[1], 0));
                let of_complement = |family| (1 - u).special(family, zero, 0);
                match family {
                    Family::BesselY => {
                        logarithmic(2 / dag.pi() * partner(Family::BesselJ), order, order)
                    }
                    Family::BesselK => logarithmic(
                        -(dag.pi() * order).cos() * partner(Family::BesselI),
                        order,
                        order,
                    ),
                    Family::EllipK1 => {
                        logarithmic(-of_complement(Family::EllipK1) / dag.pi(), zero, zero)
                    }
                    Family::EllipE1 => {
                        let difference =
                            of_complement(Family::EllipE1) - of_complement(Family::EllipK1);
                        logarithmic(difference / dag.pi(), zero, zero)
                    }
                    _ => return None,
                }
            }
            _ => return None,
        })
    }
}
