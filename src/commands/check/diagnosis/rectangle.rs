//! A file on a rectangle, as the search sees it.

use std::collections::BTreeMap;

use super::change::{Change, changed_problem, variant};
use super::spectrum::{Eigenmode, Spectrum, places_of_modes};
use super::suspect::{Candidate, Suspect};

use crate::algebra::products::{Matrix, from_columns, product, tensor_product};
use crate::commands::check::Check;
use crate::commands::check::agreement::Measurement;
use crate::commands::check::plane_job::{PlaneJob, RingModes, masses, stiffness};
use crate::commands::check::user_solution::plane::UserPlane;
use crate::error::{Result, bail};
use crate::evolve::plane::{Block, PlaneSolution, on_pairs_of_rings};
use crate::evolve::unknowns;
use crate::measure::Measure;
use crate::problem::{Flux, Initial};
use crate::scalar::{converted, turn};
use crate::scheme::case::Case;
use crate::scheme::initial_data::Projections;

/// The accuracy of the data, in bits of its errors.
const DATA_BITS: u32 = 20;
/// A flux is fitted on so many pairs of rings.
const PAIRS_OF_A_FIT: usize = 3;

impl PlaneJob {
    /// The file under these changes, with a swap and a wrong direction undone.
    fn reread(&self, changes: &[Change]) -> Result<UserPlane> {
        let Case { problem, degree, grid, .. } = &self.theirs.case;
        let mut theirs = UserPlane {
            case: Case::on_grid(&changed_problem(problem, changes)?, *degree, grid.clone())?,
            ..self.theirs.clone()
        };
        for change in changes {
            match change {
                Change::Swap => theirs.coefficients.transpose_mut(),
                Change::Backwards => theirs.coefficients.apply(|c| *c = c.conj()),
                Change::Shift(_) => bail!(Undefined, "a shift is sought in one dimension"),
                _ => {}
            }
        }
        Ok(theirs)
    }
}

impl Suspect for PlaneJob {
    fn case(&self) -> &Case {
        &self.theirs.case
    }

    fn compare(&self, check: &Check, measures: &[Measure]) -> Result<Measurement> {
        Self::compare(self, check, measures)
    }

    fn readings(&self) -> Vec<Change> {
        vec![Change::Swap]
    }

    fn cell_name(&self, cell: usize) -> String {
        let count = self.case().grid.cells() as usize;
        format!("cell ({}, {}), counted from 0", cell / count, cell % count)
    }

    fn candidate(&self, changes: &[Change]) -> Result<Box<dyn Candidate>> {
        let theirs = self.reread(changes)?;
        let case = theirs.case.with_variant(variant(changes));
        let file = on_pairs_of_rings(&theirs.coefficients.map(|c| converted(&c, 0)), &case.grid);
        let mut data =
            PlaneSolution::<f64>::exact(&case.at_time_zero(), &case.plane_data(DATA_BITS)?.waves, false, |_, _, _| {
                Ok(())
            })?
            .0;
        // The top mode shows which rings a flux matters most on.
        let axes = data.axes.clone();
        let top_mode = |Block { classes, exact, .. }: &Block<f64>| {
            let of_axis = |axis: usize| {
                axes[axis].rings[&classes[axis]]
                    .waves
                    .iter()
                    .map(|wave| wave.exact.function.modes[(case.degree, 0)].norm())
                    .collect::<Vec<_>>()
            };
            let [x, y] = [0, 1].map(of_axis);
            exact.map_with_location(|i, j, c| c.norm() * (x[i] + y[j])).max()
        };
        let mut blocks: Vec<_> =
            std::mem::take(&mut data.blocks).into_iter().map(|block| (top_mode(&block), block)).collect();
        blocks.sort_by(|a, b| b.0.total_cmp(&a.0));
        data.blocks = blocks.into_iter().map(|(_, block)| block).collect();
        Ok(Box::new(OnRectangle { case, file, data }))
    }

    fn compare_under(&self, check: &Check, changes: &[Change]) -> Result<Measurement> {
        Self::new(self.file.clone(), self.reread(changes)?, variant(changes), 3)?.compare(check, &[])
    }
}

struct OnRectangle {
    case: Case,
    /// The file's part on each pair of rings.
    file: BTreeMap<[u64; 2], Matrix<f64>>,
    /// u(x, y, 0).
    data: PlaneSolution<f64>,
}

