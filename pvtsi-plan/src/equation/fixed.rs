//! The tables of the fixed solver.
//!
//! If only the right-hand sides have captures, the table is the inverse of the matrix. Otherwise each term
//! of the kernel's local form gets a table of product-integration weights, which its factor multiplies at
//! run time. The weights need the exponents, so these are derived for a few made-up values of the
//! captures, and must come out the same for all.

use pvtsi_expr::{Complex, Evaluator, Expr, Input, Mistake, Op};
use pvtsi_runtime::Error;
use pvtsi_solver::{Captured, Grid, Statement};

use super::record::terms;
use super::split::split;
use super::{Equation, Relation, is_zero, real, substituted};
use crate::{Captures, Checked};

type Number = pvtsi_runtime::Complex<f64>;
type Table = Vec<Vec<Number>>;

/// The first capture's made-up values, and the step from one capture to the next.
const TRIALS: [[f64; 2]; 6] =
    [[0.37, 0.043], [0.83, -0.031], [1.71, 0.19], [2.9, -0.07], [2.0, 1.0], [3.0, 0.0]];
/// Exponents and places that are closer than this are the same.
const SAME: f64 = 1e-12;
/// The most unknowns of a fixed solution.
const MAX_UNKNOWNS: usize = 256;

/// A part of the matrix: weights, each times a factor of its row's t and of its node's offset from that.
pub struct Block<'d> {
    /// 0 for the equation's rows, or else the number of a side condition, whose t is zero.
    pub clause: usize,
    /// For each row, the weight of each node.
    pub weights: Table,
    /// It reads the sign of the offset as column 0.
    pub factor: Complex<'d>,
}

/// How the coefficients follow from the right-hand sides.
pub enum Operator<'d> {
    /// The coefficients that each right-hand side contributes.
    Inverse(Table),
    /// A matrix to build and eliminate.
    Matrix {
        /// The nodes of all intervals.
        nodes: Vec<f64>,
        /// The terms that each node's value contributes to its interval.
        cardinals: Table,
        /// The parts of the matrix.
        blocks: Vec<Block<'d>>,
    },
}

/// The plan of a fixed solver.
pub struct Fixed<'d> {
    /// The equation, moved to the interval from −1 to 1 if its limits are captured.
    pub equation: Equation<'d>,
    /// Those limits.
    pub limits: Option<[Expr<'d>; 2]>,
    /// For each end of each interval: its place, its exponent, and whether that is the leading one.
    pub intervals: Vec<[(f64, Number, bool); 2]>,
    /// Where the equation is imposed.
    pub points: Vec<f64>,
    /// The integral of each term.
    pub moments: Vec<Number>,
    /// The left side.
    pub operator: Operator<'d>,
}

fn is_static(value: Complex) -> bool {
    let is_captured = |node: &Expr| matches!(node.op(), Op::Input(Input::Capture(_)) | Op::Call(_));
    !Expr::closure(&[value.re, value.im]).iter().any(is_captured)
}

/// Made-up values of the captures.
struct Trial {
    values: Vec<f64>,
    level: f64,
}

impl Trial {
    fn new([level, step]: [f64; 2], count: usize) -> Self {
        Self { values: (0..count).map(|index| level + step * (index % 16) as f64).collect(), level }
    }

    fn run<T>(
        &self,
        equation: &Equation,
        work: impl FnOnce(Statement, Captured) -> Result<T, Error>,
    ) -> Checked<T> {
        let call = &|_, x: f64| self.level * (1.0 + 0.25 * (x + self.level).sin());
        let outcome = equation
            .record()?
            .with_statement(|statement| work(statement, Captured { values: &self.values, call }));
        outcome.map_err(|error| equation.request.common.integrand.error(error.to_string()))
    }

    fn value(&self, number: Expr) -> f64 {
        let capture =
            |input| if let Input::Capture(index) = input { self.values[index] } else { f64::NAN };
        Evaluator::<f64>::new(&[number], capture).at(0.0, |_| f64::NAN)[0]
    }
}

impl<'d> Equation<'d> {
    fn refuse<T>(&self, message: &str) -> Checked<T> {
        Err(self
            .request
            .common
            .error("n", message)
            .unwrap_or(Mistake { range: 0..0, message: message.into() }))
    }

    /// The same on the interval from −1 to 1.
    fn normalised(&self, [start, end]: [Expr<'d>; 2]) -> Self {
        let (dag, mut moved) = (start.dag(), self.clone());
        let (centre, half) = ((start + end) / 2, (end - start) / 2);
        let is_variable = |node: Expr| matches!(node.op(), Op::Input(Input::X | Input::T));
        let stretched =
            |value| substituted(value, |node| is_variable(node).then(|| centre + half * node));
        let place = |place: Expr<'d>| match place {
            _ if place == start => dag.int(-1),
            _ if place == end => dag.int(1),
            _ if place.uses_t() => place,
            _ => (place - centre) / half,
        };
        for relation in &mut moved.relations {
            relation.kernel = stretched(relation.kernel) * real(half);
            relation.own.iter_mut().for_each(|own| *own = (stretched(own.0), place(own.1)));
            relation
                .constants
                .iter_mut()
                .chain([&mut relation.given])
                .for_each(|value| *value = stretched(*value));
        }
        moved
            .numbers
            .iter_mut()
            .filter(|number| number.0 == super::Role::Bounded)
            .for_each(|number| number.1 = real(place(number.1.re)));
        Self { intervals: vec![[dag.int(-1), dag.int(1)]], ..moved }
    }

