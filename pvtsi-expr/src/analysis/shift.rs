//! Removing cancellation near a point.
//!
//! Every subexpression u is followed as u(anchor) and as the change u(anchor + d) − u(anchor), by
//! rules that never subtract the two. Where u vanishes at the anchor, the change is its value.

use std::collections::{HashMap, HashSet};

use num_traits::Signed;
use pvtsi_runtime::__private::Function;

use crate::calculus::{Step, difference};
use crate::dag::{Expr, Input, Op};

/// Rewrites `roots` in terms of [`Input::Offset`] from any [`Input::Anchor`], for plain floats.
///
/// `bits` is the precision. What vanishes is decided at run time.
pub fn near<'d>(roots: &[Expr<'d>], bits: u32) -> Vec<Expr<'d>> {
    let anchor = roots[0].dag().input(Input::Anchor);
    shifted(roots, anchor, anchor + roots[0].dag().input(Input::Offset), (Policy::Every, &[]), bits)
}

/// As [`near`], but cheaper, for arithmetic that notices the cancellation which is left.
///
/// `marks` are the points that are likely to be anchors.
pub fn anchored<'d>(roots: &[Expr<'d>], marks: &[Expr<'d>], bits: u32) -> Vec<Expr<'d>> {
    around_marks(roots, roots[0].dag().input(Input::Anchor), marks, bits)
}

/// As [`anchored`], from one point.
pub(super) fn around<'d>(roots: &[Expr<'d>], point: Expr<'d>, bits: u32) -> Vec<Expr<'d>> {
    around_marks(roots, point, &[], bits)
}

fn around_marks<'d>(
    roots: &[Expr<'d>],
    point: Expr<'d>,
    marks: &[Expr<'d>],
    bits: u32,
) -> Vec<Expr<'d>> {
    // Only a test against zero can be known to switch exactly at the anchor.
    let against_zero = |node: Expr<'d>| match (node.op(), &node.args()[..]) {
        (Op::Select, &[a, b, then, otherwise]) => {
            (a - b).select(node.dag().int(0), then, otherwise)
        }
        _ => node,
    };
    let mut rebuilt = HashMap::new();
    for node in Expr::closure(roots) {
        rebuilt.insert(node, against_zero(node.with_args(|arg| rebuilt[&arg])));
    }
    let roots: Vec<_> = roots.iter().map(|root| rebuilt[root]).collect();
    shifted(
        &roots,
        point,
        point + point.dag().input(Input::Offset),
        (Policy::Singular, marks),
        bits,
    )
}

/// Rewrites just what vanishes at `point` by its very form, as a multiple of [`Input::Offset`] from there.
pub(super) fn vanishing_at<'d>(roots: &[Expr<'d>], point: Expr<'d>, bits: u32) -> Vec<Expr<'d>> {
    shifted(roots, point, point.dag().input(Input::X), (Policy::Certain, &[]), bits)
}

fn shifted<'d>(
    roots: &[Expr<'d>],
    anchor: Expr<'d>,
    x: Expr<'d>,
    (policy, marks): (Policy, &[Expr<'d>]),
    bits: u32,
) -> Vec<Expr<'d>> {
    let origin = Origin::new(anchor, anchor.dag().input(Input::Offset));
    let mut shift = Shift::new(roots, x, vec![origin], bits);
    shift.critical.extend(marks.iter().flat_map(|&mark| removing_zeros(roots, mark)));
    shift.run(roots, policy);
    roots.iter().map(|root| shift.values[root]).collect()
}

/// An accurate form of every node of `roots`, in terms of x and its distances from fixed limits.
///
/// What vanishes is decided here where possible, so that nothing else costs time.
pub fn fitted<'d>(
    roots: &[Expr<'d>],
    limits: [Option<Expr<'d>>; 2],
    bits: u32,
) -> HashMap<Expr<'d>, Expr<'d>> {
    let dag = roots[0].dag();
    let ends = limits.into_iter().zip([Input::FromStart, Input::FromEnd]);
    let origins =
        ends.filter_map(|(limit, offset)| Some(Origin::new(limit?, dag.input(offset)))).collect();
    let mut shift = Shift::new(roots, dag.input(Input::X), origins, bits);
    shift.run(roots, Policy::Needed);
    shift.values
}

/// f(ξ) − f(τ) in terms of [`Input::Xi`], [`Input::Tau`] and their difference [`Input::Offset`].
pub(crate) fn change_from_tau(f: Expr) -> Expr {
    let dag = f.dag();
    let origin = Origin::new(dag.input(Input::Tau), dag.input(Input::Offset));
    let mut shift = Shift::new(&[f], dag.input(Input::Xi), vec![origin], 0);
    shift.run(&[f], Policy::None);
    shift.origins[0].tracks[&f].change
}

/// Which subexpressions get the choice of their change as their value.
#[derive(Clone, Copy, PartialEq)]
enum Policy {
    Every,
    /// Those that vanish for certain, and those that might and are under a root or a logarithm.
    Needed,
    /// Those that vanish for certain, the linear ones, and those that might vanish where that is singular.
    Singular,
    /// Those that vanish for certain.
    Certain,
    None,
}

/// A subexpression as seen from one anchor.
#[derive(Clone, Copy)]
struct Track<'d> {
    base: Expr<'d>,
    change: Expr<'d>,
    /// The change divided by the offset, for a rational function. Factoring the offset out keeps
    /// range arithmetic tight.
    slope: Option<Expr<'d>>,
}

struct Origin<'d> {
    anchor: Expr<'d>,
    offset: Expr<'d>,
    /// Absent for a subexpression that is singular at the anchor, or opaque.
    tracks: HashMap<Expr<'d>, Track<'d>>,
    /// Each subexpression at the anchor with nothing snapped, so that equal terms are seen to cancel.
    plain: HashMap<Expr<'d>, Expr<'d>>,
}

