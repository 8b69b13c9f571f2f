//! A first, rough run of u alone. It finds how many waves and bits u needs, or when it stops being smooth.

use super::envelope::{Envelope, Response, mask, padded, tail, times, weighted_length};
use super::model::{Counts, Model};
use super::series::{Series, SeriesSize};
use crate::algebra::fourier::quick_length;
use crate::error::{Error, Result, bail};
use crate::evolve::stepped::float_type::FloatType;
use crate::limits;
use crate::scalar::{estimate, readable, with_bits};

const FEWEST_WAVES: usize = 16;

/// In one step the fastest wave may turn by the first angle, and F may turn u by the second. A V that is not periodic is
/// largest where u is negligible, so there its steps need only be stable. Empirical.
const ANGLE_OF_WAVES: f64 = 4.0;
const ANGLE_OF_FORCE: f64 = 0.25;
const ANGLE_AT_ENDS: f64 = 1.0;

/// Any run takes at least so many times the work of its survey.
const RUN_OVER_SURVEY: f64 = 5.0;

/// An amplitude within this many roundings of the whole may be round-off.
const ROUNDINGS: f64 = 4.0;

/// With a V that is not periodic, |u| at the ends must stay below this share of its size.
const NEGLIGIBLE_AT_ENDS: f64 = 1e-4;

/// Such a V gives u a kink, whose waves fall slowly. A tail is taken for that of a kink if it is this share of u times the
/// tolerance; or if it is below |u| at the ends, and above the second share of the waves half as far out.
const FAINT_KINK: f64 = 1e-8;
const SLOW_DECAY: f64 = 1.0 / 128.0;

/// What u needs.
#[derive(Clone)]
pub(crate) struct Survey {
    pub envelope: Envelope,
    pub float_type: FloatType,
}

/// What is asked of the tail of a series.
#[derive(Clone, Copy)]
struct Demand<'a> {
    model: &'a Model,
    tolerance: f64,
    response: Response,
}

/// How a stretch of steps with one number of waves ends.
enum Stretch {
    Done,
    NeedsWaves(Vec<usize>),
    NeedsBits,
}

fn short(number: f64) -> String {
    readable(&estimate(number), 3)
}

impl Survey {
    /// The survey for a tail of at most 2^(−`accuracy`), weighted by the response.
    pub fn new(model: &Model, accuracy: u32, response: Response, mut float_type: FloatType) -> Result<Self> {
        let demand = Demand { model, tolerance: 0.5f64.powi(accuracy as i32), response };
        let mut bits = accuracy + 12 * response.power() as u32 + 64;
        loop {
            match with_bits(bits, || demand.survey(float_type, bits))? {
                Some(survey) => return Ok(survey),
                None if float_type == FloatType::Mpfr => bits *= 2,
                None => float_type = float_type.wider(),
            }
        }
    }

    /// The survey for u itself to `accuracy` bits. The waves go on falling within the tail, so that need not reach them all.
    pub fn for_u_itself(model: &Model, accuracy: u32) -> Result<Self> {
        let of_tail = accuracy - accuracy / 6;
        Self::new(model, of_tail, Response::FLAT, FloatType::with_bits(f64::from(of_tail + 6)))
    }

    pub fn size(&self) -> SeriesSize {
        SeriesSize { counts: self.envelope.counts, float_type: self.float_type }
    }

    /// The steps from 0 to T that follow F roughly.
    pub fn steps_for_force(&self, model: &Model) -> f64 {
        let angle = if model.seam() > 0.0 { ANGLE_AT_ENDS } else { ANGLE_OF_FORCE };
        let of_potential = model.potential.as_ref().map_or(0.0, |potential| potential.size / angle);
        (model.strength(self.envelope.peak) / ANGLE_OF_FORCE + of_potential) * model.end_time()
    }

    /// Those that follow u roughly.
    pub fn steps(&self, model: &Model) -> f64 {
        let fastest =
            |axis: usize| model.frequency(axis, model.lattices[axis].highest(self.envelope.counts[axis]), 64).to_f64();
        (fastest(0).max(fastest(1)) / ANGLE_OF_WAVES * model.end_time()).max(self.steps_for_force(model)).max(1.0)
    }

    /// Those of the order 2·`levels` that give u about 10 bits for each level. The fastest waves are so small that such
    /// steps may be longer. Empirical.
    pub fn steps_with(&self, model: &Model, levels: usize) -> f64 {
        (self.steps(model) / (levels as f64).sqrt()).max(self.steps_for_force_with(model, levels))
    }

