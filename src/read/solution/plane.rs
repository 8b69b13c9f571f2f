//! The numbers of a file in two dimensions: format 2, or the columns x, y, re and im. No other layout is guessed.

use std::collections::BTreeSet;

use num_complex::Complex;

use super::body::{Body, rough};
use super::content::{Content, Numbers, PlaneRow, complex, real};
use super::roles::{Role, named};
use crate::error::Result;
use crate::read::cell::{complex_parts, is_julia_single};
use crate::read::row::Row;

/// Whether two columns are the points of a grid: each x comes with nearly each y.
fn is_grid(rows: &[Row], columns: [usize; 2]) -> bool {
    let point = |row: &Row| columns.map(|at| (rough(&row.cells[at])[0] as f32).to_bits());
    let points: BTreeSet<[u32; 2]> = rows.iter().map(point).collect();
    let [xs, ys] = [0, 1].map(|axis| points.iter().map(|point| point[axis]).collect::<BTreeSet<_>>().len());
    xs.min(ys) >= 2 && 4 * points.len() >= 3 * xs * ys
}

/// The numbers, if the file has one of the two layouts. With `may_scatter`, named columns x and y need not form a grid.
pub(super) fn numbers(
    Body { names, rows, width }: &Body,
    may_scatter: bool,
    notes: &mut Vec<String>,
) -> Result<Option<Numbers>> {
    let find = |name: &str| names.iter().position(|known| known.eq_ignore_ascii_case(name));
    let pair = |x: &str, y: &str| Some([find(x)?, find(y)?]);
    let by_role = |role: Role| names.iter().position(|name| named(name).is_some_and(|found| found.0 == role));
    let modes = pair("mode_x", "mode_y");
    let cells = pair("cell_x", "cell_y");
    let has_complex = |at: usize| complex_parts(&rows[0].cells[at]).is_some();
    let (places, values) = match (modes.or(pair("x", "y")), by_role(Role::Re).zip(by_role(Role::Im)), by_role(Role::U))
    {
        (Some(places), Some((re, im)), _) if cells.is_some() || may_scatter || is_grid(rows, places) => {
            (places, vec![re, im])
        }
        (Some(places), None, Some(u)) if (may_scatter || is_grid(rows, places)) && has_complex(u) => (places, vec![u]),
        _ if names.is_empty()
            && (*width == 4 && !has_complex(3) || *width == 3 && has_complex(2))
            && !has_complex(0) =>
        {
            // Whole numbers in front are the cells of a file in one dimension.
            if !is_grid(rows, [0, 1]) || rows.iter().all(|row| rough(&row.cells[0])[0].fract() == 0.0) {
                return Ok(None);
            }
            notes.push(format!(
                "The columns are read as x,y,{}; --columns changes that.",
                if *width == 4 { "re,im" } else { "u" }
            ));

            ([0, 1], (2..*width).collect())
        }
        _ => return Ok(None),
    };
    let (mut of_values, mut of_positions, mut counted) = Default::default();
    let mut parse = |row: &Row| {
        let both =
            |[x, y]: [usize; 2], rounding: &mut _| Ok([real(&row.cells[x], rounding)?, real(&row.cells[y], rounding)?]);
        let value = match values[..] {
            [re, im] => both([re, im], &mut of_values).map(|[re, im]| Complex::new(re, im))?,
            _ => complex(&row.cells[values[0]], &mut of_values)?,
        };
        let place = both(places, if modes.is_some() { &mut counted } else { &mut of_positions })?;
        Ok(PlaneRow { line: row.line, cell: cells.map(|cells| both(cells, &mut counted)).transpose()?, place, value })
    };
    let on_line = |row: &Row| parse(row).map_err(|error: crate::error::Error| error.at(format!("line {}", row.line)));
    let content = Content::Plane { are_modes: modes.is_some(), rows: rows.iter().map(on_line).collect::<Result<_>>()? };
    let is_single = rows[0].cells.iter().any(|cell| is_julia_single(cell));
    Ok(Some(Numbers { content, values: of_values, positions: of_positions, is_single, is_array: false }))
}
