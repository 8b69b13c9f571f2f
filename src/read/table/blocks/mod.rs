//! From rows to blocks of data, each square and with a name for every column.

mod across;
#[cfg(test)]
mod tests;

use super::alignment::{self, Columns};
use super::header::{names_a_mesh, take_header, titles};
use super::symbols;
use super::words::{Hint, hint, is_closing};
use crate::error::{Result, bail, quoted};
use crate::read::cell::{grid_sides, is_missing, is_number};
use crate::read::row::Row;

/// Rows of data that follow each other.
pub(super) struct Block {
    /// One name for each column, empty where there is none.
    pub header: Vec<String>,
    /// The other lines of text above it, the nearest first.
    pub titles: Vec<String>,
    pub rows: Vec<Row>,
}

/// A stretch of data, and the text above it.
#[derive(Default)]
struct Stretch {
    above: Vec<Row>,
    rows: Vec<Row>,
}

fn is_figure(cell: &str) -> bool {
    is_number(cell) || grid_sides(cell).is_some()
}

fn first_cell(row: &Row) -> &str {
    row.cells.iter().find(|cell| !cell.is_empty()).map_or("", String::as_str)
}

fn starts_with_a_word(row: &Row) -> bool {
    !is_figure(first_cell(row)) && !is_missing(first_cell(row))
}

/// Whether a row holds data. A word among numbers is a mistake in the data, not a title.
fn is_data(row: &Row, width: Option<usize>) -> bool {
    let count = |is: &dyn Fn(&str) -> bool| row.cells.iter().filter(|cell| is(cell)).count();
    let numbers = count(&is_figure);
    let keys = count(&|cell| cell.ends_with([':', '=']));
    if row.is_comment || numbers <= keys || row.cells.iter().any(|cell| cell == "=") {
        return false;
    }
    let fills_one_in = |share: usize| share * (numbers + count(&is_missing)) >= row.cells.len();
    let fits = width == Some(row.cells.len());
    let is_half_numbers = fills_one_in(2);
    let is_numbered_title = count(&|cell| cell.parse::<u8>().is_ok()) > 0;
    let is_lone_integer = width.is_none() && row.cells.len() == 1 && !first_cell(row).contains(['.', 'e', 'E']);
    match (numbers, starts_with_a_word(row)) {
        (1, true) => fits && is_half_numbers && !is_numbered_title,
        (1, false) => fits || is_half_numbers && !is_lone_integer,
        (_, true) => fits || is_half_numbers,
        (_, false) => fits || fills_one_in(3),
    }
}

/// How many cells the next row of data should have: as many as the heading just above it, or as the last data.
fn expected_width(stretches: &[Stretch]) -> Option<usize> {
    let names_errors = |row: &Row| row.spans.is_empty() && row.cells.iter().any(|cell| hint(cell) == Some(Hint::Error));
    let last = stretches.last()?;
    let heading = last.above.last().filter(|row| last.rows.is_empty() && (names_a_mesh(row) || names_errors(row)));
    heading
        .or_else(|| stretches.iter().rev().take(2).find_map(|stretch| stretch.rows.first()))
        .map(|row| row.cells.len())
}

/// Such as "mean 2.01". It is no title of what follows.
fn is_closing_line(row: &Row) -> bool {
    let word = first_cell(row);
    is_closing(word) && hint(word) != Some(Hint::Rate) && row.cells.iter().any(|cell| is_figure(cell))
}

fn stretches(mut rows: Vec<Row>) -> Vec<Stretch> {
    symbols::take_off(&mut rows);
    let mut stretches = vec![Stretch::default()];
    for row in rows {
        let last = stretches.len() - 1;
        match is_data(&row, expected_width(&stretches)) {
            true => stretches[last].rows.push(row),
            false if stretches[last].rows.is_empty() => stretches[last].above.push(row),
            false if is_closing_line(&row) => {}
            false => stretches.push(Stretch { above: vec![row], rows: Vec::new() }),
        }
    }
    stretches.retain(|stretch| !stretch.rows.is_empty());
    stretches
}

fn is_title_of_rates(title: &str) -> bool {
    hint(title) == Some(Hint::Rate)
        && !title.split(' ').any(|word| hint(word).is_some_and(Hint::is_mesh) || word.contains(char::is_numeric))
}

/// The blocks of a file. `notes` hears of numbers that are left out.
pub(super) fn split(rows: Vec<Row>, notes: &mut Vec<String>) -> Result<Vec<Block>> {
    let mut blocks: Vec<Block> = Vec::new();
    let stretches = stretches(rows);
    let has_plain_rows =
        stretches.iter().any(|stretch| stretch.rows.iter().filter(|row| !starts_with_a_word(row)).count() >= 2);
    for mut stretch in stretches {
        if !blocks.is_empty() && stretch.holds_rates() {
            notes.push(format!("The table from line {} holds rates, and is left out.", stretch.rows[0].line));
            continue;
        }
        if let Some(block) = across::turned(&stretch.above, &stretch.rows)? {
            blocks.push(block);
            continue;
        }
        // Such as the lines "L2 error: 1e-3 2e-3" of a solver's log, above its table.
        let is_log = |row: &Row| starts_with_a_word(row) && row.cells.iter().any(|cell| cell.ends_with(':'));
        if has_plain_rows && stretch.rows.iter().all(is_log) {
            continue;
        }
        stretch.take_off_text(notes);
        if !stretch.rows.is_empty() {
            blocks.extend(stretch.into_block(blocks.last())?.side_by_side());
        }
    }
    Ok(blocks)
}

