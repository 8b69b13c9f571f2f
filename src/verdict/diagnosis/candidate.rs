//! A file and some data, ready to be held against solvers in `f64`.

use num_complex::Complex64;

use super::spectrum::{Eigenmode, Spectrum};
use crate::algebra::products::Matrix;
use crate::digits::stepping::fixed::RoughRun;
use crate::evolve::unknowns;
use crate::problem::waves::WaveSum;
use crate::problem::{Flux, Initial};
use crate::scalar::{converted, estimate, turn};
use crate::scheme::case::Case;
use crate::scheme::initial_data::Projections;
use crate::scheme::solution::{Classes, Coefficients};
use crate::scheme::true_solution::{Snapshot, TrueSolution};
use crate::verdict::eigenbases::Eigenbases;
use crate::verdict::split::squares_by_cell;
use crate::verdict::user_solution::UserSolution;

/// Larger rings take too long to decompose for every setting.
pub(super) const MOST_UNKNOWNS: usize = 2_500;

/// A flux is fitted on so many blocks.
const BLOCKS_OF_A_FIT: usize = 4;

/// The accuracies asked of the data, in bits of its errors, on one axis and on two.
const DATA_BITS: [u32; 2] = [f64::MANTISSA_DIGITS, 20];

pub(super) struct Candidate {
    case: Case,
    file: Coefficients<f64>,
    /// For the free equation: u at t = 0, and the blocks of it on which a flux matters most.
    data: Option<[TrueSolution<f64>; 2]>,
}

/// The waves on the blocks where the top mode is largest.
fn most_telling(u: &TrueSolution<f64>, waves: &WaveSum) -> WaveSum {
    let top_modes = |axis: usize, class: u64| {
        let on_ring = u.axes[u.place_of(axis)].on_ring(class).iter();
        on_ring
            .map(|wave| wave.exact.function.modes.row(u.case.degree).map(|c| c.norm_sqr()).sum().sqrt())
            .collect::<Vec<_>>()
    };
    let size = |(classes, block): (&Classes, &Matrix<f64>)| {
        let along: Vec<_> = (0..u.case.dimension()).map(|axis| top_modes(axis, classes[axis])).collect();
        let sizes = block
            .map_with_location(|i, j, c| c.norm() * along.iter().zip([i, j]).map(|(tops, at)| tops[at]).sum::<f64>());
        (sizes.max(), *classes)
    };
    let mut blocks: Vec<_> = u.amplitudes.iter().map(size).collect();
    blocks.sort_by(|a, b| b.0.total_cmp(&a.0));
    blocks.truncate(BLOCKS_OF_A_FIT);
    let is_kept = |numbers: &[i64; 2]| blocks.iter().any(|block| block.1 == numbers.map(|n| u.case.grid.class_of(n)));
    waves
        .iter()
        .filter(|(numbers, _)| is_kept(numbers))
        .map(|(numbers, amplitude)| (*numbers, amplitude.clone()))
        .collect()
}

impl Candidate {
    pub fn new(theirs: &UserSolution, case: Case) -> Option<Self> {
        let file =
            Coefficients::from_cells(&theirs.coefficients.map(|c| converted(&c, 0)), &case.grid, case.dimension());
        if case.is_stepped() {
            return Some(Self { case, file, data: None });
        }
        let waves = case.data(DATA_BITS[case.dimension() - 1]).or_else(|_| case.data(0)).ok()?.waves;
        let at_start =
            |waves| TrueSolution::new(&case.at_time_zero(), &Snapshot::of_free_waves(waves), &estimate(f64::INFINITY));
        let whole = at_start(waves.clone());
        let telling = at_start(most_telling(&whole, &waves));
        Some(Self { case, file, data: Some([whole, telling]) })
    }

    /// A spectrum for each kind of initial data that exists. With a `flux`, which is a trial in a fit, they may have
    /// only the blocks that matter most.
    pub fn spectra(&self, initials: &[Initial], flux: Option<&Flux>) -> Vec<Option<Spectrum>> {
        let case = flux.map_or_else(|| self.case.clone(), |flux| self.case.with_flux(flux.clone()));
        let mut bases = Eigenbases::new(&case);
        let axes = case.axes();
        let spectrum = |&initial: &Initial| {
            axes.iter().try_for_each(|axis| axis.projection_exists(initial)).ok()?;
            let Some(data) = &self.data else {
                let mut case = case.clone();
                case.problem.initial = initial;
                return self.compared(
                    &mut bases,
                    &RoughRun::new(&case).and_then(|run| run.solution()).ok()?,
                    case.problem.end_time().value(64).to_f64(),
                    true,
                );
            };
            let start = data[usize::from(flux.is_some())].mapped(&mut |place, waves| {
                let projections =
                    Projections::<f64, _>::new(&axes[place], turn::<f64>((waves[0].class, case.grid.repeats).into()));
                // A function keeps its projections, which are those of one flux.
                waves.iter().map(|wave| projections.project(&wave.exact.clone(), initial)).collect()
            });
            self.compared(&mut bases, &start.ok()?.expanded(), 0.0, flux.is_none())
        };
        initials.iter().map(spectrum).collect()
    }

    /// The file beside a solution that has run for `elapsed` already. With `is_whole`, what lies on none of its blocks counts too.
    fn compared(
        &self,
        bases: &mut Eigenbases,
        solution: &Coefficients<f64>,
        elapsed: f64,
        is_whole: bool,
    ) -> Option<Spectrum> {
        let mut modes = Vec::new();
        for (&classes, block) in &solution.blocks {
            let eigenvectors = bases.eigenvectors(classes).ok()?;
            let [found, start] = [&self.file.blocks[&classes], block].map(|block| bases.coordinates(classes, block));
            modes.extend(eigenvectors.into_iter().map(|vector| {
                let pairs = vector.places.iter().map(|&place| [found[place], start[place]]);
                let mode = Eigenmode::gathered(
                    pairs,
                    vector.eigenvalue,
                    vector.stiffness,
                    classes[0] as f64 / self.case.grid.repeats as f64,
                );
                Eigenmode { found: mode.found * Complex64::cis(mode.eigenvalue * elapsed), ..mode }
            }));
        }
        let others = self.file.blocks.iter().filter(|(classes, _)| is_whole && !solution.blocks.contains_key(*classes));
        let outside: f64 = others.flat_map(|(_, block)| squares_by_cell(&self.case, block)).sum();
        Some(Spectrum::new(modes, outside.sqrt()))
    }

    /// About how many trials of a flux take a second.
    pub fn trials_per_second(&self) -> usize {
        let unknowns = unknowns(&self.case);
        let dimension = self.case.dimension();
        match &self.data {
            Some([_, telling]) => {
                [10_000_000, 30_000_000][dimension - 1]
                    / (telling.amplitudes.len() * (unknowns + 20).pow(dimension as u32 + 1))
            }
            None => 8_000 / (self.file.blocks.len().min(200) * unknowns).max(200).pow(dimension as u32),
        }
    }
}