    /// The same, were there no fast waves.
    pub(crate) fn steps_for_force_with(&self, model: &Model, levels: usize) -> f64 {
        self.steps_for_force(model) / (levels as f64).powf(0.25)
    }

    /// Refuses a V that is not periodic, if u has reached the ends by this time.
    fn check_ends(&self, model: &Model, time: f64) -> Result<()> {
        let Some(potential) = model.potential.as_ref().filter(|potential| potential.mismatch > 0.0) else {
            return Ok(());
        };
        let at_ends = self.envelope.at_ends - self.envelope.size_of_tail(model);
        if at_ends * potential.mismatch > NEGLIGIBLE_AT_ENDS * self.envelope.total() * potential.size {
            let (fault, cure) = match model.problem.ends.are_walls() {
                true => ("does not reflect smoothly at the walls of", "one that is even about both"),
                false => ("is not periodic on", "a periodic potential"),
            };
            bail!(
                Invalid,
                "the potential {fault} {}, and u is not negligible at the ends: |u| is {} there by t = {}; widen --domain, \
                 or take {cure}",
                model.problem.domain.readable(),
                short(self.envelope.at_ends),
                short(time)
            );
        }
        Ok(())
    }
}

/// Why u cannot be followed past this time.
fn outrun(time: f64, limit: String) -> Error {
    Error::Limit(match time > 0.0 {
        true => format!(
            "at t = {} the solution blows up, or outruns its Fourier series: to go on would pass the limit of {limit}; take \
             an earlier --time, or fewer digits",
            short(time)
        ),
        false => format!(
            "to follow this solution would pass the limit of {limit}; take an earlier --time, smoother data, weaker terms or \
             fewer digits"
        ),
    })
}

impl Demand<'_> {
    /// The fewest waves that hold the data that matters, and a tail beyond it.
    fn fewest_waves(&self) -> Counts {
        let sizes: Vec<_> = self.model.sizes_of_data().collect();
        let largest = sizes.iter().fold(0.0, |top, (_, size)| size.max(top));
        let matters = |(_, size): &&([i64; 2], f64)| self.response.power() > 0 || *size > largest * self.tolerance;
        [0, 1].map(|axis| {
            let lattice = &self.model.lattices[axis];
            let reach = sizes
                .iter()
                .filter(matters)
                .map(|(indices, _)| indices[axis].unsigned_abs() as usize)
                .max()
                .unwrap_or(0);
            if lattice.stride == 0 {
                1
            } else {
                quick_length((2 * (reach + lattice.widest_gap) + 1).max(FEWEST_WAVES).max(lattice.room_for_potential))
            }
        })
    }

    /// Steps u, and gives the series more waves whenever its tail would grow too large. `None` if round-off fills the tail.
    fn survey(&self, float_type: FloatType, bits: u32) -> Result<Option<Survey>> {
        let (model, mut counts, mut time) = (self.model, self.fewest_waves(), 0.0);
        let (mut survey, mut state) = (Survey { envelope: Envelope::new([1, 1]), float_type }, Vec::new());
        loop {
            let limit = if counts.contains(&1) { limits::STEPPED_WAVES } else { limits::STEPPED_PLANE_WAVES };
            if counts.iter().any(|&count| count > limit) {
                return Err(outrun(time, format!("{limit} waves along an axis")));
            }
            state = if time == 0.0 {
                model.amplitudes(counts, true).0
            } else {
                padded(&state, survey.envelope.counts, counts)
            };
            survey.envelope = survey.envelope.padded(counts);
            survey.envelope.watch(&mut *survey.size().series::<f64>(model, &state, &estimate(0), 0));
            survey.check_ends(model, time)?;
            let steps = survey.steps(model);
            if steps > limits::STEPPED_STEPS as f64 || steps.is_nan() {
                return Err(outrun(time, format!("{:e} steps", limits::STEPPED_STEPS)));
            }
            if survey.size().work_of_steps(survey.steps_with(model, 2) as u64, 2) * RUN_OVER_SURVEY
                > limits::STEPPED_WORK
            {
                return Err(outrun(time, "two minutes of work".into()));
            }
            let left = model.end_time() - time;
            let steps = if left > 0.0 { (survey.steps_with(model, 2) * left / model.end_time()).ceil() } else { 1.0 };
            let mut series = survey.size().series::<f64>(model, &state, &estimate(left / steps), 2);
            match self.stretch(&mut survey, &mut *series, &mut time, steps as u64, bits)? {
                Stretch::Done => return Ok(Some(survey)),
                Stretch::NeedsBits => return Ok(None),
                Stretch::NeedsWaves(axes) => {
                    axes.into_iter().for_each(|axis| counts[axis] = quick_length(counts[axis] + 1))
                }
            }
            // The last step has let waves alias that are still far below the tolerance.
            state = series.amplitudes();
        }
    }

    /// Takes so many steps to T, unless the tail grows too large. The survey keeps what was seen before that.
    fn stretch(
        &self,
        survey: &mut Survey,
        series: &mut dyn Series<f64>,
        time: &mut f64,
        steps: u64,
        bits: u32,
    ) -> Result<Stretch> {
        let (model, counts, step) =
            (self.model, survey.envelope.counts, (self.model.end_time() - *time) / steps as f64);
        let tails = [0, 1].map(|axis| Tail::new(self, counts, axis));
        let unresolved = if *time == 0.0 { self.unresolved_derivatives(series, counts, &tails) } else { Vec::new() };
        for _ in 0..steps {
            series.advance();
            let mut envelope = survey.envelope.clone();
            envelope.watch(series);
            let is_open = |axis: &usize| {
                let tail = &tails[*axis];
                !tail.is_of_a_kink(self, &envelope) && (unresolved.contains(axis) || !tail.is_small(self, &envelope))
            };
            let open: Vec<usize> = (0..2).filter(is_open).collect();
            if let Some(&axis) = open.first() {
                let noise = ROUNDINGS * 0.5f64.powi(survey.float_type.bits(bits) as i32) * survey.envelope.total();
                let is_round_off = times(&envelope.sizes, &tails[axis].mask).iter().all(|size| *size <= noise);
                if is_round_off && (!unresolved.contains(&axis) || counts[axis] > 4 * self.fewest_waves()[axis]) {
                    return Ok(Stretch::NeedsBits);
                }
                *time += if *time > 0.0 { step } else { 0.0 };
                return Ok(Stretch::NeedsWaves(open));
            }
            (survey.envelope, *time) = (envelope, *time + step);
            if survey.envelope.at_ends > NEGLIGIBLE_AT_ENDS * survey.envelope.peak {
                survey.check_ends(model, *time)?;
            }
        }
        Ok(Stretch::Done)
    }

    /// The axes along which the derivatives in t that the corrections take, whose waves reach farther than u's, are not resolved.
    fn unresolved_derivatives(&self, series: &mut dyn Series<f64>, counts: Counts, tails: &[Tail; 2]) -> Vec<usize> {
        let ((response, order), mut derivative) = (self.response.of_corrections(), Envelope::new(counts));
        derivative.include(series.jet(order).u[order].as_slice());
        let weights = response.weights(self.model, counts);
        let allowed = self.tolerance.sqrt() * weighted_length(&derivative.sizes, &weights);
        let is_open = |axis: &usize| weighted_length(&derivative.sizes, &times(&weights, &tails[*axis].mask)) > allowed;
        (0..2).filter(|_| self.response.power() > 0).filter(is_open).collect()
    }
}

