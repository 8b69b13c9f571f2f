//! Which column gives the meshes, and what kind of column it is.

use std::fmt;
use std::str::FromStr;

use super::Hints;
use super::column::Column;
use super::words::{Hint, key};
use crate::error::{Error, Result, bail, quoted};
use crate::problem::names::by_name;

/// How a table gives its meshes. It parses from `n` or `h`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// By the number of cells N, which stands for h = 1/N.
    Cells,
    /// By the mesh size h.
    Width,
}

impl FromStr for Spacing {
    type Err = Error;
    fn from_str(text: &str) -> Result<Self> {
        by_name(text, &[Self::Cells, Self::Width], "kind of column")
    }
}

impl fmt::Display for Spacing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Cells { "N" } else { "h" })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    /// 20x20 or 20².
    Grid,
    /// h or Δt.
    Width,
    Count,
    /// Each next whole number refines h by one ratio.
    Level,
}

/// Why a column is taken for the meshes, from the best reason to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reason {
    Flag,
    Grid,
    NamedWidth,
    NamedCount,
    NamedStep,
    NamedUnknowns,
    NamedLevel,
    /// Its numbers grow, or shrink, and it stands before all errors.
    Numbers,
    /// Consecutive whole numbers, which could as well be an index or a degree.
    Consecutive,
    /// A count of steps.
    Cost,
}

#[derive(Clone, Copy)]
pub(super) struct MeshColumn {
    pub at: usize,
    pub kind: Kind,
    pub reason: Reason,
}

/// The kind of a column that gives the meshes, by its numbers and then by its name.
fn kind_of(column: &Column) -> Kind {
    let is_fractional =
        column.figures().all(|figure| figure.value.fract() != 0.0 || figure.value <= 1.0) && !column.is_whole();
    match column.hint {
        _ if column.grid_sides().is_some() => Kind::Grid,
        Some(Hint::Width | Hint::Step) => Kind::Width,
        // Some tools head any abscissa N.
        Some(Hint::Side) if is_fractional && key(column.name) != "1/h" => Kind::Width,
        Some(Hint::Side | Hint::Cells | Hint::Unknowns)
            if column.sorted().first() != Some(&0.0) || !column.is_consecutive() =>
        {
            Kind::Count
        }
        Some(Hint::Level) if column.is_whole() && column.sorted().windows(2).all(|pair| pair[1] - pair[0] <= 2.0) => {
            Kind::Level
        }
        _ if column.is_consecutive() => Kind::Level,
        _ if column.is_whole() => Kind::Count,
        _ => Kind::Width,
    }
}

/// Every column that could give the meshes, the likeliest first.
pub(super) fn candidates(columns: &[Column]) -> Vec<MeshColumn> {
    let varies = |column: &Column| column.distinct() > 1 || column.texts.len() == 1;
    let first_fractional = columns
        .iter()
        .position(|column| column.is_numeric() && !column.is_whole() && varies(column) && column.is_monotone());
    let candidate = |(at, column): (usize, &Column)| {
        let kind = kind_of(column);
        let leads = first_fractional.is_none_or(|first| at <= first);
        let has_others = columns.iter().skip(at + 1).take(8).any(Column::is_numeric);
        let reason = match (column.hint, kind) {
            (_, Kind::Grid) => Reason::Grid,
            _ if !column.is_numeric() => return None,
            (Some(Hint::Width), _) | (Some(Hint::Side), Kind::Width) => Reason::NamedWidth,
            (Some(Hint::Side | Hint::Cells), Kind::Count) if !column.is_consecutive() => Reason::NamedCount,
            (Some(Hint::Side | Hint::Cells), _) => Reason::Consecutive,
            (Some(Hint::Step), _) => Reason::NamedStep,
            // A k that is not whole is a time step.
            (Some(Hint::Degree), Kind::Width) if key(column.name) == "k" && leads && column.is_monotone() => {
                Reason::NamedStep
            }
            (Some(Hint::Unknowns), _) => Reason::NamedUnknowns,
            (Some(Hint::Level), Kind::Level) => Reason::NamedLevel,
            (Some(Hint::Cost), Kind::Count) if leads && column.is_monotone() => Reason::Cost,
            (None, Kind::Level) if leads => Reason::Consecutive,
            (None | Some(Hint::Level), Kind::Count)
                if leads && has_others && column.figures().all(|figure| figure.value > 0.0) =>
            {
                Reason::Numbers
            }
            (None | Some(Hint::Level), Kind::Width)
                if leads && has_others && (column.is_monotone() || column.texts.len() == 1) =>
            {
                Reason::Numbers
            }
            _ => return None,
        };
        varies(column).then_some(MeshColumn { at, kind, reason })
    };
    let mut all: Vec<MeshColumn> = columns.iter().enumerate().filter_map(candidate).collect();
    // A column that seldom changes is a label, if another changes on most rows.
    let is_restless = |mesh: &MeshColumn| 2 * columns[mesh.at].changes() >= columns[mesh.at].texts.len();
    let has_restless = all
        .iter()
        .any(|mesh| is_restless(mesh) && (mesh.reason <= Reason::NamedLevel || columns[mesh.at].distinct() > 2));
    all.sort_by_key(|mesh| (has_restless && !is_restless(mesh), mesh.reason, columns[mesh.at].hint.is_none(), mesh.at));
    all
}

