//! What a sweep has to watch, so that it can fit the integral as a function of its pole.

use std::collections::BTreeSet;

use pvtsi_expr::{Expr, Input, Motion, Op};

use super::{Form, Problem};
use crate::options::Options;

/// An integrand with more nodes than this is swept pole by pole.
const LARGEST: usize = 600;

/// The runtime's `Watch`. In its forms x is [`Input::Offset`], and t is [`Input::Xi`], which varies.
pub struct Watch<'d> {
    /// Functions of x alone.
    pub fixed: Option<Form<'d>>,
    /// Functions of t alone.
    pub uniform: Option<Form<'d>>,
    /// Functions of x − t alone.
    pub carried: Option<Form<'d>>,
    /// Any other functions of both.
    pub mixed: Option<Form<'d>>,
    /// The integrand, if its tails may be too small for those to matter.
    pub whole: Option<Form<'d>>,
}

impl<'d> Watch<'d> {
    /// `None` if ranges cannot vouch for a fit. `parts` is the expression that the panels integrate.
    pub(super) fn new(
        problem: &Problem<'d>,
        options: &Options,
        parts: &[Expr<'d>],
    ) -> Option<Self> {
        let dag = parts[0].dag();
        let places =
            problem.limits.iter().chain(&problem.hadamard).filter_map(|place| place.finite());
        let mut points = places.chain(problem.breaks.iter().chain(&problem.poles).copied());
        let nodes = Expr::closure(parts);
        let is_blind = |node: &Expr| match node.op() {
            Op::Call(_) => node.uses_t(),
            Op::Special(..) => node.arg(1).uses_t(),
            _ => false,
        };
        // The marks of a periodic integral come again in every period.
        let has_copies = problem.is_periodic()
            && !(problem.breaks.iter().chain(&problem.poles).all(|point| point.uses_t())
                && problem.limits.iter().all(|limit| !limit.finite().is_some_and(Expr::uses_t)));
        if !options.precision.is_primitive()
            || has_copies
            || (!problem.jumps.is_empty() && problem.uses_t())
            || nodes.len() > LARGEST
            || nodes.iter().any(is_blind)
            || points.any(|point| point.uses_t() && point.op() != Op::Input(Input::T))
            || problem.tolerance.into_iter().flatten().any(Expr::uses_t)
        {
            return None;
        }
        let Motion { fixed, uniform, carried, mixed } = pvtsi_expr::motion(parts);
        let variable = |node: Expr| match node.op() {
            Op::Input(Input::X) => Some(dag.input(Input::Offset)),
            Op::Input(Input::T) => Some(dag.input(Input::Xi)),
            _ => None,
        };
        let has_tails =
            problem.limits.iter().any(|limit| !limit.finite().is_some_and(Expr::is_static));
        let whole = (options.m == 0 && has_tails && !mixed.is_empty()).then(|| {
            let parts = Expr::substitute(parts, variable);
            Form::bare(pvtsi_expr::balanced(&parts).unwrap_or(parts))
        });
        let form = |pieces: BTreeSet<Expr<'d>>| {
            let mut pieces = Expr::substitute(&Vec::from_iter(pieces), variable);
            pieces.retain(|piece| piece.varies() && !piece.args().is_empty());
            (!pieces.is_empty()).then(|| Form::bare(pieces))
        };
        let [fixed, uniform, carried, mixed] = [fixed, uniform, carried, mixed].map(form);
        Some(Self { fixed, uniform, carried, mixed, whole })
    }
}
