//! A file on an interval, as the search sees it.

use num_complex::Complex64;

use super::change::{Change, changed_problem, variant};
use super::choices::other_readings;
use super::spectrum::{Eigenmode, Spectrum, places_of_modes};
use super::suspect::{Candidate, Suspect};
use crate::commands::check::Check;
use crate::commands::check::agreement::Measurement;
use crate::commands::check::job::Job;
use crate::commands::check::split::{Function, on_all_rings, rough_eigenbasis};
use crate::commands::check::user_solution::UserSolution;
use crate::error::Result;
use crate::evolve::stepped::rough_solution;
use crate::evolve::unknowns;
use crate::measure::Measure;
use crate::problem::{Flux, Initial, Problem};
use crate::read::solution::SolutionFile;
use crate::scalar::{estimate, turn};
use crate::scheme::case::Case;
use crate::scheme::initial_data::Projections;
use crate::scheme::smooth::Smooth;
use crate::scheme::wave_ring::WaveRing;

/// A flux is fitted on so many rings.
const RINGS_OF_A_FIT: usize = 4;

impl Job {
    /// The file as it is read under these changes, with a shift and a wrong direction undone.
    fn reread(&self, changes: &[Change]) -> Result<(SolutionFile, UserSolution)> {
        let mut file = SolutionFile { problem: changed_problem(&self.file.problem, changes)?, ..self.file.clone() };
        let mut theirs = self.theirs.clone();
        if let Some(Change::Basis(basis, cell)) = changes.iter().find(|change| matches!(change, Change::Basis(..))) {
            (file.basis, file.reference_cell) =
                (basis.unwrap_or(file.basis), cell.clone().unwrap_or(file.reference_cell));
            theirs = UserSolution::new(&file)?;
        } else {
            let Case { problem, degree, grid, .. } = &self.theirs.case;
            theirs.case = Case::on_grid(&changed_problem(problem, changes)?, *degree, grid.clone())?;
        }
        for change in changes {
            match change {
                Change::Shift(cells) => theirs.series.rotate_left(cells.rem_euclid(self.mesh().1 as i64) as usize),
                Change::Backwards => theirs.series.iter_mut().flatten().for_each(|c| *c = c.conj()),
                _ => {}
            }
        }
        Ok((file, theirs))
    }
}

impl Suspect for Job {
    fn case(&self) -> &Case {
        &self.theirs.case
    }

    fn compare(&self, check: &Check, measures: &[Measure]) -> Result<Measurement> {
        Self::compare(self, check, measures)
    }

    fn readings(&self) -> Vec<Change> {
        other_readings(&self.file, self.case())
    }

    fn cell_name(&self, cell: usize) -> String {
        match &self.theirs.labels[cell] {
            (Some(number), line) => format!("cell {number} (line {line})"),
            (None, line) => format!("cell {cell} (counted from 0; line {line})"),
        }
    }

    fn candidate(&self, changes: &[Change]) -> Result<Box<dyn Candidate>> {
        let theirs = self.reread(changes)?.1;
        let (file, case) =
            (on_all_rings(&theirs.modes(), &theirs.case.grid), theirs.case.with_variant(variant(changes)));
        let waves = case.data(f64::MANTISSA_DIGITS).map_or_else(|_| case.waves.clone(), |data| data.waves);
        let rings = WaveRing::all(&case.at_time_zero(), &waves, &estimate(f64::INFINITY));
        let mut data: Vec<_> = rings.into_iter().map(|ring| (ring.class, ring.exact)).collect();
        // The top mode shows which rings a flux matters most on.
        let top_mode = |u: &Smooth<Complex64>| u.function.modes.row(case.degree).map(|c| c.norm_sqr()).sum();
        data.sort_by(|a, b| top_mode(&b.1).total_cmp(&top_mode(&a.1)));
        Ok(Box::new(OnInterval { case, file, data }))
    }

    fn compare_under(&self, check: &Check, changes: &[Change]) -> Result<Measurement> {
        let (file, theirs) = self.reread(changes)?;
        Self::new(file, theirs, variant(changes), 3)?.compare(check, &[])
    }
}

