//! Another solver's output, against the exact solution and the exact semi-discrete one.

mod foreign;
mod report;

use rug::Float;
use rug::ops::Pow;

use super::study::{ErrorTable, Study, check_list, defined_measures};
use crate::digits::confirm::{Plan, Run};
use crate::digits::judge::{Reading, readings};
use crate::digits::precision::Precision;
use crate::digits::value::Value;
use crate::error::{Result, bail};
use crate::measure::{Measure, Quantity, Ruler, unrolled};
use crate::parallel::{Progress, in_parallel};
use crate::problem::Problem;
pub use crate::read::solution::SolutionFile;
use crate::report::outcome::Outcome;
use crate::scalar::{Number, Real, estimate};
use crate::scheme::case::Case;
use crate::scheme::ring::from_series;
use crate::scheme::wave_ring::WaveRing;
use foreign::Foreign;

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
/// assert_eq!(Check::default().run(&[file])?.outcome(), Outcome::Fails);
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
}

impl Default for Check {
    fn default() -> Self {
        Self { measures: None, digits: 3, tolerance: 0.01, precision: Precision::Auto }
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
    /// The most that counts as agreement: the tolerance, or what rounding can explain if that is more.
    pub allowed: Number,
    /// Whether the file agrees, differs, or has too few digits to tell.
    pub outcome: Outcome,
    /// The same in words.
    pub reason: &'static str,
}

impl Comparison {
    /// The worst outcome of any file.
    pub fn outcome(&self) -> Outcome {
        Outcome::worst(self.distances.iter().map(|distance| distance.outcome))
    }
}

/// The scheme's own errors that set the scale of agreement.
const YARDSTICKS: [Measure; 3] = [Measure::L2, Measure::Flux, Measure::CellAvg];

/// One file, ready to be measured.
struct Job<'a> {
    file: &'a SolutionFile,
    foreign: Foreign,
    plan: Plan,
    /// The same case with the whole mesh as one period, since a wrong solution has no symmetry.
    whole: Case,
    measures: Vec<Measure>,
    notes: Vec<String>,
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
        let files: Vec<&SolutionFile> = files.iter().collect();
        let mut jobs = in_parallel(&files, &|_, _| {}, |file| self.job(file).map_err(|error| error.at(&file.name)))?;
        let mesh = |job: &Job| (job.whole.degree, job.whole.grid.cells());
        jobs.sort_by_key(mesh);
        let Some(first) = jobs.first() else { bail!(Invalid, "at least one file is needed") };
        let problem = first.whole.problem.clone();
        for [a, b] in jobs.array_windows() {
            if mesh(a) == mesh(b) {
                bail!(
                    Invalid,
                    "{} and {} have the same k and N; give one file for each mesh",
                    a.file.name,
                    b.file.name
                );
            }
            if (Problem { mesh: problem.mesh.clone(), ..b.whole.problem.clone() }) != problem {
                bail!(
                    Invalid,
                    "{} and {} have different settings; check them one at a time",
                    first.file.name,
                    b.file.name
                );
            }
        }
        let found = in_parallel(&jobs, progress, |job| job.measure().map_err(|error| error.at(&job.file.name)))?;

