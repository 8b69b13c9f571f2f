//! The paper's algebra, checked in exact arithmetic.
//!
//! Each statement is evaluated as it is printed. Its names stand for what the solver's own generic
//! functions give on fractions and symbols. Each also has a wrong twin, which must be rejected.

mod cell;
mod circulant;
mod corrections;
mod dispersion;
mod fluxes;
mod formula;
mod ldg;
mod legendre;
mod names;
mod order_2k;
mod points;
mod report;
#[cfg(test)]
mod sheets;
mod siac;
#[cfg(test)]
mod tests;

use crate::parallel;

use crate::error::Result;
use crate::report::outcome::Outcome;
use names::Names;

/// The results of all exact checks.
///
/// ```
/// use uwdg::identities::{Identities, Status};
///
/// let identities = Identities::run();
/// let check = identities.checks.iter().find(|check| check.name == "alternating_b").unwrap();
/// assert_eq!(check.status, Status::Misprinted);
/// assert_eq!(identities.outcome(), uwdg::Outcome::Holds);
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Identities {
    /// The checks, by topic.
    pub checks: Vec<Identity>,
}

/// One exact check.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Identity {
    /// Its name, which the index in `proofs-notes` uses.
    pub name: &'static str,
    /// The note in `proofs-notes` that explains it and its notation.
    pub topic: &'static str,
    /// Where the formula comes from.
    pub source: &'static str,
    /// For what it was shown.
    pub scope: String,
    /// The correct formula, with its ranges.
    pub statement: &'static str,
    /// A wrong formula that the check must reject. For a misprint it is the paper's.
    pub control: String,
    /// The result.
    pub status: Status,
}

/// The result of an exact check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The statement is true, and its control is false.
    Holds,
    /// The same, and the control is what the paper prints.
    Misprinted,
    /// The statement is false, its control is true, or one of them has no value.
    Fails,
}

impl Status {
    /// `holds`, `misprinted` or `fails`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::Misprinted => "misprinted",
            Self::Fails => "fails",
        }
    }
}

/// Statements that share their names.
struct Family {
    /// Empty where the ranges of each statement say it all.
    scope: &'static str,
    cases: fn() -> Result<Vec<Names>>,
    checks: &'static [Check],
}

#[derive(Clone, Copy)]
struct Check {
    name: &'static str,
    source: &'static str,
    statement: &'static str,
    /// The change to the statement that gives its control.
    change: (&'static str, &'static str),
    expected: Status,
}

const fn check(name: &'static str, source: &'static str, statement: &'static str) -> Check {
    Check { name, source, statement, change: ("", ""), expected: Status::Holds }
}

impl Check {
    /// The statement is false with `wrong` in place of the first `right`.
    const fn control(self, right: &'static str, wrong: &'static str) -> Self {
        Self { change: (right, wrong), ..self }
    }

    /// The same, and the false statement is the paper's.
    const fn printed(self, right: &'static str, wrong: &'static str) -> Self {
        Self { expected: Status::Misprinted, ..self.control(right, wrong) }
    }

    fn wrong_statement(&self) -> String {
        self.statement.replacen(self.change.0, self.change.1, 1)
    }

    fn status(&self, cases: &[Names]) -> Status {
        match (is_true(self.statement, cases), is_true(&self.wrong_statement(), cases)) {
            (Ok(true), Ok(false)) => self.expected,
            _ => Status::Fails,
        }
    }
}

/// Whether a statement is true in every case. One whose ranges are all empty is not.
fn is_true(statement: &str, cases: &[Names]) -> Result<bool> {
    let mut total = 0;
    for names in cases {
        let Some(count) = formula::count_true(statement, names)? else { return Ok(false) };
        total += count;
    }
    Ok(total > 0)
}

const TOPICS: &[(&str, &[Family])] = &[
    ("legendre", legendre::FAMILIES),
    ("fluxes", fluxes::FAMILIES),
    ("cell-algebra", cell::FAMILIES),
    ("circulant", circulant::FAMILIES),
    ("special-points", points::FAMILIES),
    ("corrections", corrections::FAMILIES),
    ("siac", siac::FAMILIES),
    ("dispersion", dispersion::FAMILIES),
    ("ldg", ldg::FAMILIES),
    ("order-2k", order_2k::FAMILIES),
];

impl Identities {
    /// Runs every check.
    pub fn run() -> Self {
        let families: Vec<_> =
            TOPICS.iter().flat_map(|(topic, all)| all.iter().map(move |family| (*topic, family))).collect();
        let run = |&(topic, family): &(&'static str, &Family)| {
            let cases = (family.cases)().unwrap_or_default();
            let identity = |check: &Check| Identity {
                name: check.name,
                topic,
                source: check.source,
                scope: match check.statement.split_once(" for ") {
                    Some((_, ranges)) if family.scope.is_empty() => ranges.into(),
                    Some((_, ranges)) => format!("{}; {ranges}", family.scope),
                    None => family.scope.into(),
                },
                statement: check.statement,
                control: check.wrong_statement(),
                status: check.status(&cases),
            };
            family.checks.iter().map(identity).collect::<Vec<_>>()
        };
        Self { checks: parallel::each(&families, run).concat() }
    }

    /// Whether every check holds. A misprint whose correct form holds is no failure.
    pub fn outcome(&self) -> Outcome {
        if self.checks.iter().any(|check| check.status == Status::Fails) { Outcome::Fails } else { Outcome::Holds }
    }
}
