//! Straight-line form: which nodes get a name, and how the result reads as text.

use std::collections::HashMap;

use num_traits::Signed;

use crate::dag::{Callee, Expr, Input, Op};

/// A statement holds at most this many operations, to stay readable.
const STATEMENT_SIZE: usize = 6;

/// The statements that compute some roots. Nodes that are used once are written in place.
pub struct Listing<'d> {
    /// The named nodes, each after those that it uses.
    pub statements: Vec<Expr<'d>>,
    /// The number of operations, a function call counting as one.
    pub operations: usize,
    names: HashMap<Expr<'d>, usize>,
}

impl<'d> Listing<'d> {
    /// Lists `roots`. With `hoists`, all that does not vary is named, so it can leave a loop.
    pub fn new(roots: &[Expr<'d>], hoists: bool) -> Self {
        let nodes = Expr::closure(roots);
        let mut uses: HashMap<Expr, usize> = HashMap::new();
        let mut count = |node: Expr<'d>, in_loop: bool| {
            *uses.entry(node).or_default() +=
                if hoists && in_loop && !node.varies() { 2 } else { 1 };
        };
        roots.iter().for_each(|&root| count(root, true));
        for node in &nodes {
            node.args().into_iter().for_each(|arg| count(arg, node.varies()));
        }
        let (mut listing, mut sizes) =
            (Self { statements: Vec::new(), operations: 0, names: HashMap::new() }, HashMap::new());
        for node in nodes.into_iter().filter(|node| !node.args().is_empty()) {
            let size = 1 + node.args().iter().filter_map(|arg| sizes.get(arg)).sum::<usize>();
            if uses[&node] > 1 || size >= STATEMENT_SIZE {
                listing.names.insert(node, listing.statements.len());
                listing.statements.push(node);
            } else {
                sizes.insert(node, size);
            }
            listing.operations += 1;
        }
        listing
    }

    /// The number in a node's name, if it has one.
    pub fn name(&self, node: Expr<'d>) -> Option<usize> {
        self.names.get(&node).copied()
    }

    /// How tightly a node binds where it is used: 0 for a sum, 1 for a product, 2 for the rest.
    pub fn precedence(&self, node: Expr<'d>) -> u8 {
        match node.op() {
            _ if self.name(node).is_some() => 2,
            Op::Add | Op::Sub | Op::Neg => 0,
            Op::Mul | Op::Div => 1,
            _ => 2,
        }
    }

    /// A node as text where it is used. `label` names the inputs and the Rust functions.
    pub fn text(&self, node: Expr<'d>, label: &dyn Fn(&Op) -> String) -> String {
        self.name(node).map_or_else(|| self.definition(node, label), |name| format!("v{name}"))
    }

    /// A node as text, even if it has a name.
    pub fn definition(&self, node: Expr<'d>, label: &dyn Fn(&Op) -> String) -> String {
        let (op, args) = (node.op(), node.args());
        let operand = |index: usize, precedence: u8| {
            let arg = args[index];
            let is_compound =
                arg.rational().is_some_and(|value| !value.is_integer() || value.is_negative());
            let is_power = self.name(arg).is_none()
                && matches!(arg.op(), Op::Powi(_) | Op::Pow)
                && matches!(op, Op::Powi(_) | Op::Pow);
            let is_loose =
                self.precedence(arg) < precedence || (is_compound && precedence > 0) || is_power;
            if is_loose { format!("({})", self.text(arg, label)) } else { self.text(arg, label) }
        };
        let call = |name: &str| {
            let args: Vec<_> = args.iter().map(|&arg| self.text(arg, label)).collect();
            format!("{}({})", name.to_lowercase(), args.join(", "))
        };
        match &op {
            Op::Constant(value) => value.to_string(),
            Op::Pi => "pi".into(),
            Op::Input(Input::Coefficient(k, part)) => format!("g{k}{}", ["", "i"][*part]),
            Op::Input(_) => label(&op),
            Op::Neg => format!("-{}", operand(0, 1)),
            Op::Add => format!("{} + {}", operand(0, 0), operand(1, 1)),
            Op::Sub => format!("{} - {}", operand(0, 0), operand(1, 1)),
            Op::Mul => format!("{}*{}", operand(0, 1), operand(1, 2)),
            Op::Div => format!("{}/{}", operand(0, 1), operand(1, 2)),
            Op::Powi(n) => format!("{}^{n}", operand(0, 2)),
            Op::Pow => format!("{}^{}", operand(0, 2), operand(1, 2)),
            Op::Apply(function) => call(&format!("{function:?}")),
            Op::Ratio(function) => call(&format!("{function:?}_ratio")),
            Op::Special(family, derivative) => {
                let name = format!("{family:?}{}", "'".repeat(*derivative as usize)).to_lowercase();
                format!("{name}({}, {})", self.text(args[1], label), self.text(args[0], label))
            }
            Op::Call(Callee::Rust(_) | Callee::Table(_)) => {
                format!("{}({})", label(&op), self.text(args[0], label))
            }
            Op::Call(Callee::BetaSeries) => call("beta_series"),
            Op::Call(Callee::BetaStep) => call("beta_step"),
            Op::Atan2 => call("atan2"),
            Op::Snap => call("snap"),
            Op::SmoothAs => call("smooth_as"),
            Op::Rebase => call("rebase"),
            Op::Select => call("select"),
            Op::IfLess => call("if_less"),
        }
    }
}
