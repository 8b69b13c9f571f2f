//! One computed u_h(T), beside the exact solution.

use num_complex::Complex;

use super::radius::{Computed, Sensitivity};
use crate::error::Result;
use crate::evolve::stepped::Snapshot;
use crate::measure::{Errors, Quantity};
use crate::problem::Waves;
use crate::scalar::{Real, Scoped, estimate};
use crate::scheme::case::Case;
use crate::scheme::ring::Modes;
use crate::scheme::wave_ring::{WaveRing, unrolled};

/// Where the exact solution at the end time comes from.
pub(crate) enum Exact {
    /// Free waves in closed form, by their amplitudes at t = 0.
    Free(Waves),
    Stepped(Snapshot),
}

/// u_h(T) from one run, to take values from.
pub(crate) struct Run<'a> {
    pub(super) case: &'a Case,
    pub(super) exact: Exact,
    pub rings: Vec<WaveRing<Scoped>>,
    pub parts: Vec<Modes<Complex<Scoped>>>,
}

/// What is taken from a run. `None` is an empty set.
pub(crate) type Taken = Result<Vec<Option<Computed>>>;

impl Run<'_> {
    pub fn errors(&self) -> Errors<'_, Scoped> {
        Errors { case: self.case, rings: &self.rings, solution: &self.parts }
    }

    /// The exact solution with the whole mesh as one ring, which is that of the case `whole`.
    pub fn exact_on<T: Real>(&self, whole: &Case) -> Vec<WaveRing<T>> {
        match &self.exact {
            Exact::Free(waves) => WaveRing::all(whole, waves, &estimate(f64::INFINITY)),
            Exact::Stepped(snapshot) => snapshot.unrolled(&self.case.grid).rings(whole),
        }
    }

    pub fn classes(&self) -> Vec<u64> {
        self.rings.iter().map(|ring| ring.class).collect()
    }

    /// The Legendre series of u_h(T) on one cell of the whole mesh.
    pub fn series(&self, cell: u64) -> Vec<Complex<Scoped>> {
        unrolled(&self.case.grid, self.rings.iter().map(|ring| ring.class), &self.parts, cell)
    }

    /// The sizes of quantities that exist for the case.
    pub fn sizes(&self, quantities: impl IntoIterator<Item = Quantity>) -> Taken {
        let size = |quantity| {
            Ok(self.errors().size(quantity)?.map(|value| Computed { value, sensitivity: Sensitivity::Error(quantity) }))
        };
        quantities.into_iter().map(size).collect()
    }
}
