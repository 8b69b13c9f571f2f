//! The one loop that confirms digits: two runs, their radii, and more effort until those are small enough.

use super::search::Search;
use super::value::Value;
use crate::error::{Error, Result};
use crate::parallel;
use crate::problem::Problem;

/// Why values have fewer digits than were asked for, each as the rest of a sentence.
pub(super) const KINK: &str = "u has a kink, as a rule at the ends, so its series stops converging; a wider --domain may help, or for the \
     true solution --ends open";
pub(super) const GROWTH: &str =
    "the equation magnifies small errors, and the work that --budget allows confirms no more";
pub(super) const WORK: &str = "the work that --budget allows for the time steps confirms no more";

/// A way to compute values whose effort can be raised.
pub(super) trait Engine {
    /// Every precision, cut and step of one attempt.
    type Effort;
    /// What the values of an attempt lack.
    type Needs;
    /// What the finer run gives besides its values.
    type Extra;

    /// Makes two runs that share no cut and round differently, and gives each value its radius.
    fn attempt(&self, effort: &Self::Effort, search: &mut Search) -> Result<(Confirmed<Self::Extra>, Self::Needs)>;

    /// The next effort, unless nothing falls short or nothing can grow. Without `needs`, a run has overflowed.
    fn raised(&self, effort: &Self::Effort, needs: Option<Self::Needs>, search: &mut Search) -> Option<Self::Effort>;

    /// The best of two attempts.
    fn best(later: Confirmed<Self::Extra>, earlier: Confirmed<Self::Extra>) -> Confirmed<Self::Extra> {
        later.or_earlier(earlier)
    }
}

/// The coarser run and the finer, on two cores. `run` is told which it is.
pub(super) fn two_runs<R: Send>(run: impl Fn(bool) -> Result<R> + Sync) -> Result<[R; 2]> {
    let (coarse, fine) = parallel::both(|| run(false), || run(true));
    Ok([coarse?, fine?])
}

/// Values with the digits that two runs confirm.
pub(crate) struct Confirmed<X> {
    pub values: Vec<Value>,
    pub extra: X,
    /// Why some values have fewer digits than were asked for, where the engine knows: the rest of a sentence.
    pub limit: Option<&'static str>,
}

impl<X> Confirmed<X> {
    /// Each value from whichever attempt gave it more digits.
    fn or_earlier(mut self, earlier: Self) -> Self {
        let digits = |value: &Value| value.number().map(|number| number.digits());
        for (value, earlier) in self.values.iter_mut().zip(earlier.values) {
            if digits(&earlier) > digits(value) && *value != Value::Zero {
                *value = earlier;
            }
        }
        self
    }
}

/// The best values that an engine reaches from this effort.
pub(super) fn confirmed<E: Engine>(
    engine: &E,
    mut effort: E::Effort,
    problem: &Problem,
) -> Result<Confirmed<E::Extra>> {
    let mut search = Search::new(problem);
    let mut best: Option<Confirmed<E::Extra>> = None;
    loop {
        let (needs, overflow) = match engine.attempt(&effort, &mut search) {
            Ok((found, needs)) => {
                best = Some(match best {
                    Some(earlier) => E::best(found, earlier),
                    None => found,
                });
                (Some(needs), None)
            }
            Err(overflow @ Error::Numerical(_)) => (None, Some(overflow)),
            Err(limit @ Error::Limit(_)) => return best.ok_or(limit),
            Err(error) => return Err(error),
        };
        match engine.raised(&effort, needs, &mut search) {
            Some(next) => effort = next,
            None => return best.ok_or_else(|| overflow.expect("an attempt gives values or overflows")),
        }
    }
}