        let (mut degrees, mut cells): (Vec<_>, Vec<_>) = jobs.iter().map(mesh).unzip();
        cells.sort_unstable();
        degrees.dedup();
        cells.dedup();
        let study = Study {
            problem,
            degrees,
            cells,
            measures: self.measures.clone(),
            precision: self.precision,
            digits: self.digits,
        };
        let errors = ErrorTable { study, entries: Vec::new(), notes: Vec::new() };
        let mut comparison = Comparison { reference: errors.clone(), errors, distances: Vec::new() };
        for (job, mut values) in jobs.into_iter().zip(found) {
            let (own, rest) = (job.measures.len(), values.split_off(2 * job.measures.len()));
            let reference = values.split_off(own);
            let marked = job.measures.iter().zip(values).map(|(&measure, value)| (measure, job.marked(measure, value)));
            comparison.errors.push_row(&job.plan.case, marked, job.notes.clone());
            comparison.reference.push_row(&job.plan.case, job.measures.iter().copied().zip(reference), Vec::new());
            comparison.distances.push(self.distance(&job, &rest[0], &rest[1..]));
        }
        Ok(comparison)
    }

    fn job<'a>(&self, file: &'a SolutionFile) -> Result<Job<'a>> {
        let foreign = Foreign::new(file)?;
        let whole = Case::on_grid(&foreign.case.problem, foreign.case.degree, foreign.case.grid.unrolled())?;
        let plan = Plan::new(foreign.case.clone(), self.digits)?;
        let (measures, notes) = defined_measures(&plan.case, self.measures.as_deref())?;
        Ok(Job { file, plan, whole, measures, notes: [foreign.notes.clone(), notes].concat(), foreign })
    }

    fn distance(&self, job: &Job, distance: &Value, yardsticks: &[Value]) -> Distance {
        let size = |value: &Value| value.number().map_or(estimate(0), |number| estimate(number.value()));
        let smallest = yardsticks.iter().map(size).fold(size(&yardsticks[0]), |low, next| low.min(&next));
        let tolerated = smallest * self.tolerance;
        let epsilon: Float = match (self.precision, job.file.values.digits) {
            (Precision::F32, _) => estimate(f32::EPSILON),
            (Precision::Bits(bits), _) => estimate(2) >> bits,
            (Precision::Auto, digits @ 21..) => estimate(10).pow(4 - digits as i32),
            _ => estimate(f64::EPSILON),
        };
        let rounding = epsilon * &job.plan.stiffness * &job.plan.amplitude + &job.foreign.noise;
        let (found, allowed, own) = (size(distance), tolerated.clone().max(&rounding), size(&yardsticks[0]));
        let (outcome, reason) = match () {
            () if *distance == Value::Unconfirmed => {
                (Outcome::Inconclusive, "inconclusive: the distance could not be confirmed")
            }
            () if job.foreign.misfit > allowed => {
                (Outcome::Fails, "differs: the samples are no polynomial of this degree")
            }
            () if found <= tolerated => (Outcome::Holds, "agrees"),
            () if found > allowed => (Outcome::Fails, "differs"),
            // Wrong initial data would show at about the size of the L² error.
            () if found.clone() * 10u32 <= own || own.is_zero() => (Outcome::Holds, "agrees, up to rounding"),
            () => (Outcome::Inconclusive, "inconclusive: rounding hides the scheme's own error"),
        };
        let (file, degree, cells) = (job.file.name.clone(), job.whole.degree, job.whole.grid.cells());
        Distance {
            file,
            degree,
            cells,
            distance: distance.clone(),
            allowed: Number::exact(allowed, 2),
            outcome,
            reason,
        }
    }
}

impl Job<'_> {
    /// The file's measures, the reference's, the distance between the two, and the yardsticks.
    fn measure(&self) -> Result<Vec<Value>> {
        self.plan.confirm(|run: &Run| {
            let (rings, theirs) = (WaveRing::all(&self.whole), [self.foreign.modes_in()]);
            let ours = from_series(theirs[0].ncols(), |j| unrolled(&self.plan.case, &run.rings, &run.parts, j as u64));
            let difference = Ruler::new(&self.whole, &rings, &[&theirs[0] - ours]).norm().to_float();
            let (theirs, ours) =
                (Ruler::new(&self.whole, &rings, &theirs), Ruler::new(&self.plan.case, &run.rings, &run.parts));
            let read = |ruler, measures: &[Measure]| readings(ruler, measures.iter().copied().map(Quantity::Error));
            let distance = vec![Some(Reading { value: difference, like: Quantity::Error(Measure::L2) })];
            Ok([read(&theirs, &self.measures)?, read(&ours, &self.measures)?, distance, read(&ours, &YARDSTICKS)?]
                .into_iter()
                .flatten()
                .collect())
        })
    }

    /// A measure that the rounding of the file could have made is at the floor.
    fn marked(&self, measure: Measure, value: Value) -> Value {
        let gain = (self.whole.steepness() / self.whole.mesh_size(64)).pow(measure.derivatives() as u32);
        match value {
            Value::Confirmed(number) if *number.value() < gain * &self.foreign.noise => {
                Value::Floor(Number::exact(number.value().clone(), number.digits().min(3)))
            }
            other => other,
        }
    }
}
