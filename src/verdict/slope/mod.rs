//! A user's dc/dt against ours, for one state c. No time step and no true solution stands between the two.
//!
//! The right-hand side is linear in every [parameter](terms::Parameter) that people get wrong. So a flaw is found by least
//! squares, tried for each of a few [discrete choices](choices). The same columns give the [power] of the test.

mod choices;
mod fit;
mod flaws;
mod kind;
mod place;
mod power;
mod terms;

use rug::Float;

use super::agreement::epsilon;
use super::diagnosis::Diagnosis;
use super::user_solution::UserSolution;
use crate::algebra::products::Matrix;
use crate::digits::precision::Precision;
use crate::error::{Result, bail};
use crate::problem::force::Force;
use crate::problem::{Domain, Problem, Waves};
use crate::read::solution::{Basis, SolutionFile};
use crate::report::outcome::Outcome;
use crate::scalar::{DoubleDouble, Real, Scoped, converted, estimate, largest_exponent, with_bits};
use crate::scheme::case::Case;
use crate::scheme::solution::squares;
pub(crate) use power::random_coefficients;
use terms::Terms;

/// Our dc/dt has so many more bits than the user's arithmetic.
const SPARE_BITS: i32 = 32;

/// Past this power of two, the fifth power of a state may leave the range of double-double.
const LARGEST_EXPONENT: i32 = 60;

/// What is found of one state and its slope. Sizes are shares of the larger of the two slopes.
pub(crate) struct Judgement {
    pub case: Case,
    pub distance: Float,
    pub allowed: Float,
    pub outcome: Outcome,
    pub diagnosis: Diagnosis,
    pub notes: Vec<String>,
}

/// A state and its slope as they were written, with what rounding can have done to them.
struct Pair<'a> {
    files: [&'a SolutionFile; 2],
    read: [UserSolution; 2],
    /// The stated scheme, on a mesh that is one period.
    case: Case,
    force: Force,
    epsilon: Float,
}

/// One way to read the files, and one scheme.
#[derive(Clone)]
struct Choice {
    basis: (Basis, Domain),
    is_swapped: bool,
    case: Case,
}

/// A right-hand side needs no data, but data may state the dimension.
pub(crate) fn without_data(problem: &Problem) -> Problem {
    let [along_x, along_y] = problem.domain.sides();
    let domain = if problem.dimension() == 2 { along_x.by(along_y) } else { along_x };
    Problem {
        domain,
        data: None,
        waves: Waves::default(),
        integrator: crate::problem::Integrator::Exact,
        ..problem.clone()
    }
}

pub(crate) fn judge(state: &SolutionFile, slope: &SolutionFile, precision: Precision) -> Result<Judgement> {
    let problem = without_data(&state.problem);
    let state = SolutionFile { problem, ..state.clone() };
    let of_state = UserSolution::new(&state).map_err(|error| error.at(&state.name))?;
    let degree = of_state.case.degree;
    let cells = of_state.case.grid.cells();
    let slope = SolutionFile { problem: of_state.case.problem.clone(), degree: Some(degree), ..slope.clone() };
    let of_slope = UserSolution::new(&slope).map_err(|error| error.at(&slope.name))?;
    if of_slope.case.grid != of_state.case.grid {
        bail!(
            Invalid,
            "{} has {cells} cells and {} has {}; both must lie on one mesh",
            state.name,
            slope.name,
            of_slope.case.grid.cells()
        );
    }
    let digits = state.numbers.values.digits.min(slope.numbers.values.digits);
    let density = with_bits(64, || squares(&of_state.case, &of_state.coefficients).to_f64()).max(f64::MIN_POSITIVE);
    let pair = Pair {
        epsilon: epsilon(precision, digits, state.numbers.is_single || slope.numbers.is_single),
        case: Case::on_grid(&of_state.case.problem, degree, of_state.case.grid.unrolled())?,
        force: Force::of(&of_state.case.problem, density)?,
        files: [&state, &slope],
        read: [of_state, of_slope],
    };
    let bits = (SPARE_BITS - pair.epsilon.get_exp().unwrap_or(0)) as u32;
    let is_in_range =
        pair.read.iter().all(|function| largest_exponent(&function.coefficients).abs() < LARGEST_EXPONENT);
    with_bits(bits.max(128) + 63, || {
        if bits <= DoubleDouble::bits() && is_in_range { pair.judge::<DoubleDouble>() } else { pair.judge::<Scoped>() }
    })
}

