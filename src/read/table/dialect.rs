//! From the text of a table to rows of cells, in whichever way it is written.

use super::markup::{latex_rows, markdown_cells};
use super::row::Row;
use crate::error::{Error, Result};
use crate::limits;
use crate::read::text;
use crate::scalar::Literal;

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
        let score = |dialect: &Self| -> usize {
            let numbers = |line: &&str| {
                let cells = dialect.split(line);
                let count = cells.iter().filter(|cell| is_number(cell) || is_missing(cell)).count();
                // In thousandths, the share of a line that is numbers.
                if count >= 2 { 1000 * count / cells.len() } else { 0 }
            };
            sample.iter().map(numbers).sum()
        };
        let marked = [Self::Markdown, Self::Separated('\t'), Self::Separated(';'), Self::Separated(',')];
        let best = marked.into_iter().rev().max_by_key(score).unwrap_or(Self::Spaces);
        // Spaces also surround other separators, so they must do clearly better.
        if 2 * score(&Self::Spaces) > 3 * score(&best) { Self::Spaces } else { best }
    }

    fn split(self, line: &str) -> Vec<String> {
        match self {
            Self::Latex | Self::Markdown => markdown_cells(line),
            Self::Separated(separator) => separated(line, separator),
            Self::Spaces => line
                .split_whitespace()
                .take(limits::TABLE_COLUMNS + 1)
                .map(|word| word.trim_matches('"').into())
                .collect(),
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
            if !row.cells.iter().all(|cell| cell.chars().all(|c| "-=_:+─━═┼ ".contains(c))) {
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
            let uncommented =
                whole.split_once(" #").filter(|_| whole.trim_start().starts_with(|c: char| c.is_ascii_digit()));
            keep(Row {
                line,
                cells: self.split(uncommented.map_or(&whole, |(data, _)| data)),
                is_comment: comment.is_some(),
            })?;
        }
        Ok(rows)
    }

    /// Whether a line that looks like a comment is a header that starts with `#cells`.
    fn names_a_count(self, line: &str) -> bool {
        self != Self::Spaces && line.to_lowercase().starts_with("#cells")
    }
}

fn opens_a_quote(line: &str) -> bool {
    line.matches('"').count() % 2 == 1
        && (line.starts_with('"') || [",\"", ";\"", "\t\""].iter().any(|start| line.contains(start)))
}

/// The cells of one line of CSV.
fn separated(line: &str, separator: char) -> Vec<String> {
    let (mut cells, mut cell, mut quoted) = (Vec::new(), String::new(), false);
    let mut characters = line.chars().peekable();
    while let Some(c) = characters.next().filter(|_| cells.len() <= limits::TABLE_COLUMNS) {
        match c {
            '"' if quoted && characters.next_if_eq(&'"').is_some() => cell.push('"'),
            '"' if quoted || cell.is_empty() => quoted = !quoted,
            _ if c == separator && !quoted => cells.push(std::mem::take(&mut cell).trim_end().into()),
            _ if c.is_whitespace() && cell.is_empty() => {}
            _ => cell.push(c),
        }
    }
    cells.push(cell.trim_end().into());
    cells
}

/// Whether a cell says that there is no value.
pub(crate) fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 9] = ["dne", "na", "n/a", "none", "null", "empty", "unconfirmed", "exact", "missing"];
    cell.chars().all(|c| "-–—−*/".contains(c)) || WORDS.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether a cell is what a program prints when it has blown up.
pub(crate) fn is_not_finite(cell: &str) -> bool {
    ["nan", "inf", "infinity"].iter().any(|word| word.eq_ignore_ascii_case(cell.trim_start_matches(['+', '-'])))
}

pub(crate) fn is_number(cell: &str) -> bool {
    is_not_finite(cell) || !matches!(number(cell, true), Err(Error::Invalid(_)))
}

/// A number as tables have it. A comma is a decimal comma, or else parts thousands.
pub(crate) fn number(cell: &str, decimal_comma: bool) -> Result<Literal> {
    if cell.len() > limits::NUMBER_LENGTH && !cell.bytes().all(|b| b.is_ascii_digit() || b".,eE+-".contains(&b)) {
        return Err(Error::Invalid(format!("{} is not a number", crate::error::quoted(cell))));
    }
    // The star is how `uwdg study` marks a value at the round-off floor.
    let bare = cell.trim_end_matches('*').replace('−', "-");
    let plain = match bare.contains(',') {
        true if decimal_comma => bare.replacen(',', ".", 1),
        true if is_grouped(&bare) => bare.replace(',', ""),
        false if is_grouped(&bare.replace(char::is_whitespace, ",")) => bare.replace(char::is_whitespace, ""),
        _ => bare,
    };
    Literal::parse(&plain).or_else(|error| power(&plain).ok_or(error))
}

/// `1,280` or `1,000,000`.
pub(crate) fn is_grouped(cell: &str) -> bool {
    let digits = |group: &str| group.bytes().all(|b| b.is_ascii_digit());
    cell.split_once(',').is_some_and(|(head, tail)| {
        (1..=3).contains(&head.len())
            && digits(head)
            && !head.starts_with('0')
            && tail.split(',').all(|g| g.len() == 3 && digits(g))
    })
}

/// `2^-3`, `1.5×10^-3`, `1.5×10⁻³`, `1.5(-3)` or `pi/20`. π is kept to 40 digits.
fn power(cell: &str) -> Option<Literal> {
    const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
    let mut plain: String = cell.chars().filter(|c| !c.is_whitespace()).collect();
    if let Some(at) = plain.find(|c| RAISED.contains(c)) {
        let lower = |c| RAISED.chars().zip("0123456789-".chars()).find(|pair| pair.0 == c).map_or(c, |pair| pair.1);
        plain = format!("{}^{}", &plain[..at], plain[at..].chars().map(lower).collect::<String>());
    }
    if let Some((factor, divisor)) = plain.replace('π', "pi").split_once("pi/") {
        let factor = if factor.is_empty() { 1 } else { factor.trim_end_matches('*').parse::<u32>().ok()? };
        let pi = rug::Float::with_val(256, rug::float::Constant::Pi) * factor;
        return Literal::parse(&format!("{}/{divisor}", crate::scalar::scientific(&pi, 40))).ok();
    }
    if let Some((mantissa, exponent)) =
        plain.strip_suffix(')').and_then(|rest| rest.split_once('(')).filter(|_| !plain.contains('^'))
    {
        return Literal::parse(&format!("{mantissa}e{exponent}")).ok();
    }
    let (base, exponent) = plain.split_once('^')?;
    let exponent: i32 = exponent.trim_matches(['(', ')']).parse().ok()?;
    Literal::parse(&match base.rsplit_once(['×', 'x', '*', '·']) {
        Some((mantissa, "10")) => format!("{mantissa}e{exponent}"),
        None if base == "10" => format!("1e{exponent}/1"),
        _ => {
            let (above, base) = base.strip_prefix("1/").map_or((exponent >= 0, base), |base| (exponent < 0, base));
            let size = u128::checked_pow(base.parse().ok()?, exponent.unsigned_abs())?;
            if above { size.to_string() } else { format!("1/{size}") }
        }
    })
    .ok()
}
