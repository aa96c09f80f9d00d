//! The usual kinds of principal value and finite part, which have closed forms.

use std::f64::consts::PI;

use pvtsi::pvtsi;

use super::{INFINITY, Table};
use crate::exact;

/// The row's kernel times d², which is 1 at d = 0.
fn crack_row(k: f64, d: f64) -> f64 {
    let angle = PI * d / k;
    if angle == 0.0 { 1.0 } else { (angle / angle.sin()).powi(2) }
}

#[rustfmt::skip]
pub fn first(table: &mut Table) {
    table.row::<1, _>("plasma", (1.0, &[-INFINITY, INFINITY], -4.0..4.0),
        |k| pvtsi!(g = exp(-k*x^2), m = 1, x = -inf..inf),
        |k, _, x| (-k * x * x).exp(), exact::plasma);
    table.row::<1, _>("Kramers-Kronig", (0.3, &[0.0, INFINITY], 0.05..5.0),
        |k| pvtsi!(f = x^2*k/((4-x^2)^2+k^2*x^2)/(x^2-t^2), m = 1, x = 0..inf),
        |k, t, x| x * x * k / (((4.0 - x * x).powi(2) + k * k * x * x) * (x + t)), exact::oscillator);
    table.row::<1, _>("dispersion", (0.36, &[0.64, INFINITY], 0.7..5.0),
        |k| pvtsi!(g = sqrt(x-k)/(x*sqrt(x-0.64)), m = 1, x = 0.64..inf),
        |k, _, x| (x - k).sqrt() / (x * (x - 0.64).sqrt()), exact::dispersion);
    table.row::<2, _>("half line", (1.0, &[0.0, INFINITY], 0.1..6.0),
        |k| pvtsi!(g = exp(-k*x), m = 2, x = 0..inf),
        |k, _, x| (-k * x).exp(), exact::half_line);
    table.row::<2, _>("crack row", (3.0, &[-1.0, 1.0], -0.95..0.95),
        |k| pvtsi!(f = sqrt(1-x^2)*(pi/k)^2/sin(pi*(x-t)/k)^2, m = 2, x = -1..1),
        |k, t, x| (1.0 - x * x).sqrt() * crack_row(k, x - t), exact::crack_row);
    table.row::<1, _>("closure", (1.0, &[0.0, 1.0], 0.02..0.98),
        |_| { let h = |x: f64| x.exp(); pvtsi!(g = {h}(x), m = 1) },
        |_, _, x| x.exp(), exact::exponential);
    table.row::<1, _>("kink", (0.4, &[-1.0, -0.4, 1.0], -0.3..0.9),
        |k| pvtsi!(g = exp(x)*abs(x+k), m = 1, x = -1..1),
        |k, _, x| x.exp() * (x + k).abs(), exact::kink);
    table.row::<0, _>("log kernel", (2.0, &[-1.0, 1.0], -0.95..0.95),
        |k| pvtsi!(g = cos(k*x)*ln(abs(x-t)), m = 0, x = -1..1),
        |k, t, x| (k * x).cos() * (x - t).abs().ln(), exact::log_kernel);
    table.row::<1, _>("wave", (40.0, &[-1.0, 1.0], -0.95..0.95),
        |k| pvtsi!(g = cos(k*x), m = 1, x = -1..1),
        |k, _, x| (k * x).cos(), exact::cosine);
    table.row::<1, _>("peak", (0.01, &[-1.0, 1.0], -0.95..0.95),
        |k| pvtsi!(g = k/(x^2+k^2), m = 1, x = -1..1),
        |k, _, x| k / (x * x + k * k), exact::peak);
}

