//! An end with no usable local form: panels graded towards it, and a power law for what they leave.

use super::{End, abandon, diverge};
use crate::number::{Ball, Number, Real, Scalar};
use crate::program::Parts;
use crate::program::error::Error;
use crate::rules::panels::marching::attempt::{Request, Trial, attempt};
use crate::rules::panels::marching::substitution::{Curve, Kernel, Substitution, integrand_at};
use crate::rules::panels::marching::{Outcome, Run, Stop, Stopped};
use crate::rules::panels::panel::{Part, Weight};
use crate::stack::apart;

/// Speed: the logarithm of the ratio across the first graded panel.
const FIRST_GROWTH: f64 = 4.0;
/// Speed: that is multiplied by these after a panel that failed, one that was found by trial, and any other.
const GROWTH: [f64; 3] = [0.4, 1.25, 2.5];
/// Speed: the exponent is measured over two strides, each this share of the way so far.
const STRIDE: f64 = 0.125;
/// Speed: below this logarithm of the ratio, grading gains nothing over a march.
const LEAST_GROWTH: f64 = 1.0;
/// Correctness: a Rust function must stay negligible over this many factors of e before the rest is
/// dropped. That is more than the 36 of the digits of `f64`, so a second scale that it could add to the
/// first is reached.
const QUIET: f64 = 40.0;
/// Speed: an overflow after this many factors of e towards an end is no matter of scale. It is refused either way.
const FAR_DESCENT: f64 = 8.0;
/// Speed: a Rust function sees only the rounded x, and is followed to this many floats from a mark.
const LAST_FLOATS: f64 = 4096.0;
/// Correctness: the integral is out of reach unless f · distance falls at least this fast for each factor of e.
/// The floats span 700 such factors, so a slower power has nine tenths of its integral beyond them.
const LEAST_DECAY: f64 = 1e-4;
/// Speed: the power law is added once, so its error may be this many times what one panel may add.
const SETTLED: f64 = 8.0;
/// Correctness: a power law whose error is this many times √ε of ∫|f| has lost half the digits, and counts
/// as given up.
const POOR_REMAINDER: f64 = 16.0;
/// Correctness: a sample has to be this many times its error for the ratio of two to give an exponent. A
/// smaller one is bounded, with its error, by the last constant below.
const SIGNIFICANT: f64 = 4.0;
/// Correctness: rounding that rises by this factor between two samples may be covering a divergence. Level
/// noise does not.
const GROWING: f64 = 1.5;
/// Correctness: the error of a power law is taken to be at most this many times its value, which covers a
/// true exponent down to an eighth.
const WORST_DOUBT: f64 = 8.0;

/// Speed: the trend of an exponent is followed for this many strides more. The integral is refused either way.
const FORECAST: f64 = 4.0;

/// The progress of graded panels towards one end.
pub struct Descent<R> {
    start: R,
    /// The logarithm of the ratio across the next panel.
    growth: R,
    /// Over how many factors of e the integrand has been negligible.
    quiet: R,
    /// Whether a range has bounded what is left, so that samples which do not fall yet prove nothing.
    pub converges: bool,
}

impl<R: Real> Descent<R> {
    #[inline(always)]
    pub fn new(start: R) -> Self {
        Self { start, growth: R::of(FIRST_GROWTH), quiet: R::zero(), converges: false }
    }

    /// Whether the last panel was negligible.
    pub fn has_faded(&self) -> bool {
        self.quiet > R::zero()
    }
}

/// What lies between an end and some reach, if it is a power law.
struct Remainder<R> {
    value: Parts<R>,
    /// Infinite if it does not converge.
    error: R,
    /// The exponent of the integral.
    order: R,
    /// Whether f · distance has kept its sign and has not fallen, so that the integral is seen to diverge.
    diverges: bool,
}

/// The least distance from an end that is worth sampling.
#[inline(never)]
fn floor<'a, R: Real>(run: &Run<'a, R>, end: &End<'a, R>, is_coarse: bool) -> R {
    let floats = if is_coarse || run.problem.spec.opaque {
        end.point.value.abs() * R::epsilon()
    } else {
        R::zero()
    };
    floats.times(LAST_FLOATS).max(R::tiny() / R::epsilon().sqrt())
}

/// Whether a reach is nearer to the end than that. `is_coarse` says that the expression sees only the rounded x.
#[inline(never)]
pub fn is_past_floor<'a, R: Real>(
    run: &Run<'a, R>,
    end: &End<'a, R>,
    reach: R,
    is_coarse: bool,
) -> bool {
    end.distance(reach) < floor(run, end, is_coarse)
}

