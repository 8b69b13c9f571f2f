//! Log-log plots as SVG. The axes hold logarithms, so no error is too small to draw.

use std::f64::consts::LN_10;

use plotters::coord::Shift;
use plotters::prelude::*;

use super::document::one_line;
use crate::error::{Error, Result, bail};

/// One set of axes with its legend.
pub(crate) struct Panel {
    pub title: String,
    pub curves: Vec<Curve>,
}

pub(crate) struct Curve {
    pub label: String,
    /// (ln h, ln error).
    pub points: Vec<(f64, f64)>,
    /// The order to draw a dashed line for,
    pub slope: Option<f64>,
    /// and the point that it starts at, if that is not the finest.
    pub anchor: Option<(f64, f64)>,
}

const WIDTH: u32 = 860;
const PANEL_HEIGHT: u32 = 400;
const LEGEND_WIDTH: u32 = 250;
const LONGEST_LABEL: usize = 20;
const MOST_CURVES: usize = 16;
const MOST_PANELS: usize = 64;
/// Marks the lines that SVG itself is to dash. plotters' own dashes wobble, since it rounds each to a pixel.
const SLOPE_OPACITY: f64 = 0.9;
/// Okabe and Ito's colours, which readers with any colour vision can tell apart.
const COLOURS: [(u8, u8, u8); 7] =
    [(0, 114, 178), (213, 94, 0), (0, 158, 115), (204, 121, 167), (230, 159, 0), (86, 180, 233), (0, 0, 0)];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = std::result::Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub(crate) fn render(panels: &[Panel]) -> Result<String> {
    let curves =
        panels.iter().map(|panel| panel.curves.iter().filter(|curve| !curve.points.is_empty()).collect::<Vec<_>>());
    let curves: Vec<_> = curves.collect();
    let parts: Vec<_> = panels
        .iter()
        .zip(&curves)
        .flat_map(|(panel, all)| all.chunks(MOST_CURVES).map(|some| (&panel.title, some)))
        .collect();
    if parts.is_empty() {
        bail!(Invalid, "there is nothing to plot: every error is zero, missing or at the round-off floor");
    }
    if parts.len() > MOST_PANELS {
        bail!(Limit, "the plot would have more than the limit of {MOST_PANELS} panels; choose fewer columns");
    }
    let mut svg = String::new();
    let mut draw_all = || {
        let root = SVGBackend::with_string(&mut svg, (WIDTH, PANEL_HEIGHT * parts.len() as u32)).into_drawing_area();
        root.fill(&WHITE)?;
        root.split_evenly((parts.len(), 1))
            .iter()
            .zip(&parts)
            .try_for_each(|(area, (title, curves))| draw(area, title, curves))?;
        root.present()
    };
    draw_all().map_err(|error| Error::Numerical(format!("cannot draw the plot: {error}")))?;
    let slope_line = format!(r#"<polyline fill="none" opacity="{SLOPE_OPACITY}""#);
    Ok(svg.replace(&slope_line, r#"<polyline fill="none" stroke-dasharray="5""#))
}

fn shortened(text: &str, longest: usize) -> String {
    let text = one_line(text);
    text.char_indices().nth(longest).map_or(text.clone(), |(at, _)| format!("{}…", &text[..at]))
}

/// The range of an axis in log₁₀, and its ticks: powers of ten, or on a short axis 1, 2 and 5 times those.
fn axis(values: impl Iterator<Item = f64>) -> (std::ops::Range<f64>, Vec<(f64, String)>) {
    let (low, high) = values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)));
    let margin = ((high - low) * 0.05).max((0.8 - (high - low)) / 2.0);
    let range = low - margin..high + margin;
    let span = range.end - range.start;
    let steps = (0..).flat_map(|power| [1, 2, 5].map(|step| step * 10i64.pow(power)));
    let step = steps.into_iter().find(|&step| span / step as f64 <= 8.0).unwrap_or(1);
    let factors = if span < 2.5 { &[1, 2, 5][..] } else { &[1] };
    let powers = ((range.start / step as f64).floor() as i64..=(range.end / step as f64) as i64).map(|n| n * step);
    let ticks = powers
        .flat_map(|power| factors.iter().map(move |&f| (power as f64 + f64::from(f).log10(), format!("{f}e{power}"))));
    let ticks = ticks.filter(|(at, _)| range.contains(at)).collect();
    (range, ticks)
}

