//! From the text of a table to rows of cells, in whichever way it is written.

use std::ops::Range;

use super::cell::{complex_parts, grid_sides, is_missing, is_number, is_value};
use super::markup::{latex_rows, markdown_cells};
use super::row::Row;
use crate::error::{Error, Result};
use crate::limits;
use crate::read::text;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    Latex,
    Markdown,
    Separated(char),
    Spaces,
}

/// So many lines decide the dialect.
const SAMPLE: usize = 200;
/// What is read of a line to decide it.
const SAMPLE_CHARACTERS: usize = 4096;

impl Dialect {
    /// The dialect in which most lines are numbers. Of equals the first wins, so that `1;2,5` has a
    /// decimal comma.
    pub fn of(text: &str) -> Self {
        let data = text::lines(text).map(|(_, line)| line).filter(|line| text::comment(line).is_none());
        let sample: Vec<&str> =
            data.take(SAMPLE).map(|line| &line[..line.floor_char_boundary(SAMPLE_CHARACTERS)]).collect();
        if text.contains(r"\begin{tabular") || sample.iter().any(|line| line.contains('&') && line.contains(r"\\")) {
            return Self::Latex;
        }
        let is_one_quote = |line: &&str| line.starts_with('"') && line.ends_with('"') && line.matches('"').count() == 2;
        if is_one_column(&sample) || sample.iter().all(is_one_quote) {
            return Self::Spaces;
        }
        let score = |dialect: &Self| -> usize {
            let numbers = |line: &&str| {
                let cells = dialect.split(line);
                let count = cells
                    .iter()
                    .filter(|cell| is_value(cell) || is_missing(cell) || grid_sides(cell).is_some())
                    .count();
                // In thousandths, the share of a line that is numbers. A single number only breaks a tie.
                if count >= 2 { 1000 * count / cells.len() } else { usize::from(count == 1 && cells.len() > 1) }
            };
            sample.iter().map(numbers).sum()
        };
        let marked =
            [Self::Markdown, Self::Separated('\t'), Self::Separated(';'), Self::Separated(','), Self::Separated('&')];
        let best = marked.into_iter().rev().max_by_key(score).unwrap_or(Self::Spaces);
        // Spaces also surround other separators, so they must do clearly better.
        if 2 * score(&Self::Spaces) > 3 * score(&best) { Self::Spaces } else { best }
    }

    fn split(self, line: &str) -> Vec<String> {
        match self {
            Self::Latex | Self::Markdown => markdown_cells(line),
            Self::Separated(separator) => separated(line, separator),
            Self::Spaces => words(line).into_iter().map(|(word, _)| word).collect(),
        }
    }

    /// The rows, without rules and empty lines.
    pub fn rows(self, text: &str, most_cells: usize) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        let mut total = 0;
        let mut keep = |row: Row| {
            total += row.cells.len();
            if row.cells.len() > limits::TABLE_COLUMNS && !row.is_comment {
                return Err(Error::Limit(format!(
                    "line {}: past the limit of {} columns",
                    row.line,
                    limits::TABLE_COLUMNS
                )));
            }
            if total > most_cells {
                return Err(Error::Limit(format!("the table has more than the limit of {most_cells} cells")));
            }
            if !row.cells.iter().all(|cell| cell.chars().all(|c| "-=_:+─━═┼┌┐└┘├┤┬┴╒╕╘╛╞╡╤╧╪| ".contains(c)))
            {
                rows.push(row);
            }
            Ok(())
        };
        if self == Self::Latex {
            latex_rows(text, &mut keep)?;
            return Ok(rows);
        }
        let mut lines = text::lines(text).filter(|(_, line)| !line.starts_with("```"));
        while let Some((line, first)) = lines.next() {
            let comment = text::comment(first).filter(|_| !self.names_a_count(first));
            let mut whole = comment.unwrap_or(first).to_owned();
            // A quoted cell may hold line ends.
            let mut is_open = matches!(self, Self::Separated(_)) && comment.is_none() && opens_a_quote(first);
            while let Some((_, more)) = is_open.then(|| lines.next()).flatten() {
                whole.extend([" ", more]);
                is_open = more.matches('"').count().is_multiple_of(2);
            }
            if is_open {
                return Err(Error::Invalid(format!("line {line}: a quote is opened and never closed")));
            }
            let data = without_remark(&whole);
            let (cells, spans) =
                if self == Self::Spaces { words(data).into_iter().unzip() } else { (self.split(data), Vec::new()) };
            // A comment's mark is part of its line.
            let indent = comment.and_then(|comment| first.find(comment)).unwrap_or(0);
            let spans = spans.into_iter().map(|span: Range<usize>| span.start + indent..span.end + indent).collect();
            keep(Row { line, cells, spans, is_comment: comment.is_some() })?;
        }
        Ok(rows)
    }

    /// Whether a line that looks like a comment is a header that starts with `#cells`.
    fn names_a_count(self, line: &str) -> bool {
        let name = line.chars().take(12).collect::<String>().to_lowercase().replace(' ', "");
        self != Self::Spaces && ["#cells", "#dofs", "#elements"].iter().any(|count| name.starts_with(count))
    }
}

