//! Solution files, from `uwdg solve` or from any other code. `docs/solution-files.md` defines them.

mod archive;
mod array;
mod arrays;
mod basis;
mod body;
mod content;
mod fields;
mod foreign;
mod frames;
mod npy;
mod plane;
mod points;
mod roles;
mod settings;
mod sheet;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::dialect::Dialect;
use super::text;
use crate::error::{Error, Result, bail};
use crate::limits;
use crate::problem::{Domain, Problem};
pub use basis::Basis;
pub(crate) use content::{CellData, Content, Numbers, Places, PlaneRow, Sample, complex, real};
use fields::Field;
pub(crate) use frames::Frames;
pub(crate) use points::{PointValue, read_points, rows_of};
pub(crate) use roles::{holds_values, is_imaginary_part};
use settings::Stated;
pub(crate) use settings::{EXTENDED_FORMAT, FORMAT, PLANE_FORMAT, POST_PROCESSED, SIGNATURE, format_for};

/// The most numbers in a file: twelve to a row, on average.
const MOST_NUMBERS: usize = 12 * limits::SOLUTION_ROWS as usize;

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
    /// N, if its comments state it. Only a file that does not number its cells may need it.
    pub cells: Option<u64>,
    /// What its coefficients multiply.
    pub basis: Basis,
    /// The interval of its `xi` and of its basis. The default is [−1, 1].
    pub reference_cell: Domain,
    /// Those at its last time, and at all.
    pub(crate) numbers: Arc<Numbers>,
    pub(crate) frames: Frames,
    /// How it was read, where that was not plain.
    pub(crate) notes: Vec<String>,
}

impl SolutionFile {
    /// Reads the bytes of a text file, of NumPy's `.npy` or `.npz`, or of MATLAB's `.mat`.
    pub fn read(name: &str, bytes: &[u8]) -> Result<Self> {
        Self::read_with_columns(name, bytes, &[])
    }

    /// The same with these names for its columns, in place of any header.
    ///
    /// ```
    /// use uwdg::check::SolutionFile;
    ///
    /// let two_readings = b"1 2 3 4\n0.5 0.6 0.7 0.8\n0.1 0.4 0.2 0.3\n";
    /// assert!(SolutionFile::read("u", two_readings).is_err());
    /// assert!(SolutionFile::read_with_columns("u", two_readings, &["re0", "im0", "re1", "im1"]).is_ok());
    /// ```
    pub fn read_with_columns(name: &str, bytes: &[u8], columns: &[&str]) -> Result<Self> {
        Self::parse(name, bytes, columns, false).map_err(|error| error.at(name))
    }

    /// The same for values at any points. In two dimensions those need form no grid, if the columns are named. A
    /// column or an array `t` gives the times, and one time there becomes that of the problem.
    pub fn read_points(name: &str, bytes: &[u8], columns: &[&str]) -> Result<Self> {
        Self::parse(name, bytes, columns, true).map_err(|error| error.at(name))
    }

    fn parse(name: &str, bytes: &[u8], columns: &[&str], are_points: bool) -> Result<Self> {
        foreign::refuse(bytes)?;
        let mut notes = Vec::new();
        let (array, columns) = match archive::arrays(bytes)? {
            Some(arrays) => match Field::of(arrays, columns, &mut notes)? {
                field if field.coordinates[1].is_some() => {
                    return Self::new(name, Stated::default(), Frames::of_field(&field)?, notes)?
                        .with_times(are_points);
                }
                field => (Some(field.values), &[][..]),
            },
            None => (npy::is_npy(bytes).then(|| npy::array(bytes)).transpose()?, columns),
        };
        if let Some(frames) =
            array.as_ref().filter(|_| are_points && columns.is_empty()).map(Frames::of_bare).transpose()?.flatten()
        {
            return Self::new(name, Stated::default(), frames, notes);
        }
        let mut stated = Stated::default();
        let rows = match &array {
            Some(array) => npy::rows(array, &mut notes)?,
            None => {
                let text = text::decode(bytes)?;
                stated = Stated::in_comments(&text, &mut notes)?;
                Dialect::of(&text).rows(&text, MOST_NUMBERS)?
            }
        };
        let mut read = |body: body::Body| {
            let of_plane = (stated.format != Some(FORMAT)).then(|| plane::numbers(&body, are_points, &mut notes));
            let numbers = match of_plane.transpose()?.flatten() {
                Some(numbers) => numbers,
                None => Numbers::of(&sheet::Sheet::new(body, &mut notes).map_err(with_plane_layout)?)?,
            };
            if let (Some(stated), Content::Cells(_, cells)) = (stated.cells, &numbers.content) {
                check_count(stated, cells.len())?;
            }
            let is_single = numbers.is_single || array.as_ref().is_some_and(|array| array.is_single);
            Ok(Numbers { is_single, is_array: array.is_some(), ..numbers })
        };
        let body = body::Body::of(rows, columns)?;
        let frames = if are_points { Frames::of_rows(body, read)? } else { Frames::without_times(read(body)?) };
        notes.dedup();
        Self::new(name, stated, frames, notes)?.with_times(are_points)
    }

    fn new(
        name: &str,
        Stated { problem, degree, cells, .. }: Stated,
        frames: Frames,
        notes: Vec<String>,
    ) -> Result<Self> {
        Ok(Self {
            name: name.into(),
            problem,
            degree,
            cells,
            basis: Basis::Legendre,
            reference_cell: Domain::new(-1, 1)?,
            numbers: frames.numbers[frames.numbers.len() - 1].clone(),
            frames,
            notes,
        })
    }

    /// The last time of the file becomes that of its problem, unless a comment has stated that time more exactly.
    fn with_times(mut self, admits_several: bool) -> Result<Self> {
        if self.frames.times.len() > 1 && !admits_several {
            bail!(
                Invalid,
                "the file has {} times, and one is needed; compare measures them all",
                self.frames.times.len()
            );
        }
        let is_stated = self.problem.end_time() != Problem::default().end_time();
        if let Some(last) = self.frames.times.last().filter(|_| !is_stated) {
            self.problem.time = last.clone();
        }
        Ok(self)
    }
}

/// The refusal of a file in two dimensions that has these cells, or places, along x and y.
pub(crate) fn unequal_cells([along_x, along_y]: [usize; 2]) -> Error {
    Error::Invalid(format!(
        "the file has {along_x} cells or places along x and {along_y} along y; the scheme needs as many cells along both axes"
    ))
}

/// Refuses a file that has another number of cells than is stated.
pub(crate) fn check_count(stated: u64, found: usize) -> Result<()> {
    if stated != found as u64 {
        bail!(Invalid, "the file states {stated} cells but holds {found}; it may be cut off");
    }
    Ok(())
}

/// How to write a file in two dimensions.
pub(crate) const PLANE_LAYOUT: &str = "in two dimensions, save complex coefficients as an array of the shape (N, N, k + 1, k + 1), or \
    write samples on a grid with the same number of points inside each \
    cell: np.savetxt(name, np.c_[x.ravel(), y.ravel(), u.real.ravel(), u.imag.ravel()], header=\"x y re im\")";

fn with_plane_layout(error: Error) -> Error {
    Error::Invalid(format!("{error}; {PLANE_LAYOUT}"))
}
