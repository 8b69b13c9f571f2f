//! What people read: paragraphs and tables, before any markup.

#[derive(Default)]
pub(crate) struct Document(pub Vec<Block>);

pub(crate) enum Block {
    /// Lines of plain text.
    Text(Vec<String>),
    Table(Table),
}

pub(crate) struct Table {
    pub header: Vec<Cell>,
    /// Groups of rows, with a rule or a gap between groups.
    pub groups: Vec<Vec<Vec<Cell>>>,
}

#[derive(Clone)]
pub(crate) enum Cell {
    /// Any text, a user's included. Each format escapes it.
    Text(String),
    /// A figure or a word in a column of figures.
    Figure(String),
    /// A name, and its symbol in LaTeX.
    Symbol(&'static str, &'static str),
}

impl Cell {
    pub fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    pub fn figure(figure: impl ToString) -> Self {
        Self::Figure(figure.to_string())
    }

    /// A figure, or a dash for none.
    pub fn optional(figure: Option<impl ToString>) -> Self {
        figure.map_or(Self::figure("-"), Self::figure)
    }

    pub fn plain(&self) -> &str {
        match self {
            Self::Text(text) | Self::Figure(text) => text,
            Self::Symbol(name, _) => name,
        }
    }
}

impl Table {
    /// A table with a header of plain words and one group of rows.
    pub fn new(header: &[&str], rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        Self { header: header.iter().map(Cell::text).collect(), groups: vec![rows.into_iter().collect()] }
    }

    pub fn rows(&self) -> impl Iterator<Item = &Vec<Cell>> {
        self.groups.iter().flatten()
    }

    /// For each column, whether it holds figures and so aligns to the right.
    pub fn figure_columns(&self) -> Vec<bool> {
        let has_figures = |column: usize| self.rows().any(|row| matches!(row[column], Cell::Figure(_)));
        (0..self.header.len()).map(has_figures).collect()
    }
}

impl Document {
    /// Adds a paragraph, unless it has no lines.
    pub fn text(&mut self, lines: impl IntoIterator<Item = impl ToString>) {
        let lines: Vec<String> = lines.into_iter().map(|line| line.to_string()).collect();
        if !lines.is_empty() {
            self.0.push(Block::Text(lines));
        }
    }

    pub fn table(&mut self, table: Table) {
        self.0.push(Block::Table(table));
    }

    /// Each block in some markup, with an empty line between blocks.
    pub fn join(&self, text: impl Fn(&[String]) -> String, table: impl Fn(&Table) -> String) -> String {
        let block = |block: &Block| match block {
            Block::Text(lines) => text(lines) + "\n",
            Block::Table(content) => table(content),
        };
        self.0.iter().map(block).collect::<Vec<_>>().join("\n")
    }
}

/// Text on one line, without control characters.
pub(crate) fn one_line(text: &str) -> String {
    text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c }).collect()
}
