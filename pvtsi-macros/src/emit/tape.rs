//! A form as steps for the runtime's interpreter, with temporaries reused once they are dead.

use std::collections::{HashMap, HashSet};

use num_rational::BigRational;
use num_traits::ToPrimitive;
use pvtsi_expr::{Callee, Expr, Input, Op};

use super::literal::float_text;
use super::tables::list;
use crate::options::Precision;

/// The two tapes of a form, as Rust text.
pub struct Tapes<'d> {
    precision: Precision,
    /// How many Rust functions come before the tables.
    functions: usize,
    literals: Vec<Expr<'d>>,
    /// The temporary of each node, in the prologue or the body as it varies or not.
    temps: HashMap<Expr<'d>, usize>,
    /// How many temporaries the prologue uses.
    pub known: usize,
    /// The nodes that the prologue leaves for the body, with their temporaries.
    pub results: Vec<(Expr<'d>, usize)>,
    pub prologue: String,
    pub body: String,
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

impl<'d> Tapes<'d> {
    /// The tapes that leave `roots` in slots.
    pub fn new(roots: &[Expr<'d>], precision: Precision, functions: usize) -> Self {
        let mut tapes = Self {
            precision,
            functions,
            literals: Vec::new(),
            temps: HashMap::new(),
            known: 0,
            results: Vec::new(),
            prologue: String::new(),
            body: String::new(),
        };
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
        (tapes.prologue, tapes.known) = tapes.tape(&schedule(&given, is_computed), &given);
        tapes.results =
            given.iter().filter_map(|&node| Some((node, tapes.known_slot(node)?))).collect();
        tapes.results.sort();
        tapes.results.dedup();
        (tapes.body, _) = tapes.tape(&body, roots);
        tapes
    }

    /// The prologue's temporary that holds a node, if one does.
    pub fn known_slot(&self, node: Expr<'d>) -> Option<usize> {
        self.temps.get(&node).copied().filter(|_| !node.varies())
    }

    fn tape(&mut self, order: &[Expr<'d>], kept: &[Expr<'d>]) -> (String, usize) {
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
            steps.push(format!("({temp}, {step})"));
        }
        (format!("rt::Tape {{ steps: &{}, temps: {count} }}", list(steps)), count)
    }

    /// Where a step of the body, or else one of the prologue, finds a node.
    pub fn slot(&mut self, node: Expr<'d>, is_in_body: bool) -> String {
        match (self.temps.get(&node), node.op()) {
            (Some(temp), _) if is_in_body && !node.varies() => format!("S::Known({temp})"),
            (Some(temp), _) => format!("S::Temp({temp})"),
            (_, Op::Input(Input::Capture(index))) => format!("S::Capture({index})"),
            // A sweep lets the pole vary.
            (_, Op::Input(Input::Xi)) => "S::T".into(),
            (_, Op::Input(input)) => format!("S::{input:?}"),
            (_, Op::Pi) => "S::Pi".into(),
            _ => {
                let index =
                    self.literals.iter().rev().take(64).position(|&literal| literal == node);
                self.literals.extend(index.is_none().then_some(node));
                format!("S::Literal({})", self.literals.len() - 1 - index.unwrap_or(0))
            }
        }
    }

    fn step(&mut self, node: Expr<'d>) -> String {
        let args: Vec<_> =
            node.args().into_iter().map(|arg| self.slot(arg, node.varies())).collect();
        let all = args.join(", ");
        match node.op() {
            Op::Constant(_) | Op::Input(_) => format!("Op::Copy({})", self.slot(node, false)),
            Op::Powi(n) => format!("Op::Powi({all}, {n})"),
            Op::Apply(function) => format!("Op::Apply({all}, rt::Function::{function:?})"),
            Op::Ratio(function) => format!("Op::Ratio({all}, rt::Function::{function:?})"),
            Op::Special(family, derivative) => format!(
                "Op::Special({}, rt::Family::{family:?}, {}, {derivative})",
                args[0], args[1]
            ),
            Op::Call(Callee::Table(index)) => {
                format!("Op::Call({all}, {})", self.functions + index)
            }
            Op::Call(Callee::Rust(index)) => format!("Op::Call({all}, {index})"),
            op => format!("Op::{op:?}({all})"),
        }
    }

    /// The numbers that the slots name.
    pub fn literals(&self) -> String {
        let literal = |value: &BigRational| {
            let high = value.to_f64().unwrap_or(f64::NAN);
            let rest = BigRational::from_float(high).map(|high| value - high);
            let low = rest.as_ref().and_then(BigRational::to_f64).unwrap_or(0.0);
            let text =
                if self.precision.is_primitive() { String::new() } else { value.to_string() };
            let is_exact = rest.is_some_and(|rest| num_traits::Zero::is_zero(&rest));
            let [high, low] = [high, low].map(|part| float_text(part, Precision::Double));
            format!("rt::Literal({high}, {low}, {:?})", if is_exact { "" } else { &text })
        };
        list(self.literals.iter().filter_map(|node| node.rational()).map(|value| literal(&value)))
    }
}
