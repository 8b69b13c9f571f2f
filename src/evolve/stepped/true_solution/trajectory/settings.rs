//! How finely a trajectory is followed.

use crate::evolve::margins::{BITS_OF_TWO_ORDERS, MARGIN_BITS};
use crate::evolve::stepped::float_type::FloatType;
use crate::evolve::stepped::true_solution::envelope::Response;
use crate::evolve::stepped::true_solution::model::{Counts, Model};
use crate::evolve::stepped::true_solution::series::SeriesSize;

/// No series that is stepped has fewer waves, unless it has one. Its tail would say nothing. Empirical.
pub(super) const FEWEST_WAVES: usize = 16;

/// The estimate of the error needs so many levels to be sharp. Empirical.
pub(super) const FEWEST_LEVELS: usize = 3;

/// More levels would allow steps so long that they resonate with the short waves, and raise the round-off of `f64` there.
/// The series and an open box would then grow to hold that noise. Empirical.
const MOST_LEVELS_IN_F64: usize = 4;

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
    /// The V of a trap is cut off where u lies so many bits below its peak. Without any, it is not cut off.
    pub accuracy_of_ceiling: Option<u32>,
    /// The finer of two runs has the finer data, other numbers of waves, and steps of a higher order.
    pub is_finer: bool,
    /// The most work.
    pub allowed: f64,
}

pub(super) fn tolerance(accuracy: u32) -> f64 {
    0.5f64.powi(accuracy as i32)
}

/// The levels that so many bits pay for. One more gives the estimate of the error.
fn levels_for(accuracy: u32) -> usize {
    (accuracy.div_ceil(BITS_OF_TWO_ORDERS) as usize + 1).max(FEWEST_LEVELS)
}

fn most_levels(float_type: FloatType) -> usize {
    if float_type == FloatType::F64 { MOST_LEVELS_IN_F64 } else { usize::MAX }
}

impl Settings {
    /// Those of the coarser or the finer of two runs that are to give u to about `accuracy` bits.
    ///
    /// The waves go on falling within the tail, so the coarser run may do without the margin there. So may its steps where
    /// they have fewer levels than their bits would pay for. They are then short, and err much less than their estimate says.
    pub fn for_u_itself(size: SeriesSize, accuracy: u32, is_finer: bool, allowed: f64) -> Self {
        let less_the_margin = accuracy.saturating_sub(if is_finer { 0 } else { MARGIN_BITS });
        let has_short_steps = levels_for(less_the_margin) > most_levels(size.float_type);
        let accuracy = if has_short_steps { less_the_margin } else { accuracy };
        let accuracy_of_tail = Some(less_the_margin);
        Self {
            size,
            accuracy,
            accuracy_of_tail,
            response: Response::FLAT,
            past_the_floor: 0,
            recedes: false,
            accuracy_of_ceiling: None,
            is_finer,
            allowed,
        }
    }

    /// The free equation needs no levels.
    pub(super) fn levels(&self, model: &Model) -> usize {
        let levels = levels_for(self.accuracy).min(most_levels(self.size.float_type)) + usize::from(self.is_finer);
        if model.problem.equation.is_stepped() { levels } else { 0 }
    }

    /// The fewest waves that hold V, the data that matters, and the first waves that those make.
    pub(super) fn first_counts(&self, model: &Model) -> Counts {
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
