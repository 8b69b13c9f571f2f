//! The rules that give each published entry its verdict. The first that applies decides.
//! `proofs-notes/errata.md` gives the reasons for their constants.

use std::f64::consts::TAU;

use super::published::Published;
use crate::digits::value::Value;
use crate::measure::Measure;

/// What a published entry comes to, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// It is within 1% of the true value, under the tables' conventions.
    Match,
    /// It matches under a named setting that is not the caption's.
    OtherSetting,
    /// It lies within the spread over random meshes. The authors' own mesh is unpublished.
    Consistent,
    /// It depends on the authors' time-stepping, or lies at their round-off floor.
    Floor,
    /// None of these.
    Unexplained,
}

impl Verdict {
    /// Every verdict, from best to worst.
    pub const ALL: &[Self] = &[Self::Match, Self::OtherSetting, Self::Consistent, Self::Floor, Self::Unexplained];

    /// `match`, `other_setting`, `consistent`, `floor` or `unexplained`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Match => "match",
            Self::OtherSetting => "other_setting",
            Self::Consistent => "consistent",
            Self::Floor => "floor",
            Self::Unexplained => "unexplained",
        }
    }
}

const TOLERANCE: f64 = 0.01;
/// ω of the paper's wave.
const WAVE_NUMBER: f64 = 3.0;

/// How many random meshes to take, and within how many sample deviations one more falls 999 times
/// in 1000: Student's t for n − 1 degrees of freedom, times √(1 + 1/n). Coarse meshes cost less.
pub(super) fn seeds(entry: &Published) -> (u64, f64) {
    if entry.cells <= 20 { (15, 4.28) } else { (7, 6.37) }
}

/// A verdict, and what it rests on.
pub(super) type Finding = (Verdict, String);

pub(super) fn size(value: &Value) -> Option<f64> {
    value.number().map(|number| number.to_f64())
}

fn matches(entry: &Published, value: &Value) -> bool {
    match (entry.value, size(value)) {
        (Some(printed), Some(computed)) => (printed / computed - 1.0).abs() <= TOLERANCE,
        _ => entry.value.is_none() && *value == Value::Empty,
    }
}

/// Whether the entry is ‖u‖, as if u* were 0. A true error is near that only by chance.
fn is_norm_of_u(entry: &Published) -> bool {
    entry.measure == Measure::Post && entry.value == Some(1.0)
}

/// On a uniform mesh: the entry against the true values at the caption's setting and at the one that
/// was used. One that fits the caption alone does so by chance.
pub(super) fn by_value(entry: &Published, at_caption: &Value, as_run: &Value) -> Option<Finding> {
    match (matches(entry, as_run) && !is_norm_of_u(entry), matches(entry, at_caption)) {
        (true, true) => Some((Verdict::Match, String::new())),
        (true, false) => entry.other_setting().map(|setting| (Verdict::OtherSetting, setting)),
        (false, _) => None,
    }
}

/// On a random mesh: the entry against the spread of the logarithm over the seeds.
pub(super) fn by_spread(entry: &Published, values: &[Option<f64>]) -> Option<Finding> {
    let Some(printed) = entry.value else {
        let empty = values.iter().filter(|value| value.is_none()).count();
        return (empty > 0).then(|| (Verdict::Consistent, format!("empty on {empty} of {} meshes", values.len())));
    };
    let logs: Vec<f64> = values.iter().map(|value| value.map(f64::ln)).collect::<Option<_>>()?;
    let mean = logs.iter().sum::<f64>() / logs.len() as f64;
    let deviation = (logs.iter().map(|log| (log - mean).powi(2)).sum::<f64>() / (logs.len() - 1) as f64).sqrt();
    let reach = seeds(entry).1 * deviation + TOLERANCE;
    let setting = entry.other_setting().map_or(String::new(), |setting| format!(" with {setting}"));
    let evidence = format!("random meshes{setting} give {:.1e} to {:.1e}", (mean - reach).exp(), (mean + reach).exp());
    ((printed.ln() - mean).abs() <= reach).then_some((Verdict::Consistent, evidence))
}

/// The entry against RK4 with the paper's step.
pub(super) fn by_stepping(entry: &Published, exact: &Value, stepped: &Value) -> Option<Finding> {
    if is_norm_of_u(entry) {
        return None;
    }
    let between = (entry.value? - size(exact)?) * (entry.value? - size(stepped)?) < 0.0;
    let relation = if matches(entry, stepped) {
        "matches RK4"
    } else {
        between.then_some("lies between the true value and RK4")?
    };
    Some((Verdict::Floor, format!("{relation} with the stated step, {:.3e}", size(stepped)?)))
}

