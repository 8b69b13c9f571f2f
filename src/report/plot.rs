//! Plots as SVG: a grid of panels, each with its legend below it.

use std::f64::consts::LN_10;

use svg::Node;
use svg::node::element::{Group, Polygon};

pub(crate) use super::axis::Axis;
use super::canvas::{AXES_HEIGHT, Frame, LINE_HEIGHT, coordinates, line, page, text};
use crate::algebra::ranges::span;
use crate::error::{Result, bail};
use crate::scalar::Number;

/// A point in the units of the axes.
pub(crate) type Point = (f64, f64);

/// One set of axes.
pub(crate) struct Panel {
    pub title: String,
    pub axes: [Axis; 2],
    pub curves: Vec<Curve>,
}

/// What has one colour, one marker and one line of the legend.
#[derive(Clone, Default)]
pub(crate) struct Curve {
    pub label: String,
    pub lines: Vec<Vec<Point>>,
    pub marks: Vec<Point>,
    pub dashed: Vec<Point>,
}

/// The width of a panel, when there is one, two, or more in a row.
const PANEL_WIDTHS: [f64; 3] = [860.0, 460.0, 340.0];
const MOST_COLUMNS: usize = 4;
const MOST_PANELS: usize = 147;
/// Okabe and Ito's colours, which readers with any colour vision can tell apart. Each has its own marker, for print:
/// a regular polygon with so many corners, turned by this share of a corner. A negative number makes it a star.
const STYLES: [(&str, i32, f64); 7] = [
    ("#0072B2", 12, 0.0),
    ("#D55E00", 4, 0.5),
    ("#009E73", 3, 0.0),
    ("#CC79A7", 4, 0.0),
    ("#E69F00", 3, 0.5),
    ("#56B4E9", -5, 0.0),
    ("#000000", -4, 0.5),
];

/// (log₁₀ h, log₁₀ error).
pub(crate) fn decades(h: &Number, error: &Number) -> Point {
    (h.ln() / LN_10, error.ln() / LN_10)
}

/// (t, log₁₀ error).
pub(crate) fn at_time(time: &Number, error: &Number) -> Point {
    (time.to_f64(), error.ln() / LN_10)
}

impl Curve {
    /// Errors against h, joined by a line.
    pub fn through(label: String, mut points: Vec<Point>) -> Self {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { label, lines: vec![points.clone()], marks: points, dashed: Vec::new() }
    }

    /// Values against t. Only a few get markers.
    pub fn over_time(label: String, points: Vec<Point>) -> Self {
        const FEW: usize = 25;
        let mut curve = Self::through(label, points);
        if curve.marks.len() > FEW {
            curve.marks.clear();
        }
        curve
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

/// The panels under a heading of two paragraphs.
pub(crate) fn render(heading: [&str; 2], panels: &[Panel]) -> Result<String> {
    let drawn =
        |panel: &'_ Panel| panel.curves.iter().filter(|curve| curve.points().next().is_some()).cloned().collect();
    let curves: Vec<Vec<Curve>> = panels.iter().map(drawn).collect();
    let parts: Vec<_> = panels
        .iter()
        .zip(&curves)
        .flat_map(|(panel, all)| all.chunks(STYLES.len()).map(move |some| (panel, some)))
        .collect();
    let Some(legend_lines) = parts.iter().map(|(_, curves)| curves.len()).max() else {
        bail!(Invalid, "there is nothing to plot: every error is zero, missing or at the round-off floor");
    };
    if parts.len() > MOST_PANELS {
        bail!(Limit, "the plot would have more than the limit of {MOST_PANELS} panels; choose fewer columns");
    }
    let rows = parts.len().div_ceil(MOST_COLUMNS);
    let columns = parts.len().div_ceil(rows);
    let (width, height) =
        (PANEL_WIDTHS[columns.min(PANEL_WIDTHS.len()) - 1], AXES_HEIGHT + LINE_HEIGHT * (legend_lines + 1) as f64);
    let mut body = Group::new();
    for (at, (panel, curves)) in parts.into_iter().enumerate() {
        let corner = format!("translate({} {})", width * (at % columns) as f64, height * (at / columns) as f64);
        body.append(draw(panel, curves, width).set("transform", corner));
    }
    Ok(page(heading, body, (width * columns as f64, height * rows as f64)))
}

fn marker((colour, corners, turn): (&str, i32, f64), (x, y): Point) -> Polygon {
    let count = corners.abs() * if corners < 0 { 2 } else { 1 };
    let corner = |at: i32| {
        let angle = std::f64::consts::TAU * (f64::from(at) / f64::from(count) + turn / f64::from(corners.abs()));
        // Fewer corners need a larger radius to look as large.
        let radius = if corners < 0 && at % 2 == 1 { 2.0 } else { 2.8 + 6.0 / f64::from(corners.clamp(3, 12)) };
        (x + radius * angle.sin(), y - radius * angle.cos())
    };
    Polygon::new().set("points", coordinates((0..count).map(corner))).set("fill", colour)
}

fn draw(panel: &Panel, curves: &[Curve], width: f64) -> Group {
    let points = || curves.iter().flat_map(Curve::points);
    let ranges =
        [panel.axes[0].range(points().map(|point| point.0)), panel.axes[1].range(points().map(|point| point.1))];
    let frame = Frame { axes: panel.axes, ranges, width, height: AXES_HEIGHT };
    let mut group = frame.grid().add(frame.border(&panel.title));
    for ((curve, style), row) in curves.iter().zip(STYLES).zip(0..) {
        let solid = |points: &[Point]| line(points.iter().copied(), style.0, 1.5);
        let dashed = |points: &[Point]| line(points.iter().copied(), style.0, 1.0).set("stroke-dasharray", 5);
        let placed = |points: &[Point]| points.iter().map(|&point| frame.place(point)).collect::<Vec<_>>();
        curve.lines.iter().for_each(|points| group.append(solid(&placed(points))));
        curve.marks.iter().for_each(|&point| group.append(marker(style, frame.place(point))));
        if !curve.dashed.is_empty() {
            group.append(dashed(&placed(&curve.dashed)));
        }

        let y = AXES_HEIGHT + 6.0 + LINE_HEIGHT * f64::from(row);
        match (curve.lines.is_empty(), curve.marks.is_empty()) {
            (false, _) => group.append(solid(&[(12.0, y), (36.0, y)])),
            (true, true) => group.append(dashed(&[(12.0, y), (36.0, y)])),
            (true, false) => {}
        }
        if !curve.marks.is_empty() {
            group.append(marker(style, (24.0, y)));
        }
        group.append(text(&curve.label, (42.0, y + 4.0), width - 42.0));
    }
    group
}
