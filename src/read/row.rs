//! One line of a table.

use std::ops::Range;

/// One line of a table.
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

#[cfg(test)]
impl Row {
    /// The row of a line with commas, or else with spaces, between its cells.
    pub fn of(line: &str) -> Self {
        if line.contains(',') {
            return Self::new(1, line.split(',').map(String::from).collect());
        }
        let span = |word: &str| {
            let start = word.as_ptr().addr() - line.as_ptr().addr();
            start..start + word.len()
        };
        let (cells, spans) = line.split_whitespace().map(|word| (word.to_owned(), span(word))).unzip();
        Self { line: 1, cells, spans, is_comment: false }
    }
}
