//! Any solver's point values against the true solution.

mod report;
mod samples;

use rug::Rational;

use super::exact::{Exact, OF_A_SCHEME, TrueSolution};
use super::rates::{Orders, Rates};
use crate::digits::plan::check_digits;
use crate::digits::value::{Order, Value};
use crate::error::{Result, bail};
use crate::limits;
use crate::measure::Measure;
use crate::problem::Problem;
use crate::read::solution::SolutionFile;
use crate::read::table::{Certainty, Content, ErrorSeries, MeshError};
use crate::report::outcome::Outcome;
use crate::scalar::{Literal, Number, estimate, log_size, readable};
use samples::Samples;

/// The digits of the first true solution. It shows how many the errors need.
const FIRST_DIGITS: usize = 6;

const MEASURES: [Measure; 2] = [Measure::L2, Measure::Linf];

/// How to measure files of point values.
///
/// ```
/// use uwdg::check::SolutionFile;
/// use uwdg::compare::Compare;
/// use uwdg::num_complex::Complex64;
///
/// // The default wave exp(3i(x − 3t)), with an error in its phase of order 2.
/// let file = |count: u32| {
///     let x: Vec<f64> = (0..count).map(|j| std::f64::consts::TAU * f64::from(j) / f64::from(count)).collect();
///     let u: Vec<_> = x.iter().map(|x| Complex64::cis(3.0 * x - 9.0 + f64::from(count).powi(-2))).collect();
///     SolutionFile::from_samples(uwdg::Problem::default(), None, &[&x], &u)
/// };
/// let mut compare = Compare::default();
/// compare.expect = Some(2.0);
/// let compared = compare.run(&[file(16)?, file(32)?])?;
/// assert_eq!((compared.entries[2].error.to_string().as_str(), compared.outcome()), ("9.77e-04", uwdg::Outcome::Holds));
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Compare {
    /// One time step for each file, to take the orders against. `None` takes them against the spacing of the points.
    pub steps: Option<Vec<Rational>>,
    /// The order that both errors should at least have, as in [`Rates::expect`].
    pub expect: Option<f64>,
    /// The significant digits to show.
    pub digits: usize,
}

impl Default for Compare {
    fn default() -> Self {
        Self { steps: None, expect: None, digits: 3 }
    }
}

/// One error of one file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// The file's name.
    pub file: String,
    /// The intervals between its points along x.
    pub cells: u64,
    /// The spacing of its points, or its time step.
    pub h: Number,
    /// [`Measure::L2`], the root mean square over the points, or [`Measure::Linf`], the largest.
    pub measure: Measure,
    /// The error. It is a [`Value::Floor`] if the file's own digits can make it, and [`Value::Unconfirmed`] if the true
    /// solution's can.
    pub error: Value,
    /// The order against the file before.
    pub order: Option<Order>,
}

/// The result of a [`Compare`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Compared {
    /// The settings that gave it.
    pub settings: Compare,
    /// The equation and its data.
    pub problem: Problem,
    /// The errors, from the coarsest file to the finest.
    pub entries: Vec<Entry>,
    /// Their fitted orders, and the verdict on each if an order was expected.
    pub orders: Orders,
    /// How the files were read, what most of an error is, and why any digits are missing.
    pub notes: Vec<String>,
}

impl Compared {
    /// The verdict on the expected order. Without one, it is inconclusive if some error is not resolved.
    pub fn outcome(&self) -> Outcome {
        let is_open =
            self.settings.expect.is_none() && self.entries.iter().any(|entry| entry.error == Value::Unconfirmed);
        if is_open { Outcome::Inconclusive } else { self.orders.outcome() }
    }
}

impl Compare {
    /// Measures the files, which must have one problem.
    pub fn run(&self, files: &[SolutionFile]) -> Result<Compared> {
        check_digits(self.digits)?;
        let samples = self.samples(files)?;
        let (problem, mut notes) =
            (&files[0].problem, Vec::from_iter(files.iter().flat_map(|file| file.notes.clone())));
        let (truth, errors) = self.resolved(problem, &samples)?;
        notes.dedup();
        notes.extend(truth.found.notes.clone());
        let mut entries: Vec<Entry> = Vec::new();
        for (samples, errors) in samples.iter().zip(errors) {
            for (measure, error) in MEASURES.into_iter().zip(errors) {
                let (h, earlier) = (
                    Number::exact(samples.h.clone(), self.digits),
                    entries.iter().rfind(|entry| entry.measure == measure),
                );
                let order = earlier.and_then(|e| {
                    Order::between(e.error.number()?, error.number()?, log_size(&(e.h.value().clone() / h.value())))
                });
                entries.push(Entry { file: samples.name.clone(), cells: samples.intervals, h, measure, error, order });
            }
        }
        if entries.iter().any(|entry| self.is_short(&entry.error)) {
            let cause = truth.limit.map_or(String::new(), |cause| format!(": {cause}"));
            notes.push(format!(
                "The true solution is known to within {}, which leaves some errors fewer digits{cause}.",
                readable(&truth.found.radius(), 2)
            ));
        }
        notes.extend(samples[samples.len() - 1].likely_cause(&truth)?);
        Ok(Compared {
            orders: self.orders(&entries)?,
            settings: self.clone(),
            problem: problem.clone(),
            entries,
            notes,
        })
    }

