//! Solution files, from `uwdg solve` or from any other code. `docs/solution-files.md` defines them.

mod arrays;
mod basis;
mod body;
mod content;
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
pub(crate) use points::{read_points, rows_of};
pub(crate) use roles::is_imaginary_part;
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
    pub(crate) numbers: Arc<Numbers>,
    /// How it was read, where that was not plain.
    pub(crate) notes: Vec<String>,
}

impl SolutionFile {
    /// Reads the bytes of a text file, or of a NumPy `.npy` file.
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

    /// The same for values at any points. In two dimensions those need form no grid, if the columns are named.
    pub fn read_points(name: &str, bytes: &[u8], columns: &[&str]) -> Result<Self> {
        Self::parse(name, bytes, columns, true).map_err(|error| error.at(name))
    }

    fn parse(name: &str, bytes: &[u8], columns: &[&str], may_scatter: bool) -> Result<Self> {
        let (mut stated, mut notes) = (settings::Stated::default(), Vec::new());
        let (rows, is_single) = if npy::is_npy(bytes) {
            npy::rows(bytes, &mut notes)?
        } else {
            let text = text::decode(bytes)?;
            stated = settings::Stated::in_comments(&text, &mut notes)?;
            (Dialect::of(&text).rows(&text, MOST_NUMBERS)?, false)
        };
        let body = body::Body::of(rows, columns)?;
        let numbers = match (stated.format != Some(FORMAT))
            .then(|| plane::numbers(&body, may_scatter, &mut notes))
            .transpose()?
            .flatten()
        {
            Some(numbers) => numbers,
            None => Numbers::of(&sheet::Sheet::new(body, &mut notes).map_err(with_plane_layout)?)?,
        };
        let numbers =
            Arc::new(Numbers { is_single: is_single || numbers.is_single, is_array: npy::is_npy(bytes), ..numbers });
        if let (Some(stated), Content::Cells(_, cells)) = (stated.cells, &numbers.content) {
            check_count(stated, cells.len())?;
        }
        let settings::Stated { problem, degree, cells, .. } = stated;
        Ok(Self {
            name: name.into(),
            problem,
            degree,
            cells,
            basis: Basis::Legendre,
            reference_cell: Domain::new(-1, 1)?,
            numbers,
            notes,
        })
    }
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
