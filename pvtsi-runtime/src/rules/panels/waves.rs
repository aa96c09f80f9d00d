//! An oscillating tail, one frequency at a time.
//!
//! Where a wave's amplitude and phase are smooth out to infinity, fading it out smoothly over about
//! 15 periods changes its integral by less than rounding. This is the continuous form of Euler's
//! transformation. The mean of the tail is an ordinary end.

use super::endpoint::End;
use super::frame::Position;
use super::march::Course;
use super::survey::{Cell, Factor, ZERO_ORDER};
use super::taper::{LENGTH, Taper};
use super::{Outcome, Run};
use crate::number::Real;
use crate::program::{Point, Wave};
use crate::range::fact;

/// The fade starts at this phase, in radians for each bit of precision. The amplitude's own
/// singularities are then far away, in units of a wavelength.
const START: f64 = 0.5;
/// The finite part of a stretch is cut short if the fade could start within this share of it.
const EARLY: f64 = 0.5;
/// One panel resolves about this many radians for each of its nodes.
const RADIANS_PER_NODE: f64 = 0.51;
/// A fading wave takes the nodes of one unit of sharpness for each of this many radians.
const RADIANS_PER_UNIT: f64 = 2.8;
/// An amplitude that is sharper than this may have a peak ahead.
const STEADY_AMPLITUDE: f32 = 2.5;
/// A phase that spreads more than this about its leading power may yet stand still.
const STEADY_PHASE: f32 = 1.3;
/// The phase, about 2π, before which the components cancel and are better left together.
const FIRST_PERIOD: f64 = 6.0;

/// How a component of the tail behaves beyond some reach.
#[derive(Clone, Copy)]
enum Behaviour<R> {
    /// It is too soon to say.
    Unsettled,
    /// Its phase has a limit, so it is no wave.
    Steady,
    /// Its phase is at least `phase` at the reach, and grows like |x| to the `power`. If it
    /// `is_clear`, nothing in it can hide.
    Oscillating { phase: R, power: R, is_clear: bool },
}

impl<'a, R: Real> Run<'a, R> {
    /// How far out the fade could start, if every wave has a far larger phase than it needs at `reach`.
    #[inline(never)]
    pub(super) fn reach_of_waves(&mut self, side: R, reach: R) -> R {
        let (mut needed, start) = (R::zero(), R::count(R::BITS as usize).times(START));
        for [_, phase] in self.problem.layout.waves.iter().filter_map(|wave| wave.envelope) {
            self.enter(phase, Point::exact(R::zero()), side, true);
            let phase = self.range(Cell::Far(side * reach), &[]);
            if phase.power < R::zero() {
                needed = needed.max((start / phase.smallest()).pow(-R::one() / phase.power));
            }
        }
        if needed > R::zero() && needed < R::of(EARLY) { reach * needed } else { reach }
    }

    /// Integrates from `reach` to infinity wave by wave, if the tail has settled down. Says whether it has.
    #[inline(never)]
    pub(super) fn sum_waves(&mut self, end: &End<'a, R>, reach: R) -> Outcome<bool> {
        let waves = self.problem.layout.waves;
        let is_pole_ahead = self.problem.order() > 0 && self.problem.t * end.side > reach;
        if waves.is_empty() || !core::ptr::eq(end.form, self.problem.layout.main) || is_pole_ahead {
            return Ok(false);
        }
        let (bits, mut fastest) = (R::count(R::BITS as usize), R::zero());
        let mut last = Behaviour::Unsettled;
        for wave in waves {
            last = self.behaviour(wave, end, reach)?;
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
                if index + 1 == waves.len() { last } else { self.behaviour(wave, end, reach)? };
            let Behaviour::Oscillating { phase, power, is_clear } = behaviour else {
                self.approach(&mut End {
                    form: wave.value,
                    terms: None,
                    outer: at(reach),
                    ..*end
                })?;
                continue;
            };
            let lead = (bits.times(START) / phase).max(R::one());
            let (start, span) =
                (reach * lead.pow(R::one() / power), bits.times(LENGTH) / (phase * lead));
            let stop = start * (R::one() + span).pow(R::one() / power);
            let nodes = R::count(self.bases[self.bases.len() - 1].nodes.len());
            let frequency = bits.times(LENGTH) / (stop - start);
            let course = Course {
                width: nodes.times(RADIANS_PER_NODE) / frequency,
                density: is_clear.then(|| frequency / R::of(RADIANS_PER_UNIT)),
                ..Course::new(wave.value)
            };
            self.march(&Course { width: R::infinity(), ..course }, &at(reach), &at(start))?;
            let (taper, mass) =
                (Some(&Taper { start: end.side * start, power, span }), self.tally.sum.mass);
            self.march(&Course { taper, ..course }, &at(start), &at(stop))?;
            self.tally.skip((self.tally.sum.mass - mass) * R::epsilon());
        }
        Ok(true)
    }

    fn behaviour(&mut self, wave: &Wave<'a>, end: &End<'a, R>, reach: R) -> Outcome<Behaviour<R>> {
        let (Some([amplitude, phase]), cell) = (wave.envelope, Cell::Far(end.side * reach)) else {
            return Ok(Behaviour::Steady);
        };
        self.enter(phase, end.point, end.side, true);
        let phase = self.survey(cell, Factor::none(), true)?.range;
        if phase.is_zero() || phase.power >= R::zero() {
            return Ok(Behaviour::Steady);
        }
        self.enter(amplitude, end.point, end.side, true);
        let amplitude = self.survey(cell, Factor::none(), true)?.range;
        if amplitude.is_zero() {
            return Ok(Behaviour::Steady);
        }
        let is_steady = phase.spread() <= STEADY_PHASE
            && phase.logs == 0.0
            && !phase.has(fact::ROUGH | fact::OPAQUE);
        if !is_steady
            || amplitude.sharpness > STEADY_AMPLITUDE
            || amplitude.has(fact::ROUGH | fact::OPAQUE)
        {
            return Ok(Behaviour::Unsettled);
        }
        // Each half period adds about the amplitude over the frequency, which has to tend to zero.
        let order = amplitude.power + self.added_order(cell) - phase.power;
        if order > R::epsilon().times(ZERO_ORDER)
            || (order > R::epsilon().times(-ZERO_ORDER) && amplitude.logs < 0.0)
        {
            // A phase that is about linear has one frequency throughout.
            let is_clear = !(amplitude.hides() || phase.hides()) && phase.power == -R::one();
            Ok(Behaviour::Oscillating { phase: phase.smallest(), power: -phase.power, is_clear })
        } else if amplitude.smallest() > R::zero() {
            Err(self.diverge(end, order))
        } else {
            Ok(Behaviour::Unsettled)
        }
    }
}
