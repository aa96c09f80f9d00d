//! The spans between two finite edges: each is glanced at, and then skipped, split or sampled.

use super::attempt::Placed;
use super::edges::{self, Edge, Rank};
use super::reason::Reason;
use super::state::{Next, Pass};
use super::trend::{GRADED_SHARE, Trend};
use crate::number::Real;
use crate::program::Point;
use crate::range::{FOLLOWED, Glance};
use crate::rules::panels::panel::{Map, Weight, nodes_for};
use crate::stack::{IS_SMALL, apart};

/// Speed: the most that wait their turn.
const MAX_PENDING: usize = 12;
/// Speed: a span that is expected to need more nodes than this many times the largest panel's is split unseen.
const TOO_LONG: f32 = 1.1;
/// Speed: unless that panel has this many nodes for each unit of sharpness. The guess for nested functions may never fall.
const GENTLE: f32 = 16.0;
/// Speed: the share of its bound that an integral is presumed to reach. If it does not, the final test fails.
const FORESIGHT: f64 = 1e-4;
/// Speed: a Rust function is probably singular at a mark if a span beside that has to be this share of the whole.
const NARROWEST_AT_MARK: f64 = 1.0 / 256.0;
/// Speed: where the bounds have much slack, a span is this many times as wide as the last.
const GROWTH: f64 = 1.25;
/// Speed: an exponential that dies away this many times nearer to an edge is left to the full rule.
const FAR_FADING: f32 = 1e5;
/// Correctness: a simple pole multiplies the bound of an analytic numerator by less than this. It is the
/// logarithm of all the scales that floats have, and a finite sharpness leaves no finer feature.
const LOGARITHM: f64 = 1500.0;

