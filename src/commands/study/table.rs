//! The table of errors and orders that a study returns.

use super::Study;
use crate::digits::value::{Order, Value, refinement};
use crate::measure::Measure;
use crate::measure::claims::proved;
use crate::problem::pi_multiple::PiMultiple;
use crate::report::outcome::Outcome;
use crate::scalar::Number;
use crate::scheme::case::Case;

/// The digits of a time.
pub(crate) const TIME_DIGITS: usize = 12;

/// The result of a [`Study`]. It prints as a table; see [`Report`](crate::Report) for other formats.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ErrorTable {
    /// The settings that gave it.
    pub study: Study,
    /// The values, by degree, then time, then mesh, then measure.
    pub entries: Vec<Entry>,
    /// What was left out, and what lies outside the paper's theory.
    pub notes: Vec<String>,
}

/// One error in an [`ErrorTable`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// k.
    pub degree: usize,
    /// N.
    pub cells: u64,
    /// h = (b − a)/N.
    pub h: Number,
    /// The time, if the study has several.
    pub time: Option<Number>,
    /// What is measured.
    pub measure: Measure,
    /// Its size.
    pub error: Value,
    /// The order against the mesh before, where both errors are confirmed and not zero.
    pub order: Option<Order>,
    /// The highest order that is proved for this scheme from this initial data.
    pub proved: Option<i64>,
    /// Where: a lemma or a theorem of the paper, or `Theorem A` of `proofs-notes/order-2k.md`.
    pub source: Option<&'static str>,
}

impl ErrorTable {
    /// The entry for a degree, a mesh and a measure. Of several times it is that of the last.
    pub fn get(&self, degree: usize, cells: u64, measure: Measure) -> Option<&Entry> {
        self.entries.iter().rfind(|e| (e.degree, e.cells, e.measure) == (degree, cells, measure))
    }

    /// The same table with at most so many digits.
    ///
    /// ```
    /// let mut study = uwdg::Study::default();
    /// let plain = study.run()?;
    /// study.digits = 12;
    /// assert_eq!(study.run()?.rounded(3).to_string(), plain.to_string());
    /// # Ok::<(), uwdg::Error>(())
    /// ```
    pub fn rounded(&self, digits: usize) -> Self {
        let mut table = self.clone();
        let digits = digits.clamp(1, self.study.digits.max(1));
        table.study.digits = digits;
        for entry in &mut table.entries {
            entry.h = Number::exact(entry.h.value().clone(), digits);
            entry.error = entry.error.rounded(digits);
        }
        table
    }

    /// Inconclusive if some value is [`Value::Unconfirmed`].
    pub fn outcome(&self) -> Outcome {
        if self.entries.iter().any(|e| e.error == Value::Unconfirmed) { Outcome::Inconclusive } else { Outcome::Holds }
    }

    /// Adds the errors of one mesh, with their orders against the last mesh of the same degree.
    pub(crate) fn push_row(&mut self, case: &Case, errors: impl Iterator<Item = (Measure, Value)>, notes: Vec<String>) {
        self.push_row_at(None, case, errors, &notes);
    }

    /// The same at one of several times.
    pub(super) fn push_row_at(
        &mut self,
        time: Option<&PiMultiple>,
        case: &Case,
        errors: impl Iterator<Item = (Measure, Value)>,
        notes: &[String],
    ) {
        let degree = case.degree;
        let cells = case.grid.cells();
        let digits = self.study.digits;
        let h = Number::exact(case.mesh_size(4 * digits as u32 + 128), digits);
        let proved = proved(case);
        let time = time.map(|time| Number::exact(time.value(128), TIME_DIGITS));
        for (measure, error) in errors {
            let error = error.scaled(self.study.norm.factor(measure, &case.problem), digits);
            let earlier = self
                .entries
                .iter()
                .rev()
                .take_while(|e| e.degree == degree && e.time == time)
                .find(|e| e.measure == measure);
            let order =
                earlier.and_then(|e| Order::between(e.error.number()?, error.number()?, refinement(e.cells, cells)));
            self.entries.push(Entry {
                degree,
                cells,
                h: h.clone(),
                time: time.clone(),
                measure,
                error,
                order,
                proved: proved(measure).map(|claim| claim.order),
                source: proved(measure).map(|claim| claim.source),
            });
        }
        for note in notes {
            if !self.notes.contains(note) {
                self.notes.push(note.clone());
            }
        }
    }
}
