//! Tables of errors, as people have them. `docs/tables.md` says what is understood.
//!
//! Rows are split into [`blocks`], the numbers say what each column of a block is ([`layout`]), and the
//! blocks are gathered into series.

mod alignment;
mod blocks;
mod column;
mod dimension;
mod evidence;
mod header;
mod layout;
mod log;
mod meshes;
mod printed;
mod scale;
mod series;
mod symbols;
mod words;

pub(crate) use words::is_time_step;

use std::collections::BTreeSet;

use super::cell::{is_grouped, is_number};
use super::dialect::Dialect;
use super::text;
use crate::error::{Error, Result, bail};
use crate::limits;
pub(crate) use evidence::Certainty;
use layout::Layout;
pub use meshes::Spacing;
pub(crate) use series::{Content, ErrorSeries, MeshError};

/// What the user says of a table.
#[derive(Default)]
pub(crate) struct Hints {
    pub first_column: Option<Spacing>,
    pub mesh_column: Option<String>,
    pub dimension: Option<u32>,
    pub ratio: Option<f64>,
    /// The columns are computed values, and not errors.
    pub values: bool,
}

/// A table as it was read.
pub(crate) struct Reading {
    pub series: Vec<ErrorSeries>,
    /// How its meshes were read, in one sentence.
    pub summary: String,
    pub notes: Vec<String>,
}

/// Refuses a form of table that is not read.
fn check_form(text: &str) -> Result<()> {
    let start: String = text.trim_start().chars().take(4096).collect::<String>().to_lowercase();
    let is_json = start.strip_prefix(['{', '[']).is_some_and(|rest| rest.trim_start().starts_with(['"', '{', '[']));
    match () {
        () if ["<table", "<html", "<tr>", "<td"].iter().any(|tag| start.contains(tag)) => {
            bail!(Invalid, "this is HTML, which is not read; copy the table as text, or save it as CSV")
        }
        () if start.starts_with("<?xml") => bail!(Invalid, "this is XML, which is not read; save the table as CSV"),
        () if is_json => bail!(Invalid, "this is JSON or a nested list, which is not read; save the table as CSV"),
        () => Ok(()),
    }
}

/// If every line is a comment, the table is inside them.
fn uncommented(text: String) -> String {
    let inside = text.lines().map(|line| if line.trim().is_empty() { Some(line) } else { text::comment(line) });
    inside.collect::<Option<Vec<_>>>().map(|lines| lines.join("\n")).unwrap_or(text)
}

pub(crate) fn read(file: &[u8], hints: &Hints) -> Result<Reading> {
    let text = uncommented(text::decode(file)?);
    check_form(&text)?;
    of_text(&text, hints).map_err(|error| match error {
        Error::Invalid(cause) => Error::Invalid(format!(
            "{cause}\nA table like this is always read:\n  N   error\n  10  2.5e-3\n  20  6.3e-4"
        )),
        other => other,
    })
}

fn of_text(text: &str, hints: &Hints) -> Result<Reading> {
    let mut notes = Vec::new();
    let mut blocks = blocks::split(Dialect::of(text).rows(text, limits::TABLE_CELLS)?, &mut notes)?;
    if blocks.iter().all(|block| block.rows.len() < 2) {
        blocks = log::block(text)?.map_or(blocks, |block| vec![block]);
    }
    if blocks.is_empty() {
        bail!(
            Invalid,
            "no table of numbers found; it needs a column of N or h and one of errors, or errors alone with --ratio"
        );
    }
    // A comma parts thousands only where no other number shows that it is a decimal comma.
    let cells =
        || blocks.iter().flat_map(|block| &block.rows).flat_map(|row| &row.cells).filter(|cell| is_number(cell));
    let decimal_comma = cells().any(|cell| cell.contains(',') && !is_grouped(cell))
        || !cells().any(|cell| cell.contains(['.', 'e', 'E']));
    let layouts: Vec<Layout> =
        blocks.iter().map(|block| Layout::of(block, hints, decimal_comma, &mut notes)).collect::<Result<_>>()?;
    let mut readings: Vec<&str> = layouts.iter().map(|layout| layout.scale.reading.as_str()).collect();
    let mut seen = BTreeSet::new();
    readings.retain(|reading| seen.insert(reading.to_string()));
    notes.retain(|note| seen.insert(note.clone()));
    let series = series::gather(&blocks, &layouts, decimal_comma)?;
    let kind = if hints.values { "values" } else { "errors" };
    Ok(Reading {
        summary: format!("Read {}, and {} series of {kind}.", readings.join("; "), series.len()),
        series,
        notes,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn certainty(table: &str) -> Certainty {
        read(table.replace(' ', "\n").as_bytes(), &Hints::default()).unwrap().series[0].certainty
    }

    #[test]
    fn a_column_without_a_known_name_is_surely_h_if_it_is_written_as_fractions() {
        let tables = ["size,e 1/70,0.4 1/140,0.1", "size,e 2^-7,0.4 2^-8,0.1", "size,e 0.014,0.4 0.007,0.1"];
        assert_eq!(tables.map(certainty), [Certainty::Sure, Certainty::Sure, Certainty::Guess]);
    }

    #[test]
    fn rates_for_two_dimensions_are_doubted_where_the_counts_double() {
        let tables = ["N,e,rate 10,0.8, 20,0.1,6.00", "N,e,rate 10,0.8, 40,0.1,3.00"];
        assert_eq!(tables.map(certainty), [Certainty::Guess, Certainty::Sure]);
    }

    #[test]
    fn a_step_beside_h_is_noted_unless_a_flag_has_chosen() {
        let notes = |mesh_column| {
            read(b"h,dt,e\n0.2,0.04,0.4\n0.1,0.01,0.1", &Hints { mesh_column, ..Hints::default() }).unwrap().notes.len()
        };
        assert_eq!([None, Some("h".into())].map(notes), [1, 0]);
    }

    #[test]
    fn the_printed_rates_may_be_those_of_another_column_of_counts() {
        let summary = |table: &str| read(table.as_bytes(), &Hints::default()).unwrap().summary;
        assert!(summary("cells,dofs,e,rate\n16,25,0.8,\n64,81,0.1,3.54").contains("totals in 2D"));
    }

    #[test]
    fn a_guess_in_one_block_makes_the_whole_series_one() {
        assert_eq!(certainty("size,e 0.014,0.4 0.007,0.1 size,e 1/280,0.025 1/560,0.006"), Certainty::Guess);
    }

    #[test]
    fn a_missing_mesh_is_that_above_only_where_each_holds_for_several_rows() {
        let is_read = |table: &str| read(table.replace(' ', "\n").as_bytes(), &Hints::default()).is_ok();
        assert!(
            is_read("N,k,e 10,1,0.4 ,2,0.8 20,1,0.1 ,2,0.1") && !is_read("N,k,e 10,1,0.4 ,2,0.8 20,1,0.1 30,2,0.1")
        );
    }
}