/// For the finest mesh of a column that is otherwise explained: the entry against the round-off of
/// the paper's RK4 in `f64`. Each step can move the clock by ε T, and so the wave by ε T ω².
pub(super) fn by_round_off(entry: &Published, exact: &Value) -> Option<Finding> {
    let (problem, cells) = entry.as_run(1);
    let time = problem.time.to_f64();
    let constant = crate::evolve::paper_constant(entry.degree).to_f64();
    let steps = time / (constant * (TAU / cells as f64).powf(2.5));
    let reach = steps * f64::EPSILON * time * WAVE_NUMBER.powi(2 + entry.measure.derivatives() as i32);
    let gap = (entry.value? - size(exact)?).abs();
    // A random mesh can make a small gap by itself.
    if entry.perturbed && gap < size(exact)? {
        return None;
    }
    (gap <= reach)
        .then(|| (Verdict::Floor, format!("off by {gap:.0e}; round-off in {steps:.0e} steps can reach {reach:.0e}")))
}

/// What is left to say of an entry that no rule explains.
pub(super) fn unexplained(entry: &Published) -> Finding {
    let remark = match entry.other_setting() {
        _ if is_norm_of_u(entry) => "equals ‖u‖, as if u* were 0".into(),
        Some(setting) => format!("does not match with {setting}"),
        None if entry.perturbed => "outside the spread of the random meshes".into(),
        None => String::new(),
    };
    (Verdict::Unexplained, remark)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Flux;
    use crate::scalar::{Number, estimate};

    fn entry(measure: Measure, cells: u64, value: Option<f64>) -> Published {
        let flux = Flux::alternating();
        let text = String::new();
        Published { table: 6, perturbed: false, flux, degree: 2, cells, measure, text, value }
    }

    fn confirmed(size: f64) -> Value {
        Value::Confirmed(Number::exact(estimate(size), 5))
    }

    #[test]
    fn only_an_empty_set_matches_one_and_is_consistent_with_one() {
        let empty = entry(Measure::PointUxx, 20, None);
        assert_eq!([Value::Empty, confirmed(1.0)].map(|value| matches(&empty, &value)), [true, false]);
        assert_eq!([None, Some(1.0)].map(|second| by_spread(&empty, &[Some(1.0), second]).is_some()), [true, false]);
    }

    #[test]
    fn the_spread_reaches_students_multiple_of_the_deviation_and_one_percent() {
        let evidence = |(cells, log): (u64, f64)| {
            let values = [-0.1f64, 0.0, 0.1].map(|log| Some(log.exp()));
            by_spread(&entry(Measure::L2, cells, Some(log.exp())), &values).map(|finding| finding.1).unwrap_or_default()
        };
        assert_eq!([(20, 0.437), (20, -0.439)].map(evidence), ["random meshes give 6.5e-1 to 1.5e0", ""]);
        assert_eq!([(40, 0.646), (40, 0.648)].map(evidence), ["random meshes give 5.2e-1 to 1.9e0", ""]);
    }

    #[test]
    fn stepping_explains_what_lies_between_but_never_the_norm_of_u() {
        let is_explained = |(measure, printed)| {
            by_stepping(&entry(measure, 20, Some(printed)), &confirmed(0.5), &confirmed(2.0)).is_some()
        };
        assert_eq!(
            [0.49, 1.0, 2.01, 2.03].map(|printed| is_explained((Measure::L2, printed))),
            [false, true, true, false]
        );
        assert_eq!([(Measure::Post, 1.0), (Measure::Post, 1.1)].map(is_explained), [false, true]);
    }

    #[test]
    fn round_off_reaches_farther_in_a_derivative_and_must_dominate_on_a_random_mesh() {
        // At N = 640 there are 2.094e6 steps, and 27 ε times that is 1.256e-8.
        let is_explained = |(perturbed, exact, printed)| {
            by_round_off(&Published { perturbed, ..entry(Measure::FluxX, 640, Some(printed)) }, &confirmed(exact))
                .is_some()
        };
        assert_eq!([(false, 1e-8, 2.25e-8), (false, 1e-8, 2.26e-8)].map(is_explained), [true, false]);
        assert_eq!([(true, 1e-9, 2.1e-9), (true, 1e-9, 1.9e-9)].map(is_explained), [true, false]);
    }
}
