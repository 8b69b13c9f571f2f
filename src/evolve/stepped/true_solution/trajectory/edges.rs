//! When the open box of a trajectory grows.

use super::Trajectory;
use super::settings::tolerance;
use crate::error::Result;
use crate::evolve::margins::MARGIN;
use crate::evolve::stepped::true_solution::collocation::sizes;
use crate::evolve::stepped::true_solution::envelope::resized;
use crate::evolve::stepped::true_solution::model::{Counts, length_from};
use crate::evolve::stepped::true_solution::sum::FourierSum;
use crate::scalar::Real;

impl<U: Real> Trajectory<U> {
    /// The least |u| that stands out from the rounding, and from what the cut of the data leaves.
    pub(super) fn above_the_noise(&self) -> f64 {
        MARGIN * self.noise().of_rounding.max(self.model.floor)
    }

    /// Where |u| is below this, it may be noise, or an error of steps that have this accuracy.
    pub(super) fn negligible_modulus(&self, accuracy: u32) -> f64 {
        /// The errors of the steps reach the edge too, and must not be taken for u. Empirical.
        const ABOVE_THE_STEPS: f64 = 2.0;
        let of_tolerance = ABOVE_THE_STEPS * tolerance(accuracy) * self.record.envelope.peak;
        of_tolerance.max(self.above_the_noise())
    }

    /// The largest of these moduli in the outer part of an open box, along each axis.
    pub(super) fn at_edges(&self, moduli: &[f64]) -> [f64; 2] {
        if self.model.open.is_some() { self.collocation.at_edges(moduli) } else { [0.0; 2] }
    }

    /// The units of the next box, if u has reached the outer part of this one.
    pub(super) fn wider_box(&self, at_edges: [f64; 2]) -> Option<Counts> {
        self.model.open.as_ref()?;
        let allowed = self.negligible_modulus(self.settings.accuracy);
        let units = self.model.units();
        let next = |axis: usize| {
            if at_edges[axis] > allowed { length_from(units[axis] + 1, self.settings.is_finer) } else { units[axis] }
        };
        Some([0, 1].map(next)).filter(|next| *next != units)
    }

    pub(super) fn widen(&mut self, units: Counts) -> Result<()> {
        let FourierSum { model, counts, amplitudes, .. } = self.sum().on_box(self.model.on_box(units)?);
        let with_potential = [0, 1].map(|axis| match model.lattices[axis].room_for_potential {
            room if room > counts[axis] => model.length_from(axis, room, self.settings.is_finer),
            _ => counts[axis],
        });
        self.check_counts(with_potential)?;
        self.amplitudes = resized(&amplitudes, counts, with_potential);
        self.record.envelope =
            self.record.envelope.restarted(&self.model, with_potential, &sizes(&self.amplitudes), 0.0);
        self.model = model;
        self.set_up();
        Ok(())
    }
}
