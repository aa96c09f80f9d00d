//! Integrals that exist, drawn so that any kind of function meets any kind of point, range and order.

use pvtsi::formula::Value;
use pvtsi::{Complex, Error, Estimate};

use crate::draw::Draw;
use crate::formulas::{bound, numbers};
use crate::grammar::{Expression, Numbers};

pub type Outcome = Result<Estimate<Complex<f64>, f64>, Error>;

/// The knots cover every finite interval that is drawn. The table has a flat piece.
const KNOTS: [f64; 7] = [-4.0, -1.5, -0.25, 0.0, 0.0625, 1.25, 4.0];
const SAMPLES: [f64; 7] = [0.5, 2.0, 0.75, 1.0, 1.0, -0.5, 0.25];

/// Bounded functions of y. `v` is y on a finite interval, and otherwise levels out.
const FUNCTIONS: &[&str] = &[
    "1",
    "1/(2 + v^2)",
    "interp(v, xs, ys)",
    "pchip(v, xs, ys)",
    "{h}(y)",
    "cos(k*y)",
    "exp(i*k*y)",
    "cos(k*y) + sin(slow*y + 1)",
    "sin(k*y)*cos((k + slow)*y)",
    "besselj(2, k*y)",
    "besselk(1, w + y^2)*w",
    "1/gamma(v)",
    "erfc(k*y)",
];

/// A factor with something to say at a point, and that point if it goes in `hadamard`.
///
/// `a` is the first limit, `z` is inside, and `T` is the pole. `p` is above −1, and `n` below it.
const POINTS: &[(&str, &str)] = &[
    ("1", ""),
    ("abs(y - z)", ""),
    ("(y > z)", ""),
    ("abs(y - z)^p", ""),
    ("ln(abs(y - z))", ""),
    ("w^2/((y - z)^2 + w^4)", ""),
    ("abs(y - a)^p", ""),
    ("abs(y - a)^p*ln(abs(y - a))", ""),
    ("1/sqrt(abs(y - a))", ""),
    ("ln(abs(y - T))", "T"),
    ("abs(y - T)^p", "T"),
    ("abs(y - a)^n", "a"),
    ("abs(y - a)^n*ln(abs(y - a))", "a"),
    ("abs(y - z)^n*(2 + sign(y - z))", "z"),
    ("abs(y - a)^n/(1 + abs(y - a)^1.6180339887)", "a"),
];

/// Factors that outweigh any of those at infinity.
const DECAYS: &[&str] = &["exp(-y^2)", "1/cosh(y)", "1/(1 + y^2)^2", "(1 + y^2)^-1.7"];

#[derive(Clone)]
pub struct Crossing {
    /// The numerator, in y.
    pub numerator: String,
    pub variable: &'static str,
    pub hadamard: &'static str,
    pub numbers: Vec<(&'static str, f64)>,
    pub limits: [f64; 2],
    pub m: i32,
    pub t: f64,
    /// The integral is done in x = y/`scale`. A power of two rounds nothing.
    pub scale: f64,
    pub is_whole: bool,
    /// One more point for `hadamard`, where nothing is wrong.
    pub is_forced: bool,
    /// Any further options, each after a comma.
    pub options: &'static str,
}

fn pick<T: Copy>(r: &mut Draw, choices: &[T]) -> T {
    choices[r.rng.usize(..choices.len())]
}

impl Crossing {
    pub fn draw(r: &mut Draw) -> Self {
        let (a, b, inf) = (r.uniform(-3.0, -0.5), r.uniform(0.5, 3.0), f64::INFINITY);
        let limits = r.one_of([[a, b], [a, b], [a, inf], [-inf, inf]]);
        let is_finite = limits[1].is_finite();
        let (shared, may_kink) = (Numbers::draw(r), r.rng.bool());
        let drawn = Expression::draw(r, may_kink).text("v", &shared);
        let function = if r.rng.u8(..4) == 0 { &drawn } else { pick(r, FUNCTIONS) };
        let (point, hadamard) = pick(r, POINTS);
        let decay = if is_finite { "1" } else { pick(r, DECAYS) };

        // No power of the distance is then whole, so the finite part does not depend on the unit.
        let (p, n) = (r.uniform(-0.9, 1.5), -f64::from(r.whole(1, 3)) - r.uniform(0.05, 0.95));
        let (z, slow) = (r.uniform(a, b), r.decades(-10.0, -1.0));
        let z = r.one_of([z, z, KNOTS[2], KNOTS[3], KNOTS[4]]);
        let beside = z + r.signed_decades(-6.0, -1.0);
        let (anywhere, m) = (r.anywhere(a, b), r.whole(0, 3));
        Self {
            numerator: format!("({function})*{point}*{decay}"),
            variable: if is_finite { "y" } else { "atan(y)" },
            hadamard: if m == 0 && hadamard == "T" { "" } else { hadamard },
            numbers: [&shared.0[..], &[("a", a), ("z", z), ("p", p), ("n", n), ("slow", slow)]]
                .concat(),
            limits,
            m,
            t: r.one_of([anywhere, anywhere, beside]),
            scale: 1.0,
            is_whole: false,
            is_forced: false,
            options: r.one_of(["", "", ", rtol = 1e-4, atol = 1e-12"]),
        }
    }

