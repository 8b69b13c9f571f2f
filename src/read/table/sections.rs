//! From rows to blocks of data, each with its header.

use super::dialect::{Dialect, is_missing, is_number};
use super::headers::{is_order, spacing_named};
use super::row::Row;
use crate::error::{Result, bail};

/// Rows of data that follow each other, all of one width.
pub(super) struct Section {
    /// One name for each column, empty where there is none.
    pub header: Vec<String>,
    /// The last line of other text above it.
    pub title: Option<String>,
    pub rows: Vec<Row>,
}

/// Whether a row holds data. A word among numbers is a mistake in the data, not a title.
fn is_data(row: &Row, width: Option<usize>) -> bool {
    let numbers = row.cells.iter().filter(|cell| is_number(cell)).count();
    let gaps = row.cells.iter().filter(|cell| is_missing(cell)).count();
    let leads = row.cells.iter().find(|cell| !cell.is_empty()).is_some_and(|cell| is_number(cell));
    let (half, fits) = (2 * (numbers + gaps) >= row.cells.len(), width == Some(row.cells.len()));
    let is_data = match numbers {
        0 => false,
        1 => half && (fits || leads && (width.is_some() || row.cells.len() > 1)) || leads && fits,
        _ => half || fits,
    };
    is_data && !row.is_comment && !row.cells.iter().any(|cell| cell == "=" || spacing_named(cell).is_some())
}

pub(super) fn split(rows: Vec<Row>, dialect: Dialect) -> Result<Vec<Section>> {
    let mut sections: Vec<Section> = Vec::new();
    let mut above: Vec<Row> = Vec::new();
    for row in rows {
        let heading = above.last().filter(|row| names_spacing(row));
        let width = heading.map(|row| row.cells.len()).or(sections.last().map(|section| section.rows[0].cells.len()));
        if !is_data(&row, width) {
            above.push(row);
            continue;
        }
        match sections.last_mut() {
            Some(section) if above.is_empty() => section.rows.push(row),
            _ => sections.push(Section { header: Vec::new(), title: None, rows: vec![row] }),
        }
        if !above.is_empty() {
            let section = sections.len() - 1;
            sections[section].title =
                above.iter().rev().find(|row| !names_spacing(row)).map(|row| row.cells.join(" ").trim().into());
            sections[section].header = header(&std::mem::take(&mut above), section == 0, &sections[section].rows[0]);
        }
    }
    let mut inherited = Vec::new();
    for section in &mut sections {
        if section.header.is_empty() {
            section.header = inherited;
        }
        section.square_up(dialect)?;
        inherited = section.header.clone();
    }
    Ok(sections)
}

fn names_spacing(row: &Row) -> bool {
    row.cells.iter().any(|cell| spacing_named(cell).is_some()) && !row.cells.iter().any(|cell| cell == "=")
}

/// The names of the columns, from the lines above the data. Where two lines name a column, as in
/// "L² norm" over "error", both count.
fn header(above: &[Row], is_first: bool, data: &Row) -> Vec<String> {
    let fits = |row: &&Row| is_first && !row.is_comment && row.cells.len() == data.cells.len();
    let Some(at) = above.iter().rposition(names_spacing).or(above.last().filter(fits).map(|_| above.len() - 1)) else {
        return Vec::new();
    };
    let width = above[at].cells.len();
    let spans =
        |row: &&Row| !row.is_comment && row.cells.len() == width && row.cells[1..].iter().any(|cell| !cell.is_empty());
    let before = above[..at].last().filter(spans).filter(|row| row.cells.iter().any(String::is_empty));
    let lines: Vec<&Row> =
        before.into_iter().chain([&above[at]]).chain(above[at + 1..].first().filter(spans)).collect();
    let name = |column: usize| match spacing_named(&above[at].cells[column]) {
        Some(_) => above[at].cells[column].clone(),
        None => {
            lines.iter().map(|row| &row.cells[column][..]).filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join(" ")
        }
    };
    (0..width).map(name).collect()
}

impl Section {
    /// Brings the header and every row to one width, or names the line that has another.
    fn square_up(&mut self, dialect: Dialect) -> Result<()> {
        let filled = |cells: &[String]| cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |at| at + 1);
        let widest = self.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        if dialect == Dialect::Spaces && self.header.len() > widest {
            self.header = joined_words(&self.header);
            if self.header.len() > widest {
                // Names with spaces in them cannot be told apart. The first still says N or h.
                self.header.truncate(1);
                self.header.resize(widest, String::new());
            }
        }
        let width = if self.header.is_empty() { self.rows[0].cells.len() } else { self.header.len() };
        // A separator at the end of the header adds no column.
        let least = if self.header.is_empty() || dialect == Dialect::Spaces { width } else { filled(&self.header) };
        self.header.resize(width, String::new());
        let orders: Vec<usize> = (0..width).filter(|&column| is_order(&self.header[column])).collect();
        for (place, row) in self.rows.iter_mut().enumerate() {
            // The first row has no orders, and spaces cannot show an empty cell.
            if place == 0 && row.cells.len() + orders.len() == width {
                orders.iter().for_each(|&column| row.cells.insert(column, String::new()));
            }
            if filled(&row.cells) > width || row.cells.len() < least {
                bail!(
                    Invalid,
                    "line {}: this row has {} cells, but the table has {width}; write - for a missing value",
                    row.line,
                    row.cells.len()
                );
            }
            row.cells.resize(width, String::new());
        }
        Ok(())
    }
}

/// A header that was split at spaces, with "L2 error" and "conv. rate" made whole again.
fn joined_words(words: &[String]) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for (place, word) in words.iter().enumerate() {
        let lower = word.to_lowercase();
        let continues = ["error", "err", "err.", "norm"].contains(&&lower[..]) || word.starts_with('(');
        match names.last_mut() {
            Some(name)
                if place > 1
                    && (continues && !is_order(name) || is_order(word) && name.to_lowercase().starts_with("conv")) =>
            {
                *name += &format!(" {word}");
            }
            _ => names.push(word.clone()),
        }
    }
    names
}
