//! The finite part over a small symmetric neighbourhood of a pole. It needs no derivatives.

use super::chebyshev::Functional;
use super::leg::{Leg, Span};
use super::panel::Panel;
use super::{Post, Run};
use crate::error::Error;
use crate::marks::Mark;
use crate::number::{Ball, Real, Scalar};
use crate::program::{MAX_POLE_ORDER, Parts, Point};

impl<R: Real> Run<'_, R> {
    /// Integrates around a pole, at most halfway to its neighbours, and says how far.
    #[inline(never)]
    pub(super) fn pole(
        &mut self,
        mark: &Mark<R>,
        neighbours: [Point<R>; 2],
    ) -> Result<Post<R>, Error> {
        let point = mark.point;
        let distance = |other: Point<R>| R::infinity().min(point.beyond(other).value.abs());
        let room = distance(neighbours[0]).min(distance(neighbours[1])).times(0.5);
        let nearer = |a, b| if distance(b) < distance(a) { b } else { a };
        let anchor = neighbours.into_iter().fold(Point::exact(R::zero()), nearer);
        let start = if room.is_finite() { room } else { point.value.abs().max(R::one()) };
        let own = Post { is_pole: true, covered: start, ..Post::plain(point) };
        if !mark.is_break {
            let post = Post { anchor, ..own };
            if let Some(covered) = self.smooth_pole(&post, !room.is_finite())? {
                return Ok(Post { covered, ..post });
            }
        }
        self.check_order(&own)?;
        let covered = self.kinked_pole(&own).map_err(|error| match error {
            Error::UndeclaredPole { at } if at == point.value.to_f64() => Error::KinkAtPole { at },
            other => other,
        })?;
        Ok(Post { covered, ..own })
    }

    /// A leg over the numerator: the integrand times (x − pole)ᵐ.
    fn numerator(&self, post: &Post<R>) -> Leg<R> {
        let mut leg = Leg::new(self.problem, post, true);
        leg.power += self.problem.spec.order as i32;
        leg
    }

    /// Samples a span of the numerator, and says whether it is resolved down to rounding.
    fn resolves(
        &mut self,
        leg: &Leg<R>,
        span: &Span<R>,
        panel: &mut Panel<R>,
    ) -> Result<bool, Error> {
        let outlook = leg.outlook(self.problem, span);
        if outlook.hidden.is_finite()
            && outlook.hidden > outlook.mass * R::roundoff() + R::tiny()
            && !outlook.is_unreal
        {
            return Ok(false);
        }
        self.sample(leg, span, panel)?;
        Ok(self.is_resolved(leg, span, panel, outlook.hidden, R::tiny()))
    }

    /// The widest central panel that resolves the numerator, if any does.
    #[inline(never)]
    fn smooth_pole(&mut self, post: &Post<R>, mut may_grow: bool) -> Result<Option<R>, Error> {
        let (leg, mut radius, mut panel) = (self.numerator(post), post.covered, Panel::new());
        let finest = (leg.centre.value.abs().times(256.0) + radius * R::epsilon()) * R::epsilon();
        for attempt in 0.. {
            if !self.resolves(&leg, &Span::linear(radius, -radius), &mut panel)? {
                if attempt == 3 {
                    self.check_order(&Post { anchor: post.point, ..*post })?;
                }
                (radius, may_grow) = (radius.times(0.5), false);
                if radius <= finest {
                    return Ok(None);
                }
            } else if may_grow
                && panel.level(0.6) <= panel.noise
                && radius * R::tiny().sqrt() < R::one()
            {
                // On the whole line nothing else says how wide the integrand's features are.
                radius = radius.times(4.0);
            } else {
                break;
            }
        }
        let m = self.problem.spec.order;
        let parts = self.finite_part(&panel, Functional::Central, m);
        self.add_pole(post, parts, &panel, radius);
        Ok(Some(radius))
    }

    pub(super) fn finite_part(
        &self,
        panel: &Panel<R>,
        functional: Functional<R>,
        order: usize,
    ) -> Parts<Ball<R>> {
        let mut parts = [Ball::exact(0.0); 2];
        for (part, series) in parts.iter_mut().zip(&panel.series).take(self.problem.spec.parts) {
            *part = functional.apply(order, series.as_ref(), panel.noise);
        }
        parts
    }

    /// Adds a finite part that was taken over a panel of unit radius.
    fn add_pole(&mut self, post: &Post<R>, parts: Parts<Ball<R>>, panel: &Panel<R>, radius: R) {
        let spec = self.problem.spec;
        let scaled = |size: R| (0..spec.order).fold(size, |size, _| size / radius);
        let mut error = parts[0].error + parts[1].error;
        if !spec.exact_pole {
            // The true root is a few roundings from the float that stands for it.
            let shift = post.point.value.abs() * R::epsilon().times(2.0) + post.point.error;
            error = error + panel.mass * shift / radius * R::count(spec.order);
        }
        self.tally.add(parts.map(|part| scaled(part.value)), scaled(error));
        self.tally.weigh(scaled(panel.mass), scaled(panel.rounding), radius, spec.order);
    }

    /// Fails if the numerator itself has a pole here.
    fn check_order(&mut self, post: &Post<R>) -> Result<(), Error> {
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
        if grows(self, &leg) && grows(self, &leg.reversed()) {
            return Err(Error::PoleOrder { at: post.point.value.to_f64() });
        }
        Ok(())
    }

    /// Integrates around a pole that sits on a break, as far as the finite part exists.
    #[inline(never)]
    fn kinked_pole(&mut self, post: &Post<R>) -> Result<R, Error> {
        let mut leg = Leg::new(self.problem, post, true);
        if self.problem.spec.order == 1 {
            // A principal value needs only that the two sides cancel.
            leg.is_folded = true;
        } else if let Some(radius) = self.one_sided_panels(post)? {
            return Ok(radius);
        } else {
            // With no series on either side, only an ordinary integral has a meaning.
            self.march(&leg.reversed(), post.covered, R::zero())?;
        }
        self.march(&leg, post.covered, R::zero())?;
        Ok(post.covered)
    }

    /// Takes the finite part from one panel on each side, if the numerator is smooth on both.
    #[inline(never)]
    fn one_sided_panels(&mut self, post: &Post<R>) -> Result<Option<R>, Error> {
        let (right, m, mut panel) = (self.numerator(post), self.problem.spec.order, Panel::new());
        let mut radius = post.covered;
        while !(self.resolves(&right.reversed(), &Span::linear(radius, R::zero()), &mut panel)?
            && self.resolves(&right, &Span::linear(radius, R::zero()), &mut panel)?)
        {
            radius = radius.times(0.5);
            if radius < post.covered * R::epsilon().sqrt() {
                return Ok(None);
            }
        }
        // The logarithm of the radius cancels only if the first m Taylor coefficients agree.
        let mut jumps = [[Ball::exact(0.0); 2]; MAX_POLE_ORDER];
        for leg in [right, right.reversed()] {
            self.resolves(&leg, &Span::linear(radius, R::zero()), &mut panel)?;
            let signed = |part: Ball<R>, power: usize| {
                part * Ball::given(leg.direction.raised(power as i32).times(2.0))
            };
            for (k, jump) in jumps.iter_mut().enumerate().take(m) {
                let coefficient = self.finite_part(&panel, Functional::Taylor, k + 1);
                *jump = [0, 1].map(|part| jump[part] + signed(coefficient[part], k + 1));
            }
            let parts =
                self.finite_part(&panel, Functional::OneSided, m).map(|part| signed(part, m));
            self.add_pole(post, parts, &panel, radius);
        }
        if jumps.as_flattened().iter().any(|jump| jump.value.abs() > jump.error.times(2.0)) {
            return Err(Error::KinkAtPole { at: post.point.value.to_f64() });
        }
        Ok(Some(radius))
    }
}
