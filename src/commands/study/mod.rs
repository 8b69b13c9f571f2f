//! Convergence studies.

mod plot;
mod report;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use report::time_cell;
pub(crate) use table::TIME_DIGITS;
pub use table::{Entry, ErrorTable};

use std::collections::BTreeSet;
use std::ops::Range;

use super::exact::Times;
use crate::digits::certify::{Certifier, check_certifiable};
use crate::digits::confirm::Confirmed;
use crate::digits::plan::Plan;
use crate::digits::precision::{Arithmetic, Precision};

use crate::error::{Result, bail};
use crate::evolve::Method;
use crate::limits;
use crate::measure::{Measure, Norm, Quantity};
use crate::parallel::{Progress, in_parallel};
use crate::problem::names::comma_list;
use crate::problem::{Problem, Stepper};
use crate::scalar::{Real, estimate};
use crate::scheme::case::{Case, check_degree};

/// A convergence study: one problem, over degrees and meshes. The default is the paper's example.
///
/// ```
/// use uwdg::{Flux, Measure, Study};
///
/// let mut study = Study::default();
/// study.problem.flux = Flux::central();
/// study.degrees = vec![3];
/// study.cells = vec![160, 320];
/// let table = study.run()?;
///
/// let entry = table.get(3, 320, Measure::Flux).unwrap();
/// assert_eq!(entry.error.to_string(), "3.73e-12");
/// assert_eq!(entry.order.unwrap().to_string(), "6.00");
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Study {
    /// The equation's data and the scheme.
    pub problem: Problem,
    /// The polynomial degrees k.
    pub degrees: Vec<usize>,
    /// The numbers of cells N. Each order compares a mesh with the one before it.
    pub cells: Vec<u64>,
    /// The measures. `None` takes all that are defined, and notes the rest.
    pub measures: Option<Vec<Measure>>,
    /// The arithmetic.
    pub precision: Precision,
    /// The significant digits to show.
    pub digits: usize,
    /// Whether to compute in balls, so that each error is an [`Enclosure`](crate::Enclosure): rigorous bounds.
    /// A fixed [`precision`](Self::precision) is then the width of the balls.
    ///
    /// ```
    /// use uwdg::{Measure, Study, Value};
    ///
    /// let mut study = Study::default();
    /// (study.degrees, study.cells, study.certify) = (vec![4], vec![160], true);
    /// let table = study.run()?;
    /// let Value::Certified(bounds) = &table.get(4, 160, Measure::Flux).unwrap().error else { panic!() };
    /// assert!(*bounds.lower() > 2.0524e-14 && *bounds.upper() < 2.0525e-14);
    /// # Ok::<(), uwdg::Error>(())
    /// ```
    pub certify: bool,
    /// Several times, at each of which the errors are measured. Orders compare the meshes at one time.
    pub times: Option<Times>,
    /// Whether norms are means or integrals.
    pub norm: Norm,
}

impl Default for Study {
    fn default() -> Self {
        Self {
            problem: Problem::default(),
            degrees: vec![2, 3, 4],
            cells: vec![10, 20, 40, 80, 160],
            measures: None,
            precision: Precision::Auto,
            digits: 3,
            certify: false,
            times: None,
            norm: Norm::Mean,
        }
    }
}

/// Refuses an empty list, or one with a repeat.
pub(crate) fn check_list<T: Ord + std::fmt::Display>(items: &[T], what: &str) -> Result<()> {
    let mut seen = BTreeSet::new();
    if let Some(repeat) = items.iter().find(|&item| !seen.insert(item)) {
        bail!(Invalid, "{what} {repeat} is repeated; give each once");
    }
    if items.is_empty() {
        bail!(Invalid, "at least one {what} is needed");
    }
    Ok(())
}

/// A row that has passed every check.
struct Row {
    work: Work,
    /// The places of the times that its one run gives.
    times: Range<usize>,
    measures: Vec<Measure>,
    notes: Vec<String>,
}

enum Work {
    Confirm(Plan),
    Certify(Certifier),
}

