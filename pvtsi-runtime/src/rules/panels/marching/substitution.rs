//! Changes to the integrand on its way to a panel: a curved map of the axis, or a further factor.

use crate::number::{Ball, Basis, Real, Task, Vector};
use crate::program::{Batch, Parts};
use crate::range::halves;
use crate::rules::panels::integrand::Integrand;
use crate::rules::panels::panel::{At, Panel, divide_by_pole, half_power};
use crate::stack::apart;

/// A change, as a function of what the panel takes for the offset.
pub trait Pointwise<R: Real> {
    /// The true offset, and the magnitude of its slope.
    fn at<V: Vector<Real = R>>(&self, u: V) -> [V; 2];
    /// Turns the expression's value and error into what the panel is to see.
    fn weigh<V: Vector<Real = R>>(&self, anchor: R, u: V, values: &mut Parts<V>, error: &mut V);
}

/// The same behind a vtable, for a whole panel at a time.
pub trait Change<R: Real> {
    fn locate(&self, u: R) -> [R; 2];
    /// Replaces the offsets of a batch with the true ones, or weighs the values that have replaced those.
    fn apply(&self, place: (R, &Panel<R>, &Basis<R>), batch: &mut Batch<R>, has_values: bool);
}

impl<R: Real, P: Pointwise<R>> Change<R> for P {
    #[inline(never)]
    fn locate(&self, u: R) -> [R; 2] {
        apart!(|| self.at(u))
    }

    #[inline(never)]
    fn apply(&self, place: (R, &Panel<R>, &Basis<R>), batch: &mut Batch<R>, has_values: bool) {
        let (anchor, panel, basis) = place;
        apart!(|| for (edge, probe) in batch.probes.iter_mut().enumerate() {
            let u = panel.offset(0, panel.inside(edge));
            let [re, im, error] = probe;
            if has_values {
                let mut values = [*re, *im];
                weigh_one(self, anchor, u, &mut values, error);
                [*re, *im] = values;
            } else {
                *re = self.locate(u)[0];
            }
        });
        R::dispatch(Changing { change: self, anchor, panel, basis, batch, has_values });
    }
}

#[inline(never)]
fn weigh_one<R: Real>(
    change: &impl Pointwise<R>,
    anchor: R,
    u: R,
    values: &mut Parts<R>,
    error: &mut R,
) {
    change.weigh(anchor, u, values, error);
}

struct Changing<'a, 'b, R, P> {
    change: &'a P,
    anchor: R,
    panel: &'a Panel<'a, R>,
    basis: &'a Basis<'a, R>,
    batch: &'a mut Batch<'b, R>,
    has_values: bool,
}

impl<R: Real, P: Pointwise<R>> Task<R> for Changing<'_, '_, R, P> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) {
        let Self { change, anchor, panel, basis, batch, has_values } = self;
        let [real, imaginary, errors] =
            [&mut *batch.real, &mut *batch.imaginary, &mut *batch.errors]
                .map(|row| row.as_chunks_mut().0);
        for at in At::each::<V>(0..basis.blocks.len()) {
            // Such a panel is straight.
            let u =
                at.place(zero, basis)[0].mul_add(zero.lift(panel.width), zero.lift(panel.start()));
            if !has_values {
                at.set(
                    real,
                    if V::LANES == 1 {
                        zero.lift(change.locate(u.lane(0))[0])
                    } else {
                        change.at(u)[0]
                    },
                );
                continue;
            }
            let mut values = [
                at.get(zero, real),
                if imaginary.is_empty() { zero } else { at.get(zero, imaginary) },
            ];
            let mut error = at.get(zero, errors);
            if const { V::LANES == 1 } {
                let (mut single, mut own) = ([values[0].lane(0), values[1].lane(0)], error.lane(0));
                weigh_one(change, anchor, u.lane(0), &mut single, &mut own);
                (values, error) = ([zero.lift(single[0]), zero.lift(single[1])], zero.lift(own));
            } else {
                change.weigh(anchor, u, &mut values, &mut error);
            }
            at.set(real, values[0]);
            at.set(errors, error);
            if !imaginary.is_empty() {
                at.set(imaginary, values[1]);
            }
        }
    }
}

/// How the offset from the anchor follows from v in [0, 1].
#[derive(Clone, Copy)]
pub enum Curve<R> {
    /// from + width · v.
    Linear { from: R, width: R },
    /// reach · vᵉ for e = 2, −1 or −2.
    Power { reach: R, exponent: i32 },
    /// from · exp(growth · v).
    Graded { from: R, growth: R },
}

