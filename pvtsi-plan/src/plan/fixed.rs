//! The grids and the paper's rules, which only compiled kernels have.

use pvtsi_expr::{Expr, Input, Psi, Transformation};

use super::forms::any_vanishes_at;
use super::{Plan, Problem, Tables, probe, tables};
use crate::Checked;
use crate::options::{Options, PsiName};

/// The sizes of `n` that get a table. Beyond them the nodes are computed in a loop.
const TABLE_SIZES: std::ops::RangeInclusive<usize> = 8..=1024;
/// The highest order for which the grids of `integrate` round no worse than its panels.
const CHECKED_ORDER: usize = 4;

/// What `eval` does.
#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    /// It gives the value of `integrate`.
    Adaptive,
    /// It sums over a tabulated grid.
    Grid {
        /// The number of nodes.
        n: usize,
    },
    /// It is the paper's rule T⁽ˢ⁾.
    Paper {
        /// Which of them.
        s: usize,
        /// The number of nodes.
        n: usize,
    },
}

/// All that the rules with fixed nodes need.
pub struct FixedRules<'d> {
    /// The parts of the expression in terms of an anchor and an offset.
    pub near: Vec<Expr<'d>>,
    /// For each part, the Taylor coefficients of the numerator at the pole.
    pub taylor: Option<Vec<Vec<Expr<'d>>>>,
    /// For each part, G⁽ⁱ⁾(τ)/i! in terms of those coefficients.
    pub transformed: Vec<Vec<Expr<'d>>>,
    pub(crate) psi: Psi<'d>,
    /// ψ as expressions.
    pub transformation: Transformation<'d>,
    /// What `eval` does.
    pub rule: Rule,
    /// The grids, if there are any.
    pub tables: Option<Tables<'d>>,
}

impl<'d> FixedRules<'d> {
    /// Chooses the rule of `eval`, and tabulates what can be.
    pub fn new(plan: &Plan<'d>) -> Checked<Self> {
        let &Plan { options, ref problem, is_long, .. } = plan;
        let dag = problem.parts[0].dag();
        let (m, bits) = (options.m, options.precision.bits());
        let near = pvtsi_expr::near(&problem.parts, bits);
        let exponent = probe::end_exponent(problem, &near);
        let psi = problem
            .psi
            .unwrap_or_else(|| tables::tanh_sinh(dag, options.precision, exponent, None));
        let transformation = psi.transformation(dag);
        let is_periodic = problem.is_periodic();

        let limits = problem.limits.map(|limit| limit.finite().filter(|_| !is_periodic));
        let accurate = pvtsi_expr::fitted(&problem.parts, limits, bits);
        let has_zero_at_pole =
            any_vanishes_at(&probe::divisors(&problem.parts), dag.input(Input::T));
        let taylor = if m > 0 && (options.is_whole || has_zero_at_pole) {
            let series =
                |&part| pvtsi_expr::numerator_series(part, if options.is_whole { m } else { 0 }, m);
            problem
                .parts
                .iter()
                .map(series)
                .collect::<Option<_>>()
                .filter(|_| problem.has_pole_at_t())
        } else {
            pvtsi_expr::taylor(&problem.parts, dag.input(Input::X), m, &accurate)
        };
        let coefficients =
            |part| (0..=m).map(|k| dag.input(Input::Coefficient(k, part))).collect::<Vec<_>>();
        let transformed = taylor
            .iter()
            .flatten()
            .enumerate()
            .map(|(part, _)| transformation.transformed(&coefficients(part)))
            .collect();

        // Beside a 0/0 of g, the closed forms lose all their digits.
        let trusts_derivatives = taylor.is_some() && !probe::has_removable_point(problem);
        let fits_grid = trusts_derivatives
            && options.precision.is_primitive()
            && (m == 0 || !(options.is_whole || has_zero_at_pole))
            && limits.iter().all(Option::is_some)
            && problem.breaks.is_empty()
            && problem.hadamard.is_empty()
            && problem.jumps.is_empty()
            && !problem.is_opaque();
        let rule = choose_rule(options, problem, taylor.is_some(), trusts_derivatives, fits_grid)?;
        let tables = fits_grid.then(|| {
            let roots: Vec<_> = problem.parts.iter().map(|part| accurate[part]).collect();
            let mut tables = Tables::new(problem, &roots, options.precision);
            if let Rule::Grid { n } = rule {
                tables.add_fixed(
                    problem.psi.unwrap_or_else(|| {
                        tables::tanh_sinh(dag, options.precision, exponent, Some(n))
                    }),
                    n,
                );
            }
            if m <= CHECKED_ORDER && !is_long {
                tables.add_checked(exponent);
            }
            tables
        });
        let tables = tables.filter(|tables| tables.fixed.is_some() || !tables.checked.is_empty());
        Ok(Self { near, taylor, transformed, psi, transformation, rule, tables })
    }
}

fn choose_rule(
    options: &Options,
    problem: &Problem,
    has_derivatives: bool,
    trusts_derivatives: bool,
    fits_grid: bool,
) -> Checked<Rule> {
    let Some(nodes) = &options.n else { return Ok(Rule::Adaptive) };
    let (n, highest) = (nodes.value, options.m / 2 + 1);
    // No fixed rule knows of a declared divergence, of the knots of a table, or of a jump.
    let is_plain = problem.hadamard.is_empty()
        && problem.captures.tables.is_empty()
        && problem.jumps.is_empty();
    match &options.s {
        Some(s) if !problem.hadamard.is_empty() => {
            return Err(s.error("the paper's rules take no `hadamard`; remove `s`"));
        }
        None if !is_plain => {
            return Ok(Rule::Adaptive);
        }
        _ => {}
    }
    let is_periodic = options.psi.as_ref().is_some_and(|psi| psi.value.0 == PsiName::Periodic);
    if is_periodic && (problem.poles.len() > 1 || !problem.breaks.is_empty()) {
        return Err(nodes.error(
            "the periodic rule allows one pole and no breaks; remove `n`, or `psi = periodic`",
        ));
    }
    match &options.s {
        Some(s) if s.value < highest && options.m > 0 && !has_derivatives => Err(s.error(format!(
            "this integrand has no closed-form derivatives at its pole; only `s = {highest}` needs none"
        ))),
        Some(s) => Ok(Rule::Paper { s: s.value, n }),
        None if fits_grid && TABLE_SIZES.contains(&n) => Ok(Rule::Grid { n }),
        None => Ok(Rule::Paper { s: if trusts_derivatives { 1 } else { highest }, n }),
    }
}