/// Other integrals of the same kinds, to show whether the kinds are fast or only the rows.
#[rustfmt::skip]
pub fn second(table: &mut Table) {
    table.row::<1, _>("Maxwellian moment", (0.5, &[-INFINITY, INFINITY], -5.0..5.0),
        |k| pvtsi!(g = x^2*exp(-k*x^2), m = 1, x = -inf..inf),
        |k, _, x| x * x * (-k * x * x).exp(), |k, t| t * (PI / k).sqrt() + t * t * exact::plasma(k, t));
    table.row::<1, _>("Drude", (0.2, &[0.0, INFINITY], 0.05..5.0),
        |k| pvtsi!(f = k/(x^2+k^2)/(x^2-t^2), m = 1, x = 0..inf),
        |k, t, x| k / ((x * x + k * k) * (x + t)), |k, t| -PI / (2.0 * (t * t + k * k)));
    table.row::<1, _>("threshold", (1.5, &[0.0, INFINITY], 0.1..8.0),
        |k| pvtsi!(g = 1/((x+k)*sqrt(x)), m = 1, x = 0..inf),
        |k, _, x| 1.0 / ((x + k) * x.sqrt()), |k, t| -PI / (k.sqrt() * (t + k)));
    table.row::<2, _>("Lorentz line", (0.7, &[-INFINITY, INFINITY], -3.0..3.0),
        |k| pvtsi!(g = k/(x^2+k^2), m = 2, x = -inf..inf),
        |k, _, x| k / (x * x + k * k), |k, t| PI * (t * t - k * k) / (t * t + k * k).powi(2));
    table.row::<1, _>("weighted closure", (2.0, &[-1.0, 1.0], -0.95..0.95),
        |k| { let h = move |x: f64| 1.0 / (x + k); pvtsi!(g = {h}(x)*sqrt(1-x^2), m = 1, x = -1..1) },
        |k, _, x| (1.0 - x * x).sqrt() / (x + k), |k, t| PI * ((k * k - 1.0).sqrt() / (t + k) - 1.0));
    table.row::<1, _>("cusp", (1.3, &[-INFINITY, 0.0, INFINITY], 0.1..4.0),
        |k| pvtsi!(g = exp(-k*abs(x)), m = 1, x = -inf..inf),
        |k, _, x| (-k * x.abs()).exp(), exact::cusp);
    table.row::<0, _>("root kernel", (1.5, &[-1.0, 1.0], -0.95..0.95),
        |k| pvtsi!(g = exp(k*x)/sqrt(abs(x-t)), m = 0, x = -1..1),
        |k, t, x| (k * x).exp() / (x - t).abs().sqrt(), exact::root_kernel);
    table.row::<1, _>("growing wave", (25.0, &[-1.0, 1.0], -0.95..0.95),
        |k| pvtsi!(g = x*sin(k*x), m = 1, x = -1..1),
        |k, _, x| x * (k * x).sin(), |k, t| t * exact::sine(k, t));
    table.row::<1, _>("power tail", (0.3, &[0.0, INFINITY], 0.1..6.0),
        |k| pvtsi!(g = x^k/(1+x), m = 1, x = 0..inf),
        |k, _, x| x.powf(k) / (1.0 + x), |k, t| PI * (1.0 - t.powf(k) * (PI * k).cos()) / ((PI * k).sin() * (1.0 + t)));
    table.row::<1, _>("closure with a root", (1.0, &[0.0, 1.0], 0.02..0.98),
        |_| pvtsi!(g = {f64::sqrt}(x), m = 1),
        |_, _, x| x.sqrt(), |_, t| 2.0 - 2.0 * t.sqrt() * t.sqrt().atanh());
    table.row::<2, _>("closure with a peak", (0.2, &[-1.0, 1.0], -0.95..0.95),
        |k| { let h = move |x: f64| k / (x * x + k * k); pvtsi!(g = {h}(x), m = 2, x = -1..1) },
        |k, _, x| k / (x * x + k * k), exact::peak_slope);
    table.row::<1, _>("closure with a logarithm", (1.0, &[0.0, 1.0], 0.02..0.98),
        |_| pvtsi!(g = {f64::ln}(x), m = 1),
        |_, _, x| x.ln(), |_, t| exact::logarithm(t));
}
