//! u on its way from 0 to T. Each step is taken, judged, and if need be taken again: shorter if its error is too large, and
//! with more waves if it fills the outer ones. Nothing is foreseen.

use num_complex::Complex;
use rug::Float;

use super::collocation::{Amplitudes, Collocation, Jet, rounded, sizes};
use super::control::Control;
use super::envelope::{Envelope, Response, mask, resized, times, weighted_length};
use super::model::{Counts, Model, length_from};
use super::open_box::OUTER_PART;
use super::outlook::{Outlook, check_ends, check_size};
use super::series::SeriesSize;
use super::sum::FourierSum;
use super::tail::{BELOW_A_KINK, Finding, Noise, Tails};
use crate::error::{Result, bail};
use crate::evolve::stepped::extrapolation::{ExtrapolatedStep, evaluations};
use crate::evolve::stepped::float_type::FloatType;
use crate::limits;
use crate::scalar::{Real, Scoped, converted};

/// No series that is stepped has fewer waves, unless it has one.
const FEWEST_WAVES: usize = 16;

/// Each level of the extrapolation pays for about so many bits, and the estimate of the error needs a few levels to be sharp.
const BITS_OF_A_LEVEL: u32 = 9;
const FEWEST_LEVELS: usize = 3;

/// More levels would allow steps so long that they resonate with the short waves, and raise the round-off of `f64` there.
/// The series and an open box would then grow to hold that noise.
const MOST_LEVELS_IN_F64: usize = 4;

/// Where V is largest, u is often negligible, and so is the error of a step. But a step that V turns by more than this angle
/// for each level would magnify what it finds there.
const STABLE_ANGLE_OF_A_LEVEL: f64 = 0.55;

/// The finest level takes F at least so many times within a step.
const POINTS_OF_A_STEP: f64 = 2.0 * FEWEST_LEVELS as f64;

/// At a zero of u, an f that is not smooth there leaves waves that fall slowly. They may multiply by this factor.
const GROWTH_AT_A_ROUGH_ZERO: usize = 16;

/// The nanoseconds that it takes to choose a step and to judge it, beside its loops.
const WORK_OF_JUDGING: f64 = 4000.0;

/// The noise that rounding leaves in u, in roundings of what F adds in each step.
const ROUNDINGS: f64 = 8.0;

/// How to follow u.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// The arithmetic, and the fewest waves.
    pub size: SeriesSize,
    /// The steps together may err by 2^(−`accuracy`) of u.
    pub accuracy: u32,
    /// The same for the tail. Without any, the series keeps its waves.
    pub accuracy_of_tail: Option<u32>,
    /// The weight in which both are measured.
    pub response: Response,
    /// The steps go so many bits farther below what the cut of a kink leaves out than they do as a rule.
    pub past_the_floor: u32,
    /// Whether the series gives up its outer half once that has become negligible again.
    pub recedes: bool,
    /// The finer of two runs has the finer data, other numbers of waves, and steps of a higher order.
    pub is_finer: bool,
    /// The most work.
    pub allowed: f64,
}

/// What a trajectory has seen and done until now.
#[derive(Clone)]
pub(crate) struct Record {
    pub envelope: Envelope,
    /// The sum of the sizes of the data's waves that found no room.
    pub left_out: f64,
    /// The largest |u| in the outer part of an open box.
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
    /// The last step, with its length.
    step: Option<(Float, ExtrapolatedStep<U>)>,
    /// The square of the noise that rounding has left, in roundings of u.
    squared_roundings: f64,
    first_counts: Counts,
}

fn tolerance(accuracy: u32) -> f64 {
    0.5f64.powi(accuracy as i32)
}

fn length(sizes: &[f64]) -> f64 {
    sizes.iter().map(|size| size * size).sum::<f64>().sqrt()
}

impl Settings {
    /// Those of the coarser or the finer of two runs that are to give u to about `accuracy` bits.
    pub fn for_u_itself(size: SeriesSize, accuracy: u32, is_finer: bool, allowed: f64) -> Self {
        /// The waves go on falling within the tail, and the error of a step lies well below its estimate. So the coarser run
        /// may aim so many bits lower, which also makes its steps differ from the finer's.
        const SLACK: u32 = 3;
        let accuracy = accuracy.saturating_sub(if is_finer { 0 } else { SLACK });
        let accuracy_of_tail = Some(accuracy);
        Self {
            size,
            accuracy,
            accuracy_of_tail,
            response: Response::FLAT,
            past_the_floor: 0,
            recedes: false,
            is_finer,
            allowed,
        }
    }

    /// The free equation needs no levels.
    fn levels(&self, model: &Model) -> usize {
        let most = if self.size.float_type == FloatType::F64 { MOST_LEVELS_IN_F64 } else { usize::MAX };
        let levels =
            ((self.accuracy / BITS_OF_A_LEVEL + 1) as usize).clamp(FEWEST_LEVELS, most) + usize::from(self.is_finer);
        if model.problem.equation.is_stepped() { levels } else { 0 }
    }

