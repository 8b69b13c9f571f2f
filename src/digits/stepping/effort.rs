//! How finely an equation is stepped: a first guess, and more of whatever falls short, within the work allowed.
//!
//! Nothing here decides a digit.

use rug::Float;

use crate::digits::scales::{bits_of, smallest_error};
use crate::error::Result;
use crate::evolve::stepped::{Model, Resolution, Survey, Width, aliasing_error, check_work};
use crate::evolve::{Method, Schedule};
use crate::limits;
use crate::scalar::estimate;
use crate::scheme::case::Case;

/// The first effort aims at no more digits than this. Up to here, steps for the smooth modes get all the work that they need.
const ASSURED_DIGITS: usize = 6;
/// The work allowed for a run beyond that, and for the stiff modes, at 3 digits: about a second. It doubles with each
/// of the next four digits.
const WORK_FOR_THREE_DIGITS: f64 = 5e8;
/// An error with no digit at all may have this many times as much.
const FOR_A_FIRST_DIGIT: f64 = 16.0;
/// The cuts have so many bits to spare for the gain of a ring.
const HARMLESS_GAIN: u32 = 8;
/// Another attempt must promise this many bits.
const WORTHWHILE_BITS: f64 = 2.0;

fn bits_of_digits(digits: usize) -> u32 {
    (digits as u32 * 10).div_ceil(3) + 4
}

/// The bits by which the radius of some value is too wide, by their cause.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Needs {
    /// For the cuts and the steps of the smooth modes, and the part of that which the assured digits need.
    pub accuracy: f64,
    pub assured_accuracy: f64,
    /// For the steps of the stiff modes.
    pub ripple: f64,
    pub rounding: bool,
    /// The part of `ripple` that gives every error a first digit.
    pub ripple_for_a_first_digit: f64,
    /// Whether some error has no digit at all; and whether one of `l2`, `proj`, `flux` and `cell_avg` falls short.
    pub lacks_all_digits: bool,
    pub is_of_a_main_error: bool,
}

impl Needs {
    /// Each need with so many more bits. A value that still falls short after several attempts lies near a tie.
    pub fn with_margin(self, bits: f64) -> Self {
        let raised = |need: f64| if need > 0.0 { need + bits } else { need };
        Self {
            accuracy: raised(self.accuracy),
            assured_accuracy: raised(self.assured_accuracy),
            ripple: raised(self.ripple),
            ..self
        }
    }

    /// Hears that the smooth modes of a value lack so many bits for so many digits.
    pub fn add_accuracy(&mut self, bits: f64, digits: usize) {
        let beyond = f64::from(bits_of_digits(digits) - bits_of_digits(digits.min(ASSURED_DIGITS)));
        (self.accuracy, self.assured_accuracy) = (self.accuracy.max(bits), self.assured_accuracy.max(bits - beyond));
    }
}

#[derive(Clone)]
pub(crate) struct Effort {
    pub model: Model,
    pub resolution: Resolution,
    /// The user's own steps, if any.
    pub schedule: Option<Schedule>,
    /// The bits that the errors are to have.
    accuracy: u32,
    /// The most digits of u(T) itself that anything needs. `None` where only the errors of the defect are wanted.
    whole_digits: Option<usize>,
}

impl Effort {
    pub fn first(case: &Case, method: &Method, digits: usize) -> Result<Self> {
        let schedule = if let Method::Steps(schedule) = method { Some(schedule.clone()) } else { None };
        let whole_digits = schedule.as_ref().map(|_| limits::DIGITS);
        Self::new(case, schedule, bits_of_digits(digits.min(ASSURED_DIGITS)), whole_digits)?.within_limit()
    }

    pub fn with_whole_solution(self, digits: usize) -> Result<Self> {
        if self.whole_digits.is_some() {
            return Ok(self);
        }
        Self::new(&self.model.case, None, self.accuracy.min(bits_of_digits(3)), Some(digits))?.within_limit()
    }

    fn new(case: &Case, schedule: Option<Schedule>, accuracy: u32, whole_digits: Option<usize>) -> Result<Self> {
        let mut model = Model::new(case, accuracy)?;
        let mut survey = Survey::new(&model, accuracy, 2 * case.degree + 4, Width::F64)?;
        // A wave that the series cuts may lie on a ring where P* nearly fails.
        let numbers = model.lattice.numbers(4 * survey.envelope.sizes.len());
        let gain = numbers.map(|number| case.ring_gain(number.unsigned_abs())).fold(0.0, f64::max) as u32;
        if gain > HARMLESS_GAIN {
            model = Model::new(case, accuracy + gain)?;
            survey = Survey::new(&model, accuracy + gain, 2 * case.degree + 4, survey.width)?;
        }
        let cancelled = cancelled_bits(&model, &survey);
        let whole_bits = whole_digits.map(|digits| bits_of_digits(digits).min(accuracy + cancelled));
        if let Some(bits) = whole_bits.filter(|&bits| bits > accuracy) {
            let (coarse_lattice, waves) = (model.lattice, survey.envelope.sizes.len());
            model = Model::new(case, bits)?;
            let whole = Survey::new(&model, bits, 0, Width::with_bits(f64::from(bits)))?;
            if whole.envelope.sizes.len() >= waves || model.lattice != coarse_lattice {
                survey = Survey { width: whole.width.max(survey.width), ..whole };
            }
        }
        let mut resolution = Resolution::first(&model, &survey, accuracy, cancelled, whole_bits);
        if schedule.is_some() {
            resolution = resolution.for_direct_steps(&model, accuracy + cancelled);
        }
        Ok(Self { model, resolution, schedule, accuracy, whole_digits })
    }

