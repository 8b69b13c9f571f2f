//! The engine for the true solution alone. Its two runs have other data, waves and steps, and its radius is a supremum:
//!
//! ```text
//! radius = 4 sup |fine − coarse| + the tail of the series + what the data's cut leaves out + what a V's kink can do.
//! ```

use rug::Float;

use super::confirm::{Confirmed, Engine, KINK, confirmed};
use super::plan::check_digits;
use super::radius::SAFETY_FACTOR;

use crate::error::{Error, Result, bail};
use crate::evolve::stepped::{FloatType, HARMLESS_GROWTH, Model, Pace, SeriesPlan, SeriesSize, Survey, TrueWaves};
use crate::limits;
use crate::problem::Problem;
use crate::scalar::{estimate, readable};
use crate::scheme::case::check_problem;

const MOST_ATTEMPTS: usize = 6;

/// The first run aims so many bits below the error that is allowed, and its arithmetic has so many more.
const SPARE_BITS: u32 = 3;
const LOST_BITS: u32 = 6;

/// The data is cut so many bits more finely still, in the two runs.
const FINER_DATA: [u32; 2] = [2, 10];

/// A kink's series is first cut at this wave, with steps on one axis and on two, and without steps.
const WAVES_OF_A_KINK: [usize; 3] = [256, 32, 4096];

/// The work in nanoseconds that more digits of a kink are worth. Each costs a thousand times the last.
const WORK_FOR_A_KINK: f64 = 4e9;

/// u(T), with its largest modulus and the most that it is off.
pub(crate) struct Found {
    pub waves: TrueWaves,
    pub size: Float,
    pub radius: Float,
    /// What was done to the data.
    pub notes: Vec<String>,
}

struct TrueSolution<'a> {
    problem: &'a Problem,
    /// The radius must be this many bits below the largest |u|.
    wanted: u32,
}

struct Effort {
    model: Model,
    plan: SeriesPlan,
    accuracy: u32,
    highest: usize,
    growth: f64,
}

/// By how many bits the radius is too wide, and whether a kink is the cause.
struct Needs {
    bits: f64,
    is_of_a_kink: bool,
}

/// The true solution, off by at most 10^(−`digits`)/20 of its largest modulus if the limits allow that.
pub(crate) fn true_solution(problem: &Problem, digits: usize) -> Result<Confirmed<Found>> {
    check_digits(digits)?;
    check_problem(problem)?;
    let engine = TrueSolution { problem, wanted: ((digits as f64 + 0.3) * std::f64::consts::LOG2_10) as u32 + 2 };
    let highest = WAVES_OF_A_KINK[if engine.has_steps() { problem.dimension() - 1 } else { 2 }];
    let first = engine.effort(engine.wanted + SPARE_BITS, highest, FloatType::F64)?;
    if first.plan.finer().work() > limits::STEPPED_WORK {
        let times = readable(&estimate(first.plan.finer().work() / limits::STEPPED_WORK), 2);
        bail!(
            Limit,
            "the time steps would take {times} times the limit on work; take an earlier --time, or fewer digits"
        );
    }
    confirmed(&engine, first)
}

impl TrueSolution<'_> {
    fn has_steps(&self) -> bool {
        self.problem.equation.is_stepped() && !self.problem.time.is_zero()
    }

    fn effort(&self, accuracy: u32, highest: usize, least_type: FloatType) -> Result<Effort> {
        let cut = |is_finer: bool, more: u32| {
            let finer = usize::from(is_finer);
            self.problem.data_within(accuracy + more + FINER_DATA[finer], highest + highest / 2 * finer)
        };
        // Extrapolation costs a bit for each level. MPFR is quickest just below a multiple of 64 bits.
        let bits = (accuracy + accuracy / 10 + 2 * LOST_BITS).next_multiple_of(64).max(128) - 1;
        let model = Model::new(self.problem, accuracy, cut)?;
        if !self.has_steps() {
            return Ok(Effort { plan: SeriesPlan::without_steps(&model, bits), model, accuracy, highest, growth: 0.0 });
        }
        // The steps need not be much better than what a kink's cut leaves out.
        let useful = accuracy
            .min((model.size_of_data() / model.floor).log2().clamp(0.0, f64::from(limits::BITS)) as u32 + SPARE_BITS);
        let float_type = FloatType::with_bits(f64::from(useful + LOST_BITS)).max(least_type);
        let (survey, levels) = (Survey::for_u_itself(&model, useful)?, (useful as usize / 10 + 1).max(3));
        // The waves of a kink are so small that no step need follow them all. But more of them get more steps.
        let further = 1.0 + f64::from(accuracy.saturating_sub(self.wanted + SPARE_BITS)) / 12.0;
        let for_a_kink = (highest / WAVES_OF_A_KINK[self.problem.dimension() - 1]) as f64;
        let steps = survey.steps_with(&model, levels) * further * for_a_kink.min(3.0);
        let counts = model.with_room_for_data(survey.envelope.counts, self.wanted + SPARE_BITS);
        let size = SeriesSize { counts, float_type: float_type.max(survey.float_type) };
        let pace = Pace::of(&model, &survey, useful, levels);
        let plan = SeriesPlan { size, steps: steps.max(4.0).ceil() as u64, levels, bits, pace };
        Ok(Effort { growth: model.growth_bits(survey.envelope.peak), model, plan, accuracy, highest })
    }
}

