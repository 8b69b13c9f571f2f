//! A first, rough run of u alone. It finds how many waves and bits u needs, or when it stops being smooth.

use num_complex::Complex64;
use num_traits::Zero;

use super::lattice::{Lattice, indices, place};
use super::model::{Model, Width, in_width};
use super::series::{self, boxed};
use crate::algebra::fourier::quick_length;
use crate::error::{Error, Result, bail};
use crate::evolve::unknowns;
use crate::limits;
use crate::problem::formula::Potential;
use crate::problem::waves::modulus;
use crate::scalar::{converted, estimate, readable, with_bits};
use crate::scheme::case::Case;
use crate::scheme::correction;

/// The data is cut so many bits more finely than the series, in the two runs.
const FINER_DATA: [u32; 2] = [6, 22];
const FEWEST_WAVES: usize = 16;
/// Amplitudes and wave numbers must leave their powers within the range of `f64`.
const LARGEST_AMPLITUDE: f64 = 1e30;
const LARGEST_NUMBER: u64 = 1_000_000_000;
/// In one step the fastest wave may turn by this angle, and F may turn u by that one. Empirical.
const ANGLE_OF_WAVES: f64 = 4.0;
const ANGLE_OF_FORCE: f64 = 0.25;
/// An amplitude within this many roundings of the whole may be round-off.
const ROUNDINGS: f64 = 4.0;
/// With a V that is not periodic, |u| at the ends must stay below this share of its size.
const NEGLIGIBLE_AT_ENDS: f64 = 1e-9;

/// Such a V gives u a faint kink, whose waves fall slowly. They may be this share of u, times the tolerance.
const FAINT_KINK: f64 = 1e-8;

fn short(number: f64) -> String {
    readable(&estimate(number), 3)
}

impl Model {
    /// The model whose errors are to have about `accuracy` bits.
    pub fn new(case: &Case, accuracy: u32) -> Result<Self> {
        if unknowns(case) > limits::STEPPED_UNKNOWNS {
            bail!(
                Limit,
                "at k = {}, N = {} one period of the mesh has {} unknowns, past the limit of {} with a potential or a \
                 nonlinear term; take a patterned mesh, such as pattern:9,10,12, which costs the same for any N",
                case.degree,
                case.grid.cells(),
                unknowns(case),
                limits::STEPPED_UNKNOWNS
            );
        }
        let problem = &case.problem;
        let potential = problem.equation.nonzero_potential().map(|v| Potential::new(v, &problem.domain)).transpose()?;
        let of_potential = match &potential {
            Some(potential) => potential.wave_numbers(case.degree, accuracy + FINER_DATA[0])?.unwrap_or(vec![1]),
            None => Vec::new(),
        };
        let data = [case.data(accuracy + FINER_DATA[0])?.waves, case.data(accuracy + FINER_DATA[1])?.waves]
            .map(crate::problem::Waves::along_x);
        let largest = data[1].iter().max_by(|a, b| modulus(a.1).total_cmp(&modulus(b.1)));
        let (carrier, size) = largest.map_or((0, estimate(1)), |(number, amplitude)| (number, modulus(amplitude)));
        if size > LARGEST_AMPLITUDE || size < LARGEST_AMPLITUDE.recip() {
            let size = readable(&size, 3);
            bail!(
                Limit,
                "with this equation an amplitude of {size} is outside the limits of 1e-30 to 1e30; rescale it"
            );
        }
        if let Some((number, _)) = data[1].iter().find(|(number, _)| number.unsigned_abs() > LARGEST_NUMBER) {
            bail!(Limit, "with this equation the wave {number} is past the limit of {LARGEST_NUMBER:e}");
        }
        let of_data: Vec<i64> = data[1].iter().map(|(number, _)| number - carrier).collect();
        let lattice = Lattice::through(carrier, of_data.iter().chain(&of_potential).copied());
        let gap = |mut numbers: Vec<i64>| {
            numbers.push(0);
            numbers.sort_unstable();
            numbers.windows(2).map(|pair| lattice.index_of_difference(pair[1] - pair[0])).max().unwrap_or(0) as usize
        };
        let widest_gap = gap(of_data).max(gap(of_potential));
        Ok(Self { case: case.clone(), potential, lattice, data, widest_gap })
    }

    /// For each wave of a series, about the most that an error responds to its amplitude, up to one factor. That is
    /// θ^`power`, until θ is so large that the mesh misses the wave altogether.
    pub fn weights(&self, count: usize, power: usize) -> Vec<f64> {
        let (degree, lowest) = (self.case.degree as f64, self.case.phase_step(1, 64).to_f64());
        let unit = indices(count).map(|index| self.lattice.number(index).abs()).max().unwrap_or(1).max(1) as f64;
        let weight = |index: i64| {
            let number = self.lattice.number(index).abs() as f64;
            let saturation = (number * lowest / (2.0 * degree + 2.0)).hypot(1.0);
            (number / unit).powi(power as i32) / saturation.powf((power as f64 - degree - 1.0).max(0.0))
        };
        indices(count).map(weight).collect()
    }

