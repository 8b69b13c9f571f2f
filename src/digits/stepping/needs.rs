//! What the values of one attempt lack, and what mending that is worth.

use std::collections::BTreeMap;
use std::f64::consts::LOG2_10;

use rug::Float;
use rug::ops::Pow;

use crate::digits::goal::Goal;
use crate::digits::search::{WORTHWHILE_BITS, Worth};
use crate::digits::terms::Knob;
use crate::evolve::margins::{FAR, MARGIN_BITS};
use crate::evolve::stepped::RippleSpectrum;
use crate::scalar::estimate;

/// The digits of a default table.
pub(super) const USUAL_DIGITS: usize = 3;

/// Up to so many digits of an error, a term that falls quickly is worth the whole budget. Empirical.
pub(super) const ASSURED_DIGITS: usize = 6;

/// A verdict needs so many digits of a distance.
const DIGITS_OF_A_VERDICT: usize = 2;

/// A radius should lie a margin below the last digit, so that the interval seldom straddles two roundings.
pub(super) const fn bits_of_digits(digits: usize) -> u32 {
    (digits as f64 * LOG2_10).ceil() as u32 + MARGIN_BITS + 1
}

/// A call for one knob.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Demand {
    pub knob: Knob,
    pub worth: Worth,
    /// Whether a part of its bits would be of any use.
    pub is_divisible: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Needs {
    /// The bits by which the radius of some value is too wide.
    pub(super) demands: BTreeMap<Demand, f64>,
    /// For each knob, the bits by which the widest radius lies above its goal, whatever ties there are.
    pub(super) shortfalls: BTreeMap<Knob, f64>,
    pub(super) ripple_spectrum: RippleSpectrum,
    /// The waves that u has had, and its work.
    pub(super) counts: [usize; 2],
    pub(super) work_of_u: f64,
    /// Whether a kink holds some value back, and whether one of the main errors falls short.
    pub(super) has_kink: bool,
    pub(super) is_of_a_main_error: bool,
}

/// A value that has fewer digits than were asked for.
pub(super) struct Short {
    pub knob: Knob,
    pub size: Float,
    pub radius: Float,
    /// Whether it is an error, and whether one of `l2`, `proj`, `flux` and `cell_avg`.
    pub is_error: bool,
    pub is_main: bool,
    pub has_a_digit: bool,
    /// Whether it is the distance of a file that may yet agree.
    pub decides_a_verdict: bool,
}

impl Needs {
    /// A call for so many bits, whatever they cost.
    pub(super) fn urgent(knob: Knob, bits: f64) -> Self {
        let demand = Demand { knob, worth: Worth::Everything, is_divisible: false };
        Self { demands: [(demand, bits)].into(), is_of_a_main_error: true, ..Self::default() }
    }

    /// These needs, and those of an earlier frame.
    pub(super) fn including(mut self, earlier: Self) -> Self {
        for (Demand { knob, worth, is_divisible }, bits) in earlier.demands {
            self.insert(knob, worth, is_divisible, bits);
        }
        for (knob, bits) in earlier.shortfalls {
            self.shortfalls.entry(knob).and_modify(|known| *known = known.max(bits)).or_insert(bits);
        }
        self.has_kink |= earlier.has_kink;
        self.is_of_a_main_error |= earlier.is_of_a_main_error;
        self
    }

    pub(super) fn of(&self, knob: Knob) -> impl Iterator<Item = (Demand, f64)> {
        self.demands.iter().filter(move |(demand, _)| demand.knob == knob).map(|(demand, bits)| (*demand, *bits))
    }

    fn insert(&mut self, knob: Knob, worth: Worth, is_divisible: bool, bits: f64) {
        if bits > 0.0 {
            let known = self.demands.entry(Demand { knob, worth, is_divisible }).or_insert(0.0);
            *known = known.max(bits);
        }
    }

    pub(super) fn add(&mut self, short: &Short, goal: &Goal) {
        let &Short { knob, is_error, is_main, has_a_digit, .. } = short;
        let bits_for = |digits: usize| {
            let last_digit = short.size.clone() / estimate(10).pow(digits as u32);
            (short.radius.clone() / last_digit).log2().to_f64().min(f64::from(u8::MAX)) + f64::from(MARGIN_BITS)
        };
        let with_any_tie = |digits: usize| match bits_for(digits) {
            bits if bits > f64::from(MARGIN_BITS) => bits,
            // The radius only reaches across a tie between two roundings.
            _ => {
                let past_the_tie = (short.radius.clone() / distance_to_a_tie(&short.size, digits)).log2().to_f64();
                // Within its radius, a value may seem much nearer to a tie than it is.
                (past_the_tie + 1.0).clamp(WORTHWHILE_BITS, FAR.log2())
            }
        };
        let shortfall = self.shortfalls.entry(knob).or_insert(f64::NEG_INFINITY);
        *shortfall = shortfall.max(bits_for(goal.digits));
        let bits = with_any_tie(goal.digits);
        let wants_errors = goal.wants_errors();
        if knob == Knob::Kink {
            return self.insert(knob, Worth::Little, true, bits);
        }
        // The steps give a whole solution far better than its error, so its last digits are not worth a wait.
        let is_wanted = wants_errors && (is_main || goal.digits > USUAL_DIGITS);
        self.insert(knob, if is_wanted { Worth::Much } else { Worth::Little }, true, bits);
        if is_error && !has_a_digit {
            self.insert(knob, Worth::Much, knob != Knob::Substeps, with_any_tie(1));
        }
        let is_assured = match knob {
            Knob::Accuracy => has_a_digit,
            Knob::Bits => is_main,
            Knob::Substeps | Knob::Kink => false,
        };
        if is_assured && wants_errors {
            let assured = if goal.digits <= ASSURED_DIGITS { bits } else { bits_for(ASSURED_DIGITS) };
            self.insert(knob, Worth::Everything, true, assured);
        }
        if short.decides_a_verdict {
            self.insert(knob, Worth::Everything, true, bits_for(DIGITS_OF_A_VERDICT));
        }
        self.is_of_a_main_error |= is_main;
    }
}

/// How far a positive number is from the nearest place at which its rounding to so many digits changes.
pub(super) fn distance_to_a_tie(size: &Float, digits: usize) -> Float {
    let unit = (size.clone().log10().floor() + 1u32 - digits as u32).exp10();
    ((size.clone() / &unit).fract() - 0.5f64).abs() * unit
}
