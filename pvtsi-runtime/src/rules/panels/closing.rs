//! The panel that reaches a mark or infinity, with the singularity there as its weight.

use super::endpoint::End;
use super::fit::Trial;
use super::moments;
use super::product::{APART, Span};
use super::sample::{Fit, Map, Panel};
use super::survey::{Factor, Survey};
use super::{Outcome, Run};
use crate::number::{Ball, Real, Scalar};
use crate::program::error::Error;
use crate::program::tape;
use crate::program::{MAX_POLE_ORDER, Term};
use crate::range::{Range, fact, halves};
use crate::stack::apart;

/// The most terms that a finite part may drop.
const MAX_DROPPED: usize = 4 * MAX_POLE_ORDER;
/// An end that vanishes to a higher order than this needs no weight.
const FLAT: f64 = 40.0;
/// The panel at infinity starts this many times farther out than the pole.
pub const BEYOND_POLE: f64 = 1.7;
/// Dropped terms have failed to cancel if their sum is this many times its own error.
const SIGNIFICANT: f64 = 4.0;
/// A pole on the other half of the axis is farther from that panel, which may start at this multiple.
const BEHIND_POLE: f64 = 0.5;
/// The weight of the left side where the two must not cancel. Any number unrelated to ±1 would do.
const MISMATCH: f64 = 0.577;

/// What came of trying to reach an end.
#[derive(Clone, Copy)]
pub enum Closing<R> {
    Done,
    /// The pole is too near. It is this far from the mark, or from zero.
    Pole(R),
    /// Something could hide.
    Hidden(Unseen<R>),
    /// The series did not converge.
    Unresolved,
    /// The integrand is not one power times a series. Says whether its ∫|f| has a bound.
    Irregular(bool),
}

/// What the next ring needs of a [`Survey`] that was not clear, and of its range.
#[derive(Clone, Copy)]
pub struct Unseen<R> {
    pub mass: R,
    pub hidden: R,
    pub power: R,
    pub hidden_power: f32,
}

/// The closing panel to try, with the index of its basis, or else the [`Closing`] that rules one out.
enum Plan<R> {
    /// The weight is the distance to the power of this many halves.
    Plain(usize, i32),
    Weighted(usize, Weight<R>),
    Settled(Closing<R>),
}

/// The terms that a finite part drops at a pole, mixed with weights that are all but independent.
/// Each must cancel between the two sides, or vanish, for the integral to exist undeclared.
struct Dropped<R> {
    /// Those of a pole of higher order than m.
    excess: Ball<R>,
    /// Those of a kink, a jump or a logarithm.
    mismatch: Ball<R>,
}

/// The weight of a closing panel, in its variable v.
pub struct Weight<R> {
    /// The distance is the reach times v to this power.
    pub root: R,
    /// The integrand in v is like v to this power, which may be −1 or less.
    pub power: Exponent<R>,
    /// The uncertainty of that.
    pub doubt: R,
    pub factor: Factor<R>,
    /// The logarithm of the distance at v = 1.
    pub scale: R,
}

impl<R: Real> Weight<R> {
    /// How often the series is divided by v: once for each term that diverges, or all but does.
    fn divisions(&self) -> usize {
        (R::of(0.25) - self.power.halves).floor().to_f64() as usize
    }
}

/// An exponent, kept as a multiple of a half and a small rest. A finite part is inversely proportional
/// to the rest when that is tiny, so adding whole numbers must not round it.
#[derive(Clone, Copy)]
pub struct Exponent<R> {
    halves: R,
    pub rest: R,
}

impl<R: Real> Exponent<R> {
    /// The sum of two exponents. A rest that is only `doubt`, or their rounding, is none.
    #[inline(always)]
    pub fn of(parts: [R; 2], doubt: R) -> Self {
        let nearest = |power: R| (power.times(2.0) + R::of(0.5)).floor().times(0.5);
        let [a, b] = parts.map(nearest);
        let rest = (parts[0] - a) + (parts[1] - b);
        let (carry, size) = (nearest(rest), parts[0].abs() + parts[1].abs());
        let is_rounding = (rest - carry).abs() <= doubt.times(2.0) + size * R::epsilon().times(4.0);
        Self { halves: a + b + carry, rest: if is_rounding { R::zero() } else { rest - carry } }
    }

