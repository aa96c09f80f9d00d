//! How well a panel's series has converged, and whether that is enough.

use super::series::coefficient;
use super::{At, Method, Panel, Plan, Room, Weight};
use crate::number::{Basis, Real, TAIL, Vector};

/// Speed: a plain sum converges faster than its series, whose tail may therefore be this many
/// roundings. The tail is counted in the error whatever its size.
const SLACK: f64 = 128.0;
/// Speed: the same with a Rust function, whose whole tail counts.
const OPAQUE_SLACK: f64 = 32.0;
/// Speed: what the rounding of x does to a Rust function is usually this share of its bound.
const USUAL_DOUBT: f64 = 1.0 / 3.0;
/// Correctness: a tail above this share of a Rust function is never taken for its noise. A pole
/// between two floats is all noise too, and would be stepped over.
const NOISIEST: f64 = 1e-3;
/// Correctness: in an analytic series, all that follows the tail is less than this share of it. To
/// fall to rounding in 64 terms it shrinks 1.7 times a term, so the rest is 1/(1.7⁵ − 1) of the last five.
const BEYOND_TAIL: f64 = 0.25;
/// Correctness: that holds for a tail within this many ε of the samples, which has shrunk 1.5 times a term.
const CONVERGED: f64 = 4096.0;
/// Correctness: a tolerance may accept a series that shrinks only 1 + 1/16 times a term, as it does beside
/// the sharpest feature that a range lets pass. The rest is then 2.8 times the last five.
const BEYOND_EARLY_TAIL: f64 = 4.0;
/// Correctness: beside a singularity of sharpness s the coefficients fall like e^(−λk) with λ = 2/s, however
/// faint it is. Aliasing makes the j-th from the end 2λj times the first one beyond the series, and all
/// those beyond add up to 1/λ times that one. So they are s² times this share of the last two.
const SLOW_REST: f32 = 1.0 / 24.0;
/// Correctness: below this sharpness, that is less than [`BEYOND_TAIL`] allows already.
const SLOW_FROM: f32 = 4.0;
/// Correctness: the last two coefficients count only above these shares of the samples' rounding error, and
/// of ε times the samples. What hides below that adds less than the rounding does, which is counted in full.
const VISIBLE: [f64; 2] = [0.1, 0.25];
/// Speed: what the moments of each order of a pole may multiply a tail by.
const MAGNIFICATION: f64 = 32.0;
/// Speed: coefficients often fall faster than geometrically, so the largest basis is tried if they
/// seem to need up to this many times its nodes.
const OPTIMISM: f32 = 1.3;

/// The size of a panel's samples and of their errors.
#[derive(Clone, Copy)]
pub struct Fit<R> {
    /// The mean magnitude.
    pub mass: R,
    /// The root mean square of the rounding errors, or more.
    pub noise: R,
    /// The sum of the last coefficients.
    pub tail: R,
    /// An error of every sample, besides its own.
    pub doubt: R,
    /// What a faint singularity nearby may add beyond the series. A pole or a power magnifies that.
    pub slow_rest: R,
    /// Which of the last coefficients of the real part are negative.
    signs: [bool; TAIL],
}

/// The error that a panel may add without mattering.
#[derive(Clone, Copy)]
pub struct Allowance<R> {
    pub absolute: R,
    /// As a share of the panel's own ∫|f|.
    pub relative: R,
}

/// Why a panel is not added.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    /// About this many nodes should resolve it.
    Needs(f32),
    /// The pole lies badly for the method, and has to be sampled.
    Unstable,
    /// The trouble is near the first edge (0), near the second (2), or elsewhere (1). It would take about this many nodes.
    TooWide(u8, f32),
    /// Something is not finite.
    Broken,
}

impl<R: Real> Fit<R> {
    /// A tail above this share of a Rust function is never only its noise.
    pub const NOISIEST: f64 = NOISIEST;

    #[inline(always)]
    pub(super) fn measure<V: Vector<Real = R>, const PARTS: usize>(
        zero: V,
        basis: &Basis<R>,
        room: &Room<R>,
        sharpness: f32,
    ) -> Self {
        let (mut mass, mut squares, mut sums) = (zero, zero, [[zero; TAIL]; PARTS]);
        for at in At::each::<V>(0..basis.blocks.len()) {
            let (block, error) = (&basis.blocks[at.block], at.get(zero, room.errors()));
            for (part, sums) in sums.iter_mut().enumerate() {
                let sample = at.get(zero, room.samples[part]);
                mass = sample.abs().mul_add(at.of(zero, &block.weights), mass);
                if V::LANES > 1 {
                    for (sum, row) in sums.iter_mut().zip(&block.tail) {
                        *sum = sample.mul_add(at.of(zero, row), *sum);
                    }
                }
            }
            squares = error.mul_add(error, squares);
        }
        let (n, mut last, mut tail) = (basis.size(), [R::zero(); TAIL], R::zero());
        let mut last_two = R::zero();
        for part in (0..PARTS).rev() {
            for (k, last) in last.iter_mut().enumerate() {
                *last = match V::LANES {
                    1 => coefficient(basis, room.samples[part], n - TAIL + k),
                    _ => sums[part][k].sum(),
                };
            }
            tail = tail
                + ((last[0].abs() + last[1].abs())
                    + (last[2].abs() + last[3].abs())
                    + last[4].abs());
            last_two = last_two + (last[3].abs() + last[4].abs());
        }
        let squares = squares.sum();
        let noise = if squares < R::tiny() || squares == R::infinity() {
            largest(&room.errors().as_flattened()[..n])
        } else {
            (squares * (R::one() / R::of(f64::from(n as u32)))).sqrt()
        };
        let (mass, mut slow_rest) = (mass.sum(), R::zero());
        if sharpness > SLOW_FROM {
            let visible =
                last_two - noise.times(VISIBLE[0]) - mass * R::epsilon().times(VISIBLE[1]);
            slow_rest = visible.max(R::zero()).times((SLOW_REST * sharpness * sharpness).into());
        }
        Self {
            mass,
            noise,
            tail,
            doubt: R::zero(),
            slow_rest,
            signs: last.map(|it| it < R::zero()),
        }
    }

