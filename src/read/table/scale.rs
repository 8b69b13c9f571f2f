//! From the column of meshes to h on each row, and how sure that is.

use rug::Float;
use rug::ops::Pow;

use super::column::{Column, Figure, literal};
use super::evidence::{Certainty, Evidence};
use super::meshes::{Kind, MeshColumn, Reason};
use super::words::{Hint, key};
use crate::error::{Result, bail, quoted};
use crate::read::row::Row;
use crate::scalar::{Literal, estimate, readable};

/// Whole numbers that reach this are taken for N. Smaller ones could well be h.
const SURELY_CELLS: f64 = 16.0;
/// The meshes of a block.
pub(super) struct Scale {
    /// For each row: h, and what orders are taken against. Empty if each row refines the one before by `ratio`.
    pub meshes: Vec<(Float, Float)>,
    pub ratio: f64,
    /// How they were read, in words.
    pub reading: String,
    pub certainty: Certainty,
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
                value if value <= 0 => {
                    bail!(Invalid, "N or h must be positive, not {}; --mesh-column takes another column", quoted(text))
                }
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
        let ratio = known.unwrap_or(2.0);
        let column = &self.columns[mesh.at];
        let label = self.label(mesh.at);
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
        let column = &self.columns[mesh.at];
        let label = self.label(mesh.at);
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

    /// N^(−1/D) from a column of counts, if h is one multiple of that on every row, up to its last digit. Short numbers
    /// such as 0.2, 0.1 and 0.05 would allow that for counts with ghost cells too, but they were not rounded.
    fn unrounded(&self, widths: &[Literal]) -> Option<Vec<Float>> {
        if is_geometric(widths) {
            return None;
        }
        let counts = self.sizes(*self.candidates.iter().find(|mesh| mesh.reason == Reason::NamedCount)?).ok()?;
        let is_multiple = |scales: &Vec<Float>| {
            let bounds = widths.iter().zip(scales).map(|(h, scale)| {
                [h.to_float() - h.rounding(), h.to_float() + h.rounding()].map(|bound| bound / scale)
            });
            let (low, high) =
                bounds.fold((estimate(0), estimate(f64::INFINITY)), |(low, high), [a, b]| (a.max(&low), b.min(&high)));
            low <= high
        };
        (1..=3).map(|dimension| roots(&counts, dimension)).find(is_multiple)
    }

    fn by_counts(&self, mesh: MeshColumn, notes: &mut Vec<String>) -> Result<Scale> {
        let column = &self.columns[mesh.at];
        let label = self.label(mesh.at);
        let counts = self.sizes(mesh)?;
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
}

fn by_rows(ratio: f64, source: &str) -> Scale {
    let reading = format!("each row as refining h by {}, from {source}", readable(&estimate(ratio), 4));
    Scale { meshes: Vec::new(), ratio, reading, certainty: Certainty::Sure }
}

/// Whether three numbers or more, as they are written, change by one ratio.
fn is_geometric(widths: &[Literal]) -> bool {
    let logs = Vec::from_iter(widths.iter().map(|width| width.to_float().ln().to_f64()));
    logs.len() > 2 && logs.array_windows().all(|[a, b, c]| (a - 2.0 * b + c).abs() < f64::EPSILON.sqrt())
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
