//! The forms of the integrand that the panels use: the main one, local ones, and the waves of a tail.

use num_traits::Signed;
use pvtsi_expr::{Expr, Input, Op, Place};
use pvtsi_runtime::__private::{Family, Function, MAX_SINGULARITIES, Regularity};

use super::form::{Form, any_varying};
use super::knots::{self, Lookups};
use super::sums::Sums;
use super::sweep::Watch;
use super::{Backend, Limit, Problem, probe, readings};
use crate::options::Options;

/// With more operations than this, the pass that removes cancellation would be slow to run.
const HUGE: usize = 4000;
/// The most bodies that one kernel compiles. Further forms are interpreted.
const MAX_COMPILED: u16 = 8;

/// The most points inside the interval that get a local form without being breaks.
const MAX_TOUCHING: usize = 1;
/// The highest order of the first pass.
const EXPRESS_ORDER: usize = 4;

/// The runtime's `Local`.
pub struct Local<'d> {
    /// Where.
    pub place: Limit<'d>,
    /// Whether `hadamard` lists it.
    pub is_declared: bool,
    /// The plain local form.
    pub terms: Vec<Term<'d>>,
    /// The series for powers inside functions.
    pub series: Vec<Term<'d>>,
}

/// The runtime's `Term`.
pub struct Term<'d> {
    /// The factor, with its power.
    pub form: Form<'d>,
    /// The number of logarithms.
    pub logs: u32,
    /// What is known of the factor.
    pub regularity: Regularity,
}

/// The runtime's `Wave`.
pub struct Wave<'d> {
    /// a cos φ + b sin φ.
    pub value: Form<'d>,
    /// The amplitude and the phase, unless this is the mean.
    pub envelope: Option<[Form<'d>; 2]>,
}

/// The runtime's `Layout`.
pub struct Forms<'d> {
    /// The expression near any anchor.
    pub main: Form<'d>,
    /// Whether `main` is still to be divided by (x − t)ᵐ.
    pub is_numerator: bool,
    /// Whether it has a sine or a Bessel function.
    pub oscillates: bool,
    /// The local forms.
    pub locals: Vec<Local<'d>>,
    /// The finite places of `locals`, in order.
    pub landmarks: Vec<Expr<'d>>,
    /// The expression at infinity, if it oscillates there.
    pub waves: Vec<Wave<'d>>,
    /// What a sweep has to watch.
    pub watch: Option<Watch<'d>>,
    /// Whether the runtime's first pass applies.
    pub is_express: bool,
    /// For that pass, the real and the imaginary part of each singularity that is in view.
    pub singularities: Vec<[Expr<'d>; 2]>,
    /// How many of the last of them are bells instead.
    pub bells: usize,
    /// Whether any of the others is likely to need an edge.
    pub has_features: bool,
    /// Whether it is as tame at infinity as anywhere.
    pub is_algebraic: bool,
    /// Whether the limits are known to be finite.
    pub is_bounded: bool,
    /// Where it reads tables.
    pub lookups: Lookups<'d>,
    /// Whether `main` calls something that the panels cannot see into.
    pub is_opaque: bool,
    /// The most temporaries that a prologue of the panels needs.
    pub known: u16,
}

/// Makes forms, and compiles the first few.
struct Maker<'d> {
    bits: u32,
    /// The finite limits, the breaks and the origin.
    marks: Vec<Expr<'d>>,
    /// The numbers that are left for bodies.
    bodies: std::ops::Range<u16>,
}

