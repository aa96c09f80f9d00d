//! `--plot`: panels of curves over one axis, as SVG.

mod axis;

use std::error::Error;
use std::path::{Path, PathBuf};

use plotters::coord::Shift;
use plotters::coord::ranged1d::Ranged;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use crate::report::{Failure, shortened};
use axis::Axis;

/// Plotters rounds to whole units, so it draws this many of them to a pixel.
const FINE: u32 = 10;
/// The width of a figure, and the height of a panel when it is alone and when it is not, in pixels.
const WIDTH: u32 = 640;
const HEIGHTS: [u32; 2] = [380, 260];
/// The room under the lowest panel, and that around each.
const FOOT: u32 = 48;
const MARGIN: u32 = 14;
/// The size of the text, and about the width of a digit.
const TEXT: u32 = 17;
const DIGIT: u32 = 9;
/// In a legend, the length of a line and the distance between rows.
const SAMPLE: u32 = 22;
const LEADING: u32 = 20;
/// The most characters in a label.
const LABEL: usize = 48;
/// The same up the side of a panel.
const SIDE_LABEL: usize = 28;
/// A curve with no more points than this has each marked.
const MARKED: usize = 24;
/// Okabe and Ito's colours, which stay distinct to the colour-blind.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
const GREY: RGBColor = RGBColor(150, 150, 150);
/// The most curves that one panel can tell apart.
pub const MAX_CURVES: usize = COLOURS.len();

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Axis, Axis>>;
type Drawn = Result<(), Box<dyn Error>>;

/// One line of a panel, with a value for each x. It is broken at NaN.
pub struct Curve<'a> {
    /// For the legend, which a panel of several curves has.
    pub name: String,
    pub ys: &'a [f64],
    /// Whether it is only for comparison, and so is thin and may leave the panel.
    pub is_aside: bool,
}

impl<'a> Curve<'a> {
    pub fn new(name: &str, ys: &'a [f64]) -> Self {
        Self { name: name.into(), ys, is_aside: false }
    }
}

/// Curves that share a vertical axis.
pub struct Panel<'a> {
    pub label: String,
    pub curves: Vec<Curve<'a>>,
}

/// Reads the argument of `--plot`.
pub fn path(text: &str) -> Result<PathBuf, &'static str> {
    let is_svg = Path::new(text).extension().is_some_and(|end| end.eq_ignore_ascii_case("svg"));
    if is_svg { Ok(text.into()) } else { Err("plots are SVG, so the name must end in .svg") }
}

/// Draws panels one above another, over a horizontal axis with this label and these values.
pub fn save(path: &Path, (label, xs): (&str, &[f64]), panels: &[Panel]) -> Result<(), Failure> {
    let height = HEIGHTS[usize::from(panels.len() > 1)] * panels.len() as u32 + FOOT;
    let mut svg = String::new();
    let fail = |why: &dyn Error| Failure::Output(format!("cannot write {}: {why}", path.display()));
    let root = SVGBackend::with_string(&mut svg, (WIDTH * FINE, height * FINE)).into_drawing_area();
    draw(root, (label, xs), panels).map_err(|why| fail(&*why))?;
    let size = |scale: u32| format!("width=\"{}\" height=\"{}\"", WIDTH * scale, height * scale);
    std::fs::write(path, svg.replacen(&size(FINE), &size(1), 1)).map_err(|why| fail(&why))
}

fn draw(root: Area, (label, xs): (&str, &[f64]), panels: &[Panel]) -> Drawn {
    root.fill(&WHITE)?;
    let across = Axis::new(xs.iter().copied(), 0.0);
    let axes: Vec<_> = panels.iter().map(Panel::axis).collect();
    let lengths = axes
        .iter()
        .flat_map(|axis| axis.major_ticks().into_iter().map(|at| axis.number(at).chars().count()));
    let left = lengths.max().unwrap_or(0) as u32 * DIGIT + 2 * TEXT;
    let legend = Legend::new(panels, left + MARGIN / 2);
    legend.draw(&root)?;
    let root = root.margin(legend.height() * FINE, 0, 0, 0);
    let step = (root.dim_in_pixel().1 - FOOT * FINE) / panels.len() as u32;
    let cuts: Vec<_> = (1..panels.len() as u32).map(|count| count * step).collect();
    let areas = root.split_by_breakpoints([0_u32; 0], cuts);
    for (index, ((panel, area), &up)) in panels.iter().zip(&areas).zip(&axes).enumerate() {
        let is_lowest = index + 1 == panels.len();
        let mut chart = ChartBuilder::on(area)
            .margin(MARGIN * FINE / 2)
            .margin_top(MARGIN * FINE)
            .margin_right(2 * MARGIN * FINE)
            .x_label_area_size(if is_lowest { FOOT * FINE } else { 0 })
            .y_label_area_size(left * FINE)
            .build_cartesian_2d(across, up)?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .light_line_style(TRANSPARENT)
            .bold_line_style(RGBColor(232, 232, 232).stroke_width(FINE / 2))
            .axis_style(TRANSPARENT)
            .set_all_tick_mark_size(3 * FINE)
            .label_style(("sans-serif", TEXT * FINE))
            .axis_desc_style(("sans-serif", (TEXT + 2) * FINE))
            .x_desc(shortened(label, LABEL))
            .y_desc(shortened(&panel.label, SIDE_LABEL))
            .draw()?;
        panel.draw(&mut chart, xs, [across, up])?;
        frame(&chart, [across, up])?;
    }
    Ok(root.present()?)
}