fn draw(area: &Area, title: &str, curves: &[&Curve]) -> Drawn {
    let font = |size| TextStyle::from(("sans-serif", size));
    let decades = |curve: &Curve| curve.points.iter().map(|(x, y)| (x / LN_10, y / LN_10)).collect::<Vec<_>>();
    let all: Vec<_> = curves.iter().flat_map(|curve| decades(curve)).collect();
    let ((xs, x_ticks), (ys, y_ticks)) = (axis(all.iter().map(|p| p.0)), axis(all.iter().map(|p| p.1)));
    area.draw_text(&shortened(title, 100), &font(18), (80, 12))?;
    let (left, legend) = area.split_horizontally(WIDTH - LEGEND_WIDTH);
    let mut builder = ChartBuilder::on(&left);
    let chart = builder
        .margin_top(40)
        .margin_left(80)
        .margin_bottom(45)
        .margin_right(10)
        .build_cartesian_2d(xs.clone(), ys.clone())?;
    let (inside, grid) = (chart.plotting_area(), RGBColor(225, 225, 225));
    let label = |text: &str, point, shift| {
        inside.draw(&(EmptyElement::at(point) + Text::new(text.to_owned(), shift, font(15))))
    };
    for (x, text) in &x_ticks {
        inside.draw(&PathElement::new([(*x, ys.start), (*x, ys.end)], grid))?;
        label(text, (*x, ys.start), (-4 * text.len() as i32, 7))?;
    }
    for (y, text) in &y_ticks {
        inside.draw(&PathElement::new([(xs.start, *y), (xs.end, *y)], grid))?;
        label(text, (xs.start, *y), (-7 * text.len() as i32 - 8, -5))?;
    }
    inside.draw(&Rectangle::new([(xs.start, ys.start), (xs.end, ys.end)], BLACK))?;
    label("h", ((xs.start + xs.end) / 2.0, ys.start), (0, 26))?;
    area.draw_text("error", &font(15), (8, 24))?;

    for (place, curve) in curves.iter().enumerate() {
        let (red, green, blue) = COLOURS[place % COLOURS.len()];
        let (colour, row) = (RGBColor(red, green, blue), 48 + 20 * place as i32);
        let mark = match place / COLOURS.len() {
            0 => colour.filled(),
            round => colour.stroke_width(round as u32),
        };
        let mut points = decades(curve);
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        inside.draw(&PathElement::new(points.clone(), colour.stroke_width(2)))?;
        points.iter().try_for_each(|&point| inside.draw(&Circle::new(point, 4, mark)))?;
        let mut text = shortened(&curve.label, LONGEST_LABEL);
        if let Some(slope) = curve.slope {
            let (x, y) = curve.anchor.map_or(points[0], |(x, y)| (x / LN_10, y / LN_10));
            // A little below the curve, which would otherwise hide it.
            let y = y - (ys.end - ys.start) / 40.0;
            let room = if slope < 0.0 { ys.start - y } else { ys.end - y };
            let run = (points[points.len() - 1].0 - x).min(room.abs() / slope.abs());
            inside.draw(&PathElement::new([(x, y), (x + run, y + slope * run)], colour.mix(SLOPE_OPACITY)))?;
            text += &format!(" (slope {})", (slope * 100.0).round() / 100.0);
        }
        legend.draw(&PathElement::new([(0, row), (24, row)], colour.stroke_width(2)))?;
        legend.draw(&Circle::new((12, row), 4, mark))?;
        legend.draw_text(&text, &font(15), (30, row - 5))?;
    }
    Ok(())
}
