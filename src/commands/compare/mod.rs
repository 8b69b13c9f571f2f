//! Any solver's solutions against the true solution, or against the semi-discrete one.

mod cause;
mod cells;
mod found;
mod grid;
mod plot;
mod points;
mod report;
mod samples;
mod table;
mod times;

use std::fmt;
use std::str::FromStr;

use rug::Rational;

use super::exact::OF_A_SCHEME;
use super::study::check_list;
use crate::digits::plan::check_digits;
use crate::error::{Error, Result, bail};
use crate::measure::{Measure, Norm};
use crate::problem::names::by_name;
use crate::read::solution::SolutionFile;
pub use table::{Compared, Drift, Entry};

/// The measures of values at points.
const OF_POINTS: [Measure; 2] = [Measure::L2, Measure::Linf];

/// What the files are measured against. It parses from `exact` or `scheme`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Against {
    /// The true solution u.
    #[default]
    Exact,
    /// The semi-discrete solution on the file's own mesh, which has no time error. The distance is then the error of the
    /// file's time steps alone.
    Scheme,
}

impl FromStr for Against {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        by_name(text, &[Self::Exact, Self::Scheme], "reference")
    }
}

impl fmt::Display for Against {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Exact { "exact" } else { "scheme" })
    }
}

/// How to measure files of point values, or DG solutions. [`SolutionFile::read_points`] reads either.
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
    /// The order that all errors should at least have, as in [`Rates::expect`](crate::rates::Rates::expect).
    pub expect: Option<f64>,
    /// The significant digits to show.
    pub digits: usize,
    /// With a degree, the files are DG solutions of the problem's scheme, and their errors are integrated over the cells.
    pub degree: Option<usize>,
    /// The measures. `None` takes `l2` and `linf` of values at points, and all that a DG solution has; but `l2` alone against
    /// the scheme.
    pub measures: Option<Vec<Measure>>,
    /// The reference.
    pub against: Against,
    /// Whether norms are means or integrals.
    pub norm: Norm,
}

impl Default for Compare {
    fn default() -> Self {
        Self {
            steps: None,
            expect: None,
            digits: 3,
            degree: None,
            measures: None,
            against: Against::Exact,
            norm: Norm::Mean,
        }
    }
}

impl Compare {
    /// Measures the files, which must have one problem.
    pub fn run(&self, files: &[SolutionFile]) -> Result<Compared> {
        self.check(files)?;
        let mut notes = Vec::from_iter(files.iter().flat_map(|file| file.notes.clone()));
        if self.has_cells() {
            let (measures, measured) = cells::measured(self, files, &mut notes)?;
            return Compared::new(self, &files[0].problem, &measures, measured, notes);
        }
        let measures = self.measures.clone().unwrap_or(OF_POINTS.into());
        if let Some(measure) = measures.iter().find(|measure| !OF_POINTS.contains(measure)) {
            bail!(Invalid, "values at points have only l2 and linf; for {measure} of a DG solution, give --degree");
        }
        let finest = self.steps.as_ref().and_then(|steps| (0..steps.len()).min_by_key(|&at| &steps[at]));
        let mut measured = points::measured(files, self.norm.digits_before(self.digits), finest, &mut notes)?;
        for frame in measured.iter_mut().flat_map(|file| &mut file.frames) {
            frame.errors =
                measures.iter().map(|&measure| frame.errors[usize::from(measure == Measure::Linf)].clone()).collect();
        }
        Compared::new(self, &files[0].problem, &measures, measured, notes)
    }

    /// Whether the files are DG solutions.
    fn has_cells(&self) -> bool {
        self.degree.is_some() || self.against == Against::Scheme
    }

    /// The settings of a problem that do not count.
    fn unused(&self) -> &'static [&'static str] {
        match self.against {
            Against::Scheme => &["integrator"],
            Against::Exact if self.has_cells() => &["initial", "integrator", "quadrature", "mass"],
            Against::Exact => &OF_A_SCHEME,
        }
    }

    fn check(&self, files: &[SolutionFile]) -> Result<()> {
        check_digits(self.digits)?;
        self.measures.iter().try_for_each(|measures| check_list(measures, "measure"))?;
        let Some(first) = files.first() else { bail!(Invalid, "at least one file is needed") };
        // Each file has its own times, and may have its own mesh.
        let stated = |file: &SolutionFile| file.problem.settings_without(&[self.unused(), &["time", "mesh"]].concat());
        if let Some(other) = files.iter().find(|file| stated(file) != stated(first)) {
            bail!(Invalid, "{} and {} have different settings; compare them one at a time", first.name, other.name);
        }
        let Some(steps) = &self.steps else { return Ok(()) };
        if steps.len() != files.len() || steps.iter().any(|step| *step <= 0) {
            bail!(Invalid, "--steps needs one positive time step for each of the {} files", files.len());
        }
        Ok(())
    }
}
