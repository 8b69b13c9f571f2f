//! A file of points, and the points of a file of values.

use num_complex::Complex;
use rug::Rational;

use super::content::{Content, Places, real};
use super::roles::comment_names;
use super::{MOST_NUMBERS, Numbers, foreign, npy};
use crate::error::{Result, bail};
use crate::read::cell::is_value;
use crate::read::dialect::Dialect;
use crate::read::rounding::Rounding;
use crate::read::row::Row;
use crate::read::text;

/// A value at a point. On an interval y is 0.
pub(crate) type PointValue = ([Rational; 2], Complex<Rational>);

impl Numbers {
    /// The values of the file with their points, and whether those have a y.
    pub(crate) fn point_values(&self) -> Result<(Vec<PointValue>, bool)> {
        let on_line = |(x, value): &(Rational, Complex<Rational>)| ([x.clone(), Rational::new()], value.clone());
        Ok(match &self.content {
            Content::Points(points) => (points.iter().map(|(_, sample)| on_line(sample)).collect(), false),
            Content::Cells(Places::X, cells) => {
                (cells.iter().flat_map(|cell| &cell.samples).map(on_line).collect(), false)
            }
            Content::Plane { are_modes: false, rows } => {
                (rows.iter().map(|row| (row.place.clone(), row.value.clone())).collect(), true)
            }
            _ => bail!(
                Invalid,
                "the file has no column x; write the columns x,re,im or x,y,re,im, or for coefficients give --degree"
            ),
        })
    }
}

/// The rows of a text file or a `.npy` file.
pub(crate) fn rows_of(bytes: &[u8]) -> Result<Vec<Row>> {
    foreign::refuse(bytes)?;
    match npy::is_npy(bytes) {
        true => npy::rows(&npy::array(bytes)?, &mut Vec::new()),
        false => text::decode(bytes).and_then(|text| Dialect::of(&text).rows(&text, MOST_NUMBERS)),
    }
}

/// The points in the columns x and y of a file, or else in its first columns. On an interval one row may list them all.
pub(crate) fn read_points(bytes: &[u8], dimension: usize) -> Result<Vec<[Rational; 2]>> {
    let rows = rows_of(bytes)?;
    // The row below the header is a point, whatever it holds.
    let is_header = |row: &Row| !row.is_comment && row.cells.iter().any(|cell| cell.eq_ignore_ascii_case("x"));
    let header = rows.iter().position(is_header).unwrap_or(rows.len());
    let is_point =
        |at: usize| !rows[at].is_comment && (at > header || rows[at].cells.iter().any(|cell| is_value(cell)));
    let Some(start) = (0..rows.len()).find(|&at| is_point(at)) else {
        bail!(Invalid, "the file holds no points");
    };
    let mut data: Vec<Row> = rows[start..].iter().filter(|row| !row.is_comment).cloned().collect();
    let width = rows[start].filled().len();
    let names = rows[..start].last().map_or(Vec::new(), |row| comment_names(row, width));
    let named = ["x", "y"].map(|wanted| names.iter().position(|name| name.eq_ignore_ascii_case(wanted)));
    if named[0].is_none() && data.len() == dimension && width > dimension.max(2 * (dimension - 1)) {
        data = (0..width)
            .map(|at| {
                Row::new(data[0].line, data.iter().map(|row| row.cells.get(at).cloned().unwrap_or_default()).collect())
            })
            .collect();
    } else if named[..dimension].contains(&None) && width != dimension {
        bail!(
            Invalid,
            "it is not plain which of the {width} columns hold the points; head them {}",
            ["x", "x,y"][dimension - 1]
        );
    }
    let point = |row: &Row| {
        let coordinate = |axis: usize| match row.cells.get(named[axis].unwrap_or(axis)) {
            _ if axis >= dimension => Ok(Rational::new()),
            Some(cell) if row.filled().len() == data[0].filled().len() => real(cell, &mut Rounding::default()),
            _ => bail!(Invalid, "this row has {} cells, unlike the first", row.filled().len()),
        };
        coordinate(0).and_then(|x| Ok([x, coordinate(1)?])).map_err(|error| error.at(format!("line {}", row.line)))
    };
    data.iter().map(point).collect()
}
