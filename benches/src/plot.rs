//! Error against time for the paper's Example 1.

use std::error::Error;

use plotters::prelude::*;
use pvtsi::pvtsi;

use crate::exact::{chebyshev, chebyshev_g};
use crate::gsl::Gsl;
use crate::timing::{Measured, each};

/// `eval` at each `n`.
macro_rules! sizes {
    ($poles:expr, [$($n:literal)*], $options:tt) => { vec![$(sizes!($poles, $n, $options)),*] };
    ($poles:expr, $n:literal, ($($options:tt)*)) => {
        each($poles, |t| chebyshev(1, t), |t| pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 1, n = $n, $($options)*).eval(t))
    };
}

#[rustfmt::skip::macros(pvtsi, sizes)]
pub fn draw(poles: &[f64], path: &str) -> Result<(), Box<dyn Error>> {
    let (gsl, exact) = (Gsl::new(), |t| chebyshev(1, t));
    let tolerances = [1e-3, 1e-6, 1e-9, 1e-12];
    let bilby = |t, tolerance| {
        bilby::pv_integrate(chebyshev_g, 0.0, 1.0, t, tolerance)
            .map_or(f64::NAN, |result| result.value)
    };
    let curves: [(&str, RGBColor, Vec<Measured>); 5] = [
        ("eval, n = 16 to 48", RGBColor(0, 114, 178), sizes!(poles, [16 24 32 40 48], ())),
        (
            "integrate",
            RGBColor(0, 158, 115),
            vec![each(poles, exact, |t| pvtsi!(g = sqrt(x*(1-x))*u4(2x-1), m = 1).eval(t))],
        ),
        (
            "the paper's rule, rational(10)",
            RGBColor(204, 121, 167),
            sizes!(poles, [32 48 64 96 128], (psi = rational(10), s = 1)),
        ),
        (
            "GSL QAWC",
            RGBColor(213, 94, 0),
            tolerances
                .map(|tolerance| {
                    each(poles, exact, |t| gsl.qawc(chebyshev_g, 0.0..1.0, t, tolerance))
                })
                .into(),
        ),
        (
            "bilby",
            RGBColor(230, 159, 0),
            tolerances.map(|tolerance| each(poles, exact, |t| bilby(t, tolerance))).into(),
        ),
    ];
    let area = SVGBackend::new(path, (760, 460)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption("Principal value of sqrt(x(1-x)) U4(2x-1) / (x-t)", ("sans-serif", 20))
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(64)
        .build_cartesian_2d((10.0..5e4).log_scale(), (1e-16..1e3).log_scale())?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .label_style(("sans-serif", 15))
        .x_desc("time for one pole (ns)")
        .y_desc("worst error")
        .x_label_formatter(&|time| format!("{time:.0}"))
        .y_label_formatter(&|error| format!("{error:.0e}"))
        .draw()?;
    for (name, colour, curve) in curves {
        let points = curve.into_iter().map(|measured| (measured.nanoseconds, measured.error));
        let line = LineSeries::new(points, colour.filled().stroke_width(2)).point_size(4);
        chart
            .draw_series(line)?
            .label(name)
            .legend(move |(x, y)| Circle::new((x + 8, y), 4, colour.filled()));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .label_font(("sans-serif", 15))
        .background_style(WHITE)
        .draw()?;
    Ok(area.present()?)
}
