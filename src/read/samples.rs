//! A file of samples.

use num_complex::Complex;
use rug::Rational;

use super::cell::is_value;
use super::rounding::Rounding;
use super::row::Row;
use super::solution::{complex, holds_values, is_imaginary_part, real, rows_of};
use crate::error::{Result, bail};
use crate::problem::Samples;
use crate::problem::formula::SLACK_OF_A_POINT;

/// A matrix with more columns has a row for each x, and a column for each y.
const MOST_COLUMNS: usize = 3;

impl Samples {
    /// Reads the bytes of a text file or a `.npy` file. Up to three columns are `u`, `re,im` or `x,re,im`, or as a header
    /// names them. A wider matrix has a row for each x, and is two-dimensional.
    ///
    /// ```
    /// let samples = uwdg::Samples::read(b"x,u\n0,1\n0.5,0\n1,-1\n1.5,0\n")?;
    /// assert_eq!(samples.domain(&uwdg::Ends::Periodic).unwrap().to_string(), "0,2");
    /// # Ok::<(), uwdg::Error>(())
    /// ```
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let (names, mut rows) = names_and_rows(rows_of(bytes)?)?;
        if let [row] = &rows[..] {
            rows = row.filled().iter().map(|cell| Row::new(row.line, vec![cell.clone()])).collect();
        }
        let width = rows[0].filled().len();
        if let Some(row) = rows.iter().find(|row| row.filled().len() != width) {
            bail!(Invalid, "line {}: this row has {} cells, but the first has {width}", row.line, row.filled().len());
        }
        if names.iter().any(|name| name.eq_ignore_ascii_case("y"))
            && names.iter().any(|name| name.eq_ignore_ascii_case("x"))
        {
            bail!(Invalid, "samples in two dimensions are a matrix with a row for each x, and not the columns x and y");
        }
        let (names, rows) = wanted_columns(names, rows)?;
        let width = if names.is_empty() { width } else { names.len() };
        let column = |at: usize| -> Result<Vec<Complex<Rational>>> {
            let value = |row: &Row| {
                complex(&row.cells[at], &mut Rounding::default())
                    .map_err(|error| error.at(format!("line {}", row.line)))
            };
            rows.iter().map(value).collect()
        };
        let columns: Vec<_> = (0..width).map(column).collect::<Result<_>>()?;
        if width > MOST_COLUMNS {
            return Self::exactly(
                (0..rows.len()).flat_map(|row| columns.iter().map(move |c| c[row].clone())).collect(),
                width,
                None,
            );
        }
        let points = |at: usize| {
            rows.iter().map(|row| real(&row.cells[at], &mut Rounding::default())).collect::<Result<Vec<_>>>()
        };
        let x = match names.iter().position(|name| name.eq_ignore_ascii_case("x")) {
            None if width == MOST_COLUMNS && !names.first().is_some_and(|name| holds_values(name)) => Some(0),
            None if width == 2 && names.is_empty() && points(0).is_ok_and(|x| span(&x).is_ok()) => {
                bail!(
                    Invalid,
                    "the first of the two columns is evenly spaced, so it may be x or re; head them x,u or re,im"
                )
            }
            named => named,
        };
        let mut parts = Vec::from_iter((0..width).filter(|&at| Some(at) != x));
        parts.sort_by_key(|&at| names.get(at).is_some_and(|name| is_imaginary_part(name)));
        let values = match parts[..] {
            [u] => columns[u].clone(),
            [re, im] if names.get(im).is_some_and(|name| holds_values(name) && !is_imaginary_part(name)) => {
                bail!(
                    Invalid,
                    "the columns {} and {} are not re and im; keep the values of one function",
                    names[re],
                    names[im]
                )
            }
            [re, im] => points(re)?.into_iter().zip(points(im)?).map(|(re, im)| Complex::new(re, im)).collect(),
            [] => bail!(Invalid, "the file has the points x and no values; head those u, or re and im"),
            _ => bail!(Invalid, "the file has three columns of values; keep re and im"),
        };
        Self::exactly(values, 1, x.map(|at| span(&points(at)?)).transpose()?)
    }
}

/// Under a header that names such a column, the others are passed over, and the file is no matrix.
fn is_wanted(name: &str) -> bool {
    name.eq_ignore_ascii_case("x") || holds_values(name)
}

/// The columns of x and of the values, if a header names them among others. Otherwise all.
fn wanted_columns(mut names: Vec<String>, rows: Vec<Row>) -> Result<(Vec<String>, Vec<Row>)> {
    let width = rows[0].filled().len();
    let has_others = width > MOST_COLUMNS || names.iter().any(|name| holds_values(name));
    if !has_others || !names.iter().any(|name| is_wanted(name)) {
        return Ok((names, rows));
    }
    let kept = Vec::from_iter((0..width).filter(|&at| is_wanted(&names[at])));
    names.retain(|name| is_wanted(name));
    if kept.len() > MOST_COLUMNS {
        bail!(Invalid, "the columns {} hold more than one function; keep x and the values of one", names.join(", "));
    }
    let narrowed = |row: &Row| Row::new(row.line, kept.iter().map(|&at| row.cells[at].clone()).collect());
    Ok((names, rows.iter().map(narrowed).collect()))
}

/// The names in the last line above the numbers, if it has one for each column; and the rows of numbers.
fn names_and_rows(mut above: Vec<Row>) -> Result<(Vec<String>, Vec<Row>)> {
    let is_numbers =
        |row: &Row| !row.is_comment && 2 * row.cells.iter().filter(|cell| is_value(cell)).count() > row.filled().len();
    let Some(start) = above.iter().position(is_numbers) else { bail!(Invalid, "the file holds no samples") };
    let rows = Vec::from_iter(above.drain(start..).filter(|row| !row.is_comment && !row.filled().is_empty()));
    let words = |row: &Row| {
        row.filled()
            .iter()
            .flat_map(|cell| cell.split([' ', ',', ';', '\t']))
            .filter(|word| !word.is_empty())
            .map(String::from)
            .collect()
    };
    let names: Vec<String> = above.last().map_or(Vec::new(), words);
    Ok((if names.len() == rows[0].filled().len() { names } else { Vec::new() }, rows))
}

/// The first and the last of points that increase evenly.
fn span(points: &[Rational]) -> Result<[Rational; 2]> {
    let [first, last] = [&points[0], &points[points.len() - 1]];
    let spacing = (last.clone() - first).to_f64() / (points.len() as f64 - 1.0);
    let is_in_place =
        |(j, x): (usize, &Rational)| ((x.clone() - first).to_f64() / spacing - j as f64).abs() <= SLACK_OF_A_POINT;
    if !(spacing > 0.0 && points.iter().enumerate().all(is_in_place)) {
        bail!(Invalid, "the points x of samples must increase, and be evenly spaced");
    }
    Ok([first.clone(), last.clone()])
}
