//! The limits, breaks and poles of one integral, in increasing order and without a heap.

use crate::number::{Ball, Number, Real, Scalar};
use crate::program::error::Error;
use crate::program::{Parts, Point, Spec};

/// A point where the integrand may be singular.
#[derive(Clone, Copy)]
pub struct Mark<R> {
    pub point: Point<R>,
    /// A declared pole is here.
    pub is_pole: bool,
    /// The integrand need not be smooth across this point. Limits count too.
    pub is_break: bool,
}

/// Fails unless the pole and the limits are numbers.
#[inline(always)]
pub fn check<R: Real>(t: R, [a, b]: &[Point<R>; 2]) -> Result<(), Error> {
    let reason = if !t.is_finite() {
        "the pole t is NaN or infinite; it must be a finite number"
    } else if a.value.is_nan() || b.value.is_nan() {
        "a limit of the interval is NaN"
    } else {
        return Ok(());
    };
    Err(Error::invalid_input(reason))
}

/// Finds the marks one after another, by asking `point` for each break and pole again.
pub struct Marks<'a, R, F> {
    spec: &'a Spec,
    point: F,
    /// The limits in increasing order. A periodic integral is moved to keep its pole central.
    pub limits: [Point<R>; 2],
    /// Whether the limits were written in decreasing order.
    pub is_reversed: bool,
    /// How many points there are.
    count: usize,
    /// Whether the poles are among the marks.
    has_poles: bool,
}

impl<'a, R: Real, F: Fn(usize) -> Point<R>> Marks<'a, R, F> {
    #[inline]
    pub fn new(spec: &'a Spec, t: R, [a, b]: [Point<R>; 2], point: F) -> Result<Self, Error> {
        let invalid = |reason| Err(Error::invalid_input(reason));
        check(t, &[a, b])?;
        // A break that the compiler found is 0/0 when its linear function vanishes everywhere.
        let is_lost = |index| point(index).value.is_nan();
        if spec.pole_marks().any(is_lost) {
            return invalid("one of `poles` is NaN");
        }
        let is_reversed = b.value < a.value;
        let limits = if is_reversed { [b, a] } else { [a, b] };
        let mut marks = Self {
            spec,
            point,
            limits,
            is_reversed,
            count: spec.breaks + spec.poles,
            has_poles: true,
        };
        if spec.periodic {
            if !marks.length().is_finite() {
                return invalid("a period must be finite");
            }
            marks.centre_first_pole();
        }
        Ok(marks)
    }

    /// The same with the landmarks, and with the poles only if `has_poles`.
    #[inline(always)]
    pub fn for_panels(self, has_poles: bool) -> Self {
        Self { count: self.count + self.spec.landmarks, has_poles, ..self }
    }

    #[inline(never)]
    pub fn length(&self) -> R {
        let [start, end] = self.limits;
        if start.value.is_finite() && end.value.is_finite() {
            end.beyond(start).value
        } else {
            R::infinity()
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.limits[0].coincides(self.limits[1])
    }

    /// Starts the period halfway between the first pole and the mark before it.
    #[inline(never)]
    fn centre_first_pole(&mut self) {
        if self.spec.poles == 0 || self.is_empty() {
            return;
        }
        let (period, pole) =
            (self.limits[1].beyond(self.limits[0]), (self.point)(self.spec.breaks).value);
        let behind = (0..self.spec.breaks + self.spec.poles)
            .map(|index| (pole - (self.point)(index).value) / period.value)
            .map(|turns| turns - turns.floor())
            .filter(|&turns| turns > R::epsilon().sqrt())
            .fold(R::one(), R::min);
        let start = pole - period.value * behind.times(0.5);
        let end = Ball::given(start) + period;
        self.limits = [Point::exact(start), Point::computed(end)];
    }

    /// A break or pole, moved by whole periods into the interval if there is a period.
    #[inline(never)]
    fn placed(&self, index: usize) -> Point<R> {
        let point = (self.point)(index);
        if !self.spec.periodic {
            return point;
        }
        let turns = ((point.value - self.limits[0].value) / self.length()).floor();
        if turns.is_zero() {
            return point;
        }
        Point::computed(point.ball() - Ball::given(turns) * Ball::nearest(self.length()))
    }

    #[inline]
    fn mark(&self, point: Point<R>, is_limit: bool) -> Mark<R> {
        let is_here = |index| self.placed(index).coincides(point);
        let is_pole = self.spec.pole_marks().any(is_here);
        Mark { point, is_pole, is_break: is_limit || (0..self.spec.breaks).any(is_here) }
    }

    #[inline]
    pub fn first(&self) -> Mark<R> {
        self.mark(self.limits[0], true)
    }

    /// The next mark to the right, or `None` after the last limit.
    #[inline(never)]
    pub fn after(&self, previous: &Mark<R>) -> Option<Mark<R>> {
        let next = self.after_point(previous.point)?.point;
        Some(self.mark(next, next.value == self.limits[1].value))
    }

    /// The same, without finding out whether it is a break.
    #[inline(never)]
    pub fn after_point(&self, previous: Point<R>) -> Option<Mark<R>> {
        let mut next = Mark { point: self.limits[1], is_pole: false, is_break: true };
        if previous.value >= next.point.value {
            return None;
        }
        for index in 0..self.count {
            let is_pole = self.spec.pole_marks().contains(&index);
            if is_pole && !self.has_poles {
                continue;
            }
            let point = self.placed(index);
            if point.coincides(next.point) {
                next.is_pole |= is_pole;
                if point.error < next.point.error && next.point.value != self.limits[1].value {
                    next.point = point;
                }
            } else if point.value > previous.value
                && point.value < next.point.value
                && !point.coincides(previous)
            {
                next = Mark { point, is_pole, is_break: true };
            }
        }
        Some(next)
    }

    /// Checks at three points that the whole integrand repeats. `value` gives the expression at x,
    /// which is divided by a pole of this `order`.
    #[inline(never)]
    pub fn check_period(
        &self,
        t: R,
        order: usize,
        value: impl Fn(Ball<R>) -> Parts<Ball<R>>,
    ) -> Result<(), Error> {
        let period = Ball::within(self.length(), self.length() * R::epsilon());
        let whole = |x: Ball<R>| match order {
            m @ 1.. => value(x).map(|g| g / (x - Ball::given(t)).powi(m as u32)),
            _ => value(x),
        };
        for fraction in [0.137, 0.389, 0.713] {
            let x = Ball::nearest(self.limits[0].value + self.length().times(fraction));
            let pairs = whole(x).into_iter().zip(whole(x + period));
            for (here, there) in pairs.take(self.spec.parts) {
                let change = there - here;
                // The rounding inside a Rust function is unknown, so it gets half the digits.
                let unknown = if self.spec.opaque { R::epsilon().sqrt() } else { R::zero() };
                if change.value.abs() > change.error.times(8.0) + here.value.abs() * unknown {
                    return Err(Error::NotPeriodic { at: x.value.to_f64() });
                }
            }
        }
        Ok(())
    }
}