fn norm<T: Real>(case: &Case, function: &Matrix<T>) -> Float {
    estimate(squares(case, function).sqrt())
}

impl Pair<'_> {
    fn judge<T: Real>(&self) -> Result<Judgement> {
        let [state, slope] =
            self.read.each_ref().map(|function| function.coefficients.map(|c| converted::<_, T>(&c, 0)));
        let terms = Terms::new(&self.case, &self.force, &state)?;
        let miss = &slope - &terms.stated;
        let gain = power::gain(&self.case);
        let distance = norm(&self.case, &miss);
        let allowed = self.allowed(&gain, &norm(&self.case, &state), &norm(&self.case, &terms.stated));
        let plain = |finding: String| Diagnosis { causes: Vec::new(), agrees_with: None, finding };
        let (outcome, diagnosis) = if self.read.iter().any(|function| function.misfit > allowed) {
            (
                Outcome::Fails,
                plain(format!(
                    "has samples that are no polynomial of degree {} on each cell; check --degree",
                    self.case.degree
                )),
            )
        } else if distance > allowed {
            let is_read_right = place::is_right_somewhere(&self.case, &slope, &miss, &allowed);
            let found = choices::explanation::<T>(self, &(allowed.clone() / norm(&self.case, &slope)), is_read_right);
            let unexplained = || {
                let mut diagnosis = place::diagnosis(&self.case, &miss, &allowed);
                diagnosis.finding.extend(kind::of(self, &allowed).map(|kind| format!(". {kind}")));
                diagnosis
            };
            (Outcome::Fails, found.unwrap_or_else(unexplained))
        } else if let Some(blind_spot) = power::blind_spot(&self.case, &state, &terms, &gain, &allowed) {
            (
                Outcome::Inconclusive,
                plain(format!(
                    "cannot show {blind_spot}; use random complex coefficients of size 1 on a small mesh, with all their digits"
                )),
            )
        } else {
            (Outcome::Holds, plain("agrees to round-off".into()))
        };
        let size = norm(&self.case, &terms.stated).max(&norm(&self.case, &slope));
        let [distance, allowed] =
            [distance, allowed].map(|length| if size.is_zero() { length } else { length / &size });
        let mut notes = self.read[0].notes.clone();
        notes.extend(self.read[1].notes.iter().filter(|note| !self.read[0].notes.contains(note)).cloned());
        notes.extend(self.force.notes_on_gaps());
        Ok(Judgement { case: self.read[0].case.clone(), distance, allowed, outcome, diagnosis, notes })
    }

    /// What the digits of the files and the user's arithmetic can explain, where S magnifies a rough function by `gain`.
    fn allowed(&self, gain: &Float, of_state: &Float, of_slope: &Float) -> Float {
        /// Sums and changes of basis cost so many roundings for each (k + 1)². Single floats cannot afford as wide a margin.
        const ROUNDINGS: [f64; 2] = [16.0, 1.0];
        let per_entry = ROUNDINGS[usize::from(self.epsilon >= f32::EPSILON)];
        // A width that is the difference of two nodes has their rounding errors.
        let sides = self.case.problem.sides();
        let of_widths = crate::scalar::largest(sides.iter().map(|side| side.farthest_from_zero() / side.length(64)))
            * self.case.grid.cells()
            / self.case.grid.narrowest();
        let roundings = (of_widths / 2u32 + (self.case.degree + 1).pow(2) as u32) * per_entry;
        (gain.clone() * of_state + of_slope) * roundings * &self.epsilon
            + &self.read[1].noise
            + gain.clone() * &self.read[0].noise * 2u32
    }
}