impl<'d> Maker<'d> {
    fn form(&mut self, parts: Vec<Expr<'d>>) -> Form<'d> {
        let balanced = pvtsi_expr::balanced(&parts).map(|parts| Box::new(Form::bare(parts)));
        Form { compiled: self.bodies.next(), balanced, ..Form::bare(parts) }
    }

    fn anchored(&self, parts: &[Expr<'d>]) -> Vec<Expr<'d>> {
        if Expr::closure(parts).len() <= HUGE {
            return pvtsi_expr::anchored(parts, &self.marks, self.bits);
        }
        let dag = parts[0].dag();
        let x = dag.input(Input::Anchor) + dag.input(Input::Offset);
        Expr::substitute(parts, |node| (node.op() == Op::Input(Input::X)).then_some(x))
    }

    fn terms(&mut self, terms: Vec<pvtsi_expr::Term<'d>>) -> Vec<Term<'d>> {
        let term = |pvtsi_expr::Term { power, logs, regularity, factor }| Term {
            form: Form { power: Some(power), ..self.form(factor) },
            logs,
            regularity,
        };
        terms.into_iter().map(term).collect()
    }

    fn wave(&mut self, pvtsi_expr::Wave { phase, amplitudes }: pvtsi_expr::Wave<'d>) -> Wave<'d> {
        let value: Vec<_> =
            amplitudes.iter().map(|&[a, b]| a * phase.cos() + b * phase.sin()).collect();
        // An opaque amplitude is sampled, and a change of its sign has to show. Unlike weights keep
        // its parts from cancelling.
        let (dag, is_opaque) = (phase.dag(), knots::is_opaque(amplitudes.as_flattened()));
        let size = amplitudes.as_flattened().iter().fold(dag.int(0), |sum, &amplitude| {
            if is_opaque { sum * dag.pi() / 2 + amplitude } else { sum + amplitude.abs() }
        });
        // A range adds the magnitudes of two parts itself, and finds no kink where one of them changes sign.
        let size = match amplitudes[..] {
            [pair] if !is_opaque => pair.to_vec(),
            _ => vec![size],
        };
        let bounded = |parts: &[Expr<'d>]| {
            let parts = self.anchored(parts);
            Form::bare(pvtsi_expr::balanced(&parts).unwrap_or(parts))
        };
        let envelope = (!phase.is_zero()).then(|| [bounded(&size), bounded(&[phase])]);
        Wave { value: self.form(self.anchored(&value)), envelope }
    }
}

impl<'d> Forms<'d> {
    pub(super) fn new(
        problem: &Problem<'d>,
        options: &Options,
        is_long: bool,
        backend: Backend,
    ) -> Self {
        let bits = options.precision.bits();
        let bodies = match backend {
            Backend::Data => u16::MAX,
            Backend::Code if options.precision.is_primitive() && !is_long => MAX_COMPILED,
            Backend::Code => 0,
        };
        let limits = problem.limits.iter().filter_map(|limit| limit.finite());
        let origin = problem.parts[0].dag().int(0);
        let marks = limits.chain(problem.breaks.iter().copied()).chain([origin]).collect();
        let mut maker = Maker { bits, marks, bodies: 0..bodies };
        let t = problem.parts[0].dag().input(Input::T);
        let parts = if is_long { problem.parts.clone() } else { factored(problem) };
        let may_divide = options.is_whole && options.m > 0 && problem.has_pole_at_t() && !is_long;
        let numerator =
            may_divide.then(|| pvtsi_expr::numerator(&parts, t, options.m, bits)).flatten();
        let numerator = numerator.or_else(|| {
            let divide = |piece| Some(pvtsi_expr::numerator(&[piece], t, options.m, bits)?[0]);
            (may_divide && !problem.captures.tables.is_empty())
                .then(|| readings::switched_numerator(&parts, &divide))?
        });
        // A numerator that is still singular at t is better seen whole, through its local form.
        let numerator = numerator.filter(|parts| !is_singular_at(parts, t));
        let is_numerator = !options.is_whole || numerator.is_some();
        let parts = numerator.unwrap_or(parts);
        let mut lookups = Lookups::new(problem, &parts, options.m);
        // Panels that span knots read the samples themselves, and know of no derivative.
        let has_slopes = problem.captures.tables.iter().any(|table| table.derivative > 0);
        if options.precision.is_primitive() && !has_slopes {
            lookups.split(&parts, bits, |parts| maker.form(maker.anchored(parts)));
        }
        lookups.sums =
            is_numerator.then(|| Sums::new(problem, options, &lookups, &parts)).flatten();
        let parts = lookups.windowed(problem, &parts);
        let is_opaque = knots::is_opaque(&parts);
        let has_infinite_limit = problem.limits.iter().any(|limit| limit.finite().is_none());
        let main = if has_infinite_limit { pvtsi_expr::decaying(&parts) } else { parts.clone() };
        let main = maker.form(maker.anchored(&pvtsi_expr::entire(&main)));
        let oscillates = any_varying(&parts, |node| {
            matches!(
                node.op(),
                Op::Apply(Function::Sin | Function::Cos)
                    | Op::Special(Family::BesselJ | Family::BesselY, _)
            )
        });
        let may_be_infinite = problem.limits.iter().any(|limit| {
            limit.finite().is_none_or(|limit| matches!(limit.op(), Op::Input(Input::Capture(_))))
        });
        let waves = (oscillates && may_be_infinite)
            .then(|| pvtsi_expr::waves(&parts, probe::is_unbounded))
            .flatten();
        let locals = locals(problem, &parts, (options.m, is_long), &mut maker);
        // A captured limit is seldom infinite, and is not worth the time to compile its waves.
        if !has_infinite_limit && backend == Backend::Code {
            maker.bodies.end = 0;
        }
        let waves = waves.into_iter().flatten().map(|wave| maker.wave(wave)).collect();
        let landmarks = locals.iter().filter_map(|local| local.place.finite()).collect();
        let watch = problem
            .captures
            .tables
            .is_empty()
            .then(|| Watch::new(problem, options, &parts))
            .flatten();
        let is_express = main.compiled.is_some()
            && locals
                .iter()
                .flat_map(|local| &local.terms)
                .all(|term| term.form.compiled.is_some())
            && (is_numerator || options.m == 0)
            && options.m <= EXPRESS_ORDER
            && problem.hadamard.is_empty()
            && problem.captures.tables.is_empty()
            && !problem.is_periodic();
        let mut singularities =
            if is_express { singularities(problem, &parts) } else { Vec::new() };
        let has_features = has_features(problem, &parts, &singularities);
        let mut bells = if is_express { pvtsi_expr::bells(&parts) } else { Vec::new() };
        bells.truncate(MAX_SINGULARITIES - singularities.len());
        singularities.extend(&bells);
        Self {
            main,
            is_numerator,
            oscillates,
            locals,
            landmarks,
            waves,
            is_express,
            has_features,
            bells: bells.len(),
            singularities,
            is_algebraic: is_algebraic(&parts),
            is_bounded: problem.limits.iter().all(|it| it.finite().is_some_and(Expr::is_static)),
            lookups,
            is_opaque,
            watch,
            known: 0,
        }
    }
}

/// The parts, with each argument factored that touches zero at a break, a limit or the pole.
fn factored<'d>(problem: &Problem<'d>) -> Vec<Expr<'d>> {
    let dag = problem.parts[0].dag();
    let limits = problem.limits.iter().filter_map(|limit| limit.finite());
    let points = problem.breaks.iter().copied().chain(limits).chain([dag.input(Input::T)]);
    points.fold(problem.parts.clone(), |parts, point| pvtsi_expr::factored_at(&parts, point))
}

/// Whether there are only arithmetic, pieces, roots, and logarithms of one kind or another.
fn is_algebraic(parts: &[Expr]) -> bool {
    use Function::*;
    !any_varying(parts, |node| match node.op() {
        Op::Apply(function) | Op::Ratio(function) => {
            !matches!(function, Sqrt | Cbrt | Abs | Sign | Ln | Log1p | Atan | Asinh)
        }
        Op::Special(family, _) => !family.is_polynomial(),
        Op::Pow => node.args()[1].varies(),
        op => matches!(op, Op::Call(_)),
    })
}

/// The first few singularities, unless all of them are the limits of a finite interval.
fn singularities<'d>(problem: &Problem<'d>, parts: &[Expr<'d>]) -> Vec<[Expr<'d>; 2]> {
    let mut points = pvtsi_expr::singularities(parts);
    let is_limit =
        |[re, im]: &[Expr<'d>; 2]| im.is_zero() && problem.limits.contains(&Limit::Finite(*re));
    let is_finite = problem.limits.iter().all(|limit| limit.finite().is_some());
    points.truncate(if is_finite && points.iter().all(is_limit) { 0 } else { MAX_SINGULARITIES });
    points
}

/// Whether a point is strictly between the limits, if that is known.
fn is_between_limits<'d>(problem: &Problem<'d>, x: Expr<'d>) -> Option<bool> {
    let [a, b] = problem.limits.map(|limit| limit.finite());
    Some(((x - a?) * (x - b?)).rational()?.is_negative())
}

/// Whether any singularity is off the axis, or a kink, or known to be inside the interval.
fn has_features<'d>(problem: &Problem<'d>, parts: &[Expr<'d>], points: &[[Expr<'d>; 2]]) -> bool {
    let is_inside = |x| is_between_limits(problem, x) == Some(true);
    let has_kinks = pvtsi_expr::hides_kinks(parts);
    points.iter().any(|&[re, im]| has_kinks || !im.is_zero() || is_inside(re))
}

/// The arguments of the logarithms, powers and other functions that branch at zero.
fn branch_arguments<'d>(parts: &[Expr<'d>], counts_roots: bool) -> Vec<Expr<'d>> {
    let branches = |node: &Expr| match node.op() {
        Op::Special(family, _) => {
            matches!(family, Family::BesselY | Family::BesselK | Family::EllipK1 | Family::EllipE1)
        }
        Op::Apply(Function::Sqrt | Function::Abs | Function::Sign) => counts_roots,
        op => matches!(op, Op::Pow | Op::Apply(Function::Ln | Function::Cbrt)),
    };
    Expr::closure(parts)
        .into_iter()
        .filter(|node| node.varies() && branches(node))
        .map(|node| node.args()[0])
        .collect()
}

