//! The engine for the true solution alone. Its two runs have other data, waves and steps, and its radius is a supremum over
//! the domain and over all the times that are asked for.

use rug::Float;
use rug::ops::Pow;

use super::aliasing::{Kinks, Symptoms};
use super::confirm::{Confirmed, Engine, GROWTH, KINK, WORK, confirmed};
use super::effort::{FINER, whole_words};
use super::plan::check_digits;
use super::radius::SAFETY_FACTOR;
use super::search::{Search, Worth};
use super::terms::{Knob, Radius, Term, is_due_to_a_kink};
use crate::error::Result;
use crate::evolve::margins::{MARGIN_BITS, ROUNDINGS};
use crate::evolve::stepped::{
    FloatType, Frame, HARMLESS_GROWTH, Model, Pair, SeriesSize, Settings, Signs, Wanted, side_by_side,
};
use crate::problem::Problem;
use crate::scalar::{estimate, log_size, readable};
use crate::scheme::case::check_problem;

/// A run aims a margin below the error that is allowed, and its rounding must be negligible beside that aim.
const BITS_FOR_ROUNDING: u32 = ROUNDINGS.ilog2() + MARGIN_BITS;

/// A kink's series is first cut at this wave: with steps on one axis and on two, and without steps. Each then takes about
/// a tenth of a second. Empirical.
const WAVES_OF_A_KINK: [usize; 3] = [256, 32, 4096];

/// Its waves fall like n⁻³. So when they are doubled, the steps get so many more bits.
const BITS_OF_A_DOUBLING: u32 = 3;

/// The work grows like this power of the waves, which grow like the bits: each wave has steps that follow its frequency.
const POWER_OF_WORK: i32 = 3;

/// The term that no knob moves, since each run has refined those points as far as it may; and the cause that it stands for.
const POINTS_OF_THE_ENERGY: &str = "points of the energy";
const ROUGH_ENERGY: &str = "the energy of V and f has too narrow a feature for the limit on its points";

/// u at the times that were asked for.
pub(crate) struct Found {
    /// One for each time, as far as the two runs stayed together.
    pub frames: Vec<Frame>,
    /// The most that each is off.
    pub radii: Vec<Float>,
    /// The largest |u| of any.
    pub size: Float,
    /// About the most by which F turns u in unit time.
    pub rate_of_force: f64,
    /// The time at which the runs parted, as a share of T.
    pub parting: Option<f64>,
    /// What was done to the data.
    pub notes: Vec<String>,
}

impl Found {
    /// The most that any frame is off.
    pub fn radius(&self) -> Float {
        let largest = crate::scalar::largest(self.radii.iter().cloned());
        if self.parting.is_some() { estimate(f64::INFINITY) } else { largest }
    }
}

struct TrueSolutionEngine<'a> {
    problem: &'a Problem,
    times: Wanted<'a>,
    digits: usize,
    /// A radius that lies this many bits below the largest |u| confirms them.
    wanted: u32,
}

struct Effort {
    model: Model,
    accuracy: u32,
    /// The arithmetic, and the fewest waves.
    size: SeriesSize,
    /// How often the waves of a kink have been doubled.
    doublings: u32,
}

/// By how many bits the radius is too wide, and why.
struct Needs {
    bits: f64,
    /// The knob that would help, if any would.
    knob: Option<Knob>,
    /// The work of the finer run, had it gone on to T; and its waves.
    work: f64,
    counts: [usize; 2],
}

/// The power of ten at which values of this size are rounded, for so many digits.
pub(crate) fn last_place(size: &Float, digits: usize) -> i32 {
    if size.is_zero() { 0 } else { (log_size(size) / std::f64::consts::LN_10 + 1e-9).floor() as i32 - digits as i32 }
}

/// The widest radius with which values of this size have so many digits, once both of their parts are rounded.
pub(crate) fn widest_radius(size: &Float, digits: usize) -> Float {
    let rounding = estimate(10).pow(last_place(size, digits)) / 2f64.sqrt() * u32::from(!size.is_zero());
    size.clone() / estimate(10).pow(digits as u32) - rounding
}