    /// The fewest waves that hold V, the data that matters, and the first waves that those make.
    fn first_counts(&self, model: &Model) -> Counts {
        let Some(accuracy) = self.accuracy_of_tail else {
            return [0, 1].map(|axis| self.size.counts[axis].next_multiple_of(model.units()[axis]));
        };
        let allowed = if self.response.power() > 0 { 0.0 } else { tolerance(accuracy) * model.size_of_data() / 2.0 };
        [0, 1].map(|axis| {
            let lattice = &model.lattices[axis];
            let of_data = 2 * (model.reach_of_data(axis, self.is_finer, allowed) + lattice.widest_gap) + 1;
            let least = of_data.max(lattice.room_for_potential).max(FEWEST_WAVES).max(self.size.counts[axis]);
            if lattice.stride == 0 { 1 } else { model.length_from(axis, least, self.is_finer) }
        })
    }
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
            step: None,
            squared_roundings: 1.0,
            first_counts: counts,
            model: model.clone(),
            settings,
        };
        trajectory.check_counts(counts)?;
        trajectory.record.envelope = trajectory.envelope_with(&trajectory.amplitudes.clone())?.0;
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
                let step = ExtrapolatedStep::new(&self.collocation.rates, &length, self.settings.levels(&self.model));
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
        let mut errors = sizes(step.take(&U::from_float(&self.time), &mut trial, &mut self.collocation.velocity()));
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
        let (envelope, at_edges) = self.envelope_with(&trial)?;
        let open = self.open_axes(&envelope)?;
        if !open.is_empty() {
            self.grow(self.more_waves(&open)?);
            return Ok(None);
        }
        if let Some(units) = self.wider_box(at_edges) {
            return self.widen(units).and(Ok(None));
        }
        self.record.at_edges = at_edges.into_iter().fold(self.record.at_edges, f64::max);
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

    /// Halves the series along each axis on which that drops little more than the tolerance, and no wave that could grow.
    /// Otherwise the steps would have to follow what earlier steps have left in the short waves.
    fn recede(&mut self) {
        /// What is dropped may be so many times the tolerance, since the errors of the steps are part of it.
        const DROPPED: f64 = 8.0;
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
            if has_room && dropped <= DROPPED * tolerance(accuracy) * peak && is_stable {
                self.amplitudes = resized(&self.amplitudes, self.counts(), counts);
                self.record.envelope =
                    self.record.envelope.restarted(&self.model, counts, &sizes(&self.amplitudes), dropped);
                self.set_up();
            }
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
        let round_off = ROUNDINGS * tolerance(U::bits()) * self.rate_of_force() * step * length(sizes);
        let share = (step / self.model.end_time()).sqrt();
        let allowed = |of_kinks: f64| share * tolerance(self.settings.accuracy).max(BELOW_A_KINK * of_kinks);
        let of_u =
            (allowed((self.tails.sum(sizes) + self.model.floor * tolerance(self.settings.past_the_floor)) / peak)
                * length(sizes))
            .max(round_off);
        let of_scheme = self.tails.weights.as_ref().map_or(0.0, |weights| {
            let of_tails = (0..2).map(|axis| self.tails.weighted_share(axis, sizes, weights)).sum::<f64>();
            let round_off = round_off * length(weights) / (weights.len() as f64).sqrt();
            let allowed = allowed(of_tails / BELOW_A_KINK) * weighted_length(sizes, weights);
            weighted_length(errors, weights) / allowed.max(round_off)
        });
        (length(errors) / of_u).max(of_scheme)
    }

    /// The envelope once u has had these amplitudes too; and the largest |u| in the outer part of an open box.
    fn envelope_with(&mut self, amplitudes: &[Complex<U>]) -> Result<(Envelope, [f64; 2])> {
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
        Ok((envelope, if self.model.open.is_some() { self.collocation.at_edges(&moduli) } else { [0.0; 2] }))
    }

    /// The longest step that steps over no feature of g, in time or in the density.
    fn longest_step(&self) -> f64 {
        let past_a_feature = POINTS_OF_A_STEP / (self.record.envelope.regularity.sharpness * self.rate_of_force());
        let angle = STABLE_ANGLE_OF_A_LEVEL * self.settings.levels(&self.model).max(1) as f64;
        let stable = angle / self.model.force.size_of_potential();
        let of_force = self.model.force.longest_step(self.time.to_f64()).min(past_a_feature).min(stable);
        of_force.min(self.time_to_cross_the_edge())
    }

    /// The free flow is exact, so in a long step a wave could cross the outer part of an open box unseen.
    fn time_to_cross_the_edge(&self) -> f64 {
        let crossing_time = |axis: usize| {
            let problem = &self.model.problem;
            let highest = problem.wave_number(axis, self.counts()[axis] as i64 / 2, 64);
            let speed = highest * &problem.equation.kinetic * 2u32;
            (problem.domain.sides()[axis].length(64) / OUTER_PART as u32 / speed).to_f64()
        };
        (0..2).filter(|&axis| self.model.units()[axis] > 1).map(crossing_time).fold(f64::INFINITY, f64::min)
    }

    /// The units of the next box, if u has reached the outer part of this one.
    fn wider_box(&self, at_edges: [f64; 2]) -> Option<Counts> {
        /// The largest value of a noise is about so many times its root mean square.
        const CREST: f64 = 4.0;
        /// The errors of the steps reach the edge too, and must not be taken for u.
        const ABOVE_THE_STEPS: f64 = 2.0;
        let of_tolerance = ABOVE_THE_STEPS * tolerance(self.settings.accuracy) * self.record.envelope.peak;
        let allowed = of_tolerance.max(CREST * self.noise().of_rounding.max(self.model.floor));
        let units = self.model.units();
        let next = |axis: usize| {
            if at_edges[axis] > allowed { length_from(units[axis] + 1, self.settings.is_finer) } else { units[axis] }
        };
        Some([0, 1].map(next)).filter(|next| *next != units)
    }

    fn widen(&mut self, units: Counts) -> Result<()> {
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
            of_rounding: ROUNDINGS * tolerance(U::bits()) * self.squared_roundings.sqrt() * size,
            of_steps: tolerance(self.settings.accuracy) * size,
        }
    }

    /// The axes along which the series needs more waves.
    fn open_axes(&self, envelope: &Envelope) -> Result<Vec<usize>> {
        let Some(accuracy) = self.settings.accuracy_of_tail else { return Ok(Vec::new()) };
        let findings =
            [0, 1].map(|axis| self.tails.judge(axis, &self.model, envelope, tolerance(accuracy), self.noise()));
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
    fn open_axes_at_the_start(&mut self) -> Result<Vec<usize>> {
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

    fn more_waves(&self, axes: &[usize]) -> Result<Counts> {
        let mut counts = self.counts();
        axes.iter()
            .for_each(|&axis| counts[axis] = self.model.length_from(axis, counts[axis] + 1, self.settings.is_finer));
        self.check_counts(counts).and(Ok(counts))
    }

    fn check_counts(&self, counts: Counts) -> Result<()> {
        let limit = if counts.contains(&1) { limits::STEPPED_WAVES } else { limits::STEPPED_PLANE_WAVES };
        let of_rough = GROWTH_AT_A_ROUGH_ZERO * self.first_counts[0].max(self.first_counts[1]);
        let limit =
            if self.record.envelope.regularity.is_rough && self.record.steps > 0 { limit.min(of_rough) } else { limit };
        // The coarser run's lengths lie between those of the finer.
        let most = length_from(limit, self.settings.is_finer);
        if (self.settings.accuracy_of_tail.is_some() || self.record.steps > 0)
            && counts.iter().any(|&count| count > most)
        {
            return Err(self.outlook().refusal(&format!("would pass the limit of {limit} waves along an axis")));
        }
        Ok(())
    }

    fn grow(&mut self, counts: Counts) {
        self.amplitudes = resized(&self.amplitudes, self.counts(), counts);
        self.record.envelope = self.record.envelope.grown(&self.model, counts);
        self.set_up();
    }

    /// Makes all that depends on the waves anew.
    fn set_up(&mut self) {
        self.collocation = Collocation::new(&self.model, self.counts());
        self.tails = Tails::new(&self.model, self.counts(), self.settings.response);
        self.step = None;
    }

    fn work_of_a_step(&self) -> f64 {
        WORK_OF_JUDGING
            + SeriesSize { counts: self.counts(), ..self.settings.size }
                .work(&self.model.force, evaluations(self.settings.levels(&self.model)))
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

/// A [`Trajectory`] in an arithmetic of its own, for a user who works in `T`.
pub(crate) trait Followed<T> {
    fn advance_to(&mut self, stop: &Float) -> Result<()>;
    fn jet(&mut self, order: usize) -> Jet<T>;
    fn amplitudes(&self) -> Amplitudes<Scoped>;
    fn rough_amplitudes(&self) -> Amplitudes<f64>;
    fn record(&self) -> &Record;
}

impl<U: Real, T: Real> Followed<T> for Trajectory<U> {
    fn advance_to(&mut self, stop: &Float) -> Result<()> {
        Trajectory::advance_to(self, stop)
    }

    fn jet(&mut self, order: usize) -> Jet<T> {
        Trajectory::jet(self, order).rounded()
    }

    fn amplitudes(&self) -> Amplitudes<Scoped> {
        self.amplitudes.iter().map(|amplitude| converted(amplitude, 0)).collect()
    }

    fn rough_amplitudes(&self) -> Amplitudes<f64> {
        rounded(&self.amplitudes)
    }

    fn record(&self) -> &Record {
        &self.record
    }
}

/// u at t = 0, in the arithmetic of the settings.
pub(crate) fn follow<T: Real>(model: &Model, settings: Settings) -> Result<Box<dyn Followed<T>>> {
    fn boxed<U: Real, T: Real>(model: &Model, settings: Settings) -> Result<Box<dyn Followed<T>>> {
        Ok(Box::new(Trajectory::<U>::new(model, settings)?))
    }
    crate::evolve::stepped::in_type!(settings.size.float_type, boxed::<_, T>(model, settings))
}
