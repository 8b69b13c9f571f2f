//! Which guesses are worth the full check, and in what order.

use super::change::Change;
use super::guess::Guess;
use crate::commands::check::agreement::Allowance;

/// So many guesses with each number of causes are put to the full check.
const TRIALS: usize = 6;
/// Other settings have other errors, and so allow other distances. This many times the stated ones pass the screen.
const SCREEN_MARGIN: f64 = 10.0;
/// The screen takes at least this share of the scheme's own error as the tolerance.
const LEAST_TOLERANCE: f64 = 0.01;
/// The round-off of the search in `f64`, as a share of the amplitude.
const ROUND_OFF: f64 = 1e-13;
/// The cost, in digits, of a fitted digit, of a change that no flag states, and of a distance that is not allowed.
const COST_OF_A_DIGIT: f64 = 1.1;
const COST_OF_NO_FLAG: f64 = 0.5;
const COST_OF_DIFFERING: f64 = 8.0;

/// Whether the file agrees under some changes, by the full check.
pub(super) type Agrees<'a> = &'a dyn Fn(&[Change]) -> bool;

/// The distances that the guesses for one file are held against.
pub(super) struct Ranking {
    /// That of the file from its stated settings, and the most that those allow.
    stated: f64,
    allowed: f64,
    /// What rounding explains.
    rounding: f64,
    /// Guesses that are farther off are dropped.
    pub screen: f64,
    /// Below this, all guesses are as good.
    pub floor: f64,
}

impl Ranking {
    /// For a file that is `stated` away from its settings, and whose digits have this `noise`.
    pub fn new(stated: f64, allowance: &Allowance, noise: f64, amplitude: f64) -> Self {
        let floor = noise + amplitude * ROUND_OFF;
        let rounding = allowance.rounding.to_f64() + floor;
        let tolerance = (allowance.own_error.to_f64() * LEAST_TOLERANCE).max(allowance.tolerated.to_f64());
        // A change that does not halve the distance explains nothing.
        let screen = (SCREEN_MARGIN * tolerance + rounding).min(stated / 2.0);
        Self { stated, allowed: allowance.allowed().to_f64(), rounding, screen, floor }
    }

    /// In digits: twice those of the distance, and those that were fitted to get it. Fitting a digit can
    /// remove a digit of one number's miss, but only the right cause removes it from every mode.
    fn cost(&self, guess: &Guess) -> f64 {
        let without_flags = guess.changes.iter().filter(|change| change.flags().is_none()).count();
        2.0 * guess.distance.max(self.floor).log10()
            + COST_OF_A_DIGIT * guess.digits as f64
            + COST_OF_NO_FLAG * without_flags as f64
            + if guess.distance > self.allowed { COST_OF_DIFFERING } else { 0.0 }
    }

    /// Whether a guess costs less than its rival, and does not merely add to it.
    fn beats(&self, guess: &Guess, rival: &Guess) -> bool {
        self.cost(guess) < self.cost(rival) && !rival.changes.iter().all(|change| guess.changes.contains(change))
    }

    /// Whether a guess cannot be luck, so that the search may end with it.
    pub fn is_conclusive(&self, guess: &Guess) -> bool {
        guess.digits <= 1 || guess.distance <= self.rounding
    }

    /// The cheapest guess that is evidence, beats the `rival` and agrees.
    pub fn best(&self, mut guesses: Vec<Guess>, rival: Option<&Guess>, agrees: Agrees) -> Option<Guess> {
        guesses.retain(|guess| {
            guess.is_evidence(self.stated, self.allowed) && rival.is_none_or(|rival| self.beats(guess, rival))
        });
        guesses.sort_by(|a, b| self.cost(a).total_cmp(&self.cost(b)));
        let mut tried: Vec<Vec<Change>> = Vec::new();
        for guess in guesses {
            if tried.len() < TRIALS && !tried.contains(&guess.changes) {
                if agrees(&guess.changes) {
                    return Some(guess);
                }
                tried.push(guess.changes);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Initial;
    use crate::scalar::estimate;

    /// It allows 0.2, of which rounding explains 0.03 and the floor 0.001 more.
    fn ranking(stated: f64, own_error: f64) -> Ranking {
        let allowance =
            Allowance { tolerated: estimate(0.2), rounding: estimate(0.03), own_error: estimate(own_error) };
        Ranking::new(stated, &allowance, 0.0007, 3e9)
    }

    fn guess(shifts: &[i64], distance: f64, digits: usize) -> Guess {
        Guess { changes: shifts.iter().copied().map(Change::Shift).collect(), distance, digits }
    }

    #[test]
    fn the_screen_is_ten_tolerances_and_the_rounding_but_at_most_half_the_distance() {
        let screens =
            [(100.0, 5.0), (100.0, 50.0), (3.0, 5.0)].map(|(stated, own_error)| ranking(stated, own_error).screen);
        assert_eq!(format!("{screens:.6?}"), "[2.031000, 5.031000, 1.500000]");
    }

    #[test]
    fn a_guess_pays_for_its_distance_its_digits_and_its_missing_flags() {
        let with_flag = Guess { changes: vec![Change::Initial(Initial::L2)], distance: 0.1, digits: 3 };
        let guesses = [with_flag, guess(&[1, 2, 3], 0.1, 0), guess(&[], 1e-9, 0), guess(&[], 1.0, 0)];
        assert_eq!(
            format!("{:.3?}", guesses.map(|guess| ranking(100.0, 5.0).cost(&guess))),
            "[1.300, -0.500, -6.000, 8.000]"
        );
    }

    #[test]
    fn one_digit_or_a_distance_within_rounding_is_conclusive() {
        let is_conclusive = |(distance, digits)| ranking(100.0, 5.0).is_conclusive(&guess(&[], distance, digits));
        assert_eq!([(0.1, 1), (0.1, 2), (0.0309, 9), (0.0311, 9)].map(is_conclusive), [true, false, true, false]);
    }

    #[test]
    fn a_rival_yields_only_to_a_cheaper_guess_with_other_causes() {
        let wins = |guess| ranking(100.0, 5.0).best(vec![guess], Some(&self::guess(&[1], 0.1, 2)), &|_| true).is_some();
        let guesses = [guess(&[2], 0.09, 2), guess(&[2], 0.11, 2), guess(&[1, 2], 0.001, 0), guess(&[2], 0.21, 3)];
        assert_eq!(guesses.map(wins), [true, false, false, false]);
    }

    #[test]
    fn six_different_guesses_are_checked_from_the_cheapest() {
        let twice_each: Vec<Guess> = (2..20).rev().map(|i| guess(&[i / 2], i as f64 / 200.0, 0)).collect();
        let is_found = |shift| {
            ranking(100.0, 5.0).best(twice_each.clone(), None, &|changes| changes == [Change::Shift(shift)]).is_some()
        };
        assert_eq!([1, 6, 7].map(is_found), [true, true, false]);
    }
}
