//! Plane waves on twisted rings.
//!
//! On a mesh of m equal periods, wave n lives on one period with the twist exp(2πi n/m) (Bloch's
//! theorem). Waves with the same n mod m share a ring, and different rings are orthogonal.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_complex::Complex;
use num_traits::Zero;
use rug::{Float, Rational};

use super::case::Case;
use super::centres::{Centres, centres};
use super::harmonic::Harmonic;
use super::initial_data::Projections;
use super::ring::{Modes, Ring, padded_sum, series};
use super::smooth::{Smooth, SumOfWaves};
use crate::error::Result;
use crate::parallel;
use crate::problem::mesh::Grid;
use crate::problem::waves::modulus;
use crate::problem::{Initial, Waves};
use crate::scalar::{Real, estimate, turn, with_bits};

/// A ring, and the exact solution on it.
pub(crate) struct WaveRing<T> {
    /// n mod m.
    pub class: u64,
    pub projections: Projections<T, Complex<T>>,
    /// The sum of the ring's waves at the end time.
    pub exact: Smooth<Complex<T>>,
    /// The harmonics, with those that are evolved one by one first.
    harmonics: Vec<Harmonic<T>>,
    /// Each of those at the end time. Empty if the ring has one harmonic, which is then `exact`.
    separate: Vec<Smooth<Complex<T>>>,
    /// The sum of the others at t = 0.
    lumped: Option<Smooth<Complex<T>>>,
    centres: Arc<Centres<T>>,
}

/// The amplitudes of n and of −n, for each |n|.
type Pairs<'a> = BTreeMap<u64, [Option<&'a Complex<Rational>>; 2]>;

/// The waves of each ring of a mesh that repeats this many times.
pub(crate) fn pairs_by_class(waves: &Waves, repeats: u64) -> BTreeMap<u64, Pairs<'_>> {
    let mut classes: BTreeMap<u64, Pairs> = BTreeMap::new();
    for (number, amplitude) in waves.iter() {
        let pairs = classes.entry(number.rem_euclid(repeats as i64) as u64).or_default();
        pairs.entry(number.unsigned_abs()).or_default()[usize::from(number < 0)] = Some(amplitude);
    }
    classes
}

/// Up to this many harmonics on a ring cost less one by one than a wider decomposition does.
pub(crate) const FEW_HARMONICS: usize = 6;

/// The most harmonics on any ring.
pub(crate) fn most_harmonics(waves: &Waves, repeats: u64) -> usize {
    pairs_by_class(waves, repeats).values().map(Pairs::len).max().unwrap_or(0)
}

/// The size below which harmonics are lumped in a run with one arithmetic throughout. There, evolving each by itself gains little.
pub(crate) fn lumping_in_one_arithmetic(waves: &Waves, grid: &Grid) -> Float {
    estimate(if most_harmonics(waves, grid.repeats) > FEW_HARMONICS { f64::INFINITY } else { 0.0 })
}

/// |a₊| + |a₋|.
pub(crate) fn size_of_pair(pair: &[Option<&Complex<Rational>>; 2]) -> Float {
    pair.iter().flatten().fold(estimate(0), |sum, amplitude| sum + modulus(amplitude))
}

/// The sum of harmonics on the cells of a ring. Many of them are summed in halves, on all cores.
fn sum_on_cells<T: Real>(
    harmonics: &[Harmonic<T>],
    degree: usize,
    widths: &[T],
    centres: &Centres<T>,
) -> SumOfWaves<Complex<T>> {
    /// Joining two sums costs as much as adding one harmonic, so a job takes many.
    const HARMONICS_OF_A_JOB: usize = 64;
    if harmonics.len() > HARMONICS_OF_A_JOB {
        let bits = T::bits();
        let of_half = |half| with_bits(bits, || sum_on_cells(half, degree, widths, centres));
        let (lower, upper) = harmonics.split_at(harmonics.len() / 2);
        let (lower, upper) = parallel::both(|| of_half(lower), || of_half(upper));
        return upper.plus(&lower);
    }
    let mut sum = SumOfWaves::new(degree, widths.len());
    for harmonic in harmonics {
        parallel::checkpoint();
        let waves = harmonic.on_cells(degree, widths, centres);
        sum.add(&waves, &harmonic.frequency(), waves.function.modes.nrows(), Complex::clone);
    }
    sum
}

