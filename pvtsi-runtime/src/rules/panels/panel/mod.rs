//! One panel: the integral over a span, from the integrand's values at Chebyshev points.
//!
//! A [`Panel`] says how its variable v in [0, 1] maps to the axis, which singular factor is left to its
//! weight, and where the pole is. Whoever places it takes four steps:
//!
//! | step | decides | files |
//! | --- | --- | --- |
//! | [`plan`](Panel::plan) | how the pole enters, and how many nodes to take | `plan`, `pole` |
//! | [`fit`](Panel::fit_on) | the samples, and the size of their last coefficients | `map`, `samples`, `function`, `room` |
//! | [`judge`](Panel::judge) | whether that resolves it, and what to try if not | `fit` |
//! | [`sum`](Panel::sum_on) | the integral and its error | `weights`, `division`, `off_axis`; `series`, `power`, `moments` |
//!
//! Nothing here knows of expressions, ranges or marks.

mod complex;
mod division;
mod fit;
mod function;
mod map;
mod moments;
mod off_axis;
mod plan;
mod pole;
mod pole_integrals;
mod power;
mod room;
mod samples;
mod series;
#[cfg(test)]
mod tests;
mod weights;

pub use complex::Complex;
pub use division::Prepared;
pub use fit::{Allowance, Fit, Refusal};
pub use function::BlackBox;
pub use map::{Bend, Map};
pub use plan::{
    APART, BEYOND_POLE, Method, Plan, UNIT_REACH, nodes_for, nodes_to_reach, nodes_within,
};
pub use power::{Exponent, Power, Report};
pub use room::{At, Room, with_room};
pub use samples::{Sampler, divide_by_pole, half_power};
pub use series::Series;

use crate::number::{Quad, Real, Task, Vector};
use crate::program::Parts;

/// The singular factor that a panel integrates exactly.
#[derive(Clone, Copy)]
pub enum Weight<'a, R> {
    /// v and 1 − v to the power of this many halves, from −1 to 1. The second is zero if the first is.
    /// The panel divides the integrand by them.
    Roots([i32; 2]),
    /// A power and a logarithm of v. The sampler gives only what multiplies them.
    Power(&'a Power<R>),
}

/// A span of the axis, and what is known of the integrand there.
#[derive(Clone, Copy)]
pub struct Panel<'a, R> {
    pub map: Map<'a, R>,
    /// The slope of the offset, times the square of a bent map's bottom.
    pub width: R,
    pub weight: Weight<'a, R>,
    /// The order of the pole that the integrand is to be divided by.
    pub order: usize,
    /// x − t at each edge, times a bent map's bottom.
    pub gaps: [R; 2],
    /// The uncertainty of each edge, in v.
    pub slips: [R; 2],
    /// The pole's distance from the axis, and whether it is above, if it may be off it.
    pub height: Option<(R, bool)>,
    /// Whether the integrand has an imaginary part.
    pub is_complex: bool,
    /// Whether ranges have shown that the samples are those of an analytic function.
    pub is_analytic: bool,
    /// How many times narrower than the panel its finest feature may be. If that is not known it is infinite.
    pub sharpness: f32,
    pub black_box: Option<BlackBox<R>>,
}

/// A panel's integral.
#[derive(Clone, Copy)]
pub struct Part<R> {
    pub value: Parts<R>,
    pub error: R,
    /// ∫|f|, with the pole counted as no nearer than the panel is wide.
    pub mass: R,
}

/// An integral over v, and a bound on its error.
struct Sum<R> {
    value: Parts<R>,
    error: R,
}

