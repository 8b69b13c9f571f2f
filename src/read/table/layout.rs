//! Which column of a block holds what.

use std::collections::BTreeMap;

use rug::Float;

use super::dialect::{is_grouped, is_missing, is_number, number};
use super::headers::{Spacing, is_cost, is_degree, is_order, key, spacing_named};
use super::row::Row;
use super::sections::Section;
use crate::error::{Result, bail, quoted};
use crate::scalar::{Literal, estimate, log_size};

pub(super) struct Layout {
    /// For each row: h, and what orders are taken against.
    pub meshes: Vec<(Float, Float)>,
    /// For each row: the labels of its group, such as `k=2`.
    pub groups: Vec<Vec<String>>,
    /// The columns of errors, with their names.
    pub errors: Vec<(usize, String)>,
    /// In a table with one value to a row, as `uwdg study` writes: the columns of its name and status.
    pub quantity: Option<usize>,
    pub status: Option<usize>,
}

/// Whole numbers that reach this are taken for N. Smaller ones could well be h, or levels.
const SURELY_CELLS: u32 = 16;
/// A column this close to the orders of the one before it is those orders.
const ORDER_TOLERANCE: f64 = 0.06;
/// A label or a name is cut to this many characters, since every row repeats it.
const LONGEST_LABEL: usize = 200;

pub(super) fn label(text: &str) -> String {
    text.chars().take(LONGEST_LABEL).collect()
}

impl Layout {
    pub fn of(
        section: &Section,
        first_column: Option<Spacing>,
        decimal_comma: bool,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let Section { header, rows, .. } = section;
        let column = |at: usize| rows.iter().map(move |row| &row.cells[at]);
        let named = |spacing| header.iter().position(|name| spacing_named(name) == Some(spacing));
        let (cells, width) = (named(Spacing::Cells), named(Spacing::Width));
        let is_label =
            |at: usize| is_degree(&header[at]) || column(at).filter(|cell| is_number(cell)).count() * 2 < rows.len();
        let Some(first) = cells.into_iter().chain(width).min().or((0..header.len()).find(|&at| !is_label(at))) else {
            bail!(Invalid, "line {}: no column of N or h found", rows[0].line);
        };
        let sizes = |at: usize| -> Result<Vec<Literal>> {
            let counts = first_column.is_none() && Some(at) == cells && key(&header[at]) != "1/h";
            let size = |row: &Row| {
                size(&row.cells[at], counts, decimal_comma).map_err(|error| error.at(format!("line {}", row.line)))
            };
            rows.iter().map(size).collect()
        };
        let as_width = |sizes: Vec<Literal>, spacing| -> Vec<Float> {
            sizes
                .iter()
                .map(Literal::to_float)
                .map(|size| if spacing == Spacing::Cells { size.recip() } else { size })
                .collect()
        };
        let meshes = match (first_column, cells, width) {
            (None, Some(cells), Some(width)) => {
                let (written, scales) = (sizes(width)?, as_width(sizes(cells)?, Spacing::Cells));
                let widths = as_width(written.clone(), Spacing::Width);
                let scales = if is_rounded_multiple(&written, &scales) { scales } else { widths.clone() };
                widths.into_iter().zip(scales).collect::<Vec<_>>()
            }
            _ => {
                let sizes = sizes(first)?;
                let spacing =
                    first_column.or(spacing_named(&header[first])).map_or_else(|| guess(&sizes, notes), Ok)?;
                as_width(sizes, spacing).into_iter().map(|h| (h.clone(), h)).collect()
            }
        };

        // A label holds until the next one. A column that counts the rows is no label.
        let counts_rows = |at: usize| {
            !is_degree(&header[at])
                && column(at).all(|cell| is_number(cell))
                && column(at).zip(column(at).skip(1)).all(|(a, b)| a != b)
        };
        let labels: Vec<usize> = (0..header.len())
            .filter(|&at| {
                at < first && !counts_rows(at) && !is_order(&header[at])
                    || at > first && is_degree(&header[at]) && column(at).all(|cell| cell.parse::<u8>().is_ok())
            })
            .collect();
        let find = |name: &str| header.iter().position(|found| key(found) == name);
        let (quantity, status) = (find("quantity").filter(|_| find("error").is_some()), find("status"));
        let mut current = BTreeMap::new();
        let mut groups: Vec<Vec<String>> = Vec::new();
        for row in rows {
            for &at in labels.iter().filter(|&&at| !row.cells[at].is_empty() && Some(at) != quantity) {
                let (name, cell) = (if is_degree(&header[at]) { "k" } else { &header[at] }, &row.cells[at]);
                current.insert(
                    at,
                    label(&if is_number(cell) && !name.is_empty() { format!("{name}={cell}") } else { cell.clone() }),
                );
            }
            groups.push(current.values().cloned().collect());
        }
        if groups.iter().all(|group| *group == groups[0]) {
            groups.iter_mut().for_each(Vec::clear);
        }

        let mut errors: Vec<(usize, String)> = Vec::new();
        let mut uses = BTreeMap::<String, usize>::new();
        // Left of the meshes, only numbers that are not whole can be errors.
        let is_fractional =
            |at: usize| column(at).any(|cell| number(cell, decimal_comma).is_ok_and(|x| !x.to_float().is_integer()));
        let may_hold_errors = |&at: &usize| {
            (at > first || at < first && is_fractional(at))
                && labels.binary_search(&at).is_err()
                && spacing_named(&header[at]).is_none()
        };
        for at in (0..header.len()).filter(may_hold_errors) {
            let name = &header[at];
            let follows_errors = errors.last().is_some_and(|last| last.0 + 1 == at);
            let is_empty = name.is_empty() && column(at).all(|cell| cell.is_empty());
            if quantity.is_some() && Some(at) != find("error")
                || is_order(name)
                || is_empty
                || follows_errors && holds_orders(section, at, &meshes, decimal_comma)
            {
                continue;
            }
            if is_cost(name)
                || column(at).all(|cell| !is_number(cell)) && rows.len() > 1 && !column(at).all(|cell| is_missing(cell))
            {
                notes.push(format!("The column {} holds no errors, and is left out.", quoted(name)));
                continue;
            }
            let name = if name.is_empty() { format!("column {}", at + 1) } else { label(name) };
            let count = uses.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
            errors.push((at, if *count == 1 { name } else { format!("{name} (column {})", at + 1) }));
        }
        if errors.is_empty() {
            bail!(Invalid, "line {}: the table has no column of errors beside that of N or h", rows[0].line);
        }
        Ok(Self { meshes, groups, errors, quantity, status })
    }
}

