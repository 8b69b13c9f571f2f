//! From blocks and their layouts to series.

use std::collections::{BTreeMap, BTreeSet};

use rug::Float;
use rug::ops::Pow;

use super::blocks::Block;
use super::evidence::Certainty;
use super::layout::Layout;
use super::words::{LONGEST_NAME, means_round_off};
use crate::error::{Error, Result, bail, quoted, shortened};
use crate::read::cell::{is_missing, is_not_finite, is_number, number};
use crate::scalar::Literal;

/// One column of errors, or one group of rows in it.
pub(crate) struct ErrorSeries {
    pub name: String,
    /// The name of the column of its meshes.
    pub mesh_name: String,
    /// By decreasing h.
    pub samples: Vec<MeshError>,
    pub certainty: Certainty,
}

pub(crate) struct MeshError {
    pub line: usize,
    /// The mesh, as the table writes it.
    pub mesh: String,
    /// h, as the table gives it, or N^(−1/D).
    pub h: Float,
    /// What orders are taken against: N^(−1/D) where h is only its rounded multiple, otherwise h.
    pub scale: Float,
    pub content: Content,
}

/// What stands in a cell of a series.
pub(crate) enum Content {
    Number(Literal),
    /// A number that the table itself marks as round-off.
    AtFloor(Literal),
    /// NaN or infinity.
    NotFinite(f64),
    /// A word, and whether it only says that the error is round-off.
    Word(String, bool),
}

/// The series of all blocks. Blocks between lines of text are one table, unless they repeat a mesh or
/// each has a title of its own.
pub(super) fn gather(blocks: &[Block], layouts: &[Layout], decimal_comma: bool) -> Result<Vec<ErrorSeries>> {
    let titles = titles(blocks);
    let mut names = BTreeSet::new();
    let shares_names = layouts.iter().flat_map(|layout| &layout.errors).any(|(_, name)| !names.insert(name));
    let stand_side_by_side = blocks.windows(2).any(|pair| pair[0].rows[0].line == pair[1].rows[0].line);
    let are_titled = shares_names
        && (stand_side_by_side || blocks.iter().all(|block| block.rows.len() > 1 && !block.titles.is_empty()));
    let with = |titles: Option<&[String]>| {
        let mut all = Collection::default();
        for (place, (block, layout)) in blocks.iter().zip(layouts).enumerate() {
            all.add(block, layout, titles.map(|titles| titles[place].as_str()), decimal_comma)?;
        }
        Ok::<_, Error>(all.series)
    };
    let together = with(None)?;
    let has_no_meshes = layouts.iter().any(|layout| layout.scale.meshes.is_empty());
    let are_apart = blocks.len() > 1
        && (are_titled
            || shares_names && has_no_meshes
            || together.iter().any(|series| repeated_mesh(series).is_some()));
    let all = if are_apart { with(Some(&titles))? } else { together };
    all.into_iter().flat_map(split_at_restarts).map(sorted).collect()
}

/// For each block, the nearest line above it that tells it from the others.
fn titles(blocks: &[Block]) -> Vec<String> {
    let at_depth = |depth: usize| {
        blocks
            .iter()
            .map(|block| block.titles.get(depth).map(|title| shortened(title, LONGEST_NAME)))
            .collect::<Option<Vec<_>>>()
    };
    let distinct =
        (0..).map_while(at_depth).find(|titles| titles.iter().collect::<BTreeSet<_>>().len() == titles.len());
    distinct.unwrap_or_else(|| (1..=blocks.len()).map(|place| format!("table {place}")).collect())
}

#[derive(Default)]
struct Collection {
    series: Vec<ErrorSeries>,
    places: BTreeMap<String, usize>,
}

