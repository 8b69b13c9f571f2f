//! u on its way from 0 to T. Each step is taken, judged, and if need be taken again: shorter if its error is too large, and
//! with more waves if it fills the outer ones. Nothing is foreseen.

mod ceiling;
mod edges;
mod followed;
mod longest_step;
mod settings;
mod waves;

use num_complex::Complex;
use rug::Float;

use super::collocation::{Amplitudes, Collocation, Jet, sizes};
use super::control::Control;
use super::envelope::{Envelope, sum_of, weighted_length};
use super::model::{Counts, Model, length_from};
use super::outlook::{Outlook, check_ends, check_size};
use super::series::SeriesSize;
use super::sum::FourierSum;
use super::tail::{BELOW_A_KINK, Noise, Tails};
use crate::error::Result;
use crate::evolve::margins::ROUNDINGS;
use crate::evolve::stepped::extrapolation::ExtrapolatedStep;
use crate::scalar::{Real, Scoped, converted};
use ceiling::Ceiling;
pub(crate) use followed::{Followed, follow};
pub(crate) use longest_step::STABLE_ANGLE_OF_A_LEVEL;
pub(crate) use settings::Settings;
use settings::{FEWEST_LEVELS, tolerance};

/// The finest level takes F at least so many times within a step.
pub(crate) const POINTS_OF_A_STEP: f64 = 2.0 * FEWEST_LEVELS as f64;

/// What a trajectory has seen and done until now.
#[derive(Clone)]
pub(crate) struct Record {
    pub envelope: Envelope,
    /// The sum of the sizes of the data's waves that found no room.
    pub left_out: f64,
    /// The largest |u| in the outer part of an open box, or above the ceiling of a trap.
    pub at_edges: f64,
    pub steps: u64,
    pub work: f64,
}

pub(crate) struct Trajectory<U> {
    pub model: Model,
    pub amplitudes: Amplitudes<U>,
    pub record: Record,
    settings: Settings,
    time: Float,
    collocation: Collocation<U>,
    tails: Tails,
    control: Control,
    ceiling: Option<Ceiling<U>>,
    /// The last step, with its length.
    step: Option<(Float, ExtrapolatedStep<U>)>,
    /// The square of the noise that rounding has left, in roundings of u.
    squared_roundings: f64,
    first_counts: Counts,
}

fn length(sizes: &[f64]) -> f64 {
    sum_of(sizes.len(), |at| sizes[at] * sizes[at]).sqrt()
}

impl<U: Real> Trajectory<U> {
    /// u at t = 0. The scoped width must hold the angles Dω²T to more bits than `U` has.
    pub fn new(model: &Model, settings: Settings) -> Result<Self> {
        let mut counts = settings.first_counts(model);
        loop {
            let mut start = Self::with_counts(model, settings, counts)?;
            let open = start.open_axes_at_the_start()?;
            if open.is_empty() {
                check_ends(model, &start.record.envelope, 0.0)?;
                // The coarser run has boxes of its own.
                let units =
                    model.units().map(|units| if units > 1 { length_from(units, settings.is_finer) } else { 1 });
                return if units == model.units() { Ok(start) } else { start.widen(units).and(Ok(start)) };
            }
            counts = start.more_waves(&open)?;
        }
    }

    fn with_counts(model: &Model, settings: Settings, counts: Counts) -> Result<Self> {
        let start = SeriesSize { counts, ..settings.size }.start(model, settings.is_finer);
        let left_out = model.amplitudes(counts, settings.is_finer).1;
        let mut trajectory = Self {
            amplitudes: start.iter().map(|amplitude| converted(amplitude, 0)).collect(),
            record: Record { envelope: Envelope::new(counts), left_out, at_edges: 0.0, steps: 0, work: 0.0 },
            time: Float::new(Scoped::bits()),
            collocation: Collocation::new(model, counts),
            tails: Tails::new(model, counts, settings.response),
            control: Control::new(f64::INFINITY, 0),
            ceiling: None,
            step: None,
            squared_roundings: 1.0,
            first_counts: counts,
            model: model.clone(),
            settings,
        };
        trajectory.check_counts(counts)?;
        let (envelope, moduli) = trajectory.envelope_with(&trajectory.amplitudes.clone())?;
        trajectory.record.envelope = envelope;
        trajectory.set_first_ceiling(&moduli);
        trajectory.control = Control::new(trajectory.rate_of_force().recip(), settings.levels(model));
        Ok(trajectory)
    }

