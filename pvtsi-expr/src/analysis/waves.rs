//! An oscillating tail as a mean and a sum of waves, each with an amplitude that does not oscillate.

use std::collections::{BTreeMap, HashMap};

use pvtsi_runtime::__private::{Family, Function};

use super::linear::Linear;
use crate::dag::{Expr, Op};

/// More frequencies than this would be slow to compile.
const MAX_WAVES: usize = 24;

/// One frequency of a tail, or its mean.
pub struct Wave<'d> {
    /// The phase, with no constant term. Zero for the mean.
    pub phase: Expr<'d>,
    /// For each part, the amplitudes of the cosine and of the sine of the phase.
    pub amplitudes: Vec<[Expr<'d>; 2]>,
}

/// Amplitudes by phase.
#[derive(Clone)]
struct Sum<'d>(BTreeMap<Linear<'d>, [Expr<'d>; 2]>);

impl<'d> Sum<'d> {
    fn mean(value: Expr<'d>) -> Self {
        Self(BTreeMap::from([(Linear::default(), [value, value.dag().int(0)])]))
    }

    /// a cos u + b sin u.
    fn wave(u: Expr<'d>, [a, b]: [Expr<'d>; 2]) -> Self {
        let (shift, phase) = Linear::of(u).without_constant(u);
        let mut sum = Self(BTreeMap::new());
        sum.add(&phase, [a * shift.cos() + b * shift.sin(), b * shift.cos() - a * shift.sin()]);
        sum
    }

    fn add(&mut self, phase: &Linear<'d>, [cos, sin]: [Expr<'d>; 2]) {
        let (zero, phase) = (cos.dag().int(0), phase.collected());
        let opposite = phase.scaled(zero - 1).collected();
        let (phase, sin) = if opposite < phase { (opposite, -sin) } else { (phase, sin) };
        let sin = if phase.is_empty() { zero } else { sin };
        let entry = self.0.entry(phase).or_insert([zero; 2]);
        *entry = [entry[0] + cos, entry[1] + sin];
    }

    fn plus(mut self, other: &Self) -> Self {
        other.0.iter().for_each(|(phase, &amplitudes)| self.add(phase, amplitudes));
        self
    }

    fn map(&self, f: impl Fn(Expr<'d>) -> Expr<'d>) -> Self {
        Self(self.0.iter().map(|(phase, amplitudes)| (phase.clone(), amplitudes.map(&f))).collect())
    }

    fn times(&self, other: &Self) -> Option<Self> {
        let mut product = Self(BTreeMap::new());
        for (u, &[a, b]) in &self.0 {
            for (v, &[c, d]) in &other.0 {
                let one = a.dag().int(1);
                let sum = u.clone().plus(v, one);
                if u.is_empty() || v.is_empty() {
                    product.add(&sum, [a * c, a * d + b * c]);
                } else {
                    product.add(&sum, [(a * c - b * d) / 2, (a * d + b * c) / 2]);
                    product
                        .add(&u.clone().plus(v, -one), [(a * c + b * d) / 2, (b * c - a * d) / 2]);
                }
            }
        }
        (product.0.len() <= MAX_WAVES).then_some(product)
    }

    fn oscillates(&self) -> bool {
        self.0.keys().any(|phase| !phase.is_empty())
    }
}

/// The waves of the real and imaginary `parts`, if they have any and are sums of nothing else.
///
/// `is_unbounded` says whether an angle may grow without bound. A wave of any other is an amplitude.
pub fn waves<'d>(
    parts: &[Expr<'d>],
    is_unbounded: impl Fn(Expr<'d>) -> bool,
) -> Option<Vec<Wave<'d>>> {
    let mut known = HashMap::<Expr, Sum>::new();
    for node in Expr::closure(parts) {
        let args: Vec<_> = node.args().iter().map(|arg| &known[arg]).collect();
        let sum = if args.iter().any(|arg| arg.oscillates()) {
            combine(node, &args).filter(|sum| sum.0.len() <= MAX_WAVES)?
        } else {
            let is_wave = |wave: &Sum<'d>| wave.oscillates() && is_unbounded(node.args()[0]);
            primitive(node).filter(is_wave).unwrap_or_else(|| Sum::mean(node))
        };
        known.insert(node, sum);
    }
    let zero = parts[0].dag().int(0);
    let mut phases: Vec<_> = parts.iter().flat_map(|part| known[part].0.keys()).collect();
    phases.sort();
    phases.dedup();
    let wave = |phase: &Linear<'d>| Wave {
        phase: phase.expr(zero),
        amplitudes: parts
            .iter()
            .map(|part| known[part].0.get(phase).copied().unwrap_or([zero; 2]))
            .collect(),
    };
    let is_present =
        |wave: &Wave| !wave.amplitudes.as_flattened().iter().all(|amplitude| amplitude.is_zero());
    let waves: Vec<_> = phases.into_iter().map(wave).filter(is_present).collect();
    parts.iter().any(|part| known[part].oscillates()).then_some(waves)
}

fn primitive(node: Expr) -> Option<Sum> {
    let (dag, args) = (node.dag(), node.args());
    let u = *args.first().filter(|u| u.varies())?;
    let amplitude = |family| u.abs().special(family, args[1], 0);
    Some(match node.op() {
        Op::Apply(Function::Cos) => Sum::wave(u, [dag.int(1), dag.int(0)]),
        Op::Apply(Function::Sin) => Sum::wave(u, [dag.int(0), dag.int(1)]),
        Op::Special(Family::BesselJ, 0) => {
            // Jₙ(−z) = (−1)ⁿ Jₙ(z).
            let sign = u.apply(Function::Sign);
            let parity = sign.pow(args[1]);
            Sum::wave(
                u,
                [parity * amplitude(Family::BesselP), parity * sign * amplitude(Family::BesselQ)],
            )
        }
        Op::Special(Family::BesselY, 0) => {
            Sum::wave(u, [-amplitude(Family::BesselQ), amplitude(Family::BesselP)])
        }
        _ => return None,
    })
}

/// A node with an argument that oscillates.
fn combine<'d>(node: Expr<'d>, args: &[&Sum<'d>]) -> Option<Sum<'d>> {
    let (a, b, own) = (args[0], args[args.len() - 1], node.args());
    match node.op() {
        Op::Neg => Some(a.map(|amplitude| -amplitude)),
        Op::Add => Some(a.clone().plus(b)),
        Op::Sub => Some(a.clone().plus(&b.map(|amplitude| -amplitude))),
        Op::Mul => a.times(b),
        Op::Div if !b.oscillates() => Some(a.map(|amplitude| amplitude / own[1])),
        Op::Powi(n) => (1..n).try_fold(a.clone(), |power, _| power.times(a)),
        Op::Select if !a.oscillates() && !args[1].oscillates() => {
            let zero = node.dag().int(0);
            let then = args[2].map(|amplitude| own[0].select(own[1], amplitude, zero));
            Some(then.plus(&b.map(|amplitude| own[0].select(own[1], zero, amplitude))))
        }
        _ => None,
    }
}