impl<T: Real> WaveRing<T> {
    /// The rings of some waves. There is always one, even if it holds no wave. Harmonics smaller than
    /// `lump_below` are summed, and evolved as one.
    pub fn all(case: &Case, waves: &Waves, lump_below: &Float) -> Vec<Self> {
        let mut classes = pairs_by_class(waves, case.grid.repeats);
        if classes.is_empty() {
            classes.insert(0, Pairs::new());
        }
        let centres = Arc::new(Centres::new(centres(case)));
        classes.into_iter().map(|(class, pairs)| Self::new(case, class, &pairs, lump_below, centres.clone())).collect()
    }

    /// The rings of these classes, with the waves taken as they are: they belong to the time of interest.
    pub fn at_one_time(case: &Case, classes: &[u64], waves: &Waves) -> Vec<Self> {
        let none = Pairs::new();
        let centres = Arc::new(Centres::new(centres(case)));
        let case = case.at_time_zero();
        let pairs = pairs_by_class(waves, case.grid.repeats);
        let ring = |class: &u64| {
            Self::new(&case, *class, pairs.get(class).unwrap_or(&none), &estimate(f64::INFINITY), centres.clone())
        };
        classes.iter().map(ring).collect()
    }

    /// The rings for a run in one arithmetic throughout.
    pub fn in_one_arithmetic(case: &Case, waves: &Waves) -> Vec<Self> {
        Self::all(case, waves, &lumping_in_one_arithmetic(waves, &case.grid))
    }

    fn new(case: &Case, class: u64, pairs: &Pairs, lump_below: &Float, centres: Arc<Centres<T>>) -> Self {
        let projections = Projections::new(case, turn::<T>(Rational::from((class, case.grid.repeats))));
        let degree = case.degree;
        let widths = &projections.ring.widths;
        let total = pairs.values().fold(estimate(0), |sum, pair| sum + size_of_pair(pair));
        let (large, small): (Vec<_>, Vec<_>) = pairs.iter().partition(|(_, pair)| size_of_pair(pair) >= *lump_below);
        let harmonic =
            |&(&number, pair): &(&u64, &_)| Harmonic::new(case, number, *pair, &(size_of_pair(pair) / &total));
        let harmonics: Vec<Harmonic<T>> = large.iter().chain(&small).map(harmonic).collect();
        if let [only] = &harmonics[..] {
            let exact = only.on_cells(degree, widths, &centres);
            return Self { class, projections, exact, harmonics, separate: Vec::new(), lumped: None, centres };
        }
        if large.is_empty() && !small.is_empty() && case.problem.time.is_zero() {
            let exact = sum_on_cells(&harmonics, degree, widths, &centres).finish();
            let lumped = Some(exact.clone());
            return Self { class, projections, exact, harmonics, separate: Vec::new(), lumped, centres };
        }
        let mut exact = SumOfWaves::new(degree, widths.len());
        let mut lumped = SumOfWaves::new(degree, widths.len());
        let mut separate = Vec::new();
        for harmonic in &harmonics {
            let mut waves = harmonic.on_cells(degree, widths, &centres);
            let frequency = harmonic.frequency();
            let length = waves.function.modes.nrows();
            exact.add(&waves, &frequency, length, Complex::clone);
            // Only interpolation looks past mode k.
            let rows = if case.problem.initial.quadrature().is_some() { length } else { degree + 1 };
            if separate.len() < large.len() {
                waves.function.modes = waves.function.modes.rows(0, rows).into_owned();
                separate.push(waves);
            } else {
                let back = harmonic.advance.conj();
                lumped.add(&waves, &frequency, rows, |c| c * &back);
            }
        }
        let lumped = (!small.is_empty()).then(|| lumped.finish());
        Self { class, projections, exact: exact.finish(), harmonics, separate, lumped, centres }
    }

    pub fn ring(&self) -> &Ring<T, Complex<T>> {
        &self.projections.ring
    }

    /// Each harmonic that is evolved by itself, with its discrete data of this kind at the end time.
    pub fn separate_data(&self, kind: Initial) -> impl Iterator<Item = Result<(&Harmonic<T>, Modes<Complex<T>>)>> {
        let functions = if self.harmonics.len() == 1 { std::slice::from_ref(&self.exact) } else { &self.separate };
        self.harmonics
            .iter()
            .zip(functions)
            .map(move |(harmonic, waves)| Ok((harmonic, self.projections.project(waves, kind)?)))
    }

    /// The discrete data of all other harmonics, at t = 0.
    pub fn lumped_data(&self, kind: Initial) -> Result<Option<Modes<Complex<T>>>> {
        self.lumped.as_ref().map(|lumped| self.projections.project(lumped, kind)).transpose()
    }

