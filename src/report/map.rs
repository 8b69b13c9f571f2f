//! A map of a function of two coordinates as SVG, in the colours of its values or of its decades.

use std::ops::Range;

use nalgebra::DMatrix;
use svg::Node;
use svg::node::element::{Group, Rectangle};

use super::axis::Axis;
use super::canvas::{Frame, page, rounded, text};
use crate::algebra::ranges::span;
use crate::error::{Result, bail};

/// The side of the frame's box, and the room for the scale beside it.
const SIDE: f64 = 560.0;
const SCALE_WIDTH: f64 = 120.0;
/// The colours span so many decades below the largest value.
const DECADES: f64 = 3.0;
/// Points of the colour scale viridis (van der Walt and Smith, CC0), which also reads in grey.
const COLOURS: [[f64; 3]; 5] =
    [[68.0, 1.0, 84.0], [59.0, 82.0, 139.0], [33.0, 145.0, 140.0], [94.0, 201.0, 98.0], [253.0, 231.0, 37.0]];

/// The scale has so many steps.
const SHADES: u32 = 60;

/// The step at this share of the scale.
fn shade(share: f64) -> u32 {
    ((share * f64::from(SHADES)) as u32).min(SHADES - 1)
}

fn colour(shade: u32) -> String {
    let place = f64::from(shade) / f64::from(SHADES - 1) * (COLOURS.len() - 1) as f64;
    let below = (place as usize).min(COLOURS.len() - 2);
    let [red, green, blue] = [0, 1, 2].map(|part| {
        (COLOURS[below][part] + (place - below as f64) * (COLOURS[below + 1][part] - COLOURS[below][part])) as u8
    });
    format!("#{red:02X}{green:02X}{blue:02X}")
}

fn patch((left, bottom): (f64, f64), (right, top): (f64, f64), shade: u32) -> Rectangle {
    let [left, bottom, right, top] = [left, bottom, right, top].map(rounded);
    let corner = Rectangle::new().set("x", left).set("y", top).set("fill", colour(shade));
    corner.set("width", rounded(right - left)).set("height", rounded(bottom - top))
}

/// A map of an error over x and y. `decades` has its log₁₀ on each patch, with a row for each along x. `edges` has the ends
/// of the patches.
pub(crate) fn render(heading: [&str; 2], title: &str, edges: &[Vec<f64>; 2], decades: &DMatrix<f64>) -> Result<String> {
    let top = span(decades.iter().copied()).1;
    if !top.is_finite() {
        bail!(Invalid, "there is nothing to plot: the error is zero");
    }
    let axes = [Axis::Linear("x"), Axis::Linear("y"), Axis::Logarithmic("")];
    Ok(with_scale(heading, title, axes, edges, decades, top - DECADES..top))
}

/// A map of values. The third axis is that of the colours, which span `scale`.
pub(crate) fn with_scale(
    heading: [&str; 2],
    title: &str,
    [across, upwards, of_colours]: [Axis; 3],
    edges: &[Vec<f64>; 2],
    values: &DMatrix<f64>,
    scale: Range<f64>,
) -> String {
    let share = |value: f64| 1.0 + (value - scale.end) / (scale.end - scale.start);
    let ranges = edges.each_ref().map(|edges| edges[0]..edges[edges.len() - 1]);
    let frame = Frame { axes: [across, upwards], ranges, width: SIDE, height: SIDE };
    let mut patches = Group::new().set("shape-rendering", "crispEdges");
    for (row, values) in values.column_iter().enumerate() {
        let shades = Vec::from_iter(values.iter().map(|&value| shade(share(value))));
        let mut first = 0;
        // Neighbours of one shade are one rectangle.
        for alike in shades.chunk_by(|a, b| a == b) {
            let corners = [(edges[0][first], edges[1][row]), (edges[0][first + alike.len()], edges[1][row + 1])];
            patches.append(patch(frame.place(corners[0]), frame.place(corners[1]), alike[0]));
            first += alike.len();
        }
    }
    let [low, high] = [frame.ranges[1].start, frame.ranges[1].end].map(|y| frame.place((0.0, y)).1);
    let height_of = |share: f64| low + share * (high - low);
    for shade in 0..SHADES {
        let [bottom, top] = [shade, shade + 1].map(|edge| height_of(f64::from(edge) / f64::from(SHADES)));
        patches.append(patch((SIDE + 10.0, bottom), (SIDE + 30.0, top), shade));
    }
    let mut body = Group::new().add(patches).add(frame.border(title));
    if !of_colours.label().is_empty() {
        body.append(text(of_colours.label(), (SIDE + 10.0, high - 8.0), SCALE_WIDTH));
    }
    for (value, label) in of_colours.ticks(&scale) {
        body.append(text(&label, (SIDE + 36.0, height_of(share(value)) + 4.0), SCALE_WIDTH));
    }
    page(heading, body, (SIDE + SCALE_WIDTH, SIDE))
}

/// A map has about so many patches along each axis.
pub(crate) const PATCHES: u64 = 128;
