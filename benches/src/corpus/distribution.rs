//! The corpus's ratios as one plot: the share of its rows that are at most so fast.

use std::error::Error;

use plotters::prelude::*;

use super::{PARTS, compare};
use crate::gsl::Gsl;

/// The least and the greatest ratio that are shown.
const SHOWN: [f64; 2] = [0.01, 100.0];
const COLOURS: [RGBColor; 2] = [RGBColor(230, 159, 0), RGBColor(0, 114, 178)];

pub fn draw(path: &str) -> Result<(), Box<dyn Error>> {
    let area = SVGBackend::new(path, (760, 420)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption("Formula against GSL's best recipe, both at 1e-12", ("sans-serif", 20))
        .margin(16)
        .margin_right(28)
        .x_label_area_size(44)
        .y_label_area_size(56)
        .build_cartesian_2d((SHOWN[0]..SHOWN[1]).log_scale(), 0.0..100.0)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .x_label_formatter(&|ratio| format!("{ratio}×"))
        .y_label_formatter(&|share| format!("{share}%"))
        .x_desc("times GSL's speed")
        .y_desc("integrals that are slower than that")
        .label_style(("sans-serif", 14))
        .draw()?;
    chart.draw_series(LineSeries::new([(1.0, 0.0), (1.0, 100.0)], BLACK))?;
    let gsl = Gsl::new();
    for ((part, rows), colour) in PARTS.into_iter().zip(COLOURS) {
        let compared = rows.iter().filter_map(|row| compare(&gsl, row).ok());
        let mut ratios: Vec<_> =
            compared.map(|row| row.ratio().clamp(SHOWN[0], SHOWN[1])).collect();
        ratios.sort_by(f64::total_cmp);
        let count = ratios.len();
        let points = ratios
            .into_iter()
            .enumerate()
            .map(|(rank, ratio)| (ratio, 100.0 * (rank + 1) as f64 / count as f64));
        chart
            .draw_series(LineSeries::new(points, colour.stroke_width(2)))?
            .label(format!("{part}, {count} integrals"))
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2)));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperLeft)
        .label_font(("sans-serif", 14))
        .background_style(WHITE)
        .border_style(BLACK)
        .draw()?;
    Ok(area.present()?)
}