impl Collection {
    fn add(&mut self, block: &Block, layout: &Layout, title: Option<&str>, decimal_comma: bool) -> Result<()> {
        let mut counts = BTreeMap::<&[String], i32>::new();
        for (place, (row, group)) in block.rows.iter().zip(&layout.groups).enumerate() {
            let level = *counts.entry(group).and_modify(|count| *count += 1).or_default();
            let by_level = || [0; 2].map(|_| Float::with_val(128, layout.scale.ratio).pow(-level)).into();
            let (h, scale) = layout.scale.meshes.get(place).cloned().unwrap_or_else(by_level);
            let labels: Vec<&str> = title.into_iter().chain(group.iter().map(String::as_str)).collect();
            for (column, name) in &layout.errors {
                let name = layout.quantity.map_or_else(|| name.clone(), |at| shortened(&row.cells[at], LONGEST_NAME));
                let series = self.named(
                    if labels.is_empty() { name } else { format!("{name} ({})", labels.join(", ")) },
                    block,
                    layout,
                );
                let is_marked = layout.status.is_some_and(|at| row.cells[at] == "floor");
                let content = content(&row.cells[*column], is_marked, decimal_comma)
                    .map_err(|error| error.at(format!("line {}", row.line)))?;
                let mesh = layout.shown.map_or_else(|| (level + 1).to_string(), |at| shortened(&row.cells[at], 40));
                series.samples.extend(content.map(|content| MeshError {
                    line: row.line,
                    mesh,
                    h: h.clone(),
                    scale: scale.clone(),
                    content,
                }));
            }
        }
        Ok(())
    }

    fn named(&mut self, name: String, block: &Block, layout: &Layout) -> &mut ErrorSeries {
        let place = *self.places.entry(name).or_insert_with_key(|name| {
            let mesh_name =
                layout.shown.map_or("row", |at| if block.header[at].is_empty() { "mesh" } else { &block.header[at] });
            self.series.push(ErrorSeries {
                name: name.clone(),
                mesh_name: shortened(mesh_name, 40),
                samples: Vec::new(),
                certainty: Certainty::Sure,
            });
            self.series.len() - 1
        });
        let series = &mut self.series[place];
        if series.certainty != Certainty::Guess && layout.scale.certainty != Certainty::Sure {
            series.certainty = layout.scale.certainty;
        }
        series
    }
}

/// `None` for a missing value. A word has no digits; anything else must be a number.
fn content(cell: &str, is_marked: bool, decimal_comma: bool) -> Result<Option<Content>> {
    Ok(Some(match cell {
        _ if is_missing(cell) => return Ok(None),
        _ if is_not_finite(cell) => Content::NotFinite(cell.parse().unwrap_or(f64::NAN)),
        _ if cell.starts_with('<') && is_number(&cell[1..]) || means_round_off(cell) => {
            Content::Word(cell.into(), true)
        }
        _ if !cell.contains(|c: char| c.is_numeric() || "#\\".contains(c)) => Content::Word(cell.into(), false),
        _ if is_marked || cell.ends_with('*') => Content::AtFloor(number(cell, decimal_comma)?),
        _ => Content::Number(number(cell, decimal_comma)?),
    }))
}

/// The lines of two samples on one mesh.
fn repeated_mesh(series: &ErrorSeries) -> Option<[usize; 2]> {
    let mut samples: Vec<&MeshError> = series.samples.iter().collect();
    samples.sort_by(|a, b| b.scale.total_cmp(&a.scale));
    samples.array_windows().find(|[a, b]| a.scale == b.scale).map(|[a, b]| [a.line, b.line])
}

/// A series whose meshes start again from the coarsest is several, with nothing between them.
fn split_at_restarts(series: ErrorSeries) -> Vec<ErrorSeries> {
    let lengths: Vec<usize> = series.samples.chunk_by(|a, b| a.scale > b.scale).map(<[_]>::len).collect();
    if repeated_mesh(&series).is_none() || lengths.contains(&1) {
        return vec![series];
    }
    let ErrorSeries { name, mesh_name, certainty, samples } = series;
    let mut samples = samples.into_iter();
    let part = |(length, place)| ErrorSeries {
        name: format!("{name} (part {place})"),
        mesh_name: mesh_name.clone(),
        samples: samples.by_ref().take(length).collect(),
        certainty,
    };
    lengths.into_iter().zip(1..).map(part).collect()
}

fn sorted(mut series: ErrorSeries) -> Result<ErrorSeries> {
    if let Some([first, second]) = repeated_mesh(&series) {
        bail!(
            Invalid,
            "line {second}: {} has the mesh of line {first} again; give each mesh once, put a column k in front, or name the meshes with --mesh-column",
            quoted(&series.name)
        );
    }
    series.samples.sort_by(|a, b| b.scale.total_cmp(&a.scale));
    Ok(series)
}
