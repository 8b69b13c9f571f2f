//! The solver runs behind the entries. Entries of one row share a run.

use std::collections::BTreeMap;

use super::published::{Published, squared_factor};
use crate::digits::goal::Goal;
use crate::digits::plan::Plan;
use crate::digits::value::Value;
use crate::error::{Error, Result};
use crate::evolve::Method;
use crate::measure::Quantity;
use crate::parallel::{Progress, in_parallel};
use crate::problem::Problem;
use crate::scalar::Number;
use crate::scheme::case::Case;

/// A random mesh has no use for more than the three digits that are printed.
fn digits(entry: &Published) -> usize {
    if entry.perturbed { 3 } else { 5 }
}

/// An entry, and a problem and a number of cells to compute it for.
pub(super) type Request<'a> = (&'a Published, Problem, u64);

/// The confirmed value for each request, under the tables' conventions. It is
/// [`Value::Unconfirmed`] where the problem asks for an RK4 step that is unstable.
pub(super) fn confirmed(requests: &[Request], progress: Progress) -> Result<Vec<Value>> {
    let values = each(requests, progress, Value::Unconfirmed, |plan, quantities| Ok(plan.sizes(quantities)?.values))?;
    Ok(values.into_iter().zip(requests).map(|(value, (entry, ..))| as_printed(value, entry)).collect())
}

/// The same from single runs, for values that are not shown. `None` is an empty set.
pub(super) fn estimated(requests: &[Request], progress: Progress) -> Result<Vec<Option<f64>>> {
    let scaled =
        |(size, (entry, ..)): (Option<f64>, &Request)| Some(size? * f64::from(squared_factor(entry.measure)).sqrt());
    Ok(each(requests, progress, None, Plan::estimates)?.into_iter().zip(requests).map(scaled).collect())
}

fn each<V: Clone + Send + Sync>(
    requests: &[Request],
    progress: Progress,
    unstable: V,
    sizes: fn(&Plan, &[Quantity]) -> Result<Vec<V>>,
) -> Result<Vec<V>> {
    let mut runs = BTreeMap::<_, Vec<usize>>::new();
    for (place, (entry, problem, cells)) in requests.iter().enumerate() {
        runs.entry((problem.settings(), entry.degree, cells)).or_default().push(place);
    }
    let runs: Vec<_> = runs.into_values().collect();
    let values = in_parallel(&runs, progress, |places| {
        let (entry, problem, cells) = &requests[places[0]];
        let case = Case::new(problem, entry.degree, *cells)?;
        let quantities: Vec<_> = places.iter().map(|&place| Quantity::Error(requests[place].0.measure)).collect();
        match Method::of(&case) {
            Err(Error::Invalid(_)) => Ok(vec![unstable.clone(); places.len()]),
            method => sizes(&Plan::by(method?.at_once(), case, Goal::errors(digits(entry)))?, &quantities),
        }
    })?;
    let by_place: BTreeMap<_, _> = runs.into_iter().flatten().zip(values.into_iter().flatten()).collect();
    Ok(by_place.into_values().collect())
}

fn as_printed(value: Value, entry: &Published) -> Value {
    let (Some(number), square @ 2..) = (value.number(), squared_factor(entry.measure)) else {
        return value;
    };
    let factor = rug::Float::with_val(number.value().prec(), square).sqrt();
    let scaled = Number::confirmed(factor.clone() * number.value(), factor * number.radius(), digits(entry));
    scaled.map_or(Value::Unconfirmed, Value::Confirmed)
}
