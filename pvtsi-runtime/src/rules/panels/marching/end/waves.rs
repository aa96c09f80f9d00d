//! An oscillating tail, one frequency at a time.
//!
//! Where a wave's amplitude and phase are smooth out to infinity, fading it out smoothly over about
//! 15 periods changes its integral by less than rounding. This is the continuous form of Euler's
//! transformation. The mean of the tail is an ordinary end.

use super::amplitude::doubt_of_fade;
use super::taper::{LENGTH, Taper};
use super::{End, approach, diverge};
use crate::number::{Real, Scalar};
use crate::program::{Point, Wave};
use crate::range::fact;
use crate::rules::panels::integrand::{Cell, Position};
use crate::rules::panels::marching::bounds::{Factor, ZERO_ORDER};
use crate::rules::panels::marching::march::{Course, march};
use crate::rules::panels::marching::substitution::Change;
use crate::rules::panels::marching::survey::Survey;
use crate::rules::panels::marching::{Outcome, Run};
use crate::stack::apart;

/// Correctness: the fade starts at this phase, in radians for each bit of precision. The amplitude's own
/// singularities are then that far away, and what they add to a faded wave is e to minus that, times what
/// the taper lets through.
const START: f64 = 0.5;
/// Speed: the finite part of a stretch is cut short if the fade could start within this share of it.
const EARLY: f64 = 0.5;
/// Speed: one panel resolves about this many radians for each of its nodes.
const RADIANS_PER_NODE: f64 = 0.51;
/// Speed: a fading wave takes the nodes of one unit of sharpness for each of this many radians.
const RADIANS_PER_UNIT: f64 = 2.8;
/// Correctness: an amplitude that is sharper than this out to infinity may have a peak ahead, which the
/// fade would miss. A plain power has a sharpness of one.
const STEADY_AMPLITUDE: f32 = 2.5;
/// Correctness: a phase that spreads more than this about its leading power may yet stand still. The taper
/// has a fifth to spare for a frequency that is lower than it seems.
const STEADY_PHASE: f32 = 1.3;
/// Correctness: over this ratio of x a steady amplitude is no sharper than the wave, as within the fade
/// itself, whose ratio is 1 + 1.8/`START`.
const STEADY_LEAD: f64 = 4.5;
/// Speed: the phase, about 2π, before which the components cancel and are better left together.
const FIRST_PERIOD: f64 = 6.0;

/// What the rule calls for an integrand with waves.
pub struct Waves<R: Real> {
    pub reach: fn(&mut Run<R>, R, R) -> R,
    pub sum: for<'a> fn(&mut Run<'a, R>, &End<'a, R>, R) -> Outcome<bool>,
}

impl<R: Real> Waves<R> {
    pub const ALL: Self = Self { reach: reach_of_waves, sum: sum_waves };
}

/// How a component of the tail behaves beyond some reach.
#[derive(Clone, Copy)]
enum Behaviour<R> {
    /// It is too soon to say.
    Unsettled,
    /// Its phase has a limit, so it is no wave.
    Steady,
    /// Its phase is at least `phase` at the reach, and grows like |x| to the `power`. If it
    /// `is_clear`, nothing in it can hide. Fading it out may miss as much as `doubt`.
    Oscillating { phase: R, power: R, is_clear: bool, doubt: R },
}

/// How far out the fastest wave could start to fade, if it has a far larger phase than it needs at `reach`.
#[inline(never)]
fn reach_of_waves<R: Real>(run: &mut Run<R>, side: R, reach: R) -> R {
    let (mut needed, start) = (R::one(), R::count(R::BITS as usize).times(START));
    for [_, phase] in run.problem.layout.waves.iter().filter_map(|wave| wave.envelope) {
        run.integrand.enter(phase, Point::exact(R::zero()), side, true);
        let phase = run.integrand.range(Cell::Far(side * reach));
        if phase.power < R::zero() {
            needed = needed.min((start / phase.smallest()).pow(-R::one() / phase.power));
        }
    }
    if needed > R::zero() && needed < R::of(EARLY) { reach * needed } else { reach }
}

