//! A form as steps for the runtime's interpreters, with temporaries reused once they are dead.

use std::collections::{HashMap, HashSet};

use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use pvtsi_expr::{Callee, Expr, Input, Op};
use pvtsi_runtime::__private::{Slot, Step};

use crate::options::Precision;

/// How far back a literal is sought before it is stored again.
const RECENT_LITERALS: usize = 64;

/// The runtime's `Literal`.
pub struct Literal {
    /// The nearest `f64`.
    pub high: f64,
    /// What that lacks.
    pub low: f64,
    /// The exact fraction where the precision needs it, and otherwise nothing.
    pub text: String,
}

/// The runtime's `Tape`.
#[derive(Default)]
pub struct Tape {
    /// The steps, each with the temporary that receives its result.
    pub steps: Vec<(u16, Step)>,
    /// How many temporaries they use.
    pub temps: u16,
}

/// The two tapes that compute some roots.
#[derive(Default)]
pub struct Tapes<'d> {
    /// The numbers that the slots name.
    pub literals: Vec<Literal>,
    /// What does not vary.
    pub prologue: Tape,
    /// The rest.
    pub body: Tape,
    /// Where the body leaves each root.
    pub roots: Vec<Slot>,
    /// The nodes that the prologue leaves for the body, in order, with their temporaries.
    pub results: Vec<(Expr<'d>, usize)>,
}