impl Work {
    fn case(&self) -> &Case {
        match self {
            Self::Confirm(plan) => &plan.case,
            Self::Certify(certifier) => certifier.case(),
        }
    }
}

impl Study {
    /// Runs the study, its rows in parallel. Every row is checked before any is started.
    pub fn run(&self) -> Result<ErrorTable> {
        self.run_with_progress(&|_, _| {})
    }

    /// [`run`](Self::run), telling `progress` of each finished row.
    pub fn run_with_progress(&self, progress: Progress) -> Result<ErrorTable> {
        self.tabulate(Arithmetic::new(self.precision, self.norm.digits_before(self.digits))?, progress)
    }

    /// Runs the study in the float type `T`, in place of its [`precision`](Self::precision).
    ///
    /// ```
    /// use uwdg::{Measure, Mp, Study, Value};
    ///
    /// let mut study = Study::default();
    /// (study.degrees, study.cells) = (vec![4], vec![640]);
    /// let flux = |table: uwdg::ErrorTable| table.get(4, 640, Measure::Flux).unwrap().error.clone();
    /// assert!(matches!(flux(study.run_in::<f64>()?), Value::Floor(_)));
    /// assert_eq!(flux(study.run_in::<Mp<160>>()?).to_string(), "3.13e-19");
    /// # Ok::<(), uwdg::Error>(())
    /// ```
    pub fn run_in<T: Real>(&self) -> Result<ErrorTable> {
        Self { precision: Precision::Bits(T::bits()), ..self.clone() }
            .tabulate(Arithmetic::of::<T>(self.norm.digits_before(self.digits))?, &|_, _| {})
    }

    fn tabulate(&self, arithmetic: Arithmetic, progress: Progress) -> Result<ErrorTable> {
        check_list(&self.degrees, "degree")?;
        check_list(&self.cells, "number of cells")?;
        self.measures.iter().try_for_each(|measures| check_list(measures, "measure"))?;
        self.degrees.iter().try_for_each(|&degree| check_degree(degree))?;
        let times =
            self.times.as_ref().map_or_else(|| vec![self.problem.end_time()], |times| times.each(&self.problem));
        if self.degrees.len() * self.cells.len() * times.len() > limits::ROWS {
            bail!(Limit, "the study has more than the limit of {} rows", limits::ROWS);
        }
        if self.certify {
            check_certifiable(&self.problem, self.measures.as_deref().unwrap_or_default())?;
        }
        // This refuses data that does not fit the ends, before any row is planned.
        self.problem.notes()?;
        let spans = match self.times.as_ref().is_some_and(Times::are_frames) && arithmetic.has_frames(&self.problem) {
            true => vec![0..1, 1..times.len()],
            false => Vec::from_iter((0..times.len()).map(|time| time..time + 1)),
        };
        let meshes = self.degrees.iter().flat_map(|&degree| self.cells.iter().map(move |&cells| (degree, cells)));
        let runs = Vec::from_iter(meshes.flat_map(|mesh| spans.iter().map(move |span| (mesh, span))));
        let rows = in_parallel(&runs, &|_, _| {}, |&((degree, cells), span)| {
            let case = Case::new(&self.problem.until(&times[span.end - 1]), degree, cells)?;
            self.row(&arithmetic, case.for_errors(), span.clone())
        })?;
        let values = in_parallel(&rows, progress, |row| match &row.work {
            Work::Confirm(plan) => {
                arithmetic.sizes(plan, &Vec::from_iter(row.measures.iter().copied().map(Quantity::Error)))
            }
            Work::Certify(certifier) => {
                Ok(Confirmed { values: certifier.bounds(&row.measures)?, extra: (), limit: None })
            }
        })?;
        let mut table = ErrorTable { study: self.clone(), entries: Vec::new(), notes: Vec::new() };
        let limits: BTreeSet<&str> = values.iter().filter_map(|found| found.limit).collect();
        let found = Vec::from_iter(rows.iter().zip(&values));
        for of_a_degree in found.chunks(self.cells.len() * spans.len()) {
            for (at, time) in times.iter().enumerate() {
                let span = spans.partition_point(|span| span.end <= at);
                for (row, found) in of_a_degree[span..].iter().step_by(spans.len()) {
                    let errors = found.values.iter().skip((at - row.times.start) * row.measures.len()).cloned();
                    let time = self.times.as_ref().map(|_| time);
                    table.push_row_at(time, row.work.case(), row.measures.iter().copied().zip(errors), &row.notes);
                }
            }
        }
        let note = |limit| format!("Some errors have fewer than the {} digits asked for: {limit}.", self.digits);
        if table.entries.iter().any(|entry| entry.error.is_short_of(self.digits)) {
            table.notes.extend(limits.into_iter().map(note));
        }
        let errors = table.entries.iter().filter_map(|entry| entry.error.number());
        let smallest = errors.fold(estimate(f64::INFINITY), |least, error| least.min(error.value()));
        table
            .notes
            .splice(0..0, self.problem.notes_above(&(smallest / estimate(self.digits as u32 + 1).exp10()), None)?);
        Ok(table)
    }

