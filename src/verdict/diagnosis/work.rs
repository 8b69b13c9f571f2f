//! The work that a diagnosis may still do.
//!
//! It is counted before the trials are handed to other threads, so the same files always get the same diagnosis.

use std::sync::{Mutex, PoisonError};

use crate::digits::stepping::fixed::RoughRun;
use crate::evolve::unknowns;
use crate::limits;
use crate::problem::{Budget, Problem};
use crate::verdict::submission::Submission;

/// Rough estimates of the nanoseconds of a trial, for each entry of a ring's matrix and each coefficient of the file.
const WORK_OF_AN_ENTRY: f64 = 50.0;
const WORK_OF_A_COEFFICIENT: f64 = 2e3;

/// A full comparison has two runs, of which the finer costs half as much again.
const RUNS_OF_A_COMPARISON: f64 = 2.5;

pub(super) struct Work {
    account: Mutex<Account>,
}

struct Account {
    left: f64,
    has_refused: bool,
}

impl Work {
    pub fn of_a_diagnosis(problem: &Problem) -> Self {
        Self::up_to(problem.budget.as_ref().map_or(limits::DIAGNOSIS_WORK, Budget::work))
    }

    /// For a search on which a verdict depends. It is never cut short.
    pub fn unlimited() -> Self {
        Self::up_to(f64::INFINITY)
    }

    fn up_to(left: f64) -> Self {
        Self { account: Mutex::new(Account { left, has_refused: false }) }
    }

    fn is_unlimited(&self) -> bool {
        self.account.lock().unwrap_or_else(PoisonError::into_inner).left.is_infinite()
    }

    /// Pays for as many of `count` jobs as it can, and keeps `reserve` for later. Returns how many.
    pub fn pay_for_some(&self, count: usize, price: f64, reserve: f64) -> usize {
        let mut account = self.account.lock().unwrap_or_else(PoisonError::into_inner);
        let paid = count.min(((account.left - reserve) / price) as usize);
        account.left -= paid as f64 * price;
        account.has_refused |= paid < count;
        paid
    }

    /// Whether a job has been left out since this was last asked.
    pub fn was_short(&self) -> bool {
        std::mem::take(&mut self.account.lock().unwrap_or_else(PoisonError::into_inner).has_refused)
    }
}

/// What the search costs for one file.
pub(super) struct Prices {
    /// One guess in `f64`.
    pub trial: f64,
    /// One comparison with confirmed digits.
    pub comparison: f64,
}

impl Prices {
    /// Those of a stepped equation take a pilot run to find, so unlimited work goes without.
    pub fn of(submission: &Submission, work: &Work) -> Self {
        if work.is_unlimited() {
            return Self { trial: 0.0, comparison: 0.0 };
        }
        let case = &submission.plan.case;
        let entries = case.grid.repeats as f64 * (unknowns(case) as f64).powi(2);
        let of_file = WORK_OF_AN_ENTRY * entries + WORK_OF_A_COEFFICIENT * submission.theirs.coefficients.len() as f64;
        let rough_run = case.is_stepped().then(|| RoughRun::new(case).ok()).flatten();
        Self {
            trial: of_file + rough_run.map_or(0.0, |run| run.work()),
            comparison: RUNS_OF_A_COMPARISON * (of_file + submission.plan.work_of_steps()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jobs_are_paid_for_until_only_the_reserve_is_left() {
        let work = Work::up_to(10.0);
        assert_eq!((work.pay_for_some(2, 2.0, 3.0), work.was_short()), (2, false));
        assert_eq!((work.pay_for_some(2, 2.0, 3.0), work.was_short()), (1, true));
        assert_eq!((work.pay_for_some(1, 4.0, 0.0), work.was_short()), (1, false));
        assert_eq!(Work::unlimited().pay_for_some(9, 1e30, 1e30), 9);
        assert_eq!(Work::unlimited().pay_for_some(9, 0.0, 0.0), 9);
    }
}
