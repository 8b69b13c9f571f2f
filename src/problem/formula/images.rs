//! Which periodic images of a formula matter. Interval arithmetic bounds it on each, so a narrow bump far away is not missed.

use rug::{Float, Rational};

use super::range::bound;
use super::sampler::{Sampler, Shares, modulus_of};
use crate::limits;
use crate::scalar::{Real, largest, with_bits};

/// An image matters until it is so many bits below the accuracy.
const SPARE_BITS: u32 = 16;

/// The search for a value that matters halves at most so many boxes in one image, and so many in all.
const BOXES_OF_AN_IMAGE: usize = 24;
const BOXES_IN_ALL: usize = 1000;

/// The shifts, in periods along these axes, of the images that matter. `None` unless the formula decays within the limit.
pub(super) fn images_needed(formula: &Sampler, axes: &[usize], bits: u32) -> Option<Vec<[i64; 2]>> {
    let limit = [limits::IMAGES, limits::PLANE_IMAGES + 1][formula.dimension() - 1] as i64;
    let reach = [0, 1].map(|axis| if axes.contains(&axis) { limit } else { 0 });
    let distance = |image: &[i64; 2]| image[0].abs().max(image[1].abs());
    let mut all: Vec<[i64; 2]> =
        (-reach[0]..=reach[0]).flat_map(|i| (-reach[1]..=reach[1]).map(move |j| [i, j])).collect();
    all.sort_by_key(distance);
    let sizes: Vec<Float> = with_bits(64, || all.iter().map(|&image| formula.probed_size(image)).collect());
    let level = largest(sizes.iter().cloned()).max(&formula.survey().ok()?.size) >> (bits + SPARE_BITS);
    let mut boxes_left = BOXES_IN_ALL;
    let mut matters =
        |(image, size): &(&[i64; 2], &Float)| **size > level || exceeds(formula, &level, **image, &mut boxes_left);
    let images: Vec<[i64; 2]> =
        all.iter().zip(&sizes).skip(1).filter(|pair| matters(pair)).map(|(image, _)| *image).collect();
    // Far out, ∞·0 gives no number. That is harmless only where the formula has already decayed.
    let known =
        all.iter().zip(&sizes).find(|(_, size)| !size.is_finite()).map_or(limit + 1, |(image, _)| distance(image));
    let farthest = images.last().map_or(0, distance);
    (axes.is_empty() || level.is_finite() && farthest + 1 < known).then_some(images)
}

/// Whether the formula is seen above `level` in one image. The search goes where its bound is largest.
fn exceeds(formula: &Sampler, level: &Float, image: [i64; 2], boxes_left: &mut usize) -> bool {
    let bounded = |corner: Shares, side: Rational| {
        let [low, high] =
            [corner.clone(), corner.clone().map(|share| share + &side)].map(|shares| formula.point(&shares));
        let ranges: Vec<_> = low.iter().zip(&high).map(|(low, high)| [low.to_float(), high.to_float()]).collect();
        (bound(formula.expression, &ranges), corner, side)
    };
    let (mut open, dimension) = (vec![bounded(image.map(Rational::from), 1.into())], formula.dimension() as u32);
    for _ in 0..BOXES_OF_AN_IMAGE.min(*boxes_left) {
        open.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.2.cmp(&b.2)));
        let Some((_, corner, side)) = open.pop().filter(|found| found.0 > *level) else { return false };
        let half = side / 2u32;
        let at = |i: u32, j: u32| [corner[0].clone() + half.clone() * i, corner[1].clone() + half.clone() * j];
        if (0..3u32.pow(dimension)).any(|place| modulus_of(&formula.at(&at(place % 3, place / 3))) > *level) {
            return true;
        }
        open.extend((0..2u32.pow(dimension)).map(|place| bounded(at(place % 2, place / 2), half.clone())));
        *boxes_left -= 1;
    }
    false
}
