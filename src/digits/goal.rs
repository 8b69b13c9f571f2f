//! What is wanted of a solution.

use crate::evolve::stepped::Route;
use crate::measure::Measure;

/// The two ways to step u_h with no time error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum RouteKind {
    Direct,
    Defect,
}

impl RouteKind {
    pub fn of(route: &Route) -> Option<Self> {
        match route {
            Route::Direct { .. } => Some(Self::Direct),
            Route::Defect => Some(Self::Defect),
            Route::Still | Route::Stated(_) => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub digits: usize,
    /// For values that need u itself, and not only its errors: the most digits of it that are of any use.
    pub whole_digits: Option<usize>,
    /// Whether no error is wanted that could be far smaller than ‖u − u_h‖.
    pub is_l2_alone: bool,
    /// Whether the values are the errors of a file. They are then worth as much work as the errors of the scheme.
    pub is_of_a_file: bool,
    /// The evenly spaced times at which errors are wanted, of which the last is T. Several need a case that is stepped with
    /// no time error.
    pub frames: u64,
    /// The route that a test forces. Otherwise it is chosen by its cost.
    pub route: Option<RouteKind>,
}

impl Goal {
    pub fn errors(digits: usize) -> Self {
        Self { digits, whole_digits: None, is_l2_alone: false, is_of_a_file: false, frames: 1, route: None }
    }

    pub fn whole(digits: usize, whole_digits: usize) -> Self {
        Self { whole_digits: Some(whole_digits), ..Self::errors(digits) }
    }

    /// Such errors show how many digits of u they need.
    pub fn of_a_file(digits: usize) -> Self {
        Self { is_of_a_file: true, ..Self::whole(digits, crate::limits::DIGITS) }
    }

    /// Whether it is the digits of errors that count, and not those of a solution.
    pub fn wants_errors(&self) -> bool {
        self.whole_digits.is_none() || self.is_of_a_file
    }

    /// The same for these measures. `None` stands for any.
    pub fn of_measures(self, measures: Option<&[Measure]>) -> Self {
        Self {
            is_l2_alone: measures
                .is_some_and(|measures| measures.iter().all(|m| matches!(m, Measure::L2 | Measure::Linf))),
            ..self
        }
    }
}
