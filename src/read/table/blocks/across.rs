//! Tables that run across the page: each row starts with its name, and each column is a mesh.

use super::super::header::{names_a_mesh, titles};
use super::super::words::{Hint, hint, names_one_mesh};
use super::{Block, is_figure};
use crate::error::{Result, bail};
use crate::read::cell::{grid_sides, is_missing};
use crate::read::row::Row;

/// The name of a row, and its values.
type Line = (String, Vec<String>);

fn named(row: &Row) -> Line {
    let words = row.cells.iter().take_while(|cell| !is_figure(cell) && !is_missing(cell)).count();
    let words = if row.spans.is_empty() { usize::from(!is_figure(&row.cells[0])) } else { words };
    (row.cells[..words].join(" "), row.cells[words..].to_vec())
}

/// The meshes of a heading such as `h=1/8 h=1/16`.
fn keyed(row: &Row) -> Option<Line> {
    let pairs: Vec<(&str, &str)> = row.cells.iter().filter_map(|cell| cell.split_once('=')).collect();
    let name = Row::new(0, vec![pairs.first()?.0.trim().into()]);
    (pairs.len() >= 2 && names_a_mesh(&name))
        .then(|| (name.cells[0].clone(), pairs.iter().map(|pair| pair.1.trim().into()).collect()))
}

/// The same table with a row for each mesh, if it runs across.
pub(super) fn turned(above: &[Row], rows: &[Row]) -> Result<Option<Block>> {
    let heading = above.last().and_then(keyed);
    let lines: Vec<Line> = heading.iter().cloned().chain(rows.iter().map(named)).collect();
    let (name, meshes) = &lines[0];
    if heading.is_some() && lines[1..].iter().all(|(name, cells)| !name.is_empty() && cells.len() > meshes.len()) {
        bail!(Invalid, "line {}: the meshes run across this table, but not all its columns have one", rows[0].line);
    }
    // A table with labels in front leaves most of them empty.
    if meshes.len() < 2
        || lines[1..]
            .iter()
            .any(|(name, cells)| name.is_empty() || !(meshes.len() - 1..=meshes.len()).contains(&cells.len()))
    {
        return Ok(None);
    }
    let is_count = |cell: &String| cell.parse::<u64>().is_ok() || cell.starts_with("1/") || grid_sides(cell).is_some();
    let has_meshes = lines.len() >= 2
        && (hint(name).is_some_and(|hint| hint.is_mesh() || hint == Hint::Level) || meshes.iter().all(is_count));
    let heading = above.last().map_or(&[][..], |row| &row.cells[..]);
    if !has_meshes && heading.iter().filter(|cell| names_one_mesh(cell)).count() < 2 {
        let has_own_name = |(at, line): (usize, &Line)| {
            !line.0.is_empty() && !names_one_mesh(&line.0) && (at == 0 || line.0 != lines[at - 1].0)
        };
        let falls =
            |line: &Line| line.1.iter().map(|cell| cell.parse().unwrap_or(f64::NAN)).is_sorted_by(|a, b| *a > 1.5 * b);
        if meshes.len() > 2
            && lines.iter().enumerate().all(has_own_name)
            && lines.iter().all(falls)
            && !heading.iter().any(|cell| hint(cell).is_some())
        {
            bail!(Invalid, "line {}: nothing shows whether the meshes run across this table or down it", rows[0].line);
        }
        return Ok(None);
    }
    // Spaces cannot show that a row of rates has no first cell.
    let cell = |cells: &[String], at: usize| {
        (at + cells.len()).checked_sub(meshes.len()).map_or(String::new(), |at| cells[at].clone())
    };
    let row = |at: usize| Row::new(rows[0].line, lines.iter().map(|(_, cells)| cell(cells, at)).collect());
    Ok(Some(Block {
        header: lines.iter().map(|line| line.0.clone()).collect(),
        titles: titles(above),
        rows: (0..meshes.len()).map(row).collect(),
    }))
}
