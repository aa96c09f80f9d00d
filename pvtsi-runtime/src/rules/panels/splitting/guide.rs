//! The steps that follow the known singularities, which only a kernel that has some links.

use super::edges::{Edge, Edges};
use super::hints::RESOLVED;
use super::state::{Next, Pass};
use crate::number::Real;

use crate::range::Glance;
use crate::rules::panels::panel::nodes_within;
use crate::stack::IS_SMALL;

/// Speed: the largest share that is split off beside a known singularity.
const WIDEST_RING: f64 = 0.4;
/// Speed: the share of a feature's width that shows its height, and of its rounding that does not matter.
const MIDDLE: f64 = 0.125;

/// The nodes for a straight panel, or else what to do next.
type Advice<R> = Result<f32, Next<R>>;
/// A step on the span between two edges.
type Step<R, T> = fn(&mut Pass<R>, &Edge<R>, &Edge<R>) -> Option<T>;

/// Pointers to those steps.
pub struct Guide<R: Real> {
    pub(super) partition: fn(&mut Pass<R>, &mut Edges<R>) -> Option<()>,
    pub(super) consult: Step<R, Advice<R>>,
    pub(super) try_bent: Step<R, bool>,
}

impl<R: Real> Guide<R> {
    pub const ALL: Self =
        Self { partition, consult, try_bent: |pass, near, far| pass.try_bent(near, far) };
}

#[inline(never)]
fn partition<R: Real>(pass: &mut Pass<R>, edges: &mut Edges<R>) -> Option<()> {
    if !IS_SMALL && !pass.problem.layout.is_algebraic && !pass.problem.spec.opaque {
        foresee(pass, edges.limits());
    }
    edges.add_hints(pass.problem, pass.hints())
}

/// Guesses from the middle of each feature what error will not matter, so that the spans before the
/// first of them can be skipped. If the guess is too high, the final test fails.
#[inline(never)]
fn foresee<R: Real>(pass: &mut Pass<R>, [first, last]: [R; 2]) {
    let problem = pass.problem;
    for index in 0.. {
        let hints = pass.hints();
        let Some(&[centre, width]) = hints.list().iter().chain(hints.bells(problem)).nth(index)
        else {
            return;
        };
        if first < centre && centre < last && width > R::zero() {
            let cell = Glance::variable(R::zero(), width.times(MIDDLE), 0);
            let glance = pass.glance(problem.layout.main, &Edge::plain(centre), cell);
            let size = glance.low.max(-glance.high) * width.min(last - first);
            let mass = size.over_power((centre - problem.t).abs() + width, problem.spec.order);
            if mass.is_finite() {
                pass.floor = pass.floor.max(mass * R::epsilon().times(MIDDLE));
            }
        }
    }
}

/// The nodes that the known singularities ask of a straight panel. If that would be too many, tries a bent one.
#[inline(never)]
fn consult<R: Real>(pass: &mut Pass<R>, left: &Edge<R>, right: &Edge<R>) -> Option<Advice<R>> {
    let (hints, ends) = (pass.hints(), [left.point.value, right.point.value]);
    let (ellipse, is_mirrored) = hints.ellipse(ends);
    if ellipse >= R::of(RESOLVED) {
        return Some(Ok(if ellipse.is_finite() { nodes_within(ellipse) } else { 0.0 }));
    }
    if let Some(mark) = hints.between(ends).map(Edge::mark) {
        pass.cover(left, &mark)?;
        return pass.cover(&mark, right).map(|()| Err(Next::Done));
    }
    let [near, far] = if is_mirrored { [right, left] } else { [left, right] };
    if pass.try_bent(near, far)? {
        return Some(Err(Next::Done));
    }
    let share = pass.hints().reach([near.point.value, far.point.value]).min(R::of(WIDEST_RING));
    Some(Err(Next::Split(share).mirrored(is_mirrored)))
}
