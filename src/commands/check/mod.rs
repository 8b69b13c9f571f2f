//! Another solver's output, against the exact solution and the exact semi-discrete one.

mod plot;
mod report;

use std::collections::BTreeSet;

use super::study::{ErrorTable, Study, check_list, defined_measures};
use crate::digits::precision::Precision;
use crate::digits::value::Value;
use crate::error::{Result, bail};
use crate::measure::{Measure, Norm};
use crate::parallel::{Progress, in_parallel};
use crate::problem::{Integrator, Problem};
pub use crate::read::solution::{Basis, SolutionFile};
use crate::report::outcome::Outcome;
use crate::scalar::Number;
use crate::scheme::case::{Case, Variant};
use crate::verdict::agreement::{Measurement, Tolerance, USUAL_SHARE};
use crate::verdict::diagnosis;
pub use crate::verdict::diagnosis::{Cause, Diagnosis};
use crate::verdict::submission::Submission;
use crate::verdict::user_solution::UserSolution;

/// How to judge solution files.
///
/// ```
/// use uwdg::check::{Check, SolutionFile};
/// use uwdg::{Flux, Outcome, Problem, Solve};
///
/// let text = Solve::new(Problem::default(), 2, 20).run()?.to_string();
/// let mut file = SolutionFile::read("mine.csv", text.as_bytes())?;
/// assert_eq!(Check::default().run(&[file.clone()])?.outcome(), Outcome::Holds);
/// file.problem.flux = Flux::central();
/// let comparison = Check::default().run(&[file])?;
/// assert_eq!(comparison.outcome(), Outcome::Fails);
/// let diagnosis = comparison.distances[0].diagnosis.as_ref().unwrap();
/// assert_eq!(diagnosis.agrees_with.as_deref(), Some("--flux 1/2,0,0"));
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// The measures to report. `None` takes all that are defined.
    pub measures: Option<Vec<Measure>>,
    /// The significant digits to show.
    pub digits: usize,
    /// The distance that counts as agreement, as a share of the smallest of the scheme's own
    /// errors `l2`, `flux` and `cell_avg`. The default is 0.01.
    pub tolerance: f64,
    /// The arithmetic of the solver that wrote the files. [`Precision::Auto`] takes `f64`, unless
    /// the values have more than 20 digits.
    pub precision: Precision,
    /// Whether to seek the cause where a file differs. No verdict depends on it.
    pub diagnoses: bool,
    /// Whether norms are means or integrals.
    pub norm: Norm,
}

impl Default for Check {
    fn default() -> Self {
        Self {
            measures: None,
            digits: 3,
            tolerance: USUAL_SHARE,
            precision: Precision::Auto,
            diagnoses: true,
            norm: Norm::Mean,
        }
    }
}

/// The result of a [`Check`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The errors of the files. One that the files' digits cannot resolve is a [`Value::Floor`].
    pub errors: ErrorTable,
    /// The errors of the exact semi-discrete solution on the same meshes.
    pub reference: ErrorTable,
    /// One for each file, by degree and then by N.
    pub distances: Vec<Distance>,
    /// For a single file.
    profile: Option<plot::Profile>,
}

/// How far one file is from the exact semi-discrete solution.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Distance {
    /// The file's name.
    pub file: String,
    /// k.
    pub degree: usize,
    /// N.
    pub cells: u64,
    /// The root mean square of the difference.
    pub distance: Value,
    /// The part of it in smooth modes, on which every usual method in time is nearly exact.
    pub smooth_distance: Value,
    /// The most that counts as agreement: the tolerance, or what rounding can explain if that is more.
    pub allowed: Number,
    /// Whether the file agrees, differs, or has too few digits to tell.
    pub outcome: Outcome,
    /// The same in words.
    pub reason: &'static str,
    /// For a file that differs: what it agrees with, or else where the distance lies.
    pub diagnosis: Option<Diagnosis>,
}

impl Comparison {
    /// The worst outcome of any file.
    pub fn outcome(&self) -> Outcome {
        Outcome::worst(self.distances.iter().map(|distance| distance.outcome))
    }
}

/// A file that has passed every check of its settings.
struct Prepared {
    name: String,
    submission: Submission,
    measures: Vec<Measure>,
    notes: Vec<String>,
}

impl Prepared {
    fn case(&self) -> &Case {
        self.submission.case()
    }

    fn takes_any(&self) -> bool {
        self.case().problem.integrator == Integrator::Any
    }

    /// What a pass in the smooth modes could not have seen.
    fn blind_spots(&self) -> String {
        let ends = if self.case().problem.ends.are_walls() { "the walls" } else { "the wrap-around" };
        format!(
            "A pass under any could not have seen a flaw that only turns or damps the stiff modes, such as a \
             slightly wrong penalty, nor one at {ends} if u vanishes there. uwdg rhs \
             sees every flaw in space."
        )
    }

    fn mesh(&self) -> (usize, u64) {
        (self.case().degree, self.case().grid.cells())
    }
}

impl Check {
    /// Judges the files, one for each mesh. They must have the same problem.
    pub fn run(&self, files: &[SolutionFile]) -> Result<Comparison> {
        self.run_with_progress(files, &|_, _| {})
    }

