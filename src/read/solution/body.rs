//! Which rows of a solution file are its data, and which one names its columns.

use super::roles::{Role, comment_names, is_increasing, named};
use crate::error::{Result, bail};
use crate::limits;
use crate::read::cell::{complex_parts, is_number, is_value, number};
use crate::read::row::Row;

/// Rows of data of one width, with a name for each column or for none.
pub(super) struct Body {
    pub names: Vec<String>,
    pub rows: Vec<Row>,
    pub width: usize,
}

impl Body {
    /// `given` names the columns in place of a header.
    pub fn of(mut above: Vec<Row>, given: &[&str]) -> Result<Self> {
        let header = header(&above)?;
        let start = header.map(|at| at + 1).or_else(|| above.iter().position(is_data));
        let Some(start) = start.filter(|&start| start < above.len()) else {
            bail!(Invalid, "the file has no header and no rows of data");
        };
        let rows: Vec<Row> = above.drain(start..).filter(|row| !row.is_comment).collect();
        if rows.len() as u64 > limits::SOLUTION_ROWS {
            bail!(Limit, "the file has more than the limit of {} rows", limits::SOLUTION_ROWS);
        }
        let rows = if header.is_some() { rows } else { one_record_to_a_row(rows) };
        let Some(first_width) = rows.first().map(|first| first.filled().len()) else {
            bail!(Invalid, "the file has no rows of data")
        };

        let names = match (given, header) {
            ([_, ..], _) => given.iter().map(|&name| name.into()).collect(),
            ([], Some(at)) => above[at].filled().to_vec(),
            ([], None) => nearest_names(&above, first_width),
        };
        let (width, source) = match (given, &names[..]) {
            (_, []) => (first_width, "the first has"),
            ([], _) => (names.len(), "the header has"),
            _ => (names.len(), "--columns names"),
        };
        if let Some(row) = rows.iter().find(|row| row.cells.len() < width || row.filled().len() > width) {
            bail!(Invalid, "line {}: this row has {} cells, but {source} {width}", row.line, row.cells.len());
        }
        Ok(Self { names, rows, width })
    }
}

/// Whether most of its cells are values or empty.
fn is_data(row: &Row) -> bool {
    let plain = row.cells.iter().filter(|cell| is_value(cell) || cell.is_empty()).count();
    !row.is_comment && row.cells.iter().any(|cell| is_value(cell)) && 2 * plain > row.cells.len()
}

/// Whether it names a column of values, and at least one more.
fn is_header(row: &Row) -> bool {
    let roles: Vec<Role> = row.cells.iter().filter_map(|cell| Some(named(cell)?.0)).collect();
    !row.is_comment && roles.len() > 1 && roles.iter().any(|role| matches!(role, Role::Re | Role::U)) && !is_data(row)
}

/// The place of the header, if there is one. No row of numbers may come before it.
fn header(rows: &[Row]) -> Result<Option<usize>> {
    let header = rows.iter().position(is_header);
    let is_numbers = |row: &&Row| !row.is_comment && row.cells.iter().all(|cell| is_number(cell));
    match rows[..header.unwrap_or(0)].iter().find(is_numbers) {
        Some(early) => bail!(Invalid, "line {}: this row comes before the header", early.line),
        None => Ok(header),
    }
}

/// The names in the nearest line above the data that has one for each column.
fn nearest_names(above: &[Row], width: usize) -> Vec<String> {
    above.iter().rev().map(|row| comment_names(row, width)).find(|names| !names.is_empty()).unwrap_or_default()
}

/// The rows of a file without a header, less one that numbers the columns, and turned if they run across.
fn one_record_to_a_row(mut rows: Vec<Row>) -> Vec<Row> {
    if matches!(&rows[..], [first, _, ..] if numbers_the_columns(first)) {
        rows.remove(0);
    }
    if !runs_across(&rows) {
        return rows;
    }
    let sample = |at: usize| Row::new(rows[0].line, rows.iter().map(|row| row.cells[at].clone()).collect());
    (0..rows[0].cells.len()).map(sample).collect()
}

/// A frame without names is headed 0, 1, 2, ….
fn numbers_the_columns(row: &Row) -> bool {
    let cells = row.cells.iter().skip_while(|cell| cell.is_empty());
    row.cells.len() > 1 && cells.zip(0u32..).all(|(cell, n)| *cell == n.to_string())
}

/// The real and the imaginary part, roughly.
pub(super) fn rough(cell: &str) -> [f64; 2] {
    let part = |text: &str| {
        text.parse().or_else(|_| number(text, true).map(|literal| literal.to_float().to_f64())).unwrap_or(f64::NAN)
    };
    complex_parts(cell).map_or_else(|| [part(cell), 0.0], |parts| parts.map(|text| part(&text)))
}

/// Whether two or three long rows are x and the values there, as `np.savetxt(name, (x, re, im))` writes them.
fn runs_across(rows: &[Row]) -> bool {
    const FEWEST_SAMPLES: usize = 6;
    let is_long = |row: &Row| row.cells.len() >= FEWEST_SAMPLES && row.cells.len() == rows[0].cells.len();
    if !((2..=3).contains(&rows.len()) && rows.iter().all(is_long)) {
        return false;
    }
    let (x, imaginary): (Vec<f64>, Vec<f64>) = rows[0].cells.iter().map(|cell| rough(cell).into()).unzip();
    is_increasing(&x) && imaginary.iter().all(|part| *part == 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::dialect::Dialect;

    /// Rows with / between them.
    fn rows(lines: &str) -> Vec<Row> {
        Dialect::Separated(',').rows(&lines.replace('/', "\n"), 99).unwrap()
    }

    #[test]
    fn data_is_mostly_values_and_a_header_names_two_columns() {
        for (line, expected) in [
            ("1,2i,a", (true, false)),
            ("1,a", (false, false)),
            ("a,,", (false, false)),
            ("# 1,2", (false, false)),
            ("x,u", (false, true)),
            ("a,u", (false, false)),
            ("x,cell", (false, false)),
            ("# x,u", (false, false)),
            ("x,u,1,2,3", (true, false)),
        ] {
            let row = &rows(line)[0];
            assert_eq!((is_data(row), is_header(row)), expected, "{line}");
        }
    }

    #[test]
    fn two_or_three_long_rows_run_across_if_the_first_is_x() {
        let x = "1,2,3,4,5,6";
        for (lines, expected) in [
            (format!("{x}/{x}"), true),
            (format!("{x}/{x}/{x}/{x}"), false),
            (format!("{x}/{x},7"), false),
            (format!("1,2,3,4,5,6+1i/{x}"), false),
            (format!("2,1,3,4,5,6/{x}"), false),
            ("1,2,3,4,5/1,2,3,4,5".into(), false),
        ] {
            assert_eq!(runs_across(&rows(&lines)), expected, "{lines}");
        }
    }

    #[test]
    fn a_row_has_the_width_of_the_header_but_for_empty_cells_at_its_end() {
        let is_read = |lines| Body::of(rows(lines), &[]).is_ok();
        assert_eq!(["x,u/1,2,,", "x,u/1,", "x,u/1,2,3", "x,u/1"].map(is_read), [true, true, false, false]);
    }
}
