//! The steps that follow the known singularities, which only a kernel that has some links.

use super::edges::{Edge, Edges};
use super::hints::RESOLVED;
use super::state::{Next, Pass};
use crate::number::Real;
use crate::rules::panels::panel::nodes_within;

/// Speed: the largest share that is split off beside a known singularity.
const WIDEST_RING: f64 = 0.4;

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
    edges.add_hints(pass.problem, pass.hints())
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
