//! Files that are DG solutions, against the true solution or the semi-discrete one.

use super::found::{Measured, MeasuredFrame};
use super::times::FileTimes;
use super::{Against, Compare};
use crate::commands::study::defined_measures;
use crate::error::Result;
use crate::measure::Measure;
use crate::parallel::in_parallel;
use crate::read::solution::SolutionFile;
use crate::scalar::with_bits;
use crate::scheme::solution::squares;
use crate::verdict::errors::{from_the_scheme, from_the_true_solution};
use crate::verdict::user_solution::UserSolution;

/// The bits of a mass.
const BITS: u32 = 256;

/// The measures, and their values for each file.
pub(super) fn measured(
    settings: &Compare,
    files: &[SolutionFile],
    notes: &mut Vec<String>,
) -> Result<(Vec<Measure>, Vec<Measured>)> {
    let mut jobs = Vec::new();
    for (place, file) in files.iter().enumerate() {
        let FileTimes { times, note, .. } = FileTimes::of(file);
        notes.extend(note);
        let at_a_time = |(numbers, time): (&_, _)| {
            let problem = file.problem.until(&time);
            (
                place,
                SolutionFile {
                    problem,
                    numbers: std::sync::Arc::clone(numbers),
                    degree: settings.degree.or(file.degree),
                    ..file.clone()
                },
            )
        };
        jobs.extend(file.frames.numbers.iter().zip(times).map(at_a_time));
    }
    let solutions =
        in_parallel(&jobs, &|_, _| {}, |(_, file)| UserSolution::new(file).map_err(|error| error.at(&file.name)))?;
    notes.extend(solutions.iter().flat_map(|solution| solution.notes.clone()));
    notes.extend(solutions[0].case.problem.notes()?);
    let asked = settings.measures.as_deref().or((settings.against == Against::Scheme).then_some(&[Measure::L2]));
    let mut measures = asked.unwrap_or(Measure::ALL).to_vec();
    for solution in &solutions {
        let (defined, left_out) = defined_measures(&solution.case, asked)?;
        measures.retain(|measure| defined.contains(measure));
        notes.extend(left_out);
    }
    let digits = settings.norm.digits_before(settings.digits);
    // Files on one mesh share their reference.
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for (at, UserSolution { case, .. }) in solutions.iter().enumerate() {
        let is_alike = |group: &&mut Vec<usize>| {
            let other = &solutions[group[0]].case;
            (&other.problem, other.degree, &other.grid) == (&case.problem, case.degree, &case.grid)
        };
        match groups.iter_mut().find(is_alike) {
            Some(group) => group.push(at),
            None => groups.push(vec![at]),
        }
    }
    let found = in_parallel(&groups, &|_, _| {}, |group| {
        let alike = Vec::from_iter(group.iter().map(|&at| &solutions[at]));
        let measure = if settings.against == Against::Scheme { from_the_scheme } else { from_the_true_solution };
        measure(&alike, &measures, digits).map_err(|error| error.at(&jobs[group[0]].1.name))
    })?;
    let mut errors = vec![Vec::new(); jobs.len()];
    for (group, found) in groups.iter().zip(found) {
        notes.extend(found.limit.map(|limit| format!("Some errors have fewer digits than were asked for: {limit}.")));
        group.iter().zip(found.values.chunks(measures.len())).for_each(|(&at, values)| errors[at] = values.to_vec());
    }
    let mut all: Vec<Measured> = Vec::new();
    for (((place, file), UserSolution { case, coefficients, .. }), errors) in jobs.iter().zip(&solutions).zip(errors) {
        if all.len() == *place {
            let name = file.name.clone();
            let degree = Some(case.degree);
            all.push(Measured {
                name,
                degree,
                cells: case.grid.cells(),
                spacing: case.mesh_size(4 * digits as u32 + BITS),
                frames: Vec::new(),
            });
        }
        let mass = with_bits(BITS, || squares(case, coefficients));
        all[*place].frames.push(MeasuredFrame { time: case.problem.end_time(), errors, mass });
    }
    Ok((measures, all))
}
