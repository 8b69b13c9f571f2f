//! Another solver's right-hand side against ours. `docs/checking.md` says how to use it.

mod report;

use num_complex::Complex64;

use crate::digits::precision::Precision;
use crate::error::{Result, bail};
use crate::limits;
use crate::problem::Problem;
use crate::read::solution::{Basis, SolutionFile};
use crate::report::outcome::Outcome;
use crate::scalar::Number;
use crate::scheme::case::Case;
use crate::verdict::diagnosis::Cause;
use crate::verdict::slope::{Judgement, judge, random_coefficients, without_data};

/// A function is tried on so many states. The second also shows what it keeps from the first.
const STATES: u64 = 2;

/// How to judge a right-hand side.
///
/// ```
/// use uwdg::rhs::Rhs;
/// use uwdg::{Outcome, Problem};
///
/// let verdict = Rhs::default().of_function(&Problem::default(), 3, 8, |c| c.to_vec())?;
/// assert_eq!(verdict.outcome, Outcome::Fails);
/// println!("The right-hand side {}.", verdict.finding);
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Rhs {
    /// The arithmetic of the user's code. [`Precision::Auto`] goes by the digits of its numbers.
    pub precision: Precision,
    /// What the coefficients of a [function](Self::of_function) multiply. A file has its own.
    pub basis: Basis,
}

/// The result of an [`Rhs`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The scheme that was stated.
    pub problem: Problem,
    /// k.
    pub degree: usize,
    /// N.
    pub cells: u64,
    /// The root mean square of the difference of the two slopes, as a share of the larger.
    pub distance: Number,
    /// The share that round-off can explain.
    pub allowed: Number,
    /// Whether the slopes agree, differ, or could have hidden a flaw.
    pub outcome: Outcome,
    /// The kinds of flaw that were found.
    pub causes: Vec<Cause>,
    /// The flags with which the slopes agree, if any state the flaws.
    pub agrees_with: Option<String>,
    /// The rest of a sentence that starts with "The right-hand side".
    pub finding: String,
    /// How the numbers were read.
    pub notes: Vec<String>,
}

impl Rhs {
    /// Judges du_h/dt in `slope` for the u_h in `state`. The problem is that of the state; its data and its time play no part.
    pub fn run(&self, state: &SolutionFile, slope: &SolutionFile) -> Result<Verdict> {
        let Judgement { case, distance, allowed, outcome, diagnosis, notes } = judge(state, slope, self.precision)?;
        Ok(Verdict {
            degree: case.degree,
            cells: case.grid.cells(),
            problem: case.problem,
            distance: Number::exact(distance, 2),
            allowed: Number::exact(allowed, 2),
            outcome,
            causes: diagnosis.causes,
            agrees_with: diagnosis.agrees_with,
            finding: diagnosis.finding,
            notes,
        })
    }

    /// Judges a function from coefficients to their derivatives in time, on seeded random states. Both are laid out as in
    /// [`SolutionFile::from_coefficients`]. It gives the first verdict that is no pass.
    pub fn of_function(
        &self,
        problem: &Problem,
        degree: usize,
        cells: u64,
        mut slope_of: impl FnMut(&[Complex64]) -> Vec<Complex64>,
    ) -> Result<Verdict> {
        let count = u128::from(Case::new(&without_data(problem), degree, cells)?.grid.cells()) * (degree as u128 + 1);
        let count = count.saturating_pow(problem.dimension() as u32);
        if count > u128::from(limits::SOLUTION_ROWS) {
            bail!(
                Limit,
                "{count} coefficients are past the limit of {}; a few cells show any flaw",
                limits::SOLUTION_ROWS
            );
        }
        let file = |name: &str, numbers: &[Complex64]| -> Result<SolutionFile> {
            let file =
                SolutionFile::from_coefficients(problem.clone(), degree, numbers).map_err(|error| error.at(name))?;
            Ok(SolutionFile { name: name.into(), basis: self.basis, ..file })
        };
        let mut verdict = |seed: u64| {
            let state = random_coefficients(count as usize, seed);
            let slope = slope_of(&state);
            if slope.len() != state.len() {
                bail!(Invalid, "the function returns {} numbers for {count} coefficients", slope.len());
            }
            self.run(&file("the state", &state)?, &file("the slope", &slope)?)
        };
        (2..=STATES).try_fold(
            verdict(1)?,
            |found, seed| if found.outcome == Outcome::Holds { verdict(seed) } else { Ok(found) },
        )
    }
}

/// Asserts that `slope_of` is the right-hand side of the problem's scheme, in the Legendre basis.
///
/// ```
/// use uwdg::num_complex::Complex64;
///
/// // Degree 1 with the alternating flux, on 6 cells of width 1.
/// let slope_of = |c: &[Complex64]| {
///     let value = |j: usize| c[2 * (j % 6)] + c[2 * (j % 6) + 1];
///     let slope = |j: usize| 2.0 * c[2 * (j % 6) + 1];
///     let of_cell = |j| [slope(j + 1) - slope(j), 3.0 * (slope(j + 1) + slope(j) - 2.0 * (value(j) - value(j + 5)))];
///     (0..6).flat_map(of_cell).map(|term| Complex64::i() * term).collect()
/// };
/// let mut problem = uwdg::Problem::default();
/// problem.set("domain", "0,6")?;
/// uwdg::rhs::assert_rhs(&problem, 1, 6, slope_of);
/// # Ok::<(), uwdg::Error>(())
/// ```
///
/// # Panics
///
/// With the whole finding, unless it is.
///
/// ```should_panic
/// uwdg::rhs::assert_rhs(&uwdg::Problem::default(), 2, 6, |c| c.to_vec());
/// ```
#[track_caller]
pub fn assert_rhs(problem: &Problem, degree: usize, cells: u64, slope_of: impl FnMut(&[Complex64]) -> Vec<Complex64>) {
    match Rhs::default().of_function(problem, degree, cells, slope_of) {
        Ok(verdict) => assert!(verdict.outcome == Outcome::Holds, "{verdict}"),
        Err(error) => panic!("the right-hand side cannot be judged: {error}"),
    }
}
