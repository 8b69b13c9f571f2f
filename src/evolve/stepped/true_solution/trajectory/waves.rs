//! When the series of a trajectory takes more waves, and when it gives some up.

use super::settings::{FEWEST_WAVES, tolerance};
use super::{POINTS_OF_A_STEP, Trajectory};
use crate::error::{Result, bail};
use crate::evolve::margins::MARGIN;
use crate::evolve::stepped::true_solution::collocation::sizes;
use crate::evolve::stepped::true_solution::envelope::{Envelope, mask, resized, times};
use crate::evolve::stepped::true_solution::model::{Counts, length_from};
use crate::evolve::stepped::true_solution::outlook::SINGULAR_GROWTH;
use crate::evolve::stepped::true_solution::tail::Finding;
use crate::limits;
use crate::scalar::{Real, Scoped};

impl<U: Real> Trajectory<U> {
    /// Halves the series along each axis on which what that drops does not stand out from the errors of the steps, and could
    /// not grow. Otherwise the steps would have to follow what earlier steps have left in the short waves.
    pub(super) fn recede(&mut self) {
        let Some(accuracy) = self.settings.accuracy_of_tail.filter(|_| self.settings.recedes) else { return };
        for axis in 0..self.model.problem.dimension() {
            let lattice = self.model.lattices[axis];
            let mut counts = self.counts();
            counts[axis] = self.model.length_from(axis, counts[axis] / 2, self.settings.is_finer);
            let kept = counts[axis] / 2 - lattice.width_of_tail(counts[axis]).min(counts[axis] / 2);
            let outer = mask(self.counts(), &[axis], |_, index| index.unsigned_abs() as usize > kept);
            let dropped: f64 = times(&sizes(&self.amplitudes), &outer).iter().sum();
            let peak = self.record.envelope.peak;
            let is_stable =
                self.model.frequency(axis, lattice.stride * kept as i64, 64) > self.model.force.strength(peak);
            let has_room = counts[axis] >= lattice.room_for_potential.max(FEWEST_WAVES);
            if has_room && dropped <= MARGIN * tolerance(accuracy) * peak && is_stable {
                self.amplitudes = resized(&self.amplitudes, self.counts(), counts);
                self.record.envelope =
                    self.record.envelope.restarted(&self.model, counts, &sizes(&self.amplitudes), dropped);
                self.set_up();
            }
        }
    }

    /// The axes along which the series needs more waves.
    pub(super) fn open_axes(&self, envelope: &Envelope) -> Result<Vec<usize>> {
        let Some(accuracy) = self.settings.accuracy_of_tail else { return Ok(Vec::new()) };
        let noise = self.noise();
        let findings = [0, 1].map(|axis| self.tails.judge(axis, &self.model, envelope, tolerance(accuracy), noise));
        if self.tails.weights.is_some() && findings.contains(&Finding::RoundOff) {
            bail!(Numerical, "round-off hides the short waves of the true solution");
        }
        // The points must not pass over a narrow feature of f as the density changes.
        let is_coarse = |axis: usize| {
            (2.0..envelope.regularity.sharpness * POINTS_OF_A_STEP).contains(&(envelope.counts[axis] as f64))
        };
        Ok((0..2).filter(|&axis| findings[axis] == Finding::Full || is_coarse(axis)).collect())
    }

    /// The corrections of a scheme take derivatives of u in t, whose waves reach farther than those of u.
    pub(super) fn open_axes_at_the_start(&mut self) -> Result<Vec<usize>> {
        let open = self.open_axes(&self.record.envelope)?;
        let accuracy = self.settings.accuracy_of_tail.filter(|_| open.is_empty() && self.tails.weights.is_some());
        let Some(accuracy) = accuracy else { return Ok(open) };
        let (response, order) = self.settings.response.of_corrections();
        let weights = response.weights(&self.model, self.counts());
        let derivative = sizes(self.jet(order).u[order].as_slice());
        let is_open = |&axis: &usize| {
            self.tails.weighted_share(axis, &derivative, &weights) > tolerance(accuracy / 2)
                && !self.tails.is_of_a_kink(axis, &self.model, &self.record.envelope, tolerance(accuracy))
        };
        let open = Vec::from_iter((0..2).filter(is_open));
        let usual = self.settings.first_counts(&self.model);
        // Each derivative at most triples the waves, so what reaches farther is round-off that the derivatives magnify.
        if U::bits() < Scoped::bits() && open.iter().any(|&axis| self.counts()[axis] > (2 * order + 2) * usual[axis]) {
            bail!(Numerical, "round-off hides the derivatives of the true solution");
        }
        Ok(open)
    }

    pub(super) fn more_waves(&self, axes: &[usize]) -> Result<Counts> {
        let mut counts = self.counts();
        axes.iter()
            .for_each(|&axis| counts[axis] = self.model.length_from(axis, counts[axis] + 1, self.settings.is_finer));
        self.check_counts(counts).and(Ok(counts))
    }

    pub(super) fn check_counts(&self, counts: Counts) -> Result<()> {
        let limit = if counts.contains(&1) { limits::STEPPED_WAVES } else { limits::STEPPED_PLANE_WAVES };
        // At a zero of u, an f that is not smooth there leaves waves that fall slowly.
        let of_rough = SINGULAR_GROWTH * self.first_counts[0].max(self.first_counts[1]);
        let limit =
            if self.record.envelope.regularity.is_rough && self.record.steps > 0 { limit.min(of_rough) } else { limit };
        // The coarser run's lengths lie between those of the finer.
        let most = length_from(limit, self.settings.is_finer);
        if (self.settings.accuracy_of_tail.is_some() || self.record.steps > 0)
            && counts.iter().any(|&count| count > most)
        {
            return Err(self
                .outlook()
                .refusal(&self.model, &format!("would pass the limit of {limit} waves along an axis")));
        }
        Ok(())
    }

    pub(super) fn grow(&mut self, counts: Counts) {
        self.amplitudes = resized(&self.amplitudes, self.counts(), counts);
        self.record.envelope = self.record.envelope.grown(&self.model, counts);
        self.set_up();
    }
}