    /// Whether the finite part has a logarithm of the unit in it.
    pub fn depends_on_unit(&self) -> bool {
        self.hadamard == "T" && self.numerator.contains("ln(abs(y - T))")
    }

    pub fn mentions_pole(&self) -> bool {
        self.numerator.contains('T')
    }

    pub fn text(&self) -> String {
        let Self { numerator, variable, m, scale, options, .. } = self;
        let scaled = |name: &str| if *scale == 1.0 { name.into() } else { format!("s*{name}") };
        let unscaled = |name: &str| match name {
            "T" => "t".into(),
            _ if *scale == 1.0 => name.into(),
            _ => format!("{name}/s"),
        };
        let [from, to] = [("from", self.limits[0]), ("to", self.limits[1])].map(|(name, limit)| {
            if limit.is_finite() { unscaled(name) } else { format!("{}", limit / scale) }
        });
        // The compiler has to see that a point is the limit.
        let from = if self.numbers.contains(&("a", self.limits[0])) { unscaled("a") } else { from };
        let weight = if *scale == 1.0 { String::new() } else { format!("*s^{}", 1 - m) };
        let integrand = match self.is_whole {
            true => format!("f = {numerator}{weight}/(x - t)^{m}"),
            false => format!("g = {numerator}{weight}"),
        };
        let points = [self.hadamard, if self.is_forced { "-7" } else { "" }];
        let points: Vec<_> =
            points.into_iter().filter(|point| !point.is_empty()).map(unscaled).collect();
        format!(
            "let s = {}2^{}, let y = {}, let T = {}, let v = {variable}, {integrand}, m = {m}, x = {from}..{to}, hadamard = [{}]{options}",
            if *scale < 0.0 { "-" } else { "" },
            scale.abs().log2(),
            scaled("x"),
            scaled("t"),
            points.join(", "),
        )
    }

    /// A value for each name that the text may have.
    pub fn values(&self) -> Vec<(&'static str, Value<'static>)> {
        let own = [("from", self.limits[0]), ("to", self.limits[1])];
        let mut values = numbers(&[&self.numbers[..], &own].concat());
        let h = Value::Function(&|y| (2.0 + y) / (3.0 + y * y));
        values.extend([("xs", Value::Column(&KNOTS)), ("ys", Value::Column(&SAMPLES)), ("h", h)]);
        values
    }

    /// The integral, with the pole on the axis or this far from it.
    pub fn at(&self, height: Option<f64>) -> Outcome {
        let kernel = bound(&self.text(), &self.values());
        let t = self.t / self.scale;
        height.map_or_else(|| kernel.integrate(t), |height| kernel.cauchy(Complex::new(t, height)))
    }

    /// All that is needed to repeat it.
    pub fn describe(&self) -> String {
        let Self { numbers, limits, t, .. } = self;
        format!("{}; {numbers:?}, limits {limits:?}, T = {t:?}", self.text())
    }
}