/// The true solution at these times, with so many digits of its largest modulus if the limits allow that.
pub(crate) fn true_solution(problem: &Problem, times: Wanted, digits: usize) -> Result<Confirmed<Found>> {
    check_digits(digits)?;
    check_problem(problem)?;
    let wanted = (digits as f64 * std::f64::consts::LOG2_10).ceil() as u32 + 2;
    let engine = TrueSolutionEngine { problem, times, digits, wanted };
    confirmed(&engine, engine.effort(wanted + MARGIN_BITS, 0)?, problem)
}

/// The terms of the radius of one frame. `floor` is what the cut of the data leaves out.
fn radius(signs: Signs, kinks: Kinks, floor: f64, tolerance: f64, bits: u32) -> Radius {
    let Signs { size, distance, tail, angle, at_ends, at_edges, of_observables } = signs;
    // The waves of a kink of V fall like n⁻³ or faster, so those past the cut are at most twice the tail.
    let past_the_cut = (2.0 * tail).min(at_ends);
    // The runs leave more in the tail than the tolerance only where more waves would not help.
    let of_tail = if tail > 2.0 * tolerance * size && at_ends > tail { Knob::Kink } else { Knob::Accuracy };
    let of_kinks = floor + if of_tail == Knob::Kink { tail } else { 0.0 };
    let of_distance =
        if is_due_to_a_kink(distance, of_kinks) && of_kinks > tolerance * size { Knob::Kink } else { Knob::Accuracy };
    let term = |name, knob, size: f64| Term { name, knob, size: estimate(size) };
    Radius(vec![
        term("distance of the runs", of_distance, distance * f64::from(SAFETY_FACTOR)),
        term("distance of the observables", of_distance, of_observables.distance * size * f64::from(SAFETY_FACTOR)),
        term(POINTS_OF_THE_ENERGY, Knob::Kink, of_observables.aliasing * size * f64::from(SAFETY_FACTOR)),
        term("rounding of the observables", Knob::Accuracy, of_observables.rounding * size),
        term("outer waves", of_tail, tail),
        term("kink of V", of_tail, past_the_cut),
        term("aliasing at a kink", of_distance, kinks.aliasing(Symptoms { distance, at_ends, tail, angle })),
        term("edge of the box or trap", Knob::Accuracy, at_edges),
        term("cut of the data", Knob::Kink, floor),
        Term { name: "rounding", knob: Knob::Accuracy, size: (estimate(size) * ROUNDINGS) >> bits },
    ])
}

impl Effort {
    /// The width of what is computed once. It holds the angle of the shortest wave at T, too.
    fn bits(&self) -> u32 {
        let turned = |axis: usize| {
            let highest = self.model.lattices[axis].highest(self.model.room_for_data()[axis]);
            self.model.frequency(axis, highest, 64) * self.model.problem.end_time().value(64)
        };
        let of_angles = super::scales::bits_of(&(turned(0) + turned(1)));
        whole_words(self.size.float_type.bits(self.accuracy + 2 * BITS_FOR_ROUNDING) + of_angles + u32::BITS)
    }

    fn describe(&self, pair: &Pair) -> String {
        let dimension = self.model.problem.dimension();
        let [coarse, fine] = pair.records.each_ref().map(|record| {
            let counts = record.envelope.counts[..dimension].iter().map(usize::to_string);
            (Vec::from_iter(counts).join(" x "), record.steps)
        });
        format!(
            "true solution to {} bits; waves {} and {}; steps {} and {}; {}",
            self.accuracy, coarse.0, fine.0, coarse.1, fine.1, self.size.float_type
        )
    }
}

