//! The spans between two edges: each is glanced at, and then skipped, split or sampled.

use super::edges::{self, Edge, Rank};
use super::panel::{Outcome, Work};
use super::room::{Plan, Shape, nodes_for};
use super::state::{Express, MAX_SPANS, Next};
use crate::number::{Ball, Real};
use crate::program::Term;
use crate::program::tape::Form;
use crate::range::{FOLLOWED, Glance};

/// The most that wait their turn.
const MAX_PENDING: usize = 12;
/// A span that is expected to need more nodes than this many times the largest panel's is split unseen.
const TOO_LONG: f32 = 1.1;
/// The share of a span that is split off beside a singularity.
const NEAR_SHARE: f64 = 1.0 / 7.0;
/// The share of its bound that an integral is presumed to reach. If it does not, the final test fails.
const FORESIGHT: f64 = 1e-4;
/// A Rust function that had to be split may be singular at the pole. Its coefficients then fall so
/// slowly that the error is up to this many times what their tail suggests.
const SLOW_DECAY: f64 = 16.0;
/// A bound of this many of the least floats is what a product with zero comes to.
const VANISHED: f64 = 1024.0;

impl<R: Real, const PARTS: usize> Express<'_, R, PARTS> {
    /// Integrates between two edges, splitting as needed.
    #[inline(always)]
    pub fn cover(&mut self, left: &Edge<R>, right: &Edge<R>) -> Option<()> {
        match self.try_span(left, right)? {
            Next::Done => Some(()),
            split => self.bisect(*left, *right, split),
        }
    }

    /// Goes on with a span that was not done at once.
    #[inline(never)]
    fn bisect(&mut self, mut left: Edge<R>, last: Edge<R>, mut next: Next<R>) -> Option<()> {
        let (mut pending, mut count, mut right) = ([R::zero(); MAX_PENDING], 0, last);
        loop {
            match next {
                Next::Done if count == 0 => return Some(()),
                Next::Done => {
                    count -= 1;
                    (left, right) =
                        (right, if count == 0 { last } else { Edge::plain(pending[count - 1]) });
                }
                Next::Split(share) => {
                    let (a, b) = (left.point.value, right.point.value);
                    let x = edges::clear_of_pole(
                        self.problem,
                        a + (b - a) * share,
                        (b - a) * share.min(R::one() - share),
                    );
                    (a < x && x < b).then_some(())?;
                    *pending.get_mut(count)? = x;
                    (count, right) = (count + 1, Edge::plain(x));
                }
            }
            self.spans_left = self.spans_left.checked_sub(1)?;
            next = self.try_span(&left, &right)?;
        }
    }

    #[inline(never)]
    fn try_span(&mut self, left: &Edge<R>, right: &Edge<R>) -> Option<Next<R>> {
        let (form, half) = (self.problem.layout.main, R::of(0.5));
        let width = (right.point.value - left.point.value) + (right.point.rest - left.point.rest);
        match (left.terms, right.terms) {
            ([], []) => {}
            (terms, []) => return self.try_terms(terms, [left, right], width),
            ([], terms) => return Some(mirrored(self.try_terms(terms, [right, left], -width)?)),
            _ => return Some(Next::Split(half)),
        }
        let near = |reach: R| Glance::variable(reach, reach, 2);
        // A limit is seldom singular unless there is a root, so the whole span is first seen from one end.
        let ranks =
            [left.rank, right.rank].map(|rank| if form.is_anchored { rank } else { Rank::Plain });
        let from = usize::from(ranks[1] > ranks[0]);
        let needs_both =
            ranks[1 - from] == Rank::Break || (ranks[1 - from] == Rank::Limit && form.has_roots);
        let (mut glance, mut halves) = match ranks[from] {
            _ if needs_both => (Glance::variable(R::nan(), R::nan(), 0), [0; 2]),
            Rank::Plain => {
                (self.glance(0, form, left, Glance::variable(R::zero(), width, 0)), [0; 2])
            }
            _ => with_halves(
                self.glance(
                    from,
                    form,
                    [left, right][from],
                    near(if from == 0 { width } else { -width }),
                ),
                from,
            ),
        };
        let is_whole = ranks[1 - from] == Rank::Plain
            || (glance.sharpness <= FOLLOWED && glance.low <= glance.high);
        if !is_whole {
            let [a, b] = [
                self.glance(0, form, left, near(width * half)),
                self.glance(1, form, right, near(-width * half)),
            ];
            glance = if (b.sharpness > a.sharpness && a.low <= a.high) || b.largest().is_nan() {
                b
            } else {
                a
            };
            (glance.sharpness, glance.nodes, halves) =
                (2.0 * glance.sharpness, a.nodes.max(b.nodes), [a.halves, b.halves]);
        }
        (halves[0].min(halves[1]) >= -1).then_some(())?;
        if let Some(next) = self.reject(glance, is_whole, [left, right], width) {
            return next;
        }
        // The panel starts at the mark where something vanishes, or at the one with a lone square root.
        let is_mirrored = if is_whole {
            from == 1
        } else {
            halves[1] != 0 && (halves[0] == 0 || halves[0] % 2 == 0 && halves[1] % 2 != 0)
        };
        if is_mirrored {
            halves.swap(0, 1);
        }
        let [first, second] = if is_mirrored { [right, left] } else { [left, right] };
        let shape =
            Shape::Roots { halves: halves.map(|halves| halves % 2), is_two_ended: halves[1] != 0 };
        let plan = Plan {
            form,
            slot: is_mirrored.into(),
            edges: [first, second],
            width: if is_mirrored { -width } else { width },
            shape,
        };
        let next = self.try_panel(&plan, glance.nodes)?;
        Some(if is_mirrored { mirrored(next) } else { next })
    }

    /// What to do instead of sampling a span, if its glance forbids that. With `is_whole`, the glance
    /// bounds the whole integrand over the whole span.
    #[inline(always)]
    fn reject(
        &mut self,
        glance: Glance<R>,
        is_whole: bool,
        edges: [&Edge<R>; 2],
        width: R,
    ) -> Option<Option<Next<R>>> {
        let largest = self.bases[self.bases.len() - 1].nodes.len() as f32;
        let (m, bound) =
            (self.problem.spec.order as i32, glance.largest() * width.abs().times(2.0));
        let gap = edges.map(|edge| edge.point.value - self.problem.t);
        let is_bounded = is_whole && !self.problem.spec.opaque;
        if is_bounded
            && self.mass + self.floor > R::zero()
            && (m == 0 || gap[0] * gap[1] > R::zero())
        {
            let mass = bound * gap[0].abs().min(gap[1].abs()).raised(-m);
            if mass <= self.negligible() {
                self.error = self.error + mass;
                return Some(Some(Next::Done));
            }
        }
        if !glance.sharpness.is_finite() || bound.is_nan() {
            let Some(left) = self.blind_splits_left.checked_sub(1) else { return Some(None) };
            self.blind_splits_left = left;
        } else if glance.sharpness <= FOLLOWED && nodes_for::<R>(glance.nodes) <= TOO_LONG * largest
        {
            return None;
        } else if is_bounded && self.mass + self.floor == R::zero() && bound.is_finite() {
            let mass = bound * gap[0].abs().max(gap[1].abs()).raised(-m);
            self.floor = mass * R::epsilon().times(FORESIGHT);
        }
        Some(Some(Next::Split(R::of(0.5))))
    }

    /// Tries a span whose first edge has a local form, term by term.
    #[inline(never)]
    fn try_terms(&mut self, terms: &[Term], edges: [&Edge<R>; 2], width: R) -> Option<Next<R>> {
        let saved = (self.value, self.error, self.mass);
        for term in terms {
            let glance = self.glance(0, term.form, edges[0], Glance::variable(width, width, 2));
            let power = self.power_of(term.form)?;
            // A term such as ln(1) times the rest is zero only at run time.
            if glance.largest() * (R::one() + width.abs()) <= R::tiny().times(VANISHED)
                && power.value.is_zero()
                && self.problem.spec.order == 0
                && term.logs == 0
                && !self.problem.spec.opaque
            {
                self.error = self.error + R::tiny().times(VANISHED);
                continue;
            }
            let is_usable =
                power.value > R::of(-0.9) && glance.halves >= 0 && glance.halves % 2 == 0;
            let next = match self.reject(glance, false, edges, width) {
                _ if !is_usable => None,
                Some(next) => next,
                None => {
                    let shape = Shape::Weighted { power, logs: term.logs };
                    self.try_panel(
                        &Plan { form: term.form, slot: 0, edges, width, shape },
                        glance.nodes,
                    )
                }
            };
            if let Next::Split(share) = next? {
                (self.value, self.error, self.mass) = saved;
                return Some(Next::Split(share));
            }
        }
        Some(Next::Done)
    }

    fn power_of(&self, form: &'static Form) -> Option<Ball<R>> {
        let frame = super::super::frame::Frame::unset(form);
        let inputs = super::super::frame::plain_inputs(self.problem, &frame, &self.known[0]);
        Some(crate::program::tape::read(&inputs, &[], form.power?))
    }

    /// Samples a panel, with more nodes if that should do, and adds it if it is resolved.
    #[inline(always)]
    pub fn try_panel(&mut self, plan: &Plan<R>, nodes: f32) -> Option<Next<R>> {
        let (mut nodes, mut may_divide) = (nodes_for::<R>(nodes), true);
        loop {
            let (problem, allowed) = (self.problem, self.negligible());
            let Self { bases, room, known, .. } = self;
            let mut work = Work {
                problem,
                bases,
                room,
                known,
                plan,
                nodes,
                may_divide,
                allowed,
                evaluations: 0,
            };
            let outcome = R::on_lanes(&mut work)??;
            self.evaluations += work.evaluations;
            match outcome {
                Outcome::Resolved { value, mut error, mass, pole_size } => {
                    let is_near =
                        |edge: &&Edge<R>| (edge.point.value - problem.t).abs() < plan.width.abs();
                    let is_suspect = problem.spec.opaque
                        && problem.spec.order > 0
                        && self.spans_left < MAX_SPANS;
                    if is_suspect && plan.edges.iter().any(is_near) {
                        error = error.times(SLOW_DECAY);
                    }
                    self.value = [self.value[0] + value[0], self.value[1] + value[1]];
                    self.error = self.error
                        + error
                        + (self.value[0].abs() + self.value[1].abs()) * R::roundoff();
                    (self.mass, self.pole_size) = (self.mass + mass, self.pole_size.max(pole_size));
                    return Some(Next::Done);
                }
                Outcome::Unstable => may_divide = false,
                Outcome::Needs(more) => nodes = more,
                // A Rust function that fails around a pole of higher order needs the full rule's doubt.
                Outcome::TooWide(_) if problem.spec.opaque && problem.spec.order > 1 => {
                    return None;
                }
                Outcome::TooWide(trouble) => {
                    return Some(Next::Split(R::of([NEAR_SHARE, 0.5, 1.0 - NEAR_SHARE][trouble])));
                }
            }
        }
    }
}

#[inline(always)]
fn mirrored<R: Real>(next: Next<R>) -> Next<R> {
    match next {
        Next::Split(share) => Next::Split(R::one() - share),
        done => done,
    }
}

/// A glance from one end, with its exponent as that end's.
#[inline(always)]
fn with_halves<R>(glance: Glance<R>, end: usize) -> (Glance<R>, [i32; 2]) {
    let mut halves = [0; 2];
    halves[end] = glance.halves;
    (glance, halves)
}
