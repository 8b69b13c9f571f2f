//! One line of a table.

use std::ops::Range;

/// One line of a table.
#[derive(Clone)]
pub(crate) struct Row {
    pub line: usize,
    pub cells: Vec<String>,
    /// Where each cell stands on its line, if only spaces part the cells.
    pub spans: Vec<Range<usize>>,
    /// A comment can name the columns, but holds no data.
    pub is_comment: bool,
}

impl Row {
    pub fn new(line: usize, cells: Vec<String>) -> Self {
        Self { line, cells, spans: Vec::new(), is_comment: false }
    }

    /// The cells up to the last that is not empty.
    pub fn filled(&self) -> &[String] {
        &self.cells[..self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |at| at + 1)]
    }
}
