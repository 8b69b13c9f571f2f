//! The lines of text above a block: the names of its columns, and its titles.

use super::alignment::{self, Columns};
use super::words::{Hint, hint};
use crate::read::cell::is_number;
use crate::read::row::Row;

/// So many lines above a block can be its title.
const MOST_TITLES: usize = 8;

pub(super) fn names_a_mesh(row: &Row) -> bool {
    row.cells.iter().any(|cell| hint(cell).is_some_and(Hint::is_mesh) && !cell.contains('='))
        && !row.cells.iter().any(|cell| cell == "=")
}

/// Such as "Degree 2".
fn is_numbered_title(row: &Row) -> bool {
    matches!(&row.cells[..], [_, number] if number.parse::<u8>().is_ok()) && !names_a_mesh(row)
}

/// Such as "Heated plate study".
fn is_sentence(row: &Row) -> bool {
    let is_word = |word: &String| word.len() > 2 && word.chars().all(char::is_alphabetic);
    !row.spans.is_empty() && alignment::phrases(row) == 1 && row.cells.len() > 2 && row.cells.iter().all(is_word)
}

/// The names of the columns, from the lines above the data. Where two lines name a column, as in
/// "L² norm" over "error", both count.
pub(super) fn take_header(
    above: &mut Vec<Row>,
    is_spaced: bool,
    columns: Option<&Columns>,
    width: usize,
    is_first: bool,
) -> Vec<String> {
    let shape = Shape { is_spaced, columns, width, is_first };
    let Some(at) = shape.main_line(above) else { return Vec::new() };
    let main = if is_spaced { alignment::names(&above[at], columns, width) } else { above[at].cells.clone() };
    let companion = |row: &Row| shape.further_names(row, &above[at], main.len());
    let upper = above[..at].last().and_then(companion).filter(|names| is_spaced || spans_columns(names));
    let upper = upper.map(|names| moved_off_the_meshes(names, &main));
    let lower = above.get(at + 1).and_then(companion);
    above.drain(at - usize::from(upper.is_some())..=at + usize::from(lower.is_some()));

    let lines = [upper.as_ref(), Some(&main), lower.as_ref()];
    (0..main.len()).map(|column| joined_name(lines.iter().flatten().filter_map(|names| names.get(column)))).collect()
}

/// What a header must fit.
struct Shape<'a> {
    /// Whether only spaces part the cells.
    is_spaced: bool,
    columns: Option<&'a Columns>,
    width: usize,
    /// Whether no block comes before this one.
    is_first: bool,
}

impl Shape<'_> {
    /// A printed frame has the name of its index alone, on a line below the other names.
    fn is_index(&self, row: &Row) -> bool {
        self.is_spaced && row.cells.len() == 1 && names_a_mesh(row)
    }

    fn could_name(&self, row: &Row) -> bool {
        let width = self.width;
        match self.is_spaced {
            _ if row.is_comment && row.filled().iter().all(|cell| is_number(cell)) => false,
            _ if self.is_index(row) => true,
            true => {
                (width.saturating_sub(1).min(2)..=4 * width).contains(&row.cells.len())
                    && !row.cells.iter().any(|cell| cell == "=" || cell.ends_with(':'))
                    && !is_numbered_title(row)
            }
            false => {
                row.cells.len() + 1 >= width && (width == 1 || row.filled().iter().any(|cell| *cell != row.cells[0]))
            }
        }
    }

    /// Whether a line that names no mesh is still likely to be a header.
    fn is_likely(&self, row: &Row) -> bool {
        let has_known_name = row.cells.iter().any(|cell| hint(cell).is_some());
        has_known_name && !row.is_comment
            || row.cells.len() == self.width && (self.is_first && !is_sentence(row) || has_known_name)
            || self.is_first && self.is_spaced && alignment::phrases(row) > 1
    }

    /// The nearest line that names a mesh, unless that is far off and the last line is likely.
    fn main_line(&self, above: &[Row]) -> Option<usize> {
        let names_the_mesh = |row: &Row| {
            self.could_name(row) && names_a_mesh(row) && (!self.is_spaced || row.cells.len() <= 3 * self.width)
        };
        let found = (above.len().saturating_sub(MOST_TITLES)..above.len()).rfind(|&at| names_the_mesh(&above[at]));
        let last = above.len().checked_sub(1).filter(|&at| self.could_name(&above[at]) && self.is_likely(&above[at]));
        found.filter(|&at| last.is_none() || at + 2 >= above.len()).or(last)
    }

    /// The names in a line next to the `main` one, which has `count` of them.
    fn further_names(&self, row: &Row, main: &Row, count: usize) -> Option<Vec<String>> {
        match self.is_spaced {
            _ if row.is_comment => None,
            true => self
                .columns
                .filter(|_| self.is_index(main) || alignment::phrases(row) > 1)
                .map(|columns| columns.names_by_place(row)),
            false => Some(row.cells.clone()).filter(|cells| {
                cells.len() == count && cells[1..].iter().any(|cell| !cell.is_empty() && *cell != cells[0])
            }),
        }
    }
}

/// Whether some name stands for several columns, as those of an upper line do.
fn spans_columns(names: &[String]) -> bool {
    names.iter().any(String::is_empty) || names.windows(2).any(|pair| pair[0] == pair[1])
}

/// An upper name over a column of meshes is that of the errors beside it.
fn moved_off_the_meshes(mut upper: Vec<String>, main: &[String]) -> Vec<String> {
    for at in (1..upper.len().min(main.len())).filter(|&at| hint(&main[at - 1]).is_some_and(Hint::is_mesh)) {
        if upper[at].is_empty() && hint(&upper[at - 1]).is_none() {
            upper.swap(at - 1, at);
        }
    }
    upper
}

/// One name from those on several lines. That of a mesh stands alone, unless errors or rates are named below it.
fn joined_name<'a>(parts: impl Iterator<Item = &'a String>) -> String {
    let parts: Vec<&str> = parts.map(String::as_str).filter(|part| !part.is_empty()).collect();
    let mesh = parts
        .iter()
        .rfind(|part| hint(part).is_some_and(Hint::is_mesh))
        .filter(|_| parts.last().is_some_and(|last| !matches!(hint(last), Some(Hint::Error | Hint::Rate))));
    mesh.map_or_else(|| parts.join(" "), |mesh| (*mesh).into())
}

/// The nearest first.
pub(super) fn titles(above: &[Row]) -> Vec<String> {
    let text = |row: &Row| {
        let mut cells: Vec<&str> = row.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty()).collect();
        cells.dedup();
        cells.join(" ")
    };
    above.iter().rev().map(text).filter(|title| !title.is_empty()).take(MOST_TITLES).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_without_a_known_name_heads_only_the_first_block_and_must_be_laid_out() {
        let is_likely =
            |(line, is_first)| Shape { is_spaced: true, columns: None, width: 3, is_first }.is_likely(&Row::of(line));
        let lines = [("my error", false), ("my  run", true), ("my  run", false), ("my run", true)];
        assert_eq!(lines.map(is_likely), [true, true, false, false]);
    }

    #[test]
    fn the_lines_of_a_header_are_no_titles() {
        let mut above = ["first run", ",u,v", "N,error,error"].map(Row::of).into();
        assert_eq!(take_header(&mut above, false, None, 3, true), ["N", "u error", "v error"]);
        assert_eq!(titles(&above), ["first run"]);
    }
}
