//! The numbers of a solution file, by cell as far as the file itself says.

use std::collections::BTreeMap;

use num_complex::Complex;
use rug::Rational;

use super::roles::Role;
use super::sheet::Sheet;
use crate::error::{Error, Result, bail, quoted};
use crate::read::cell::{complex_parts, is_julia_single, is_not_finite, signed_number};
use crate::read::rounding::Rounding;
use crate::read::row::Row;

/// What tells the values of one cell apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Places {
    Mode,
    X,
    Xi,
}

/// The mode or the point, and the value there.
pub(crate) type Sample = (Rational, Complex<Rational>);

#[derive(Clone, Debug)]
pub(crate) struct CellData {
    pub line: usize,
    /// The file's own number for it.
    pub number: Option<Rational>,
    pub ends: Option<[Rational; 2]>,
    pub samples: Vec<Sample>,
}

/// One row in two dimensions: its cell along each axis, if the file says; its two modes or its point; and its value.
#[derive(Clone, Debug)]
pub(crate) struct PlaneRow {
    pub line: usize,
    pub cell: Option<[Rational; 2]>,
    pub place: [Rational; 2],
    pub value: Complex<Rational>,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    /// From left to right.
    Cells(Places, Vec<CellData>),
    /// Samples at x, each with its line, that the degree and the mesh must part into cells.
    Points(Vec<(usize, Sample)>),
    /// Rows of values alone, each with its line.
    Matrix(Vec<(usize, Vec<Complex<Rational>>)>),
    /// In two dimensions: coefficients or samples.
    Plane { are_modes: bool, rows: Vec<PlaneRow> },
}

#[derive(Clone, Debug)]
pub(crate) struct Numbers {
    pub content: Content,
    /// How finely the values, and the positions, are written.
    pub values: Rounding,
    pub positions: Rounding,
    /// Whether the file says that they come from `f32`.
    pub is_single: bool,
    /// Whether they come as an array, whose rows are cells where its shape leaves a doubt.
    pub is_array: bool,
}

/// The numbers of one row.
struct Parsed {
    line: usize,
    cell: Option<Rational>,
    ends: Option<[Rational; 2]>,
    places: Vec<Rational>,
    values: Vec<Complex<Rational>>,
}

pub(crate) fn real(text: &str, rounding: &mut Rounding) -> Result<Rational> {
    if is_not_finite(text) {
        bail!(Invalid, "{} is not a finite number; the solver that wrote it blew up", quoted(text));
    }
    // NumPy writes every column of a complex array as complex.
    match complex_parts(text) {
        Some([re, im]) if signed_number(&im).is_ok_and(|im| im.is_zero()) => real(&re, rounding),
        _ => rounding.include(&signed_number(text)?),
    }
}

pub(crate) fn complex(text: &str, rounding: &mut Rounding) -> Result<Complex<Rational>> {
    let [re, im] = complex_parts(text).unwrap_or_else(|| [text.into(), "0".into()]);
    Ok(Complex::new(real(&re, rounding)?, real(&im, rounding)?))
}