    /// Whether an index lies so far out in a series that its wave must be negligible.
    fn is_in_tail(&self, index: i64, count: usize) -> bool {
        count > 1 && index.unsigned_abs() as usize + self.widest_gap.max(count / 8) > count / 2
    }

    /// The fewest waves that hold the data, and a tail beyond it.
    fn fewest_waves(&self) -> usize {
        let index =
            |(number, _)| self.lattice.index_of_difference(number - self.lattice.carrier).unsigned_abs() as usize;
        let reach = self.data[0].iter().map(index).max().unwrap_or(0) + self.widest_gap;
        if self.lattice.stride == 0 { 1 } else { quick_length((2 * reach + 1).max(FEWEST_WAVES)) }
    }
}

/// The largest sizes that the waves of a series have had.
#[derive(Clone)]
pub(crate) struct Envelope {
    pub sizes: Vec<f64>,
    /// The largest |u| at the ends of the domain.
    pub at_ends: f64,
}

impl Envelope {
    pub(super) fn new(count: usize) -> Self {
        Self { sizes: vec![0.0; count], at_ends: 0.0 }
    }

    pub(super) fn include(&mut self, amplitudes: impl Iterator<Item = Complex64>) {
        let mut at_ends = Complex64::zero();
        for (size, amplitude) in self.sizes.iter_mut().zip(amplitudes) {
            let modulus = if amplitude.is_finite() { amplitude.norm_sqr().sqrt() } else { f64::INFINITY };
            (*size, at_ends) = (size.max(modulus), at_ends + amplitude);
        }
        self.at_ends = self.at_ends.max(at_ends.norm());
    }

    /// A bound on |u|.
    pub fn total(&self) -> f64 {
        self.sizes.iter().sum()
    }

    fn tail(&self, model: &Model) -> impl Iterator<Item = f64> {
        let count = self.sizes.len();
        indices(count)
            .zip(&self.sizes)
            .map(move |(index, size)| if model.is_in_tail(index, count) { *size } else { 0.0 })
    }

    /// The share of the tail in the whole, with these weights.
    pub fn share_of_tail(&self, model: &Model, weights: &[f64]) -> f64 {
        let tail = weighted_length(self.tail(model), weights);
        if tail == 0.0 { 0.0 } else { tail / weighted_length(self.sizes.iter().copied(), weights) }
    }

    /// The root mean square of the function that the tail makes.
    pub fn length_of_tail(&self, model: &Model) -> f64 {
        self.tail(model).fold(0.0, f64::hypot)
    }

    /// Whether |u| at the ends stands out from the error of the cut.
    pub fn shows_the_ends(&self, model: &Model) -> bool {
        self.at_ends > 10.0 * self.size_of_tail(model)
    }

    /// The sum of the sizes in the tail.
    pub fn size_of_tail(&self, model: &Model) -> f64 {
        self.tail(model).sum()
    }
}

/// What u needs.
#[derive(Clone)]
pub(crate) struct Survey {
    pub envelope: Envelope,
    pub width: Width,
    /// The steps from 0 to T that follow u roughly.
    pub steps: f64,
}

/// Why a survey stops short of T.
enum Stop {
    NeedsBits,
    Refused(Error),
}

impl Survey {
    /// The survey for a tail of at most 2^(−`accuracy`), in the weight θ^`power`.
    pub fn new(model: &Model, accuracy: u32, power: usize, mut width: Width) -> Result<Self> {
        let mut bits = accuracy + 12 * power as u32 + 64;
        loop {
            match with_bits(bits, || Self::in_width(model, accuracy, power, width, bits)) {
                Ok(survey) => {
                    return survey.with_negligible_ends(model, model.case.problem.end_time().value(64).to_f64());
                }
                Err(Stop::Refused(error)) => return Err(error),
                Err(Stop::NeedsBits) if width == Width::Mpfr => bits *= 2,
                Err(Stop::NeedsBits) => width = width.wider(),
            }
        }
    }

