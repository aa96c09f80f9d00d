//! The integrand as a function of the distance from a post.

use super::{Local, Post, Problem};
use crate::number::bound::Bound;
use crate::number::{Ball, Function, Real, Scalar};
use crate::program::{Parts, Point};

/// A wider step, as a logarithm, spreads its nodes over the logarithm.
const GRADED: f64 = 0.7;

/// The points `anchor + centre + direction · distance`.
#[derive(Clone, Copy)]
pub struct Leg<R> {
    pub anchor: Ball<R>,
    /// The post's offset from the anchor.
    pub centre: Ball<R>,
    /// ±1.
    pub direction: R,
    /// The post's offset from the pole.
    pub gap: Ball<R>,
    /// The expression is multiplied by this power of the offset from the pole.
    pub power: i32,
    /// Lengths are measured in this unit, so that a tiny or huge panel stays in range.
    pub unit: R,
    /// Samples are also multiplied by this power of the square root of the distance.
    pub root: i32,
    /// The mirror image about the post is added.
    pub is_folded: bool,
    /// A second anchor and centre to try, where a pole of `f` is close to a limit.
    pub rival: Option<[Ball<R>; 2]>,
}

/// The distances that one panel covers.
#[derive(Clone, Copy)]
pub struct Span<R> {
    pub from: R,
    pub to: R,
    /// ln(to/from) if the nodes are spread over the logarithm, and zero if over the distance.
    pub growth: R,
}

impl<R: Real> Span<R> {
    pub fn linear(from: R, to: R) -> Self {
        Self { from, to, growth: R::zero() }
    }

    /// The span from `at` towards `limit` whose ends differ by the factor exp(`step`), or a little more.
    pub fn towards(at: R, limit: R, step: R) -> Self {
        let remaining = limit.ln() - at.ln();
        let is_last = remaining.abs() <= step.times(1.25);
        let to = if is_last { limit } else { at * (if limit > at { step } else { -step }).exp() };
        let growth = (to / at).ln();
        if !growth.is_finite() {
            return Self::towards(at, limit, step.times(0.5));
        }
        Self { from: at, to, growth: if growth.abs() > R::of(GRADED) { growth } else { R::zero() } }
    }

    pub fn is_graded(&self) -> bool {
        !self.growth.is_zero()
    }

    pub fn width(&self) -> R {
        (self.to - self.from).abs()
    }

    /// The distance at `z`, which runs from 1 to −1, and |d distance/dz| there.
    pub fn at(&self, z: R) -> (Ball<R>, R) {
        if self.is_graded() {
            let exponent = self.growth * (R::one() - z).times(0.5);
            let distance = self.from * exponent.exp();
            return (
                Ball::after(distance, R::zero(), 2.0),
                distance * self.growth.abs().times(0.5),
            );
        }
        let half = (self.from - self.to).times(0.5);
        (Ball::after((self.to + half) + half * z, R::zero(), 1.0), half.abs())
    }
}

/// Bounds on the integral of |f| over a span.
pub struct Outlook<R> {
    /// On all of it.
    pub mass: R,
    /// On the part that the nodes might miss.
    pub hidden: R,
    /// The expression is not real anywhere in the span.
    pub is_unreal: bool,
    /// Both bounds come only from terms that overflow throughout the span.
    pub is_saturated: bool,
}

/// The pole of `f` that is nearest to `point`, and the point's offset from it.
#[inline(never)]
fn nearest_pole<R: Real>(problem: &Problem<R>, point: Point<R>) -> (Ball<R>, Ball<R>) {
    let mut nearest = (point.ball(), Ball::<R>::given(R::infinity()));
    for pole in problem.spec.pole_marks().map(|index| problem.sampler.mark(problem.t, index)) {
        let offset = point.beyond(pole);
        if offset.value.abs() < nearest.1.value.abs() {
            nearest = (pole.ball(), offset);
        }
    }
    nearest
}

impl<R: Real> Leg<R> {
    pub fn new(problem: &Problem<R>, post: &Post<R>, is_rightward: bool) -> Self {
        let spec = problem.spec;
        let centre = post.point.beyond(post.anchor);
        let leg = Self {
            anchor: post.anchor.ball(),
            centre,
            direction: R::of(if is_rightward { 1.0 } else { -1.0 }),
            gap: if post.is_pole {
                Ball::exact(0.0)
            } else {
                post.point.beyond(Point::exact(problem.t))
            },
            power: if spec.whole { 0 } else { -(spec.order as i32) },
            unit: R::one(),
            root: 0,
            is_folded: false,
            rival: None,
        };
        if !spec.whole {
            return leg;
        }
        // The denominator of `f` vanishes at its pole, so that has to be the anchor. When a limit
        // is close by, either of the two may be the better anchor for a point near both.
        let (other, offset) =
            if post.is_pole { (leg.anchor, centre) } else { nearest_pole(problem, post.point) };
        let length = (problem.limits[1].value - problem.limits[0].value).abs();
        let scale = if length.is_finite() { length.times(0.25) } else { R::zero() }
            .max(post.point.value.abs());
        let is_close = offset.value.abs() < scale.times(0.125) && !offset.value.is_zero();
        let rival = is_close.then_some([other, offset]);
        Self { anchor: post.point.ball(), centre: Ball::exact(0.0), rival, ..leg }
    }

    pub fn reversed(&self) -> Self {
        Self { direction: -self.direction, ..*self }
    }

    pub fn x(&self, distance: R) -> R {
        self.anchor.value + (self.centre.value + self.direction * distance)
    }

    /// The gap between the floats around x at this distance.
    pub fn grain(&self, distance: R) -> R {
        self.x(distance).abs() * R::epsilon()
    }