impl<R: Real> Panel<'_, R> {
    /// A real, analytic integrand on a straight span from the anchor, with no weight and no pole.
    #[inline(always)]
    pub fn plain(width: R) -> Self {
        Self {
            map: Map::Straight(R::zero()),
            width,
            weight: Weight::Roots([0; 2]),
            order: 0,
            gaps: [R::one(); 2],
            slips: [R::zero(); 2],
            height: None,
            is_complex: false,
            is_analytic: true,
            sharpness: 1.0,
            black_box: None,
        }
    }

    /// How many parts the samples have.
    #[inline(always)]
    pub fn parts(&self) -> usize {
        1 + usize::from(self.is_complex || self.height.is_some())
    }

    /// Whether the weight is a power that only [`Power::sum`] can take.
    #[inline(always)]
    pub fn needs_power_sum(&self, plan: &Plan<R>) -> bool {
        matches!(self.weight, Weight::Power(_))
            && crate::stack::apart!(|| weights::Weights::of(self.weight, plan.basis).is_none())
    }

    /// What the sum of a real panel needs of its pole, if that modifies the weights.
    #[inline(always)]
    pub fn prepare<V: Vector<Real = R>>(
        &self,
        zero: V,
        plan: &Plan<R>,
        room: &mut Room<R>,
    ) -> Option<Prepared<R>> {
        (plan.method == Method::Weights).then_some(())?;
        Some(division::prepare(
            zero,
            (self, plan),
            &weights::Weights::of(self.weight, plan.basis)?,
            room,
        ))
    }

    /// The integral of any other panel that is resolved. `None` if the pole lies badly for its method.
    #[inline(always)]
    pub fn sum_on<V: Vector<Real = R>, const PARTS: usize>(
        &self,
        zero: V,
        plan: &Plan<R>,
        room: &mut Room<R>,
        fit: &Fit<R>,
        prepared: Option<Prepared<R>>,
    ) -> Option<Part<R>> {
        let (pole, weights) = (&plan.pole, weights::Weights::of(self.weight, plan.basis));
        let sum = match (plan.method, weights) {
            (Method::Sampled, Some(weights)) => room.weighted_sum::<V, PARTS>(
                zero,
                plan.basis,
                &weights,
                &fit.with_known_decay(self),
            ),
            (Method::Weights, Some(weights)) if const { PARTS == 1 && Method::may_weigh::<R>() } => {
                let prepared = match prepared {
                    Some(prepared) => prepared,
                    None => division::prepare(zero, (self, plan), &weights, room),
                };
                division::sum(zero, (self, plan), (&weights, prepared), room, fit)?
            }
            (Method::Weights, Some(weights)) if const { Method::may_weigh::<R>() } => {
                off_axis::sum(zero, plan, &weights, room, &fit.with_known_decay(self))
            }
            _ => Series::new(plan.basis, room, fit, PARTS).with_pole::<PARTS>(self, plan)?,
        };
        let distance = pole.gaps[0].0.abs().max(pole.gaps[1].0.abs()).max(R::one());
        let mass = match self.weight {
            Weight::Power(power) => power.mass(&sum, fit),
            _ if plan.method == Method::Sampled => fit.mass,
            _ => fit.mass / distance,
        };
        let part = self.scaled::<PARTS>(plan, sum, mass);
        part.error.is_finite().then_some(part)
    }

    /// The roots at the two edges.
    #[inline(always)]
    fn halves(&self) -> [i32; 2] {
        if let Weight::Roots(halves) = self.weight { halves } else { [0; 2] }
    }

    /// A sum over v and its `mass`, as integrals over x.
    #[inline(always)]
    fn scaled<const PARTS: usize>(&self, plan: &Plan<R>, sum: Sum<R>, mass: R) -> Part<R> {
        let (Sum { value: [re, im], mut error }, scale) = (sum, plan.scale());
        if let Map::Bent(_) = self.map {
            // The unit is a product of m + 1 rounded factors.
            error = error + (re.abs() + im.abs()) * R::epsilon() * R::count(1 + self.order);
        }
        let Complex(re, im) =
            if PARTS == 1 { Complex::real(re * plan.unit.0) } else { Complex(re, im) * plan.unit };
        Part { value: [re, im], error: error * scale, mass: mass * scale }
    }
}

type Fitter<R> = fn(&Panel<R>, &Plan<R>, &mut Room<R>, &mut dyn Sampler<R>) -> Fit<R>;
/// Gives the integral of a resolved panel.
pub type Summer<R> = fn(&Panel<R>, &Plan<R>, &mut Room<R>, &Fit<R>) -> Option<Part<R>>;

/// The two steps that run on vector lanes, compiled once for any panel with so many parts.
pub struct Steps<R> {
    pub fit: Fitter<R>,
    pub sum: Summer<R>,
}

impl<R: Real> Steps<R> {
    pub const fn of<const PARTS: usize>() -> Self {
        #[inline(never)]
        fn fit<R: Real, const PARTS: usize>(
            panel: &Panel<R>,
            plan: &Plan<R>,
            room: &mut Room<R>,
            sampler: &mut dyn Sampler<R>,
        ) -> Fit<R> {
            Quad::dispatch(&mut Fitting::<R, PARTS>(panel, plan, room, sampler))
        }
        #[inline(never)]
        fn sum<R: Real, const PARTS: usize>(
            panel: &Panel<R>,
            plan: &Plan<R>,
            room: &mut Room<R>,
            fit: &Fit<R>,
        ) -> Option<Part<R>> {
            Quad::dispatch(&mut Summing::<R, PARTS>(panel, plan, room, fit))
        }
        Self { fit: fit::<R, PARTS>, sum: sum::<R, PARTS> }
    }
}

struct Fitting<'a, 'b, R, const PARTS: usize>(
    &'a Panel<'a, R>,
    &'a Plan<'a, R>,
    &'a mut Room<'b, R>,
    &'a mut dyn Sampler<R>,
);

impl<R: Real, const PARTS: usize> Task<R> for &mut Fitting<'_, '_, R, PARTS> {
    type Output = Fit<R>;

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) -> Fit<R> {
        self.0.fit_on::<V, PARTS>(zero, self.1, self.2, self.3)
    }
}

struct Summing<'a, 'b, R, const PARTS: usize>(
    &'a Panel<'a, R>,
    &'a Plan<'a, R>,
    &'a mut Room<'b, R>,
    &'a Fit<R>,
);

impl<R: Real, const PARTS: usize> Task<R> for &mut Summing<'_, '_, R, PARTS> {
    type Output = Option<Part<R>>;

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) -> Self::Output {
        self.0.sum_on::<V, PARTS>(zero, self.1, self.2, self.3, None)
    }
}
