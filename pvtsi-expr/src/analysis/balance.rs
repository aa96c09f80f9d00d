//! Merging exponentials, so that range arithmetic never meets ∞/∞ or ∞ · 0.
//!
//! Each subexpression is carried as mantissa · exp(exponent), with the exponent a linear combination.
//! A sum factors out the larger of its exponents. Which one that is enters through a coefficient of
//! zero or one, so exp(u)/(1 + exp(u))² has the exponent (1 − 2θ)u, with u mentioned once.
//!
//! The result is only ever bounded, never sampled, so a mantissa may be off by a few percent.

use std::collections::HashMap;

use pvtsi_runtime::__private::{Family, Function};

use super::breaks::quadratics;
use super::linear::Linear;
use crate::dag::{Expr, Input, Op};

/// Only a range that reaches infinity is likely to have its middle beyond this.
const FAR: i64 = 1 << 30;

#[derive(Clone)]
struct Scaled<'d> {
    mantissa: Expr<'d>,
    exponent: Linear<'d>,
}

impl<'d> Scaled<'d> {
    fn plain(mantissa: Expr<'d>) -> Self {
        Self { mantissa, exponent: Linear::default() }
    }

    fn exp(u: Expr<'d>, mantissa: Expr<'d>) -> Self {
        Self { mantissa, exponent: Linear::of(u) }
    }

    fn value(&self) -> Expr<'d> {
        self.mantissa * expanded(&self.exponent, self.mantissa).exp()
    }

    fn with(&self, mantissa: Expr<'d>, factor: Expr<'d>) -> Self {
        Self { mantissa, exponent: self.exponent.scaled(factor) }
    }

    /// `self + sign · other`.
    fn plus(&self, other: &Self, sign: i64) -> Self {
        let dag = self.mantissa.dag();
        let excess = self.exponent.clone().plus(&other.exponent, dag.int(-1));
        let difference = excess.expr(self.mantissa);
        let leads = dag.int(0).if_less(difference, dag.int(1), dag.int(0));
        Self {
            mantissa: self.mantissa * ((1 - leads) * difference).exp()
                + sign * other.mantissa * (-(leads * difference)).exp(),
            // Adding the excess to the smaller one would lose a slow exponent in the rounding of a fast one.
            exponent: self.exponent.scaled(leads).plus(&other.exponent, 1 - leads),
        }
    }
}

/// An exponent as one expression. Terms that are polynomials in the offset may cancel, as those of x² − 2ax
/// do near a, and a range of their sum would not see that. So they may also be collected by powers.
fn expanded<'d>(exponent: &Linear<'d>, like: Expr<'d>) -> Expr<'d> {
    let dag = like.dag();
    let atoms: Vec<_> = exponent.terms().map(|(atom, _)| atom).collect();
    let quadratics = quadratics(&atoms, Input::Offset);
    let degree = |atom: &Expr<'d>| quadratics.get(atom)?.iter().rposition(|term| !term.is_zero());
    let degrees: Vec<_> = atoms.iter().filter_map(degree).filter(|&degree| degree > 0).collect();
    if degrees.len() < 2 || !degrees.contains(&2) {
        return exponent.expr(like);
    }
    let [mut rest, mut written] = [dag.int(0); 2];
    let mut series = [dag.int(0); 3];
    for (atom, coefficient) in exponent.terms() {
        match quadratics.get(&atom) {
            Some(terms) => {
                written = written + coefficient * atom;
                series = [0, 1, 2].map(|k| series[k] + coefficient * terms[k]);
            }
            None => rest = rest + coefficient * atom,
        }
    }
    let offset = dag.input(Input::Offset);
    rest + written.rebase(series[0], offset * (series[1] + series[2] * offset))
}

/// Γ by Stirling's formula, where its argument `u` is large.
fn gamma(u: Expr) -> Scaled {
    let dag = u.dag();
    let [zero, one, start] = [0, 1, 3].map(|value| dag.int(value));
    let leading = dag.ratio(13, 5) / u.sqrt();
    let mantissa = start.if_less(u, leading, u.apply(Function::Gamma));
    let size = start.if_less(u, u, one);
    let near = Scaled::exp(size * (size.ln() - 1), one).with(mantissa, start.if_less(u, one, zero));
    let linear = quadratics(&[u], Input::Offset).remove(&u).filter(|[.., square]| square.is_zero());
    let Some([shift, slope, _]) = linear else { return near };
    // Towards infinity, the exponents of a ratio of gammas must cancel term by term. With u = z + c and z = kd,
    // u ln u − u is k d ln|d| + k (ln|k| − 1) d + c ln z, and a rest that tends to zero.
    let offset = dag.input(Input::Offset);
    let z = slope * offset;
    let if_far = |then, otherwise| dag.int(FAR).if_less(z, then, otherwise);
    let rest = u * (shift / z).apply(Function::Log1p) - shift;
    let exponent = near
        .exponent
        .scaled(if_far(zero, one))
        .plus(&Linear::of(offset * offset.abs().ln()), if_far(slope, zero))
        .plus(&Linear::of(offset), if_far(slope * (slope.abs().ln() - 1), zero));
    Scaled { mantissa: if_far(leading * z.pow(shift) * rest.exp(), near.mantissa), exponent }
}

