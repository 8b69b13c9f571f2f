//! What the residual needs of each wave and of each ring of one axis. It is computed once in many bits, and then rounded.

use num_complex::Complex;
use num_traits::Zero;

use super::images::{Images, plane_wave, rounded};
use crate::algebra::fourier::{indices, place};
use crate::algebra::lines::{BlockDiagonal, along};
use crate::algebra::products::{Matrix, from_columns};
use crate::error::Result;
use crate::evolve::margins::SMALL_MATRIX;
use crate::evolve::stepped::cells::samples::SampledAxis;
use crate::evolve::stepped::resolution::{Resolution, corrections_of};
use crate::evolve::stepped::true_solution::lattice::Lattice;
use crate::problem::{Initial, Problem};
use crate::scalar::{Over, Real, Scoped, turn};
use crate::scheme::assumption::is_local;
use crate::scheme::centres::{Centres, centres};
use crate::scheme::correction;
use crate::scheme::initial_data::Projections;
use crate::scheme::ring::Modes;

/// A linear map from the amplitudes of a series to a function on the rings.
pub(crate) struct WaveMap<T> {
    /// Where each wave goes in a line that has the waves of each ring as its modes.
    places: Vec<usize>,
    matrices: BlockDiagonal<T>,
}

impl<T: Real> WaveMap<T> {
    /// From the image of each wave, of which so many modes are kept.
    fn new(images: &[&Modes<Complex<T>>], modes: usize, rings: usize) -> Self {
        let mut columns = vec![Vec::new(); rings];
        let mut places = Vec::new();
        for (index, image) in indices(images.len()).zip(images) {
            let ring = place(index, rings);
            places.push(columns[ring].len() * rings + ring);
            columns[ring].push(as_line(image, modes));
        }
        columns.iter_mut().for_each(|of_ring| of_ring.resize(images.len().div_ceil(rings), Vec::new()));
        let matrices = columns.iter().map(|of_ring| from_columns(modes * images[0].ncols(), of_ring)).collect();
        Self { places, matrices: BlockDiagonal::new(matrices) }
    }

    /// The map on each line of an array along an axis.
    pub fn along(&self, axis: usize, amplitudes: &Matrix<T>) -> Matrix<T> {
        let (length, of_waves) = self.matrices.lengths();
        let mut by_rings = vec![Complex::zero(); of_waves];
        along(axis, amplitudes, length, |from, to| {
            self.places.iter().zip(from).for_each(|(&place, amplitude)| by_rings[place].clone_from(amplitude));
            self.matrices.apply(&by_rings, to);
        })
    }
}

/// The first modes of a function on one period, in the order of a line.
fn as_line<T: Real>(function: &Modes<Complex<T>>, modes: usize) -> Vec<Complex<T>> {
    let entry = |m: usize, j: usize| function.get((m, j)).cloned().unwrap_or_else(Complex::zero);
    (0..modes).flat_map(|m| (0..function.ncols()).map(move |j| entry(m, j))).collect()
}

/// The map R from s_q, whose modes 0 and 1 it ignores, to w_(q+1).
pub(crate) enum Corrector<T> {
    Matrices(BlockDiagonal<T>),
    /// The projections of each ring, and h²/D.
    ByCells(Vec<Projections<T, Complex<T>>>, T),
}

fn next_correction<T: Real>(
    projections: &Projections<T, Complex<T>>,
    mut source: Modes<Complex<T>>,
) -> Result<Modes<Complex<T>>> {
    source.rows_mut(0, 2).fill(Complex::zero());
    Ok(correction::next(&projections.ring, projections.star()?, &source))
}

impl<T: Real> Corrector<T> {
    fn new(axis: &SampledAxis<T>, rings: &[Projections<Scoped, Complex<Scoped>>]) -> Result<Self> {
        let case = &axis.case;
        let area = axis.case.rate_unit(Scoped::bits()).recip();
        let modes = case.degree + 1;
        let period = case.grid.widths.len();
        if modes * period > SMALL_MATRIX && (is_local(&case.flux) || case.problem.ends.are_walls()) {
            return Ok(Self::ByCells(projections_of(axis), T::from_float(&area)));
        }
        let matrix = |projections| {
            let column = |at: usize| {
                let mut unit = Modes::zeros(modes, period);
                unit[(at / period, at % period)] = Scoped::from_float(&area).into();
                Ok(if at < 2 * period {
                    Vec::new()
                } else {
                    as_line(&rounded(&next_correction(projections, unit)?), modes)
                })
            };
            Ok(from_columns(modes * period, &(0..modes * period).map(column).collect::<Result<Vec<_>>>()?))
        };
        Ok(Self::Matrices(BlockDiagonal::new(rings.iter().map(matrix).collect::<Result<_>>()?)))
    }

