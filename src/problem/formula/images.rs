//! Which periodic images of a formula matter. The formula is bounded on each, so a narrow bump far away is not missed.

use rug::Float;

use super::peak::Peak;
use super::region::Ranges;
use super::sampler::Sampler;
use crate::limits;
use crate::parallel;
use crate::scalar::{Real, Scoped, largest, with_bits};

/// An image matters until it is so many bits below the accuracy.
const SPARE_BITS: u32 = 16;

/// The images that matter, by their shifts in lengths of the domain.
#[derive(Default)]
pub(super) struct Needed {
    pub images: Vec<[i64; 2]>,
    /// The nearest of the others on which the formula is small at every sample, and yet has no small bound.
    pub doubtful: Option<[i64; 2]>,
}

/// The images of a block that are not shown to stay below a level, each with its bound. The block has a first and a last shift
/// along each axis. As a rule one bound clears many images at once.
fn candidates(ranges: &Ranges, block: [[i64; 2]; 2], level: &Float) -> Vec<([i64; 2], Option<Float>)> {
    let first = block.map(|[first, _]| first);
    let last = block.map(|[_, last]| last);
    let bound = ranges.size_on(&ranges.image(first).up_to(&ranges.image(last)));
    if block == [[0; 2]; 2] || bound.as_ref().is_some_and(|bound| bound <= level) {
        return Vec::new();
    }
    if first == last {
        return vec![(first, bound)];
    }
    let axis = usize::from(last[1] - first[1] > last[0] - first[0]);
    let middle = (first[axis] + last[axis]).div_euclid(2);
    let width = Scoped::bits();
    let of_half = |shifts: [i64; 2]| {
        let mut half = block;
        half[axis] = shifts;
        with_bits(width, || candidates(ranges, half, level))
    };
    let (lower, upper) = parallel::both(|| of_half([first[axis], middle]), || of_half([middle + 1, last[axis]]));
    [lower, upper].concat()
}

/// The images along these axes. `None` unless the formula decays within the limit.
pub(super) fn images_needed(formula: &Sampler, axes: &[usize], bits: u32) -> Option<Needed> {
    if axes.is_empty() {
        return Some(Needed::default());
    }
    let limit = [limits::IMAGES, limits::PLANE_IMAGES + 1][formula.dimension() - 1] as i64;
    let reach = [0, 1].map(|axis| if axes.contains(&axis) { limit } else { 0 });
    let distance = |image: &[i64; 2]| image[0].abs().max(image[1].abs());
    let ranges = Ranges::new(formula.expression, &formula.sides);
    let region = |image: [i64; 2]| ranges.image(image);
    let mut level: Float = formula.survey().ok()?.size >> (bits + SPARE_BITS);
    let mut candidates = candidates(&ranges, reach.map(|reach| [-reach, reach]), &level);
    candidates.sort_by_key(|(image, _)| (distance(image), *image));
    let mut needed = Needed::default();
    let mut first_unknown = limit + 1;
    for (image, bound) in candidates {
        if bound.is_some_and(|bound| bound <= level) {
            continue;
        }
        let mut size = with_bits(64, || formula.probed_size(image));
        if !size.is_finite() {
            first_unknown = first_unknown.min(distance(&image));
        } else if size <= level && needed.doubtful.is_none() {
            let peak = Peak::of(&ranges, region(image), &level);
            size = peak.size * 2u32;
            needed.doubtful = (size <= level && !peak.is_sure).then_some(image);
        }
        if size > level {
            needed.images.push(image);
            level = largest([level, size >> (bits + SPARE_BITS)]);
        }
    }
    // Far out, ∞·0 gives no number. That is harmless only where the formula has already decayed.
    let farthest = needed.images.last().map_or(0, distance);
    (level.is_finite() && farthest + 1 < first_unknown).then_some(needed)
}
