//! Learning about the integrand by evaluating it with trial values for its captures.
//!
//! What is learnt here only chooses among rules. No result depends on its being right.

use pvtsi_expr::{Evaluator, Expr, Input, Op};

use pvtsi_runtime::__private::{Function, Range};

use super::Problem;

/// The strongest singularity that a window is fitted to.
const STRONGEST: f64 = -0.95;
/// The exponent to allow for when it is known only at run time.
const UNKNOWN: f64 = -0.8;

/// Values for the captures and `t`. Some are whole, for orders, and some fall, for limits.
const TRIALS: [fn(f64) -> f64; 4] =
    [|k| 2.0 + k, |k| 0.37 + 0.11 * k, |k| 7.0 / (1.0 + k), |k| 3.0 * k - 1.0];

fn inputs(trial: fn(f64) -> f64, anchor: f64) -> impl Fn(Input) -> f64 {
    move |input| match input {
        Input::Capture(index) => trial(index as f64),
        Input::Anchor => anchor,
        _ => 0.314,
    }
}

fn limits(problem: &Problem, trial: fn(f64) -> f64) -> [f64; 2] {
    problem.limits.map(|limit| match limit.finite() {
        Some(limit) => Evaluator::<f64>::new(&[limit], inputs(trial, 0.0)).at(0.0, |_| 0.0)[0],
        None => limit.known().unwrap_or(f64::NAN),
    })
}

/// The most negative α, at most zero, for which the integrand behaves like dᵅ near a limit.
pub fn end_exponent(problem: &Problem, near: &[Expr]) -> f64 {
    let has_run_time_power =
        |node: &Expr| node.op() == Op::Pow && node.varies() && !node.args()[1].is_static();
    let has_other_ends = !problem.breaks.is_empty()
        || problem.is_opaque()
        || problem.limits.iter().any(|limit| limit.finite().is_none());
    let mut exponent: f64 =
        if has_other_ends || may_divide_by_a_root(problem) { -0.5 } else { 0.0 };
    if Expr::closure(&problem.parts).iter().any(has_run_time_power) {
        exponent = UNKNOWN;
    }
    let is_static = near.iter().all(|part| problem.captures.values.is_empty() && !part.uses_t());
    let mut measured = Vec::new();
    for trial in TRIALS.into_iter().take(if is_static { 1 } else { TRIALS.len() }) {
        let [a, b] = limits(problem, trial);
        for (end, other) in [(a, b), (b, a)].into_iter().filter(|(end, _)| end.is_finite()) {
            let inward = if other.is_finite() { other - end } else { other.signum() };
            let evaluator = Evaluator::<f64>::new(near, inputs(trial, end));
            let size = |offset: f64| {
                evaluator.at(0.0, |_| inward * offset).iter().map(|part| part.abs()).sum::<f64>()
            };
            measured.push((size(1e-40) / size(1e-20)).log10() / -20.0);
        }
    }
    // A divergent trial says nothing, since no user would choose those values.
    let usable = measured.into_iter().filter(|&measured| measured > -0.999);
    (usable.fold(exponent, f64::min).max(STRONGEST) * 100.0 + 0.1).floor() / 100.0
}

/// Whether a root in a denominator vanishes at a limit for some captures, if not for the trials.
fn may_divide_by_a_root(problem: &Problem) -> bool {
    let has_fixed_limits = problem.limits.iter().all(|limit| limit.known().is_some());
    let is_doubtful_root = |node: &Expr| {
        matches!(node.op(), Op::Pow | Op::Apply(Function::Sqrt))
            && node.varies()
            && !(has_fixed_limits && node.is_static())
    };
    let powers = Expr::closure(&problem.parts).into_iter().filter(|node| node.op() == Op::Pow);
    Expr::closure(&divisors(&problem.parts))
        .into_iter()
        .chain(powers)
        .any(|node| is_doubtful_root(&node))
}

/// The denominators that vary.
pub fn divisors<'d>(parts: &[Expr<'d>]) -> Vec<Expr<'d>> {
    let divisions = Expr::closure(parts).into_iter().filter(|node| node.op() == Op::Div);
    divisions.map(|node| node.args()[1]).filter(|divisor| divisor.varies()).collect()
}

/// Whether a denominator has a zero inside the interval, whatever the captures are.
pub fn has_removable_point(problem: &Problem) -> bool {
    let mut pending = divisors(&problem.parts);
    let mut factors = std::collections::BTreeSet::new();
    while let Some(factor) = pending.pop() {
        if factor.varies()
            && !factor.uses_t()
            && factors.insert(factor)
            && matches!(factor.op(), Op::Neg | Op::Mul | Op::Powi(_))
        {
            pending.extend(factor.args());
        }
    }
    let factors: Vec<_> = factors.into_iter().collect();
    !factors.is_empty()
        && TRIALS[..3].iter().all(|&trial| {
            let (evaluator, [a, b]) =
                (Evaluator::<f64>::new(&factors, inputs(trial, 0.0)), limits(problem, trial));
            let [a, b] = [a, b].map(|limit| limit.clamp(-1e9, 1e9));
            let samples: Vec<_> = (0..32)
                .map(|j| evaluator.at(0.0, |_| a + (b - a) * (f64::from(j) + 0.5) / 32.0))
                .collect();
            let changes_sign = |k: usize| {
                factors[k].is_static()
                    && samples
                        .windows(2)
                        .any(|pair| pair[0][k] * pair[1][k] <= 0.0 && pair[0][k] != pair[1][k])
            };
            (a * b < 0.0 && evaluator.at(0.0, |_| 0.0).contains(&0.0))
                || (0..factors.len()).any(changes_sign)
        })
}

/// Whether an angle may grow like a power of x, for some captures.
pub fn is_unbounded(angle: Expr) -> bool {
    TRIALS[..2].iter().any(|&trial| {
        let evaluator = Evaluator::<Range<f64>>::new(&[angle], inputs(trial, 0.0));
        [1e3, -1e3]
            .map(|reach| Range::monomial(reach, -1.0))
            .into_iter()
            .any(|x| evaluator.at(x, |_| x)[0].power < 0.0)
    })
}