    /// [`run`](Self::run), telling `progress` of each finished file.
    pub fn run_with_progress(&self, files: &[SolutionFile], progress: Progress) -> Result<Comparison> {
        if !(self.tolerance >= 0.0 && self.tolerance.is_finite()) {
            bail!(Invalid, "the tolerance must be a share from 0 up, such as 0.01");
        }
        self.measures.iter().try_for_each(|measures| check_list(measures, "measure"))?;
        let mut jobs = in_parallel(files, &|_, _| {}, |file| self.prepare(file).map_err(|error| error.at(&file.name)))?;
        jobs.sort_by_key(Prepared::mesh);
        let study = self.study(&jobs)?;
        let found = in_parallel(&jobs, progress, |job| {
            job.submission.compare(&self.allowed(), &job.measures).map_err(|error| error.at(&job.name))
        })?;
        let errors = ErrorTable { study, entries: Vec::new(), notes: Vec::new() };
        let profile = (jobs.len() == 1).then(|| plot::Profile::new(jobs[0].case(), &found[0]));
        let mut comparison =
            Comparison { reference: errors.clone(), errors, distances: self.distances(&jobs, &found), profile };
        let passes_in_space =
            |(job, distance): &(&Prepared, &Distance)| job.takes_any() && distance.outcome == Outcome::Holds;
        comparison
            .errors
            .notes
            .extend(jobs.iter().zip(&comparison.distances).find(passes_in_space).map(|(job, _)| job.blind_spots()));
        for (Prepared { submission, measures, notes, .. }, Measurement { errors: [theirs, ours], .. }) in
            jobs.into_iter().zip(found)
        {
            comparison.errors.push_row(submission.case(), measures.iter().copied().zip(theirs), notes);
            comparison.reference.push_row(submission.case(), measures.into_iter().zip(ours), Vec::new());
        }
        Ok(comparison)
    }

    fn allowed(&self) -> Tolerance {
        Tolerance { share: self.tolerance, precision: self.precision }
    }

    fn prepare(&self, file: &SolutionFile) -> Result<Prepared> {
        let submission = Submission::new(
            file.clone(),
            UserSolution::new(file)?,
            Variant::default(),
            self.norm.digits_before(self.digits),
        )?;
        let mut notes = submission.theirs.notes.clone();
        let (measures, on_measures) = defined_measures(submission.case(), self.measures.as_deref())?;
        notes.extend(submission.case().problem.notes()?.into_iter().chain(on_measures));
        Ok(Prepared { name: file.name.clone(), submission, measures, notes })
    }

    /// The verdict on each file, and a diagnosis of those that differ.
    fn distances(&self, files: &[Prepared], found: &[Measurement]) -> Vec<Distance> {
        let distance = |(file, found): (&Prepared, &Measurement)| {
            let case = file.case();
            let mut diagnosis = None;
            let (mut outcome, mut reason) =
                if file.takes_any() { found.verdict_in_space(case) } else { found.verdict() };
            if file.takes_any()
                && let Some(settled) = diagnosis::under_any(&self.allowed(), &file.submission, found, outcome)
            {
                (outcome, reason) = match settled.causes[..] {
                    [Cause::Integrator] => (Outcome::Holds, "agrees, with a fitted step"),
                    _ => (Outcome::Fails, "differs: another flux is nearer"),
                };
                diagnosis = Some(settled);
            }
            let factor = self.norm.factor(Measure::L2, &case.problem);
            Distance {
                file: file.name.clone(),
                degree: case.degree,
                cells: case.grid.cells(),
                distance: found.distance.clone().scaled(factor.clone(), self.digits),
                smooth_distance: found.smooth_distance(self.digits).scaled(factor.clone(), self.digits),
                allowed: Number::exact(
                    factor.iter().fold(found.allowance.allowed(), |allowed, factor| allowed * factor),
                    2,
                ),
                outcome,
                reason,
                diagnosis,
            }
        };
        let mut distances: Vec<Distance> = files.iter().zip(found).map(distance).collect();
        let is_open = |&at: &usize| {
            self.diagnoses && distances[at].outcome == Outcome::Fails && distances[at].diagnosis.is_none()
        };
        let differing: Vec<usize> = (0..files.len()).filter(is_open).collect();
        let unexplained: Vec<_> = differing.iter().map(|&at| (&files[at].submission, &found[at])).collect();
        for (at, diagnosis) in differing.into_iter().zip(diagnosis::of_all(&self.allowed(), &unexplained)) {
            distances[at].diagnosis = Some(diagnosis);
        }
        distances
    }

    /// The study that the files make up, given by degree and then by N.
    fn study(&self, jobs: &[Prepared]) -> Result<Study> {
        let Some(first) = jobs.first() else { bail!(Invalid, "at least one file is needed") };
        let problem = first.case().problem.clone();
        for [a, b] in jobs.array_windows() {
            if a.mesh() == b.mesh() {
                bail!(Invalid, "{} and {} have the same k and N; give one file for each mesh", a.name, b.name);
            }
            // Each mesh may have its own time step.
            let mesh = problem.mesh.clone();
            let integrator = problem.integrator.clone();
            if (Problem { mesh, integrator, ..b.case().problem.clone() }) != problem {
                bail!(Invalid, "{} and {} have different settings; check them one at a time", first.name, b.name);
            }
        }
        let (degrees, cells): (BTreeSet<_>, BTreeSet<_>) = jobs.iter().map(Prepared::mesh).unzip();
        let degrees = Vec::from_iter(degrees);
        let cells = Vec::from_iter(cells);
        Ok(Study {
            problem,
            degrees,
            cells,
            measures: self.measures.clone(),
            precision: self.precision,
            digits: self.digits,
            certify: false,
            times: None,
            norm: self.norm,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tolerance_is_finite_and_not_negative() {
        let is_refused =
            |tolerance| Check { tolerance, ..Check::default() }.run(&[]).unwrap_err().to_string().contains("tolerance");
        assert_eq!([0.0, -1e-9, f64::INFINITY, f64::NAN].map(is_refused), [false, true, true, true]);
    }
}