impl Numbers {
    pub(super) fn of(sheet: &Sheet) -> Result<Self> {
        let count = sheet.columns(Role::U).len().max(sheet.columns(Role::Re).len());
        let kinds = [(Role::Mode, Places::Mode), (Role::Xi, Places::Xi), (Role::X, Places::X)];
        // Beside several values, a single x is the centre of the cell.
        let places = kinds.into_iter().find(|(role, _)| sheet.columns(*role).len() == count);
        let (mut values, mut positions, mut counted) = Default::default();
        let mut parse = |row: &Row| {
            let reals = |role: Role, rounding: &mut Rounding| {
                sheet.columns(role).iter().map(|&at| real(&row.cells[at], rounding)).collect::<Result<Vec<_>>>()
            };
            let parts = reals(Role::Re, &mut values)?.into_iter().zip(reals(Role::Im, &mut values)?);
            let ends = reals(Role::Left, &mut positions)?.pop().zip(reals(Role::Right, &mut positions)?.pop());
            let whole = sheet.columns(Role::U).iter().map(|&at| complex(&row.cells[at], &mut values));
            let values = parts.map(|(re, im)| Ok(Complex::new(re, im))).chain(whole).collect::<Result<_>>()?;
            let places = places.map_or(Ok(Vec::new()), |(role, _)| {
                reals(role, if role == Role::Mode { &mut counted } else { &mut positions })
            })?;
            Ok::<_, Error>(Parsed {
                line: row.line,
                cell: reals(Role::Cell, &mut counted)?.pop(),
                ends: ends.map(Into::into),
                places,
                values,
            })
        };
        let rows: Vec<Parsed> = sheet
            .rows
            .iter()
            .map(|row| parse(row).map_err(|error| error.at(format!("line {}", row.line))))
            .collect::<Result<_>>()?;
        if !sheet.columns(Role::U).is_empty()
            && sheet
                .rows
                .iter()
                .all(|row| sheet.columns(Role::U).iter().all(|&at| complex_parts(&row.cells[at]).is_none()))
        {
            bail!(Invalid, "the file has no imaginary parts; write complex numbers, or the columns re and im");
        }
        let has_cells = rows[0].cell.is_some() || rows[0].ends.is_some();
        let content = match places.map(|(_, kind)| kind) {
            kind if has_cells => Content::Cells(kind.unwrap_or(Places::Mode), by_cell(rows)?),
            None => Content::Matrix(rows.into_iter().map(|row| (row.line, row.values)).collect()),
            Some(Places::X) if count == 1 => Content::Points(
                rows.into_iter()
                    .flat_map(|row| row.places.into_iter().zip(row.values).map(move |sample| (row.line, sample)))
                    .collect(),
            ),
            Some(kind) => Content::Cells(kind, by_restart(rows)),
        };
        let is_single = sheet.rows[0].cells.iter().any(|cell| is_julia_single(cell));
        Ok(Self { content, values, positions, is_single, is_array: false })
    }
}

impl CellData {
    pub fn new(line: usize, samples: Vec<Sample>) -> Self {
        Self { line, number: None, ends: None, samples }
    }

    /// Values without places are the modes in their order.
    fn extend(&mut self, row: Parsed) {
        let places = row.places.into_iter().chain((self.samples.len()..).map(Rational::from));
        self.samples.extend(places.zip(row.values));
    }
}

/// The cells by their numbers, or else by their left ends.
fn by_cell(rows: Vec<Parsed>) -> Result<Vec<CellData>> {
    let mut cells = BTreeMap::<Rational, CellData>::new();
    for row in rows {
        let key = row.cell.clone().or_else(|| row.ends.as_ref().map(|[left, _]| left.clone())).unwrap_or_default();
        let known = cells.entry(key).or_insert_with(|| CellData {
            line: row.line,
            number: row.cell.clone(),
            ends: row.ends.clone(),
            samples: Vec::new(),
        });
        if known.ends != row.ends {
            bail!(Invalid, "line {}: this cell has other ends on line {}", row.line, known.line);
        }
        known.extend(row);
    }
    let cells: Vec<CellData> = cells.into_values().collect();
    for [before, after] in cells.array_windows() {
        if let Some(number) = before.number.as_ref().filter(|&number| Some(number.clone() + 1u32) != after.number) {
            bail!(Invalid, "line {}: the cell after cell {number} is missing", after.line);
        }
    }
    Ok(cells)
}

/// A new cell starts with each row of several values, and wherever the mode or ξ does not go up.
fn by_restart(rows: Vec<Parsed>) -> Vec<CellData> {
    let mut cells: Vec<CellData> = Vec::new();
    for row in rows {
        let goes_on =
            |cell: &CellData| row.values.len() == 1 && cell.samples.last().is_some_and(|last| last.0 < row.places[0]);
        if !cells.last().is_some_and(goes_on) {
            cells.push(CellData::new(row.line, Vec::new()));
        }
        cells.last_mut().expect("a cell was just begun").extend(row);
    }
    cells
}
