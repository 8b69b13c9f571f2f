//! Which column of a block holds what. The numbers say it, and the names break ties.

#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};

use super::Hints;
use super::blocks::Block;
use super::column::Column;
use super::evidence::Evidence;
use super::meshes::{self, Kind, MeshColumn, Reason};
use super::printed::{self, Printed};
use super::scale::Scale;
use super::words::{Hint, LONGEST_NAME, hint, key};
use crate::error::{Result, bail, quoted, shortened};
use crate::read::cell::{is_missing, is_not_finite, is_number};
use crate::scalar::{estimate, scientific};

pub(super) struct Layout {
    pub scale: Scale,
    /// The column that shows the meshes as the user wrote them.
    pub shown: Option<usize>,
    /// For each row: the labels of its group, such as `k=2`.
    pub groups: Vec<Vec<String>>,
    /// The columns of errors, with their names.
    pub errors: Vec<(usize, String)>,
    /// In a table with one value to a row, as `uwdg study` writes: the columns of its name and status.
    pub quantity: Option<usize>,
    pub status: Option<usize>,
}

/// A column that repeats with so few digits is a setting, unless it is named as an error.
const SETTING_DIGITS: usize = 2;

impl Layout {
    pub fn of(block: &Block, hints: &Hints, decimal_comma: bool, notes: &mut Vec<String>) -> Result<Self> {
        let columns = Column::all(block, decimal_comma);
        let mut candidates = meshes::candidates(&columns);
        let printed = match hints.values {
            true => {
                (0..columns.len()).filter(|&at| columns[at].hint == Some(Hint::Rate)).map(Printed::by_name).collect()
            }
            false => {
                printed::find(&columns, &|at| candidates.iter().any(|mesh| mesh.at == at && mesh.kind != Kind::Level))
            }
        };
        // What has rates of its own holds errors, and so does any unnamed column once the ratio is given.
        let holds_errors =
            |mesh: &MeshColumn| printed.iter().any(|printed| printed.errors == mesh.at) || hints.ratio.is_some();
        candidates.retain(|mesh| {
            !(mesh.reason == Reason::Numbers && mesh.kind == Kind::Width && holds_errors(mesh))
                && printed.iter().all(|printed| printed.rates != mesh.at)
        });
        let mesh = meshes::by_flag(&columns, &candidates, hints)?.or(candidates.first().copied());
        let scale =
            Evidence { block, columns: &columns, candidates: &candidates, printed: &printed, hints, decimal_comma }
                .scale(mesh, notes)?;

        let find = |name: &str| columns.iter().position(|column| key(column.name) == name);
        let quantity = find("quantity").filter(|_| find("error").is_some());
        let status = find("status");
        let roles = Roles { columns: &columns, mesh, candidates: &candidates, printed: &printed, values: hints.values };
        let labels: Vec<usize> = (0..columns.len())
            .filter(|&at| {
                roles.is_label(at)
                    && (quantity.is_none() || at < mesh.map_or(0, |mesh| mesh.at))
                    && Some(at) != quantity
            })
            .collect();
        let errors = match quantity {
            Some(_) => find("error").map(|at| (at, String::new())).into_iter().collect(),
            None => roles.errors(&labels, notes),
        };
        if errors.is_empty() {
            bail!(
                Invalid,
                "line {}: the table has no column of errors beside that of the meshes; if that one holds the errors, give --ratio 2",
                block.rows[0].line
            );
        }
        let count = candidates
            .iter()
            .find(|other| other.reason == Reason::NamedCount)
            .filter(|_| mesh.is_some_and(|mesh| mesh.reason == Reason::NamedWidth));
        Ok(Self {
            scale,
            shown: count.copied().or(mesh).map(|mesh| mesh.at),
            groups: groups(&columns, &labels, mesh),
            errors,
            quantity,
            status,
        })
    }
}

struct Roles<'a> {
    columns: &'a [Column<'a>],
    mesh: Option<MeshColumn>,
    candidates: &'a [MeshColumn],
    printed: &'a [Printed],
    values: bool,
}