fn is_singular_at<'d>(parts: &[Expr<'d>], point: Expr<'d>) -> bool {
    any_vanishes_at(&branch_arguments(parts, true), point)
}

/// The local form at each point of `hadamard`, and wherever else it has more to say than one power.
fn locals<'d>(
    problem: &Problem<'d>,
    parts: &[Expr<'d>],
    (order, is_long): (usize, bool),
    maker: &mut Maker<'d>,
) -> Vec<Local<'d>> {
    let t = parts[0].dag().input(Input::T);
    let mut places = problem.hadamard.clone();
    if !is_long {
        let mut logarithms = branch_arguments(parts, false);
        // A power of a quotient branches at the zeros of its divisor too.
        let divisors = logarithms.iter().filter_map(|&argument| {
            let inner =
                if argument.op() == Op::Apply(Function::Abs) { argument.arg(0) } else { argument };
            (inner.op() == Op::Div).then(|| inner.arg(1))
        });
        logarithms.extend(divisors.collect::<Vec<_>>());
        let is_singular =
            |&point: &_| is_singular_at(parts, point) || any_vanishes_at(&logarithms, point);
        // A logarithm of a square branches inside the interval too, with no kink to show it.
        let mut touching = pvtsi_expr::touching_points(&logarithms);
        touching
            .retain(|&point| !point.uses_t() && is_between_limits(problem, point) != Some(false));
        touching.truncate(MAX_TOUCHING);
        let interior =
            problem.breaks.iter().copied().chain([t]).chain(touching).filter(is_singular);
        let limits = problem.limits.iter().filter_map(|limit| limit.finite());
        places.extend(
            interior
                .chain(limits.filter(|&limit| any_vanishes_at(&logarithms, limit)))
                .map(Limit::Finite),
        );
        if !logarithms.is_empty() && is_algebraic(parts) {
            places.extend(problem.limits.iter().filter(|limit| limit.finite().is_none()));
        }
    }
    // Where t falls on another point, its own form is the one to use.
    places.sort_by_key(|&place| place != Limit::Finite(t));
    let mut locals: Vec<Local> = Vec::new();
    for place in places {
        if locals.iter().any(|local| local.place == place) {
            continue;
        }
        let (point, bits) = (place.finite().map_or(Place::Infinity, Place::At), maker.bits);
        let terms = pvtsi_expr::local_form(parts, point, bits);
        let is_declared = problem.hadamard.contains(&place);
        let is_simple =
            |term: &pvtsi_expr::Term| term.logs == 0 && (term.power * 2).whole().is_some();
        let is_known = problem.breaks.iter().any(|&point| place == Limit::Finite(point))
            || problem.limits.contains(&place);
        let has_finite_part = is_declared || (order > 1 && !problem.limits.contains(&place));
        let series =
            if has_finite_part { pvtsi_expr::local_series(parts, point, bits) } else { Vec::new() };
        let is_plain = series.is_empty() && matches!(&terms[..], [term] if is_simple(term));
        if is_declared || !is_known || !is_plain {
            // A series is seldom needed, so it is not worth the time to compile.
            let series = Maker { bits, marks: Vec::new(), bodies: 0..0 }.terms(series);
            locals.push(Local { place, is_declared, terms: maker.terms(terms), series });
        }
    }
    locals
}

/// Whether one of `divisors` is zero at a point by its very form.
pub(super) fn any_vanishes_at<'d>(divisors: &[Expr<'d>], point: Expr<'d>) -> bool {
    let x = point.dag().input(Input::X);
    let there = Expr::substitute(divisors, |node| (node == x).then_some(point));
    there.into_iter().any(Expr::is_zero)
}