    /// u_h(0).
    pub fn initial_data(&self, kind: Initial) -> Result<Modes<Complex<T>>> {
        let lumped = self.lumped_data(kind)?.unwrap_or_else(|| self.zeros());
        self.separate_data(kind)
            .try_fold(lumped, |sum, part| part.map(|(harmonic, data)| sum + data * harmonic.advance.conj()))
    }

    /// The series of u(x + `halves`/2) at the end time. Its tail is that of [`exact`](Self::exact).
    pub fn shifted_exact(&self, halves: i64) -> Modes<Complex<T>> {
        if let [only] = &self.harmonics[..]
            && let Some(factor) = only.factor_of_shift(halves)
        {
            return &self.exact.function.modes * factor;
        }
        let ring = self.ring();
        let shifted = |harmonic: &Harmonic<T>| {
            harmonic.shifted(halves).on_cells(ring.degree, &ring.widths, &self.centres).function.modes
        };
        self.harmonics.iter().map(shifted).fold(self.zeros(), padded_sum)
    }

    /// The zero function of degree k.
    pub fn zeros(&self) -> Modes<Complex<T>> {
        Modes::zeros(self.ring().degree + 1, self.ring().cells())
    }
}

/// The series on one cell of the whole mesh, from parts on the rings of these classes.
pub(crate) fn unrolled<T: Real>(
    grid: &Grid,
    classes: impl IntoIterator<Item = u64>,
    parts: &[Modes<Complex<T>>],
    cell: u64,
) -> Vec<Complex<T>> {
    let terms = parts.iter().map(Modes::nrows).max().unwrap_or(0);
    bloch_sum(grid, classes.into_iter().zip(parts), cell, terms, |turns| turn((turns, grid.repeats).into()))
}

/// The first `terms` of that series. `phase` gives exp(2πi n/m) for n, where m is the number of periods.
pub(crate) fn bloch_sum<'a, T: Real>(
    grid: &Grid,
    parts: impl Iterator<Item = (u64, &'a Modes<Complex<T>>)>,
    cell: u64,
    terms: usize,
    phase: impl Fn(u64) -> Complex<T>,
) -> Vec<Complex<T>> {
    let period = grid.widths.len() as u64;
    let mut sum = vec![Complex::<T>::zero(); terms];
    for (class, part) in parts {
        let phase = phase((u128::from(class) * u128::from(cell / period) % u128::from(grid.repeats)) as u64);
        sum.iter_mut().zip(series(part, (cell % period) as usize)).for_each(|(total, c)| *total += c * &phase);
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn waves_below_the_threshold_are_lumped_and_keep_their_initial_data() {
        // On one cell all waves share a ring.
        let case = Case::with(&[("waves", "1:1,-1:1,2:1.9,3:1")], 2, 1);
        let [apart, lumped] = [0, 2].map(|below| WaveRing::<f64>::all(&case, &case.waves, &estimate(below)).remove(0));
        assert_eq!([apart.separate.len(), lumped.separate.len()], [3, 1]);
        let difference = apart.initial_data(Initial::L2).unwrap() - lumped.initial_data(Initial::L2).unwrap();
        assert!(difference.iter().all(|c| c.norm() < 1e-14));
    }

    #[test]
    fn many_waves_have_the_same_sum_in_halves_as_one_by_one() {
        let waves = Vec::from_iter((1..150).map(|number| format!("{number}:1/{}", number * number))).join(",");
        let case = Case::with(&[("waves", &waves), ("time", "0"), ("mesh", "perturbed")], 4, 3);
        let [one_by_one, in_halves] = [0.0, f64::INFINITY].map(|below| {
            let ring = WaveRing::<f64>::all(&case, &case.waves, &estimate(below)).remove(0);
            [ring.initial_data(Initial::Corrected).unwrap(), ring.exact.function.modes]
        });
        for (expected, found) in one_by_one.iter().zip(&in_halves) {
            assert!((expected - found).iter().all(|c| c.norm() < 1e-12 * expected[0].norm().max(1.0)));
        }
    }

    #[test]
    fn in_one_arithmetic_more_than_six_harmonics_are_lumped() {
        let separate = |waves| {
            let case = Case::with(&[("waves", waves)], 2, 1);
            WaveRing::<f64>::in_one_arithmetic(&case, &case.waves)[0].separate.len()
        };
        assert_eq!(["1:1,2:1,3:1,4:1,5:1,6:1", "1:1,2:1,3:1,4:1,5:1,6:1,7:1"].map(separate), [6, 0]);
    }
}
