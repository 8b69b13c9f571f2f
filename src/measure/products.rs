//! The errors in two dimensions. A measure compares a map of u with a map of u_h, and there each is the tensor
//! product of two maps in one dimension: the error is Uₓ C U_yᵀ − Wₓ C W_yᵀ.

use std::collections::{BTreeMap, BTreeSet};

use num_complex::Complex;
use rug::Float;
use rug::ops::Pow;

use super::difference::{Difference, Pair};
use super::names::Measure;
use super::quantity::Quantity;
use crate::algebra::legendre::{self, weight};
use crate::algebra::products::{Matrix, compressed, tensor_product};
use crate::algebra::roots::Roots;
use crate::error::Result;
use crate::problem::{Initial, Waves};
use crate::scalar::{Over, Real, dot, largest_exponent};
use crate::scheme::ring::{Modes, series};
use crate::scheme::solution::{Coefficients, RingBases, as_modes, by_class};
use crate::scheme::true_solution::{Axis, TrueSolution};
use crate::scheme::wave_ring::WaveRing;

/// U and W for each ring of an axis, up to an isometry.
type Maps<T> = BTreeMap<u64, [Matrix<T>; 2]>;

/// The errors of one solution.
pub(super) struct ProductErrors<'a, T> {
    u: &'a TrueSolution<T>,
    solution: &'a Coefficients<T>,
    /// The bits that an error needs.
    accuracy: u32,
    /// For each axis, the one whose maps it takes.
    alike: [usize; 2],
    /// By axis and measure.
    maps: BTreeMap<(usize, Measure), Maps<T>>,
}

impl<'a, T: Real> ProductErrors<'a, T> {
    pub fn new(u: &'a TrueSolution<T>, solution: &'a Coefficients<T>, accuracy: u32) -> Self {
        let are_alike = u.axes.len() == 1
            && solution.bases[0] == solution.bases[1]
            && classes_along(solution, 0) == classes_along(solution, 1);
        Self { u, solution, accuracy, alike: [0, usize::from(!are_alike)], maps: BTreeMap::new() }
    }

    /// The size of a measure that exists for the case; `None` for an empty set of points.
    pub fn size(&mut self, measure: Measure) -> Result<Option<Float>> {
        let Self { u, solution, .. } = *self;
        if measure == Measure::PointU && u.case.special_points()?.count(0) == 0 {
            return Ok(None);
        }
        // Where u_I is no product, ζ = P*u − (u_h + the corrections).
        let corrections = u.corrections_of(Initial::Corrected).filter(|_| measure == Measure::Zeta);
        let measure = if corrections.is_some() { Measure::Proj } else { measure };
        let keys = [(0, measure), (self.alike[1], measure.along_y().unwrap_or(measure))];
        for key @ (axis, measure) in keys {
            if !self.maps.contains_key(&key) {
                let waves = &u.axes[u.place_of(axis)];
                let classes = classes_along(solution, axis);
                self.maps.insert(key, maps(waves, &solution.bases[axis], &classes, measure, self.accuracy)?);
            }
        }
        let square = |(classes, block): (&[u64; 2], &Matrix<T>)| {
            let [[exact_x, discrete_x], [exact_y, discrete_y]] =
                [0, 1].map(|axis| &self.maps[&keys[axis]][&classes[axis]]);
            let corrected = corrections.and_then(|w| w.blocks.get(classes)).map(|w| w + block);
            let mut error = tensor_product(discrete_x, corrected.as_ref().unwrap_or(block), discrete_y);
            u.amplitudes
                .get(classes)
                .into_iter()
                .for_each(|amplitudes| error -= tensor_product(exact_x, amplitudes, exact_y));
            error.iter().fold(T::zero(), |sum, c| sum + c.norm_sqr())
        };
        let size = solution.blocks.iter().map(square).fold(T::zero(), |sum, square| sum + square).sqrt();
        Ok(Some(size.to_float() / u.case.mesh_size(T::bits() + 16).pow(measure.derivatives() as u32)))
    }
}