/// The column that the flags name, if they name one.
pub(super) fn by_flag(columns: &[Column], candidates: &[MeshColumn], hints: &Hints) -> Result<Option<MeshColumn>> {
    let at = match (&hints.mesh_column, hints.first_column) {
        (Some(name), _) => {
            let by_place =
                || name.parse::<usize>().ok().and_then(|place| place.checked_sub(1)).filter(|&at| at < columns.len());
            let by_key = || columns.iter().position(|column| key(column.name) == key(name) && !key(name).is_empty());
            let Some(at) = columns.iter().position(|column| column.name == name).or_else(by_key).or_else(by_place)
            else {
                let names: Vec<String> = columns
                    .iter()
                    .take(20)
                    .filter(|column| !column.name.is_empty())
                    .map(|column| quoted(column.name))
                    .collect();
                bail!(
                    Invalid,
                    "the table has no column {}; give --mesh-column a number from 1 to {}, or one of: {}",
                    quoted(name),
                    columns.len(),
                    names.join(", ")
                );
            };
            at
        }
        (None, Some(_)) => {
            let named = candidates.iter().filter(|mesh| mesh.reason <= Reason::NamedStep).map(|mesh| mesh.at).min();
            let first = || {
                columns.iter().position(|column| {
                    column.is_numeric() && column.hint != Some(Hint::Degree) && column.sorted()[0] != 0.0
                })
            };
            named.or_else(first).unwrap_or(0)
        }
        (None, None) => return Ok(None),
    };
    let kind = match (hints.first_column, kind_of(&columns[at])) {
        (Some(Spacing::Width), _) => Kind::Width,
        (Some(Spacing::Cells), kind) if kind != Kind::Grid => Kind::Count,
        (_, kind) => kind,
    };
    Ok(Some(MeshColumn { at, kind, reason: Reason::Flag }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::read::table::blocks::Block;

    fn likeliest(columns: &[&str]) -> Option<(usize, Kind)> {
        candidates(&Column::all(&Block::of(columns), false)).first().map(|mesh| (mesh.at, mesh.kind))
    }

    #[test]
    fn a_column_headed_n_holds_h_if_it_is_fractional() {
        let kind = |column| likeliest(&[column]).unwrap().1;
        assert_eq!(["N: 1 0.5", "N: 2.5 1.25", "N: 10 20.5"].map(kind), [Kind::Width, Kind::Width, Kind::Count]);
    }

    #[test]
    fn steps_give_the_meshes_only_in_front_and_in_order() {
        let errors = "error: 0.4 0.1 0.025";
        assert_eq!(likeliest(&["steps: 10 20 40", errors]), Some((0, Kind::Count)));
        assert_eq!([likeliest(&[errors, "steps: 10 20 40"]), likeliest(&["steps: 10 40 20", errors])], [None; 2]);
    }

    #[test]
    fn a_column_that_seldom_changes_yields_to_a_restless_one_with_a_name_or_three_values() {
        let first = |other| likeliest(&["N: 10 10 10 20 20 20", other, "error: 0.9 0.8 0.7 0.6 0.5 0.4"]).unwrap().0;
        assert_eq!(["dofs: 4 8 4 8 4 8", ": 4 8 16 4 8 16", ": 4 8 4 8 4 8"].map(first), [1, 1, 0]);
    }

    #[test]
    fn the_flag_speaks_of_a_named_mesh_or_else_of_the_first_numbers_that_could_be_one() {
        let flagged = |columns: &[&str]| {
            let block = Block::of(columns);
            let columns = Column::all(&block, false);
            let hints = Hints { first_column: Some(Spacing::Cells), ..Hints::default() };
            by_flag(&columns, &candidates(&columns), &hints).unwrap().map(|mesh| (mesh.at, mesh.kind)).unwrap()
        };
        assert_eq!(flagged(&[": 3 6", "h: 0.2 0.1"]), (1, Kind::Count));
        assert_eq!(flagged(&[": a b", "k: 2 2", ": 0 1", ": 3 6"]), (3, Kind::Count));
        assert_eq!(flagged(&[": 2x2 4x4"]), (0, Kind::Grid));
    }
}
