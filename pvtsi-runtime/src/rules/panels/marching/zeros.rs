//! Finding out why an argument's range reaches zero: a root, a dip, or only the slack of interval arithmetic.

use crate::number::{Ball, Real};
use crate::program::Point;
use crate::program::tape::Slot;
use crate::rules::panels::integrand::{Cell, Integrand, Measured};

/// Correctness: a cell is cut into this many steps. Only an argument whose sharpness is at most 6 has its
/// range measured, so each of its features spans nearly three.
const STEPS: usize = 16;
/// Correctness: samples that spread no more than this leave no room for a zero between them. A parabola
/// that touched zero within a step of 1/16 would spread by at least 16².
const LEVEL: f64 = 16.0;
/// Speed: a dip is worth a mark if it falls this far below its neighbouring samples.
const DEEP: f64 = 1e-5;
/// Correctness: a zero within this many floats of a mark is that mark. Its argument has a few roundings,
/// each of which moves it by about one. The manual states this.
const SAME_POINT: f64 = 16.0;
/// Speed: near an end, samples are this many times nearer each time.
const DESCENT: f64 = 8.0;
/// Speed: how many such samples there are at most.
const DESCENTS: usize = 14;
/// Correctness: a sample has to be this many times its error. The exponent from two of them is then right
/// to 2e-3/ln 8, which is within [`POWER_MARGIN`].
const SIGNIFICANT: f64 = 1e3;
/// Correctness: a measured exponent this near a multiple of a half is that multiple. If it is not, the
/// series of the closing panel does not converge.
const POWER_MARGIN: f64 = 0.02;
/// Speed: the shorter part of the golden section, which also keeps a sample out of step with any period.
const GOLDEN: f64 = 0.382;
/// Correctness: an argument is slow if it leaves the chord between two samples by no more than this share.
/// One that turned back within a step would leave it by about its whole size.
const STRAIGHT: f64 = 0.125;
/// Speed: the steps in which that is checked.
const CHECKED_STEPS: &[f64] = &[2.0, 7.0, 12.0];
/// Speed: a bracket whose ends are within this factor of its least value has the bottom of a dip in view.
const FLAT_BOTTOM: f64 = 1.5;

/// The stretch in hand, whose marks are known already.
pub struct Stretch<R> {
    pub ends: [R; 2],
    /// The mark between them, while a pole on it is crossed.
    pub crossed: R,
    /// Whether both ends are being treated as singular already.
    pub is_wary: bool,
}

impl<R: Real> Stretch<R> {
    #[inline(always)]
    pub fn between(ends: [R; 2], is_wary: bool) -> Self {
        Self { ends, crossed: R::nan(), is_wary }
    }

    /// Whether a point is one of the marks, or beyond them.
    #[inline(never)]
    pub fn is_an_end(&self, point: Point<R>) -> bool {
        let margin = point.value.abs() * R::epsilon().times(SAME_POINT);
        point.value - margin <= self.ends[0]
            || point.value + margin >= self.ends[1]
            || (point.value - self.crossed).abs() <= margin
    }
}

/// A search along the critical argument of one step.
struct Search<'s, 'a, R: Real> {
    integrand: &'s mut Integrand<'a, R>,
    stretch: &'s Stretch<R>,
    step: usize,
    slot: Slot,
}

/// Samples the critical argument of a step over a cell. Fails with a zero of it that is news. Otherwise
/// gives the range of the samples, if that is safe to believe.
#[inline(always)]
pub fn investigate<R: Real>(
    integrand: &mut Integrand<R>,
    stretch: &Stretch<R>,
    (cell, step): (&Cell<R>, usize),
    seeks_dips: bool,
) -> Result<Option<Measured<R>>, Point<R>> {
    let Some(slot) = integrand.frame.form.critical(step) else { return Ok(None) };
    Search { integrand, stretch, step, slot }.scan(cell, seeks_dips)
}

/// What the samples of an argument over a cell have shown so far.
struct Scan<R> {
    /// The index of the first sample.
    first: usize,
    /// The exponent that they are scaled by.
    power: R,
    bounds: [R; 2],
    /// The least magnitude, and its index.
    least: (R, usize),
    was_negative: Option<bool>,
}

impl<R: Real> Scan<R> {
    #[inline(always)]
    fn new() -> Self {
        let (power, bounds) = (R::zero(), [R::infinity(), -R::infinity()]);
        Self { first: 0, power, bounds, least: (R::infinity(), 0), was_negative: None }
    }

