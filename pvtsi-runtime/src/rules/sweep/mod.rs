//! Many poles at once: a checked piecewise Chebyshev fit of the integral as a function of t.
//!
//! The limits and breaks cut the axis of t into stretches, on which the integral should be analytic.
//! The poles of a stretch are covered by *pieces*. Ranges first have to vouch that nothing in a piece
//! can pass between its nodes. It is then sampled by single integrals, and accepted if its series has
//! fallen below their errors. Otherwise it is halved, for as long as it has the poles to repay that.
//! A pole that no piece serves gets a single integral.
//!
//! | file | job |
//! | --- | --- |
//! | `batch` | reads the poles and writes the values. All the rest is compiled once, not for each kernel |
//! | `census` | where the poles are |
//! | `chart` | the variable of a piece, which is logarithmic towards a mark |
//! | `vouch` | the ranges |
//! | `profile` | the integrand's own values: its resonances, and what Rust functions do |
//! | `samples`, `series`, `fit` | the integrals of a piece, the series through them, and the verdict |
//! | `atlas` | the accepted pieces, and their values |

mod atlas;
mod batch;
mod census;
mod chart;
mod fit;
mod profile;
mod samples;
mod series;
mod vouch;

#[cfg(feature = "rayon")]
pub use batch::par_eval;
pub use batch::{cauchy, eval};

use crate::number::Real;
use crate::program::{Integral, Point, Spec, Tolerance, Watch};
use atlas::Atlas;
use census::Census;
use chart::Chart;
use profile::Resonance;

/// Without `std`, the stack is taken to be small.
const IS_ROOMY: bool = cfg!(feature = "std");
/// Fewer poles than this cannot repay a fit.
const FEWEST: usize = 48;
/// The most that attempts may cost, in integrals for each pole. All of it is lost if they fail.
const STAKE: f32 = 0.75;
/// The most times that a stretch is halved.
const DEPTH: u8 = if IS_ROOMY { 48 } else { 16 };
/// A pole within this many roundings of a mark gets a single integral.
const MARGIN: f64 = 256.0;

/// A kernel with its poles and their values.
trait Batch<R: Real> {
    /// Fills `into` with the real parts of every `stride`-th pole from `first` on.
    fn read(&self, first: usize, stride: usize, into: &mut [R]);
    /// The limits, then the breaks, poles and landmarks.
    fn point(&self, t: R, index: usize) -> Point<R>;
    fn call(&self, function: u16, x: R) -> R;
    /// The integral at each t, up to the first that fails. `effort` is the likely evaluations of one.
    fn integrate(&self, ts: &[R], integrals: &mut [Option<Integral<R>>], effort: usize);
    /// Writes the value of each pole that the atlas is in charge of.
    fn serve(&mut self, atlas: &Atlas<R>);
}

/// What is known about one sweep.
struct Problem<'a, R> {
    spec: &'a Spec,
    watch: &'a Watch,
    captures: &'a [R],
    tolerance: Option<Tolerance<R>>,
    /// How far the poles are from the axis.
    height: R,
    /// How many parts a value has.
    parts: usize,
    /// How many poles there are.
    count: usize,
}

/// A span of t that is still to be covered.
#[derive(Clone, Copy)]
struct Region<R> {
    span: [R; 2],
    /// The nearest marks or resonances on each side. They may be infinite.
    marks: [R; 2],
    /// How many poles it is taken to have if the census has none of them.
    guess: f32,
    /// How many integrals may still be spent for each pole.
    stake: f32,
    depth: u8,
}

struct Sweep<'a, R: Real> {
    problem: &'a Problem<'a, R>,
    batch: &'a mut dyn Batch<R>,
    census: Census<R>,
    atlas: Atlas<R>,
    /// What the attempt in hand has cost, in integrals.
    spent: f32,
}

/// Never called. It compiles the rule here, as [`panels::instantiate`](super::panels::instantiate) does.
#[inline(never)]
pub fn instantiate() -> [usize; 4] {
    [
        (run::<f32> as fn(&_, &mut _)) as usize,
        (run::<f64> as fn(&_, &mut _)) as usize,
        (Atlas::<f32>::values as fn(&_, &_, &mut _)) as usize,
        (Atlas::<f64>::values as fn(&_, &_, &mut _)) as usize,
    ]
}

#[inline(never)]
fn run<R: Real>(problem: &Problem<R>, batch: &mut (dyn Batch<R> + '_)) {
    let (census, atlas) = (Census::new(batch, problem.count), Atlas::new(problem.parts));
    let mut sweep = Sweep { problem, batch, census, atlas, spent: 0.0 };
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
            self.cover(Region { span, marks, guess: f32::INFINITY, stake: STAKE, depth: 0 });
        }
    }

    /// Fits what it can of a region.
    fn cover(&mut self, region: Region<R>) {
        let Region { span: [low, high], marks, guess, stake, depth } = region;
        let (poles, seen) = self.census.count(region.span, guess);
        let finest = (low.abs().max(high.abs()) * R::epsilon()).times(MARGIN);
        if !(high - low > finest && depth < DEPTH && poles * stake >= STAKE * FEWEST as f32) {
            return;
        }
        self.spent = 0.0;
        let chart = Chart::graded(region.span, marks);
        let resonance = self.resonance(&chart).filter(|&Resonance { centre, width }| {
            marks[0] < centre - width && centre + width < marks[1] && width.times(4.0) < high - low
        });
        if resonance.is_none() && self.fit(&chart, poles * stake) {
            return;
        }
        let stake = stake - self.spent / poles;
        let part =
            |span, marks| Region { span, marks, guess: poles / 2.0, stake, depth: depth + 1 };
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
