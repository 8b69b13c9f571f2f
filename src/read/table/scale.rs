//! From the column of meshes to h on each row, and how sure that is.

use rug::Float;
use rug::ops::Pow;

use super::Hints;
use super::blocks::Block;
use super::column::{Column, Figure, literal};
use super::meshes::{Kind, MeshColumn, Reason};
use super::printed::{self, Printed, RATIOS};
use super::words::{Hint, key};
use crate::error::{Result, bail, quoted};
use crate::read::row::Row;
use crate::scalar::{Literal, estimate, readable};

/// Whole numbers that reach this are taken for N. Smaller ones could well be h.
const SURELY_CELLS: f64 = 16.0;
/// Counts of cells that grow by more than this could be totals in two dimensions, or by more than that in three.
const TOTAL_GROWTH: [f64; 2] = [3.3, 6.5];
/// No mesh is refined by more than this in three dimensions, so such counts are along one side.
const LARGEST_GROWTH: f64 = 9.5;

/// Whether a verdict can rest on a reading.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Certainty {
    Sure,
    /// The orders are as read, or this many times higher.
    AtLeast(u32),
    Guess,
}

/// The meshes of a block.
pub(super) struct Scale {
    /// For each row: h, and what orders are taken against. Empty if each row refines the one before by `ratio`.
    pub meshes: Vec<(Float, Float)>,
    pub ratio: f64,
    /// How they were read, in words.
    pub reading: String,
    pub certainty: Certainty,
}

/// What the meshes of one block are read from.
pub(super) struct Evidence<'a> {
    pub block: &'a Block,
    pub columns: &'a [Column<'a>],
    pub candidates: &'a [MeshColumn],
    pub printed: &'a [Printed],
    pub hints: &'a Hints,
    pub decimal_comma: bool,
}