    #[inline(always)]
    pub fn is_finite(&self) -> bool {
        (self.mass + self.noise + self.tail).is_finite()
    }

    /// Whether only a tolerance or its smallness can have let it pass, so that it may still fall slowly.
    #[inline(always)]
    pub(super) fn is_early(&self) -> bool {
        self.tail > self.mass * R::epsilon().times(CONVERGED) + self.noise + self.doubt
    }

    /// The same with only the part of its tail that a sum over the nodes misses.
    #[inline(always)]
    pub(super) fn with_known_decay(&self, panel: &Panel<R>) -> Self {
        let share = match (self.is_early(), panel.is_analytic) {
            (true, _) => BEYOND_EARLY_TAIL,
            (false, true) => BEYOND_TAIL,
            (false, false) => 1.0,
        };
        Self { tail: self.tail.times(share), ..*self }
    }

    /// What every sample counts as wrong by, besides its rounding. The five coefficients of the tail
    /// do not all peak at one place.
    #[inline(always)]
    pub(super) fn common_error(&self) -> R {
        self.tail.times(0.75) + self.doubt + self.slow_rest
    }

    /// What to do about a tail that should be at `target`.
    #[inline(never)]
    fn refusal(&self, plan: &Plan<R>, target: R) -> Refusal {
        let (n, most) = (plan.basis.size() as f32, plan.most_nodes as f32);
        let folds = |level: R| -(level / self.mass).max(R::tiny()).ln().to_f32();
        let needed = n * folds(target) / folds(self.tail).max(1.0);
        if n < most && needed < OPTIMISM * most {
            return Refusal::Needs(needed.max(n + 1.0));
        }
        // The last coefficients alternate for a singularity beyond the first edge, and agree for the second.
        let changes = self.signs.windows(2).filter(|pair| pair[0] != pair[1]).count();
        Refusal::TooWide(if changes == 0 { 2 } else { u8::from(changes != TAIL - 1) }, needed)
    }
}

/// For errors whose squares are out of range.
#[cold]
#[inline(never)]
fn largest<R: Real>(errors: &[R]) -> R {
    errors.iter().fold(R::zero(), |most, &error| most.max(error))
}

impl<R: Real> Panel<'_, R> {
    /// Accepts a fit whose tail is no more than its own rounding and what is `allowed`.
    ///
    /// This decides only how much work is done. The error of the sum counts the tail whatever it is.
    #[inline(always)]
    pub fn judge(
        &self,
        plan: &Plan<R>,
        fit: &Fit<R>,
        allowed: Allowance<R>,
    ) -> Result<(), Refusal> {
        if !fit.is_finite() {
            return Err(Refusal::Broken);
        }
        let is_opaque = self.black_box.is_some();
        let is_sharp = match self.weight {
            Weight::Power(power) => power.is_even,
            Weight::Roots(_) => self.order > 1 && plan.method != Method::Sampled,
        };
        let slack = if is_sharp {
            2.0
        } else if is_opaque {
            OPAQUE_SLACK
        } else {
            SLACK
        };
        let rounding =
            fit.mass * R::roundoff().times(slack) + fit.noise + fit.doubt.times(USUAL_DOUBT);
        let rounding = if is_opaque { rounding.min(fit.mass.times(NOISIEST)) } else { rounding };
        if fit.tail <= rounding {
            return Ok(());
        }
        let allowed = (allowed.absolute / plan.scale()).max(allowed.relative * fit.mass.times(2.0));
        let granted = allowed * self.share(plan);
        let target = R::tiny().max(rounding + granted);
        if fit.tail <= target { Ok(()) } else { Err(fit.refusal(plan, target)) }
    }

    /// [`judge`](Self::judge), out of line.
    #[inline(never)]
    pub fn judged(
        &self,
        plan: &Plan<R>,
        fit: &Fit<R>,
        allowed: Allowance<R>,
    ) -> Result<(), Refusal> {
        self.judge(plan, fit, allowed)
    }

    /// The tail that brings an error of about one to the integral over v.
    #[inline(never)]
    pub fn share(&self, plan: &Plan<R>) -> R {
        match (self.weight, plan.method, self.order) {
            (Weight::Power(power), ..) => power.share(),
            (_, Method::Sampled, _) => R::of(0.5),
            (.., 1) => R::of(0.125),
            (.., m) => {
                let [near, far] = plan.pole.distances();
                near.min(far)
                    .min(R::of(1.0 / MAGNIFICATION))
                    .powi(m as u32 - 1)
                    .times(1.0 / MAGNIFICATION)
            }
        }
    }
}
