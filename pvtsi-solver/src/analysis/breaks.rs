//! How u behaves on both sides of a break.

use pvtsi_runtime::__private::Scalar;
use pvtsi_runtime::{Complex, Error};

use super::growth::{growth_of, simplest};
use super::symbol::SAME_ORDER;
use super::{GRADED, STEEPEST};
use crate::piece::Piece;
use crate::problem::Problem;
use crate::reader::Long;
use crate::refusal;
use crate::statement::Role;
use pvtsi_fixed::{Double, Field};

type C = Complex<f64>;
/// A function of the distance from an edge of a piece.
type Profile<'f, S> = &'f mut dyn FnMut(&Piece<S>, usize, f64) -> Result<C, Error>;

/// The distances at which both sides are compared, as shares of the shorter piece.
const DEPTHS: [f64; 3] =
    [1.0 / (1_u64 << 24) as f64, 1.0 / (1_u64 << 32) as f64, 1.0 / (1_u64 << 40) as f64];
/// A smaller relative jump is rounding.
const SMOOTH: f64 = 1e-13;
/// A function that grows by this factor between the distances is unbounded.
const UNBOUNDED: f64 = 1.1;
/// Where the kernel is read, as a share of the piece on the right.
const FAR: f64 = 0.381_966;

impl<S: Double> Problem<'_, S> {
    /// Sets the edges at which two pieces meet.
    pub fn shape_break(
        &self,
        pieces: &mut [Piece<S>],
        pair: [usize; 2],
        order: f64,
    ) -> Result<(), Error> {
        let [left, right] = pair.map(|index| &pieces[index]);
        let (length, far) = (left.length.min(right.length), FAR * right.length);
        // The power of the distance in the data: 1 for a kink, 0 for a jump, less for a singularity.
        let (mut roughest, mut is_unbounded, mut is_local) = (1.0_f64, false, true);
        let mut compare = |value: Profile<S>| {
            let (mut steps, mut sizes) = ([0.0; 3], [0.0; 3]);
            for (k, share) in DEPTHS.into_iter().enumerate() {
                let d = share * length;
                let (before, after) = (value(left, 1, 2.0 * d)?, value(right, 0, d)?);
                (steps[k], sizes[k]) = ((after - before).size(), before.size() + after.size());
            }
            if let Some(growth) = growth_of(steps).filter(|_| steps[2] > SMOOTH * sizes[2]) {
                roughest = roughest.min(growth.power);
                is_unbounded |= sizes[2] > UNBOUNDED * sizes[0];
            }
            Ok::<_, Error>(())
        };
        for form in self.data().chain(self.form(Role::Own(0))) {
            compare(&mut |piece, side, d| {
                Ok(self.at(Some(form), piece.point(side, d))?.value.cast())
            })?;
        }
        compare(&mut |piece, side, d| {
            let offset = Long::exact(far) + (piece.edges[side].at - piece.point(side, d));
            Ok(self.kernel(piece.point(side, d), offset)?.cast())
        })?;
        compare(&mut |piece, side, d| {
            let part = self.principal(piece, side, d)?.ok_or(refusal::DEGENERATE)?;
            is_local &= order.abs() < SAME_ORDER && part.values[0] == part.values[1];
            Ok(part.values[0])
        })?;
        let (power, grade, is_leading) = match simplest(roughest + order, SAME_ORDER) {
            ..=-1.0 => return Err(refusal::TOO_SINGULAR),
            0.0.. if is_local && !is_unbounded => (0.0, 1, true),
            // A logarithm, or a power that depends on how the coefficients jump.
            0.0 => (-0.5, STEEPEST, false),
            0.0.. => (0.0, GRADED, true),
            power => (power, GRADED, true),
        };
        // Where the operator differentiates, a point force could hide in equations that count for less.
        let discount = (order < SAME_ORDER).then_some(power - order);
        for (index, side) in [(pair[0], 1), (pair[1], 0)] {
            let edge = &mut pieces[index].edges[side];
            (edge.power, edge.grade) = (S::real(power), grade);
            (edge.is_leading, edge.discount) = (is_leading, discount);
        }
        Ok(())
    }
}
