//! Tables of errors, as people have them. `docs/commands.md` lists what is understood.

pub(crate) mod dialect;
mod headers;
mod layout;
mod markup;
pub(crate) mod row;
mod sections;

use std::collections::BTreeMap;

use rug::Float;

use super::text;
use crate::error::{Error, Result, bail, quoted};
use crate::limits;
use crate::scalar::Literal;
use dialect::{Dialect, is_grouped, is_missing, is_not_finite, number};
pub use headers::Spacing;
use layout::{Layout, label};
use sections::Section;

/// One column of errors, or one group of rows in it.
pub(crate) struct Series {
    pub name: String,
    /// By decreasing h.
    pub samples: Vec<Sample>,
    /// Whether some cell is NaN or infinite.
    pub blew_up: bool,
}

pub(crate) struct Sample {
    pub line: usize,
    /// h, as the table gives it, or 1/N.
    pub h: Float,
    /// What orders are taken against: 1/N where h is only its rounded multiple, otherwise h.
    pub scale: Float,
    pub error: Literal,
    /// Whether the table itself marks the value as round-off.
    pub at_floor: bool,
}

/// The series of a table, and notes on how it was read.
pub(crate) fn read(file: &[u8], first_column: Option<Spacing>) -> Result<(Vec<Series>, Vec<String>)> {
    let text = text::decode(file)?;
    let dialect = Dialect::of(&text);
    let sections = sections::split(dialect.rows(&text, limits::TABLE_CELLS)?, dialect)?;
    if sections.is_empty() {
        bail!(Invalid, "no table of numbers found; it needs one column of N or h, and one or more of errors");
    }
    // A comma parts thousands only where no other number shows that it is a decimal comma.
    let cells = || {
        sections
            .iter()
            .flat_map(|section| &section.rows)
            .flat_map(|row| &row.cells)
            .filter(|cell| dialect::is_number(cell))
    };
    let decimal_comma = cells().any(|cell| cell.contains(',') && !is_grouped(cell))
        || !cells().any(|cell| cell.contains(['.', 'e', 'E']));
    let mut notes = Vec::new();
    let layouts = sections.iter().map(|section| Layout::of(section, first_column, decimal_comma, &mut notes));
    let layouts: Vec<_> = layouts.collect::<Result<_>>()?;
    notes.dedup();
    // Blocks between lines of text are one table, unless they repeat a mesh.
    let gather = |apart| gather(&sections, &layouts, apart, decimal_comma);
    Ok((gather(false).or_else(|error| if sections.len() > 1 { gather(true) } else { Err(error) })?, notes))
}

fn gather(sections: &[Section], layouts: &[Layout], apart: bool, decimal_comma: bool) -> Result<Vec<Series>> {
    let (mut all, mut places) = (Vec::<Series>::new(), BTreeMap::new());
    for (count, (section, layout)) in sections.iter().zip(layouts).enumerate() {
        let title = apart.then(|| section.title.as_deref().map_or_else(|| format!("table {}", count + 1), label));
        for ((row, (h, scale)), group) in section.rows.iter().zip(&layout.meshes).zip(&layout.groups) {
            for (column, name) in &layout.errors {
                let name = layout.quantity.map_or_else(|| name.clone(), |at| label(&row.cells[at]));
                let group: Vec<&str> = title.iter().chain(group).map(String::as_str).collect();
                let name = if group.is_empty() { name } else { format!("{name} ({})", group.join(", ")) };
                let place = *places.entry(name).or_insert_with_key(|name: &String| {
                    all.push(Series { name: name.clone(), samples: Vec::new(), blew_up: false });
                    all.len() - 1
                });
                let cell = &row.cells[*column];
                all[place].blew_up |= is_not_finite(cell);
                if !is_missing(cell) && !is_not_finite(cell) {
                    let error = number(cell, decimal_comma).map_err(|error| error.at(format!("line {}", row.line)))?;
                    let at_floor = cell.ends_with('*') || layout.status.is_some_and(|at| row.cells[at] == "floor");
                    all[place].samples.push(Sample {
                        line: row.line,
                        h: h.clone(),
                        scale: scale.clone(),
                        error,
                        at_floor,
                    });
                }
            }
        }
    }
    for series in &mut all {
        series.samples.sort_by(|a, b| b.scale.total_cmp(&a.scale));
        if let Some([a, b]) = series.samples.array_windows().find(|[a, b]| a.scale == b.scale) {
            return Err(Error::Invalid(format!(
                "line {}: {} has the mesh of line {} again; give each mesh once, or put a column k in front",
                b.line,
                quoted(&series.name),
                a.line
            )));
        }
    }
    Ok(all)
}