/// One N or h.
fn size(cell: &str, counts: bool, decimal_comma: bool) -> Result<Literal> {
    let grouped = cell.replace('.', ",");
    let is_thousands = counts && is_grouped(&grouped) && (cell.contains(',') || decimal_comma);
    let size = if is_thousands { number(&grouped, false) } else { number(cell, decimal_comma) }?;
    match size.to_float() {
        value if value <= 0 => bail!(Invalid, "N or h must be positive, not {}", quoted(cell)),
        value if counts && !value.is_integer() => bail!(Invalid, "N must be a whole number, not {}", quoted(cell)),
        _ => Ok(size),
    }
}

/// N or h, for a column whose name does not say.
fn guess(sizes: &[Literal], notes: &mut Vec<String>) -> Result<Spacing> {
    let sizes: Vec<Float> = sizes.iter().map(Literal::to_float).collect();
    let spacing = match sizes.iter().all(Float::is_integer) {
        false => Spacing::Width,
        true if sizes.iter().any(|size| *size >= SURELY_CELLS) => Spacing::Cells,
        true => bail!(
            Invalid,
            "it is ambiguous whether the first column is N or h; say which with --first-column n or --first-column h"
        ),
    };
    notes.push(format!(
        "No header says whether the first column is N or h. It is read as {spacing}; --first-column settles it."
    ));
    Ok(spacing)
}

/// Whether h is one multiple of 1/N on every row, up to its last digit.
fn is_rounded_multiple(widths: &[Literal], scales: &[Float]) -> bool {
    let bounds =
        widths.iter().zip(scales).map(|(h, scale)| [-1i32, 1].map(|side| (h.to_float() + h.rounding() * side) / scale));
    let (low, high) =
        bounds.fold((estimate(0), estimate(f64::INFINITY)), |(low, high), [a, b]| (a.max(&low), b.min(&high)));
    low <= high
}

/// Whether a column has, on most rows, the order of the column before it.
fn holds_orders(section: &Section, at: usize, meshes: &[(Float, Float)], decimal_comma: bool) -> bool {
    let value = |row: usize, at: usize| {
        number(&section.rows[row].cells[at], decimal_comma).ok().map(|x| estimate(x.to_float()))
    };
    let agrees = |&row: &usize| {
        let refinement = log_size(&estimate(&meshes[row - 1].1 / &meshes[row].1));
        let order = || Some(log_size(&(value(row - 1, at - 1)? / value(row, at - 1)?)) / refinement);
        let is_near = |(order, given): (f64, Float)| order.abs() > 0.5 && (given - order).abs() < ORDER_TOLERANCE;
        order().zip(value(row, at)).is_some_and(is_near)
    };
    2 * (1..section.rows.len()).filter(agrees).count() >= section.rows.len()
}
