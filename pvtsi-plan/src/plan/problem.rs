//! The options as expressions on one DAG, checked against each other.

use num_rational::BigRational;
use pvtsi_expr::{Dag, Evaluator, Expr, Input, Jump, MAX_DEGREE, Op, Psi};

use super::readings;
use crate::Checked;
use crate::captures::Captures;
use crate::options::{Options, PsiName, Source};

/// π to 40 digits, which is more than a float and its remainder hold.
const PI: &str =
    "3141592653589793238462643383279502884197/1000000000000000000000000000000000000000";

/// A point of the extended axis.
#[derive(Clone, Copy, PartialEq)]
pub enum Limit<'d> {
    /// With its value.
    Finite(Expr<'d>),
    /// With its sign.
    Infinite(f64),
}

impl<'d> Limit<'d> {
    /// The value, unless it is infinite.
    pub fn finite(self) -> Option<Expr<'d>> {
        match self {
            Self::Finite(limit) => Some(limit),
            Self::Infinite(_) => None,
        }
    }

    /// The value, if it is known now.
    pub(crate) fn known(self) -> Option<f64> {
        match self {
            Self::Finite(limit) => known(limit),
            Self::Infinite(sign) => Some(sign * f64::INFINITY),
        }
    }
}

/// The value of a constant expression.
fn known(expr: Expr) -> Option<f64> {
    (expr.is_static() && !expr.varies())
        .then(|| Evaluator::<f64>::new(&[expr], |_| f64::NAN).at(0.0, |_| f64::NAN)[0])
}

