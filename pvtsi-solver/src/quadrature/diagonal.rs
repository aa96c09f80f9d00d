//! The panel around x = t: a product rule for each term of the kernel's local form.
//!
//! The local form is an identity, but that its factors are smooth is checked here, on every row.

use std::array::from_fn;

use pvtsi_runtime::__private::{Ball, Range, Scalar};
use pvtsi_runtime::Error;

use super::panel::samples;
use super::tables::{NODES, Parity, Singular, Tables, Values, tail};
use super::{Quadrature, Work};
use crate::piece::Site;
use crate::problem::finite;
use crate::reader::{Long, Reader, Sample};
use crate::refusal;
use pvtsi_fixed::Double;

/// The panel reaches at most this share of the way to the nearest edge.
const REACH: f64 = 0.35;
/// The most that the last term of the series may turn on one side, in radians.
const PHASE: f64 = 4.5;
/// How many coefficients of a factor have to be rounding, which leaves room for u.
const TAIL: usize = 6;
/// How small that is, relative to the factor.
const RESOLVED: f64 = 4e-15;
/// How often the panel may be halved.
const HALVINGS: usize = 64;

/// A factor at some offsets, and the rule that suits it there.
struct Factor<S> {
    term: usize,
    parity: Parity,
    offsets: Values<f64>,
    values: Values<Sample<S>>,
}

fn is_smooth<S: Double>(samples: &Values<Sample<S>>, signs: Values<f64>) -> bool {
    let values = from_fn(|j| samples[j].value.scaled(signs[j]));
    let allowed = samples.iter().map(|sample| RESOLVED * sample.value.size() + sample.error);
    tail(&Tables::get().chebyshev[NODES - TAIL..], &values) <= allowed.fold(0.0, f64::max)
}

impl<'a, S: Double> Quadrature<'_, 'a, S> {
    /// Adds the panel to the row, and returns how far it reaches on each side.
    pub(super) fn diagonal(
        &mut self,
        work: &mut Work<'a, S>,
        site: Site,
        t: Long,
    ) -> Result<f64, Error> {
        let piece = &self.pieces[site.piece];
        let stride = piece.stride(site.side, piece.variable(site.side, site.distance));
        let room = if piece.is_ring { piece.length / 2.0 } else { site.distance };
        let mut reach = (REACH * room).min(PHASE * stride / self.terms as f64);
        let readers =
            |(logs, form)| (logs, [1.0, -1.0].map(|side| self.problem.reader_at(form, t, side)));
        let mut terms: Vec<_> = self.problem.terms().map(readers).collect();
        let is_blurred = self.is_blurred(site.piece, site.side, site.distance);
        for _ in 0..HALVINGS {
            let is_clear = work.reader.as_mut().is_none_or(|reader| {
                [reach, -reach].into_iter().all(|reach| {
                    let range = reader.enclose(Range::monomial(reach, 1.0));
                    is_blurred || range.hidden <= f64::EPSILON * range.largest.min(f64::MAX)
                })
            });
            let mut factors = Vec::new();
            let mut is_resolved = is_clear;
            for (term, (_, readers)) in terms.iter_mut().enumerate() {
                is_resolved = is_resolved
                    && self.resolve(term, readers, reach, is_blurred, t, &mut factors)?;
            }
            if is_resolved {
                for factor in factors {
                    let (logs, readers) = &terms[factor.term];
                    self.add(work, site, &factor, (readers[0].power(), *logs), reach);
                }
                return Ok(reach);
            }
            reach /= 2.0;
        }
        Err(refusal::UNKNOWN_SINGULARITY)
    }

    /// Samples one factor into `factors`, and says whether it is smooth on each side.
    fn resolve(
        &mut self,
        term: usize,
        readers: &mut [Reader<S>; 2],
        reach: f64,
        is_blurred: bool,
        t: Long,
        factors: &mut Vec<Factor<S>>,
    ) -> Result<bool, Error> {
        let cosines = Tables::get().cosines;
        let mut side = |index: usize, offsets: Values<f64>| {
            let quick = |j: usize| Ball::given(offsets[j]);
            let values =
                samples(&mut readers[index], is_blurred, quick, |j| Long::exact(offsets[j]));
            self.evaluations += NODES;
            values.iter().try_for_each(|&sample| finite(sample, t).map(drop)).map(|()| values)
        };
        let offsets = cosines.map(|cosine| reach * cosine);
        let (right, left) =
            (side(0, offsets.map(f64::abs))?, side(1, offsets.map(|offset| -offset.abs()))?);
        let values = from_fn(|j| if offsets[j] > 0.0 { right[j] } else { left[j] });
        for (parity, signs) in
            [(Parity::Even, [1.0; NODES]), (Parity::Odd, cosines.map(f64::signum))]
        {
            if is_smooth(&values, signs) {
                factors.push(Factor { term, parity, offsets, values });
                return Ok(true);
            }
        }
        for (index, reach) in [reach, -reach].into_iter().enumerate() {
            let offsets = cosines.map(|cosine| reach * (1.0 + cosine) / 2.0);
            let values = side(index, offsets)?;
            if !is_smooth(&values, [1.0; NODES]) {
                return Ok(false);
            }
            factors.push(Factor { term, parity: Parity::OneSided, offsets, values });
        }
        Ok(true)
    }

    fn add(
        &mut self,
        work: &mut Work<S>,
        site: Site,
        factor: &Factor<S>,
        (power, logs): (f64, u32),
        reach: f64,
    ) {
        let &Factor { term, parity, offsets, values } = factor;
        let known = self.singular.iter().position(|rule| (rule.0, rule.1) == (term, parity));
        let index = known.unwrap_or_else(|| {
            self.singular.push((term, parity, Singular::new(power, logs, parity)));
            self.singular.len() - 1
        });
        for (j, weight) in self.singular[index].2.weights(reach).into_iter().enumerate() {
            let (argument, own) = self.beside(site, offsets[j]);
            let weight = own.scaled(weight);
            work.row.push(
                site.piece,
                argument,
                values[j].value * weight,
                values[j].error * weight.size(),
            );
        }
    }
}
