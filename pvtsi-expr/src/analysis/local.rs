//! The local form at a point: a sum of terms dᵖ lnᵏ d · factor, where d is the distance.
//!
//! The sum is an identity whatever the factors are. The pass takes out every power and logarithm
//! that it can see, so that they are usually smooth, and ranges check at run time that they are. No
//! range can see that a Bessel function less its logarithm is smooth, so the pass vouches for those.

use std::cell::Cell;
use std::collections::HashMap;

use num_rational::BigRational;
use num_traits::Signed;
use pvtsi_runtime::__private::{Family, Function, MAX_LOGS, Regularity};

use super::linear::collected;
use super::shift::{around, vanishing_at};
use crate::dag::{Dag, Expr, Input, Op};

/// A subexpression with more terms than this is left whole.
const MAX_TERMS: usize = 12;
/// Up to this order, the powers in Bessel functions stay in range even in `f32`.
const LOW_ORDER: i64 = 4;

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
    /// What is known of the factor.
    pub regularity: Regularity,
    /// A function of [`Input::Offset`] and of its sign [`Input::Side`], for each part.
    pub factor: Factor,
}

pub(super) type Simple<'d> = Term<'d, Expr<'d>>;

impl Simple<'_> {
    /// Whether it is a whole power of d, and so a function of it may be smooth.
    pub(super) fn is_whole(&self) -> bool {
        self.logs == 0 && self.power.whole().is_some()
    }

    /// The power, if every parameter is a little over one. It only chooses between identities.
    pub(super) fn likely_power(&self) -> Option<BigRational> {
        let is_parameter = |node: Expr| node.args().is_empty() && node.rational().is_none();
        let typical = self.power.dag().ratio(137, 100);
        let power = Expr::substitute(&[self.power], |node| is_parameter(node).then_some(typical));
        power[0].rational().map(|power| (*power).clone())
    }

    pub(super) fn grows(&self) -> bool {
        self.likely_power().is_some_and(|power| power.is_negative())
    }
}

/// The local form of the real and imaginary `parts`. Offsets are from the place, or from zero at infinity.
pub fn local_form<'d>(parts: &[Expr<'d>], place: Place<'d>, bits: u32) -> Vec<Term<'d>> {
    let (expansion, shifted) = Expansion::at(parts, place, bits);
    gathered([expansion.of(&shifted)], &expansion)
}

