//! A second attempt at a panel, at twice the precision: when it is made, and the error that it leaves.

use super::Run;
use super::attempt::Request;
use super::tally::Round;
use crate::number::{Basis, Real};
use crate::rules::panels::panel::{Fit, Plan, Room};

/// Speed: rounding of more than this many units is cancellation, which twice the precision may cure.
const CANCELLED: f64 = 1024.0;
/// Speed: rounding up to this many times the allowed error is not worth a second attempt, which is far slower.
const TOLERABLE_ROUNDING: f64 = 64.0;
/// Correctness: the roundings of an offset, which a second attempt takes as exact: those of the node,
/// of its product with the width, and of the sum.
const OFFSET_ROUNDINGS: f64 = 3.0;

/// Whether a second attempt at twice the precision is worth its cost now.
#[inline(never)]
pub fn is_worth_width<R: Real>(
    run: &mut Run<R>,
    request: &Request<R>,
    plan: &Plan<R>,
    fit: &Fit<R>,
) -> bool {
    let Fit { mass, noise, .. } = *fit;
    if R::BITS > f64::MANTISSA_DIGITS || !(noise > mass * R::roundoff().times(CANCELLED)) {
        return false;
    }
    let [offset, slope] = request.locate(R::of(0.5));
    // A wave is as uncertain as its phase, and moving x by one float would change it as much.
    let phase = run.integrand.frame.x(offset).abs() / slope * R::count(4 * plan.basis.size());
    let is_phase = run.problem.layout.oscillates && noise <= mass * phase * R::epsilon();
    let has_lost_digits = noise > mass * R::epsilon().sqrt();
    let rounding = noise * plan.scale() / request.panel.share(plan);
    if (!request.is_strict && rounding <= run.tally.negligible().times(TOLERABLE_ROUNDING))
        || (is_phase && !has_lost_digits)
    {
        return false;
    }
    run.caution.wide_pause = run.caution.wide_pause.saturating_sub(1);
    if has_lost_digits {
        return true;
    }
    let is_needed = request.is_strict || run.tally.round == Round::Strict;
    if !is_needed && run.tally.round == Round::First {
        run.tally.curable = run.tally.curable + rounding;
        return false;
    }
    run.caution.wide_pause == 0
        && (run.integrand.budget.afford_polishing(plan.basis.size()) || is_needed)
}

/// Adds what the rounding of the nodes does to a second attempt, which takes each offset as exact.
#[inline(never)]
pub fn add_node_rounding<R: Real>(
    request: &Request<R>,
    basis: &Basis<R>,
    room: &mut Room<R>,
    fit: &mut Fit<R>,
) {
    if request.panel.order > 0 {
        add_local_node_rounding(request, basis, room, fit);
    }
    let pairs =
        room.rows(request.panel.parts(), basis.size()).flat_map(|samples| samples.windows(2));
    let variation = pairs.fold(R::zero(), |sum, pair| sum + (pair[1] - pair[0]).abs());
    let [offset, slope] = request.locate(R::of(0.5));
    fit.doubt =
        fit.doubt + variation * (offset.abs() / slope * R::roundoff().times(OFFSET_ROUNDINGS));
}

/// The same node by node. A pole picks out those beside it, where the slope may be far above its mean.
#[inline(never)]
fn add_local_node_rounding<R: Real>(
    request: &Request<R>,
    basis: &Basis<R>,
    room: &mut Room<R>,
    fit: &mut Fit<R>,
) {
    let (n, mut largest) = (basis.size(), R::zero());
    for j in 0..n {
        let rows = room.rows(request.panel.parts(), n);
        let slope_to =
            |samples: &[R], k: usize| (samples[k] - samples[j]) / (basis.node(k) - basis.node(j));
        let steepness = rows.fold(R::zero(), |sum, samples| {
            let neighbours =
                [j.checked_sub(1), Some(j + 1).filter(|&k| k < n)].into_iter().flatten();
            sum + neighbours.fold(R::zero(), |most, k| most.max(slope_to(samples, k).abs()))
        });
        let [offset, slope] = request.locate(basis.node(j));
        let error = steepness * offset.abs() / slope * R::roundoff().times(OFFSET_ROUNDINGS);
        room.add_error(j, error);
        largest = largest.max(error);
    }
    // A steep end has about two such nodes.
    fit.noise = fit.noise + largest * (R::of(2.0) / R::count(n)).sqrt();
}
