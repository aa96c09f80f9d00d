//! One integral of a family, before it is written in any particular way.

use std::f64::consts::FRAC_PI_2;
use std::fmt;

use pvtsi::Complex;

use crate::big::{Big, big, pi};
use crate::draw::right_angles;
use crate::trial::{Reference, Timed, Trial, Widen};

/// The value of a named draw.
#[derive(Clone)]
pub enum Drawn {
    Real(f64),
    Complex(Complex<f64>),
    Column(Vec<f64>),
}

/// How many right angles a float stands for, if it is such a multiple other than zero.
pub fn as_right_angles(value: f64) -> Option<i32> {
    let count = (value / FRAC_PI_2).round();
    ((1.0..=8.0).contains(&count.abs()) && right_angles(count as i32) == value)
        .then_some(count as i32)
}

impl Drawn {
    /// What a captured number means.
    pub fn exact(&self) -> Big {
        match *self {
            Self::Real(value) => {
                as_right_angles(value).map_or_else(|| big(value), |count| big(count) * pi() / 2.0)
            }
            // A point on the axis moves to the side that the sign of its zero names.
            Self::Complex(z) => Complex::new(z.re, z.im + 1e-200_f64.copysign(z.im)).into(),
            Self::Column(_) => unreachable!("a column is lifted as it was drawn"),
        }
    }
}

/// Every digit, in the form that a corpus has.
impl fmt::Display for Drawn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Real(value) => write!(f, "{value:?}"),
            Self::Complex(z) => write!(f, "{:?},{:?}", z.re, z.im),
            Self::Column(values) => f.write_str(&format!("{values:?}").replace(' ', "")),
        }
    }
}

/// What each named number means as it was written. A literal is not the float nearest to it.
pub type Meaning<'a> = &'a dyn Fn(&str) -> Big;

/// A type that a family may draw.
pub trait Parameter {
    /// The draw as a closed form sees it, where no arithmetic may round to `f64`.
    type Exact;
    fn drawn(&self) -> Drawn;
    fn lift(&self, name: &str, exact: Meaning) -> Self::Exact;
}

macro_rules! scalars {
    ($($scalar:ty => $drawn:expr;)*) => {$(
        impl Parameter for $scalar {
            type Exact = Big;
            fn drawn(&self) -> Drawn {
                $drawn(*self)
            }
            fn lift(&self, name: &str, exact: Meaning) -> Big {
                exact(name)
            }
        }
    )*};
}

scalars! {
    f32 => |value: f32| Drawn::Real(value.into());
    f64 => Drawn::Real;
    Complex<f32> => |z: Self| Drawn::Complex(z.widen());
    Complex<f64> => Drawn::Complex;
}

impl Parameter for i32 {
    type Exact = i32;
    fn drawn(&self) -> Drawn {
        Drawn::Real((*self).into())
    }
    fn lift(&self, _: &str, _: Meaning) -> i32 {
        *self
    }
}

impl Parameter for Vec<f64> {
    type Exact = Vec<Big>;
    fn drawn(&self) -> Drawn {
        Drawn::Column(self.clone())
    }
    fn lift(&self, _: &str, _: Meaning) -> Vec<Big> {
        self.iter().copied().map(big).collect()
    }
}

/// The reference for the numbers as they were written, or `None` if there is no integral.
pub type ClosedForm = Box<dyn Fn(Meaning) -> Option<Reference>>;

pub struct Case {
    /// The kernel as typed, without `m`.
    pub options: String,
    pub m: i32,
    pub draws: Vec<(&'static str, Drawn)>,
    /// Runs the macro's kernel, if one was compiled.
    pub kernel: Option<Box<dyn Fn() -> Timed>>,
    pub reference: ClosedForm,
}

impl Case {
    pub fn get(&self, name: &str) -> Option<&Drawn> {
        self.draws.iter().find(|(known, _)| *known == name).map(|(_, value)| value)
    }

    /// The trial of the macro's kernel, in which every number is captured.
    pub fn compiled(self) -> Option<Trial> {
        let timed = self.kernel.as_ref()?();
        let reference = (self.reference)(&|name| self.get(name).expect("a draw").exact());
        let draws: Vec<_> =
            self.draws.iter().map(|(name, value)| format!("{name}={value}")).collect();
        let inputs = format!("pvtsi!({}, m = {}); {}", self.options, self.m, draws.join(" "));
        Some(Trial {
            // Only a formula can be sampled.
            #[cfg(feature = "formulas")]
            allowance: if self.is_opaque() {
                None
            } else {
                let case = std::rc::Rc::new(self);
                Some(Box::new(move || crate::written::allowance::scaled(&case, 1.0)))
            },
            ..Trial::new(inputs, timed, reference)
        })
    }
}
