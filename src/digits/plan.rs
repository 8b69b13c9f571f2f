//! A case that has passed every check, with the engine that will [confirm](super::confirm) its values.

use super::confirm::{Confirmed, confirmed};
use super::free::{Free, FreeEngine};
use super::goal::Goal;
use super::run::{Run, Take, Values};
use super::scales::Scales;
use super::stepping::{Stepping, SteppingEngine};
use super::value::Value;
use crate::error::{Error, Result, bail};
use crate::evolve::Method;
use crate::limits;
use crate::measure::Quantity;
use crate::scheme::case::Case;
use crate::scheme::true_solution::Snapshot;

/// Refuses a number of digits that is zero or past the limit.
pub(crate) fn check_digits(digits: usize) -> Result<()> {
    match digits {
        0 => bail!(Invalid, "at least 1 digit is needed, not 0"),
        1..=limits::DIGITS => Ok(()),
        _ => bail!(Limit, "{digits} digits are past the limit of {}", limits::DIGITS),
    }
}

pub(super) enum Chosen {
    Free(Box<Free>),
    Stepped(Box<Stepping>),
}

pub(crate) struct Plan {
    pub case: Case,
    pub method: Method,
    pub digits: usize,
    /// As in its [`Goal`].
    pub frames: usize,
    pub scales: Scales,
    pub(super) engine: Chosen,
}

impl Plan {
    pub fn new(case: Case, goal: Goal) -> Result<Self> {
        check_digits(goal.digits)?;
        case.initial_exists()?;
        Self::by(Method::of(&case)?, case, goal)
    }

    /// The plan for a case whose initial data exists, by a method that suits it. This chooses the engine.
    pub fn by(method: Method, case: Case, goal: Goal) -> Result<Self> {
        let scales = Scales::of(&case);
        let engine = match case.is_stepped() {
            true => Chosen::Stepped(Box::new(Stepping::new(&case, &method, goal)?)),
            false => {
                Chosen::Free(Box::new(Free::new(&case, &method, &scales, goal.digits, goal.whole_digits.is_some())?))
            }
        };
        Ok(Self { case, method, digits: goal.digits, frames: goal.frames as usize, scales, engine })
    }

    /// The plan that takes any steps in time at once, if the limits admit that. The result is the same.
    pub fn with_steps_at_once(case: Case, goal: Goal) -> Result<Self> {
        let plan = Self::new(case, goal)?;
        Ok(match (&plan.method, &plan.engine) {
            (Method::Steps(_), Chosen::Free(_)) => {
                Self::by(plan.method.clone().at_once(), plan.case.clone(), goal).unwrap_or(plan)
            }
            _ => plan,
        })
    }

    /// u(T) as the finer run has it, where that is known without a run.
    pub fn closed_form(&self) -> Option<Snapshot> {
        let Chosen::Free(free) = &self.engine else { return None };
        Some(Snapshot::of_free_waves(self.case.data(free.effort.finer().data_bits).ok()?.waves))
    }

    /// About the work of the steps in the finer run, at the first effort. The free equation takes none.
    pub fn work_of_steps(&self) -> f64 {
        match &self.engine {
            Chosen::Free(_) => 0.0,
            Chosen::Stepped(stepping) => stepping.effort.work(),
        }
    }

    /// The confirmed sizes of quantities that exist for the case, at one frame after another.
    pub fn sizes(&self, quantities: &[Quantity]) -> Result<Confirmed<()>> {
        match self.confirm(&|run| Ok((run.sizes(quantities)?, ()))) {
            // One row that overflows must not lose the others.
            Err(Error::Numerical(_)) => Ok(Confirmed {
                values: vec![Value::Unconfirmed; quantities.len() * self.frames],
                extra: (),
                limit: Some("the runs overflow at every effort within the limits"),
            }),
            found => found,
        }
    }

    /// The same sizes from the first run alone, at half the cost. No digit of them is confirmed.
    pub fn estimates(&self, quantities: &[Quantity]) -> Result<Vec<Option<f64>>> {
        let sizes = self.once(|run| run.sizes(quantities))?;
        Ok(sizes.into_iter().map(|size| Some(size?.value.to_f64())).collect())
    }

    /// Whatever `take` finds in the first run. No digit of it is confirmed.
    pub fn once<R>(&self, take: impl Fn(&Run) -> Result<R>) -> Result<R> {
        match &self.engine {
            Chosen::Free(free) => Ok(free.run(free.effort, false, take)?.0),
            Chosen::Stepped(stepping) => stepping.once(take),
        }
    }

    /// The confirmed values of whatever `take` finds in u_h(T).
    pub fn confirm<X: Send>(&self, take: Take<X>) -> Result<Confirmed<X>> {
        let problem = &self.case.problem;
        match &self.engine {
            Chosen::Free(free) => confirmed(&FreeEngine { free, take }, free.effort, problem),
            Chosen::Stepped(stepping) => {
                confirmed(&SteppingEngine { stepping, take }, stepping.effort.clone(), problem)
            }
        }
    }

    /// The same for several lists of values.
    pub fn confirm_lists<X: Send, const N: usize>(
        &self,
        take: impl Fn(&Run) -> Result<([Values; N], X)> + Sync,
    ) -> Result<([Vec<Value>; N], X)> {
        let joined =
            |run: &Run| take(run).map(|(lists, extra)| (lists.concat(), (lists.map(|list| list.len()), extra)));
        let Confirmed { values, extra: (lengths, extra), .. } = self.confirm(&joined)?;
        let mut values = values.into_iter();
        Ok((lengths.map(|length| values.by_ref().take(length).collect()), extra))
    }
}
