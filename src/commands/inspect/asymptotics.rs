//! The exact order and constant of each error of a problem.

use rug::Float;
use rug::float::Round;

use crate::error::{Error, Result, bail};
use crate::measure::asymptotics::{Bounds, ClosedForm, Expansions, finest_case};
use crate::measure::{Measure, Quantity};
use crate::problem::Problem;
use crate::scalar::{Literal, Number, scientific_towards};

/// The digits of the bounds.
const DIGITS: usize = 12;
/// The bits to which a formula's series is taken for those.
const DATA_BITS: u32 = 64;

/// How one error behaves as h → 0: error/h^order ends up between `low` and `high`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Asymptotic {
    /// What is measured.
    pub measure: Measure,
    /// The exact order.
    pub order: i64,
    /// The lower bound, rounded down. Where there is a limit it is that, rounded to nearest.
    pub low: Number,
    /// The upper bound, rounded up. Where there is a limit it equals `low`.
    pub high: Number,
    /// The limit for one wave exp(iωx), in ω and the end time T, where it has a closed form.
    pub closed_form: Option<String>,
    pub(super) limit: Option<ClosedForm>,
}

type Undecided = Vec<(&'static str, String)>;

/// Every measure but `linf`, whose constant is no sum over waves.
pub(super) fn of(problem: &Problem, degree: usize) -> Result<(Vec<Asymptotic>, Undecided)> {
    let case = finest_case(problem, degree)?.for_errors();
    case.initial_exists()?;
    let waves = crate::problem::Waves::along_x(case.data(DATA_BITS)?.waves);
    let mut expansions = Expansions::new(&case).map_err(Error::Undefined)?;
    if waves.iter().next().is_none() {
        bail!(Undefined, "the data is constant, so every error is zero");
    }
    let mut found = Vec::new();
    let mut undecided = Vec::new();
    for &measure in Measure::ALL.iter().chain(&[Measure::Negative]).filter(|measure| measure.exists(&case).is_ok()) {
        match expansions.bounds(problem.initial, Quantity::Error(measure), &waves) {
            Ok((order, Bounds { low, high, has_limit, closed_form })) => {
                let rounded = |bound: &Float, round: Round| {
                    let text = scientific_towards(bound, DIGITS, if has_limit { Round::Nearest } else { round });
                    Ok::<_, Error>(Number::exact(Literal::parse(&text)?.to_float(), DIGITS))
                };
                found.push(Asymptotic {
                    measure,
                    order,
                    low: rounded(&low, Round::Down)?,
                    high: rounded(&high, Round::Up)?,
                    closed_form: closed_form.as_ref().map(ClosedForm::to_string),
                    limit: closed_form,
                });
            }
            Err(reason) => undecided.push((measure.name(), reason)),
        }
    }
    Ok((found, undecided))
}
