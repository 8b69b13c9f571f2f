//! Log lines, such as `h: 0.1  error: 2.5e-3` or `N = 10, error = 2.5e-3`, as a table.

use std::collections::BTreeMap;

use super::blocks::Block;
use super::words::{Hint, LONGEST_NAME, hint};
use crate::error::{Result, bail, shortened};
use crate::limits;
use crate::read::cell::{grid_sides, is_missing, is_number};
use crate::read::row::Row;
use crate::read::text;

/// A line with more pairs than this is no line of a log.
const MOST_PAIRS: usize = 64;

type Pairs = Vec<(String, String)>;

/// Each name with the number that follows its `:` or `=`.
fn pairs(line: &str) -> Pairs {
    let mut pieces = line.split([':', '=']).take(MOST_PAIRS + 1);
    let mut pairs = Vec::new();
    let mut name = pieces.next().unwrap_or_default();
    for piece in pieces.map(str::trim_start) {
        let (word, rest) = piece.split_once([' ', '\t', ',', ';', '|']).unwrap_or((piece, ""));
        let value = word.trim_end_matches([')', ']', '.']);
        let is_value = is_number(value) || grid_sides(value).is_some() || !value.is_empty() && is_missing(value);
        if is_value {
            let own = name
                .rsplit([',', ';', '|', ']', '>'])
                .next()
                .unwrap_or_default()
                .trim_matches([' ', '\t', '(', '[', '#', '*']);
            pairs.push((shortened(own, LONGEST_NAME), value.to_owned()));
        }
        name = if is_value { rest } else { piece };
    }
    pairs
}

/// The same for a line that speaks of errors and has no `:` or `=`, such as `error l2 4.0e-3 linf 1.2e-2`.
fn bare_pairs(line: &str) -> Pairs {
    let words = Vec::from_iter(line.split([' ', '\t']).filter(|word| !word.is_empty()).take(4 * MOST_PAIRS));
    let is_value = |word: &&str| is_number(word.trim_end_matches([',', ';']));
    let pair = |words: &[&str]| {
        let (value, name) = words.split_last().filter(|(value, _)| is_value(value))?;
        let name = name.join(" ");
        let name = name.rsplit([',', ';', '|']).next()?.trim();
        (hint(name) == Some(Hint::Error))
            .then(|| (shortened(name, LONGEST_NAME), value.trim_end_matches([',', ';']).to_owned()))
    };
    words.split_inclusive(is_value).filter_map(pair).collect()
}

/// Leaves out the settings of a run: columns of unknown names that never change, or that count beside a column of meshes.
fn without_settings(Block { header, titles, mut rows }: Block) -> Block {
    let has_meshes = header.iter().any(|name| hint(name).is_some_and(Hint::is_mesh));
    let is_setting = |column: usize| {
        let cells = || rows.iter().map(|row| &row.cells[column]);
        let counts = has_meshes && cells().all(|cell| cell.parse::<u64>().is_ok());
        hint(&header[column]).is_none() && (counts || cells().all(|cell| *cell == rows[0].cells[column]))
    };
    let kept = Vec::from_iter((0..header.len()).filter(|&column| !is_setting(column)));
    let chosen = |cells: &[String]| Vec::from_iter(kept.iter().map(|&column| cells[column].clone()));
    rows.iter_mut().for_each(|row| row.cells = chosen(&row.cells));
    Block { header: chosen(&header), titles, rows }
}

/// The table of a log. A record ends where one of its names comes again.
pub(super) fn block(text: &str) -> Result<Option<Block>> {
    let of_line =
        |content: &str| Some(pairs(content)).filter(|pairs| !pairs.is_empty()).unwrap_or_else(|| bare_pairs(content));
    let lines: Vec<(usize, Pairs)> = text::lines(text).map(|(line, content)| (line, of_line(content))).collect();
    let mut counts = BTreeMap::<&str, usize>::new();
    lines.iter().flat_map(|(_, pairs)| pairs).for_each(|(name, _)| *counts.entry(name).or_default() += 1);
    let most = counts.values().copied().max().unwrap_or(0);
    if counts.len() * most > limits::TABLE_CELLS || counts.len() > limits::TABLE_COLUMNS {
        bail!(Limit, "the log has more than the limit of {} cells", limits::TABLE_CELLS);
    }
    // A name that comes only now and then, such as the degree, is a setting for the records below it.
    let is_setting = |name: &str| 2 * counts[name] <= most && !matches!(hint(name), Some(Hint::Rate));
    let mut header = Vec::<String>::new();
    let mut rows = Vec::<Row>::new();
    let mut settings = BTreeMap::new();
    for (line, (name, value)) in lines.iter().flat_map(|(line, pairs)| pairs.iter().map(move |pair| (*line, pair))) {
        if counts[&name[..]] == 1 && !matches!(hint(name), Some(Hint::Rate)) {
            continue;
        }
        let column = header.iter().position(|known| known == name).unwrap_or_else(|| {
            header.push(name.clone());
            header.len() - 1
        });
        if is_setting(name) {
            settings.insert(column, value.clone());
            continue;
        }
        if rows.last().is_none_or(|row| row.cells.get(column).is_some_and(|cell| !cell.is_empty())) {
            rows.push(Row::new(
                line,
                (0..header.len()).map(|at| settings.get(&at).cloned().unwrap_or_default()).collect(),
            ));
        }
        let cells = &mut rows.last_mut().expect("a record was just begun").cells;
        cells.resize(cells.len().max(column + 1), String::new());
        cells[column] = value.clone();
    }
    rows.iter_mut().for_each(|row| row.cells.resize(header.len(), String::new()));
    let block = (rows.len() >= 2).then(|| without_settings(Block { header, titles: Vec::new(), rows }));
    Ok(block.filter(|block| block.header.len() >= 2))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_has_at_most_64_pairs_and_each_needs_its_value() {
        assert_eq!(pairs(&"e=1 ".repeat(65)).len(), 64);
        assert_eq!(["e: -", "e:", "e: large"].map(|line| pairs(line).len()), [1, 0, 0]);
    }

    #[test]
    fn a_log_needs_two_names_twice_and_has_the_limit_of_a_table() {
        assert_eq!(["N=1 e=4\nN=2 e=1", "e=4\ne=1"].map(|text| block(text).unwrap().is_some()), [true, false]);
        assert!(block(&(0..=limits::TABLE_COLUMNS).map(|at| format!("e{at}=1\n")).collect::<String>()).is_err());
    }
}