/// Takes one graded step from `reach`, or finishes the end and gives `None`. Otherwise gives the
/// next reach, and whether the ring up to there is done.
///
/// With `is_bounded`, ranges will tell when the rest is negligible.
#[inline(never)]
pub fn descend<'a, R: Real>(
    run: &mut Run<'a, R>,
    end: &End<'a, R>,
    reach: R,
    is_bounded: bool,
    descent: &mut Descent<R>,
) -> Outcome<Option<(R, bool)>> {
    if end.is_two_sided && run.problem.height.is_some() {
        return Err(run.tally.fail(Error::KinkAtPole { at: end.point.value.to_f64() }));
    }
    let room = (end.distance(reach) / floor(run, end, false)).ln();
    let rest = (!is_bounded).then(|| remainder(run, end, reach, descent));
    let is_quiet = !run.problem.spec.opaque || descent.quiet >= R::of(QUIET);
    let is_settled = is_quiet
        && rest.as_ref().is_some_and(|rest| rest.error <= run.tally.negligible().times(SETTLED));
    if is_settled || room < R::of(LEAST_GROWTH) {
        return extrapolate(run, end, reach, descent).map(|()| None);
    }
    let (saved, mut has_failed) = (run.tally.sum, false);
    while descent.growth >= R::of(LEAST_GROWTH) {
        let growth = descent.growth.min(room);
        if !try_graded(run, end, reach, growth)? {
            run.tally.restore(&saved);
            (descent.growth, has_failed) = (growth.times(GROWTH[0]), true);
            continue;
        }
        let added = run.tally.error() - saved.total.error;
        if let Some(rest) = rest.as_ref().filter(|rest| added > rest.error && is_quiet) {
            // Rounding has caught up with the integrand, so the power law is the better guess.
            run.tally.restore(&saved);
            run.tally.add(&rest.part(), reach);
            return Ok(None);
        }
        let is_negligible = run.tally.mass() - saved.total.mass <= run.tally.negligible() + added
            && saved.total.mass > R::zero();
        descent.quiet = if is_negligible { descent.quiet + growth } else { R::zero() };
        let is_searching = has_failed || run.tally.mass().is_zero();
        descent.growth = growth.times(GROWTH[2 - usize::from(is_searching)]);
        return Ok(Some((end.nearer(reach, growth.exp()), true)));
    }
    descent.growth = R::of(LEAST_GROWTH);
    Ok(Some((end.nearer(reach, R::of(LEAST_GROWTH).exp()), false)))
}

#[inline(never)]
fn try_graded<'a, R: Real>(
    run: &mut Run<'a, R>,
    end: &End<'a, R>,
    reach: R,
    growth: R,
) -> Outcome<bool> {
    for side in end.sides() {
        run.integrand.enter(end.form, end.point, side, true);
        let curve = Curve::Graded {
            from: side * reach,
            growth: if end.is_infinite { growth } else { -growth },
        };
        let graded = &Substitution::new(&run.integrand, curve, Kernel::Whole(R::zero()));
        let request = &Request::substituted(run, graded, Weight::Roots([0; 2]), f32::INFINITY);
        let gap = if end.is_infinite {
            R::infinity()
        } else {
            run.integrand.frame.gap.value.abs().max(reach)
        };
        let trial = attempt(run, request, &mut |run, plan, room, fit| {
            let part = (run.steps().sum)(&request.panel, plan, room, fit)?;
            // The exponent of each node is rounded too.
            run.tally.add(
                &Part { error: part.error + part.mass * R::epsilon().times(2.0), ..part },
                gap,
            );
            Some(Trial::Resolved)
        })?;
        if trial != Trial::Resolved {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Adds the power law from `reach` to the end. Fails if that diverges, and gives the end up if it has none.
#[inline(never)]
pub fn extrapolate<'a, R: Real>(
    run: &mut Run<'a, R>,
    end: &End<'a, R>,
    reach: R,
    descent: &Descent<R>,
) -> Outcome<()> {
    let rest = remainder(run, end, reach, descent);
    if rest.error.is_finite() {
        run.tally.add(&rest.part(), reach);
        if rest.error > run.tally.mass() * R::epsilon().sqrt().times(POOR_REMAINDER) {
            abandon(run, end.point.value + end.side * reach, R::zero());
        }
        Ok(())
    } else if rest.diverges || end.is_declared || end.is_two_sided {
        Err(refuse(run, end, rest.order))
    } else {
        abandon(run, end.point.value + end.side * reach, R::infinity());
        Ok(())
    }
}

/// Refuses an end whose integral grows like the distance to the power `order`.
#[inline(never)]
pub fn refuse<R: Real>(run: &mut Run<R>, end: &End<R>, order: R) -> Stopped {
    let reason = "near a point of `hadamard` the integrand must be a sum of powers and logarithms, \
                  each times a smooth function";
    if end.is_declared {
        run.tally.fail(Error::Unsupported { reason })
    } else {
        diverge(run, end, order)
    }
}

/// Blames an overflow on the end, if the integrand has been growing like a power all the way there.
#[cold]
#[inline(never)]
pub fn explain_overflow<'a, R: Real>(
    run: &mut Run<'a, R>,
    end: &End<'a, R>,
    reach: R,
    descent: &Descent<R>,
) -> Stopped {
    let is_far = (reach.ln() - descent.start.ln()).abs() > R::of(FAR_DESCENT);
    if is_far && matches!(run.tally.stop, Stop::Failed(Error::Overflow { .. })) {
        let order = remainder(run, end, reach, descent).order;
        // A term inside may overflow even the wide exponent while the integrand is still of ordinary size.
        let [re, im] = weight_at(run, end, reach);
        let size = re.value.abs() + im.value.abs();
        let is_huge = size * R::epsilon() > R::one() && re.error + im.error < size;
        if order < R::zero() && is_huge {
            return refuse(run, end, order);
        }
    }
    Stopped
}

/// The integrand times the offset, summed over the sides.
#[inline(never)]
fn weight_at<'a, R: Real>(run: &mut Run<'a, R>, end: &End<'a, R>, reach: R) -> Parts<Ball<R>> {
    end.sides().fold([Ball::exact(0.0); 2], |sum, side| {
        run.integrand.enter(end.form, end.point, side, true);
        let parts = integrand_at(&mut run.integrand, side * reach, reach);
        [sum[0] + parts[0], sum[1] + parts[1]]
    })
}

