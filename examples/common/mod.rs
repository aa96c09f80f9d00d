//! What the solver examples share: a verdict and a plot.

use std::error::Error;

use plotters::prelude::*;

pub type Outcome = Result<(), Box<dyn Error>>;

/// Prints an error beside its allowance, and fails if it is larger or NaN.
pub fn check(what: &str, error: f64, allowed: f64) -> Outcome {
    println!("{what}: off by {:.1e}, allowed {allowed:.0e}", error.abs());
    if error.abs() <= allowed { Ok(()) } else { Err(format!("{what} is wrong").into()) }
}

/// Writes named curves to an SVG file in the current folder.
pub fn plot(
    file: &str,
    title: &str,
    axes: [&str; 2],
    curves: &[(&str, Vec<(f64, f64)>)],
) -> Outcome {
    let range = |coordinate: fn(&(f64, f64)) -> f64| {
        let values = || curves.iter().flat_map(|(_, points)| points).map(coordinate);
        values().fold(0.0, f64::min)..values().fold(0.0, f64::max) * 1.05
    };
    let area = SVGBackend::new(file, (720, 440)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption(title, ("sans-serif", 20))
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(60)
        .build_cartesian_2d(range(|point| point.0), range(|point| point.1))?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .label_style(("sans-serif", 15))
        .x_desc(axes[0])
        .y_desc(axes[1])
        .draw()?;
    for ((name, points), colour) in curves.iter().zip([RGBColor(0, 114, 178), RGBColor(213, 94, 0)])
    {
        let line = LineSeries::new(points.iter().copied(), colour.stroke_width(2));
        let key = move |(x, y)| PathElement::new([(x, y), (x + 18, y)], colour.stroke_width(2));
        chart.draw_series(line)?.label(*name).legend(key);
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperRight)
        .label_font(("sans-serif", 15))
        .background_style(WHITE)
        .draw()?;
    area.present()?;
    println!("wrote {file}");
    Ok(())
}