/// What the expression is multiplied by.
#[derive(Clone, Copy)]
pub enum Kernel<R> {
    /// The jacobian, the pole, and v to this power.
    Whole(R),
    /// The jacobian, and the offset in units of the panel to this order, which makes a numerator of `f`.
    Removed(usize),
    /// The sign of a pole on the anchor, and with `is_odd` the distance in units of the radius.
    Folded { is_odd: bool },
}

/// The integrand as a function of v, for a panel on [0, 1].
pub struct Substitution<R> {
    pub curve: Curve<R>,
    pub kernel: Kernel<R>,
    /// The tilt of a whole kernel, if that is a number of halves.
    halves: Option<i32>,
    gap: Ball<R>,
    /// The imaginary part of x less the pole.
    depth: Option<R>,
    order: usize,
}

impl<R: Real> Substitution<R> {
    #[inline(never)]
    pub fn new(integrand: &Integrand<R>, curve: Curve<R>, kernel: Kernel<R>) -> Self {
        let problem = integrand.problem;
        let depth =
            problem.height.map(|(height, is_above)| if is_above { -height } else { height });
        let halves = if let Kernel::Whole(tilt) = kernel { halves(tilt) } else { None };
        Self { curve, kernel, halves, gap: integrand.frame.gap, depth, order: problem.order() }
    }
}

impl<R: Real> Pointwise<R> for Substitution<R> {
    #[inline(always)]
    fn at<V: Vector<Real = R>>(&self, v: V) -> [V; 2] {
        match self.curve {
            Curve::Linear { from, width } => {
                [v.mul_add(v.lift(width), v.lift(from)), v.lift(width.abs())]
            }
            Curve::Power { reach, exponent: 2 } => {
                [v * v * v.lift(reach), (v + v) * v.lift(reach.abs())]
            }
            Curve::Power { reach, exponent } => {
                let inverse = v.splat(1.0) / v;
                let offset =
                    if exponent == -1 { inverse } else { inverse * inverse } * v.lift(reach);
                [offset, offset.abs() * inverse * v.splat((-exponent).into())]
            }
            Curve::Graded { from, growth } => {
                let offset = (v * v.lift(growth)).exp() * v.lift(from);
                [offset, (offset * v.lift(growth)).abs()]
            }
        }
    }

    #[inline(always)]
    fn weigh<V: Vector<Real = R>>(&self, _: R, v: V, values: &mut Parts<V>, error: &mut V) {
        let [offset, jacobian] = match V::LANES {
            1 => self.locate(v.lane(0)).map(|value| v.lift(value)),
            _ => self.at(v),
        };
        let (one, gap) = (v.splat(1.0), offset + v.lift(self.gap.value));
        // The jacobian and the tilt have two roundings each.
        let mut relative =
            v.lift(R::roundoff().times(if self.halves == Some(0) { 2.0 } else { 4.0 }));
        let (factor, order) = match self.kernel {
            Kernel::Whole(tilt) => {
                let tilt = match self.halves {
                    Some(halves) => half_power(v, halves),
                    None => v.pow(v.lift(tilt)),
                };
                (tilt * jacobian, self.order)
            }
            Kernel::Removed(order) => ((offset / jacobian).powi(order as u32) * jacobian, 0),
            Kernel::Folded { is_odd } => {
                let is_signed = self.order % 2 == 1 && self.gap.value.is_zero();
                let sign = if is_signed { offset.if_less(v.splat(0.0), -one, one) } else { one };
                (if is_odd { sign * (offset + offset).abs() / jacobian } else { sign }, 0)
            }
        };
        if order > 0 {
            // The gap is as uncertain as the offset, its own sum, and the anchor.
            let slip =
                (offset.abs() + gap.abs()).mul_add(v.lift(R::roundoff()), v.lift(self.gap.error));
            let distance = gap.abs() + v.lift(self.depth.map_or(R::zero(), R::abs));
            relative = (slip / distance).mul_add(v.lift(R::count(order)), relative);
        }
        let depth = self.depth.map(
            #[inline(always)]
            |depth| v.lift(depth),
        );
        divide_by_pole::<V, 2>((values, error), [factor, relative], (gap, depth), order);
    }
}

/// The whole integrand times `length`, at an offset.
#[inline(never)]
pub fn integrand_at<R: Real>(integrand: &mut Integrand<R>, offset: R, length: R) -> Parts<Ball<R>> {
    let [re, im] = integrand.probe_value(offset);
    let (mut values, mut error) = ([re.value, im.value], re.error + im.error);
    let whole = Substitution::new(
        integrand,
        Curve::Linear { from: offset, width: length },
        Kernel::Whole(R::zero()),
    );
    weigh_one(&whole, R::zero(), R::zero(), &mut values, &mut error);
    values.map(|value| Ball { value, error })
}
