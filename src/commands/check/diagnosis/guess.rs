//! A proposed explanation, and whether it could be luck.

use super::change::Change;

/// Changes under which a file seems to agree.
#[derive(Clone)]
pub(super) struct Guess {
    pub changes: Vec<Change>,
    pub distance: f64,
    /// The digits of its fitted numbers.
    pub digits: usize,
}

impl Guess {
    /// The same guess on top of these changes, which took so many digits.
    pub fn after(self, changes: &[Change], digits: usize) -> Self {
        Self { changes: [changes, &self.changes].concat(), digits: self.digits + digits, ..self }
    }

    /// Whether it shows anything, for a file that is `stated` away from its settings, which allow `allowed`.
    /// With enough digits to choose, some setting comes near any file, so each three digits beyond the first
    /// two must buy a factor of ten in the distance. Nor may a long number lean on the wider tolerance that
    /// its own setting has, as a much later time does.
    pub fn is_evidence(&self, stated: f64, allowed: f64) -> bool {
        self.digits <= 2
            || self.distance <= allowed && self.digits as f64 <= 2.0 + 3.0 * (stated / self.distance).log10()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_numbers_must_earn_their_digits() {
        let counts = |(digits, distance)| Guess { changes: Vec::new(), distance, digits }.is_evidence(500.0, 10.0);
        assert_eq!([(2, 200.0), (3, 11.0), (3, 9.0), (8, 4.9), (8, 5.1)].map(counts), [true, false, true, true, false]);
    }
}
