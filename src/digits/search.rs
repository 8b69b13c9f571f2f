//! The one rule for the effort of a stepped run. A knob is raised while its term falls, and while the work is worth it.

use std::io::Write;

use super::terms::Knob;
use crate::error::Error;
use crate::evolve::margins::MARGIN;
use crate::problem::Problem;
use crate::problem::budget::SECOND;
use crate::scalar::{estimate, readable};

/// A value that lies on a tie between two roundings would ask for more without end. Empirical.
const MOST_ATTEMPTS: usize = 8;

/// Another attempt must promise so many bits, and a term has stopped falling if two have gained less. Empirical.
pub(super) const WORTHWHILE_BITS: f64 = 2.0;

/// The share of the budget for digits that matter little: by default, one second. Empirical.
const LITTLE_SHARE: f64 = 0.01;

/// What one more attempt is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Worth {
    /// A small share of the budget: for the last digits of a term that falls slowly, such as a kink's.
    Little,
    /// A share that stands out from that: for a first digit, for a main error, or for more digits than usual.
    Much,
    /// All that is left of the budget.
    Everything,
}

/// The attempts at one result.
pub(super) struct Search {
    budget: f64,
    spent: f64,
    attempts: usize,
    /// The bits that each attempt has lacked, by their cause.
    shortfalls: Vec<(Knob, f64)>,
    explains: bool,
}

impl Search {
    pub fn new(problem: &Problem) -> Self {
        Self { budget: problem.most_work(), spent: 0.0, attempts: 0, shortfalls: Vec::new(), explains: problem.explain }
    }

    pub fn left(&self) -> f64 {
        (self.budget - self.spent).max(0.0)
    }

    /// Counts an attempt. `describe` gives its effort, and the lines on its radius.
    pub fn count(&mut self, work: f64, describe: impl FnOnce() -> (String, Vec<String>)) {
        self.spent += work;
        self.attempts += 1;
        if self.explains {
            let (effort, radii) = describe();
            let seconds = readable(&estimate(work / SECOND), 2);
            let lines: String = radii.iter().map(|line| format!("  {line}\n")).collect();
            self.explain(&format!("{effort}; work {seconds} s\n{lines}"));
        }
    }

    /// Counts an attempt that has ended early, and the search with it.
    pub fn give_up(&mut self, effort: &str, cause: &Error) {
        self.attempts += 1;
        if self.explains {
            self.explain(&format!("{effort}; given up: {cause}\n"));
        }
    }

    fn explain(&self, lines: &str) {
        // If standard error is closed, there is nobody to tell.
        let _ = write!(std::io::stderr().lock(), "attempt {}: {lines}", self.attempts);
    }

    /// Hears that the last attempt lacks so many bits through this knob. Returns whether raising it can still help.
    pub fn is_falling(&mut self, knob: Knob, lacking: f64) -> bool {
        let two_attempts_ago = self.shortfalls.iter().rev().filter(|(known, _)| *known == knob).nth(1);
        let is_falling = two_attempts_ago.is_none_or(|(_, earlier)| lacking <= earlier - WORTHWHILE_BITS);
        self.shortfalls.push((knob, lacking));
        is_falling && self.has_attempts_left()
    }

    pub fn has_attempts_left(&self) -> bool {
        self.attempts < MOST_ATTEMPTS
    }

    /// The work that the next attempt may take.
    pub fn allowance(&self, worth: Worth) -> f64 {
        match worth {
            Worth::Little => self.left().min(self.budget * LITTLE_SHARE),
            Worth::Much => self.left().min(self.budget * LITTLE_SHARE * MARGIN),
            Worth::Everything => self.left(),
        }
    }

    /// The same for a knob whose cost comes in one leap. It may take twice its share.
    pub fn allowance_for_a_leap(&self, worth: Worth) -> f64 {
        self.left().min(2.0 * self.allowance(worth))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_ends_when_a_term_stops_falling_or_the_budget_is_spent() {
        let mut search = Search::new(&Problem::with(&[("budget", "200")]));
        assert_eq!([9.0, 7.0, 6.8, 6.5].map(|bits| search.is_falling(Knob::Kink, bits)), [true, true, true, false]);
        assert!(search.is_falling(Knob::Accuracy, 30.0));
        search.count(195.0 * SECOND, || unreachable!("nothing is explained"));
        let allowances = [Worth::Little, Worth::Much, Worth::Everything].map(|w| search.allowance(w));
        assert_eq!(allowances, [2.0, 5.0, 5.0].map(|seconds| seconds * SECOND));
    }
}