struct OnInterval {
    case: Case,
    /// The file's part for each class.
    file: Vec<Function>,
    /// u(x, 0) on its rings.
    data: Vec<(u64, Smooth<Complex64>)>,
}

impl OnInterval {
    /// The spectra of several solutions on the rings of these classes. `start` gives each one's part on a ring, which
    /// has then run for `elapsed` already.
    fn compared(
        &self,
        case: &Case,
        classes: &[u64],
        starts: &[Option<Vec<Function>>],
        elapsed: f64,
    ) -> Vec<Option<Spectrum>> {
        let area = case.mesh_size(64).square().to_f64();
        let mut all: Vec<Option<Vec<Eigenmode>>> =
            starts.iter().map(|start| start.as_ref().map(|_| Vec::new())).collect();
        for (at, &class) in classes.iter().enumerate() {
            let Ok(basis) = rough_eigenbasis(case, class) else { return vec![None; starts.len()] };
            let (values, found) = (basis.values(), basis.coordinates(&self.file[class as usize]));
            let (places, turns) =
                (places_of_modes(&values, self.file[0].len()), class as f64 / case.grid.repeats as f64);
            for (modes, start) in all.iter_mut().flatten().zip(starts.iter().flatten()) {
                let start = basis.coordinates(&start[at]);
                modes.extend(places.iter().map(|places| {
                    let (value, pairs) = (values[places[0]], places.iter().map(|&at| [found[at], start[at]]));
                    let mode = Eigenmode::gathered(pairs, value / area, value.abs(), turns);
                    Eigenmode { found: mode.found * Complex64::cis(mode.eigenvalue * elapsed), ..mode }
                }));
            }
        }
        let ring = case.ring::<f64, Complex64>(1.0.into());
        let others = (0..).zip(&self.file).filter(|(class, _)| !classes.contains(class));
        let outside = (others.map(|(_, part)| ring.square_integral(part)).sum::<f64>() / ring.cells() as f64).sqrt();
        all.into_iter().map(|modes| Some(Spectrum::new(modes?, outside))).collect()
    }
}

impl Candidate for OnInterval {
    fn spectra(&self, initials: &[Initial], flux: Option<&Flux>) -> Vec<Option<Spectrum>> {
        let case = flux.map_or_else(|| self.case.clone(), |flux| self.case.with_flux(flux.clone()));
        if !case.problem.equation.is_free() {
            let stepped = |&initial: &Initial| {
                let mut case = case.clone();
                case.problem = Problem { initial, ..case.problem };
                let (classes, parts) = case.initial_exists().and_then(|()| rough_solution(&case)).ok()?;
                self.compared(&case, &classes, &[Some(parts)], case.problem.end_time().value(64).to_f64()).pop()?
            };
            return initials.iter().map(stepped).collect();
        }
        let data = &self.data[..if flux.is_some() { RINGS_OF_A_FIT.min(self.data.len()) } else { self.data.len() }];
        // A function keeps its projections, which are those of one flux.
        let ring = |(class, u): &(u64, Smooth<Complex64>)| {
            (Projections::<f64, _>::new(&case, turn::<f64>((*class, case.grid.repeats).into())), u.clone())
        };
        let rings: Vec<_> = data.iter().map(ring).collect();
        let start = |&kind: &Initial| {
            case.projection_exists(kind).ok()?;
            rings.iter().map(|(projections, u)| projections.project(u, kind).ok()).collect()
        };
        self.compared(
            &case,
            &Vec::from_iter(data.iter().map(|ring| ring.0)),
            &Vec::from_iter(initials.iter().map(start)),
            0.0,
        )
    }

    fn trials_per_second(&self) -> usize {
        match self.case.problem.equation.is_free() {
            true => 10_000_000 / (RINGS_OF_A_FIT.min(self.data.len()) * (unknowns(&self.case) + 20).pow(2)),
            false => 8_000 / (self.file.len().min(200) * unknowns(&self.case)).max(200),
        }
    }
}
