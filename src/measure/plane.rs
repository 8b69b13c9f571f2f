//! The errors in two dimensions. A measure compares a map of u with a map of u_h, and there each is the tensor
//! product of two maps in one dimension: the error is Uₓ C U_yᵀ − Wₓ C W_yᵀ.

use std::collections::BTreeMap;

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
use crate::evolve::plane::{Axis, AxisRing, Block, PlaneSolution};
use crate::problem::Waves;
use crate::scalar::{Over, Real, dot, largest_exponent};
use crate::scheme::ring::{Modes, series};
use crate::scheme::wave_ring::WaveRing;

/// U and W for each ring of an axis, up to an isometry.
type Maps<T> = BTreeMap<u64, [Matrix<T>; 2]>;

/// The errors of one solution.
pub(crate) struct PlaneErrors<'a, T> {
    solution: &'a PlaneSolution<T>,
    /// The bits that an error needs.
    accuracy: u32,
    /// By measure, for x and for y.
    maps: BTreeMap<(usize, Measure), Maps<T>>,
}

impl<'a, T: Real> PlaneErrors<'a, T> {
    pub fn new(solution: &'a PlaneSolution<T>, accuracy: u32) -> Self {
        Self { solution, accuracy, maps: BTreeMap::new() }
    }

    /// The size of a measure that exists for the case; `None` for an empty set of points.
    pub fn size(&mut self, measure: Measure) -> Result<Option<Float>> {
        let axes = &self.solution.axes;
        let keys = [
            (0, measure),
            (usize::from(!std::rc::Rc::ptr_eq(&axes[0], &axes[1])), measure.along_y().unwrap_or(measure)),
        ];
        if measure == Measure::PointU && axes[0].case.special_points()?.count(0) == 0 {
            return Ok(None);
        }
        for key in keys {
            if !self.maps.contains_key(&key) {
                self.maps.insert(key, maps(&axes[key.0], key.1, self.accuracy)?);
            }
        }
        let square = |Block { classes, exact, discrete }: &Block<T>| {
            let [[exact_x, discrete_x], [exact_y, discrete_y]] =
                [0, 1].map(|axis| &self.maps[&keys[axis]][&classes[axis]]);
            let error = tensor_product(exact_x, exact, exact_y) - tensor_product(discrete_x, discrete, discrete_y);
            error.iter().fold(T::zero(), |sum, c| sum + c.norm_sqr())
        };
        let size = self.solution.blocks.iter().map(square).fold(T::zero(), |sum, square| sum + square).sqrt();
        Ok(Some(size.to_float() / axes[0].case.mesh_size(T::bits() + 16).pow(measure.derivatives() as u32)))
    }
}

fn maps<T: Real>(axis: &Axis<T>, measure: Measure, accuracy: u32) -> Result<Maps<T>> {
    let case = &axis.case;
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
    let on_ring = |(&class, ring): (&u64, &AxisRing<T>)| {
        let no_wave = &WaveRing::at_one_time(case, &[class], &Waves::new([])?)[0];
        let difference = |waves: &WaveRing<T>, solution: &Modes<Complex<T>>| {
            let shifted_exact = &|halves| waves.shifted_exact(halves);
            Pair { case, projections: &waves.projections, exact: &waves.exact, shifted_exact, solution }
                .difference(Quantity::Error(measure))
        };
        let exact = ring.waves.iter().map(|wave| difference(wave, &no_wave.zeros()));
        let discrete = ring.basis.iter().map(|function| difference(no_wave, &-function));
        let vector = |difference: Result<Difference<_>>| {
            Ok(as_vector(&trimmed(difference?, measure, case.degree, accuracy), &no_wave.ring().widths, &points))
        };
        let both = compressed(&exact.chain(discrete).map(vector).collect::<Result<Vec<_>>>()?);
        Ok((
            class,
            [
                both.columns(0, ring.waves.len()).into_owned(),
                both.columns(ring.waves.len(), ring.basis.len()).into_owned(),
            ],
        ))
    };
    axis.rings.iter().map(on_ring).collect()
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
    let (entries, count) = (difference.entries(), widths.len() as i64);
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