/// Adds up some rows, each with a sum for every part, as terms that have a factor for every part.
pub(super) fn gathered<'d>(
    rows: impl IntoIterator<Item = Vec<Vec<Simple<'d>>>>,
    expansion: &Expansion<'d>,
) -> Vec<Term<'d>> {
    let rows: Vec<_> = rows.into_iter().collect();
    let (count, mut terms) = (rows[0].len(), Vec::<Term>::new());
    for part in 0..count {
        let sum = expansion.merged(rows.iter().flat_map(|row| row[part].iter().cloned()));
        for Term { power, logs, regularity, factor } in sum {
            let is_like = |term: &Term<'d>| (term.power, term.logs) == (power, logs);
            let index = terms.iter().position(is_like).unwrap_or_else(|| {
                terms.push(Term {
                    power,
                    logs,
                    regularity,
                    factor: vec![expansion.dag.int(0); count],
                });
                terms.len() - 1
            });
            terms[index].factor[part] = factor;
        }
    }
    if !expansion.is_rough.get() {
        for term in &mut terms {
            if Expr::closure(&term.factor).iter().any(|node| node.op() == Op::SmoothAs) {
                term.regularity = Regularity::Smooth;
            }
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
    let expansion = Expansion::new(offset, term(dag.int(1), dag.int(1)), true);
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

/// Whether a Bessel function's order may be high.
fn is_high(member: Expr) -> bool {
    member.arg(1).whole().is_none_or(|order| order.abs() > LOW_ORDER)
}

fn term<'d>(power: Expr<'d>, factor: Expr<'d>) -> Simple<'d> {
    Term { power, logs: 0, regularity: Regularity::Checked, factor }
}

pub(super) struct Expansion<'d> {
    pub dag: &'d Dag,
    /// d in terms of the offset.
    pub distance: Expr<'d>,
    /// The offset in terms of d.
    offset: Simple<'d>,
    /// d has a sign, so only whole powers of it may be taken out.
    is_signed: bool,
    /// Whether some power or logarithm had to be left inside a function.
    is_rough: Cell<bool>,
}

impl<'d> Expansion<'d> {
    fn new(distance: Expr<'d>, offset: Simple<'d>, is_signed: bool) -> Self {
        Self { dag: distance.dag(), distance, offset, is_signed, is_rough: Cell::new(false) }
    }

    /// The expansion at a place, and the parts in terms of the offset from there.
    pub fn at(parts: &[Expr<'d>], place: Place<'d>, bits: u32) -> (Self, Vec<Expr<'d>>) {
        let dag = parts[0].dag();
        let (offset, side) = (dag.input(Input::Offset), dag.input(Input::Side));
        let (point, distance, power) = match place {
            Place::At(point) => (point, side * offset, 1),
            Place::Infinity => (dag.int(0), side / offset, -1),
        };
        (Self::new(distance, term(dag.int(power), side), false), around(parts, point, bits))
    }

    /// A term as one expression.
    pub fn value(&self, term: &Simple<'d>) -> Expr<'d> {
        term.factor * self.distance.pow(term.power) * self.distance.ln().powi(term.logs)
    }

    pub fn of(&self, roots: &[Expr<'d>]) -> Vec<Vec<Simple<'d>>> {
        self.extend(&mut HashMap::new(), roots)
    }

    /// The sum for each root, given those that are `known` already.
    pub fn extend(
        &self,
        known: &mut HashMap<Expr<'d>, Vec<Simple<'d>>>,
        roots: &[Expr<'d>],
    ) -> Vec<Vec<Simple<'d>>> {
        let nodes = Expr::closure(roots);
        let has_high_pole = nodes.iter().any(|&node| {
            matches!(node.op(), Op::Special(Family::BesselY | Family::BesselK, 0)) && is_high(node)
        });
        for node in nodes {
            if known.contains_key(&node) {
                continue;
            }
            let args: Vec<_> = node.args().iter().map(|arg| &known[arg][..]).collect();
            let is_regular =
                |sum: &&[Simple]| sum.iter().all(|term| term.power.is_zero() && term.logs == 0);
            let sum = match node.op() {
                Op::Input(Input::Offset) => Some(vec![self.offset.clone()]),
                _ if args.iter().all(is_regular) => None,
                Op::Special(Family::BesselJ | Family::BesselI, 0)
                    if has_high_pole && is_high(node) =>
                {
                    self.leading_power(node, args[0])
                }
                _ => self.expand(node, &args),
            };
            let fits = |sum: &Vec<Simple>| {
                sum.len() <= MAX_TERMS && sum.iter().all(|term| term.logs as usize <= MAX_LOGS)
            };
            let whole = || Vec::from_iter((!node.is_zero()).then(|| term(self.dag.int(0), node)));
            let sum = sum.filter(fits);
            if sum.is_none() && !args.iter().copied().flatten().all(Simple::is_whole) {
                self.is_rough.set(true);
            }
            known.insert(node, sum.unwrap_or_else(whole));
        }
        roots.iter().map(|root| known[root].clone()).collect()
    }

    /// Adds up terms, merging those whose powers differ by a whole number.
    pub fn merged(&self, terms: impl IntoIterator<Item = Simple<'d>>) -> Vec<Simple<'d>> {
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
            ..*a
        };
        self.merged(left.iter().flat_map(|a| right.iter().map(move |b| times(a, b))))
    }

    fn expand(&self, node: Expr<'d>, args: &[&[Simple<'d>]]) -> Option<Vec<Simple<'d>>> {
        let (a, b, own) = (args[0], args[args.len() - 1], node.args());
        let negated = |term: &Simple<'d>| Term { factor: -term.factor, ..*term };
        Some(match (node.op(), a, b) {
            (Op::Neg, ..) => a.iter().map(negated).collect(),
            // Its other form serves a zero at the anchor, which is far from infinity.
            (Op::Rebase, ..) if self.offset.grows() => a.to_vec(),
            (Op::Add, ..) => self.merged(a.iter().chain(b).cloned()),
            (Op::Sub, ..) => self.merged(a.iter().cloned().chain(b.iter().map(negated))),
            (Op::Mul, ..) => self.product(a, b),
            (Op::Div, _, &[Term { power, logs: 0, factor, .. }]) => {
                let divided = |top: &Simple<'d>| Term {
                    power: collected(top.power - power),
                    factor: top.factor / factor,
                    ..*top
                };
                a.iter().map(divided).collect()
            }
            (Op::Powi(n), &[Term { power, logs, regularity, factor }], _) => {
                vec![Term {
                    power: collected(power * i64::from(n)),
                    logs: logs.saturating_mul(n),
                    regularity,
                    factor: factor.powi(n),
                }]
            }
            (Op::Powi(n), ..) if n as usize <= MAX_LOGS => {
                (1..n).fold(a.to_vec(), |power, _| self.product(&power, a))
            }
            (Op::Apply(Function::Log1p), ..) if !self.is_signed && a.iter().any(Simple::grows) => {
                let least =
                    a.iter().filter(|term| term.logs == 0).min_by_key(|it| it.likely_power())?;
                let rest = a.iter().cloned().chain([term(self.dag.int(0), self.dag.int(1))]);
                let scaled =
                    |it: Simple<'d>| Term { power: collected(it.power - least.power), ..it };
                let factor = rest.fold(self.dag.int(0), |sum, it| sum + self.value(&scaled(it)));
                self.is_rough.set(self.is_rough.get() || !a.iter().all(Simple::is_whole));
                self.logarithm(least.power, factor)
            }
            // The difference rules put the form for small steps first.
            (Op::IfLess, ..) => match args[2] {
                // Both pieces of ln(1 + u) are exact, and the first shows its logarithm.
                sum if own[3].op() == Op::Apply(Function::Log1p)
                    && sum.iter().any(|term| term.logs > 0) =>
                {
                    sum.to_vec()
                }
                &[Term { power, logs: 0, factor, .. }] => {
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

    /// The logarithm of d^`power` · `factor`.
    fn logarithm(&self, power: Expr<'d>, factor: Expr<'d>) -> Vec<Simple<'d>> {
        let zero = self.dag.int(0);
        self.merged([term(zero, factor.ln()), Term { logs: 1, ..term(zero, power) }])
    }

    /// J or I as its leading power times the rest. Left inside a factor, that power would underflow
    /// where the opposite one of Y or K overflows.
    fn leading_power(&self, node: Expr<'d>, argument: &[Simple<'d>]) -> Option<Vec<Simple<'d>>> {
        let [argument] = argument else { return None };
        let vanishes = argument.power.whole().is_some_and(|power| power > 0);
        let power = node.arg(1).abs() * argument.power;
        (vanishes && argument.logs == 0 && !self.is_signed)
            .then(|| vec![term(collected(power), node / self.distance.pow(power))])
    }

    /// A function of a single term.
    fn function(
        &self,
        node: Expr<'d>,
        argument @ &Term { power, factor, .. }: &Simple<'d>,
    ) -> Option<Vec<Simple<'d>>> {
        use Function::*;
        let (dag, args) = (self.dag, node.args());
        let (u, zero) = (args[0], dag.int(0));
        if power.whole().is_none()
            && !matches!(node.op(), Op::Pow | Op::Apply(Sqrt | Cbrt | Abs | Sign | Ln))
        {
            self.is_rough.set(true);
        }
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
            Op::Apply(Ln) => self.logarithm(power, factor),
            Op::Apply(Asinh) if argument.grows() => {
                let size = factor.abs() * (1 + (1 + (1 / u).powi(2)).sqrt());
                self.product(&[term(zero, factor.apply(Sign))], &self.logarithm(power, size))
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
