//! Plots as SVG: a grid of panels, each with its legend below it.

use std::f64::consts::LN_10;

use plotters::coord::Shift;
use plotters::prelude::*;

pub(crate) use super::axis::Axis;
use super::document::one_line;
use crate::algebra::interval::span;
use crate::error::{Error, Result, bail, shortened};
use crate::scalar::Number;

/// A point in the units of the axes.
pub(crate) type Point = (f64, f64);

/// One set of axes.
pub(crate) struct Panel {
    pub title: String,
    pub axes: [Axis; 2],
    pub curves: Vec<Curve>,
}

/// What has one colour and one line of the legend.
#[derive(Clone, Default)]
pub(crate) struct Curve {
    pub label: String,
    pub lines: Vec<Vec<Point>>,
    pub marks: Vec<Point>,
    pub dashed: Vec<Point>,
}

/// plotters rounds to whole units, so the picture is drawn this many times too large, and scaled down.
const ZOOM: u32 = 4;
/// The width of a panel, when there is one, two, or more in a row.
const PANEL_WIDTHS: [u32; 3] = [860, 460, 320];
const MOST_COLUMNS: usize = 4;
const AXES_HEIGHT: u32 = 300;
const LINE_HEIGHT: u32 = 18;
const HEADING_HEIGHT: u32 = 48;
const MOST_CURVES: usize = 7;
const MOST_PANELS: usize = 147;
/// Marks the lines that SVG itself is to dash, since plotters' own dashes wobble.
const DASHED_OPACITY: f64 = 0.9;
/// Okabe and Ito's colours, which readers with any colour vision can tell apart.
const COLOURS: [(u8, u8, u8); MOST_CURVES] =
    [(0, 114, 178), (213, 94, 0), (0, 158, 115), (204, 121, 167), (230, 159, 0), (86, 180, 233), (0, 0, 0)];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// (log₁₀ h, log₁₀ error).
pub(crate) fn decades(h: &Number, error: &Number) -> Point {
    (h.ln() / LN_10, error.ln() / LN_10)
}

impl Curve {
    /// Errors against h, joined by a line.
    pub fn through(label: String, mut points: Vec<Point>) -> Self {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { label, lines: vec![points.clone()], marks: points, dashed: Vec::new() }
    }

    /// With a dashed line of this slope from `anchor` towards the coarsest mesh.
    pub fn with_slope(self, slope: f64, anchor: Point) -> Self {
        let (lowest, highest) = span(self.marks.iter().map(|point| point.1));
        let range = highest - lowest;
        let (x, y) = anchor;
        // It rises by no more than the curve does, and lies a little below it, which would otherwise hide it.
        let run = (self.marks[self.marks.len() - 1].0 - x).min(range.max(1.0) / slope.abs());
        let y = y - range.max(1.0) / 20.0;
        Self { dashed: vec![(x, y), (x + run, y + slope * run)], ..self }
    }

    fn points(&self) -> impl Iterator<Item = &Point> {
        self.lines.iter().flatten().chain(&self.marks).chain(&self.dashed)
    }
}