impl Engine for TrueSolution<'_> {
    type Effort = Effort;
    type Run = TrueWaves;
    type Needs = Needs;
    type Extra = Found;

    fn run(&self, effort: &Effort, is_finer: bool) -> Result<TrueWaves> {
        let waves = if is_finer { effort.plan.finer() } else { effort.plan }.run(&effort.model, is_finer);
        if waves.size().is_finite() {
            Ok(waves)
        } else {
            Err(Error::Numerical("the steps of the true solution overflow".into()))
        }
    }

    fn judge(
        &self,
        Effort { model, plan, growth, accuracy, .. }: &Effort,
        [coarse, waves]: [TrueWaves; 2],
    ) -> (Confirmed<Found>, Needs) {
        let (size, cut_bits) = (waves.size(), plan.size.float_type.bits(plan.bits));
        // A V that is not periodic gives u a kink. Its waves fall like n⁻³ or faster, so those past the cut are like the tail.
        let of_potential = if model.seam() > 0.0 { (2.0 * waves.tail).min(waves.at_ends) } else { 0.0 };
        let radius = waves.distance_from(&coarse) * SAFETY_FACTOR
            + waves.tail
            + model.floor
            + of_potential
            + (size.clone() >> (cut_bits - 3));
        let bits =
            if radius.is_zero() { 0.0 } else { (radius.clone() / &size).log2().to_f64() + f64::from(self.wanted) };
        let needs = Needs { bits, is_of_a_kink: radius < 16.0 * (model.floor + of_potential) };
        let cause = match needs.is_of_a_kink {
            true => KINK,
            false if *growth > HARMLESS_GROWTH => {
                "the equation magnifies small errors, and the work allowed confirms no more"
            }
            false => "the work allowed for the time steps confirms no more",
        };
        (
            Confirmed {
                values: Vec::new(),
                extra: Found {
                    waves,
                    size,
                    radius,
                    notes: self.problem.notes_within(Some(accuracy + FINER_DATA[1])).unwrap_or_default(),
                },
                limit: (bits > 0.0).then_some(cause),
            },
            needs,
        )
    }

    fn raised(&self, effort: &Effort, needs: Option<Needs>, attempts: usize) -> Option<Effort> {
        let Needs { bits, is_of_a_kink } = needs.unwrap_or(Needs { bits: 8.0, is_of_a_kink: false });
        (bits > 0.0 && attempts < MOST_ATTEMPTS).then_some(())?;
        // What more steps and waves have not cured is rounding that has grown.
        let own_type = effort.plan.size.float_type;
        let least_type =
            if attempts > 1 && !is_of_a_kink && own_type != FloatType::Mpfr { own_type.wider() } else { own_type };
        let (accuracy, highest) = (
            effort.accuracy + bits.min(40.0) as u32 + 2,
            effort.highest << if is_of_a_kink { (bits.ceil() as u32).min(2) } else { 0 },
        );
        if is_of_a_kink && (8.0 * effort.plan.finer().work() > WORK_FOR_A_KINK || attempts > 2) {
            return None;
        }
        self.effort(accuracy, highest, least_type)
            .ok()
            .filter(|next| next.plan.finer().work() <= limits::STEPPED_WORK / 2.0)
    }
}
