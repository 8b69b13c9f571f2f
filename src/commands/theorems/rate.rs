//! What measuring the theorems returns.

use super::{Theorems, Verdict};
use crate::problem::{Flux, Initial, Mesh};
use crate::report::outcome::Outcome;
use crate::scheme::assumption::Assumption;

/// The result of [`Theorems`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RateTable {
    /// The settings that gave it.
    pub settings: Theorems,
    /// The rates, by degree, flux, mesh and theorem.
    pub rates: Vec<Rate>,
    /// What was left out, and why.
    pub notes: Vec<String>,
}

/// One proved order, and what was measured.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rate {
    /// The flux.
    pub flux: Flux,
    /// k.
    pub degree: usize,
    /// The family of meshes.
    pub mesh: Mesh,
    /// The assumption that holds.
    pub assumption: Assumption,
    /// The paper's lemma or theorem, or `Theorem A` of `proofs-notes/order-2k.md`.
    pub source: &'static str,
    /// The name of a [`Measure`](crate::Measure), or of a size that a lemma bounds.
    pub quantity: String,
    /// The initial data. `None` for a statement about a projection.
    pub initial: Option<Initial>,
    /// The proved order, plus [`Theorems::raise`].
    pub proved: i64,
    /// Whether the paper's theorem does not cover this case, so that its order is a conjecture. It needs a smooth periodic
    /// solution of the free equation, exact integrals, and for LDG a uniform mesh.
    pub is_conjecture: bool,
    /// The exact order, from power series. `None` on a mesh that does not repeat, or where they do not decide it.
    pub exact: Option<i64>,
    /// The fitted order. `None` where the errors allow no fit.
    pub measured: Option<f64>,
    /// Three standard errors of the fit, plus any bend in it.
    pub uncertainty: Option<f64>,
    /// The fewest and the most cells in the fit.
    pub cells: (u64, u64),
    /// How the two orders compare.
    pub verdict: Verdict,
    /// Why there is no fit, or why it does not count.
    pub reason: Option<&'static str>,
}

impl RateTable {
    /// The worst verdict.
    pub fn outcome(&self) -> Outcome {
        Outcome::worst(self.rates.iter().map(|rate| rate.verdict.outcome()))
    }
}
