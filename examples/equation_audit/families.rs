//! Equations whose solutions are known in closed form, or were chosen first.

use std::f64::consts::PI;

use fastrand::Rng;
use libm::{erfc, tgamma};
use pvtsi::Complex;

/// What is known of a solution.
pub struct Truth {
    pub u: Box<dyn Fn(f64) -> Complex<f64>>,
    /// Some ends, each with its coefficient.
    pub ends: Vec<(f64, Complex<f64>)>,
    pub integral: Option<f64>,
}

type Draw = (Vec<(&'static str, f64)>, Truth);

pub struct Family {
    pub name: &'static str,
    pub text: &'static str,
    pub draw: fn(&mut Rng) -> Draw,
}

fn real(u: impl Fn(f64) -> f64 + 'static, ends: &[(f64, f64)], integral: Option<f64>) -> Truth {
    Truth {
        u: Box::new(move |x| u(x).into()),
        ends: ends.iter().map(|&(x, c)| (x, c.into())).collect(),
        integral,
    }
}

fn between(rng: &mut Rng, low: f64, high: f64) -> f64 {
    low + (high - low) * rng.f64()
}

fn decades(rng: &mut Rng, low: f64, high: f64) -> f64 {
    10_f64.powf(between(rng, low, high))
}

/// √(1 − x²), accurately near the ends.
fn arc(x: f64) -> f64 {
    ((1.0 - x) * (1.0 + x)).sqrt()
}

/// The logarithm with which a jump in the data at h enters the solution of a Cauchy or a crack problem.
fn hinge(x: f64, h: f64) -> f64 {
    let (a, b) = (((1.0 - x) * (1.0 + h)).sqrt(), ((1.0 + x) * (1.0 - h)).sqrt());
    (a.min(b) * (a + b) / (x - h).abs()).ln_1p()
}

pub const FAMILIES: &[Family] = &[
    Family {
        name: "Cauchy, pole near the interval",
        text: "let s = sqrt(c^2-1), int((1/(pi*(x-t)) + b*cos(k*t)*(c-x))*u(x)) = 1/(s*(c-t)) + b*pi*cos(k*t), x = -1..1, int(u(x)) = pi/s",
        draw: |rng| {
            let (c, b, k) =
                (1.0 + decades(rng, -4.0, 1.0), between(rng, -0.05, 0.05), between(rng, 0.0, 40.0));
            let ends = [-1.0, 1.0].map(|x| (x, 0.5_f64.sqrt() / (c - x)));
            (
                vec![("c", c), ("b", b), ("k", k)],
                real(move |x| 1.0 / ((c - x) * arc(x)), &ends, None),
            )
        },
    },
    Family {
        name: "Cauchy, second kind, any interval",
        text: "cot(pi*p)*u(t) + int(u(x)/(pi*(x-t))) = 0, x = a..b, int(u(x)) = pi/sin(pi*p)",
        draw: |rng| {
            let (p, a) = (between(rng, 0.03, 0.97), between(rng, -5.0, 5.0));
            let b = a + decades(rng, -3.0, 3.0);
            let ends = [(a, (b - a).powf(-p)), (b, (b - a).powf(p - 1.0))];
            (
                vec![("p", p), ("a", a), ("b", b)],
                real(move |x| (x - a).powf(p - 1.0) * (b - x).powf(-p), &ends, None),
            )
        },
    },
    Family {
        name: "Cauchy, varying coefficient",
        text: "cot(pi*(p + q*t))*u(t) + int(u(x)/(pi*(x-t))) = 0, x = -1..1, int(u(x)) = pi*exp(2q)",
        draw: |rng| {
            let (p, q) = (between(rng, 0.35, 0.65), between(rng, -0.25, 0.25));
            let u = move |x: f64| {
                (PI * (p + q * x)).sin()
                    * (1.0 + x).powf(p + q * x - 1.0)
                    * (1.0 - x).powf(-p - q * x)
            };
            let ends = [
                (-1.0, (PI * (p - q)).sin() * 2_f64.powf(q - p)),
                (1.0, (PI * (p + q)).sin() * 2_f64.powf(p + q - 1.0)),
            ];
            (vec![("p", p), ("q", q)], real(u, &ends, None))
        },
    },
    Family {
        name: "Cauchy, complex exponents",
        text: "-i*tanh(pi*w)*u(t) + int(u(x)/(pi*(x-t))) = 0, x = -1..1, int(u(x)) = pi/cosh(pi*w)",
        draw: |rng| {
            let w = between(rng, -0.8, 0.8);
            let u = move |x: f64| Complex::cis(w * ((1.0 + x) / (1.0 - x)).ln()) / arc(x);
            let ends =
                [-1.0, 1.0].map(|x: f64| (x, Complex::cis(x * w * 2_f64.ln()) / 2_f64.sqrt()));
            (vec![("w", w)], Truth { u: Box::new(u), ends: ends.into(), integral: None })
        },
    },
    Family {
        name: "Cauchy, flap",
        text: "int(u(x)/(pi*(x-t))) = -(t > h), x = -1..1, bounded = [1]",
        draw: |rng| {
            let h = between(rng, -0.98, 0.98);
            let u = move |x: f64| (h.acos() * ((1.0 - x) / (1.0 + x)).sqrt() + hinge(x, h)) / PI;
            (
                vec![("h", h)],
                real(u, &[(-1.0, h.acos() * 2_f64.sqrt() / PI)], Some(h.acos() + arc(h))),
            )
        },
    },
    Family {
        name: "Cauchy, two intervals",
        text: "int(u(x)/(x-t)) = 0, x = [-1..-k, k..1], int((x < 0)*u(x)) = pi/2, int((x > 0)*u(x)) = pi/2",
        draw: |rng| {
            let k = decades(rng, -3.0, -0.05);
            let u = move |x: f64| x.abs() / (arc(x) * ((x - k) * (x + k)).sqrt());
            (
                vec![("k", k)],
                real(
                    u,
                    &[(1.0, 0.5_f64.sqrt() / arc(k)), (-k, (k / 2.0).sqrt() / arc(k))],
                    Some(PI),
                ),
            )
        },
    },
    Family {
        name: "crack, near a wall",
        text: "let z = t + i*h, let s = sqrt(z-1)*sqrt(z+1), int((1/(x-t)^2 + b*h/((x-t)^2 + h^2))*u(x))/pi = -1 + b*imag(s - z), x = -1..1",
        draw: |rng| {
            let (h, b) = (decades(rng, -2.0, 0.5), between(rng, -3.0, 0.5));
            (vec![("h", h), ("b", b)], real(arc, &[(1.0, 2_f64.sqrt())], Some(PI / 2.0)))
        },
    },
    Family {
        name: "crack, in a row",
        text: "int(u(x)*(k/sin(k*(x-t)))^2)/pi = -1, x = -1..1",
        draw: |rng| {
            let k = PI / (2.0 + decades(rng, -3.0, 1.0));
            let u = move |x: f64| {
                (((k * (1.0 - x)).sin() * (k * (1.0 + x)).sin()).sqrt() / k.cos()).asinh() / k
            };
            (vec![("k", k)], real(u, &[(1.0, (2.0 * k.tan() / k).sqrt())], None))
        },
    },
    Family {
        name: "crack, partly loaded",
        text: "int(u(x)/(pi*(x-t)^2)) = -(t > h), x = -1..1",
        draw: |rng| {
            let h = between(rng, -0.95, 0.95);
            let u = move |x: f64| (h.acos() * arc(x) + (x - h) * hinge(x, h)) / PI;
            let ends = [-1.0, 1.0].map(|x| (x, (h.acos() + x * arc(h)) * 2_f64.sqrt() / PI));
            (vec![("h", h)], real(u, &ends, None))
        },
    },
    Family {
        name: "hypersingular, kinked coefficient",
        text: "let a = b*(1 + abs(t-h)), a*u(t) - int(u(x)/(pi*(x-t)^2)) = a*sqrt(1-t^2)/(c-t) + sqrt(c^2-1)/(c-t)^2, x = -1..1",
        draw: |rng| {
            let (c, b, h) =
                (1.0 + decades(rng, -2.0, 1.0), decades(rng, -2.0, 2.0), between(rng, -0.9, 0.9));
            let ends = [-1.0, 1.0].map(|x| (x, 2_f64.sqrt() / (c - x)));
            (vec![("c", c), ("b", b), ("h", h)], real(move |x| arc(x) / (c - x), &ends, None))
        },
    },
    Family {
        name: "logarithm, near its eigenvalue",
        text: "int(ln(abs(x-t))*u(x)) = 1 + b*t, x = -a..a",
        draw: |rng| {
            let (a, b) = (
                2.0 + decades(rng, -16.0, 0.0) * if rng.bool() { 1.0 } else { -1.0 },
                between(rng, -1.0, 1.0),
            );
            let u =
                move |x: f64| (1.0 / (a / 2.0).ln() - b * x) / (PI * ((a - x) * (a + x)).sqrt());
            (vec![("a", a), ("b", b)], real(u, &[], Some(1.0 / (a / 2.0).ln())))
        },
    },
    Family {
        name: "logarithm, second kind",
        text: "u(t) - b*int(ln(abs(x-t))*u(x)) = 1 + c*sqrt(1-t^2) - b*((1+t)*ln(1+t) + (1-t)*ln(1-t) - 2 + c*pi*(t^2/2 - 1/4 - ln(2)/2)), x = -1..1",
        draw: |rng| {
            let (b, c) = (decades(rng, -1.0, 1.5), between(rng, -1.0, 1.0));
            (
                vec![("b", b), ("c", c)],
                real(
                    move |x| 1.0 + c * arc(x),
                    &[(-1.0, 1.0), (1.0, 1.0)],
                    Some(2.0 + c * PI / 2.0),
                ),
            )
        },
    },
    Family {
        name: "power, first kind",
        text: "int(u(x)/abs(x-t)^p) = pi/cos(pi*p/2)*(1 + b*p*t), x = -1..1",
        draw: |rng| {
            let (p, b) =
                (between(rng, 0.05, 0.95) + f64::from(rng.u8(..3)), between(rng, -1.0, 1.0));
            let ends = [-1.0, 1.0].map(|x| (x, (1.0 + b * x) * 2_f64.powf((p - 1.0) / 2.0)));
            (
                vec![("p", p), ("b", b)],
                real(move |x| (1.0 + b * x) * arc(x).powf(p - 1.0), &ends, None),
            )
        },
    },
    Family {
        name: "Abel, first kind",
        text: "int((x < t)*u(x)/(t-x)^p) = t^q + t^(q+1), x = 0..1",
        draw: |rng| {
            let (p, q) = (between(rng, 0.1, 0.9), f64::from(rng.u8(..20)) / 10.0);
            let c = move |q: f64| tgamma(q + 1.0) / (tgamma(1.0 - p) * tgamma(q + p));
            let u = move |x: f64| x.powf(q + p - 1.0) * (c(q) + c(q + 1.0) * x);
            (vec![("p", p), ("q", q)], real(u, &[(1.0, u(1.0))], None))
        },
    },
    Family {
        name: "Abel, second kind",
        text: "u(t) + b*int(where(x < t, u(x)/sqrt(pi*(t-x)), 0)) = 1, x = 0..1",
        draw: |rng| {
            let b = between(rng, -2.5, 3.0);
            (
                vec![("b", b)],
                real(move |x| (b * b * x).exp() * erfc(b * x.sqrt()), &[(0.0, 1.0)], None),
            )
        },
    },
    Family {
        name: "Abel, second kind, any power",
        text: "u(t) + b*int((x < t)*u(x)*(t-x)^(p-1))/gamma(p) = 1, x = 0..1",
        draw: |rng| {
            let (p, b) = (between(rng, 0.1, 1.9), between(rng, -0.6, 0.6));
            let u = move |x: f64| {
                (0..80)
                    .rev()
                    .map(|k| (-b * x.powf(p)).powi(k) / tgamma(p * f64::from(k) + 1.0))
                    .sum()
            };
            (vec![("p", p), ("b", b)], real(u, &[(0.0, 1.0), (1.0, u(1.0))], None))
        },
    },
    Family {
        name: "Volterra, oscillating",
        text: "u(t) + k^2*int((x < t)*(t-x)*u(x)) = 1 + (t > h), x = 0..1",
        draw: |rng| {
            let (k, h) = (between(rng, 1.0, 60.0).round(), f64::from(rng.u8(1..64)) / 64.0);
            let wave = move |x: f64| (k * x).cos() - (k * x).sin() * k.mul_add(x, -(k * x));
            (
                vec![("k", k), ("h", h)],
                real(move |x| wave(x) + if x > h { wave(x - h) } else { 0.0 }, &[(0.0, 1.0)], None),
            )
        },
    },
    Family {
        name: "nearly singular kernel",
        text: "let f = atan((1-t)/d) + atan((1+t)/d), let g = d/2*ln(((1-t)^2 + d^2)/((1+t)^2 + d^2)), u(t) - b*int(d*u(x)/(pi*((x-t)^2 + d^2))) = 2 + t - b*((2+t)*f + g)/pi, x = -1..1",
        draw: |rng| {
            let (d, b) = (decades(rng, -7.0, 0.0), between(rng, -1.0, 1.0));
            (vec![("d", d), ("b", b)], real(|x| 2.0 + x, &[(-1.0, 1.0), (1.0, 3.0)], Some(4.0)))
        },
    },
    Family {
        name: "boundary layers",
        text: "u(t) + (k^2 - 1)/2*int(exp(-abs(x-t))*u(x)) = 1, x = -1..1",
        draw: |rng| {
            let k = decades(rng, 0.2, 2.7);
            let layers = move |x: f64| (k * (x - 1.0)).exp() + (-k * (x + 1.0)).exp();
            let u = move |x: f64| {
                (1.0 + (k * k - 1.0) * layers(x) / (1.0 + k + (1.0 - k) * (-2.0 * k).exp()))
                    / (k * k)
            };
            (vec![("k", k)], real(u, &[(1.0, u(1.0))], None))
        },
    },
    Family {
        name: "narrow bump in the data",
        text: "u(t) + int(u(x)) = 1 + a*exp(-((t-h)/w)^2), x = -1..1",
        draw: |rng| {
            let (a, h, w) =
                (decades(rng, -9.0, 0.0), between(rng, -0.5, 0.5), decades(rng, -4.0, -1.1));
            let mean = (2.0 + a * w * PI.sqrt()) / 3.0;
            (
                vec![("a", a), ("h", h), ("w", w)],
                real(move |x| 1.0 + a * (-((x - h) / w).powi(2)).exp() - mean, &[], Some(mean)),
            )
        },
    },
    Family {
        name: "narrow bump in the kernel",
        text: "u(t) + int(exp(-((x-h)/w)^2)*u(x))/(w*sqrt(pi))*(1 + t) = 1, x = -1..1",
        draw: |rng| {
            let (h, w) = (between(rng, -0.5, 0.5), decades(rng, -7.0, -1.2));
            (
                vec![("h", h), ("w", w)],
                real(move |x| 1.0 - (1.0 + x) / (2.0 + h), &[], Some(2.0 - 2.0 / (2.0 + h))),
            )
        },
    },
    Family {
        name: "faint roughness in the data",
        text: "u(t) + int(x*u(x)) = exp(t) + a*(1-t)^p, x = 0..1",
        draw: |rng| {
            let (a, p) = (decades(rng, -12.0, 0.0), between(rng, 0.05, 2.5));
            let mean = (1.0 + a / ((p + 1.0) * (p + 2.0))) / 1.5;
            let u = move |x: f64| x.exp() + a * (1.0 - x).powf(p) - mean;
            (vec![("a", a), ("p", p)], real(u, &[(0.0, u(0.0)), (1.0, u(1.0))], None))
        },
    },
    Family {
        name: "second kind, near an eigenvalue",
        text: "u(t) - b*int(chebyt(k, t)*chebyt(k, x)*u(x)/sqrt(1-x^2))*2/pi = 1 + a*chebyt(k, t), x = -1..1",
        draw: |rng| {
            let (b, a, k) =
                (1.0 - decades(rng, -16.0, 0.0), decades(rng, -8.0, 0.0), f64::from(rng.u8(1..6)));
            (
                vec![("b", b), ("a", a), ("k", k)],
                real(move |x| 1.0 + a * (k * x.acos()).cos() / (1.0 - b), &[], None),
            )
        },
    },
    Family {
        name: "periodic, Hilbert's kernel",
        text: "let d = 1 - 2r*cos(t) + r^2, (2 + sin(t))*u(t) + int(u(x)*cot((x-t)/2))/(2pi) = ((2 + sin(t))*(1 - r*cos(t)) - r*sin(t))/d, x = 0..2pi, psi = periodic",
        draw: |rng| {
            let r = between(rng, 0.0, 0.85);
            let u = move |x: f64| (1.0 - r * Complex::cis(x)).inv().re;
            (vec![("r", r)], real(u, &[], Some(2.0 * PI)))
        },
    },
    Family {
        name: "periodic, with jumps",
        text: "int(u(x)*cot((x-t)/2))/(2pi) = (t < h) - c, x = 0..2pi, psi = periodic, unknowns = [c], int(u(x)) = 0",
        draw: |rng| {
            let h = between(rng, 0.3, 6.0);
            (
                vec![("h", h)],
                real(
                    move |x| ((x / 2.0).sin() / ((x - h) / 2.0).sin()).abs().ln() / PI,
                    &[],
                    Some(0.0),
                ),
            )
        },
    },
];