    /// The shortest step that the integrand notices. A Rust function sees x, and not the offset.
    pub fn resolution(&self, problem: &Problem<R>, distance: R) -> R {
        let of_offset = (self.centre.value.abs() + distance.abs()) * R::epsilon();
        if problem.spec.opaque { of_offset + self.grain(distance) } else { of_offset }
    }

    /// The integrand times `jacobian`, given the expression as a function of the offset.
    pub fn weighted(
        &self,
        problem: &Problem<R>,
        local: Local<R>,
        distance: Ball<R>,
        jacobian: R,
    ) -> Parts<Ball<R>> {
        let mut parts = self.one_side(problem, local, distance, jacobian);
        if self.is_folded {
            let mirror = self.one_side(problem, local, -distance, jacobian);
            parts = [parts[0] + mirror[0], parts[1] + mirror[1]];
        }
        parts
    }

    fn one_side(
        &self,
        problem: &Problem<R>,
        local: Local<R>,
        distance: Ball<R>,
        jacobian: R,
    ) -> Parts<Ball<R>> {
        let step = Ball::within(self.direction * distance.value, distance.error);
        let mut parts = local(self.centre + step);
        if let Some([anchor, centre]) = self.rival {
            let other = problem.sample(anchor, centre + step);
            let [error, rival_error] = [parts, other].map(|parts| parts[0].error + parts[1].error);
            // They clash if the pole's root is so close that it was taken to be on the limit too.
            let clashes =
                (other[0].value - parts[0].value).abs() > (error + rival_error).times(4.0);
            let is_better = if clashes { !self.gap.value.is_zero() } else { rival_error < error };
            if is_better {
                parts = other;
            }
        }
        let gap = self.gap + step;
        let jacobian = if self.root == 0 {
            jacobian
        } else {
            jacobian * (distance.value / self.unit).sqrt().raised(self.root)
        };
        let roundings = R::roundoff()
            .times(1.0 + 0.5 * f64::from(self.power.abs()) + f64::from(self.root.abs()));
        let relative = if self.power == 0 {
            roundings
        } else {
            roundings + (gap.error / gap.value).times(self.power.into()).abs()
        };
        for part in &mut parts[..problem.spec.parts] {
            let [value, error] =
                [part.value, part.error].map(|size| self.scaled(size, jacobian, gap.value));
            *part = Ball::within(value, error.abs() + value.abs() * relative);
        }
        parts
    }

    /// `size · length · gap^power`, one factor at a time so that no step overflows needlessly.
    fn scaled(&self, size: R, length: R, gap: R) -> R {
        let length = length / self.unit;
        if size.is_zero() {
            size
        } else if self.power < 0 {
            (1..-self.power).fold(size * (length / gap), |product, _| product / gap)
        } else {
            (0..self.power).fold(size, |product, _| product * gap) * length
        }
    }

    /// The integrand times `jacobian` at one distance.
    pub fn probe(&self, problem: &Problem<R>, distance: Ball<R>, jacobian: R) -> Parts<Ball<R>> {
        self.weighted(problem, &|offset| problem.sample(self.anchor, offset), distance, jacobian)
    }

    /// Bounds the integrand over a span without sampling it.
    pub fn outlook(&self, problem: &Problem<R>, span: &Span<R>) -> Outlook<R> {
        let mut outlook =
            Outlook { mass: R::zero(), hidden: R::zero(), is_unreal: false, is_saturated: true };
        for &direction in &[self.direction, -self.direction][..=usize::from(self.is_folded)] {
            let bounds =
                problem.sampler.bound(self.anchor, problem.t, self.offsets(span, direction));
            self.add_outlook(&bounds[..problem.spec.parts], span, direction, &mut outlook);
        }
        outlook
    }

    // These two are out of line to keep their locals off the stack while the integrand runs.

    /// The offsets from the anchor that a span covers on one side of the post.
    #[inline(never)]
    fn offsets(&self, span: &Span<R>, direction: R) -> Bound<R> {
        let [a, b] = [span.from, span.to].map(|distance| self.centre.value + direction * distance);
        let is_graded = span.is_graded() && self.centre.value * direction >= R::zero();
        if is_graded { Bound::graded(a, b) } else { Bound::between(a, b) }
    }

    /// Adds one side of the post to `outlook`, given the expression's bounds there.
    #[inline(never)]
    fn add_outlook(
        &self,
        bounds: &[Bound<R>],
        span: &Span<R>,
        direction: R,
        outlook: &mut Outlook<R>,
    ) {
        let gaps =
            [span.from, span.to].map(|distance| (self.gap.value + direction * distance).abs());
        let gap = if self.power < 0 { gaps[0].min(gaps[1]) } else { gaps[0].max(gaps[1]) };
        // ∫ dx/|x − t|ᵐ grows like a logarithm for m = 1, and is bounded above that.
        let is_peaked = self.power < 0 && gap > R::zero();
        let length = if is_peaked {
            gap * (span.width() / gap).apply(Function::Log1p)
        } else {
            span.width()
        };
        let length = if is_peaked && self.power < -1 { length.min(gap) } else { length };
        for bound in bounds {
            let largest = if bound.opaque { R::infinity() } else { bound.largest() };
            let integrated = |size| R::infinity().min(self.scaled(size, length, gap));
            outlook.mass = outlook.mass + integrated(largest);
            outlook.hidden = outlook.hidden + integrated(bound.hidden);
            outlook.is_unreal |= bound.unreal;
            outlook.is_saturated &= bound.saturated || largest.is_zero();
        }
    }
}