/// One ring of one axis under one scheme.
struct Ring {
    modes: RingModes,
    places: Vec<Vec<usize>>,
    /// For each kind of initial data that exists, the coordinates of each wave.
    starts: Vec<Option<Matrix<f64>>>,
}

impl OnRectangle {
    fn ring(&self, case: &Case, axis: usize, class: u64, initials: &[Initial]) -> Option<Ring> {
        let (modes, waves) = (RingModes::new(case, class).ok()?, &self.data.axes[axis].rings[&class].waves);
        let projections = Projections::<f64, _>::new(case, turn::<f64>((class, case.grid.repeats).into()));
        let start = |&kind: &Initial| {
            case.projection_exists(kind).ok()?;
            // A function keeps its projections, which are those of one flux.
            let columns =
                waves.iter().map(|wave| Some(projections.project(&wave.exact.clone(), kind).ok()?.as_slice().to_vec()));
            Some(product(
                &modes.coordinates,
                &from_columns(modes.coordinates.ncols(), &columns.collect::<Option<Vec<_>>>()?),
            ))
        };
        Some(Ring {
            starts: initials.iter().map(start).collect(),
            places: places_of_modes(&modes.values, modes.coordinates.ncols()),
            modes,
        })
    }

    /// The size of the part of the file that lies on none of these pairs of rings.
    fn outside(&self, blocks: &[Block<f64>]) -> f64 {
        let masses = masses(&self.case, self.case.grid.widths.len());
        let inside: std::collections::BTreeSet<_> = blocks.iter().map(|block| block.classes).collect();
        let square = |part: &Matrix<f64>| part.map_with_location(|i, j, c| c.norm_sqr() * masses[i] * masses[j]).sum();
        self.file
            .iter()
            .filter(|(classes, _)| !inside.contains(*classes))
            .map(|(_, part)| square(part))
            .sum::<f64>()
            .sqrt()
    }
}

impl Candidate for OnRectangle {
    fn spectra(&self, initials: &[Initial], flux: Option<&Flux>) -> Vec<Option<Spectrum>> {
        let case = flux.map_or_else(|| self.case.clone(), |flux| self.case.with_flux(flux.clone()));
        let areas = case.axes().map(|axis| axis.mesh_size(64).square().to_f64());
        let blocks = &self.data.blocks
            [..if flux.is_some() { PAIRS_OF_A_FIT.min(self.data.blocks.len()) } else { self.data.blocks.len() }];
        let mut rings = BTreeMap::new();
        for (axis, class) in blocks.iter().flat_map(|block| block.classes.into_iter().enumerate()) {
            rings.entry((axis, class)).or_insert_with(|| self.ring(&case, axis, class, initials));
        }
        let outside = if flux.is_some() { 0.0 } else { self.outside(blocks) };
        let spectrum = |kind: usize| {
            let mut modes = Vec::new();
            for Block { classes, exact, .. } in blocks {
                let (x, y) = (rings[&(0, classes[0])].as_ref()?, rings[&(1, classes[1])].as_ref()?);
                let start = tensor_product(x.starts[kind].as_ref()?, exact, y.starts[kind].as_ref()?);
                let found = tensor_product(&x.modes.coordinates, &self.file[classes], &y.modes.coordinates);
                for (rows, columns) in
                    x.places.iter().flat_map(|rows| y.places.iter().map(move |columns| (rows, columns)))
                {
                    let pairs = rows
                        .iter()
                        .flat_map(|&i| columns.iter().map(move |&j| (i, j)))
                        .map(|place| [found[place], start[place]]);
                    let (along_x, along_y) = (x.modes.values[rows[0]], y.modes.values[columns[0]]);
                    modes.push(Eigenmode::gathered(
                        pairs,
                        along_x / areas[0] + along_y / areas[1],
                        stiffness(along_x, along_y),
                        0.0,
                    ));
                }
            }
            Some(Spectrum::new(modes, outside))
        };
        (0..initials.len()).map(spectrum).collect()
    }

    fn trials_per_second(&self) -> usize {
        30_000_000 / (PAIRS_OF_A_FIT * (unknowns(&self.case) + 20).pow(3))
    }
}