/// `roots` with their exponentials merged, or `None` if none of them multiplies another.
pub fn balanced<'d>(roots: &[Expr<'d>]) -> Option<Vec<Expr<'d>>> {
    let (mut known, mut has_merged) = (HashMap::<Expr, Scaled>::new(), false);
    let mut values = HashMap::<Expr, Expr>::new();
    for node in Expr::closure(roots) {
        let args: Vec<_> = node.args().iter().map(|arg| known[arg].clone()).collect();
        let has_exponents = args.iter().all(|arg| !arg.exponent.is_empty());
        has_merged |= has_exponents
            && matches!(node.op(), Op::Mul | Op::Div | Op::Apply(Function::Ln | Function::Log1p));
        has_merged |= node.op() == Op::Pow && !args[0].exponent.is_empty();
        let scaled = Some(node).filter(|node| node.varies()).and_then(|node| scale(node, &args));
        let flat = || node.with_args(|arg| values[&arg]);
        let scaled = scaled.unwrap_or_else(|| Scaled::plain(flat()));
        // Terms share an exponent only for the sake of a product. Alone, each has the tighter bound.
        let is_linear = match node.op() {
            Op::Neg | Op::Add | Op::Sub => true,
            Op::Mul => node.args().iter().any(|arg| !arg.varies()),
            Op::Div => !node.arg(1).varies(),
            _ => false,
        };
        let value = if is_linear { flat() } else { scaled.value() };
        values.insert(node, value);
        known.insert(node, scaled);
    }
    has_merged.then(|| roots.iter().map(|root| values[root]).collect())
}

fn scale<'d>(node: Expr<'d>, args: &[Scaled<'d>]) -> Option<Scaled<'d>> {
    let (dag, a, b) = (node.dag(), args.first()?, args.last()?);
    let (zero, one, half) = (dag.int(0), dag.int(1), dag.ratio(1, 2));
    let has_exponent = !a.exponent.is_empty();
    Some(match node.op() {
        Op::Neg => a.with(-a.mantissa, one),
        Op::Add => a.plus(b, 1),
        Op::Sub => a.plus(b, -1),
        Op::Mul => Scaled {
            mantissa: a.mantissa * b.mantissa,
            exponent: a.exponent.clone().plus(&b.exponent, one),
        },
        Op::Div => Scaled {
            mantissa: a.mantissa / b.mantissa,
            exponent: a.exponent.clone().plus(&b.exponent, -one),
        },
        Op::Powi(n) => a.with(a.mantissa.powi(n), dag.int(n.into())),
        Op::Pow => a.with(a.mantissa.pow(b.mantissa), b.mantissa),
        // Overflow is far from the anchor, where the plain form is the one that counts.
        Op::SmoothAs => a.clone(),
        Op::Rebase if has_exponent => a.clone(),
        Op::IfLess if !args[3].exponent.is_empty() => args[3].clone(),
        Op::Apply(Function::Sqrt) => a.with(a.mantissa.sqrt(), half),
        Op::Apply(Function::Cbrt) => a.with(a.mantissa.apply(Function::Cbrt), dag.ratio(1, 3)),
        Op::Apply(Function::Abs) => a.with(a.mantissa.abs(), one),
        Op::Apply(Function::Ln) if has_exponent => {
            Scaled::plain(a.mantissa.ln() + a.exponent.expr(one))
        }
        Op::Apply(Function::Log1p) if has_exponent => {
            // ln(1 + u) is u times a ratio near one where u is small, and like ln u where it is large.
            let exponent = a.exponent.expr(one);
            let large = (a.mantissa + (-exponent).exp()).ln() + exponent;
            let small = a.mantissa * a.value().ratio(Function::Log1p);
            a.with(exponent.if_less(zero, small, large), exponent.if_less(zero, one, zero))
        }
        Op::Apply(
            function @ (Function::Sin | Function::Tanh | Function::Atan | Function::Asinh),
        ) if has_exponent => a.with(a.mantissa * a.value().ratio(function), one),
        Op::Apply(Function::Exp) => Scaled::exp(a.value(), one),
        Op::Apply(Function::Expm1) => Scaled::exp(a.value(), one).plus(&Scaled::plain(one), -1),
        Op::Apply(function @ (Function::Sinh | Function::Cosh)) => {
            let sign = if function == Function::Sinh { -1 } else { 1 };
            Scaled::exp(a.value(), half).plus(&Scaled::exp(-a.value(), half), sign)
        }
        Op::Apply(Function::Erfc) => {
            let u = a.value();
            let mantissa = zero.if_less(u, u.apply(Function::Erfcx), u.apply(Function::Erfc));
            Scaled::exp(u.powi(2), one).with(mantissa, zero.if_less(u, -one, zero))
        }
        Op::Apply(Function::Gamma) => gamma(a.value()),
        Op::Special(Family::BesselI, 0) => {
            let mantissa = a.value().special(Family::ScaledBesselI, b.mantissa, 0);
            Scaled::exp(a.value(), one).with(mantissa, a.value().apply(Function::Sign))
        }
        Op::Special(Family::BesselK, 0) => {
            Scaled::exp(-a.value(), a.value().special(Family::ScaledBesselK, b.mantissa, 0))
        }
        _ => return None,
    })
}