impl TrueSolutionEngine<'_> {
    fn has_steps(&self) -> bool {
        self.problem.equation.is_stepped() && !self.problem.time.is_zero()
    }

    fn effort(&self, accuracy: u32, doublings: u32) -> Result<Effort> {
        let highest = WAVES_OF_A_KINK[if self.has_steps() { self.problem.dimension() - 1 } else { 2 }] << doublings;
        let cut = |problem: &Problem, is_finer: bool, more: u32| {
            problem.data_within(
                accuracy + more + MARGIN_BITS + u32::from(is_finer) * FINER,
                highest + highest / 2 * usize::from(is_finer),
            )
        };
        let model = Model::with_any_ends(self.problem, accuracy, cut)?;
        // The steps need not be much better than what a kink's cut leaves out.
        let above_the_floor = (model.size_of_data() / model.floor).log2().min(f64::from(accuracy));
        let has_kink = above_the_floor < f64::from(accuracy);
        let accuracy =
            if has_kink { above_the_floor as u32 + MARGIN_BITS + BITS_OF_A_DOUBLING * doublings } else { accuracy };
        let counts = if self.has_steps() { [1, 1] } else { model.room_for_data() };
        let size = SeriesSize { counts, float_type: FloatType::with_bits(f64::from(accuracy + BITS_FOR_ROUNDING)) };
        Ok(Effort { model, accuracy, size, doublings })
    }

    /// On an open box the images change the data by less than the accuracy, which needs no note.
    fn notes(&self, effort: &Effort, size: &Float) -> Result<Vec<String>> {
        let accuracy = Some(self.wanted + 2 * MARGIN_BITS + FINER);
        let problem = &effort.model.problem;
        if effort.model.open.is_some() {
            problem.notes_on_gaps(accuracy)
        } else {
            problem.notes_above(&(size.clone() >> (self.wanted + MARGIN_BITS)), accuracy)
        }
    }

    fn settings(&self, effort: &Effort, is_finer: bool, allowed: f64) -> Settings {
        let settings = Settings::for_u_itself(effort.size, effort.accuracy, is_finer, allowed);
        let accuracy_of_tail = settings.accuracy_of_tail.filter(|_| self.has_steps());
        // What a receding series drops is harmless only where growth has called for far more bits than the digits do.
        let recedes = effort.accuracy > self.wanted + MARGIN_BITS + BITS_FOR_ROUNDING;
        let accuracy_of_ceiling = self.has_steps().then_some(effort.accuracy);
        let past_the_floor = BITS_OF_A_DOUBLING * effort.doublings;
        Settings { accuracy_of_tail, recedes, past_the_floor, accuracy_of_ceiling, ..settings }
    }
}