    /// A statement with nothing but one left side, as the equation or as a side condition.
    fn only(&self, clause: usize, kernel: Complex<'d>, own: Option<Expr<'d>>) -> Self {
        let dag = kernel.re.dag();
        let empty = Relation {
            kernel: real(dag.int(0)),
            own: Vec::new(),
            constants: Vec::new(),
            given: real(dag.int(0)),
        };
        let own = Vec::from_iter(own.map(|place| (real(dag.int(1)), place)));
        let relation = Relation { kernel, own, ..empty.clone() };
        Self {
            relations: if clause == 0 { vec![relation] } else { vec![empty, relation] },
            ..self.clone()
        }
    }

    /// Plans the solver of so many terms on each interval.
    pub fn fixed(&self, captures: &Captures, terms: usize) -> Checked<Fixed<'d>> {
        let limits = match self.intervals[..] {
            _ if self.intervals.iter().flatten().all(|limit| limit.is_static()) => None,
            [limits] => Some(limits),
            _ => {
                return self.refuse("with `n`, the limits of several intervals cannot be captured");
            }
        };
        if terms * self.intervals.len() > MAX_UNKNOWNS {
            return self.refuse(&format!(
                "`n` times the number of intervals exceeds the limit of {MAX_UNKNOWNS}"
            ));
        }
        let equation = limits.map_or_else(|| self.clone(), |limits| self.normalised(limits));
        let trials = TRIALS.map(|trial| Trial::new(trial, captures.values.len()));
        let count =
            if captures.values.len() + captures.functions.len() == 0 { 1 } else { trials.len() };
        let grid = |trial| {
            Trial::run(trial, &equation, |statement, captured| {
                Grid::<Number>::new(statement, captured, terms)
            })
        };
        let (grids, mistakes): (Vec<_>, Vec<_>) =
            trials[..count].iter().map(|trial| Ok((trial, grid(trial)?))).partition(Result::is_ok);
        let grids: Vec<_> = grids.into_iter().flatten().collect();
        let Some((trial, grid)) = grids.first().filter(|_| grids.len() >= count.min(2)) else {
            return Err(mistakes.into_iter().find_map(Result::err).expect("a trial failed"));
        };
        let places = equation.relations[1..].iter().flat_map(|relation| &relation.own);
        let signature = |(trial, grid): &(&Trial, Grid<Number>)| -> Vec<f64> {
            let powers =
                grid.intervals().into_iter().flatten().flat_map(|end| [end.1.re, end.1.im]);
            powers
                .chain([grid.points().len() as f64])
                .chain(places.clone().map(|own| trial.value(own.1)))
                .collect()
        };
        let first = signature(&grids[0]);
        if !grids[1..]
            .iter()
            .all(|other| signature(other).iter().zip(&first).all(|(a, b)| (a - b).abs() <= SAME))
        {
            return self.refuse(
                "with `n`, the exponents at the ends and the points of the side conditions are fixed at compile time, \
                 but here they depend on a capture; write its value, or remove `n`",
            );
        }
        let is_static = |relation: &Relation| {
            relation
                .own
                .iter()
                .map(|own| own.0)
                .chain(relation.constants.iter().copied())
                .chain([relation.kernel])
                .all(is_static)
        };
        let operator = if equation.relations.iter().all(is_static) {
            Operator::Inverse(
                trial.run(&equation, |statement, captured| grid.inverse(statement, captured))?,
            )
        } else {
            Operator::Matrix {
                nodes: grid.nodes(),
                cardinals: grid.cardinals(),
                blocks: equation.blocks(trial, grid)?,
            }
        };
        let moments =
            trial.run(&equation, |statement, captured| grid.moments(statement, captured))?;
        Ok(Fixed {
            intervals: grid.intervals(),
            points: grid.points(),
            moments,
            operator,
            limits,
            equation,
        })
    }

    fn blocks(&self, trial: &Trial, grid: &Grid<Number>) -> Checked<Vec<Block<'d>>> {
        if self.request.is_periodic() {
            return self
                .refuse("with `n`, a periodic equation may capture only on its right-hand side");
        }
        let (mut blocks, dag) = (Vec::new(), self.intervals[0][0].dag());
        let (zero, one) = (real(dag.int(0)), real(dag.int(1)));
        let mut add = |clause, kernel, own, factor| {
            let weights = trial.run(&self.only(clause, kernel, own), |statement, captured| {
                grid.weights(statement, captured)
            })?;
            blocks.push(Block { clause, weights, factor });
            Ok::<_, Mistake>(())
        };
        for (clause, relation) in self.relations.iter().enumerate() {
            relation
                .own
                .iter()
                .try_for_each(|&(factor, place)| add(clause, zero, Some(place), factor))?;
            match relation.kernel {
                kernel if is_zero(kernel) => {}
                kernel if is_static(kernel) => add(clause, kernel, None, one)?,
                kernel if clause > 0 => {
                    add(
                        clause,
                        one,
                        None,
                        substituted(kernel, |node| {
                            (node.op() == Op::Input(Input::X)).then(|| dag.input(Input::Offset))
                        }),
                    )?;
                }
                kernel => {
                    let parities = trial
                        .run(self, |statement, captured| grid.parities(statement, captured))?;
                    for (term, parity) in terms(kernel).iter().zip(parities) {
                        if !term.power.is_static() {
                            return self.refuse("with `n`, the power of |x - t| cannot be captured; write its value, or remove `n`");
                        }
                        split(term, parity).into_iter().try_for_each(|(singular, factor)| {
                            add(0, real(singular), None, factor)
                        })?;
                    }
                }
            }
        }
        Ok(blocks)
    }
}
