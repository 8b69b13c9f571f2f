//! Naming a solver's flaw.
//!
//! A [`search`] in `f64` proposes changes to the settings. A change is named only if the file then agrees, by the
//! same rule and the same confirmed digits as any other verdict.

mod candidate;
mod change;
mod choices;
mod data;
mod fits;
mod flux_fit;
mod guess;
mod least_squares;
mod locate;
mod reread;
mod rivals;
mod search;
mod simple;
mod spectrum;
mod work;

pub use change::Cause;

use super::agreement::{Measurement, Tolerance};
use super::submission::Submission;
use crate::problem::Integrator;
use crate::report::outcome::Outcome;
use change::Change;
use search::Search;
use work::Work;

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

/// What overturns this `outcome` of the smooth modes, for a file with any integrator: a flux that is clearly nearer to one that
/// passes, or a step that accounts for one that fails.
pub(crate) fn under_any(
    tolerance: &Tolerance,
    submission: &Submission,
    found: &Measurement,
    outcome: Outcome,
) -> Option<Diagnosis> {
    let changes = match outcome {
        Outcome::Fails if found.misfit > found.allowance.allowed() || locate::has_blown_up(found) => return None,
        Outcome::Fails => Search::new(tolerance, submission, found, &Work::unlimited()).step_alone()?,
        _ => vec![rivals::nearest(tolerance, submission, found)?],
    };
    Some(explained(changes, submission))
}

/// What the search has found for one file alone.
struct Searched {
    own: Option<Vec<Change>>,
    was_cut: bool,
}

/// A diagnosis for each of these files, which differ. They come from the coarsest mesh to the finest.
pub(crate) fn of_all(tolerance: &Tolerance, files: &[(&Submission, &Measurement)]) -> Vec<Diagnosis> {
    let can_be_explained =
        |found: &Measurement| found.misfit <= found.allowance.allowed() && !locate::has_blown_up(found);
    let Some((first, _)) = files.first() else { return Vec::new() };
    let work = Work::of_a_diagnosis(&first.case().problem);
    let mut searched = Vec::new();
    let mut known = None::<Vec<Change>>;
    for &(submission, found) in files {
        let search = can_be_explained(found).then(|| Search::new(tolerance, submission, found, &work));
        let changes = search.and_then(|search| search.run(known.as_deref()));
        known = changes.clone().or(known);
        searched.push(Searched { own: changes, was_cut: work.was_short() });
    }
    let diagnosis = |(&(submission, found), Searched { own, was_cut }): (&(&Submission, &Measurement), Searched)| {
        // What a finer mesh needs may hold for all.
        let is_worth_trying =
            |changes: &&[Change]| own.as_deref() != Some(changes) && changes.len() >= own.as_ref().map_or(0, Vec::len);
        let shared = known
            .as_deref()
            .filter(is_worth_trying)
            .and_then(|changes| Search::new(tolerance, submission, found, &work).confirmed(changes));
        shared.or(own).map_or_else(
            || Diagnosis {
                causes: Vec::new(),
                agrees_with: None,
                finding: locate::finding(submission, found, was_cut),
            },
            |changes| explained(changes, submission),
        )
    };
    files.iter().zip(searched).map(diagnosis).collect()
}

fn explained(mut changes: Vec<Change>, submission: &Submission) -> Diagnosis {
    // Under `any`, the time steps are no departure.
    if submission.case().problem.integrator == Integrator::Any
        && changes.iter().any(|change| change.cause() != Cause::Integrator)
    {
        changes.retain(|change| *change != Change::Integrator(Integrator::Any));
    }
    changes.sort_by_key(Change::cause);
    let agrees_with = changes.iter().map(Change::flags).collect::<Option<Vec<_>>>().map(|flags| flags.join(" "));
    let clauses = changes.iter().map(Change::clause).collect::<Vec<_>>().join(" and ");
    let some_flags = changes.iter().filter_map(Change::flags).collect::<Vec<_>>().join(" ");
    let finding = match &agrees_with {
        Some(flags) if changes == [Change::Integrator(Integrator::Any)] => format!(
            "has the right space discretisation: its smooth modes agree, and its stiff modes have not grown. The rest is the \
             doing of its time steps. To accept that, add {flags}; to compare every mode, state the step, as in \
             --integrator rk4:dt=0.003*h^2"
        ),
        Some(flags) if matches!(changes[..], [Change::Integrator(_)]) => {
            format!("has the right space discretisation, and agrees with a solver that {clauses}: {flags}")
        }
        Some(flags) => format!("agrees with a solver that {clauses}: {flags}"),
        None if some_flags.is_empty() => format!("agrees with a solver that {clauses}"),
        None => format!("agrees with a solver that {clauses} (in part {some_flags})"),
    };
    let problem = &submission.case().problem;
    let is_halved =
        changes.iter().filter_map(Change::time).any(|time| 2.0 * time == problem.end_time().value(64).to_f64());
    let finding = match is_halved && !submission.case().is_stepped() {
        true => format!(
            "{finding}. Half the factor of uₓₓ does the same: --kinetic {}",
            problem.equation.kinetic.clone() / 2u32
        ),
        false => finding,
    };
    let mut causes: Vec<Cause> = changes.iter().map(Change::cause).collect();
    causes.dedup();
    Diagnosis { causes, agrees_with, finding }
}
