//! The one loop that confirms digits: two runs, their radii, and more effort until those are small enough.

use super::value::Value;
use crate::error::{Error, Result};
use crate::parallel;

/// The limit that a series sets which does not converge.
pub(super) const KINK: &str =
    "u has a kink, as a rule at the ends, so its series stops converging; a wider --domain may help";

/// A way to compute values whose effort can be raised.
pub(super) trait Engine: Sync {
    /// Every precision, cut and step of one attempt.
    type Effort: Sync;
    /// What is kept of one run.
    type Run: Send;
    /// What the values of an attempt lack.
    type Needs;
    /// What the finer run gives besides its values.
    type Extra;

    /// One of the two runs of an effort. They share no cut, and round differently.
    fn run(&self, effort: &Self::Effort, is_finer: bool) -> Result<Self::Run>;

    /// Gives each value its radius.
    fn judge(&self, effort: &Self::Effort, runs: [Self::Run; 2]) -> (Confirmed<Self::Extra>, Self::Needs);

    /// The effort after so many attempts, unless nothing falls short or nothing can grow. Without `needs`, a run has overflowed.
    fn raised(&self, effort: &Self::Effort, needs: Option<Self::Needs>, attempts: usize) -> Option<Self::Effort>;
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
pub(super) fn confirmed<E: Engine>(engine: &E, mut effort: E::Effort) -> Result<Confirmed<E::Extra>> {
    let mut best: Option<Result<Confirmed<E::Extra>>> = None;
    for attempts in 1.. {
        let (coarse, fine) = parallel::both(|| engine.run(&effort, false), || engine.run(&effort, true));
        let (result, needs) = match coarse.and_then(|coarse| Ok([coarse, fine?])) {
            Ok(runs) => {
                let (found, needs) = engine.judge(&effort, runs);
                (Ok(if let Some(Ok(earlier)) = best { found.or_earlier(earlier) } else { found }), Some(needs))
            }
            Err(error @ Error::Numerical(_)) => (best.unwrap_or(Err(error)), None),
            Err(error) => return Err(error),
        };
        match engine.raised(&effort, needs, attempts) {
            Some(next) => (effort, best) = (next, Some(result)),
            None => return result,
        }
    }
    unreachable!("the attempts have no end")
}
