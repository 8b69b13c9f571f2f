//! All that is known exactly about one flux at one degree, on a uniform mesh.

mod asymptotics;
mod plot;
mod report;
mod stability;

pub use asymptotics::Asymptotic;
pub use stability::Stability;

use rug::{Float, Rational};

use crate::algebra::roots::Roots;
use crate::error::{Error, Result};
use crate::measure::claims::{Claim, claims};
use crate::parallel;
use crate::problem::{Flux, Mesh, Problem};
use crate::scheme::assumption::{Assumption, classify, is_local, resonance};
use crate::scheme::case::check_degree;
use crate::scheme::cell::Cell;
use crate::scheme::special_points::SpecialPoints;
use crate::scheme::{dispersion, siac};

/// Enough for 50 decimals.
const POINT_BITS: u32 = 170;

/// What is known exactly of one scheme on a uniform mesh. A degenerate flux is explained, not refused.
///
/// ```
/// use uwdg::{Assumption, Flux, Inspection};
///
/// let scheme = Inspection::new(&Flux::central(), 2, None)?;
/// assert_eq!(scheme.assumption, Some(Assumption::A2));
/// assert_eq!(scheme.c, Some((-6).into()));
/// assert_eq!(scheme.tuned.unwrap().flux, Flux::new(0, 6, 0));
/// # Ok::<(), uwdg::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Inspection {
    /// The flux.
    pub flux: Flux,
    /// k.
    pub degree: usize,
    /// N, if one was given. Without it, the assumption is the one that holds for some N.
    pub cells: Option<u64>,
    /// The assumption that holds. `None` where P* does not exist.
    pub assumption: Option<Assumption>,
    /// Why, in words.
    pub reason: String,
    /// hΓ.
    pub gamma: Rational,
    /// hΛ.
    pub lambda: Rational,
    /// Half the trace of Q, x. The eigenvalues of Q are x ± √(x² − 1). `None` where Λ = 0.
    pub half_trace: Option<Rational>,
    /// b. `None`, like c, the points and the dispersion constant, where P† does not exist.
    pub b: Option<Rational>,
    /// c.
    pub c: Option<Rational>,
    /// D⁰, D¹ and D² in ξ, each increasing and good to 50 decimals.
    pub points: Option<[Vec<Float>; 3]>,
    /// The 2k + 1 SIAC weights.
    pub siac: Vec<Rational>,
    /// C in the physical eigenvalue −ω²(1 + C (ωh)^2k + …).
    pub dispersion_constant: Option<Rational>,
    /// The N from which the post-processed error from u_I has order 2k and not 2k + 2, on a uniform mesh. It is that
    /// of the [`problem`](Self::problem), or else of the default one. `None` unless C exists and is not zero, and the
    /// equation is the free one.
    pub crossover: Option<Float>,
    /// The flux with the same α₁ and β₂ whose C is zero, if there is one.
    pub tuned: Option<Tuned>,
    /// The problem, if a whole one was [inspected](Self::of). The fields below are for its mesh.
    pub problem: Option<Problem>,
    /// The exact order and constant of each error that the method decides.
    pub asymptotics: Vec<Asymptotic>,
    /// What it does not decide: a measure's name or `all`, and why.
    pub undecided: Vec<(&'static str, String)>,
    /// The spectral radius and the stable steps. `None` for a perturbed mesh without an N.
    pub stability: Option<Stability>,
    /// What was done to a formula to make it periodic, and what was left out.
    pub notes: Vec<String>,
}

/// A flux whose dispersion constant vanishes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tuned {
    /// The flux.
    pub flux: Flux,
    /// The assumption that holds for it. `None` where P* does not exist.
    pub assumption: Option<Assumption>,
    /// Why, in words.
    pub reason: String,
}

impl Inspection {
    /// The algebra of a flux at a degree, on any number of cells or on the one given.
    pub fn new(flux: &Flux, degree: usize, cells: Option<u64>) -> Result<Self> {
        check_degree(degree)?;
        let cell = Cell::uniform(flux, degree);
        let (assumption, reason) = explain(flux, degree, cells)?;
        let (b, c) = cell.leading_error().unzip();
        let tuned = |flux| explain(&flux, degree, cells).map(|(assumption, reason)| Tuned { flux, assumption, reason });
        let values = |roots: &Roots| roots.enclosed(POINT_BITS);
        Ok(Self {
            flux: flux.clone(),
            degree,
            cells,
            assumption,
            reason,
            gamma: cell.gamma(),
            lambda: cell.lambda(),
            half_trace: cell.transfer().map(|q| q.trace() / 2u32),
            b,
            c,
            points: SpecialPoints::new(flux, degree, &[1.into()]).map(|points| points.sets[0].each_ref().map(values)),
            siac: siac::weights(degree),
            dispersion_constant: dispersion::constant(&cell, degree),
            crossover: dispersion::crossover(&Problem { flux: flux.clone(), ..Problem::default() }, degree),
            tuned: dispersion::tuned(flux, degree).map(tuned).transpose()?,
            problem: None,
            asymptotics: Vec::new(),
            undecided: Vec::new(),
            stability: None,
            notes: Vec::new(),
        })
    }