impl Evidence<'_> {
    /// The meshes from a column, or from none. `notes` hears of every doubt.
    pub fn scale(&self, mesh: Option<MeshColumn>, notes: &mut Vec<String>) -> Result<Scale> {
        match (mesh, self.hints.ratio) {
            (Some(mesh), _) if mesh.kind == Kind::Level => self.by_levels(mesh, notes),
            (_, Some(ratio)) => Ok(by_rows(ratio, "--ratio")),
            (None, None) => match self.printed_ratio() {
                Some(ratio) => Ok(by_rows(ratio, "the printed rates")),
                None => bail!(
                    Invalid,
                    "line {}: no column gives the meshes; if each row refines h by one ratio, give it as --ratio 2, or name the column with --mesh-column",
                    self.block.rows[0].line
                ),
            },
            (Some(mesh), None) if mesh.kind == Kind::Count => self.by_counts(mesh, notes),
            (Some(mesh), None) => self.by_widths(mesh, notes),
        }
    }

    fn confirms(&self, refinement: impl Fn(usize) -> Option<f64>) -> Option<bool> {
        printed::confirm(self.columns, self.printed, &refinement)
    }

    /// Whether the printed rates are taken against this column to the power 1/`dimension`.
    fn confirms_column(&self, at: usize, dimension: u32) -> Option<bool> {
        let logs = printed::logs(&self.columns[at]);
        self.confirms(|row| Some((logs[row - 1]? - logs[row]?) / f64::from(dimension)))
    }

    fn printed_ratio(&self) -> Option<f64> {
        RATIOS.into_iter().find(|ratio| self.confirms(|_| Some(ratio.ln())) == Some(true))
    }

    fn label(&self, at: usize) -> String {
        if self.columns[at].name.is_empty() { format!("column {}", at + 1) } else { quoted(self.columns[at].name) }
    }

    /// The numbers of a column of N or h.
    fn sizes(&self, mesh: MeshColumn) -> Result<Vec<Literal>> {
        let column = &self.columns[mesh.at];
        let counts = mesh.kind == Kind::Count && self.hints.first_column.is_none() && key(column.name) != "1/h";
        // A mesh that is written once holds for the rows below it.
        let mut texts = column.texts.clone();
        if column.distinct() * 2 <= texts.len() {
            (1..texts.len()).filter(|&row| column.texts[row].is_empty()).for_each(|row| texts[row] = texts[row - 1]);
        }
        let size = |text: &str| {
            let size = literal(text, counts, self.decimal_comma)?;
            match size.to_float() {
                value if value <= 0 => bail!(Invalid, "N or h must be positive, not {}", quoted(text)),
                value if counts && !value.is_integer() => {
                    bail!(Invalid, "N must be a whole number, not {}; --first-column h reads it as h", quoted(text))
                }
                _ => Ok(size),
            }
        };
        texts
            .iter()
            .zip(&self.block.rows)
            .map(|(text, row)| size(text).map_err(|error| error.at(format!("line {}", row.line))))
            .collect()
    }

    fn by_levels(&self, mesh: MeshColumn, notes: &mut Vec<String>) -> Result<Scale> {
        let known = self.hints.ratio.or_else(|| self.printed_ratio());
        let (ratio, column, label) = (known.unwrap_or(2.0), &self.columns[mesh.at], self.label(mesh.at));
        let width = |(figure, (text, row)): (&Option<Figure>, (&&str, &Row))| match figure {
            Some(level) if level.value.abs() <= 1e6 => Ok(Float::with_val(128, ratio).pow(-level.value)),
            _ => bail!(Invalid, "line {}: {} is not a level", row.line, quoted(text)),
        };
        let widths: Vec<Float> =
            column.numbers.iter().zip(column.texts.iter().zip(&self.block.rows)).map(width).collect::<Result<_>>()?;
        let is_sure =
            known.is_some() || mesh.reason <= Reason::NamedLevel && self.confirms(|_| Some(ratio.ln())).is_none();
        if !is_sure {
            notes.push(format!("It is a guess that each step of {label} halves h. Settle it with --ratio 2, or with --first-column n if these are counts."));
        }
        let reading = format!("{label} as levels, each refining h by {}", readable(&estimate(ratio), 4));
        Ok(Scale {
            meshes: widths.into_iter().map(|h| (h.clone(), h)).collect(),
            ratio,
            reading,
            certainty: if is_sure { Certainty::Sure } else { Certainty::Guess },
        })
    }

    fn by_widths(&self, mesh: MeshColumn, notes: &mut Vec<String>) -> Result<Scale> {
        let (column, label) = (&self.columns[mesh.at], self.label(mesh.at));
        let (widths, scales, reading) = match column.grid_sides().filter(|_| mesh.kind == Kind::Grid) {
            Some(sides) => {
                let widths: Vec<Float> = sides.into_iter().map(|side| Float::with_val(256, side).recip()).collect();
                (widths.clone(), widths, format!("{label} as grids, with h = 1/side"))
            }
            None => {
                let written = self.sizes(mesh)?;
                let widths: Vec<Float> = written.iter().map(Literal::to_float).collect();
                (
                    widths.clone(),
                    self.unrounded(&written).unwrap_or(widths),
                    format!("{label} as the mesh size or step"),
                )
            }
        };
        let confirmed = self.confirms_column(mesh.at, 1);
        if confirmed == Some(false) {
            notes.push(format!(
                "The printed rates are not those against {label}, which is used; --mesh-column takes another column."
            ));
        }
        let steps = self
            .candidates
            .iter()
            .find(|other| other.reason == Reason::NamedStep && other.at != mesh.at && mesh.reason != Reason::Flag);
        notes.extend(steps.map(|steps| {
            format!(
                "{} varies too. The orders are against {label}; --mesh-column takes the other.",
                self.label(steps.at)
            )
        }));
        let is_sure = mesh.reason < Reason::Numbers
            || confirmed == Some(true)
            || confirmed.is_none() && looks_like_widths(column);
        if mesh.reason >= Reason::Numbers {
            notes.push(format!(
                "No header says that {label} is h. --first-column h settles it; if it holds errors, give --ratio 2."
            ));
        }
        Ok(Scale {
            meshes: widths.into_iter().zip(scales).collect(),
            ratio: 1.0,
            reading,
            certainty: if is_sure { Certainty::Sure } else { Certainty::Guess },
        })
    }

    /// N^(−1/D) from a column of counts, if h is one multiple of that on every row, up to its last digit.
    fn unrounded(&self, widths: &[Literal]) -> Option<Vec<Float>> {
        let counts = self.sizes(*self.candidates.iter().find(|mesh| mesh.reason == Reason::NamedCount)?).ok()?;
        let is_multiple = |scales: &Vec<Float>| {
            let bounds = widths
                .iter()
                .zip(scales)
                .map(|(h, scale)| [-1i32, 1].map(|side| (h.to_float() + h.rounding() * side) / scale));
            let (low, high) =
                bounds.fold((estimate(0), estimate(f64::INFINITY)), |(low, high), [a, b]| (a.max(&low), b.min(&high)));
            low <= high
        };
        (1..=3).map(|dimension| roots(&counts, dimension)).find(is_multiple)
    }

    fn by_counts(&self, mesh: MeshColumn, notes: &mut Vec<String>) -> Result<Scale> {
        let (column, label, counts) = (&self.columns[mesh.at], self.label(mesh.at), self.sizes(mesh)?);
        let (dimension, mut certainty) = self.dimension(mesh, notes);
        if mesh.reason >= Reason::Numbers && !column.hint.is_some_and(Hint::is_mesh) {
            let grows_with_it = |errors: &Column| {
                errors
                    .figures()
                    .zip(column.figures())
                    .map(|(e, n)| (n.value, e.log))
                    .is_sorted_by(|a, b| (a.0 < b.0) == (a.1 < b.1))
            };
            if column.figures().all(|figure| figure.value < SURELY_CELLS)
                && self.columns[mesh.at + 1..].iter().any(grows_with_it)
            {
                bail!(
                    Invalid,
                    "it is ambiguous whether {label} is N or h; say which with --first-column n or --first-column h"
                );
            }
            notes
                .push(format!("No header says whether {label} is N or h. It is read as N; --first-column settles it."));
        }
        let has_rival = self.candidates.iter().any(|other| other.kind == Kind::Level && other.at != mesh.at);
        if mesh.reason == Reason::Cost || mesh.reason == Reason::Consecutive && has_rival {
            notes.push(format!("It is a guess that {label} gives the meshes; --mesh-column settles it."));
            certainty = Certainty::Guess;
        }
        let reading = if dimension == 1 {
            format!("{label} as counts in 1D")
        } else {
            format!("{label} as totals in {dimension}D")
        };
        Ok(Scale {
            meshes: roots(&counts, dimension).into_iter().map(|h| (h.clone(), h)).collect(),
            ratio: 1.0,
            reading,
            certainty,
        })
    }

    /// In how many dimensions a column counts.
    fn dimension(&self, mesh: MeshColumn, notes: &mut Vec<String>) -> (u32, Certainty) {
        if let Some(dimension) = self.hints.dimension {
            return (dimension, Certainty::Sure);
        }
        let (column, label) = (&self.columns[mesh.at], self.label(mesh.at));
        let counts = column.sorted();
        let growth = counts.windows(2).last().map_or(1.0, |pair| pair[1] / pair[0]);
        let by_growth = if growth > LARGEST_GROWTH {
            1
        } else {
            1 + TOTAL_GROWTH.iter().filter(|&&least| growth > least).count() as u32
        };
        let all_counts = || {
            self.candidates
                .iter()
                .filter(|other| other.kind == Kind::Count && other.reason <= Reason::Numbers)
                .chain([&mesh])
        };
        let by_rates = (1..=3)
            .find(|&dimension| all_counts().any(|other| self.confirms_column(other.at, dimension) == Some(true)));
        let by_powers = [2, 3].into_iter().find(|&dimension| {
            counts.len() > 2
                && counts
                    .iter()
                    .all(|&count| count.powf(1.0 / f64::from(dimension)).round().powi(dimension as i32) == count)
        });
        let is_total = matches!(column.hint, Some(Hint::Cells | Hint::Unknowns));
        let has_bent_unknowns = is_total
            && self
                .candidates
                .iter()
                .any(|other| other.reason == Reason::NamedUnknowns && is_bent(column, &self.columns[other.at]));
        let has_levels = is_total && self.candidates.iter().any(|other| other.reason == Reason::NamedLevel);
        let doubles = counts.windows(2).all(|pair| pair[1] == 2.0 * pair[0]);
        let (dimension, certainty) = match by_rates {
            // Some tools take rates for two dimensions unless told otherwise.
            Some(2..) if doubles => (1, Certainty::Guess),
            Some(1) if has_bent_unknowns => (by_growth.max(2), Certainty::Guess),
            Some(dimension) => (dimension, Certainty::Sure),
            None if key(column.name) == "1/h" || self.hints.first_column.is_some() && !is_total => (1, Certainty::Sure),
            None if has_bent_unknowns => (by_growth.max(2), Certainty::Guess),
            None if has_levels && by_growth > 1 => (by_growth, Certainty::Guess),
            None if is_total && (by_growth > 1 || by_powers.is_some() || growth > 2.5 && growth.fract() != 0.0) => {
                (1, Certainty::Guess)
            }
            None if by_powers.is_some() && growth <= LARGEST_GROWTH => (1, Certainty::Guess),
            None if by_growth > 1 => (1, Certainty::AtLeast(by_growth)),
            None => (1, Certainty::Sure),
        };
        if certainty != Certainty::Sure {
            notes.push(format!("The table does not show whether {label} counts in 1D or is a total in 2D or 3D. It is read in {dimension}D; --dimension settles it."));
        } else if by_rates.is_none() && self.confirms_column(mesh.at, 1) == Some(false) {
            notes.push(format!("The printed rates are not those against {label} in any dimension; --dimension or --mesh-column changes the reading."));
        }
        (dimension, certainty)
    }
}

