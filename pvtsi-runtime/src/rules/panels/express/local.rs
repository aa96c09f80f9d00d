//! Panels that reach a point with a local form, term by term.

use super::super::frame::{Frame, plain_inputs};
use super::edges::Edge;
use super::plan::{Bend, Map, Plan, Shape};
use super::state::{Express, Next};
use crate::number::{Ball, Real, Scalar};
use crate::program::{Point, Term, tape};
use crate::range::Glance;

/// The moments of a lower power than this lose digits, which the full rule keeps.
const LEAST_POWER: f64 = -0.9;

impl<R: Real, const PARTS: usize> Express<'_, R, PARTS> {
    /// Tries a span with a local form at one edge or both.
    #[inline(never)]
    pub fn try_local(&mut self, left: &Edge<R>, right: &Edge<R>, hinted: f32) -> Option<Next<R>> {
        let is_mirrored = right.local.is_some();
        if is_mirrored && left.local.is_some() {
            return Some(Next::Split(R::of(0.5)));
        }
        let [near, far] = if is_mirrored { [right, left] } else { [left, right] };
        let (problem, edges, width) = (self.problem, [&near.point, &far.point], near.to(far));
        let next = self.try_terms(near.terms(problem), |this, term| {
            let [mut glance] =
                this.glance(term.form, edges[0], [Glance::variable(width, width, 2)]);
            let (power, order) = (this.power_of(term)?, problem.spec.order);
            is_usable(&glance, power).then_some(())?;
            glance.nodes = this.nodes_from(hinted, glance.nodes);
            if let Some(next) = this.reject(&glance, false, edges, width) {
                return next;
            }
            let (logs, reach) = (term.logs, width.abs());
            let shape = Shape::Weighted { power, logs, reach, factor: raised(reach, power.value) };
            let plan = Plan { form: term.form, edges, width, map: Map::Straight, shape, order };
            this.try_panel(&plan, glance.nodes)
        });
        Some(next?.mirrored(is_mirrored))
    }

    /// Tries a tail with a local form. `bend` takes v to the border over v.
    #[inline(never)]
    pub fn try_local_tail(&mut self, terms: &[Term], bend: &Bend<R>) -> Option<Next<R>> {
        let (border, order) = (bend.tops[0], self.problem.spec.order);
        let edges = [&Point::exact(R::zero()), &Point::exact(border)];
        self.try_terms(terms, |this, term| {
            let [glance] = this.glance(term.form, edges[0], [Glance::variable(border, border, -2)]);
            let (own, reach) = (this.power_of(term)?, R::one() / border.abs());
            // The weight also takes the powers of v in the jacobian and the pole.
            let power = own + Ball::given(R::count(order) - R::of(2.0));
            is_usable(&glance, power).then_some(())?;
            if !glance.is_smooth() {
                return Some(Next::Split(R::of(0.5)));
            }
            let shape = Shape::Weighted {
                power,
                logs: term.logs,
                reach,
                factor: raised(border.abs(), -own.value),
            };
            let plan =
                Plan { form: term.form, edges, width: -border, map: Map::Bent(bend), shape, order };
            this.try_panel(&plan, glance.nodes)
        })
    }

    /// Adds every term, or none if one of them needs a split.
    #[inline(always)]
    fn try_terms(
        &mut self,
        terms: &[Term],
        try_term: impl Fn(&mut Self, &Term) -> Option<Next<R>>,
    ) -> Option<Next<R>> {
        let saved = (self.value, self.error, self.mass);
        for term in terms {
            if let Next::Split(share) = try_term(self, term)? {
                (self.value, self.error, self.mass) = saved;
                return Some(Next::Split(share));
            }
        }
        Some(Next::Done)
    }

    /// The exponent of a term whose prologue has just run.
    fn power_of(&self, term: &Term) -> Option<Ball<R>> {
        let frame = Frame::unset(term.form);
        Some(tape::read(&plain_inputs(self.problem, &frame, &self.known), &[], term.form.power?))
    }
}

/// Whether a term is integrable, and its factor has no power of its own but a whole one.
#[inline(always)]
fn is_usable<R: Real>(glance: &Glance<R>, power: Ball<R>) -> bool {
    power.value > R::of(LEAST_POWER) && glance.halves >= 0 && glance.halves % 2 == 0
}

/// A positive number to a power that is usually a half or none.
#[inline(always)]
fn raised<R: Real>(base: R, power: R) -> R {
    if power.is_zero() {
        R::one()
    } else if power.abs() == R::of(0.5) {
        if power < R::zero() { R::one() / base.sqrt() } else { base.sqrt() }
    } else {
        base.pow(power)
    }
}