    /// The same for a whole problem, with its asymptotics and its stability.
    ///
    /// ```
    /// use uwdg::{Inspection, Measure, Problem};
    ///
    /// let inspection = Inspection::of(&Problem::default(), 2, None)?;
    /// let flux = inspection.asymptotics.iter().find(|found| found.measure == Measure::Flux).unwrap();
    /// assert_eq!((flux.order, flux.closed_form.as_deref()), (4, Some("1/320 T ω^6")));
    /// # Ok::<(), uwdg::Error>(())
    /// ```
    pub fn of(problem: &Problem, degree: usize, cells: Option<u64>) -> Result<Self> {
        problem.require_interval("inspect")?;
        let mut inspection = Self { problem: Some(problem.clone()), ..Self::new(&problem.flux, degree, cells)? };
        inspection.notes.extend(problem.notes()?);
        let left_out = left_out(problem);
        inspection.crossover = left_out.is_none().then(|| dispersion::crossover(problem, degree)).flatten();
        inspection.notes.extend(left_out);
        let (stability, found) =
            parallel::both(|| Stability::of(problem, degree, cells), || asymptotics::of(problem, degree));
        match stability {
            Ok(stability) => inspection.stability = stability,
            Err(error @ Error::Invalid(_)) => return Err(error),
            Err(error) => inspection.notes.push(format!("The stable steps are left out, since {error}.")),
        }
        match found {
            Ok(found) => (inspection.asymptotics, inspection.undecided) = found,
            Err(error @ Error::Invalid(_)) => return Err(error),
            Err(error) => inspection.undecided.push(("all", error.to_string())),
        }
        Ok(inspection)
    }

    /// The orders that the theorems give, on a uniform mesh or on a nonuniform one.
    pub(crate) fn orders(&self, uniform: bool) -> Vec<Claim> {
        let assumption = self
            .assumption
            .filter(|&assumption| uniform || assumption == Assumption::A1 && self.flux.side_of_q().is_none());
        assumption.map_or(Vec::new(), |assumption| claims(self.degree, assumption, uniform))
    }
}

/// A note on what the problem has, and the algebra of a flux does not.
fn left_out(problem: &Problem) -> Option<String> {
    let names = problem.beyond_the_flux();
    (!names.is_empty()).then(|| {
        format!(
            "The algebra and the orders above are the paper's, for the free equation. They leave out {}. The stable steps \
             are those of the problem's second derivative, with its mass and its ends.",
            names.join(", and ")
        )
    })
}

fn explain(flux: &Flux, degree: usize, cells: Option<u64>) -> Result<(Option<Assumption>, String)> {
    let cell = Cell::uniform(flux, degree);
    // One cell is a multiple of no order but 1, so it works if any N does.
    let assumption = classify(flux, degree, &Mesh::Uniform.grid(cells.unwrap_or(1), 1)?).unwrap_or(None);
    let Some(transfer) = cell.transfer().filter(|_| !is_local(flux)) else {
        let reason = match assumption {
            Some(_) => "α₁² + β₁β₂ = 1/4 and Γ ≠ 0, so P* is local and equals P†.",
            None => "α₁² + β₁β₂ = 1/4 but Γ = 0, so P* does not exist for any N.",
        };
        return Ok((assumption, reason.into()));
    };
    let ratio = (cell.gamma() / cell.lambda()).abs();
    let consequence = match resonance(&transfer.trace()) {
        None if ratio > 1 => " > 1, so P* is global and exists for every N".into(),
        None => " < 1. No eigenvalue of Q is a root of unity, so P* is global and exists for every N".into(),
        Some(1) => ". Q has the eigenvalue 1, so P* does not exist for any N".into(),
        Some(order) => {
            format!(". Q's eigenvalues are roots of unity, so P* exists only where N is not a multiple of {order}")
        }
    };
    Ok((assumption, format!("α₁² + β₁β₂ ≠ 1/4 and |Γ/Λ| = {ratio}{consequence}.")))
}