impl Roles<'_> {
    fn is_rates(&self, at: usize) -> bool {
        self.printed.binary_search_by_key(&at, |printed| printed.rates).is_ok()
    }

    /// Whether a column sorts the rows into groups, as a degree or the name of a method does.
    fn is_label(&self, at: usize) -> bool {
        let column = &self.columns[at];
        let Some(mesh) = self.mesh.filter(|mesh| mesh.at != at) else {
            return self.mesh.is_none()
                && (column.hint == Some(Hint::Degree) && column.is_whole() || !column.is_numeric())
                && repeats(column)
                && !self.is_rates(at);
        };
        let meshes = &self.columns[mesh.at];
        let is_order = column.hint == Some(Hint::Rate) && at < mesh.at && column.is_whole();
        let has_role = self.is_rates(at) && !is_order
            || matches!(column.hint, Some(Hint::Error | Hint::Cost | Hint::Unknowns)) && column.is_numeric();
        // What takes one value for each mesh describes the mesh.
        let pairs = column.texts.iter().zip(&meshes.texts).collect::<BTreeSet<_>>().len();
        let tells_rows_apart = pairs > meshes.distinct()
            || at < mesh.at && column.changes() < meshes.changes()
            || column.hint == Some(Hint::Degree) && column.is_whole();
        let is_filled = column.texts.iter().any(|text| !is_missing(text));
        repeats(column)
            && is_filled
            && tells_rows_apart
            && !has_role
            && (at < mesh.at
                || !column.is_numeric()
                || column.is_whole() && column.hint == Some(Hint::Degree)
                || column.changes() < column.distinct())
    }

    /// Whether anything speaks for errors in a column that is not named as such: it changes fast, has exponents or rates of its
    /// own; or no name tells errors from the rest, so that a column which fails to converge is still judged.
    fn shows_errors(&self, at: usize) -> bool {
        let column = &self.columns[at];
        let has_exponents =
            column.texts.iter().any(|text| text.contains(['e', 'E', 'd', 'D', '^']) || text.starts_with("0.00"));
        let changes_like_errors =
            column.distinct() > 1 && column.sorted().windows(2).all(|pair| pair[1] > 1.5 * pair[0]);
        let is_told_apart = column.hint == Some(Hint::Setting)
            || !column.name.is_empty() && self.columns.iter().any(|other| other.hint == Some(Hint::Error));
        !is_told_apart
            || column.is_whole()
            || changes_like_errors
            || has_exponents
            || self.printed.iter().any(|printed| printed.errors == at)
    }

    /// Whether a column with a name grows with each finer mesh, as a cost does, beside one that is named as an error.
    fn grows_beside_errors(&self, at: usize) -> bool {
        let (column, Some(mesh)) = (&self.columns[at], self.mesh) else { return false };
        let meshes = printed::logs(&self.columns[mesh.at]);
        let sign = if mesh.kind == Kind::Width { -1.0 } else { 1.0 };
        let rows: Vec<_> =
            meshes.iter().zip(&column.numbers).filter_map(|(mesh, figure)| Some(((*mesh)?, (*figure)?.log))).collect();
        let grows = rows.len() > 1
            && rows.windows(2).all(|pair| sign * (pair[1].0 - pair[0].0) * (pair[1].1 - pair[0].1) > 0.0);
        let has_rates = self.printed.iter().any(|printed| printed.errors == at);
        grows
            && !has_rates
            && !column.name.is_empty()
            && self.columns.iter().any(|other| other.hint == Some(Hint::Error))
    }

    /// Why a column holds no errors, where the user might think that it does. Empty where that is plain.
    fn exclusion(&self, at: usize, has_fractions: bool) -> Option<&'static str> {
        let column = &self.columns[at];
        // Shrinking fractions may be errors, unless they stand before all columns that have rates.
        let leads_the_errors = !self.printed.is_empty() && self.printed.iter().all(|printed| at < printed.errors);
        let is_sure = |other: &MeshColumn| other.reason != Reason::Numbers || other.kind != Kind::Width;
        let is_other_mesh = self
            .candidates
            .iter()
            .any(|other| other.at == at && (is_sure(other) || leads_the_errors && column.name.is_empty()));
        let is_constant = column.distinct() == 1
            && column.texts.len() > 1
            && column.figures().all(|figure| figure.value != 0.0)
            && column.is_numeric();
        let is_short = column
            .figures()
            .all(|figure| scientific(&estimate(figure.value), SETTING_DIGITS).parse() == Ok(figure.value));
        let is_before_mesh = self.mesh.is_some_and(|mesh| at < mesh.at);
        let has_blown_up = column.texts.iter().any(|text| is_not_finite(text));
        match column.hint {
            _ if self.mesh.is_some_and(|mesh| mesh.at == at) || self.is_rates(at) => Some(""),
            _ if column.name.is_empty() && column.texts.iter().all(|text| text.is_empty()) => Some(""),
            Some(Hint::Error) => None,
            Some(hint) if hint.is_mesh() || is_other_mesh => Some(""),
            Some(Hint::Cost) if !self.values || key(column.name) != "time" => Some("is a cost"),
            Some(Hint::Setting | Hint::Degree) if is_constant => Some(""),
            _ if !self.values && column.is_numeric() && !self.shows_errors(at) => {
                Some("shows no sign of holding errors")
            }
            _ if !self.values && !is_other_mesh && !is_before_mesh && self.grows_beside_errors(at) => {
                Some("grows, and is not named as an error")
            }
            // A figure that cannot be read is refused, and not passed over.
            _ if !column.is_numeric()
                && !is_before_mesh
                && column.texts.iter().all(|text| starts_as_a_decimal(text)) =>
            {
                None
            }
            _ if !column.is_numeric()
                && !has_blown_up
                && column.texts.len() > 1
                && !column.texts.iter().all(|text| is_missing(text)) =>
            {
                Some("is text")
            }
            _ if is_other_mesh && !is_before_mesh && column.falls_steadily() => Some("could give the meshes too"),
            _ if is_other_mesh || is_before_mesh && (column.is_whole() || !column.is_numeric()) => Some(""),
            _ if is_constant && is_short && has_fractions => Some("is constant"),
            _ if column.is_whole()
                && has_fractions
                && !column.falls_steadily()
                && column.figures().all(|figure| figure.value > 0.0) =>
            {
                Some("counts something")
            }
            _ => None,
        }
    }

    fn errors(&self, labels: &[usize], notes: &mut Vec<String>) -> Vec<(usize, String)> {
        let is_free = |at: &usize| labels.binary_search(at).is_err();
        let is_fractional = |at: usize| {
            self.exclusion(at, false).is_none() && !self.columns[at].is_whole() && self.columns[at].distinct() > 1
        };
        let has_fractions = (0..self.columns.len()).filter(is_free).any(is_fractional);
        let mut errors = Vec::new();
        let mut uses = BTreeMap::<String, usize>::new();
        for at in (0..self.columns.len()).filter(is_free) {
            let name = self.name(at);
            match self.exclusion(at, has_fractions) {
                Some("") => {}
                Some(reason) => notes.push(format!("The column {} {reason}, and is left out.", quoted(&name))),
                None => {
                    let count = uses.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
                    errors.push((at, if *count == 1 { name } else { format!("{name} (column {})", at + 1) }));
                }
            }
        }
        errors
    }

    /// A column's name. One that is centred over an error and its rates may stand over the rates.
    fn name(&self, at: usize) -> String {
        let own = self.columns[at].name;
        let rates =
            (at + 1..self.columns.len()).take_while(|&next| self.is_rates(next)).map(|next| self.columns[next].name);
        let is_rest_of_name = |name: &&str| {
            !name.is_empty()
                && *name != own
                && hint(name) != Some(Hint::Rate)
                && (own.is_empty() || hint(name) == Some(Hint::Error))
        };
        let name = std::iter::once(own).chain(rates.filter(is_rest_of_name).take(1)).collect::<Vec<_>>().join(" ");
        if name.is_empty() { format!("column {}", at + 1) } else { shortened(name.trim(), LONGEST_NAME) }
    }
}