impl<R: Real> Pass<'_, R> {
    /// Integrates between two edges, splitting as needed.
    #[inline(always)]
    pub fn cover(&mut self, left: &Edge<R>, right: &Edge<R>) -> Option<()> {
        match self.try_span(left, right)? {
            Next::Done => Some(()),
            split => self.divide(*left, *right, split),
        }
    }

    /// Goes on with a span that was not done at once.
    #[inline(never)]
    fn divide(&mut self, mut left: Edge<R>, last: Edge<R>, mut next: Next<R>) -> Option<()> {
        let (problem, length) = (self.problem, left.to(&last));
        let (mut pending, mut count, mut right) = ([R::zero(); MAX_PENDING], 0, last);
        let mut trend = Trend::default();
        if let Some(guide) = &problem.linked.guide
            && problem.layout.singularities > 0
            && self.hints.is_none()
        {
            next = (guide.consult)(self, &left, &right)?.err().unwrap_or(next);
        }
        loop {
            match next {
                Next::Done if count == 0 => return Some(()),
                Next::Done => {
                    let done = right.point.value - left.point.value;
                    trend.accept();
                    count -= 1;
                    (left, right) =
                        (right, if count == 0 { last } else { Edge::plain(pending[count - 1]) });
                    // Slack changes slowly, so a far wider span than the last would only be rejected.
                    let share = done.times(GROWTH) / (right.point.value - left.point.value);
                    if self.has_slack() && share < R::of(1.0 / GROWTH) {
                        next = Next::Split(share.min(R::of(0.5)));
                        continue;
                    }
                }
                Next::Split(share) => {
                    // A wave is as sharp everywhere, and a Rust function's own samples say where to split.
                    let share =
                        trend.split(share, !(problem.spec.opaque || problem.layout.oscillates));
                    let (a, b) = (left.point.value, right.point.value);
                    let room = (b - a) * share.min(R::one() - share);
                    let x = edges::clear_of_pole(problem, a + (b - a) * share, room);
                    let mark = if share < R::of(0.5) { left.rank } else { right.rank };
                    let is_hopeless = problem.spec.opaque
                        && mark != Rank::Plain
                        && room < length.times(NARROWEST_AT_MARK);
                    self.require(
                        a < x && x < b && !is_hopeless && count < MAX_PENDING,
                        Reason::Spans,
                    )?;
                    pending[count] = x;
                    (count, right) = (count + 1, Edge::plain(x));
                }
            }
            self.spend(1)?;
            next = self.try_span(&left, &right)?;
        }
    }

    /// The nodes for a panel, given what the singularities ask for, if any are known, and its glance.
    #[inline(always)]
    pub fn nodes_from(&self, hinted: f32, glanced: f32) -> f32 {
        if (hinted > 0.0 && self.problem.layout.is_algebraic) || self.has_slack() {
            hinted
        } else {
            glanced.max(hinted)
        }
    }

    #[inline(never)]
    fn try_span(&mut self, left: &Edge<R>, right: &Edge<R>) -> Option<Next<R>> {
        let (form, mut hinted) = (self.problem.layout.main, 0.0);
        if self.hints.is_some() {
            hinted = match (self.problem.linked.guide.as_ref()?.consult)(self, left, right)? {
                Ok(nodes) => nodes,
                Err(next) => return Some(next),
            };
        }
        if left.local.is_some() || right.local.is_some() {
            return (self.problem.linked.locals.as_ref()?.0.span)(self, left, right, hinted);
        }
        // A limit is seldom singular unless there is a root, so the whole span is first seen from one end.
        let is_mirrored = form.is_anchored && right.rank > left.rank;
        let [near, far] = if is_mirrored { [right, left] } else { [left, right] };
        let (width, is_marked) = (near.to(far), form.is_anchored && near.rank != Rank::Plain);
        let may_be_singular = is_marked && far.rank != Rank::Plain;
        if may_be_singular && (far.rank == Rank::Break || form.has_roots) {
            return self.try_both_ends(left, right, hinted);
        }
        let cell = Glance::variable(
            if is_marked { width } else { R::zero() },
            width,
            2 * i32::from(is_marked),
        );
        let mut glance =
            if form.is_plain && form.prologue.steps.is_empty() && self.problem.spec.opaque {
                // Nothing in it but the Rust function could hide anything.
                Glance::variable(R::one(), R::one(), 0)
            } else {
                self.glance(form, near, cell)
            };
        if may_be_singular && !glance.is_smooth() {
            return self.try_both_ends(left, right, hinted);
        }
        if !IS_SMALL
            && is_marked
            && form.has_roots
            && glance.sharpness == f32::INFINITY
            && let Some(next) = self.try_squared(near, far)
        {
            return Some(next?.mirrored(is_mirrored));
        }
        if is_marked && glance.fading > 1.0 && glance.fading < FAR_FADING && !glance.is_smooth() {
            // An exponential dies away towards this edge, and says how soon.
            self.foresee(&glance, [&near.point, &far.point], width);
            let share = R::of((1.0 / glance.fading).clamp(GRADED_SHARE as f32, 0.5).into());
            return Some(Next::Split(share).mirrored(is_mirrored));
        }
        if glance.halves < -1 {
            // A 0/0 shows as such only from nearby.
            return self.split_blindly().map(|()| Next::Split(R::of(0.5)));
        }
        glance.nodes = self.nodes_from(hinted, glance.nodes);
        let edges = [&near.point, &far.point];
        if let Some(next) = self.reject(&mut glance, true, edges, width) {
            return next;
        }
        let mut placed = Placed::straight(
            self.problem,
            form,
            edges,
            width,
            Weight::Roots([glance.halves % 2, 0]),
        );

        match self.try_panel(&mut placed, glance.nodes, glance.sharpness)?.mirrored(is_mirrored) {
            Next::Split(share) if self.problem.spec.opaque && glance.halves == 0 => {
                self.try_root(left, right, share)
            }
            next => Some(next),
        }
    }

    /// Tries a square root for a Rust function that wants a split at this `share`, if that is beside a mark.
    /// An inverse root is left to the full rule, since much of its integral lies nearer than any sample.
    #[inline(never)]
    fn try_root(&mut self, left: &Edge<R>, right: &Edge<R>, share: R) -> Option<Next<R>> {
        let is_mirrored = share > R::of(0.5);
        let [near, far] = if is_mirrored { [right, left] } else { [left, right] };
        let (form, width) = (self.problem.layout.main, near.to(far));
        if near.rank == Rank::Plain || share == R::of(0.5) {
            return Some(Next::Split(share));
        }
        let glance = self.glance(form, near, Glance::variable(R::zero(), width, 0));
        let mut placed = Placed::straight(
            self.problem,
            form,
            [&near.point, &far.point],
            width,
            Weight::Roots([1, 0]),
        );
        let function = placed.panel.black_box.as_mut()?;
        function.root_blur = near.point.value.abs() / width.abs() * R::roundoff();
        function.has_guessed_root = true;
        self.hunch = 0.0;
        match self.try_panel(&mut placed, glance.nodes, glance.sharpness)?.mirrored(is_mirrored) {
            // If the trouble has moved to the other edge, the guess was right.
            Next::Split(other) if other != share && other != R::of(0.5) => {
                self.hunch = 0.0;
                Some(Next::Split(R::of(0.5)))
            }
            Next::Split(_) => Some(Next::Split(share)),
            Next::Done => Some(Next::Done),
        }
    }

    /// Tries a span that may be singular at both edges, and is seen half from each.
    #[inline(never)]
    fn try_both_ends(&mut self, left: &Edge<R>, right: &Edge<R>, hinted: f32) -> Option<Next<R>> {
        let (form, width) = (self.problem.layout.main, left.to(right));
        let cell = |reach: R| Glance::variable(reach.times(0.5), reach.times(0.5), 2);
        let b = self.glance(form, right, cell(-width));
        let mut known = self.known;
        let a = self.glance(form, left, cell(width));
        if a.fading.max(b.fading) > 1.0 && !(a.is_smooth() && b.is_smooth()) {
            return self.split_blindly().map(|()| Next::Split(R::of(0.5)));
        }
        self.require(a.halves.min(b.halves) >= -1, Reason::End)?;
        let is_worse = (b.sharpness > a.sharpness && a.low <= a.high) || b.largest().is_nan();
        let mut glance = if is_worse { b } else { a };
        glance.sharpness *= 2.0;
        glance.nodes = self.nodes_from(hinted, a.nodes.max(b.nodes));
        if let Some(next) = self.reject(&mut glance, false, [&left.point, &right.point], width) {
            return next;
        }
        // The panel starts at the mark where something vanishes, or at the one with a lone square root.
        let is_mirrored =
            b.halves != 0 && (a.halves == 0 || a.halves % 2 == 0 && b.halves % 2 != 0);
        let (edges, halves) = if is_mirrored {
            core::mem::swap(&mut self.known, &mut known);
            ([&right.point, &left.point], [b.halves, a.halves])
        } else {
            ([&left.point, &right.point], [a.halves, b.halves])
        };
        let (width, weight) = (
            if is_mirrored { -width } else { width },
            Weight::Roots([halves[0] % 2, halves[1] % 2]),
        );
        let mut placed = Placed::straight(self.problem, form, edges, width, weight);
        if halves[1] != 0 {
            (placed.panel.map, placed.far) = (Map::TwoEnded, Some(&known));
        }
        Some(self.try_panel(&mut placed, glance.nodes, glance.sharpness)?.mirrored(is_mirrored))
    }

    /// What to do instead of sampling a span, if its glance forbids that. With `is_whole`, the glance
    /// bounds the whole integrand over the whole span. Its nodes are cut to those that the allowance needs.
    #[inline(always)]
    pub fn reject(
        &mut self,
        glance: &mut Glance<R>,
        is_whole: bool,
        edges: [&Point<R>; 2],
        width: R,
    ) -> Option<Option<Next<R>>> {
        apart!(|| self.rejection(glance, is_whole, edges, width))
    }

    #[inline(always)]
    fn rejection(
        &mut self,
        glance: &mut Glance<R>,
        is_whole: bool,
        edges: [&Point<R>; 2],
        width: R,
    ) -> Option<Option<Next<R>>> {
        let (problem, largest) = (self.problem, R::static_bases().last()?.size() as f32);
        let (m, bound) = (problem.spec.order, glance.largest() * width.abs().times(2.0));
        let gaps = [edges[0].value - problem.t, edges[1].value - problem.t];

        let is_bounded = is_whole && !problem.spec.opaque;
        let has_size = self.total.mass + self.floor > R::zero() || self.aim.is_some();
        let mut mass = R::infinity();
        if has_size && is_bounded && (m == 0 || gaps[0] * gaps[1] > R::zero()) {
            mass = bound.over_power(gaps[0].abs().min(gaps[1].abs()), m);
            if mass <= self.negligible() {
                self.total.skip(mass);
                return Some(Some(Next::Done));
            }
        }
        if has_size && !problem.spec.opaque {
            glance.nodes = self.nodes_within_allowance(glance, mass);
        }
        if !IS_SMALL && is_bounded && m == 1 && glance.halves >= 0 {
            let mass = glance.largest().times(LOGARITHM);
            let is_apart = gaps[0].abs() > edges[0].error && gaps[1].abs() > edges[1].error;
            if mass <= self.floor && is_apart && glance.sharpness.is_finite() {
                self.total.skip(mass);
                return Some(Some(Next::Done));
            }
        }
        if glance.sharpness <= FOLLOWED
            && (nodes_for::<R>(glance.nodes) <= TOO_LONG * largest
                || glance.sharpness * GENTLE <= largest)
            && !bound.is_nan()
        {
            return None;
        } else if !glance.sharpness.is_finite() || bound.is_nan() {
            if self.split_blindly().is_none() {
                return Some(None);
            }
        } else if is_whole {
            self.foresee(glance, edges, width);
        }
        Some(Some(Next::Split(R::of(0.5))))
    }

    /// Guesses from the bound of a span what error will not matter, unless something has shown that already.
    #[inline(always)]
    fn foresee(&mut self, glance: &Glance<R>, edges: [&Point<R>; 2], width: R) {
        let (problem, bound) = (self.problem, glance.largest() * width.abs().times(2.0));
        if !problem.spec.opaque && self.total.mass + self.floor == R::zero() && bound.is_finite() {
            let gap = (edges[0].value - problem.t).abs().max((edges[1].value - problem.t).abs());
            self.floor = bound.over_power(gap, problem.spec.order) * R::epsilon().times(FORESIGHT);
        }
    }
}
