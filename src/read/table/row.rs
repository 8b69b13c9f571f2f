//! One line of a table.

/// One line of a table.
pub(crate) struct Row {
    pub line: usize,
    pub cells: Vec<String>,
    /// A comment can name the columns, but holds no data.
    pub is_comment: bool,
}
