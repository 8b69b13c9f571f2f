//! From one effort to the next: a function for each knob, and one for the other route.
//!
//! Nothing here decides a digit.

use super::effort::{ATTEMPTS_OF_THE_DEFECT, DOUBTFUL_BITS, Effort, TRIFLE};
use super::first::LOWEST_ORDER;
use super::needs::{ASSURED_DIGITS, Demand, Needs, bits_of_digits};
use crate::digits::search::{Search, WORTHWHILE_BITS, Worth};
use crate::digits::terms::Knob;
use crate::evolve::margins::{LOST_BITS, MARGIN};
use crate::evolve::stepped::{FloatType, Route};

impl Effort {
    /// The next effort, unless nothing falls short, or too little can be gained within the work that it is worth.
    pub(super) fn raised(&self, needs: &Needs, search: &Search) -> Option<Self> {
        let same = self
            .widened(needs, search)
            .or_else(|| self.more_accurate(needs, search).with_substeps(self, needs, search));
        let same = same.as_ref().unwrap_or(self).with_more_waves(needs, search).or(same);
        let worth = needs.demands.keys().filter(|demand| demand.knob != Knob::Kink).map(|demand| demand.worth).max();
        let Some(worth) = worth else { return same };
        let allowed = same.as_ref().map_or(search.allowance(worth.min(Worth::Much)), Self::work);
        let next = self.on_the_other_route(needs, allowed).or(same)?;
        next.resolution.finer().check(&self.case, &next.model).is_ok().then_some(next)
    }

    /// The other route, once, if it is expected to take less than `allowed`.
    fn on_the_other_route(&self, needs: &Needs, allowed: f64) -> Option<Self> {
        let accuracy = self.resolution.accuracy.max(bits_of_digits(self.goal.digits.min(ASSURED_DIGITS)));
        let wants_errors = self.goal.whole_digits.is_none();
        let has_parted = needs.demands.keys().all(|demand| !demand.is_divisible);
        let other = match self.resolution.route {
            _ if self.has_switched || allowed <= TRIFLE => None,
            Route::Defect if needs.is_of_a_main_error || !wants_errors => {
                Self::direct(&self.case, self.goal, accuracy, LOST_BITS, allowed).ok().flatten()
            }
            Route::Direct { .. } if wants_errors && !has_parted => {
                let defect = Self::against_u_i(&self.case, Route::Defect, self.goal, accuracy, allowed).ok();
                defect.filter(|defect| ATTEMPTS_OF_THE_DEFECT.powi(2) * defect.work() < allowed)
            }
            _ => None,
        };
        other.map(|other| Self { has_switched: true, ..other })
    }

    /// The knob of the bits.
    fn widened(&self, needs: &Needs, search: &Search) -> Option<Self> {
        let worth = needs.of(Knob::Bits).map(|(demand, _)| demand.worth).max()?;
        let allowed = search.allowance_for_a_leap(worth);
        let wider = match self.resolution.route {
            // u has kept to `f64` too, and can now have all its bits.
            Route::Direct { .. } if self.resolution.whole == Some(FloatType::F64.useful_bits()) => {
                Self::direct(&self.case, self.goal, self.resolution.accuracy, 0, allowed).ok().flatten()
            }
            _ => None,
        };
        let wider =
            wider.map(|wider| wider.no_coarser_than(self)).filter(|wider| wider.resolution.cell_type > FloatType::F64);
        let wider = wider.unwrap_or_else(|| Self { resolution: self.resolution.widened(), ..self.clone() });
        Some(wider).filter(|wider| wider.work() <= allowed)
    }

    /// The knob of a kink of V. With twice the waves, u takes four times the steps.
    fn with_more_waves(&self, needs: &Needs, search: &Search) -> Option<Self> {
        let (demand, _) = needs.of(Knob::Kink).next()?;
        let mut next = self.clone();
        next.resolution.series.counts = needs.counts.map(|count| if count > 1 { 2 * count } else { 1 });
        next.resolution.work_of_u = needs.work_of_u * 2f64.powi(2 + self.case.dimension() as i32);
        (next.work() <= search.allowance_for_a_leap(demand.worth)).then_some(next)
    }