    #[inline(always)]
    pub fn value(self) -> R {
        self.halves + self.rest
    }

    /// `self` · `factor` + `shift`, for a power of two and a whole number of halves.
    #[inline(always)]
    pub fn mapped(self, factor: R, shift: R) -> Self {
        Self { halves: self.halves * factor + shift, rest: self.rest * factor }
    }

    #[inline(always)]
    pub fn plus(self, shift: R) -> Self {
        Self { halves: self.halves + shift, ..self }
    }
}

impl<'a, R: Real> Run<'a, R> {
    /// Tries to integrate from an end out to `reach`. Without `may_sample`, it can only be negligible.
    #[inline(never)]
    pub(super) fn close(
        &mut self,
        end: &End<'a, R>,
        reach: R,
        may_sample: bool,
    ) -> Outcome<Closing<R>> {
        let (saved, whole) = (self.tally.sum, [Term { form: end.form, logs: 0 }]);
        let mut dropped = Dropped { excess: Ball::exact(0.0), mismatch: Ball::exact(0.0) };
        for side in end.sides() {
            for term in end.terms.filter(|_| may_sample).unwrap_or(&whole) {
                self.enter(term.form, end.point, side, true);
                let closing = self.close_term(end, term, side * reach, may_sample, &mut dropped)?;
                if !matches!(closing, Closing::Done) {
                    self.tally.restore(&saved);
                    return Ok(closing);
                }
            }
        }
        if end.is_two_sided {
            self.check_cancelled(end, &dropped)?;
        }
        Ok(Closing::Done)
    }

    #[inline(never)]
    fn check_cancelled(&mut self, end: &End<'a, R>, dropped: &Dropped<R>) -> Outcome<()> {
        let at = end.point.value.to_f64();
        match [dropped.excess, dropped.mismatch]
            .map(|sum| sum.value.abs() > sum.error.times(SIGNIFICANT))
        {
            [true, _] => Err(self.tally.fail(Error::PoleOrder { at })),
            [_, true] => Err(self.tally.fail(Error::KinkAtPole { at })),
            _ => Ok(()),
        }
    }

