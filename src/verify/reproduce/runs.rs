//! The solver runs behind the entries. Entries of one row share a run.

use std::collections::BTreeMap;

use super::published::{Published, squared_factor};
use crate::evolve::Method;
use crate::measure::Quantity;
use crate::scalar::Number;
use crate::scheme::case::Case;
use crate::verify::confirm::Plan;
use crate::verify::parallel::in_parallel;
use crate::{Error, Problem, Progress, Result, Value};

const DIGITS: usize = 5;

/// An entry, and a problem and a number of cells to compute it for.
pub(super) type Request<'a> = (&'a Published, Problem, u64);

/// The value for each request, under the tables' conventions. It is [`Value::Unconfirmed`] where
/// the problem asks for an RK4 step that is unstable.
pub(super) fn compute(requests: &[Request], progress: Progress) -> Result<Vec<Value>> {
    let mut runs = BTreeMap::<_, Vec<usize>>::new();
    for (place, (entry, problem, cells)) in requests.iter().enumerate() {
        // The longest runs go first, so that the cores finish together.
        runs.entry((std::cmp::Reverse(cells), entry.degree, problem.settings())).or_default().push(place);
    }
    let runs: Vec<_> = runs.into_values().collect();
    let sizes = in_parallel(&runs, progress, |places| {
        let (entry, problem, cells) = &requests[places[0]];
        let case = Case::new(problem, entry.degree, *cells)?;
        let quantities: Vec<_> = places.iter().map(|&place| Quantity::Error(requests[place].0.measure)).collect();
        match Method::of(&case) {
            Err(Error::Invalid(_)) => Ok(vec![Value::Unconfirmed; places.len()]),
            method => Plan::by(method?.at_once(), case, DIGITS)?.sizes(&quantities),
        }
    })?;
    let by_place: BTreeMap<_, _> = runs.into_iter().flatten().zip(sizes.into_iter().flatten()).collect();
    Ok(by_place.into_values().zip(requests).map(|(value, (entry, ..))| as_printed(value, entry)).collect())
}

fn as_printed(value: Value, entry: &Published) -> Value {
    let (Some(number), square @ 2..) = (value.number(), squared_factor(entry.measure)) else {
        return value;
    };
    let factor = rug::Float::with_val(number.value().prec(), square).sqrt();
    let scaled = Number::confirmed(factor.clone() * number.value(), factor * number.radius(), DIGITS);
    scaled.map_or(Value::Unconfirmed, Value::Confirmed)
}
