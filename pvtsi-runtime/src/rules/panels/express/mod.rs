//! The first pass of the general rule, for integrals that need nothing but plain panels.
//!
//! It uses the same panels and moments, but bisects instead of marching, trusts only a compiled
//! glance in place of a survey, and runs only on vector lanes. At the first thing that is out of the
//! ordinary it gives up, and the full rule starts afresh. So it never has to explain a failure.

mod edges;
mod nodes;
mod off_axis;
mod panel;
mod room;
mod series;
mod weights;

use super::problem::Problem;
use super::source::MAX_KNOWN;
use super::stretch::UNIT_REACH;
use crate::number::{Ball, Basis, Real, Scalar};
use crate::program::tape::Form;
use crate::program::{Given, Integral, Parts, Point, Term};
use crate::range::{FOLLOWED, Glance};
use edges::{Edge, Edges, Rank};
use panel::{Outcome, Work};
use room::{Plan, Room, Shape};

/// The most spans that are looked at.
const MAX_SPANS: usize = 96;
/// The most that wait their turn.
const MAX_PENDING: usize = 12;
/// A span in which something may vanish is split this often in all, in case that is only the slack of the bounds.
const MAX_BLIND_SPLITS: usize = 8;
/// A span that is expected to need more nodes than this many times the largest panel's is split unseen.
const TOO_LONG: f32 = 1.1;
/// The share of a span that is split off beside a singularity.
const NEAR_SHARE: f64 = 1.0 / 7.0;
/// A panel at infinity starts this many times farther out than the pole.
const BEYOND_POLE: f64 = 1.4;
/// The share of its bound that an integral is presumed to reach. If it does not, the final test fails.
const FORESIGHT: f64 = 1e-4;
/// A Rust function that had to be split may be singular at the pole. Its coefficients then fall so
/// slowly that the error is up to this many times what their tail suggests.
const SLOW_DECAY: f64 = 16.0;
/// A bound of this many of the least floats is what a product with zero comes to.
const VANISHED: f64 = 1024.0;
/// For each m, the rounding that is usual, in units of ε times the size of the result or of the pole's own part.
const USUAL: [f64; 5] = [2e3, 3e3, 6e4, 2e6, 6e7];

/// What to do with a span next.
enum Next<R> {
    Done,
    /// Split it at this share of its width.
    Split(R),
}

struct Express<'a, R: Real, const PARTS: usize> {
    problem: &'a Problem<'a, R>,
    bases: &'a [Basis<'a, R>],
    room: Room<R, PARTS>,
    /// The prologue's results at each end of the span in hand.
    known: [[Ball<R>; MAX_KNOWN]; 2],
    value: Parts<R>,
    error: R,
    /// ∫|f|, with the pole counted as if it were a panel's width away.
    mass: R,
    /// An error that is unlikely to matter, guessed from a bound before there is any mass.
    floor: R,
    /// The size of what the pole itself contributes.
    pole_size: R,
    evaluations: usize,
    spans_left: usize,
    blind_splits_left: usize,
}

/// The integral, if it is an ordinary one.
#[inline(always)]
pub fn attempt<R: Real>(problem: &Problem<R>) -> Option<Integral<R>> {
    #[inline(never)]
    fn with_parts<R: Real, const PARTS: usize>(problem: &Problem<R>) -> Option<Integral<R>> {
        let zero = R::zero();
        let mut express = Express::<R, PARTS> {
            problem,
            bases: R::lane_bases()?,
            room: Room::new(),
            known: [[Ball::exact(0.0); MAX_KNOWN]; 2],
            value: [zero; 2],
            error: zero,
            mass: zero,
            floor: zero,
            pole_size: zero,
            evaluations: 0,
            spans_left: MAX_SPANS,
            blind_splits_left: MAX_BLIND_SPLITS,
        };
        express.run()
    }
    match (problem.layout.is_express && R::lane_bases().is_some(), problem.parts()) {
        (false, _) => None,
        (true, 1) => with_parts::<R, 1>(problem),
        (true, _) => with_parts::<R, 2>(problem),
    }
}