    /// The exponent of the distance that multiplies the frame's form.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn exponent(&self) -> Ball<R> {
        let inputs = super::frame::plain_inputs(self.problem, &self.frame, self.known);
        self.frame.form.power.map_or(Ball::exact(0.0), |slot| tape::read(&inputs, &[], slot))
    }

    #[inline(always)]
    fn close_term(
        &mut self,
        end: &End<'a, R>,
        term: &Term,
        reach: R,
        may_sample: bool,
        dropped: &mut Dropped<R>,
    ) -> Outcome<Closing<R>> {
        let factor = Factor { power: self.exponent().value, logs: term.logs };
        let survey = &self.survey(end.cell(reach), factor, end.is_stubborn)?;
        let mut plan = Plan::Settled(Closing::Done);
        apart!(|| self.plan(end, term, reach, may_sample, survey).map(|chosen| plan = chosen))?;
        let trial = match &plan {
            &Plan::Settled(closing) => return Ok(closing),
            &Plan::Plain(size, halves) => self.try_plain(end, reach, size, halves)?,
            Plan::Weighted(size, weight) => {
                self.try_weighted(end, reach, *size, weight, dropped)?
            }
        };
        Ok(match trial {
            Trial::Resolved => {
                self.tally.skip(survey.hidden);
                Closing::Done
            }
            Trial::Overshadowed => Closing::Pole(self.frame.gap.value.abs()),
            _ => Closing::Unresolved,
        })
    }

    /// Chooses the closing panel for a term that matters, from its survey.
    #[inline(always)]
    fn plan(
        &mut self,
        end: &End<'a, R>,
        term: &Term,
        reach: R,
        may_sample: bool,
        survey: &Survey<R>,
    ) -> Outcome<Plan<R>> {
        if survey.mass <= self.tally.negligible() {
            self.tally.skip(survey.mass);
            return Ok(Plan::Settled(Closing::Done));
        }
        let (cell, exponent) = (end.cell(reach), self.exponent());
        let factor = Factor { power: exponent.value, logs: term.logs };
        let (range, added) = (&survey.range, self.added_order(cell));
        let order_of = |range: &Range<R>| {
            Exponent::of([factor.power, range.power], exponent.error).plus(added)
        };
        let (exact_order, order) = (order_of(range), order_of(range).value());
        let may_diverge = end.is_declared || end.is_two_sided;
        if order <= R::zero() && !may_diverge {
            let diverges = |range: &Range<R>| {
                let order = order_of(range).value();
                let is_definite = range.smallest() > R::zero() && !range.has(fact::OPAQUE);
                is_definite
                    && (order < R::zero()
                        || (order.is_zero() && range.logs + f32::from(term.logs) >= -1.0))
            };
            if diverges(range) || diverges(&self.leading_range(cell)) {
                return Err(self.diverge(end, order));
            }
        }
        if !survey.is_clear {
            let (&Survey { mass, hidden, .. }, &Range { power, hidden_power, .. }) =
                (survey, range);
            return Ok(Plan::Settled(Closing::Hidden(Unseen {
                mass,
                hidden,
                power,
                hidden_power,
            })));
        }
        // A local form's factor is meant to be smooth, even where its range cannot show that.
        let is_local = term.form.power.is_some();
        let is_regular = may_sample && (is_local || !(range.has(fact::MIXED) || range.logs != 0.0));
        let root = if range.has(fact::HALVES) || end.may_have_root { 2 } else { 1 };
        let mut power = exact_order.mapped(R::of(root.into()), -R::one());
        if power.value() > R::of(FLAT) && !is_local {
            power = Exponent::of([R::zero(); 2], R::zero());
        } else if power.value() > R::of(0.5) || (order <= R::zero() && !may_diverge) {
            // Whole powers can be left to the series, and so can leading terms that cancel.
            let top = if order > R::zero() { 0.5 } else { 0.0 };
            power = power.plus((R::of(top) - power.value()).floor());
        }
        let is_plain =
            is_regular && root == 1 && !is_local && !end.is_infinite && self.order_at_anchor() == 0;
        let size = self.size_for(range.sharpness * root as f32);
        Ok(
            if let Some(halves @ -1..=1) =
                halves(power.value()).filter(|_| is_plain && power.rest.is_zero())
            {
                Plan::Plain(size, halves)
            } else if let Some(distance) = self.pole_in_the_way(end, reach) {
                Plan::Settled(Closing::Pole(distance))
            } else if is_regular {
                let rounding = if halves(range.power).is_some() {
                    R::zero()
                } else {
                    range.power.abs() * R::epsilon()
                };
                let doubt =
                    if power.rest.is_zero() { R::zero() } else { exponent.error + rounding };
                let scale = if is_local || order <= R::zero() {
                    end.distance(reach).ln()
                } else {
                    R::zero()
                };
                let weight = Weight {
                    root: R::of(root.into()),
                    power,
                    doubt: doubt * R::of(root.into()),
                    factor,
                    scale,
                };
                Plan::Weighted(size, weight)
            } else {
                Plan::Settled(Closing::Irregular(survey.mass.is_finite()))
            },
        )
    }

    /// The distance of the pole from the end's point, if a panel that interpolates it cannot converge.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn pole_in_the_way(&self, end: &End<'a, R>, reach: R) -> Option<R> {
        if self.problem.order() == 0 || (self.order_at_anchor() > 0 && !end.is_infinite) {
            return None;
        }
        let [near, far] = self.pole_gaps(&Span::new(R::zero(), reach, 0));
        let is_in_the_way = if end.is_infinite {
            near.size() * R::of(if near.0 < R::zero() { BEYOND_POLE } else { BEHIND_POLE })
                > R::one()
        } else {
            near.size() + far.size() < R::of(APART)
        };
        is_in_the_way.then(|| near.size() * reach.abs())
    }

    #[cfg_attr(not(feature = "std"), inline(never))]
    fn try_plain(
        &mut self,
        end: &End<'a, R>,
        reach: R,
        size: usize,
        halves: i32,
    ) -> Outcome<Trial> {
        let edge = Some(&end.outer).filter(|_| !end.is_two_sided);
        self.try_span(&Span { halves: [halves, 0], edge, ..Span::new(R::zero(), reach, size) })
    }

    #[inline(never)]
    fn try_weighted(
        &mut self,
        end: &End<'a, R>,
        reach: R,
        size: usize,
        weight: &Weight<R>,
        dropped: &mut Dropped<R>,
    ) -> Outcome<Trial> {
        let panel = &mut Panel::new(Map::Linear { from: R::zero(), width: reach }, size);
        let (unit, logs, allowed) = apart!(|| {
            panel.map = match (end.is_infinite, weight.root.to_f32() as i32) {
                (false, 1) => panel.map,
                (is_infinite, root) => {
                    Map::Power { reach, exponent: if is_infinite { -root } else { root } }
                }
            };
            let power = weight.power.value();
            panel.tilt = Exponent::of(
                [weight.factor.power * weight.root, -power],
                weight.doubt + R::epsilon(),
            )
            .value();
            let unit = if weight.factor.power.is_zero() {
                R::one()
            } else {
                end.distance(reach).pow(weight.factor.power)
            };
            let logs = (weight.scale.abs() + R::one()).raised(weight.factor.logs.into());
            let is_finite_part = power <= -R::one();
            let allowed = if is_finite_part {
                R::tiny()
            } else {
                self.tally.negligible() * (power + R::one()) / (unit * logs).times(8.0)
            };
            (unit, logs, allowed)
        });
        let is_plain = weight.power.value().is_zero() && weight.factor.logs == 0;
        let (trial, fit) = (self.fit(panel, allowed, !is_plain)?, &panel.fit);
        if trial != Trial::Resolved {
            return Ok(trial);
        }
        apart!(|| {
            let gap = if end.is_infinite {
                R::infinity()
            } else {
                self.frame.gap.value.abs().max(reach.abs())
            };
            if is_plain {
                self.tally.add(
                    fit.sums.value.map(|part| part * unit),
                    fit.error() * unit,
                    fit.sums.mass * unit,
                    gap,
                );
                return Ok(());
            }
            let (value, error) = self.weighted_sum(fit, weight)?;
            self.tally.add(
                value.map(|part| part * unit),
                error * unit,
                fit.sums.mass * unit * logs,
                gap,
            );
            if end.is_two_sided && !end.is_declared {
                self.check_dropped(fit, weight, [unit, reach], dropped);
            }
            Ok(())
        })?;
        Ok(trial)
    }

    /// The finite part of the series times the weight, and its error.
    #[cfg_attr(not(feature = "std"), inline(never))]
    pub(super) fn weighted_sum(
        &mut self,
        fit: &Fit<R>,
        weight: &Weight<R>,
    ) -> Outcome<([R; 2], R)> {
        let divisions = weight.divisions();
        if divisions > MAX_DROPPED {
            let reason = "the order of this finite part is beyond the limit of 48";
            return Err(self.tally.fail(Error::Unsupported { reason }));
        }
        let (count, logs, root) = (self.degree(fit), usize::from(weight.factor.logs), weight.root);
        let (mut value, mut error, mut binomial) = ([R::zero(); 2], R::zero(), R::one());
        // ln d is scale + root · ln v, and its power is expanded.
        for k in 0..=logs {
            let moments = &mut self.buffers.samples[0][..count];
            let mut nearest = R::of(0.5);
            apart!(|| {
                moments::of_weight(moments, weight.power.plus(R::count(divisions)).value(), k)
            });
            for j in (1..=divisions).rev() {
                apart!(|| {
                    let order = weight.power.plus(R::count(j)).value();
                    let first = match (order.is_zero(), k) {
                        // The cut is at a distance in x, so the logarithm that is dropped leaves one of the reach.
                        (true, 0) => weight.scale / (root * R::count(logs + 1)),
                        (true, _) => R::zero(),
                        (false, _) => {
                            (1..=k).fold(R::one() / order, |term, j| -term * R::count(j) / order)
                        }
                    };
                    nearest = if order.is_zero() { nearest } else { nearest.min(order.abs()) };
                    moments::divide(moments, -R::one(), first);
                });
            }
            apart!(|| {
                let product = self.product(count, 0);
                let share =
                    binomial * weight.scale.raised((logs - k) as i32) * root.raised(k as i32);
                let sensitivity = R::count(k + 1) / nearest + weight.scale.abs();
                let roundings =
                    R::count(4 * (1 + divisions + k)) + weight.doubt * sensitivity / R::roundoff();
                value = [0, 1].map(|part| value[part] + product.value[part] * share);
                error = error + fit.error_of(&product, roundings) * share.abs();
                binomial = binomial * R::count(logs - k) / R::count(k + 1);
            });
        }
        Ok((value, error))
    }

    /// Records the terms that were dropped at a pole, and adds the residue if the pole is t ± i0.
    #[cfg_attr(not(feature = "std"), inline(never))]
    fn check_dropped(
        &mut self,
        fit: &Fit<R>,
        weight: &Weight<R>,
        [unit, reach]: [R; 2],
        dropped: &mut Dropped<R>,
    ) {
        let (count, root, is_left) = (self.degree(fit), weight.root, reach < R::zero());
        self.buffers.samples[0][..count].fill(R::zero());
        for j in 0..weight.divisions() {
            // The term is in d to the power of order − 1.
            let order = weight.power.plus(R::count(j + 1)).value() / root;
            if order > R::zero() {
                break;
            }
            moments::divide(
                &mut self.buffers.samples[0][..count],
                -R::one(),
                R::count(usize::from(j == 0)),
            );
            let product = self.product(count, 0);
            let [re, im] = product.value.map(|part| part * unit / root);
            let whole = halves(order)
                .filter(|halves| halves % 2 == 0 && weight.factor.logs == 0)
                .map(|halves| -halves / 2);
            let is_excess = order < R::of(0.5) - R::count(self.problem.spec.order);
            let left = match whole {
                // A Taylor coefficient of the numerator is the same from both sides.
                Some(n) if !is_excess => {
                    if n % 2 == 0 {
                        1.0
                    } else {
                        -1.0
                    }
                }
                _ if order > -R::one() && !is_excess && self.problem.height.is_none() => 1.0,
                _ => MISMATCH,
            };
            // Arbitrary, unrelated weights keep terms of different kinds from cancelling by chance.
            let mix = (order * R::of(0.731) + R::of(0.413) * R::count(weight.factor.logs.into()))
                .sin()
                + R::of(2.0);
            let mix = if is_left { mix.times(left) } else { mix };
            let term = Ball::within(
                (re + im.times(1.372)) * mix,
                fit.error_of(&product, R::count(count)) * unit * mix.abs().times(2.0),
            );
            let sum = if is_excess && whole.is_some() {
                &mut dropped.excess
            } else {
                &mut dropped.mismatch
            };
            *sum = *sum + term;
            if let (Some(0), Some((_, is_above)), false) = (whole, self.problem.height, is_left) {
                let turn = if is_above { R::half_turn() } else { -R::half_turn() };
                self.tally.add([-im * turn, re * turn], term.error.times(2.0), R::zero(), reach);
            }
        }
    }
}
