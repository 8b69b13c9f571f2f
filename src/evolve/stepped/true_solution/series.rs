//! The size of a Fourier series, and u as such a series at t = 0.

use num_complex::Complex64;

use super::collocation::Amplitudes;
use super::model::{Counts, Model};
use crate::algebra::fourier::indices;
use crate::evolve::stepped::float_type::FloatType;
use crate::scalar::{Over, Real, Scoped, converted, estimate};

/// Of what a kink's cut leaves out, about this share comes back in the long waves, by aliasing. Empirical.
const ALIASED_SHARE: f64 = 1e-4;

/// The waves and the arithmetic of a series.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SeriesSize {
    pub counts: Counts,
    pub float_type: FloatType,
}

impl SeriesSize {
    /// u at t = 0. The coarser of two runs gets noise in its long waves, as large as the errors that both runs share. So if the
    /// equation lets those grow, the runs part.
    pub(crate) fn start(&self, model: &Model, is_finer: bool) -> Amplitudes<Scoped> {
        let (mut amplitudes, left_out) = model.amplitudes(self.counts, is_finer);
        let total = model.size_of_data();
        if is_finer || model.growth_bits(total) == 0.0 || amplitudes.len() == 1 {
            return amplitudes;
        }
        let noise =
            (estimate(total) >> self.float_type.bits(Scoped::bits())) + (left_out + model.floor) * ALIASED_SHARE;
        // Only a wave whose frequency, seen from the carrier, the nonlinear terms can outweigh is unstable.
        let [along_x, along_y] = [0, 1].map(|axis| {
            let unit = model.frequency(axis, model.lattices[axis].stride, 64).to_f64();
            Vec::from_iter(
                indices(self.counts[axis]).map(|index| unit * (index * index) as f64 <= model.force.strength(total)),
            )
        });
        let can_grow = along_y.iter().flat_map(|y| along_x.iter().map(move |x| *x && *y));
        let share = noise / (can_grow.clone().filter(|can| *can).count() as f64).sqrt();
        for (at, (amplitude, _)) in amplitudes.iter_mut().zip(can_grow).enumerate().filter(|(_, (_, can))| *can) {
            *amplitude +=
                converted::<f64, Scoped>(&Complex64::cis((at * at + 1) as f64), 0).scaled(&Scoped::from_float(&share));
        }
        amplitudes
    }
}