fn classes_along<T>(solution: &Coefficients<T>, axis: usize) -> BTreeSet<u64> {
    solution.blocks.keys().map(|classes| classes[axis]).collect()
}

fn maps<T: Real>(
    axis: &Axis<T>,
    bases: &RingBases<T>,
    classes: &BTreeSet<u64>,
    measure: Measure,
    accuracy: u32,
) -> Result<Maps<T>> {
    let case = &axis.case;
    let size = case.grid.widths.len() * (case.degree + 1);
    let legendre = Matrix::from_fn(size, size, |i, j| T::int(i64::from(i == j)).into());
    let points: Vec<(usize, T)> = match measure {
        Measure::PointU => {
            let of_set = |(set, cells): (&[Roots; 3], Vec<usize>)| {
                set[0]
                    .values::<T>()
                    .into_iter()
                    .flat_map(|xi| cells.iter().map(move |&j| (j, xi.clone())))
                    .collect::<Vec<_>>()
            };
            case.special_points()?.cells_by_set().flat_map(of_set).collect()
        }
        _ => Vec::new(),
    };
    let on_ring = |&class: &u64| {
        let waves = axis.on_ring(class);
        let basis = bases.get(&class).unwrap_or(&legendre);
        let no_wave = &WaveRing::at_one_time(case, &[class], &Waves::new([])?)[0];
        let difference = |waves: &WaveRing<T>, solution: &Modes<Complex<T>>| {
            let shifted_exact = &|halves| waves.shifted_exact(halves);
            Pair { case, projections: &waves.projections, exact: &waves.exact, shifted_exact, solution }
                .difference(Quantity::Error(measure))
        };
        let exact = waves.iter().map(|wave| difference(wave, &no_wave.zeros()));
        let discrete =
            basis.as_slice().chunks(size).map(|function| difference(no_wave, &-as_modes(function, &case.grid)));
        let vector = |difference: Result<Difference<_>>| {
            Ok(as_vector(&trimmed(difference?, measure, case.degree, accuracy), &no_wave.ring().widths, &points))
        };
        let both = compressed(&exact.chain(discrete).map(vector).collect::<Result<Vec<_>>>()?);
        Ok((class, [both.columns(0, waves.len()).into_owned(), both.columns(waves.len(), basis.ncols()).into_owned()]))
    };
    Ok(by_class(classes.iter().map(on_ring).collect::<Result<Vec<_>>>()?))
}

/// The L² error is at least the modes of u past k, so those far below the first of them do not count.
fn trimmed<T: Real>(
    difference: Difference<Complex<T>>,
    measure: Measure,
    degree: usize,
    accuracy: u32,
) -> Difference<Complex<T>> {
    let modes = difference.entries();
    if measure != Measure::L2 || modes.nrows() <= degree + 2 {
        return difference;
    }
    let negligible = largest_exponent(modes.rows(degree + 1, 2)) - accuracy as i32;
    let last =
        (degree + 1..modes.nrows()).rfind(|&m| largest_exponent(modes.row(m)) >= negligible).unwrap_or(degree + 1);
    Difference::Function(modes.rows(0, last + 1).into_owned())
}

/// A vector whose length is the size of a difference. A longer series only adds entries at its end.
fn as_vector<T: Real>(difference: &Difference<Complex<T>>, widths: &[T], points: &[(usize, T)]) -> Vec<Complex<T>> {
    let entries = difference.entries();
    let count = widths.len() as i64;
    let by_modes = (0..entries.nrows()).flat_map(|m| (0..widths.len()).map(move |j| (m, j)));
    match difference {
        Difference::Function(_) => by_modes
            .map(|(m, j)| entries[(m, j)].clone().scaled(&widths[j].clone().over(weight(m) * count).sqrt()))
            .collect(),
        Difference::Values(_) => by_modes.map(|place| entries[place].unscale(T::int(count).sqrt())).collect(),
        Difference::AtPoints(..) => {
            let value = |(j, xi): &(usize, T)| dot(series(entries, *j), &legendre::values(entries.nrows() - 1, xi));
            points.iter().map(|point| value(point).unscale(T::int(points.len() as i64).sqrt())).collect()
        }
    }
}
