//! Where on the whole line or plane a formula is not negligible.

use rug::Float;

use super::expression::Expression;
use super::peak::Peak;
use super::region::Ranges;
use crate::error::{Result, bail};
use crate::problem::domain::Domain;
use crate::scalar::{estimate, with_bits};

/// The whole line ends here, where MPFR still holds exp(x).
const FARTHEST: f64 = 1e8;

/// The distances from the peak that are tried: so many to an octave, over so many octaves below the farthest.
const PER_OCTAVE: i32 = 8;
const OCTAVES: i32 = 64;

/// The bits of the values beyond those of the accuracy.
const GUARD_BITS: u32 = 96;

/// Along each axis, the interval outside which the formula is `bits` below its largest value.
pub(super) fn support(expression: &Expression, dimension: usize, bits: u32) -> Result<Vec<[f64; 2]>> {
    let units = vec![Domain::new(0, 1)?; dimension];
    with_bits(bits + GUARD_BITS, || {
        let ranges = Ranges::new(expression, &units);
        let mut whole = ranges.image([0, 0]);
        whole.spans[..dimension].fill([-FARTHEST, FARTHEST]);
        let peak = Peak::of(&ranges, whole, &estimate(0));
        let level: Float = peak.size.clone() >> bits;
        let end = |axis: usize, side: usize| {
            let direction = if side == 0 { -1.0 } else { 1.0 };
            let place = |step: &i32| {
                peak.place[axis] + direction * FARTHEST * (f64::from(*step) / f64::from(PER_OCTAVE)).exp2()
            };
            let matters_beyond = |step: &i32| {
                let mut beyond = whole;
                beyond.spans[axis][1 - side] = place(step).clamp(-FARTHEST, FARTHEST);
                Peak::of(&ranges, beyond, &level).size * 2u32 > level
            };
            let steps = Vec::from_iter(-PER_OCTAVE * OCTAVES..=-PER_OCTAVE);
            let is_inside = peak.place[axis].abs() < FARTHEST / 2.0 && peak.size.is_normal();
            match steps.get(steps.partition_point(matters_beyond)).filter(|_| is_inside) {
                Some(step) => Ok(place(step)),
                None => bail!(
                    Invalid,
                    "--ends open needs data that decays quickly, and along {} this does not; take periodic ends or walls",
                    ["x", "y"][axis]
                ),
            }
        };
        (0..dimension).map(|axis| Ok([end(axis, 0)?, end(axis, 1)?])).collect()
    })
}
