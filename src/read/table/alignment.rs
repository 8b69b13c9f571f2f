//! Tables with only spaces between their cells. A space cannot show an empty cell, or that two words are
//! one name, so the place on the line says it.

use std::ops::Range;

use super::words::{Hint, hint};
use crate::read::row::Row;

/// Where on the line each column stands.
pub(super) struct Columns(Vec<Range<usize>>);

impl Columns {
    /// `None` unless the full rows leave a gutter between every two columns.
    pub fn of(rows: &[Row]) -> Option<Self> {
        let width = rows.iter().map(|row| row.spans.len()).max().filter(|&width| width > 0)?;
        let full = || rows.iter().filter(|row| row.spans.len() == width);
        let extent =
            |at: usize| Some(full().map(|row| row.spans[at].start).min()?..full().map(|row| row.spans[at].end).max()?);
        let columns: Vec<Range<usize>> = (0..width).map(extent).collect::<Option<_>>()?;
        columns.windows(2).all(|pair| pair[0].end < pair[1].start).then_some(Self(columns))
    }

    /// The column that a word overlaps most, or else lies nearest to, and by how much it overlaps.
    fn under(&self, word: &Range<usize>) -> (usize, i64) {
        let next = self.0.partition_point(|column| column.end <= word.start);
        let overlap = |at: usize| word.end.min(self.0[at].end) as i64 - word.start.max(self.0[at].start) as i64;
        let near = next.saturating_sub(1)..self.0.len().min(next + 3);
        near.rev().map(|at| (at, overlap(at))).max_by_key(|found| found.1).unwrap_or_default()
    }

    /// For each column, the words of a line that stand over it. A word over none goes with its phrase.
    pub fn names_by_place(&self, row: &Row) -> Vec<String> {
        let places: Vec<(usize, i64)> = row.spans.iter().map(|span| self.under(span)).collect();
        let is_close = |at: usize| row.spans.get(at + 1).is_some_and(|next| next.start == row.spans[at].end + 1);
        let mut names = vec![String::new(); self.0.len()];
        for (at, word) in row.cells.iter().enumerate() {
            let column = match places[at] {
                (_, ..=0) if is_close(at) && places[at + 1].1 > 0 => places[at + 1].0,
                (_, ..=0) if at > 0 && is_close(at - 1) => places[at - 1].0,
                (column, _) => column,
            };
            names[column] = format!("{} {word}", names[column]).trim().into();
        }
        names
    }
}

/// How many groups of words a line has, with two or more spaces between groups.
pub(super) fn phrases(row: &Row) -> usize {
    1 + row.spans.windows(2).filter(|pair| pair[1].start > pair[0].end + 1).count()
}

/// The names of `width` columns, from the words of a header.
pub(super) fn names(header: &Row, columns: Option<&Columns>, width: usize) -> Vec<String> {
    let joined = joined_words(&header.cells);
    let is_laid_out = phrases(header) > 1 || header.spans.first().is_some_and(|first| first.start > 1);
    match columns {
        Some(columns) if is_laid_out && joined.len() != width => columns.names_by_place(header),
        _ if header.cells.len() == width && joined.len() != width => header.cells.clone(),
        _ if joined.len() == width => joined,
        // A printed frame has no name for its index.
        _ if joined.len() + 1 == width && hint(&joined[0]).is_some_and(Hint::is_mesh) && header.spans[0].start > 0 => {
            [vec![String::new()], joined].concat()
        }
        // The rates of a table with one row.
        _ if joined.len() > width
            && joined[1..].iter().filter(|name| hint(name) == Some(Hint::Rate)).count() == joined.len() - width =>
        {
            joined
        }
        _ if joined.len() < width
            && !joined.iter().any(|name| hint(name) == Some(Hint::Rate))
            && hint(&joined[0]).is_some_and(Hint::is_mesh)
            && width + 1 == 2 * joined.len() =>
        {
            // Each error has its rates beside it, without a name.
            joined[..1]
                .iter()
                .cloned()
                .chain(joined[1..].iter().flat_map(|name| [name.clone(), String::new()]))
                .collect()
        }
        // The other names cannot be told apart. The first still says what the meshes are.
        _ => joined.into_iter().take(1).chain(std::iter::repeat(String::new())).take(width).collect(),
    }
}