    /// The files, by decreasing h.
    fn samples(&self, files: &[SolutionFile]) -> Result<Vec<Samples>> {
        let Some(first) = files.first() else { bail!(Invalid, "at least one file is needed") };
        let stated = |file: &SolutionFile| file.problem.settings_without(&OF_A_SCHEME);
        if let Some(other) = files.iter().find(|file| stated(file) != stated(first)) {
            bail!(Invalid, "{} and {} have different settings; compare them one at a time", first.name, other.name);
        }
        let mut all: Vec<Samples> =
            files.iter().map(|file| Samples::new(file).map_err(|error| error.at(&file.name))).collect::<Result<_>>()?;
        if let Some(steps) = &self.steps {
            if steps.len() != files.len() || steps.iter().any(|step| *step <= 0) {
                bail!(Invalid, "--steps needs one positive time step for each of the {} files", files.len());
            }
            all.iter_mut()
                .zip(steps)
                .for_each(|(samples, step)| samples.h = rug::Float::with_val(samples.h.prec(), step));
        }
        all.sort_by(|a, b| b.h.total_cmp(&a.h));
        if let Some([a, b]) = all.array_windows().find(|[a, b]| a.h == b.h) {
            let cure = if self.steps.is_some() {
                "time step; give each once"
            } else {
                "spacing; for an order in time, give --steps"
            };
            bail!(Invalid, "{} and {} have the same {cure}", a.name, b.name);
        }
        Ok(all)
    }

    fn is_short(&self, error: &Value) -> bool {
        *error == Value::Unconfirmed || error.number().is_some_and(|number| number.digits() < self.digits)
    }

    /// A true solution with the digits that the errors need, as far as it has them; and the errors.
    fn resolved(&self, problem: &Problem, samples: &[Samples]) -> Result<(TrueSolution, Vec<[Value; 2]>)> {
        let most =
            (samples.iter().map(|samples| samples.digits).max().unwrap_or(0) + self.digits + 1).min(limits::DIGITS);
        let measured = |digits: usize| {
            let truth = Exact { problem: problem.clone(), digits, times: None }.run()?;
            let errors =
                samples.iter().map(|samples| samples.errors(&truth, self.digits)).collect::<Result<Vec<_>>>()?;
            Ok::<_, crate::error::Error>((truth, errors))
        };
        let mut found = measured(FIRST_DIGITS)?;
        while found.1.iter().flatten().any(|error| self.is_short(error))
            && found.0.digits == found.0.settings.digits
            && found.0.digits < most
        {
            let lacking = |error: &Value| self.digits + 2 - error.number().map_or(0, Number::digits);
            let more = found.1.iter().flatten().filter(|error| self.is_short(error)).map(lacking).max().unwrap_or(0);
            let Ok(finer) = measured((found.0.digits + more).min(most)) else { break };
            found = finer;
        }
        Ok(found)
    }

    /// The errors as a table for `rates`.
    fn orders(&self, entries: &[Entry]) -> Result<Orders> {
        let sample = |(line, entry): (usize, &Entry)| {
            let content = match &entry.error {
                Value::Confirmed(number) => Content::Number(Literal::parse(&number.to_string())?),
                Value::Floor(number) => Content::AtFloor(Literal::parse(&number.to_string())?),
                _ => Content::Word("unresolved".into(), true),
            };
            Ok(MeshError {
                line,
                mesh: readable(entry.h.value(), 4),
                h: estimate(entry.h.value()),
                scale: estimate(entry.h.value()),
                content,
            })
        };
        let (mesh_name, against) =
            if self.steps.is_some() { ("dt", "time step") } else { ("h", "spacing of the points") };
        let series = |measure: Measure| {
            let samples = (1..)
                .zip(entries.iter().filter(|entry| entry.measure == measure))
                .map(sample)
                .collect::<Result<_>>()?;
            Ok(ErrorSeries {
                name: measure.name().into(),
                mesh_name: mesh_name.into(),
                samples,
                certainty: Certainty::Sure,
            })
        };
        let series = MEASURES.into_iter().map(series).collect::<Result<_>>()?;
        Rates { expect: self.expect, ..Rates::default() }.orders(
            series,
            format!("The orders are against the {against}."),
            Vec::new(),
        )
    }
}
