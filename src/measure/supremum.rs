//! The supremum of a function over the closed cells of the whole mesh.
//!
//! `f64` finds every peak that could be the highest. Only those are polished in the working type.

use std::f64::consts::TAU;

use num_complex::Complex;

use crate::algebra::maximum::{Angles, Peak, SquaredModulus, extremes};
use crate::error::{Result, bail};
use crate::limits;
use crate::problem::mesh::Grid;
use crate::scalar::{Real, converted, estimate, largest_exponent};
use crate::scheme::case::Case;
use crate::scheme::ring::Modes;
use crate::scheme::wave_ring::{bloch_sum, pairs_by_class, unrolled};

/// A square within this share of the highest is a tie, as far as `f64` can tell.
const TIE: f64 = 1e-9;
/// Two peaks that tie, and lie this close in ξ, are one.
const SAME_PEAK: f64 = 1e-5;
/// Terms below this share of the largest do not move a peak in `f64`.
const NEGLIGIBLE: f64 = 1e-20;
/// A cell whose samples all lie below this share of the highest sample has no higher peak.
const WITHIN_REACH: f64 = 0.9;

/// Nothing, or why the supremum would take too long.
pub(super) fn admits(case: &Case) -> Result<()> {
    let grid = &case.grid;
    if grid.cells() > limits::LINF_CELLS && pairs_by_class(&case.waves, grid.repeats).len() > 1 {
        bail!(
            Limit,
            "with several waves a supremum needs every cell, and N = {} is past its limit of {}; take fewer cells, or one wave",
            grid.cells(),
            limits::LINF_CELLS
        );
    }
    if case.largest_phase_step() * grid.widest() > TAU * limits::LINF_WAVELENGTHS as f64 {
        bail!(Limit, "a supremum has a limit of {} wavelengths in a cell; take more cells", limits::LINF_WAVELENGTHS);
    }
    Ok(())
}

/// The supremum of the sum of `parts`, which lie on the rings of these classes.
pub(super) fn of<T: Real>(grid: &Grid, classes: &[u64], parts: &[Modes<Complex<T>>]) -> Result<T> {
    // On one ring, every period has the same modulus.
    let cells = if parts.len() == 1 { grid.widths.len() as u64 } else { grid.cells() };
    if cells > limits::LINF_CELLS {
        bail!(
            Limit,
            "with several waves a supremum needs every cell, and has a limit of {} of them",
            limits::LINF_CELLS
        );
    }
    let mut top = T::zero();
    for (cell, peak) in highest_peaks(&Sketch::new(grid, classes, parts), cells) {
        let series = unrolled(grid, classes.iter().copied(), parts, cell);
        let peaks = match peak {
            Some(xi) => vec![SquaredModulus::new(series).polished(T::from_float(&estimate(xi)))],
            None => {
                let angles = Angles::new(series.len());
                let squares = angles.squares(&series);
                SquaredModulus::new(series).peaks(&angles, &squares, &top)
            }
        };
        top = peaks.into_iter().fold(top, |top, peak| if peak.square > top { peak.square } else { top });
    }
    Ok(top.sqrt())
}

/// The cells and ξ at which the modulus ties with its highest. A cell on which `f64` cannot tell
/// it from a constant has no ξ.
fn highest_peaks(sketch: &Sketch, cells: u64) -> Vec<(u64, Option<f64>)> {
    let angles = Angles::new(sketch.length);
    let ranges: Vec<(f64, f64)> = (0..cells).map(|cell| extremes(&angles.squares(&sketch.series(cell)))).collect();
    let highest_sample = ranges.iter().fold(0.0, |top, range| range.1.max(top));
    let mut found = Vec::new();
    for (cell, &(low, high)) in (0..cells).zip(&ranges).filter(|(_, range)| range.1 > WITHIN_REACH * highest_sample) {
        let series = sketch.series(cell);
        let squares = angles.squares(&series);
        if high - low <= TIE * high {
            found.push((high, cell, None));
        } else {
            let peaks = SquaredModulus::new(series).peaks(&angles, &squares, &highest_sample);
            found.extend(peaks.into_iter().map(|Peak { xi, square }| (square, cell, Some(xi))));
        }
    }
    let highest = found.iter().fold(0.0, |top, peak| peak.0.max(top));
    found.retain(|peak| peak.0 >= highest * (1.0 - 2.0 * TIE));
    let mut places: Vec<(u64, Option<f64>)> = found.into_iter().map(|(_, cell, xi)| (cell, xi)).collect();
    places.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.unwrap_or(0.0).total_cmp(&b.1.unwrap_or(0.0))));
    places.dedup_by(|a, b| a.0 == b.0 && a.1.zip(b.1).is_some_and(|(a, b)| a - b < SAME_PEAK));
    places
}

/// A function on the whole mesh in `f64`, scaled to order one.
pub(crate) struct Sketch {
    grid: Grid,
    parts: Vec<(u64, Modes<Complex<f64>>)>,
    /// The terms of each series that matter.
    length: usize,
    /// The function is this power of two times its sketch.
    pub exponent: i32,
}

