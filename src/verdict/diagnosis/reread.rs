//! A file as it reads under other settings.

use super::candidate::Candidate;
use super::change::{Change, changed_problem, variant};
use crate::error::Result;
use crate::read::solution::SolutionFile;
use crate::scheme::case::Case;
use crate::verdict::agreement::{Measurement, Tolerance};
use crate::verdict::submission::Submission;
use crate::verdict::user_solution::UserSolution;

impl Submission {
    /// The file under these changes, with a shift, a swap and a wrong direction undone.
    fn reread(&self, changes: &[Change]) -> Result<(SolutionFile, UserSolution)> {
        let mut file = SolutionFile { problem: changed_problem(&self.file.problem, changes)?, ..self.file.clone() };
        let mut theirs = self.theirs.clone();
        if let Some(Change::Basis(basis, cell)) = changes.iter().find(|change| matches!(change, Change::Basis(..))) {
            file.basis = basis.unwrap_or(file.basis);
            file.reference_cell = cell.clone().unwrap_or(file.reference_cell);
            theirs = UserSolution::new(&file)?;
        } else {
            let Case { problem, degree, grid, .. } = self.case();
            theirs.case = Case::on_grid(&changed_problem(problem, changes)?, *degree, grid.clone())?;
        }
        let cells = self.case().grid.cells() as i64;
        let modes = self.case().degree + 1;
        for change in changes {
            match change {
                Change::Shift(shift) => {
                    theirs.coefficients.as_mut_slice().rotate_left(shift.rem_euclid(cells) as usize * modes)
                }
                Change::Backwards => theirs.coefficients.apply(|c| *c = c.conj()),
                Change::Swap => theirs.coefficients.transpose_mut(),
                _ => {}
            }
        }
        Ok((file, theirs))
    }

    /// The file and the data under some changes.
    pub(super) fn candidate(&self, changes: &[Change]) -> Option<Candidate> {
        let theirs = self.reread(changes).ok()?.1;
        Candidate::new(&theirs, theirs.case.clone().with_variant(variant(changes)))
    }

    /// The full comparison under some changes.
    pub(super) fn compare_under(&self, tolerance: &Tolerance, changes: &[Change]) -> Result<Measurement> {
        let (file, theirs) = self.reread(changes)?;
        Self::new(file, theirs, variant(changes), 3)?.compare(tolerance, &[])
    }
}
