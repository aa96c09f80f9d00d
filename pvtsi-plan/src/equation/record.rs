//! An equation as the adaptive solver's statement, which outlives the expressions.

use std::collections::BTreeSet;

use pvtsi_expr::{
    Complex, Expr, Input, Op, Place, Term, anchored, kinks, local_form, singularities,
};
use pvtsi_runtime::__private::{self as rt, Slot};
use pvtsi_solver::{Form, Statement};

use super::{Equation, Role, is_zero, real, substituted};
use crate::{Checked, Literal, Precision, Tape, Tapes};

/// The most temporaries of one expression.
const MAX_TEMPS: usize = 2048;
/// The most points and parts that are looked for in the expressions.
const MAX_FOUND: usize = 256;

/// One expression of a statement.
pub struct Item {
    /// What it is.
    pub role: Role,
    /// The numbers that the slots name.
    pub literals: Vec<Literal>,
    /// What does not depend on the offset, and the rest.
    pub tapes: [Tape; 2],
    /// Where they leave its parts.
    pub parts: Vec<Slot>,
    /// And its power, if it is a term.
    pub power: Option<Slot>,
    /// Whether it depends on t, other than through its offset.
    pub uses_t: bool,
}

/// An owned statement.
pub struct Record {
    /// The expressions.
    pub items: Vec<Item>,
    /// The names of the constants.
    pub unknowns: Vec<String>,
    /// How many side conditions there are.
    pub conditions: usize,
    /// Whether the interval is one period.
    pub is_periodic: bool,
}

impl Record {
    /// Lends the statement.
    pub fn with_statement<T>(&self, work: impl FnOnce(Statement) -> T) -> T {
        let literals = |item: &Item| {
            Vec::from_iter(item.literals.iter().map(|own| rt::Literal(own.high, own.low, "")))
        };
        let literals: Vec<_> = self.items.iter().map(literals).collect();
        let items = self.items.iter().zip(&literals).map(|(item, literals)| {
            let [prologue, body] = item
                .tapes
                .each_ref()
                .map(|tape| rt::Tape { steps: &tape.steps, temps: tape.temps });
            (
                item.role,
                Form {
                    literals,
                    prologue,
                    body,
                    parts: &item.parts,
                    power: item.power,
                    uses_t: item.uses_t,
                },
            )
        });
        let (items, unknowns) =
            (Vec::from_iter(items), Vec::from_iter(self.unknowns.iter().map(String::as_str)));
        work(Statement {
            items: &items,
            unknowns: &unknowns,
            conditions: self.conditions,
            is_periodic: self.is_periodic,
        })
    }
}

fn parts(value: Complex) -> Vec<Expr> {
    if value.im.is_zero() { vec![value.re] } else { vec![value.re, value.im] }
}

/// The local form of a kernel at x = t.
pub(super) fn terms(kernel: Complex) -> Vec<Term> {
    local_form(&parts(kernel), Place::At(kernel.re.dag().input(Input::T)), Precision::Double.bits())
}

/// The value with one input in the place of another.
fn renamed(value: Complex, from: Input, to: Input) -> Complex {
    substituted(value, |node| (node.op() == Op::Input(from)).then(|| node.dag().input(to)))
}

/// The largest parts of a kernel that depend on t and not on x.
fn watched(kernel: Complex) -> BTreeSet<Expr> {
    let varying = Expr::closure(&parts(kernel)).into_iter().filter(|node| node.varies());
    let operands = varying.flat_map(Expr::args).chain(parts(kernel));
    operands.filter(|node| node.uses_t() && !node.varies() && !node.args().is_empty()).collect()
}

/// The points where some functions of x visibly have a kink, a jump or a real singularity.
fn rough_points<'d>(roots: &[Expr<'d>]) -> impl Iterator<Item = Expr<'d>> + use<'d> {
    let singular = singularities(roots).into_iter().filter(|point| point[1].is_zero());
    kinks(roots).into_iter().chain(singular.map(|point| point[0])).filter(|point| !point.uses_t())
}