#[inline(never)]
fn remainder<'a, R: Real>(
    run: &mut Run<'a, R>,
    end: &End<'a, R>,
    reach: R,
    descent: &Descent<R>,
) -> Remainder<R> {
    let travelled = (reach.ln() - descent.start.ln()).abs();
    // At the start there is no room behind, where the integrand may not even be defined.
    if travelled < R::one() {
        return Remainder::unknown();
    }
    let stride = travelled.times(STRIDE).max(R::of(0.5));
    let [last, before, earlier] = [0.0, -1.0, -2.0]
        .map(|steps| weight_at(run, end, end.nearer(reach, stride.times(steps).exp())));
    let [size, size_before, size_earlier] =
        [last, before, earlier].map(|[re, im]| apart!(|| re.abs() + im.abs()));
    if size.value <= size.error.times(SIGNIFICANT) {
        // It has sunk into its rounding, which hides nothing much unless that is growing too.
        let is_growing = size.error > size_before.error.times(GROWING)
            && size.error > reach * R::tiny()
            && size.error > run.tally.mass() * R::epsilon().sqrt();
        let error =
            if is_growing { R::infinity() } else { (size.value + size.error).times(WORST_DOUBT) };
        return Remainder { error, ..Remainder::unknown() };
    }
    let [order, older_order] =
        [size_before.value / size.value, size_earlier.value / size_before.value]
            .map(|ratio| ratio.ln() / stride);
    // A phase that keeps turning, as in x^i, makes the power law wrong in sign or angle.
    let turning = (0..2).fold(R::zero(), |sum, part| {
        sum + (before[part].value / size_before.value - last[part].value / size.value).abs()
    });
    if !(order >= R::of(LEAST_DECAY)) {
        let level = R::epsilon().sqrt() + size.error / size.value;
        // An exponent that is on its way up to zero may pass it beyond the floats.
        let is_turning_back = order > older_order + level
            && order + (order - older_order).times(FORECAST) > R::zero();
        let diverges = order.max(older_order) <= level
            && turning < R::one()
            && !is_turning_back
            && !descent.converges;
        return Remainder { order, diverges, ..Remainder::unknown() };
    }
    let slip = if run.problem.spec.opaque {
        end.point.value.abs() * R::epsilon() / reach
    } else {
        R::zero()
    };
    let rounding = (size.error / size.value + slip) * (R::of(2.0) + R::of(4.0) / (stride * order));
    let drift =
        (order - older_order).abs().times(4.0) * (R::one() + R::one() / (stride * order)) / order;
    let doubt = R::of(WORST_DOUBT).min(drift + turning.times(4.0) + rounding);
    Remainder {
        value: last.map(|part| part.value / order),
        // An exponent that is still moving may belong to a fast term with a slow one beneath it.
        error: size.value / order.min(R::one()) * doubt,
        order,
        diverges: false,
    }
}

impl<R: Real> Remainder<R> {
    fn part(&self) -> Part<R> {
        Part { value: self.value, error: self.error, mass: R::zero() }
    }

    fn unknown() -> Self {
        Self { value: [R::zero(); 2], error: R::infinity(), order: R::zero(), diverges: false }
    }
}