/// The panels under a heading of two lines.
pub(crate) fn render(heading: [&str; 2], panels: &[Panel]) -> Result<String> {
    let curves: Vec<Vec<&Curve>> = panels
        .iter()
        .map(|panel| panel.curves.iter().filter(|curve| curve.points().next().is_some()).collect())
        .collect();
    let parts: Vec<_> = panels
        .iter()
        .zip(&curves)
        .flat_map(|(panel, all)| all.chunks(MOST_CURVES).map(move |some| (panel, some)))
        .collect();
    let Some(legend_lines) = parts.iter().map(|(_, curves)| curves.len() as u32).max() else {
        bail!(Invalid, "there is nothing to plot: every error is zero, missing or at the round-off floor");
    };
    if parts.len() > MOST_PANELS {
        bail!(Limit, "the plot would have more than the limit of {MOST_PANELS} panels; choose fewer columns");
    }
    let rows = parts.len().div_ceil(MOST_COLUMNS);
    let columns = parts.len().div_ceil(rows);
    let panel_width = PANEL_WIDTHS[columns.min(PANEL_WIDTHS.len()) - 1];
    let (width, height) =
        (panel_width * columns as u32, HEADING_HEIGHT + (AXES_HEIGHT + LINE_HEIGHT * (legend_lines + 1)) * rows as u32);
    let mut svg = String::new();
    let mut draw_all = || {
        let root = SVGBackend::with_string(&mut svg, (width * ZOOM, height * ZOOM)).into_drawing_area();
        root.fill(&WHITE)?;
        heading.iter().zip([10, 28]).try_for_each(|(line, y)| write(&root, line, (12, y), width - 12))?;
        let areas = root.split_vertically(HEADING_HEIGHT * ZOOM).1.split_evenly((rows, columns));
        areas.iter().zip(&parts).try_for_each(|(area, (panel, curves))| draw(area, panel, curves, panel_width))?;
        root.present()
    };
    draw_all().map_err(|error| Error::Numerical(format!("cannot draw the plot: {error}")))?;
    let size = |zoom: u32| format!(r#"<svg width="{}" height="{}""#, width * zoom, height * zoom);
    let dashed = [format!(r#"opacity="{DASHED_OPACITY}""#), format!(r#"stroke-dasharray="{}""#, 5 * ZOOM)];
    let [marked, dashed] = dashed.map(|attribute| format!(r#"<polyline fill="none" {attribute}"#));
    Ok(svg.replacen(&size(ZOOM), &size(1), 1).replace(&marked, &dashed))
}

/// About the width of a character.
const CHARACTER: i32 = 6;

fn font() -> TextStyle<'static> {
    ("sans-serif", 15 * ZOOM).into()
}

fn zoomed((x, y): (i32, i32)) -> (i32, i32) {
    (x * ZOOM as i32, y * ZOOM as i32)
}

/// Writes as much of a text as fits in `room`.
fn write(area: &Area, text: &str, at: (i32, i32), room: u32) -> Drawn {
    area.draw_text(&shortened(&one_line(text), room as usize / CHARACTER as usize), &font(), zoomed(at))
}

fn draw(area: &Area, panel: &Panel, curves: &[&Curve], width: u32) -> Drawn {
    let points = || curves.iter().flat_map(|curve| curve.points());
    let [x_axis, y_axis] = panel.axes;
    let (xs, ys) = (x_axis.range(points().map(|point| point.0)), y_axis.range(points().map(|point| point.1)));
    write(area, &panel.title, (66, 10), width - 66)?;
    write(area, y_axis.label(), (8, 10), 56)?;
    let (upper, legend) = area.split_vertically(AXES_HEIGHT * ZOOM);
    let mut builder = ChartBuilder::on(&upper);
    builder.margin_top(28 * ZOOM).margin_left(66 * ZOOM).margin_bottom(40 * ZOOM).margin_right(14 * ZOOM);
    let chart = builder.build_cartesian_2d(xs.clone(), ys.clone())?;
    let (inside, grid) = (chart.plotting_area(), RGBColor(228, 228, 228).stroke_width(ZOOM));
    let label = |text: &str, point: Point, shift| {
        inside.draw(&(EmptyElement::at(point) + Text::new(text.to_owned(), zoomed(shift), font())))
    };
    let length = |text: &str| CHARACTER * text.chars().count() as i32;
    for (x, text) in x_axis.ticks(&xs) {
        inside.draw(&PathElement::new([(x, ys.start), (x, ys.end)], grid))?;
        label(&text, (x, ys.start), (-length(&text) / 2, 6))?;
    }
    for (y, text) in y_axis.ticks(&ys) {
        inside.draw(&PathElement::new([(xs.start, y), (xs.end, y)], grid))?;
        label(&text, (xs.start, y), (-length(&text) - 12, -5))?;
    }
    inside.draw(&Rectangle::new([(xs.start, ys.start), (xs.end, ys.end)], BLACK.stroke_width(ZOOM)))?;
    label(x_axis.label(), ((xs.start + xs.end) / 2.0, ys.start), (-length(x_axis.label()) / 2, 22))?;

    for ((curve, (red, green, blue)), row) in curves.iter().zip(COLOURS).zip((6..).step_by(LINE_HEIGHT as usize)) {
        let colour = RGBColor(red, green, blue);
        let (solid, dashed) = (colour.stroke_width(3 * ZOOM / 2), colour.mix(DASHED_OPACITY).stroke_width(ZOOM));
        let sample = [(12, row), (36, row)].map(zoomed);
        curve.lines.iter().try_for_each(|line| inside.draw(&PathElement::new(line.clone(), solid)))?;
        curve.marks.iter().try_for_each(|&point| inside.draw(&Circle::new(point, 3 * ZOOM, colour.filled())))?;
        if !curve.dashed.is_empty() {
            inside.draw(&PathElement::new(curve.dashed.clone(), dashed))?;
        }
        if curve.marks.is_empty() || !curve.lines.is_empty() {
            legend.draw(&PathElement::new(sample, if curve.lines.is_empty() { dashed } else { solid }))?;
        }
        if !curve.marks.is_empty() {
            legend.draw(&Circle::new(zoomed((24, row)), 3 * ZOOM, colour.filled()))?;
        }
        write(&legend, &curve.label, (42, row - 5), width - 42)?;
    }
    Ok(())
}
