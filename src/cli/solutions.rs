//! The flags that say how to read another solver's files.

use std::path::Path;

use uwdg::check::{Basis, SolutionFile};
use uwdg::{Domain, Precision};

use super::flags::ProblemFlags;
use super::lists::{count, items};
use super::{Result, files};

#[derive(clap::Args)]
pub struct ColumnsFlag {
    /// The names of the columns, such as x,re,im, in place of a header; - for one to pass over
    #[arg(long, allow_hyphen_values = true, value_name = "NAMES")]
    columns: Option<String>,
}

impl ColumnsFlag {
    pub fn names(&self) -> Vec<&str> {
        self.columns.iter().flat_map(|names| items(names)).collect()
    }
}

#[derive(clap::Args)]
pub struct SolutionFlags {
    /// The polynomial degree k
    #[arg(long, short = 'k', value_parser = count::<usize>, allow_hyphen_values = true)]
    degree: Option<usize>,
    /// The number of cells N, for a file that does not show it
    #[arg(long, short = 'N', value_parser = count::<u64>, allow_hyphen_values = true)]
    cells: Option<u64>,
    #[command(flatten)]
    columns: ColumnsFlag,
    /// What the coefficients multiply: legendre, orthonormal, physical, monomial, gauss or lobatto
    #[arg(long, default_value = "legendre")]
    basis: Basis,
    /// The interval of xi and of the basis
    #[arg(long, default_value = "-1,1", allow_hyphen_values = true, value_name = "A,B")]
    reference_cell: Domain,
    /// The arithmetic of the solver that wrote the files: f32, f64, a number of bits, or auto to go
    /// by the digits written
    #[arg(long, default_value = "auto", allow_hyphen_values = true)]
    pub precision: Precision,
}

impl SolutionFlags {
    /// A file, with the flags over what it states.
    pub fn read(&self, path: &Path, problem: &ProblemFlags) -> Result<SolutionFile> {
        let mut file =
            SolutionFile::read_with_columns(&path.to_string_lossy(), &files::read(path)?, &self.columns.names())?;
        problem.apply(&mut file.problem, &mut Vec::from_iter(self.cells))?;
        (file.degree, file.cells) = (self.degree.or(file.degree), self.cells.or(file.cells));
        (file.basis, file.reference_cell) = (self.basis, self.reference_cell.clone());
        Ok(file)
    }
}
