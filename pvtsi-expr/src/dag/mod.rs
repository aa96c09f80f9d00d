//! The interned expression graph. Equal subexpressions are one node.

mod build;
mod collect;

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use pvtsi_runtime::__private::{Family, Function};

/// The highest literal order of a function, and the highest literal power of the variable.
pub const MAX_DEGREE: i64 = 1000;

/// Numbers within this many doublings of one are sure to be in the range of `f64`.
const MAX_BINADE: i64 = 1000;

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
    /// The sign of the offset.
    Side,
    /// A result of a prologue.
    Known(usize),
    /// One of the values that describe the pieces in use of the tables.
    Window(usize),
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
    /// f(a)/a, for a function that passes through the origin with slope one.
    Ratio(Function),
    /// A derivative of a family's member, at a and of order b.
    Special(Family, u32),
    /// An opaque call.
    Call(Callee),
    /// a, or zero if a is only rounding beside the scale b.
    Snap,
    /// a, whose singular terms cancel and leave it as smooth as b.
    SmoothAs,
    /// a or b + c, whichever is the more accurate.
    Rebase,
    /// c if a < b, and d otherwise, where c and d are equal on paper.
    IfLess,
    /// c if a < b, and d otherwise, where the integrand changes from one piece to another.
    Select,
}

// What a node inherits from its arguments.
const VARIES: u8 = 1;
const USES_T: u8 = 2;
const USES_RUN_TIME: u8 = 4;
const CALLS_RUST: u8 = 8;
const INHERITED: u8 = VARIES | USES_T | USES_RUN_TIME | CALLS_RUST;
// What a constant is, so that the simplifier seldom has to look at its digits.
const ZERO: u8 = 16;
const ONE: u8 = 32;
const NEGATIVE: u8 = 64;
/// A constant, or a product with a constant among its factors.
const SCALED: u8 = 128;

const MAX_ARITY: usize = 4;

struct Node {
    op: Op,
    args: [u32; MAX_ARITY],
    arity: usize,
    traits: u8,
    /// The nodes whose newest argument this is. Any twin of a new node is in one such short list.
    users: Vec<u32>,
}

/// The store of nodes. Arguments always come before the nodes that use them.
///
/// Users build the macro unoptimised, where hashing is slow, so only leaves are hashed.
#[derive(Default)]
pub struct Dag {
    nodes: RefCell<Vec<Node>>,
    leaves: RefCell<HashMap<Leaf, u32>>,
    /// The nodes of 0, 1, 2 and so on, once they exist.
    naturals: [Cell<Option<u32>>; 16],
    /// How many nodes of syntax trees have been built on this.
    lowered: Cell<usize>,
}

