//! The variable z of a piece, which runs from −1 to 1.
//!
//! Between marks a and b, z is linear in u = ln((t − a)/(b − t)). Powers and logarithms at the marks
//! are entire in u, so one series reaches across decades of distance from them.

use crate::number::{Number, Real, Task, Vector};

/// The powers of the distances from the two marks that a series is fitted with. They level out a
/// pole at a mark, or a decay away from it.
pub type Weight = [u8; 2];

#[derive(Clone, Copy)]
pub struct Chart<R> {
    pub span: [R; 2],
    /// The t from which u is measured, so that u keeps its digits on a short span.
    pub centre: R,
    /// The marks. With both infinite, u is t itself.
    pub marks: [R; 2],
    /// z = (u − `shift`) · `scale`.
    shift: R,
    scale: R,
}

impl<R: Real> Chart<R> {
    pub fn linear(span: [R; 2]) -> Self {
        Self::graded(span, [-R::infinity(), R::infinity()])
    }

    #[inline(never)]
    pub fn graded(span: [R; 2], marks: [R; 2]) -> Self {
        // Going away from the nearer mark, nothing cancels.
        let [near, far] =
            if span[0] - marks[0] < marks[1] - span[1] { span } else { [span[1], span[0]] };
        let mut chart = Self { span, centre: near, marks, shift: R::zero(), scale: R::one() };
        let centre = chart.t(chart.z(far).times(0.5));
        let is_inside = span[0] < centre && centre < span[1];
        chart.centre = if is_inside { centre } else { span[0].times(0.5) + span[1].times(0.5) };
        let [low, high] = span.map(|t| chart.z(t));
        Self { shift: (low + high).times(0.5), scale: R::of(2.0) / (high - low), ..chart }
    }

    #[inline(always)]
    fn is_linear(&self) -> bool {
        !(self.marks[0].is_finite() || self.marks[1].is_finite())
    }

    /// How many factors of e the distances from the marks cover.
    pub fn folds(&self) -> R {
        if self.is_linear() { R::zero() } else { R::of(2.0) / self.scale }
    }

    /// b − a, and the distances of `low` from a and of `high` from b. An infinite one counts as 1.
    #[inline(always)]
    fn distances<V: Vector<Real = R>>(&self, low: V, high: V) -> [V; 3] {
        let ([a, b], one) = (self.marks, low.splat(1.0));
        [
            if (b - a).is_finite() { low.lift(b - a) } else { one },
            if a.is_finite() { low - low.lift(a) } else { one },
            if b.is_finite() { low.lift(b) - high } else { one },
        ]
    }

    #[inline(always)]
    pub fn z<V: Vector<Real = R>>(&self, t: V) -> V {
        let centre = t.lift(self.centre);
        let mut u = t - centre;
        if !self.is_linear() {
            let [length, left, right] =
                self.distances(t.if_less(centre, t, centre), t.if_less(centre, centre, t));
            let size = (u.abs() / left * (length / right)).log1p();
            u = t.if_less(centre, -size, size);
        }
        (u - t.lift(self.shift)) * t.lift(self.scale)
    }

    /// The factor of a weight at t. It is one at the centre.
    #[inline(always)]
    pub fn weight<V: Vector<Real = R>>(&self, weight: Weight, t: V) -> V {
        let mut factor = t.splat(1.0);
        for (mark, power) in self.marks.into_iter().zip(weight) {
            if power > 0 && mark.is_finite() {
                let distance = (t - t.lift(mark)) * t.lift(R::one() / (self.centre - mark));
                factor = factor * distance.powi(power.into());
            }
        }
        factor
    }

    /// The inverse of [`z`](Self::z), to within its conditioning.
    #[inline(never)]
    pub fn t(&self, z: R) -> R {
        let u = z / self.scale + self.shift;
        if self.is_linear() {
            return self.centre + u;
        }
        let [length, left, right] = self.distances(self.centre, self.centre);
        let (behind, ahead, mark, sign) = if u < R::zero() {
            (right, left, self.marks[0], -R::one())
        } else {
            (left, right, self.marks[1], R::one())
        };
        let step = Number::expm1(u.abs()) * behind;
        let share = step / if mark.is_finite() { length + step } else { length };
        self.centre + sign * share * ahead
    }

    /// The t of node `index` of `degree`, in increasing order. The ends are exact.
    pub fn node(&self, index: usize, degree: usize) -> R {
        match index {
            0 => self.span[0],
            _ if index == degree => self.span[1],
            _ => self.t(super::series::node(index, degree)).max(self.span[0]).min(self.span[1]),
        }
    }
}

/// Replaces each t by its z. The length is a multiple of [`PADDING`](super::series::PADDING).
#[inline(never)]
pub fn to_chart<R: Real>(chart: &Chart<R>, places: &mut [R]) {
    struct Mapping<'a, R>(&'a Chart<R>, &'a mut [R]);
    impl<R: Real> Task<R> for Mapping<'_, R> {
        type Output = ();
        #[inline(always)]
        fn run<V: Vector<Real = R>>(self, zero: V) {
            for place in self.1.chunks_exact_mut(V::LANES) {
                self.0.z(zero.load(place)).store(place);
            }
        }
    }
    R::dispatch(Mapping(chart, places));
}