    /// The work of the finer run.
    fn work(&self) -> f64 {
        let (model, finer) = (&self.model, self.resolution.finer());
        match &self.schedule {
            _ if model.case.problem.time.is_zero() => 0.0,
            Some(steps) => 4.0 * steps.full_steps as f64 * finer.work_of_force(model) + finer.work_of_accurate_steps(),
            None => finer.work(model),
        }
    }

    fn within_limit(self) -> Result<Self> {
        check_work(&self.model, self.work()).and(Ok(self))
    }

    /// The next effort, unless nothing falls short, or too little can be gained within the work allowed.
    pub fn raised(&self, needs: &Needs, digits: usize) -> Option<Self> {
        // The steps give a whole solution far better than its error, so its last digits are not worth a wait.
        let is_spare = self.whole_digits.is_some() && self.schedule.is_none() && digits > ASSURED_DIGITS;
        let usual = WORK_FOR_THREE_DIGITS * if is_spare { 3.0 } else { f64::from(1 << (digits.clamp(3, 7) - 3)) };

        let allowed = if needs.lacks_all_digits { usual.max(WORK_FOR_THREE_DIGITS * FOR_A_FIRST_DIGIT) } else { usual };
        let mut next = self.more_accurate(needs.accuracy, allowed);
        if next.accuracy < self.accuracy + needs.assured_accuracy as u32 && self.whole_digits.is_none() {
            next = self.more_accurate(needs.assured_accuracy, limits::STEPPED_WORK / 4.0);
        }
        let (old, new) = (&self.resolution, &mut next.resolution);
        new.cell_width = new.cell_width.max(if needs.rounding { old.cell_width.wider() } else { old.cell_width });
        new.eigen_width = new.eigen_width.max(new.cell_width);
        new.bits = new.bits.max(old.bits + if needs.rounding && old.cell_width == Width::Mpfr { 128 } else { 0 });
        new.substeps = (old.steps * old.substeps / new.steps).max(1);
        let for_wider_numbers = if is_spare { 2.0 * allowed } else { (20.0 * allowed).max(self.work() * 15.0) };
        if needs.rounding && next.work() > for_wider_numbers.min(limits::STEPPED_WORK) {
            return self.raised(&Needs { rounding: false, ..*needs }, digits);
        }
        if needs.ripple > 0.0 {
            // The work may keep doubling for the main errors, and for more digits than a default table has.
            let is_pressing = needs.is_of_a_main_error || digits > 3 && !is_spare;
            let most = if is_pressing { allowed.max(2.0 * next.work()) } else { usual };
            let for_bits = |bits: f64, work| next.substeps_for(self.ripple_error() / bits.exp2(), work);
            next.resolution.substeps = for_bits(needs.ripple, most)
                .max(for_bits(needs.ripple_for_a_first_digit, allowed.max(2.0 * next.work())));
        }
        let gains_in_stiff_modes = self.ripple_error() > next.ripple_error() * WORTHWHILE_BITS.min(needs.ripple).exp2();
        (needs.rounding || next.accuracy > self.accuracy || needs.ripple > 0.0 && gains_in_stiff_modes).then_some(next)
    }

    /// The effort with up to so many more bits that takes about this much work at most; or else this one.
    fn more_accurate(&self, bits: f64, allowed: f64) -> Self {
        // The steps are of order 4, and the cuts grow a little too.
        let mut gain = (bits + 1.0).min(3.5 * (allowed / self.work().max(1.0)).log2()).min(f64::from(self.accuracy));
        while bits > 0.0 && gain >= WORTHWHILE_BITS.min(bits + 1.0) {
            let accuracy = self.accuracy + gain.ceil() as u32;
            match Self::new(&self.model.case, self.schedule.clone(), accuracy, self.whole_digits) {
                Ok(next) if next.work() <= 2.0 * allowed => return next,
                _ => gain /= 2.0,
            }
        }
        self.clone()
    }

    /// The error of the defect's steps in the stiffest mode, up to a factor.
    fn ripple_error(&self) -> f64 {
        let (case, Resolution { steps, substeps, .. }) = (&self.model.case, self.resolution);
        aliasing_error(case.operator_size().to_f64(), case.duration(64).to_f64() / (steps * substeps) as f64)
    }

    /// The fewest substeps that bring it down to `error`, or the most that the work allows.
    fn substeps_for(&self, error: f64, allowed: f64) -> u64 {
        let mut trial = self.clone();
        while trial.ripple_error() > error {
            let substeps = trial.resolution.substeps;
            trial.resolution.substeps += substeps.div_ceil(4);
            if trial.work() > allowed {
                return substeps;
            }
        }
        trial.resolution.substeps
    }
}

/// About how many bits the smallest error lies below u.
fn cancelled_bits(model: &Model, survey: &Survey) -> u32 {
    let (case, sizes) = (&model.case, &survey.envelope.sizes);
    let error = |(number, size): (i64, &f64)| -> Float {
        smallest_error(case.degree as u32, &case.phase_step(number.unsigned_abs(), 64), &case.duration(64)) * size
    };
    let smallest = model.lattice.numbers(sizes.len()).zip(sizes).map(error).fold(estimate(0), |sum, error| sum + error);
    if smallest.is_zero() { 0 } else { bits_of(&(survey.envelope.total() / smallest)) }
}