    pub fn counts(&self) -> Counts {
        self.record.envelope.counts
    }

    /// The Taylor coefficients of u up to this order, which is 1 at least.
    pub fn jet(&mut self, order: usize) -> Jet<U> {
        self.collocation.jet(&self.time, &self.amplitudes, order)
    }

    /// Steps until this time.
    pub fn advance_to(&mut self, stop: &Float) -> Result<()> {
        while self.time < *stop {
            let left = Float::with_val(Scoped::bits(), stop - &self.time);
            self.control.proposed = self.control.proposed.min(self.longest_step());
            if let Some(length) = self.control.new_length(&left, self.step.as_ref().map(|(length, _)| length)) {
                let levels = self.settings.levels(&self.model);
                let step =
                    ExtrapolatedStep::for_a_multiple(&self.collocation.rates, &length, levels, self.amplitudes.len());
                self.step = Some((length, step));
            }
            if let Some(length) = self.try_step()? {
                // The last step ends at the stop, up to the rounding of the times.
                self.time = if left < length.clone() * 1.5 { stop.clone() } else { length + &self.time };
                check_ends(&self.model, &self.record.envelope, self.time.to_f64())?;
            }
            self.outlook().check_work(&self.model, self.settings.allowed)?;
        }
        Ok(())
    }

    /// The length of the step, if it is accepted.
    fn try_step(&mut self) -> Result<Option<Float>> {
        crate::parallel::checkpoint();
        let (length, step) = self.step.as_mut().expect("a step has been chosen");
        let mut trial = self.amplitudes.clone();
        let lowered_force = self.ceiling.as_ref().map(|ceiling| &ceiling.force);
        let start = U::from_float(&self.time);
        let mut errors = sizes(step.take(&start, &mut trial, &mut self.collocation.velocity(lowered_force)));
        let length = length.clone();
        if self.settings.recedes {
            self.doubt_unresolved_waves(&mut errors, length.to_f64());
        }
        self.record.work += self.work_of_a_step();
        let excess = self.excess(&errors, length.to_f64());
        self.control.judge(length.to_f64(), excess);
        if excess > 1.0 || excess.is_nan() {
            return Ok(None);
        }
        let (envelope, moduli) = self.envelope_with(&trial)?;
        if self.raise_ceiling(&moduli) {
            return Ok(None);
        }
        let open = self.open_axes(&envelope)?;
        if !open.is_empty() {
            self.grow(self.more_waves(&open)?);
            return Ok(None);
        }
        let at_edges = self.at_edges(&moduli);
        if let Some(units) = self.wider_box(at_edges) {
            return self.widen(units).and(Ok(None));
        }
        let above_the_ceiling = self.ceiling.as_ref().map_or(0.0, |ceiling| ceiling.largest_above(&moduli));
        self.record.at_edges = self.record.at_edges.max(at_edges[0]).max(at_edges[1]).max(above_the_ceiling);
        self.amplitudes = trial;
        self.record.envelope = envelope;
        self.record.steps += 1;
        self.squared_roundings += 1.0 + (self.rate_of_force() * length.to_f64()).powi(2);
        self.recede();
        Ok(Some(length))
    }

    /// The estimate weighs the finest level least. So where even that level cannot follow a wave, the error is up to the
    /// square of the levels times the estimate.
    fn doubt_unresolved_waves(&self, errors: &mut [f64], step: f64) {
        let levels = self.settings.levels(&self.model).max(1) as f64;
        let part = step / (2.0 * levels);
        for (error, frequency) in errors.iter_mut().zip(&self.collocation.frequencies) {
            *error *= (frequency * part).powi(2).clamp(1.0, levels * levels);
        }
    }

    /// About the most by which F turns u in unit time.
    fn rate_of_force(&self) -> f64 {
        self.model.force.rate(self.record.envelope.peak)
    }