impl Sketch {
    pub fn new<T: Real>(grid: &Grid, classes: &[u64], parts: &[Modes<Complex<T>>]) -> Self {
        let exponent = largest_exponent(parts.iter().flatten());
        let rough = |part: &Modes<Complex<T>>| part.map(|c| converted::<T, f64>(&c, -exponent));
        let parts: Vec<_> = classes.iter().copied().zip(parts.iter().map(rough)).collect();
        let last_term = |part: &Modes<Complex<f64>>| {
            (0..part.nrows()).rfind(|&m| part.row(m).iter().any(|c| c.norm() > NEGLIGIBLE))
        };
        let length = 1 + parts.iter().filter_map(|(_, part)| last_term(part)).max().unwrap_or(0);
        Self { grid: grid.clone(), parts, length, exponent }
    }

    /// The Legendre series on a cell.
    pub fn series(&self, cell: u64) -> Vec<Complex<f64>> {
        let phase = |turns: u64| Complex::cis(TAU * turns as f64 / self.grid.repeats as f64);
        bloch_sum(&self.grid, self.parts.iter().map(|(class, part)| (*class, part)), cell, self.length, phase)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::legendre;
    use crate::algebra::polynomial::Polynomial;
    use crate::scalar::{Field, Mp};
    use crate::scheme::properties::{RandomScheme, holds};
    use crate::scheme::ring::from_series;

    type T = Mp<200>;

    /// The supremum of real polynomials, in powers of ξ, on the cells of one ring.
    fn supremum(cells: &[Polynomial<T>]) -> T {
        let grid = Grid { widths: vec![1.into(); cells.len()], repeats: 1 };
        of(
            &grid,
            &[0],
            &[from_series(cells.len(), |j| legendre::expand(&cells[j], 7).into_iter().map(Complex::from).collect())],
        )
        .unwrap()
    }

    #[test]
    fn peaks_that_tie_in_f64_are_told_apart() {
        let root = |above: i64| Polynomial::new(vec![T::int(-above).over(7), T::int(1)]);
        let tiny = T::int(1).over(1 << 60);
        let below = |top: &T, dip: &Polynomial<T>| &Polynomial::new(vec![top.clone()]) - &(dip * dip);
        let (low, high) = (T::int(9), T::int(9) + &tiny);
        // Two peaks in one cell, of which the last factor lowers the one at −3/7.
        let twins = &below(&high, &(&root(-3) * &root(2))) - &(&root(2) * &root(2)).scaled(&tiny);
        let flat = below(&high, &root(1).scaled(&tiny));
        for cells in [
            vec![below(&low, &root(1)), below(&high, &root(1))],
            vec![below(&high, &root(6)), below(&low, &root(-6))],
            vec![twins],
            vec![flat],
        ] {
            assert!((supremum(&cells) - &high).abs() < T::epsilon().times(1000), "{}", supremum(&cells));
        }
        assert!((supremum(&[root(3)]) - T::int(10).over(7)).abs() < T::epsilon().times(100));
    }

    #[test]
    fn no_sample_lies_above_the_supremum() {
        fn property(sample: RandomScheme) -> bool {
            let cells: Vec<Polynomial<T>> = sample
                .numbers
                .chunks(5)
                .take(3)
                .map(|c| {
                    let shape = Polynomial::new(c.iter().map(|&c| T::int(c.into())).collect());
                    &shape * &Polynomial::from_integers(&[1, 0, -1])
                })
                .collect();
            let samples = cells
                .iter()
                .flat_map(|cell| (-200..=200).map(|i| cell.at(&T::int(i).over(200)).abs().to_float().to_f64()));
            (-1e-12..1e-3).contains(&(supremum(&cells).to_float().to_f64() / samples.fold(0.0, f64::max) - 1.0))
        }
        holds(60, property as fn(RandomScheme) -> bool);
    }

    #[test]
    fn a_supremum_is_limited_in_its_cells_and_in_their_wavelengths() {
        let is_admitted =
            |(waves, cells)| admits(&Case::with(&[("mesh", "pattern:1,3"), ("waves", waves)], 2, cells)).is_ok();
        assert_eq!(
            [("1:1,2:1", 100_000), ("1:1,2:1", 100_002), ("1:1", 100_002)].map(is_admitted),
            [true, false, true]
        );
        assert_eq!([("133:1", 2), ("134:1", 2)].map(is_admitted), [true, false]);
    }

    #[test]
    fn a_sketch_turns_with_each_period_and_has_no_peak_where_it_is_level() {
        let grid = Grid { widths: vec![1.into(); 2], repeats: 4 };
        let part = Modes::from_vec(2, 2, [0.75, 0.0, 0.5, 0.25].map(Complex::from).to_vec());
        let sketch = Sketch::new(&grid, &[1], &[part]);
        assert!((sketch.series(3)[1] * 2f64.powi(sketch.exponent) - Complex::new(0.0, 0.25)).norm() < 1e-15);
        assert_eq!(highest_peaks(&sketch, 2), [(0, None), (1, Some(1.0))]);
    }
}