impl<'d> Origin<'d> {
    fn new(anchor: Expr<'d>, offset: Expr<'d>) -> Self {
        Self { anchor, offset, tracks: HashMap::new(), plain: HashMap::new() }
    }

    fn sloped(&self, base: Expr<'d>, slope: Expr<'d>) -> Track<'d> {
        Track { base, change: slope * self.offset, slope: Some(slope) }
    }

    fn track(
        &self,
        node: Expr<'d>,
        values: &HashMap<Expr<'d>, Expr<'d>>,
        small: Expr<'d>,
        policy: Policy,
    ) -> Option<Track<'d>> {
        if !node.varies() {
            return Some(self.sloped(node, node.dag().int(0)));
        }
        if node.op() == Op::Input(Input::X) {
            return Some(self.sloped(self.anchor, node.dag().int(1)));
        }
        let args = node.args();
        let tracks: Vec<_> =
            args.iter().map(|arg| self.tracks.get(arg).copied()).collect::<Option<_>>()?;
        let (mut a, b) = (*tracks.first()?, *tracks.last()?);
        let (a_now, b_now) = (values[&args[0]], values[&args[args.len() - 1]]);
        let mut base = node.with_args(|arg| self.tracks[&arg].base);
        if policy == Policy::Singular
            && matches!(node.op(), Op::Apply(Function::Sin | Function::Cos))
        {
            a.base = as_angle(a.base);
            base = node.with_args(|_| a.base);
        }
        let is_singular = match node.op() {
            Op::Div => b.base.is_zero(),
            Op::Pow | Op::Apply(Function::Ln | Function::Gamma) => {
                a.base.is_zero() && !base.is_zero()
            }
            _ => false,
        };
        if is_singular {
            return None;
        }
        let linear = |da: Expr<'d>, db: Expr<'d>| match node.op() {
            Op::Neg => Some(-da),
            Op::Add => Some(da + db),
            Op::Sub => Some(da - db),
            Op::Mul => Some(da * b_now + a.base * db),
            Op::Div => Some((da - base * db) / b_now),
            Op::Powi(n) => Some(da * power_slope(a.base, a_now, n)),
            _ => None,
        };
        if let Some(slope) = a.slope.zip(b.slope).and_then(|(da, db)| linear(da, db)) {
            return Some(self.sloped(base, slope));
        }
        let step = Step { base: a.base, value: a_now, change: a.change };
        let change = linear(a.change, b.change).or_else(|| difference(node, step, small))?;
        Some(Track { base, change, slope: None })
    }
}

/// An angle that is known at run time, with at least one rounding in it. No float is a multiple of π, so the
/// nearest stands for it, and a sine or a cosine has to be seen to vanish there. Floats beyond a few thousand are
/// taken as they are, since ever more of them are that near to some multiple.
fn as_angle(angle: Expr) -> Expr {
    if angle.is_static() || matches!(angle.op(), Op::Mul | Op::Div) {
        return angle;
    }
    angle.abs().if_less(angle.dag().int(4096), angle.rounded(), angle)
}

fn is_linear(track: &Track) -> bool {
    track.slope.is_some_and(|slope| !slope.varies())
}