impl Block {
    /// Tables that stand side by side, each from its own column of meshes on.
    fn side_by_side(self) -> Vec<Self> {
        let Some(first) = self.header.iter().position(|name| hint(name).is_some_and(Hint::is_mesh)) else {
            return vec![self];
        };
        let differs = |at: usize| self.rows.iter().any(|row| row.cells[at] != row.cells[first]);
        let later: Vec<usize> = (first + 1..self.header.len())
            .filter(|&at| self.header[at] == self.header[first] && self.header[at - 1] != self.header[at])
            .collect();
        if !later.iter().any(|&at| differs(at)) {
            return vec![self];
        }
        let starts: Vec<usize> = [0].into_iter().chain(later).chain([self.header.len()]).collect();
        let part = |&[start, end]: &[usize; 2]| {
            let rows = self
                .rows
                .iter()
                .map(|row| Row::new(row.line, row.cells[start..end].to_vec()))
                .filter(|row| !row.cells.iter().all(|cell| is_missing(cell)));
            Self { header: self.header[start..end].to_vec(), titles: Vec::new(), rows: rows.collect() }
        };
        starts.array_windows().map(part).filter(|block| !block.rows.is_empty()).collect()
    }
}

impl Stretch {
    /// Such as a second table under the title "Rates".
    fn holds_rates(&self) -> bool {
        let is_like_an_error = |cell: &String| cell.contains(['e', 'E']) || cell.starts_with("0.00");
        titles(&self.above).iter().take(2).any(|title| is_title_of_rates(title))
            && !self.rows.iter().flat_map(|row| &row.cells).any(is_like_an_error)
    }

    /// Moves a header that is mostly numbers to the text above, and drops rows that sum up the others.
    fn take_off_text(&mut self, notes: &mut Vec<String>) {
        let is_word_at =
            |row: &Row, at: usize| row.cells.get(at).is_some_and(|cell| !is_figure(cell) && !is_missing(cell));
        if self.rows.len() > 1
            && hint(&self.rows[0].cells[0]).is_some_and(|hint| hint.is_mesh() || hint == Hint::Level)
            && !is_word_at(&self.rows[1], 0)
        {
            self.above.push(self.rows.remove(0));
        }
        let Some(last) = self.rows.last() else { return };
        let lead = |row: &Row| row.cells.iter().position(|cell| !cell.is_empty()).unwrap_or(0);
        let is_alone =
            self.rows.len() > 2 && !self.rows[..self.rows.len() - 1].iter().any(|row| is_word_at(row, lead(last)));
        let word = first_cell(last);
        if is_alone
            && word.starts_with(char::is_alphabetic)
            && starts_with_a_word(last)
            && !word.contains(|c: char| c.is_ascii_digit())
            && !is_closing(word)
        {
            notes.push(format!(
                "Line {}, which starts with {}, is left out as a closing row.",
                last.line,
                quoted(word)
            ));
            self.rows.pop();
        }
        // In a column of labels, such a word is one more label.
        let has_labels = self.rows.len() > 1
            && self.rows[..2].iter().all(|row| is_word_at(row, 0))
            && is_closing(first_cell(&self.rows[0]));
        self.rows.retain(|row| has_labels || !is_closing(first_cell(row)));
    }

    fn into_block(mut self, previous: Option<&Block>) -> Result<Block> {
        let columns = Columns::of(&self.rows);
        let widest = self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        let is_spaced = !self.rows[0].spans.is_empty();
        let mut header = take_header(&mut self.above, is_spaced, columns.as_ref(), widest, previous.is_none());
        if header.is_empty() {
            header =
                previous.map(|block| block.header.clone()).filter(|header| header.len() >= widest).unwrap_or_default();
        }
        let width = match header.len() {
            0 if is_spaced => widest,
            0 => self.rows[0].cells.len(),
            named => named,
        };
        // A separator at the end of the header adds no column.
        let least = if is_spaced || header.is_empty() { width } else { Row::new(0, header.clone()).filled().len() };
        header.resize(width, String::new());
        alignment::fill_gaps(&mut self.rows, &header, columns.as_ref());
        for row in &mut self.rows {
            let lacks_only_rates = header[row.cells.len().min(width)..least.max(row.cells.len().min(width))]
                .iter()
                .all(|name| hint(name) == Some(Hint::Rate));
            if row.filled().len() > width || row.cells.len() < least && (is_spaced || !lacks_only_rates) {
                bail!(
                    Invalid,
                    "line {}: this row has {} cells, but the table has {width}; write - for a missing value",
                    row.line,
                    row.cells.len()
                );
            }
            row.cells.resize(width, String::new());
        }
        Ok(Block { header, titles: titles(&self.above), rows: self.rows })
    }
}

#[cfg(test)]
impl Block {
    /// The block of columns that are each written as `name: cell cell …`, with `_` for an empty cell.
    pub fn of(columns: &[&str]) -> Self {
        let (header, cells): (Vec<String>, Vec<Vec<&str>>) = columns
            .iter()
            .map(|column| column.split_once(": ").unwrap())
            .map(|(name, cells)| (name.into(), cells.split(' ').collect()))
            .unzip();
        let row = |at: usize| Row::new(at + 1, cells.iter().map(|column| column[at].replace('_', "")).collect());
        Self { header, titles: Vec::new(), rows: (0..cells[0].len()).map(row).collect() }
    }
}