    /// Steps u, and gives the series more waves whenever its tail would grow too large.
    fn in_width(
        model: &Model,
        accuracy: u32,
        power: usize,
        width: Width,
        bits: u32,
    ) -> std::result::Result<Self, Stop> {
        let (end, tolerance) = (model.case.problem.end_time().value(64).to_f64(), 0.5f64.powi(accuracy as i32));
        let (mut count, mut time) = (model.fewest_waves(), 0.0);
        let (mut survey, mut state) =
            (Self { envelope: Envelope::new(count.min(limits::STEPPED_WAVES)), width, steps: 1.0 }, Vec::new());
        'series: loop {
            if count > limits::STEPPED_WAVES {
                return Err(survey.outrun(model, time, format!("{} waves", limits::STEPPED_WAVES)));
            }
            if time == 0.0 {
                state = series::data(model, count, true);
            }
            (state, survey.envelope.sizes) = (padded(&state, count), padded(&survey.envelope.sizes, count));
            survey.envelope.include(state.iter().map(|amplitude| converted(amplitude, 0)));
            let rate = survey.steps_per_time(model);
            survey.steps = (rate * end).max(1.0);
            if survey.steps > limits::STEPPED_STEPS as f64 || survey.steps.is_nan() {
                return Err(survey.outrun(model, time, format!("{:e} steps", limits::STEPPED_STEPS)));
            }
            let steps = (rate * (end - time)).ceil().max(1.0);
            let (step, weights) = ((end - time) / steps, model.weights(count, power));
            let mut solution = in_width!(width, boxed::<_, f64>(model, &state, &estimate(step), 2));
            let noise = ROUNDINGS * 0.5f64.powi(width.bits(bits) as i32) * survey.envelope.total();
            // The corrections take derivatives in t, whose waves reach farther than those of u.
            let mut derivative = Envelope::new(count);
            derivative.include(solution.jet(correction::count(model.case.degree) + 1).u.pop().into_iter().flatten());
            let slow_weights = model.weights(count, power.min(model.case.degree + 1));
            let is_resolved = time > 0.0 || derivative.share_of_tail(model, &slow_weights) <= tolerance.sqrt();
            for _ in 0..steps as u64 {
                solution.advance();
                let mut envelope = survey.envelope.clone();
                envelope.include(solution.jet(0).u.into_iter().flatten());
                let is_faint =
                    model.seam() > 0.0 && envelope.length_of_tail(model) <= tolerance * FAINT_KINK * envelope.total();
                if !(is_faint || is_resolved && envelope.share_of_tail(model, &weights) <= tolerance) {
                    if envelope.tail(model).all(|size| size <= noise)
                        && (is_resolved || count > 4 * model.fewest_waves())
                    {
                        return Err(Stop::NeedsBits);
                    }
                    count = quick_length(count + 1);
                    // The last step has let waves alias that are still far below the tolerance.
                    state = solution.amplitudes();
                    time += if time > 0.0 { step } else { 0.0 };
                    continue 'series;
                }
                (survey.envelope, time) = (envelope, time + step);
            }
            survey.steps = survey.steps.max(survey.steps_per_time(model) * end);
            return Ok(survey);
        }
    }

    /// About the most that F can turn u, or a small change in u, in unit time.
    pub fn strength(&self, model: &Model) -> f64 {
        let (equation, density) = (&model.case.problem.equation, self.envelope.total().powi(2));
        let nonlinear =
            (3.0 * equation.cubic.to_f64().abs() + 5.0 * equation.quintic.to_f64().abs() * density) * density;
        nonlinear + model.potential.as_ref().map_or(0.0, |potential| potential.size)
    }

    fn steps_per_time(&self, model: &Model) -> f64 {
        let count = self.envelope.sizes.len();
        let highest = indices(count).map(|index| model.lattice.number(index).abs()).max().unwrap_or(0);
        let frequency = model.case.wave_number(highest, 64).square().to_f64();
        (frequency / ANGLE_OF_WAVES).max(self.strength(model) / ANGLE_OF_FORCE)
    }

    /// Why u cannot be followed past this time.
    fn outrun(self, model: &Model, time: f64, limit: String) -> Stop {
        Stop::Refused(self.with_negligible_ends(model, time).err().unwrap_or_else(|| {
            Error::Limit(match time > 0.0 {
                true => format!(
                    "at t = {} the solution blows up, or outruns its Fourier series: to go on would pass the limit of \
                     {limit}; take an earlier --time, or fewer digits",
                    short(time)
                ),
                false => format!(
                    "to follow this solution would pass the limit of {limit}; take an earlier --time, smoother data, \
                     weaker terms or fewer digits"
                ),
            })
        }))
    }

    /// Refuses a V that is not periodic, if u has reached the ends by this time.
    fn with_negligible_ends(self, model: &Model, time: f64) -> Result<Self> {
        let Some(potential) = &model.potential else { return Ok(self) };
        let at_ends = self.envelope.at_ends - self.envelope.size_of_tail(model);
        if at_ends * potential.seam > NEGLIGIBLE_AT_ENDS * self.envelope.total() * potential.size {
            bail!(
                Invalid,
                "the potential is not periodic on {}, and u is not negligible at the ends: |u| is {} there by t = {}; \
                 widen --domain, or take a periodic potential",
                model.case.problem.domain.readable(),
                short(self.envelope.at_ends),
                short(time)
            );
        }
        Ok(self)
    }
}

/// The root of the sum of the squares of these sizes, each times its weight.
pub(crate) fn weighted_length(sizes: impl Iterator<Item = f64>, weights: &[f64]) -> f64 {
    sizes.zip(weights).fold(0.0, |sum, (size, weight)| (size * weight).hypot(sum))
}

/// The same series with room for more waves.
pub(crate) fn padded<V: Clone + Zero>(series: &[V], count: usize) -> Vec<V> {
    let mut padded = vec![V::zero(); count];
    indices(series.len()).zip(series).for_each(|(index, value)| padded[place(index, count)] = value.clone());
    padded
}
