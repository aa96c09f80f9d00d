//! Special functions on lanes against the wide type, which has other methods and twice the digits.

use std::collections::BTreeMap;
use std::string::String;
use std::{format, println};

use fastrand::Rng;

use crate::number::{Ball, Extended, Family, Function, Number, Real, Scalar, Task, Vector};

/// How far an inexact argument is from the true one, as a share of its size.
const DOUBT: f64 = 1e-11;

#[derive(Clone, Copy, Debug)]
enum Case {
    Function(Function),
    Member(Family, i32),
    Angle(f64),
}

impl Case {
    fn at<N: Number>(self, x: N) -> N {
        let constant = |value: f64| x.lift(Scalar::given(Real::of(value)));
        match self {
            Self::Function(function) => x.apply(function),
            Self::Member(family, order) => x.special(family, constant(order.into()), 0),
            Self::Angle(run) => x.atan2(constant(run)),
        }
    }

    fn draw(random: &mut Rng) -> Self {
        use Function::*;
        let order = [random.i32(0..2), random.i32(-6..7), random.i32(0..110)][random.usize(..3)];
        match random.usize(..17) {
            index @ ..10 => Self::Member(Family::ALL[index], order),
            10 => Self::Angle(8.0 * random.f64() - 4.0),
            index => Self::Function([Cbrt, Asinh, Erf, Erfc, Erfcx, Gamma][index - 11]),
        }
    }
}

/// For each kind of case, the largest share of its claimed error that was used, and where.
struct Shares(BTreeMap<String, (f64, String)>);

impl<R: Real> Task<R> for &mut Shares {
    type Output = ();
    fn run<V: Vector<Real = R>>(self, zero: V) {
        let mut random = Rng::with_seed(4);
        let factor = std::env::var("PVTSI_SAMPLES").map_or(1, |factor| factor.parse().unwrap());
        for round in 0..600 * factor {
            let (case, doubt) = (Case::draw(&mut random), if round % 4 == 0 { DOUBT } else { 0.0 });
            let reach = [1e-30, 1e-3, 1.5, 6.0, 12.0, 38.0, 150.0, 680.0, 1e5][random.usize(..9)];
            let least = [0.0, 0.7, -1.0][random.usize(..3)];
            let x = zero.generate(|_| R::of(reach * (least + (1.0 - least) * random.f64())));
            let y = case.at(Ball { value: x, error: x.abs() * x.splat(doubt) });
            for i in 0..V::LANES {
                let given = R::Wide::given(x.lane(i));
                let truth = case.at(given + given * R::Wide::given(R::of(0.99 * doubt)));
                if !(truth.narrowed().value.is_finite() && y.error.lane(i).is_finite()) {
                    continue;
                }
                // Between their series and their expansion, the wide J and Y are no better than floats.
                let miss = (R::Wide::given(y.value.lane(i)) - truth).value().abs() - truth.error();
                let share = (miss / R::Wide::given(y.error.lane(i))).narrowed().value.to_f64();
                let name = format!("{case:?}");
                let kind =
                    name.split([',', '.', '-']).next().unwrap().trim_end_matches(char::is_numeric);
                let worst = self.0.entry(format!("{kind} {doubt}")).or_default();
                if share > worst.0 || y.value.lane(i).is_nan() {
                    *worst = (share, format!("{name} at {}", x.lane(i).to_f64()));
                }
            }
        }
    }
}

fn check<R: Real>() {
    let mut shares = Shares(BTreeMap::new());
    R::dispatch(&mut shares);
    shares.0.iter().for_each(|(kind, (share, place))| println!("{kind}: {share:.2}, {place}"));
    assert!(shares.0.len() > 30 && shares.0.values().all(|(share, _)| *share <= 1.0));
}

#[test]
fn special_functions_on_lanes_are_within_their_errors() {
    check::<f64>();
}

#[test]
fn single_precision_special_functions_on_lanes_are_within_their_errors() {
    check::<f32>();
}
