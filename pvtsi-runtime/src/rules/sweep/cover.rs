//! Cutting the axis of t at its marks, and halving each stretch until its pieces fit.

use super::atlas::Atlas;
use super::census::Census;
use super::chart::Chart;
use super::profile::Resonance;
use super::{Batch, FEWEST, IS_ROOMY, Problem, Sweep};
use crate::number::Real;
use crate::program::{Point, Spec};

/// Speed: all that failed attempts may cost beyond what others have saved, in integrals for each pole.
const STAKE: f32 = 0.14;
/// Speed: from this many poles on, a series that has nearly converged is all but sure to repay its halves. Its
/// failure then does not count, and an attempt may cost more than is left.
const MANY: usize = 480;
/// Speed: the most that one attempt may cost, in integrals for each pole that it would serve.
const WORTHWHILE: f32 = 0.75;
/// Speed: the most times that a stretch is halved.
const DEPTH: u8 = if IS_ROOMY { 48 } else { 16 };
/// Correctness: a pole within this many roundings of a mark gets a single integral. Nearer, the
/// rounding of the mark is not small beside the distance.
const MARGIN: f64 = 256.0;

/// A span of t that is still to be covered.
#[derive(Clone, Copy)]
struct Region<R> {
    span: [R; 2],
    /// The nearest marks or resonances on each side. They may be infinite.
    marks: [R; 2],
    /// How many poles it is taken to have if the census has none of them.
    guess: f32,

    depth: u8,
}

/// Never called. It compiles the rule here, as [`panels::instantiate`](crate::rules::panels::instantiate) does.
#[cfg(feature = "std")]
#[inline(never)]
pub fn instantiate() -> [usize; 2] {
    [(run::<f64> as fn(&_, &mut _)) as usize, (Atlas::<f64>::values as fn(&_, &_, &mut _)) as usize]
}

#[inline(never)]
pub(super) fn run<R: Real>(problem: &Problem<R>, batch: &mut (dyn Batch<R> + '_)) {
    let (census, atlas) = (Census::new(batch, problem.count), Atlas::new(problem.parts));
    let purse = STAKE * problem.count as f32;
    let mut sweep = Sweep {
        problem,
        batch,
        census,
        atlas,
        spent: 0.0,
        purse,
        effort: 0,
        is_promising: false,
        unwatched: R::zero(),
    };
    let mut start = Point::exact(-R::infinity());
    while start.value < R::infinity() {
        let end = sweep.mark_after(start.value);
        sweep.stretch([start, end]);
        start = end;
    }
    sweep.batch.serve(&sweep.atlas);
}

impl<R: Real> Sweep<'_, R> {
    /// The next point that stays where it is as t moves, or infinity.
    fn mark_after(&self, previous: R) -> Point<R> {
        let Spec { breaks, poles, landmarks, periodic, .. } = *self.problem.spec;
        let indices = if periodic { 2 } else { 0 }..2 + breaks + poles + landmarks;
        // With a NaN for t, the points that move are never chosen.
        indices.map(|index| self.batch.point(R::nan(), index)).fold(
            Point::exact(R::infinity()),
            |next, point| {
                if previous < point.value && point.value < next.value { point } else { next }
            },
        )
    }

    fn stretch(&mut self, marks: [Point<R>; 2]) {
        let margin = |mark: Point<R>| {
            let blur = mark.value.abs() * R::epsilon() + mark.error + R::tiny() / R::epsilon();
            if mark.value.is_finite() { blur.times(MARGIN) } else { R::zero() }
        };
        let span = [marks[0].value + margin(marks[0]), marks[1].value - margin(marks[1])];
        if let Some(span) = self.census.hull(self.batch, span) {
            let marks = marks.map(|mark| mark.value);
            self.cover(Region { span, marks, guess: f32::INFINITY, depth: 0 });
        }
    }

    /// Fits what it can of a region.
    fn cover(&mut self, region: Region<R>) {
        let Region { span: [low, high], marks, guess, depth } = region;
        let (poles, seen) = self.census.count(region.span, guess);
        let finest = (low.abs().max(high.abs()) * R::epsilon()).times(MARGIN);
        let (has_many, worth) = (self.problem.count >= MANY, WORTHWHILE * poles);
        let budget = if has_many && self.purse > 0.0 { worth } else { worth.min(self.purse) };
        if !(high - low > finest && depth < DEPTH && budget >= WORTHWHILE * FEWEST as f32) {
            return;
        }
        (self.spent, self.is_promising) = (0.0, false);
        if self.effort == 0 {
            let mut integral = [None];
            self.batch.integrate(&[seen[0]], &mut integral, 0);
            (self.effort, self.spent) = (integral[0].map_or(1, |it| it.evaluations.max(1)), 1.0);
        }
        let chart = Chart::graded(region.span, marks);
        let resonance = self.resonance(&chart).filter(|&Resonance { centre, width }| {
            marks[0] < centre - width && centre + width < marks[1] && width.times(4.0) < high - low
        });
        let is_fitted = resonance.is_none() && self.fit(&chart, budget);
        if is_fitted || !(has_many && self.is_promising) {
            self.purse -= self.spent;
        }
        if is_fitted {
            self.purse += worth;
            return;
        }
        let part = |span, marks| Region { span, marks, guess: poles / 2.0, depth: depth + 1 };
        if let Some(Resonance { centre, width }) = resonance {
            // From outside its core, a resonance looks like one more mark.
            let [start, end] = [centre - width, centre + width].map(|t| t.max(low).min(high));
            self.cover(part([low, start], [marks[0], centre]));
            self.cover(part([start, end], marks));
            return self.cover(part([end, high], [centre, marks[1]]));
        }
        // Where the poles crowd into one half, the empty part is cut off whole.
        let nearer = chart.centre.max(seen[0]).min(seen[1]);
        let cut = if low < nearer && nearer < high { nearer } else { chart.centre };
        self.cover(part([low, cut], marks));
        self.cover(part([cut, high], marks));
    }
}