/// Integrates from `reach` to infinity wave by wave, if the tail has settled down. Says whether it has.
#[inline(never)]
fn sum_waves<'a, R: Real>(run: &mut Run<'a, R>, end: &End<'a, R>, reach: R) -> Outcome<bool> {
    let waves = run.problem.layout.waves;
    let is_pole_ahead = run.problem.order() > 0 && run.problem.t * end.side > reach;
    if waves.is_empty() || !core::ptr::eq(end.form, run.problem.layout.main) || is_pole_ahead {
        return Ok(false);
    }
    let (bits, mut fastest) = (R::count(R::BITS as usize), R::zero());
    let mut last = Behaviour::Unsettled;
    for wave in waves {
        last = behaviour_of(run, wave, end, reach)?;
        match last {
            Behaviour::Unsettled => return Ok(false),
            Behaviour::Oscillating { phase, .. } => fastest = fastest.max(phase),
            Behaviour::Steady => {}
        }
    }
    if fastest < R::of(FIRST_PERIOD) {
        return Ok(false);
    }
    let at = |reach: R| Position { point: end.point, offset: end.side * reach };
    for (index, wave) in waves.iter().enumerate() {
        let behaviour =
            if index + 1 == waves.len() { last } else { behaviour_of(run, wave, end, reach)? };
        let Behaviour::Oscillating { phase, power, is_clear, doubt } = behaviour else {
            approach(run, &mut End { form: wave.value, terms: None, outer: at(reach), ..*end })?;
            continue;
        };
        let lead = (bits.times(START) / phase).max(R::one());
        let (start, span) =
            (reach * lead.pow(R::one() / power), bits.times(LENGTH) / (phase * lead));
        let stop = start * (R::one() + span).pow(R::one() / power);
        let nodes = R::count(run.bases[run.bases.len() - 1].size());
        let frequency = bits.times(LENGTH) / (stop - start);
        let course = Course {
            width: nodes.times(RADIANS_PER_NODE) / frequency,
            density: is_clear.then(|| frequency / R::of(RADIANS_PER_UNIT)),
            ..Course::new(wave.value)
        };
        // Far from the fade the amplitude sets the pace, and only a survey sees that.
        let density = course.density.filter(|_| lead <= R::of(STEADY_LEAD));
        march(run, &Course { width: R::infinity(), density, ..course }, &at(reach), &at(start))?;
        let (taper, mass) = (
            Some(&Taper { start: end.side * start, power, span } as &dyn Change<R>),
            run.tally.mass(),
        );
        march(run, &Course { taper, ..course }, &at(start), &at(stop))?;
        run.tally.skip((run.tally.mass() - mass) * R::epsilon() + doubt);
    }
    Ok(true)
}

#[inline(never)]
fn behaviour_of<'a, R: Real>(
    run: &mut Run<'a, R>,
    wave: &Wave<'a>,
    end: &End<'a, R>,
    reach: R,
) -> Outcome<Behaviour<R>> {
    let (Some([envelope, phase]), cell) = (wave.envelope, Cell::Far(end.side * reach)) else {
        return Ok(Behaviour::Steady);
    };
    run.integrand.enter(phase, end.point, end.side, true);
    let phase = Survey::of(run, cell, Factor::none(), true)?.range;
    // Two frequencies that differ by their rounding alone have no beat.
    let is_rounding = apart!(|| {
        let [near, far] = [1.0, 2.0]
            .map(|times| run.integrand.value_at(Scalar::given((end.side * reach).times(times)))[0]);
        near.value.abs() <= near.error && far.value.abs() <= far.error
    });
    if phase.is_zero() || phase.power >= R::zero() || is_rounding {
        return Ok(Behaviour::Steady);
    }
    run.integrand.enter(envelope, end.point, end.side, true);
    let amplitude = Survey::of(run, cell, Factor::none(), true)?.range;
    if amplitude.is_zero() {
        return Ok(Behaviour::Steady);
    }
    let is_steady = phase.spread() <= STEADY_PHASE
        && phase.logs == 0.0
        && !phase.has(fact::ROUGH | fact::OPAQUE);
    if !is_steady || amplitude.sharpness > STEADY_AMPLITUDE || amplitude.has(fact::ROUGH) {
        return Ok(Behaviour::Unsettled);
    }
    let (least, power) = (phase.smallest(), -phase.power);
    let oscillating =
        |is_clear, doubt| Behaviour::Oscillating { phase: least, power, is_clear, doubt };
    if amplitude.has(fact::OPAQUE) {
        let doubt = doubt_of_fade(run, (end, envelope), reach, [least, power])?;
        return Ok(doubt.map_or(Behaviour::Unsettled, |doubt| oscillating(false, doubt)));
    }
    // Each half period adds about the amplitude over the frequency, which has to tend to zero.
    let order = amplitude.power + run.integrand.added_order(cell) - phase.power;
    if order > R::epsilon().times(ZERO_ORDER)
        || (order > R::epsilon().times(-ZERO_ORDER) && amplitude.logs < 0.0)
    {
        // A phase that is about linear has one frequency throughout.
        let is_clear = !(amplitude.hides() || phase.hides()) && phase.power == -R::one();
        Ok(oscillating(is_clear, R::zero()))
    } else if amplitude.smallest() > R::zero() {
        Err(diverge(run, end, order))
    } else {
        Ok(Behaviour::Unsettled)
    }
}
