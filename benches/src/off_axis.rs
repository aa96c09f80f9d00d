//! What `cauchy` costs beside `integrate` at the same real part.

use std::f64::consts::PI;
use std::hint::black_box;

use pvtsi::{Complex, Integrand, Kernel, pvtsi};

use crate::Rows;
use crate::timing::{self, Measured, Nanoseconds, fastest};

type Point = Complex<f64>;

/// Times a method that takes all the points at once.
fn measure(
    points: &[Point],
    exact: impl Fn(Point) -> Point,
    method: impl Fn(&[Point], &mut [Point]),
) -> Measured {
    let mut values = vec![Point::default(); points.len()];
    let seconds = fastest(|| method(black_box(points), black_box(&mut values)));
    let error =
        |(&z, value): (&Point, &Point)| (value - exact(z)).norm() / exact(z).norm().max(1.0);
    let error = points.iter().zip(&values).map(error).map(f64::abs).max_by(f64::total_cmp);
    Measured { nanoseconds: seconds * 1e9 / points.len() as f64, error: error.unwrap_or(f64::NAN) }
}

fn row<I: Integrand>(
    rows: Rows,
    name: &str,
    kernel: impl Fn(f64) -> Kernel<I>,
    exact: impl Fn(f64, Point) -> Point,
) -> bool {
    const K: f64 = 1.5;
    if !rows.has(name) {
        return true;
    }
    let (sweep, exact) = (timing::poles_in(0.05..0.95, 4096), |z| exact(K, z));
    let singles = &sweep[..128];
    let (on_axis, _) = timing::integrate(singles, |t| exact(t.into()).re, || kernel(black_box(K)));
    print!("| `{name}` | {} |", Nanoseconds(on_axis.nanoseconds));
    let above =
        |poles: &[f64], height| Vec::from_iter(poles.iter().map(|&t| Point::new(t, height)));
    let mut is_accurate = true;
    for height in [0.0, 1e-9, 1e-3, 0.5] {
        let ours = measure(&above(singles, height), exact, |points, values| {
            for (&z, value) in points.iter().zip(values) {
                let result = black_box(kernel(black_box(K)).cauchy(black_box(z)));
                *value = result.map_or(f64::NAN.into(), |estimate| estimate.value);
            }
        });
        print!(" {ours}: {:.2} times |", ours.nanoseconds / on_axis.nanoseconds);
        is_accurate &= ours.is_within(1e-12);
    }
    let swept = measure(&above(&sweep, 1e-3), exact, |points, values| {
        kernel(black_box(K)).cauchy_into(points, values).expect("equal lengths");
    });
    println!(" {swept} |");
    is_accurate && swept.is_within(1e-12)
}

#[rustfmt::skip]
pub fn print(rows: Rows) -> bool {
    println!("| g | `integrate` | `cauchy`, Im z = 0 | 1e-9 | 1e-3 | 0.5 | `cauchy_into`, 1e-3 |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    [
        row(rows, "sqrt(1-x^2)/(x+k)",
            |k| pvtsi!(g = sqrt(1-x^2)/(x+k), m = 1, x = -1..1),
            |k, z| PI * (((z - 1.0).sqrt() * (z + 1.0).sqrt() + (k * k - 1.0).sqrt()) / (z + k) - 1.0)),
        row(rows, "k/(x^2+k^2)",
            |k| pvtsi!(g = k/(x^2+k^2), m = 1, x = -inf..inf),
            |k, z| -PI / (z + Point::new(0.0, k))),
        row(rows, "1/((x+k)*sqrt(x))",
            |k| pvtsi!(g = 1/((x+k)*sqrt(x)), m = 1, x = 0..inf),
            |k, z| PI * (Point::i() / z.sqrt() - 1.0 / k.sqrt()) / (z + k)),
    ] == [true; 3]
}