    /// Takes the sample of this index, and says whether the sign has changed. `None` if it is out of range.
    #[inline(never)]
    fn take(&mut self, j: usize, Ball { value, error }: Ball<R>) -> Option<bool> {
        let has_underflowed = value.abs() < R::tiny() && error > R::zero() && error < R::tiny();
        (value.is_finite() && !has_underflowed).then_some(())?;
        let scaled = value / (R::count(j.max(1)) / R::count(STEPS)).pow(self.power);
        let scaled = if error < value.abs() { scaled } else { R::zero() };
        self.bounds = [self.bounds[0].min(scaled), self.bounds[1].max(scaled)];
        if scaled.abs() < self.least.0 {
            self.least = (scaled.abs(), j);
        }
        Some(self.was_negative.replace(value < R::zero()) == Some(value >= R::zero()))
    }

    /// Whether the samples leave no room for a zero between them.
    #[inline(never)]
    fn is_level(&self) -> bool {
        let [low, high] = self.bounds;
        let [small, large] = if low > R::zero() { [low, high] } else { [-high, -low] };
        small > R::zero() && large <= small.times(LEVEL)
    }
}

/// The offset of a cell's sample of this index.
#[inline(never)]
fn offset_at<R: Real>(cell: &Cell<R>, j: usize) -> R {
    let share = R::count(j) / R::count(STEPS);
    match *cell {
        Cell::Between(a, b) => a + (b - a) * share,
        Cell::Near(reach) => reach * share,
        Cell::Far(reach) => reach / share,
    }
}

impl<R: Real> Search<'_, '_, R> {
    #[inline(never)]
    fn argument_at(&mut self, offset: R) -> Ball<R> {
        self.integrand.probe(offset, self.step, &[self.slot])[0]
    }

    /// The argument exactly at a float.
    #[inline(never)]
    fn argument_on(&mut self, x: R) -> R {
        if self.integrand.frame.form.power.is_some() {
            // A local form has its own anchor built in.
            return self.argument_at(x - self.integrand.frame.anchor.value).value;
        }
        self.integrand.enter(self.integrand.frame.form, Point::exact(x), R::one(), false);
        self.argument_at(R::zero()).value
    }

    #[inline(never)]
    fn scan(&mut self, cell: &Cell<R>, seeks_dips: bool) -> Result<Option<Measured<R>>, Point<R>> {
        let scan = &mut Scan::new();
        if !matches!(cell, Cell::Between(..)) {
            self.start_at_end(scan, cell);
        }
        for j in scan.first..=STEPS {
            let Some(has_crossed) = scan.take(j, self.argument_at(offset_at(cell, j))) else {
                return Ok(None);
            };
            if has_crossed && !matches!(cell, Cell::Far(_)) {
                self.report([offset_at(cell, j - 1), offset_at(cell, j)], Self::root)?;
            }
        }
        if scan.is_level() && self.is_slow(*cell) {
            return Ok(Some(Measured { step: self.step, bounds: scan.bounds, power: scan.power }));
        }
        let (least, j) = scan.least;
        if seeks_dips
            && !matches!(cell, Cell::Far(_))
            && (least.is_zero() || (scan.first < j && j < STEPS))
        {
            let bracket = [offset_at(cell, j.max(1) - 1), offset_at(cell, (j + 1).min(STEPS))];
            self.report(bracket, Self::dip)?;
        }
        Ok(None)
    }

    /// Starts a scan with what the argument does between an end and the first sample.
    #[inline(never)]
    fn start_at_end(&mut self, scan: &mut Scan<R>, cell: &Cell<R>) {
        let term = self
            .integrand
            .cancels_at_end(*cell, self.step)
            .then(|| self.leading_term(*cell, offset_at(cell, 1)));
        (scan.power, scan.bounds) =
            term.flatten().unwrap_or((R::zero(), [-R::infinity(), R::infinity()]));
        scan.first = 1;
    }

    /// The exponent of the argument at an end, and the bounds of its coefficient from `start` inwards.
    #[inline(never)]
    fn leading_term(&mut self, cell: Cell<R>, start: R) -> Option<(R, [R; 2])> {
        let inward = R::of(if matches!(cell, Cell::Far(_)) { DESCENT } else { 1.0 / DESCENT });
        let (mut values, mut offset, mut count) = ([R::zero(); DESCENTS], start, 0);
        while count < DESCENTS {
            let Ball { value, error } = self.argument_at(offset);
            if !(error.times(SIGNIFICANT) < value.abs() && value.is_finite()) {
                break;
            }
            (values[count], offset, count) = (value, offset * inward, count + 1);
        }
        let [.., outer, inner] = values[..count] else { return None };
        let measured = (outer / inner).ln() / R::of(DESCENT).ln();
        let power = (measured.times(2.0) + R::of(0.5)).floor().times(0.5);
        if !((measured - power).abs() < R::of(POWER_MARGIN)) {
            return None;
        }
        let (mut bounds, mut scale) = ([R::infinity(), -R::infinity()], R::count(STEPS).pow(power));
        for &value in &values[..count] {
            bounds = [bounds[0].min(value * scale), bounds[1].max(value * scale)];
            scale = scale * R::of(DESCENT).pow(power);
        }
        Some((power, bounds))
    }