/// Whether each line of data is one number with a decimal comma, such as `0,025` or `6,04e-3`.
fn is_one_column(lines: &[&str]) -> bool {
    let is_decimal = |line: &str| {
        let Some((whole, rest)) = line.trim_start_matches('-').split_once(',') else { return false };
        whole.len() == 1 && rest.bytes().take_while(u8::is_ascii_digit).count() >= 2 && is_number(line)
    };
    let is_name = |line: &str| !line.contains(',') && line.starts_with(char::is_alphabetic);
    lines.iter().all(|line| is_decimal(line.trim()) || is_name(line.trim()))
}

/// A line of data without a comment at its end. A `#` inside quotes starts none.
pub(crate) fn without_remark(line: &str) -> &str {
    let mut is_quoted = false;
    let starts_a_remark = |&(at, c): &(usize, char)| {
        is_quoted ^= c == '"';
        c == '#' && !is_quoted && line[..at].ends_with([' ', '\t'])
    };
    let is_data = line.trim_start().trim_start_matches(['+', '-', '.']).starts_with(|c: char| c.is_ascii_digit());
    line.char_indices().find(starts_a_remark).filter(|_| is_data).map_or(line, |(at, _)| line[..at].trim_end())
}

/// The words of a line, each with its columns. Quotes keep a word together, and so does a complex number.
fn words(line: &str) -> Vec<(String, Range<usize>)> {
    let mut words = Vec::<(String, Range<usize>)>::new();
    let mut is_quoted = false;
    let mut is_inside = false;
    let has_quotes = line.matches('"').count().is_multiple_of(2);
    for (column, c) in line.chars().enumerate() {
        is_quoted ^= c == '"' && has_quotes;
        let was_inside = std::mem::replace(&mut is_inside, is_quoted || !c.is_whitespace());
        if is_inside && !was_inside {
            if words.len() > limits::TABLE_COLUMNS {
                break;
            }
            words.push((String::new(), column..column));
        }
        if let Some((word, span)) = words.last_mut().filter(|_| is_inside) {
            word.extend((c != '"').then_some(c));
            span.end = column + 1;
        }
    }
    join_complex_numbers(words)
}

/// `1.5 - 2i` and `( 1.5, -2)` as one word each.
fn join_complex_numbers(words: Vec<(String, Range<usize>)>) -> Vec<(String, Range<usize>)> {
    let mut joined: Vec<(String, Range<usize>)> = Vec::with_capacity(words.len());
    for word in words {
        joined.push(word);
        let is_one = |&from: &usize| {
            let parts: Vec<&str> = joined[from..].iter().map(|(word, _)| word.as_str()).collect();
            let is_split =
                matches!(parts[..], [_, "+" | "-", _]) || parts[0].starts_with('(') && !parts[0].ends_with(')');
            is_split && complex_parts(&parts.concat()).is_some()
        };
        let may_end_one = joined[joined.len() - 1].0.ends_with([')', 'i', 'j', 'm']);
        if let Some(from) =
            (joined.len().saturating_sub(4)..joined.len() - 1).rev().filter(|_| may_end_one).find(is_one)
        {
            let span = joined[from].1.start..joined[joined.len() - 1].1.end;
            let word = joined.drain(from..).map(|(word, _)| word.replace(',', ", ")).collect();
            joined.push((word, span));
        }
    }
    joined
}

fn opens_a_quote(line: &str) -> bool {
    line.matches('"').count() % 2 == 1
        && (line.starts_with('"') || [",\"", ";\"", "\t\""].iter().any(|start| line.contains(start)))
}

/// The cells of one line of CSV. A pair in brackets, as C++ writes a complex number, is one cell.
fn separated(line: &str, separator: char) -> Vec<String> {
    let mut cells = Vec::new();
    let mut cell = String::new();
    let mut quoted = false;
    let mut characters = line.chars().peekable();
    while let Some(c) = characters.next().filter(|_| cells.len() <= limits::TABLE_COLUMNS) {
        match c {
            '"' if quoted && characters.next_if_eq(&'"').is_some() => cell.push('"'),
            '"' if quoted || cell.is_empty() => quoted = !quoted,
            // C++ writes a complex number as (re,im).
            _ if c == separator && cell.starts_with('(') && !cell.contains([')', separator]) => cell.push(c),
            _ if c == separator && !quoted => cells.push(std::mem::take(&mut cell).trim_end().into()),
            _ if c.is_whitespace() && cell.is_empty() => {}
            _ => cell.push(c),
        }
    }
    cells.push(cell.trim_end().into());
    cells
}

#[cfg(test)]
impl Row {
    /// The row of a line with commas, or else with spaces, between its cells.
    pub fn of(line: &str) -> Self {
        let dialect = if line.contains(',') { Dialect::Separated(',') } else { Dialect::Spaces };
        dialect.rows(line, usize::MAX).unwrap().remove(0)
    }
}