/// The tail of a series along one axis.
struct Tail {
    mask: Vec<f64>,
    /// The waves half as far out.
    halfway: Vec<f64>,
    /// The response to every wave, and to those of the tail.
    weights: [Vec<f64>; 2],
}

impl Tail {
    fn new(demand: &Demand, counts: Counts, axis: usize) -> Self {
        let (of_tail, weights) = (tail(demand.model, counts, &[axis]), demand.response.weights(demand.model, counts));
        let is_halfway =
            |_, index: i64| (3 * counts[axis]..=4 * counts[axis]).contains(&(16 * index.unsigned_abs() as usize));
        Self {
            halfway: mask(counts, &[axis], is_halfway),
            weights: [weights.clone(), times(&weights, &of_tail)],
            mask: of_tail,
        }
    }

    fn is_small(&self, demand: &Demand, envelope: &Envelope) -> bool {
        let [whole, tail] = self.weights.each_ref().map(|weights| weighted_length(&envelope.sizes, weights));
        whole.is_finite() && tail <= demand.tolerance * whole
    }

    fn is_of_a_kink(&self, demand: &Demand, envelope: &Envelope) -> bool {
        if demand.model.seam() == 0.0 && demand.model.floor == 0.0 {
            return false;
        }
        let [tail, halfway] = [&self.mask, &self.halfway].map(|mask| weighted_length(&envelope.sizes, mask));
        let is_slow =
            tail >= SLOW_DECAY * halfway && tail <= envelope.at_ends.min(NEGLIGIBLE_AT_ENDS * envelope.peak) / 16.0;
        tail.is_finite()
            && (tail <= (demand.tolerance * FAINT_KINK * envelope.total()).max(demand.model.floor / 64.0)
                || demand.model.seam() > 0.0 && is_slow)
    }
}
