//! How a formula changes with the time. A step can only see what it samples, so the time is cut into pieces by the
//! [bound](super::bound), and no step is longer than its piece.
//!
//! Within the length of a piece the formula is analytic and of its usual size. By Cauchy's estimate, what n samples on the piece
//! cannot tell from a constant is then below exp(−2πn) of that size. Each level of a step has one sample more.

use super::bound::Bound;
use super::peak::OFF_CENTRE;
use super::region::{Span, TIME};
use crate::error::{Result, bail};
use crate::limits;
use crate::scalar::{estimate, readable};

/// A piece that is shorter than this share of T lies at a place where the formula is not analytic.
const SHORTEST: f64 = 1e-12;

/// The pieces from 0 to T, in order.
#[derive(Default)]
pub(super) struct Motion(Vec<Span>);

fn length([start, end]: &Span) -> f64 {
    end - start
}

impl Motion {
    pub fn of(bound: &Bound, end: f64) -> Result<Self> {
        let singular = |[share, _]: Span| {
            let time = readable(&estimate((share / SHORTEST.sqrt()).round() * SHORTEST.sqrt() * end), 4);
            bail!(Invalid, "the formula has a pole, is 0/0 or is not smooth at t = {time}; it must be smooth until T")
        };
        if let Some(gap) = bound.gaps_along(TIME).min_by(|a, b| a[0].total_cmp(&b[0])) {
            return singular(gap);
        }
        let Some(pieces) = bound.pieces(TIME, limits::PIECES_OF_TIME, |piece| length(&piece) < SHORTEST) else {
            bail!(
                Limit,
                "the formula changes too often until T: to follow it would pass the limit of {} pieces of time; take an \
                 earlier --time",
                limits::PIECES_OF_TIME
            );
        };
        match pieces.iter().find(|piece| length(piece) < SHORTEST) {
            Some(&piece) => singular(piece),
            None => Ok(Self(pieces.iter().map(|piece| piece.map(|share| share * end)).collect())),
        }
    }

    /// The longest step from this time that is no longer than any piece which it enters.
    pub fn longest_step(&self, time: f64) -> f64 {
        let ahead = &self.0[self.0.partition_point(|piece| piece[1] <= time)..];
        let mut step = f64::INFINITY;
        for piece in ahead {
            if piece[0] >= time + step {
                break;
            }
            step = step.min(length(piece).max(piece[0] - time));
        }
        step
    }

    fn shortest(&self) -> Option<&Span> {
        self.0.iter().min_by(|a, b| length(a).total_cmp(&length(b)))
    }

    /// The length of the shortest piece.
    pub fn shortest_time(&self) -> f64 {
        self.shortest().map_or(f64::INFINITY, length)
    }

    /// A time within each piece, and first one within the shortest.
    pub fn times(&self) -> impl Iterator<Item = f64> {
        self.shortest().into_iter().chain(&self.0).map(|piece| piece[0] + OFF_CENTRE * length(piece))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_stops_at_a_shorter_piece_or_is_no_longer_than_it() {
        let motion = Motion(vec![[0.0, 4.0], [4.0, 5.0], [5.0, 5.25], [5.25, 9.0]]);
        assert_eq!([0.0, 1.0, 3.5, 4.875, 5.25].map(|time| motion.longest_step(time)), [4.0, 3.0, 1.0, 0.25, 3.75]);
    }
}
