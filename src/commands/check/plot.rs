//! Where one file differs from the exact semi-discrete solution.

use nalgebra::DMatrix;

use super::Comparison;
use crate::algebra::legendre;
use crate::algebra::products::{Matrix, along_each_axis};
use crate::error::Result;
use crate::report::map;
use crate::report::plot::{self, Axis, Curve, Panel};
use crate::scalar::{dot, log_size};
use crate::scheme::case::Case;
use crate::verdict::agreement::Measurement;

/// A line has about so many points.
const POINTS: u64 = 1024;

/// A difference is drawn down to this share of its largest value.
const DEPTH: f64 = 1e-6;

/// log₁₀ of the size of a difference on equal parts of each cell, with the ends of the parts along each axis.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Profile {
    edges: Vec<Vec<f64>>,
    decades: DMatrix<f64>,
}

impl Profile {
    pub fn new(case: &Case, found: &Measurement) -> Self {
        let cells = case.grid.cells();
        let modes = case.degree + 1;
        let parts = ([POINTS, map::PATCHES][case.dimension() - 1] / cells).max(1);
        // The middle of a whole cell would not see its odd modes.
        let xi = |part: u64| if parts == 1 { 0.4 } else { (2 * part + 1) as f64 / parts as f64 - 1.0 };
        let bases: Vec<Vec<f64>> = (0..parts).map(|part| legendre::values(case.degree, &xi(part))).collect();
        let values: Matrix<f64> = along_each_axis(&found.difference, case.dimension(), |_, line| {
            line.chunks(modes).flat_map(|series| bases.iter().map(|basis| dot(series, basis))).collect()
        });
        let sizes = values.map(|value| value.norm());
        let unit = log_size(&found.unit) / std::f64::consts::LN_10;
        let least = sizes.max() * DEPTH;
        let sides = case.problem.sides();
        let edges = |side: &crate::problem::Domain| {
            case.grid.parts_of_cells(cells, parts).map(|share| side.point(&share, 64).to_f64()).collect()
        };
        Self { edges: sides.iter().map(edges).collect(), decades: sizes.map(|size| size.max(least).log10() + unit) }
    }
}

impl Comparison {
    /// As SVG. For one file, its difference from the exact semi-discrete solution, along x or over the plane. For several, a
    /// log-log plot of their errors, with those of the reference beside them.
    pub fn plot(&self) -> Result<String> {
        let (Some(Profile { edges, decades }), [file]) = (&self.profile, &self.distances[..]) else {
            return self.errors.plot_beside(Some(&self.reference));
        };
        let settings = self.errors.study.problem.describe();
        let title = format!("k = {}, N = {}", file.degree, file.cells);
        let heading = [&settings[..], "The difference from the exact semi-discrete solution."];
        if let [xs, ys] = &edges[..] {
            return map::render(heading, &title, &[xs.clone(), ys.clone()], decades);
        }
        let points = edges[0]
            .windows(2)
            .zip(decades)
            .map(|(ends, size)| (ends[0].midpoint(ends[1]), *size))
            .filter(|point| point.1.is_finite());
        let curves = vec![Curve { label: file.file.clone(), lines: vec![points.collect()], ..Curve::default() }];
        plot::render(heading, &[Panel { title, axes: [Axis::Linear("x"), Axis::Logarithmic("difference")], curves }])
    }
}
