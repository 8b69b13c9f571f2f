//! One computed u_h(T), beside the true solution.

use super::goal::RouteKind;
use super::radius::{Computed, Sensitivity};
use crate::error::Result;
use crate::measure::{Quantity, sizes};
use crate::scalar::Scoped;
use crate::scheme::solution::Coefficients;
use crate::scheme::true_solution::{Snapshot, TrueSolution};

/// u(T) and u_h(T) from one run, to take values from.
pub(crate) struct Run {
    pub snapshot: Snapshot,
    pub exact: TrueSolution<Scoped>,
    pub solution: Coefficients<Scoped>,
    /// No error can have more bits than this.
    pub accuracy: u32,
    /// How u_h was stepped, if that was with no time error.
    #[cfg_attr(not(test), expect(dead_code, reason = "a test of one route asserts it"))]
    pub route: Option<RouteKind>,
}

/// Values from one run. `None` is an empty set.
pub(crate) type Values = Vec<Option<Computed>>;

/// Takes values from a run, and whatever else is wanted of the finer one.
pub(crate) type Take<'a, X> = &'a (dyn Fn(&Run) -> Result<(Values, X)> + Sync);

impl Run {
    /// The sizes of quantities that exist for the case.
    pub fn sizes(&self, quantities: &[Quantity]) -> Result<Values> {
        let found = sizes(&self.exact, &self.solution, quantities, self.accuracy)?.into_iter().zip(quantities);
        Ok(found
            .map(|(size, &quantity)| size.map(|value| Computed { value, sensitivity: Sensitivity::Error(quantity) }))
            .collect())
    }
}