fn by_rows(ratio: f64, source: &str) -> Scale {
    let reading = format!("each row as refining h by {}, from {source}", readable(&estimate(ratio), 4));
    Scale { meshes: Vec::new(), ratio, reading, certainty: Certainty::Sure }
}

/// N^(−1/D).
fn roots(counts: &[Literal], dimension: u32) -> Vec<Float> {
    counts.iter().map(|count| count.to_float().root(dimension).recip()).collect()
}

/// Whether a column without a name is written as people write h: as fractions, or from 1/50 or more in round ratios.
fn looks_like_widths(column: &Column) -> bool {
    let values = column.sorted();
    let is_round =
        |ratio: f64| ratio <= 2.01 && (1..=4).any(|below| ((ratio * f64::from(below) + 0.01).fract()) < 0.02);
    let are_round = values.last().is_some_and(|&coarsest| coarsest >= 0.02)
        && values.windows(2).all(|pair| is_round(pair[1] / pair[0]));
    column.texts.iter().all(|text| text.contains('/') || text.starts_with("2^")) || column.name.is_empty() && are_round
}

/// Whether the unknowns are no straight line in the cells, as they are in one dimension.
fn is_bent(cells: &Column, unknowns: &Column) -> bool {
    let points: Vec<(f64, f64)> =
        cells.figures().zip(unknowns.figures()).map(|(x, y)| (x.value, y.value)).take(3).collect();
    matches!(points[..], [a, b, c] if a.0 < b.0 && b.0 < c.0 && (b.1 - a.1) * (c.0 - b.0) != (c.1 - b.1) * (b.0 - a.0))
}