    /// Whether samples between the first ones agree with them, as they do unless the argument oscillates.
    #[inline(never)]
    fn is_slow(&mut self, cell: Cell<R>) -> bool {
        let Cell::Between(a, b) = cell else { return true };
        let step = (b - a) / R::count(STEPS);
        CHECKED_STEPS.iter().all(|&j| {
            let [left, inner, right] =
                [j, j + GOLDEN, j + 1.0].map(|j| self.argument_at(a + step.times(j)).value);
            (inner - left.times(1.0 - GOLDEN) - right.times(GOLDEN)).abs()
                <= inner.abs().times(STRAIGHT)
        })
    }

    /// Stops with the point that `locate` finds between two offsets, if it finds one that is news.
    #[inline(never)]
    fn report(
        &mut self,
        offsets: [R; 2],
        locate: fn(&mut Self, [R; 2]) -> Option<Point<R>>,
    ) -> Result<(), Point<R>> {
        let frame = self.integrand.frame;
        let [a, b] = offsets.map(|offset| frame.x(offset));
        let found = locate(self, [a.min(b), a.max(b)]);
        self.integrand.enter(frame.form, frame.anchor, frame.side, frame.is_mark);
        match found {
            Some(point) if !(self.stretch.is_wary && self.stretch.is_an_end(point)) => Err(point),
            _ => Ok(()),
        }
    }

    /// Where the argument changes sign, by false position with the Illinois rule.
    fn root(&mut self, mut ends: [R; 2]) -> Option<Point<R>> {
        let mut values = ends.map(|x| self.argument_on(x));
        let mut last_side = 2;
        for round in 0..4 * R::BITS + 64 {
            if let Some(side) = values.iter().position(|value| value.is_zero()) {
                return Some(Point::exact(ends[side]));
            }
            let middle = between(ends);
            if (values[0] < R::zero()) == (values[1] < R::zero())
                || middle <= ends[0]
                || middle >= ends[1]
            {
                break;
            }
            let secant = ends[0] + (ends[1] - ends[0]) * (values[0] / (values[0] - values[1]));
            let margin = secant.abs() * R::epsilon();
            let secant = secant.max(ends[0] + margin).min(ends[1] - margin);
            let is_usable =
                secant > ends[0] && secant < ends[1] && round % 4 != 3 && !middle.is_zero();
            let x = if is_usable { secant } else { middle };
            let value = self.argument_on(x);
            let side = usize::from((value < R::zero()) != (values[0] < R::zero()));
            if side == last_side {
                values[1 - side] = values[1 - side].times(0.5);
            }
            (ends[side], values[side], last_side) = (x, value, side);
        }
        let values = ends.map(|x| self.argument_on(x).abs());
        Some(rounded_point(ends[usize::from(values[1] < values[0])]))
    }

    /// Where the argument's magnitude is least, by golden section, if it is very small there.
    fn dip(&mut self, mut ends: [R; 2]) -> Option<Point<R>> {
        let rim = ends.map(|x| self.argument_on(x).abs());
        if let Some(side) = rim.iter().position(|value| value.is_zero()) {
            return Some(Point::exact(ends[side]));
        }
        let start = between(ends);
        let (mut best, mut least) = (start, self.argument_on(start).abs());
        let mut outer = rim;
        for _ in 0..2 * R::BITS + 32 {
            let far = usize::from(ends[1] - best > best - ends[0]);
            let x = best + (ends[far] - best).times(GOLDEN);
            if x == best || least.is_zero() || outer[0].max(outer[1]) <= least.times(FLAT_BOTTOM) {
                break;
            }
            let value = self.argument_on(x).abs();
            if value < least {
                (ends[1 - far], outer[1 - far], best, least) = (best, least, x, value);
            } else {
                (ends[far], outer[far]) = (x, value);
            }
        }
        let is_root = !least.is_zero() && outer[0].max(outer[1]) > least.times(FLAT_BOTTOM);
        let point = if is_root { rounded_point(best) } else { Point::exact(best) };
        (least <= rim[0].max(rim[1]).times(DEEP)).then_some(point)
    }
}

/// The middle of two floats, or zero if that is between them: zeros are often exactly there.
#[inline(never)]
fn between<R: Real>([a, b]: [R; 2]) -> R {
    if a < R::zero() && b > R::zero() { R::zero() } else { a.times(0.5) + b.times(0.5) }
}

fn rounded_point<R: Real>(x: R) -> Point<R> {
    Point { error: x.abs() * R::roundoff(), ..Point::exact(x) }
}
