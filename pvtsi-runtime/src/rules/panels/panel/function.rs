//! What a panel has to check if the integrand calls a Rust function, which no range sees into.

use super::{At, Fit, Panel, Plan, Room};
use crate::number::{Real, Vector};

/// Correctness: a miss at an edge counts as a tail this many times smaller. It is felt only between
/// the edge and the first node, which for 24 nodes is a thousandth of the width.
const MISS: f64 = 32.0;
/// Speed: a probe may miss the series by this many times its own rounding.
const PROBE_ROUNDINGS: f64 = 4.0;
/// Correctness: the factor of a guessed root must be this share of its mean at the edge. A higher
/// power than the root would be too small at the probe to show that it goes on to the edge.
const VISIBLE: f64 = 1e-3;

/// What is known of an integrand that calls a Rust function.
#[derive(Clone, Copy)]
pub struct BlackBox<R> {
    /// The function sees x rounded, which in v is an error of this much.
    pub blur: R,
    /// The v at which a further sample checks each edge. Nothing else vouches for the function
    /// between there and the first node.
    pub margin: R,
    /// The same blur at the anchor. It counts only for a guessed root.
    pub root_blur: R,
    /// Whether the root of the weight is a guess at what the function does at the anchor.
    pub has_guessed_root: bool,
}

impl<R: Real> BlackBox<R> {
    /// Correctness: after this many panels around the pole have failed, the function may be singular
    /// there. Each halving that does not help shows a feature within the rest, so three leave an eighth.
    pub const DOUBTFUL: u8 = 3;

    /// For a panel where x is at most `size`, and changes at about this `slope`.
    #[inline(always)]
    pub fn new(size: R, slope: R) -> Self {
        let margin = if R::BITS < f64::MANTISSA_DIGITS {
            R::epsilon().times(2.0)
        } else {
            R::epsilon().sqrt()
        };
        Self {
            blur: size / slope.abs() * R::roundoff(),
            margin,
            root_blur: R::zero(),
            has_guessed_root: false,
        }
    }
}

impl<R: Real> Panel<'_, R> {
    /// v and 1 − v at the probe inside one edge.
    #[inline(always)]
    pub fn inside(&self, edge: usize) -> [R; 2] {
        let near = self.black_box.map_or(R::zero(), |function| function.margin);
        if edge == 0 { [near, R::one() - near] } else { [R::one() - near, near] }
    }

    /// Allows for the function's seeing x rounded, and adds what the series misses at the `probes` to its tail.
    #[inline(always)]
    pub(super) fn check_function<V: Vector<Real = R>, const PARTS: usize>(
        &self,
        zero: V,
        plan: &Plan<R>,
        room: &Room<R>,
        probes: &[[R; 3]; 2],
        fit: &mut Fit<R>,
    ) {
        let Some(function) = self.black_box else { return };
        let (margin, n) = (zero.lift(function.margin), plan.basis.size());
        let (mut tops, mut bottoms, mut spread) = ([[zero; 2]; PARTS], [zero; 2], zero);
        let middles = [0, PARTS - 1].map(|part| room.samples[part].as_flattened()[n / 2]);
        for at in At::each::<V>(0..plan.basis.blocks.len()) {
            // The barycentric formula at both probes, with one division.
            let [v, rest] = at.place(zero, plan.basis);
            let (near, far) = (v - margin, rest - margin);
            let share = at.of(zero, &plan.basis.blocks[at.block].barycentric) / (near * far);
            let shares = [share * far, share * near];
            bottoms = [bottoms[0] + shares[0], bottoms[1] + shares[1]];
            for (part, tops) in tops.iter_mut().enumerate() {
                let change = at.get(zero, room.samples[part]) - zero.lift(middles[part]);
                *tops = [change.mul_add(shares[0], tops[0]), change.mul_add(shares[1], tops[1])];
                spread = spread + change.abs();
            }
        }
        let mut miss = R::zero();
        for (edge, &[re, im, mut error]) in probes.iter().enumerate() {
            let (mut values, inverse) = ([re, im], R::one() / bottoms[edge].sum());
            if self.needs_weighing(plan) {
                self.weigh::<R, PARTS>(plan, self.inside(edge), &mut values, &mut error);
            }
            for part in 0..PARTS {
                let excess =
                    (values[part] - middles[part] - tops[part][edge].sum() * inverse).abs();
                // A function that is not finite so near an edge says nothing either way.
                miss = miss + R::zero().max(excess - error.times(PROBE_ROUNDINGS));
            }
            let is_guess = edge == 0 && function.has_guessed_root;
            if is_guess && values[0].abs() + values[1].abs() < fit.mass.times(VISIBLE) {
                miss = miss + fit.mass;
            }
        }
        // A series that these nodes resolve is nowhere steeper than about this sum.
        fit.doubt = spread.sum() * function.blur;
        fit.tail = fit.tail + miss.times(1.0 / MISS);
    }
}
