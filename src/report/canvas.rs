//! What all pictures share: the page, its text, and a frame with two axes.

use std::ops::Range;

use svg::node::element::{Group, Polyline, Rectangle, Text};
use svg::{Document, Node};

use super::axis::Axis;
use super::document::one_line;
use crate::error::shortened;

pub(super) const AXES_HEIGHT: f64 = 300.0;
pub(super) const LINE_HEIGHT: f64 = 18.0;
/// About the width of a character.
const CHARACTER: f64 = 6.2;
/// The room around a frame: left, top, right and bottom.
const MARGINS: [f64; 4] = [66.0, 28.0, 14.0, 40.0];
/// A paragraph of the heading has at most so many lines.
const HEADING_LINES: usize = 3;

/// A length to a hundredth of a pixel.
pub(super) fn rounded(length: f64) -> f64 {
    (length * 100.0).round() / 100.0
}

pub(super) fn coordinates(points: impl Iterator<Item = (f64, f64)>) -> String {
    points.map(|(x, y)| format!("{},{}", rounded(x), rounded(y))).collect::<Vec<_>>().join(" ")
}

pub(super) fn line(points: impl Iterator<Item = (f64, f64)>, colour: &str, width: f64) -> Polyline {
    Polyline::new()
        .set("points", coordinates(points))
        .set("fill", "none")
        .set("stroke", colour)
        .set("stroke-width", width)
}

/// As much of a text as fits in `room`, from a point of its baseline.
pub(super) fn text(words: &str, (x, y): (f64, f64), room: f64) -> Text {
    Text::new(shortened(&one_line(words), (room / CHARACTER) as usize)).set("x", rounded(x)).set("y", rounded(y))
}

/// The whole picture: a heading of two paragraphs, above a body of this size.
pub(super) fn page(heading: [&str; 2], body: Group, (width, height): (f64, f64)) -> String {
    let per_line = ((width - 24.0) / CHARACTER) as usize;
    let wrapped = |paragraph: &str| {
        let paragraph = shortened(&one_line(paragraph), HEADING_LINES * per_line * 3 / 4);
        textwrap::wrap(&paragraph, per_line).into_iter().map(String::from).collect::<Vec<_>>()
    };
    let lines = heading.map(wrapped).concat();
    let top = 12.0 + LINE_HEIGHT * lines.len() as f64;
    let mut page =
        Document::new().set("width", width).set("height", top + height).set("viewBox", (0.0, 0.0, width, top + height));
    page.append(Rectangle::new().set("width", "100%").set("height", "100%").set("fill", "white"));
    lines
        .iter()
        .zip(1..)
        .for_each(|(words, row)| page.append(text(words, (12.0, 2.0 + LINE_HEIGHT * f64::from(row)), width)));
    page.append(body.set("transform", format!("translate(0 {top})")));
    format!("{}\n", page.set("font-family", "sans-serif").set("font-size", 12))
}

/// Two axes with their ranges, in a box of this size that also holds their labels.
pub(super) struct Frame {
    pub axes: [Axis; 2],
    pub ranges: [Range<f64>; 2],
    pub width: f64,
    pub height: f64,
}

impl Frame {
    /// Where a point in the units of the axes lies in the box.
    pub fn place(&self, (x, y): (f64, f64)) -> (f64, f64) {
        let [left, top, right, bottom] = MARGINS;
        let [xs, ys] = &self.ranges;
        let share = |value: f64, range: &Range<f64>| (value - range.start) / (range.end - range.start);
        (left + share(x, xs) * (self.width - left - right), top + (1.0 - share(y, ys)) * (self.height - top - bottom))
    }

    /// A line across the frame at each tick.
    pub fn grid(&self) -> Group {
        let [xs, ys] = &self.ranges;
        let upright = self.axes[0].ticks(xs).into_iter().map(|(x, _)| [(x, ys.start), (x, ys.end)]);
        let level = self.axes[1].ticks(ys).into_iter().map(|(y, _)| [(xs.start, y), (xs.end, y)]);
        upright.chain(level).fold(Group::new(), |grid, ends| {
            grid.add(line(ends.into_iter().map(|end| self.place(end)), "#E4E4E4", 1.0))
        })
    }

    /// The border, with its title and the labels of its axes and ticks.
    pub fn border(&self, title: &str) -> Group {
        let [xs, ys] = &self.ranges;
        let (left, bottom) = self.place((xs.start, ys.start));
        let (right, top) = self.place((xs.end, ys.end));
        let label = |words: &str, at: (f64, f64), anchor: &str| text(words, at, self.width).set("text-anchor", anchor);
        let mut group = Group::new()
            .add(line(
                [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)].into_iter(),
                "black",
                1.0,
            ))
            .add(text(title, (left, top - 8.0), self.width - left))
            .add(label(self.axes[0].label(), (left.midpoint(right), bottom + 32.0), "middle"))
            .add(label(self.axes[1].label(), (left - 8.0, top - 8.0), "end"));
        for (x, words) in self.axes[0].ticks(xs) {
            group.append(label(&words, (self.place((x, ys.start)).0, bottom + 16.0), "middle"));
        }
        for (y, words) in self.axes[1].ticks(ys) {
            group.append(label(&words, (left - 6.0, self.place((xs.start, y)).1 + 4.0), "end"));
        }
        group
    }
}
