//! Every error that `Ball` claims, against MPFR.

use std::format;

use fastrand::Rng;

use super::oracle::{self, Exact, Worst, samples};
use crate::number::portable::Portable;
use crate::number::{Ball, Family, Function, Number, Real, Scalar, Task, Vector};

fn exact<R: Real>(x: R) -> Exact {
    Exact::of(x.to_f64())
}

/// Whether the truth is a number that `R` holds with room to spare.
fn fits<R: Real>(truth: Exact) -> bool {
    truth.abs() * exact(R::tiny()) < Exact::of(1e-4)
}

fn compare<R: Real>(
    worst: &mut Worst,
    name: &str,
    ball: Ball<R>,
    truth: Exact,
    place: impl core::fmt::Debug,
) {
    if fits::<R>(truth) {
        let name = format!("{name}, {} bits", R::BITS);
        worst.see(name, exact(ball.value) - truth, exact(ball.error), || format!("{place:?}"));
    }
}

/// A function of each argument in turn, in every lane, so that none sends another to the scalar path.
struct Lanes<'a, R>(Function, &'a [R; 8]);

impl<R: Real> Task<R> for Lanes<'_, R> {
    type Output = [Ball<R>; 8];
    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) -> Self::Output {
        core::array::from_fn(|i| {
            let y = Ball { value: zero.lift(self.1[i]), error: zero }.apply(self.0);
            Ball::within(y.value.lane(i % V::LANES), y.error.lane(i % V::LANES))
        })
    }
}

fn functions<R: Real + Portable>() {
    let (mut random, mut worst) = (Rng::with_seed(1), Worst::default());
    for function in Function::ALL {
        for _ in 0..samples(200) {
            let xs = [(); 8].map(|()| R::of(oracle::argument(&mut random, function)));
            for (x, vector) in xs.into_iter().zip(R::dispatch(Lanes(function, &xs))) {
                if !x.is_finite() {
                    continue;
                }
                let (truth, scalar) =
                    (exact(x).apply(function), Ball::<R>::given(x).apply(function));
                let libm = Ball { value: x.portably(function), ..scalar };
                for (path, ball) in [("platform", scalar), ("libm", libm), ("lanes", vector)] {
                    compare(&mut worst, &format!("{function:?}, {path}"), ball, truth, x.to_f64());
                }
            }
        }
    }
    worst.check();
}

fn two_arguments<R: Real>(libm: [fn(R, R) -> R; 2]) {
    let (mut random, mut worst) = (Rng::with_seed(2), Worst::default());
    for _ in 0..samples(2000) {
        let [x, y] = [(); 2].map(|()| R::of(oracle::argument(&mut random, Function::Exp)));
        if !(x.is_finite() && y.is_finite()) || x.is_zero() || y.is_zero() {
            continue;
        }
        let (place, [a, b]) = ([x, y].map(R::to_f64), [x, y].map(Ball::<R>::given));
        for (name, ball, value, truth) in [
            ("pow", a.abs().pow(b), libm[0](x.abs(), y), exact(x).abs().pow(exact(y))),
            ("atan2", a.atan2(b), libm[1](x, y), exact(x).atan2(exact(y))),
        ] {
            compare(&mut worst, &format!("{name}, platform"), ball, truth, place);
            compare(&mut worst, &format!("{name}, libm"), Ball { value, ..ball }, truth, place);
        }
    }
    worst.check();
}

/// A derivative of a family's member of some order, in every lane.
struct MemberOnLanes(Family, (f64, i32, u32));

impl<R: Real> Task<R> for MemberOnLanes {
    type Output = Ball<R>;
    #[inline(always)]
    fn run<V: Vector<Real = R>>(self, zero: V) -> Ball<R> {
        let Self(family, (z, order, derivative)) = self;
        let [z, order] =
            [z, order.into()].map(|value| Ball { value: zero.splat(value), error: zero });
        let y = z.special(family, order, derivative);
        Ball::within(y.value.lane(0), y.error.lane(0))
    }
}

fn families<R: Real>() {
    let (mut random, mut worst) = (Rng::with_seed(3), Worst::default());
    for family in Family::ALL {
        for _ in 0..samples(150) {
            let place @ (z, order, derivative) = oracle::member(&mut random, family);
            let at =
                |derivative| exact(R::of(z)).special(family, Exact::of(order.into()), derivative);
            let ball =
                Ball::<R>::given(R::of(z)).special(family, Ball::exact(order.into()), derivative);
            // Where the next derivative overflows, so may the error.
            let is_amplitude = matches!(family, Family::BesselP | Family::BesselQ);
            if ball.error.is_finite() || !is_amplitude && fits::<R>(at(derivative + 1)) {
                let (truth, vector) = (at(derivative), R::dispatch(MemberOnLanes(family, place)));
                compare(&mut worst, &format!("{family:?}"), ball, truth, place);
                compare(&mut worst, &format!("{family:?}, lanes"), vector, truth, place);
            }
        }
    }
    worst.check();
}

#[test]
fn functions_keep_their_allowances() {
    functions::<f64>();
}

#[test]
fn single_precision_functions_keep_their_allowances() {
    functions::<f32>();
}

#[test]
fn powers_and_angles_keep_their_allowances() {
    two_arguments::<f64>([libm::pow, libm::atan2]);
    two_arguments::<f32>([libm::powf, libm::atan2f]);
}

#[test]
fn hard_places_keep_their_allowances() {
    let (mut random, mut worst) = (Rng::with_seed(8), Worst::default());
    for _ in 0..samples(1500) {
        // Just above n − 1, libm starts to recur upwards, before J has begun to oscillate.
        let order = if random.u32(..8) > 0 { random.i32(2..12) } else { random.i32(12..400) };
        let turning = f64::from(order - random.i32(0..2)) + random.f64().powi(2);
        let beside_root = 1.4 + 0.2 * random.f64();
        for (family, z) in [(Family::BesselJ, turning), (Family::Digamma, beside_root)] {
            let ball = Ball::<f64>::given(z).special(family, Ball::exact(order.into()), 0);
            let truth = exact(z).special(family, Exact::of(order.into()), 0);
            compare(&mut worst, &format!("{family:?}"), ball, truth, (z, order));
        }
    }
    worst.check();
}

#[test]
fn families_keep_their_allowances() {
    families::<f64>();
}

#[test]
fn single_precision_families_keep_their_allowances() {
    families::<f32>();
}