    /// The knob of the accuracy. It gives this effort if no demand can be met.
    fn more_accurate(&self, needs: &Needs, search: &Search) -> Self {
        let order = if let Route::Direct { levels, .. } = self.resolution.route {
            2.0 * levels as f64
        } else {
            f64::from(LOWEST_ORDER)
        };
        let mut best = self.clone();
        for (Demand { worth, is_divisible, .. }, bits) in needs.of(Knob::Accuracy) {
            let allowed = search.allowance(worth);
            let affordable = (order * (allowed / self.work().max(1.0)).log2()).min(f64::from(self.resolution.accuracy));
            let mut gain = if is_divisible { (bits + 1.0).min(affordable) } else { bits + 1.0 };
            // The growth after a parting is taken at its last rate, which seldom lasts.
            let least = if is_divisible { WORTHWHILE_BITS.min(bits + 1.0) } else { gain / MARGIN };
            while gain >= least && self.resolution.accuracy + gain.ceil() as u32 > best.resolution.accuracy {
                let next = self.with_accuracy(self.resolution.accuracy + gain.ceil() as u32, allowed);
                best = next.filter(|next| next.work() <= allowed).unwrap_or(best);
                gain /= 2.0;
            }
        }
        best
    }

    /// The same route for other bits.
    fn with_accuracy(&self, accuracy: u32, allowed: f64) -> Option<Self> {
        let Self { case, goal, resolution: old, .. } = self;
        let doubtful = if old.cell_type == FloatType::F64 { DOUBTFUL_BITS } else { 0 };
        // If even these bits have not been enough, the cause may be those of u that `f64` lacks.
        let is_past_f64 = old.accuracy > bits_of_digits(ASSURED_DIGITS);
        let directly = |doubtful: u32| Self::direct(case, *goal, accuracy, doubtful, allowed).ok().flatten();
        let next = match &old.route {
            Route::Still if goal.is_of_a_file => Self::for_u_alone(case, *goal, accuracy).ok()?,
            Route::Direct { .. } => is_past_f64.then(|| directly(0)).flatten().or_else(|| directly(doubtful))?,
            route => Self::against_u_i(case, route.clone(), *goal, accuracy, allowed).ok()?,
        };
        Some(next.no_coarser_than(self))
    }

    /// The same with no narrower arithmetic and no fewer waves than an earlier effort. The steps of the defect get as much
    /// shorter as its further bits ask, even if the parabolas don't.
    fn no_coarser_than(mut self, earlier: &Self) -> Self {
        let old = &earlier.resolution;
        let new = &mut self.resolution;
        new.cell_type = new.cell_type.max(old.cell_type);
        new.eigen_type = new.eigen_type.max(old.eigen_type);
        new.series.float_type = new.series.float_type.max(old.series.float_type);
        new.bits = new.bits.max(old.bits);
        new.series.counts = [0, 1].map(|axis| new.series.counts[axis].max(old.series.counts[axis]));
        if let Route::Defect = new.route {
            let steps =
                old.all_steps() as f64 * (f64::from(new.accuracy - old.accuracy) / f64::from(LOWEST_ORDER)).exp2();
            new.substeps = (steps as u64 / new.all_parabolas().max(1)).max(1);
        }
        Self { has_switched: earlier.has_switched, ..self }
    }

    /// The knob of the substeps. `None` unless the result gains enough on the last effort.
    fn with_substeps(mut self, last: &Self, needs: &Needs, search: &Search) -> Option<Self> {
        let ripple = |effort: &Self| {
            needs.ripple_spectrum.error(effort.resolution.all_steps() as f64 / last.resolution.all_steps() as f64)
        };
        let gain = |effort: &Self| (ripple(last) / ripple(effort)).log2();
        let mut is_worthwhile = self.resolution.accuracy > last.resolution.accuracy;
        for (Demand { worth, is_divisible, .. }, bits) in needs.of(Knob::Substeps) {
            let mut trial = self.clone();
            while gain(&trial) < bits {
                let mut more = trial.clone();
                more.resolution.substeps += more.resolution.substeps.div_ceil(MARGIN as u64);
                if more.work() > search.allowance(worth) {
                    break;
                }
                trial = more;
            }
            if gain(&trial) >= if is_divisible { bits.min(WORTHWHILE_BITS) } else { bits } {
                self = trial;
                is_worthwhile = true;
            }
        }
        is_worthwhile.then_some(self)
    }
}
