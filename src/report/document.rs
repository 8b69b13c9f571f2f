//! What people read: paragraphs and tables, before any markup.

use super::outcome::Outcome;

#[derive(Default)]
pub(crate) struct Document(pub Vec<Block>);

pub(crate) enum Block {
    /// Lines of plain text.
    Text(Vec<String>),
    /// What the tables below it were computed with.
    Settings(String),
    /// Sentences of LaTeX on the tables below it. The other formats leave it out.
    Caption(String),
    Table(Table),
}

pub(crate) struct Table {
    pub header: Vec<Cell>,
    /// Groups of rows, with a rule or a gap between groups.
    pub groups: Vec<Vec<Vec<Cell>>>,
    /// If the table may be split: its first columns, which every part repeats, and how many of the
    /// others belong together.
    pub split: Option<(usize, usize)>,
}

/// The spaces between two columns of plain text.
pub(crate) const GAP: usize = 2;

#[derive(Clone)]
pub(crate) enum Cell {
    /// Any text, a user's included. Each format escapes it.
    Text(String),
    /// A figure or a word in a column of figures.
    Figure(String),
    /// A name, and its symbol in LaTeX.
    Symbol(&'static str, &'static str),
    /// Mathematics, as plain text and in LaTeX.
    Formula(String, String),
    /// A verdict in words, which a terminal shows in the colour of its outcome.
    Verdict(String, Outcome),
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
            Self::Text(text) | Self::Figure(text) | Self::Formula(text, _) | Self::Verdict(text, _) => text,
            Self::Symbol(name, _) => name,
        }
    }
}

impl Table {
    /// A table with a header of plain words and one group of rows.
    pub fn new(header: &[&str], rows: impl IntoIterator<Item = Vec<Cell>>) -> Self {
        Self { header: header.iter().map(Cell::text).collect(), groups: vec![rows.into_iter().collect()], split: None }
    }

    pub fn rows(&self) -> impl Iterator<Item = &Vec<Cell>> {
        self.groups.iter().flatten()
    }

    /// For each column, the width of its widest cell as plain text.
    pub fn widths(&self) -> Vec<usize> {
        let widest = |column: usize| {
            self.rows().chain([&self.header]).map(|row| width_of(row[column].plain())).max().unwrap_or(0)
        };
        (0..self.header.len()).map(widest).collect()
    }

    /// The fewest parts of about equal width that each fit, if the table may be split.
    fn parts(self, width: usize) -> Vec<Self> {
        let Some((keys, together)) = self.split else { return vec![self] };
        let widths = self.widths();
        let sets = (widths.len() - keys) / together;
        let columns = |per_part: usize| {
            let starts = (keys..widths.len()).step_by(per_part * together);
            starts
                .map(|start| (0..keys).chain(start..widths.len().min(start + per_part * together)).collect())
                .collect::<Vec<Vec<_>>>()
        };
        let fits = |part: &Vec<usize>| part.iter().map(|&column| widths[column] + GAP).sum::<usize>() <= width + GAP;
        let layout = (1..=sets).map(|parts| columns(sets.div_ceil(parts))).find(|layout| layout.iter().all(fits));
        let part = |columns: Vec<usize>| {
            let pick = |row: &Vec<Cell>| columns.iter().map(|&column| row[column].clone()).collect();
            Self {
                header: pick(&self.header),
                groups: self.groups.iter().map(|rows| rows.iter().map(pick).collect()).collect(),
                split: None,
            }
        };
        layout.unwrap_or_else(|| columns(1)).into_iter().map(part).collect()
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

    pub fn settings(&mut self, line: impl ToString) {
        self.0.push(Block::Settings(line.to_string()));
    }

    pub fn caption(&mut self, latex: String) {
        self.0.push(Block::Caption(latex));
    }

    pub fn table(&mut self, table: Table) {
        self.0.push(Block::Table(table));
    }

    /// The document with each table that may be split in parts of at most this width.
    pub fn split_to(self, width: usize) -> Self {
        let blocks = |block| match block {
            Block::Table(table) => table.parts(width).into_iter().map(Block::Table).collect(),
            text => vec![text],
        };
        Self(self.0.into_iter().flat_map(blocks).collect())
    }

    /// Each block in some markup, with an empty line between blocks. Text follows its settings after
    /// `below_settings` instead.
    pub fn join(
        &self,
        settings: impl Fn(&str) -> String,
        below_settings: &str,
        text: impl Fn(&[String]) -> String,
        table: impl Fn(&Table) -> String,
    ) -> String {
        let mut page = String::new();
        let blocks = Vec::from_iter(self.0.iter().filter(|block| !matches!(block, Block::Caption(_))));
        for (at, block) in blocks.iter().enumerate() {
            page += match blocks[at.saturating_sub(1)..=at] {
                [_] => "",
                [Block::Settings(_), Block::Text(_)] => below_settings,
                _ => "\n",
            };
            page += &match block {
                Block::Settings(line) => settings(line) + "\n",
                Block::Text(lines) => text(lines) + "\n",
                Block::Table(content) => table(content),
                Block::Caption(_) => String::new(),
            };
        }
        page
    }
}

/// Text on one line, without control characters.
pub(crate) fn one_line(text: &str) -> String {
    text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c }).collect()
}

/// The columns that a text takes on a terminal.
pub(crate) fn width_of(text: &str) -> usize {
    textwrap::core::display_width(&one_line(text))
}
