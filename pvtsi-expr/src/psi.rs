//! The periodizing transformations ψ of [0, 1], each described once and symbolically.

use std::collections::HashMap;

use pvtsi_runtime::__private::Function;

use crate::analysis::change_from_tau;
use crate::dag::{Callee, Dag, Expr, Input};
use crate::taylor::taylor;

/// A transformation with its parameter.
#[derive(Clone, Copy, Debug)]
pub enum Psi<'d> {
    /// ψ′ is proportional to (ξ(1 − ξ))^(p − 1).
    Korobov(Expr<'d>),
    /// ψ′ is proportional to sin(πξ)^(p − 1).
    SinPower(Expr<'d>),
    /// ψ/(1 − ψ) = (ξ/(1 − ξ))^p.
    Rational(Expr<'d>),
    /// ψ/(1 − ψ) = tan(πξ/2)^p.
    TanPower(Expr<'d>),
    /// ψ/(1 − ψ) = exp(2c(1/(1 − ξ) − 1/ξ)).
    SagSzekeres(Expr<'d>),
    /// ψ/(1 − ψ) = exp(π sinh(U(2ξ − 1))), where U is the half-width of the window.
    TanhSinh(Expr<'d>),
    /// ψ = ξ.
    Periodic,
}

/// The formulas of a transformation for ξ ≤ ½. Its symmetry gives the rest.
#[derive(Clone, Copy, Debug)]
pub struct Transformation<'d> {
    /// ψ in terms of [`Input::Xi`].
    pub value: Expr<'d>,
    /// ψ′ in terms of [`Input::Xi`].
    pub slope: Expr<'d>,
    /// Whether ξ is so near τ that ψ(ξ) − ψ(τ) would cancel: if the first is below the second.
    nearness: [Expr<'d>; 2],
    /// ψ(ξ) − ψ(τ) there.
    step: Expr<'d>,
    /// The ξ where ψ is [`Input::Level`], if there is a closed form.
    pub inverse: Option<Expr<'d>>,
}

impl<'d> Psi<'d> {
    /// The formulas.
    pub fn transformation(self, dag: &'d Dag) -> Transformation<'d> {
        let (x, level, pi) = (dag.input(Input::X), dag.input(Input::Level), dag.pi());
        let (odds, angle) = (level / (1 - level), pi * x / 2);
        match self {
            Self::Korobov(p) => beta(x, p),
            Self::SinPower(p) => beta(angle.sin().powi(2), p / 2),
            Self::Rational(p) => {
                let root = odds.pow(1 / p);
                powered(x / (1 - x), p, root / (1 + root))
            }
            Self::TanPower(p) => powered(
                angle.sin() / angle.cos(),
                p,
                odds.pow(1 / p).apply(Function::Atan) * 2 / pi,
            ),
            Self::SagSzekeres(c) => {
                let (logit, lambda) = (2 * c * (1 / (1 - x) - 1 / x), odds.ln() / (2 * c));
                logistic(logit.exp(), logit, 2 / ((lambda.powi(2) + 4).sqrt() - lambda + 2))
            }
            Self::TanhSinh(window) => {
                let growth = (window * (2 * x - 1)).exp();
                let logit = pi / 2 * (growth - 1 / growth);
                logistic(
                    logit.exp(),
                    logit,
                    ((odds.ln() / pi).apply(Function::Asinh) / window + 1) / 2,
                )
            }
            Self::Periodic => Transformation {
                value: dag.input(Input::Xi),
                slope: dag.int(1),
                nearness: [dag.int(0), dag.int(1)],
                step: dag.input(Input::Offset),
                inverse: Some(level),
            },
        }
    }
}

/// A function of x at another input.
fn at(f: Expr, input: Input) -> Expr {
    let dag = f.dag();
    Expr::substitute(&[f], |node| (node == dag.input(Input::X)).then(|| dag.input(input)))[0]
}

/// The Taylor coefficients of one of this file's formulas, none of which is opaque.
fn series<'d>(f: Expr<'d>, point: Expr<'d>, order: usize) -> Vec<Expr<'d>> {
    taylor(&[f], point, order, &HashMap::new()).expect("ψ′ is elementary").remove(0)
}

fn derivative(f: Expr) -> Expr {
    series(f, f.dag().input(Input::Xi), 1)[1]
}

fn powered<'d>(base: Expr<'d>, p: Expr<'d>, inverse: Expr<'d>) -> Transformation<'d> {
    logistic(base.pow(p), p * base.ln(), inverse)
}

/// ψ = odds/(1 + odds), where `logit` is the logarithm of the odds.
fn logistic<'d>(odds: Expr<'d>, logit: Expr<'d>, inverse: Expr<'d>) -> Transformation<'d> {
    let (dag, change, odds) = (odds.dag(), change_from_tau(odds), at(odds, Input::Xi));
    let value = odds / (1 + odds);
    Transformation {
        value,
        slope: value * (1 - value) * derivative(logit),
        nearness: [change.abs(), odds],
        step: change * (1 - dag.input(Input::Level)) / (1 + odds),
        inverse: Some(inverse),
    }
}

/// ψ is the regularized incomplete beta function I(z; q, q).
fn beta<'d>(z: Expr<'d>, q: Expr<'d>) -> Transformation<'d> {
    let dag = z.dag();
    let series = |z| dag.call(Callee::BetaSeries, &[q, z]);
    let (arch, total) = (|z: Expr<'d>| 4 * z * (1 - z), 2 * series(dag.ratio(1, 2)));
    let density = |z| 4 * q / total * arch(z).pow(q - 1);
    let (here, pole, change) = (at(z, Input::Xi), at(z, Input::Tau), change_from_tau(z));
    Transformation {
        value: arch(here).pow(q) * series(here) / total,
        slope: density(here) * derivative(z),
        nearness: [change.abs() * (q + 2), pole * (1 - pole)],
        step: density(pole) * dag.call(Callee::BetaStep, &[q, pole, change]),
        inverse: None,
    }
}

impl<'d> Transformation<'d> {
    /// ψ(ξ), ψ′(ξ) and ψ(ξ) − ψ(τ), consistent with each other close to the pole.
    pub fn warp(&self) -> [Expr<'d>; 3] {
        let (level, [distance, limit]) = (self.value.dag().input(Input::Level), self.nearness);
        [
            distance.if_less(limit, level + self.step, self.value),
            self.slope,
            distance.if_less(limit, self.step, self.value - level),
        ]
    }

    /// G⁽ⁱ⁾(τ)/i! for i up to m, given the Taylor coefficients of g at t up to m.
    ///
    /// At ξ = τ + δ, write x − t as S y, where S = L ψ′(τ) and y = δ Q(δ). Then gₖ adds
    /// gₖ Sᵖ δᵐ yᵖ⁻¹ y′ to G, where p = k + 1 − m. That is a derivative of yᵖ, or of ln y.
    pub fn transformed(&self, g: &[Expr<'d>]) -> Vec<Expr<'d>> {
        let (dag, m) = (self.value.dag(), g.len() - 1);
        let delta = dag.input(Input::X);
        let slope =
            Expr::substitute(&[self.slope], |node| (node == dag.input(Input::Xi)).then_some(delta))
                [0];
        let slopes = series(slope, dag.input(Input::Tau), m);
        // Taken relative to ψ′(τ), so that no power of it overflows on the way.
        let secant =
            |k: usize| if k == 0 { dag.int(1) } else { slopes[k] / slopes[0] / (k as i64 + 1) };
        let secants: Vec<_> = (0..=m).map(secant).collect();
        let (stretch, mut transformed) =
            (dag.input(Input::Length) * slopes[0], vec![dag.int(0); m + 1]);
        for (k, &coefficient) in g.iter().enumerate() {
            let p = k as i64 + 1 - m as i64;
            let weights = match p {
                0 => secants[..2].to_vec(),
                _ => (p..)
                    .zip(power(&secants[..=m - k], p))
                    .map(|(n, q)| dag.ratio(n, p) * q)
                    .collect(),
            };
            let scaled = coefficient * stretch.pow(dag.int(p));
            for (sum, weight) in transformed[k..].iter_mut().zip(weights) {
                *sum = *sum + scaled * weight;
            }
        }
        transformed
    }
}

/// The `p`-th power of a series that starts with 1, by J. C. P. Miller's recurrence.
fn power<'d>(series: &[Expr<'d>], p: i64) -> Vec<Expr<'d>> {
    let (dag, mut power) = (series[0].dag(), vec![series[0]]);
    for n in 1..series.len() {
        let weight = |j: usize| dag.ratio((p + 1) * j as i64 - n as i64, n as i64);
        let term = |j: usize| weight(j) * (series[j] * power[n - j]);
        power.push((1..=n).map(term).fold(dag.int(0), Expr::gather));
    }
    power
}
