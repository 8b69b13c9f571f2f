//! Functions on a mesh that repeats, by their parts on rings or by their values on sample cells.
//!
//! The Legendre coefficients of a cell are a smooth function of its position. So M evenly spaced periods of the
//! mesh stand for all of them, and a Fourier transform over those gives the parts on M rings. If the waves
//! have no more than M classes, the samples are the mesh itself. The carrier's phase is left out of the samples,
//! which changes nothing, as F(exp(iφ)u) = exp(iφ)F(u).
//!
//! Either way a [line](crate::algebra::lines) runs over the M rings or periods first, then over the cells of a period, and
//! then over the modes.

use num_complex::Complex;
use num_traits::Zero;
use rug::Rational;

use crate::algebra::lines::transposed;
use crate::algebra::periodic_grid::RunTransform;
use crate::algebra::products::Matrix;
use crate::evolve::stepped::true_solution::model::{Counts, Model};
use crate::scalar::{Real, converted};
use crate::scheme::case::Case;
use crate::scheme::centres::centres;
use crate::scheme::solution::Coefficients;

/// The rings of a run along one axis, and its sample cells.
pub(crate) struct SampledAxis<T> {
    pub case: Case,
    pub classes: Vec<u64>,
    pub transform: RunTransform<T>,
    /// Where the sample periods start, as shares of the period of u.
    offsets: Vec<Rational>,
}

pub(crate) struct Samples<T> {
    pub axes: Vec<SampledAxis<T>>,
}

impl<T: Real> SampledAxis<T> {
    /// The number of sample cells.
    pub fn cells(&self) -> usize {
        self.classes.len() * self.case.grid.widths.len()
    }

    /// The line of the places that have these ξ in each sample cell, as shares of the period of u.
    pub fn places(&self, points: &[Rational]) -> Vec<Rational> {
        let centres = centres(&self.case);
        let per_width = Rational::from((1, 2 * self.case.cells_per_period()));
        let in_period = |xi: &Rational| {
            Vec::from_iter(
                centres
                    .iter()
                    .zip(&self.case.grid.widths)
                    .map(|(centre, width)| width.clone() * xi * &per_width + centre),
            )
        };
        points
            .iter()
            .flat_map(in_period)
            .flat_map(|place| self.offsets.iter().map(move |offset| place.clone() + offset))
            .collect()
    }

    /// Where a line holds this entry of a ring's block, whose modes come first.
    fn place_in_line(&self, ring: usize, entry: usize) -> usize {
        let modes = self.case.degree + 1;
        (entry % modes * self.case.grid.widths.len() + entry / modes) * self.classes.len() + ring
    }
}

impl<T: Real> Samples<T> {
    pub fn new(case: &Case, model: &Model, rings: Counts) -> Self {
        let sampled = |(axis, case): (usize, Case)| SampledAxis {
            classes: model.lattices[axis].numbers(rings[axis]).map(|number| case.grid.class_of(number)).collect(),
            transform: RunTransform::new(rings[axis]),
            offsets: model.sample_points(axis, rings[axis]),
            case,
        };
        Self { axes: case.axes().into_iter().enumerate().map(sampled).collect() }
    }

    /// For a mesh that is one period, whose sample cells are its cells.
    pub fn of_one_period(case: &Case) -> Self {
        let sampled = |case| SampledAxis {
            case,
            classes: vec![0],
            transform: RunTransform::new(1),
            offsets: vec![Rational::new()],
        };
        Self { axes: case.axes().into_iter().map(sampled).collect() }
    }

    pub fn dimension(&self) -> usize {
        self.axes.len()
    }

    /// The shape of a function with so many modes along each axis.
    fn shape(&self, modes: usize) -> (usize, usize) {
        (modes * self.axes[0].cells(), self.axes.get(1).map_or(1, |axis| modes * axis.cells()))
    }

    /// The function 0 of degree k.
    pub fn zeros(&self) -> Matrix<T> {
        let (rows, columns) = self.shape(self.axes[0].case.degree + 1);
        Matrix::zeros(rows, columns)
    }

    /// The L² projection of a function with more modes.
    pub fn projected(&self, function: &Matrix<T>) -> Matrix<T> {
        function.view((0, 0), self.shape(self.axes[0].case.degree + 1)).into_owned()
    }

    pub fn on_cells(&self, on_rings: Matrix<T>) -> Matrix<T> {
        self.transformed(on_rings, RunTransform::synthesize)
    }

    pub fn on_rings(&self, on_cells: Matrix<T>) -> Matrix<T> {
        self.transformed(on_cells, RunTransform::analyze)
    }

    fn transformed(&self, function: Matrix<T>, pass: fn(&RunTransform<T>, &mut [Complex<T>])) -> Matrix<T> {
        self.axes.iter().fold(function, |mut function, axis| {
            pass(&axis.transform, function.as_mut_slice());
            if self.dimension() == 1 { function } else { transposed(&function) }
        })
    }

    /// For each ring along an axis: its class, and where a line holds the entries of its block.
    fn rings(&self, axis: usize) -> Vec<(u64, Vec<usize>)> {
        let Some(axis) = self.axes.get(axis) else { return vec![(0, vec![0])] };
        let entries = (axis.case.degree + 1) * axis.case.grid.widths.len();
        let of_ring = |(ring, &class): (usize, &u64)| {
            (class, (0..entries).map(|entry| axis.place_in_line(ring, entry)).collect())
        };
        axis.classes.iter().enumerate().map(of_ring).collect()
    }

    /// A function on the rings as a solution.
    pub fn coefficients<U: Real>(&self, on_rings: &Matrix<T>) -> Coefficients<U> {
        let [along_x, along_y] = [0, 1].map(|axis| self.rings(axis));
        let block = |(a, rows): &(u64, Vec<usize>), (b, columns): &(u64, Vec<usize>)| {
            (
                [*a, *b],
                Matrix::from_fn(rows.len(), columns.len(), |i, j| converted(&on_rings[(rows[i], columns[j])], 0)),
            )
        };
        Coefficients::new(self.dimension(), along_x.iter().flat_map(|x| along_y.iter().map(move |y| block(x, y))))
    }

    /// A solution as a function on the rings.
    pub fn joined<U: Real>(&self, function: Coefficients<U>) -> Matrix<T> {
        let function = function.expanded();
        let mut joined = self.zeros();
        let along_y = self.rings(1);
        for (a, rows) in self.rings(0) {
            for (columns, block) in
                along_y.iter().filter_map(|(b, columns)| Some((columns, function.blocks.get(&[a, *b])?)))
            {
                for (at, c) in block.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
                    joined[(rows[at % rows.len()], columns[at / rows.len()])] = converted(c, 0);
                }
            }
        }
        joined
    }
}