impl Engine for TrueSolutionEngine<'_> {
    type Effort = Effort;
    type Needs = Needs;
    type Extra = Found;

    fn attempt(&self, effort: &Effort, search: &mut Search) -> Result<(Confirmed<Found>, Needs)> {
        let settings = [false, true].map(|is_finer| self.settings(effort, is_finer, search.left()));
        let pair = side_by_side(&effort.model, settings, self.times, effort.bits())
            .inspect_err(|error| search.give_up(&format!("true solution to {} bits", effort.accuracy), error))?;
        let tolerance = 0.5f64.powi(effort.accuracy as i32);
        let bits = effort.size.float_type.bits(effort.bits());
        let kinks = Kinks::of(&effort.model);
        let of_frame = |frame: &Frame| radius(frame.signs, kinks, effort.model.floor, tolerance, bits);
        let radii = Vec::from_iter(pair.frames.iter().map(of_frame));
        let size = estimate(pair.frames.iter().fold(0.0, |top, frame| frame.signs.size.max(top)));
        let widest = radii.iter().max_by(|a, b| a.total().total_cmp(&b.total()));
        let parting = pair.meetings.parting();
        let record = &pair.records[1];
        search.count(record.work, || {
            let of_parting = parting.map(|parting| {
                format!("the runs part at t = {}", readable(&estimate(parting.share * effort.model.end_time()), 3))
            });
            (effort.describe(&pair), Vec::from_iter(of_parting.or(widest.map(|radius| format!("radius: {radius}")))))
        });
        let (lacking, knob) = match (parting, widest) {
            (Some(parting), _) => (
                (parting.distance.min(1.0) * f64::from(SAFETY_FACTOR)).log2()
                    + pair.meetings.bits_after_parting()
                    + f64::from(self.wanted),
                Knob::Accuracy,
            ),
            (_, Some(radius)) if !radius.total().is_zero() => {
                ((radius.total() / widest_radius(&size, self.digits)).log2().to_f64(), radius.cause(0.0))
            }
            _ => (f64::NEG_INFINITY, Knob::Accuracy),
        };
        let work = record.work / parting.map_or(1.0, |parting| parting.share);
        let is_of_the_energy = parting.is_none() && widest.is_some_and(|radius| radius.is_mostly(POINTS_OF_THE_ENERGY));
        let needs =
            Needs { bits: lacking, knob: (!is_of_the_energy).then_some(knob), work, counts: record.envelope.counts };
        let cause = match knob {
            _ if is_of_the_energy => ROUGH_ENERGY,
            Knob::Kink => KINK,
            _ if parting.is_some() || pair.meetings.growth_bits() > HARMLESS_GROWTH => GROWTH,
            _ => WORK,
        };
        let found = Found {
            radii: radii.iter().map(Radius::total).collect(),
            parting: parting.map(|parting| parting.share),
            notes: self.notes(effort, &size)?,
            rate_of_force: effort.model.force.rate(record.envelope.peak),
            frames: pair.frames,
            size,
        };
        Ok((Confirmed { values: Vec::new(), extra: found, limit: (needs.bits > 0.0).then_some(cause) }, needs))
    }

    fn raised(&self, effort: &Effort, needs: Option<Needs>, search: &mut Search) -> Option<Effort> {
        let Needs { bits, knob, work, counts } = needs.filter(|needs| needs.bits > 0.0)?;
        let knob = knob.filter(|&knob| search.is_falling(knob, bits))?;
        if knob == Knob::Kink {
            (work * 2f64.powi(POWER_OF_WORK) <= search.allowance_for_a_leap(Worth::Little)).then_some(())?;
            let doublings = effort.doublings + 1;
            let mut next = self.effort(self.wanted + MARGIN_BITS, doublings).ok()?;
            if self.has_steps() {
                next.size.counts = counts.map(|count| if count > 1 { 2 * count } else { 1 });
            }
            return Some(next);
        }
        let is_affordable = |&accuracy: &u32| {
            let arithmetic =
                FloatType::with_bits(f64::from(accuracy + BITS_FOR_ROUNDING)).cost() / effort.size.float_type.cost();
            work * arithmetic * (f64::from(accuracy) / f64::from(effort.accuracy)).powi(POWER_OF_WORK) <= search.left()
        };
        // Where the budget cannot buy all of the digits, it may buy all but some.
        let enough = effort.accuracy + bits.ceil() as u32 + MARGIN_BITS;
        // A wider arithmetic costs ten times as much, so it is not taken for the spare bits alone.
        let within_the_type = effort.size.float_type.bits(u32::MAX).saturating_sub(BITS_FOR_ROUNDING);
        let enough = if enough - MARGIN_BITS <= within_the_type { enough.min(within_the_type) } else { enough };
        let least = (effort.accuracy + MARGIN_BITS).max((enough + 2 * MARGIN_BITS).saturating_sub(self.wanted));
        self.effort((least.min(enough)..=enough).rev().find(is_affordable)?, effort.doublings).ok()
    }

    fn best(later: Confirmed<Found>, earlier: Confirmed<Found>) -> Confirmed<Found> {
        if earlier.extra.radius() < later.extra.radius() { earlier } else { later }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_term_widens_the_radius() {
        let total = |signs: Signs, floor: f64| radius(signs, Kinks::default(), floor, 1e-6, 23).total().to_f64();
        let nothing = Signs::default();
        assert_eq!(total(nothing, 0.0), 0.0);
        assert_eq!(total(Signs { distance: 1.0, ..nothing }, 0.0), 4.0);
        assert_eq!(total(Signs { tail: 1.0, ..nothing }, 0.0), 1.0);
        assert_eq!(total(Signs { tail: 1.0, at_ends: 9.0, ..nothing }, 0.0), 3.0);
        assert_eq!(total(Signs { tail: 1.0, at_ends: 0.5, ..nothing }, 0.0), 1.5);
        assert_eq!(total(Signs { at_edges: 1.0, ..nothing }, 0.0), 1.0);
        let mut observed = Signs { size: 1.0, ..nothing };
        observed.of_observables.distance = 1.0;
        observed.of_observables.aliasing = 10.0;
        observed.of_observables.rounding = 100.0;
        assert!((total(observed, 0.0) - 144.0).abs() < 1e-5);
        assert_eq!(total(nothing, 1.0), 1.0);
        let inside = Kinks { is_inside: true, ..Kinks::default() };
        assert_eq!(radius(Signs { tail: 1.0, angle: 9.0, ..nothing }, inside, 0.0, 1e-6, 23).total(), 13);
        assert_eq!(total(Signs { size: f64::from(1 << 20), ..nothing }, 0.0), 1.0);
    }
}
