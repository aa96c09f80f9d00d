//! The families of integrals, and how their parameters and poles are drawn.

use fastrand::Rng;
use pvtsi::rug::Float;
use pvtsi::{Complex, Error, pvtsi};

use crate::closed_forms;

/// A reference value.
pub struct Exact(Complex<Float>);

impl Exact {
    pub fn distance(&self, value: Complex<f64>) -> f64 {
        (self.0.re.clone() - value.re).hypot(&(self.0.im.clone() - value.im)).to_f64()
    }
}

impl From<Float> for Exact {
    fn from(re: Float) -> Self {
        Self(Complex::new(re, Float::new(53)))
    }
}

impl From<Complex<Float>> for Exact {
    fn from(value: Complex<Float>) -> Self {
        Self(value)
    }
}

/// An `Estimate` of any primitive value type.
pub struct Widened {
    pub value: Complex<f64>,
    pub error: f64,
}

trait Widen {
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

impl Widen for Complex<f64> {
    fn widen(self) -> Self {
        self
    }
}

pub struct Outcome {
    pub inputs: String,
    pub result: Result<Widened, Error>,
    /// `None` if the integral does not exist.
    pub exact: Option<Exact>,
}

pub struct Family {
    pub name: &'static str,
    pub run: fn(usize, &mut Rng) -> Outcome,
}

fn uniform(random: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * random.f64()
}

/// Ten to a uniform power.
fn decades(random: &mut Rng, low: f64, high: f64) -> f64 {
    10_f64.powf(uniform(random, low, high))
}

/// Half of the poles are uniform, and half crowd an end down to 1e-12 of the length.
fn inside(random: &mut Rng, a: f64, b: f64) -> f64 {
    match random.u8(0..4) {
        0 => a + (b - a) * decades(random, -12.0, -1.0),
        1 => b - (b - a) * decades(random, -12.0, -1.0),
        _ => uniform(random, a, b),
    }
}

/// As [`inside`], but one pole in eight is mirrored to the outside.
fn anywhere(random: &mut Rng, a: f64, b: f64) -> f64 {
    let t = inside(random, a, b);
    match random.u8(0..16) {
        0 => 2.0 * a - t,
        1 => 2.0 * b - t,
        _ => t,
    }
}

/// `integrate` for the order `$m`, which is known only at run time and is `m` in the options.
macro_rules! integrate {
    ($m:ident, $t:expr, $($options:tt)*) => {
        match $m {
            1 => pvtsi!(m = 1, $($options)*).integrate($t),
            2 => pvtsi!(m = 2, $($options)*).integrate($t),
            3 => pvtsi!(m = 3, $($options)*).integrate($t),
            _ => pvtsi!(m = 4, $($options)*).integrate($t),
        }
    };
}

/// The reference at 128 bits.
macro_rules! precisely {
    ($m:ident, $t:ident, $($options:tt)*) => {{
        let reference = integrate!($m, Float::with_val(128, $t), precision = 128, $($options)*);
        Some(reference.unwrap_or_else(|why| panic!("no reference at t = {}: {why}", $t)).value.into())
    }};
}

/// A family: its name, its draws, its options, and its reference unless that is the same at 128 bits.
macro_rules! family {
    ($name:literal, |$m:ident, $random:ident, $t:ident| { $($draw:ident = $value:expr),* }, ($($options:tt)*)) => {
        family!($name, |$m, $random, $t| { $($draw = $value),* }, ($($options)*), precisely!($m, $t, $($options)*))
    };
    ($name:literal, |$m:ident, $random:ident, $t:ident| { $($draw:ident = $value:expr),* }, ($($options:tt)*), $exact:expr) => {
        Family {
            name: $name,
            run: |$m, $random| {
                $(let $draw = $value;)*
                let result = integrate!($m, $t, $($options)*)
                    .map(|estimate| Widened { value: estimate.value.widen(), error: estimate.error.widen().re });
                Outcome { inputs: [$(format!("{} = {:?}", stringify!($draw), $draw)),*].join(", "), result, exact: $exact }
            },
        }
    };
}

#[rustfmt::skip]
pub const INTEGRALS: &[Family] = &[
    family!("Chebyshev U, root ends", |m, r, t| { k = r.usize(0..30), t = inside(r, -1.0, 1.0) },
        (g = sqrt(1-x^2)*chebyu(k, x), x = -1..1), Some(closed_forms::root_weight(k, m, t).into())),
    family!("Chebyshev T, inverse root ends", |m, r, t| { k = r.usize(1..30), t = inside(r, -1.0, 1.0) },
        (g = chebyt(k, x)/sqrt(1-x^2), x = -1..1), Some(closed_forms::inverse_root_weight(k, m, t).into())),
    family!("pole of g just outside", |m, r, t| { c = decades(r, -10.0, 1.0), t = anywhere(r, 0.0, 1.0) },
        (g = 1/(x+c)), Some(closed_forms::reciprocal(c, m, t).into())),
    family!("exponential", |m, r, t| { k = uniform(r, -1.0, 1.0) * decades(r, -1.0, 2.0), t = anywhere(r, 0.0, 1.0) },
        (g = exp(k*x))),
    family!("end powers from -0.95", |m, r, t| { p = uniform(r, -0.95, 2.0), q = uniform(r, -0.95, 2.0), t = anywhere(r, -1.0, 1.0) },
        (g = (1-x)^p*(1+x)^q*exp(x), x = -1..1)),
    family!("end logarithms", |m, r, t| { p = uniform(r, -0.8, 1.0), t = anywhere(r, 0.0, 1.0) },
        (g = ln(x)*ln(1-x)*sin(pi*x)^p)),
    family!("run-time limits", |m, r, t| { c = decades(r, -9.0, 9.0), k = uniform(r, -3.0, 3.0) / c, t = anywhere(r, -c, c) },
        (g = cos(k*x)/sqrt(c^2-x^2), x = -c..c)),
    family!("oscillation", |m, r, t| { k = decades(r, 0.0, 2.5), phase = uniform(r, 0.0, 6.0), t = anywhere(r, 0.0, 1.0) },
        (g = sin(k*x+phase)*sqrt(x))),
    family!("narrow peak", |m, r, t| { c = r.f64(), w = decades(r, -6.0, 0.0), t = anywhere(r, 0.0, 1.0) },
        (g = sqrt(x*(1-x))/((x-c)^2+w^2))),
    family!("hidden bump", |m, r, t| { c = r.f64(), w = decades(r, -6.0, -1.0), a = decades(r, -4.0, 1.0), t = inside(r, 0.0, 1.0) },
        (g = x+a*exp(-((x-c)/w)^2))),
    family!("removable 0/0", |m, r, t| { k = uniform(r, 0.5, 10.0), t = inside(r, 0.0, 1.0) * 0.9 },
        (g = sin(k*x)/x+(1-cos(x))/x^2, x = -1..1)),
    family!("special functions", |m, r, t| { k = r.i32(0..4), a = uniform(r, 0.5, 8.0), t = inside(r, 0.0, 1.0) },
        (g = besselj(k, a*x)*erf(x)+gamma(x+a)*atan(a*x))),
    family!("loose tolerance", |m, r, t| { k = decades(r, 0.0, 2.0), p = uniform(r, -0.4, 0.4), rtol = decades(r, -6.0, -2.0), t = inside(r, 0.0, 1.0) },
        (g = cos(k*x)*x^p, rtol = rtol, atol = rtol), precisely!(m, t, g = cos(k*x)*x^p)),
    family!("f32", |m, r, t| { k = uniform(r, -4.0, 4.0) as f32, t = uniform(r, -0.99, 0.99) as f32 },
        (g = exp(k*x)*(2+x), x = -1..1, precision = f32), precisely!(m, t, g = exp(k*x)*(2+x), x = -1..1)),
    family!("whole line, any scale", |m, r, t| { s = decades(r, -9.0, 11.0), c = s * uniform(r, -5.0, 5.0), w = s * decades(r, -2.0, 0.0), t = s * uniform(r, -9.0, 9.0) },
        (g = w/((x-c)^2+w^2), x = -inf..inf), Some(closed_forms::lorentzian(c, w, m, t).into())),
    family!("half line, pure power", |m, r, t| { p = uniform(r, -0.95, -0.05), t = decades(r, -9.0, 11.0) },
        (g = x^p, x = 0..inf), Some(closed_forms::power(p, m, t).into())),
    family!("half line, overflowing tail", |m, r, t| { s = decades(r, -9.0, 11.0), p = uniform(r, -0.9, 3.0), t = s * decades(r, -6.0, 2.0) },
        (g = (x/s)^p*exp(x/s)/(1+exp(x/s))^2, x = 0..inf)),
    family!("peak behind an overflow", |m, r, t| { a = decades(r, -9.0, 11.0), w = a * decades(r, -5.0, -1.0), t = a * uniform(r, -2.0, 2.0) },
        (g = x/cosh((x-a)/w)^2, x = -inf..inf)),
    family!("tiny peak at the pole", |m, r, t| { w = decades(r, -20.0, 0.0), t = w * uniform(r, -4.0, 4.0) },
        (f = exp(-(x/w)^2)/(x-t)^m, x = -inf..inf), precisely!(m, t, g = exp(-(x/w)^2), x = -inf..inf)),
    family!("threshold", |m, r, t| { a = decades(r, -3.0, 3.0), t = a + a * decades(r, -12.0, 2.0) },
        (g = 1/(x*sqrt(x-a)), x = a..inf)),
    family!("whole integrand", |m, r, t| { q = decades(r, -2.0, 0.0), t = decades(r, -2.0, 1.5) },
        (f = x^2*q/((4-x^2)^2+q^2*x^2)/(x^2-t^2)^m, x = 0..inf)),
    family!("two poles", |m, r, t| { k = uniform(r, -2.0, 2.0), t = inside(r, 0.01, 2.0) },
        (f = exp(k*x)/(t^2-x^2)^m, x = -2..2, poles = [-t, t])),
    family!("periodic", |m, r, t| { a = uniform(r, 1.01, 3.0), t = anywhere(r, 0.0, std::f64::consts::TAU) },
        (f = cot((x-t)/2)^m/(a+cos(x)), x = 0..2*pi, psi = periodic)),
    family!("complex", |m, r, t| { k = decades(r, -1.0, 1.5), w = decades(r, -3.0, 0.0), t = anywhere(r, -1.0, 1.0) },
        (g = exp(i*k*x)*sqrt(1-x^2)*ln(x+i*w), x = -1..1)),
    family!("breaks", |m, r, t| { c = uniform(r, -0.9, 0.9), p = uniform(r, -0.9, 1.5), t = inside(r, -1.0, 1.0) },
        (g = abs(x-c)^p*exp(x), x = -1..1)),
    family!("undeclared kink", |m, r, t| { k = uniform(r, 1.7, 4.0), t = inside(r, 0.0, 1.0) },
        (g = abs(cos(k*x))), precisely!(m, t, g = abs(cos(k*x)), breaks = [pi/(2*k)])),
    family!("Rust function", |m, r, t| { k = uniform(r, -20.0, 20.0), t = anywhere(r, -1.0, 1.0) },
        (g = {|x| (k * x).sin() + 2.0}(x)*sqrt(1-x^2), x = -1..1), precisely!(m, t, g = (sin(k*x)+2)*sqrt(1-x^2), x = -1..1)),
];

#[rustfmt::skip]
pub const NON_INTEGRALS: &[Family] = &[
    family!("divergent end", |m, r, t| { p = -1.0 - r.f64() * f64::from(r.u8(0..2)), t = inside(r, 0.0, 1.0) }, (g = (1-x)^p*exp(x)), None),
    family!("divergent tail", |m, r, t| { p = r.f64() * f64::from(r.u8(0..2)), t = decades(r, -3.0, 3.0) }, (g = (1+x)^(m-1+p), x = 0..inf), None),
    family!("undeclared pole", |m, r, t| { c = r.f64(), a = decades(r, -6.0, 0.0), t = inside(r, 0.0, 1.0) }, (g = 1+a/sin(x-c)), None),
    family!("not real", |m, r, t| { c = 1.0 - decades(r, -6.0, -0.1), t = inside(r, 0.0, 1.0) }, (g = sqrt(c-x)), None),
    family!("pole of too high an order", |m, r, t| { t = uniform(r, 0.1, 0.9) }, (f = exp(x)/(x^2-t^2)^(m+1)), None),
];
