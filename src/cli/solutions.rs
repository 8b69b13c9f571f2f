//! The flags that say how to read another solver's files.

use std::path::Path;

use uwdg::check::{Basis, SolutionFile};
use uwdg::{Domain, Precision};

use super::flags::ProblemFlags;
use super::lists::{count, items};
use super::{Result, files};

/// One of the ways to read a file, from its name, its bytes and the names of its columns.
type Reader = fn(&str, &[u8], &[&str]) -> uwdg::Result<SolutionFile>;

#[derive(clap::Args)]
pub struct LayoutFlags {
    /// The polynomial degree k of a DG solution
    #[arg(long, short = 'k', value_parser = count::<usize>, allow_hyphen_values = true)]
    pub degree: Option<usize>,
    /// The number of cells N, for a file that does not show it
    #[arg(long, short = 'N', value_parser = count::<u64>, allow_hyphen_values = true)]
    cells: Option<u64>,
    /// The names of the columns, such as x,re,im, in place of a header, with - for one to pass over; or for an .npz or
    /// .mat the names of its arrays, such as t=tt,x=x,u=uu
    #[arg(long, allow_hyphen_values = true, value_name = "NAMES")]
    columns: Option<String>,
    /// What the coefficients multiply: legendre, orthonormal, physical, monomial, gauss or lobatto
    #[arg(long, default_value = "legendre")]
    basis: Basis,
    /// The interval of xi and of the basis
    #[arg(long, default_value = "-1,1", allow_hyphen_values = true, value_name = "A,B")]
    reference_cell: Domain,
}

#[derive(clap::Args)]
pub struct SolutionFlags {
    #[command(flatten)]
    layout: LayoutFlags,
    /// The arithmetic of the solver that wrote the files: f32, f64, a number of bits, or auto to go
    /// by the digits written
    #[arg(long, default_value = "auto", allow_hyphen_values = true)]
    pub precision: Precision,
}

impl SolutionFlags {
    /// A DG solution, with the flags over what it states.
    pub fn read(&self, path: &Path, problem: &ProblemFlags) -> Result<SolutionFile> {
        self.layout.read(path, SolutionFile::read_with_columns, problem)
    }
}

impl LayoutFlags {
    /// A file, with the flags over what it states.
    pub fn read(&self, path: &Path, reader: Reader, problem: &ProblemFlags) -> Result<SolutionFile> {
        let columns = Vec::from_iter(self.columns.iter().flat_map(|names| items(names)));
        let mut file = reader(&path.to_string_lossy(), &files::read(path)?, &columns)?;
        problem.apply(&mut file.problem, &mut Vec::from_iter(self.cells))?;
        file.degree = self.degree.or(file.degree);
        file.cells = self.cells.or(file.cells);
        file.basis = self.basis;
        file.reference_cell = self.reference_cell.clone();
        Ok(file)
    }
}