/// A header that was split at spaces, with "L2 error", "conv. rate" and "# cells" made whole again.
fn joined_words(words: &[String]) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for word in words {
        let continues = |name: &str| {
            let name = name.to_lowercase();
            let lower = word.to_lowercase();
            let is_noun = ["error", "err", "err.", "norm"].contains(&&lower[..]) || word.starts_with(['(', '[']);
            let is_whole = hint(&name).is_some_and(|hint| hint != Hint::Error) || name.ends_with("error");
            is_noun && (!is_whole || word.starts_with(['(', '[']))
                || hint(word) == Some(Hint::Rate) && (name.starts_with("conv") || name == "running")
                || name == "#"
        };
        match names.last_mut() {
            Some(name) if continues(name) => *name += &format!(" {word}"),
            _ => names.push(word.clone()),
        }
    }
    names
}

/// Puts an empty cell into each short row where its spaces leave one out.
pub(super) fn fill_gaps(rows: &mut [Row], header: &[String], columns: Option<&Columns>) {
    let width = header.len();
    let full = rows.iter().find(|row| row.cells.len() == width).map(|row| row.cells.clone()).unwrap_or_default();
    // Without names: errors have exponents, and the rates beside them have none.
    let follows_errors = |at: usize| {
        at > 0 && full.len() == width && full[at - 1].contains(['e', 'E']) && !full[at].contains(['e', 'E'])
    };
    let named: Vec<usize> = (0..width).filter(|&at| hint(&header[at]) == Some(Hint::Rate)).collect();
    let rates = if named.is_empty() { (0..width).filter(|&at| follows_errors(at)).collect() } else { named };
    for row in rows.iter_mut().filter(|row| !row.spans.is_empty() && row.cells.len() < width) {
        let places = columns
            .filter(|columns| columns.0.len() == width)
            .map(|columns| row.spans.iter().map(|span| columns.under(span)).collect::<Vec<_>>());
        let is_plain = |places: &Vec<(usize, i64)>| {
            places.len() > 1 && places.iter().all(|place| place.1 > 0) && places.is_sorted_by(|a, b| a.0 < b.0)
        };
        // A row that merely stops early looks the same with any gaps, so its places show nothing.
        let has_inner_gap = |places: &Vec<(usize, i64)>| places[places.len() - 1].0 >= places.len();
        let gaps: Vec<usize> = match places.filter(is_plain) {
            Some(places) if has_inner_gap(&places) || row.cells.len() + rates.len() != width => (0..width)
                .filter(|at| places.binary_search_by_key(at, |place| place.0).is_err())
                .filter(|at| has_inner_gap(&places) || rates.contains(at))
                .collect(),
            _ if row.cells.len() + rates.len() == width => rates.clone(),
            _ => Vec::new(),
        };
        if row.cells.len() + gaps.len() == width {
            gaps.into_iter().for_each(|at| row.cells.insert(at, String::new()));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(header: &str, width: usize) -> String {
        names(&Row::of(header), None, width).join("¦")
    }

    #[test]
    fn too_few_names_leave_out_an_index_or_the_rates_and_too_many_are_those_of_rates() {
        for (header, width, expected) in [
            (" N u", 3, "¦N¦u"),
            (" N u", 4, "N¦¦¦"),
            ("N u v", 5, "N¦u¦¦v¦"),
            ("N u rate", 5, "N¦¦¦¦"),
            ("run u v", 5, "run¦¦¦¦"),
            ("N u rate v rate", 3, "N¦u¦rate¦v¦rate"),
            ("N u v w", 3, "N¦¦"),
            ("N u v rate", 3, "N¦u¦v¦rate"),
            ("N conv. rate running rate", 3, "N¦conv. rate¦running rate"),
        ] {
            assert_eq!(named(header, width), expected, "{header} over {width}");
        }
    }

    const FULL: &str = "1000     2000     3000";

    #[test]
    fn a_word_over_no_column_goes_with_its_phrase() {
        let columns = Columns::of(&[Row::of(FULL)]).unwrap();
        let placed = |header| columns.names_by_place(&Row::of(header)).join("¦");
        assert_eq!([placed("   the a  u"), placed("     a    u")], ["the a¦u¦", "a¦u¦"]);
    }

    #[test]
    fn a_gap_is_filled_only_where_each_word_stands_under_a_column() {
        let filled = |short| {
            let mut rows = [Row::of(FULL), Row::of(short)];
            let columns = Columns::of(&rows[..1]);
            fill_gaps(&mut rows, &vec![String::new(); 3], columns.as_ref());
            rows[1].cells.join("¦")
        };
        assert_eq!(
            ["1                 3", "1               3", "                  3"].map(filled),
            ["1¦¦3", "1¦3", "3"]
        );
    }
}
