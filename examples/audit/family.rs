//! A family of integrals, and the macros that define one.

use std::time::{Duration, Instant};

use pvtsi::{Complex, Error, Estimate};

use crate::big::{Big, big};
use crate::draw::Draw;

/// What a family's results are compared with.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// A closed form.
    Exact,
    /// A closed form, at some poles of a sweep. Each must be within the estimate of `integrate`.
    Sweep,
    /// pvtsi itself at 128 bits, which may share a blind spot.
    Itself,
    /// Another way to the same integral. The claim has the errors of both.
    Crossed,
    /// Nothing: there is no integral.
    Refusal,
}

pub struct Family {
    pub name: &'static str,
    pub kind: Kind,
    /// The kernel as typed, without `m`.
    pub options: &'static str,
    pub run: fn(&mut Draw) -> Trial,
}

/// An `Estimate` of any primitive type.
#[derive(Clone, Copy)]
pub struct Claim {
    pub value: Complex<f64>,
    pub error: f64,
}

pub struct Trial {
    /// `m` and the draws, with every digit.
    pub inputs: String,
    pub result: Result<Claim, Error>,
    pub time: Duration,
    /// `None` if the integral does not exist.
    pub exact: Option<Big>,
}

pub trait Widen {
    fn widen(self) -> Complex<f64>;
}

impl Widen for f32 {
    fn widen(self) -> Complex<f64> {
        f64::from(self).into()
    }
}

impl Widen for f64 {
    fn widen(self) -> Complex<f64> {
        self.into()
    }
}

impl<T: Into<f64>> Widen for Complex<T> {
    fn widen(self) -> Complex<f64> {
        Complex::new(self.re.into(), self.im.into())
    }
}

pub fn timed<V: Widen, E: Into<f64>>(
    call: impl FnOnce() -> Result<Estimate<V, E>, Error>,
) -> (Result<Claim, Error>, Duration) {
    let start = Instant::now();
    let result = call().map(|ok| Claim { value: ok.value.widen(), error: ok.error.into() });
    (result, start.elapsed())
}

/// A draw as a closed form sees it, where no arithmetic may round to `f64`.
pub trait Lift {
    type Exact;
    fn lift(self) -> Self::Exact;
}

macro_rules! lift {
    ($($drawn:ty => $exact:ty, $lift:expr;)*) => {$(
        impl Lift for $drawn {
            type Exact = $exact;
            fn lift(self) -> $exact {
                $lift(self)
            }
        }
    )*};
}

/// Moves a point on the axis to the side that the sign of its zero names.
fn off_the_axis(z: Complex<f64>) -> Big {
    Complex::new(z.re, z.im + 1e-200_f64.copysign(z.im)).into()
}

lift! {
    i32 => i32, i32::from;
    f32 => Big, big;
    f64 => Big, big;
    Complex<f32> => Big, |z: Self| off_the_axis(z.widen());
    Complex<f64> => Big, off_the_axis;
    Vec<f64> => Vec<Big>, |values: Self| values.into_iter().map(big).collect();
}

macro_rules! kernel {
    ($m:literal, ($($options:tt)*)) => { pvtsi::pvtsi!(m = $m, $($options)*) };
}

/// A family from its name, its draws, its orders m, its options, and what the result must be.
///
/// That is a closed form in the draws, `itself`, or `no integral`. A leading `cauchy` calls that
/// method in place of `integrate`.
macro_rules! family {
    ($name:literal, |$m:ident, $r:ident, $t:ident| $draws:tt, $orders:tt, $options:tt, no integral) => {
        family!(@Refusal, integrate, $name, |$m, $r, $t| $draws, $orders, $options, None)
    };
    ($name:literal, |$m:ident, $r:ident, $t:ident| $draws:tt, [$order:literal], ($($options:tt)*), itself) => {
        family!(@Itself, integrate, $name, |$m, $r, $t| $draws, [$order], ($($options)*), {
            #[cfg(feature = "mp")]
            let exact = {
                let precise = kernel!($order, (precision = 128, $($options)*));
                Some(precise.eval(rug::Float::with_val(128, $t)).into())
            };
            // Such a family is not run.
            #[cfg(not(feature = "mp"))]
            let exact = None;
            exact
        })
    };
    ($name:literal, $($rest:tt)*) => { family!(integrate $name, $($rest)*) };
    ($method:ident $name:literal, |$m:ident, $r:ident, $t:ident| { $($draw:ident = $value:expr),* }, $orders:tt, $options:tt, $exact:expr) => {
        family!(@Exact, $method, $name, |$m, $r, $t| { $($draw = $value),* }, $orders, $options, {
            $(#[allow(unused_variables)] let $draw = $crate::family::Lift::lift($draw);)*
            Some($exact)
        })
    };
    (@$kind:ident, $method:ident, $name:literal, |$m:ident, $r:ident, $t:ident| { $($draw:ident = $value:expr),* }, [$($order:literal),*], $options:tt, $exact:expr) => {
        $crate::family::Family {
            name: $name,
            kind: $crate::family::Kind::$kind,
            options: stringify!($options),
            run: |$r| {
                let $m: i32 = $r.one_of([$($order),*]);
                $(let $draw = $value;)*
                let inputs = [format!("m = {}", $m), $(format!("{} = {:?}", stringify!($draw), $draw)),*];
                let (result, time) = match $m {
                    $($order => $crate::family::timed(|| kernel!($order, $options).$method($t)),)*
                    _ => unreachable!("drawn from the same list"),
                };
                $crate::family::Trial { inputs: inputs.join(", "), result, time, exact: $exact }
            },
        }
    };
}