    fn row(&self, arithmetic: &Arithmetic, case: Case, times: Range<usize>) -> Result<Row> {
        let work = match self.certify {
            true => Work::Certify(Certifier::new(case, self.digits, arithmetic.fixed_bits())?),
            false => Work::Confirm(arithmetic.plan_of_frames(case, self.measures.as_deref(), times.len())?),
        };
        let (measures, mut notes) = defined_measures(work.case(), self.measures.as_deref())?;
        if let Work::Confirm(Plan { method: Method::Amplified(schedule), .. }) = &work
            && schedule.stepper != Stepper::CrankNicolson
        {
            let name = schedule.stepper.to_string().to_uppercase();
            notes.push(format!(
                "Rows with many {name} steps take them at once, as a power of its amplification polynomial."
            ));
        }
        Ok(Row { work, times, measures, notes })
    }

    /// The settings by their command-line names, as text that parses back to them.
    pub(crate) fn settings(&self) -> Vec<(&'static str, String)> {
        let mut settings = vec![("degree", comma_list(&self.degrees)), ("cells", comma_list(&self.cells))];
        settings.extend(self.problem.settings());
        settings.extend(self.times.as_ref().map(Times::setting));
        settings.push(("precision", self.precision.to_string()));
        settings.push(("digits", self.digits.to_string()));
        settings.push(("measure", self.measures.as_ref().map_or("all".into(), comma_list)));
        settings.extend(self.norm.setting());
        settings.extend(self.certify.then(|| ("certify", true.to_string())));
        settings
    }
}

/// The measures asked for, or all that the case defines; and notes on what lies outside the theory.
pub(crate) fn defined_measures(case: &Case, asked: Option<&[Measure]>) -> Result<(Vec<Measure>, Vec<String>)> {
    let mut measures = Vec::new();
    let mut left_out = Vec::<(String, Vec<Measure>)>::new();
    for &measure in asked.unwrap_or(Measure::ALL) {
        match measure.exists(case) {
            Ok(()) => measures.push(measure),
            Err(error) if asked.is_some() => return Err(error.at(measure)),
            Err(error) => {
                let message = error.to_string();
                let cause = message.split(';').next().unwrap_or_default();
                match left_out.iter_mut().find(|(known, _)| known == cause) {
                    Some((_, names)) => names.push(measure),
                    None => left_out.push((cause.into(), vec![measure])),
                }
            }
        }
    }
    let describe =
        |(cause, names): (String, Vec<Measure>)| format!("Left out {}: {cause}.", comma_list(names).replace(',', ", "));
    let mut notes: Vec<String> = left_out.into_iter().map(describe).collect();
    if case.degree == 1 {
        notes.push("At k = 1 every measure but l2 is outside the theory, which needs k ≥ 2.".into());
    }
    if case.assumption() == Ok(None) && !case.problem.ends.are_walls() {
        notes.push(
            "This flux on a nonuniform mesh is outside the paper's theory: P* exists, but A2 and A3 need a uniform mesh."
                .into(),
        );
    }
    Ok((measures, notes))
}
