//! The interned expression graph. Equal subexpressions are one node.

mod build;

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use num_rational::BigRational;
use pvtsi_runtime::__private::{Family, Function};

/// A value that an expression is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    /// The variable of integration.
    X,
    /// x less the first limit.
    FromStart,
    /// x less the second limit.
    FromEnd,
    /// The distance from an anchor, or ξ − τ.
    Offset,
    /// The transformed variable ξ.
    Xi,
    /// A subexpression that was tabulated at compile time.
    Column(usize),
    /// The pole.
    T,
    /// A captured Rust value.
    Capture(usize),
    /// The point that offsets are measured from.
    Anchor,
    /// The transformed pole τ.
    Tau,
    /// ψ(τ).
    Level,
    /// The signed length of the interval.
    Length,
    /// A Taylor coefficient of the numerator, and its part: 0 real, 1 imaginary.
    Coefficient(usize, usize),
}

/// A function that expressions can call but not look into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    /// A captured Rust function.
    Rust(usize),
    /// An interpolated table.
    Table(usize),
    /// The series of the incomplete beta function.
    BetaSeries,
    /// A short integral of the beta density.
    BetaStep,
}

/// What a node does with its arguments.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// An exact rational number.
    Constant(Rc<BigRational>),
    /// π.
    Pi,
    /// An input.
    Input(Input),
    /// −a.
    Neg,
    /// a + b.
    Add,
    /// a − b.
    Sub,
    /// a · b.
    Mul,
    /// a / b.
    Div,
    /// A whole power above one.
    Powi(u32),
    /// a to the power b, where b does not vary.
    Pow,
    /// The angle of the point (b, a).
    Atan2,
    /// A primitive function.
    Apply(Function),
    /// A derivative of a family's member, at a and of order b.
    Special(Family, u32),
    /// An opaque call.
    Call(Callee),
    /// a, or zero if a is only rounding beside the scale b.
    Snap,
    /// a or b + c, whichever is the more accurate.
    Rebase,
    /// c if a < b, and d otherwise, where c and d are equal on paper.
    IfLess,
    /// c if a < b, and d otherwise, where the integrand changes from one piece to another.
    Select,
}

const VARIES: u8 = 1;
const USES_T: u8 = 2;
const USES_RUN_TIME: u8 = 4;
const CALLS_RUST: u8 = 8;

/// An operation and the indices of its arguments.
type Key = (Op, Rc<[u32]>);

struct Node {
    op: Op,
    args: Rc<[u32]>,
    traits: u8,
}

/// The store of nodes. Arguments always come before the nodes that use them.
#[derive(Default)]
pub struct Dag {
    nodes: RefCell<Vec<Node>>,
    index: RefCell<HashMap<Key, u32>>,
}

/// A node of a [`Dag`]. Arithmetic on it builds, simplifies and shares further nodes.
#[derive(Clone, Copy)]
pub struct Expr<'d> {
    dag: &'d Dag,
    id: u32,
}

impl Dag {
    /// Adds a node as it stands, unless it is already there.
    fn intern<'d>(&'d self, op: Op, args: &[Expr<'d>]) -> Expr<'d> {
        let own = match op {
            Op::Input(
                Input::X
                | Input::FromStart
                | Input::FromEnd
                | Input::Offset
                | Input::Xi
                | Input::Column(_),
            ) => VARIES,
            Op::Input(Input::T) => USES_T | USES_RUN_TIME,
            Op::Input(_) => USES_RUN_TIME,
            Op::Call(Callee::Rust(_) | Callee::Table(_)) => CALLS_RUST | USES_RUN_TIME,
            _ => 0,
        };
        let traits = args.iter().fold(own, |traits, arg| traits | arg.traits());
        let key = (op, args.iter().map(|arg| arg.id).collect());
        let id = *self.index.borrow_mut().entry(key).or_insert_with_key(|(op, args)| {
            let mut nodes = self.nodes.borrow_mut();
            nodes.push(Node { op: op.clone(), args: Rc::clone(args), traits });
            nodes.len() as u32 - 1
        });
        Expr { dag: self, id }
    }

    /// An exact number.
    pub fn constant(&self, value: BigRational) -> Expr<'_> {
        self.intern(Op::Constant(Rc::new(value)), &[])
    }

    /// A fraction.
    pub fn ratio(&self, numerator: i64, denominator: i64) -> Expr<'_> {
        self.constant(BigRational::new(numerator.into(), denominator.into()))
    }

    /// A whole number.
    pub fn int(&self, value: i64) -> Expr<'_> {
        self.constant(BigRational::from_integer(value.into()))
    }

    /// π.
    pub fn pi(&self) -> Expr<'_> {
        self.intern(Op::Pi, &[])
    }

    /// An input.
    pub fn input(&self, input: Input) -> Expr<'_> {
        self.intern(Op::Input(input), &[])
    }
}

impl<'d> Expr<'d> {
    /// The graph that this belongs to.
    pub fn dag(self) -> &'d Dag {
        self.dag
    }

    /// The operation.
    pub fn op(self) -> Op {
        self.dag.nodes.borrow()[self.id as usize].op.clone()
    }

    /// The arguments.
    pub fn args(self) -> Vec<Self> {
        self.dag.nodes.borrow()[self.id as usize]
            .args
            .iter()
            .map(|&id| Self { id, ..self })
            .collect()
    }

    fn traits(self) -> u8 {
        self.dag.nodes.borrow()[self.id as usize].traits
    }

    /// Whether this depends on the variable, in any of its guises.
    pub fn varies(self) -> bool {
        self.traits() & VARIES != 0
    }

    /// Whether this depends on `t`.
    pub fn uses_t(self) -> bool {
        self.traits() & USES_T != 0
    }

    /// Whether this needs nothing but the variable, and so can be evaluated at compile time.
    pub fn is_static(self) -> bool {
        self.traits() & USES_RUN_TIME == 0
    }

    /// Whether this calls a Rust function.
    pub fn calls_rust(self) -> bool {
        self.traits() & CALLS_RUST != 0
    }

    /// The value, if this is a rational constant.
    pub fn rational(self) -> Option<Rc<BigRational>> {
        match self.op() {
            Op::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// Every node that `roots` need, each after its arguments.
    pub fn closure(roots: &[Self]) -> Vec<Self> {
        let (mut found, mut pending) = (BTreeSet::new(), roots.to_vec());
        while let Some(node) = pending.pop() {
            if found.insert(node) {
                pending.extend(node.args());
            }
        }
        found.into_iter().collect()
    }

    /// Rebuilds `roots` with each node that `replacement` names put in its place.
    pub fn substitute(roots: &[Self], replacement: impl Fn(Self) -> Option<Self>) -> Vec<Self> {
        let mut rebuilt = HashMap::new();
        for node in Self::closure(roots) {
            let new = replacement(node).unwrap_or_else(|| node.with_args(|arg| rebuilt[&arg]));
            rebuilt.insert(node, new);
        }
        roots.iter().map(|root| rebuilt[root]).collect()
    }

    /// The same operation on other arguments.
    pub fn with_args(self, replace: impl FnMut(Self) -> Self) -> Self {
        let old = self.args();
        let new: Vec<_> = old.iter().copied().map(replace).collect();
        if new == old { self } else { self.dag.build(self.op(), &new) }
    }
}

impl PartialEq for Expr<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for Expr<'_> {}

impl PartialOrd for Expr<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Expr<'_> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.id.cmp(&other.id)
    }
}

impl Hash for Expr<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl fmt::Debug for Expr<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}@{}", self.op(), self.id)
    }
}
