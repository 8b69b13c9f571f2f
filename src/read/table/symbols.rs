//! Meshes that are written with their symbol, such as `h/4` or `N = 16`.

use super::words::{Hint, hint};
use crate::read::cell::is_number;
use crate::read::row::Row;

/// The meshes stand within this many columns.
const LEADING: usize = 3;

/// Leaves the number alone in each such cell.
pub(super) fn take_off(rows: &mut Vec<Row>) {
    if let Some(first) = rows
        .first()
        .filter(|first| first.spans.is_empty() && has_number(first) && parts(&first.cells[0], '=').is_some())
    {
        rows.insert(0, Row::new(first.line, vec![String::new(); first.cells.len()]));
    }
    for (at, column) in (1..rows.len()).flat_map(|at| (0..LEADING).map(move |column| (at, column))) {
        let [above, row] = rows.get_disjoint_mut([at - 1, at]).expect("two rows that follow each other");
        if column < row.cells.len() && has_number(row) {
            cancel(above, &mut row.cells[column], column);
            if row.spans.is_empty() {
                move_to_header(above, &mut row.cells[column], column);
            }
        }
    }
}

fn has_number(row: &Row) -> bool {
    row.cells.iter().any(|cell| is_number(cell))
}

/// The symbol of a mesh and the number, on the two sides of `mark`.
fn parts(cell: &str, mark: char) -> Option<(String, String)> {
    let (symbol, number) = cell.split_once(mark)?;
    (hint(symbol).is_some_and(Hint::is_mesh) && is_number(number.trim()))
        .then(|| (symbol.trim().into(), number.trim().into()))
}

/// h, h/2, h/4 become 1, 1/2, 1/4.
fn cancel(above: &mut Row, cell: &mut String, column: usize) {
    if let Some((symbol, divisor)) = parts(cell, '/').filter(|(symbol, _)| !symbol.contains('=')) {
        *cell = format!("1/{divisor}");
        if above.cells.get(column) == Some(&symbol) && has_number(above) {
            above.cells[column] = "1".into();
        }
    }
}

/// `N = 16` becomes 16, under the name N.
fn move_to_header(above: &mut Row, cell: &mut String, column: usize) {
    if let Some((symbol, number)) = parts(cell, '=') {
        *cell = number;
        if column < above.cells.len() && !has_number(above) {
            above.cells[column] = symbol;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plain(lines: &[&str]) -> String {
        let mut rows = lines.iter().map(|line| Row::of(line)).collect();
        take_off(&mut rows);
        rows.iter().map(|row| row.cells.join(",")).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_symbol_moves_to_the_header_which_is_added_only_if_there_is_none() {
        assert_eq!(plain(&["mesh,e", "N=4,1"]), "N,e 4,1");
        assert_eq!(plain(&["N=4,1"]), "N, 4,1");
        assert_eq!(plain(&["N=4,e", "8,1"]), "N=4,e 8,1");
    }

    #[test]
    fn h_alone_is_1_only_in_a_row_of_data() {
        assert_eq!([plain(&["h,4", "h/2,1"]), plain(&["h,e", "h/2,1"])], ["1,4 1/2,1", "h,e 1/2,1"]);
    }
}
