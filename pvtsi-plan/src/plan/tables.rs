//! The grids' nodes and weights, and the columns of g on them.

use std::f64::consts::{LN_2, PI};

use pvtsi_expr::{Dag, Evaluator, Expr, Input, Psi};
use pvtsi_runtime::__private::{BLOCK, Ball, Number, Range, Scalar, fact};

use super::{Problem, columns};
use crate::options::Precision;

/// The coarsest step of `integrate` in the argument of sinh, times the bits of precision.
const CHECKED_STEP: f64 = 3.7;
/// How many cells of each half are searched for hidden features.
const CELLS: usize = 16;
/// The sharpest that a column may be in one of them.
const SHARPEST: f32 = 4.0;

/// One node of a grid.
#[derive(Clone)]
pub struct Node {
    /// Its distance from the nearer limit, as a share of the interval.
    pub offset: f64,
    /// Its weight.
    pub weight: f64,
    /// The columns there.
    pub columns: Vec<Ball<f64>>,
}

/// The runtime's `Grid`.
pub struct Grid {
    /// For each shift and each side, the nodes from the centre outwards. All have one length.
    pub nodes: [[Vec<Node>; 2]; 2],
    /// The offsets between those of the two shifts.
    pub midpoints: Vec<f64>,
}

/// The grids of one kernel.
pub struct Tables<'d> {
    columns: Vec<Expr<'d>>,
    /// The parts of g in terms of the site and the columns.
    pub rest: Vec<Expr<'d>>,
    /// The grid of `eval`.
    pub fixed: Option<Grid>,
    /// The grids of `integrate`, from coarse to fine.
    pub checked: Vec<Grid>,
    limits: [Ball<f64>; 2],
    length: Ball<f64>,
    precision: Precision,
}

/// The half-width of the window beyond which an end like d^`exponent` leaves only rounding.
///
/// A rule of few `nodes` is better off with a narrower one.
fn window(precision: Precision, exponent: f64, nodes: Option<usize>) -> f64 {
    let decay = 1.0 + exponent;
    let mut depth = f64::from(precision.bits() + 3) * LN_2 / decay;
    if precision.is_primitive() {
        depth = depth.min(-0.95 * precision.tiny().ln());
    }
    let mut window = ((depth / PI).asinh() * 64.0).ceil() / 64.0;
    // The step's error is about exp(−3.5 n/window), and the window's is exp(−π decay sinh window).
    while nodes.is_some_and(|n| PI * decay * window.sinh() > 3.5 * n as f64 / window) {
        window -= 1.0 / 64.0;
    }
    window
}

/// The compiler's choice of ψ.
pub fn tanh_sinh(dag: &Dag, precision: Precision, exponent: f64, nodes: Option<usize>) -> Psi<'_> {
    Psi::TanhSinh(dag.ratio((window(precision, exponent, nodes) * 64.0) as i64, 64))
}

