//! Solution files, from `uwdg solve` or from any other code. `docs/solution-files.md` defines them.

use std::collections::BTreeMap;

use num_complex::Complex;
use rug::Rational;

use super::nodes::Rounding;
use super::table::dialect::{Dialect, is_not_finite, is_number, number};
use super::table::row::Row;
use super::text;
use crate::error::{Error, Result, bail, quoted};
use crate::limits;
use crate::problem::Problem;
use crate::scalar::{parse_count, parse_number};

/// The first line is "# ", this, and the version of the format.
pub(crate) const SIGNATURE: &str = "uwdg solution, format";
pub(crate) const FORMAT: u64 = 1;

/// Another solver's u_h(T) on one mesh.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SolutionFile {
    /// What to call it in messages.
    pub name: String,
    /// The settings in its comments, over the defaults. Change those that it does not state.
    pub problem: Problem,
    /// k, if its comments state it.
    pub degree: Option<usize>,
    pub(crate) stated_cells: Option<u64>,
    pub(crate) places: Places,
    /// From left to right.
    pub(crate) cells: Vec<CellData>,
    /// How finely the values, and the positions, are written.
    pub(crate) values: Rounding,
    pub(crate) positions: Rounding,
}

/// What tells the rows of one cell apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Places {
    Mode,
    X,
    Xi,
}

#[derive(Clone, Debug)]
pub(crate) struct CellData {
    pub line: usize,
    pub ends: Option<[Rational; 2]>,
    /// The mode or the point, and the value there.
    pub rows: Vec<(Rational, Complex<Rational>)>,
}

const HEADER: &str = "the header needs the columns re and im; one of mode, x and xi; and cell, or left and right";
/// A row has no more columns than this, on average.
const COLUMNS: usize = 12;

impl SolutionFile {
    /// Reads the bytes of a file.
    pub fn read(name: &str, bytes: &[u8]) -> Result<Self> {
        Self::parse(name, bytes).map_err(|error| error.at(name))
    }

    fn parse(name: &str, bytes: &[u8]) -> Result<Self> {
        let text = text::decode(bytes)?;
        let (values, positions) = Default::default();
        let (problem, places, cells) = (Problem::default(), Places::Mode, Vec::new());
        let mut file =
            Self { name: name.into(), problem, degree: None, stated_cells: None, places, cells, values, positions };
        for (line, comment) in text::lines(&text).filter_map(|(line, content)| Some((line, text::comment(content)?))) {
            file.take_setting(comment).map_err(|error| error.at(format!("line {line}")))?;
        }
        let mut rows = Dialect::of(&text).rows(&text, COLUMNS * limits::SOLUTION_ROWS as usize)?;
        let is_header = |row: &Row| row.cells.iter().any(|cell| column_name(cell) == "re");
        let Some(at) = rows.iter().position(is_header) else { bail!(Invalid, "no header found; {HEADER}") };
        if let Some(early) =
            rows[..at].iter().find(|row| !row.is_comment && row.cells.iter().all(|cell| is_number(cell)))
        {
            bail!(Invalid, "line {}: this row comes before the header", early.line);
        }
        let data: Vec<Row> = rows.drain(at + 1..).filter(|row| !row.is_comment).collect();
        if data.len() as u64 > limits::SOLUTION_ROWS {
            bail!(Limit, "the file has more than the limit of {} rows", limits::SOLUTION_ROWS);
        }
        file.take_rows(&rows[at], &data)?;
        Ok(file)
    }

    fn take_setting(&mut self, comment: &str) -> Result<()> {
        // A spreadsheet pads every line with separators.
        let comment = comment.trim_end_matches([',', ';', '\t', ' ']);
        if let Some(format) =
            comment.strip_prefix(SIGNATURE).map(parse_count).transpose()?.filter(|&format| format != FORMAT)
        {
            bail!(Invalid, "this file has format {format}, and this release reads format {FORMAT}; use a newer uwdg");
        }
        let (name, value) = comment.split_once([':', '=']).unwrap_or_default();
        let problem = &mut self.problem;
        match &name.trim().to_lowercase()[..] {
            "degree" => self.degree = Some(usize::try_from(parse_count(value)?).unwrap_or(usize::MAX)),
            "cells" => self.stated_cells = Some(parse_count(value)?),
            "flux" => problem.flux = value.parse()?,
            "mesh" => problem.mesh = value.parse()?,
            "domain" => problem.domain = value.parse()?,
            "waves" => problem.waves = value.parse()?,
            "time" => problem.time = parse_number(value)?,
            "initial" => problem.initial = value.parse()?,
            "integrator" => problem.integrator = value.parse()?,
            _ => {}
        }
        Ok(())
    }