/// The nodes whose zeros are zeros of a divisor, of a test, or of the argument of a singular function.
fn critical<'d>(roots: &[Expr<'d>]) -> HashSet<Expr<'d>> {
    use Function::*;
    let mut found = HashSet::new();
    for node in Expr::closure(roots).into_iter().rev() {
        let args = node.args();
        match node.op() {
            Op::Div if !found.contains(&node) => found.extend([args[1]]),
            Op::Pow | Op::Select | Op::Apply(Sqrt | Cbrt | Ln | Abs | Sign | Gamma) => {
                found.extend([args[0]])
            }
            Op::Special(family, _) if !family.is_polynomial() => found.extend([args[0]]),
            Op::Atan2 => found.extend(args),
            // Such a sum vanishes only where its terms do.
            Op::Add if found.contains(&node) && args.iter().all(|arg| arg.is_never_negative()) => {
                found.remove(&node);
                found.extend(args);
            }
            Op::Apply(Exp) => {}
            _ if found.contains(&node) => found.extend(args),
            _ => {}
        }
    }
    found.extend(cancelling_waves(roots, &found));
    found
}

/// The nodes that cancel to zero at a point where a divisor vanishes, as 1 − cos x does over x². The quotient would magnify
/// their rounding without bound.
fn removing_zeros<'d>(roots: &[Expr<'d>], point: Expr<'d>) -> Vec<Expr<'d>> {
    let (mut values, mut zeros, mut has_pole) = (HashMap::new(), Vec::new(), false);
    for node in Expr::closure(roots) {
        let args = node.args();
        let vanishes =
            |index: usize| values.get(&args[index]).is_some_and(|it: &Expr| it.is_zero());
        let is_pole = match node.op() {
            Op::Div => vanishes(1),
            Op::Pow => vanishes(0) && !args[1].rational().is_some_and(|power| power.is_positive()),
            _ => false,
        };
        has_pole |= is_pole && node.varies();
        let is_singular = is_pole
            || (matches!(node.op(), Op::Apply(Function::Ln | Function::Gamma)) && vanishes(0));
        if is_singular || !args.iter().all(|arg| values.contains_key(arg)) {
            continue;
        }
        let value = if node.op() == Op::Input(Input::X) {
            point
        } else {
            node.with_args(|arg| values[&arg])
        };
        let may_cancel = matches!(node.op(), Op::Add | Op::Sub | Op::Apply(Function::Ln));
        if value.is_zero() && may_cancel && !vanishes(0) {
            zeros.push(node);
        }
        values.insert(node, value);
    }
    zeros.retain(|_| has_pole);
    zeros
}

/// The sines and cosines of plain arithmetic among the factors of the terms of `roots`, if another one is `critical`. They may share its zeros, as
/// sin x does those of cos(x/2), and be what makes the integral converge there.
fn cancelling_waves<'d>(roots: &[Expr<'d>], critical: &HashSet<Expr<'d>>) -> Vec<Expr<'d>> {
    let is_wave = |node: &Expr| {
        let is_arithmetic = |part: &Expr| {
            !part.varies()
                || matches!(
                    part.op(),
                    Op::Input(_) | Op::Neg | Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Powi(_)
                )
        };
        node.varies()
            && matches!(node.op(), Op::Apply(Function::Sin | Function::Cos))
            && Expr::closure(&node.args()).iter().all(is_arithmetic)
    };
    let (mut pending, mut seen, mut waves) = (roots.to_vec(), HashSet::new(), Vec::new());
    while let Some(factor) = pending.pop() {
        match factor.op() {
            _ if !seen.insert(factor) => {}
            Op::Neg | Op::Add | Op::Sub | Op::Mul | Op::Powi(_) => pending.extend(factor.args()),
            Op::Div => pending.push(factor.arg(0)),
            _ if is_wave(&factor) => waves.push(factor),
            _ => {}
        }
    }
    waves.retain(|_| critical.iter().any(is_wave));
    waves
}

/// (uⁿ − u₀ⁿ)/(u − u₀), in about log n steps.
fn power_slope<'d>(base: Expr<'d>, value: Expr<'d>, n: u32) -> Expr<'d> {
    match n {
        1 => base.dag().int(1),
        _ if n.is_multiple_of(2) => {
            power_slope(base, value, n / 2) * (value.powi(n / 2) + base.powi(n / 2))
        }
        _ => power_slope(base, value, n - 1) * value + base.powi(n - 1),
    }
}

struct Shift<'d> {
    origins: Vec<Origin<'d>>,
    values: HashMap<Expr<'d>, Expr<'d>>,
    /// The nodes under a root or a logarithm, and those under any singular function.
    under_branch: HashSet<Expr<'d>>,
    under_singularity: HashSet<Expr<'d>>,
    /// The nodes at whose zeros the integrand is singular, or changes from one piece to another.
    critical: HashSet<Expr<'d>>,
    small: Expr<'d>,
}