impl<'d> Tables<'d> {
    pub(super) fn new(problem: &Problem<'d>, roots: &[Expr<'d>], precision: Precision) -> Self {
        let known = problem.limits.map(|limit| limit.finite().filter(|limit| limit.is_static()));
        let unknown = Ball::exact(f64::NAN);
        let (columns, rest, [a, b, length]) = match known {
            [Some(a), Some(b)] => {
                let (columns, rest) = columns::split(roots);
                let values = Evaluator::<Ball<f64>>::new(&[a, b, b - a], |_| unknown)
                    .at(unknown, |_| unknown);
                (columns, rest, [values[0], values[1], values[2]])
            }
            _ => (Vec::new(), roots.to_vec(), [unknown; 3]),
        };
        Self { columns, rest, fixed: None, checked: Vec::new(), limits: [a, b], length, precision }
    }

    /// How many columns each node has.
    pub fn column_count(&self) -> usize {
        self.columns.len()
    }

    pub(super) fn add_fixed(&mut self, psi: Psi<'d>, n: usize) {
        self.fixed = Some(self.grid(psi, n));
    }

    /// Adds the grids of `integrate`, unless the columns or the rest could hide something from them.
    pub(super) fn add_checked(&mut self, exponent: f64) {
        let psi = tanh_sinh(self.rest[0].dag(), self.precision, exponent, None);
        let steps = 2.0 * window(self.precision, exponent, None) * f64::from(self.precision.bits())
            / CHECKED_STEP;
        let n = (steps as usize).next_multiple_of(2 * BLOCK);
        // With no column to load, a panel's fewer nodes are the faster way.
        let is_suited = columns::is_transparent(&self.rest)
            || (!self.columns.is_empty() && columns::is_separable(&self.rest));
        if !(is_suited && self.hides_nothing()) {
            return;
        }
        let grids = [n, (7 * n / 3).next_multiple_of(2 * BLOCK)].map(|n| self.grid(psi, n));
        let is_sound = |node: &Node| node.weight > 0.0 && self.is_finite(node);
        if grids.iter().flat_map(|grid| grid.nodes.as_flattened()).flatten().all(is_sound) {
            self.checked = grids.into();
        }
    }

    /// Whether only the captures can tell if the rest hides something from the grids.
    pub fn needs_glance(&self) -> bool {
        !columns::is_transparent(&self.rest)
    }

    fn is_finite(&self, node: &Node) -> bool {
        node.columns
            .iter()
            .all(|column| self.precision.round(column.value + column.error).is_finite())
    }

    /// The columns at `offset` from the limit on `side`.
    fn evaluate<N: Number<Real = f64>>(
        &self,
        columns: &Evaluator<N>,
        side: usize,
        offset: N,
    ) -> Vec<N> {
        let lift = |ball: Ball<f64>| offset.lift(Scalar::within(ball.value, ball.error));
        let near = offset * lift(if side == 0 { self.length } else { -self.length });
        let far = near + lift(if side == 0 { -self.length } else { self.length });
        columns.at(offset, |input| match (input, side) {
            (Input::FromStart, 0) | (Input::FromEnd, 1) => near,
            (Input::FromStart | Input::FromEnd, _) => far,
            _ => lift(self.limits[side]) + near,
        })
    }

    fn grid(&self, psi: Psi<'d>, n: usize) -> Grid {
        let warp = warp(psi, self.rest[0].dag());
        let columns = Evaluator::<Ball<f64>>::new(&self.columns, |_| Ball::exact(f64::NAN));
        let roundoff = 0.5_f64.powi(self.precision.bits() as i32);
        let half = |side: usize, phase: f64| {
            let steps = (0..n).rev().map(|j| (j as f64 + phase) / n as f64).filter(|&xi| xi < 0.5);
            let node = |xi| {
                let [offset, slope] = warp(xi);
                let offset = self.precision.round(offset);
                let stored = |column: Ball<f64>| {
                    Ball::within(column.value, column.error.max(column.value.abs() * roundoff))
                };
                let columns = self
                    .evaluate(&columns, side, Ball::exact(offset))
                    .into_iter()
                    .map(stored)
                    .collect();
                Node { offset, weight: slope / n as f64, columns }
            };
            // The outermost nodes of a steep ψ underflow, and their terms vanish.
            let is_usable = |node: &Node| {
                node.offset >= self.precision.tiny()
                    && (node.offset > roundoff || self.is_finite(node))
            };
            let mut nodes: Vec<_> = steps.map(node).take_while(is_usable).collect();
            let padding =
                Node { weight: 0.0, ..nodes.last().cloned().unwrap_or_else(|| node(0.5)) };
            nodes.resize(n.div_ceil(2).next_multiple_of(BLOCK), padding);
            nodes
        };
        let nodes = [0.25, 0.75].map(|phase| [half(0, phase), half(1, 1.0 - phase)]);
        Grid { nodes, midpoints: (1..n).map(|i| warp(i as f64 / (2 * n) as f64)[0]).collect() }
    }

    /// Whether the nodes can follow every column, right up to the ends.
    fn hides_nothing(&self) -> bool {
        let columns = Evaluator::<Range<f64>>::new(&self.columns, |_| f64::NAN);
        let edge = |cell: usize| cell as f64 / (2 * CELLS) as f64;
        let cells = (1..CELLS)
            .map(|cell| Range::variable(edge(cell), edge(cell + 1)))
            .chain([Range::monomial(edge(1), 1.0)]);
        let is_followed = |range: Range<f64>| {
            !range.hides()
                && !range.has(fact::UNREAL | fact::SATURATED)
                && range.sharpness <= SHARPEST
        };
        cells.into_iter().all(|cell| {
            (0..2).flat_map(|side| self.evaluate(&columns, side, cell)).all(is_followed)
        })
    }
}

/// ψ and ψ′ as a function of ξ.
fn warp<'d>(psi: Psi<'d>, dag: &'d Dag) -> impl Fn(f64) -> [f64; 2] {
    let transformation = psi.transformation(dag);
    let evaluator =
        Evaluator::<f64>::new(&[transformation.value, transformation.slope], |_| f64::NAN);
    move |xi| {
        let values = evaluator.at(0.0, |_| xi);
        [values[0], values[1]]
    }
}