    /// A step's error as a multiple of what it may be. The errors of many steps add up as random numbers do, so each may
    /// have the tolerance times the root of its share of T. No step is asked to beat a kink, or its own round-off.
    fn excess(&self, errors: &[f64], step: f64) -> f64 {
        let Envelope { sizes, peak, .. } = &self.record.envelope;
        if errors.iter().all(|error| *error == 0.0) {
            return 0.0;
        }
        let round_off = f64::from(ROUNDINGS) * tolerance(U::bits()) * self.rate_of_force() * step * length(sizes);
        let share = (step / self.model.end_time()).sqrt();
        let allowed = |of_kinks: f64| share * tolerance(self.settings.accuracy).max(BELOW_A_KINK * of_kinks);
        // The inner half of a steep tail can be large, and is no sign of a kink.
        let past_the_cut: f64 = self.tails.axes.iter().map(|tail| tail.past_the_cut(sizes)).sum();
        let of_kinks = past_the_cut + self.model.floor * tolerance(self.settings.past_the_floor);
        let of_u = (allowed(of_kinks / peak) * length(sizes)).max(round_off);
        let of_scheme = self.tails.weights.as_ref().map_or(0.0, |weights| {
            let of_tails = (0..2).map(|axis| self.tails.weighted_share(axis, sizes, weights)).sum::<f64>();
            let round_off = round_off * length(weights) / (weights.len() as f64).sqrt();
            let allowed = allowed(of_tails / BELOW_A_KINK) * weighted_length(sizes, weights);
            weighted_length(errors, weights) / allowed.max(round_off)
        });
        (length(errors) / of_u).max(of_scheme)
    }

    /// The envelope once u has had these amplitudes too; and |u| at each point.
    fn envelope_with(&mut self, amplitudes: &[Complex<U>]) -> Result<(Envelope, Vec<f64>)> {
        let moduli = self.collocation.moduli(amplitudes);
        let mut envelope = self.record.envelope.including(&sizes(amplitudes));
        let size = moduli.iter().copied().fold(0.0, f64::max);
        check_size(size, self.time.to_f64())?;
        envelope.peak = envelope.peak.max(size);
        if self.model.force.has_nonlinearity() {
            envelope.trough = envelope.trough.min(self.collocation.trough(&moduli));
            envelope.regularity = self.model.force.regularity([envelope.trough, envelope.peak])?;
        }
        envelope.at_ends = envelope.at_ends.max(self.collocation.at_ends(&moduli));
        Ok((envelope, moduli))
    }

    /// u now.
    pub fn sum(&self) -> FourierSum<U> {
        FourierSum {
            model: self.model.clone(),
            counts: self.counts(),
            amplitudes: self.amplitudes.clone(),
            bits: Scoped::bits(),
        }
    }

    fn noise(&self) -> Noise {
        let size = length(&self.record.envelope.sizes);
        Noise {
            of_rounding: f64::from(ROUNDINGS) * tolerance(U::bits()) * self.squared_roundings.sqrt() * size,
            of_steps: tolerance(self.settings.accuracy) * size,
        }
    }

    /// Makes all that depends on the waves anew.
    fn set_up(&mut self) {
        self.collocation = Collocation::new(&self.model, self.counts());
        self.tails = Tails::new(&self.model, self.counts(), self.settings.response);
        self.ceiling = self.ceiling.take().map(|ceiling| Ceiling::new(&self.collocation.force, ceiling.height));
        self.step = None;
    }

    fn work_of_a_step(&self) -> f64 {
        let size = SeriesSize { counts: self.counts(), ..self.settings.size };
        size.work_of_a_step(&self.model.force, self.settings.levels(&self.model))
    }

    fn outlook(&self) -> Outlook {
        Outlook {
            time: self.time.to_f64(),
            spent: self.record.work,
            is_rough: self.record.envelope.regularity.is_rough,
            pace: self.work_of_a_step() / self.control.proposed,
            growth: (0..2).map(|axis| (self.counts()[axis] / self.first_counts[axis]).max(1)).product(),
        }
    }
}
