//! A distance, split between the smooth and the stiff modes of S.
//!
//! A mode is smooth if |λ| < (π/h)²: its wave spans two cells or more. Every usual method in time is nearly exact
//! there, and damps or turns what lies above. So a file is right for some such method if its smooth modes agree and
//! its stiff ones have not grown.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use num_complex::Complex64;

use super::eigenbases::Eigenbases;

use crate::algebra::products::Matrix;
use crate::error::Result;
use crate::parallel;

use crate::scheme::case::Case;
use crate::scheme::solution::{Classes, Coefficients, masses};

/// So many blocks make one parallel job.
const BATCH: usize = 256;

/// The eigenvalues of a band of stiff modes span this ratio.
const BAND: f64 = 1.1;
/// The share by which a stiff mode may grow all the same, as it does when a method of several steps starts; and the share of the
/// stiff part that a potential or a nonlinear term may move from band to band. Empirical.
const HARMLESS_GROWTH: f64 = 0.1;
const HARMLESS_GROWTH_WITH_TERMS: f64 = 0.25;

/// Whether an eigenvalue, in units of h⁻², is that of a smooth mode. The wave of exactly two cells is not.
pub(crate) fn is_smooth(eigenvalue: f64) -> bool {
    eigenvalue.abs() < 0.999 * PI * PI
}

/// Whether a solution with parts of these sizes lies too much in the stiff modes to be judged by the smooth ones.
pub(crate) fn is_too_coarse(smooth: f64, stiff: f64) -> bool {
    stiff > smooth / 2.0
}

/// The stiff part of a file and of the exact solution: the eigenvalue of each mode, with its two sizes.
#[derive(Clone, Default)]
pub(crate) struct StiffModes(Vec<(f64, [f64; 2])>);

impl StiffModes {
    pub fn add(&mut self, eigenvalue: f64, found: f64, exact: f64) {
        self.0.push((eigenvalue, [found, exact]));
    }

    /// The sizes of the two stiff parts.
    pub fn sizes(&self) -> [f64; 2] {
        [0, 1].map(|which| self.0.iter().map(|(_, sizes)| sizes[which].powi(2)).sum::<f64>().sqrt())
    }

    /// By how much the file's part has outgrown `scale` times the exact one, beyond what is harmless. For the free equation a
    /// stable method grows no single mode. With further terms, modes trade their sizes, so they are compared in bands.
    pub fn growth(&self, case: &Case, scale: f64) -> f64 {
        let excess = |scale: f64, sizes: &mut dyn Iterator<Item = [f64; 2]>| {
            sizes.map(|[found, exact]| (found - scale * exact).max(0.0).powi(2)).sum::<f64>().sqrt()
        };
        if !case.is_stepped() {
            return excess(scale * (1.0 + HARMLESS_GROWTH), &mut self.0.iter().map(|(_, sizes)| *sizes));
        }
        let mut bands = BTreeMap::<i32, [f64; 2]>::new();
        for (eigenvalue, sizes) in &self.0 {
            let band = bands.entry(eigenvalue.abs().log(BAND) as i32).or_default();
            *band = [0, 1].map(|which| band[which].hypot(sizes[which]));
        }
        (excess(scale, &mut bands.into_values()) - HARMLESS_GROWTH_WITH_TERMS * scale * self.sizes()[1]).max(0.0)
    }
}

/// The sizes of a file's difference from the reference.
#[derive(Clone, Default)]
pub(crate) struct Split {
    pub in_smooth_modes: f64,
    pub in_stiff_modes: f64,
    pub stiff: StiffModes,
    /// The size of the reference itself.
    pub reference: f64,
}

impl Split {
    /// Counts one eigenvector, with the coordinates of the difference and of the reference.
    pub fn add(&mut self, eigenvalue: f64, difference: Complex64, reference: Complex64) {
        self.reference = self.reference.hypot(reference.norm());
        if is_smooth(eigenvalue) {
            self.in_smooth_modes = self.in_smooth_modes.hypot(difference.norm());
        } else {
            self.in_stiff_modes = self.in_stiff_modes.hypot(difference.norm());
            self.stiff.add(eigenvalue, (difference + reference).norm(), reference.norm());
        }
    }

    /// For two functions on the whole mesh.
    pub fn of(case: &Case, difference: &Matrix<f64>, reference: &Matrix<f64>) -> Result<Self> {
        let functions =
            [difference, reference].map(|function| Coefficients::from_cells(function, &case.grid, case.dimension()));
        let of_batch = |batch: &&[Classes]| {
            let mut bases = Eigenbases::new(case);
            let mut found = Vec::new();
            for &classes in *batch {
                let eigenvectors = bases.eigenvectors(classes)?;
                let [difference, reference] =
                    functions.each_ref().map(|function| bases.coordinates(classes, &function.blocks[&classes]));
                for vector in eigenvectors {
                    found.extend(
                        vector.places.iter().map(|&place| (vector.stiffness, difference[place], reference[place])),
                    );
                }
            }
            Ok(found)
        };
        let classes = Vec::from_iter(functions[0].blocks.keys().copied());
        let mut split = Self::default();
        for batch in parallel::each::<_, Result<_>>(&Vec::from_iter(classes.chunks(BATCH)), of_batch) {
            batch?
                .into_iter()
                .for_each(|(stiffness, difference, reference)| split.add(stiffness, difference, reference));
        }
        Ok(split)
    }
}

/// Each cell's share of the mean square of a function, by the cell along x and then by that along y.
pub(super) fn squares_by_cell(case: &Case, function: &Matrix<f64>) -> Vec<f64> {
    let [along_x, along_y] = masses::<f64>(case, function.shape());
    let modes = case.degree + 1;
    let cells_along_y = along_y.len().div_ceil(modes);
    let mut squares = vec![0.0; along_x.len() / modes * cells_along_y];
    for (at, c) in function.iter().enumerate() {
        let i = at % along_x.len();
        let j = at / along_x.len();
        squares[i / modes * cells_along_y + j / modes] += c.norm_sqr() * along_x[i] * along_y[j];
    }
    squares
}
