//! The values of a Fourier series at points that lie anywhere.

use num_complex::Complex;
use num_traits::Zero;
use rug::Rational;

use super::model::{Counts, Model};
use crate::algebra::fourier::series_at;
use crate::parallel;
use crate::scalar::{Real, Scoped, turn, with_bits};

/// So many different x make one parallel job.
const BATCH: usize = 64;

/// Points, each by the places of its coordinates among the different ones of each axis. An interval has one y.
pub(crate) struct Scattered<V> {
    pub coordinates: [Vec<V>; 2],
    pub points: Vec<[usize; 2]>,
}

/// Where a share of the stated domain lies in the box. `None` outside it.
fn share_of_the_box(model: &Model, axis: usize, share: &Rational) -> Option<Rational> {
    let Some(open) = model.open.as_ref().filter(|open| open.units[axis] > 1) else {
        return Some(share.clone());
    };
    let bits = Scoped::bits();
    let side = &model.problem.domain.sides()[axis];
    let x = open.stated.sides()[axis].point(share, bits);
    let share = ((x - side.point(&0.into(), bits)) / side.length(bits)).to_rational()?;
    (0..1).contains(&share).then_some(share)
}

/// The carrier's phase, and the factor from each wave to the next. Outside an open box u is 0.
fn phases<T: Real>(model: &Model, axis: usize, share: &Rational) -> (Complex<T>, Complex<T>) {
    let lattice = &model.lattices[axis];
    let Some(share) = share_of_the_box(model, axis, share) else { return (Complex::zero(), T::one().into()) };
    (turn(share.clone() * lattice.carrier), turn(share * lattice.stride))
}

/// The values of a series at these shares of the stated domain.
pub(super) fn values_at<T: Real>(
    model: &Model,
    counts: Counts,
    amplitudes: &[Complex<T>],
    shares: &Scattered<Rational>,
) -> Vec<Complex<T>> {
    let bits = Scoped::bits();
    let along_y = Vec::from_iter(shares.coordinates[1].iter().map(|share| phases::<T>(model, 1, share)));
    let mut lines = Vec::from_iter(shares.coordinates[0].iter().map(|share| (share, Vec::new())));
    shares.points.iter().enumerate().for_each(|(at, [x, _])| lines[*x].1.push(at));
    let of_batch = |lines: &[(&Rational, Vec<usize>)]| {
        let (carriers, steps): (Vec<_>, Vec<_>) = lines.iter().map(|(share, _)| phases::<T>(model, 0, share)).unzip();
        let rows = Vec::from_iter(amplitudes.chunks(counts[0]).map(|series| series_at(series, &steps)));
        let mut found = Vec::new();
        for (line, ((_, points), carrier)) in lines.iter().zip(&carriers).enumerate() {
            let series = Vec::from_iter(rows.iter().map(|row| &row[line] * carrier));
            let phases = |at: usize| &along_y[shares.points[at][1]];
            let values = series_at(&series, &Vec::from_iter(points.iter().map(|&at| phases(at).1.clone())));
            found.extend(points.iter().zip(values).map(|(&at, value)| (at, value * &phases(at).0)));
        }
        found
    };
    let mut values = vec![Complex::zero(); shares.points.len()];
    for batch in parallel::each(&Vec::from_iter(lines.chunks(BATCH)), |lines| with_bits(bits, || of_batch(lines))) {
        batch.into_iter().for_each(|(at, value)| values[at] = value);
    }
    values
}
