//! Where an integrand looks a table up, and what the panels need to follow its knots.

use std::collections::HashMap;

use pvtsi_expr::{Callee, Expr, Input, Op};

use super::{Form, Problem, Sums, probe, readings};
use crate::Table;

/// How the argument of a lookup depends on x.
pub enum Argument<'d> {
    /// Its slope and its value at zero.
    Linear(Form<'d>),
    /// Its value and its slope.
    Curved([Form<'d>; 2]),
    /// Its value alone. It is constant, or else the table stays a black box.
    Unfollowed(Form<'d>),
}

/// One table at one argument.
pub struct Lookup<'d> {
    /// Which of the captured tables.
    pub table: usize,
    /// Where it is read.
    pub argument: Argument<'d>,
    pub(super) call: Expr<'d>,
    /// The slope and the value at zero of the argument's reciprocal, if that is linear.
    pub reciprocal: Option<Form<'d>>,
    /// What the table is divided by to make its pieces polynomials in x. Cofactors include it.
    pub(super) scale: Expr<'d>,
    /// What multiplies it, if the integrand is linear in its lookups.
    pub cofactor: Option<Cofactor<'d>>,
}

/// What multiplies a table.
pub struct Cofactor<'d> {
    /// All of it.
    pub whole: Form<'d>,
    /// The same times x − p, and p.
    pub fraction: Option<[Form<'d>; 2]>,
}

/// All the lookups of an expression.
#[derive(Default)]
pub struct Lookups<'d> {
    /// In the order of their windows.
    pub items: Vec<Lookup<'d>>,
    /// What no lookup multiplies, if there are cofactors and that is not zero.
    pub rest: Option<Form<'d>>,
    /// How a sweep sums the tables, if it can.
    pub sums: Option<Sums<'d>>,
}

impl<'d> Lookups<'d> {
    pub(super) fn new(problem: &Problem<'d>, parts: &[Expr<'d>], order: usize) -> Self {
        let lookup = |call: Expr<'d>| {
            let Op::Call(Callee::Table(table)) = call.op() else { return None };
            let (z, degree) = (call.arg(0), problem.captures.tables[table].interpolation.degree());
            let argument = argument(problem, z);
            // A higher order would magnify the rounding of the scaled samples.
            let may_scale = order <= 1 && matches!(argument, Argument::Curved(_));
            let reciprocal = may_scale.then(|| line(readings::reciprocal(z)?)).flatten();
            let scale = z.powi(if reciprocal.is_some() { degree as u32 } else { 0 });
            let reciprocal =
                reciprocal.map(|[intercept, slope]| Form::bare(vec![slope, intercept]));
            Some(Lookup { table, argument, call, reciprocal, scale, cofactor: None })
        };
        Self {
            items: Expr::closure(parts).into_iter().filter_map(lookup).collect(),
            ..Self::default()
        }
    }

    /// `parts` with a polynomial for each lookup whose knots the panels follow.
    pub(super) fn windowed(&self, problem: &Problem, parts: &[Expr<'d>]) -> Vec<Expr<'d>> {
        if self.items.is_empty() {
            return parts.to_vec();
        }
        Expr::substitute(parts, |node| {
            let index = self.items.iter().position(|lookup| lookup.call == node)?;
            let Lookup { table, argument, .. } = &self.items[index];
            let Table { interpolation, derivative, .. } = problem.captures.tables[*table];
            (!matches!(argument, Argument::Unfollowed(_)))
                .then(|| pvtsi_expr::windowed(index, node.arg(0), interpolation, derivative))
        })
    }

    /// Finds the cofactors, if `parts` are linear in lookups at linear arguments, or their reciprocals.
    pub(super) fn split(
        &mut self,
        parts: &[Expr<'d>],
        bits: u32,
        mut form: impl FnMut(&[Expr<'d>]) -> Form<'d>,
    ) {
        let (mut rest, mut cofactors) = (parts.to_vec(), Vec::new());
        for lookup in self.items.iter().filter(|lookup| lookup.call.varies()) {
            let splits: Option<Vec<_>> =
                rest.iter().map(|&part| pvtsi_expr::split(part, lookup.call)).collect();
            let is_straight =
                matches!(lookup.argument, Argument::Linear(_)) || lookup.reciprocal.is_some();
            let Some(splits) = splits.filter(|_| is_straight) else { return };
            let cofactor: Vec<_>;
            (cofactor, rest) = splits.into_iter().map(<(_, _)>::from).unzip();
            cofactors.push(Vec::from_iter(cofactor.into_iter().map(|part| part * lookup.scale)));
        }
        if cofactors.is_empty() || is_opaque(&cofactors.concat()) || is_opaque(&rest) {
            return;
        }
        let varying = self.items.iter_mut().filter(|lookup| lookup.call.varies());
        for (lookup, cofactor) in varying.zip(cofactors) {
            let fraction =
                fraction(&cofactor, bits).map(|(top, p)| [form(&top), Form::bare(vec![p])]);
            lookup.cofactor = Some(Cofactor { whole: form(&cofactor), fraction });
        }
        self.rest = (!rest.iter().all(|part| part.is_zero())).then(|| form(&rest));
    }
}

/// `parts` times x − p, and p, if their only divisor is linear and vanishes at p.
fn fraction<'d>(parts: &[Expr<'d>], bits: u32) -> Option<(Vec<Expr<'d>>, Expr<'d>)> {
    let divisor = *probe::divisors(parts).first().filter(|&&divisor| is_linear(divisor))?;
    let [intercept, slope] = line(divisor)?;
    let pole = (!slope.is_zero()).then(|| -intercept / slope)?;
    let top = pvtsi_expr::numerator(parts, pole, 1, bits)?;
    probe::divisors(&top).is_empty().then_some((top, pole))
}

/// The value and the slope at x = 0.
pub(super) fn line(z: Expr) -> Option<[Expr; 2]> {
    let (zero, x) = (z.dag().int(0), z.dag().input(Input::X));
    let series = pvtsi_expr::taylor(&[z], x, 1, &HashMap::new())?;
    Expr::substitute(&series[0], |node| (node == x).then_some(zero)).try_into().ok()
}

/// Whether `parts` call a Rust function, or a table at an argument that varies.
pub fn is_opaque(parts: &[Expr]) -> bool {
    parts.iter().any(|part| part.calls_rust())
        && Expr::closure(parts).into_iter().any(|node| match node.op() {
            Op::Call(Callee::Rust(_)) => true,
            Op::Call(Callee::Table(_)) => node.varies(),
            _ => false,
        })
}

fn argument<'d>(problem: &Problem, z: Expr<'d>) -> Argument<'d> {
    let (dag, x) = (z.dag(), z.dag().input(Input::X));
    let at = |parts: &[Expr<'d>], place: Expr<'d>| {
        Expr::substitute(parts, |node| (node == x).then_some(place))
    };
    let in_offset = |parts: &[Expr<'d>]| Form::bare(at(parts, dag.input(Input::Offset)));
    // A period is moved along the axis, and is checked at points far apart.
    let series = (z.varies() && !problem.is_periodic())
        .then(|| pvtsi_expr::taylor(&[z], x, 1, &HashMap::new()))
        .flatten();
    match series.map(|series| series[0][1]) {
        None => Argument::Unfollowed(in_offset(&[z])),
        Some(slope) if is_linear(z) => Argument::Linear(Form::bare(at(&[slope, z], dag.int(0)))),
        Some(slope) => Argument::Curved([z, slope].map(|part| in_offset(&[part]))),
    }
}

/// A constant slope is not enough, since a step has one too.
pub(super) fn is_linear(z: Expr) -> bool {
    Expr::closure(&[z]).into_iter().filter(|node| node.varies()).all(|node| match node.op() {
        Op::Mul => !(node.arg(0).varies() && node.arg(1).varies()),
        Op::Div => !node.arg(1).varies(),
        op => matches!(op, Op::Input(_) | Op::Neg | Op::Add | Op::Sub),
    })
}
