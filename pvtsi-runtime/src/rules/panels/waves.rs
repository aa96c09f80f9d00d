//! An oscillating tail, one frequency at a time.
//!
//! Where a wave's amplitude and phase are smooth out to infinity, fading it out smoothly over about
//! 25 periods changes its integral by less than rounding. This is the continuous form of Euler's
//! transformation. The mean of the tail is an ordinary end.

use super::endpoint::End;
use super::frame::Position;
use super::march::Course;
use super::sample::Taper;
use super::survey::{Cell, Factor, ZERO_ORDER};
use super::{Outcome, Run};
use crate::number::Real;
use crate::program::Wave;
use crate::range::fact;

/// The fade starts at this phase, in radians for each bit of precision. The amplitude's own
/// singularities are then far away, in units of a wavelength.
const START: f64 = 0.5;
/// The fade lasts this many radians for each bit.
const LENGTH: f64 = 2.9;
/// It has this many vanishing derivatives at either end, for each bit.
const FLATNESS: f64 = 0.61;
/// One panel resolves about this many radians for each of its nodes.
const RADIANS_PER_NODE: f64 = 0.62;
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
    /// Its phase is at least `phase` at the reach, and grows like |x| to the `power`.
    Oscillating { phase: R, power: R },
}

impl<R: Real> Run<'_, R> {
    /// Integrates from `reach` to infinity wave by wave, if the tail has settled down. Says whether it has.
    #[inline(never)]
    pub(super) fn sum_waves(&mut self, end: &End<R>, reach: R) -> Outcome<bool, R> {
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
            let Behaviour::Oscillating { phase, power } = behaviour else {
                self.approach(&mut End { form: wave.value, terms: None, ..*end }, &at(reach))?;
                continue;
            };
            let lead = (bits.times(START) / phase).max(R::one());
            let (start, span) =
                (reach * lead.pow(R::one() / power), bits.times(LENGTH) / (phase * lead));
            let stop = start * (R::one() + span).pow(R::one() / power);
            self.march(&Course::new(wave.value), &at(reach), &at(start))?;
            let taper = Taper {
                start: end.side * start,
                power,
                span,
                flatness: (f64::from(R::BITS) * FLATNESS) as usize,
            };
            let nodes = R::count(self.bases[self.bases.len() - 1].nodes.len());
            let width = (stop - start) * (nodes.times(RADIANS_PER_NODE) / bits.times(LENGTH));
            let mass = self.tally.sum.mass;
            self.march(
                &Course { form: wave.value, width, taper: Some(taper) },
                &at(start),
                &at(stop),
            )?;
            self.tally.skip((self.tally.sum.mass - mass) * R::epsilon());
        }
        Ok(true)
    }

    fn behaviour(&mut self, wave: &Wave, end: &End<R>, reach: R) -> Outcome<Behaviour<R>, R> {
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
            Ok(Behaviour::Oscillating { phase: phase.smallest(), power: -phase.power })
        } else if amplitude.smallest() > R::zero() {
            Err(self.divergence(end, order).into())
        } else {
            Ok(Behaviour::Unsettled)
        }
    }
}
