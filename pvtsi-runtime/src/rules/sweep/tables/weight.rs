//! What multiplies a table and depends on x alone, as series that ranges have vouched for.

use super::super::survey::{Constants, run};
use super::cell::{self, Cell, NODES, Row};
use crate::number::Real;
use crate::program::tape::{self, Form};
use crate::range::{Range, fact};
use crate::rules::panels::Problem;

/// Correctness: a series has to fall by this factor with each degree, so that its product with a pole
/// is resolved too.
const DECAY: f64 = 7.0;
/// Correctness: it may start this many times above the values. That is still below rounding at the last
/// degree.
const HEAD_START: f64 = 64.0;
/// Correctness: the sharpest weight whose features the nodes are sure to see.
const SHARPEST: f32 = 4.0;
/// Speed: a series whose values differ by more than this factor is made again for a narrower cell.
const UNEVEN: f64 = 4.0;
/// Speed: a patch reaches this many widths beyond the cell that it is made for.
const REACH: f64 = 2.0;

/// The weight on one interval.
#[derive(Clone, Copy)]
pub struct Patch<R> {
    pub cell: Cell<R>,
    pub series: Row<R>,
    /// How many coefficients are above the noise. It is at least one.
    pub terms: usize,
    /// How far the series may be from the weight.
    pub noise: R,
    /// Whether that is small beside all its values.
    pub is_even: bool,
}

impl<R: Real> Patch<R> {
    /// The weight at the nodes of a cell inside.
    pub fn on(&self, cell: Cell<R>) -> Row<R> {
        cell::evaluate(&self.series[..self.terms], &cell.within(self.cell))
    }
}

/// A weight, on a span with no mark inside.
pub struct Weight<'a, R: Real> {
    pub problem: &'a Problem<'a, R>,
    pub form: &'a Form<'a>,
    pub span: Cell<R>,
    /// How far inside its ends the weight may still be on another of its pieces.
    pub blur: [R; 2],
}

impl<R: Real> Weight<'_, R> {
    fn range(&self, Cell([low, high]): Cell<R>) -> Range<R> {
        let mut range = Range::variable(
            low.max(self.span.0[0] + self.blur[0]),
            high.min(self.span.0[1] - self.blur[1]),
        );
        let (source, form) = (self.problem.source, self.form);
        let (capture, call) = (&|index| source.capture(index), &|index, x| source.call(index, x));
        Constants { capture, call }.on_ranges(form, &mut |mut inputs, temps| {
            inputs.x = range;
            run(&mut inputs, form.body.steps, temps);
            range = tape::read(&inputs, temps, form.parts[0]);
        });
        range
    }

    /// Whether the table is switched off on the whole span.
    pub fn is_zero(&self) -> bool {
        let range = self.range(self.span);
        range.is_zero() && !range.has(fact::UNREAL | fact::OPAQUE | fact::SATURATED)
    }

    /// The series for a cell and its surroundings.
    pub fn around(&self, cell: Cell<R>) -> Option<Patch<R>> {
        let (reach, [start, end]) = (cell.width().times(REACH), self.span.0);
        self.patch(Cell([(cell.0[0] - reach).max(start), (cell.0[1] + reach).min(end)]))
    }

    /// The series for a cell, if one resolves the weight there.
    #[inline(never)]
    pub fn patch(&self, cell: Cell<R>) -> Option<Patch<R>> {
        let range = self.range(cell);
        let is_lost = range.largest() < R::tiny() / R::epsilon();
        let is_clear = !range.hides() && range.sharpness <= SHARPEST;
        if range.has(fact::UNREAL | fact::OPAQUE) || !(is_clear || is_lost) {
            return None;
        }
        let (mut values, [mut noise, mut most], mut least) =
            (cell.points(), [R::zero(); 2], R::infinity());
        for value in &mut values {
            let [ball, _] = self.problem.argument(self.form, *value);
            (ball.value + ball.error).is_finite().then_some(())?;
            (noise, most, least) =
                (noise.max(ball.error), most.max(ball.value.abs()), least.min(ball.value.abs()));
            *value = ball.value;
        }
        // The nodes were rounded to floats of x.
        let swing =
            values.iter().fold(R::zero(), |swing, &value| swing.max((value - values[0]).abs()));
        let slip = cell.0[0].abs().max(cell.0[1].abs()) / cell.radius();
        noise = noise + (most + swing * slip) * R::epsilon();
        if is_lost {
            noise = noise + range.largest();
        }
        // Measured from one of them, equal values give a constant exactly.
        let level = values[NODES / 2];
        let mut series = cell::interpolate(&values.map(|value| value - level));
        series[0] = series[0] + level;
        let mut allowed = most.times(HEAD_START);
        for term in series {
            (term.abs() <= allowed + noise).then_some(())?;
            allowed = allowed / R::of(DECAY);
        }
        let terms = series
            .iter()
            .rposition(|term| term.abs() > noise.times(0.25))
            .map_or(1, |last| last + 1);
        Some(Patch { cell, series, terms, noise, is_even: most <= least.times(UNEVEN) })
    }
}