#[derive(PartialEq, Eq, Hash)]
enum Leaf {
    /// A numerator and a denominator. Hashing a ratio itself would expand its continued fraction.
    Constant(BigInt, BigInt),
    Other(Op),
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
        let mut nodes = self.nodes.borrow_mut();
        let (mut ids, mut newest, mut inherited) = ([0; MAX_ARITY], 0, 0);
        for (index, arg) in args.iter().enumerate() {
            ids[index] = arg.id;
            newest = newest.max(arg.id as usize);
            inherited |= nodes[arg.id as usize].traits;
        }
        let fresh = nodes.len() as u32;
        let id = if args.is_empty() {
            let leaf = match &op {
                Op::Constant(value) => Leaf::Constant(value.numer().clone(), value.denom().clone()),
                other => Leaf::Other(other.clone()),
            };
            *self.leaves.borrow_mut().entry(leaf).or_insert(fresh)
        } else {
            let is_twin = |node: &Node| node.args == ids && node.op == op;
            let twin = nodes[newest].users.iter().find(|&&user| is_twin(&nodes[user as usize]));
            twin.copied().unwrap_or_else(|| {
                nodes[newest].users.push(fresh);
                fresh
            })
        };
        if id == fresh {
            let traits = traits(&op, inherited);
            nodes.push(Node { op, args: ids, arity: args.len(), traits, users: Vec::new() });
        }
        Expr { dag: self, id }
    }

    /// Counts one more node of a syntax tree, and gives that count and the number of nodes here.
    pub(crate) fn count_lowered(&self) -> [usize; 2] {
        self.lowered.set(self.lowered.get() + 1);
        [self.lowered.get(), self.nodes.borrow().len()]
    }

    /// An exact number. One that is out of the range of `f64` becomes a product of some that are inside it, since
    /// as one literal it would be zero or infinite even to a second attempt with a wide exponent.
    pub fn constant(&self, value: BigRational) -> Expr<'_> {
        let binade = value.numer().bits() as i64 - value.denom().bits() as i64;
        if binade.abs() <= MAX_BINADE || value.to_f64().is_some_and(f64::is_normal) {
            return self.intern(Op::Constant(Rc::new(value)), &[]);
        }
        let factor =
            BigRational::from_integer(2.into()).pow((binade.signum() * MAX_BINADE / 2) as i32);
        self.intern(Op::Mul, &[self.constant(value / &factor), self.constant(factor)])
    }

    /// A fraction.
    pub fn ratio(&self, numerator: i64, denominator: i64) -> Expr<'_> {
        self.constant(BigRational::new(numerator.into(), denominator.into()))
    }

    /// A whole number.
    pub fn int(&self, value: i64) -> Expr<'_> {
        let slot = usize::try_from(value).ok().and_then(|index| self.naturals.get(index));
        if let Some(id) = slot.and_then(Cell::get) {
            return Expr { dag: self, id };
        }
        let node = self.constant(BigRational::from_integer(value.into()));
        slot.inspect(|slot| slot.set(Some(node.id)));
        node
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

/// The traits of a node, given all those of its arguments.
fn traits(op: &Op, of_arguments: u8) -> u8 {
    let own = match op {
        Op::Constant(value) if value.is_zero() => SCALED | ZERO,
        Op::Constant(value) if value.is_one() => SCALED | ONE,
        Op::Constant(value) if value.is_negative() => SCALED | NEGATIVE,
        Op::Constant(_) => SCALED,
        Op::Mul => of_arguments & SCALED,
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
    own | (of_arguments & INHERITED)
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
        let node = &self.dag.nodes.borrow()[self.id as usize];
        let mut args = Vec::with_capacity(node.arity);
        for &id in &node.args[..node.arity] {
            args.push(Self { id, ..self });
        }
        args
    }

    /// One argument, without allocating. `index` must be below their number.
    pub fn arg(self, index: usize) -> Self {
        Self { id: self.dag.nodes.borrow()[self.id as usize].args[index], ..self }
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
        let Some(&newest) = roots.iter().max() else { return Vec::new() };
        let nodes = newest.dag.nodes.borrow();
        let mut is_found = vec![false; newest.id as usize + 1];
        let (mut found, mut pending) =
            (Vec::new(), Vec::from_iter(roots.iter().map(|root| root.id)));
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut is_found[id as usize], true) {
                let node = &nodes[id as usize];
                pending.extend_from_slice(&node.args[..node.arity]);
                found.push(id);
            }
        }
        found.sort_unstable();
        found.into_iter().map(|id| Self { id, ..newest }).collect()
    }

    /// Rebuilds `roots` with each node that `replacement` names put in its place.
    pub fn substitute(roots: &[Self], replacement: impl Fn(Self) -> Option<Self>) -> Vec<Self> {
        let mut rebuilt = vec![0; roots.iter().max().map_or(0, |newest| newest.id as usize + 1)];
        let image = |node: Self, rebuilt: &[u32]| Self { id: rebuilt[node.id as usize], ..node };
        for node in Self::closure(roots) {
            let new =
                replacement(node).unwrap_or_else(|| node.with_args(|arg| image(arg, &rebuilt)));
            rebuilt[node.id as usize] = new.id;
        }
        roots.iter().map(|&root| image(root, &rebuilt)).collect()
    }

    /// The same operation on other arguments.
    pub fn with_args(self, mut replace: impl FnMut(Self) -> Self) -> Self {
        let (mut args, mut is_changed) = (self.args(), false);
        for arg in &mut args {
            let old = std::mem::replace(arg, replace(*arg));
            is_changed |= old != *arg;
        }
        if is_changed { self.dag.build(self.op(), &args) } else { self }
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