impl<'d> Shift<'d> {
    fn new(roots: &[Expr<'d>], x: Expr<'d>, origins: Vec<Origin<'d>>, bits: u32) -> Self {
        let (mut branches, mut divisors) = (Vec::new(), Vec::new());
        for node in Expr::closure(roots) {
            match node.op() {
                Op::Pow
                | Op::Apply(Function::Sqrt | Function::Cbrt | Function::Ln | Function::Log1p) => {
                    branches.push(node.args()[0])
                }
                Op::Div => divisors.push(node.args()[1]),
                _ => {}
            }
        }
        divisors.extend(&branches);
        let dag = x.dag();
        Self {
            origins,
            values: HashMap::from([(dag.input(Input::X), x)]),
            under_branch: Expr::closure(&branches).into_iter().collect(),
            under_singularity: Expr::closure(&divisors).into_iter().collect(),
            critical: critical(roots),
            // Below this step, the error of Simpson's rule is under the rounding.
            small: dag.ratio(1, 2).powi(bits / 4 + 3),
        }
    }

    fn run(&mut self, roots: &[Expr<'d>], policy: Policy) {
        for node in Expr::closure(roots) {
            self.visit(node, policy);
        }
    }

    /// The size of the terms that cancel where a node vanishes, if it can vanish by cancellation.
    fn scale(&self, node: Expr<'d>, first_argument: Expr<'d>) -> Option<Expr<'d>> {
        match node.op() {
            Op::Add | Op::Sub => Some(first_argument * 2),
            Op::Apply(Function::Sin | Function::Cos) => Some(first_argument),
            Op::Apply(Function::Ln) => Some(node.dag().int(1)),
            Op::Special(..) if self.under_singularity.contains(&node) => Some(node.dag().int(1)),
            _ => None,
        }
    }

    fn visit(&mut self, node: Expr<'d>, policy: Policy) -> Expr<'d> {
        let mut direct = self
            .values
            .get(&node)
            .copied()
            .filter(|_| node.args().is_empty())
            .unwrap_or_else(|| node.with_args(|arg| self.values[&arg]));
        if node.op() == Op::Apply(Function::Log1p)
            && node.varies()
            && !matches!(policy, Policy::None | Policy::Certain)
        {
            // Near its branch point this is the logarithm of a sum that cancels.
            let (one, u) = (self.visit(node.dag().int(1), policy), node.args()[0]);
            let sum = one + u;
            self.under_branch.insert(sum);
            self.critical.insert(sum);
            let sum = self.visit(sum, policy);
            direct = self.values[&u].if_less(node.dag().ratio(-1, 2), sum.ln(), direct);
        }
        let mut candidates = Vec::new();
        for index in 0..self.origins.len() {
            let origin = &self.origins[index];
            let mut candidate = (direct, false);
            if let Some(mut track) = origin.track(node, &self.values, self.small, policy) {
                let plain = if node.varies() && !node.args().is_empty() {
                    node.with_args(|arg| origin.plain[&arg])
                } else {
                    track.base
                };
                if plain.is_zero() {
                    track.base = plain;
                }
                let scale = node
                    .args()
                    .first()
                    .and_then(|arg| self.scale(node, origin.tracks.get(arg)?.base));
                let is_wanted = match policy {
                    Policy::Every => true,
                    Policy::Needed => track.base.is_zero() || self.under_branch.contains(&node),
                    Policy::Singular => {
                        track.base.is_zero() || is_linear(&track) || self.critical.contains(&node)
                    }
                    Policy::Certain => track.base.is_zero(),
                    Policy::None => false,
                };
                if let Some(scale) = scale.filter(|_| is_wanted && node.varies()) {
                    track.base = track.base.snap(scale);
                    candidate = if policy == Policy::Singular && is_linear(&track) {
                        (track.base + track.change, false)
                    } else {
                        let value = direct.rebase(track.base, track.change);
                        (value, track.base.is_zero() && is_linear(&track))
                    };
                }
                self.origins[index].tracks.insert(node, track);
                self.origins[index].plain.insert(node, plain);
            }
            candidates.push(candidate);
        }
        let dag = node.dag();
        let value = match candidates[..] {
            [] => direct,
            // A multiple of the distance from one limit is accurate all the way to the other.
            [(value, true), _] | [_, (value, true)] => value,
            [(first, _), (second, _)] => dag.input(Input::FromStart).abs().if_less(
                dag.input(Input::FromEnd).abs(),
                first,
                second,
            ),
            [(only, _), ..] => only,
        };
        self.values.insert(node, value);
        value
    }
}
