//! Aligned text that fits a terminal.

use super::document::{Cell, Document, GAP, Table, one_line, width_of};
use super::outcome::Outcome;

/// A column of text is wrapped to no less than this.
const NARROWEST_TEXT: usize = 8;
/// Stands for a space that no line may end at.
const TIE: &str = "\u{a0}";

pub(super) fn render(document: &Document, width: usize, colour: bool) -> String {
    let settings = |line: &str| wrapped(line, width, |before, _| before.ends_with("; ")).join("\n");
    let text =
        |lines: &[String]| lines.iter().flat_map(|line| wrapped(line, width, is_flag)).collect::<Vec<_>>().join("\n");
    document.join(settings, "", text, |content| table(content, width, colour))
}

fn is_flag(_before: &str, word: &str) -> bool {
    word.starts_with("--")
}

/// The text in lines of at most this width. A word that is a name, judging by it and the word before, stays with its
/// value. An indent goes on.
fn wrapped(text: &str, width: usize, is_name: fn(&str, &str) -> bool) -> Vec<String> {
    let text = one_line(text);
    if width_of(&text) <= width {
        return vec![text];
    }
    let words = || text.split_inclusive(' ');
    let tie = |(before, word): (&str, &str)| if is_name(before, word) { word.replace(' ', TIE) } else { word.into() };
    let tied: String = [""].into_iter().chain(words()).zip(words()).map(tie).collect();
    let indent = if text.starts_with(' ') { "    " } else { "" };
    let options =
        textwrap::Options::new(width).word_splitter(textwrap::WordSplitter::NoHyphenation).subsequent_indent(indent);
    textwrap::wrap(&tied, options).into_iter().map(|line| line.replace(TIE, " ").trim_end().into()).collect()
}

/// The widths of the columns, with the widest text narrowed until all fit. Figures are never broken,
/// and words only when nothing else is left.
fn fitted_widths(table: &Table, width: usize) -> Vec<usize> {
    let mut widths = table.widths();
    let is_figure = table.figure_columns();
    let longest_word = |column: usize| {
        let words = table.rows().chain([&table.header]).flat_map(|row| row[column].plain().split(' '));
        words.map(width_of).max().unwrap_or(0)
    };
    let whole_words: Vec<usize> = (0..widths.len()).map(longest_word).collect();
    for breaks_words in [false, true] {
        let least =
            |column: usize| if breaks_words && !is_figure[column] { NARROWEST_TEXT } else { whole_words[column] };
        while widths.iter().map(|width| width + GAP).sum::<usize>() > width + GAP {
            let yielding = (0..widths.len()).filter(|&column| widths[column] > least(column));
            let Some(column) = yielding.max_by_key(|&column| widths[column]) else { break };
            widths[column] -= 1;
        }
    }
    widths
}

fn coloured(text: &str, outcome: Outcome) -> String {
    let code = match outcome {
        Outcome::Holds => 32,
        Outcome::Inconclusive => 33,
        Outcome::Fails => 31,
    };
    format!("\u{1b}[{code}m{text}\u{1b}[0m")
}

fn table(table: &Table, width: usize, colour: bool) -> String {
    let columns: Vec<(usize, bool)> = fitted_widths(table, width).into_iter().zip(table.figure_columns()).collect();
    let lines = |row: &Vec<Cell>| {
        let pieces: Vec<Vec<String>> =
            row.iter().zip(&columns).map(|(cell, column)| wrapped(cell.plain(), column.0, is_flag)).collect();
        let line = |at: usize| {
            let padded = |((cell, pieces), &(width, right)): ((&Cell, &Vec<String>), &(usize, bool))| {
                let piece = pieces.get(at).map_or("", String::as_str);
                let gap = " ".repeat(width.saturating_sub(width_of(piece)));
                let text = match cell {
                    Cell::Verdict(_, outcome) if colour && !piece.is_empty() => coloured(piece, *outcome),
                    _ => piece.into(),
                };
                if right { gap + &text } else { text + &gap }
            };
            row.iter()
                .zip(&pieces)
                .zip(&columns)
                .map(padded)
                .collect::<Vec<_>>()
                .join(&" ".repeat(GAP))
                .trim_end()
                .to_owned()
                + "\n"
        };
        (0..pieces.iter().map(Vec::len).max().unwrap_or(1)).map(line).collect::<String>()
    };
    let groups: Vec<String> = table.groups.iter().map(|rows| rows.iter().map(lines).collect()).collect();
    let rule = "-".repeat(columns.iter().map(|(width, _)| width + GAP).sum::<usize>() - GAP) + "\n";
    lines(&table.header) + &rule + &groups.join(&rule)
}