fn starts_as_a_decimal(text: &str) -> bool {
    text.split_once('.').is_some_and(|(whole, rest)| is_number(whole) && rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// Whether a column has several values, on two rows each or more.
fn repeats(column: &Column) -> bool {
    column.distinct() > 1 && column.distinct() < column.texts.len() && 3 * column.distinct() <= 2 * column.texts.len()
}

/// The label of each row. A label holds until the next one, unless the first row has none: then each is
/// centred beside one run of meshes.
fn spread_labels<'a>(column: &Column<'a>, meshes: Option<&Column>) -> Vec<&'a str> {
    let logs = meshes.filter(|_| column.texts[0].is_empty()).map(printed::logs).unwrap_or_default();
    let restarts = |row: usize| logs.len() > row && (logs[row - 1] < logs[row]) != (logs[0] < logs[1]);
    let mut labels = column.texts.clone();
    let mut start = 0;
    for row in 1..labels.len() {
        match labels[row] {
            _ if restarts(row) => start = row,
            "" => labels[row] = labels[row - 1],
            label if labels[start].is_empty() => labels[start..row].fill(label),
            _ => {}
        }
    }
    labels
}

/// For each row, its labels.
fn groups(columns: &[Column], labels: &[usize], mesh: Option<MeshColumn>) -> Vec<Vec<String>> {
    let mut groups = vec![Vec::new(); columns[0].texts.len()];
    for column in labels.iter().map(|&at| &columns[at]) {
        let name = if column.hint == Some(Hint::Degree) { "k" } else { column.name };
        let texts = spread_labels(column, mesh.map(|mesh| &columns[mesh.at]));
        for (group, text) in groups.iter_mut().zip(texts).filter(|(_, text)| !text.is_empty()) {
            let label = if is_number(text) && !name.is_empty() { format!("{name}={text}") } else { text.into() };
            group.push(shortened(&label, LONGEST_NAME));
        }
    }
    groups
}
