//! A guess at the causes of a difference.

use super::change::Change;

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