impl<'d> Equation<'d> {
    /// The breaks and the hints that the expressions show.
    fn landmarks(&self, watched: &BTreeSet<Expr<'d>>) -> Vec<(Role, Expr<'d>)> {
        let equation = &self.relations[0];
        let of_t = equation
            .own
            .iter()
            .map(|own| own.0)
            .chain(equation.constants.iter().copied())
            .chain([equation.given]);
        let in_x = |value| parts(renamed(value, Input::T, Input::X));
        let data: Vec<_> = of_t.flat_map(in_x).collect();
        let dag = equation.kernel.re.dag();
        let (x, t) = (dag.input(Input::X), dag.input(Input::T));
        let swapped = substituted(equation.kernel, |node| {
            if node == x { Some(t) } else { (node == t).then_some(x) }
        });
        let breaks: BTreeSet<_> = [data, parts(equation.kernel), parts(swapped)]
            .iter()
            .flat_map(|roots| rough_points(roots))
            .collect();
        // A bump in both variables is where a square in t vanishes.
        let squares = watched.iter().flat_map(|&part| Expr::closure(&in_x(real(part))));
        let bases: Vec<_> = squares
            .filter(|node| matches!(node.op(), Op::Powi(_)))
            .map(|node| node.arg(0).abs())
            .collect();
        let hints = kinks(&bases).into_iter().map(|point| (Role::Hint, point));
        breaks.into_iter().map(|point| (Role::Break, point)).chain(hints).take(MAX_FOUND).collect()
    }

    /// What the adaptive solver is given.
    pub fn record(&self) -> Checked<Record> {
        let mut all: Vec<(Role, Vec<Expr>, Option<Expr>)> = Vec::new();
        let mut add = |role, value| all.push((role, parts(value), None));
        let of_t = |value| renamed(value, Input::T, Input::Offset);
        let kernel = self.relations[0].kernel;
        let watched = watched(kernel);
        self.intervals.iter().flatten().for_each(|&limit| add(Role::Limit, real(limit)));
        self.numbers.iter().for_each(|&(role, value)| add(role, value));
        self.landmarks(&watched).into_iter().for_each(|(role, point)| add(role, real(point)));
        watched.into_iter().take(MAX_FOUND).for_each(|part| add(Role::Watched, of_t(real(part))));
        for (clause, relation) in self.relations.iter().enumerate() {
            for &(factor, place) in &relation.own {
                add(Role::Own(clause), of_t(factor));
                (clause > 0).then(|| add(Role::Place(clause), real(place)));
            }
            let constants = relation
                .constants
                .iter()
                .enumerate()
                .map(|(index, &value)| (Role::Constant(clause, index), value));
            let weight = (clause > 0)
                .then(|| (Role::Kernel(clause), renamed(relation.kernel, Input::X, Input::Offset)));
            let present = constants
                .chain([(Role::Given(clause), relation.given)])
                .chain(weight)
                .filter(|item| !is_zero(item.1));
            present.for_each(|(role, value)| add(role, of_t(value)));
        }
        if !is_zero(kernel) {
            let shifted = anchored(
                &parts(renamed(kernel, Input::T, Input::Anchor)),
                &[],
                Precision::Double.bits(),
            );
            all.push((Role::Kernel(0), shifted, None));
            all.extend(
                terms(kernel)
                    .into_iter()
                    .map(|term| (Role::Term(term.logs), term.factor, Some(term.power))),
            );
        }
        let item = |(role, parts, power): (Role, Vec<Expr<'d>>, Option<Expr<'d>>)| {
            let roots: Vec<_> = parts.iter().copied().chain(power).collect();
            let uses_t = Expr::closure(&roots)
                .iter()
                .any(|node| matches!(node.op(), Op::Input(Input::T | Input::Anchor)));
            let tapes = Tapes::new(&roots, Precision::Double, 0);
            if tapes.size() > MAX_TEMPS || power.is_some_and(Expr::uses_t) {
                let long = format!(
                    "the expression exceeds the limit of {MAX_TEMPS} values that are needed at one time"
                );
                let varying = "the power of |x - t| in the kernel must not depend on `t`".into();
                return Err(self.request.common.integrand.error(if tapes.size() > MAX_TEMPS {
                    long
                } else {
                    varying
                }));
            }
            let Tapes { literals, prologue, body, mut roots, .. } = tapes;
            let power = roots.split_off(parts.len()).pop();
            Ok(Item { role, literals, tapes: [prologue, body], parts: roots, power, uses_t })
        };
        Ok(Record {
            items: all.into_iter().map(item).collect::<Checked<_>>()?,
            unknowns: self.request.unknowns[..self.relations[0].constants.len()].to_vec(),
            conditions: self.relations.len() - 1,
            is_periodic: self.request.is_periodic(),
        })
    }
}
