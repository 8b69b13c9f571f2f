//! What most of an error is, where it is one of the usual slips.

use num_complex::Complex64;
use rug::Rational;

use super::samples::Samples;
use crate::commands::exact::{Exact, TrueSolution};
use crate::error::Result;
use crate::problem::{Budget, Problem};
use crate::scalar::{estimate, readable};

/// An error is mostly one thing if taking that away leaves this share of it.
const REST: f64 = 0.25;

/// Another equation is tried if the error is at least this share of what that would change.
const GROSS: f64 = 0.01;

/// The seconds of work that the solution of another equation may take.
const SECONDS_FOR_A_TRIAL: u32 = 3;

fn distance(values: &[Complex64], other: impl Iterator<Item = Complex64>) -> f64 {
    (other.zip(values).map(|(a, b)| (a - b).norm_sqr()).sum::<f64>() / values.len() as f64).sqrt()
}

/// The equations that are often solved by mistake, each with its clause. The error is this share of u.
fn other_equations(problem: &Problem, share: f64, size: f64) -> Vec<(Problem, String)> {
    let mut others = Vec::new();
    for factor in [(1, 2), (2, 1)].into_iter().filter(|_| share > GROSS) {
        let mut other = problem.clone();
        other.equation.kinetic *= Rational::from(factor);
        let clause = format!("the factor of uₓₓ: it fits --kinetic {}", other.equation.kinetic);
        others.push((other, clause));
    }
    let phase = problem.equation.cubic.to_f64().abs() * size * size * problem.end_time().value(64).to_f64();
    if phase > 0.0 && share > GROSS * phase.min(1.0) {
        let mut other = problem.clone();
        other.equation.cubic *= -1;
        let clause = format!("the sign of G₃: it fits --cubic {}, and a positive G₃ attracts", other.equation.cubic);
        others.push((other, clause));
    }
    others
}

/// A sentence on the error of a file at the last time of a true solution.
pub(super) fn likely(name: &str, samples: &Samples, truth: &TrueSolution, time: usize) -> Result<Option<String>> {
    let [values, exact] = samples.beside(truth, time)?;
    let error = distance(&values, exact.iter().copied());
    let size = distance(&exact, exact.iter().map(|_| 0.0.into()));
    if error <= 10.0 * (truth.error_of_values(time) + &samples.rounding).to_f64().max(f64::EPSILON * size) {
        return Ok(None);
    }
    let mut causes =
        vec![(distance(&values, exact.iter().map(Complex64::conj)), "that it holds the conjugate of u".to_owned())];
    let digits = (size / error).log10().max(0.0) as usize + 3;
    for (problem, clause) in other_equations(&truth.settings.problem, error / size, size) {
        let problem = Problem { budget: Budget::seconds(SECONDS_FOR_A_TRIAL).ok(), explain: false, ..problem };
        let other = Exact { problem, digits, times: None }.run().and_then(|other| samples.beside(&other, 0));
        causes.extend(other.ok().map(|[_, other]| (distance(&values, other.into_iter()), clause)));
    }
    causes.sort_by(|a, b| a.0.total_cmp(&b.0));
    // On a plane wave every cause is a phase, so a phase is named last.
    let angle = exact.iter().zip(&values).map(|(u, value)| value * u.conj()).sum::<Complex64>().arg();
    let turned = distance(&values, exact.iter().map(|u| u * Complex64::cis(angle)));
    causes.push((turned, format!("a constant phase of {}", readable(&estimate(angle), 3))));
    let found = causes.into_iter().find(|(rest, _)| *rest <= REST * error);
    Ok(found.map(|(rest, cause)| {
        format!("Most of the error of {name} is {cause}. That leaves about {}.", readable(&estimate(rest), 1))
    }))
}
