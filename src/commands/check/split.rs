//! A distance, split between the smooth and the stiff modes of S.
//!
//! A mode is smooth if |λ| < (π/h)²: its wave spans two cells or more. Every usual method in time is nearly exact
//! there, and damps or turns what lies above. So a file is right for some such method if its smooth modes agree and
//! its stiff ones have not grown.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use num_complex::Complex64;

use crate::algebra::fourier::Transform;
use crate::error::Result;
use crate::evolve::{Decomposition, EigenArithmetic, Eigenbasis, decompose};
use crate::parallel;
use crate::problem::Problem;
use crate::problem::mesh::Grid;
use crate::scheme::case::Case;
use crate::scheme::ring::Modes;

pub(super) type Function = Modes<Complex64>;

/// Stiff modes are compared in bands, whose eigenvalues span this ratio.
const BAND: f64 = 1.1;
/// The share of the stiff part by which bands may grow all the same, as they do when a method of several steps
/// starts. A potential or a nonlinear term also moves some of it from band to band. Empirical.
const HARMLESS_GROWTH: f64 = 0.1;
const HARMLESS_GROWTH_WITH_TERMS: f64 = 0.25;

/// Whether an eigenvalue, in units of h⁻², is that of a smooth mode. The wave of exactly two cells is not.
pub(super) fn is_smooth(eigenvalue: f64) -> bool {
    eigenvalue.abs() < 0.999 * PI * PI
}

/// Whether a solution with parts of these sizes lies too much in the stiff modes to be judged by the smooth ones.
pub(super) fn is_too_coarse(smooth: f64, stiff: f64) -> bool {
    stiff > smooth / 2.0
}

/// The stiff part of a file and of the exact solution: their mean squares in each band.
#[derive(Clone, Default)]
pub(super) struct StiffBands(BTreeMap<i32, [f64; 2]>);

impl StiffBands {
    pub fn add(&mut self, eigenvalue: f64, found: f64, exact: f64) {
        let band = self.0.entry(eigenvalue.abs().log(BAND) as i32).or_default();
        *band = [band[0] + found * found, band[1] + exact * exact];
    }

    /// The sizes of the two stiff parts.
    pub fn sizes(&self) -> [f64; 2] {
        [0, 1].map(|which| self.0.values().map(|band| band[which]).sum::<f64>().sqrt())
    }

    /// By how much the file's part has outgrown `scale` times the exact one, beyond what is harmless.
    pub fn growth(&self, problem: &Problem, scale: f64) -> f64 {
        let excess =
            self.0.values().map(|[found, exact]| (found.sqrt() - scale * exact.sqrt()).max(0.0)).fold(0.0, f64::hypot);
        let share = if problem.equation.is_free() { HARMLESS_GROWTH } else { HARMLESS_GROWTH_WITH_TERMS };
        (excess - share * scale * self.sizes()[1]).max(0.0)
    }
}

/// The sizes of a file's difference from the reference.
#[derive(Clone, Default)]
pub(super) struct Split {
    pub in_smooth_modes: f64,
    pub in_stiff_modes: f64,
    pub stiff: StiffBands,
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
    pub fn of(case: &Case, difference: &Function, reference: &Function) -> Result<Self> {
        let [differences, references] = [difference, reference].map(|function| on_all_rings(function, &case.grid));
        let on_ring = |&class: &usize| {
            let basis = rough_eigenbasis(case, class as u64)?;
            Ok((basis.values(), basis.coordinates(&differences[class]), basis.coordinates(&references[class])))
        };
        let (classes, mut split) = (Vec::from_iter(0..differences.len()), Self::default());
        let batches = parallel::each(&classes.chunks(64).collect::<Vec<_>>(), |batch| {
            batch.iter().map(on_ring).collect::<Vec<Result<_>>>()
        });
        for ring in batches.into_iter().flatten() {
            let (values, differences, references) = ring?;
            (0..values.len()).for_each(|at| split.add(values[at], differences[at], references[at]));
        }
        Ok(split)
    }
}

pub(super) fn rough_eigenbasis(case: &Case, class: u64) -> Result<Box<dyn Eigenbasis<f64>>> {
    decompose::<f64, f64>(case, class, Decomposition { arithmetic: EigenArithmetic::F64, rescaled: false })
}

/// The parts of a function on the whole mesh, for each class in turn.
pub(super) fn on_all_rings(function: &Function, grid: &Grid) -> Vec<Function> {
    let (mut parts, period) = (function.clone(), grid.widths.len());
    Transform::new(grid.repeats as usize).analyze(parts.as_mut_slice());
    (0..grid.repeats as usize).map(|class| parts.columns(class * period, period).into_owned()).collect()
}