/// The integral that was asked for.
pub struct Problem<'d> {
    /// The real part of `g` or `f`, then the imaginary part if it mentions `i`.
    pub parts: Vec<Expr<'d>>,
    /// The limits, in the order written.
    pub limits: [Limit<'d>; 2],
    /// The breaks that were listed or are in view.
    pub breaks: Vec<Expr<'d>>,
    /// The poles.
    pub poles: Vec<Expr<'d>>,
    /// The points where a divergence is meant.
    pub hadamard: Vec<Limit<'d>>,
    /// `rtol` and `atol`.
    pub tolerance: Option<[Expr<'d>; 2]>,
    /// The user's choice of ψ, unless that is left to the compiler.
    pub psi: Option<Psi<'d>>,
    /// Where a `diff` in the integrand may miss a delta.
    pub(crate) jumps: Vec<Jump<'d>>,
    /// What all of these capture.
    pub captures: Captures,
}

impl<'d> Problem<'d> {
    pub(crate) fn new(dag: &'d Dag, options: &Options) -> Checked<Self> {
        let mut captures = Captures::default();
        let (integrand, jumps) = captures.lower(dag, &options.integrand, options)?;
        let mut parts = if integrand.is_complex {
            vec![integrand.re, integrand.im]
        } else {
            vec![integrand.re]
        };
        let mut scalar = |source: &Source, what: &str| match captures.lower(dag, source, options)?.0
        {
            value if value.is_complex => Err(source
                .error(format!("{what} must be real; for your own variable `i`, write `{{i}}`"))),
            value if value.re.varies() => Err(source
                .error(format!("{what} cannot depend on the variable `{}`", options.variable))),
            value
                if known(value.re).is_some_and(|value| !value.is_finite())
                    && options.precision.is_primitive() =>
            {
                Err(source.error(format!("{what} must be a finite real number, and this is not")))
            }
            value => Ok(value.re),
        };
        let mut place = |source: &Source, what| match source.syntax.infinite_sign() {
            Some(sign) => Ok(Limit::Infinite(sign)),
            None => scalar(source, what).map(Limit::Finite),
        };
        let limits = match &options.limits {
            Some([start, end]) => [place(start, "a limit")?, place(end, "a limit")?],
            None => [0, 1].map(|limit| Limit::Finite(dag.int(limit))),
        };
        let hadamard = options
            .hadamard
            .iter()
            .map(|point| place(point, "a point of `hadamard`"))
            .collect::<Checked<_>>()?;
        let mut breaks = options
            .breaks
            .iter()
            .map(|point| scalar(point, "a break"))
            .collect::<Checked<Vec<_>>>()?;
        let poles = match &options.poles {
            Some(poles) => {
                poles.iter().map(|pole| scalar(pole, "a pole")).collect::<Checked<_>>()?
            }
            None if options.m == 0 => Vec::new(),
            None => vec![dag.input(Input::T)],
        };
        let mut tolerance = |source: &Option<Source>| match source {
            None => Ok(dag.int(0)),
            Some(source) => match scalar(source, "a tolerance")? {
                value if known(value).is_some_and(|value| value < 0.0) => {
                    Err(source.error("a tolerance must not be negative"))
                }
                value => Ok(value),
            },
        };
        let tolerances = [tolerance(&options.rtol)?, tolerance(&options.atol)?];
        let tolerance = (options.rtol.is_some() || options.atol.is_some()).then_some(tolerances);
        let psi = match &options.psi {
            Some(psi)
                if psi.value.0 == PsiName::Periodic
                    && limits.iter().any(|limit| limit.finite().is_none()) =>
            {
                return Err(psi.error(
                    "a period must be finite; remove `psi = periodic`, or give finite limits",
                ));
            }
            Some(psi) => match &psi.value {
                (name, Some(source)) => {
                    Some(parametrized(*name, scalar(source, "the parameter of ψ")?, source)?)
                }
                (name, None) => (*name == PsiName::Periodic).then_some(Psi::Periodic),
            },
            None => None,
        };
        if !captures.tables.is_empty() {
            parts = readings::unclamped(&parts);
            breaks.extend(readings::crossings(&parts));
        }
        breaks.extend(pvtsi_expr::kinks(&parts));
        breaks.sort();
        breaks.dedup();
        let mut problem = Self {
            parts,
            limits,
            breaks: Vec::new(),
            poles,
            hadamard,
            tolerance,
            psi,
            jumps,
            captures,
        };
        breaks.retain(|&point| problem.may_be_inside(point));
        problem.breaks = breaks;
        Ok(problem)
    }

    fn may_be_inside(&self, point: Expr<'d>) -> bool {
        match (known(point), self.limits.map(Limit::known)) {
            (Some(point), _) if point.is_nan() => false,
            _ if self.is_periodic() => true,
            _ if self.limits.iter().any(|limit| limit.finite() == Some(point)) => false,
            (Some(point), [Some(a), Some(b)]) => a.min(b) <= point && point <= a.max(b),
            _ => true,
        }
    }

    pub(crate) fn is_periodic(&self) -> bool {
        matches!(self.psi, Some(Psi::Periodic))
    }

    pub(crate) fn is_opaque(&self) -> bool {
        self.parts.iter().any(|part| part.calls_rust())
    }

    /// Whether the expression, the limits or any listed point mentions `t`.
    pub fn uses_t(&self) -> bool {
        let places = self.limits.iter().chain(&self.hadamard).filter_map(|place| place.finite());
        let tolerances = self.tolerance.into_iter().flatten();
        self.parts
            .iter()
            .chain(self.jumps.iter().flat_map(|jump| &jump.parts))
            .chain(&self.breaks)
            .copied()
            .chain(places)
            .chain(tolerances)
            .any(Expr::uses_t)
    }

    /// Whether `t` is the only pole.
    pub(crate) fn has_pole_at_t(&self) -> bool {
        matches!(self.poles[..], [pole] if pole.op() == Op::Input(Input::T))
    }

    /// The orders of special functions that are known only at run time.
    pub fn run_time_orders(&self) -> Vec<Expr<'d>> {
        let specials = Expr::closure(&self.parts)
            .into_iter()
            .filter(|node| matches!(node.op(), Op::Special(..)));
        specials.map(|node| node.args()[1]).filter(|order| !order.is_static()).collect()
    }

    /// A point's exact value, if it is rational in π.
    pub(crate) fn exact(point: Expr) -> Option<BigRational> {
        let pi = point.dag().constant(PI.parse().ok()?);
        let value =
            Expr::substitute(&[point], |node| (node.op() == Op::Pi).then_some(pi))[0].rational()?;
        Some(BigRational::clone(&value))
    }
}

fn parametrized<'d>(name: PsiName, parameter: Expr<'d>, source: &Source) -> Checked<Psi<'d>> {
    let least = if name == PsiName::SagSzekeres { 0.0 } else { 1.0 };
    if !known(parameter).is_some_and(|value| value > least && value <= MAX_DEGREE as f64) {
        let name = name.text();
        return Err(source.error(format!(
            "the parameter of `{name}` must be a constant above {least}, up to the limit of 1,000"
        )));
    }
    Ok(match name {
        PsiName::Korobov => Psi::Korobov(parameter),
        PsiName::SinPower => Psi::SinPower(parameter),
        PsiName::Rational => Psi::Rational(parameter),
        PsiName::TanPower => Psi::TanPower(parameter),
        _ => Psi::SagSzekeres(parameter),
    })
}
