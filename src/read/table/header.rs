//! The lines of text above a block: the names of its columns, and its titles.

use super::alignment::{self, Columns};
use super::words::{Hint, hint};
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

/// The names of the columns, from the lines above the data. Where two lines name a column, as in
/// "L² norm" over "error", both count.
pub(super) fn take_header(
    above: &mut Vec<Row>,
    is_spaced: bool,
    columns: Option<&Columns>,
    width: usize,
    is_first: bool,
) -> Vec<String> {
    let known = |row: &Row| row.cells.iter().filter(|cell| hint(cell).is_some()).count();
    // A printed frame has the name of its index alone, on a line below the other names.
    let is_index = |row: &Row| is_spaced && row.cells.len() == 1 && names_a_mesh(row);
    let could_name = |row: &Row| match is_spaced {
        _ if is_index(row) => true,
        true => {
            (width.saturating_sub(1).min(2)..=4 * width).contains(&row.cells.len())
                && !row.cells.iter().any(|cell| cell == "=" || cell.ends_with(':'))
                && !is_numbered_title(row)
        }
        false => row.cells.len() + 1 >= width && (width == 1 || row.filled().iter().any(|cell| *cell != row.cells[0])),
    };
    let is_likely = |row: &Row| {
        known(row) > 0 && !row.is_comment
            || row.cells.len() == width && (is_first || known(row) > 0)
            || is_first && is_spaced && alignment::phrases(row) > 1
    };
    let near = above.len().saturating_sub(MOST_TITLES);
    let found = (near..above.len()).rfind(|&at| {
        could_name(&above[at]) && names_a_mesh(&above[at]) && (!is_spaced || above[at].cells.len() <= 3 * width)
    });
    let last = above.len().checked_sub(1).filter(|&at| could_name(&above[at]) && is_likely(&above[at]));
    let Some(at) = found.filter(|&at| last.is_none() || at + 2 >= above.len()).or(last) else {
        return Vec::new();
    };
    let main = if is_spaced { alignment::names(&above[at], columns, width) } else { above[at].cells.clone() };
    let is_below_names = is_index(&above[at]);
    let companion = |row: &Row| match is_spaced {
        _ if row.is_comment => None,
        true => {
            columns.filter(|_| is_below_names || alignment::phrases(row) > 1).map(|columns| columns.names_by_place(row))
        }
        false => Some(row.cells.clone()).filter(|cells| {
            cells.len() == main.len() && cells[1..].iter().any(|cell| !cell.is_empty() && *cell != cells[0])
        }),
    };
    let upper = above[..at].last().and_then(companion).filter(|names| {
        is_spaced || names.iter().any(String::is_empty) || names.windows(2).any(|pair| pair[0] == pair[1])
    });
    let upper = upper.map(|mut names| {
        // A name over a column of meshes is that of the errors beside it.
        for at in (1..names.len().min(main.len())).filter(|&at| hint(&main[at - 1]).is_some_and(Hint::is_mesh)) {
            if names[at].is_empty() && hint(&names[at - 1]).is_none() {
                names.swap(at - 1, at);
            }
        }
        names
    });
    let lower = above.get(at + 1).and_then(companion);
    above.drain(at - usize::from(upper.is_some())..=at + usize::from(lower.is_some()));
    let name = |(column, own): (usize, &String)| {
        let parts = [
            upper.as_ref().and_then(|names| names.get(column)),
            Some(own),
            lower.as_ref().and_then(|names| names.get(column)),
        ];
        let parts: Vec<&str> =
            parts.into_iter().flatten().map(String::as_str).filter(|part| !part.is_empty()).collect();
        let mesh = parts
            .iter()
            .rfind(|part| hint(part).is_some_and(Hint::is_mesh))
            .filter(|_| parts.last().is_some_and(|last| !matches!(hint(last), Some(Hint::Error | Hint::Rate))));
        mesh.map_or_else(|| parts.join(" "), |mesh| (*mesh).into())
    };
    main.iter().enumerate().map(name).collect()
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
