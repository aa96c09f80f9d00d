//! What the known singularities say about the width, the bend and the nodes of a panel.
//!
//! They are only hints, since every panel is still tested. An ellipse's *span* is as in the panel's `plan`.

use crate::number::{MOST_NODES, Real};
use crate::program::{MAX_SINGULARITIES, Point};
use crate::rules::panels::problem::Problem;
use crate::stack::{apart, opaque};

/// Speed: the least span of an ellipse that the largest panel resolves.
pub const RESOLVED: f64 = if MOST_NODES == 64 { 1.18 } else { 1.9 };
/// Speed: a panel is cut for an ellipse of this span, to leave a margin.
const COMFORTABLE: f64 = 1.0 + (RESOLVED - 1.0) * 7.0 / 6.0;
/// Speed: a real singularity within this many floats of an edge is on it, where the weight has it.
const SAME_POINT: f64 = 8.0;

/// Some singularities, as their real and imaginary parts.
pub struct Hints<R> {
    points: [[R; 2]; MAX_SINGULARITIES],
    count: usize,
}

/// The best bend for a panel.
pub struct Advice<R> {
    /// The slope of the offset at the anchor. It is positive.
    pub scale: R,
    /// The span of the free ellipse.
    pub ellipse: R,
}

#[inline(always)]
fn size<R: Real>(re: R, im: R) -> R {
    apart!(|| (re * re + im * im).sqrt())
}

#[inline(always)]
fn is_on_edge<R: Real>(x: R, edges: [R; 2]) -> bool {
    apart!(|| (x - edges[0]).abs().min((x - edges[1]).abs())
        <= x.abs() * R::epsilon().times(SAME_POINT))
}

impl<R: Real> Hints<R> {
    #[inline(always)]
    pub fn none() -> Self {
        Self { points: [[R::zero(); 2]; MAX_SINGULARITIES], count: 0 }
    }

    /// Asks the integrand.
    #[inline(never)]
    pub fn load(&mut self, problem: &Problem<R>) {
        problem.source.singularities(problem.t, &mut self.points);
        for index in 0..opaque(usize::from(problem.layout.singularities).min(MAX_SINGULARITIES)) {
            let [re, im] = self.points[index];
            if (re + im).is_finite() {
                self.points[self.count % MAX_SINGULARITIES] = [re, im];
                self.count += 1;
            }
        }
    }

    #[inline(always)]
    pub fn list(&self) -> &[[R; 2]] {
        opaque(&self.points[..self.count.min(MAX_SINGULARITIES)])
    }

    /// The centre and the width of each bell.
    #[inline(always)]
    pub fn bells(&self, problem: &Problem<R>) -> &[[R; 2]] {
        let first = usize::from(problem.layout.singularities);
        self.points.get(first..first + problem.layout.heeded_bells()).unwrap_or_default()
    }

    /// About how far from zero the farthest is.
    #[inline(always)]
    pub fn radius(&self) -> R {
        self.list().as_flattened().iter().fold(R::zero(), |most, part| most.max(part.abs()))
    }

    /// Those that are on neither edge, as seen from the first and in units of 1/`inverse`.
    #[inline(always)]
    fn seen_from(&self, edges: [R; 2], inverse: R) -> impl Iterator<Item = [R; 2]> {
        self.list().iter().filter_map(move |&[re, im]| {
            let is_seen = !(im.is_zero() && is_on_edge(re, edges));
            is_seen.then(|| [(re - edges[0]) * inverse, im * inverse])
        })
    }

    /// One that is on the axis, strictly between two edges in increasing order.
    #[inline(always)]
    pub fn between(&self, edges: [R; 2]) -> Option<Point<R>> {
        let is_between = |&&[re, im]: &&[R; 2]| {
            im.is_zero() && edges[0] < re && re < edges[1] && !is_on_edge(re, edges)
        };
        let &[x, _] = self.list().iter().find(is_between)?;
        Some(Point { error: x.abs() * R::epsilon(), ..Point::exact(x) })
    }

    /// The span of the free ellipse of a straight panel, and whether what limits it is nearer to the second edge.
    #[inline(always)]
    pub fn ellipse(&self, edges: [R; 2]) -> (R, bool) {
        let mut least = (R::infinity(), false);
        for [re, im] in self.seen_from(edges, R::one() / (edges[1] - edges[0])) {
            let span = size(re, im) + size(re - R::one(), im);
            if span < least.0 {
                least = (span, re > R::of(0.5));
            }
        }
        least
    }

    /// The share of the way from the first edge to the second that one straight panel can cover.
    #[inline(always)]
    pub fn reach(&self, edges: [R; 2]) -> R {
        let least = self
            .seen_from(edges, R::one() / (edges[1] - edges[0]))
            .fold(R::infinity(), |least, [re, im]| least.min(size(re, im).times(COMFORTABLE) - re));
        least.times(2.0 / (COMFORTABLE * COMFORTABLE - 1.0))
    }

    /// Whether any is on the second edge, or farther that way than half way there.
    #[inline(always)]
    pub fn any_ahead(&self, edges: [R; 2]) -> bool {
        let width = edges[1] - edges[0];
        self.list().iter().any(|&[re, _]| (re - edges[0]) / width > R::of(0.5))
    }

    /// The bend that suits a panel from the first edge to the second, which may be infinite.
    /// With `avoids_infinity`, that counts as a singularity too.
    #[inline(always)]
    pub fn bend(&self, edges: [R; 2], avoids_infinity: bool) -> Option<Advice<R>> {
        let (length, one) = (edges[1] - edges[0], R::one());
        let (side, inverse) = (if length < R::zero() { -one } else { one }, one / length.abs());
        // In u = z/(1 − z/length) the panel is a half line. Each entry is |u| and the cosine of its angle.
        let (mut seen, mut count) = ([[length.abs(), -one]; MAX_SINGULARITIES + 1], 0);
        for [re, im] in self.seen_from(edges, side) {
            let (near, far) = (size(re, im), size(one - re * inverse, im * inverse));
            let share = one / (near * far);
            seen[count % MAX_SINGULARITIES] =
                [near * near * share, (re - near * near * inverse) * share];
            count += 1;
        }
        let seen = opaque(seen.get(..count + usize::from(avoids_infinity)))
            .filter(|seen| !seen.is_empty())?;
        // The bend balances the nearest against the farthest. One that is behind counts for less.
        let [least, most] =
            seen.iter().fold([R::infinity(), R::zero()], |[least, most], &[size, cosine]| {
                [least.min(size * (one - cosine)), most.max(size / (one - cosine))]
            });
        let scale = (least * most).sqrt();
        let closeness = seen.iter().fold(R::zero(), |most, &[size, cosine]| {
            most.max(one - (size * scale * (one - cosine)).times(2.0) / (size + scale).powi(2))
        });
        (scale > R::zero() && scale.is_finite())
            .then(|| Advice { scale, ellipse: one / closeness.sqrt() })
    }
}
