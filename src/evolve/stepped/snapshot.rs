//! The stepped solution u at one time, in the form that the projections and the measures take.

use num_complex::Complex;

use super::lattice::indices;
use super::model::Model;
use super::samples::Function;
use crate::error::{Error, Result};
use crate::problem::Waves;
use crate::problem::mesh::Grid;
use crate::scalar::{Real, Scoped, converted};
use crate::scheme::case::Case;
use crate::scheme::ring::from_series;
use crate::scheme::smooth::Corrections;
use crate::scheme::wave_ring::{WaveRing, unrolled};

/// The waves of u and the corrections of u_I.
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub waves: Waves,
    pub classes: Vec<u64>,
    /// Each by its parts on the rings.
    corrections: Corrections<Vec<Function<Scoped>>>,
}

impl Snapshot {
    pub(super) fn new(
        model: &Model,
        amplitudes: &[Complex<Scoped>],
        classes: &[u64],
        corrections: Corrections<Vec<Function<Scoped>>>,
    ) -> Result<Self> {
        let wave = |(index, amplitude): (i64, &Complex<Scoped>)| {
            let [re, im] = [&amplitude.re, &amplitude.im].map(|part| part.to_float().to_rational());
            Some((model.lattice.number(index), Complex::new(re?, im?)))
        };
        let waves: Option<Vec<_>> = indices(amplitudes.len()).zip(amplitudes).map(wave).collect();
        let waves = waves.ok_or_else(|| Error::Numerical("the steps of the exact solution overflow".into()))?;
        Ok(Self { waves: Waves::new(waves)?, classes: classes.to_vec(), corrections })
    }

    pub fn rings<T: Real>(&self, case: &Case) -> Vec<WaveRing<T>> {
        let mut rings = WaveRing::at_one_time(case, &self.classes, &self.waves);
        for (at, ring) in rings.iter_mut().enumerate() {
            let on_ring = |parts: &Vec<Function<Scoped>>| parts[at].map(|c| converted(&c, 0));
            ring.exact.corrections = Some(self.corrections.map(on_ring));
        }
        rings
    }

    /// The same, with the whole mesh as one ring.
    pub fn unrolled(&self, grid: &Grid) -> Self {
        let whole = |parts: &Vec<Function<Scoped>>| {
            vec![from_series(grid.cells() as usize, |j| unrolled(grid, self.classes.iter().copied(), parts, j as u64))]
        };
        Self { waves: self.waves.clone(), classes: vec![0], corrections: self.corrections.map(whole) }
    }
}