    fn take_rows(&mut self, header: &Row, data: &[Row]) -> Result<()> {
        let names: Vec<String> = header.cells.iter().map(|cell| column_name(cell)).collect();
        let column = |name: &str| names.iter().position(|found| found == name);
        let places = [("mode", Places::Mode), ("xi", Places::Xi), ("x", Places::X)]
            .into_iter()
            .find_map(|(name, kind)| Some((column(name)?, kind)));
        let (ends, cell) = (column("left").zip(column("right")), column("cell"));
        let (Some((re, im)), Some((place, kind)), true) =
            (column("re").zip(column("im")), places, ends.is_some() || cell.is_some())
        else {
            bail!(Invalid, "line {}: {HEADER}", header.line);
        };
        self.places = kind;
        let width = names.iter().rposition(|name| !name.is_empty()).map_or(0, |at| at + 1);
        let mut cells = BTreeMap::<Rational, CellData>::new();
        for row in data {
            let mut take = || {
                if row.cells.len() < width || row.cells[width..].iter().any(|cell| !cell.is_empty()) {
                    bail!(Invalid, "this row has {} cells, but the header has {width}", row.cells.len());
                }
                let read = |at: usize, rounding: &mut Rounding| {
                    if is_not_finite(&row.cells[at]) {
                        bail!(
                            Invalid,
                            "{} is not a finite number; the solver that wrote it blew up",
                            quoted(&row.cells[at])
                        );
                    }
                    number(&row.cells[at], true).inspect(|literal| rounding.include(literal))?.exact()
                };
                let value = Complex::new(read(re, &mut self.values)?, read(im, &mut self.values)?);
                let mut counted = Rounding::default();
                let within = read(place, if kind == Places::Mode { &mut counted } else { &mut self.positions })?;
                let ends = ends
                    .map(|(left, right)| {
                        Ok::<_, Error>([read(left, &mut self.positions)?, read(right, &mut self.positions)?])
                    })
                    .transpose()?;
                let key = match (&ends, cell) {
                    (_, Some(cell)) => read(cell, &mut counted)?,
                    (ends, None) => ends.as_ref().map(|[left, _]| left.clone()).unwrap_or_default(),
                };
                let known = cells.entry(key).or_insert_with(|| CellData {
                    line: row.line,
                    ends: ends.clone(),
                    rows: Vec::new(),
                });
                if known.ends != ends {
                    bail!(Invalid, "this cell has other ends on line {}", known.line);
                }
                known.rows.push((within, value));
                Ok(())
            };
            take().map_err(|error| error.at(format!("line {}", row.line)))?;
        }
        let mut numbers = cells.keys().zip(cells.iter().skip(1));
        if let Some((before, (_, data))) =
            numbers.find(|(before, (after, _))| cell.is_some() && (*before).clone() + 1u32 != **after)
        {
            bail!(Invalid, "line {}: the cell after cell {before} is missing", data.line);
        }
        self.cells = cells.into_values().collect();
        match self.stated_cells {
            _ if self.cells.is_empty() => bail!(Invalid, "the file has no rows of data"),
            Some(stated) if stated != self.cells.len() as u64 => {
                bail!(Invalid, "the file states {stated} cells but holds {}; it may be cut off", self.cells.len())
            }
            _ => Ok(()),
        }
    }
}

fn column_name(cell: &str) -> String {
    let name = cell.trim().to_lowercase();
    let synonyms =
        [("real", "re"), ("imag", "im"), ("ξ", "xi"), ("x_left", "left"), ("x_right", "right"), ("element", "cell")];
    synonyms.into_iter().find(|pair| pair.0 == name).map_or(name, |pair| pair.1.into())
}
