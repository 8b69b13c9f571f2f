//! The measures, and the other sizes that the paper's lemmas bound.

use super::names::Measure;
use super::supremum;
use crate::error::{Error, Result, bail};
use crate::problem::Initial;
use crate::scheme::case::Case;

/// Something whose size a theorem or a check needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Quantity {
    Error(Measure),
    /// ‖u − Pu‖ for a projection P.
    Projection(Initial),
    /// The supremum of |u − P*u|.
    StarSupremum,
    /// ‖P*u − P†u‖.
    StarMinusDagger,
    /// ‖w_q‖.
    Correction(usize),
    /// The change in the top two coefficients of P*u − P⁰u from one cell to the next (Lemma 3.2).
    StarStep,
}

impl Quantity {
    pub fn derivatives(self) -> usize {
        match self {
            Self::Error(measure) => measure.derivatives(),
            _ => 0,
        }
    }

    /// The power of h that takes its size from the scheme's units to the problem's.
    pub fn power_of_h(self, degree: usize) -> i32 {
        if self == Self::Error(Measure::Negative) { degree as i32 + 1 } else { -(self.derivatives() as i32) }
    }

    /// Whether it is a supremum, where every other is a root mean square.
    pub fn is_supremum(self) -> bool {
        matches!(self, Self::Error(Measure::Linf) | Self::StarSupremum)
    }

    /// The name in reports.
    pub fn name(self) -> String {
        match self {
            Self::Error(measure) => measure.name().into(),
            Self::Projection(kind) => format!("{kind}_error"),
            Self::StarSupremum => "star_linf".into(),
            Self::StarMinusDagger => "star_minus_dagger".into(),
            Self::Correction(q) => format!("w{q}"),
            Self::StarStep => "star_step".into(),
        }
    }

    /// Whether it is undefined on a domain with a second axis or with walls.
    pub fn is_ruled_out_by_the_domain(self, case: &Case) -> bool {
        (case.dimension() > 1 || case.problem.ends.are_walls()) && matches!(self.exists(case), Err(Error::Undefined(_)))
    }

    /// Nothing, or why the quantity is undefined for this case.
    pub fn exists(self, case: &Case) -> Result<()> {
        match self {
            Self::Error(measure) => measure.exists(case),
            _ if case.dimension() > 1 => {
                bail!(Undefined, "the lemmas on the projections are measured in one dimension")
            }
            Self::StarStep if case.problem.ends.are_walls() => {
                bail!(Undefined, "the step from cell to cell needs periodic ends")
            }
            Self::Projection(kind) => case.projection_exists(kind),
            Self::StarSupremum => case.projection_exists(Initial::Star).and(supremum::admits(case)),
            Self::StarMinusDagger => case.dagger_exists().and(case.projection_exists(Initial::Star)),
            Self::Correction(_) | Self::StarStep => case.projection_exists(Initial::Star),
        }
    }
}
