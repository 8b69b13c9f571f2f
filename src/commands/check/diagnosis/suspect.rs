//! What the search needs of a file, in one dimension or in two.

use super::change::Change;
use super::spectrum::Spectrum;
use crate::commands::check::Check;
use crate::commands::check::agreement::Measurement;
use crate::error::Result;
use crate::measure::Measure;
use crate::problem::{Flux, Initial};
use crate::scheme::case::Case;

/// A file with its settings.
pub(crate) trait Suspect: Send + Sync {
    /// Its settings. In two dimensions, those along x.
    fn case(&self) -> &Case;
    /// Compares it with the reference, and takes these measures of both.
    fn compare(&self, check: &Check, measures: &[Measure]) -> Result<Measurement>;
    /// Other ways to read it.
    fn readings(&self) -> Vec<Change>;
    /// The name of a cell, for a message.
    fn cell_name(&self, cell: usize) -> String;
    /// The file and the data under some changes.
    fn candidate(&self, changes: &[Change]) -> Result<Box<dyn Candidate>>;
    /// The full comparison under some changes.
    fn compare_under(&self, check: &Check, changes: &[Change]) -> Result<Measurement>;
}

/// A file and some data, ready to be held against solvers.
pub(crate) trait Candidate {
    /// A spectrum for each kind of initial data that exists. With a `flux`, which is a trial in a fit, they may have
    /// only the rings that matter most.
    fn spectra(&self, initials: &[Initial], flux: Option<&Flux>) -> Vec<Option<Spectrum>>;
    /// About how many trials of a flux take a second.
    fn trials_per_second(&self) -> usize;
}

/// Changes under which a file seems to agree.
#[derive(Clone)]
pub(super) struct Guess {
    pub changes: Vec<Change>,
    /// In smooth modes, with any growth of the stiff ones.
    pub distance: f64,
    /// The digits of its fitted numbers.
    pub digits: usize,
    /// Whether the stiff modes differ, so that it takes the time steps as one more cause.
    pub blames_steps: bool,
}

impl Guess {
    /// The same guess on top of these changes, which took so many digits.
    pub fn after(self, changes: &[Change], digits: usize) -> Self {
        Self { changes: [changes, &self.changes].concat(), digits: self.digits + digits, ..self }
    }
}