/// The nodes that compute `roots`, depth first, which keeps few alive at once. `is_step` selects them.
fn schedule<'d>(roots: &[Expr<'d>], is_step: impl Fn(Expr<'d>) -> bool) -> Vec<Expr<'d>> {
    let (mut order, mut seen) = (Vec::new(), HashSet::new());
    let mut pending: Vec<_> = roots.iter().rev().map(|&root| (root, false)).collect();
    while let Some((node, is_ready)) = pending.pop() {
        if is_ready {
            order.push(node);
        } else if is_step(node) && seen.insert(node) {
            pending.push((node, true));
            pending.extend(node.args().into_iter().rev().map(|arg| (arg, false)));
        }
    }
    order
}

/// An index on a tape. A plan in which one does not fit is refused for its [`Tapes::size`].
fn short(index: usize) -> u16 {
    index.try_into().unwrap_or(u16::MAX)
}

impl<'d> Tapes<'d> {
    /// `functions` is how many Rust functions come before the tables.
    pub(crate) fn new(roots: &[Expr<'d>], precision: Precision, functions: usize) -> Self {
        let mut writer = Writer { functions, literals: Vec::new(), temps: HashMap::new() };
        let body = schedule(roots, |node| node.varies() && !node.args().is_empty());
        let given: Vec<_> = body
            .iter()
            .flat_map(|node| node.args())
            .chain(roots.iter().copied())
            .filter(|node| !node.varies())
            .collect();
        let is_computed = |node: Expr| {
            !node.args().is_empty()
                || matches!(node.op(), Op::Input(Input::Window(_)))
                || (node.rational().is_some() && !precision.is_primitive())
        };
        let prologue = writer.tape(&schedule(&given, is_computed), &given);
        let mut results: Vec<_> =
            given.iter().filter_map(|&node| Some((node, *writer.temps.get(&node)?))).collect();
        results.sort();
        results.dedup();
        let body = writer.tape(&body, roots);
        let roots = roots.iter().map(|&root| writer.slot(root, true)).collect();
        let values = writer.literals.iter().filter_map(|node| node.rational());
        let literals = values.map(|value| literal(&value, precision)).collect();
        Self { literals, prologue, body, roots, results }
    }

    /// The prologue's temporary that the body finds a node in, if there is one.
    pub fn known_slot(&self, node: Expr<'d>) -> Option<usize> {
        let index = self.results.binary_search_by_key(&node, |&(result, _)| result).ok()?;
        Some(self.results[index].1)
    }

    /// The most temporaries that either tape needs, or more than any may if the literals do not fit.
    pub(crate) fn size(&self) -> usize {
        let temps = self.prologue.temps.max(self.body.temps).into();
        if self.literals.len() > usize::from(u16::MAX) { usize::MAX } else { temps }
    }
}

fn literal(value: &BigRational, precision: Precision) -> Literal {
    let high = value.to_f64().unwrap_or(f64::NAN);
    let rest = BigRational::from_float(high).map(|high| value - high);
    let low = rest.as_ref().and_then(BigRational::to_f64).unwrap_or(0.0);
    let is_held = precision.is_primitive() || rest.is_some_and(|rest| rest.is_zero());
    Literal { high, low, text: if is_held { String::new() } else { value.to_string() } }
}

struct Writer<'d> {
    functions: usize,
    literals: Vec<Expr<'d>>,
    /// The temporary of each node, in the prologue or the body as it varies or not.
    temps: HashMap<Expr<'d>, usize>,
}

impl<'d> Writer<'d> {
    fn tape(&mut self, order: &[Expr<'d>], kept: &[Expr<'d>]) -> Tape {
        let mut uses: HashMap<Expr, usize> = HashMap::new();
        for node in order.iter().flat_map(|node| node.args()).chain(kept.iter().copied()) {
            *uses.entry(node).or_default() += 1;
        }
        let (mut steps, mut free, mut count) = (Vec::new(), Vec::new(), 0);
        for &node in order {
            let step = self.step(node);
            for arg in node.args().into_iter().filter(|arg| arg.varies() == node.varies()) {
                let left = uses.entry(arg).and_modify(|left| *left -= 1).or_default();
                free.extend(self.temps.get(&arg).filter(|_| *left == 0));
            }
            let temp = free.pop().unwrap_or(count);
            count = count.max(temp + 1);
            self.temps.insert(node, temp);
            steps.push((short(temp), step));
        }
        Tape { steps, temps: short(count) }
    }

    /// Where a step of the body, or else one of the prologue, finds a node.
    fn slot(&mut self, node: Expr<'d>, is_in_body: bool) -> Slot {
        match (self.temps.get(&node), node.op()) {
            (Some(&temp), _) if is_in_body && !node.varies() => Slot::Known(short(temp)),
            (Some(&temp), _) => Slot::Temp(short(temp)),
            (_, Op::Input(input)) => match input {
                Input::Capture(index) => Slot::Capture(short(index)),
                Input::Window(index) => Slot::Window(short(index)),
                // A sweep lets the pole vary.
                Input::T | Input::Xi => Slot::T,
                Input::Offset => Slot::Offset,
                Input::Anchor => Slot::Anchor,
                Input::Side => Slot::Side,
                _ => unreachable!("no form reads {input:?}"),
            },
            (_, Op::Pi) => Slot::Pi,
            _ => {
                let mut recent = self.literals.iter().rev().take(RECENT_LITERALS);
                let index = recent.position(|&literal| literal == node);
                self.literals.extend(index.is_none().then_some(node));
                Slot::Literal(short(self.literals.len() - 1 - index.unwrap_or(0)))
            }
        }
    }

    fn step(&mut self, node: Expr<'d>) -> Step {
        let args: Vec<_> =
            node.args().into_iter().map(|arg| self.slot(arg, node.varies())).collect();
        match node.op() {
            Op::Constant(_) | Op::Pi | Op::Input(_) => Step::Copy(self.slot(node, false)),
            Op::Neg => Step::Neg(args[0]),
            Op::Add => Step::Add(args[0], args[1]),
            Op::Sub => Step::Sub(args[0], args[1]),
            Op::Mul => Step::Mul(args[0], args[1]),
            Op::Div => Step::Div(args[0], args[1]),
            Op::Powi(n) => Step::Powi(args[0], n),
            Op::Pow => Step::Pow(args[0], args[1]),
            Op::Atan2 => Step::Atan2(args[0], args[1]),
            Op::Apply(function) => Step::Apply(args[0], function),
            Op::Ratio(function) => Step::Ratio(args[0], function),
            Op::Special(family, derivative) => Step::Special(args[0], family, args[1], derivative),
            Op::Call(Callee::Rust(index)) => Step::Call(args[0], short(index)),
            Op::Call(Callee::Table(index)) => Step::Call(args[0], short(self.functions + index)),
            Op::Call(Callee::BetaSeries | Callee::BetaStep) => unreachable!("only ψ calls these"),
            Op::Snap => Step::Snap(args[0], args[1]),
            Op::SmoothAs => Step::SmoothAs(args[0], args[1]),
            Op::Rebase => Step::Rebase(args[0], args[1], args[2]),
            Op::IfLess => Step::IfLess(args[0], args[1], args[2], args[3]),
            Op::Select => Step::Select(args[0], args[1], args[2], args[3]),
        }
    }
}