    /// R on each column.
    pub fn apply(&self, source: &Matrix<T>) -> Result<Matrix<T>> {
        let (rings, area) = match self {
            Self::Matrices(matrices) => {
                return Ok(along(0, source, source.nrows(), |from, to| matrices.apply(from, to)));
            }
            Self::ByCells(rings, area) => (rings, area),
        };
        let mut correction = source.clone();
        let period = rings[0].ring.cells();
        for line in correction.as_mut_slice().chunks_exact_mut(source.nrows()) {
            for (ring, projections) in rings.iter().enumerate() {
                let place = |m: usize, j: usize| (m * period + j) * rings.len() + ring;
                let modes =
                    Modes::from_fn(projections.ring.degree + 1, period, |m, j| line[place(m, j)].clone().scaled(area));
                let next = next_correction(projections, modes)?;
                next.iter()
                    .enumerate()
                    .for_each(|(at, c)| line[place(at % next.nrows(), at / next.nrows())].clone_from(c));
            }
        }
        Ok(correction)
    }
}

pub(crate) fn projections_of<U: Real, T>(axis: &SampledAxis<T>) -> Vec<Projections<U, Complex<U>>> {
    axis.classes
        .iter()
        .map(|&class| Projections::new(&axis.case, turn::<U>((class, axis.case.grid.repeats).into())))
        .collect()
}

/// What each map makes of the waves e of the series. Π is P*, or P⁰ where that does not exist.
pub(crate) struct Tables<T> {
    /// The Legendre series of e, and P⁰e.
    pub series: WaveMap<T>,
    pub truncated: WaveMap<T>,
    /// Πe, and e − Πe.
    pub projected: WaveMap<T>,
    pub errors: WaveMap<T>,
    /// D(P⁰eₓₓ − SΠe). For P* and the exact mass it is zero.
    pub inconsistencies: Option<WaveMap<T>>,
    /// P⁰e less what the scheme's rule makes of it, unless that is exact.
    pub aliases: Option<WaveMap<T>>,
    /// The series of the waves of A and of B. None for a linear equation.
    pub linearization: Option<[WaveMap<T>; 2]>,
    pub corrector: Option<Corrector<T>>,
}

impl<T: Real> Tables<T> {
    /// For so many waves. The scoped width must be that of the run.
    pub fn new(
        problem: &Problem,
        axis: &SampledAxis<T>,
        lattice: &Lattice,
        count: usize,
        resolution: &Resolution,
    ) -> Result<Self> {
        let case = &axis.case.at_time_zero();
        let terms = resolution.terms;
        let modes = axis.case.degree + 1;
        let rings = projections_of::<Scoped, T>(axis);
        let wide_centres = Centres::new(centres(case));
        let mut images: Vec<Images<T>> = Vec::new();
        for index in indices(count) {
            crate::parallel::checkpoint();
            let number = lattice.number(index);
            let mirrored = lattice.place_of(-number, count).and_then(|known| images.get(known));
            images.push(match mirrored.zip(problem.ends.reflection()) {
                Some((mirrored, sign)) => mirrored.times(sign),
                None => Images::of(problem, case, number, &rings[place(index, rings.len())], &wide_centres, terms)?,
            });
        }
        let widths: Vec<T> = case.grid.widths.iter().map(T::from_rational).collect();
        let centres = Centres::new(centres(case));
        let with_carriers = |carriers: i64| {
            let series = |number: i64| {
                let number = number + (carriers - 1) * lattice.carrier;
                // Most of these waves are among those of u.
                match lattice.place_of(number, count).filter(|_| !problem.ends.are_walls()) {
                    Some(known) => images[known].series.clone(),
                    None => plane_wave(case, number, None, &widths, &centres, terms).0.function.modes,
                }
            };
            let all = Vec::from_iter(lattice.numbers(count).map(series));
            WaveMap::new(&Vec::from_iter(&all), terms, rings.len())
        };
        let map = |part: fn(&Images<T>) -> &Modes<Complex<T>>, modes: usize| {
            WaveMap::new(&Vec::from_iter(images.iter().map(part)), modes, rings.len())
        };
        let unless_empty =
            |part: fn(&Images<T>) -> &Modes<Complex<T>>| (!part(&images[0]).is_empty()).then(|| map(part, modes));
        Ok(Self {
            series: map(|images| &images.series, terms),
            truncated: map(|images| &images.series, modes),
            projected: map(|images| &images.projected, modes),
            errors: map(|images| &images.error, terms),
            inconsistencies: unless_empty(|images| &images.inconsistency),
            aliases: unless_empty(|images| &images.alias),
            linearization: (!problem.equation.is_linear()).then(|| [0, 2].map(with_carriers)),
            corrector: (corrections_of(case, Initial::Adapted) > 0)
                .then(|| Corrector::new(axis, &rings))
                .transpose()?,
        })
    }
}
