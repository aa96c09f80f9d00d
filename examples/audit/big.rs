//! Complex numbers of many bits that are `Copy`, so that a closed form reads as it does on paper.

use std::cell::RefCell;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use pvtsi::Complex;
use rug::Float;
use rug::float::Constant;

/// A third derivative by differences can cost 360 of these, and the series of a fast wave 580.
const BITS: u32 = 768;

thread_local!(static NUMBERS: RefCell<Vec<[Float; 2]>> = const { RefCell::new(Vec::new()) });

/// The place of a number in a list that lasts for one [`scope`].
#[derive(Clone, Copy)]
pub struct Big(usize);

/// Runs `work`, and then frees every [`Big`] that it made.
pub fn scope<T>(work: impl FnOnce() -> T) -> T {
    let before = NUMBERS.with_borrow(Vec::len);
    let result = work();
    NUMBERS.with_borrow_mut(|numbers| numbers.truncate(before));
    result
}

fn float<T>(value: T) -> Float
where
    Float: rug::Assign<T>,
{
    Float::with_val(BITS, value)
}

impl Big {
    fn new(parts: [Float; 2]) -> Self {
        NUMBERS.with_borrow_mut(|numbers| {
            numbers.push(parts);
            Self(numbers.len() - 1)
        })
    }

    fn read<T>(self, reader: impl FnOnce(&Float, &Float) -> T) -> T {
        NUMBERS.with_borrow(|numbers| reader(&numbers[self.0][0], &numbers[self.0][1]))
    }

    /// Applies a function of MPFR to the real part.
    fn real(self, function: impl FnOnce(Float) -> Float) -> Self {
        function(self.read(|re, _| re.clone())).into()
    }

    pub fn is_real(self) -> bool {
        self.read(|_, im| im.is_zero())
    }

    /// The real part, rounded.
    pub fn to_f64(self) -> f64 {
        self.read(|re, _| re.to_f64())
    }

    /// The modulus, rounded.
    pub fn size(self) -> f64 {
        self.read(|re, im| re.to_f64().hypot(im.to_f64()))
    }
}

/// Rounded to `f64`.
impl fmt::Display for Big {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.read(|re, im| Complex::new(re.to_f64(), im.to_f64())) {
            Complex { re, im: 0.0 } => write!(f, "{re:e}"),
            z => write!(f, "{z:e}"),
        }
    }
}

impl From<Float> for Big {
    fn from(re: Float) -> Self {
        Self::new([if re.prec() == BITS { re } else { float(re) }, float(0)])
    }
}

impl From<f64> for Big {
    fn from(re: f64) -> Self {
        float(re).into()
    }
}

impl From<Complex<f64>> for Big {
    fn from(z: Complex<f64>) -> Self {
        Self::new([float(z.re), float(z.im)])
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, |$a:ident, $b:ident, $c:ident, $d:ident| $parts:expr) => {
        impl<T: Into<Big>> $trait<T> for Big {
            type Output = Big;
            #[allow(clippy::suspicious_arithmetic_impl, reason = "complex arithmetic mixes them")]
            fn $method(self, other: T) -> Big {
                let other: Big = other.into();
                Big::new(self.read(|$a, $b| other.read(|$c, $d| $parts)))
            }
        }

        impl $trait<Big> for f64 {
            type Output = Big;
            fn $method(self, other: Big) -> Big {
                big(self).$method(other)
            }
        }
    };
}

operator!(Add, add, |a, b, c, d| [float(a + c), float(b + d)]);
operator!(Sub, sub, |a, b, c, d| [float(a - c), float(b - d)]);
operator!(Mul, mul, |a, b, c, d| [float(a * c - b * d), float(a * d + b * c)]);
operator!(Div, div, |a, b, c, d| if d.is_zero() {
    [float(a / c), float(b / c)]
} else {
    let norm = float(c * c + d * d);
    [float(a * c + b * d) / &norm, float(b * c - a * d) / &norm]
});

impl Neg for Big {
    type Output = Self;
    fn neg(self) -> Self {
        0.0 - self
    }
}

impl std::iter::Sum for Big {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(big(0), Add::add)
    }
}

pub fn big(value: impl Into<f64>) -> Big {
    value.into().into()
}

/// The number that a decimal literal means.
#[cfg(feature = "formulas")]
pub fn decimal(text: &str) -> Big {
    float(Float::parse(text).expect("a decimal literal")).into()
}

pub fn pi() -> Big {
    float(Constant::Pi).into()
}

pub fn euler() -> Big {
    float(Constant::Euler).into()
}

pub fn i() -> Big {
    Complex::i().into()
}

pub fn re(z: Big) -> Big {
    z.real(|re| re)
}

pub fn im(z: Big) -> Big {
    z.read(|_, im| im.clone()).into()
}

pub fn conj(z: Big) -> Big {
    re(z) - i() * im(z)
}

pub fn abs(z: Big) -> Big {
    z.read(|re, im| float(re.hypot_ref(im))).into()
}

pub fn arg(z: Big) -> Big {
    z.read(|re, im| float(im.atan2_ref(re))).into()
}

pub fn exp(z: Big) -> Big {
    let size = z.real(Float::exp);
    if z.is_real() { size } else { size * (cos(im(z)) + i() * sin(im(z))) }
}

/// The principal branch, as are [`pow`] and [`sqrt`].
pub fn ln(z: Big) -> Big {
    abs(z).real(Float::ln) + i() * arg(z)
}

pub fn pow(z: Big, p: impl Into<Big>) -> Big {
    exp(ln(z) * p)
}

pub fn powi(z: Big, n: i32) -> Big {
    let product = (0..n.abs()).fold(big(1), |product, _| product * z);
    if n < 0 { 1.0 / product } else { product }
}

pub fn sqrt(z: Big) -> Big {
    if z.is_real() && z.to_f64() >= 0.0 { z.real(Float::sqrt) } else { pow(z, 0.5) }
}

macro_rules! real_functions {
    ($($name:ident = $function:expr;)*) => {$(
        /// Of a real argument.
        pub fn $name(x: Big) -> Big {
            x.real($function)
        }
    )*};
}

/// Enough for a slow function whose values are never differenced.
fn shortened(x: Float) -> Float {
    Float::with_val(160, x)
}

/// The Bessel function Jₙ of a real argument.
pub fn jn(n: i32, x: Big) -> Big {
    x.real(|x| shortened(x).jn(n))
}

real_functions! {
    sin = Float::sin;
    cos = Float::cos;
    tan = Float::tan;
    acos = Float::acos;
    atan = Float::atan;
    tanh = Float::tanh;
    floor = Float::floor;
    gamma = Float::gamma;
    ei = Float::eint;
    erf = |x| shortened(x).erf();
    zeta = |x| shortened(x).zeta();
    j0 = |x| shortened(x).j0();
    j1 = |x| shortened(x).j1();
    y0 = |x| shortened(x).y0();
    y1 = |x| shortened(x).y1();
}