impl<R: Real, const PARTS: usize> Express<'_, R, PARTS> {
    #[inline(always)]
    fn run(&mut self) -> Option<Integral<R>> {
        let problem = self.problem;
        let [a, b] = problem.limits;
        let is_reversed = b.value < a.value;
        let limits = if is_reversed { [b, a] } else { [a, b] };
        (limits[0].value < limits[1].value && problem.t.is_finite() && !a.coincides(b))
            .then_some(())?;
        let (layout, is_finite) =
            (problem.layout, limits[0].value.is_finite() && limits[1].value.is_finite());
        match problem.spec.breaks + layout.locals.len() {
            0 if is_finite && layout.dips == 0 => {
                self.cover(&Edge::limit(limits[0]), &Edge::limit(limits[1]))
            }
            0..=2 if layout.dips == 0 => self.cover_all::<5>(limits),
            _ => self.cover_all::<14>(limits),
        }?;
        let value = self.value.map(|part| if is_reversed { -part } else { part } + R::zero());
        let size = value[0].abs() + value[1].abs();
        let integral = Integral {
            value,
            error: self.error + size * R::epsilon(),
            evaluations: self.evaluations,
        };
        let is_good = match problem.tolerance {
            Some(tolerance) => {
                tolerance.is_valid() && integral.error <= tolerance.at(integral.magnitude())
            }
            None => {
                let scale = size.max(if problem.spec.order > 1 {
                    self.pole_size
                } else {
                    self.mass.times(0.25)
                });
                integral.error
                    <= scale
                        * R::epsilon()
                            .times(USUAL[problem.spec.order].min(1e-3 / R::epsilon().to_f64()))
            }
        };
        (is_good && size.is_finite()).then_some(integral)
    }

    /// Integrates over a partition of at most `EDGES` edges, and over the tails.
    #[inline(never)]
    fn cover_all<const EDGES: usize>(&mut self, limits: [Point<R>; 2]) -> Option<()> {
        let mut edges = Edges::<R, EDGES>::between(limits);
        edges.add_marks(self.problem)?;
        let mut borders = [None; 2];
        if self.problem.layout.dips > 0
            || !(limits[0].value.is_finite() && limits[1].value.is_finite())
        {
            let dips = edges.dips(self.problem);
            let (extent, farthest) = edges.extent(&dips);
            for (side, border) in
                borders.iter_mut().enumerate().filter(|&(side, _)| !limits[side].value.is_finite())
            {
                *border = Some(self.border(R::of([-1.0, 1.0][side]), extent[side], farthest)?);
            }
            edges.add_plain(self.problem, borders, &dips)?;
        }
        for pair in edges.list().windows(2) {
            self.cover(&pair[0], &pair[1])?;
        }
        borders.into_iter().flatten().try_for_each(|border| self.cover_tail(border))
    }

    /// Where the tail on one `side` begins: where its exponentials have died out, if it has any.
    /// The marks and dips reach to `last` on that side, and to `farthest` from zero.
    #[inline(always)]
    fn border(&mut self, side: R, last: R, farthest: R) -> Option<R> {
        let (problem, mut reach) = (self.problem, farthest.times(3.0).max(R::of(UNIT_REACH)));
        let glance = self.glance(
            0,
            problem.layout.main,
            &Edge::plain(R::zero()),
            Glance::variable(side * reach, side * reach, -2),
        );
        if glance.fading > 0.0 {
            reach = (reach * R::of(glance.fading.into())).max((last * side).times(1.5));
        } else if !(problem.layout.waves.is_empty() || glance.sharpness <= FOLLOWED) {
            return None;
        } else if problem.spec.order > 0
            && (problem.t * side).times(BEYOND_POLE) > reach
            && problem.t.abs() < reach.times(2.0)
        {
            reach = problem.t.abs().times(1.01 * BEYOND_POLE);
        }
        Some(edges::clear_of_pole(problem, side * reach, reach.times(0.5)))
            .filter(|border| *border * side > last * side)
    }

    /// The error that a panel may add without mattering.
    #[inline(always)]
    fn negligible(&self) -> R {
        let invisible = (self.mass * R::epsilon().times(0.25)).max(self.floor);
        self.problem.tolerance.map_or(invisible, |tolerance| {
            invisible.max(tolerance.at(self.mass).times(1.0 / 256.0))
        })
    }

    /// Runs a form's prologue at an edge, into one of the two slots, and looks at a cell from there.
    #[inline(always)]
    fn glance(&mut self, slot: usize, form: &Form, edge: &Edge<R>, cell: Glance<R>) -> Glance<R> {
        let side = if cell.low < R::zero() { -R::one() } else { R::one() };
        let given = Given {
            known: &[],
            anchor: edge.point.ball(),
            side: Ball::given(side),
            t: Ball::given(self.problem.t),
        };
        self.problem
            .source
            .glance(form.compiled.unwrap_or_default(), &given, &mut self.known[slot], cell)
            .fieldwise()
    }

    /// Integrates between two edges, splitting as needed.
    #[inline(always)]
    fn cover(&mut self, left: &Edge<R>, right: &Edge<R>) -> Option<()> {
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
        } else if glance.sharpness <= FOLLOWED && self.nodes_for(glance.nodes) <= TOO_LONG * largest
        {
            return None;
        } else if is_bounded && self.mass + self.floor == R::zero() && bound.is_finite() {
            let mass = bound * gap[0].abs().max(gap[1].abs()).raised(-m);
            self.floor = mass * R::epsilon().times(FORESIGHT);
        }
        Some(Some(Next::Split(R::of(0.5))))
    }

    /// Converts a number of nodes for `f64` to this precision.
    #[inline(always)]
    fn nodes_for(&self, nodes: f32) -> f32 {
        if R::BITS < 53 { 0.66 * nodes } else { nodes }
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
        let frame = super::frame::Frame::unset(form);
        let inputs = super::frame::plain_inputs(self.problem, &frame, &self.known[0]);
        Some(crate::program::tape::read(&inputs, &[], form.power?))
    }

    /// Samples a panel, with more nodes if that should do, and adds it if it is resolved.
    #[inline(always)]
    fn try_panel(&mut self, plan: &Plan<R>, nodes: f32) -> Option<Next<R>> {
        let (mut nodes, mut may_divide) = (self.nodes_for(nodes), true);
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

    /// Integrates from a point to infinity, away from zero.
    #[inline(never)]
    fn cover_tail(&mut self, mut border: R) -> Option<()> {
        let (problem, origin) = (self.problem, &Edge::plain(R::zero()));
        let (m, height) =
            (problem.spec.order, problem.height.map_or(R::zero(), |(height, _)| height));
        loop {
            self.spans_left = self.spans_left.checked_sub(4)?;
            let glance =
                self.glance(0, problem.layout.main, origin, Glance::variable(border, border, -2));
            let (order, ahead) = (
                glance.halves + 2 * m as i32 - 2,
                border.abs() - (problem.t * border / border.abs()).max(R::zero()),
            );
            let mut factor = R::of(4.0);
            if order > 0 && (ahead > R::zero() || m == 0) {
                let mass = (0..m).fold(
                    glance.largest() * border.abs().times(2.0) / R::count(order as usize),
                    |mass, _| mass / ahead,
                );
                if mass <= self.negligible() && !problem.spec.opaque {
                    self.error = self.error + mass;
                    return Some(());
                }
                let is_beyond_pole =
                    m == 0 || (problem.t.abs() + height).times(BEYOND_POLE) < border.abs();
                if glance.sharpness <= FOLLOWED
                    && glance.low <= glance.high
                    && is_beyond_pole
                    && self.mass > R::zero()
                {
                    let shape = Shape::Inverse { is_squared: order % 2 != 0 };
                    let plan = Plan {
                        form: problem.layout.main,
                        slot: 0,
                        edges: [origin; 2],
                        width: border,
                        shape,
                    };
                    if let Next::Done = self
                        .try_panel(&plan, glance.nodes * if order % 2 != 0 { 1.4 } else { 1.0 })?
                    {
                        return Some(());
                    }
                } else if glance.halves > 4 && mass.is_finite() {
                    // An exponential says by its order how soon it will be negligible.
                    let folds = (mass / self.negligible()).ln() + R::one();
                    factor = (R::one() + folds.times(2.0) / R::count(glance.halves as usize))
                        .max(R::of(1.2))
                        .min(R::of(8.0));
                }
            } else if order <= 0 && glance.sharpness <= FOLLOWED {
                return None;
            }
            let next = edges::clear_of_pole(
                problem,
                border * factor,
                (border * (factor - R::one())).abs(),
            );
            self.cover(&Edge::plain(border.min(next)), &Edge::plain(border.max(next)))?;
            border = next;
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
