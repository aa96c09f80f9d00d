//! The finite part over a small symmetric neighbourhood of a pole. It needs no derivatives.

use super::chebyshev::Functional;
use super::leg::{Leg, Span};
use super::{Post, Run};
use crate::number::{Ball, Real, Scalar};
use crate::program::error::Error;
use crate::program::{Parts, Point};
use crate::rules::marks::Mark;

/// The post of a pole with the widest panel that it may have, and whether only a guess limits that.
#[inline(never)]
fn widest<R: Real>(point: Point<R>, neighbours: [&Point<R>; 2]) -> (Post<R>, bool) {
    let distance = |other: Point<R>| R::infinity().min(point.beyond(other).value.abs());
    let room = distance(*neighbours[0]).min(distance(*neighbours[1])).times(0.5);
    let nearer = |a, &b| if distance(b) < distance(a) { b } else { a };
    let anchor = neighbours.into_iter().fold(Point::exact(R::zero()), nearer);
    let covered = if room.is_finite() { room } else { point.value.abs().max(R::one()) };
    (Post { point, anchor, is_pole: true, covered }, !room.is_finite())
}

impl<R: Real> Run<'_, R> {
    /// Integrates around a pole, at most halfway to its neighbours, and says how far.
    #[inline]
    pub(super) fn pole(
        &mut self,
        mark: &Mark<R>,
        neighbours: [&Point<R>; 2],
    ) -> Result<Post<R>, Error> {
        let (mut post, may_grow) = widest(mark.point, neighbours);
        if !mark.is_break && self.smooth_pole(&mut post, may_grow)? {
            return Ok(post);
        }
        post.anchor = post.point;
        self.check_order(post.point, post.covered)?;
        if self.problem.spec.order == 1 || !self.one_sided_panels(&mut post)? {
            // Floats are densest at zero, so what lies there is left to legs that start from it.
            if !post.point.value.is_zero() {
                post.covered = post.covered.min(post.point.value.abs().times(0.5));
            }
            self.singular_pole(&post)?;
        }
        Ok(post)
    }

    /// A leg over the numerator: the integrand times (x − pole)ᵐ.
    fn numerator(&self, post: &Post<R>) -> Leg<R> {
        let mut leg = Leg::new(self.problem, post, true);
        leg.power += self.problem.spec.order as i32;
        leg
    }

    /// Samples a span of the numerator, and says whether it is resolved down to rounding.
    fn resolves(&mut self, leg: &Leg<R>, span: &Span<R>) -> Result<bool, Error> {
        let mut outlook = leg.outlook(self.problem, span);
        if self.tally.dismisses(&outlook) {
            outlook.hidden = R::zero();
        }
        if outlook.hidden.is_finite()
            && outlook.hidden > outlook.mass * R::roundoff() + R::tiny()
            && !outlook.is_unreal
        {
            return Ok(false);
        }
        self.sample(leg, span)?;
        Ok(self.is_resolved(leg, span, outlook.hidden, R::tiny()))
    }

    /// Adds the widest central panel that resolves the numerator, and says whether there is one.
    #[inline(never)]
    fn smooth_pole(&mut self, post: &mut Post<R>, mut may_grow: bool) -> Result<bool, Error> {
        let (mut leg, mut radius) = (self.numerator(post), post.covered);
        let finest = leg.centre.value.abs().times(256.0) * R::epsilon();
        let finest = if finest.is_zero() { radius * R::epsilon().powi(2) } else { finest };
        for attempt in 0.. {
            leg.unit = radius;
            if !self.resolves(&leg, &Span::linear(radius, -radius))? {
                if attempt == 3 {
                    self.check_order(post.point, post.covered)?;
                }
                (radius, may_grow) = (radius.times(0.5), false);
                if radius <= finest {
                    return Ok(false);
                }
            } else if may_grow
                && self.panel.level(0.6) <= self.panel.noise
                && radius * R::tiny().sqrt() < R::one()
            {
                // On the whole line nothing else says how wide the integrand's features are.
                radius = radius.times(4.0);
            } else {
                break;
            }
        }
        let m = self.problem.spec.order;
        let parts = self.finite_part(Functional::Central, m);
        self.add_pole(post, parts, radius);
        post.covered = radius;
        Ok(true)
    }

    pub(super) fn finite_part(&self, functional: Functional<R>, order: usize) -> Parts<Ball<R>> {
        let mut parts = [Ball::exact(0.0); 2];
        for (part, series) in parts.iter_mut().zip(&self.panel.series).take(self.problem.spec.parts)
        {
            *part = functional.apply(order, series, self.panel.noise);
        }
        parts
    }

    /// Adds a finite part that was taken over a panel of unit radius.
    fn add_pole(&mut self, post: &Post<R>, parts: Parts<Ball<R>>, radius: R) {
        let spec = self.problem.spec;
        let scaled = |size: R| (1..spec.order).fold(size, |size, _| size / radius);
        let mut error = parts[0].error + parts[1].error;
        if !spec.exact_pole {
            // The true root is a few roundings from the float that stands for it.
            let shift = post.point.value.abs() * R::epsilon().times(2.0) + post.point.error;
            error = error + self.panel.mass * shift / radius * R::count(spec.order);
        }
        self.tally.add(parts.map(|part| scaled(part.value)), scaled(error));
        self.tally.weigh(scaled(self.panel.mass), scaled(self.panel.rounding), radius, spec.order);
    }

    /// Fails if the numerator itself has a pole here.
    #[inline(never)]
    fn check_order(&mut self, point: Point<R>, covered: R) -> Result<(), Error> {
        let post = &Post { is_pole: true, covered, ..Post::plain(point) };
        let leg = self.numerator(post);
        // A Rust function sees only the rounded x, so it cannot be probed as closely.
        let near = if self.problem.spec.opaque {
            leg.resolution(self.problem, post.covered).times(16.0)
        } else {
            post.covered * R::epsilon()
        };
        let grows = |run: &mut Self, leg: &Leg<R>| {
            let [near, far] =
                [near, near.times(64.0)].map(|distance| run.size_at(leg, distance, R::one()));
            near.value > near.error.times(4.0) && near.value > far.value.times(48.0)
        };
        // The flank of a tiny peak grows too, but levels out further in.
        let levels_out = |run: &mut Self| {
            let deep = run.problem.deepest();
            if deep >= near || run.problem.spec.opaque {
                return false;
            }
            let [inner, outer] =
                [deep, deep.times(64.0)].map(|distance| run.size_at(&leg, distance, R::one()));
            inner.value + inner.error < outer.value.times(2.0)
        };
        if grows(self, &leg) && grows(self, &leg.reversed()) && !levels_out(self) {
            return Err(Error::PoleOrder { at: post.point.value.to_f64() });
        }
        Ok(())
    }

    /// Integrates up to a pole where the numerator has no series, as far as that has a meaning.
    #[inline(never)]
    fn singular_pole(&mut self, post: &Post<R>) -> Result<(), Error> {
        // A principal value needs only that the two sides cancel. Otherwise each must converge.
        let is_folded = self.problem.spec.order == 1;
        let mut leg = Leg { is_folded, ..Leg::new(self.problem, post, true) };
        for _ in 0..if is_folded { 1 } else { 2 } {
            self.march(&leg, post.covered, R::zero()).map_err(|error| match error {
                Error::UndeclaredPole { at } if at == post.point.value.to_f64() => {
                    Error::KinkAtPole { at }
                }
                other => other,
            })?;
            leg.direction = -leg.direction;
        }
        Ok(())
    }

    /// Takes the finite part from one panel on each side, if the numerator is smooth on both.
    #[inline(never)]
    fn one_sided_panels(&mut self, post: &mut Post<R>) -> Result<bool, Error> {
        let (mut leg, mut radius) = (self.numerator(post), post.covered);
        let mut smooth_sides = 0;
        while smooth_sides < 2 {
            leg.unit = radius;
            if self.resolves(&leg, &Span::linear(radius, R::zero()))? {
                (smooth_sides, leg.direction) = (smooth_sides + 1, -leg.direction);
            } else if radius < post.covered * R::epsilon().sqrt() {
                return Ok(false);
            } else {
                (smooth_sides, radius) = (0, radius.times(0.5));
            }
        }
        // The finite part exists only if the first m Taylor coefficients agree. Sampling again
        // for each keeps this rare path off the stack.
        let m = self.problem.spec.order;
        // A side that needed so small a panel has slowly falling coefficients hidden in its noise.
        let doubt = if radius < post.covered.times(1.0 / 64.0) { 32.0 } else { 2.0 };
        for order in 1..=m + 1 {
            let (functional, order) =
                if order > m { (Functional::OneSided, m) } else { (Functional::Taylor, order) };
            let mut sum = [Ball::exact(0.0); 2];
            for _ in 0..2 {
                self.resolves(&leg, &Span::linear(radius, R::zero()))?;
                let sign = leg.direction.raised(order as i32).times(2.0);
                for (sum, part) in sum.iter_mut().zip(self.finite_part(functional, order)) {
                    *sum = *sum + Ball::within(part.value * sign, part.error.times(doubt));
                }
                leg.direction = -leg.direction;
            }
            if matches!(functional, Functional::OneSided) {
                self.add_pole(post, sum, radius);
            } else if sum.iter().any(|jump| jump.value.abs() > jump.error.times(2.0)) {
                return Err(Error::KinkAtPole { at: post.point.value.to_f64() });
            }
        }
        post.covered = radius;
        Ok(true)
    }
}