/// Draws the box, with ticks inside it all round.
fn frame(chart: &Chart, [across, up]: [Axis; 2]) -> Drawn {
    let (area, style) = (chart.plotting_area(), BLACK.stroke_width(FINE * 4 / 5));
    let (xs, ys) = (across.range(), up.range());
    let corners = [(xs.start, ys.start), (xs.end, ys.start), (xs.end, ys.end), (xs.start, ys.end)];
    // Going on to the second corner again closes the first.
    area.draw(&PathElement::new([&corners[..], &corners[..2]].concat(), style))?;
    let tick =
        |at, reach| area.draw(&(EmptyElement::at(at) + PathElement::new([(0, 0), reach], style)));
    for (ticks, pixels) in [(Axis::major_ticks as fn(&Axis) -> _, 6), (Axis::minor_ticks, 3)] {
        let length = pixels * FINE as i32;
        for x in ticks(&across) {
            tick((x, ys.start), (0, -length))?;
            tick((x, ys.end), (0, length))?;
        }
        for y in ticks(&up) {
            tick((xs.start, y), (length, 0))?;
            tick((xs.end, y), (-length, 0))?;
        }
    }
    Ok(())
}

/// Names and their lines, in rows above the panels, where they cover nothing.
struct Legend(Vec<(String, ShapeStyle, [u32; 2])>);

impl Legend {
    /// That of the last panel, if it has several curves. The others repeat it, or have one.
    fn new(panels: &[Panel], left: u32) -> Self {
        let (mut entries, [mut x, mut row]) = (Vec::new(), [left, 0]);
        let panel = panels.last().filter(|panel| panel.curves.len() > 1);
        for (curve, style) in
            panel.into_iter().flat_map(|panel| panel.curves.iter().zip(panel.styles()))
        {
            let name = shortened(&curve.name, LABEL);
            let width = SAMPLE + MARGIN + DIGIT * name.chars().count() as u32;
            if x > left && x + width > WIDTH {
                [x, row] = [left, row + 1];
            }
            entries.push((name, style, [x, MARGIN + row * LEADING]));
            x += width;
        }
        Self(entries)
    }

    fn height(&self) -> u32 {
        self.0.last().map_or(0, |(.., [_, y])| y + LEADING - MARGIN)
    }

    fn draw(&self, area: &Area) -> Drawn {
        let font =
            TextStyle::from(("sans-serif", TEXT * FINE)).pos(Pos::new(HPos::Left, VPos::Center));
        for (name, style, [x, y]) in &self.0 {
            let at = |offset: u32| (((x + offset) * FINE) as i32, (y * FINE) as i32);
            area.draw(&PathElement::new([at(0), at(SAMPLE)], *style))?;
            area.draw_text(name, &font, at(SAMPLE + DIGIT / 2))?;
        }
        Ok(())
    }
}

impl Panel<'_> {
    fn styles(&self) -> impl Iterator<Item = ShapeStyle> {
        let mut colours = COLOURS.into_iter();
        self.curves.iter().map(move |curve| match curve.is_aside {
            true => GREY.stroke_width(FINE),
            false => colours.next().unwrap_or(BLACK).stroke_width(FINE * 7 / 4),
        })
    }

    fn axis(&self) -> Axis {
        let curves = self.curves.iter().filter(|curve| !curve.is_aside);
        Axis::new(curves.flat_map(|curve| curve.ys).copied(), 0.06)
    }

    fn draw<'a, 'b: 'a>(
        &self,
        chart: &mut Chart<'a, 'b>,
        xs: &[f64],
        [across, up]: [Axis; 2],
    ) -> Drawn {
        let mut order: Vec<_> = (0..xs.len()).collect();
        order.sort_by(|&a, &b| xs[a].total_cmp(&xs[b]));
        for (curve, style) in self.curves.iter().zip(self.styles()) {
            let place = |&row: &usize| across.locate(xs[row]).zip(up.locate(curve.ys[row]));
            let points: Vec<_> = order.iter().map(place).collect();
            let runs = points.split(Option::is_none).map(|run| thinned(run, &across));
            let runs = runs.filter(|run| run.len() > 1);
            chart.draw_series(runs.map(|run| PathElement::new(run, style)))?;
            if points.len() <= MARKED && !curve.is_aside {
                let marks = points.iter().flatten();
                chart.draw_series(
                    marks.map(|&point| Circle::new(point, 3 * FINE, style.filled())),
                )?;
            }
        }
        Ok(())
    }
}

/// The lowest and the highest point in each half of a pixel, which is all that shows.
fn thinned(run: &[Option<(f64, f64)>], across: &Axis) -> Vec<(f64, f64)> {
    let points: Vec<_> = run.iter().flatten().copied().collect();
    let column = |point: &(f64, f64)| (across.share(point.0) * f64::from(2 * WIDTH)) as u32;
    let mut kept = Vec::new();
    for group in points.chunk_by(|a, b| column(a) == column(b)) {
        let heights = || group.iter().enumerate().map(|(index, point)| (point.1, index));
        let [low, high] = [
            heights().min_by(|a, b| a.0.total_cmp(&b.0)),
            heights().max_by(|a, b| a.0.total_cmp(&b.0)),
        ]
        .map(|found| found.map_or(0, |(_, index)| index));
        kept.extend([group[low.min(high)], group[low.max(high)]]);
    }
    kept.dedup();
    kept
}
