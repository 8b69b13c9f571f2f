//! Naming a solver's flaw.
//!
//! A [`search`] in `f64` proposes changes to the settings, the fewest first. A change is named only if
//! the file then agrees, by the same rule and the same confirmed digits as any other verdict.

mod change;
mod choices;
mod data;
mod fit;
mod flux_fit;
mod guess;
mod least_squares;
mod locate;
mod model;
mod ranking;
mod search;
mod simple;

pub use change::Cause;

use super::Check;
use super::job::{Found, Job};
use crate::error::Error;
use crate::report::outcome::Outcome;
use change::Change;
use search::Search;

/// Why a file differs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// What must change for the file to agree. Empty if nothing that was tried does it.
    pub causes: Vec<Cause>,
    /// The flags that make it agree, added to those given. `None` if no flag states one of the causes.
    pub agrees_with: Option<String>,
    /// The same as the rest of a sentence that starts with the file's name; or where the distance lies.
    pub finding: String,
}

/// A diagnosis for each file that differs. The files come from the coarsest mesh to the finest.
pub(super) fn of_all(check: &Check, files: &[(&Job, &Found)]) -> Vec<Option<Diagnosis>> {
    let differs = |(job, found): &(&Job, &Found)| {
        found.allowance.verdict(&found.distance, &job.foreign.misfit).0 == Outcome::Fails
    };
    let mut explanations: Vec<Option<Vec<Change>>> = vec![None; files.len()];
    // A flux is fitted on the coarsest mesh, where it shows most, and again only if that found a cause.
    let (mut known, mut fits_fluxes): (Option<Vec<Change>>, _) = (None, true);
    for (&(job, found), explanation) in files.iter().zip(&mut explanations).filter(|(file, _)| differs(file)) {
        let agrees = |changes: &[Change]| agrees(check, job, changes);
        let search = || Search::new(job, found, known.as_deref().unwrap_or_default())?.run(fits_fluxes, &agrees);
        *explanation = known.clone().filter(|changes| agrees(changes)).or_else(search);
        fits_fluxes = explanation.is_some();
        known = explanation.clone().or(known);
    }
    // What a finer mesh needs may hold for all.
    for (file, explanation) in files.iter().zip(&mut explanations).filter(|(file, _)| differs(file)) {
        if *explanation != known && known.as_ref().is_some_and(|changes| agrees(check, file.0, changes)) {
            explanation.clone_from(&known);
        }
    }
    let diagnosis = |(file, explanation): (&(&Job, &Found), Option<Vec<Change>>)| match explanation {
        Some(changes) => Some(explained(changes)),
        None => differs(file).then(|| Diagnosis {
            causes: Vec::new(),
            agrees_with: None,
            finding: locate::finding(file.0, file.1),
        }),
    };
    files.iter().zip(explanations).map(diagnosis).collect()
}

/// Whether the file agrees under these changes.
fn agrees(check: &Check, job: &Job, changes: &[Change]) -> bool {
    let verdict = || {
        let changed = change::applied(job, changes)?;
        let found = changed.compare(check, &[])?;
        Ok::<_, Error>(found.allowance.verdict(&found.distance, &changed.foreign.misfit).0)
    };
    verdict() == Ok(Outcome::Holds)
}

fn explained(mut changes: Vec<Change>) -> Diagnosis {
    changes.sort_by_key(Change::cause);
    let agrees_with = changes.iter().map(Change::flags).collect::<Option<Vec<_>>>().map(|flags| flags.join(" "));
    let clauses = changes.iter().map(Change::clause).collect::<Vec<_>>().join(" and ");
    let some_flags = changes.iter().filter_map(Change::flags).collect::<Vec<_>>().join(" ");
    let finding = match &agrees_with {
        Some(flags) => format!("agrees with a solver that {clauses}: {flags}"),
        None if some_flags.is_empty() => format!("agrees with a solver that {clauses}"),
        None => format!("agrees with a solver that {clauses} (in part {some_flags})"),
    };
    let mut causes: Vec<Cause> = changes.iter().map(Change::cause).collect();
    causes.dedup();
    Diagnosis { causes, agrees_with, finding }
}
